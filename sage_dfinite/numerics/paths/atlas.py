r"""
Local expansions of one solution that together cover the points asked for.

The value at `z` is that at the end of the straight path from a base point. It is analytic off
the *cuts*: the rays behind the singular points, and the ray to the left of a singular base.
The discs lie on dyadic grids. A disc that meets cuts has one expansion for each combination of
their sides. Each expansion takes its initial values from the nearest one before it.
"""

from math import floor, inf
from typing import Any, NamedTuple

from sage.rings.complex_arb import ComplexBall

from ..arithmetic.balls import Columns, log_least_size, log_radius, log_size, missing_bits, product
from ..arithmetic.numbers import Gaussian, Number
from ..series.centres import Centre, SingularPoint
from ..series.discs import Disc, Expansion
from ..series.equation import Equation
from .routes import Route
from .vertices import Vertex, turn_of

# Larger discs are fewer; but their terms cancel more, which magnifies the radii of the data.
_LOG_MOST_GROWTH, _LOG_MOST_GROWTH_FOR_BALLS = 4.3, 2.5
_LONG_JET = 8


class Cut(NamedTuple):
    """The ray from a singular point in a direction."""

    singular: SingularPoint
    direction: Number

    def position(self, point: Number) -> ComplexBall:
        """The coordinate in which the cut is the positive axis."""
        return (point.coarse - self.singular.point.coarse) / self.direction.coarse

    def may_meet(self, disc: Disc) -> bool:
        u = self.position(disc.centre.point)
        gap = log_least_size(u.imag()) + log_least_size(self.direction.coarse)
        return not _is_negative(u.real()) and gap <= disc.log_radius

    def may_separate(self, a: Number, b: Number) -> bool:
        u, v = self.position(a), self.position(b)
        if _is_negative(u.real()) and _is_negative(v.real()):
            return False
        return not _is_negative(-u.imag() * v.imag())


def _is_negative(ball: Any) -> bool:
    return ball.is_nonzero() and ball.mid() < 0


class Sheet(NamedTuple):
    """An expansion with its initial values, and a point at which it gives the wanted branch."""

    expansion: Expansion
    columns: Columns
    anchor: Number


class Cell(NamedTuple):
    disc: Disc
    cuts: list[Cut]
    sheets: dict[tuple[int, ...], Sheet]


