r"""
The levels of a Sturm-Liouville problem, by index.

All that is known is a list of proven *facts*: exactly `N` levels lie below `\lambda`, and none at
it. Level `k` lies between the last fact with `N \le k` and the next one. Machine numbers give the
first facts. A level that is alone in its bracket is then refined by secants, which double the
digits.
"""

from bisect import bisect_right, insort
from collections.abc import Callable
from functools import cached_property, reduce
from math import inf
from operator import add
from typing import NamedTuple

import numpy
from sage.rings.infinity import Infinity
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ..errors import UndecidedError
from ..numerics.arithmetic import progress
from ..numerics.arithmetic.balls import ball_field
from .counting.landscape import Landscape
from .counting.mesh import Mesh
from .counting.search import Fact, counted_grid, guesses, proven_facts
from .counting.sturm import SturmLiouville, is_free
from .refining.characteristic import Characteristic, sign_of_balls
from .refining.interpolation import bits_in, cluster_of, rounded

_DEPTH, _SHALLOW = 34.0, 6.0
_BATCH, _MOST_WINDOWS, _MOST_ROUNDS = 24, 40, 400
_FIRST_GUARD, _MOST_GUARD = 24, 2**15


class Record(NamedTuple):
    """How a level was located, and the typical distance of levels there."""

    cells: int
    cuts: list[Expression]
    gap: Rational


