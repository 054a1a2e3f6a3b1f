r"""
Rewritings that turn the cuts of a formula away from a point.

At `x = -1` one wants `\log(-x)` in place of `\log x`, and on the real line `E_1(1 - ix)` in place
of `\mathrm{Ei}(ix - 1)`. Each rewriting takes a solution to another branch of it, or to a multiple,
if all goes well: the caller verifies what is proposed here. Parameters take sample values.
"""

from collections.abc import Callable, Iterable, Iterator

from sage.functions.exp_integral import Ei, exp_integral_e1
from sage.functions.log import dilog
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..balls import to_ball
from ..germs.expansion import expand_at, in_series_at_zero
from ..germs.germ import TooFewTerms
from ..singular_arguments import argument_of, cuts_of
from ..tidying import tidy
from ..trees import (
    call,
    expanded,
    head,
    is_integer,
    is_rational,
    is_same_tree,
    leaf_count,
    power,
    rebuild,
    subexpressions,
    substitute,
)
from .regions import proven_domain

Rule = Callable[[Expression], Expression]

# With -z for z, these solve the same equations as before.
_SYMMETRIC = "^ log bessel_J bessel_Y bessel_I bessel_K cos_integral cosh_integral"
_SYMMETRIC_ABOUT_UNITS = "legendre_P legendre_Q gen_legendre_P gen_legendre_Q arccosh"
# Functions with the same derivative and another cut.
_TWINS: dict[str, Callable[[Expression], list[Expression]]] = {
    "Ei": lambda z: [-call(exp_integral_e1, -z)],
    "exp_integral_e1": lambda z: [-call(Ei, -z)],
    "dilog": lambda z: [
        pi**2 / 6 - call(dilog, 1 - z) - z.log() * (1 - z).log(),
        -call(dilog, 1 / z) - (-z).log() ** 2 / 2,
    ],
}


def sample_values(parameters: Iterable[Expression]) -> Rule:
    """The substitution of unremarkable positive numbers for the parameters."""
    ordered = enumerate(sorted(parameters, key=str))
    values = {s: QQ((5 * k * k + 19, 11 * k + 23)) for k, s in ordered}
    return lambda expression: substitute(expression, values) if values else expression


def turned_formulas(
    formula: Expression, x: Expression, point: Expression, side: int, sample: Rule
) -> Iterator[Expression]:
    """Proposals, the most natural first. The last ones keep the values on the axis."""

    def plain(f: Expression) -> Expression:
        f = rewritten(f, x, _without_logarithm_of_exponential)
        return min(f, tidy(expanded(f), x), key=leaf_count)

    real = without_steps(_with_real_constants(formula, x, sample), x, sample)
    twins = rewritten(real, x, lambda node: _best_twin(node, x, point, side, sample))
    seen = [formula]
    for propose in (
        lambda: plain(reflected(plain(twins), x, point, side, sample)),
        lambda: plain(twins),
        lambda: plain(lifted(twins, x, lambda z: is_negative(sample(z), x, sample(point), side))),
    ):
        proposal = propose()
        if not any(is_same_tree(proposal, known) for known in seen):
            seen.append(proposal)
            yield proposal


def _without_logarithm_of_exponential(node: Expression) -> Expression:
    if head(node) != "log":
        return node
    z = node.operands()[0]
    factors = z.operands() if head(z) == "*" else [z]
    waves = [factor for factor in factors if head(factor) == "exp"]
    return node if len(waves) != 1 else waves[0].operands()[0] + (z / waves[0]).log()


def _best_twin(
    node: Expression, x: Expression, point: Expression, side: int, sample: Rule
) -> Expression:
    name, z = head(node), argument_of(node)
    if name in _TWINS:
        twins = _TWINS[name](z)
    elif (
        name in _SYMMETRIC.split()
        and has_negative_cut(node)
        and _is_complex(sample(z), x, sample(point))
    ):
        twins = [_mirrored(node)]
    else:
        return node

    def extent(f: Expression) -> tuple[float, ...]:
        return proven_domain(sample(f), x, sample(point), side=side)._extent()

    return max([node, *twins], key=extent)


def _is_complex(z: Expression, x: Expression, point: Expression) -> bool:
    try:
        return bool(to_ball(z, ComplexBallField(64), {x: point + QQ((1, 997))}).imag().is_nonzero())
    except UndecidedError:
        return False


def _mirrored(node: Expression) -> Expression:
    operands = node.operands()
    index = 0 if head(node) == "^" else -1
    operands[index] = -operands[index]
    return rebuild(node, operands)


def lifted(
    formula: Expression, x: Expression, is_below: Callable[[Expression], bool]
) -> Expression:
    """
    The formula with each function that runs along its cut in a form that does not.

    It has the same principal values wherever ``is_below`` tells which functions are negative.
    """

    def lift(node: Expression) -> Expression:
        name, z = head(node), argument_of(node)
        if name == "arccosh" and is_below(z**2 - 1):
            return I * z.arccos()
        if name == "arccosh" and is_below(z + 1):
            return (-z).arccosh() + I * pi
        if name in ("arcsin", "arccos", "arctanh") and is_below(1 - z**2):
            sign = -1 if is_below(z) else 1
            if name == "arctanh":
                return (1 / z).arctanh() - sign * I * pi / 2
            arcsine = sign * (pi / 2 - I * (sign * z).arccosh())
            return arcsine if name == "arcsin" else pi / 2 - arcsine
        if not has_negative_cut(node) or not is_below(z):
            return node
        if name == "log":
            return (-z).log() + I * pi
        if name == "^":
            return _mirrored(node) * (I * pi * node.operands()[1]).exp()
        try:
            series = in_series_at_zero(node)
        except UndecidedError:
            return node
        return node if series is None else rewritten(series, x, lift)

    return rewritten(formula, x, lift)


