"""Continuation for coefficients such as `\\cos x`, and right-hand sides that are not D-finite."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Number
from ...rings import AnalyticEquation
from ...symbolic.germs.germ import Monomial
from ..coordinates import Coordinates
from ..formulas.branches import is_real
from ..problem import Problem
from .accuracy import accurately


class WalkingTransport:
    """Values to a promised accuracy, from a method ``jets`` that walks along one path."""

    _origin: Number
    _is_exact: bool
    _is_real: bool

    def jets(self, path: Sequence[Number], length: int, field: ComplexBallField) -> list[list[Any]]:
        """The first Taylor coefficients at each vertex, as accurate as the field allows."""
        raise NotImplementedError

    def _real_if_so(self, path: Sequence[Number], length: int, field: Any) -> list[list[Any]]:
        """The jets. A function that is real near a real point stays so along the real line."""
        jets = self.jets(path, length, field)
        if self._is_real and all(p.coarse.imag().is_zero() for p in [self._origin, *path]):
            return [[field(c.real()) for c in jet] for jet in jets]
        return jets

    def values(self, points: Sequence[Any], digits: int, route: Sequence[Any] = ()) -> list[Any]:
        numbers = [as_number(point) for point in points]
        corners = [as_number(vertex) for vertex in route]

        def compute(_: int, field: ComplexBallField) -> list[ComplexBall]:
            found = {}
            for ray in _rays(numbers, [self._origin, *corners][-1]):
                jets = self._real_if_so([*corners, *(numbers[k] for k in ray)], 1, field)[
                    len(route) :
                ]
                found.update({k: jet[0] for k, jet in zip(ray, jets, strict=True)})
            return [found[k] for k in range(len(numbers))]

        is_exact = self._is_exact and all(number.is_exact for number in numbers)
        return accurately(compute, digits, is_exact)

    def jet(self, point: Any, length: int, digits: int) -> list[Any]:
        number = as_number(point)
        is_exact = self._is_exact and number.is_exact
        return accurately(
            lambda _, field: self._real_if_so([number], length, field)[0], digits, is_exact
        )


class AnalyticTransport(WalkingTransport):
    """Carries one solution from an ordinary point, through :mod:`sage_dfinite.rings`."""

    def __init__(self, problem: Problem, start: Coordinates) -> None:
        self._problem, self._origin = problem, as_number(start.point)
        self._require_ordinary(start.point)
        self._initial = [start.number(entry) for entry in start.entries]
        self._is_exact = all(number.is_exact for number in self._initial)
        formulas = [*problem.cleared[0], problem.cleared[1]]
        self._is_real = all(number.coarse.imag().is_zero() for number in self._initial) and all(
            is_real(formula, problem.x, start.point) for formula in formulas
        )
        try:
            self._equation = AnalyticEquation(*problem.cleared, problem.x, start.point)
        except ValueError as error:
            raise UndecidedError(f"no proven values: {error}") from None

    def _require_ordinary(self, point: Expression) -> None:
        taylor = [Monomial(QQ(k)) for k in range(self._problem.order)]
        if not self._problem.is_ordinary(point) and self._problem.frame(point).monomials != taylor:
            raise UndecidedError(
                f"no proven values from or at the singular point {self._problem.x} = {point}: "
                "that needs rational coefficients and a D-finite right-hand side"
            )

    def jets(self, path: Sequence[Number], length: int, field: ComplexBallField) -> list[list[Any]]:
        initial = [number.ball(field) for number in self._initial]
        vertices = [vertex.source for vertex in path]
        jets = self._equation.continued(initial, vertices, field.precision(), max(length, 1))
        return [[field(c) for c in jet[:length]] for jet in jets]

    def coordinates(self, point: Expression, digits: int) -> list[Any]:
        self._require_ordinary(point)
        return self.jet(point, self._problem.order, digits)


def _rays(points: Sequence[Number], corner: Number) -> list[list[int]]:
    """The indices of the points, grouped into walks that lead straight away from the corner."""
    rays: dict[Any, list[int]] = defaultdict(list)
    offsets = [point.coarse - corner.coarse for point in points]
    for k, offset in enumerate(offsets):
        is_level = points[k].is_exact and offset.imag().is_zero() and offset.is_nonzero()
        rays[("right" if offset.real() > 0 else "left") if is_level else k].append(k)
    return [sorted(ray, key=lambda k: offsets[k].abs().mid()) for ray in rays.values()]
