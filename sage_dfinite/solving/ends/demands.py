r"""
Conditions as linear equations on asymptotic expansions.

A condition on the limit of `c_0 y + c_1 y' + \dots` asks that all terms without a limit be absent
from that sum, so `y' - iky \to 0` selects an outgoing wave. "Is finite" asks only that the function
stay bounded.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...symbolic import derivative, is_zero, substitute
from ...symbolic.germs.ends import Chart
from ...symbolic.germs.exponentials import NEUTRAL, Asymptotic, Exponent, real_sign
from ...symbolic.germs.germ import ONE, Monomial, TooFewTerms
from ...symbolic.linear import Echelon, Row, eliminate
from ...symbolic.signs import UnknownSign
from ..conditions import Conditions, Term
from ..equation import Equation


class Limit(NamedTuple):
    """The limit of ``offset + sum(factors[k] * y^(k))`` at the point with an index."""

    point: int
    factors: Row
    offset: Expression


class Demand(NamedTuple):
    """The limits add up to the value. Without a value, their functions only stay bounded."""

    limits: Sequence[Limit]
    value: Expression | None


def demands_of(conditions: Conditions) -> list[Demand]:
    """The conditions on one unknown."""
    demands = []
    for terms, value in conditions._equations:
        is_bound = all(c.is_trivial_zero() for c, _, _ in terms) and value.is_trivial_zero()
        factors: dict[tuple[int, int], Row] = {}
        for c, k, index in terms:
            row = factors.setdefault((index, k if is_bound else 0), [])
            row += [SR.zero()] * (k + 1 - len(row))
            row[k] += 1 if is_bound else c
        limits = [Limit(index, row, SR.zero()) for (index, _), row in factors.items()]
        demands.append(Demand(limits, None if is_bound else value))
    return demands


def forcing_conditions(
    equation: Equation, point: Expression, count: int
) -> list[tuple[list[Term], Expression]]:
    """That so many derivatives of the two sides of an equation agree at a point."""
    (row, right), x, pairs = equation.cleared, equation.x, []
    for _ in range(count):
        terms = [(substitute(c, {x: point}), k, point) for k, c in enumerate(row)]
        pairs.append((terms, substitute(right, {x: point})))
        steps = zip([*row, SR.zero()], [SR.zero(), *row], strict=True)
        row, right = [derivative(a, x) + b for a, b in steps], derivative(right, x)
    return pairs


def growth(q: Exponent, monomial: Monomial) -> int:
    """1 for a term that is unbounded, 0 for one of constant size, -1 for one that tends to 0."""
    return q.growth() or -real_sign(monomial.exponent()) or int(monomial.log > 0)


def lasting_terms(
    functions: Sequence[Asymptotic], least: int
) -> Iterator[tuple[Exponent, Monomial, UnknownSign | None]]:
    """The terms but the constant that may have at least this growth, with the doubt about each."""
    for q in {q: None for f in functions for q in f.parts}:
        try:
            if q.growth() < 0:
                continue
            is_neutral = q.growth() == 0
        except UnknownSign:
            is_neutral = False
        germs = [f[q] for f in functions]
        order = min(germ.order for germ in germs)
        monomials = {m: None for germ in germs for m in germ.terms if m.degree < order}
        if order <= 0 if is_neutral else not monomials:
            raise TooFewTerms
        for m in sorted(monomials, key=lambda m: m.degree):
            try:
                if (q or m != ONE) and growth(q, m) >= least:
                    yield q, m, None
            except UnknownSign as doubt:
                yield q, m, doubt


def combination(limit: Limit, function: Asymptotic, chart: Chart, terms: int) -> Asymptotic:
    """The function whose limit is asked for, without its offset."""
    total = Asymptotic()
    for k, factor in enumerate(limit.factors):
        function = chart.derivative(function) if k else function
        if function.parts:
            total += chart.expand(factor, terms) * function
    return total


def equations(
    demands: Sequence[Demand],
    charts: Sequence[Chart],
    expansions: Sequence[Sequence[Asymptotic]],
    terms: int,
) -> Echelon:
    """
    The equations on the factors of some functions, of which the last has the factor 1.

    ``expansions[i]`` holds them at the point ``i``. This may raise ``TooFewTerms``.
    """
    count, rows, doubtful = len(expansions[0]) - 1, [], []
    for limits, value in demands:
        total = [SR.zero()] * count + [SR.zero() if value is None else -value]
        for limit in limits:
            chart = charts[limit.point]
            images = [combination(limit, f, chart, terms) for f in expansions[limit.point]]
            images[-1] += chart.expand(limit.offset, terms)
            for q, m, doubt in lasting_terms(images, int(value is None)):
                row = [image[q][m] for image in images]
                doubtful.append((row, doubt)) if doubt else rows.append(row)
            total = [c + image[NEUTRAL][ONE] for c, image in zip(total, images, strict=True)]
        rows += [] if value is None else [total]
    echelon = eliminate(rows, count)
    # The size of a term does not matter if the other equations remove it.
    for row, doubt in doubtful if echelon.is_consistent() else ():
        vectors = [[*echelon.solution(), 1], *([*v, 0] for v in echelon.kernel())]
        if not all(is_zero(sum(a * b for a, b in zip(row, v, strict=True))) for v in vectors):
            raise doubt
    return echelon
