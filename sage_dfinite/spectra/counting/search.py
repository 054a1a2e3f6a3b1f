"""Guessing the levels in a window, and proving counts on both sides of each guess."""

import numpy
from sage.rings.rational import Rational

from .cells import Float, Floats
from .mesh import Mesh
from .products import Integers

# The half width of a bracket, relative to its level. It serves for 12 digits.
_TOLERANCE = 2.0**-40.2
_SECTIONS = numpy.arange(1, 8, dtype=Float) / 8
_MOST_STEPS = 80

Fact = tuple[Rational, int]


def counted_grid(mesh: Mesh, size: int) -> tuple[Floats, Integers]:
    """Values across the window, with counts that are not proven."""
    # Uneven steps keep clear of the simple numbers at which levels like to lie.
    steps = numpy.linspace(0, 1, size, dtype=Float) ** 1.0137
    values = mesh.low + (mesh.high - mesh.low) * steps
    counts = mesh.counts(values, False)
    return values[counts >= 0], numpy.maximum.accumulate(counts[counts >= 0])


def _tolerance(mesh: Mesh, values: Floats) -> Floats:
    size = numpy.maximum(abs(mesh.centre + mesh.radius * values), min(1.0, float(mesh.radius)))
    return numpy.maximum(_TOLERANCE * size / mesh.radius, 8 * numpy.spacing(Float(1)))


def guesses(mesh: Mesh, values: Floats, counts: Integers, indices: Integers) -> Floats:
    """Divide until each level is alone or its cluster is narrow; then follow secants."""
    for _ in range(_MOST_STEPS):
        above = numpy.searchsorted(counts, indices, side="right")
        low, high = values[above - 1], values[above]
        is_alone = counts[above] - counts[above - 1] == 1
        is_wide = high - low > _tolerance(mesh, low) / 2
        if not (crowded := numpy.unique(above[is_wide & ~is_alone])).size:
            break
        left, right = values[crowded - 1, None], values[crowded, None]
        more = (left + (right - left) * _SECTIONS).ravel()
        found = mesh.counts(more, False)
        if not (found >= 0).any():
            break
        values, counts = numpy.r_[values, more[found >= 0]], numpy.r_[counts, found[found >= 0]]
        order = numpy.argsort(values)
        values, counts = values[order], numpy.maximum.accumulate(counts[order])
    middles = (low + high) / 2
    if is_alone.any():
        middles[is_alone] = _roots(mesh, low[is_alone], high[is_alone])
    return middles


def _roots(mesh: Mesh, low: Floats, high: Floats) -> Floats:
    """Secants in all brackets at once, with bisection where they stray."""
    both, exponents = (part.reshape(2, -1) for part in mesh.characteristic(numpy.r_[low, high]))
    tolerance, unit, width = _tolerance(mesh, low) / 8, exponents.max(axis=0), high - low
    found, places, a, b = low.copy(), numpy.arange(len(low)), low, high
    with numpy.errstate(all="ignore"):
        fa, fb = numpy.ldexp(both, exponents - unit)
        sign, least = numpy.sign(fa), numpy.minimum(abs(fa), abs(fb))
        for step in range(_MOST_STEPS):
            c = b - fb * (b - a) / (fb - fa)
            is_inside = (
                (low - tolerance <= c) & (c <= high + tolerance) & (step < 9 or step % 3 > 0)
            )
            # The secant's next error is about the product of its last two, over the width.
            is_close = (abs(b - a) < width / 1e4) & (
                abs((c - a) * (c - b)) < tolerance * width / 16
            )
            # Where the function is exponentially flat, short steps are no sign of a root.
            is_inside &= (
                (abs(fb) <= least / 2)
                | (abs(c - b) > width / 1e3) & (abs(c - a) > width / 1e3)
                | (step > 12)
            )
            found[places] = c = numpy.where(is_inside, c, (low + high) / 2)
            kept = ~(is_inside & is_close | (high - low < tolerance))
            if not kept.any():
                break
            places, tolerance, unit, width, sign, least, low, high, a, fa, b = (
                array[kept]
                for array in (places, tolerance, unit, width, sign, least, low, high, b, fb, c)
            )
            middle, exponent = mesh.characteristic(b)
            fb = numpy.ldexp(middle, exponent - unit)
            low, high = numpy.where(fb * sign >= 0, b, low), numpy.where(fb * sign <= 0, b, high)
    return found


def proven_facts(mesh: Mesh, found: Floats, indices: Integers) -> list[Fact]:
    """Counts on both sides of each guess, as near to it as they can be proven."""
    sides = numpy.repeat([-1, 1], len(found))
    found, indices = numpy.tile(found, 2), numpy.tile(indices, 2)
    distance, facts = _tolerance(mesh, found), []
    while found.size:
        points = numpy.clip(found + sides * distance, mesh.low, mesh.high)
        counts = mesh.counts(points, True)
        facts += [(mesh.exact(p), int(n)) for p, n in zip(points, counts, strict=True) if n >= 0]
        is_open = ((counts < 0) | ((counts > indices) != (sides > 0))) & (distance < 2)
        found, indices, sides = found[is_open], indices[is_open], sides[is_open]
        distance = 16 * distance[is_open]
    return facts
