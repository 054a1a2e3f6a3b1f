r"""
All zeros of a function that is analytic on a closed interval.

The interval is cut into *stretches* on which the function has no zero, or is monotone. A run of
monotone stretches holds a zero exactly if the signs at its ends differ, and Newton's method refines
it. Where neither holds, the stretch shrinks around a point `p`. If `f^{(k)}` has no zero there, and
the lower derivatives are proven to vanish at `p`, Rolle's theorem leaves no other zero. Else the
stretch remains as a doubt, which is good enough for an extremum but not for a list of zeros.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import groupby
from math import ceil
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import COARSE, log_radius, log_size
from ...numerics.arithmetic.inputs import accuracy_of_digits
from ...numerics.arithmetic.numbers import Gaussian, Number
from .cells import Cell, field_of, hull
from .exact_points import likely_points, vanishes_to_order
from .spans import End, Span
from .zones import REALS

_LENGTH, _RELATIVE_BITS, _FIRST_DIGITS = 16, 20, 20
_MOST_DEPTH, _MOST_MULTIPLICITY = 24, 32
_DECIDING_DIGITS, _MOST_DIGITS = 100, 5000
_UNIT = hull(COARSE, QQ(-1), QQ(1))
_FREE, _MONOTONE, _EXACT, _DOUBT = "free", "monotone", "exact", "doubt"


class Stretch(NamedTuple):
    """``bound`` encloses the slope of a monotone stretch, and the values of a free one."""

    low: Rational
    high: Rational
    kind: str
    bound: RealBall = None
    point: End | None = None


class Zero:
    """A zero at a known place. Unless it ``is_proven``, the place only holds all that there are."""

    def __init__(self, place: Number, is_proven: bool = True) -> None:
        self._place, self.is_proven, self.is_sharp = place, is_proven, place.is_exact
        self.exact = place if place.is_exact else None

    def ball(self, digits: int) -> RealBall:
        """The place, to so many digits if it has them."""
        return self._place.ball(field_of(digits)).real()

    def is_at(self, other: "Zero") -> bool:
        """Whether both are known to be at one exact point."""
        if self.exact is None or other.exact is None:
            return False
        return (self.exact - other.exact).is_zero()


class _Interval(Number):
    is_exact = False

    def __init__(self, low: Rational, high: Rational) -> None:
        self._low, self._high = low, high

    def ball(self, field: ComplexBallField) -> ComplexBall:
        return hull(field, self._low, self._high)


class _SimpleZero(Zero):
    """The one zero of a run. It lies in `m - f(m)/f'` for each point `m` of the run."""

    def __init__(self, span: Span, run: list[Stretch]) -> None:
        self._span, self.is_proven, self.is_sharp, self.exact = span, True, span.is_exact, None
        self._low, self._high = run[0].low, run[-1].high
        self._least_slope, self._sign = _least_slope(run), _sign(run[0].bound)
        self._guess, self._digits = (self._low + self._high) / 2, _FIRST_DIGITS
        self._last_step = self._high - self._low

    def ball(self, digits: int) -> RealBall:
        # Few accuracies are asked for, so that the zeros share their expansions.
        lost = max(0, -log_size(self._least_slope)) * 0.302
        most = _FIRST_DIGITS * ceil((digits + lost + 6) / _FIRST_DIGITS)
        while (self._high - self._low) * 2 ** (accuracy_of_digits(digits) + 6) > 1:
            if self._improve():
                continue
            if self._digits >= most and not self.is_sharp:
                break
            self._digits = 2 * self._digits if self._digits >= most else min(2 * self._digits, most)
        return hull(field_of(digits), self._low, self._high).real()

    def _improve(self) -> bool:
        """Take a step of Newton's method, and say whether the digits are enough for another."""
        guess, width = self._guess, self._high - self._low
        value, slope = (c.real() for c in self._span.jet(Gaussian(guess), 2, self._digits))
        reach = (value.above_abs() / self._least_slope).upper().exact_rational()
        side = _sign(value) * self._sign
        self._low = max(self._low, guess if side < 0 else guess - reach)
        self._high = min(self._high, guess if side > 0 else guess + reach)
        if not side:
            return False
        self._guess = (self._low + self._high) / 2
        if not slope.is_nonzero():
            return True
        step = value / slope
        better = guess - step.mid().exact_rational()
        is_quick = 2 * (self._high - self._low) < width or 2 * abs(better - guess) < self._last_step
        self._last_step = abs(better - guess)
        if is_quick and self._low < better < self._high:
            self._guess = better
        return value.accuracy() > 4


