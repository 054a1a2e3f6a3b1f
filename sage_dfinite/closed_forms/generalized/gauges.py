r"""
The equation of `{}_pF_q` behind a gauge map, at order 3 or more.

A gauge map adds apparent singular points and moves exponents by integers. It keeps the other
singular points and the exponential parts. An irreducible operator `A(\theta) - c\,t^k B(\theta)` is
determined up to gauge maps by `c` and by the roots of `A` and `B` modulo `k` (Beukers and Heckman;
Katz). These are exponents at 0 and at infinity, so few candidates are left, and a homomorphism
decides.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice, product
from math import prod
from typing import Any

from sage.rings.infinity import Infinity
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import roots, to_symbolic
from ...factoring.factorization import homomorphisms
from ...local import (
    Place,
    exponent_classes,
    finite_singular_places,
    has_logarithms,
    indicial_polynomial,
    integer_roots,
    is_regular,
    newton_polygon,
)
from ...symbolic import derivative, substitute
from ...symbolic.trees import as_power, expanded, head, multiplicands
from ..finding import Finding, Solve
from ..normal_form import cancelled, formal_power, special_functions
from .coordinates import Coordinate
from .search import twist_from
from .twists import twisted_solutions, unimodular
from .two_terms import from_slices

_MOST_CANDIDATES = 150
_MOST_TRUE_POINTS = 8


def gauged_two_term_finding(operator: Any, solve: Solve) -> Finding:
    """
    The solutions that combine a series pFq of a power of a Moebius map with its derivatives.

    EXAMPLES::

        sage: L = differential_operator("x^2 y''' + 11/6 x y'' + y'/6 = y").gauge("Dx + 1")
        sage: dsolve(L).is_closed_form()
        True
    """
    x = operator.parent().symbol()
    for t in _coordinates(unimodular(operator)):
        target = _untwisted(t.operator)
        for model in islice(_models(target), _MOST_CANDIDATES) if target else ():
            gauge = next(
                (G for G in homomorphisms(model, target) if not G.gcrd(model).order()), None
            )
            if gauge is None or not gauge.order():
                continue
            found = solve(model)
            functions = [_image(gauge, y, t) for y in found.solutions]
            return replace(
                found,
                solutions=twisted_solutions(
                    operator, twist_from(operator, t, target, 1), functions
                ),
                explanation=f"Up to an exponential factor, and with {x} for {t.power(1)}, the "
                f"gauge map {gauge} leads here from {model}. For that equation: "
                + found.explanation,
                final=False,
            )
    return Finding((), "")


def _image(gauge: Any, y: Expression, t: Coordinate) -> Expression:
    """The image of a solution in the old variable, with one term for each special function."""
    x, factors = gauge.parent().symbol(), multiplicands(y)
    outside = [f for f in factors if head(f) in ("", "^", "exp") and not special_functions(f)]
    growth = sum((derivative(f, x) / f for f in outside), SR.zero())
    term, total = y / prod(outside, start=SR.one()), SR.zero()
    for weight in gauge.list():
        total += to_symbolic(weight) * term
        term = expanded(derivative(term, x) + growth * term)
    total, old = expanded(total), {x: t.power(1)}
    parts = [(total.coefficient(f), f) for f in special_functions(total)]
    rest = expanded(total - sum(c * f for c, f in parts))
    total = sum(
        cancelled(substitute(c, old), x) * substitute(f, old) for c, f in [*parts, (rest, 1)]
    )
    for f in outside:
        base, exponent = as_power(f)
        total *= formal_power(cancelled(substitute(base, old), x), exponent, x)
    return total


def _indicial(operator: Any, place: Place) -> Any:
    """The indicial polynomial over the constants, if conjugate points share it; else ``None``."""
    indicial = indicial_polynomial(operator, place)
    if place.degree == 1:
        return indicial
    rows = [place.extension.coordinates(c) for c in indicial.list()]
    return None if any(any(row[1:]) for row in rows) else place.ring([row[0] for row in rows])


def _common_exponent(operator: Any, place: Place, exceptions: int) -> Any:
    """An exponent from which all others, but for so many, differ by natural numbers."""
    indicial = _indicial(operator, place) if is_regular(operator, place) else None
    if indicial is None:
        return None
    for e, _ in roots(indicial):
        shifts = [n for n in integer_roots(indicial(indicial.parent().gen() + e)) if n >= 0]
        if len(shifts) >= operator.order() - exceptions:
            return e
    return None


def _is_true(operator: Any, place: Place) -> bool:
    if _common_exponent(operator, place, 0) is None:
        return True
    return place.degree <= 2 and has_logarithms(operator, place)


def _coordinates(operator: Any) -> Iterator[Coordinate]:
    """The Moebius maps that may put the true singular points in their places."""
    ring = operator.parent().polynomial_ring()
    infinity, origin = Place.infinity(ring), Place(ring.gen())
    true = [p for p in (infinity, *finite_singular_places(operator)) if _is_true(operator, p)]
    irregular = [p for p in true if not is_regular(operator, p)]
    rational = [p for p in true if p.degree == 1]
    if sum(p.degree for p in true) > (2 if irregular else _MOST_TRUE_POINTS) or len(irregular) > 1:
        return
    if irregular:
        others = [p for p in true if p not in irregular]
        pairs = [(irregular[0], *(others or [origin if irregular[0].is_infinite else infinity]))]
    else:
        points = combinations(dict.fromkeys([*rational, infinity, origin]), 2)
        pairs = [(q, p) if p == origin or q == infinity else (p, q) for p, q in points]
    for pole, zero in pairs if all(p.degree == 1 for p in irregular) else ():
        top, bottom = (ring.one() if p.is_infinite else p.polynomial for p in (zero, pole))
        moved = _in_variable(operator, top, bottom)
        if len(true) == len(irregular) == 1 and (centre := _centre(_without_exponential(moved))):
            top = (top - bottom * centre).monic()
            moved = _in_variable(operator, top, bottom)
        yield Coordinate(top, bottom, moved)


def _in_variable(operator: Any, top: Any, bottom: Any) -> Any:
    ring = top.parent()
    inverse = ring([-top[0], bottom[0]]) / ring([top[1], -bottom[1]])
    return unimodular(operator.change_of_variable(inverse))


def _regular_part(operator: Any) -> int:
    """The number of solutions without an exponential part at infinity."""
    return int(indicial_polynomial(operator, Infinity).degree())


def _without_exponential(operator: Any) -> Any:
    """If all solutions but one share their exponential part at infinity, the rest without it."""
    order, ring = operator.order(), operator.parent().polynomial_ring()
    for part in (
        () if _regular_part(operator) else exponent_classes(operator, Infinity, True, False)
    ):
        rate = operator.base_ring()(ring(list(part.polar)))
        for twisted in (operator.exp_product(r) for r in (rate, rate / (1 - order))):
            if _regular_part(twisted) == order - 1:
                return twisted
    return operator


def _centre(operator: Any) -> Any:
    """The point `c` for which the exponential parts at infinity are powers of `x - c`."""
    coefficients = operator.polynomial_coefficients()
    low, lead = coefficients[_regular_part(operator)], coefficients[-1]
    if (degree := low.degree() - lead.degree()) <= 0:
        return None
    sums = [p.monic()[p.degree() - 1] if p.degree() else 0 for p in (low, lead)]
    return operator.constants()(sums[1] - sums[0]) / degree


def _untwisted(operator: Any) -> Any:
    """The exp-product that is holomorphic, or nearly so, away from 0 and infinity."""
    field = operator.base_ring()
    slope = field.zero()
    for place in finite_singular_places(operator):
        if (p := place.polynomial)[0]:
            e = _common_exponent(operator, place, 0)
            if e is None and (e := _common_exponent(operator, place, 1)) is None:
                return None
            slope += field(e * p.derivative()) / field(p)
    return _without_exponential(operator.exp_product(-slope)).primitive()


def _models(operator: Any) -> Iterator[Any]:
    """The operators with two terms whose local data agree with those of this one."""
    ring, order = operator.parent(), operator.order()
    lower, upper = (indicial_polynomial(operator, point) for point in (0, Infinity))
    theta, polygon = lower.parent().gen(), newton_polygon(operator, Infinity)
    upper = upper(-theta).monic()
    if upper.degree() == order:
        places = (p for p in finite_singular_places(operator) if p.polynomial[0])
        units = ring.polynomial_ring().prod(p.polynomial for p in places if _is_true(operator, p))
        if len(units.exponents()) != 2:
            return
        step, constant = int(units.degree()), -1 / units[0]
    else:
        step, edge = polygon.slopes()[-1] * (order - upper.degree()), polygon.polynomials()[-1]
        if not step.is_integer() or edge.degree() + upper.degree() != order:
            return
        step, constant = int(step), -edge[0] * (-1) ** edge.degree()
    for bottom, top in _shifted(lower, upper, step) if lower.degree() == order else ():
        yield from_slices(ring, [bottom, *[0 * theta] * (step - 1), -constant * top]).primitive()


def _shifted(lower: Any, upper: Any, step: int) -> Iterator[tuple[Any, Any]]:
    """The two polynomials with their roots moved by integers, in all ways modulo the step."""
    yield lower, upper
    ring, seen = lower.parent(), set()
    first, second = ([r for r, m in roots(p) for _ in range(m)] for p in (lower, upper))
    if len(first) + len(second) < lower.degree() + upper.degree():
        return
    for shifts in islice(product(range(step), repeat=len(first) + len(second) - 1), 1, None):
        factors = [ring([-r - m, 1]) for r, m in zip(first + second, (0, *shifts), strict=True)]
        pair = ring.prod(factors[: len(first)]), ring.prod(factors[len(first) :])
        if pair not in seen:
            seen.add(pair)
            yield pair
