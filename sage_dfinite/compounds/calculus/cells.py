r"""
Taylor models of a function, on cells that cover a segment.

By Lagrange's formula, `f(c + r u)` is its Taylor polynomial plus `u^n` times a mean of the `n`-th
coefficient over the cell. So a *model* is a polynomial whose last coefficient is enclosed over the
whole cell, and its derivatives are models of those of `f`. It needs only ``jet``.
"""

from collections.abc import Iterator
from math import ceil, inf, log2
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import ball_field, is_finite, log_size, moved
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...rings.values.continuation import dyadic_below
from ..compound import Compound
from ..values import CompoundValues

_MOST_CELLS = 200_000
# Each time that the cells have shrunk by so many bits, their cause is looked for.
_SHRINKING, _MOST_SHRINKING = 10, 200
_FEW_DIGITS = 12
_BITS_PER_DIGIT = log2(10)


class Cell(NamedTuple):
    """``model(u)`` contains the value at ``centre + radius * u``, from ``low`` to ``high``."""

    low: Rational
    high: Rational
    centre: Rational
    radius: Rational
    model: Polynomial

    def offset(self, point: Rational) -> ComplexBall:
        """The `u` of a point."""
        return self.model.base_ring()((point - self.centre) / self.radius)

    def integral(self) -> ComplexBall:
        """The integral over the cell. On each side of the centre the last power has one sign."""
        primitive = self.model.integral()
        return (primitive(self.offset(self.high)) - primitive(self.offset(self.low))) * self.radius


class Line:
    """A function along the line ``origin + direction * s``, by default the real axis."""

    def __init__(
        self, compound: Compound, origin: Number | None = None, direction: Number | None = None
    ) -> None:
        self.compound, self._values = compound, CompoundValues(compound)
        self._origin, self._direction = origin or Gaussian(0), direction or Gaussian(1)
        self.is_exact = compound.is_exact

    def point(self, s: Number) -> Number:
        """The point of the line."""
        return self._origin + self._direction * s

    def jet(self, s: Number, length: int, digits: int) -> list[ComplexBall]:
        """The Taylor coefficients in `s` at an exact point."""
        return self._along(self._values.from_parts([self.point(s)], length, digits, None), digits)

    def jet_over(self, ball: ComplexBall, length: int, digits: int) -> list[ComplexBall] | None:
        """The same over a ball, or ``None`` unless the function is proven analytic on it."""
        field = ball.parent()
        points = self._origin.ball(field) + self._direction.ball(field) * ball
        try:
            jet = self._values.from_parts([points], length, digits, None, is_rough=True)
        except (ValueError, UndecidedError):
            return None
        return self._along(jet, digits) if all(map(is_finite, jet)) else None

    def _along(self, jet: list[ComplexBall], digits: int) -> list[ComplexBall]:
        field = field_of(digits)
        return scaled([moved(field, c) for c in jet], self._direction.ball(field))

    def diagnose(self, low: Rational, high: Rational) -> None:
        """Raise the reason why the cells shrink between these points, if there is one."""

    def cells(
        self, low: Rational, high: Rational, length: int, digits: int, relative_bits: int
    ) -> Iterator[Cell]:
        """Cells whose remainders are below ``10^-digits``, or so many bits below the function."""
        width, count = min(high - low, dyadic_below(1 + abs(low) / 8)), 0
        widest, last, shrunk, working = width, width >> _MOST_SHRINKING, 0, digits
        while low < high:
            end = high if 5 * width >= 4 * (high - low) else short_between(low, low + width, 7)
            # The terms of a wide cell magnify the errors of the coefficients.
            needed = digits + ceil(length * max(0, _log(end - low) - 1) / _BITS_PER_DIGIT)
            working = working if needed <= working else max(needed, working * 3 // 2)
            cell, excess = self._cell(low, end, length, working, digits, relative_bits)
            # The remainder grows faster than a power of the width, so cells widen with care.
            change = -(excess + 2) / length / (1 if cell is None else 2)
            factor = 1 / 4 if excess == inf else min(max(2**change, 1 / 8), 2 if cell else 3 / 4)
            if cell is not None:
                factor *= min(1, float((end - low) / last))
                last, widest = end - low, max(widest, end - low)
            width = dyadic_below((end - low) * QQ((max(8, round(64 * factor)), 64)))
            if cell is not None:
                yield cell
                low = end
            if _log(widest / width) > shrunk + _SHRINKING:
                shrunk += _SHRINKING
                self.diagnose(low - 4 * width, low + 64 * width)
            if shrunk > _MOST_SHRINKING or (count := count + 1) > _MOST_CELLS:
                raise UndecidedError(
                    f"the function varies too fast near {self.compound.x} = "
                    f"{self.point(Gaussian(low)).coarse.mid().n(40)}, and may be singular there: "
                    "take an interval that ends before that point"
                )

    def _cell(
        self, low: Rational, high: Rational, length: int, working: int, digits: int, bits: int
    ) -> tuple[Cell | None, float]:
        """The cell if it is accurate enough, and by how many bits its remainder is too large."""
        field, centre = field_of(working), short_between(low, high, 4)
        radius = max(high - centre, centre - low)
        try:
            *terms, guess = scaled(self.jet(Gaussian(centre), length + 1, working), field(radius))
        except (ValueError, UndecidedError):
            return None, inf
        allowed = max(4 - digits * _BITS_PER_DIGIT, max(map(log_size, terms)) - bits)
        # The centre shows most cells that are too wide, and for much less.
        if (excess := max(log_size(guess), log_size(terms[-1]) - 8) - allowed) > 0:
            return None, excess + length / 2
        # In a narrow cell, the last coefficient needs few digits.
        few = digits + length * _log(radius) / _BITS_PER_DIGIT
        few = min(working, _FEW_DIGITS * max(1, ceil(few / _FEW_DIGITS)))
        if (wide := self.jet_over(hull(field, low, high), length + 1, few)) is None:
            return None, inf
        last = field(wide[-1]) * field(radius) ** length
        excess = max(log_size(last) - allowed, -2 * length - 2)
        cell = Cell(low, high, centre, radius, field["u"]([*terms, last]))
        return (cell if excess <= 0 else None), excess


def field_of(digits: int) -> ComplexBallField:
    """A field for balls of so many digits."""
    return ball_field(digits * _BITS_PER_DIGIT + 48)


def scaled(jet: list[ComplexBall], factor: ComplexBall) -> list[ComplexBall]:
    """The Taylor coefficients after the variable is multiplied by a factor."""
    return jet if (factor - 1).is_zero() else [c * factor**k for k, c in enumerate(jet)]


def hull(field: ComplexBallField, low: Rational, high: Rational) -> ComplexBall:
    """A real ball that contains an interval."""
    reals = field.base()
    return field(reals((low + high) / 2).add_error(reals((high - low) / 2)))


def short_between(low: Rational, high: Rational, eighths: int) -> Rational:
    """A number with few binary digits, a little past so many eighths of the way."""
    unit = QQ(2) ** (ceil(_log(high - low)) - 6)
    return ((low + (high - low) * eighths / 8) / unit).ceil() * unit


def _log(value: Rational) -> float:
    return log2(int(value.numerator())) - log2(int(value.denominator()))
