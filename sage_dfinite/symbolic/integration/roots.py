"""
The roots of an irreducible polynomial as expressions, conjugate ones in pairs.

Quadratic polynomials, and those that become linear or quadratic in (t - shift)^k, are solved by
radicals. Other polynomials over numbers get exact algebraic numbers. With parameters, cubics and
quartics get the formulas of Cardano and Ferrari. Every formula holds for all branches of its
radicals, so it does not matter which signs the parameters have.
"""

from math import gcd
from typing import NamedTuple

from sage.functions.trig import cos, sin
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AlgebraicReal, QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import parameters, to_symbolic
from ..tidying import tidy
from ..trees import as_power, head, leaf_count, multiplicands
from .complex_parts import I, apparent_sign, rational_value


class Roots(NamedTuple):
    """The roots in ``single``, and u + I*v and u - I*v for each (u, v) in ``pairs``."""

    single: list[Expression]
    pairs: list[tuple[Expression, Expression]]


def split_roots(polynomial: Polynomial) -> Roots | None:
    """
    All roots of a monic irreducible polynomial, or ``None`` if no formula applies.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.roots import split_roots
        sage: t = polygen(QQ, "t")
        sage: split_roots(t^2 + 2*t + 5)
        Roots(single=[], pairs=[(-1, 2)])
    """
    if (roots := _about_centre(polynomial, is_short=False)) is not None:
        return roots
    return None if parameters(polynomial.base_ring()) else _algebraic_numbers(polynomial)


def short_radicals(polynomial: Polynomial) -> Roots | None:
    """The same roots, unless they need algebraic numbers or the formulas of Cardano and Ferrari."""
    return _about_centre(polynomial, is_short=True)


def _about_centre(polynomial: Polynomial, is_short: bool) -> Roots | None:
    degree = polynomial.degree()
    centre = -polynomial[degree - 1] / degree
    if degree == 1:
        return Roots([to_symbolic(centre)], [])
    roots = _radicals(polynomial(polynomial.parent()([centre, 1])), is_short)
    if roots is None:
        return None
    shift = to_symbolic(centre)
    return Roots([shift + r for r in roots.single], [(shift + u, v) for u, v in roots.pairs])


def some_root(radicand: Expression, k: int) -> Expression:
    """
    A k-th root of a product, with the k-th powers among its factors taken out.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.roots import some_root
        sage: some_root(4*x^3, 2)
        2*x^(3/2)
    """
    outside = inside = SR.one()
    for factor in multiplicands(radicand):
        base, exponent = as_power(factor)
        n = rational_value(exponent)
        if (number := rational_value(factor)) is not None and number:
            # Sage never cancels sqrt(1/3) against sqrt(3), so only integers go under a root.
            bottom = number.denominator()
            outside *= SR(abs(number) * bottom**k) ** QQ((1, k)) / bottom
            inside *= number.sign()
            continue
        if n is not None and ((n / k).is_integer() or _is_positive_atom(base)):
            outside *= base ** (n / k)
        else:
            inside *= factor
    return outside * min(inside.expand(), inside, key=leaf_count) ** QQ((1, k))


def _is_positive_atom(base: Expression) -> bool:
    return head(base) != "+" and apparent_sign(base) > 0


def _radicals(depressed: Polynomial, is_short: bool) -> Roots | None:
    degree = depressed.degree()
    k = gcd(*map(int, depressed.exponents()))
    if k == degree:
        return _binomial(to_symbolic(-depressed[0], factored=True), k)
    symbolic = bool(parameters(depressed.base_ring()))
    if k > 1:
        if not symbolic and degree > 2 * k:
            return None
        inner = _about_centre(depressed.parent()(depressed.list()[::k]), is_short)
        if inner is None or not symbolic and inner.pairs:
            return None
        values = inner.single + [u + sign * I * v for u, v in inner.pairs for sign in (1, -1)]
        parts = [_binomial(value, k) for value in values]
        return Roots([r for p in parts for r in p.single], [r for p in parts for r in p.pairs])
    if is_short or not symbolic or degree > 4:
        return None
    coefficients = [to_symbolic(c, factored=True) for c in depressed.list()[: degree - 1]]
    return _cardano(*coefficients) if degree == 3 else _ferrari(*coefficients)


def _binomial(value: Expression, k: int) -> Roots:
    negative = apparent_sign(value) < 0
    modulus = some_root(-value if negative else value, k)
    turns = [QQ((j, k)) for j in range(int(negative), k + 1, 2)]
    return Roots(
        [modulus * cos(pi * turn) for turn in turns if turn.is_integer()],
        [(modulus * cos(pi * t), modulus * sin(pi * t)) for t in turns if not t.is_integer()],
    )


def _cardano(q: Expression, p: Expression) -> Roots:
    """The roots of t^3 + p t + q."""
    u = (some_root(tidy(q**2 / 4 + p**3 / 27), 2) - q / 2) ** QQ((1, 3))
    v = -p / (3 * u)
    return Roots([u + v], [(-(u + v) / 2, SR(3).sqrt() * (u - v) / 2)])


def _ferrari(r: Expression, q: Expression, p: Expression) -> Roots:
    """The roots of t^4 + p t^2 + q t + r, whose factors are t^2 -+ s t + (p + s^2 +- q/s)/2."""
    linear, constant = -(p**2) / 3 - 4 * r, 8 * p * r / 3 - 2 * p**3 / 27 - q**2
    square = -2 * p / 3 + (
        some_root(-constant.expand(), 3)
        if linear.expand().is_trivial_zero()
        else _cardano(constant.expand(), linear.expand()).single[0]
    )
    s = square.sqrt()
    single = [
        (side * s + sign * (-square - 2 * p - 2 * side * q / s).sqrt()) / 2
        for side in (1, -1)
        for sign in (1, -1)
    ]
    return Roots(single, [])


def _algebraic_numbers(polynomial: Polynomial) -> Roots:
    over_qqbar = polynomial.change_ring(QQbar)
    roots = (polynomial if polynomial.base_ring() is QQ else over_qqbar).roots(QQbar, False)
    if any(c.imag() for c in over_qqbar):
        return Roots([to_symbolic(r) for r in roots], [])
    signs = [r.imag().sign() for r in roots]

    # Beyond degree 4, the minimal polynomials of the parts cost much and give no radicals.
    def show(part: AlgebraicReal) -> Expression:
        return to_symbolic(QQbar(part)) if polynomial.degree() <= 4 else SR(part)

    return Roots(
        [show(r.real()) for r, sign in zip(roots, signs, strict=True) if sign == 0],
        [(show(r.real()), show(r.imag())) for r, s in zip(roots, signs, strict=True) if s > 0],
    )
