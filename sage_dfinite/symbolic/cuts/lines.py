r"""
How far a formula runs along a line before it meets a cut.

Let `g` be analytic on an interval. If it is real there, it can reach `(-\infty, 0]` only through a
zero. If not, it can do so only where `g - \bar g` vanishes. So all comes down to real zeros, and to
the values of `g` at these. The inner functions are treated first, which makes `g` analytic.
"""

from collections.abc import Iterable

from sage.rings.complex_arb import ComplexBall
from sage.rings.infinity import Infinity
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..balls import to_ball
from ..hypergeometric_balls import is_finite
from ..records import record_of
from ..trees import expanded, head, power, rebuild, substitute
from .obstacles import Obstacle, denominators, is_clear, is_off_cuts, obstacles
from .places import BALLS, FAR, ORIGIN, Place, as_ball, between, leftmost, vanishes
from .zeros import possible_zeros


def avoids_cuts(
    formula: Expression, x: Expression, start: Expression, end: Expression, along: bool = False
) -> bool:
    """
    Whether it is proven that the formula meets no cut strictly between two points.

    The points are complex, or real and perhaps infinite. With ``along``, an argument may run along
    its cut: the principal values are then analytic on the segment, though not around it.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.cuts import avoids_cuts
        sage: avoids_cuts(log(x + sqrt(x^2 + 1)), x, -oo, oo)
        True
        sage: [avoids_cuts(arctan(tan(x)), x, 0, end) for end in (pi/2, 2)]
        [True, False]
        sage: [avoids_cuts(log(x), x, -1 + I, end) for end in (-1, -1 - I)]
        [True, False]
        sage: [avoids_cuts(sqrt(x), x, -oo, 0, along) for along in (False, True)]
        [False, True]
    """
    start, end, found = SR(start), SR(end), obstacles(formula, x)
    if not found:
        return True
    found = [Obstacle(g, "cut" if kind == "wall" else kind) for g, kind in found]
    try:
        if start.is_infinity() and end.is_infinity():
            pieces = [(-Infinity, 1), (0, Infinity)]
            return all(avoids_cuts(formula, x, *piece, along) for piece in pieces)
        start, end = (end, start) if start.is_infinity() else (start, end)
        if is_real(start) and (end.is_infinity() or is_real(end)):
            first, last = Place.of(start), Place.of(end)
            side = 1 if first.lower < last.lower else -1
            image, first, last = (x, first, last) if side > 0 else (-x, -first, -last)
        elif end.is_infinity():
            image, first, last = start + (x if end.is_positive_infinity() else -x), ORIGIN, FAR
        else:
            image, first, last = start + (end - start) * x, ORIGIN, Place.of(SR.one())
        return reach(moved(found, x, image), x, first, last, along) is last
    except UndecidedError:
        return False


def is_real(constant: Expression) -> bool:
    """Whether the constant is seen to be real."""
    return bool(to_ball(constant, BALLS).imag().is_zero())


def moved(found: Iterable[Obstacle], x: Expression, image: Expression) -> list[Obstacle]:
    """The obstacles after a change of the variable."""
    return [Obstacle(g if image is x else substitute(g, {x: image}), kind) for g, kind in found]


def reach(found: Iterable[Obstacle], x: Expression, start: Place, end: Place, along: bool) -> Place:
    """A place up to which there is no obstacle right of the start: ``end`` itself if possible."""
    for g, kind in found:
        try:
            if kind == "unknown":
                return start
            for denominator in denominators(g, x):
                end = first_zero(denominator, x, start, end)
            if kind == "pole":
                end = first_zero(g, x, start, end)
            else:
                end = _first_contact(g, x, start, end, along and kind == "cut")
        except UndecidedError:
            return start
        if end.lower <= start.upper:
            return start
    return end


def first_zero(f: Expression, x: Expression, start: Place, end: Place) -> Place:
    """The first place at which an analytic function may vanish, or else the end."""
    place = next(possible_zeros(f, x, start, end), None)
    return end if place is None else leftmost(place, end)


def is_real_function(g: Expression, x: Expression, sample: ComplexBall) -> bool:
    """Whether an analytic function is seen to be real on a real ball, and hence all along."""
    value = to_ball(g, BALLS, {x: sample})
    if value.imag().is_nonzero() or value.imag().is_zero():
        return bool(value.imag().is_zero())
    if not vanishes(g - conjugate(g, x, sample)):
        raise UndecidedError(f"cannot tell whether {g} is real")
    return True


def _first_contact(g: Expression, x: Expression, start: Place, end: Place, along: bool) -> Place:
    sample = as_ball(between(start, end))
    if is_real_function(g, x, sample):
        end = first_zero(g, x, start, end)
        value = to_ball(g, BALLS, {x: as_ball(between(start, end))}).real()
        return end if value > 0 or along and value < 0 else start
    mirrored = conjugate(g, x, sample)
    if to_ball(g, BALLS, {x: sample}).real() > 0:
        real_part = expanded(g + mirrored)
        if first_zero(real_part, x, start, end) is end:
            return end
    for place in possible_zeros(expanded((g - mirrored) / I), x, start, end):
        if not is_clear(to_ball(g, BALLS, {x: as_ball(place.enclosure)})):
            return leftmost(place, end)
    return end


def conjugate(f: Expression, x: Expression, sample: ComplexBall) -> Expression:
    """The complex conjugate for real ``x``, on an interval where no cut is entered or left."""
    name, operands = head(f), f.operands()
    if not name:
        return SR(f.pyobject().conjugate()) if f.is_numeric() and not is_real(f) else f
    if not f.has(x) and name != "tuple" and is_real(f):
        return f
    conjugates = [conjugate(operand, x, sample) for operand in operands]
    if name in ("^", "log"):
        base = to_ball(operands[0], BALLS, {x: sample})
        if is_finite(base) and base.imag().is_zero() and base.real() < 0:
            if name == "log":
                return f - 2 * pi * I
            return power(operands[0], conjugates[1]) * (-2 * pi * I * conjugates[1]).exp()
    if name not in ("+", "*", "tuple"):
        z = SR.symbol("conjugated_argument")
        record = record_of(f)
        index = 0 if name == "^" else (record.variable if record else -1) % len(operands)
        outer = rebuild(f, [*operands[:index], z, *operands[index + 1 :]])
        if not is_off_cuts(outer, z, to_ball(operands[index], BALLS, {x: sample})):
            raise UndecidedError(f"{f} may lie on its cut")
    return rebuild(f, conjugates)
