"""Values and graphs of series, by the route that all functions take."""

from collections.abc import Sequence
from typing import Any

from ...delegation import From
from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import Point
from ..series.nodes import Node

_values_of = From("solving.values.route", "values_of")


def value(node: Node, vertices: Sequence[Point], digits: int) -> Ball:
    """The value at the end of a path from 0."""
    return _values_of(node).at(vertices[-1:], digits, vertices[:-1])[0]


def graph(node: Node, start: Any, end: Any, count: int) -> list[tuple[float, float]]:
    """Points of the graph."""
    low, high = float(start), float(end)
    if not low < high or count < 2:
        raise ValueError("a plot needs an interval with start < end, and at least two points")
    grid = [low + (high - low) * k / (count - 1) for k in range(count)]
    values = _values_of(node).at(grid, 5)
    return [(z, float(y.real().mid())) for z, y in zip(grid, values, strict=True)]
