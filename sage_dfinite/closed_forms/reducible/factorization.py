"""
Higher orders, by factorization.

A direct sum is solved summand by summand, without any integral. Otherwise all irreducible right
factors are solved, not only the one that a factorization happens to end with. Their solutions
make up a right factor R of L = Q*R, and variation of parameters lifts those of Q. So every
solution is found that factors with closed forms can build.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from ...factoring.factorization.complete import socle, summands
from ...factoring.factorization.interface import over_small_field
from ...factoring.factorization.splitting import split
from ...operators import DifferentialOperator
from ..finding import Finding, Solve
from ..variation import lift


def factored_finding(operator: DifferentialOperator, solve: Solve) -> Finding:
    """The solutions that the factors of the operator give."""
    L = over_small_field(operator)[0].primitive()
    found = split(L)
    if found is None:
        return Finding((), "The operator is irreducible.")
    if found.tower and found.factor.order() == 1:
        return Finding((), "The operator is a direct sum of conjugate factors of order 1.")
    parts = summands(L, may_extend=bool(found.tower), certify=False)[0]
    if len(parts) > 1:
        findings = [solve(part) for part in parts]
        return _joined(f"The operator is a direct sum, of {_orders(parts)}.", findings)
    return _solve_through(L, socle(L), solve)


def _solve_through(
    L: DifferentialOperator, factors: Sequence[DifferentialOperator], solve: Solve
) -> Finding:
    findings = [solve(R) for R in factors]
    explanation = f"The operator's irreducible right factors have {_orders(factors)}."
    solved = [
        (R, f) for R, f in zip(factors, findings, strict=True) if len(f.solutions) == R.order()
    ]
    if solved:
        right = reduce(DifferentialOperator.lclm, (R for R, _ in solved))
        quotient = solve(L // right)
        lifts = lift(right, [y for _, f in solved for y in f.solutions], quotient.solutions)
        findings = [f for _, f in solved] + [replace(quotient, solutions=tuple(lifts))]
        explanation += " Variation of parameters lifts the solutions of the quotient."
    return _joined(explanation, findings)


def _orders(operators: Sequence[DifferentialOperator]) -> str:
    *rest, last = (str(L.order()) for L in operators)
    return f"orders {', '.join(rest)} and {last}" if rest else f"order {last}"


def _joined(explanation: str, findings: Sequence[Finding]) -> Finding:
    details = " ".join(f"For a factor: {finding.explanation}" for finding in findings)
    return Finding(
        tuple(y for finding in findings for y in finding.solutions),
        f"{explanation} {details}",
        degenerate=tuple(value for finding in findings for value in finding.degenerate),
    )
