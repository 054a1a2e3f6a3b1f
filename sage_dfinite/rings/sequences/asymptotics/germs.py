r"""
What one regular singular point `\rho` adds to the coefficients.

With `x = \rho e^t`, Cauchy's integral around the slit `0 \le t \le \delta` is a Laplace transform.
The function is a sum of terms `(-t)^\lambda \log^m(-t)\,G_m(t)/m!` with analytic `G_m`, and by
Hankel's formula `(-t)^\alpha` adds `\rho^{-n} n^{-\alpha - 1}/\Gamma(-\alpha)`; derivatives in
`\alpha` give the logarithms.

Let `|G_m| \le M` for `|t| \le r`, and `\delta = qr`. The rest of `G_m` after `K` terms on the slit,
and those terms themselves beyond it, are at most `M (t/\delta)^K/(1 - q)`. This bound times the
jump of the other factors, integrated against `e^{-nt}`, is the remainder.
"""

from collections.abc import Iterator
from functools import cached_property
from math import factorial, floor, pi
from typing import NamedTuple

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ....constants import as_rational
from ....local import exponent_classes
from ....numerics.arithmetic.balls import COARSE, log_least_size, moved
from ....numerics.arithmetic.numbers import Gaussian, Number
from ....numerics.series.centres import SingularPoint
from ....numerics.series.discs import Disc
from ..shapes import Ball, Polynomial
from .pieces import REALS, Piece, remainder, upper

# The q above. The end of the slit must lie in the inner 3/4 of the disc.
_SLIT_RATIO = REALS(23) / 32
_LOG_MOST_GROWTH = 7


class _Series(NamedTuple):
    """A family's part of the function; from ``shift`` on, ``counts[shift]`` logarithms occur."""

    exponent: Number
    counts: dict[int, int]
    polynomials: list[Polynomial]
    error: Ball

    @property
    def is_integral(self) -> bool:
        exponent = self.exponent
        return isinstance(exponent, Gaussian) and exponent.integers[1:] == (0, 1)

    def logs_at(self, k: int) -> int:
        return max(count for shift, count in self.counts.items() if shift <= k)


