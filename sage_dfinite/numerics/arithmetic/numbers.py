"""The numbers that users give as points and initial values, each able to produce its balls."""

from collections.abc import Callable
from functools import cached_property
from operator import add, mul, sub, truediv
from typing import Any

from gmpy2 import mpq, mpz
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.complex_interval import ComplexIntervalFieldElement
from sage.rings.number_field.number_field import GaussianField
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.real_arb import RealBall
from sage.rings.real_mpfi import RealIntervalFieldElement
from sage.symbolic.expression import Expression

from ...constants import to_symbolic
from ...errors import UndecidedError
from ...symbolic import is_zero, to_ball
from .balls import (
    COARSE,
    ball_field,
    from_fixed_point,
    is_finite,
    log_radius,
    moved,
    to_fixed_point,
)

BALLS = (RealBall, ComplexBall, RealIntervalFieldElement, ComplexIntervalFieldElement)
_PRECISIONS = [128 << k for k in range(18)]


class Number:
    """A complex number, or a ball that stands for each of its points."""

    is_exact = True

    def ball(self, field: ComplexBallField) -> ComplexBall:
        """An enclosure in ``field``; for an exact number it shrinks as the precision grows."""
        raise NotImplementedError

    @property
    def algebraic(self) -> Any:
        """The number in ``QQbar``, or ``None`` if it is not known to be algebraic."""
        return None

    @property
    def source(self) -> Any:
        """The number as a Sage object, exact if possible."""
        return self.ball(COARSE) if self.algebraic is None else self.algebraic

    @cached_property
    def coarse(self) -> ComplexBall:
        """The enclosure at the lowest precision."""
        return self.ball(COARSE)

    def refined(self, is_enough: Callable[[ComplexBall], bool], bits: float = 0) -> ComplexBall:
        """The first enclosure that is good enough, from that precision up."""
        for extra in [0, *_PRECISIONS]:
            if is_enough(ball := self.ball(ball_field(bits + extra))):
                return ball
        raise UndecidedError(f"cannot compute {self} accurately enough")

    def approximation(self, bits: int) -> "Gaussian":
        """A multiple of ``2^-bits`` within ``2^-bits`` of this exact number."""
        return Gaussian.near(self.refined(lambda b: log_radius(b) < -bits - 10, bits + 16), bits)

    def is_zero(self) -> bool:
        """Whether this exact number is zero."""
        for bits in _PRECISIONS[:2]:
            ball = self.ball(ball_field(bits))
            if ball.is_zero() or not ball.contains_zero():
                return ball.is_zero()
        if self.algebraic is not None:
            return self.algebraic.is_zero()
        if not self.ball(ball_field(_PRECISIONS[6])).contains_zero():
            return False
        if isinstance(self.source, BALLS):
            raise UndecidedError(f"cannot decide whether {self} is zero")
        return is_zero(to_symbolic(self.source))

    def sign(self) -> int:
        """The sign of this exact real number."""
        if self.is_zero():
            return 0
        return 1 if self.refined(lambda b: not b.real().contains_zero()).real().mid() > 0 else -1

    def is_known_conjugate_of(self, other: "Number") -> bool:
        """Whether the numbers are seen to be complex conjugates, without exact arithmetic."""
        return False

    def real_part(self) -> "Number":
        return Formula(lambda z: z.real(), self)

    def imag_part(self) -> "Number":
        return Formula(lambda z: z.imag(), self)

    def __add__(self, other: "Number") -> "Number":
        return Formula(add, self, other)

    def __sub__(self, other: "Number") -> "Number":
        return Formula(sub, self, other)

    def __mul__(self, other: "Number") -> "Number":
        return Formula(mul, self, other)

    def __truediv__(self, other: "Number") -> "Number":
        return Formula(truediv, self, other)

    def __repr__(self) -> str:
        text = str(self.source)
        return text if len(text) < 80 else f"about {complex(self.coarse):.15g}"


class Formula(Number):
    """A function of numbers that applies alike to balls, algebraic numbers and expressions."""

    def __init__(self, function: Callable[..., Any], *arguments: Number) -> None:
        self._function, self._arguments = function, arguments
        self.is_exact = all(a.is_exact for a in arguments)

    def ball(self, field: ComplexBallField) -> ComplexBall:
        return moved(field, self._function(*(a.ball(field) for a in self._arguments)))

    @cached_property
    def algebraic(self) -> Any:
        values = [a.algebraic for a in self._arguments]
        return None if any(v is None for v in values) else QQbar(self._function(*values))

    @property
    def source(self) -> Any:
        sources = [a.source for a in self._arguments]
        if self.algebraic is not None or any(isinstance(s, BALLS) for s in sources):
            return super().source
        return self._function(*map(to_symbolic, sources))


