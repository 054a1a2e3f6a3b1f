"""Proofs that a formula is or is not a solution, and that two solutions are or are not equal."""

from typing import NoReturn

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import derivative, is_zero
from ...symbolic.germs.expansion import expand_at
from ..conditions import Conditions
from ..definitions import ByFormula, Definition, base_point, parts_of
from ..problem import Problem
from ..values.route import Values
from .matching import sides_of

_DIGITS = (20, 200)


def refute(problem: Problem, formula: Expression) -> NoReturn:
    """Raise ``ValueError`` if the formula is proven no solution, else ``UndecidedError``."""
    terms = (c * derivative(formula, problem.x, k) for k, c in enumerate(problem.coefficients))
    if is_zero(sum(terms, -problem.right_side)):
        raise UndecidedError(f"cannot decide whether {formula} solves the equation")
    raise ValueError(f"{formula} does not solve the equation")


def verify(definition: Definition) -> None:
    """Prove that the closed forms of the solution solve their equations and conditions."""
    for _, part in parts_of(definition):
        if part.formula is None or not part.is_exact:
            continue
        if not part.problem.is_solved_by(part.formula):
            refute(part.problem, part.formula)
        if part.conditions is not None:
            _verify_conditions(part.formula, part.problem, part.conditions)


def _verify_conditions(formula: Expression, problem: Problem, conditions: Conditions) -> None:
    x, sides = problem.x, sides_of(problem, conditions.points)
    germs = [
        [expand_at(formula, x, point, conditions.highest_derivative(k) + 1, sides[k])]
        for k, point in enumerate(conditions.points)
    ]
    if not all(is_zero(row[0]) for row in conditions.rows(germs, sides)):
        raise ValueError(f"{formula} does not meet the conditions")


def vanishes(definition: Definition) -> bool:
    """Whether the solution is the zero function. Both answers are proven."""
    problem, parts = definition.problem, parts_of(definition)
    if not is_zero(problem.right_side):
        return False
    if not parts:
        return True
    if all(type(part) is ByFormula for _, part in parts):
        return is_zero(sum((c * part.formula for c, part in parts), SR.zero()))
    point = base_point(definition)
    local = definition.coordinates_at(point)
    if local is not None and all(map(local.is_explicit, local.entries)):
        return all(is_zero(entry) for entry in local.entries)
    is_difference = len(parts) == 2 and is_zero(parts[0][0] + parts[1][0])
    if is_difference and _are_alike(parts[0][1], parts[1][1]):
        return True
    if not definition.parameters:
        values = Values(definition)
        for digits in _DIGITS:
            if any(ball.is_nonzero() for *_, ball in values.local_coordinates(point, digits)):
                return False
    if definition.is_exact and definition.formula is not None:
        return is_zero(definition.formula)
    raise UndecidedError("cannot decide whether the solutions are equal: their values agree")


def _are_alike(first: Definition, second: Definition) -> bool:
    """Whether both are singled out by the same conditions on the same equation."""
    one, other = first.conditions, second.conditions
    if one is None or other is None or one.balls or other.balls:
        return False
    shape = [[[k for _, k, _ in terms] for terms, _ in c.pairs] for c in (one, other)]
    pairs = zip(one.constants(), other.constants(), strict=True)
    return (
        shape[0] == shape[1]
        and first.problem.is_like(second.problem)
        and all(is_zero(a - b) for a, b in pairs)
    )
