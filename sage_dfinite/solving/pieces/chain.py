"""The pieces of a medium, numbered from one point outwards, and the state along them in balls."""

from functools import cached_property

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.structure.element import Matrix
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...symbolic import to_ball
from ...symbolic.pieces import Piece, order_of, piece_at
from ...symbolic.pieces.resolution import MOST_PIECES
from .jumps import Jump
from .media import Medium
from .smooth import Smooth


class Link:
    """A piece, which the chain enters at ``entry`` in the direction ``side``."""

    def __init__(self, medium: Medium, piece: Piece, entry: Expression, side: int) -> None:
        self._medium, self.piece, self.entry, self.side = medium, piece, entry, side

    @cached_property
    def smooth(self) -> Smooth:
        """The analytic equation."""
        return self._medium.smooth(self.piece.formulas)

    @cached_property
    def jump(self) -> Jump | None:
        """What happens to the state on entering."""
        return self._medium.jump(self.entry, self.side)


class Chain:
    """The piece 0 lies on one side of the anchor. Pieces are found when they are needed."""

    def __init__(self, medium: Medium, anchor: Expression, side: int) -> None:
        self.medium, self.anchor = medium, anchor
        piece = piece_at(medium.entries, medium.x, anchor, side)
        self._links = {0: Link(medium, piece, anchor, side)}
        self._outermost = {1: 0, -1: 0}
        self._matrices: dict[int, dict[int, Matrix]] = {}
        self._passed: set[int] = set()

    def __getitem__(self, index: int) -> Link:
        side, medium = 1 if index > 0 else -1, self.medium
        while index not in self._links:
            last = self._outermost[side]
            if abs(last) > MOST_PIECES:
                raise UndecidedError(f"there are over {MOST_PIECES} switching points on the way")
            point = self._links[last].piece.end(side)
            piece = piece_at(medium.entries, medium.x, point, side).with_end(-side, point)
            self._links[last + side] = Link(medium, piece, point, side)
            self._outermost[side] = last + side
        return self._links[index]

    def index_of(self, point: Expression, side: int, near: int = 0) -> int:
        """The number of the piece on one side of a point, searched from that of another."""
        for direction in (1, -1):
            while not (end := self[near].piece.end(direction)).is_infinity():
                if (order_of(point, end) or side) != direction:
                    break
                near += direction
        return near

    def require_passage(self, index: int) -> None:
        """Refuse to enter a piece through a singular point."""
        link = self[index]
        if index not in self._passed:
            for smooth in (self[index - link.side].smooth, link.smooth):
                if not smooth.has_state_at(link.entry):
                    raise ValueError(
                        f"the switching point {self.medium.x} = {link.entry} is a singular point "
                        "of the equation: solve on each side of it"
                    )
            self._passed.add(index)

    def transition(self, index: int, point: Expression, field: ComplexBallField) -> Matrix:
        """The affine map from the state at the anchor to that at a point of a piece."""
        first = {0: matrix.identity(field, self.medium.size + 1)}
        known, side = self._matrices.setdefault(field.precision(), first), 1 if index > 0 else -1
        last = next(k for k in range(index, -side, -side) if k in known)
        for k in range(last + side, index + side, side):
            self.require_passage(k)
            product = self._across(k - side, self[k].entry, known[k - side])
            if (jump := self[k].jump) is not None:
                rows = [[to_ball(c, field) for c in row] for row in jump.rows]
                product = matrix(field, [*rows, [0] * len(rows) + [1]]) * product
            known[k] = product
        return self._across(index, point, known[index])

    def _across(self, index: int, point: Expression, entered: Matrix) -> Matrix:
        link = self[index]
        if link.entry.is_trivially_equal(point) or not order_of(link.entry, point):
            return entered
        return link.smooth.transition(link.entry, point, entered.base_ring()) * entered
