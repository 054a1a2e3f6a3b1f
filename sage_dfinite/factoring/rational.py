"""
Rational solutions (Becken, section 4.3).

At each singular point, the order of a rational solution is at least the smallest integer root of
the indicial polynomial. Dividing the solutions by the product of these powers leaves an operator
whose polynomial solutions are all that is needed.
"""

from math import prod
from typing import Any

from sage.rings.infinity import Infinity

from ..local import finite_singular_places, integer_exponents
from ..local.arguments import coefficients_of
from .polynomial import check_degree, polynomial_kernel
from .search.division import flattened, twisted


def rational_solutions(operator: Any) -> list[Any]:
    """
    A basis of the solutions that are rational functions.

    EXAMPLES::

        sage: differential_operator("x^2 y'' + 2 x y' - 6 y = 0").rational_solutions()
        [1/x^3, x^2]
        sage: differential_operator("(x^2 + a) y'' + 4 x y' + 2 y = 0").rational_solutions()
        [1/(x^2 + a), x/(x^2 + a)]
    """
    coefficients = coefficients_of(operator)
    at_infinity = integer_exponents(coefficients, Infinity)
    if not at_infinity:
        return []
    powers = []
    for place in finite_singular_places(coefficients):
        exponents = integer_exponents(coefficients, place)
        if not exponents:
            return []
        if exponents[0]:
            powers.append((place.polynomial, exponents[0]))
    if at_infinity[0] + sum(p.degree() * k for p, k in powers) > 0:
        return []
    tops, flat = flattened(coefficients)
    shell = sum((flat.fractions(k * p.derivative(), p) for p, k in powers), flat.fractions.zero())
    numerators = polynomial_kernel(twisted(tops, shell, flat), flat)
    if not numerators:
        return []
    check_degree(sum(p.degree() * abs(k) for p, k in powers))
    one = flat.polynomials.one()
    top = prod((p**k for p, k in powers if k > 0), start=one)
    bottom, scale = flat.pair(prod((p**-k for p, k in powers if k < 0), start=one))
    pairs = [flat.pair(top * y) for y in numerators]
    return [flat.fraction(a * scale, b * bottom) for a, b in pairs]


def rational_particular_solution(operator: Any, right_side: Any) -> Any:
    """
    A rational function `y` with ``operator(y) == right_side``, or ``None`` if there is none.

    EXAMPLES::

        sage: from sage_dfinite.factoring import rational_particular_solution
        sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
        sage: rational_particular_solution(Dx^2 + 1, x^2)
        x^2 - 2
        sage: rational_particular_solution(Dx, 1/x) is None
        True
    """
    ring = operator.parent()
    coefficients_of(operator)
    f = ring.base_ring()(right_side)
    if not f:
        return f
    # The solutions of this operator are mapped to the constant multiples of f.
    for y in rational_solutions(ring([-f.derivative(), f]) * operator):
        if image := operator(y):
            return y * (_leading_coefficient(f) / _leading_coefficient(image))
    return None


def _leading_coefficient(f: Any) -> Any:
    return f.numerator().leading_coefficient() / f.denominator().leading_coefficient()
