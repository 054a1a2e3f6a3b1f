r"""
Rewriting closed forms so that they are at home at a given point.

A basis is found without regard to the conditions. At `x = -1` one wants `\log(-x)` in place of
`\log x`, an integral that starts there, and at `x = 0` an entire function in place of
`\sqrt{x} J_{-1/4}(x^2/2)`, which is wrong for `x < 0`. The caller verifies what is proposed here.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, islice

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.integration.integral import definite_integral
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import is_zero, substitute, tidy, to_ball
from ...symbolic.germs.expansion import expand_at, in_series_at_zero
from ...symbolic.germs.rewritings import AT_UNITS
from ...symbolic.singular_arguments import is_integer, is_meromorphic, is_singular_argument
from ...symbolic.trees import (
    call,
    expanded,
    has_integrals,
    head,
    is_rational,
    multiplicands,
    rebuild,
    subexpressions,
)

_CUT_ON_NEGATIVE_AXIS = "log bessel_Y bessel_K cos_integral cosh_integral"
_CUT_BELOW_MINUS_ONE = "legendre_P legendre_Q gen_legendre_P gen_legendre_Q arccosh"
_POINTS_TRIED = 60


def is_analytic(formula: Expression, x: Expression, point: Expression, poles: bool = False) -> bool:
    """Whether no function in the formula is singular at the point; ``poles`` allows quotients."""
    try:
        for node, argument in arguments(formula, x):
            if has_integrals(argument) or poles and is_meromorphic(node):
                continue
            if is_singular_argument(node, substitute(argument, {x: point})):
                return False
    except (UndecidedError, ValueError, ZeroDivisionError):
        return False
    return True


def is_real(formula: Expression, x: Expression, point: Expression) -> bool:
    """Whether the formula is seen to be real for real ``x`` near a point where it is analytic."""
    balls = ComplexBallField(64)
    try:
        for node in subexpressions(formula):
            if head(node) in ("+", "*", "tuple") or is_meromorphic(node):
                continue
            if head(node) == "^" and not to_ball(node.operands()[0], balls, {x: point}).real() > 0:
                return False
            if not to_ball(node, balls, {x: point}).imag().is_zero():
                return False
    except UndecidedError:
        return False
    return True


def simple_point(functions: Sequence[Expression], x: Expression) -> Expression:
    """A simple rational point at which the functions are analytic, and real if possible."""
    later = (QQ((n * n + 1, 2 * n + 1)) for n in range(2, _POINTS_TRIED))
    points = map(SR, chain((0, 1, QQ((1, 2)), 2, -1, QQ((1, 3)), 3), later))
    usable = (p for p in points if all(is_analytic(f, x, p) for f in functions))
    first = None
    for point in islice(usable, 6):
        if all(_is_off_cuts(f, x, point) for f in functions):
            return point
        first = point if first is None else first
    if first is None:
        raise UndecidedError("found no point at which the equation is analytic")
    return first


def _is_off_cuts(formula: Expression, x: Expression, point: Expression) -> bool:
    """Whether no root or logarithm in the formula has a negative argument at the point."""
    return not any(
        _has_cut(node) and _is_negative(argument, x, point, 1)
        for node, argument in arguments(formula, x)
    )


def branch_points(formula: Expression, x: Expression) -> list[Expression]:
    """The rational zeros, and those of linear factors, under roots and special functions."""
    points, others = set(), {}
    for node, argument in arguments(formula, x):
        if is_meromorphic(node) or not is_singular_argument(node, SR.zero()):
            continue
        for factor in multiplicands(argument):
            if len(factor.variables()) == 1 and factor.has(x) and factor.is_polynomial(x):
                coefficients = factor.coefficients(x, sparse=False)
                if all(map(is_rational, map(SR, coefficients))):
                    points.update(QQ["x"](coefficients).roots(multiplicities=False))
                elif len(coefficients) == 2:
                    zero = -SR(coefficients[0]) / coefficients[1]
                    others[str(zero)] = zero
    return [*map(SR, sorted(points)), *others.values()]


def reflected(formula: Expression, x: Expression, point: Expression, side: int) -> Expression:
    """The formula with the sign changed in each argument that lies on a cut beside the point."""

    def reflect(node: Expression) -> Expression:
        operands = node.operands()
        index = 0 if head(node) == "^" else len(operands) - 1
        name, z = head(node), operands[index]
        if name in ("arcsin", "arccos", "arctanh") and _is_negative(1 - z**2, x, point, side):
            size = -z if _is_negative(z, x, point, side) else z
            return (1 / z).arctanh() if name == "arctanh" else I * size.arccosh()
        if name in ("cos", "sin") and z.has(I) and not (z / I).expand().has(I):
            return (z / I).cosh() if name == "cos" else (z / I).sinh()
        if name in _CUT_BELOW_MINUS_ONE.split():
            is_on_cut = any(_is_negative(z + 1, x, point, either) for either in (1, -1))
        else:
            is_on_cut = _has_cut(node) and _is_negative(z, x, point, side)
        if is_on_cut:
            operands[index] = -z
            return rebuild(node, operands)
        return node

    return rewritten(formula, x, reflect)


def natural_side(formulas: Sequence[Expression], x: Expression, point: Expression) -> int:
    """The side of the point, 1 or -1, on which fewer roots and logarithms lie on their cuts."""
    cuts = [z for formula in formulas for node, z in arguments(formula, x) if _has_cut(node)]
    return min((1, -1), key=lambda side: sum(_is_negative(z, x, point, side) for z in cuts))


def without_steps(formula: Expression, x: Expression) -> Expression:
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
        if c.variables() or d.variables():
            return node
        slope, shift = (to_ball(constant, ComplexBallField(64)) for constant in (c, d))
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


def with_definite_integrals(formula: Expression, x: Expression, point: Expression) -> Expression:
    """The formula with each antiderivative taken from the point."""

    def definite(node: Expression) -> Expression:
        if head(node) != "integrate" or len(node.operands()) != 2:
            return node
        taken = {str(s) for e in (formula, node, point) for s in e.variables()}
        names = (f"{letter}{k or ''}" for k in count() for letter in "tsu")
        t = SR.symbol(next(name for name in names if name not in taken))
        return call(definite_integral, substitute(node.operands()[0], {x: t}), t, point, x)

    return rewritten(formula, x, definite)


def unbranched(formula: Expression, x: Expression, point: Expression) -> Expression:
    """The same function for ``x > point``, with the powers of ``x - point`` drawn together."""
    t = SR.symbol("distance_from_point")

    def split(node: Expression) -> Expression:
        if head(node) != "^" or node.operands()[1].has(x) or is_meromorphic(node):
            return node
        base, exponent = (substitute(operand, {t: x - point}) for operand in node.operands())
        c, first, _ = expand_at(base, x, point, 8).factored()
        if not first.degree:
            return node
        rest = base / c / (x - point) ** first.degree
        return c**exponent * t ** (first.degree * exponent) * rest.normalize() ** exponent

    def in_series(node: Expression) -> Expression:
        if head(node) == "gen_legendre_P":
            is_at_one = is_zero(substitute(node.operands()[-1], {x: point}) - 1)
            return AT_UNITS[head(node), 1](*node.operands()) if is_at_one else node
        series = in_series_at_zero(node)
        if series is None or not is_zero(substitute(node.operands()[-1], {x: point})):
            return node
        return series

    separated = rewritten(rewritten(formula, x, in_series), x, split)
    return substitute(expanded(separated), {t: x - point})


def rewritten(
    formula: Expression, x: Expression, rule: Callable[[Expression], Expression]
) -> Expression:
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


def _has_cut(node: Expression) -> bool:
    name = head(node)
    if name in ("bessel_J", "bessel_I"):
        return not is_integer(node.operands()[0])
    return name in _CUT_ON_NEGATIVE_AXIS.split() or name == "^" and not is_meromorphic(node)


def _is_negative(argument: Expression, x: Expression, point: Expression, side: int) -> bool:
    if [str(s) for s in (argument + point).variables()] != [str(x)]:
        return False
    try:
        germ = expand_at(argument, x, point, 4, side).without_hidden_zeros()
        if not germ.terms:
            return False
        value = to_ball(germ.factored()[0], ComplexBallField(53))
    except UndecidedError:
        return False
    return bool(value.real() < 0) and value.imag().contains_zero()
