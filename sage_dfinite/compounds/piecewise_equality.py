"""Whether a compound with switching points is zero: on each piece, and in its impulses."""

from collections.abc import Callable
from functools import partial

from sage.rings.rational_field import QQ

from ..errors import UndecidedError
from ..symbolic import is_proven_zero, is_zero
from ..symbolic.pieces import far_end, step_sum
from .compound import Compound
from .formulas import formula_of
from .kinds import base_point
from .pieces import may_have_impulses, stretches
from .proofs import Verdict, first_verdict
from .stepped_values import values_of_compound

_DIGITS = 25
_STEPS = (QQ((3, 97)), QQ((-5, 89)), QQ((31, 13)), QQ((-17, 11)))


def vanishes_piecewise(compound: Compound, vanishes: Callable[[Compound], bool]) -> bool:
    """The proven answer; ``vanishes`` gives it for an analytic compound."""
    attempts = [partial(_by_value, compound, step) for step in _STEPS]
    ways = [partial(_by_formula, compound), partial(_by_pieces, compound, vanishes)]
    if (verdict := first_verdict([*attempts, *ways])) is None:
        raise UndecidedError(
            "cannot decide whether the functions are equal on all their pieces: no values tell "
            "them apart, and no closed forms link them"
        )
    return verdict


def _by_value(compound: Compound, step: object) -> Verdict:
    point = base_point(compound) + step
    ball = values_of_compound(compound).at([point], _DIGITS)[0]
    return False if ball.is_nonzero() else None


def _by_formula(compound: Compound) -> Verdict:
    if not compound.is_exact or (formula := formula_of(compound)) is None:
        return None
    if not all(atom.domain.is_complete() for atom in compound.atoms):
        return None
    first, steps = step_sum(formula, compound.x)
    if not all(is_zero(size) for step in steps for size in step.impulses):
        return False
    return all(map(is_proven_zero, [first, *(step.change for step in steps)])) or None


def _by_pieces(compound: Compound, vanishes: Callable[[Compound], bool]) -> Verdict:
    if not all(vanishes(s.compound) for s in stretches(compound, far_end(-1), far_end(1))):
        return False
    return None if may_have_impulses(compound) else True
