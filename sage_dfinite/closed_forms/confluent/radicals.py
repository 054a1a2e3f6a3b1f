"""Roots of rational functions, written the way a person would. Any branch serves."""

from math import prod
from typing import Any

from sage.arith.misc import gcd
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import factor_polynomial, roots, to_symbolic
from ...constants.ratios import Ratio
from ...symbolic.integration.complex_parts import apparent_sign
from ...symbolic.trees import as_power, multiplicands

_LARGEST_TRIAL_PRIME = 10**5


def written(value: Ratio) -> Expression:
    """The ratio as a factored expression."""
    return to_symbolic(value.fraction(), factored=True)


def looks_negative(value: Any) -> bool:
    """
    Whether a constant, or a ratio for large `x`, is negative when the parameters are positive.
    """
    if isinstance(value, Ratio):
        value = value.fraction().numerator().leading_coefficient()
    if value.parent() is QQ:
        return bool(value < 0)
    expression = to_symbolic(value)
    sign = apparent_sign(expression)
    return sign < 0 or (not sign and str(expression).startswith("-"))


def split_power(value: Ratio, n: int) -> tuple[Ratio, Ratio]:
    """
    The pair ``(outside, inside)`` with ``value == outside^n * inside`` and a small ``inside``.
    """
    flat = value.flat
    outside = Ratio.of(1, flat)
    if not value:
        return value, outside
    plain = not flat.algebraic and flat.ring.base_ring() is QQ
    if plain:
        parts = [
            [
                (Ratio(flat, p * ~gcd(p.coefficients())), m)
                for p, m in ([] if q.is_constant() else q.factor())
            ]
            for q in (value.top, value.bottom)
        ]
    else:
        fraction = value.fraction()
        parts = [
            [(Ratio.of(p, flat), m) for p, m in factor_polynomial(q)]
            for q in (fraction.numerator(), fraction.denominator())
        ]
    for sign, factors in zip((1, -1), parts, strict=True):
        for factor, multiplicity in factors:
            if multiplicity >= n:
                outside *= factor ** (sign * (int(multiplicity) // n))
    inside = value / outside**n
    if plain:
        unit = gcd(inside.top.coefficients()) / gcd(inside.bottom.coefficients())
        top, bottom = (k.factor(limit=_LARGEST_TRIAL_PRIME) for k in unit.as_integer_ratio())
        scale = QQ.prod(QQ(p) ** (e // n) for p, e in top / bottom)
    else:
        lead = inside.fraction().numerator().leading_coefficient()
        found = roots(flat.polynomials.gen() ** n - lead)
        scale = next((r for r, _ in found if not looks_negative(r)), found[0][0] if found else 1)
    return outside * scale, inside / scale**n


def radical(value: Ratio, n: int) -> tuple[Ratio, Expression]:
    """An ``n``-th root, as a rational function times a radical."""
    outside, inside = split_power(value, n)
    if value and looks_negative(outside):
        outside, inside = -outside, inside * (-1) ** n
    sign = -1 if n % 2 and looks_negative(inside) else 1
    if inside == 1:
        return outside, SR.one()
    radicand, exponent = written(inside * sign), QQ((1, n))
    if n == 2 and (outside.constant() is not None or inside.constant() is not None):
        return outside, radicand**exponent
    # Taken apart, the powers of x merge with those outside, and no power is nested in another.
    factors = multiplicands(radicand)
    powers = [as_power(f) for f in factors]
    if n == 2:
        x = SR.symbol(value.flat.polynomials.variable_name())
        varying = prod((f for f in factors if f.has(x)), start=SR.one())
        powers = [(varying, 1), (radicand / varying, 1)]
    return outside, prod((base ** (k * exponent) for base, k in powers), start=SR(sign))


def is_power(value: Ratio, n: int) -> bool:
    """Whether the ratio is a constant times an ``n``-th power."""
    return split_power(value, n)[1].constant() is not None


def symbolic_square_root(value: Ratio) -> Expression:
    """A square root, as an expression."""
    outside, root = radical(value, 2)
    return written(outside) * root
