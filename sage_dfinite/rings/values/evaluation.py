"""Values and graphs of series, for points as users give them."""

from collections.abc import Sequence
from typing import Any

from sage.rings.complex_arb import CBF
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ...numerics import numerical_solution
from ...operators import DifferentialOperatorRing
from ...operators.reading import read_expression
from ...symbolic import to_ball
from ..algebra import closures
from ..series.nodes import Node, below
from .continuation import values_along
from .expansions import has_state

# From here on it pays to sum a D-finite series by its recurrence.
_RECURRENCE_DIGITS = 60


def _point(source: Any) -> Expression:
    point = read_expression(source)
    if point.variables() or point.is_infinity():
        raise ValueError(f"the point must be a finite number, not {point}")
    return point


def value(node: Node, vertices: Sequence[Any], digits: int) -> Any:
    """The value at the end of a path from 0; a real ball if the series and the path are real."""
    path = [_point(vertex) for vertex in vertices]
    prefers_recurrence = digits > _RECURRENCE_DIGITS and any(map(has_state, below([node])))
    result = _by_recurrence(node, path, digits) if prefers_recurrence else None
    try:
        if result is None:
            (result,) = values_along(node, path, digits, slice(-1, None))
    except ValueError:
        # The singular point may be only apparent, which an operator over QQ(x) can show.
        if prefers_recurrence or (result := _by_recurrence(node, path, digits)) is None:
            raise
    is_real = closures.is_real(node) and all(to_ball(z, CBF).imag().is_zero() for z in path)
    return result.real() if is_real else result


def _by_recurrence(node: Node, path: list[Expression], digits: int) -> Any:
    """The value by the annihilator, unless one of its singular points is in the way."""
    if node.field is not QQ or closures.depth(node) != 1:
        return None
    coefficients: list[Any] = closures.annihilator(node)
    lead = coefficients[-1].value
    if not lead[0] or not all(lead(to_ball(z, CBF)).is_nonzero() for z in path):
        return None
    ring = DifferentialOperatorRing(QQ)
    operator = ring([ring.polynomial_ring()(c.value.list()) for c in coefficients])
    start = [node.coefficient(k) for k in range(operator.order())]
    try:
        result = numerical_solution(operator, start, [0, *path], QQ(10) ** -digits)
    except ValueError:
        return None
    return result


def graph(node: Node, start: Any, end: Any, count: int) -> list[tuple[float, float]]:
    """Points of the graph, by one continuation to each side of 0."""
    low, high = (QQ(float(_point(z))) for z in (start, end))
    if not low < high or count < 2:
        raise ValueError("a plot needs an interval with start < end, and at least two points")
    grid = [low + (high - low) * k / (count - 1) for k in range(count)]
    points = []
    for side in ([z for z in reversed(grid) if z < 0], [z for z in grid if z >= 0]):
        if side:
            values = values_along(node, [_point(z) for z in side], 5, slice(None))
            points += [(float(z), float(y.real().mid())) for z, y in zip(side, values, strict=True)]
    return sorted(points)
