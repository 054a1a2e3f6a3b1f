r"""
How large a disc about a point can grow before a formula meets a cut in it.

If `g` is analytic in a disc and maps its rim into the plane without `(-\infty, 0]`, it maps the
whole disc there, by the argument principle. So balls need to cover the rim only. The largest disc
mostly has a simple zero `z` of `g` on its rim, where no ball can succeed. But near it, `g(x)` is
`x - z` times a mean of `g'`, and `x - z` lies in a half-plane.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import from_symbolic, to_symbolic
from ...errors import UndecidedError
from ..balls import to_ball
from ..derivatives import derivative
from ..germs.expansion import expand_at
from ..germs.germ import ONE
from ..hypergeometric_balls import is_finite
from ..trees import as_power, head, is_rational, power, substitute
from .lines import conjugate, moved, reach
from .norms import linear_parts, norm, roots
from .obstacles import Obstacle, denominators, is_clear, is_off_cuts, obstacles
from .places import BALLS, INTERVALS, ORIGIN, Place, as_ball, leftmost, vanishes

_MOST_ARCS = 600
_SHORTEST_ARC = 2.0**-14
_BISECTIONS = 7
_WIDEST = 64

# Whether a function is proven to stay off its cut on a ball, given with a point in it.
_Test = Callable[[ComplexBall, ComplexBall], bool]


class _Corner(NamedTuple):
    """A point at which ``function``, which is `g` or `1/g`, vanishes."""

    point: Expression
    function: Expression
    slope: Expression


def radius(found: Iterable[Obstacle], x: Expression, limit: Place) -> Place:
    """A radius up to which there is no obstacle about 0 but for a pole at 0 itself."""
    try:
        for g, kind in found:
            if kind == "unknown":
                return ORIGIN
            limit = (_without_zeros if kind == "pole" else _without_contact)(g, x, limit)
            if not limit.lower > 0:
                return ORIGIN
    except UndecidedError:
        return ORIGIN
    return limit


def _modulus(point: Expression) -> Place:
    ball = to_ball(point, BALLS)
    if ball.imag().is_zero():
        return Place.of(point if ball.real() > 0 else -point)
    if ball.real().is_zero():
        return _modulus(point / I)
    if point.is_numeric():
        return Place.of(SR(point.pyobject().abs()))
    return Place.of(power((point * conjugate(point, SR.symbol("x"), ball)).expand(), QQ((1, 2))))


def _without_zeros(f: Expression, x: Expression, limit: Place) -> Place:
    if head(f) == "exp" or not f.has(x):
        return limit
    if head(f) in ("*", "^"):
        for factor in f.operands() if head(f) == "*" else [as_power(f)[0]]:
            limit = _without_zeros(factor, x, limit)
        return limit
    try:
        points = _algebraic_zeros(f, x)
    except UndecidedError:
        c, first, _ = expand_at(f, x, SR.zero(), 8).factored()
        return _without_contact(f / c / x ** first.exponent(), x, limit)
    for point in points:
        if not point.is_trivial_zero():
            limit = leftmost(limit, _modulus(point))
    return limit


def _algebraic_zeros(f: Expression, x: Expression) -> list[Expression]:
    if (parts := linear_parts(f, x)) is not None:
        return [-parts[0] / parts[1]] if not parts[1].is_trivial_zero() else []
    points = roots(norm(f, x), is_real=False)
    return [point for point in points if not to_ball(f, BALLS, {x: point}).is_nonzero()]


def _without_contact(g: Expression, x: Expression, limit: Place) -> Place:
    if (parts := linear_parts(g, x)) is not None and to_ball(parts[0], BALLS).real() > 0:
        return leftmost(limit, _modulus(parts[0] / parts[1]))
    if (fraction := from_symbolic([g], x)) is not None:
        g = to_symbolic(fraction[0])
    germ = expand_at(g, x, SR.zero(), 1).without_hidden_zeros()
    if any(m != ONE for m in germ.terms) or not is_clear(to_ball(germ[ONE], BALLS)):
        return ORIGIN
    for denominator in denominators(g, x):
        limit = _without_zeros(denominator, x, limit)
    corners = list(_corners(g, x, limit))
    for corner in corners:
        limit = leftmost(limit, _modulus(corner.point))
    clears = _test_of(g, x)
    if not limit.is_infinite() and _clears_rim(clears, x, limit, corners):
        return limit
    return _by_bisection(clears, x, min(limit.lower, INTERVALS(_WIDEST).lower()).exact_rational())


def _corners(g: Expression, x: Expression, limit: Place) -> Iterator[_Corner]:
    """The zeros and poles of an algebraic function; of others, the nearest on the two axes."""
    try:
        points = [z for f in (g, *denominators(g, x)) for z in _algebraic_zeros(f, x)]
    except UndecidedError:
        points, found = [], [*obstacles(g, x), Obstacle(g, "cut")]
        for unit in (1, -1, I, -I):
            end = reach(moved(found, x, unit * x), x, ORIGIN, limit, along=False)
            if end.exact is not None and not end.is_infinite():
                points.append(unit * end.exact)
    for point in points:
        if not point.is_trivial_zero() and _modulus(point).lower <= limit.upper:
            zero = (f for f in (g, 1 / g) if _is_zero_at(f, x, point))
            yield from (_Corner(point, f, derivative(f, x)) for f in zero)


def _is_zero_at(f: Expression, x: Expression, point: Expression) -> bool:
    value = to_ball(f, BALLS, {x: point})
    if not is_finite(value) or value.is_nonzero():
        return False
    if point.is_numeric() and not is_rational(point):
        # Sage's expressions are slow with algebraic numbers.
        fraction = from_symbolic([f], x)
        return fraction is not None and not fraction[0].numerator()(point.pyobject())
    return vanishes(substitute(f, {x: point}))


def _by_bisection(clears: _Test, x: Expression, high: Rational) -> Place:
    low = QQ.zero()
    for _ in range(8 * _BISECTIONS):
        middle = (low + high) / 2
        if _clears_rim(clears, x, Place(INTERVALS(middle)), []):
            low = middle
        else:
            high = middle
        if (high - low) * 2**_BISECTIONS < low:
            break
    return Place(INTERVALS(low))


def _clears_rim(clears: _Test, x: Expression, size: Place, corners: list[_Corner]) -> bool:
    arcs = [INTERVALS(k, k + 1) / 4 for k in range(8)]
    for _ in range(_MOST_ARCS):
        arc = arcs.pop()
        ball, middle = (
            as_ball(size.enclosure) * as_ball(angle).exppii()
            for angle in (arc, INTERVALS(arc.center()))
        )
        if not clears(ball, middle) and not any(
            _clears_corner(corner, x, ball) for corner in corners
        ):
            if arc.absolute_diameter() < _SHORTEST_ARC:
                return False
            arcs += arc.bisection()
        if not arcs:
            return True
    return False


def _test_of(g: Expression, x: Expression) -> _Test:
    if (fraction := from_symbolic([g], x)) is None:
        return partial(_clears_ball, g, derivative(g, x), x)
    ring = BALLS["step"]
    parts = [
        ring([to_ball(to_symbolic(c), BALLS) for c in part])
        for part in (fraction[0].numerator(), fraction[0].denominator())
    ]

    def clears(ball: ComplexBall, middle: ComplexBall) -> bool:
        # Expanded about the middle, a polynomial's terms hardly cancel.
        top, bottom = (part(ring([middle, 1]))(ball - middle) for part in parts)
        return is_clear(top / bottom)

    return clears


def _clears_ball(
    g: Expression, slope: Expression, x: Expression, ball: ComplexBall, middle: ComplexBall
) -> bool:
    if is_clear(to_ball(g, BALLS, {x: ball})):
        return True
    values = to_ball(g, BALLS, {x: middle}) + to_ball(slope, BALLS, {x: ball}) * (ball - middle)
    return is_clear(values) and is_off_cuts(g, x, ball)


def _clears_corner(corner: _Corner, x: Expression, ball: ComplexBall) -> bool:
    point = to_ball(corner.point, BALLS)
    around = ball.union(point)
    if not around.rad() < point.abs().lower() / 2:
        return False
    slope = to_ball(corner.slope, BALLS, {x: around})
    return bool((-point * slope).real() > 0) and is_off_cuts(corner.function, x, around)
