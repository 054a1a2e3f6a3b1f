"""
Places that include all real zeros of an analytic function.

Factors are treated one by one. Exact algebra comes first, since only that can show that a zero is
the very end of an interval, or that there is none on a half-line. Otherwise the interval is covered
by cells from the left, and where that fails, one wide place stands for all that is left.
"""

from collections.abc import Iterator
from heapq import merge

from sage.rings.complex_arb import ComplexBall
from sage.rings.real_mpfi import RealIntervalFieldElement as Interval
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ..balls import to_ball
from ..derivatives import derivative
from ..hypergeometric_balls import is_finite
from ..trees import head, substitute
from .norms import exact_zeros, linear_parts
from .places import BALLS, INTERVALS, Place, as_ball, between, vanishes
from .ranges import value_range

_MOST_CELLS = 250
_SHORTEST_CELL = 2.0**-44
_NEWTON_STEPS = 12
_HIGHEST_MULTIPLICITY = 3
# The one value of the argument at which the function vanishes.
_ONLY_ZERO = {"log": 1, "arcsin": 0, "arcsinh": 0, "arctan": 0, "arctanh": 0}


def possible_zeros(f: Expression, x: Expression, start: Place, end: Place) -> Iterator[Place]:
    """From left to right, for a function that is analytic strictly between the two places."""
    name, operands = head(f), f.operands()
    if not f.has(x):
        if not to_ball(f, BALLS).is_nonzero():
            yield Place(start.enclosure.union(end.enclosure))
    elif name == "*":
        streams = (possible_zeros(factor, x, start, end) for factor in operands)
        yield from merge(*streams, key=lambda place: place.lower)
    elif name == "^":
        if operands[1].has(x) or not to_ball(operands[1], BALLS).real() < 0:
            yield from possible_zeros(operands[0], x, start, end)
    elif name in _ONLY_ZERO:
        yield from possible_zeros(operands[0] - _ONLY_ZERO[name], x, start, end)
    elif name != "exp":
        for place in _of_sum(f, x, start, end):
            is_outside = place.upper <= start.lower or place.lower >= end.upper
            if not (is_outside or place.is_same(start) or place.is_same(end)):
                yield place


def _of_sum(f: Expression, x: Expression, start: Place, end: Place) -> Iterator[Place]:
    if (parts := linear_parts(f, x)) is not None and to_ball(parts[1], BALLS).is_nonzero():
        root = -parts[0] / parts[1]
        return iter([] if to_ball(root, BALLS).imag().is_nonzero() else [Place.of(root)])
    values = value_range(f, x, start.enclosure.union(end.enclosure), between(start, end))
    if values is not None and not values.contains_zero():
        return iter([])
    try:
        places = sorted(exact_zeros(f, x, start), key=lambda place: place.lower)
    except (UndecidedError, ZeroDivisionError):
        return _Scan(f, x, start, end).places()
    return (p for p in places if not to_ball(f, BALLS, {x: as_ball(p.enclosure)}).is_nonzero())


class _Scan:
    def __init__(self, f: Expression, x: Expression, start: Place, end: Place) -> None:
        self._f, self._x, self._start, self._end = f, x, start, end
        self._slope, self._sample = derivative(f, x), between(start, end)

    def _ball(self, f: Expression, cell: Interval) -> ComplexBall:
        return to_ball(f, BALLS, {self._x: as_ball(cell)})

    def _range(self, f: Expression, cell: Interval) -> Interval | None:
        return value_range(f, self._x, cell, self._sample)

    def _has_no_zero(self, f: Expression, cell: Interval) -> bool:
        values = self._range(f, cell)
        return values is not None and not values.contains_zero() or self._ball(f, cell).is_nonzero()

    def places(self) -> Iterator[Place]:
        left, last = self._start.lower, self._end.upper
        width = 2 * (self._sample.lower() - left)
        for _ in range(_MOST_CELLS):
            if left >= last or last.is_infinity() and self._leaves_zero(INTERVALS(left, last)):
                return
            cell = INTERVALS(left, min(left + width, last))
            if (found := self._in_cell(cell)) is not None:
                yield from found
                left, width = cell.upper(), 2 * width
            elif (width := width * 0.3719) < _SHORTEST_CELL * (1 + abs(left)):
                break
        yield Place(INTERVALS(left, last))

    def _leaves_zero(self, tail: Interval) -> bool:
        """Whether the function is off zero on a half-line, or moves away from it."""
        values, slopes = self._range(self._f, tail), self._range(self._slope, tail)
        if values is not None and not values.contains_zero():
            return True
        first = self._range(self._f, INTERVALS(tail.lower()))
        if first is None or slopes is None or first.contains_zero():
            return False
        return bool(slopes.lower() >= 0 if first.lower() > 0 else slopes.upper() <= 0)

    def _in_cell(self, cell: Interval) -> list[Place] | None:
        """The zeros in the cell, or ``None`` if it is too wide to tell."""
        if self._has_no_zero(self._f, cell):
            return []
        for end in (self._start, self._end):
            if cell.overlaps(end.enclosure) and self._vanishes_only_at(end, cell):
                return []
        for _ in range(_NEWTON_STEPS):
            middle = INTERVALS(cell.center())
            value, slope = self._ball(self._f, middle), self._ball(self._slope, cell)
            if not is_finite(slope) or not is_finite(self._ball(self._f, cell)):
                return None
            if (value + slope * as_ball(cell - middle)).is_nonzero():
                return []
            if not slope.is_nonzero():
                return None
            narrower = INTERVALS((as_ball(middle) - value / slope).real())
            if not narrower.overlaps(cell):
                return []
            cell = cell.intersection(narrower)
            if cell.absolute_diameter() < _SHORTEST_CELL**2 * (1 + abs(cell.lower())):
                return [Place(cell)]
        return None

    def _vanishes_only_at(self, end: Place, cell: Interval) -> bool:
        """By Taylor's formula at an end where the first derivatives are exactly zero."""
        f, cell = self._f, cell.union(end.enclosure)
        if end.exact is None or end.is_infinite():
            return False
        for _ in range(_HIGHEST_MULTIPLICITY):
            try:
                if not vanishes(substitute(f, {self._x: end.exact})):
                    return False
            except (ValueError, ZeroDivisionError):
                return False
            f = derivative(f, self._x)
            if self._has_no_zero(f, cell):
                return True
        return False
