r"""
A solution of a second-order equation whose parameters are balls, or any constants.

The continuation takes exact equations, so it is given rational parameters `p_0` near the true
ones `p`. The solution is analytic in its parameters. If it is at most `M` wherever they lie within
`\rho` of `p_0`, then by Cauchy's estimate the error is at most `M/(\rho/|p - p_0| - 1)`. The bound
`M` may be crude, as it only costs precision: it is Gronwall's, after a majorant for the series at
a singular start.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple, TypeAlias

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.number_field.number_field import GaussianField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall
from sage.symbolic.expression import Expression

from ...symbolic import to_ball
from ..arithmetic.balls import COARSE, ball_field, error_ball, is_finite, log_size, moved, unbounded
from ..arithmetic.inputs import as_number
from ..arithmetic.numbers import Gaussian
from ..evaluator import Evaluator
from ..values import local_monomials

# An expression without symbols is known to any precision.
Parameter: TypeAlias = Expression | ComplexBall
# From the parameters and the variable, in any ring, to the three coefficients, lowest first.
Rule: TypeAlias = Callable[..., Sequence[Any]]
Bounds: TypeAlias = tuple[RealBall, RealBall]

_LOG_REACHES = (-12, -40, -160)
_WIDEST = QQ((1, 32))
_MOST_PIECES = 4000
_MOST_LOST_BITS = 10**6


class Start(NamedTuple):
    """
    The value and the slope at the first vertex of ``path``. Without a slope that vertex is 0,
    a simple root of the leading coefficient, and the solution is the one that is analytic there.
    """

    path: tuple[Gaussian, ...]
    value: Gaussian
    slope: Gaussian | None = None


def ball_of(parameter: Parameter, field: ComplexBallField) -> ComplexBall:
    """A ball of the field that contains the parameter."""
    if isinstance(parameter, Expression):
        return to_ball(parameter, field)
    return moved(field, parameter)


def solution_jet(
    rule: Rule, parameters: Sequence[Parameter], start: Start, z: ComplexBall
) -> list[ComplexBall]:
    """The value and the slope at ``z``, which is reached straight from the end of the path."""
    field, bits = z.parent(), z.parent().precision()
    nothing = [unbounded(field)] * 2
    # The continuation would cut a wide ball into thousands of pieces.
    if not (is_finite(z) and (z - z.squash()).above_abs() < _WIDEST):
        return nothing
    if not z.is_zero() and z.above_abs() < field.base().one() >> 16 * bits:
        # Its exponent may be out of every other range.
        z = error_ball(field, -16 * bits, z.imag().is_zero())
    exact = [_as_gaussian(p) for p in parameters]
    if all(p is not None for p in exact):
        return _continued(rule, tuple(exact), start, z) or nothing
    balls = [ball_of(p, ball_field(bits)) for p in parameters]
    if not all(map(is_finite, balls)):
        return nothing
    for log_reach in _LOG_REACHES:
        reach = (RBF.one() << log_reach).max(8 * max(RBF(b.rad()) for b in balls)).above_abs()
        # These hold the discs about the rational parameters.
        wide = [b if p else b.add_error(2 * reach) for b, p in zip(balls, exact, strict=True)]
        if bounds := _growth(rule, wide, start, moved(ball_field(bits), z)):
            break
    else:
        return nothing
    lost = max(0.0, *map(log_size, bounds)) - log_reach
    if lost > _MOST_LOST_BITS:
        return nothing
    fine = ball_field(bits + lost + 8)
    balls = [ball_of(p, fine) for p in parameters]
    near = tuple(p or _short_point(b) for p, b in zip(exact, balls, strict=True))
    gaps = (b - p.ball(fine) for b, p, e in zip(balls, near, exact, strict=True) if e is None)
    gap = sum(RBF(g.above_abs()) for g in gaps)
    jet = _continued(rule, near, start, z) if gap < reach else None
    if jet is None:
        return nothing
    is_real = all(b.imag().is_zero() for b in [*balls, z, *_balls(start, COARSE)])
    errors = (bound * gap / (reach - gap) for bound in bounds)
    return [
        field(b.real().add_error(e)) if is_real else b.add_error(e)
        for b, e in zip(jet, errors, strict=True)
    ]


def _balls(start: Start, field: ComplexBallField) -> list[ComplexBall]:
    return [number.ball(field) for number in (*start.path, start.value, start.slope) if number]


def _as_gaussian(parameter: Parameter) -> Gaussian | None:
    if isinstance(parameter, Expression) and not parameter.is_numeric():
        return None
    if isinstance(parameter, ComplexBall) and not is_finite(parameter):
        return None
    number = as_number(parameter)
    return number if isinstance(number, Gaussian) else None


def _short_point(ball: ComplexBall) -> Gaussian:
    """A point of the ball: the fraction that it seems to stand for, or else its middle."""
    parts = []
    for part in (ball.real(), ball.imag()):
        guess = part.mid().nearby_rational(max_denominator=10**6)
        parts.append(guess if part.contains_exact(guess) else part.mid().exact_rational())
    return Gaussian(*parts)


def _continued(
    rule: Rule, parameters: tuple[Any, ...], start: Start, z: ComplexBall
) -> list[ComplexBall] | None:
    field, evaluator = z.parent(), _evaluator(rule, parameters, start)
    if evaluator is None:
        return None
    try:
        jet = evaluator.jet(z, 2, ceil(field.precision() * 0.302))
    except ValueError:
        # As in Arb, a ball that is too wide, or too near a singular point, says nothing.
        return None
    return [field(entry) for entry in jet]


@lru_cache(maxsize=32)
def _evaluator(rule: Rule, parameters: tuple[Gaussian, ...], start: Start) -> Evaluator | None:
    """The solution for exact parameters, if they leave it defined."""
    ring = (GaussianField() if any(p.imag for p in parameters) else QQ)["z"]
    values = [ring.base_ring()(p.source) for p in parameters]
    equation = [ring(c) for c in rule(*values, ring.gen())]
    initial = [start.value, start.slope]
    if start.slope is None:
        if not equation[2][1]:
            return None
        exponent = as_number(-equation[1][0] / equation[2][1])
        if isinstance(exponent, Gaussian) and exponent.is_natural:
            return None
        monomials = local_monomials(equation, 0)
        initial = [Gaussian(0) if e or log else start.value for e, log in monomials]
    return Evaluator(equation, initial, start.path)


def _growth(
    rule: Rule, parameters: list[ComplexBall], start: Start, z: ComplexBall
) -> Bounds | None:
    """Bounds on the value and the slope at ``z``, for all parameters in the balls."""
    field = z.parent()
    vertices = [*(vertex.ball(field) for vertex in start.path), z]
    if start.slope is None:
        found = _near_origin(rule, parameters, _size(start.value.coarse))
        if found is None:
            return None
        radius, bounds = found
        if len(vertices) == 2 and _size(z) < radius:
            return bounds
        vertices[0] = vertices[1] * field((radius / _size(vertices[1])).min(1).lower())
    else:
        bounds = _size(start.value.coarse), _size(start.slope.coarse)
    for a, b in pairwise(vertices):
        if (following := _along(rule, parameters, a, b, bounds)) is None:
            return None
        bounds = following
    return bounds


def _size(ball: ComplexBall) -> RealBall:
    return RBF(ball.above_abs())


def _near_origin(
    rule: Rule, parameters: list[ComplexBall], value: RealBall
) -> tuple[RealBall, Bounds] | None:
    r"""
    A radius, and bounds on that disc. With `z y'' + P y' + Q y = 0` and `|n + P(0)| \ge d`, the
    recurrence gives `d \|y'\| \le \|P - P(0)\| \|y'\| + \|Q\| \|y\|` for the sums of the sizes
    of the terms.
    """
    ring = parameters[0].parent()["z"]
    lowest, middle, lead = (ring(c) for c in rule(*parameters, ring.gen()))
    lead = lead.shift(-1)
    gamma = middle[0] / lead[0]
    if not is_finite(gamma) or not gamma.rad() < 0.25:
        return None
    distance = RBF((gamma + max(0, (-gamma.real().mid()).round())).below_abs())
    if not distance > 0:
        return None

    def norm(p: Any, radius: RealBall, first: int) -> RealBall:
        return sum((_size(p[k]) * radius**k for k in range(first, p.degree() + 1)), RBF.zero())

    radius, rest = RBF.one(), middle - gamma * lead
    while True:
        radius >>= 2
        room = (RBF(lead[0].below_abs()) - norm(lead, radius, 1)) * distance
        pull = norm(lowest, radius, 0)
        if 2 * (norm(rest, radius, 1) + radius * pull) < room:
            slope = 2 * pull * value / room
            return radius, (value + radius * slope, slope)


def _along(
    rule: Rule, parameters: list[ComplexBall], a: ComplexBall, b: ComplexBall, bounds: Bounds
) -> Bounds | None:
    r"""If `|y''| \le A |y| + B |y'|`, then `\max(|y|, |y'|/r)` has the rate `r = \sqrt A + B`."""
    (value, slope), field = bounds, a.parent()
    pieces = [(field.base().zero(), field.base().one())]
    for _ in range(_MOST_PIECES):
        low, high = pieces.pop()
        piece = a + (b - a) * field(low.union(high))
        lowest, middle, lead = (field(c) for c in rule(*parameters, piece))
        least, length = RBF(lead.below_abs()), _size(b - a) * RBF(high - low)
        if not _size(lead) < 4 * least:
            if (high - low).rad() or length < RBF(a.rad() + b.rad()):
                return None
            pieces += [((low + high) / 2, high), (low, (low + high) / 2)]
            continue
        rate = ((_size(lowest) / least + 1).sqrt() + _size(middle) / least).above_abs()
        value = (value.max(slope / rate) * (rate * length).exp()).above_abs()
        slope = value * rate
        if not pieces:
            return (value, slope) if slope.is_finite() else None
    return None
