"""
Reducing a system with algebraic equations to one without.

Write it as `E Y' = A Y + b` for the unknowns and their derivatives. Row reduction of `E` leaves
rows without derivatives. Each of them gives one entry of `Y` by the others; it is put into the
rest, with its derivative. That may uncover more such rows, as a loop of capacitors does. In the end
the entries that are left solve an ordinary system, and all others are affine functions of them.
"""

from collections.abc import Sequence
from typing import NamedTuple

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...symbolic import tidy
from ...symbolic.linear import Row, eliminate
from ...symbolic.pieces import step_derivative


class Reduction(NamedTuple):
    """
    The ``kept`` entries of `Y` solve the system of ``matrix`` and ``forcing``.

    ``outputs`` has for each entry of `Y` its factors of the kept ones, and last a free term.
    """

    kept: list[int]
    matrix: list[Row]
    forcing: Row
    outputs: list[Row]


def reduced(rows: list[Row], preference: Sequence[int], x: Expression) -> Reduction:
    """
    A row holds the factors of `Y'`, those of `Y` and a free term, whose sum is 0.

    The entries of `Y` are given up in the order of ``preference``.
    """
    size = len(preference)
    outputs = [[SR(int(i == j)) for j in range(size + 1)] for i in range(size)]
    kept = list(preference)
    while True:
        count = len(kept)
        columns = [*kept, *(size + j for j in kept), 2 * size]
        echelon = eliminate([[row[j] for j in columns] for row in rows], 2 * count)
        if not echelon.is_consistent():
            raise ValueError("these equations contradict each other")
        if len(echelon.rows) < count:
            raise ValueError("these equations depend on each other, and leave an unknown free")
        found = {k: dict(zip(columns, row, strict=True)) for k, row in echelon.rows.items()}
        spread = {
            k: [row.get(j, SR.zero()) for j in range(2 * size + 1)] for k, row in found.items()
        }
        constraints = {kept[k - count]: row[size:] for k, row in spread.items() if k >= count}
        if not constraints:
            break
        rows = [row for k, row in spread.items() if k < count]
        for entry, constraint in constraints.items():
            value = [SR.zero() if j == entry else -c for j, c in enumerate(constraint)]
            rows = [_without(entry, value, row, x) for row in rows]
            outputs = [_put(entry, value, row, x) for row in outputs]
            kept.remove(entry)
    slopes = {entry: spread[k] for k, entry in enumerate(kept)}
    kept.sort()
    return Reduction(
        kept,
        [[-slopes[i][size + j] for j in kept] for i in kept],
        [-slopes[i][-1] for i in kept],
        [[*(row[j] for j in kept), row[-1]] for row in outputs],
    )


def _put(entry: int, value: Row, row: Row, x: Expression) -> Row:
    """An affine form in `Y`, with another one in place of an entry."""
    if row[entry].is_trivial_zero():
        return row
    pairs = enumerate(zip(row, value, strict=True))
    return [SR.zero() if j == entry else tidy(c + row[entry] * v, x) for j, (c, v) in pairs]


def _without(entry: int, value: Row, row: Row, x: Expression) -> Row:
    size = len(value) - 1
    slopes, rest, factor = row[:size], _put(entry, value, row[size:], x), row[entry]
    if factor.is_trivial_zero():
        return [*slopes, *rest]
    rest = [c + factor * step_derivative(v, x) for c, v in zip(rest, value, strict=True)]
    return [*_put(entry, value[:size], slopes, x), *rest]
