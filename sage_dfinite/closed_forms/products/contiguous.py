"""
Products of two solutions and their derivatives, in as few special functions as possible.

A solution of a second-order equation often combines two contiguous functions. Its derivative
holds further ones, but each is a combination of the first two. Products of solutions collapse
only when they are written in these two.
"""

from itertools import product
from math import prod
from typing import Any, NamedTuple

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import from_symbolic
from ...symbolic import derivative, is_proven_zero, tidy
from ...symbolic.tower.translation import translated
from ...symbolic.trees import head, is_rational, multiplicands, subexpressions
from ..normal_form import cancelled, special_functions


class Jet(NamedTuple):
    """A function and its derivative, each as ``factor`` times a combination of the ``basis``."""

    factor: Expression
    basis: list[Expression]
    value: list[Expression]
    slope: list[Expression]


def jet_of(u: Expression, x: Expression) -> Jet:
    """The jet of ``u`` on its two special functions, or else on one factor and its derivative."""
    pair = special_functions(u)
    system = _system(pair, x) if len(pair) == 2 else None
    if system is not None:
        first, second = (u.subs(dict(zip(pair, row, strict=True))) for row in ((1, 0), (0, 1)))
        if is_proven_zero(u - first * pair[0] - second * pair[1]):
            ratio, growth = second / first, _growth(first, x)
            (a, b), (c, d) = system
            slope = [growth + a + ratio * c, (growth + d) * ratio + derivative(ratio, x) + b]
            return Jet(first, pair, [SR.one(), ratio], slope)
    special = prod((f for f in multiplicands(u) if special_functions(f)), start=SR.one())
    basis = [special, tidy(derivative(special, x), x)]
    return Jet(u / special, basis, [SR.one(), SR.zero()], [_growth(u / special, x), SR.one()])


def _growth(expression: Expression, x: Expression) -> Expression:
    """The logarithmic derivative, factor by factor so that radicals cancel."""
    return sum((derivative(f, x) / f for f in multiplicands(expression)), SR.zero())


def bilinear_image(weights: list[Expression], u: Jet, v: Jet, x: Expression) -> Expression:
    """``a u v + b (u' v + u v') + c u' v'`` for the weights a, b, c, collected by function."""
    a, b, c = weights
    factors = multiplicands(u.factor * v.factor)
    is_rational_factor = [from_symbolic([f], x) is not None for f in factors]
    inside = prod(f for f, keep in zip(factors, is_rational_factor, strict=True) if keep)
    outside = prod(f for f, keep in zip(factors, is_rational_factor, strict=True) if not keep)
    terms: dict[tuple[int, int], Expression] = {}
    for i, j in product(range(2), repeat=2):
        mixed = u.slope[i] * v.value[j] + u.value[i] * v.slope[j]
        weight = a * u.value[i] * v.value[j] + b * mixed + c * u.slope[i] * v.slope[j]
        key = (min(i, j), max(i, j)) if u is v else (i, j)
        terms[key] = terms.get(key, 0) + inside * weight
    return outside * sum(cancelled(w, x) * u.basis[i] * v.basis[j] for (i, j), w in terms.items())


def _system(pair: list[Expression], x: Expression) -> list[list[Expression]] | None:
    """The derivatives of two contiguous functions, as rows of coefficients on these two."""
    functions = [*pair, *(derivative(f, x) for f in pair)]
    kernels = [e for f in functions for e in subexpressions(f) if _is_kernel(e)]

    def solve(_: Any, images: list[Any]) -> list[list[Expression]] | None:
        values = {
            image.numerator: kernel
            for kernel, image in zip(kernels, images, strict=False)
            if not image.denominator and image.numerator in image.tower.ring.gens()
        }
        images = images[len(kernels) :]
        states = list({v for f in images for v in f.numerator.variables()} - values.keys())
        rows = [_linear_form(f, states, values) for f in images]
        if len(states) != 2 or any(row is None for row in rows):
            return None
        (a, b), (c, d), *slopes = rows
        below = a * d - b * c
        return [[(p * d - q * c) / below, (q * a - p * b) / below] for p, q in slopes]

    return translated(solve, [*kernels, *functions], x)


def _is_kernel(e: Expression) -> bool:
    """Whether it is a symbol, a radical or an irrational number."""
    if head(e) == "^":
        return not e.operands()[1].is_integer()
    return not head(e) and not is_rational(e)


def _linear_form(fraction: Any, states: list[Any], values: dict[Any, Expression]) -> Any:
    """The coefficients of the states as expressions, or ``None`` if it is no such form."""
    parts = [fraction.numerator.derivative(state) for state in states]
    if fraction.numerator != sum(part * state for part, state in zip(parts, states, strict=True)):
        return None
    ring = fraction.tower.ring
    below = ring.prod(fraction.tower.divisors[i] ** k for i, k in fraction.denominator.items())
    if not set(below.variables()) <= values.keys():
        return None
    arguments = [values.get(generator, SR.zero()) for generator in ring.gens()]
    return [SR(part(*arguments)) / below(*arguments) for part in parts]
