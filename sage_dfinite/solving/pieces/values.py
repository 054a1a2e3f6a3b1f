"""
Values of a solution with pieces: each real point is sent to the analytic solution of its piece.

At a switching point the value is the limit from the right, unless a condition takes the other side.
"""

from collections import defaultdict
from collections.abc import Sequence

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ...numerics.arithmetic.balls import Ball, hull_of
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Number
from ...symbolic import is_zero
from ...symbolic.pieces import resolved
from ..values.carrier import Carrier
from ..values.route import Values, values_of
from ..values.sources import Source, formula_value, source_of
from .definitions import Piecewise
from .patchwork import Patchwork
from .sites import Site
from .smooth import places

_MOST_WALKED = 100


def real_range(point: Number) -> tuple[Expression, Expression]:
    """The ends of a real ball; for an exact real number, that number twice."""
    if point.is_exact and point.imag_part().is_zero():
        exact = to_symbolic(point.source)
        exact = SR(exact.pyobject().real()) if exact.is_numeric() else exact
        return exact, exact
    if point.is_exact or not point.coarse.imag().is_zero():
        raise ValueError(
            f"a function with pieces has values only at real points, unlike {point}: take one of "
            "its pieces(a, b), which are analytic"
        )
    ball = point.source.real() if hasattr(point.source, "imag") else point.source
    low, high = ball.endpoints()
    return SR(low.exact_rational()), SR(high.exact_rational())


def side_taken(patchwork: Patchwork, point: Expression) -> int:
    """The side whose limit is the value at a point."""
    is_left, is_right = (any(map(Site(point, s).is_same, patchwork.given_sites)) for s in (-1, 1))
    return -1 if is_left and not is_right else 1


class PiecewiseSource(Source):
    """The numerical side of one unknown."""

    def __init__(self, definition: Piecewise) -> None:
        self._definition, self._chain = definition, definition.patchwork.chain
        self.is_exact, self._last = definition.is_exact, 0

    def outright(self, point: Number, digits: int) -> Ball | None:
        """Far along a periodic right side, the formula spares the walk through each piece."""
        patchwork = self._definition.patchwork
        (left, right, _), medium = self._chain[0].piece, patchwork.medium
        if left.is_infinity() or right.is_infinity() or any(c.has(medium.x) for c in medium.left):
            return None
        distance = (point - as_number(left)).coarse.abs()
        is_far = distance > _MOST_WALKED * as_number(right - left).coarse.abs()
        if not (is_far and point.is_exact and self.is_exact):
            return None
        if not getattr(patchwork.closed, "is_periodic", False):
            return None
        place = real_range(point)[0]
        formula = resolved(self._definition.formula, medium.x, place, side_taken(patchwork, place))
        return formula_value(formula, medium.x, point, digits)

    def engine(self) -> Carrier:
        return self

    def _index(self, point: Expression) -> int:
        right = self._last = self._chain.index_of(point, 1, self._last)
        if (left := self._chain.index_of(point, -1, right)) == right:
            return right
        if side_taken(self._definition.patchwork, point) < 0:
            return left
        outer = right if right > 0 else left
        try:
            self._chain.require_passage(outer)
        except ValueError:
            return left if right > 0 else right
        self._refuse_impulse(outer)
        return right

    def _refuse_impulse(self, index: int) -> None:
        link, medium = self._chain[index], self._chain.medium
        position = places(medium.unknowns).index((self._definition.unknown, 0))
        if link.jump is not None and not all(map(is_zero, link.jump.impulses[position])):
            raise ValueError(f"the solution has an impulse at {medium.x} = {link.entry}")

    def _on(self, index: int) -> Values:
        return values_of(self._definition.on_piece(index))

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        _refuse_route(route)
        groups, found = defaultdict(list), {}
        for k, point in enumerate(points):
            low, high = real_range(point)
            if point.is_exact:
                groups[self._index(low)].append(k)
            else:
                found[k] = self._over(point, low, high, digits)
        for index, members in groups.items():
            balls = self._on(index).at([points[k] for k in members], digits)
            found.update(zip(members, balls, strict=True))
        return [found[k] for k in range(len(points))]

    def _span(self, low: Expression, high: Expression) -> range:
        first = self._index(low)
        return range(first, self._index(high) + 1)

    def _over(self, point: Number, low: Expression, high: Expression, digits: int) -> Ball:
        """An enclosure on a real ball, from the part of it that lies in each piece."""
        if len(indices := self._span(low, high)) == 1:
            return self._on(indices[0]).at([point], digits)[0]
        field, balls = point.coarse.parent(), []
        for index in indices:
            left, right, _ = self._chain[index].piece
            if index != indices[0]:
                self._refuse_impulse(index if index > 0 else index - 1)
            ends = (low if index == indices[0] else left, high if index == indices[-1] else right)
            part = hull_of([as_number(end).ball(field) for end in ends])
            balls.append(field(self._on(index).at([part], digits)[0]))
        whole = hull_of(balls)
        return whole.real() if whole.imag().is_zero() else whole

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        _refuse_route(route)
        first, *others = self._span(*real_range(point))
        if others:
            switch = self._chain[first].piece.right
            raise ValueError(f"the ball {point} contains the switching point {switch}")
        return self._on(first).jet(point, length, digits)


source_of.register(Piecewise, PiecewiseSource)


def _refuse_route(route: Sequence[Number]) -> None:
    if route:
        raise ValueError("a function with pieces follows the real line: leave out the path")
