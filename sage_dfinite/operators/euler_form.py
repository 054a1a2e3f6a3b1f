r"""Operators in Euler's `\theta = x\,d/dx`, of which `x^i \partial^i` is a falling factorial."""

from functools import lru_cache
from typing import Any

from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..constants import as_rational, parameters
from .element import DifferentialOperator


@lru_cache(maxsize=64)
def _euler_ring(polynomials: Any) -> OrePolynomialRing:
    x = polynomials.gen()
    name = f"T{x}" if "theta" in (str(x), *parameters(polynomials.base_ring())) else "theta"
    return OrePolynomialRing(polynomials, x * polynomials.derivation(x), name)


def theta_form(operator: DifferentialOperator) -> Any:
    """
    The operator as a polynomial in ``theta = x*Dx``, with coprime polynomial coefficients.

    It has the same solutions. :func:`~sage_dfinite.differential_operator` reads it back.

    EXAMPLES::

        sage: T = differential_operator("x y'' + y' + x y = 0").theta_form(); T
        theta^2 + x^2
        sage: differential_operator(T).primitive()
        x*Dx^2 + Dx + x
    """
    operator._nonzero_flat()
    coefficients = operator.polynomial_coefficients()
    ring, theta = coefficients[-1].parent(), PolynomialRing(QQ, "theta").gen()
    shift = max(i - p.valuation() for i, p in enumerate(coefficients) if p)
    result, falling = [ring.zero()] * len(coefficients), theta**0
    for i, p in enumerate(coefficients):
        for k, c in enumerate(falling):
            result[k] += p.shift(shift - i) * ring.base_ring()(c)
        falling *= theta - i
    first = as_rational(result[-1][result[-1].valuation()])
    return _euler_ring(ring)([-p for p in result] if first and first < 0 else result)
