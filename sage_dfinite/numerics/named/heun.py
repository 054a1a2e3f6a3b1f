"""
The paths along which Heun's and Mathieu's functions have their principal values.

The cut of a singular point runs from it straight away from the origin of the function. On it, the
value is the limit from the clockwise side, as for `(1 - z)^c`.
"""

from cmath import rect
from collections.abc import Sequence
from typing import Any

from sage.rings.complex_arb import ComplexBall

from ..arithmetic.balls import is_finite, log_size, unbounded
from ..arithmetic.numbers import Gaussian
from .parameters import Parameter, Rule, Start, ball_of, solution_jet

_ZERO, _ONE = Gaussian(0), Gaussian(1)
_QUARTERS = (_ONE, Gaussian(0, 1), Gaussian(-1), Gaussian(0, -1))
_MOST_QUARTERS = 10**5
# A straight path that keeps this angle to the singular points before its end is good enough.
_CLEAR_ANGLE = 0.25


def heun_jet(
    rule: Rule, parameters: Sequence[Parameter], origin: str, z: ComplexBall
) -> list[ComplexBall]:
    """
    The value and the slope of a Heun function. The ``origin`` says what the point 0 is to its
    equation: ``"ordinary"``, ``"regular"`` or ``"irregular"``.
    """
    if not is_finite(z):
        return [z, z]
    if origin == "ordinary":
        start: Start | None = Start((_ZERO,), _ONE, _ZERO)
    elif origin == "irregular":
        start = _around_origin(z)
    else:
        start = _between_cuts(_other_singular_points(rule, parameters, z), z)
    if start is None:
        return [unbounded(z.parent())] * 2
    return solution_jet(rule, parameters, start, z)


def _other_singular_points(
    rule: Rule, parameters: Sequence[Parameter], z: ComplexBall
) -> list[ComplexBall]:
    """The leading coefficient is `z`, `z (z - 1)` or `z (z - 1) (z - a)`."""
    field = z.parent()
    lead = rule(*(ball_of(p, field) for p in parameters), field["z"].gen())[-1]
    return [field.one(), lead[1]][: lead.degree() - 1]


def _around_origin(z: ComplexBall) -> Start | None:
    """From 1, in the plane that is cut along the negative axis."""
    if z.real() > 0:
        return Start((_ONE,), _ONE, _ZERO)
    if z.contains_zero() or not (z.imag() >= 0 or z.imag() < 0):
        return None
    return Start((_ONE, _QUARTERS[-1 if z.imag() < 0 else 1]), _ONE, _ZERO)


def _between_cuts(points: list[ComplexBall], z: ComplexBall) -> Start | None:
    """From 0, through the middle of the sector between the cuts that ``z`` lies in."""
    above, below = 1.0, -1.0
    for point in points:
        if point.abs() > z.above_abs() or (ratio := point / z).real() < 0:
            continue
        if (z - point).contains_zero() or not (ratio.imag() >= 0 or ratio.imag() < 0):
            return None
        angle = float(ratio.arg().mid())
        if ratio.imag() < 0:
            below = max(below, angle)
        else:
            above = min(above, angle)
    if min(above, -below) > _CLEAR_ANGLE:
        return Start((_ZERO,), _ONE)
    # Few digits let neighbouring points share the path.
    size = int(log_size(z) // 1) - 1
    for bits in (3, 12, 48):
        unit = z.parent()(rect(1, (above + below) / 2)) * z / z.abs()
        corner = Gaussian.near(unit << size, bits - size)
        if _is_clear(corner.ball(z.parent()), points, z):
            return Start((_ZERO, corner), _ONE)
    return None


def _is_clear(corner: ComplexBall, points: list[ComplexBall], z: ComplexBall) -> bool:
    """Whether the cuts that begin before ``z`` miss the way from the corner to it."""
    if not (corner.abs() < z.abs() and (corner / z).real() > 0):
        return False
    for point in points:
        if point.abs() > z.above_abs() or (ratio := point / z).real() < 0:
            continue
        side = (point / corner).imag()
        if not (side < 0 if ratio.imag() < 0 else side > 0):
            return False
    return True


def _in_exponential(a: Any, q: Any, t: Any) -> list[Any]:
    """Mathieu's equation in `t = e^{2iz}`."""
    return [q * (t * t + 1) - a * t, 4 * t * t, 4 * t * t * t]


def mathieu_jet(a: Parameter, q: Parameter, is_odd: bool, z: ComplexBall) -> list[ComplexBall]:
    """The value and the slope of the even or the odd solution of Mathieu's equation."""
    field = z.parent()
    quarters = 4 * z.real() / field.base().pi()
    if not (is_finite(z) and quarters.rad() < 0.4 and quarters.abs() < _MOST_QUARTERS):
        return [unbounded(field)] * 2
    count = int(quarters.mid().round())
    path = tuple(_QUARTERS[k * (1 if count > 0 else -1) % 4] for k in range(abs(count) + 1))
    start = Start(path, _ZERO, Gaussian(0, -0.5)) if is_odd else Start(path, _ONE, _ZERO)
    t = (field(0, 2) * z).exp()
    value, slope = solution_jet(_in_exponential, (a, q), start, t)
    jet = [value, field(0, 2) * t * slope]
    if all(ball.imag().is_zero() for ball in (z, ball_of(a, field), ball_of(q, field))):
        return [field(ball.real()) for ball in jet]
    return jet
