"""Compounds with switching points, from steps in their formulas or from their atoms."""

from collections.abc import Iterator
from typing import NamedTuple

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..operators import DifferentialOperator
from ..solving import SolutionSpace
from ..solving.pieces.definitions import Piecewise
from ..symbolic.pieces import has_switches, order_of, piece_at, precedes
from ..symbolic.pieces.impulses import has_impulses
from ..symbolic.pieces.points import far_end, nearest
from ..symbolic.pieces.resolution import (
    MOST_LISTED,
    MOST_PIECES,
    EndlessPieces,
    impulse_order,
    switches,
)
from .atoms import Defined, Solved
from .compound import Compound


class Pieced(Defined):
    """A solution of an equation with pieces."""

    definition: Piecewise

    @property
    def base(self) -> Expression:
        return self.definition.point

    @property
    def formula(self) -> Expression | None:
        # The derivatives of a formula with infinitely many steps are out of reach.
        is_periodic = getattr(self.definition.patchwork.closed, "is_periodic", False)
        return None if is_periodic else self.definition.formula

    def is_exact_at(self, point: Expression) -> bool:
        return False

    def annihilator(self) -> DifferentialOperator:
        raise UndecidedError("no operator kills this function: take one of its pieces(a, b)")

    def beside(self, point: Expression, side: int) -> "Stretch":
        """The analytic solution on one side of a point."""
        patchwork, unknown = self.definition.patchwork, self.definition.unknown
        if patchwork.doubt is not None:
            raise patchwork.doubt
        index = patchwork.chain.index_of(point, side)
        (left, right, _), part = patchwork.chain[index].piece, self.definition.on_piece(index)
        solution = SolutionSpace._of(part.problem, patchwork.medium.unknowns[unknown][0])
        atom = Solved(solution._solution(part), part)
        return Stretch(left, right, Compound.of_atom(patchwork.medium.x, atom))

    def may_have_impulses(self, order: int) -> bool:
        """Whether the derivative of that order is not seen to be a function."""
        medium = self.definition.patchwork.medium
        orders = [impulse_order(node) for node in switches(medium.entries, medium.x)]
        highest = max((k for k in orders if k is not None), default=-1)
        return order + highest >= medium.unknowns[self.definition.unknown][1]


class Stretch(NamedTuple):
    """The analytic compound that holds between two points."""

    left: Expression
    right: Expression
    compound: Compound


def has_pieces(compound: Compound) -> bool:
    """Whether the compound has switching points."""
    is_pieced = any(isinstance(atom, Pieced) for atom in compound.atoms)
    return is_pieced or has_switches([compound.expression], compound.x)


def may_have_impulses(compound: Compound) -> bool:
    """Whether the compound may be more than its pieces, as the derivative of a step is."""
    atoms = ((compound.atoms[i], k) for i, k in compound.places)
    return has_impulses([compound.expression], compound.x) or any(
        isinstance(atom, Pieced) and atom.may_have_impulses(k) for atom, k in atoms
    )


def beside(compound: Compound, point: Expression, side: int) -> Stretch:
    """The analytic compound on one side of a real point."""
    left, right, (formula,) = piece_at([compound.expression], compound.x, point, side)
    compound = compound.like(formula)
    atoms = enumerate(compound.atoms)
    found = {i: atom.beside(point, side) for i, atom in atoms if isinstance(atom, Pieced)}
    return Stretch(
        nearest([left, *(stretch.left for stretch in found.values())], -1),
        nearest([right, *(stretch.right for stretch in found.values())], 1),
        compound.replaced({i: stretch.compound for i, stretch in found.items()}),
    )


def stretches(compound: Compound, left: Expression, right: Expression) -> list[Stretch]:
    """The analytic compounds on an interval, in order."""
    if not precedes(left, right):
        raise ValueError(f"the interval from {left} to {right} is empty")
    if not has_pieces(compound):
        return [Stretch(left, right, compound)]
    if not left.is_infinity():
        return list(_walk(compound, left, right, 1))
    if not right.is_infinity():
        return list(_walk(compound, right, left, -1))[::-1]
    bases = (atom.base for atom in compound.atoms if isinstance(atom, Pieced))
    first = beside(compound, start := next(bases, SR.zero()), 1)
    start = next((end for end in first[:2] if not end.is_infinity()), start)
    if first.left.is_infinity() and first.right.is_infinity():
        return [first]
    return [*stretches(compound, far_end(-1), start), *stretches(compound, start, far_end(1))]


def _walk(compound: Compound, point: Expression, end: Expression, side: int) -> Iterator[Stretch]:
    for _ in range(MOST_LISTED if end.is_infinity() else MOST_PIECES):
        stretch = beside(compound, point, side)
        following = nearest([stretch.right if side > 0 else stretch.left, end], side)
        ends = (point, following)[::side]
        yield Stretch(ends[0], ends[1], stretch.compound)
        if not order_of(point := following, end):
            return
    raise EndlessPieces("the switching points are too many to list, if they end at all")


def analytic_at(compound: Compound, point: Expression) -> Compound:
    """The analytic compound around a point, which must not be a switching point."""
    if point.is_infinity():
        side = order_of(point, SR.zero())
        return stretches(compound, far_end(-1), far_end(1))[-(side > 0)].compound
    stretch = beside(compound, point, 1)
    if not order_of(stretch.left, point):
        raise ValueError(
            f"{compound.x} = {point} is a switching point, with a series on each side: take one "
            "of the function's pieces(a, b)"
        )
    return stretch.compound
