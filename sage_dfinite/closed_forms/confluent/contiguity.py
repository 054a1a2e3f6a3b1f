"""Walking through contiguous parameters toward the shortest combination."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from ...constants.ratios import Ratio
from ..transformations import Combination

State = TypeVar("State")


def in_new_pair(combination: Combination, rows: Sequence[Sequence[Ratio]]) -> Combination:
    """The combination, up to a factor, in the pair that is ``rows`` times the old pair."""
    (c0, c1), ((a, b), (c, d)) = combination, rows
    first, second = c0 * d - c1 * c, c1 * a - c0 * b
    return (first / first, second / first) if first else (first, second / second)


def descend(
    start: State, neighbours: Callable[[State], Iterable[State]], size: Callable[[State], int]
) -> State:
    """A state that is no larger than its neighbours."""
    best, least = start, size(start)
    while True:
        scored = [(size(state), state) for state in neighbours(best)]
        value, state = min(scored, key=lambda pair: pair[0], default=(least, best))
        if value >= least:
            return best
        best, least = state, value
