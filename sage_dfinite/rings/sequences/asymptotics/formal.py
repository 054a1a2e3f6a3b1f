r"""
Formal expansions, from the recurrence alone.

By the theory of Birkhoff and Trjitzinsky, a recurrence has a basis of formal solutions

.. MATH::

    n!^\kappa\, g^n \exp\Big(\sum_{0 < e < 1} q_e n^e\Big)\, n^p
    \sum_{k, l} c_{k,l}\, n^{-k/r} \log^l n.

Its Newton polygon gives `\kappa` and `g`. Once these factors are removed, the shift is
`\exp(d/dn)`, and the rest solves a differential equation of infinite order at `n = \infty`, whose
high derivatives count only for late terms.

These series are exact. Which of them make up the sequence, and with what constants, is only
estimated: by fitting them to far terms at two places, and keeping the digits that agree.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ....constants import Extension, extend, factor_polynomial
from ....errors import UndecidedError
from ....local import Place
from ....local.embeddings import Embedding
from ....local.exponents import ExponentClass, classes_within
from ....local.families import Member, basis_members
from ....local.theta import ThetaOperator, theta_ring
from ...series.scalars import ball
from ..shapes import Algebraic, Ball, Constant, Polynomial
from .term import AsymptoticTerm

_BITS = 1024
_BALLS, _FLOATS = ComplexBallField(_BITS), ComplexField(_BITS)
# The places of the two fits; the distance between samples is prime, and so no period.
_PLACES, _SPACING = ((600, 1200), (3000, 6000)), 101
_MOST_FITTED_TERMS = 16


class _Solution(NamedTuple):
    r"""
    A formal solution; ``member`` is its part after the factorial and the power of the growth.

    Its variable is `n^{-1/q}`, where `q` is the denominator of `\kappa`.
    """

    factorial_power: Algebraic
    growth: Algebraic
    member: Member

    @property
    def exponential(self) -> dict[Algebraic, Algebraic]:
        q = self.factorial_power.denominator()
        return {-e / q: c for e, c in self.member.family.exponential_terms.items()}

    def series(self, length: int) -> Iterator[tuple[Algebraic, Algebraic, int]]:
        """The coefficients, with their powers of `n` and its logarithm, for so many powers."""
        member, r = self.member, self.member.family.ramification
        q = self.factorial_power.denominator()
        for k in range(member.shift, member.shift + length * r * q):
            for j in range(len(member.abstract_term(k))):
                if c := member.coefficient(k, j):
                    yield c / (-q) ** j, -(member.family.constant + QQ((k, r))) / q, j

    def values(self, indices: Sequence[int], length: int) -> list[Ball]:
        series = [(_BALLS(c), _BALLS(p), j) for c, p, j in self.series(length)]
        values = []
        for n in indices:
            log = _BALLS(n).log()
            phase = sum(_BALLS(q) * (log * e).exp() for e, q in self.exponential.items())
            phase += self.factorial_power * _BALLS(n + 1).log_gamma()
            total = sum(c * (p * log).exp() * log**j for c, p, j in series)
            values.append(total * phase.exp() * _BALLS(self.growth) ** n)
        return values


def formal_expansion(
    recurrence: Sequence[Polynomial], term: Callable[[int], Constant], order: int, digits: int
) -> tuple[list[AsymptoticTerm], AsymptoticTerm]:
    """The terms, the largest first, and the order of magnitude of the next."""
    length = max(order + 1, min(3 + digits // 3, _MOST_FITTED_TERMS))
    for group in _groups(recurrence, length):
        if fitted := _fitted(group, term, length):
            return _terms(fitted, order, digits)
    raise UndecidedError("no formal solution of the recurrence fits the far terms")


def _groups(recurrence: Sequence[Polynomial], length: int) -> Iterator[list[_Solution]]:
    """The formal solutions that differ in size by powers of `n` at most, the largest first."""
    base = Embedding.of_constants(recurrence[-1].base_ring())
    infinity = Place.infinity(recurrence[-1].parent())

    @cache
    def classes(kappa: Algebraic, factor: Polynomial, width: int) -> tuple[ExponentClass, ...]:
        operator = _at_infinity(recurrence, kappa, extensions[factor], width, length)
        return classes_within(infinity, operator, width)

    for kappa, characteristic in _edges(recurrence):
        factors = factor_polynomial(characteristic)
        extensions = {factor: extend(factor) for factor, _ in factors}
        roots = [
            (embedding(extensions[factor].root), embedding, factor, int(width))
            for factor, width in factors
            for embedding in (
                base.extensions(extensions[factor], factor) if factor.degree() > 1 else [base]
            )
        ]
        roots.sort(key=lambda root: -_rounded(abs(_BALLS(root[0]))))
        for _, ring in groupby(roots, key=lambda root: _rounded(abs(_BALLS(root[0])))):
            solutions = [
                _Solution(kappa, growth, member)
                for growth, embedding, factor, width in ring
                for member in basis_members(list(classes(kappa, factor, width)), embedding)
            ]
            powers = sorted({e for s in solutions for e in s.exponential}, reverse=True)

            def size(solution: _Solution, powers: list[Algebraic] = powers) -> list[Ball]:
                return [_rounded(_BALLS(solution.exponential.get(e, 0)).real()) for e in powers]

            for _, group in groupby(sorted(solutions, key=size, reverse=True), key=size):
                yield list(group)


def _rounded(real: Ball) -> Algebraic:
    return QQ.zero() if real.contains_zero() else real.mid().n(100).exact_rational()


def _edges(recurrence: Sequence[Polynomial]) -> Iterator[tuple[Algebraic, Polynomial]]:
    """Each power of the factorial, the highest first, with the polynomial of its growths."""
    degrees = {j: p.degree() for j, p in enumerate(recurrence) if p}
    ring, right = PolynomialRing(recurrence[-1].base_ring(), "g"), max(degrees)
    while right > min(degrees):
        slopes = {j: QQ((d - degrees[right], right - j)) for j, d in degrees.items() if j < right}
        kappa = max(slopes.values())
        edge = [j for j, slope in slopes.items() if slope == kappa]
        yield (
            kappa,
            ring({j - edge[0]: recurrence[j].leading_coefficient() for j in [*edge, right]}),
        )
        right = edge[0]


def _at_infinity(
    recurrence: Sequence[Polynomial],
    kappa: Algebraic,
    extension: Extension,
    width: int,
    length: int,
) -> ThetaOperator:
    r"""The recurrence for `u_n/(n!^\kappa g^n)`, as an operator at `s = n^{-1/q} = 0`."""
    field, embed, growth = extension.field, extension.embed, extension.root
    ring, q = theta_ring(field), int(kappa.denominator())
    order = width + q * width * (length + 1)
    top = max(p.degree() + j * kappa for j, p in enumerate(recurrence) if p)
    t = PowerSeriesRing(QQ, "t").gen()

    @cache
    def series(j: int, size: int) -> Polynomial:
        ratio = t.parent().prod(1 + i * t for i in range(1, j + 1)).add_bigoh(size)
        power = ring((ratio.log(size) * kappa).exp(size).list())
        return power._mul_trunc_(ring([embed(c) for c in recurrence[j].list()[::-1]]), size)

    # The k-th derivative in n is (-1/n)^k times a rising factorial of theta/q.
    rising = [ring.one()]
    for k in range(order):
        rising.append(rising[-1] * ring([k, QQ((1, q))]) / (k + 1))

    def slices(index: int) -> Polynomial:
        weights = [field.zero()] * (order + 1)
        for j, p in enumerate(recurrence):
            height, rest = divmod(index - int(q * (top - p.degree() - j * kappa)), q)
            if p and not rest and height >= 0:
                known, factor = series(j, 2 << max(height, 8).bit_length()), growth**j
                for k in range(min(height, order) + 1):
                    weights[k] += known[height - k] * factor * (-j) ** k
        return sum((r * w for r, w in zip(rising, weights, strict=True) if w), ring.zero())

    return ThetaOperator(field, order, 1, 10**9, slices)._normalized()


def _fitted(
    group: list[_Solution], term: Callable[[int], Constant], length: int
) -> list[tuple[_Solution, Ball]]:
    """The solutions that the sequence seems to hold; the radii of their constants are estimates."""

    def fit(place: int) -> list[Ball]:
        indices = range(place, place + _SPACING * len(group), _SPACING)
        columns = [solution.values(indices, length) for solution in group]
        rows = []
        for k, n in enumerate(indices):
            scale = sum(abs(column[k]) for column in columns)
            rows.append(
                [
                    _FLOATS((c / scale).mid())
                    for c in (*(c[k] for c in columns), ball(term(n), _BALLS))
                ]
            )
        system = matrix(_BALLS, [row[:-1] for row in rows])
        return list(system.solve_right(vector(_BALLS, [row[-1] for row in rows])))

    for near, far in _PLACES:
        pairs = list(zip(fit(near), fit(far), strict=True))
        constants = [b.add_error(abs(a - b).upper()) for a, b in pairs]
        found = [(s, c) for s, c in zip(group, constants, strict=True) if c.accuracy() > 10]
        if found or all(not 1000 * abs(b) > abs(a) for a, b in pairs):
            return found
    raise UndecidedError("the constants of the formal expansion do not settle within 6,000 terms")


def _terms(
    fitted: list[tuple[_Solution, Ball]], order: int, digits: int
) -> tuple[list[AsymptoticTerm], AsymptoticTerm]:
    sums: dict[tuple[object, Algebraic, int], tuple[_Solution, Ball]] = {}
    for solution, constant in fitted:
        for c, power, log_power in solution.series(order + 1):
            key = solution.member.family, power, log_power
            sums[key] = solution, constant * _BALLS(c) + sums.get(key, (None, 0))[1]
    terms = [
        AsymptoticTerm(
            _estimate(c, digits), s.growth, power, logs, s.factorial_power, s.exponential
        )
        for (_, power, logs), (s, c) in sums.items()
        if c.accuracy() > 4
    ]

    def height(term: AsymptoticTerm) -> Algebraic:
        return QQbar(term.power).real()

    terms.sort(key=lambda term: (height(term), term.log_power), reverse=True)
    lead, bound = terms[0], height(terms[0]) - order
    logs = max((term.log_power for term in terms if height(term) == bound), default=0)
    exponential = {e: QQbar(q).real() for e, q in lead.exponential.items() if QQbar(q).real()}
    error = AsymptoticTerm(None, abs(lead.growth), bound, logs, lead.factorial_power, exponential)
    return [term for term in terms if height(term) > bound], error


def _estimate(constant: Ball, digits: int) -> Ball:
    """A floating-point number with the digits that seem right."""
    field = ComplexField(max(2, min(constant.accuracy(), 4 + digits * 10 // 3)))
    real, imag = (0 if p.contains_zero() else p.mid() for p in (constant.real(), constant.imag()))
    return field(real, imag) if imag else field(real).real()
