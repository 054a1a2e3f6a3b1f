"""Levels and eigenfunctions over the potential, or eigenvalues in the complex plane."""

from collections.abc import Sequence
from typing import Any

import numpy
from sage.rings.real_double import RDF

from ...solving.values.floats import as_double
from ..counting.mesh import Mesh
from ..ends import sampler
from ..ordered import Ordered

_DEPTH, _DIGITS = 5.0, 5


def draw(ordered: Ordered | None, pairs: Sequence[Any], options: dict[str, Any]) -> Any:
    """The picture. Options that it does not use go to the lines of the eigenfunctions."""
    from sage.plot.line import line
    from sage.plot.point import point

    if ordered is None:
        numbers = [complex(pair.eigenvalue(_DIGITS).mid()) for pair in pairs]
        return point([(z.real, z.imag) for z in numbers], **{"size": 30, **options})
    problem, sign = ordered.sturm.problem, ordered.sign
    heights = [float(pair.eigenvalue(10)) for pair in pairs]
    top = max(sign * height for height in heights)
    ends = [float(end) for end in problem.interval]
    if not numpy.isfinite(ends).all():
        cuts = [float(cut.point) for cut in Mesh(ordered.sturm.line, top, top, _DEPTH).cuts]
        ends = numpy.where(numpy.isfinite(ends), ends, cuts).tolist()
    left, right = float(options.pop("xmin", ends[0])), float(options.pop("xmax", ends[1]))
    count = int(options.pop("plot_points", 200 + 12 * max(pair.index() for pair in pairs)))
    if not ends[0] - 1e300 < left < right or count < 3:
        raise ValueError("the range must not be empty, and plot_points must be at least 3")
    places = left + (right - left) * (numpy.arange(count) + 0.5) / count
    potential = numpy.full(count, numpy.nan)
    for span, (_, force, weight) in zip(problem.spans, ordered.sturm.forms, strict=True):
        inside, sample = (
            (float(span.left) <= places) & (places <= float(span.right)),
            sampler(force / weight, problem.x),
        )
        potential[inside] = [sign * sample(t).real for t in places[inside].tolist()]
    spread = max(heights) - min(heights) or abs(heights[0] - numpy.nanmedian(potential)) or 1.0
    gap = spread / max(len(pairs) - 1, 1)
    low, high = min(heights) - max(gap, spread / 2), max(heights) + gap
    picture = line(
        list(zip(places, numpy.clip(potential, low - gap, high + gap), strict=True)), color="black"
    )
    for pair, height in zip(pairs, heights, strict=True):
        balls = pair.eigenfunction().evaluate([RDF(t) for t in places], _DIGITS)
        values = numpy.array([as_double(ball).real for ball in balls])
        curve = height + 0.45 * gap * values / abs(values).max()
        picture += line([(left, height), (right, height)], color="gray", linestyle=":")
        picture += line(list(zip(places, curve, strict=True)), **options)
    picture.set_axes_range(left, right, low, high)
    picture.axes_labels([f"${problem.x._latex_()}$", f"${problem.eigenvalue._latex_()}$"])
    return picture
