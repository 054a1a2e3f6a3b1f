r"""
Finding a numerator `A = C\,A_1 A_2^d` from its first terms at the poles, when `A_1` is given.

At each pole, `A_2` is one of the `d`-th roots of a known series, and for each choice of roots its
coefficients solve a linear system. For `d = 2` the choices are the signs of
the polar parts of `f`. The system has more equations than unknowns, so each root leaves a
*syndrome*, and the syndromes of a good choice add up to zero. Matching the sums over one half of
the poles with those over the other half takes the square root of the number of choices.

A place of higher degree gives its equations through coordinates in its residue field.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import gcd
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...constants import extend, factor_polynomial, kernel, roots
from ...local import Place
from ...local.normal_forms import local_series
from .invariants import Invariants, unit_power

Vector = list[Any]


def numerators(
    data: Invariants, multiplicities: dict[Place, int], power: int, zeros: Sequence[Place] = ()
) -> Iterator[Any]:
    """The numerators with the given factor and ``power``, where `A_2` vanishes at the ``zeros``."""
    K, factor = data.ring.base_ring(), data.product(multiplicities)
    used = sum(place.degree * m for place, m in multiplicities.items())
    degree = (data.degree - used) // power
    places = [pole.place for pole in data.poles]
    targets = [
        series / local_series(factor, used, pole.place, pole.known)
        for pole, series in zip(data.poles, data.numerator_series, strict=True)
    ]
    power = power if degree else 1
    rows = None
    for constant in _constant_factors(places, [target[0] for target in targets], power):
        options = []
        for place, target in zip(places, targets, strict=True):
            leads = _roots(target[0] / place.embed(constant), power)
            if not leads:
                break
            unit = unit_power(target, QQ((1, power)))
            options.append([_coordinates(unit * lead, place, target.prec()) for lead in leads])
        else:
            lengths = [(pole.place, pole.known) for pole in data.poles] + [(p, 1) for p in zeros]
            rows = rows or [row for pair in lengths for row in _rows(*pair, degree)]
            # A root of unity in the constants changes the second factor, but not its power.
            options[0] = options[0][:1] if places[0].degree == 1 else options[0]
            options += [[[K.zero()] * place.degree] for place in zeros]
            for solution in _solutions(rows, options, K):
                yield constant * factor * data.ring(solution) ** power


def _roots(value: Any, power: int) -> list[Any]:
    if power == 1:
        return [value]
    t = PolynomialRing(value.parent(), "t").gen()
    return [root for root, _ in roots(t**power - value)]


def _coordinates(series: Any, place: Place, length: int) -> Vector:
    terms = series.padded_list(length)
    return (
        terms if place.degree == 1 else [c for e in terms for c in place.extension.coordinates(e)]
    )


def _rows(place: Place, length: int, degree: int) -> list[Vector]:
    monomials = place.ring.gen().powers(degree + 1)
    columns = [
        _coordinates(local_series(m, degree, place, length), place, length) for m in monomials
    ]
    return [list(row) for row in zip(*columns, strict=True)]


def _solutions(rows: list[Vector], options: list[list[Vector]], K: Any) -> Iterator[Vector]:
    """A solution for each consistent choice of one part of the right-hand side from each list."""
    for choice in _consistent_choices(rows, options, K):
        right = [c for part in choice for c in part]
        found = kernel([[*row, -c] for row, c in zip(rows, right, strict=True)], K)
        if found and found[-1][-1]:
            yield found[-1][:-1]


def _consistent_choices(
    rows: list[Vector], options: list[list[Vector]], K: Any
) -> Iterator[Sequence[Vector]]:
    if sum(len(parts) - 1 for parts in options) <= 1:
        yield from product(*options)
        return
    checks = kernel([list(column) for column in zip(*rows, strict=True)], K)
    halves: list[list[tuple[tuple[Any, ...], dict[int, Vector]]]] = [
        [((K.zero(),) * len(checks), {})] for _ in range(2)
    ]
    start = 0
    for index, parts in enumerate(options):
        side = int(len(halves[1]) < len(halves[0]))
        grown = []
        for part in parts:
            syndrome = [
                sum((a * b for a, b in zip(check[start:], part, strict=False)), K.zero())
                for check in checks
            ]
            for total, chosen in halves[side]:
                pairs = zip(total, syndrome, strict=True)
                grown.append(
                    (tuple(a - b if side else a + b for a, b in pairs), {**chosen, index: part})
                )
        halves[side] = grown
        start += len(parts[0])
    table = defaultdict(list)
    for total, chosen in halves[0]:
        table[total].append(chosen)
    for total, chosen in halves[1]:
        for other in table.get(total, ()):
            yield [{**chosen, **other}[index] for index in range(len(options))]


def _constant_factors(places: list[Place], values: list[Any], power: int) -> Iterator[Any]:
    """The constants `C`, up to powers, for which each value over `C` might be a power."""
    if power == 1:
        yield places[0].ring.base_ring().one()
        return
    place, value = min(
        zip(places, values, strict=True), key=lambda p: (gcd(p[0].degree, power), p[0].degree)
    )
    if place.degree == 1:
        yield value
    elif gcd(place.degree, power) == 1:
        yield place.extension.norm(value) ** pow(place.degree, -1, power)
    else:
        yield from _constants_by_traces(place, value, power)


def _constants_by_traces(place: Place, value: Any, power: int) -> Iterator[Any]:
    r"""
    Solve `w = C y^d` in the residue field.

    For conjugate points, `y(\beta)/y(\alpha)` is a root of `w(\beta)/w(\alpha)`. Its sum over
    `\beta`, with a weight `\beta^k` that keeps it from vanishing, is a constant over `y(\alpha)`.
    """
    ring = PolynomialRing(place.field, "x")
    minimal = ring([place.embed(c) for c in place.polynomial])
    w = ring([place.embed(c) for c in place.extension.coordinates(value)])
    extensions = [
        extend(p, embedded=False) for p, _ in factor_polynomial(minimal // ring([-place.root, 1]))
    ]
    ratios = [
        _roots(sum(e.embed(c / value) * e.root**k for k, c in enumerate(w)), power)
        for e in extensions
    ]
    found: list[Any] = []
    for choice in product(*ratios):
        sums = (
            place.root**k
            + sum(e.trace(r * e.root**k) for e, r in zip(extensions, choice, strict=True))
            for k in range(place.degree)
        )
        constant, *rest = place.extension.coordinates(value * next(filter(None, sums)) ** power)
        if not any(rest) and not any(_roots(constant / old, power) for old in found):
            found.append(constant)
            yield constant
