r"""
Rewriting closed forms so that they are at home at a given point.

A basis is found without regard to the conditions. At `x = -1` one wants `\log(-x)` in place of
`\log x`, an integral that starts there, and at `x = 0` an entire function in place of
`\sqrt{x} J_{-1/4}(x^2/2)`, which is wrong for `x < 0`. The caller verifies what is proposed here.
"""

from collections.abc import Sequence
from itertools import chain, count, islice

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.integration.integral import definite_integral
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import is_zero, substitute, to_ball
from ...symbolic.cuts.turning import arguments, has_negative_cut, is_negative, rewritten
from ...symbolic.germs.expansion import expand_at, in_series_at
from ...symbolic.singular_arguments import is_meromorphic, is_singular_argument
from ...symbolic.trees import (
    call,
    expanded,
    has_integrals,
    head,
    is_rational,
    multiplicands,
    power,
    subexpressions,
)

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
        has_negative_cut(node) and is_negative(argument, x, point, 1)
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


def natural_side(formulas: Sequence[Expression], x: Expression, point: Expression) -> int:
    """The side of the point, 1 or -1, on which fewer roots and logarithms lie on their cuts."""
    cuts = [
        z for formula in formulas for node, z in arguments(formula, x) if has_negative_cut(node)
    ]
    return min((1, -1), key=lambda side: sum(is_negative(z, x, point, side) for z in cuts))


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
        return (
            power(c, exponent) * t ** (first.degree * exponent) * power(rest.normalize(), exponent)
        )

    def in_series(node: Expression) -> Expression:
        centre = 1 if head(node) == "gen_legendre_P" else 0
        series = in_series_at(node, centre)
        if series is None or not is_zero(substitute(node.operands()[-1], {x: point}) - centre):
            return node
        return series

    separated = rewritten(rewritten(formula, x, in_series), x, split)
    return substitute(expanded(separated), {t: x - point})
