"""
Whether a compound is the zero function.

A function is its germ at its base point, and two functions are equal if one germ continues to the
other along the real axis, passing above singular points. Those paths form a tree, so equality is
transitive. From a base point off the axis, only single-valued functions are proven equal to others.
A formula has no base point: it is read next to those of the functions that it meets.
"""

from collections.abc import Callable, Iterator
from functools import partial

from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression

from ..errors import UndecidedError
from ..symbolic import is_proven_zero, is_zero, substitute
from ..symbolic.cuts.turning import sample_values
from ..symbolic.singular_arguments import is_entire
from ..symbolic.trees import has_integrals
from . import proofs
from .atoms import Formal, Solved
from .compound import Compound
from .formulas import holds_at
from .kinds import mapped
from .pieces import has_pieces
from .piecewise_equality import vanishes_piecewise
from .proofs import Verdict, first_verdict
from .systems import follows_from_systems
from .values import CompoundValues

_DIGITS = (25, 200)
_STEP = (3 + I) / 97
_SIZES = (QQ((1, 7)), QQ((7, 3)), 29)
_FAR_POINT = QQ((7, 3)) + I / 11


def vanishes(compound: Compound) -> bool:
    """Whether the compound is zero. Both answers are proven."""
    if has_pieces(compound):
        return vanishes_piecewise(compound, vanishes)
    if not compound.atoms:
        return _formula_vanishes(compound)
    top = compound.fraction()[0]
    if follows_from_systems(top):
        return True
    if any(atom.problem and atom.problem.is_deferred for atom in top.atoms):
        by_values = partial(_Question(top, compound).by_values, _DIGITS[0])
        if first_verdict([by_values]) is False:
            return False
    top = top.reduced()
    if is_proven_zero(top.expression):
        return True
    verdict = first_verdict(_Question(top, compound).attempts())
    if verdict is None:
        raise UndecidedError(
            "cannot decide whether the functions are equal: no values tell them apart, and no "
            "exact initial values or closed forms link them"
        )
    return verdict


def _formula_vanishes(compound: Compound) -> bool:
    """Two formulas that agree on one side of a cut may both equal one solution."""
    formula, x = compound.expression, compound.x
    if is_zero(formula):
        return True
    if is_entire(formula, x, poles=True) or has_integrals(formula):
        return False
    sampled = sample_values(compound.parameters)(formula)
    points = (sign * size + _STEP for sign in (1, -1) for size in _SIZES)
    if any(is_zero(substitute(sampled, {x: point})) for point in points):
        raise UndecidedError(
            "the formulas agree on one side of a branch cut only: compare each with a solution, "
            "whose base point chooses the side"
        )
    return False


class _Question:
    """Whether ``top`` vanishes, next to the base points of the atoms of ``whole``."""

    def __init__(self, top: Compound, whole: Compound) -> None:
        self._top, self._atoms, self._x = top, whole.atoms, top.x
        self._has_cuts = not all(is_entire(f, top.x, poles=True) for f in whole.formulas)

    def attempts(self) -> Iterator[Callable[[], Verdict]]:
        """The ways to an answer, the cheap ones first. Closed forms may cost a search."""
        yield self._by_identical_formulas
        yield partial(proofs.by_right_side, self._top)
        yield partial(self._at_bases, self._near)
        yield partial(proofs.by_conditions, self._top)
        if not self._has_cuts:
            yield partial(self.by_values, _DIGITS[0])
        yield partial(self._at_bases, self._by_closed_forms)
        yield self._by_finite_sums
        yield partial(self.by_values, _DIGITS[1])
        yield partial(self._by_identical_formulas, may_refute=True)

    def _bases(self) -> list[Expression]:
        points: list[Expression] = []
        for atom in sorted(self._atoms, key=lambda a: isinstance(a, Solved) and a.is_formula):
            if atom.base is not None and not any(is_proven_zero(atom.base - p) for p in points):
                points.append(atom.base)
        return points

    def _at_bases(self, decide: Callable[[Expression], Verdict]) -> Verdict:
        """One base point decides; but a formula with cuts must be right at each."""
        verdicts = []
        for point in self._bases():
            verdicts.append(verdict := first_verdict([partial(decide, point)]))
            if verdict is False or verdict and not self._has_cuts:
                return verdict
        return True if verdicts and all(verdicts) else None

    def _continued(self, compound: Compound, point: Expression | None) -> Compound:
        """The compound in which a solution given by a formula does not jump with it."""
        atoms = [
            atom.continued()
            if isinstance(atom, Solved)
            and atom.is_formula
            and not is_entire(atom.formula, self._x, poles=True)
            and (point is None or not holds_at(atom, self._x, point))
            else atom
            for atom in compound.atoms
        ]
        return Compound(self._x, compound.expression, atoms)

    def _near(self, point: Expression) -> Verdict:
        return proofs.near(self._continued(self._top, point), point)

    def _with_formulas(self, indices: list[int]) -> Compound:
        top = self._top
        return top.replaced({i: Compound(self._x, top.atoms[i].formula) for i in indices})

    def _by_identical_formulas(self, may_refute: bool = False) -> Verdict:
        atoms = self._top.atoms
        if not all(isinstance(atom, Solved) and atom.is_formula for atom in atoms):
            return None
        # An antiderivative in a formula vanishes at the base point of its own solution.
        if any(has_integrals(atom.formula) for atom in atoms) and len(self._bases()) > 1:
            return None
        formula = self._with_formulas(list(range(len(atoms)))).expression
        return is_zero(formula) if may_refute else is_proven_zero(formula) or None

    def _by_finite_sums(self) -> Verdict:
        atoms = self._top.atoms
        if not all(isinstance(atom, Formal) and atom.formula is not None for atom in atoms):
            return None
        return is_zero(self._with_formulas(list(range(len(atoms)))).expression)

    def _by_closed_forms(self, point: Expression) -> Verdict:
        atoms = self._top.atoms
        closed = [i for i, atom in enumerate(atoms) if holds_at(atom, self._x, point)]
        # One atom that stays lends its equation to the formulas of the others.
        choices = [closed, *([i for i in closed if i != kept] for kept in closed)]

        def attempt(indices: list[int]) -> Verdict:
            compound = self._continued(self._with_formulas(indices), point)
            return is_proven_zero(compound.expression) or proofs.near(compound, point)

        return first_verdict(partial(attempt, indices) for indices in choices if indices)

    def by_values(self, digits: int) -> Verdict:
        """A value that is not zero refutes."""
        compound, sample = self._top, sample_values(self._top.parameters)
        if compound.parameters:
            compound = mapped(compound, sample)
        centres = [sample(atom.source.base_point()) for atom in self._atoms[:2]]
        values = CompoundValues(self._continued(compound, None))

        def attempt(point: Expression) -> Verdict:
            return False if values.from_parts([point], 1, digits, None)[0].is_nonzero() else None

        points = (_FAR_POINT if centre.is_infinity() else centre + _STEP for centre in centres)
        return first_verdict(partial(attempt, point) for point in points)
