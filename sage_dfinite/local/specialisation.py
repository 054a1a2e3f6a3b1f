"""
Local solutions for given values of the parameters.

Special values reorder the exponents and bring new resonances, so the coordinates are read anew from
the terms. A solution whose terms have a pole at the values has no image.
"""

from math import factorial
from typing import Any

from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ..constants import as_rational
from ..operators.reading import differential_operator
from ..operators.substitutions import Map
from ..symbolic import is_zero
from .embeddings import as_expression

_CHECKED_TERMS = 3
_DEGENERATE = "the local solution degenerates for these values: ask for the local basis anew"


def operator_and_point(space: Any, function: Map) -> tuple[Any, Any]:
    """The data of the space after the substitution."""
    coefficients = [function(c) for c in space.operator().symbolic_coefficients()]
    if is_zero(coefficients[-1]):
        raise ValueError("these values lower the order of the equation: solve it anew")
    point = space._centre()
    operator = differential_operator(coefficients, var=str(space._symbol))
    return operator, point if point.is_infinity() else function(point)


def specialised(solution: Any, function: Map) -> Any:
    """The solution after the substitution, in the space of the new operator."""
    space = solution.parent()._mapped(function)
    images = (_pure(part, space, function) for part in solution.components())
    return sum(images, space.zero())


def _pure(solution: Any, space: Any, function: Map) -> Any:
    exponent = function(as_expression(solution.exponent()))
    exponential = function(solution.exponential_part())

    def term(k: Any, j: int) -> Any:
        return function(as_expression(solution.coefficient(k, j)))

    gaps, coordinates = [], []
    for y, member in zip(space.basis(), space._members, strict=True):
        gap = as_rational((as_expression(member.exponent) - exponent).expand())
        is_related = gap is not None and is_zero(y.exponential_part() - exponential)
        gaps += [gap] * is_related
        j = member.log_power
        coordinates.append(factorial(j) * term(gap, j) if is_related else SR.zero())
    image = space(coordinates)
    if not gaps:
        raise ValueError(_DEGENERATE)
    # The terms must be those of the image past the last resonance.
    order = max(*gaps, 0) + _CHECKED_TERMS
    difference = {key: function(as_expression(c)) for key, c in solution.terms(order).items()}
    if image:
        lag = QQ(as_rational((as_expression(image.exponent()) - exponent).expand()))
        for (k, j), c in image.terms(order - lag).items():
            difference[k + lag, j] = difference.get((k + lag, j), 0) - as_expression(c)
    if not all(map(is_zero, difference.values())):
        raise ValueError(_DEGENERATE)
    return image
