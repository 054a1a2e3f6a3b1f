"""Plots of a solution along the real line and over the complex plane."""

from collections.abc import Sequence
from math import isfinite, nan
from typing import Any

from ..values.floats import as_double
from ..values.route import Values

_DIGITS = 8
_REFINEMENTS = 5
_BEND = 0.002
# The ends of the range may be singular, so the samples stay just inside.
_MARGIN = 2.0**-12


def plot_range(arguments: Sequence[Any], options: dict[str, Any]) -> tuple[float, float]:
    """The range, from ``a, b``, ``(a, b)``, ``(x, a, b)`` or ``xmin=, xmax=``."""
    ends = arguments[0] if len(arguments) == 1 else arguments
    if not isinstance(ends, Sequence) or len(ends) not in (0, 2, 3):
        raise TypeError("give the range as plot(a, b) or plot((a, b))")
    low, high = map(float, ends[-2:] or (options.pop("xmin", -1), options.pop("xmax", 1)))
    if not (isfinite(low) and isfinite(high)) or low == high:
        raise ValueError(f"the range from {low} to {high} must be finite and not empty")
    return min(low, high), max(low, high)


def real_plot(values: Values, low: float, high: float, **options: Any) -> Any:
    """The graph. An imaginary part, if there is one, is dashed."""
    from sage.plot.line import line

    count = _sample_count(options.pop("plot_points", 200))
    step = (high - low) / (count - 1)
    inner = [low + k * step for k in range(1, count - 1)]
    samples = _sampled(values, inner)
    for end, inward in ((low, 1), (high, -1)):
        try:
            samples |= _sampled(values, [end])
        except (ValueError, ArithmeticError):
            samples |= _sampled(values, [end + inward * min(step / 2, _MARGIN * (high - low))])
    for _ in range(_REFINEMENTS):
        samples |= _sampled(values, _bends(samples))
    graph = sorted(samples.items())
    picture = line([(t, z.real) for t, z in graph], **options)
    if any(z.imag for _, z in graph):
        dashed = {**options, "linestyle": "--", "legend_label": None}
        picture += line([(t, z.imag) for t, z in graph], **dashed)
    return picture


def complex_plot(values: Values, real: Any, imaginary: Any, **options: Any) -> Any:
    """Phase as colour and size as brightness, at the ends of straight paths."""
    from sage.plot.complex_plot import complex_plot as draw

    def value(z: Any) -> complex:
        try:
            return complex(as_double(values.at([complex(z)], _DIGITS)[0]))
        except (ValueError, ArithmeticError):
            return complex(nan)

    options["plot_points"] = _sample_count(options.get("plot_points", 100))
    return draw(value, plot_range([real], {}), plot_range([imaginary], {}), **options)


def _sample_count(count: Any) -> int:
    if int(count) < 3:
        raise ValueError(f"plot_points must be at least 3, not {count}")
    return int(count)


def _sampled(values: Values, points: list[float]) -> dict[float, float | complex]:
    return dict(zip(points, map(as_double, values.at(points, _DIGITS)), strict=True))


def _bends(samples: dict[float, float | complex]) -> list[float]:
    """The midpoints beside each sample that is visibly off the line through its neighbours."""
    graph = sorted(samples.items())
    height = max(abs(z - graph[0][1]) for _, z in graph)
    points = set()
    for (a, u), (b, v), (c, w) in zip(graph, graph[1:], graph[2:], strict=False):
        if abs(v - u - (w - u) * (b - a) / (c - a)) > _BEND * height:
            points |= {(a + b) / 2, (b + c) / 2}
    return sorted(points - samples.keys())
