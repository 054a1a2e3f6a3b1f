"""Local series kept as polynomials, which give the jets at any point or ball of a disc."""

from functools import lru_cache
from math import log2
from typing import Any

from gmpy2 import mpq
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..arithmetic.balls import Columns, from_fixed_point, log_radius, log_size, moved
from ..arithmetic.numbers import Gaussian, Number
from .centres import Centre
from .steps import Reach, add_products, powers_of, singular_factors

_LOG_THREE_QUARTERS = -0.4151
_SHORT_JET = 4


@lru_cache(maxsize=32)
def _polynomials(field: ComplexBallField) -> Any:
    return PolynomialRing(field, "t")


class Disc(Reach):
    """The disc of radius ``2^log_radius`` about a centre. It serves points in its inner 3/4."""

    def __init__(self, centre: Centre, log_radius: int) -> None:
        super().__init__(centre, Gaussian(mpq(2) ** log_radius))
        self.log_radius = log_radius

    def is_tame(self, most_growth: float) -> bool:
        """Whether terms grow for a short while only, beyond what the exponents cause."""
        roots = (abs(n) for k in range(len(self._series)) for n, _ in self.centre.roots(k))
        return self.growth <= most_growth + log2(max(2, *roots)) - 1

    def offset(self, ball: ComplexBall) -> ComplexBall | None:
        """The value of `t = (x - c)/h` at a point, if the disc serves it."""
        t = (ball - self.centre.ball(ball.parent())) >> self.log_radius
        return t if log_size(t) < _LOG_THREE_QUARTERS else None

    def expansions(
        self, columns: Columns, bits: int, is_analytic: bool = True
    ) -> list["Expansion"]:
        """The solutions with these coordinates in the local basis."""
        field = columns[0][0].parent()
        ring, step = _polynomials(field), self.step_ball(field)
        expansions = [Expansion(self, field) for _ in columns]
        for family, series in enumerate(self._series):
            free = [self.free_terms(family, column, step) for column in columns]
            keys = sorted({key for terms in free for key in terms})
            units = dict(zip(keys, series.terms(keys, bits, field), strict=True))
            for expansion, terms in zip(expansions, free, strict=True):
                if not terms:
                    continue
                polynomials, error = (
                    [ring.zero()] * max(len(units[key][0]) for key in terms),
                    field.zero(),
                )
                for key, weight in terms.items():
                    table, rest = units[key]
                    error += weight * rest
                    for power, row in enumerate(table):
                        polynomials[power] += ring([weight * c for c in row])
                expansion.add_family(family, polynomials, error, is_analytic)
        return expansions


class Expansion:
    """
    One solution on a disc, as polynomials in `t = (x - c)/h` with bounds on the rest.

    By Cauchy's estimate, a rest of size 1 on the unit disc has Taylor coefficients of size at
    most `4^k` where `|t| \\le 3/4`.
    """

    def __init__(self, disc: Disc, field: ComplexBallField) -> None:
        self.disc, self.field = disc, field
        self._families: list[tuple[int, list[list[Any]], ComplexBall]] = []

    def add_family(
        self, family: int, polynomials: list[Any], error: Any, is_analytic: bool
    ) -> None:
        """Add the series of a family; if it is analytic, its power of `z` goes into it."""
        if is_analytic:
            shift = int(self.disc.centre.families[family].exponent.real)
            if shift:
                scale = self.field.one() << shift * self.disc.log_radius
                polynomials = [polynomials[0].shift(shift) * scale]
                # A negative shift divides by a power of t that both the terms and the rest have.
                error *= scale
            family, polynomials = -1, polynomials[:1]
        self._families.append((family, [[p] for p in polynomials], error))

    def series(self) -> list[tuple[int, list[Any], ComplexBall]]:
        """Each family, its polynomials by power of the logarithm, and a ball for their rests."""
        return [(k, [chain[0] for chain in chains], error) for k, chains, error in self._families]

    def jet(self, t: ComplexBall, length: int, turn: int = 0, is_wide: bool = False) -> list[Any]:
        """The Taylor coefficients in `x` at the offset ``t``."""
        jet = [self.field.zero()] * length
        for family, derivatives, error in self._families:
            if not t.imag().is_zero():
                # The rest of a real series is real on the real axis only.
                error += error * from_fixed_point(self.field, 0, 1, 0)
            if is_wide or length > _SHORT_JET:
                rows = [_shifted(chain[0], t, is_wide) for chain in derivatives]
            else:
                rows = [[_derivative(chain, k)(t) for k in range(length)] for chain in derivatives]
            table = [[row[k] + (error << 2 * k) for k in range(length)] for row in rows]
            factors = None
            if family >= 0:
                z = t << self.disc.log_radius
                factors = singular_factors(self.disc.centre, family, z, turn, length)
            if factors is not None:
                powers = powers_of(~t, length)
                factors = [list(map(ComplexBall.__mul__, row, powers)) for row in factors]
            add_products(jet, table, factors)
        return [c >> k * self.disc.log_radius for k, c in enumerate(jet)]


def _shifted(polynomial: Any, t: ComplexBall, is_wide: bool) -> Any:
    """The polynomial about ``t``. About the midpoint, terms that cancel do not widen the result."""
    ring = polynomial.parent()
    for shift in (t.squash(), t - t.squash()) if is_wide else (t,):
        polynomial = polynomial(ring([shift, 1]))
    return polynomial


def _derivative(chain: list[Any], k: int) -> Any:
    """The ``k``-th derivative over `k!`; ``chain`` keeps those computed."""
    while len(chain) <= k:
        last, order = chain[-1], len(chain)
        field, coefficients = last.base_ring(), last.list()
        divisor = from_fixed_point(field, order, 0, 0)
        scaled = [
            c * from_fixed_point(field, n, 0, 0) / divisor for n, c in enumerate(coefficients)
        ]
        chain.append(last.parent()(scaled[1:]))
    return chain[k]


class Landing:
    """The last step to a point that is known only by its balls."""

    def __init__(self, disc: Disc, target: Number) -> None:
        self._disc, self._target = disc, target
        self.centre, self.step = disc.centre, disc.step

    def apply(self, columns: Columns, rows: int, bits: int) -> Columns:
        field, disc = columns[0][0].parent(), self._disc
        bits += (rows - 1) * (2 + max(0, -disc.log_radius))
        limit = disc.log_radius - 24
        offset = self._target - disc.centre.point
        is_wide = not offset.is_exact
        ball = offset.refined(lambda b: is_wide or log_radius(b) < limit, field.precision())
        t = moved(field, ball) >> disc.log_radius
        return [e.jet(t, rows, is_wide=is_wide) for e in disc.expansions(columns, bits)]
