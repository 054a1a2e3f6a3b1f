"""Shortening sums of products of sines and cosines, as variation of parameters leaves them."""

from sage.functions.trig import cos, sin
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..rewritings import QUOTIENTS
from ..tidying import tidy
from ..trees import has_integrals, head, leaf_count, subexpressions
from .complex_parts import is_visibly_complex, rational_value
from .masks import Mask, rewritten
from .terms import split_real

_LONGEST = 300


def with_fewer_waves(y: Expression, x: Expression) -> Expression:
    """
    The shortest form of ``y`` that the addition formulas and Pythagoras' identity give.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.waves import with_fewer_waves
        sage: with_fewer_waves(x*cos(x)*sin(2*x) - x*cos(2*x)*sin(x), x)
        x*sin(x)
        sage: with_fewer_waves(cos(log(x))^2 + cos(log(x))*sin(log(x))*tan(log(x)), x)
        1
    """
    waves = [e for e in subexpressions(y) if head(e) in QUOTIENTS and e.has(x)]
    if len(waves) < 2 or leaf_count(y) > _LONGEST:
        return y
    if _degree_in_waves(y) < 2 and not is_visibly_complex(y):
        return y
    forms = [y, _by_pythagoras(y, x, sin, cos), _by_pythagoras(y, x, cos, sin)]
    if not has_integrals(y) and (found := split_real(y, x)):
        terms, restore = found
        forms.append(tidy(sum((restore(term.expression()) for term in terms), SR.zero()), x))
    return min(forms, key=leaf_count)


def _degree_in_waves(y: Expression) -> int:
    """0 without waves, 1 if it is linear in them, and more if the formulas may shorten it."""
    name, degrees = head(y), [_degree_in_waves(operand) for operand in y.operands()]
    if name in ("+", "*"):
        return max(degrees) if name == "+" else sum(degrees)
    if name in ("sin", "cos"):
        return 1
    if name == "log" and y.operands()[0].operator() in (sin, cos):
        return 0
    return 2 if name in QUOTIENTS or any(degrees) else 0


def _by_pythagoras(
    y: Expression, x: Expression, dropped: Expression, kept: Expression
) -> Expression:
    """``y`` without squares of the function ``dropped``."""
    mask, partners = Mask("wave"), {}

    def hide(e: Expression) -> Expression | None:
        name = head(e)
        if name in QUOTIENTS:
            [angle] = e.operands()
            partners[str(mask.symbol(dropped(angle)))] = mask.symbol(kept(angle))
            return QUOTIENTS[name](mask.symbol(sin(angle)), mask.symbol(cos(angle)))
        if name in ("", "+", "*") or (name == "^" and _exponent(e) is not None):
            return None
        return mask.symbol(e)

    def lower(e: Expression) -> Expression | None:
        if head(e) != "^" or str(base := e.operands()[0]) not in partners:
            return None
        half, odd = divmod(_exponent(e) or 0, 2)
        return (1 - partners[str(base)] ** 2) ** half * base**odd

    top, bottom = rewritten(y, hide).numerator_denominator()
    top = rewritten(top.expand(), lower).expand()
    bottoms = bottom, rewritten(bottom.expand(), lower).expand()
    return min((tidy(mask.restore(top / b), x) for b in bottoms), key=leaf_count)


def _exponent(power: Expression) -> int | None:
    n = rational_value(power.operands()[1])
    return int(n) if n is not None and n.is_integer() else None
