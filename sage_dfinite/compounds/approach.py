"""
The side from which a point is reached.

A continued atom arrives along the straight line from its base point, while a formula has principal
values on every side. At a branch point the two agree only if they are read on the same side.
"""

from collections.abc import Callable

from sage.rings.complex_arb import CBF, ComplexBall
from sage.symbolic.expression import Expression

from ..errors import UndecidedError
from ..numerics.arithmetic.balls import is_finite
from ..symbolic import is_zero, to_ball
from ..symbolic.cuts import is_off_cuts
from ..symbolic.singular_arguments import is_entire
from ..symbolic.trees import has_integrals
from .atoms import Atom, Solved
from .compound import Compound
from .kinds import base_point


def _is_formula(atom: Atom) -> bool:
    return isinstance(atom, Solved) and atom.is_formula and not has_integrals(atom.formula)


def _with_formulas(compound: Compound, is_chosen: Callable[[Atom], bool]) -> Compound:
    atoms = enumerate(compound.atoms)
    images = {i: Compound(compound.x, atom.formula) for i, atom in atoms if is_chosen(atom)}
    return compound.replaced(images) if images else compound


def with_principal_values(compound: Compound) -> Compound:
    """The compound with its formula for each solution that a formula defines."""
    return _with_formulas(compound, _is_formula)


def over_ball(compound: Compound, ball: ComplexBall) -> Compound:
    """The compound with the formulas of those solutions that may jump on the way to the ball."""

    def may_jump(atom: Atom) -> bool:
        if not _is_formula(atom) or is_entire(atom.formula, compound.x, poles=True):
            return False
        if not is_finite(ball) or not ball.imag().is_zero():
            return True
        return not all(end.exact_rational() in atom.domain for end in ball.real().endpoints())

    return _with_formulas(compound, may_jump)


def closed_up_to(compound: Compound, point: Expression) -> Compound:
    """The compound with the closed forms that are proven on the whole way to the point."""

    def reaches(atom: Atom) -> bool:
        if atom.base is None or not atom.is_exact or atom.formula is None:
            return False
        if has_integrals(atom.formula) or (atom.base + point) / 2 not in atom.domain:
            return False
        ends = (end for end in atom.domain.interval() if not end.is_infinity())
        return point in atom.domain or any(is_zero(end - point) for end in ends)

    return _with_formulas(compound, reaches)


def side_of_arrival(compound: Compound, point: Expression) -> int:
    """1 if paths reach the point from the right or start there, and -1 if from the left."""
    gaps = [atom.base - point for atom in compound.atoms if atom.base is not None]
    gaps = [gap for gap in gaps or [base_point(compound) - point] if not gap.is_infinity()]
    if not gaps or any(gap.variables() for gap in gaps):
        return 1
    balls = [CBF.zero() if is_zero(gap) else to_ball(gap, CBF) for gap in gaps]
    if all(ball.imag().is_zero() for ball in balls):
        return -1 if balls[0].real() < 0 else 1
    centre = to_ball(point, CBF)
    is_single = all(is_zero(gap - gaps[0]) for gap in gaps)
    if is_single and all(_has_no_cut(formula, compound.x, centre) for formula in compound.formulas):
        return 1
    raise UndecidedError(
        f"cannot tell on which branches the parts meet at {compound.x} = {point}: evaluate nearby"
    )


def _has_no_cut(formula: Expression, x: Expression, centre: ComplexBall) -> bool:
    return is_entire(formula, x, poles=True) or is_off_cuts(formula, x, centre)
