r"""
The `p`-curvature: in characteristic `p`, the power `\partial^p` is linear over the functions.

It vanishes exactly if the reduced equation has a basis of rational solutions (Cartier's lemma).
Grothendieck conjectured that it does for almost all `p` only if all solutions are algebraic.
"""

from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_ideal import NumberFieldIdeal
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .element import DifferentialOperator

_LARGEST_PRIME = 5000


def p_curvature(operator: DifferentialOperator, p: Any) -> Any:
    r"""
    The matrix whose row `i` is the remainder of `\partial^{p + i}` by the operator, modulo ``p``.

    Over a number field, ``p`` is a prime ideal.

    EXAMPLES::

        sage: differential_operator("2 (1 + x) y' = y").p_curvature(7)
        [0]
        sage: differential_operator("x y'' + y' = 0").p_curvature(5)
        [    0 4/x^4]
        [    0     0]
    """
    operator._nonzero_flat()
    field = _residue_field(operator.constants(), p)
    if (prime := int(field.characteristic())) > _LARGEST_PRIME:
        raise ValueError(f"the p-curvature is computed for primes up to {_LARGEST_PRIME:,}")
    ring, order = PolynomialRing(field, str(operator.parent().symbol())), int(operator.order())
    try:
        images = [ring([field(c) for c in a.list()]) for a in operator.polynomial_coefficients()]
    except ZeroDivisionError:
        images = [ring.zero()]
    if not images[-1]:
        raise ValueError(f"the operator has no reduction of its order modulo {p}: take another")
    *lower, lead = images
    # The remainder of the k-th power is tops / lead^k.
    tops, slope, entries = [ring(i == 0) for i in range(order)], lead.derivative(), []
    for k in range(prime + order):
        entries += [top / lead**k for top in tops] if k >= prime else []
        triples = zip(tops, [ring.zero(), *tops], lower, strict=False)
        tops = [lead * (t.derivative() + s) - (k * slope) * t - a * tops[-1] for t, s, a in triples]
    return matrix(ring.fraction_field(), order, order, entries)


def _residue_field(K: Any, p: Any) -> Any:
    if K is QQ and p in ZZ and ZZ(p).is_prime():
        return GF(p)
    if isinstance(p, NumberFieldIdeal) and p.number_field() is K and p.is_prime():
        return p.residue_field()
    raise ValueError(
        f"the p-curvature needs rational constants and a prime number, or a number field and a "
        f"prime ideal of it; not {K} and {p}"
    )
