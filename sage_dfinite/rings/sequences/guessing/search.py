r"""
Guessing an equation with polynomial coefficients.

With `N` terms, an equation of order `r` can have a degree of about `N/r`. One probe covers all
degrees of one order and all lower orders, so about `2\sqrt N` probes cover all that the terms can
show. Short stretches of the terms come first, so that the time follows the size of the equation
and not the number of terms.
"""

from collections.abc import Iterator, Sequence
from math import isqrt, log, sqrt

from ....constants import flat_ring
from ...algebra.initial_values import Equation
from ...series.blocks import GuessedAlgebraic, value_and_slope
from ...series.nodes import Node, polynomial
from ...series.scalars import VARIABLE, convert, first_nonzero, over, polynomials, vanishes
from ..shapes import Constant, Polynomial
from .relations import Ansatz, Family, Hit, Sample

_FIRST_LENGTH = 40
# The other families only save terms, so they are not tried at high orders, where probes are slow.
_LEAST_REACH = 12
_DIFFERENTIAL = (Family.THETA, Family.DERIVATIVES)
_FAMILIES = {
    None: (*_DIFFERENTIAL, Family.POWERS),
    "differential": _DIFFERENTIAL,
    "algebraic": (Family.POWERS,),
}


def guessed(
    terms: Sequence[Constant], spare: int, max_order: int | None, kind: str | None
) -> Node | None:
    """The series that a guessed equation defines; the terms lie in one field."""
    sample = Sample(polynomials(terms[0].parent())(terms), len(terms), spare)
    for ansatz in _ansatzes(sample, _FAMILIES[kind], max_order):
        if (hit := sample.probe(ansatz)) is None:
            continue
        if ansatz.family is Family.POWERS:
            found = _root(sample, hit)
        else:
            found = _least_solution(sample, hit)
        if found is not None:
            return found
    return None


def _ansatzes(sample: Sample, families: Sequence[Family], max_order: int | None) -> list[Ansatz]:
    """Ansatzes that cover all orders and degrees, the most promising first."""
    highest, length, short = sample.length if max_order is None else max_order, _FIRST_LENGTH, []
    while 3 * length < 2 * sample.length:
        order = min(isqrt(length // 3), highest)
        short += [Ansatz(family, order, length) for family in families[:2] if order > 0]
        length = 5 * length // 2

    def oddity(ansatz: Ansatz) -> float:
        # In the equations of the literature the degree is a few times the order.
        return abs(log(2 * ansatz.order / sqrt(sample.length))) + (ansatz.family is Family.POWERS)

    reach = highest if max_order is not None else max(_LEAST_REACH, isqrt(sample.length))
    main = Family.DERIVATIVES if Family.DERIVATIVES in families else Family.POWERS
    whole = [a for f in families for a in _corners(sample, f, highest if f is main else reach)]
    return short + sorted(whole, key=oddity)


def _corners(sample: Sample, family: Family, highest: int) -> Iterator[Ansatz]:
    """The orders after which the degree that the terms can confirm drops."""
    ansatzes = [Ansatz(family, r, sample.length) for r in range(1, min(highest, sample.length) + 1)]
    sizes = [(a.precision - sample.spare + 1) // (a.order + 1) for a in ansatzes]
    pairs = zip(ansatzes, sizes, [*sizes[1:], 0], strict=False)
    return (ansatz for ansatz, size, following in pairs if size > max(following, 0))


def _least_solution(sample: Sample, hit: Hit) -> Node | None:
    """The solution of the relation, or of one of lower order that the terms support."""
    hits = [hit]
    while lower := _lower_hit(sample, hits[-1].order):
        hits.append(lower)
    for hit in reversed(hits):
        if (found := _solution(sample, hit)) is None:
            continue
        family, order, degree = hit.ansatz.family, hit.order, hit.degree
        length = (order + 1) * (degree + 4) + order + sample.spare
        if len(hit.places) > 1 or order == 1 or length <= sample.length:
            return found
        # If the relation has a divisor, then a few more terms mostly show a second multiple.
        longer = Sample(over(found.series(length), sample.series.base_ring()), length, sample.spare)
        lower = longer.probe(Ansatz(family, order, length))
        return (lower and lower.order < order and _solution(longer, lower)) or found
    return None


def _lower_hit(sample: Sample, order: int) -> Hit | None:
    ansatzes = (Ansatz(family, order - 1, sample.length) for family in _DIFFERENTIAL)
    return next(filter(None, map(sample.probe, ansatzes)), None) if order > 1 else None


def _solution(sample: Sample, hit: Hit) -> Node | None:
    for coefficients in sample.lifts(hit):
        equation = Equation(_nodes(coefficients))
        if (needed := equation.recursion.needed) > sample.length:
            return None
        try:
            found = equation.solution({k: sample.series[k] for k in range(needed)}, is_guess=True)
        except ValueError:
            continue
        if _agrees(found, sample):
            return found
    return None


def _root(sample: Sample, hit: Hit) -> Node | None:
    for coefficients in sample.lifts(hit):
        nodes, length = _nodes(coefficients), 1
        while length <= sample.length:
            start = polynomial(sample.series.truncate(length))
            shift = first_nonzero(value_and_slope(nodes, start)[1].series(length))
            if shift is not None:
                start = polynomial(start.series(shift + 1))
                if _agrees(found := GuessedAlgebraic(None, start, shift + 1, *nodes), sample):
                    return found
                break
            length += 1 + length // 2
    return None


def _nodes(coefficients: list[Polynomial]) -> list[Node]:
    flat = flat_ring(coefficients[-1].base_ring(), VARIABLE)
    return [polynomial(flat.polynomial(p)) for p in flat.primitive(flat.flatten(coefficients)[0])]


def _agrees(node: Node, sample: Sample) -> bool:
    K = sample.series.base_ring()
    node.coefficient(sample.length - 1)
    given = enumerate(sample.series.padded_list(sample.length))
    return all(vanishes(convert(node.coefficient(k), K) - c) for k, c in given)
