"""
Carrying solutions of very different sizes away from a singular point.

The error of a large solution holds multiples of the smaller ones, which grow on the way. What
survives is the *flag*: each solution up to those that are smaller. It is found in the coordinates
of an approximate basis, where all matrices are near the identity and balls lose nothing.
"""

from collections.abc import Sequence

from sage.rings.complex_arb import ComplexBallField

from ..arithmetic.balls import Ball, Columns, dot, identity, moved, product
from ..arithmetic.elimination import solve

# The indices of the solutions, grouped by size, the smallest first.
Blocks = list[list[int]]


def eliminate(columns: Columns, blocks: Blocks) -> tuple[Columns, Columns]:
    """``(A U, U)``, where ``A U`` is lower and ``U`` unipotent upper triangular by blocks."""
    order, field = len(columns), columns[0][0].parent()
    stacked = [a + b for a, b in zip(columns, identity(field, order), strict=True)]
    for position, block in enumerate(blocks[:-1]):
        pivots = [stacked[j] for j in block]
        corner = [[column[i] for i in block] for column in pivots]
        for j in (j for later in blocks[position + 1 :] for j in later):
            [excess] = product(pivots, solve(corner, [[stacked[j][i] for i in block]]))
            stacked[j] = [a - b for a, b in zip(stacked[j], excess, strict=True)]
            for i in block:
                stacked[j][i] = field.zero()
    return [column[:order] for column in stacked], [column[order:] for column in stacked]


def intersect(after: Columns, before: Columns, blocks: Blocks) -> Columns:
    """The basis that fits a flag with the order of ``blocks`` and one with the reverse."""
    return product(after, eliminate(solve(before, after), blocks)[1])


def scaled(columns: Columns, factors: Sequence[Ball]) -> Columns:
    """Each column times its factor."""
    return [[c * factor for c in column] for column, factor in zip(columns, factors, strict=True)]


def midpoints(columns: Columns, field: ComplexBallField) -> Columns:
    """The columns without their radii."""
    return [[moved(field, c.squash()) for c in column] for column in columns]


def flag(
    jets: Columns,
    scales: Sequence[Ball],
    blocks: Blocks,
    matrix: Columns,
    guess: Columns,
    mixing: Columns | None = None,
) -> Columns:
    """
    The ``jets`` times their ``scales``, each up to smaller ones, in coordinates on ``guess``.

    ``matrix`` leads from the point of the approximate basis to that of the jets. With ``mixing``,
    the solutions are those with these coordinates on the jets.
    """
    field = guess[0][0].parent()
    scales = [moved(field, s) for s in scales]
    arrived = scaled(product(matrix, guess), [~s for s in scales])
    found = solve(arrived, [[moved(field, c) for c in jet] for jet in jets])
    if mixing is not None:
        found = product(found, [[moved(field, c) for c in column] for column in mixing])
    lower, _ = eliminate(found, blocks)
    return [
        [c * s / r for c, r in zip(column, scales, strict=True)]
        for column, s in zip(lower, scales, strict=True)
    ]


def carried(
    jets: Columns,
    mixing: Columns,
    scales: Sequence[Ball],
    blocks: Blocks,
    matrix: Columns,
    order: int,
) -> Columns:
    """
    A well conditioned basis of the flag, at the start of ``matrix``.

    A column past ``order`` is a particular solution, and is added to no other.
    """
    field = matrix[0][0].parent()
    scales = [moved(field, s) for s in scales]
    guess = solve(midpoints(matrix, field), scaled(midpoints(jets, field), scales))
    smaller: Columns = []

    def rest(column: list[Ball]) -> list[Ball]:
        for other in smaller:
            turned = [c.conjugate() for c in other[:order]]
            share = dot(turned, column[:order]) / dot(turned, other[:order])
            column = [(a - share * b).squash() for a, b in zip(column, other, strict=True)]
        return column

    guess = midpoints(guess, field)
    for block in blocks:
        for j in block:
            guess[j] = rest(guess[j])
        for j in (j for j in block if j < order):
            smaller.append(rest(guess[j]))
    return product(guess, flag(jets, scales, blocks, matrix, guess, mixing))
