"""Values of a system whose coefficients are not rational."""

from collections.abc import Sequence
from typing import Any

from sage.symbolic.expression import Expression

from ...constants import from_symbolic
from ...numerics.arithmetic.inputs import as_number
from ...symbolic.singular_arguments import is_entire
from ..coordinates import Coordinates
from ..values.system_transport import Flow, Trajectory, UnknownTransport
from .system import System


def needs_recovery(system: System) -> bool:
    """Whether the matrix is transcendental, and no path changes the branch of an entry."""
    if system.size == 1 or from_symbolic(system.homogeneous.entries, system.x) is not None:
        return False
    return all(is_entire(entry, system.x, poles=True) for entry in system.entries)


class RecoveredTransport(UnknownTransport):
    """Carries one unknown; ``start`` holds `Y`."""

    def __init__(
        self, system: System, start: Coordinates, unknown: int, constants: Sequence[Any]
    ) -> None:
        trajectory = Trajectory(Flow(system, start.point), start, system.is_homogeneous)
        super().__init__(trajectory, system.positions[unknown])
        self._system, self._unknown = system, unknown

    def coordinates(self, point: Expression, digits: int) -> list[Any]:
        monomials = self._system.problem(self._unknown).frame(point).monomials
        jet = self.jet(as_number(point), int(max(m.degree for m in monomials)) + 1, digits)
        return [jet[int(m.degree)] if m.is_taylor() else jet[0].parent().zero() for m in monomials]
