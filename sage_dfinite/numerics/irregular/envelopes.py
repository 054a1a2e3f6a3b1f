r"""
Finite series with ball coefficients, and their bounds on a half-line `1/t = \xi \ge X`.

A bound is an :class:`Envelope`: a size at `X` and a slope `p`, for `|f| \le B\,(\xi/X)^p`.
Logarithms fit in because `\log \xi \le \log X \cdot (\xi/X)^{1/\log X}`.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import zip_longest
from math import factorial
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.real_arb import RealBall

from ...symbolic import to_ball
from ...symbolic.germs.germ import Germ
from ..arithmetic.balls import COARSE, moved
from .remainders import REALS, size

# No function needs to fall faster, and this slope stands for that of 0.
STEEPEST = REALS(-(2**40))


class TooFar(ArithmeticError):
    """The bounds fail, and may hold from a point that is closer to the end."""


class Envelope(NamedTuple):
    """The bound ``size * (xi/X)^slope``."""

    size: RealBall
    slope: RealBall

    def times(self, other: "Envelope") -> "Envelope":
        """A bound for the product."""
        return Envelope(self.size * other.size, self.slope + other.slope)


def total(envelopes: Iterable[Envelope]) -> Envelope:
    """A bound for the sum."""
    bound, slope = REALS.zero(), STEEPEST
    for envelope in envelopes:
        if not envelope.size.is_zero():
            bound, slope = bound + envelope.size, slope.max(envelope.slope)
    return Envelope(bound, slope)


class Series:
    r"""`t^{\alpha + low/r} \sum_k P_k(t^{1/r}) \log(t)^k`, where `\alpha` is ``exponent``."""

    def __init__(
        self, exponent: ComplexBall, low: int, r: int, polynomials: Sequence[Polynomial]
    ) -> None:
        self.exponent, self.low, self.r, self.polynomials = exponent, low, r, list(polynomials)

    @staticmethod
    def of(germ: Germ, r: int, field: ComplexBallField, base: Rational | int = 0) -> "Series":
        """The terms of a germ with one shift, whose degrees are ``base`` plus multiples of 1/r."""
        places = {m: int((m.degree - base) * r) for m in germ.terms}
        low, high = min(places.values(), default=0), max(places.values(), default=0)
        logs = max((m.log for m in places), default=0)
        rows = [[field.zero()] * (high - low + 1) for _ in range(logs + 1)]
        for m, n in places.items():
            rows[m.log][n - low] = to_ball(germ.terms[m], field) / factorial(m.log)
        shift = next((to_ball(m.shift.value, field) for m in places), field.zero())
        return Series(shift + base, low, r, list(map(field["s"], rows)))

    def _like(self, low: int, polynomials: Sequence[Polynomial]) -> "Series":
        return Series(self.exponent, low, self.r, polynomials)

    def is_zero(self) -> bool:
        """Whether all coefficients are exactly 0."""
        return all(p.degree() < 0 for p in self.polynomials)

    def __add__(self, other: "Series") -> "Series":
        """The sum of two series with the same ``exponent``."""
        if self.is_zero() or other.is_zero():
            return other if self.is_zero() else self
        low = min(self.low, other.low)
        rows = ([p << (s.low - low) for p in s.polynomials] for s in (self, other))
        return self._like(low, [a + b for a, b in zip_longest(*rows, fillvalue=0)])

    def __neg__(self) -> "Series":
        return self._like(self.low, [-p for p in self.polynomials])

    def __mul__(self, other: "Series") -> "Series":
        count = len(self.polynomials) + len(other.polynomials) - 1
        rows = [self.polynomials[0].parent().zero()] * count
        for i, a in enumerate(self.polynomials):
            for j, b in enumerate(other.polynomials):
                rows[i + j] += a * b
        return Series(self.exponent + other.exponent, self.low + other.low, self.r, rows)

    def theta(self) -> "Series":
        r"""The derivative `t\,d/dt`."""
        first, field = (
            self.exponent + self.exponent.parent()(self.low) / self.r,
            self.exponent.parent(),
        )
        rows = [p * first + (p.derivative() << 1) * ~field(self.r) for p in self.polynomials]
        for k, p in enumerate(self.polynomials[1:]):
            rows[k] += p * field(k + 1)
        return self._like(self.low, rows)

    def head(self, length: int) -> "Series":
        """The first terms."""
        return self._like(self.low, [p.truncate(length) for p in self.polynomials])

    def starting_at(self, low: int) -> "Series":
        """The series without its earlier terms."""
        if low <= self.low:
            return self
        return self._like(low, [p >> (low - self.low) for p in self.polynomials])

    def at(self, logarithm: ComplexBall) -> ComplexBall:
        """The value where `t` has this logarithm."""
        root = (logarithm / self.r).exp()
        value = sum(p(root) * logarithm**k for k, p in enumerate(self.polynomials))
        return value * (logarithm * self.exponent).exp() * root**self.low

    @cached_property
    def _sizes(self) -> list[Polynomial]:
        ring = COARSE["s"]
        return [ring([COARSE(size(c)) for c in p.list()]) for p in self.polynomials]

    def envelope(self, logarithm: ComplexBall) -> Envelope:
        """A bound on the ray from the `t` with this logarithm to 0."""
        logarithm = moved(COARSE, logarithm)
        depth, root = -logarithm.real(), COARSE((logarithm.real() / self.r).exp())
        first = moved(COARSE, self.exponent) + COARSE(self.low) / self.r
        sizes = [size(p(root)) * size(logarithm) ** k for k, p in enumerate(self._sizes)]
        logs = max((k for k, p in enumerate(self._sizes) if p.degree() >= 0), default=0)
        bound = sum(sizes) * size((first * logarithm).exp())
        return Envelope(bound, REALS(logs / depth - first.real()))

    def inverse_envelope(self, logarithm: ComplexBall, error: Envelope) -> Envelope:
        """A bound for the inverse of the series plus an error, if the first term rules."""
        first = self._like(self.low, [self.polynomials[0].truncate(1)])
        rest = self._like(self.low, [self.polynomials[0] >> 1 << 1, *self.polynomials[1:]])
        if any(p.degree() >= 0 and not p[0].is_zero() for p in rest.polynomials):
            raise TooFar
        least, slope = REALS(first.at(logarithm).below_abs()), first.envelope(logarithm).slope
        others = total([rest.starting_at(self.low + 1).envelope(logarithm), error])
        if others.size < least * 3 / 4 and others.slope < slope:
            return Envelope(~(least - others.size), -slope)
        raise TooFar
