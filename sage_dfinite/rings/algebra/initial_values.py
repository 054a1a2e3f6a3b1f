"""Which initial values determine a power series solution, and the solution that they determine."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from math import factorial
from typing import Any

from ..series.blocks import Solution
from ..series.nodes import ZERO, Node, polynomial
from ..series.recursion import Recursion
from ..series.scalars import convert, first_nonzero, join, polynomials, symbolic, vanishes
from . import closures

MAX_INDEX = 100_000


def derivative_name(name: str, order: int) -> str:
    """``y``, ``y'``, ``y''``, ``y'''``, ``y^(4)``, ..."""
    return name + "'" * order if order < 4 else f"{name}^({order})"


def _names(indices: Sequence[int]) -> str:
    return ", ".join(f"{derivative_name('f', k)}(0)" for k in indices)


class Constraints:
    """Linear equations on the free coefficients, in echelon form; the last column is constant."""

    def __init__(self) -> None:
        self.rows: dict[int, list[Any]] = {}

    def add(self, row: list[Any]) -> Any:
        """Add an equation. If it has no unknown left, return its constant."""
        for pivot, other in self.rows.items():
            row = [a - row[pivot] * b for a, b in zip(row, other, strict=True)]
        pivot = next((j for j in reversed(range(len(row) - 1)) if not vanishes(row[j])), -1)
        if pivot < 0:
            return row[-1]
        row = [a / row[pivot] for a in row]
        self.rows = {
            j: [a - other[pivot] * b for a, b in zip(other, row, strict=True)]
            for j, other in self.rows.items()
        } | {pivot: row}
        return row[-1] * 0


class Equation:
    """A linear equation with power series coefficients."""

    def __init__(self, coefficients: Sequence[Node], right_side: Node = ZERO) -> None:
        self.coefficients = closures.trimmed(coefficients)
        self.right_side = ZERO if closures.is_zero(right_side) else right_side
        self.recursion = Recursion(self.coefficients, self.right_side)

    def _columns(self, length: int, K: Any) -> list[tuple[list[Any], dict[int, Any]]]:
        """The terms and the defects for each free coefficient, and last for the right side."""
        free, homogeneous = self.recursion.free, Recursion(self.coefficients)
        if length > MAX_INDEX:
            raise ValueError(f"an initial value is needed past the limit of index {MAX_INDEX:,}")
        return [
            recursion.extended([], length, {n: K(n == chosen) for n in free}, K)
            for recursion, chosen in [*((homogeneous, n) for n in free), (self.recursion, None)]
        ]

    def _constraints(self, columns: Sequence[Any]) -> Constraints:
        constraints = Constraints()
        defects = [constraints.add([d[n] for _, d in columns]) for n in self.recursion.free]
        too_low = first_nonzero(self.right_side.series(self.recursion.shift)) is not None
        if too_low or not all(map(vanishes, defects)):
            raise ValueError("no power series solves this equation, whatever the initial values")
        return constraints

    @cached_property
    def needed(self) -> list[int]:
        """The orders of derivatives at 0 that can be chosen freely, and determine the solution."""
        bound = self._constraints(self._columns(self.recursion.needed, self.recursion.field)).rows
        return [n for j, n in enumerate(self.recursion.free) if j not in bound]

    def solution(self, terms: Mapping[int, Any], is_guess: bool = False) -> Node:
        """The solution with the given Taylor coefficients, which are checked."""
        K, free = (
            join([self.recursion.field, *(c.parent() for c in terms.values())]),
            self.recursion.free,
        )
        columns = self._columns(max(self.recursion.needed, max(terms, default=-1) + 1), K)
        constraints = self._constraints(columns)
        for k in sorted(terms):
            row, given = [column[k] for column, _ in columns], convert(terms[k], K)
            excess = constraints.add([*row[:-1], row[-1] - given])
            if not vanishes(excess):
                forced, wanted = (symbolic(c * factorial(k)) for c in (given + excess, given))
                raise ValueError(
                    f"the initial value {_names([k])} = {wanted} is violated: the equation "
                    f"{'and the earlier values force' if k > min(terms) else 'forces'} {forced}"
                )
        if missing := [n for j, n in enumerate(free) if j not in constraints.rows]:
            raise ValueError(f"too few initial values: also give {_names(missing)}")
        start = polynomial(
            polynomials(K)({n: -constraints.rows[j][-1] for j, n in enumerate(free)})
        )
        if start is ZERO and self.right_side is ZERO:
            return ZERO
        if len(self.coefficients) == 1:
            return self.right_side / self.coefficients[0]
        return Solution(None, is_guess, start, self.right_side, *self.coefficients)


def by_equation(node: Node, coefficients: Sequence[Node]) -> Node:
    """The series again, as the solution of an equation that it is known to satisfy."""
    start = polynomial(node.series(Recursion(coefficients).needed))
    return ZERO if start is ZERO else Solution(None, False, start, ZERO, *coefficients)
