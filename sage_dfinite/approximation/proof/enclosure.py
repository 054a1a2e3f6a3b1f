"""The true solution on the whole interval: zones at the singular ends, and cells between them."""

from bisect import bisect_left
from functools import reduce
from typing import Any

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

from ...symbolic.trees import is_rational
from ..setting import Setting, real_ball
from .branches import require_one_branch
from .cells import cover
from .ends import EndZone, end_zone


def first_reach(setting: Setting) -> Rational:
    """The length of the longest zone at a singular end."""
    return QQ(2) ** min(-4, int(setting.length.real().log(2).mid().floor()) - 3)


class Enclosure:
    """Models whose errors are about ``10^-digits`` times the size of the solution, or 1."""

    def __init__(self, solution: Any, setting: Setting, digits: int) -> None:
        self.setting, self.digits = setting, digits
        require_one_branch(solution, setting)
        reach = first_reach(setting)
        self.zones = [
            end_zone(solution, setting, end, reach, digits) for end in setting.singular_ends
        ]
        reaches = {zone.origin.side: zone.reach for zone in self.zones}
        low, high = (
            _rational_beyond(end.point + end.side * reaches.get(end.side, 0), -end.side)
            for end in setting.ends
        )
        self.cells = cover(solution, setting, low, high, digits)
        self._tops = [(cell.centre + cell.radius).real().mid() for cell in self.cells]

    def zone_at(self, point: ComplexBall) -> EndZone | None:
        """The zone that holds the point, if one does."""
        return next((z for z in self.zones if z.origin.distance(point).real() < z.reach), None)

    def __call__(self, point: ComplexBall) -> ComplexBall:
        """The solution at a point of the interval that is no singular end."""
        if zone := self.zone_at(point):
            return zone.germ.at(zone.origin.distance(point).log())
        # A ball that touches several cells lies in one or another of them.
        first, last = (bisect_left(self._tops, end) for end in point.real().endpoints())
        cells = self.cells[max(min(first, len(self.cells) - 1) - 1, 0) : last + 2]
        return reduce(ComplexBall.union, [cell(point) for cell in cells if cell.meets(point)])


def _rational_beyond(point: Any, direction: int) -> Any:
    """The point if it is rational, else a rational number just to one side of it."""
    if is_rational(point):
        return QQ(point)
    ball = real_ball(point).real()
    if direction > 0:
        return RealField(100, rnd="RNDU")(ball.upper()).exact_rational()
    return RealField(100, rnd="RNDD")(ball.lower()).exact_rational()
