r"""
The solutions `\exp(\pm\frac12 \int \sqrt\Theta)` of the imprimitive case, as expressions.

Each square root is spelled once and used throughout, so that the pair is right on every branch.
"""

from typing import NamedTuple

from sage.functions.trig import cos, sin
from sage.symbolic.expression import Expression

from ...constants import as_rational, to_symbolic
from ...constants.ratios import Ratio
from ...symbolic import leaf_count, tidy
from ...symbolic.integration import antiderivative, exp_integral
from ...symbolic.integration.complex_parts import I, apparent_sign
from ...symbolic.integration.roots import some_root
from .differentials import Gauged, Logarithm, radical


class Pair(NamedTuple):
    """Two ``functions``, and the spelling of the square ``root`` in them, up to a constant."""

    functions: tuple[Expression, Expression]
    root: Expression


def by_integral(gauged: Gauged, x: Expression) -> list[Pair]:
    """With the integral done as far as possible; a pair for each sign under the square root."""
    changes_sign = "-" in str(to_symbolic(gauged.rest.root.inside).expand())
    return [_exponentials(gauged, sign, x) for sign in (1, -1)[: 1 + changes_sign]]


def _exponentials(gauged: Gauged, sign: int, x: Expression) -> Pair:
    constant, outside, inside = gauged.rest.root
    size, root = to_symbolic(sign * constant / 4, factored=True), to_symbolic(sign * inside).sqrt()
    is_wave = apparent_sign(size) < 0
    speed = some_root(-size if is_wave else size, 2)
    integrand = _written(outside * inside * sign) / root
    a, b = _written(gauged.first), 2 * speed * _written(gauged.second * outside) * root
    if not is_wave:
        growing, decaying = (exp_integral(s * speed * integrand, x) for s in (1, -1))
        return Pair(((a + b) * growing, (a - b) * decaying), root)
    angle = tidy(speed * antiderivative(integrand, x), x)
    if str(-angle).count("-") < str(angle).count("-"):
        angle, b = -angle, -b
    return Pair((a * cos(angle) - b * sin(angle), a * sin(angle) + b * cos(angle)), root)


def by_logarithm(gauged: Gauged, logarithm: Logarithm) -> Pair:
    """As powers of a quadratic radical."""
    constant, outside, inside = radical(gauged.rest.theta * logarithm.nu_squared)
    scale = to_symbolic(constant, factored=True)
    sign = -1 if apparent_sign(scale) < 0 else 1
    root = some_root(sign * scale, 2) * to_symbolic(sign * inside).sqrt()
    if (size := as_rational(constant)) is not None:
        # A whole number looks best under the same square root.
        part = size.squarefree_part()
        root = (size / part).sqrt() * to_symbolic(inside * part).sqrt()
    base = tidy(_written(logarithm.trace) + _written(logarithm.slope * outside) * root)
    square = to_symbolic(~(4 * logarithm.nu_squared), factored=True)
    power = I * some_root(-square, 2) if apparent_sign(square) < 0 else some_root(square, 2)
    a, b = _written(gauged.first), 2 * power * _written(gauged.second * outside) * root
    return Pair(((a + b) * base**power, (a - b) * base**-power), root)


def _written(f: Ratio) -> Expression:
    fraction = f.fraction()
    return min(to_symbolic(fraction, factored=True), to_symbolic(fraction), key=leaf_count)
