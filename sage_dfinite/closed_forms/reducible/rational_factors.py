"""
Factors with rational coefficients, of an operator that has others such as sin(x).

A right factor of the adjoint gives a left factor. For L = Q*R, variation of parameters lifts the
solutions of Q to solutions of L.
"""

from ...operators import DifferentialOperator
from ..finding import Finding, Solve
from ..rationalizing import rational_right_factor
from ..variation import lift


def rational_factor_finding(operator: DifferentialOperator, solve: Solve) -> Finding:
    """The solutions that a left or right factor with rational coefficients gives."""
    best, proper = Finding((), ""), range(1, operator.order())
    if (right := rational_right_factor(operator)).order() in proper:
        best = _solve_through(operator, right, solve)
    if len(best.solutions) < operator.order():
        adjoint = operator.adjoint()
        if (left := rational_right_factor(adjoint)).order() in proper:
            found = _solve_through(operator, adjoint.right_quo_rem(left)[0].adjoint(), solve)
            best = max(best, found, key=lambda finding: len(finding.solutions))
    return best


def _solve_through(
    operator: DifferentialOperator, factor: DifferentialOperator, solve: Solve
) -> Finding:
    first = solve(factor)
    explanation = f"The operator has a right factor of order {factor.order()}. {first.explanation}"
    if len(first.solutions) < factor.order():
        return Finding(first.solutions, explanation, degenerate=first.degenerate)
    second = solve(operator.right_quo_rem(factor)[0])
    return Finding(
        (*first.solutions, *lift(factor, first.solutions, second.solutions)),
        f"{explanation} Variation of parameters lifts the solutions of the quotient.",
        degenerate=first.degenerate + second.degenerate,
    )