class Germ:
    r"""
    The function near a singular point, from its ``coordinates`` in the local basis.

    ``offset`` is `\log(x - \rho) - \log(1 - x/\rho)` on the branch that these refer to.
    """

    def __init__(
        self, point: SingularPoint, coordinates: list[Ball], offset: Ball, bits: int
    ) -> None:
        self.point, self.growth, self._offset = point, Gaussian(1) / point.point, offset
        self._field = offset.parent()
        self._ring = PolynomialRing(self._field, "t")
        level = floor(min(point.log_room - 0.5, log_least_size(point.point.coarse)))
        while not (disc := Disc(point, level)).is_tame(_LOG_MOST_GROWTH):
            level -= 1
        self._level, [self._expansion] = level, disc.expansions([coordinates], bits, False)
        self._radius = ((REALS.one() << level) / abs(point.point.coarse)).log1p()
        self.slit = REALS((self._radius * _SLIT_RATIO).lower())
        """The longest slit that the disc holds."""
        self._series = [
            _Series(point.families[k].exponent, _log_counts(point, k), polynomials, error)
            for k, polynomials, error in self._expansion.series()
        ]

    @property
    def has_jump(self) -> bool:
        """Whether the function may differ on the two sides of the slit."""
        return any(not s.is_integral or max(s.counts.values()) > 1 for s in self._series)

    def drop_branching(self, may_have_pole: bool) -> None:
        """Take note of a proof that the function is meromorphic here."""
        kept = (s for s in self._series if s.is_integral and may_have_pole)
        self._series = [s._replace(counts={0: 1}) for s in kept]
        vars(self).pop("first_terms", None)

    def sides(self, slit: Ball) -> tuple[Gaussian, list[Ball], list[Ball]]:
        """A node at the end of a slit, and the jets there from its left and from its right."""
        centre = self.point.ball(self._field)
        step = centre * moved(self._field, slit.expm1())
        node = Gaussian.near(centre + step, 14 - floor(log_least_size(step)))
        t = (node.ball(self._field) - centre) >> self._level
        angle, order = float(self._offset.imag().mid()) / pi, self.point.equation.order
        left, right = (self._expansion.jet(t, order, round(angle) + k) for k in (-1, 1))
        return node, left, right

    @cached_property
    def first_terms(self) -> list[Piece]:
        """Enough terms that each element of the local basis shows in one, if in any."""
        return [term for s in self._series for term in self._terms(s, max(s.counts) + 1)]

    def pieces(self, least_power: float, slit: Ball) -> tuple[list[Piece], list[Piece]]:
        """The terms down to about that power of `n`, and the remainders."""
        terms, remainders = list[Piece](), list[Piece]()
        for series in self._series:
            real = float(series.exponent.coarse.real().mid())
            length = max(floor(-least_power - real), floor(2.5 - real), max(series.counts)) + 1
            terms += self._terms(series, length)
            remainders += self._remainders(series, length, slit)
        return terms, remainders

    def _factors(self, series: _Series, length: int) -> list[Polynomial]:
        """The first terms of the `G_m`."""
        ring, field = self._ring, self._field
        quotient = ring([QQ((1, factorial(k + 1))) for k in range(length)])
        inner = (quotient * (self.point.ball(field) >> self._level)).shift(1).truncate(length)
        log = quotient._log_series(length) + self._offset
        power = (log * series.exponent.ball(field))._exp_series(length)
        error = field.zero().add_error(upper(series.error))
        factors = [ring.zero()] * series.logs_at(length - 1)
        for l, polynomial in enumerate(series.polynomials[: len(factors)]):  # noqa: E741
            head = ring(
                [polynomial[k] + error if l < series.logs_at(k) else 0 for k in range(length)]
            )
            product = head.compose_trunc(inner, length)._mul_trunc_(power, length)
            for m in range(l, -1, -1):
                factors[m] += product
                product = product._mul_trunc_(log, length) * ~field(l - m + 1)
        return factors

    def _terms(self, series: _Series, length: int) -> Iterator[Piece]:
        ring, factors = self._ring, self._factors(series, length)
        argument = ring([-series.exponent.ball(self._field), -1])
        inverse = argument._rgamma_series(len(factors))
        for k in range(length):
            power, logs = Gaussian(-k - 1) - series.exponent, series.logs_at(k)
            # At a natural exponent 1/Gamma vanishes, and with it the highest logarithm.
            is_natural = series.is_integral and power.sign() < 0
            for j in range(logs - is_natural):
                total: Ball = sum(factors[m][k] * inverse[m - j] for m in range(j, logs))
                if not total.is_zero():
                    yield Piece(total * (-1) ** (k + j) / factorial(j), self.growth, power, j)
            argument -= 1
            inverse = inverse._mul_trunc_(argument, len(factors))

    def _remainders(self, series: _Series, length: int, slit: Ball) -> Iterator[Piece]:
        exponent, logs = series.exponent.coarse, max(series.counts.values())
        # For |t| <= 1, the logarithm of (e^t - 1)/t is at most 0.6 |t|.
        log = moved(COARSE, self._offset).add_error(upper(self._radius * 3 / 5))
        norms = [norm(p, series.error) for p in series.polynomials[:logs]]
        sizes = [
            sum(size * upper(log) ** d / factorial(d) for d, size in enumerate(norms[m:]))
            for m in range(len(norms))
        ]
        a, angle = exponent.real() + length, REALS.pi()
        scale = upper((exponent * log).exp()) / (slit**length * (1 - _SLIT_RATIO))
        # A power |log u|^p/p! is at most u + 1/u.
        scale *= (a.gamma() + (a + 2).gamma()) * (angle * exponent.imag()).cosh() / angle
        for p in range(len(sizes) - series.is_integral):
            size = sum(
                sizes[m] * angle**d / factorial(d)
                for m in range(p, len(sizes))
                for d in range(series.is_integral, m - p + 1)
            )
            power = Gaussian(-length - 1) - series.exponent
            yield remainder(size * scale / factorial(p), self.growth, power, p)


def norm(polynomial: Polynomial, error: Ball) -> Ball:
    """A bound on the unit disc of a polynomial and its rest."""
    return upper(sum((c.above_abs() for c in polynomial.list()), error.above_abs()))


def _log_counts(point: SingularPoint, family: int) -> dict[int, int]:
    """For each root of a family, how many powers of the logarithm the basis has up to there."""
    exponent, shifts = point.families[family]
    counts = {n: sum(m for k, m in shifts.items() if k <= n) for n in shifts}
    if len(shifts) == 1 or not isinstance(exponent, Gaussian) or exponent.imag:
        return counts
    classes = exponent_classes(point.equation.polynomials, point._place)
    [exact] = [c for c in classes if as_rational(c.constant) == exponent.source]
    starts = [(k, m - 1) for k, m in shifts.items()]
    return {n: max(len(exact.series(*start)[n]) for start in starts) for n in shifts}
