"""Telling algebraic numbers apart by their intervals, which is quicker than exact arithmetic."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Candidate = TypeVar("Candidate")


def narrowed(
    candidates: Iterable[Candidate], count: int, may_fit: Callable[[Candidate, int], bool]
) -> list[Candidate]:
    """The ``count`` candidates that fit, where ``may_fit`` rules out the others at enough bits."""
    left, bits = list(candidates), 64
    while len(left) > count:
        left, bits = [candidate for candidate in left if may_fit(candidate, bits)], 2 * bits
    return left
