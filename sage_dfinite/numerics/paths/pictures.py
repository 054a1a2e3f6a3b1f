"""Pictures of paths among the singular points."""

from itertools import pairwise
from typing import Any

from ..arithmetic.numbers import Number
from ..series.equation import Equation


def picture(equation: Equation, path: list[Number], steps: list[Any], **options: Any) -> Any:
    """The singular points as crosses (dots if apparent), the path as arrows, steps as circles."""
    from sage.plot.arrow import arrow2d
    from sage.plot.circle import circle
    from sage.plot.graphics import Graphics
    from sage.plot.point import point2d

    result = Graphics()
    for step in steps:
        result += circle(_xy(step.centre.point), abs(complex(step.step.coarse)), color="lightgray")
    for a, b in pairwise(path):
        result += arrow2d(_xy(a), _xy(b), **{"width": 1, "arrowsize": 3, **options})
    for is_apparent, marker, color in ((False, "X", "red"), (True, "o", "gray")):
        points = [_xy(s.point) for s in equation.singular_points if s.is_apparent == is_apparent]
        if points:
            result += point2d(points, marker=marker, color=color, size=60, zorder=5)
    result.set_aspect_ratio(1)
    return result


def _xy(number: Number) -> tuple[float, float]:
    z = complex(number.coarse)
    return z.real, z.imag