class Gaussian(Number):
    """A number whose real and imaginary parts are rational."""

    def __init__(self, real: Any, imag: Any = 0) -> None:
        # gmpy2 takes a hundred times longer to find this method by itself.
        self.real = real.__mpq__() if type(real) is Rational else mpq(real)
        self.imag = imag.__mpq__() if type(imag) is Rational else mpq(imag)

    @staticmethod
    def near(ball: ComplexBall, bits: int) -> "Gaussian":
        """A multiple of ``2^-bits`` within ``0.75 * 2^-bits`` of the midpoint of a ball."""
        unit = mpq(2) ** -bits
        return Gaussian(*(((part + 32) >> 6) * unit for part in to_fixed_point(ball, bits + 6)))

    @staticmethod
    def centre_of(ball: ComplexBall) -> "Gaussian":
        """The midpoint of a ball."""
        return Gaussian(ball.real().mid().exact_rational(), ball.imag().mid().exact_rational())

    @cached_property
    def integers(self) -> tuple[Any, Any, Any]:
        """The integers `a, b, q` of the number `(a + ib)/q`."""
        q = self.real.denominator * (self.imag * self.real.denominator).denominator
        return mpz(self.real * q), mpz(self.imag * q), q

    @property
    def height(self) -> int:
        """The number of bits of the denominator."""
        return self.integers[2].bit_length()

    @property
    def is_natural(self) -> bool:
        return self.integers[1:] == (0, 1) and self.real >= 0

    def ball(self, field: ComplexBallField) -> ComplexBall:
        a, b, q = self.integers
        if not q & (q - 1):
            return from_fixed_point(field, a, b, q.bit_length() - 1)
        return from_fixed_point(field, a, b, 0) / from_fixed_point(field, q, 0, 0)

    @property
    def algebraic(self) -> Any:
        real = QQbar(Rational(self.real))
        return real + QQbar.gen() * Rational(self.imag) if self.imag else real

    @property
    def source(self) -> Any:
        real = Rational(self.real)
        return GaussianField()([real, Rational(self.imag)]) if self.imag else real

    def is_zero(self) -> bool:
        return not self.real and not self.imag

    def sign(self) -> int:
        return (self.real > 0) - (self.real < 0)

    def real_part(self) -> "Gaussian":
        return Gaussian(self.real)

    def imag_part(self) -> "Gaussian":
        return Gaussian(self.imag)

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, Gaussian):
            return super().__add__(other)
        return Gaussian(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: Any) -> Any:
        if not isinstance(other, Gaussian):
            return super().__sub__(other)
        return Gaussian(self.real - other.real, self.imag - other.imag)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Gaussian):
            return super().__mul__(other)
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return Gaussian(a * c - b * d, a * d + b * c)

    def __truediv__(self, other: Any) -> Any:
        if not isinstance(other, Gaussian):
            return super().__truediv__(other)
        norm = other.real**2 + other.imag**2
        return self * Gaussian(other.real / norm, -other.imag / norm)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Gaussian) and self.real == other.real and self.imag == other.imag

    def __hash__(self) -> int:
        return hash((self.real, self.imag))


class Algebraic(Number):
    """An algebraic number."""

    def __init__(self, value: Any) -> None:
        self._value = value

    @cached_property
    def _is_real(self) -> bool:
        return self._value.imag().is_zero()

    def ball(self, field: ComplexBallField) -> ComplexBall:
        ball = field(self._value)
        return moved(field, ball.real()) if self._is_real else ball

    @property
    def algebraic(self) -> Any:
        return self._value


class Symbolic(Number):
    """A constant expression, such as `\\pi` or `1 + \\sqrt 2`."""

    def __init__(self, expression: Expression) -> None:
        self._expression = expression
        self._balls: dict[int, ComplexBall] = {}

    def ball(self, field: ComplexBallField) -> ComplexBall:
        bits = field.precision()
        if bits not in self._balls:
            for working in (bits, 2 * bits + 256, 4 * bits + 4096):
                ball = to_ball(self._expression, ComplexBallField(working))
                if is_finite(ball):
                    break
            else:
                raise ValueError(f"{self} is not a finite number")
            self._balls[bits] = field(ball)
        return self._balls[bits]

    @cached_property
    def algebraic(self) -> Any:
        try:
            return QQbar(self._expression)
        except (TypeError, ValueError, NotImplementedError):
            return None

    @property
    def source(self) -> Any:
        return self._expression


class Enclosure(Number):
    """A ball or an interval."""

    is_exact = False

    def __init__(self, value: Any, ball: ComplexBall) -> None:
        self._value, self._ball = value, ball

    def ball(self, field: ComplexBallField) -> ComplexBall:
        return moved(field, self._ball)

    @property
    def source(self) -> Any:
        return self._value
