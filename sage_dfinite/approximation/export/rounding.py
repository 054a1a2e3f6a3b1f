"""
The largest ``|computed - f| / max(1, |f|)`` of a program on all doubles of a range.

The range with the largest bound is split, until that bound meets the goal or is close to one that
holds at a single point. Next to a singular end the splits are geometric.
"""

import heapq
from collections.abc import Sequence
from math import inf, nextafter, sqrt

from sage.rings.rational import Rational

from .programs import INTERVALS, UPWARD, Analysis, Overflow, Unbounded, exactly, magnitude
from .translation import Parts

_SLACK = 4
_MOST_SPLITS = 4000
# An overflow is excused where the value is this large, or a singular end this near.
_HUGE, _NEAR = 1e280, 1e-30


def double_beside(number: Rational, side: int) -> float:
    """The nearest double that is not below (``side=1``) or not above (``side=-1``) the number."""
    double = float(number)
    return nextafter(double, side * inf) if side * (exactly(double) - number) < 0 else double


def rounding_bound(
    parts: Parts, low: float, high: float, ends: Sequence[float], goal: float, give_up: float = inf
) -> float:
    """
    The bound, with the singular ``ends`` outside the range.

    It is infinite as soon as a point shows that it would exceed ``give_up``.
    """
    heap, attained = [(-_bound(parts, low, high, ends), low, high)], 0.0
    for _ in range(_MOST_SPLITS):
        bound, left, right = heap[0]
        if -bound <= max(goal, _SLACK * attained) or left == right:
            break
        middle = _middle(left, right, ends)
        attained = max(attained, _bound(parts, middle, middle, ends))
        if attained > give_up:
            return inf
        heapq.heappop(heap)
        for a, b in ((left, middle), (nextafter(middle, inf), right)):
            heapq.heappush(heap, (-min(_bound(parts, a, b, ends), -bound), a, b))
    return -heap[0][0]


def _middle(left: float, right: float, ends: Sequence[float]) -> float:
    middle = left / 2 + right / 2
    for end in ends:
        near, far = sorted((abs(left - end), abs(right - end)))
        if far > 4 * near > 0:
            middle = end + (1 if right > end else -1) * sqrt(near) * sqrt(far)
    return min(max(middle, left), nextafter(right, -inf))


def _bound(parts: Parts, low: float, high: float, ends: Sequence[float]) -> float:
    analysis = Analysis(INTERVALS(low, high))
    is_at_end = any(max(abs(low - end), abs(high - end)) < _NEAR for end in ends)
    try:
        real, imaginary = map(analysis.of, parts)
    except Unbounded:
        return 0.0 if is_at_end and analysis.must_overflow else inf
    except Overflow:
        return 0.0 if ends else inf
    size = (real.value.square() + imaginary.value.square()).sqrt().lower()
    if analysis.may_overflow and not (is_at_end or size > _HUGE):
        return inf
    if analysis.must_overflow:
        return 0.0
    bound = (real.error + imaginary.error) * magnitude(~INTERVALS(max(size, 1)))
    return nextafter(float(bound), inf) if bound < UPWARD(_HUGE) else inf
