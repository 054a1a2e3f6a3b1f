"""
Which unknowns of a system depend on which, and whether they can be eliminated.

The scalar equation of one among `n` coupled unknowns grows so fast with `n` that it is out of reach
long before the system is. Values never need it.
"""

from collections.abc import Collection, Sequence

from sage.symbolic.expression import Expression

from ...constants import from_symbolic
from ...symbolic.linear import Row

# The most coupled unknowns that are eliminated unasked, by the kind of their coefficients.
_MOST_CONSTANT, _MOST_RATIONAL, _MOST_ANALYTIC = 16, 6, 3
# Somewhat larger blocks may have closed forms that are quickly found.
_MOST_SEARCHED, _SECONDS = 8, 10


def needs(matrix: Sequence[Row]) -> list[set[int]]:
    """For each entry of `Y`, those on which it depends, itself included."""
    every = range(len(matrix))
    found = [{i} | {j for j in every if not matrix[i][j].is_trivial_zero()} for i in every]
    for k in every:
        found = [known | found[k] if k in known else known for known in found]
    return found


def blocks(matrix: Sequence[Row]) -> list[list[int]]:
    """The classes of unknowns that depend on each other, each after those that it needs."""
    every, found = range(len(matrix)), needs(matrix)
    classes = {frozenset(found[i]): [j for j in every if found[j] == found[i]] for i in every}
    return [classes[key] for key in sorted(classes, key=len)]


def are_rational(entries: Sequence[Expression], x: Expression) -> bool:
    """Whether all entries are rational functions."""
    varying = list({str(entry): entry for entry in entries if entry.has(x)}.values())
    return not varying or from_symbolic(varying, x) is not None


def is_too_large(matrix: Sequence[Row], indices: Collection[int], x: Expression) -> bool:
    """Whether eliminating all but one of these entries of `Y` would take long."""
    if not _MOST_ANALYTIC < len(indices) <= _MOST_CONSTANT:
        return len(indices) > _MOST_CONSTANT
    varying = [matrix[i][j] for i in indices for j in indices if matrix[i][j].has(x)]
    return bool(varying) and (len(indices) > _MOST_RATIONAL or not are_rational(varying, x))


def seconds_for(
    matrix: Sequence[Row], x: Expression, groups: Sequence[Collection[int]]
) -> float | None:
    """The time limit for eliminating in each group of unknowns, if the user has set none."""
    large = [block for block in groups if is_too_large(matrix, block, x)]
    for block in large:
        if len(block) > _MOST_SEARCHED and any(matrix[i][j].has(x) for i in block for j in block):
            return 0
    return _SECONDS if large else None