def _least_slope(run: list[Stretch]) -> RealBall:
    return reduce(RealBall.min, (REALS(stretch.bound.below_abs()) for stretch in run))


def isolated_zeros(span: Span, first: End, last: End, digits: int) -> list[Zero]:
    """The zeros between two exact points, in order. A doubt is narrower than ``10^-digits``."""
    accuracy = accuracy_of_digits(digits) + span.fine_bits + 8
    low, high = first.rational(-1, 4 * accuracy + 256), last.rational(1, 4 * accuracy + 256)
    stretches = _Search(span, first, last, QQ(2) ** -accuracy).stretches(low, high, _FIRST_DIGITS)
    groups = [list(group) for _, group in groupby(stretches, lambda stretch: stretch.kind)]
    zeros: list[Zero] = []
    for k, group in enumerate(groups):
        if group[0].kind == _MONOTONE:
            before = groups[k - 1][-1] if k else first
            after = groups[k + 1][0] if k + 1 < len(groups) else last
            zeros += _zeros_of_run(span, group, before, after, digits)
        elif group[0].kind == _EXACT:
            zeros += [Zero(stretch.point.number) for stretch in group if stretch.point]
        elif group[0].kind == _DOUBT:
            zeros.append(Zero(_Interval(group[0].low, group[-1].high), False))
    return zeros


def _zeros_of_run(
    span: Span, run: list[Stretch], before: Stretch | End, after: Stretch | End, digits: int
) -> list[Zero]:
    signs = []
    for beside, edge in ((before, run[0].low), (after, run[-1].high)):
        if isinstance(beside, Stretch) and beside.bound is not None:
            signs.append(_sign(beside.bound))
            continue
        point = End(edge) if isinstance(beside, Stretch) else beside
        if (sign := sign_at(span, point, digits)) == 0:
            return [Zero(point.number)]
        if sign is None:
            return [Zero(_near(point, run, span, digits), False)]
        signs.append(sign)
    return [_SimpleZero(span, run)] if signs[0] != signs[1] else []


def _near(point: End, run: list[Stretch], span: Span, digits: int) -> Number:
    """The part of a run that holds its zero, if it has one, when the value at a point is tiny."""
    value = span.jet(point.number, 1, digits + _DECIDING_DIGITS)[0]
    reach = (value.above_abs() / _least_slope(run)).upper().exact_rational()
    bits = 4 * digits + 64
    low, high = point.rational(-1, bits) - reach, point.rational(1, bits) + reach
    return _Interval(max(low, run[0].low), min(high, run[-1].high))


def sign_at(span: Span, point: End, digits: int) -> int | None:
    """The sign of a real function, or ``None`` if it is not decided."""
    for more in (_FIRST_DIGITS, digits + _DECIDING_DIGITS, digits + 4 * _DECIDING_DIGITS):
        value = span.jet(point.number, 1, more)[0].real()
        if value.is_zero() or value.is_nonzero():
            return _sign(value)
        if more == _FIRST_DIGITS and vanishes_to_order(span.compound, point.exact, 1):
            return 0
    return None


def _sign(ball: RealBall) -> int:
    return (ball > 0) - (ball < 0)


