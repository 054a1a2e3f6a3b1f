"""
Gaussian elimination in balls. Unlike Arb's solver, it keeps real data real and takes any shape.

Only entries that are proven nonzero become pivots. So the pivots found are pivots of every matrix
in the balls, and their number is a lower bound for its rank.
"""

from collections.abc import Iterable, Sequence
from math import inf

from sage.rings.complex_arb import ComplexBall

from .balls import Columns, is_finite, log_least_size, log_size, unbounded

Row = list[ComplexBall]


def echelon(rows: Iterable[Sequence[ComplexBall]], width: int | None = None) -> dict[int, Row]:
    """Combinations of the rows, by the column of their pivot 1, which is below ``width``."""
    left = [list(row) for row in rows]
    if not left:
        return {}
    live, found = list(range(len(left[0]))), {}
    sizes = ([log_size(entry) for entry in row[:width]] for row in left)
    scales = [max((size for size in row if size < inf), default=0) for row in sizes]
    for column in live[:width]:
        least = [log_least_size(row[column]) for row in left]
        usable = [k for k, size in enumerate(least) if size > -inf]
        if not usable:
            continue
        best = max(usable, key=lambda k: least[k] - scales[k])
        pivot = found[column] = left.pop(best)
        del scales[best]
        live.remove(column)
        factor = ~pivot[column]
        pivot[column], zero = factor.parent().one(), factor.parent().zero()
        for j in live:
            pivot[j] *= factor
        for row in left:
            multiple, row[column] = row[column], zero
            for j in live:
                row[j] -= multiple * pivot[j]
    return found


def least_rank(rows: Iterable[Sequence[ComplexBall]], width: int | None = None) -> int:
    """A proven lower bound for the rank of the first ``width`` columns."""
    return len(echelon(rows, width))


def solve(matrix: Columns, columns: Columns) -> Columns:
    """The inverse of ``matrix`` times ``columns``; unbounded if the balls are too wide."""
    size = len(matrix)
    rows = echelon(zip(*matrix, *columns, strict=True), size)
    if len(rows) < size:
        return [[unbounded(entry.parent()) for entry in column] for column in columns]
    for k in range(size - 1, 0, -1):
        for row in map(rows.__getitem__, range(k)):
            row[size:] = [a - row[k] * b for a, b in zip(row[size:], rows[k][size:], strict=True)]
    return [[rows[k][size + j] for k in range(size)] for j in range(len(columns))]


def solve_balls(system: Iterable[Sequence[ComplexBall]]) -> Row | None:
    """The `v` for which the rows send `(v, 1)` to 0, or ``None`` if the balls are too wide."""
    *columns, last = map(list, zip(*system, strict=True))
    (solution,) = solve(columns, [[-entry for entry in last]])
    return solution if all(map(is_finite, solution)) else None
