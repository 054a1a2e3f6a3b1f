"""A homogeneous equation for the solutions of one with a right-hand side."""

from functools import lru_cache

from ...operators import DifferentialOperator
from ...operators.reading import differential_operator
from ...rings import annihilator_of
from ...symbolic import derivative
from ..problem import Problem


@lru_cache(maxsize=64)
def rational_annihilator(problem: Problem) -> DifferentialOperator | None:
    """An operator with rational coefficients that kills all solutions, if one is found."""
    operator = problem.operator
    if not operator.has_rational_coefficients():
        return None
    if problem.is_homogeneous:
        return operator
    # Clearing denominators first keeps the singular points of the two factors apart.
    killer = annihilator_of(problem.cleared[1], problem.x)
    return None if killer is None else (killer * operator.primitive()).primitive()


def annihilator(problem: Problem) -> DifferentialOperator:
    """An operator that kills all solutions, with rational coefficients if possible."""
    if problem.is_homogeneous:
        return problem.operator
    if (rational := rational_annihilator(problem)) is not None:
        return rational
    f, x = problem.right_side, problem.x
    return differential_operator([-derivative(f, x), f], var=str(x)) * problem.operator
