r"""
The exp-product and gauge map between two second-order equations.

Let `u \mapsto A u + B u'` map the solutions of `u'' = Q_1 u` onto those of `v'' = Q_2 v`. With
`\delta = Q_2 - Q_1` and `\Sigma = Q_1 + Q_2`, this says that

.. MATH::

    2A + B' = (\Sigma' B + 2 \Sigma B' - B''')/\delta \quad\text{and}\quad (2A + B')' = \delta B.

Both Wronskians are constant, so `B^2` is rational. And `B` is a sum of products `uv`, so the
exponent differences bound its valuation at each point and fix it modulo 1. That leaves a
polynomial solution of an equation of order 4 to find, in place of the hyperexponential solution
in Debeerst's section 2.3. Only where the local monodromy is the same up to sign, as for an exponent
difference 1/2, must both a whole and a half valuation be tried.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Any

from sage.rings.rational_field import QQ

from ...constants import as_rational, square_root
from ...constants.ratios import Ratio
from ...factoring.polynomial import polynomial_kernel
from ...local import Place
from ...local.normal_forms import NormalForm, SingularPoint, integer_offsets, laurent_terms
from .gauge_equation import gauge_equation, modular_test, settled_bounds
from .systems import Combination, System

_FEW_AMBIGUITIES = 3


def find_combination(target: NormalForm, system: System) -> Combination | None:
    """
    Coefficients with which the system's pair gives all solutions of the target, up to a factor.

    ``None`` proves that there are none over the constants.
    """
    source = NormalForm(system.potential())
    if source.potential == target.potential:
        return Ratio.of(1, target.flat), Ratio.of(0, target.flat)
    found = _gauge(source, target)
    if found is None:
        return None
    a, b = found
    (s00, s01), _ = system.rows
    return a + b * (system.damping() / 2 + s00), b * s01


def _gauge(source: NormalForm, target: NormalForm) -> Combination | None:
    flat = target.flat
    delta = target.potential - source.potential
    bounds = _valuation_bounds(source, target, delta)
    if bounds is None:
        return None
    if sum(len(options) - 1 for options in bounds.values()) > _FEW_AMBIGUITIES:
        bounds = settled_bounds(source.potential, target.potential, bounds)
    choices = _choices(bounds)
    if not choices:
        return None
    total, zero = target.potential + source.potential, Ratio.of(0, flat)
    normal = System.of_equation(zero, -source.potential)
    is_hopeful = modular_test(total, delta)
    for degree, valuations in choices:
        finite = {p.polynomial: v for p, v in valuations.items() if v and not p.is_infinite}
        if not is_hopeful(finite, degree):
            continue
        rate = sum(
            (Ratio.of(p, flat).logarithmic_derivative() * v for p, v in finite.items()), zero
        )
        inner, equation = gauge_equation(total, delta, rate)
        for polynomial in _generic_members(polynomial_kernel(equation, flat)):
            jet = [Ratio.of(polynomial, flat)]
            for _ in range(3):
                jet.append(jet[-1].derivative())
            image = sum((c * d for c, d in zip(inner, jet, strict=True)), zero)
            combination = (image / delta - jet[1] - rate * jet[0]) / 2, jet[0]
            if normal.determinant(combination):
                return combination
    return None


def _generic_members(basis: Sequence[Any]) -> Iterator[Any]:
    """Vectors at which no nonzero quadratic form on the span vanishes throughout."""
    yield from basis
    yield from (first + second for first, second in combinations(basis, 2))


def _valuation_bounds(
    source: NormalForm, target: NormalForm, delta: Ratio
) -> dict[Place, list[Any]] | None:
    """The least valuation of `B` at each point, for each class modulo 1 that is possible."""
    mine, theirs = ({p.place: p for p in form.points} for form in (source, target))
    infinity = Place.infinity(target.flat.polynomials)
    bounds = {}
    for place in {**mine, **theirs, infinity: None}:
        points = mine.get(place), theirs.get(place)
        if all(point is None or point.pole_order <= 2 for point in points):
            bounds[place] = _regular_bounds(place, points)
        elif points[0] and points[1] and points[0].pole_order == points[1].pole_order:
            bounds[place] = _irregular_bounds(points[0], delta)
        else:
            return None
        if not bounds[place]:
            return None
    return bounds


def _regular_bounds(place: Place, points: Sequence[SingularPoint | None]) -> list[Any]:
    K = place.ring.base_ring()
    squares = [K.one() if point is None else point.square for point in points]
    if any(square.parent() is not K for square in squares):
        squares = [place.embed(s) if s.parent() is K else s for s in squares]
    largest = {n % 2: n for n in integer_offsets(*squares)}
    return [1 - QQ(n) / 2 for n in largest.values()]


def _irregular_bounds(point: SingularPoint, delta: Ratio) -> list[Any]:
    order, place = point.pole_order, point.place
    change = laurent_terms(delta.fraction(), place, order // 2 + 1, 1)
    if change is None:
        return []
    if order % 2:
        return [QQ(order) / 2, QQ(order + 1) / 2]
    square = as_rational(change[0] ** 2 / laurent_terms(point.form.fraction, place, order, 1)[0])
    offset = None if square is None else square_root(square)
    return [] if offset is None or offset.denominator() > 1 else [(order - abs(offset)) / 2]


def _choices(bounds: dict[Place, list[Any]]) -> list[tuple[int, dict[Place, Any]]]:
    """The choices of valuations, after the degree that they leave for a polynomial; least first."""
    found = []
    for valuations in product(*bounds.values()):
        degree = QQ(2) - sum(v * place.degree for place, v in zip(bounds, valuations, strict=True))
        if degree >= 0 and degree.denominator() == 1:
            found.append((int(degree), dict(zip(bounds, valuations, strict=True))))
    return sorted(found, key=lambda pair: pair[0])


def has_ambiguous_conjugates(form: NormalForm) -> bool:
    """
    Whether a map might exist only over larger constants.

    For that, `B` must have a whole valuation at one point and a half one at a conjugate point.
    """
    return any(
        point.place.degree > 1
        and (point.pole_order % 2 if point.pole_order > 2 else point.has_half_integer_difference())
        for point in form.points
    )
