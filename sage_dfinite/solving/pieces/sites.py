r"""
Where conditions are taken, and what they say about the states there.

At an impulse a condition has a side. Unless it names one, as `y(0^+)` does, the impulse counts as a
part of the problem: an initial condition holds just before it, and boundary conditions hold just
outside their interval.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...symbolic import is_zero
from ...symbolic.linear import Row
from ...symbolic.pieces import order_of, piece_at, sided
from ...symbolic.signs import UnknownSign
from .media import Medium
from .smooth import Pair, Smooth, Term, places


class Site(NamedTuple):
    """One side, 1 or -1, of a point."""

    point: Expression
    side: int

    def is_same(self, other: "Site") -> bool:
        """Whether the two are the same side of one point, for generic parameters."""
        return self.side == other.side and _is_same(self.point, other.point)

    def smooth(self, medium: Medium) -> Smooth:
        """The analytic equation there."""
        return medium.smooth(piece_at(medium.entries, medium.x, *self).formulas)


# A term (c, k, site, unknown) of a condition, and a condition.
SiteTerm = tuple[Expression, int, Site, int]
SitePair = tuple[list[SiteTerm], Any]


def _is_same(first: Expression, second: Expression) -> bool:
    if first.is_infinity() or second.is_infinity():
        return not order_of(first, second)
    return first.is_trivially_equal(second) or is_zero(first - second)


def at_sites(medium: Medium, pairs: Sequence[Pair]) -> list[SitePair]:
    """The conditions with a side at each point."""
    points = [sided(term[2])[0] for terms, _ in pairs for term in terms]
    return [
        ([(t[0], t[1], _site(medium, t, points), t[3]) for t in terms], value)
        for terms, value in pairs
    ]


def _site(medium: Medium, term: Term, points: Sequence[Expression]) -> Site:
    point, side = sided(term[2])
    if point.is_infinity():
        return Site(point, -order_of(point, SR.zero()))
    if side:
        return Site(point, side)
    others = [p for p in points if not _is_same(p, point)]
    is_hit = medium.has_impulse_at(point)
    try:
        directions = {order_of(p, point) for p in others} or {1}
    except UnknownSign:
        if is_hit:
            raise
        return Site(point, 1)
    if len(directions) == 1:
        return Site(point, directions.pop() * (-1 if is_hit else 1))
    if is_hit and _jumps(medium, term[1], term[3], point):
        raise ValueError(
            f"the impulse at {medium.x} = {point} makes a jump in a condition there: name the "
            f"side, as in {medium.unknowns[term[3]][0]}({point}+)"
        )
    return Site(point, 1)


def _jumps(medium: Medium, k: int, unknown: int, point: Expression) -> bool:
    jump, order = medium.jump(point, 1), medium.unknowns[unknown][1]
    if jump is None or k >= order:
        return jump is not None
    i = places(medium.unknowns).index((unknown, k))
    return not all(is_zero(c - int(i == j)) for j, c in enumerate(jump.rows[i]))


def condition_row(
    medium: Medium, terms: Sequence[SiteTerm], index_of: Callable[[Site], int], count: int
) -> Row:
    """The left side as factors of the states at ``count`` sites, and a constant."""
    size, entries = medium.size, places(medium.unknowns)
    row = [SR.zero()] * (size * count + 1)
    for c, k, site, unknown in terms:
        first = size * index_of(site)
        if (unknown, k) in entries:
            row[first + entries.index((unknown, k))] += c
            continue
        factors, offset = site.smooth(medium).system.derivative_at(unknown, k, site.point)
        for j, factor in [*enumerate(factors, first), (-1, offset)]:
            row[j] += c * factor
    return row
