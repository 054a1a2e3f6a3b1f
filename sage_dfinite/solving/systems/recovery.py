r"""
Values of a system whose coefficients are not rational.

The equation of `u` in `u' = v \sin x,\ v' = u` has apparent singular points at all `k\pi`, and only
a continuation with rational coefficients can pass through those. So a complex combination `z` of
the unknowns is continued, whose apparent singular points lie elsewhere, and `u` is recovered.
"""

from collections.abc import Sequence
from math import factorial
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import from_symbolic
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Number
from ...symbolic import substitute, to_ball
from ...symbolic.singular_arguments import is_entire
from ..coordinates import Coordinates
from ..formulas.branches import is_real
from ..values.analytic_transport import AnalyticTransport, WalkingTransport
from .cyclic import Projection, cyclic_projection, dot
from .system import System


def needs_recovery(system: System) -> bool:
    """Whether the matrix is transcendental, and no path changes the branch of an entry."""
    if system.size == 1 or from_symbolic(system.homogeneous.entries, system.x) is not None:
        return False
    return all(is_entire(entry, system.x, poles=True) for entry in system.entries)


class RecoveredTransport(WalkingTransport):
    """Carries one unknown; ``start`` holds `Y`, and ``constants`` all that defines the solution."""

    def __init__(
        self, system: System, start: Coordinates, unknown: int, constants: Sequence[Any]
    ) -> None:
        self._system, self._start, self._unknown = system, start, unknown
        self._origin = as_number(start.point)
        self._is_real = all(is_real(SR(c), system.x, start.point) for c in constants)
        self._is_exact = all(start.number(entry).is_exact for entry in start.entries)
        self._carriers: dict[int, tuple[Projection, AnalyticTransport]] = {}

    def _carrier(self, twist: int) -> tuple[Projection, AnalyticTransport]:
        if twist not in self._carriers:
            system, start = self._system, self._start
            z = cyclic_projection(system.matrix, system.x, [start.point], twist)
            offsets = enumerate(z.offsets(system.forcing, system.size))
            jet = [(dot(z.row(k), start.entries) + w) / factorial(k) for k, w in offsets]
            jet = [substitute(c, {system.x: start.point}) for c in jet]
            problem, first = z.problem(system.forcing, None), start.point
            carrier = AnalyticTransport(problem, Coordinates(first, jet, start.numbers))
            self._carriers[twist] = z, carrier
        return self._carriers[twist]

    def jets(self, path: Sequence[Number], length: int, field: ComplexBallField) -> list[list[Any]]:
        try:
            return self._recovered(1, path, length, field)
        except ValueError:
            # A singular point that two combinations share is the system's own.
            return self._recovered(3, path, length, field)

    def _recovered(
        self, twist: int, path: Sequence[Number], length: int, field: ComplexBallField
    ) -> list[list[Any]]:
        system, (z, carrier) = self._system, self._carrier(twist)
        u, size, jets = system.projection(self._unknown), system.size, []
        for vertex, jet in zip(path, carrier.jets(path, size, field), strict=True):
            at = {system.x: vertex.ball(field)}
            rows, offsets = _affine_map(z, system, size, field, at)
            derivatives = matrix(field, size, 1, [factorial(k) * c for k, c in enumerate(jet)])
            state = rows.inverse() * (derivatives - offsets)
            rows, offsets = _affine_map(u, system, length, field, at)
            jets.append([c / factorial(k) for k, c in enumerate((rows * state + offsets).list())])
        return jets

    def coordinates(self, point: Expression, digits: int) -> list[Any]:
        monomials = self._system.problem(self._unknown).frame(point).monomials
        jet = self.jet(point, int(max(m.degree for m in monomials)) + 1, digits)
        return [jet[int(m.degree)] if m.is_taylor() else jet[0].parent().zero() for m in monomials]


def _affine_map(
    projection: Projection, system: System, length: int, field: ComplexBallField, at: Any
) -> tuple[Any, Any]:
    """The matrix and the column that give the first derivatives from `Y`."""
    rows = [to_ball(c, field, at) for k in range(length) for c in projection.row(k)]
    offsets = [to_ball(w, field, at) for w in projection.offsets(system.forcing, length)]
    return matrix(field, length, system.size, rows), matrix(field, length, 1, offsets)
