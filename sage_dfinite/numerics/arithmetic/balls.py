"""Passing between Arb's balls and GMP's integers, without Sage's coercion machinery."""

from collections.abc import Iterable, Sequence
from functools import cache, reduce
from math import ceil, inf, log2
from operator import add, mul
from typing import Any, TypeAlias

from gmpy2 import mpz
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer import Integer
from sage.rings.real_arb import RealBall

Ball: TypeAlias = RealBall | ComplexBall
Columns = list[list[ComplexBall]]


@cache
def _field(precision: int) -> ComplexBallField:
    return ComplexBallField(precision)


def ball_field(bits: float) -> ComplexBallField:
    """A field of at least that precision. Few precisions are used, as each is slow to set up."""
    bits = max(ceil(bits), 128)
    unit = 1 << ((bits - 1).bit_length() - (0 if bits <= 8192 else 4))
    return _field(-(-bits // unit) * unit)


COARSE = ball_field(0)
_REAL_UNIT = COARSE(COARSE.base().zero().add_error(1))
_COMPLEX_UNIT = COARSE.zero().add_error(1)


def moved(field: ComplexBallField, ball: Any) -> ComplexBall:
    """A real or complex ball as an element of ``field``."""
    return ball if ball.parent() is field else ComplexBall(field, ball)


def error_ball(field: ComplexBallField, log_radius: float, is_real: bool) -> ComplexBall:
    """A ball around zero whose radius is at least ``2^log_radius``."""
    if log_radius == -inf:
        return field.zero()
    return ComplexBall(field, _REAL_UNIT if is_real else _COMPLEX_UNIT) << ceil(log_radius)


def unbounded(field: ComplexBallField) -> ComplexBall:
    """The ball that says nothing."""
    return ~ComplexBall(field, _COMPLEX_UNIT)


def from_fixed_point(field: ComplexBallField, real: Any, imag: Any, bits: int) -> ComplexBall:
    """A ball that contains ``(real + i imag) / 2^bits``."""
    if imag:
        return ComplexBall(field, Integer(real), Integer(imag)) >> bits
    return ComplexBall(field, Integer(real)) >> bits


def to_fixed_point(ball: ComplexBall, bits: int) -> tuple[Any, Any]:
    """The parts of the midpoint times ``2^bits``, each wrong by less than one."""
    return _scaled(ball.real().mid(), bits), _scaled(ball.imag().mid(), bits)


def _scaled(number: Any, bits: int) -> Any:
    if not number:
        return mpz(0)
    sign, mantissa, exponent = number.sign_mantissa_exponent()
    shift, value = int(exponent) + bits, mpz(sign * mantissa)
    return value << shift if shift >= 0 else value >> -shift


def log_size(ball: Any) -> float:
    """The binary logarithm of an upper bound on the absolute value."""
    return _logarithm(ball.above_abs().mid()) if is_finite(ball) else inf


def log_least_size(ball: Any) -> float:
    """The binary logarithm of a lower bound on the absolute value."""
    return _logarithm(ball.below_abs().mid()) if is_finite(ball) else -inf


def log_radius(ball: Any) -> float:
    """The binary logarithm of the radius."""
    return _logarithm(ball.rad()) if is_finite(ball) else inf


def log_blur(ball: ComplexBall) -> float:
    """The binary logarithm of the radius, or of the rounding error of sums with the ball."""
    return max(log_radius(ball), log_size(ball) - ball.parent().precision())


def _logarithm(number: Any) -> float:
    if not number:
        return -inf
    _, mantissa, exponent = number.sign_mantissa_exponent()
    return int(exponent) + log2(int(mantissa))


def power_of_two(field: ComplexBallField, exponent: float) -> ComplexBall:
    """An exact ball within a millionth of ``2^exponent``."""
    whole = ceil(exponent)
    return from_fixed_point(field, round(2.0 ** (exponent - whole + 24)), 0, 24 - whole)


def is_finite(ball: Any) -> bool:
    """Whether a real or complex ball is bounded."""
    return ball.real().is_finite() and ball.imag().is_finite()


def is_sharp(ball: ComplexBall) -> bool:
    """Whether a ball has a few correct digits."""
    return ball.accuracy() > 12


def missing_bits(balls: Iterable[ComplexBall], accuracy: int) -> float:
    """How many bits the balls lack for radii of at most ``2^-accuracy max(1, |value|)``."""
    worst = -inf
    for ball in balls:
        lack = log_radius(ball) + accuracy
        worst = max(worst, lack - max(0, log_least_size(ball)) if lack > 0 else lack)
    return worst


def hull_of(balls: Sequence[ComplexBall]) -> ComplexBall:
    """A ball that contains them all, in the field of the first."""
    field, real, imag = balls[0].parent(), balls[0].real(), balls[0].imag()
    for ball in (moved(field, ball) for ball in balls[1:]):
        real, imag = real.union(ball.real()), imag.union(ball.imag())
    return ComplexBall(field, real, imag)


def dot(left: Iterable[ComplexBall], right: Iterable[ComplexBall]) -> ComplexBall:
    """The sum of the products; neither sequence is empty."""
    return reduce(add, map(mul, left, right))


def product(left: Sequence[Sequence[ComplexBall]], right: Columns) -> Columns:
    """The product of two matrices, each a list of columns."""
    rows = list(zip(*left, strict=True))
    return [[dot(row, column) for row in rows] for column in right]


def identity(field: ComplexBallField, size: int) -> Columns:
    """The identity matrix."""
    one, zero = field.one(), field.zero()
    return [[one if i == j else zero for i in range(size)] for j in range(size)]


def horner(coefficients: Sequence[Any], point: Any) -> Any:
    """The value of the polynomial with these coefficients, lowest first."""
    return reduce(lambda total, c: total * point + c, reversed(coefficients))


def series_product(left: Sequence[ComplexBall], right: Sequence[ComplexBall]) -> list[ComplexBall]:
    """The product of two power series of the same length."""
    return [dot(left[: k + 1], right[k::-1]) for k in range(len(left))]


def as_real_if_so(balls: list[ComplexBall]) -> list[Any]:
    """The real parts if every imaginary part is exactly zero, else the balls themselves."""
    return [b.real() for b in balls] if all(b.imag().is_zero() for b in balls) else balls
