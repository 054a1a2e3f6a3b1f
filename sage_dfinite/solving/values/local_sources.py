"""Local solutions, as the route sees them."""

from collections.abc import Callable, Sequence
from functools import cached_property

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.ring import SR

from ...local import LocalSolution, is_regular
from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import Point, as_number
from ...numerics.arithmetic.numbers import Number
from ...numerics.irregular import borel_jet, borel_sum
from .accuracy import accurately
from .carrier import Carrier
from .operator_transport import OperatorTransport
from .sources import Source


class LocalSource(Source):
    """A formal solution. A divergent one is summed in a ``direction``, by default the point's."""

    def __init__(self, solution: LocalSolution, direction: Point | None = None) -> None:
        if not isinstance(solution, LocalSolution):
            raise TypeError("only a local solution is summed in a direction: give a path instead")
        self._solution, self._direction = solution, direction

    def engine(self) -> Carrier:
        return self._engine

    @cached_property
    def _engine(self) -> Carrier:
        space = self._solution.parent()
        is_finite = space.base_ring() is not SR and not space._place.is_infinite
        if not is_finite or not is_regular(space._coefficients, space._place):
            return _BorelTransport(self._solution, self._direction)
        initial = [as_number(c) for c in self._solution.coordinates()]
        return OperatorTransport(space.operator(), initial, as_number(space.point()))


class _BorelTransport:
    def __init__(self, solution: LocalSolution, direction: Point | None) -> None:
        self._solution, self._direction = solution, direction

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        if not route:
            return [borel_sum(self._solution, point, digits, self._direction) for point in points]
        return self._onward(lambda c, more: c.values(points, more, route), points, digits, route)

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        if not route:
            return borel_jet(self._solution, point, length, digits, self._direction)
        return self._onward(
            lambda c, more: c.jet(point, length, more, route), [point], digits, route
        )

    def _onward(
        self,
        ask: Callable[[Carrier, int], list[Ball]],
        points: Sequence[Number],
        digits: int,
        route: Sequence[Number],
    ) -> list[Ball]:
        """The sum at the first vertex of the route, continued along it."""
        operator, first = self._solution.parent().operator(), route[0]

        def compute(more: int, field: ComplexBallField) -> list[Ball]:
            initial = [as_number(c) for c in self.jet(first, operator.order(), more)]
            return [field(ball) for ball in ask(OperatorTransport(operator, initial, first), more)]

        return accurately(compute, digits, all(point.is_exact for point in [first, *points]))