class _Search:
    def __init__(self, span: Span, first: End, last: End, least: Rational) -> None:
        self._span, self._ends, self._least = span, (first, last), least
        self._tried: set[tuple[str, int]] = set()

    def stretches(self, low: Rational, high: Rational, digits: int) -> list[Stretch]:
        """Stretches that cover an interval."""
        cells = self._span.cells(low, high, _LENGTH, digits, _RELATIVE_BITS)
        found = (stretch for cell in cells for stretch in self._in_cell(cell))
        result = []
        for kind, group in groupby(found, lambda stretch: stretch.kind):
            parts = list(group)
            if kind == _DOUBT:
                parts = self._settled(parts[0].low, parts[-1].high, high - low, digits)
            result += parts
        return result

    def _settled(
        self, low: Rational, high: Rational, before: Rational, digits: int
    ) -> list[Stretch]:
        if (exact := self._exact(low, high, digits)) is not None:
            return [exact]
        is_stuck = (high - low) * 2 ** (_MOST_DEPTH // 2) > before
        if high - low < self._least or is_stuck and not self._span.is_exact:
            return [Stretch(low, high, _DOUBT)]
        if digits > _MOST_DIGITS - 8 * log_size(RBF(self._least)):
            raise UndecidedError(f"the function is not told apart from zero near {RBF(low).mid()}")
        # Beside a double zero, the values are as small as the square of the width.
        is_coarse = is_stuck or (high - low) ** 2 * 10**digits < 1
        return self.stretches(low, high, 2 * digits if is_coarse else digits)

    def _exact(self, low: Rational, high: Rational, digits: int) -> Stretch | None:
        """The stretch with its one zero, if that is a simple point."""
        span, (first, last) = self._span, self._ends
        points = [*self._ends, *map(End, likely_points(span.compound, low, high))]
        ball = hull(field_of(digits - int(log_size(RBF(high - low))) // 3), low, high)
        points = [p for p in points if p.number.ball(ball.parent()).overlaps(ball)]
        points = [p for p in points if p.compared(first) >= 0 >= p.compared(last)]
        points = [p for p in points if p.compared(End(low)) >= 0 >= p.compared(End(high))]
        jet = span.jet_over(ball, _MOST_MULTIPLICITY + 1, digits) if points else None
        order = next((k for k, c in enumerate(jet or ()) if c.is_nonzero()), 0)
        # A simple zero of a real function belongs to a run, which may reach beyond this stretch.
        for point in points if order > span.is_real else ():
            if (str(point), order) in self._tried:
                continue
            self._tried.add((str(point), order))
            is_small = all(c.contains_zero() for c in span.jet(point.number, order, 2 * digits))
            if is_small and vanishes_to_order(span.compound, point.exact, order):
                return Stretch(low, high, _EXACT, point=point)
        return None

    def _in_cell(self, cell: Cell) -> Iterator[Stretch]:
        model = cell.model
        if self._span.is_real:
            model = model.parent()([c.real() for c in model.list()])
        slope, left = model.derivative(), [(cell.low, cell.high, 0)]
        while left:
            low, high, depth = left.pop()
            a, b = cell.offset(low), cell.offset(high)
            inner = model.parent()([(a + b) / 2, (b - a) / 2])
            part, steep = model(inner), slope(inner) if self._span.is_real else None
            if (values := _range(part)).is_nonzero():
                yield Stretch(low, high, _FREE, values.real())
            elif steep is not None and (slopes := _range(steep)).is_nonzero():
                yield Stretch(low, high, _MONOTONE, slopes.real() / cell.radius)
            elif depth == _MOST_DEPTH or _is_blurred(part if steep is None else steep):
                yield Stretch(low, high, _DOUBT)
            else:
                middle = (low + high) / 2
                left += [(middle, high, depth + 1), (low, middle, depth + 1)]


def _range(model: Polynomial) -> ComplexBall:
    return model(model.base_ring()(_UNIT))


def _is_blurred(model: Polynomial) -> bool:
    """Whether the error outweighs the change, so that halving tells no more."""
    return all(log_radius(model[0]) >= log_size(c) + 1 for c in model.list()[1:])
