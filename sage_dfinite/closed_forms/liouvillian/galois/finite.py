r"""
The elements of a monodromy group that is known to be finite.

An element of order `m > 1` has a trace at least `1 - \cos(2\pi/m)` away from that of the identity.
So balls tell whether two elements are equal, if the orders are known to be below `10^{12}`.
"""

from itertools import combinations

from ....errors import UndecidedError
from ....numerics.arithmetic.balls import ball_field
from ....operators import DifferentialOperator
from .obstacles import Matrix, generators, is_nonzero

_TOLERANCE = 2.0**-90
_CELLS = 2**30


class Elements:
    """The products of the monodromy matrices; ``is_complete`` unless there are over ``limit``."""

    def __init__(self, operator: DifferentialOperator, limit: int) -> None:
        loops = [g.change_ring(ball_field(g.base_ring().precision())) for g in generators(operator)]
        self._cells: dict[int, list[Matrix]] = {}
        self.members: list[Matrix] = [loops[0] ** 0] if loops else []
        for g in self.members:
            self._cells.setdefault(_cell(g), []).append(g)
        loops = [g for g in loops if not self.holds(g)]
        for g in self.members:
            for product in (g * loop for loop in loops):
                if not self.holds(product):
                    self.members.append(product)
                    self._cells.setdefault(_cell(product), []).append(product)
            if len(self.members) > limit:
                break
        self.is_complete = len(self.members) <= limit

    def holds(self, g: Matrix) -> bool:
        """Whether a matrix of the group has been listed."""
        cell = _cell(g)
        for h in (h for k in (cell, cell - 1, cell + 1) for h in self._cells.get(k, ())):
            if not is_nonzero(g - h):
                if not abs((g * ~h).trace() - g.nrows()).upper() < _TOLERANCE:
                    raise UndecidedError("the monodromy matrices are too blurred to be compared")
                return True
        return False

    def has_commuting_sixth_powers(self) -> bool:
        """Whether nothing shows that a group of degree 3 is primitive."""
        powers = list({_cell(h := g**6): h for g in self.members}.values())
        return not any(is_nonzero(a * b - b * a) for a, b in combinations(powers, 2))

    def scalars(self) -> int:
        """The number of scalar matrices."""
        return sum(not is_nonzero(g - g[0, 0]) for g in self.members)


def _cell(g: Matrix) -> int:
    """A number that differs by 1 at most for equal matrices, and seldom so little for others."""
    value: Matrix = sum(c * (k * k + 3) for k, c in enumerate(g.list()))
    real = (value.real() * 7 + value.imag() * 3) * _CELLS
    if not real.rad() < 0.25:
        raise UndecidedError("the monodromy matrices are too blurred to be compared")
    return int(real.mid().floor())
