r"""
Powers that keep their principal value `b^a = \exp(a \log b)`.

Sage turns `(1/z)^a` into `z^{-a}`, which is wrong for negative `z`, and `(e^u)^a` into `e^{au}`,
which is wrong unless `-\pi < \operatorname{Im} u \le \pi`; it does so for numerical `a`, at once or
on expanding. In truth, for `b = e^u \prod b_i^{c_i}` there is a whole number `k` of *turns* with

.. MATH:: b^a = e^{a(u + 2\pi i k)} \prod b_i^{a c_i}.

For a constant base, balls give `k`. Otherwise `k` varies, and the power is kept as a function of
its own, which prints like a power and has the :func:`~sage_dfinite.symbolic.trees.head` of one.
"""

from math import prod

from sage.functions.log import exp
from sage.misc.latex import latex
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from .balls import to_ball
from .recorded_function import RecordedFunction
from .records import NEGATIVE_AXIS, register
from .trees import (
    as_power,
    call,
    head,
    is_integer,
    is_rational,
    is_same_tree,
    multiplicands,
    power,
    rebuild,
    subexpressions,
    summands,
)

_PRECISIONS = (64, 1024)


class PrincipalPower(RecordedFunction):
    """
    A power that Sage would rewrite into another function.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.trees import power
        sage: f = power(1/x, 1/2); f
        sqrt(1/x)
        sage: f.subs(x=-4), sqrt(1/x).subs(x=-4)
        (1/2*I, -1/2*I)
        sage: power(exp(3*pi*I/2 + 1), 1/3)
        e^(-1/6*I*pi + 1/3)
    """

    def __init__(self) -> None:
        super().__init__("principal_power", 2)

    def _print_(self, base: Expression, exponent: Expression) -> str:
        text = str(base.power(exponent, hold=True))
        return text if text.startswith("sqrt(") else f"({text})"

    def _print_latex_(self, base: Expression, exponent: Expression) -> str:
        return "{" + latex(base.power(exponent, hold=True)) + "}"

    def _sympy_init_(self) -> str:
        return "Pow"

    def _mathematica_init_(self) -> str:
        return "Power"


principal_power = PrincipalPower()


def _plain(base: Expression, exponent: Expression) -> Expression | None:
    """The power in Sage's own terms, if there is a safe way to write it so."""
    number, factors = _number_in(exponent), multiplicands(base)
    if is_integer(exponent):
        return base**exponent
    if any(map(_passes_for_positive, subexpressions(base))):
        return None
    if len(factors) > 1 and any(_may_cancel(factor, number) for factor in factors):
        return None
    if _loses_sign(factors[-1], exponent, is_alone=len(factors) == 1):
        size = -factors[-1]
        return size**exponent * power(base / size, exponent)
    if is_integer(number) or not any(map(_may_be_drawn_out, factors)):
        return base**exponent
    if not base.variables():
        turns = _turns(base)
        return None if turns is None else _drawn_apart(base, exponent, turns)
    scale = prod((f for f in factors if not f.variables() or f.is_positive()), start=SR.one())
    rest = [f for f in factors if f.variables() and not f.is_positive()]
    is_positive = scale.is_positive() or _is_positive(scale)
    if is_positive and len(rest) < len(factors):
        return power(scale, exponent) * power(prod(rest), exponent)
    if any(_may_be_drawn_out(f) and (head(f) == "exp" or _has_numeric_base(f)) for f in factors):
        return None
    # A quotient by the power changes the sign of its exponent.
    is_merged = (
        is_positive and len(rest) == 1 and any(_is_merged(base, s * number) for s in (1, -1))
    )
    return None if is_merged else base**exponent


def with_steady_powers(formula: Expression) -> Expression:
    """
    The formula with its powers kept principal, for Sage's ``subs`` of a negative base.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.powers import with_steady_powers
        sage: (x^(2/3)).subs(x=-8), with_steady_powers(x^(2/3)).subs(x=-8)
        (4, 4*(-1)^(2/3))
    """
    if not any(map(_is_unsteady, subexpressions(formula))) or head(formula) == "integrate":
        return formula
    operands = [*map(with_steady_powers, formula.operands())]
    if _is_unsteady(formula):
        return principal_power(*operands, hold=True)
    return rebuild(formula, operands)


