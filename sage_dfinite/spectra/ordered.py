"""
Questions about real levels in order, answered by a formula where there is one, else by counts.
"""

from collections.abc import Callable
from functools import cached_property
from math import floor

from sage.rings.infinity import Infinity
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import NoSuchLevel, UndecidedError
from ..numerics.arithmetic.balls import ball_field
from ..numerics.arithmetic.inputs import as_number
from ..numerics.arithmetic.numbers import Gaussian, Number
from ..symbolic import is_zero
from .counting.sturm import SturmLiouville
from .formulas import LevelFormula
from .functions.residues import Mode
from .levels import Levels
from .refining.interpolation import bits_in

_TIE_BITS = (60, 130)
_CLOSEST_PAIR = 1000
_MOST_LISTED = 100_000


class Ordered:
    """The levels of the problem with a positive weight: the user's, times ``sign``."""

    def __init__(self, sturm: SturmLiouville, formula: Callable[[], LevelFormula | None]) -> None:
        self.sturm, self.sign, self.levels = sturm, sturm.sign, Levels(sturm)
        self._formula = formula

    @cached_property
    def count(self) -> int | object | None:
        """The number of levels; ``None`` if it is not decided."""
        if self.sturm.threshold is not None and (formula := self._formula()):
            return Infinity if formula.bound is None else formula.size()
        try:
            return self.levels.count
        except UndecidedError:
            return None

    def require(self, indices: range) -> None:
        """Prove that these levels exist."""
        count, last = self.count, max(indices, default=-1)
        if isinstance(count, int) and last >= count:
            name, threshold = self.sturm.problem.eigenvalue, self.sign * SR(self.sturm.threshold)
            edge = f"before the continuous spectrum starts at {name} = {threshold}"
            if not count:
                raise NoSuchLevel(f"there is no discrete spectrum: no level lies {edge}")
            some = "is only 1" if count == 1 else f"are only {count}"
            raise NoSuchLevel(f"the index {last} is past the last level: there {some} {edge}")
        if len(indices) > _MOST_LISTED:
            raise ValueError(f"at most {_MOST_LISTED:,} levels can be listed at once")
        if count is None or len(indices) > 1 and (len(indices) <= 200 or not self._formula()):
            self.levels.locate(indices)

    def exact(self, index: int) -> Expression | None:
        """The level by its formula."""
        formula = self._formula()
        return None if formula is None else self.sign * formula.at(index)

    def bracket(self, index: int, radius: Rational) -> tuple[Rational, Rational]:
        """Bounds for a level, at most twice the radius apart."""
        if index in self.levels.records:
            (low, _), (high, _) = self.levels.bracket(index)
            if high - low <= 2 * radius:
                return low, high
        if (exact := self.exact(index)) is None:
            return self.levels.refine(index, radius)
        bits = bits_in(1 / radius)
        middle, unit = QQ(as_number(exact).approximation(bits).real), QQ(2) ** -bits
        return middle - unit, middle + unit

    def ball(self, index: int, accuracy: Rational) -> RealBall:
        """The level, with a radius below ``accuracy * max(1, |level|)``."""
        low, high = self.bracket(index, QQ(2) ** 1000)
        if high - low > max(abs(low), 1):
            low, high = self.bracket(index, QQ(1) / 4)
        size = max(1, 0 if low < 0 < high else min(abs(low), abs(high)))
        low, high = self.bracket(index, accuracy * size * 31 / 32)
        field = ball_field(bits_in(1 / accuracy) + 16).base()
        return field(low).union(field(high))

    def _side(self, indices: list[int], point: Number) -> int | None:
        """The sign of the mean of some levels minus a point; ``None`` if it is not decided."""
        if self._formula():
            mean = sum(map(self.exact, indices)) / len(indices)  # type: ignore[arg-type]
            return (as_number(SR(mean)) - point).sign()
        for bits in (0, *_TIE_BITS):
            ends = [self.levels.bracket(k)[0][0] for k in indices]
            size = max(self.levels.records[indices[0]].gap, *map(abs, ends))
            brackets = [self.bracket(k, size / 2**bits) for k in indices]
            low, high = (Gaussian(sum(side) / len(indices)) for side in zip(*brackets, strict=True))
            if (low - point).sign() >= 0 or (high - point).sign() <= 0:
                return 1 if (low - point).sign() >= 0 else -1
        return None

    def _first(self, point: Number, is_past: Callable[[int | None], bool]) -> int:
        """The first index whose level is past a point, by a test of its side."""
        count, threshold = self.count, self.sturm.threshold
        if threshold is not None and (point - as_number(threshold)).sign() >= 0:
            if not isinstance(count, int):
                raise UndecidedError(
                    f"levels may accumulate at {self.sign * threshold}: stay clear of that point"
                )
            return count
        top = count if isinstance(count, int) else None

        def holds(k: int) -> bool:
            return k >= 0 and (top is not None and k >= top or is_past(self._side([k], point)))

        low = high = floor(self.levels.landscape.phase(float(point.coarse.real())))
        step = 1
        while holds(low):
            low, high, step = low - step, low, 2 * step
        while not holds(high):
            low, high, step = high, high + step, 2 * step
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if holds(middle) else (middle, high)
        return high

    def nearest(self, point: Number) -> int:
        """The index of the level nearest to a real point."""
        self.require(range(1))
        index = self._first(point, lambda side: side != -1)
        if index and (index == self.count or self._side([index - 1, index], point) == 1):
            return index - 1
        return index

    def between(self, low: Number, high: Number) -> range:
        """The indices of the levels in a closed interval."""

        def decided(side: int | None) -> int:
            if side is None:
                raise UndecidedError("a level may lie on an edge of the rectangle: move that edge")
            return side

        first = self._first(low, lambda side: decided(side) >= 0)
        return range(first, self._first(high, lambda side: decided(side) > 0))

    def mode(self, index: int) -> Mode:
        """The eigenfunction's data. Its level must be proven simple, or double by a formula."""
        exact, (low, _) = self.exact(index), self.levels.bracket(index)[0]
        others = [self.exact(k) for k in (index - 1, index + 1) if k >= 0 and self.sturm.twist]
        is_double = exact is not None and any(is_zero(exact - other) for other in others)
        radius = max(self.levels.records[index].gap, abs(low)) / 2**_CLOSEST_PAIR
        if not is_double and not self.levels.isolate(index, radius):
            raise UndecidedError(
                f"level {index} is not told apart from its neighbour, and a double level has no "
                "one eigenfunction: solve on half the period, for the even and the odd one"
            )
        return Mode(self.levels, index, lambda radius: self.bracket(index, radius), is_double)