class Atlas:
    """
    The expansions at one working precision, from ``columns`` of coordinates at the base.

    With ``weights``, the solution is that combination of the columns, and ``missing`` says how
    many bits the columns have lacked for the given accuracy.
    """

    def __init__(
        self,
        equation: Equation,
        base: Vertex,
        is_analytic: bool,
        columns: Columns,
        weights: list[ComplexBall] | None,
        bits: int,
        accuracy: int,
    ) -> None:
        self._equation, self._base, self._is_analytic = equation, base, is_analytic
        self._columns, self._weights, self._accuracy = columns, weights, accuracy
        self.bits, self.field, self.missing = bits, columns[0][0].parent(), -inf
        others = [s for s in equation.singular_points if s is not base.singular]
        self._cuts = [Cut(s, s.point - base.point) for s in others]
        if not is_analytic and base.singular:
            self._cuts.append(Cut(base.singular, Gaussian(-1)))
        self._cells: dict[tuple[int, Any], Cell | None] = {}
        self._sheets: list[Sheet] = []
        self._last: Cell | None = None

    def jet(self, point: Number, length: int) -> list[ComplexBall] | None:
        """The Taylor coefficients at a point; ``None`` for a ball that is too wide for a disc."""
        ball = point.ball(self.field)
        cell = self._last
        if cell is None or (t := cell.disc.offset(ball)) is None:
            cell = self._cell(point if point.is_exact else Gaussian.centre_of(ball))
            if (t := cell.disc.offset(ball)) is None:
                return None
            self._last = cell
        # A wide ball has a loose enclosure; but cutting up an area takes many more pieces.
        # A long jet serves to bound a remainder, which may be loose.
        growth = 1 if length > _LONG_JET else max(1, cell.disc.growth)
        if not point.is_exact and log_radius(t) + growth > (-2 if t.imag().is_exact() else 0):
            return None
        sides = tuple([self._side(cut, point) for cut in cell.cuts])
        if sides not in cell.sheets:
            cell.sheets[sides] = self._sheet(cell, point)
        turn = 0
        if cell.disc.centre is self._base.singular and not self._is_analytic:
            turn = self._turn(point)
        return cell.sheets[sides].expansion.jet(t, length, turn, not point.is_exact)

    def _cell(self, point: Number) -> Cell:
        """A disc that serves an exact point."""
        for singular in self._equation.singular_points:
            room = singular.log_room
            gap = log_size(point.coarse - singular.point.coarse)
            if gap < min(room, 4) - 3 and (singular is self._base.singular or singular.is_apparent):
                for level in range(floor(min(room, 4) - 1), floor(max(gap, -4096) + 1.5), -1):
                    if cell := self._cell_at(level, singular):
                        return cell
        distance = self._equation.clearance(point)[1]
        level = floor(min(distance - 1.3, self._last.disc.log_radius + 1 if self._last else 2))
        while True:
            centre = self._equation.centre(point.approximation(-level))
            if cell := self._cell_at(level, centre):
                return cell
            level -= 1

    def _cell_at(self, level: int, centre: Centre) -> Cell | None:
        key = level, centre if centre.multiplicity else centre.point
        if key not in self._cells:
            disc, cell = Disc(centre, level), None
            if disc.is_tame(_LOG_MOST_GROWTH_FOR_BALLS if self._weights else _LOG_MOST_GROWTH):
                cuts = [c for c in self._cuts if c.singular is not centre and c.may_meet(disc)]
                cell = Cell(disc, cuts, {})
            self._cells[key] = cell
        return self._cells[key]

    def _side(self, cut: Cut, point: Number) -> int:
        singular, u = cut.singular, cut.position(point)
        if singular is self._base.singular:
            return self._turn(point)
        if u.imag().is_nonzero():
            return 1 if u.imag().mid() > 0 else -1
        if _is_negative(u.real()) or singular.is_apparent:
            return 0
        if point.is_exact:
            position = (point - singular.point) / cut.direction
            if (side := position.imag_part().sign()) or position.real_part().sign() < 0:
                return side
        raise ValueError(
            f"the path from {self._base.point} to {point} runs through the singular point "
            f"{singular.point}: give a path that goes around it"
        )

    def _turn(self, point: Number) -> int:
        """Which logarithm is the principal one at a point, seen from the base."""
        direction = point - self._base.point
        if point.is_exact:
            return turn_of(direction)
        ball = direction.ball(self.field)
        if ball.real().mid() >= 0 and not ball.contains_zero():
            return 0
        if ball.imag().is_zero() and ball.real().is_nonzero() or ball.imag().is_nonzero():
            return -1 if _is_negative(ball.imag()) else 1
        raise ValueError(
            f"the ball {point} meets the branch cut to the left of {self._base.point}: "
            "give a ball on one side of it"
        )

    def _sheet(self, cell: Cell, point: Number) -> Sheet:
        centre = cell.disc.centre
        anchor = centre.point
        if cell.cuts:
            anchor = point if point.is_exact else Gaussian.centre_of(point.ball(self.field))
        path, columns = [self._base.point], self._columns
        if (nearest := self._neighbour(anchor)) is not None:
            path, columns = [nearest.expansion.disc.centre.point, nearest.anchor], nearest.columns
        route = Route(self._equation, [*path, anchor, centre.point], self.bits)
        combined = columns = route.transport(columns, self._equation.order, self.bits)
        if self._weights is not None:
            entries = [entry for column in columns for entry in column]
            self.missing = max(self.missing, missing_bits(entries, self._accuracy + 8))
            combined = product(columns, [self._weights])
        is_analytic = centre is not self._base.singular or self._is_analytic
        sheet = Sheet(cell.disc.expansions(combined, self.bits, is_analytic)[0], columns, anchor)
        if centre is not self._base.singular:
            self._sheets.append(sheet)
        return sheet

    def _neighbour(self, anchor: Number) -> Sheet | None:
        """The nearest sheet, if it is nearer than the base and no cut lies between."""

        def distance(point: Number) -> float:
            return abs(complex(point.coarse - anchor.coarse))

        sheet = min(self._sheets, key=lambda s: distance(s.anchor), default=None)
        if sheet is None or not distance(sheet.anchor) < distance(self._base.point):
            return None
        for cut in self._cuts:
            if cut.may_separate(sheet.anchor, anchor) and not cut.singular.is_apparent:
                on_cut = (cut.position(p).imag().is_zero() for p in (sheet.anchor, anchor))
                behind = (_is_negative(-cut.position(p).real()) for p in (sheet.anchor, anchor))
                if cut.singular is not self._base.singular or not (all(on_cut) and all(behind)):
                    return None
        return sheet
