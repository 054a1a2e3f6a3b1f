"""The functions by which growth at infinity is measured."""

from functools import total_ordering
from typing import TypeAlias

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ..balls import to_ball
from ..trees import expanded, is_rational
from ..zero import is_zero

Exact: TypeAlias = Rational | Expression
_SIGN_PRECISIONS = (64, 512, 4096)


def exact(value: Exact | int) -> Exact:
    """The constant as a rational if it is written as one, or is zero."""
    if not isinstance(value, Expression):
        return QQ(value)
    value = expanded(value)
    if is_rational(value):
        return QQ(value.pyobject())
    return QQ.zero() if not value.is_numeric() and is_zero(value) else value


def exact_ball(value: Exact, field: ComplexBallField) -> ComplexBall:
    """An enclosure of the constant."""
    return to_ball(value, field) if isinstance(value, Expression) else field(value)


def sign_of(value: Exact | int) -> int:
    """The sign of the real part of a constant."""
    value = exact(value)
    if not isinstance(value, Expression):
        return int(value.sign())
    for bits in _SIGN_PRECISIONS:
        real = to_ball(value, ComplexBallField(bits)).real()
        if real.is_zero() or real.is_nonzero():
            return (real > 0) - (real < 0)
    raise UndecidedError(f"cannot decide the sign of {value}")


@total_ordering
class Scale:
    r"""`\exp(a x^2 + b x) \, x^c \log(x)^d`, for the real ``exponents`` `a, b, c, d`."""

    def __init__(self, *exponents: Exact | int) -> None:
        self.exponents = tuple(map(exact, exponents))
        self._key = tuple(str(e) if isinstance(e, Expression) else e for e in self.exponents)
        self._hash = hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scale) and self._key == other._key

    def __lt__(self, other: "Scale") -> bool:
        signs = (sign_of(a - b) for a, b in zip(self.exponents, other.exponents, strict=True))
        return next(filter(None, signs), 0) < 0

    def __mul__(self, other: "Scale") -> "Scale":
        return Scale(*(a + b for a, b in zip(self.exponents, other.exponents, strict=True)))

    def __truediv__(self, other: "Scale") -> "Scale":
        return Scale(*(a - b for a, b in zip(self.exponents, other.exponents, strict=True)))

    def __pow__(self, exponent: Exact | int) -> "Scale":
        return Scale(*(a * exponent for a in self.exponents))

    def at(self, x: ComplexBall) -> ComplexBall:
        """The value at a positive point."""
        a, b, c, d = (exact_ball(e, x.parent()) for e in self.exponents)
        value = ((a * x + b) * x + c * x.log()).exp()
        return value if d.is_zero() else value * x.log() ** d

    def falls_from(self, x: ComplexBall) -> bool:
        """Whether it is proven not to grow anywhere from `x` on."""
        a, b, c, d = (exact_ball(e, x.parent()).real() for e in self.exponents)
        point, zero = x.real(), x.real().parent().zero()
        if not d.is_zero():
            if not point > 1:
                return False
            c += d.max(zero) / point.log()
        if a.is_zero() and b.is_zero():
            return bool(c <= 0)
        return bool(a <= 0 and 2 * a * point + b + c.max(zero) / point <= 0)


UNIT, LOGARITHM = Scale(0, 0, 0, 0), Scale(0, 0, 0, 1)
LINEAR, SQUARE = Scale(0, 0, 1, 0), Scale(0, 0, 2, 0)
