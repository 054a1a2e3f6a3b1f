"""Proofs that a function is real: its balls are, or the problem that has it as its one solution."""

from collections.abc import Iterable
from contextlib import suppress

from sage.rings.complex_arb import ComplexBall
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...numerics.arithmetic.inputs import as_number
from ...solving.boundary import ByConditions
from ...solving.formulas.branches import is_real
from ...solving.systems.states import Component
from ..atoms import Atom, Solved
from ..compound import Compound
from ..values import CompoundValues

_DIGITS = 16


def is_real_on(compound: Compound, ball: ComplexBall) -> bool:
    """Whether the function is proven real on a small real interval."""
    if _has_real_balls(compound, ball):
        return True
    formulas = (Compound(compound.x, formula) for formula in compound.formulas)
    return all(_has_real_balls(formula, ball) for formula in formulas) and all(
        _has_real_balls(Compound.of_atom(compound.x, atom), ball) or _has_real_problem(atom, ball)
        for atom in compound.atoms
    )


def _has_real_balls(compound: Compound, ball: ComplexBall) -> bool:
    with suppress(ValueError, UndecidedError):
        return CompoundValues(compound).from_parts([ball], 1, _DIGITS, None)[0].imag().is_zero()
    return False


def _has_real_problem(atom: Atom, ball: ComplexBall) -> bool:
    """Then the conjugate solves it too, between its points and up to the next singular ones."""
    if not isinstance(atom, Solved):
        return False
    definition, x = atom.definition, atom.problem.x
    if isinstance(definition, Component):
        state, system = definition.state, definition.state.system
        constants = [z for terms, v in state.pairs for c, _, p, _ in terms for z in (c, p, v)]
        formulas, points = system.entries, state.points
    elif isinstance(definition, ByConditions):
        constants, points = definition.constants(), definition.conditions.points
        formulas = [*atom.problem.coefficients, atom.problem.right_side]
    else:
        return False
    if not _are_real(constants):
        return False
    # Beyond a singular point of the conditions, the solution may take another branch.
    place = as_number(ball.mid()).source
    finite = [as_number(p).coarse.real() for p in points if not p.is_infinity()]
    is_between = any(p < ball.real() for p in finite) and any(p > ball.real() for p in finite)
    is_joined = (
        is_between
        or isinstance(definition, Component)
        or all(p.is_infinity() or atom.problem.is_ordinary(p) for p in points)
    )
    return is_joined and all(is_real(formula, x, place) for formula in formulas)


def _are_real(constants: Iterable[Expression]) -> bool:
    finite = (c for c in constants if not (isinstance(c, Expression) and c.is_infinity()))
    return all(as_number(c).coarse.imag().is_zero() for c in finite)
