"""An unknown of a system, as the route to values sees it."""

from collections.abc import Sequence
from functools import cached_property

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...symbolic.singular_arguments import is_entire
from ..values.carrier import Carrier
from ..values.kinks import guard_of
from ..values.sources import SolutionSource, constant_balls, source_of
from ..values.system_transport import UnknownTransport
from .couplings import are_rational
from .states import Component

_ALMOST = Gaussian(1 - 2.0**-10)


class UnknownSource(SolutionSource):
    """It is continued with its system, or through its own equation, which also gives limits."""

    def __init__(self, component: Component) -> None:
        super().__init__(component)
        self._state, self._system = component.state, component.state.system
        self._position = component.position

    @cached_property
    def _entries(self) -> list[Expression]:
        """The coefficients on which the unknown depends."""
        system, indices = self._system, self._system.needs[self._position]
        return [entry for i in indices for entry in (*system.matrix[i], system.forcing[i])]

    def outright(self, point: Number, digits: int) -> Ball | None:
        start = self._state.start
        if not self._is_base(point):
            return None
        if self._state.origin is not start.point:
            return super().outright(point, digits)
        return constant_balls(start, [start.entries[self._position]], digits)[0]

    def by_entire_formula(self, point: Number, digits: int) -> Ball | None:
        return None if self._problem.is_deferred else super().by_entire_formula(point, digits)

    def prefers_formula(self, point: Number) -> bool:
        return self._is_for_engine and super().prefers_formula(point)

    def prefers_engine(self, points: Sequence[Number], digits: int) -> bool:
        if self._state.origin is not self._state.start.point:
            return True
        # A walk is slow to find that it cannot reach its end.
        if self._is_for_engine or len(points) > 1 or not points[0].is_exact:
            return self._is_for_engine
        return not self._system.is_ordinary(SR(points[0].source))

    @cached_property
    def _is_for_engine(self) -> bool:
        return not self._problem.is_deferred and are_rational(self._entries, self._system.x)

    def walker(self) -> Carrier:
        return UnknownTransport(self._state.trajectory, self._position)

    def engine(self) -> Carrier | None:
        if self._problem.is_deferred:
            return None
        carrier, x = self._definition.transport, self._system.x
        if all(is_entire(entry, x, poles=True) for entry in self._entries):
            return carrier
        return _ToTheEdge(carrier, self.walker(), self._base, self._entries, x)

    def coordinates(self, point: Expression, digits: int) -> list[Ball]:
        if self._is_for_engine or not self._system.is_ordinary(point):
            return super().coordinates(point, digits)
        # The point may be an apparent singularity, so these are Taylor coefficients of any index.
        monomials = self._problem.frame(point).monomials
        jet = self.walker().jet(as_number(point), int(max(m.degree for m in monomials)) + 1, digits)
        return [jet[int(m.degree)] if m.is_taylor() else jet[0].parent().zero() for m in monomials]


source_of.register(Component, UnknownSource)


class _ToTheEdge:
    r"""
    The unknown's own equation, used only where a path ends at a singular point of the system.

    Elimination may square a root away: `u' = |x| v,\ v' = -|x| u` gives a rational equation, whose
    solutions pass 0 smoothly, as `u` does not.
    """

    def __init__(
        self,
        carrier: Carrier,
        walker: Carrier,
        origin: Number,
        entries: Sequence[Expression],
        x: Expression,
    ) -> None:
        self._carrier, self._walker, self._origin = carrier, walker, origin
        self._guard = guard_of(entries, x)

    def _check(self, point: Number, route: Sequence[Number]) -> None:
        path = [self._origin, *route, point]
        self._guard(path)
        self._walker.values([path[-2] + (point - path[-2]) * _ALMOST], 1, route)

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        for point in points:
            self._check(point, route)
        return self._carrier.values(points, digits, route)

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        self._check(point, route)
        return self._carrier.jet(point, length, digits, route)