class Levels:
    """The facts about one problem, which only grow."""

    def __init__(self, sturm: SturmLiouville) -> None:
        self.sturm, self._facts = sturm, list[Fact]()
        self.records: dict[int, Record] = {}
        self._guards: dict[int, int] = {}

    @cached_property
    def landscape(self) -> Landscape:
        return Landscape(self.sturm)

    @cached_property
    def count(self) -> int | object | None:
        """The number of levels, which may be infinite; ``None`` if rounding hides it."""
        if self.sturm.threshold is None or (line := self.sturm.threshold_line) is None:
            return Infinity
        if is_free(self.sturm):
            return 0
        (count,) = Mesh(line, 0.0, 0.0, _DEPTH).counts(numpy.zeros(1, numpy.longdouble), True)
        return int(count) if count >= 0 else None

    def bracket(self, index: int) -> tuple[Fact, Fact]:
        """The facts next to a level."""
        self.locate(range(index, index + 1))
        above = bisect_right(self._facts, index, key=lambda fact: fact[1])
        return self._facts[above - 1], self._facts[above]

    def widest_bracket(self, first: int, count: int) -> tuple[Rational, Rational]:
        """The furthest facts with just these levels between them."""
        low = min(value for value, below in self._facts if below == first)
        return low, max(value for value, below in self._facts if below == first + count)

    def locate(self, indices: range) -> None:
        """Prove a first bracket for each of these levels."""
        missing = [k for k in indices if k not in self.records]
        if missing:
            size = _BATCH if indices.step == 1 else 1
            with progress.Tasks(
                missing[k : k + size] for k in range(0, len(missing), size)
            ) as work:
                for batch in work:
                    self._search(batch, *self.landscape.window(batch[0], batch[-1]), _MOST_WINDOWS)

    def _search(self, indices: list[int], low: float, high: float, tries: int) -> None:
        if not tries or not low < high:
            raise UndecidedError(f"cannot find level {indices[0]}")
        mesh = Mesh(self.sturm.line, low, high, _DEPTH)
        values, counts = counted_grid(mesh, 3 * len(indices) + 5)
        if not counts.size:
            raise UndecidedError(f"cannot count the levels near {low:.6g}")
        inside = numpy.array([k for k in indices if counts[0] <= k < counts[-1]], int)
        if inside.size:
            facts = proven_facts(mesh, guesses(mesh, values, counts, inside), inside)
            self._facts = sorted({*self._facts, *facts})
            gap = QQ((high - low) / (int(counts[-1] - counts[0]) + 1))
            for k in inside.tolist():
                if any(n <= k for _, n in facts) and any(n > k for _, n in facts):
                    self.records[k] = Record(len(mesh), [cut.point for cut in mesh.cuts], gap)
        left, width = [k for k in indices if k not in self.records], high - low
        if lower := [k for k in left if k < counts[0]]:
            self._search(lower, low - 3 * width, low + width / 16, tries - 1)
        threshold = self.landscape.threshold
        top = min(high + 3 * width, threshold - (threshold - high) / 16 if threshold < inf else inf)
        if upper := [k for k in left if k >= counts[-1]]:
            self._search(upper, high - (top - high) / 16, top, tries - 1)
        if edge := [k for k in left if k not in self.records]:
            self._search(edge, low - width / 3, (2 * high + top) / 3, tries // 2)

    def characteristic(
        self, index: int, near: Rational, bits: int, centre: Expression | None = None
    ) -> Characteristic:
        """The characteristic function near a level, with the extra bits that it has needed."""
        bits += self._guards.setdefault(index, _FIRST_GUARD)
        centre = self.landscape.centre(float(near)) if centre is None else centre
        return Characteristic(self.sturm.line, centre, near, bits)

    def raise_guard(self, index: int) -> None:
        """Cancellation has eaten the extra bits."""
        if self._guards[index] > _MOST_GUARD:
            raise UndecidedError(f"more precision does not narrow level {index}")
        self._guards[index] *= 2

    def refine(self, index: int, radius: Rational) -> tuple[Rational, Rational]:
        """A bracket of at most this half width."""
        return self._until(index, radius, lambda low, high: high[0] - low[0] <= 2 * radius)

    def isolate(self, index: int, radius: Rational) -> bool:
        """Whether the level is alone in its bracket, which may have to shrink to this radius."""
        self._until(index, radius, lambda a, b: b[1] - a[1] == 1 or b[0] - a[0] <= 2 * radius)
        (_, below), (_, above) = self.bracket(index)
        return above - below == 1

    def _until(
        self, index: int, radius: Rational, is_done: Callable[[Fact, Fact], bool]
    ) -> tuple[Rational, Rational]:
        for _ in range(_MOST_ROUNDS):
            low, high = self.bracket(index)
            if is_done(low, high):
                return low[0], high[0]
            with progress.Tasks([None]) as task:
                for _ in task:
                    (self._secants if high[1] - low[1] == 1 else self._split)(index, radius)
        raise UndecidedError(f"cannot narrow level {index}")

    def _note(self, point: Rational, sign: int) -> bool:
        """Add the fact that a sign of the characteristic function implies, if it implies one."""
        place = bisect_right(self._facts, point, key=lambda fact: fact[0])
        (before, least), (_, most) = self._facts[place - 1], self._facts[place]
        counts = [n for n in range(least, most + 1) if (-1) ** n == sign]
        if len(counts) == 1 and before < point:
            self._facts.insert(place, (point, counts[0]))
        return len(counts) == 1

    def _room(self, index: int) -> Rational:
        """A guess for the distance to the next level."""
        (low, _), (high, _) = self.bracket(index)
        beyond = (value for value, count in self._facts if not index <= count <= index + 1)
        return min([self.records[index].gap, *(abs(2 * v - low - high) / 2 for v in beyond)])

    def _secants(self, index: int, radius: Rational) -> None:
        """Each pair of values proves a bracket, and its secant gives twice the digits."""
        (low, _), (high, _) = self.bracket(index)
        gap, room = self.records[index].gap, self._room(index)
        # Beside another level the function is flat, and needs more bits.
        size, points, failures = max(gap, abs(low)) * gap / room, [low, high], 0
        while high - low > 2 * radius:
            progress.report((bits_in(size / (high - low)) / bits_in(size / radius + 2)) ** 2)
            reach, before = (points[1] - points[0]) / 2, high - low
            goal = max(min(256 * reach**2 / room, reach / 4), radius * 7 / 8)
            function = self.characteristic(index, points[0], bits_in(size / min(goal, reach)))
            corners = [function.corners(point) for point in points]
            signs = [sign_of_balls(*balls) for balls in corners]
            for point, sign in zip(points, signs, strict=True):
                if low < point < high:
                    self._note(point, sign)
            (low, _), (high, _) = self.bracket(index)
            first, second = (reduce(add, balls) for balls in corners)
            share = first / (first - second)
            if 0 in signs or not share.is_finite() or not share.rad() * reach < goal / 8:
                self.raise_guard(index)
                if not share.rad() < 1:
                    continue
            guess = points[0] + 2 * reach * share.mid().exact_rational()
            if signs[0] * signs[1] >= 0:
                failures, room = failures + 1, room / 16
                goal = max(goal, abs(guess - points[0]) / 4)
            if failures > 2 and 2 * (high - low) > before or not low < guess < high:
                guess, goal = (low + high) / 2, (high - low) / 6
            points = [rounded(max(guess - goal, (3 * low + guess) / 4), goal, low, high)]
            points.append(rounded(min(guess + goal, (3 * high + guess) / 4), goal, low, high))
            if points[0] >= points[1]:
                points = [(2 * low + high) / 3, (low + 2 * high) / 3]

    def _zoom(self, index: int, radius: Rational) -> tuple[Rational, Rational, Characteristic]:
        """Guess the middle of a cluster by interpolation, until its width or the radius shows."""
        (low, below), (high, above) = self.bracket(index)
        size, count = max(self.records[index].gap, abs(low)), above - below
        mean, half = (low + high) / 2, (high - low) / 2
        while True:
            gain = max(4, 2 * bits_in(self.records[index].gap / half) // count - 2)
            goal = max(half / 2**gain, min(radius * 7 / 8, half / 16))
            function = self.characteristic(index, mean, count * bits_in(size / goal))
            steps = (QQ((2 * k, count + 1)) - 1 for k in range(count + 2))
            nodes = [rounded(mean + half * step, half / count, low, high) for step in steps]
            values = [reduce(add, function.corners(node)) for node in nodes]
            noise = max(abs(value.mid()) for value in values) * (goal / half / 8) ** count
            if not max(value.rad() for value in values) < noise:
                self.raise_guard(index)
                continue
            field = ball_field(values[0].parent().precision())
            middle, spread = cluster_of(nodes, values, count, field)
            if not low < middle < high or not spread < 4 * half:
                return mean, half, function
            mean, spread = middle, max(spread, goal)
            if spread > half / 4 or spread <= radius:
                return mean, spread, function
            half = spread

    def _split(self, index: int, radius: Rational) -> None:
        """Count on both sides of a cluster, and in its middle unless it is narrow enough."""
        (low, below), (high, above) = self.bracket(index)
        mean, spread, function = self._zoom(index, radius)
        inner = [mean + spread / 67] if spread > radius else []
        for point in [*inner, mean - spread, mean + spread]:
            if low < point < high:
                self._count_at(index, function, rounded(point, spread / 64, low, high))
        (left, first), (right, last) = self.bracket(index)
        if last - first == above - below and 4 * (right - left) > 3 * (high - low):
            point = left + (right - left) * 15 / 31
            self._count_at(index, function, rounded(point, right - left, left, right))

    def _count_at(self, index: int, function: Characteristic, point: Rational) -> None:
        if self._note(point, sign_of_balls(*function.corners(point))):
            return
        step = 1e-6 * float(max(self.records[index].gap, abs(point)))
        step = min(step, (self.landscape.threshold - float(point)) / 2)
        mesh = Mesh(self.sturm.line, float(point) - step, float(point) + step, _SHALLOW)
        if (count := function.count(mesh, point)) < 0:
            self.raise_guard(index)
        else:
            insort(self._facts, (point, count))
