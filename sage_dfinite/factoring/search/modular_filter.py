r"""
The modular filter: one series tells the whole combination.

If a class of exponents holds only one series `y` without logarithm, then a hyperexponential
solution with that part is `y` itself. Fuchs's relation bounds the degree of `y'/y`, so a Padé
approximant recovers it, and its poles show the parts at all the other places. This is van Hoeij's
local method, done modulo a prime so that no number grows.

Nothing true is lost. The logarithmic derivative of a solution satisfies the Riccati equation of
the operator, so it can be reduced wherever the leading coefficient does not vanish (Gauss's lemma).
As long as the places stay apart and the indicial polynomial gets no new root, its image is the
one that the modular series gives.
"""

from collections.abc import Sequence
from math import prod
from typing import Any

from ...constants import flat_ring
from ...operators.closures import substituted
from .division import Division, twisted
from .local_parts import Part
from .modular import Reduction, reduction
from .problem import Problem

_ATTEMPTS = 3
_LONGEST_SERIES = 20_000
# The terms beyond those that determine the approximant; they expose series that are not rational.
_SPARE_TERMS = 3


class _UnluckyPrime(ZeroDivisionError):
    pass


def compatible_parts(problem: Problem, part: Part) -> list[list[Part]] | None:
    """
    For each place, the parts that may go with ``part``, whose class has a single series.

    Parts with conjugates are always kept, unless all lists are empty. The result is ``None``
    if the filter cannot be used.
    """
    poles = sum(p.degree() for p, _ in problem.settled) + sum(
        parts[0].place.degree * (1 + max(len(p.exponents.polar) for p in parts))
        for parts in problem.choices
    )
    height = poles + problem.degree_bound
    for attempt in range(_ATTEMPTS if 2 * height < _LONGEST_SERIES else 0):
        above = reduction(part.exponents.field, attempt)
        if above is None:
            return None
        reduce = above.after(part.exponents.embed) if part.tower else above
        try:
            r = _logarithmic_derivative(_images(problem, reduce), part, above, height)
            if r is None:
                return [[] for _ in problem.choices]
            return [
                [part] if part in parts else _matching(parts, r, reduce, problem.degree_bound)
                for parts in problem.choices
            ]
        except ZeroDivisionError:
            continue
    return None


def _images(problem: Problem, reduce: Reduction) -> list[Any]:
    images = [reduce.polynomial(a) for a in problem.coefficients]
    places = [p for p, _ in problem.settled] + [c[0].place.polynomial for c in problem.choices[1:]]
    product = prod(map(reduce.polynomial, places), start=reduce.ring.one())
    if not images[-1] or product.gcd(product.derivative()).degree() > 0:
        raise _UnluckyPrime
    return images


def _logarithmic_derivative(
    images: list[Any], part: Part, reduce: Reduction, height: int
) -> tuple[Any, Any] | None:
    """The numerator and denominator of y'/y for the series y of the part, if it is rational."""
    flat, x = flat_ring(reduce.field), reduce.ring.gen()
    exponents, length = part.exponents, 2 * height + _SPARE_TERMS
    # In z = 1/t the series is z^length + ..., which long division completes.
    if not part.place.is_infinite:
        point = reduce(exponents.point)
        longest = max(a.degree() for a in images)
        reverses = [a(x + point).reverse(longest) if a else a for a in images]
        images = substituted(reverses, -(x**2), x - x, x**0, flat)
    terms = [reduce(exponents.constant) + part.starts[0], *map(reduce, exponents.polar)]
    divide = Division(twisted(images, flat.fractions(-reduce.ring(terms) - length, x), flat), flat)
    roots = divide.indicial_polynomial().roots(multiplicities=False)
    if [k for k in roots if int(k) <= length] != [length]:
        raise _UnluckyPrime
    series = divide.complete(length)[0].reverse(length)
    ratio = series.derivative().multiplication_trunc(series.inverse_series_trunc(length), length)
    top, bottom = _pade(ratio, length, height)
    if bottom.degree() > height:
        return None
    # Now y'/y = top / bottom + e / t, in the local parameter t.
    pole = x ** len(terms)
    top, bottom = top * pole + reduce.ring(terms[::-1]) * bottom, bottom * pole
    if part.place.is_infinite:
        longest = max(top.degree(), bottom.degree())
        return -top.reverse(longest), bottom.reverse(longest) * x**2
    return top(x - point), bottom(x - point)


def _pade(series: Any, length: int, height: int) -> tuple[Any, Any]:
    ring = series.parent()
    a, b, u, v = ring.one().shift(length), series, ring.zero(), ring.one()
    while b.degree() > height:
        q, r = a.quo_rem(b)
        a, b, u, v = b, r, v, u - q * v
    return b, v


def _matching(
    parts: Sequence[Part], r: tuple[Any, Any], reduce: Reduction, bound: int
) -> list[Part]:
    return [part for part in parts if not part.is_rational or _matches(part, r, reduce, bound)]


def _matches(part: Part, r: tuple[Any, Any], reduce: Reduction, bound: int) -> bool:
    """Whether r minus the part looks, at its place, like Q'/Q with deg Q at most the bound."""
    a, b = map(reduce.polynomial, (part.function.numerator(), part.function.denominator()))
    top, bottom = r[0] * b - a * r[1], r[1] * b
    if part.place.is_infinite:
        return top.degree() < bottom.degree()
    p = reduce.polynomial(part.place.polynomial)
    common = top.gcd(bottom)
    top, bottom = top // common, bottom // common
    poles, slope = bottom.gcd(p), bottom.derivative()
    if poles.degree() == 0:
        return True
    common, inverse, _ = (slope % poles).xgcd(poles)
    if common.degree() > 0:
        return False
    residue = top * inverse * ~common[0] % poles
    if residue.is_constant():
        return int(residue[0]) <= bound
    product = residue
    for k in range(1, bound + 1):
        product = product * (residue - k) % poles
    return not product
