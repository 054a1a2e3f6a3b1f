"""Reading points, initial values and tolerances."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import ceil, isfinite
from numbers import Integral
from typing import Any, TypeAlias

from gmpy2 import mpq
from sage.rings.complex_arb import ComplexBall
from sage.rings.complex_double import ComplexDoubleElement
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.complex_mpfr import ComplexNumber
from sage.rings.integer import Integer
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.rational import Rational
from sage.rings.real_arb import RealBall
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealLiteral, RealNumber
from sage.structure.element import InfinityElement
from sage.symbolic.expression import Expression

from ...constants.extensions import generator_value
from ...operators.reading import read_expression
from .balls import ball_field, horner, is_finite, log_least_size, moved
from .numbers import BALLS, Algebraic, Enclosure, Gaussian, Number, Symbolic

# Whatever :func:`as_number` reads: a number of any library, a ball, or a text.
Point: TypeAlias = Any

_AT_INFINITY = "infinity is not a number: to reach it, change the variable to 1/x"
_MOST_DIGITS = 10**8


def as_number(value: Any) -> Number:
    """
    Read a number.

    Sage's floating-point numbers come from typed decimals, and are the fractions that they spell.
    A machine's double, as Python, NumPy and ``RDF`` hold it, is its binary value.
    """
    if isinstance(value, Number):
        return value
    if isinstance(value, Integer | Rational | Fraction | mpq):
        return Gaussian(value)
    if isinstance(value, Integral):
        return Gaussian(int(value))
    if isinstance(value, BALLS):
        return _from_ball(value)
    if isinstance(value, NumberFieldElement):
        return _from_number_field(value)
    if isinstance(value, AlgebraicNumber_base):
        return _from_algebraic(QQbar(value))
    if isinstance(value, Expression):
        return _from_expression(value)
    if isinstance(value, RealLiteral) and value.base == 10:
        return Gaussian(Fraction(value.literal.replace("_", "")))
    if isinstance(value, RealNumber):
        return Gaussian(_decimal(value))
    if isinstance(value, ComplexNumber):
        return Gaussian(_decimal(value.real()), _decimal(value.imag()))
    if isinstance(value, RealDoubleElement | float):
        return Gaussian(_binary(value))
    if isinstance(value, ComplexDoubleElement):
        return Gaussian(_binary(value.real()), _binary(value.imag()))
    if isinstance(value, complex):
        return Gaussian(_binary(value.real), _binary(value.imag))
    return _from_other(value)


def _decimal(value: RealNumber) -> Rational:
    if value.is_infinity() or value.is_NaN():
        raise ValueError(f"{value} is not a finite number")
    return Rational(read_expression(value))


def _binary(value: Any) -> float:
    if not isfinite(value):
        raise ValueError(f"{value} is not a finite number")
    return float(value)


def _from_ball(value: Any) -> Number:
    field = ball_field(value.parent().precision())
    ball = moved(field, value) if isinstance(value, RealBall | ComplexBall) else field(value)
    if not is_finite(ball):
        raise ValueError(f"the ball {value} is not bounded")
    return Gaussian.centre_of(ball) if ball.is_exact() else Enclosure(value, ball)


def _from_algebraic(value: Any) -> Number:
    # Asking for the minimal polynomial can be slow, so only a likely Gaussian number is tested.
    box = value.interval(ComplexIntervalField(128))
    guess = Gaussian(box.real().simplest_rational(), box.imag().simplest_rational())
    return guess if guess.height <= 40 and guess.algebraic == value else Algebraic(value)


def _from_number_field(value: Any) -> Number:
    if value.is_rational():
        return Gaussian(Rational(value))
    field = value.parent()
    if not field.is_absolute():
        return Algebraic(QQbar(value))
    return horner([Gaussian(c) for c in value.polynomial().list()], _generator(field))


@lru_cache(maxsize=64)
def _generator(field: Any) -> Number:
    generator = Algebraic(generator_value(field))
    if field.degree() == 2 and (roots := gaussian_roots(field.polynomial())):
        return roots[0] if generator.imag_part().sign() > 0 else roots[1]
    return generator


def gaussian_roots(quadratic: Any) -> list[Gaussian]:
    """The roots of an irreducible rational quadratic, the upper one first, if they are Gaussian."""
    c, b, _ = quadratic.monic().list()
    if not (square := c - b * b / 4).is_square():
        return []
    return [Gaussian(-b / 2, square.sqrt()), Gaussian(-b / 2, -square.sqrt())]


def _from_expression(value: Expression) -> Number:
    if value.is_infinity():
        raise ValueError(_AT_INFINITY)
    if value.is_numeric():
        return as_number(value.pyobject())
    if value.free_variables():
        raise ValueError(f"{value} is not a number: give values to {value.free_variables()}")
    return Symbolic(read_expression(value))


def _from_other(value: Any) -> Number:
    if isinstance(value, str):
        return as_number(read_expression(value))
    if isinstance(value, InfinityElement):
        raise ValueError(_AT_INFINITY)
    if getattr(value, "shape", None) == ():
        return as_number(value.item())
    if isinstance(value, Decimal) and value.is_finite():
        return Gaussian(Fraction(value))
    if hasattr(value, "_sage_"):
        return as_number(value._sage_())
    if hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):
        return Gaussian(_from_mpmath(value.real), _from_mpmath(value.imag))
    if isinstance(value, Polynomial) and value.is_constant():
        return as_number(value[0])
    raise TypeError(f"expected a number or a ball, not {value!r}")


def _from_mpmath(value: Any) -> Any:
    negative, mantissa, exponent, _ = value._mpf_
    if not mantissa and exponent:
        raise ValueError(f"{value} is not a finite number")
    return (-1) ** negative * int(mantissa) * mpq(2) ** int(exponent)


def accuracy_of(eps: Any) -> int:
    """The number of bits `p` with `2^{-p}` below the tolerance ``eps``."""
    ball = as_number(eps).coarse
    if not ball.imag().is_zero() or not ball.real() > 0:
        raise ValueError(f"the tolerance must be a positive number, such as 1e-30, not {eps}")
    return _checked(max(1, ceil(0.01 - log_least_size(ball))))


def accuracy_of_digits(digits: Any) -> int:
    """The number of bits `p` with `2^{-p}` below ``10^-digits``."""
    if not isinstance(digits, Integral):
        raise TypeError(f"the number of digits must be an integer, not {digits!r}")
    if int(digits) < 1:
        raise ValueError(f"the number of digits must be positive, not {digits}")
    return _checked(-(-int(digits) * 33219281 // 10**7))


def checked_digits(digits: Any) -> int:
    """A valid number of digits, as an ``int``."""
    accuracy_of_digits(digits)
    return int(digits)


def _checked(accuracy: int) -> int:
    if accuracy > 3.33 * _MOST_DIGITS:
        raise ValueError(f"at most {_MOST_DIGITS:,} digits can be asked for")
    return accuracy
