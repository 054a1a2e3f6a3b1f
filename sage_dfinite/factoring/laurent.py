r"""
Finite Laurent series solutions `(x - x_0)^\lambda \sum_k a_k (x - x_0)^k` (Becken, section 4.1).

The exponent `\lambda` is a root of the indicial polynomial at `x_0`. For the smallest root of
each class modulo the integers, the sum is a polynomial solution of a twisted operator.
"""

from typing import Any

from sage.symbolic.ring import SR

from ..constants import from_symbolic, to_symbolic
from ..local import exponent_classes
from ..local.arguments import locate
from .hyperexponential import all_terms
from .polynomial import polynomial_kernel
from .search.conjugates import descend
from .search.division import flattened, twisted
from .search.local_parts import quotient
from .search.problem import SimilarSolutions, embedded
from .terms import Hyperexponential


def laurent_solutions(operator: Any, point: Any = 0) -> list[Hyperexponential]:
    """
    A basis of the solutions that are finite sums of powers of ``x - point``.

    The exponents need not be integers, nor lie in the field of constants.

    EXAMPLES::

        sage: L = differential_operator("3 x^2 y'' + (2 x^2 + 10 x) y' + (6 x + 2) y = 0")
        sage: L.laurent_solutions(0)
        []
        sage: differential_operator("4 (x - 1)^2 y'' = 3 y").laurent_solutions(1)
        [1/sqrt(x - 1), (x - 2)*x/sqrt(x - 1)]
    """
    location = locate(operator, point)
    coefficients, place = location.coefficients, location.place
    if place.is_infinite:
        return laurent_solutions(coefficients, 0)
    if place.degree > 1:
        named = place.points()[location.conjugate]
        x = SR.symbol(place.ring.variable_name())
        *rest, root = _in_one_field([*coefficients, named], x)
        return laurent_solutions([f.numerator() for f in rest], root.numerator()[0])
    classes = []
    for exponents in exponent_classes(coefficients, place, unramified=True):
        if exponents.polar:
            continue
        ring = place.ring.change_ring(exponents.field)
        tops, flat = flattened([embedded(a, ring, exponents.embed) for a in coefficients])
        power = quotient(ring([exponents.constant]), ring([-exponents.point, 1]))
        if polynomials := polynomial_kernel(twisted(tops, power, flat), flat):
            found = SimilarSolutions(power, polynomials, exponents.tower)
            classes.append(descend(found, place.ring))
    return all_terms(classes)


def _in_one_field(values: list[Any], x: Any) -> list[Any]:
    converted = from_symbolic(map(to_symbolic, values), x)
    if converted is None:
        raise ValueError(f"the point {values[-1]} must be rational in the parameters")
    return converted
