"""Values of a compound whose formulas have steps: at each point, those that hold there serve."""

from collections.abc import Sequence
from typing import Any

from sage.symbolic.ring import SR

from ..numerics.arithmetic.inputs import as_number
from ..operators.infinity import is_infinity
from ..solving.pieces.values import real_range, side_taken
from ..symbolic.pieces import has_switches, impulses_at, piece_at, precedes
from .compound import Compound
from .pieces import Pieced, analytic_at
from .values import CompoundValues


def without_steps(compound: Compound, source: Any) -> Compound:
    """The compound with the formulas that hold at a real point or ball. Its atoms stay."""
    if not has_switches([compound.expression], compound.x):
        return compound
    low, high = real_range(as_number(source))
    pieced = (atom.definition for atom in compound.atoms if isinstance(atom, Pieced))
    side = min((side_taken(definition.patchwork, low) for definition in pieced), default=1)
    _, right, (formula,) = piece_at([compound.expression], compound.x, low, side)
    if low is not high and not precedes(high, right):
        raise ValueError(f"the ball {source} contains the switching point {right}")
    if impulses_at(compound.expression, compound.x, low):
        raise ValueError(f"the function has an impulse at {compound.x} = {low}")
    return compound.like(formula)


class SteppedValues:
    """The numerical side of a compound whose formulas have steps."""

    def __init__(self, compound: Compound) -> None:
        self._compound, self.is_exact = compound, CompoundValues(compound).is_exact

    def _near(self, point: Any, path: Any) -> CompoundValues:
        if path is not None:
            raise ValueError("a function with pieces follows the real line: leave out the path")
        if is_infinity(point):
            return CompoundValues(analytic_at(self._compound, SR(point)))
        return CompoundValues(without_steps(self._compound, point))

    def at(self, points: Sequence[Any], digits: int, path: Any = None) -> list[Any]:
        """The values."""
        return [self._near(point, path).at([point], digits)[0] for point in points]

    def jet(self, point: Any, length: int, digits: int, path: Any = None) -> list[Any]:
        """The first Taylor coefficients, of the piece that gives the value."""
        return self._near(point, path).jet(point, length, digits)


def values_of_compound(compound: Compound) -> CompoundValues | SteppedValues:
    """The numerical side of any compound."""
    is_stepped = has_switches([compound.expression], compound.x)
    return SteppedValues(compound) if is_stepped else CompoundValues(compound)
