r"""
A left multiple without apparent singular points.

At an apparent point the exponents are natural numbers with gaps. A common multiple with a generic
operator, of as high an order as there are gaps, fills them all (Chen, Kauers and Singer). It has
new apparent points elsewhere, which a Bezout combination with a derivative of the operator removes.
"""

from itertools import count
from random import Random

from ..operators import DifferentialOperator
from .indicial import integer_exponents
from .singular_points import finite_singular_places, is_apparent

_MOST_GAPS = 100


def desingularize(operator: DifferentialOperator) -> DifferentialOperator:
    """
    A left multiple whose leading coefficient vanishes at the true singular points only.

    Its coefficients are polynomials, and its order is the least possible.

    EXAMPLES::

        sage: L = differential_operator("x*Dx^2 - (x + 1)*Dx + 1")
        sage: M = L.desingularize(); M.order(), M.leading_coefficient(), M % L
        (3, 1, 0)
    """
    operator._nonzero_flat()
    lead, operator = operator.polynomial_coefficients()[-1], operator.primitive()
    places = [p for p in finite_singular_places(operator) if is_apparent(operator, p)]
    if not places:
        return operator
    ring, order = operator.parent(), operator.order()
    gaps = max(integer_exponents(operator, place)[-1] + 1 - order for place in places)
    if gaps > _MOST_GAPS:
        raise ValueError(f"the order would rise by {gaps}, and the limit is {_MOST_GAPS}")
    random = Random(0)
    for size in count():
        generic = ring([random.randint(-size, size) for _ in range(gaps)] + [1])
        multiple = operator.lclm(generic).primitive()
        common, u, v = lead.xgcd(multiple.polynomial_coefficients()[-1])
        if multiple.order() == order + gaps and all(place.remainder(common) for place in places):
            break
    return (ring(u) * ring.gen() ** gaps * operator + ring(v) * multiple).primitive()
