r"""
The equation of order 4 for the coefficient `B` of a gauge map, and what it shows modulo a prime.

A solution over the constants stays one modulo a prime, with values put for the parameters. So a
choice of valuations that fails there is wrong. If many valuations are known only modulo 1/2, there
is a way around trying each choice: `B^2` is rational for all of them, and is a sum of the nine
products `u_i u_j v_k v_l`. One linear system finds it modulo the prime, and its zeros tell the
choice.
"""

from collections.abc import Callable
from functools import cache
from math import perm, prod
from typing import Any

from sage.matrix.constructor import matrix

from ...constants import flat_ring
from ...constants.ratios import Ratio, numerators
from ...factoring.search.modular import Reduction, reduction
from ...local import Place

_LARGEST_TESTED_DEGREE = 1000
_SPARE_TERMS = 16
_EXPANSION_POINT = 982_451_653


def gauge_equation(total: Ratio, delta: Ratio, rate: Ratio) -> tuple[list[Ratio], list[Any]]:
    r"""
    For `B = P \exp \int \text{rate}`, the operator on `P` that gives `\delta (2A + B')`, and the
    flat equation of `P`.
    """
    slope = rate.derivative()
    inner = [
        total.derivative() + 2 * total * rate - slope.derivative() - 3 * rate * slope - rate**3,
        2 * total - 3 * (slope + rate**2),
        -3 * rate,
        -(rate**0),
    ]
    # The numerator of delta is large, so it is multiplied in last, and no gcd is taken with it.
    flat, top = delta.flat, delta.top
    twist = rate + Ratio(flat, delta.bottom).logarithmic_derivative()
    lifted = [c.derivative() + twist * c for c in inner]
    lifted = [c + d for c, d in zip([*lifted, rate * 0], [-(delta**2), *inner], strict=True)]
    tops = numerators([*lifted, *inner])
    pairs = zip(tops[:5], [*tops[5:], 0], strict=True)
    return inner, [flat.reduce(top * c - flat.derivative(top) * d) for c, d in pairs]


def modular_test(total: Ratio, delta: Ratio) -> Callable[[dict[Any, Any], int], bool]:
    """A test of the valuations and the degree, which fails only if there is no solution."""
    reduce = reduction(total.flat.constants)
    if reduce is None:
        return lambda valuations, degree: True
    flat = flat_ring(reduce.field)

    @cache
    def reduced(value: Ratio) -> Ratio:
        top, bottom = (
            reduce.polynomial(value.flat.polynomial(p)) for p in (value.top, value.bottom)
        )
        return Ratio(flat, top) / bottom

    def test(valuations: dict[Any, Any], degree: int) -> bool:
        try:
            rate = Ratio.of(0, flat)
            for p, v in valuations.items():
                rate += Ratio(flat, reduce.polynomial(p)).logarithmic_derivative() * reduce.field(v)
            equation = gauge_equation(reduced(total), reduced(delta), rate)[1]
        except ZeroDivisionError:
            return True
        if not equation[-1]:
            return True
        images = [
            sum(c.shift(k - i) * perm(k, i) for i, c in enumerate(equation) if i <= k)
            for k in range(degree + 1)
        ]
        return _are_dependent(images)

    return lambda valuations, degree: degree > _LARGEST_TESTED_DEGREE or test(valuations, degree)


def _are_dependent(polynomials: list[Any]) -> bool:
    pivots: dict[int, Any] = {}
    for p in polynomials:
        while p and p.degree() in pivots:
            p -= pivots[p.degree()] * p.leading_coefficient()
        if not p:
            return True
        pivots[p.degree()] = p.monic()
    return False


def settled_bounds(
    first: Ratio, second: Ratio, bounds: dict[Place, list[Any]]
) -> dict[Place, list[Any]]:
    """The possible valuations of `B` between two potentials, cut down by those of `B^2`."""
    reduce = reduction(first.flat.constants)
    least = {place: min(options) for place, options in bounds.items()}
    degree = int(4 - 2 * sum(place.degree * v for place, v in least.items()))
    if reduce is None or not 0 <= degree <= _LARGEST_TESTED_DEGREE:
        return bounds if degree >= 0 else dict.fromkeys(bounds, [])
    length, moved = degree + _SPARE_TERMS, reduce.ring([_EXPANSION_POINT, 1])
    try:
        factors = {p: reduce.polynomial(p.polynomial)(moved) for p in bounds if not p.is_infinite}
        left, right = (_squares(q, reduce, moved, length) for q in (first, second))
    except ZeroDivisionError:
        return bounds
    radical = prod(factors.values(), start=reduce.ring.one())
    if not radical[0] or not radical.is_squarefree():
        return bounds
    scale = reduce.ring.one()
    for place, p in factors.items():
        base = p if least[place] < 0 else p.inverse_series_trunc(length)
        scale = scale.multiplication_trunc(
            base.power_trunc(abs(int(2 * least[place])), length), length
        )
    products = [(scale * u * v).truncate(length) for u in left for v in right]
    tails = matrix(reduce.field, [p.padded_list(length)[degree + 1 :] for p in products])
    found = tails.left_kernel().basis()
    if len(found) != 1:
        return bounds if found else dict.fromkeys(bounds, [])
    square = sum(c * p for c, p in zip(found[0], products, strict=True))
    if not square:
        return bounds
    parities = {place: square.valuation(p) % 2 for place, p in factors.items()}
    return {
        place: [
            v
            for v in options
            if place.is_infinite or int(2 * (v - least[place])) % 2 == parities[place]
        ]
        for place, options in bounds.items()
    }


def _squares(potential: Ratio, reduce: Reduction, moved: Any, length: int) -> list[Any]:
    """The products of two series solutions of `u'' = Q u` at a point, modulo the prime."""
    top, bottom = (
        reduce.polynomial(potential.flat.polynomial(p))(moved)
        for p in (potential.top, potential.bottom)
    )
    if not bottom[0]:
        raise ZeroDivisionError("the point is singular modulo the prime")
    prime = int(reduce.field.characteristic())
    q = [int(c) for c in (top * bottom.inverse_series_trunc(length)).padded_list()[:length]]
    u, v = [1, 0], [0, 1]
    for terms in (u, v):
        for n in range(length - 2):
            total = sum(a * b for a, b in zip(q, terms[n::-1], strict=False))
            terms.append(total * pow((n + 1) * (n + 2), -1, prime) % prime)
    return [
        reduce.ring(a).multiplication_trunc(reduce.ring(b), length)
        for a, b in ((u, u), (u, v), (v, v))
    ]