def _is_unsteady(node: Expression) -> bool:
    base, exponent = as_power(node)
    return bool(base.variables()) and not is_integer(2 * _number_in(exponent))


def _number_in(exponent: Expression) -> Expression:
    """The numerical term, which Sage splits off when it expands the power."""
    return next((term for term in summands(exponent) if term.is_numeric()), SR.zero())


def _passes_for_positive(node: Expression) -> bool:
    r"""Sage takes every arccotangent for positive, and `2^i`, and `b^{2/3}` for every real `b`."""
    if head(node) != "^":
        return head(node) == "arccot"
    base, exponent = node.operands()
    is_positive = is_integer(exponent) or base.is_positive() and exponent.is_real()
    return node.is_positive() and not is_positive


def _may_cancel(factor: Expression, number: Expression) -> bool:
    """Sage draws `b^c` out of `(b^c z)^a` if `ca` is whole, or becomes so in a whole power."""
    base, c = as_power(factor)
    if not (is_rational(c) and is_rational(number)):
        return False
    if base.is_positive() or is_integer(c) and (is_integer(c / 2) or not base.is_real()):
        return False
    return QQ(c).numerator().gcd(QQ(number).denominator()) > 1


def _loses_sign(coefficient: Expression, exponent: Expression, is_alone: bool) -> bool:
    """For Sage `(-8)^{2/3}` is 4, and `(-3z)^a` expands to `3^a z^a`."""
    if not is_rational(coefficient) or coefficient.pyobject() >= 0 or coefficient.pyobject() == -1:
        return False
    return not (is_integer(2 * _number_in(exponent)) if is_alone else exponent.is_numeric())


def _has_numeric_base(factor: Expression) -> bool:
    return head(factor) == "^" and factor.operands()[0].is_numeric()


def _may_be_drawn_out(factor: Expression) -> bool:
    if head(factor) == "exp":
        return not is_rational(factor.operands()[0])
    base, exponent = as_power(factor)
    if base is factor or base.is_positive():
        return False
    if base.is_numeric():
        return not is_integer(_number_in(exponent))
    return exponent.is_numeric() and not (is_rational(exponent) and abs(exponent.pyobject()) < 1)


def _is_merged(factor: Expression, number: Expression) -> bool:
    """Whether Sage rewrites the inner exponent. It is right only where it writes ``abs``."""
    base = as_power(factor**number)[0]
    return not is_same_tree(base, factor) and head(base) != "abs"


def _is_positive(constant: Expression) -> bool:
    try:
        ball = to_ball(constant, ComplexBallField(_PRECISIONS[0]))
    except (UndecidedError, ValueError):
        return False
    return bool(ball.imag().is_zero() and ball.real() > 0)


def _logarithms(base: Expression) -> list[tuple[Expression, Expression]]:
    """The `b_i` and `c_i`; the exponential counts as a power of `e`."""
    return [
        (SR.one().exp(), factor.operands()[0]) if head(factor) == "exp" else as_power(factor)
        for factor in multiplicands(base)
    ]


def _turns(base: Expression) -> Integer | None:
    for precision in _PRECISIONS:
        field = ComplexBallField(precision)
        try:
            gap = to_ball(base, field).log() - sum(
                to_ball(c, field) * to_ball(b, field).log() for b, c in _logarithms(base)
            )
        except (UndecidedError, ValueError):
            return None
        turns = gap.imag() / (2 * field.base().pi())
        if turns.rad() < QQ((1, 4)):
            return Integer(turns.mid().round())
    return None


def _drawn_apart(base: Expression, exponent: Expression, turns: int) -> Expression:
    result, angle = SR.one(), 2 * pi * I * turns
    for b, c in _logarithms(base):
        if head(b) == "exp" and b.operands()[0].is_trivially_equal(1):
            angle += c
        else:
            result *= power(b, c * exponent)
    return result * call(exp, exponent * angle)


register(
    principal_power,
    head="^",
    arity=2,
    variable=0,
    is_typed=False,
    branching=NEGATIVE_AXIS,
    ball=lambda base, exponent: base.pow(exponent),
    exact=_plain,
    is_held=True,
    derivative=lambda f, base, exponent: exponent * f(base, exponent) / base,
    parameter_derivative=lambda f, base, exponent: f(base, exponent) * base.log(),
)
