"""Roots in radicals, for the polynomials whose radicals are short: quadratics in a power."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from sage.arith.misc import gcd
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from .extensions import complex_roots, generator_value
from .fields import as_rational, is_number_field, parameters
from .parameter_extension import ParameterExtension
from .separation import narrowed

_HALF = QQ((1, 2))


def _square_root(c: Any, express: Callable[..., Any]) -> Any:
    """One square root of a constant, with its square factors taken out."""
    K = c.parent()
    if (value := as_rational(c)) is not None:
        size = SR(abs(value)) ** _HALF
        return size if value >= 0 else SR(I) * size
    if isinstance(K, ParameterExtension) and not any(c.list()[1:]):
        return _square_root(c.list()[0], express)
    if not parameters(K) or isinstance(K, ParameterExtension):
        return express(c) ** _HALF
    outside = K.one()
    for part, sign in ((c.numerator(), 1), (c.denominator(), -1)):
        for q, multiplicity in [] if part.is_constant() else part.factor():
            outside *= K(q) ** (sign * multiplicity // 2)
    inside = c / outside**2
    if as_rational(inside) is not None:
        return express(outside) * _square_root(inside, express)
    if K.base_ring() is QQ:
        content = gcd(
            (inside.numerator() / inside.denominator().constant_coefficient())
            .numerator()
            .coefficients()
        )
        square = (content / content.squarefree_part()).sqrt()
        inside, outside = inside / square**2, outside * square
    return express(outside) * express(inside) ** _HALF


def _unit_root(k: int, n: int) -> Any:
    return (2 * SR(pi) * SR(I) * k / n).exp() if 2 * k % n else SR(-1 if k else 1)


def _short_radicals(p: Any, express: Callable[..., Any]) -> list[Any] | None:
    n = p.degree()
    if n == 1:
        return [express(-p[0])]
    centre = -p[n - 1] / n
    q = p(p.parent().gen() + centre)
    step = int(gcd(q.exponents()))
    if step == n == 2:
        radical = _square_root(-q[0], express)
        return [express(centre) + radical, express(centre) - radical]
    if step == n:
        powers = [express(-q[0])]
    elif 2 * step == n:
        powers = _short_radicals(p.parent()([q[0], q[step], 1]), express) or []
    else:
        return None
    radicals = []
    for w in powers:
        negative = step % 2 and w.is_numeric() and w.pyobject() in QQ and w.pyobject() < 0
        radicals.append(-((-w) ** QQ((1, step))) if negative else w ** QQ((1, step)))
    return [express(centre) + r * _unit_root(k, step) for r in radicals for k in range(step)]


def _cardano(p: Any, express: Callable[..., Any]) -> list[Any]:
    centre = -p[2] / 3
    q = p(p.parent().gen() + centre)
    u = (express(-q[0] / 2) + _square_root(q[0] ** 2 / 4 + q[1] ** 3 / 27, express)) ** QQ((1, 3))
    turns = [u * _unit_root(k, 3) for k in range(3)]
    return [express(centre) + v - express(q[1] / 3) / v for v in turns]


def algebraic_expression(value: Any, minimal: Any = None) -> Any:
    """An element of ``QQbar`` as a short radical if it is one, else as itself in ``SR``."""
    minimal = (value.minpoly() if minimal is None else minimal).monic()
    candidates = _short_radicals(minimal, SR)
    if candidates is None:
        return SR(value)

    def may_fit(radical: Any, bits: int) -> bool:
        balls = ComplexBallField(bits)
        return balls(radical).overlaps(balls(value))

    return narrowed(candidates, 1, may_fit)[0]


@lru_cache(maxsize=256)
def square_root_basis(K: Any) -> tuple[list[Any], Any] | None:
    """
    A basis of square roots of integers for the number field ``K``, if it has one.

    It comes with the matrix that takes the coordinates of an element to this basis.
    """
    if K.degree() not in (4, 8, 16) or not K.is_absolute():
        return None
    subfields = K.subfields(2)
    if len(subfields) != K.degree() - 1:
        return None
    elements, radicals = [K.one()], [SR.one()]
    for subfield, embed, _ in subfields:
        root = embed(2 * subfield.gen() - subfield.gen().trace())
        square = QQ(root**2)
        root /= (square / square.squarefree_part()).sqrt()
        value = root.polynomial()(generator_value(K))
        elements.append(root)
        radicals.append(algebraic_expression(value, root.minpoly()))
    return radicals, ~matrix(QQ, [root.list() for root in elements])


def radical_roots(p: Any, express: Callable[..., Any]) -> list[Any] | None:
    """The roots of a monic irreducible ``p``, whose coefficients ``express`` makes symbolic."""
    found = _short_radicals(p, express)
    if found is not None:
        return found
    K = p.base_ring()
    rationals = [as_rational(c) for c in p]
    if None not in rationals:
        return [SR(r) for r in complex_roots(QQ["x"](rationals))]
    if is_number_field(K):
        numbers = QQbar["x"]([c.polynomial()(generator_value(K)) for c in p])
        return [SR(r) for r in numbers.roots(multiplicities=False)]
    return _cardano(p, express) if p.degree() == 3 else None
