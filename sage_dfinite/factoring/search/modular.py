"""
Homomorphisms from a field of constants to a prime field.

Parameters get arbitrary values, and algebraic generators a root of their minimal polynomial.
An identity over the constants survives such a map, so a failure modulo `p` is a proof of failure.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import count
from typing import Any

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ...constants import ParameterExtension

# Below this, Sage keeps residues in machine words.
_LARGEST_PRIME = Integer(2**31 - 1)

Image = Callable[[Any], Any]


class Reduction:
    """
    A map from constants to ``field``. It raises ``ZeroDivisionError`` where it is not defined.

    EXAMPLES::

        sage: from sage_dfinite.factoring.search.modular import reduction
        sage: K.<i> = QuadraticField(-1)
        sage: reduction(K)(i)^2 + 1
        0
    """

    def __init__(self, field: Any, image: Image) -> None:
        self.field = field
        self.ring = PolynomialRing(field, "x")
        self._image = image

    def __call__(self, constant: Any) -> Any:
        return self._image(constant)

    def polynomial(self, p: Any) -> Any:
        """
        The image of a polynomial over the constants.

        EXAMPLES::

            sage: from sage_dfinite.factoring.search.modular import reduction
            sage: 3 * reduction(QQ).polynomial(polygen(QQ) / 3)
            x
        """
        if p.base_ring() is QQ:
            return self.ring(p.numerator()) * ~self.field(p.denominator())
        return self.ring([self._image(c) for c in p.list()])

    def after(self, embed: Image) -> "Reduction":
        """
        The same map on a subfield, which ``embed`` sends into the constants.

        EXAMPLES::

            sage: from sage_dfinite.factoring.search.modular import reduction
            sage: K.<i> = QuadraticField(-1)
            sage: reduction(K).after(K)(2)
            2
        """
        return Reduction(self.field, lambda c: self._image(embed(c)))


@lru_cache(maxsize=256)
def reduction(K: Any, attempt: int = 0) -> Reduction | None:
    """
    A reduction of ``K``, modulo another prime for each ``attempt``. There is none of ``QQbar``.

    EXAMPLES::

        sage: from sage_dfinite.factoring.search.modular import reduction
        sage: reduction(QQ).field == reduction(QQ, 1).field
        False
    """
    if _ground(K) is QQbar:
        return None
    found = ((field, _image(K, field)) for field in _prime_fields())
    usable = (Reduction(field, image) for field, image in found if image is not None)
    return next(r for k, r in zip(count(), usable) if k == attempt)


def _ground(K: Any) -> Any:
    return K if K is QQ or K is QQbar else _ground(K.base_ring())


def _prime_fields() -> Iterator[Any]:
    p = _LARGEST_PRIME
    while True:
        p = p.previous_prime()
        yield GF(p)


def _image(K: Any, field: Any) -> Image | None:
    if K is QQ:
        return field
    below = _image(K.base_ring(), field)
    if below is None:
        return None
    if isinstance(K, FractionField_generic):
        return _specialization(K.ngens(), below, field)
    modulus = K.modulus() if isinstance(K, ParameterExtension) else K.relative_polynomial()
    ring = PolynomialRing(field, "x")
    try:
        reduced = ring([below(c) for c in modulus.list()])
    except ZeroDivisionError:
        return None
    if reduced.degree() < modulus.degree() or not reduced.is_squarefree():
        return None
    roots = reduced.roots(multiplicities=False)
    if not roots:
        return None
    return lambda c: ring([below(a) for a in K(c).list()])(roots[0])


def _specialization(size: int, below: Image, field: Any) -> Image:
    values = [field(1_000_003) ** (17 * i + 5) + 7 for i in range(size)]

    def value(p: Any) -> Any:
        total = field.zero()
        for exponents, c in p.dict().items():
            term = below(c)
            powers = [exponents] if isinstance(p, Polynomial) else exponents
            for v, k in zip(values, powers, strict=True):
                if k:
                    term *= v**k
            total += term
        return total

    return lambda c: value(c.numerator()) / value(c.denominator())
