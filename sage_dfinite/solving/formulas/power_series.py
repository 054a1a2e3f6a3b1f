"""The formula of a power series at 0, for the rings."""

from collections.abc import Callable

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...operators import DifferentialOperator
from ..problem import Problem
from .matching import formula_with


def formula_at_zero(
    operator: DifferentialOperator, coefficient: Callable[[int], Expression]
) -> Expression | None:
    """The closed form of the power series solution with these Taylor coefficients."""
    problem = Problem.of(operator, 0, None)
    try:
        monomials = problem.frame(SR.zero()).monomials
        if len(monomials) < problem.order:
            return None
        entries = [coefficient(int(m.degree)) if m.is_taylor() else SR.zero() for m in monomials]
        fitted = formula_with(problem, SR.zero(), entries)
    except (UndecidedError, ValueError):
        return None
    return None if fitted is None else fitted.formula
