"""What a fundamental system determines: its operator, principal solutions and Green function."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sage.functions.generalized import unit_step
from sage.matrix.constructor import matrix
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...operators import DifferentialOperator
from ...operators.reading import differential_operator
from ...symbolic import derivative, is_zero, substitute, tidy
from ...symbolic.linear import determinant, last_cofactors
from ..setting import Setting


class Wronskians:
    """Cramer's rule on the derivatives of a fundamental system."""

    def __init__(self, basis: Sequence[Expression], setting: Setting) -> None:
        self._basis, self._setting, self._x = list(basis), setting, setting.x
        self._rows = [[derivative(f, self._x, k) for f in basis] for k in range(len(basis) + 1)]

    @cached_property
    def operator(self) -> DifferentialOperator:
        """The operator that they solve, with the leading coefficient of the given one."""
        minors = last_cofactors(list(zip(*self._rows, strict=True)), expand=True)
        factor = self._setting.coefficients[-1] / minors[-1]
        coefficients = [tidy(factor * minor, self._x) for minor in minors]
        return differential_operator(coefficients, var=str(self._x))

    def principal_solutions(self, point: Expression) -> list[Expression]:
        """The combinations whose first derivatives at the point are the unit vectors."""
        rows = [[substitute(f, {self._x: point}) for f in row] for row in self._rows[:-1]]
        inverse = _inverse(rows, f"the Wronskian vanishes at {point}: choose another point")
        return [tidy(self._combination(column), self._x) for column in inverse.columns()]

    def green_function(self, pairs: Any, source: Expression) -> Expression:
        """The kernel for the homogeneous form of the conditions, in `x` and ``source``."""
        x, rows = self._x, self._rows[:-1]
        inverse = _inverse(rows, "the fundamental system is dependent")
        leading = self._setting.coefficients[-1]
        kernel = [substitute(tidy(g / leading, x), {x: source}) for g in inverse.column(-1)]
        response = self._combination(kernel)

        def applied(terms: Any, f: Expression, is_causal: bool = False) -> Expression:
            return sum(
                c
                * substitute(derivative(f, x, k), {x: p})
                * (unit_step(p - source, hold=True) if is_causal else 1)
                for c, k, p in terms
            )

        points = [p for terms, _ in pairs for _, _, p in terms]
        steps = unit_step(x - source, hold=True)
        if all(is_zero(p - points[0]) for p in points):
            return response * (steps - unit_step(points[0] - source, hold=True))
        inverse = _inverse(
            [[applied(terms, f) for f in self._basis] for terms, _ in pairs],
            "the conditions are ill-posed for the fundamental system",
        )
        misfit = matrix(SR, [[applied(terms, response, True)] for terms, _ in pairs])
        return response * steps - self._combination((inverse * misfit).list())

    def _combination(self, constants: Any) -> Expression:
        return sum(c * f for c, f in zip(constants, self._basis, strict=True))


def _inverse(rows: list[list[Expression]], complaint: str) -> Any:
    divisor = determinant(rows, expand=True)
    if is_zero(divisor):
        raise ValueError(complaint)

    def entry(j: int, i: int) -> Expression:
        minor = [row[:j] + row[j + 1 :] for row in rows[:i] + rows[i + 1 :]]
        return (-1) ** (i + j) * determinant(minor, expand=True) / divisor

    return matrix(SR, len(rows), len(rows), entry)
