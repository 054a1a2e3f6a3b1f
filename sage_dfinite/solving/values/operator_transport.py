"""A solution of a homogeneous equation with rational coefficients, carried by the fast engine."""

from collections.abc import Sequence
from functools import cached_property

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from ... import numerics
from ...numerics.arithmetic.balls import Ball, as_real_if_so
from ...numerics.arithmetic.numbers import Number
from ...numerics.series.centres import SingularPoint
from ...numerics.series.equation import equation_of
from ...numerics.values import numerical_coordinates
from ...operators import DifferentialOperator
from .limits import limit

# Up to so many digits, expansions that later points can share cost little more than one value.
_SHARED_DIGITS_FOR_ONE, _SHARED_DIGITS_FOR_MANY = 100, 400


class OperatorTransport:
    """``initial`` holds the coordinates in the operator's local basis at ``origin``."""

    def __init__(
        self, operator: DifferentialOperator, initial: Sequence[Number], origin: Number
    ) -> None:
        self.operator, self.initial, self.origin = operator, list(initial), origin
        self._equation = equation_of(operator)

    @cached_property
    def _evaluator(self) -> numerics.Evaluator:
        return numerics.Evaluator(self.operator, self.initial, self.origin)

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        ends = [self.true_singular_point(point) for point in points]
        ordinary = [point for point, end in zip(points, ends, strict=True) if end is None]
        found = iter(self._ordinary_values(ordinary, digits, route) if ordinary else ())
        return [next(found) if end is None else self._limit(end, digits, route) for end in ends]

    def true_singular_point(self, point: Number) -> SingularPoint | None:
        """The point as a singular one of the equation, unless it is ordinary or apparent."""
        singular = self._equation.singular_point_at(point) if point.is_exact else None
        return None if singular is None or singular.is_apparent else singular

    def _ordinary_values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number]
    ) -> list[Ball]:
        is_single = len(points) == 1 and points[0].is_exact
        most = _SHARED_DIGITS_FOR_ONE if is_single else _SHARED_DIGITS_FOR_MANY
        if not route and digits <= most:
            return self._evaluator.values(points, digits)
        paths, eps = ([self.origin, *route, point] for point in points), QQ(10) ** -digits
        return [numerics.numerical_solution(self.operator, self.initial, p, eps) for p in paths]

    def _limit(self, end: SingularPoint, digits: int, route: Sequence[Number]) -> Ball:
        end.require_regular()
        path = [self.origin, *route, end.point]
        exponents = [end.exponent(monomial) for monomial in end.basis]
        lasting = [k for k, exponent in enumerate(exponents) if exponent.real_part().sign() <= 0]
        constant = [k for k in lasting if not end.basis[k].log and exponents[k].is_zero()]

        def factors(more: int) -> tuple[Ball, list[Ball]]:
            balls = numerical_coordinates(self.operator, self.initial, path, QQ(10) ** -more)
            value = balls[constant[0]] if constant else ComplexBallField().zero()
            return as_real_if_so([value])[0], [balls[k] for k in lasting if k not in constant]

        return limit(factors, digits, f"{self.operator.parent().symbol()} = {end.point}")

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        if not length:
            return []
        if not route:
            return self._evaluator.jet(point, length, digits)
        evaluator = numerics.Evaluator(self.operator, self.initial, [self.origin, *route])
        return evaluator.jet(point, length, digits)
