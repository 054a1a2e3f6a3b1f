"""Proven values of a solution: from its formula where that is safe, else by continuation."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import as_real_if_so, ball_field, is_finite, missing_bits
from ...numerics.arithmetic.inputs import accuracy_of_digits, as_number
from ...numerics.arithmetic.numbers import Number
from ...numerics.arithmetic.precision import presented
from ...numerics.values import read_list
from ...symbolic import to_ball
from ...symbolic.germs.germ import ONE, Monomial
from ...symbolic.trees import has_integrals
from ..conditions import has_no_limit
from ..coordinates import Coordinates
from ..definitions import ByFormula, Definition, base_point, parts_of
from .accuracy import accurately
from .transport import transport

# From this distance on, a formula with constant coefficients beats the steps of a continuation.
_FAR = 50
# Past this much growth or phase, continuation costs more than a search for formulas.
_STIFF = 5000
_SHORT_SEARCH_ORDER = 4


class Values:
    """The numerical side of one solution. It keeps the local expansions that it has made."""

    def __init__(self, definition: Definition) -> None:
        if definition.parameters:
            first, names = definition.parameters[0], ", ".join(map(str, definition.parameters))
            raise ValueError(
                f"the solution depends on {names}: give values, as in y.subs({first}=1)"
            )
        self._definition = definition
        self._parts = [(c, _Part(part)) for c, part in parts_of(definition)]
        self.is_exact = definition.is_exact

    def at(self, points: Sequence[Any], digits: int, path: Any = None) -> list[Any]:
        """The values at the ends of straight paths, or of paths that first follow ``path``."""
        numbers = [as_number(point) for point in points]
        route = [] if path is None else [base_point(self._definition), *read_list(path, "a path")]
        is_exact = all(number.is_exact for number in numbers)
        return self._summed(lambda p, d: p.at(numbers, d, route), len(numbers), digits, is_exact)

    def jet(self, point: Any, length: int, digits: int) -> list[ComplexBall]:
        """The first Taylor coefficients at a point."""
        number = as_number(point)
        balls = self._summed(lambda p, d: p.jet(number, length, d), length, digits, number.is_exact)
        return [ComplexBallField(ball.parent().precision())(ball) for ball in balls]

    def local_coordinates(self, point: Expression, digits: int) -> list[tuple[Monomial, Any]]:
        """The initial monomials at an ordinary or regular singular point, with their factors."""
        monomials = self._definition.problem.frame(point).monomials
        balls = self._summed(lambda p, d: p.coordinates(point, d), len(monomials), digits, True)
        return list(zip(monomials, balls, strict=True))

    def _summed(
        self, compute: Callable[["_Part", int], list[Any]], count: int, digits: int, is_exact: bool
    ) -> list[Any]:
        if len(self._parts) == 1 and (self._parts[0][0] - 1).is_trivial_zero():
            return compute(self._parts[0][1], digits)

        def total(more: int, field: ComplexBallField) -> list[ComplexBall]:
            sums = [field.zero()] * count
            for c, part in self._parts:
                factor, balls = to_ball(c, field), compute(part, more)
                sums = [s + factor * field(b) for s, b in zip(sums, balls, strict=True)]
            return sums

        return accurately(total, digits, is_exact and self.is_exact)


class _Part:
    """The values of a solution that is no combination."""

    def __init__(self, definition: Definition) -> None:
        self._definition, self._problem = definition, definition.problem

    @cached_property
    def _principal_formula(self) -> Expression | None:
        """The formula that defines the solution, if it can be evaluated."""
        definition = self._definition
        if type(definition) is not ByFormula or has_integrals(definition.formula):
            return None
        return definition.formula

    @cached_property
    def _is_elementary(self) -> bool:
        return self._problem.is_elementary() and self._definition.is_exact

    @cached_property
    def _base(self) -> Number:
        return as_number(self._definition.coordinates.point)

    def at(self, points: list[Number], digits: int, route: list[Any]) -> list[Any]:
        if route:
            return self._definition.transport.values(points, digits, route)
        found = [self._directly(point, digits) for point in points]
        left = [point for point, ball in zip(points, found, strict=True) if ball is None]
        continued = iter(self._continued(left, digits) if left else ())
        return [next(continued) if ball is None else ball for ball in found]

    def _continued(self, points: list[Number], digits: int) -> list[Any]:
        try:
            return self._definition.transport.values(points, digits)
        except (ValueError, UndecidedError):
            # A singular point of the equation need not be one of this solution.
            balls = [self._if_entire(point, digits) for point in points]
            if any(ball is None for ball in balls):
                raise
            return balls

    def _if_entire(self, point: Number, digits: int) -> Any:
        """The value of the closed form, if there is one that no path can change."""
        problem = self._problem
        if problem.order > _SHORT_SEARCH_ORDER or not self._definition.is_exact:
            return None
        formula = self._definition.formula
        if formula is None or not problem.is_entire(formula):
            return None
        return self._from_formula(formula, point, digits)

    def _is_stiff(self, point: Number) -> bool:
        """Whether entire solutions grow or turn very fast on the way, by the last coefficients."""
        problem = self._problem
        if problem.order > _SHORT_SEARCH_ORDER or not self._has_entire_solutions:
            return False
        field, distance = point.coarse.parent(), (point.coarse - self._base.coarse).abs()
        try:
            *lower, lead = (
                to_ball(c, field, {problem.x: point.coarse}) for c in problem.cleared[0]
            )
        except UndecidedError:
            return False
        return any(
            (c / lead).abs() * (distance / _STIFF) ** k > 1 for k, c in enumerate(lower[::-1], 1)
        )

    @cached_property
    def _has_entire_solutions(self) -> bool:
        return self._problem.has_entire_solutions()

    def _directly(self, point: Number, digits: int) -> Any:
        """The value without continuation, if there is such a way."""
        if self._principal_formula is not None:
            ball = self._from_formula(self._principal_formula, point, digits)
            if ball is not None or not point.is_exact:
                return ball
            start = self._definition.coordinates_at(SR(point.source))
            return None if start is None else self._limit(start, digits)
        if not point.is_exact:
            return None
        gap = point.coarse - self._base.coarse
        if gap.contains_zero() and (point - self._base).is_zero():
            return self._limit(self._definition.coordinates, digits)
        if self._is_elementary and gap.abs() > _FAR or self._is_stiff(point):
            return self._if_entire(point, digits)
        return None

    def _from_formula(self, formula: Expression, point: Number, digits: int) -> Any:
        accuracy = accuracy_of_digits(digits)
        for bits in (accuracy + 16, 2 * accuracy + 128, 4 * accuracy + 1024):
            field = ball_field(bits)
            try:
                ball = to_ball(formula, field, {self._problem.x: point.ball(field)})
            except UndecidedError:
                return None
            if is_finite(ball) and (not point.is_exact or missing_bits([ball], accuracy + 1) <= 0):
                return as_real_if_so([presented(ball, accuracy)])[0]
        return None

    def _limit(self, start: Coordinates, digits: int) -> Any:
        germ = start.combined(self._problem.frame(start.point).germs(1))
        if any(has_no_limit(m, 0) for m in germ.without_hidden_zeros(below=1).terms):
            raise ValueError(
                f"the solution has no finite limit at the singular point "
                f"{self._problem.x} = {start.point}"
            )
        return _balls(start, [germ[ONE]], digits)[0]

    def jet(self, point: Number, length: int, digits: int) -> list[Any]:
        if self._principal_formula is not None and point.is_exact:
            start = self._definition.coordinates_at(SR(point.source))
            if start is not None:
                return transport(self._problem, start).jet(point, length, digits)
        return self._definition.transport.jet(point, length, digits)

    def coordinates(self, point: Expression, digits: int) -> list[Any]:
        start = self._definition.coordinates_at(point)
        if start is not None:
            return _balls(start, start.entries, digits)
        return self._definition.transport.coordinates(point, digits)


def _balls(start: Coordinates, constants: Sequence[Expression], digits: int) -> list[Any]:
    numbers = [start.number(constant) for constant in constants]
    is_exact = all(number.is_exact for number in numbers)
    return accurately(lambda _, field: [number.ball(field) for number in numbers], digits, is_exact)
