r"""
The homotopy class of a path, as a word in a free group.

From each singular point a ray runs to the left, tilted down by an infinitesimal angle. The rays
are disjoint, and the plane without them is simply connected. So the reduced list of the rays that
a path crosses determines it up to homotopy with fixed ends. A ray is also the cut of the
principal logarithm at its point, so the same holds for paths that meet singular points.
"""

from collections.abc import Sequence
from functools import cmp_to_key
from itertools import pairwise

from ..arithmetic.numbers import Number
from ..series.equation import Equation

Word = tuple[tuple[int, int], ...]


def crossings(equation: Equation, path: Sequence[Number]) -> Word:
    """The pairs (index of a singular point, sense of the turn around it), reduced."""

    def compare(i: int, j: int) -> int:
        gap = equation.singular_points[i].point - equation.singular_points[j].point
        return -gap.imag_part().sign() or gap.real_part().sign()

    word: list[tuple[int, int]] = []
    for a, b in pairwise(path):
        senses = {
            index: sense
            for index, singular in enumerate(equation.singular_points)
            if (sense := _crossing(singular.point, a, b)) and not singular.is_apparent
        }
        for index in sorted(senses, key=cmp_to_key(compare), reverse=-1 in senses.values()):
            if word and word[-1] == (index, -senses[index]):
                word.pop()
            else:
                word.append((index, senses[index]))
    return tuple(word)


def _crossing(point: Number, a: Number, b: Number) -> int:
    """1 if the segment crosses the ray of a point downwards, -1 if upwards, else 0."""
    is_above = [end is point or (end - point).imag_part().sign() >= 0 for end in (a, b)]
    sense = is_above[0] - is_above[1]
    if not sense or a is point or b is point:
        return 0
    return sense if ((point - a) / (b - a)).imag_part().sign() == sense else 0
