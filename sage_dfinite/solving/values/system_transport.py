"""Continuation of a system as a system: its unknowns are never eliminated."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Protocol

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import COARSE, Ball, moved, unbounded
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...numerics.series.systems import BallMatrix, ball_matrix
from ...rings.series.scalars import Z
from ...rings.values.system_walker import Jets, SystemWalker
from ...rings.values.systems import AnalyticSystem
from ...symbolic import substitute
from ...symbolic.linear import Row
from ..coordinates import Coordinates
from .kinks import guard_of
from .walking import WalkingTransport

_SMALL_SIZE = 4


class FirstOrder(Protocol):
    """The system `Y' = A Y + b`."""

    matrix: list[Row]
    forcing: Row
    x: Expression
    is_homogeneous: bool


class Flow:
    """The solutions of a system from one ordinary point. A right side adds the unknown 1."""

    def __init__(self, system: FirstOrder, point: Expression) -> None:
        self.origin, self.size = as_number(point), len(system.matrix)
        rows = system.matrix
        if not system.is_homogeneous:
            rows = [[*row, b] for row, b in zip(rows, system.forcing, strict=True)]
            rows.append([SR.zero()] * (self.size + 1))
        self._guard = guard_of([entry for row in rows for entry in row], system.x)
        shift = {system.x: Z + point}
        try:
            self._system = AnalyticSystem([[substitute(e, shift) for e in row] for row in rows])
        except ValueError as error:
            raise UndecidedError(f"no proven values: {error}") from None
        self._basis = self.walker(lambda field: MatrixSpace(field, len(rows)).one())

    def walker(self, start: Callable[[ComplexBallField], BallMatrix]) -> SystemWalker:
        """The walks of the solutions with these columns at the origin."""
        return SystemWalker(self._system, self.origin, start)

    def jets(
        self, path: Sequence[Number], length: int, bits: int, walker: SystemWalker | None = None
    ) -> Jets | None:
        """The jets along a path, by default of the basis with unit values at the origin."""
        self._guard([self.origin, *path])
        return (walker or self._basis).jets(path, length, bits)

    def transition(self, point: Expression, field: ComplexBallField) -> list[list[Ball]]:
        """The rows of the affine map from `Y` at the origin to `Y` at the point."""
        jets = self.jets([as_number(point)], 1, field.precision())
        if jets is None:
            return [[unbounded(field)] * (self.size + 1)] * self.size
        rows = ([moved(field, c) for c in row] for row in jets[0][0].rows()[: self.size])
        return [[*row, field.zero()][: self.size + 1] for row in rows]


class Trajectory:
    """One solution of a system. Its unknowns share the walks."""

    def __init__(self, flow: Flow, start: Coordinates, is_homogeneous: bool) -> None:
        self.flow = flow
        self._initial = [start.number(entry) for entry in start.entries]
        self._initial += [] if is_homogeneous else [Gaussian(1)]
        self.is_exact = all(number.is_exact for number in self._initial)

    def _column(self, field: ComplexBallField) -> BallMatrix:
        return ball_matrix(field, [[number.ball(field)] for number in self._initial])

    @cached_property
    def _own_walker(self) -> SystemWalker | None:
        """A large basis is costly. But balls are applied last, or they would widen at each step."""
        is_cheaper = self.is_exact and self.flow.size > _SMALL_SIZE
        return self.flow.walker(self._column) if is_cheaper else None

    def jets(self, path: Sequence[Number], length: int, bits: int) -> Jets | None:
        """The first Taylor coefficients of `Y` at each vertex."""
        jets = self.flow.jets(path, length, bits, self._own_walker)
        if jets is None or self._own_walker:
            return jets
        column = self._column(jets[0][0].base_ring())
        return [[term * column for term in jet] for jet in jets]


class UnknownTransport(WalkingTransport):
    """Carries one entry of a trajectory."""

    def __init__(self, trajectory: Trajectory, position: int) -> None:
        super().__init__(trajectory.flow.origin, trajectory.is_exact, False)
        self._trajectory, self._position = trajectory, position

    def jets(self, path: Sequence[Number], length: int, bits: int) -> list[list[Ball]]:
        jets = self._trajectory.jets(path, length, bits)
        if jets is None:
            return [[unbounded(COARSE)] * length for _ in path]
        return [[term[self._position, 0] for term in jet] for jet in jets]
