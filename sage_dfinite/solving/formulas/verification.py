"""Proofs that a formula is or is not a solution."""

from typing import NoReturn

from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...symbolic import derivative, is_proven_zero, is_zero
from ...symbolic.germs.expansion import expand_at
from ...symbolic.trees import is_same_tree
from ..conditions import Conditions
from ..definitions import Definition, parts_of
from ..problem import Problem
from .ball_checks import check_with_balls
from .domains import Judge
from .matching import formulas_with, sides_of


def _defect(problem: Problem, formula: Expression) -> Expression:
    terms = (c * derivative(formula, problem.x, k) for k, c in enumerate(problem.coefficients))
    return sum(terms, -problem.right_side)


def refute(problem: Problem, formula: Expression) -> NoReturn:
    """Raise ``ValueError`` if the formula is proven no solution, else ``UndecidedError``."""
    if is_zero(_defect(problem, formula)):
        raise UndecidedError(f"cannot decide whether {formula} solves the equation")
    raise ValueError(f"{formula} does not solve the equation")


def verify(definition: Definition) -> None:
    """Prove that the closed forms of the solution solve their equations and conditions."""
    for _, part in parts_of(definition):
        if part.formula is None or not part.is_exact:
            continue
        # Derivatives taken outside the tower match a Wronskian that was written with them.
        is_solved = part.problem.is_solved_by(part.formula)
        if not is_solved and not is_proven_zero(_defect(part.problem, part.formula)):
            refute(part.problem, part.formula)
        if hasattr(part, "verify_formula"):
            part.verify_formula(part.formula)
        elif part.conditions is not None:
            try:
                _verify_conditions(part.formula, part.problem, part.conditions)
            except UndecidedError:
                if len(part.conditions.points) > 1 or not _is_found_again(part):
                    raise
            check_with_balls(part, part.conditions)


def _is_found_again(definition: Definition) -> bool:
    """Fit the formula anew: the zero test lacks Abel's formula, which its constants rest on."""
    start = definition.coordinates
    formulas = formulas_with(Judge(definition.problem, [start.point], 1), list(start.entries))
    return any(is_same_tree(formula, definition.formula) for formula in formulas)


def _verify_conditions(formula: Expression, problem: Problem, conditions: Conditions) -> None:
    x, sides = problem.x, sides_of(problem, conditions.points)
    germs = [
        [expand_at(formula, x, point, conditions.highest_derivative(k) + 1, sides[k])]
        for k, point in enumerate(conditions.points)
    ]
    if not all(is_zero(row[0]) for row in conditions.rows(germs, sides)):
        raise ValueError(f"{formula} does not meet the conditions")
