"""
Linear equations with symbolic constants.

Sage's own matrices compare entries with 0 through Maxima, and take "unknown" for "no". Here every
pivot is proven not to vanish, for generic parameters, and every dropped row is proven zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from .tidying import tidy
from .trees import leaf_count
from .zero import is_zero

Row = list[Expression]


@dataclass(frozen=True)
class Echelon:
    """
    Reduced equations ``row[0]*c[0] + ... + row[-2]*c[-1] + row[-1] = 0``, by pivot column.

    They were found by dividing by the ``divisors``.
    """

    rows: dict[int, Row]
    unknowns: int
    divisors: tuple[Expression, ...]

    def is_consistent(self) -> bool:
        """Whether the equations have a solution."""
        return self.unknowns not in self.rows

    def solution(self) -> Row:
        """The solution whose free unknowns are 0."""
        return [-self.rows[k][-1] if k in self.rows else SR.zero() for k in range(self.unknowns)]

    def kernel(self) -> list[Row]:
        """A basis of the differences of two solutions."""
        every = range(self.unknowns)
        return [
            [-self.rows[k][free] if k in self.rows else SR(int(k == free)) for k in every]
            for free in every
            if free not in self.rows
        ]


def eliminate(equations: Sequence[Sequence[Expression]], unknowns: int) -> Echelon:
    """Gauss-Jordan elimination, with the shortest pivots."""
    left = [[SR(entry) for entry in row] for row in equations]
    done: dict[int, Row] = {}
    divisors = []
    for column in range(unknowns + 1):
        index = _pivot(left, column)
        if index is None:
            continue
        chosen = left.pop(index)
        divisors.append(chosen[column])
        pivot = [SR.zero()] * column + [SR.one()]
        pivot += [_short(entry / chosen[column]) for entry in chosen[column + 1 :]]
        left = [_cleared(row, pivot, column) for row in left]
        done = {k: _cleared(row, pivot, column) for k, row in done.items()}
        done[column] = pivot
    return Echelon(done, unknowns, tuple(divisors))


def cramer(equations: Sequence[Sequence[Expression]], divisor: Expression | None = None) -> Echelon:
    """
    Cramer's rule, which needs no zero test, for square equations known to be regular.

    The ``divisor`` is their determinant, if a short form of it is known.
    """
    every = range(len(equations))
    if divisor is None:
        divisor = determinant([row[:-1] for row in equations])
    rows = {}
    for k in every:
        minor = determinant([[*row[:k], row[-1], *row[k + 1 : -1]] for row in equations])
        rows[k] = [*(SR(int(j == k)) for j in every), _short(minor / divisor)]
    return Echelon(rows, len(equations), (divisor,))


def determinant(rows: Sequence[Sequence[Expression]], expand: bool = False) -> Expression:
    """
    The determinant, with no division and no zero test. ``expand`` multiplies out every minor.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.linear import determinant
        sage: determinant([[x, x^2], [SR(1), 2*x]])
        x^2
    """
    return _minors(rows, expand).get((1 << len(rows)) - 1, SR.zero())


def last_cofactors(rows: Sequence[Sequence[Expression]], expand: bool = False) -> Row:
    """The cofactors of a row that would make these rows a square matrix, as its last one."""
    minors, n = _minors(rows, expand), len(rows)
    every = (2 << n) - 1
    return [(-1) ** (n + k) * minors.get(every ^ (1 << k), SR.zero()) for k in range(n + 1)]


def _minors(rows: Sequence[Sequence[Expression]], expand: bool) -> dict[int, Expression]:
    """The largest minors by Laplace's expansion; a set of columns is the bits of its key."""
    minors = {0: SR.one()}
    for row in rows:
        larger: dict[int, Expression] = {}
        for used, minor in minors.items():
            for j, entry in enumerate(map(SR, row)):
                if not used >> j & 1 and not entry.is_trivial_zero():
                    term = entry * ((-1) ** (used >> j).bit_count() * minor)
                    larger[used | 1 << j] = larger.get(used | 1 << j, 0) + term
        minors = {used: m.expand() for used, m in larger.items()} if expand else larger
    return minors


def _pivot(rows: list[Row], column: int) -> int | None:
    undecided = None
    for index in sorted(range(len(rows)), key=lambda k: leaf_count(rows[k][column])):
        try:
            if not is_zero(rows[index][column]):
                return index
            rows[index][column] = SR.zero()
        except UndecidedError as error:
            undecided = error
    if undecided is not None:
        raise undecided
    return None


def _cleared(row: Row, pivot: Row, column: int) -> Row:
    factor = row[column]
    if factor.is_trivial_zero():
        return row
    return [
        SR.zero() if k == column else _short(entry - factor * other)
        for k, (entry, other) in enumerate(zip(row, pivot, strict=True))
    ]


def _short(constant: Expression) -> Expression:
    return constant if constant.is_numeric() else tidy(constant)
