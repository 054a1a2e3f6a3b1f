"""
Conditions at several points, as equations in balls on the coordinates at the first.

Proven continuation links the points. A rank that balls prove full makes the solution unique.
"""

from collections.abc import Callable, Mapping, Sequence

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.structure.element import Matrix
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import ManySolutions, UndecidedError
from ..numerics.arithmetic.balls import Ball, is_finite, moved, unbounded
from ..numerics.arithmetic.elimination import echelon, least_rank, solve_balls
from ..numerics.arithmetic.numbers import Number
from ..numerics.arithmetic.precision import until_accurate
from ..symbolic import to_ball
from ..symbolic.linear import Echelon
from .coordinates import Coordinates

QUICK_PRECISIONS = (64, 256)
SLOW_PRECISIONS = (1024, 4096)

# The rows of the affine map from the coordinates at the first point to those at another.
Transition = Callable[[Expression, ComplexBallField], list[list[Ball]]]


class FreeCoordinates(ManySolutions):
    """There is one solution for each choice of the coordinates with these ``indices``."""

    def __init__(self, indices: Sequence[int]) -> None:
        super().__init__(len(indices))
        self.indices, self.args = indices, (indices,)


class Links:
    """``equations`` holds the conditions on the coordinates at all points, point by point."""

    def __init__(
        self,
        equations: Echelon,
        points: Sequence[Expression],
        numbers: Mapping[Expression, Number],
        transition: Transition,
    ) -> None:
        self._echelon, self._points, self._numbers = equations, points, dict(numbers)
        self._transition, self._order = transition, equations.unknowns // len(points)
        self.is_exact = all(number.is_exact for number in numbers.values())
        self._matrices: dict[int, Matrix] = {}
        self._solutions: dict[int, list[ComplexBall]] = {}

    def is_unique(self, precisions: Sequence[int]) -> bool:
        """Whether balls prove that there is one solution. If they prove otherwise, this raises."""
        order, count = self._order, len(self._echelon.rows)
        for bits in precisions:
            try:
                system = self._matrix(bits)
            except UndecidedError:
                return False
            pivots = echelon(system, order)
            if len(pivots) == order and (count == order or self._is_homogeneous()):
                return True
            if len(pivots) == count:
                raise FreeCoordinates([k for k in range(order) if k not in pivots])
            if count > order and least_rank(system) > order:
                raise ValueError("these conditions have no solution: they contradict each other")
        return False

    def _is_homogeneous(self) -> bool:
        """Whether 0 meets the conditions, however many they are."""
        rows, zeros = self._echelon.rows.values(), self._matrix(QUICK_PRECISIONS[0]).column(-1)
        return all(row[-1].is_trivial_zero() for row in rows) and all(c.is_zero() for c in zeros)

    def coordinates(self) -> Coordinates:
        """The coordinates of the one solution at the first point."""
        if len(self._echelon.rows) > self._order and self._is_homogeneous():
            return Coordinates(self._points[0], [SR.zero()] * self._order)
        names = [SR.symbol(f"boundary_constant_{k}") for k in range(self._order)]
        numbers: dict[Expression, Number] = {s: _Coordinate(self, k) for k, s in enumerate(names)}
        # Coordinates that the conditions fix outright stay exact.
        entries = list(names)
        for k, row in self._echelon.rows.items():
            if k < len(names) and all(c.is_trivial_zero() for c in row[k + 1 : -1]):
                entries[k] = -row[-1]
        return Coordinates(self._points[0], entries, numbers | self._numbers)

    def _matrix(self, bits: int) -> Matrix:
        """The equations on the coordinates at the first point, with the constant column last."""
        if bits not in self._matrices:
            balls, order = ComplexBallField(bits), self._order
            identity = matrix.identity(balls, order + 1).rows()
            linked = [row for point in self._points[1:] for row in self._transition(point, balls)]
            values = {s: number.ball(balls) for s, number in self._numbers.items()}
            rows = [[to_ball(c, balls, values) for c in r] for r in self._echelon.rows.values()]
            links = matrix(balls, [*identity[:order], *linked, identity[order]])
            self._matrices[bits] = matrix(balls, len(rows), links.nrows(), rows) * links
        return self._matrices[bits]

    def solution(self, accuracy: int) -> list[ComplexBall]:
        """The coordinates at the first point, with so many good bits where possible."""

        def compute(bits: int, field: ComplexBallField) -> list[ComplexBall]:
            # Rounding the bits lets later questions share the continuation.
            found = solve_balls(self._matrix(64 * (bits // 64 + 1)))
            return found or [unbounded(field)] * self._order

        if accuracy not in self._solutions:
            balls = until_accurate(compute, accuracy, 0, self.is_exact)
            if not all(map(is_finite, balls)):
                raise UndecidedError("the balls in the conditions are too wide")
            self._solutions[accuracy] = balls
        return self._solutions[accuracy]


class _Coordinate(Number):
    def __init__(self, links: Links, index: int) -> None:
        self._links, self._index, self.is_exact = links, index, links.is_exact

    def ball(self, field: ComplexBallField) -> ComplexBall:
        return field(moved(field, self._links.solution(field.precision())[self._index]))
