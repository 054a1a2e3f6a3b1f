r"""
The summands `c\,g^n n^p \log^l n` into which a coefficient is split, and how they compare.

A remainder is a summand too, whose constant is a ball about 0. So the sum of all pieces, in ball
arithmetic, contains the coefficient.
"""

from collections.abc import Iterable
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBallField

from ....numerics.arithmetic.balls import COARSE, ball_field, moved
from ....numerics.arithmetic.numbers import Gaussian, Number
from ..shapes import Ball

REALS = COARSE.base()


class Piece(NamedTuple):
    """A summand; ``is_dominant`` says that its growth has the modulus of the leading term's."""

    constant: Ball
    growth: Number
    power: Number
    log_power: int
    is_dominant: bool = False

    @property
    def rate(self) -> Ball:
        """The logarithm of the modulus of the growth."""
        return log_modulus(self.growth)

    def value(self, n: int, field: ComplexBallField) -> Ball:
        """The summand at an index."""
        log = field(n).log()
        power = self.growth.ball(field) ** n * (self.power.ball(field) * log).exp()
        return moved(field, self.constant) * power * log**self.log_power


def log_modulus(number: Number) -> Ball:
    """The logarithm of the absolute value of a number other than 0."""
    return REALS(abs(number.refined(lambda b: b.accuracy() > 100))).log()


def remainder(size: Ball, growth: Number, power: Number, log_power: int) -> Piece:
    """A summand whose constant is only known to be at most ``size`` in absolute value."""
    return Piece(COARSE.zero().add_error(upper(size)), growth, power, log_power)


def exponential_remainder(size: Ball, rate: Ball) -> Piece:
    """A summand of at most ``size * exp(rate * n)``."""
    growth = Gaussian(upper(rate.exp()).mid().exact_rational())
    return remainder(size, growth, Gaussian(0), 0)


def upper(ball: Ball) -> Ball:
    """An upper bound on the absolute value, as a real ball."""
    return REALS(ball.above_abs()).above_abs()


def excess(first: Number, second: Number) -> int:
    """The sign of the difference of the real parts."""
    return 0 if first is second else (first - second).real_part().sign()


def compare_sizes(first: Piece, second: Piece) -> int:
    """Which of two summands with growths of one modulus is the larger for large indices."""
    return excess(first.power, second.power) or first.log_power - second.log_power


def total(pieces: Iterable[Piece], n: int, bits: int) -> Ball:
    """The sum at an index."""
    field = ball_field(bits + 2 * n.bit_length())
    return sum((piece.value(n, field) for piece in pieces), field.zero())


def largest_ratio(piece: Piece, scale: Piece, start: int) -> Ball:
    """A bound on a summand over a scale that it does not outgrow, from ``start >= 3`` on."""
    index, logs = REALS(start), piece.log_power - scale.log_power
    power, log = (piece.power - scale.power).coarse.real(), index.log()
    size = upper(piece.constant) * log**logs
    # The logarithm of n is at most that of the start, times (n/start)^(1/log(start)).
    slope = power + max(logs, 0) / log
    if piece.is_dominant and scale.is_dominant:
        if logs <= 0 or slope <= 0:
            return upper(size * index**power)
        return upper(upper(piece.constant) * (logs / (REALS(1).exp() * -power)) ** logs)
    decay, slope = scale.rate - piece.rate, REALS(slope.upper())
    size *= index**power
    if slope <= decay * index:
        return upper(size * (-decay * index).exp())
    return upper(size * (slope / (decay * index)) ** slope * (-slope).exp())
