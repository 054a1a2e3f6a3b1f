"""Rational functions on a flat ring, where parameters cost one gcd for each operation."""

from collections.abc import Sequence
from typing import Any

from .flat import FlatRing


class Ratio:
    """An element ``top / bottom`` of `K(x)`. No algebraic generator is left in ``bottom``."""

    __slots__ = ("bottom", "flat", "top")

    def __init__(self, flat: FlatRing, top: Any, bottom: Any = None) -> None:
        if bottom is None or not top:
            bottom = flat.ring.one()
        elif not bottom.is_one():
            if flat.algebraic:
                cofactor, bottom = flat.rationalize(bottom)
                top = flat.reduce(top * cofactor)
            top, bottom = flat.without_content([top, bottom])
        self.flat, self.top, self.bottom = flat, top, bottom

    @staticmethod
    def of(value: Any, flat: FlatRing) -> "Ratio":
        """An element of `K`, `K[x]` or `K(x)`, as a ratio."""
        return value if isinstance(value, Ratio) else Ratio(flat, *flat.pair(value))

    @staticmethod
    def _coprime(flat: FlatRing, top: Any, bottom: Any) -> "Ratio":
        """The quotient of two polynomials that are coprime unless the constants are algebraic."""
        if flat.algebraic or not top:
            return Ratio(flat, flat.reduce(top), bottom)
        scale = ~(bottom.leading_coefficient() if flat.ring is flat.polynomials else bottom.lc())
        result = Ratio(flat, top * scale)
        result.bottom = bottom * scale
        return result

    def __add__(self, other: Any) -> "Ratio":
        other = Ratio.of(other, self.flat)
        if not self or not other:
            return self or other
        common = self.bottom.gcd(other.bottom)
        mine, theirs = other.bottom // common, self.bottom // common
        top, common = _cancelled(self.top * mine + other.top * theirs, common)
        return Ratio._coprime(self.flat, top, common * mine * theirs)

    __radd__ = __add__

    def __neg__(self) -> "Ratio":
        return self * -1

    def __sub__(self, other: Any) -> "Ratio":
        return self + -other

    def __rsub__(self, other: Any) -> "Ratio":
        return -self + other

    def __mul__(self, other: Any) -> "Ratio":
        other = Ratio.of(other, self.flat)
        (a, d), (c, b) = _cancelled(self.top, other.bottom), _cancelled(other.top, self.bottom)
        return Ratio._coprime(self.flat, a * c, b * d)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Ratio":
        other = Ratio.of(other, self.flat)
        if not other:
            raise ZeroDivisionError("division by zero")
        return self * Ratio._coprime(self.flat, other.bottom, other.top)

    def __rtruediv__(self, other: Any) -> "Ratio":
        return Ratio.of(other, self.flat) / self

    def __pow__(self, exponent: int) -> "Ratio":
        if exponent < 0:
            return 1 / self**-exponent
        return Ratio._coprime(self.flat, self.top**exponent, self.bottom**exponent)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: object) -> bool:
        ratio = Ratio.of(other, self.flat)
        return self.top == ratio.top and self.bottom == ratio.bottom

    def __hash__(self) -> int:
        return hash((self.top, self.bottom))

    def __repr__(self) -> str:
        return repr(self.fraction())

    def derivative(self) -> "Ratio":
        """The derivative with respect to `x`."""
        flat, slope = self.flat, self.flat.derivative(self.bottom)
        common = slope.gcd(self.bottom)
        radical = self.bottom // common
        top = flat.derivative(self.top) * radical - self.top * (slope // common)
        return Ratio(flat, top, self.bottom * radical)

    def logarithmic_derivative(self) -> "Ratio":
        """The derivative, divided by the function."""
        return self.derivative() / self

    def fraction(self) -> Any:
        """The same element of Sage's `K(x)`."""
        return self.flat.fraction(self.top, self.bottom)

    def constant(self) -> Any:
        """The same element of `K`, or ``None`` if it depends on `x`."""
        if self.flat.derivative(self.top) or self.flat.derivative(self.bottom):
            return None
        return self.fraction().numerator()[0]


def _cancelled(top: Any, bottom: Any) -> tuple[Any, Any]:
    if top.is_constant() or bottom.is_constant():
        return top, bottom
    common = top.gcd(bottom)
    return (top, bottom) if common.is_constant() else (top // common, bottom // common)


def numerators(ratios: Sequence[Ratio]) -> list[Any]:
    """The flat numerators over the least common denominator."""
    common = ratios[0].flat.ring.one()
    for ratio in ratios:
        common *= ratio.bottom // ratio.bottom.gcd(common)
    return [ratio.top * (common // ratio.bottom) for ratio in ratios]


def cleared(ratios: Sequence[Ratio]) -> list[Any]:
    """Flat polynomials without common factor, in the same proportion as the ratios."""
    return ratios[0].flat.without_content(numerators(ratios))
