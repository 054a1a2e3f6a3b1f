r"""
Continuation from a point `p` at which the coefficients have roots, such as `\sqrt x` at 0.

With `x = p + u^r` they become meromorphic in `u`, and often rational. Rays from `p` stay rays.
"""

from collections.abc import Callable, Sequence
from functools import cache
from math import lcm
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import Ball, moved
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...operators.reading import differential_operator
from ...symbolic import derivative, substitute, tidy
from ...symbolic.cuts.turning import rewritten
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import Monomial
from ...symbolic.trees import call, expanded, head, is_integer, is_rational, power, subexpressions
from ..coordinates import Coordinates
from ..equation import Equation
from ..problem import Problem
from .accuracy import accurately
from .sheets import branched_arguments

_ORDERS = (1, 4, 16, 64)


def _degree(formula: Expression, x: Expression, point: Expression) -> Rational:
    for order in _ORDERS:
        if (germ := expand_at(formula, x, point, order).without_hidden_zeros()).terms:
            return germ.valuation()
    raise UndecidedError(f"cannot find the order of {formula} at {point}")


def _is_root(node: Expression, x: Expression) -> bool:
    if head(node) != "^" or not node.has(x):
        return False
    return is_rational(node.operands()[1]) and not is_integer(node.operands()[1])


def ramification(equation: Equation, point: Expression) -> int:
    """The least `r` for which the roots in the coefficients are series in `(x - p)^{1/r}`."""
    if equation.operator.has_rational_coefficients():
        return 1
    x, nodes = equation.x, (n for c in equation.coefficients for n in subexpressions(c))
    return lcm(*(int(_degree(n, x, point).denominator()) for n in nodes if _is_root(n, x)))


def _in_root(formula: Expression, x: Expression, point: Expression, r: int) -> Expression:
    """The formula at ``point + x^r``, in a form that is meromorphic at 0 but for logarithms."""

    def rule(node: Expression) -> Expression:
        if head(node) != "log" and not _is_root(node, x) or not node.has(x):
            return node
        base, *exponent = node.operands()
        if not (degree := _degree(base, x, SR.zero())):
            return node
        rest = tidy(expanded(base / x**degree), x)
        if not exponent:
            return degree * x.log() + call(node.operator(), rest)
        return x ** (degree * exponent[0]) * power(rest, exponent[0])

    # A symbol for the power keeps Sage from drawing roots of it.
    inner = SR.symbol("power_of_root")
    return rewritten(substitute(substitute(formula, {x: point + inner}), {inner: x**r}), x, rule)


def _ramified(problem: Problem, point: Expression, r: int) -> Problem:
    x, row = problem.x, [SR.one()]
    coefficients = [SR.zero()] * (problem.order + 1)
    for c in problem.coefficients:
        for k, factor in enumerate(row):
            coefficients[k] += _in_root(c, x, point, r) * factor
        pairs = zip([*row, SR.zero()], [SR.zero(), *row], strict=True)
        row = [expanded((derivative(a, x) + b) / (r * x ** (r - 1))) for a, b in pairs]
    operator = differential_operator(coefficients, var=str(x))
    return Problem.of(operator, _in_root(problem.right_side, x, point, r), problem.timeout)


class JetEntry(Number):
    """One of the balls that ``jet(digits)`` lists."""

    def __init__(self, jet: Callable[[int], list[Ball]], index: int, is_exact: bool) -> None:
        self._jet, self._index, self.is_exact = jet, index, is_exact

    def ball(self, field: ComplexBallField) -> ComplexBall:
        digits = 10 * (field.precision() // 32 + 1)
        return field(moved(field, self._jet(digits)[self._index]))


def coordinates_from(
    jet: Callable[[int], list[Ball]], point: Expression, count: int, is_exact: bool
) -> Coordinates:
    """The coordinates at an ordinary point that ``jet(digits)`` encloses."""
    names, jet = [SR.symbol(f"continued_constant_{k}") for k in range(count)], cache(jet)
    return Coordinates(point, names, {s: JetEntry(jet, k, is_exact) for k, s in enumerate(names)})


class RamifiedTransport:
    """``transport`` builds continuations. ``principal`` is the equation before it was turned."""

    def __init__(
        self,
        problem: Problem,
        start: Coordinates,
        principal: Problem,
        transport: Callable[[Problem, Coordinates], Any],
    ) -> None:
        self._principal, self._transport, point = principal, transport, start.point
        self._origin, self._r = as_number(point), ramification(problem, point)
        self._is_exact = all(number.is_exact for number in start.numbers.values())
        inner, zero = _ramified(problem, point, self._r), SR.zero()
        given = {
            Monomial.of(self._r * m.exponent(), m.log): c * self._r**m.log
            for m, c in zip(problem.frame(point).monomials, start.entries, strict=True)
        }
        if set(monomials := inner.frame(zero).monomials) != set(given):
            raise UndecidedError(f"cannot compare the exponents at {problem.x} = {point}")
        self._inner = transport(
            inner, Coordinates(zero, [given[m] for m in monomials], start.numbers)
        )
        self._has_one_cut = not any(
            branched_arguments(f, inner.x) for f in [*inner.coefficients, inner.right_side]
        )

    def _root(self, point: Number) -> Number:
        offset = point - self._origin
        if point.is_exact:
            return as_number(power(SR(offset.source), QQ((1, self._r))))
        ball = offset.ball(ComplexBallField(point.source.parent().precision()))
        if not (
            ball.real() > 0
            or ball.imag().is_nonzero()
            or ball.imag().is_zero()
            and ball.is_nonzero()
        ):
            raise ValueError(f"the ball {point} meets the singular point {self._origin} or its cut")
        return as_number(ball ** QQ((1, self._r)))

    def _from(self, vertex: Number) -> Any:
        """The continuation from an ordinary point at the end of a ray."""
        if not self._has_one_cut and not (vertex - self._origin).coarse.imag().is_zero():
            raise UndecidedError(
                f"a path must leave the branch point {self._origin} along the real line"
            )
        order, point = self._principal.order, SR(vertex.source)
        start = coordinates_from(lambda d: self.jet(vertex, order, d), point, order, self._is_exact)
        return self._transport(self._principal, start)

    def _left(self, route: Sequence[Number]) -> Sequence[Number]:
        return self._left(route[1:]) if route and (route[0] - self._origin).is_zero() else route

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        if route := self._left(route):
            return self._from(route[0]).values(points, digits, route[1:])
        return self._inner.values(list(map(self._root, points)), digits)

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        if route := self._left(route):
            return self._from(route[0]).jet(point, length, digits, route[1:])
        if point.is_exact and (point - self._origin).is_zero():
            raise ValueError(f"the solution may have no derivatives at the singular point {point}")
        root = self._root(point)

        def compute(more: int, field: ComplexBallField) -> list[Ball]:
            ring, u = field["h"], root.ball(field)
            growth = ring([1, u**-self._r])._log_series(length) * ~field(self._r)
            step = (growth._exp_series(length) * u) >> 1 << 1
            jet = ring([field(c) for c in self._inner.jet(root, length, more)])
            return jet.compose_trunc(step, length).padded_list(length)

        return accurately(compute, digits, self._is_exact and point.is_exact) if length else []

    def coordinates(self, point: Expression, digits: int) -> list[Ball]:
        if self._principal.is_ordinary(point):
            return self.jet(as_number(point), self._principal.order, digits)
        middle = (self._origin + as_number(point)) * Gaussian(0.5)
        return self._from(middle).coordinates(point, digits)
