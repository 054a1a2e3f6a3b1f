r"""
The choice among contiguous functions that makes a gauge map short.

Let `u` solve Gauss's equation in normal form, and `\rho = e_0/z + e_1/(z - 1)`. If `\rho` agrees
with an exponent at two of the three singular points, then `u' - \rho u` solves, up to a factor,
the equation in which those two differences are moved by 1. A solution `c_0 u + c_1 u'` has
`c_0 + \rho c_1` as its coefficient of the derivative of that neighbour. A short best-first search
looks for the equation at which this coefficient has the fewest zeros.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product
from typing import Any

from ...constants import parameters
from ...constants.ratios import Ratio, cleared
from ...local.differences import Difference
from ..transformations.systems import Combination
from .covers import Cover

_STEPS = 12
_STEPS_WITH_PARAMETERS = 4


def shortest_neighbours(cover: Cover, combination: Combination) -> list[tuple[Cover, Combination]]:
    """
    The best covers contiguous to an irreducible one, each with the combination in its terms.

    EXAMPLES::

        sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
        sage: L = x*(1 - x)*Dx^2 + (1/3 - 47/35*x)*Dx - 1/35
        sage: first, _ = L.gauge(Dx + x).gauss_solutions()  # indirect doctest
        sage: first
        35*x*hypergeometric((1/7, 1/5), (1/3,), x) + 3*hypergeometric((8/7, 6/5), (4/3,), x)
    """
    z = cover.map()
    fibres = Ratio.of(cover.polynomials[0].parent().prod(cover.polynomials), z.flat).top
    budget = _STEPS_WITH_PARAMETERS if parameters(z.flat.constants) else _STEPS
    seen, visited, frontier = [_key(cover.differences)], [], []
    for _ in range(budget):
        if not combination[1]:
            return [(cover, combination)]
        c0, c1 = (Ratio(z.flat, c) for c in cleared(combination))
        around = []
        for rho, differences in _neighbours(cover, z):
            around.append(_zeros(c0 + c1 * rho, fibres))
            if _key(differences) not in seen:
                seen.append(_key(differences))
                frontier.append((around[-1], cover, (c0, c1), rho, differences))
        visited.append(((_zeros(c1, fibres), sum(around)), cover, (c0, c1)))
        frontier.sort(key=lambda option: option[0])
        zeros, cover, combination, rho, differences = frontier.pop(0)
        if zeros > min(score for score, _, _ in visited)[0] + cover.degree() - 1:
            break
        combination = _moved(cover, combination, rho)
        cover = replace(cover, differences=differences)
    visited.sort(key=lambda option: option[0])
    return [option[1:] for option in visited[: budget // 4] if option[0][0] == visited[0][0][0]]


def _key(differences: tuple[Difference, ...]) -> list[Any]:
    return [difference.square for difference in differences]


def _moved(cover: Cover, combination: Combination, rho: Ratio) -> Combination:
    """The combination in terms of the neighbour h*(u' - rho*u) and its derivative."""
    system, speed, first = cover.system(), cover.map().derivative(), (-rho, Ratio.of(1, rho.flat))
    twist = (system.determinant(first) / speed).logarithmic_derivative() / 2
    second = [(d - twist * c) / speed for c, d in zip(first, system.derivative(first), strict=True)]
    c0, c1 = combination
    return c0 * second[1] - c1 * second[0], -c0 - c1 * rho


def _neighbours(cover: Cover, z: Ratio) -> Iterator[tuple[Ratio, tuple[Difference, ...]]]:
    values = [d.value for d in cover.differences]
    for (i, j), (s, t) in product(combinations(range(3), 2), product((1, -1), repeat=2)):
        exponents = {i: (1 - s * values[i]) / 2, j: (1 - t * values[j]) / 2}
        exponents[3 - i - j] = 1 - exponents[i] - exponents[j]
        differences = list(cover.differences)
        differences[i], differences[j] = (
            Difference.of(v - 1) for v in (s * values[i], t * values[j])
        )
        yield (z * (exponents[0] + exponents[1]) - exponents[0]) / (z * (z - 1)), tuple(differences)


def _zeros(coefficient: Ratio, fibres: Any) -> int:
    """The number of zeros outside the three fibres; -1 for zero itself."""
    top, flat = coefficient.top, coefficient.flat
    if not top:
        return -1
    while flat.derivative(common := top.gcd(fibres)):
        top //= common
    return int(flat.polynomial(top).degree())
