"""The picture of a formula and of its error."""

from typing import Any

from sage.rings.complex_arb import ComplexBall

from .floats import sharp_ball
from .proof.accuracy import Accuracy, rounded_up
from .setting import BALLS

_POINTS = 500
_TALLEST = 20


def picture(accuracy: Accuracy, options: dict[str, Any]) -> Any:
    """The formula above, and below it the scaled error between the lines of its bound."""
    from sage.plot.line import line
    from sage.plot.plot import graphics_array

    setting = accuracy.setting
    points = [setting.at((k + 0.5) / _POINTS).squash() for k in range(_POINTS)]
    values = [BALLS(sharp_ball(accuracy.formula, setting.x, point)) for point in points]
    truths = values if accuracy.is_exact else list(map(accuracy.proof[0], points))
    errors = [(v - y) / abs(y).max(1) for v, y in zip(values, truths, strict=True)]
    abscissas = [float(point.real().mid()) for point in points]
    # Next to a singular end the solution may leave any frame.
    ceiling = _TALLEST * sorted(abs(v).mid() for v in values)[_POINTS * 3 // 4]

    def curves(numbers: list[ComplexBall], label: str, limit: Any, **style: Any) -> Any:
        parts = [(label, ComplexBall.real, "-")]
        if any(z.imag().is_nonzero() for z in values):
            parts.append(("imaginary part", ComplexBall.imag, "--"))
        return sum(
            line(
                [
                    (x, part(z).mid())
                    for x, z in zip(abscissas, numbers, strict=True)
                    if abs(z.mid()) <= limit
                ],
                **({"legend_label": name, "linestyle": dashes} | style),
            )
            for name, part, dashes in parts
        )

    bound = float(accuracy.overall.min(10**300).upper())
    upper = curves(values, "formula", ceiling if setting.singular_ends else 1e300, **options)
    lower = curves(errors, "error / max(1, |y|)", 1e300, color="black")
    for sign, label in ((1, f"proven bound {rounded_up(bound) if bound else 0}"), (-1, None)):
        ends = [(abscissas[0], sign * bound), (abscissas[-1], sign * bound)]
        lower += line(ends, color="red", linestyle=":", legend_label=label)
    if bound:
        lower.set_axes_range(ymin=-1.2 * bound, ymax=2 * bound)
    for part in (upper, lower):
        part.set_axes_range(xmin=abscissas[0], xmax=abscissas[-1])
    lower.set_legend_options(ncol=3, loc="upper center")
    return graphics_array([[upper], [lower]])
