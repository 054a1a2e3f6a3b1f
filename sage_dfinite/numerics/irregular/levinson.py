r"""
True solutions that truncated formal ones approximate on a ray to an end, after Levinson.

Let `\hat y_i` be the truncated basis, `r_i` its residuals, and `z_i` the last column of the inverse
of its Wronskian matrix. Then `\hat y + \sum u_i \hat y_i` solves the equation if
`u_i' = -z_i\,(r + \sum u_l r_l)`, where `r` is the residual of `\hat y`. Each `u_i` is integrated
from the side from which its integrand grows, and for small residuals that is a contraction. Any mix
of levels is allowed. The manual's page on bounds has the proof.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, reduce
from itertools import combinations
from math import ceil, factorial, lcm
from operator import add
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression

from ...local.ends import FormalEnd, theta_form, twisted
from ...symbolic import to_ball
from ...symbolic.germs.exponentials import NEUTRAL, Exponent, real_sign
from ...symbolic.germs.germ import Germ, Monomial
from ..arithmetic.balls import COARSE, Columns, ball_field, identity, moved
from .envelopes import Envelope, Series, TooFar, total
from .neglected import Neglected, split_forcing, truncated_coefficient
from .remainders import REALS, size
from .wronskians import Wronskian

# Continuation to a point where the solutions differ by more bits than this takes too long.
WIDEST_RANGE = 400_000


class _Piece(NamedTuple):
    """`e^q` times a series: its derivatives up to the order, and its residual."""

    q: Exponent
    derivatives: list[Series]
    residual: Series


class Ray:
    """The way to 0 from the `t` with a logarithm. On the real line, ``far`` is `1/t` exactly."""

    def __init__(self, logarithm: ComplexBall, far: Expression | None = None) -> None:
        self.logarithm, self.far = logarithm, far

    def exponential(self, q: Exponent) -> ComplexBall:
        """The value of `e^q` at the start."""
        field = self.logarithm.parent()
        terms = (to_ball(c, field) * (d * self.logarithm).exp() for d, c in q.terms.items())
        return sum(terms, field.zero()).exp()

    def slope(self, q: Exponent) -> tuple[int, RealBall]:
        r"""The growth of `e^q`, and a lower bound for `\xi |\Re q'|`."""
        logarithm, terms = moved(COARSE, self.logarithm), _ruling_terms(q, self.far is not None)
        if not terms:
            return 0, REALS.zero()
        lead, *rest = ((-d * c * (d * logarithm).exp()).real() for d, c in terms)
        growth = 1 if lead > 0 else -1
        least = REALS(sum(((growth * c).min(0) for c in rest), growth * lead))
        if not least > 0:
            raise TooFar
        return growth, least


@cache
def _ruling_terms(q: Exponent, is_real: bool) -> list[tuple[Rational, ComplexBall]]:
    return [(d, to_ball(c, COARSE)) for d, c in q.terms.items() if not is_real or real_sign(c)]


class Truncation:
    """
    The formal solutions of an end, cut off for an accuracy of ``bits``.

    The error of the particular solution is measured against the exponential ``weight``.
    """

    def __init__(self, end: FormalEnd, bits: int, weight: Exponent | None = None) -> None:
        self._end, self._bits, self._weight = end, bits, weight
        self._field = ball_field(2 * bits + 128)
        self.parts = parts = [q for q, _ in end.members]
        self._gaps = {
            (i, j): p - q
            for i, p in enumerate([*parts, weight or NEUTRAL])
            for j, q in enumerate(parts)
        }
        self.level = max(q.level for q in [*parts, weight or NEUTRAL])
        degrees = [m.degree for _, m in end.members]
        self._margin = ceil(max(degrees) - min(degrees) + end.order**2 * self.level / 2) + 6
        terms = self._margin + (bits // 5 if self.level else min(bits // 8, 12))
        germs = end.series(terms)
        self._neglected = [
            truncated_coefficient(c, germ, end.chart, terms)
            for c, germ in zip(end.coefficients, germs, strict=True)
        ]
        germs = [Germ(germ.without_hidden_zeros().terms.items()) for germ in germs]
        forcing, self._neglected_forcing = (
            ([], []) if weight is None else split_forcing(end.right_side, end.chart, terms)
        )
        powers = [m.degree for germ in germs for m in germ.terms]
        powers += [d for q in [*parts, *(q for q, _ in forcing)] for d in q.terms]
        self._r = lcm(*(int(d.denominator()) for d in powers))
        self._form, self._factors = theta_form(germs, end.chart), list(map(self._series, germs))
        self._basis = [self._piece(q, m, Germ()) for q, m in end.members]
        self._particular = [
            self._piece(q, min(part.terms, key=lambda m: m.degree), part)
            for q, germ in forcing
            for part in self._classes(germ)
        ]
        # The formal Wronskian starts as Vandermonde's determinant does.
        pairs = combinations(range(end.order), 2)
        first = sum(end.chart.step[1] - self._gaps[pair].level for pair in pairs)
        columns = [piece.derivatives[:-1] for piece in self._basis]
        self._wronskian = Wronskian(columns, int(first * self._r), (self._margin + 10) * self._r)

    def _series(self, germ: Germ, base: Rational | int = 0) -> Series:
        return Series.of(germ, self._r, self._field, base)

    def _classes(self, germ: Germ) -> list[Germ]:
        classes = defaultdict(list)
        for m, c in germ.terms.items():
            classes[m.shift, m.degree * self._r - (m.degree * self._r).floor()].append((m, c))
        return [Germ(terms) for terms in classes.values()]

    def _piece(self, q: Exponent, first: Monomial, forcing: Germ) -> _Piece:
        """The solution that starts with a monomial, or else the one for a right side that does."""
        branch, r = self._end.branch(q), self._r
        start = first._replace(degree=first.degree - branch.offset) if forcing.terms else first
        levels = [gap.level for p in self.parts if (gap := p - q)]
        depth = self._bits * (min(levels) / 2 if levels else QQ((1, 5 if self.level else 8)))
        depth += self._margin + (
            max(self._end.last_degree - start.degree, 0) if forcing.terms else 0
        )
        count, roots = ceil(depth * r), [0] * ceil(depth * r)
        for m in branch.monomials:
            if m.shift == start.shift and (n := (m.degree - start.degree) * r) in range(count):
                roots[int(n)] += 1
        form = [self._series(g).starting_at(int(branch.offset * r)) for g in twisted(self._form, q)]
        right = self._series(forcing, start.degree) if forcing.terms else None
        exponent = to_ball(start.exponent(), self._field)
        rows = _frobenius(form, int(branch.offset * r), exponent, roots, right, start.log)
        derivatives = [Series(exponent, 0, r, rows)]
        s, e = self._end.chart.step
        step, slope = self._series(Germ([(Monomial(e), s)])), self._series(q.slope)
        for _ in range(self._end.order):
            derivatives.append(step * (derivatives[-1].theta() + slope * derivatives[-1]))
        residual = reduce(add, (c * y for c, y in zip(self._factors, derivatives, strict=True)))
        residual = residual if right is None else residual + -right
        return _Piece(q, derivatives, residual.starting_at(int(branch.offset * r) + count))

    def jets(self, ray: Ray) -> tuple[Columns, Columns]:
        """
        The Taylor coefficients of the truncated solutions at the start of the ray, and the
        coordinates of true ones on them; all are divided by their exponentials.

        ``TooFar`` says that the start is too far from the end for the accuracy.
        """
        logarithm, order = ray.logarithm, self._end.order
        errors = [_bounded(neglected, NEUTRAL, ray) for neglected in self._neglected]
        inverse = self._factors[-1].inverse_envelope(logarithm, errors[-1])
        s, e = self._end.chart.step
        stride = self._series(Germ([(Monomial(-e), 1 / s)])).envelope(logarithm)
        duals = [z.times(stride).times(inverse) for z in self._wronskian.last_column(logarithm)]

        def residual(piece: _Piece) -> Envelope:
            pairs = zip(errors, piece.derivatives, strict=True)
            extra = (d.times(y.envelope(logarithm)) for d, y in pairs if not d.size.is_zero())
            return total([piece.residual.envelope(logarithm), *extra])

        residuals = list(map(residual, self._basis))
        loops = [z.times(r) for z, r in zip(duals, residuals, strict=True)]
        if self._weight is not None:
            terms = [_bounded(part, self._weight, ray) for part in self._neglected_forcing]
            terms += [_over(residual(p), p.q - self._weight, ray) for p in self._particular]
            residuals.append(total(terms))
        factors = [self._corrections(j, r, duals, loops, ray) for j, r in enumerate(residuals)]
        if not all(u << self._bits < 1 for shares in factors for u in shares):
            raise TooFar
        every, field = range(len(factors)), self._field
        jets = [[self._value(j, k, ray) / factorial(k) for k in range(order)] for j in every]
        mixing = identity(field, len(factors))
        for column, shares in zip(mixing, factors, strict=True):
            column[:order] = [c.add_error(u.upper()) for c, u in zip(column, shares, strict=False)]
        return jets, mixing

    def _value(self, j: int, k: int, ray: Ray) -> ComplexBall:
        if self._weight is None or j < self._end.order:
            return self._basis[j].derivatives[k].at(ray.logarithm)
        terms = (
            p.derivatives[k].at(ray.logarithm) * ray.exponential(p.q - self._weight)
            for p in self._particular
        )
        return sum(terms, self._field.zero())

    def _corrections(
        self, j: int, residual: Envelope, duals: list[Envelope], loops: list[Envelope], ray: Ray
    ) -> list[RealBall]:
        """Bounds for the `u_i` of a column, at the start of the ray."""
        weight = residual.slope.max(-reduce(RealBall.max, (z.slope for z in duals)) - 2)
        gains, ends = [], []
        for i, dual in enumerate(duals):
            growth, least = ray.slope(self._gaps[j, i])
            # A smaller solution is integrated from the start, where its factor is then 0.
            gain = least + dual.slope + weight if growth > 0 else least - dual.slope - weight
            if not gain > 0:
                raise TooFar
            gains.append(gain)
            ends.append(growth <= 0)
        loop = total(Envelope(e.size / gain, e.slope) for e, gain in zip(loops, gains, strict=True))
        if not (2 * loop.size < 1 and loop.slope < 0):
            raise TooFar
        rows = zip(duals, gains, ends, strict=True)
        return [2 * residual.size * z.size / gain * int(is_far) for z, gain, is_far in rows]


def _over(envelope: Envelope, q: Exponent, ray: Ray) -> Envelope:
    """The envelope times `e^q`, if that is seen not to grow."""
    if envelope.size.is_zero():
        return envelope
    growth, least = ray.slope(q)
    if growth > 0:
        raise TooFar
    return envelope.times(Envelope(size(ray.exponential(q)), -least))


def _bounded(neglected: Neglected | None, weight: Exponent, ray: Ray) -> Envelope:
    if neglected is None:
        return total([])
    terms = [_over(envelope, q - weight, ray) for q, envelope in neglected.envelopes(ray.far)]
    if not total(terms).size.is_finite():
        raise TooFar
    return total(terms)


def _frobenius(
    form: Sequence[Series],
    offset: int,
    exponent: ComplexBall,
    roots: Sequence[int],
    right: Series | None,
    log: int,
) -> list[Series]:
    """
    The polynomials of a solution, by power of the logarithm; ``roots`` has a multiplicity per term.

    Without a ``right`` side it starts with the power ``log`` of the logarithm.
    """
    field, r, count = exponent.parent(), form[0].r, len(roots)
    ring, zero = field["s"], field.zero()
    rows: dict[int, list[ComplexBall]] = defaultdict(lambda: [zero] * len(form))
    for i, series in enumerate(form):
        for n, c in enumerate(series.polynomials[0].list(), series.low - offset):
            if n < count and not c.is_zero():
                rows[n][i] = c
    slices = {n: [ring(row)] for n, row in rows.items()}

    def shifted(n: int, m: int) -> ComplexBall:
        while len(slices[n]) <= m:
            slices[n].append(slices[n][-1].derivative() * ~field(len(slices[n])))
        return slices[n][m]

    # What the first slice must make of each term, by k in log(t)^k/k!.
    images: list[dict[int, ComplexBall]] = [defaultdict(field.zero) for _ in roots]
    for k, polynomial in enumerate(right.polynomials if right else ()):
        for n, c in enumerate(polynomial.list()[:count]):
            if not c.is_zero():
                images[n][k] = c * factorial(k)
    terms = []
    for n, (image, multiplicity) in enumerate(zip(images, roots, strict=True)):
        point = exponent + field(n) / r
        found = {log: field.one()} if not n and right is None else {}
        for k in range(max(image, default=-1), -1, -1):
            later = (m for m in range(multiplicity + 1, len(form)) if k + m in found)
            known = sum((shifted(0, m)(point) * found[k + m] for m in later), zero)
            found[k + multiplicity] = (image[k] - known) / shifted(0, multiplicity)(point)
        for j in slices if found else ():
            for m in range(max(found) + 1) if 0 < j < count - n else ():
                factor = shifted(j, m)(point)
                for k in (k for k in found if k >= m):
                    images[n + j][k - m] -= factor * found[k]
        terms.append(found)
    logs = max(max(found, default=0) for found in terms)
    return [ring([found.get(k, zero) / factorial(k) for found in terms]) for k in range(logs + 1)]
