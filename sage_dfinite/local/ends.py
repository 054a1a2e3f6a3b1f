r"""
The formal solutions at an end, for any equation whose coefficients have expansions there.

A coefficient is a series in rational powers of `t`, up to exponentially small terms, which formal
solutions do not see. Newton's polygon of the operator in `\theta = t\,d/dt` gives the first term of
each exponential part `q`. Replacing `\theta` by `\theta + t q'` and repeating gives the others.
What remains is a :class:`Branch`, in which Frobenius' recurrence runs as it does in a frame.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from math import prod
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import factor_polynomial, from_symbolic, symbolic_roots
from ..errors import UndecidedError
from ..symbolic import is_zero
from ..symbolic.germs.ends import Chart, with_enough_terms
from ..symbolic.germs.exponentials import (
    NEUTRAL,
    Asymptotic,
    Exponent,
    by_growth,
    is_unknown,
    theta,
)
from ..symbolic.germs.germ import Germ, Monomial, TooFewTerms
from ..symbolic.trees import expanded
from .frames import Frame

# The factors of the powers of theta in an operator.
Form = list[Germ]
_FIRST_TERMS = 4


def theta_form(coefficients: Sequence[Germ], chart: Chart) -> Form:
    """The operator with these factors of the derivatives in `x`."""
    (s, e), form, variable = chart.step, [Germ()] * len(coefficients), ZZ["theta"].gen()
    for k, germ in enumerate(coefficients):
        germ = germ * Germ([(Monomial(e * k), s**k)])
        for i, factor in enumerate(prod((variable + j * e for j in range(k)), start=variable**0)):
            if factor:
                form[i] = form[i] + germ.scaled(factor)
    return form


def twisted(form: Form, q: Exponent) -> Form:
    """The operator that acts on the factor of `e^q`."""
    if not q:
        return form
    total, step = [Germ()] * len(form), [Germ.constant(1)]
    for factor in form:
        for i, germ in enumerate(step):
            if germ.terms and (factor.terms or factor.order < Infinity):
                total[i] = total[i] + factor * germ
        pairs = zip([*step, Germ()], [Germ(), *step], strict=True)
        step = [theta(g) + q.slope * g + lower for g, lower in pairs]
    return total


def _roots(polynomial: Sequence[Expression], x: Expression) -> list[tuple[Expression, int]]:
    """The roots, with their multiplicities."""
    if len(polynomial) < 3:
        return [(expanded(-polynomial[0] / c), 1) for c in polynomial[1:]]
    converted = from_symbolic([sum(c * x**k for k, c in enumerate(polynomial))], x)
    if converted is None:
        raise UndecidedError("cannot find the exponents")
    factors = factor_polynomial(converted[0].numerator())
    return [(SR(root), count) for factor, count in factors for root in symbolic_roots(factor)]


def _exponents(form: Form, q: Exponent, below: Any, x: Expression) -> Iterator[Exponent]:
    """The exponential parts that differ from ``q`` by poles of an order under ``below``."""
    form = [germ.without_hidden_zeros() for germ in form]
    heights = [germ.valuation() for germ in form]
    first = max(i for i, height in enumerate(heights) if height == min(heights))
    if first:
        yield q
    while first < len(form) - 1:
        later = (j for j in range(first + 1, len(form)) if heights[j] < Infinity)
        slope, last = min(((heights[j] - heights[first]) / (j - first), -j) for j in later)
        if slope >= below:
            return
        edge = [
            form[j][Monomial(heights[first] + slope * (j - first))] for j in range(first, 1 - last)
        ]
        for root, _ in _roots(edge, x):
            term = Exponent([(-slope, -root / slope)])
            yield from _exponents(twisted(form, term), q + term, slope, x)
        first = -last


class Branch(Frame):
    """The factors of one exponential in the formal solutions, from their operator."""

    def __init__(self, form: Form, chart: Chart) -> None:
        self._form = [germ.without_hidden_zeros() for germ in form]
        self._x, self.point = chart.x, chart.point
        self.offset = min(germ.valuation() for germ in self._form)
        self._indicial = [germ[Monomial(self.offset)] for germ in self._form]
        while self._indicial[-1].is_trivial_zero():
            self._indicial.pop()
        self._order = len(self._indicial) - 1

    @cached_property
    def monomials(self) -> list[Monomial]:
        roots = _roots(self._indicial, self._x)
        return [Monomial.of(root, k) for root, count in roots for k in range(count)]

    def _theta_form(self, length: Any) -> dict[Any, list[Any]]:
        degrees = {m.degree for g in self._form for m in g.terms if m.degree < self.offset + length}
        if any(germ.order < self.offset + length for germ in self._form):
            raise TooFewTerms
        return {d - self.offset: [germ[Monomial(d)] for germ in self._form] for d in degrees}

    def solution(self, start: Monomial, order: Any) -> Germ:
        """The solution with this initial monomial."""
        return self._solve(self._theta_form(order - start.degree), Germ(), start, order)

    def particular(self, forcing: Germ, order: Any) -> Germ:
        """The solution without initial monomials, as far as the right side is known."""
        if is_unknown(forcing):
            return forcing
        forcing = forcing * Germ([(Monomial(-self.offset), 1)])
        order = min(max(order, forcing.valuation() + 1), forcing.order)
        return self._solve(self._theta_form(order - forcing.valuation()), forcing, None, order)


class FormalEnd:
    """
    The formal solutions of ``sum(coefficients[k] * y^(k)) = right_side`` at an end.

    The ``members`` of the basis are pairs of an exponential part and an initial monomial.
    """

    def __init__(
        self, coefficients: Sequence[Expression], right_side: Expression, chart: Chart
    ) -> None:
        self.coefficients, self.right_side, self.chart = coefficients, right_side, chart
        self.order = len(coefficients) - 1
        self._forms: dict[int, Form] = {}
        self.members: list[tuple[Exponent, Monomial]] = self._enough(self._members)

    def _enough(self, work: Any, terms: int = _FIRST_TERMS) -> Any:
        what = f"the solutions at {self.chart}"
        return with_enough_terms(lambda extra: work(terms + extra), what)

    def series(self, terms: int) -> list[Germ]:
        """The coefficients without their exponentially small parts."""
        expansions = [self.chart.expand(c, terms) for c in self.coefficients]
        germs = [expansion[NEUTRAL] for expansion in expansions]
        is_plain = not any(m.log or m.shift for germ in germs for m in germ.terms)
        if not is_plain or any(q and q.growth() >= 0 for e in expansions for q in e.parts):
            raise UndecidedError(f"the coefficients have no series in powers at {self.chart}")
        if not germs[-1].without_hidden_zeros().terms:
            raise TooFewTerms
        return germs

    def _form(self, terms: int) -> Form:
        if terms not in self._forms:
            self._forms[terms] = theta_form(self.series(terms), self.chart)
        return self._forms[terms]

    def _branch(self, q: Exponent, terms: int) -> Branch:
        return Branch(twisted(self._form(terms), q), self.chart)

    def branch(self, q: Exponent) -> Branch:
        """The branch of any exponential part, with enough terms for its initial monomials."""
        return self._enough(lambda terms: self._branch(q, terms))

    def _members(self, terms: int) -> list[tuple[Exponent, Monomial]]:
        parts = _exponents(self._form(terms), NEUTRAL, Infinity, self.chart.x)
        members = [(q, m) for q in parts for m in self._branch(q, terms).monomials]
        if len(members) != self.order:
            raise TooFewTerms
        return members

    def blocks(self, others: Sequence[Exponent] = ()) -> list[list[int]]:
        """The indices of the members and then of ``others``, grouped by growth, smallest first."""
        keys = [by_growth(q) for q in [*(q for q, _ in self.members), *others]]
        indices = sorted(range(len(keys)), key=keys.__getitem__)
        return [list(block) for _, block in groupby(indices, keys.__getitem__)]

    @cached_property
    def last_degree(self) -> Rational:
        """A degree that no initial monomial passes."""
        return max(QQ.zero(), *(m.degree for _, m in self.members))

    def solution(self, index: int, order: Any) -> Asymptotic:
        """A member, with its terms below a degree, and at least the first."""
        q, start = self.members[index]
        order = max(order, start.degree + 1)
        terms = max(_FIRST_TERMS, int(order - start.degree))
        germ = self._enough(lambda more: self._branch(q, more).solution(start, order), terms)
        return Asymptotic([(q, germ)])

    def particular(self, order: Any) -> Asymptotic:
        """The formal solution that has no initial monomial."""

        def solved(terms: int) -> Asymptotic:
            forcing = self.chart.expand(self.right_side, terms).parts.items()
            found = Asymptotic((q, self._branch(q, terms).particular(g, order)) for q, g in forcing)
            if any(not is_unknown(g) and g.order < order for g in found.parts.values()):
                raise TooFewTerms
            return found

        if is_zero(self.right_side):
            return Asymptotic()
        return self._enough(solved, max(_FIRST_TERMS, int(order)))
