"""The norm of an eigenfunction outside Sturm-Liouville theory, by integration."""

from collections.abc import Sequence
from typing import Any

from sage.functions.other import conjugate
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...numerics.arithmetic.balls import COARSE, Ball
from ...symbolic import to_ball
from ...symbolic.singular_arguments import is_entire
from ...symbolic.trees import rebuild
from ..admission import by_powers
from ..counting.weights import weak_sign
from ..ends import DecayingEnd
from ..problem import EigenProblem
from .definition import Source, solution


def weight_of(problem: EigenProblem) -> Expression:
    """The eigenvalue's factor, if it multiplies the unknown alone and keeps its sign; else 1."""
    first, *others = problem.formulas
    parts = by_powers(first, problem.eigenvalue) or []
    is_plain = len(parts) == 2 and not any(f.has(problem.eigenvalue) for f in others)
    if not is_plain or problem.coefficients is None or len(problem.spans) > 1:
        return SR.one()
    sign = weak_sign(parts[1], problem.x, *problem.interval)
    return sign * parts[1] if sign else SR.one()


def _conjugate(formula: Expression) -> Expression:
    """The conjugate at real points, of a formula whose functions are real there."""
    if formula.variables():
        return (
            formula
            if formula.is_symbol()
            else rebuild(formula, [*map(_conjugate, formula.operands())])
        )
    if formula.is_infinity() or to_ball(formula, COARSE).imag().is_zero():
        return formula
    return conjugate(formula, hold=not formula.is_numeric())


def has_norm(source: Source) -> bool:
    """Whether the integral of the squared modulus can be computed."""
    problem = source.problem
    if any(point.is_infinity() for point in problem.interval):
        return False
    formulas = (f for span in problem.spans for row in span.matrix for f in row)
    return not any(isinstance(end, DecayingEnd) for end in source.ends) and all(
        is_entire(f, problem.x, poles=True) for f in formulas
    )


class Norm:
    """The root of the integral of the weight times the squared moduli of the unknowns."""

    def __init__(
        self, source: Source, weight: Expression, centre: Expression, state: Sequence[Expression]
    ) -> None:
        mirrored = source._replace(problem=source.problem.mapped(_conjugate))
        pair = (
            solution(source, centre, state),
            solution(mirrored, centre, [*map(_conjugate, state)]),
        )
        parts = [[f] if source.problem.coefficients else list(f) for f in pair]
        self._square: Any = weight * sum(f * g for f, g in zip(*parts, strict=True))
        self._interval, self._best = source.problem.interval, (0, COARSE.zero())

    def __call__(self, bits: int) -> Ball:
        if self._best[0] < bits:
            square = self._square.definite_integral(*self._interval, digits=bits * 3 // 10 + 6)
            self._best = bits, square.real().sqrt()
        return self._best[1]
