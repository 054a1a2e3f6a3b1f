r"""
Covers of low degree, from the way the true singular points can share out the three fibres.

A point of multiplicity `m` over a point with difference `\alpha` has the difference `m\alpha`, up
to sign and integers. It is *hidden*, that is, not a true singular point, if `m` is a multiple of
the denominator `k` of `\alpha \neq 0`. So the polynomial of a fibre is a product of known factors
and of the `k`-th power of an unknown one, and the three must be linearly dependent. If two fibres
hide nothing, only a constant is unknown. Otherwise a Groebner basis gives the hidden points.

Nothing here changes under gauge maps, and the constants may hold parameters.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product
from math import prod
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from ...constants import factor_polynomial
from ...local.differences import Difference
from ...local.normal_forms import SingularPoint
from .covers import Cover
from .hidden_points import hidden_factors
from .local_data import LocalData, constant_ratio, count
from .three_points import dependent_multiples

_MOST_FIBRES = 3000
_MOST_PATTERNS = 3000
_MOST_SYSTEMS = 60


class _Fibre(NamedTuple):
    """``known`` times the power ``order`` of an unknown form of degree ``hidden``."""

    difference: Difference
    known: Any
    order: int
    hidden: int


def covers_by_fibres(data: LocalData, degree: int) -> Iterator[Cover]:
    """
    The covers of this degree that have the true singular points of the data.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.local_data import LocalData
        sage: from sage_dfinite.closed_forms.gauss.fibres import covers_by_fibres
        sage: L = differential_operator("x (1 - x) y'' + (1/5 - x) y' + a^2 y = 0")
        sage: data = LocalData(L.change_of_variable(L.base_ring().gen()^3))
        sage: next(covers_by_fibres(data, 3)).polynomials
        (-1, -x^3 + 1, x^3)
    """
    points, systems = data.true_points(), 0
    if count(points) > 3 * degree or any(point.difference is None for point in points):
        return
    for pattern in islice(_patterns(points, degree), _MOST_PATTERNS):
        hidden = sum(fibre.hidden for fibre in pattern)
        # The lower bound is Hurwitz's formula; past the upper one, the solutions are algebraic.
        if not degree + 2 - count(points) <= hidden < degree:
            continue
        fibres = sorted(pattern, key=lambda fibre: fibre.hidden)
        if not fibres[1].hidden:
            found = _with_two_known(fibres, degree)
        elif (systems := systems + 1) <= _MOST_SYSTEMS:
            found = hidden_factors([(f.known, f.order, f.hidden) for f in fibres])
        else:
            continue
        for polynomials in found:
            cover = Cover(dependent_multiples(polynomials), tuple(f.difference for f in fibres))
            coprime = cover.polynomials and polynomials[0].gcd(polynomials[1]).degree() == 0
            if coprime and cover.degree() == degree:
                yield cover


def _patterns(points: list[SingularPoint], degree: int) -> Iterator[tuple[_Fibre, ...]]:
    """The triples of fibres in which each true point occurs once."""
    fibres: dict[int, list[_Fibre]] = defaultdict(list)
    for members, fibre in islice(_fibres(points, degree), _MOST_FIBRES):
        fibres[members].append(fibre)
    everything = (1 << len(points)) - 1
    for first, second in product(list(fibres), repeat=2):
        third = everything ^ first ^ second
        if first > second >= third and not first & second:
            yield from product(fibres[first], fibres[second], fibres.get(third, ()))


def _fibres(points: list[SingularPoint], degree: int) -> Iterator[tuple[int, _Fibre]]:
    """Each possible fibre, with the bit mask of its true points."""
    for below in _differences_below(points, degree):
        order = int(below.rational.denominator()) if below.rational else 0
        multiples = [below.scaled(m) for m in range(1, degree + 1)]
        choices = [
            [m for m, above in enumerate(multiples, 1) if above.is_congruent(point.difference)]
            if point.difference.is_integer() == below.is_integer()
            else []
            for point in points
        ]
        for multiplicities, left in _distributions(points, choices, degree):
            if not left or (order and left % order == 0):
                members = sum(1 << k for k, m in enumerate(multiplicities) if m)
                factors = zip(points, multiplicities, strict=True)
                known = prod(point.polynomial() ** m for point, m in factors)
                yield members, _Fibre(below, known, order, left and left // order)


def _differences_below(points: list[SingularPoint], degree: int) -> list[Difference]:
    """All candidates up to sign and integers; the rational ones lie in [0, 1/2]."""
    field = points[0].place.ring.base_ring()
    rationals = {QQ((j, degree)) for j in range(1, degree)}
    others: list[Difference] = []
    for above, m in product((p.difference for p in points), range(1, degree + 1)):
        if above.is_integer():
            rationals.add(QQ.zero())
        elif above.rational is not None:
            rationals.update((above.rational + j) / m for j in range(m))
        else:
            shifts = (
                [above]
                if above.value is None
                else [Difference.of(above.value + j) for j in range(m)]
            )
            for below in (shifted.scaled(QQ((1, m))) for shifted in shifts):
                if not any(below.is_congruent(other) for other in others):
                    others.append(below)
    reduced = sorted({abs(r - r.round()) for r in rationals})
    return [Difference.of(field(r)) for r in reduced] + others


def _distributions(
    points: list[SingularPoint], choices: list[list[int]], room: int
) -> Iterator[tuple[tuple[int, ...], int]]:
    """A multiplicity or 0 for each point, and what is left of the degree."""
    if not points:
        yield (), room
        return
    for m in [0, *choices[0]]:
        if (left := room - m * points[0].place.degree) >= 0:
            for others, rest in _distributions(points[1:], choices[1:], left):
                yield (m, *others), rest


def _with_two_known(fibres: list[_Fibre], degree: int) -> list[list[Any]]:
    """The third polynomial is p - c*q, where c is the value of p/q at any of its points."""
    p, q, third = fibres[0].known, fibres[1].known, fibres[2]
    if not third.hidden:
        return [[p, q, third.known]]
    if third.known.degree() > 0:
        values = [constant_ratio(p, q, third.known)]
    else:
        ramified = factor_polynomial(p.derivative() * q - p * q.derivative())
        values = [constant_ratio(p, q, r) for r, m in ramified if m >= third.order - 1]
        values += [p[degree] / q[degree]] if q[degree] else []
    distinct = [c for k, c in enumerate(values) if c and c not in values[:k]]
    return [[p, q, p - c * q] for c in distinct if _has_shape(p - c * q, third)]


def _has_shape(polynomial: Any, fibre: _Fibre) -> bool:
    power = polynomial // fibre.known
    if not power or power.degree() > fibre.order * fibre.hidden:
        return False
    return all(m % fibre.order == 0 for _, m in factor_polynomial(power))
