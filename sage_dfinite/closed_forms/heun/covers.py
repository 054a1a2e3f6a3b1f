r"""
The rational maps by which a normal form may be a pullback of one of Heun's.

A map matters only up to a Moebius map after it, so it is a pencil of polynomials, which two of
its fibres span. Three things reveal a pencil:

- two fibres of singular points. A point of multiplicity `e` has `e` times the rank and the
  exponent difference of its image;
- one such fibre, if the other critical points lie over ordinary points, and so are apparent;
- a rotation of the sphere that keeps `Q\,dx^2`. It permutes the poles, and its fixed points are
  among the roots of their binary form, of its Hessian, and of the Jacobian of these two.

The list is a heuristic. It lacks maps of which at most one fibre of singular points is in sight.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, combinations, islice
from math import gcd
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from ...constants import factor_polynomial, kernel, parameters
from ...local.normal_forms import SingularPoint
from .pullbacks import Pullback

_HIGHEST_DEGREE = 6
_MOST_PENCILS = 60
_MOST_FIBRES = 200
_LARGEST_FORM, _LARGEST_FORM_WITH_PARAMETERS = 12, 8
_RANKS = (QQ((1, 2)), 1, 2, 3)

Pencil = tuple[Any, Any]
Fibre = tuple[tuple[SingularPoint, int], ...]


class _Form(NamedTuple):
    """A binary form; what the polynomial lacks of the degree is at infinity."""

    polynomial: Any
    degree: int


def lowered_by_power(pullback: Pullback) -> Iterator[Pullback]:
    """The pullback in a power of its variable, if there is one; the highest power first."""
    x, step = pullback.potential.flat.polynomials.gen(), _step(pullback)
    for k in range(step, 1, -1):
        if step % k == 0 and (lower := pullback.lowered(x**k, x**0)) is not None:
            yield lower


def lowered_by_any(pullback: Pullback) -> Iterator[Pullback]:
    """The pullback in the other variables that are found."""
    points = pullback.form.points
    if not points or sum(p.place.degree for p in points) > 4 * _HIGHEST_DEGREE:
        return
    seen = set()
    for pair in chain(islice(_from_fibres(points), _MOST_PENCILS), _from_rotations(pullback)):
        pencil = _echelon(*pair)
        if pencil is not None and pencil not in seen:
            seen.add(pencil)
            if (lower := pullback.lowered(*pencil)) is not None:
                yield lower


def _step(pullback: Pullback) -> int:
    """The highest `k` for which `x^2 Q` is a function of `x^k`."""
    fraction = (pullback.potential * pullback.potential.flat.polynomials.gen() ** 2).fraction()
    return gcd(*map(int, fraction.numerator().exponents() + fraction.denominator().exponents()))


def _echelon(first: Any, second: Any) -> Pencil | None:
    bottom, top = sorted((first.monic(), second.monic()), key=lambda p: p.degree())
    if top.degree() == bottom.degree():
        bottom = top - bottom
    if not bottom or top.degree() < 2:
        return None
    bottom = bottom.monic()
    return top - bottom * top[bottom.degree()], bottom


def _image(point: SingularPoint, multiplicity: int) -> tuple[Any, Any] | None:
    """The rank and the squared exponent difference of the image of a point."""
    if point.rank():
        rank = point.rank() / multiplicity
        return (rank, 0) if rank in _RANKS else None
    return None if point.difference is None else (0, point.square / multiplicity**2)


def _fibres(points: list[SingularPoint], degree: int) -> Iterator[Fibre]:
    groups = defaultdict(list)
    for point in points:
        for e in range(1, degree // point.place.degree + 1):
            if (image := _image(point, e)) is not None:
                groups[image].append((point, e))

    def subsets(members: list[tuple[SingularPoint, int]], left: int) -> Iterator[Fibre]:
        if not left:
            yield ()
        for k, (point, e) in enumerate(members):
            if (size := e * point.place.degree) <= left:
                others = [m for m in members[k + 1 :] if m[0] is not point]
                yield from (((point, e), *rest) for rest in subsets(others, left - size))

    for members in groups.values():
        yield from islice(subsets(members, degree), _MOST_FIBRES)


def _polynomial(fibre: Fibre) -> Any:
    return fibre[0][0].place.ring.prod(point.polynomial() ** e for point, e in fibre)


def _visibility(point: SingularPoint) -> tuple[Any, ...]:
    """Higher if it is less likely that ordinary points share its fibre."""
    gap = point.rational_difference
    if gap is None:
        return point.rank(), point.difference is not None, 2
    return 0, not gap or not gap.is_integer(), min(gap.denominator(), 3) / 3


def _from_fibres(points: list[SingularPoint]) -> Iterator[Pencil]:
    anchor = max(points, key=_visibility)
    irregular = {p for p in points if p.rank()}
    count = sum(p.place.degree for p in points if not p.has_integer_difference())
    for degree in range(max(2, -(-count // 4)), _HIGHEST_DEGREE + 1):
        fibres = list(_fibres(points, degree))
        for first in (f for f in fibres if any(point is anchor for point, _ in f)):
            used = {point for point, _ in first}
            if irregular <= used:
                yield from _from_critical_points(first, [p for p in points if p not in used])
            for second in fibres:
                others = {point for point, _ in second}
                if not used & others and irregular <= used | others:
                    yield _polynomial(first), _polynomial(second)


def _from_critical_points(poles: Fibre, others: list[SingularPoint]) -> Iterator[Pencil]:
    """The map with these poles whose other critical points are the apparent ones."""
    critical = [(p, e - 1) for p, e in poles]
    critical += [
        (p, int(p.rational_difference) - 1)
        for p in others
        if p.has_integer_difference() and p.rational_difference > 1
    ]
    degree = sum(p.place.degree * e for p, e in poles)
    if sum(p.place.degree * e for p, e in critical) != 2 * degree - 2:
        return
    bottom = _polynomial(poles)
    ring, slope = bottom.parent(), bottom.derivative()
    powers = [ring.gen() ** k for k in range(degree + 1)]
    columns = [p.derivative() * bottom - p * slope for p in powers] + [_polynomial(tuple(critical))]
    rows = [[column[k] for column in columns] for k in range(2 * degree)]
    for *top, scale in kernel(rows, ring.base_ring()):
        if scale:
            yield ring(top), bottom


def _invariant_form(pullback: Pullback) -> _Form | None:
    """A short form of degree 3 or more whose roots every symmetry permutes."""
    ring, groups = pullback.potential.flat.polynomials, defaultdict(list)
    for point in pullback.form.points:
        groups[point.pole_order, None if point.difference is None else point.square].append(point)
    if any(p.difference is None and not p.rank() for p in pullback.form.points):
        groups = defaultdict(list)
    forms = [
        _Form(ring.prod(p.polynomial() for p in group), sum(p.place.degree for p in group))
        for group in [*groups.values(), pullback.form.points]
    ]
    if forms[-1].degree < 3:
        top, bottom = pullback.form.fraction.numerator(), pullback.form.fraction.denominator()
        zeros = ring.prod(p for p, _ in factor_polynomial(top))
        degree = forms[-1].degree + zeros.degree() + (bottom.degree() - top.degree() > 4)
        forms.append(_Form(forms[-1].polynomial * zeros, degree))
    most = _LARGEST_FORM_WITH_PARAMETERS if parameters(ring.base_ring()) else _LARGEST_FORM
    return min((f for f in forms if 3 <= f.degree <= most), key=lambda f: f.degree, default=None)


def _from_rotations(pullback: Pullback) -> Iterator[Pencil]:
    if (form := _invariant_form(pullback)) is None:
        return
    (p, n), ring = form, form.polynomial.parent()
    hessian = n * p * p.derivative(2) - (n - 1) * p.derivative() ** 2
    jacobian = n * p * hessian.derivative() - (2 * n - 4) * p.derivative() * hessian
    factors = dict.fromkeys(q for f in (p, hessian, jacobian) if f for q, _ in factor_polynomial(f))
    for pole, zero in combinations([ring.one(), *(q for q in factors if q.degree() == 1)], 2):
        step = _step(pullback.moved(zero, pole))
        yield from ((zero**k, pole**k) for k in range(step, 1, -1) if step % k == 0)
    for q in (q for q in factors if q.degree() == 2):
        # The two coordinates of (x - r)^k, for a root r of q.
        first, second = ring.gen(), -ring.one()
        for _ in range(2, min(n, 4) + 1):
            first, second = first * ring.gen() + second * q[0], second * (ring.gen() + q[1]) - first
            yield first, second