def _with_real_constants(formula: Expression, x: Expression, sample: Rule) -> Expression:
    """The formula with `i \\sqrt{-c}` for each root of a negative `c` with parameters."""

    def turn(node: Expression) -> Expression:
        name, operands = head(node), node.operands()
        if not name or not node.variables():
            return node
        if name == "^" and not node.has(x) and is_rational(operands[1]) and has_negative_cut(node):
            base = sample(operands[0])
            if (
                is_integer(2 * operands[1])
                and not base.variables()
                and is_negative(base, x, SR.zero(), 1)
            ):
                return I ** (2 * operands[1]) * power(-operands[0], operands[1])
        operands = [turn(operand) for operand in operands]
        if name == "arctanh" and _is_complex(sample(operands[0]), x, SR.zero()):
            return I * (operands[0] / I).arctan()
        return rebuild(node, operands)

    return turn(formula)


def reflected(
    formula: Expression, x: Expression, point: Expression, side: int, sample: Rule = SR
) -> Expression:
    """The formula with the sign changed in each argument that lies on a cut beside the point."""

    def is_below(z: Expression, either: int = side) -> bool:
        return is_negative(sample(z), x, sample(point), either)

    def reflect(node: Expression) -> Expression:
        name, z = head(node), argument_of(node)
        if name in ("arcsin", "arccos", "arctanh") and is_below(1 - z**2):
            size = -z if is_below(z) else z
            return (1 / z).arctanh() if name == "arctanh" else I * size.arccosh()
        if name in ("cos", "sin") and z.has(I) and not (z / I).expand().has(I):
            return (z / I).cosh() if name == "cos" else (z / I).sinh()
        if name in _SYMMETRIC_ABOUT_UNITS.split():
            is_on_cut = any(is_below(z + 1, either) for either in (1, -1))
        else:
            is_on_cut = name in _SYMMETRIC.split() and has_negative_cut(node) and is_below(z)
        return _mirrored(node) if is_on_cut else node

    return rewritten(formula, x, reflect)


def without_steps(formula: Expression, x: Expression, sample: Rule = SR) -> Expression:
    r"""
    The formula with each `\arctan(c \tan u + d)` continued past the poles of the tangent.

    For `c > 0` it is the angle of `\cos u + i(c \sin u + d \cos u)`, which is `e^{iu}` times
    `1 + c + id + (1 - c + id) e^{-2iu}`. The second term of that sum is shorter than the first.
    """

    def continued(node: Expression) -> Expression:
        if head(node) != "arctan":
            return node
        z = node.operands()[0].expand()
        tangent = next((t for t in subexpressions(z) if head(t) == "tan" and t.has(x)), None)
        if tangent is None:
            return node
        c = z.coefficient(tangent)
        d, u = (z - c * tangent).expand(), tangent.operands()[0]
        if sample(c).variables() or sample(d).variables():
            return node
        slope, shift = (to_ball(sample(constant), ComplexBallField(64)) for constant in (c, d))
        if not (slope.imag().is_zero() and shift.imag().is_zero() and slope.is_nonzero()):
            return node
        sign = 1 if slope.real() > 0 else -1
        c, d, cosine, sine = sign * c, sign * d, (2 * u).cos(), (2 * u).sin()
        top = 2 * c * d * cosine + (c**2 - d**2 - 1) * sine
        bottom = (1 + c) ** 2 + d**2 + (1 - c**2 + d**2) * cosine + 2 * c * d * sine
        return sign * (
            u + (d / (1 + c)).arctan() + tidy(top.expand() / bottom.expand(), x).arctan()
        )

    return rewritten(formula, x, continued)


def rewritten(formula: Expression, x: Expression, rule: Rule) -> Expression:
    """The formula with the rule applied to each function of ``x``, innermost first."""
    if not head(formula) or not formula.has(x):
        return formula
    node = rebuild(formula, [rewritten(operand, x, rule) for operand in formula.operands()])
    return node if {head(formula), head(node)} & {"", "+", "*"} else rule(node)


def arguments(formula: Expression, x: Expression) -> Iterator[tuple[Expression, Expression]]:
    """The functions that may be singular, each with its argument, innermost first."""
    for node in subexpressions(formula):
        name, operands = head(node), node.operands()
        if name in ("", "+", "*", "tuple", "integrate") or not node.has(x):
            continue
        if name != "^":
            yield node, next(a for a in operands if a.has(x))
        elif operands[0].has(x) and not (is_integer(operands[1]) and operands[1].pyobject() > 0):
            yield node, operands[0]


def has_negative_cut(node: Expression) -> bool:
    """Whether the outer function's cut is the negative axis."""
    cuts = cuts_of(node) or ()
    return len(cuts) == 1 and cuts[0].position(argument_of(node)).is_trivially_equal(
        argument_of(node)
    )


def is_negative(argument: Expression, x: Expression, point: Expression, side: int) -> bool:
    """Whether a function without parameters starts out negative on one side of the point."""
    if any(str(s) != str(x) for s in (*argument.variables(), *point.variables())):
        return False
    try:
        germ = expand_at(argument, x, point, 4, side).without_hidden_zeros()
        if not germ.terms:
            return False
        value = to_ball(germ.factored()[0], ComplexBallField(53))
    except (UndecidedError, TooFewTerms):
        return False
    return bool(value.real() < 0) and value.imag().contains_zero()
