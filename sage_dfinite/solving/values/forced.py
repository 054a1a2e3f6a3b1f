r"""
Passing the points at which the annihilator of a right side is singular, and the right side is not.

That of `\sin(x)/x` is singular at 0 for the sake of `\cos(x)/x`, and that of `\sqrt{1 + \sqrt x}`
at 1 for the sake of the other root. The engine passes a point at which the solution is proven to be
analytic. Other paths that it refuses go to the walker, which follows the right side itself.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...numerics.paths.vertices import locate, singular_points_between
from ...numerics.series.equation import equation_of
from ...symbolic import is_zero
from ...symbolic.germs.expansion import expand_at
from ...symbolic.singular_arguments import is_entire
from ..coordinates import Coordinates
from ..problem import Problem
from .analytic_transport import AnalyticTransport
from .limits import NoLimit
from .ramified import coordinates_from


class ForcedTransport:
    """``passing`` builds the engine that takes the solution for analytic on its straight path."""

    def __init__(
        self,
        problem: Problem,
        start: Coordinates,
        principal: Problem,
        engine: Any,
        passing: Callable[[], Any],
    ) -> None:
        self._problem, self._principal, self._start = problem, principal, start
        self._engine, self._passing = engine, cache(passing)
        self._walker = cache(lambda: AnalyticTransport(problem, start, principal))
        self._walker_from = cache(self._new_walker_from)

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        if len(points) != 1:
            with suppress(ValueError):
                return self._engine.values(points, digits, route)
            return [self.values([point], digits, route)[0] for point in points]
        return self._asked([*route, *points], lambda way: way.values(points, digits, route))

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        return self._asked([*route, point], lambda way: way.jet(point, length, digits, route))

    def coordinates(self, point: Expression, digits: int) -> list[Ball]:
        return self._asked([as_number(point)], lambda way: way.coordinates(point, digits))

    def _asked(self, path: Sequence[Number], ask: Callable[[Any], list[Ball]]) -> list[Ball]:
        try:
            return ask(self._engine)
        except NoLimit:
            raise
        except ValueError:
            with suppress(ValueError, UndecidedError):
                if (way := self._other_way(path)) is not None:
                    return ask(way)
            raise

    def _other_way(self, path: Sequence[Number]) -> Any:
        problem, equation = self._problem, equation_of(self._engine.operator)
        origin, end = (locate(equation, p).point for p in (self._engine.origin, path[0]))
        met = [] if (end - origin).is_zero() else singular_points_between(equation, origin, end)
        if len(path) == 1 and is_entire(problem.cleared[1], problem.x, poles=True):
            is_passable = all(s.is_apparent or self._is_analytic_at(s.point) for s in met)
            return self._passing() if met and is_passable else None
        if problem.is_ordinary(self._start.point):
            return self._walker()
        if not met or not all(p.coarse.imag().is_zero() for p in (origin, end)):
            return None
        # The walker cannot set out from a branch point: the engine takes the first steps.
        middle = (origin.coarse.real() + met[0].point.coarse.real()).mid() / 2
        return self._walker_from(middle.exact_rational())

    def _is_analytic_at(self, number: Number) -> bool:
        problem, point = self._problem, SR(number.source)
        if not problem.homogeneous.is_ordinary(point):
            return False
        terms = expand_at(problem.cleared[1], problem.x, point, 1).terms
        return all(monomial.is_taylor() or is_zero(c) for monomial, c in terms.items())

    def _new_walker_from(self, point: Any) -> AnalyticTransport:
        problem, is_exact = self._principal, all(c.is_exact for c in self._engine.initial)

        def jet(digits: int) -> list[Ball]:
            return self._engine.jet(Gaussian(point), problem.order, digits)

        start = coordinates_from(jet, SR(point), problem.order, is_exact)
        return AnalyticTransport(problem, start, problem)
