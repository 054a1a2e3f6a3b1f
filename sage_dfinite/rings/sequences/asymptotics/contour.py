r"""
The path of Cauchy's integral: a circle, with a cut from each singular point inside it.

In the coordinate `\log x` all parts are straight. A cut starts with a radial *slit*, which lies in
the disc of the local series. If more points follow on its ray, it then bends to the right, and all
paths from 0 pass such points on the left. Away from the slits it is enough to bound the function,
which a chain of discs does.
"""

from collections.abc import Sequence
from math import floor, inf, log1p, sin, tau
from typing import NamedTuple

from gmpy2 import mpq

from ....errors import UndecidedError
from ....numerics.arithmetic.balls import COARSE, log_least_size, log_radius, log_size
from ....numerics.arithmetic.numbers import Gaussian, Number
from ....numerics.paths.routes import Route
from ....numerics.paths.vertices import singular_points_between, turn_of
from ....numerics.series.centres import SingularPoint
from ....numerics.series.discs import Disc
from ....numerics.series.equation import Equation
from ..shapes import Ball
from .germs import Germ, norm
from .pieces import REALS, Piece, exponential_remainder, log_modulus

_LEAST_GAP = 1e-9
_LOG_MOST_GROWTH = 5.5
# A bound that is too large by so many bits only delays the first index a little.
_BLUR_BITS = 8
_ORIGIN = Gaussian(0)


class Blurred(Exception):
    """The precision ran out; the argument is the share of the way that it lasted for."""


def logarithm(number: Number, field: Ball = COARSE) -> Ball:
    """The principal logarithm, sharp on the negative axis too."""
    turn, ball = turn_of(number), number.ball(field)
    return (-ball).log() + field(0, turn) * field.pi() if turn else ball.log()


def germ_at(point: SingularPoint, start: list[Ball], bits: int) -> Germ:
    """The solution with these coordinates at 0, continued along the ray to a singular point."""
    equation, end, field = point.equation, point.point, start[0].parent()
    path: list[Number] = [_ORIGIN, end]
    if singular_points_between(equation, _ORIGIN, end):
        near = [p for p in nonzero_points(equation) if not abs(p.point.coarse) > abs(end.coarse)]
        angle = mpq(_ray(point, near)[1])
        middle = end * Gaussian(mpq(1, 2), angle / 2)
        size = log_least_size(middle.coarse * COARSE(float(angle)))
        path.insert(1, middle.approximation(5 - floor(size)))
    [coordinates] = Route(equation, path, bits, False, True).transport([start], len(start), bits)
    direction = path[-2] - end
    offset = logarithm(direction, field) - (-direction.ball(field) / end.ball(field)).log()
    return Germ(point, coordinates, offset, bits)


def nonzero_points(equation: Equation) -> list[SingularPoint]:
    """The singular points other than 0."""
    origin = equation.singular_point_at(_ORIGIN)
    return [point for point in equation.singular_points if point is not origin]


def _ray(point: SingularPoint, others: Sequence[SingularPoint]) -> tuple[list[bool], float]:
    """For each other point on the ray, whether it lies behind; and a free angle to both sides."""
    behind, gap = [], 1.0
    for other in others:
        if other is point or not (ratio := other.point / point.point).coarse.real() > 0:
            continue
        if ratio.imag_part().is_zero():
            behind.append((ratio - Gaussian(1)).real_part().sign() > 0)
        else:
            gap = min(gap, float(ratio.coarse.arg().below_abs().lower()))
    if gap < _LEAST_GAP:
        raise UndecidedError(f"a singular point is too close to the ray through {point.point}")
    return behind, 2.0 ** floor(log_size(COARSE(gap)) - 2)


def circle(equation: Equation, rate: Ball, width: float) -> Ball:
    """The logarithm of a radius, up to ``width`` beyond ``-rate``, that keeps clear of trouble."""
    gaps = [(float((log_modulus(p.point) + rate).mid()), p) for p in nonzero_points(equation)]
    width = min([width, *(0.9 * gap for gap, p in gaps if gap < 2 * width and not p.is_regular)])
    if width < _LEAST_GAP:
        raise UndecidedError("another singular point is too close to the dominant ones")
    inner = [gap for gap, p in gaps if 0 < gap < width and not p.is_apparent]

    def merit(choice: float) -> float:
        clearance = min(abs(gap - choice) for gap, _ in gaps) / (0.15 * width)
        return choice * min(1, clearance) * 0.65 ** sum(gap < choice for gap in inner)

    best = max((width * k / 37 for k in range(8, 37)), key=merit)
    if merit(best) < _LEAST_GAP * width:
        raise UndecidedError("no circle was found that avoids the singular points")
    return REALS((REALS(best) - rate).mid())


class _Place(NamedTuple):
    """A point of the contour by its logarithm, and a jet at a node next to it."""

    log: Ball
    node: Gaussian
    jet: list[Ball]


class Contour:
    """The circle of radius ``exp(log_radius)``; ``germs`` stand for the points inside it."""

    def __init__(self, germs: Sequence[Germ], log_radius: Ball, bits: int) -> None:
        self._equation, self._log_radius, self._bits = germs[0].point.equation, log_radius, bits
        points = nonzero_points(self._equation)
        self._inner = [p for p in points if log_modulus(p.point) < log_radius]
        self._germs = germs

    def slit(self, germ: Germ) -> Ball:
        """The length of a slit in the logarithmic coordinate."""
        return germ.slit.min(self._log_radius - log_modulus(germ.point.point))

    def remainders(self, is_real: bool) -> tuple[Piece, dict[Germ, Piece]]:
        """The bounds on the integral over the circle, and over each cut beyond its slit."""
        ends, cuts = [], {}
        for germ in self._germs:
            end, cut = self._cut(germ)
            ends.append(end)
            if cut is not None:
                cuts[germ] = cut
        ends.sort(key=lambda end: end.log.imag().mid())
        goals = [end.log for end in ends[1:]] + [ends[0].log + COARSE(0, 2) * COARSE.pi()]
        bends = [any(_ray(germ.point, self._inner)[0]) for germ in self._germs]
        is_symmetric, size = is_real and not any(bends), REALS.zero()
        for end, goal in zip(ends, goals, strict=True):
            middle = (end.log + goal) / 2
            height = sin(float(middle.imag().mid()))
            if not is_symmetric:
                size += self._walk(end, goal)[1]
            elif height > -_LEAST_GAP / 4:
                size += 2 * self._walk(end, goal if height > _LEAST_GAP / 4 else middle)[1]
        return exponential_remainder(size, -self._log_radius), cuts

    def _cut(self, germ: Germ) -> tuple[_Place, Piece | None]:
        """The left side of the end of a cut, and the bound on the jump beyond its slit."""
        slit, log = self.slit(germ), logarithm(germ.point.point)
        node, left, right = germ.sides(slit)
        start = _Place(log + slit, node, left)
        if germ.slit > self._log_radius - log.real():
            return _wound(start), None
        behind, angle = _ray(germ.point, self._inner)
        goal = COARSE(self._log_radius, log.imag() - REALS(angle * sum(behind) / (len(behind) + 1)))
        end = _wound(self._walk(start, goal)[0])
        if not germ.has_jump:
            return end, None
        jump = start._replace(jet=[a - b for a, b in zip(left, right, strict=True)])
        return end, exponential_remainder(self._walk(jump, goal, False)[1], -start.log.real())

    def _walk(self, start: _Place, goal: Ball, is_sharp: bool = True) -> tuple[_Place, Ball]:
        r"""The solution at the goal, and a bound on its integral over `2\pi` on the way."""
        equation, (log, node, jet) = self._equation, start
        field, line = jet[0].parent(), goal - log
        length, done, total, top = float(abs(line).upper()), 0.0, REALS.zero(), -inf
        while done < 1:
            here = (log + line * REALS(done)).exp()
            distance = equation.log_distance(node.coarse)
            level = floor(min(distance - 0.85, log_size(here)))
            while not (disc := Disc(equation.centre(node), level)).is_tame(_LOG_MOST_GROWTH):
                level -= 1
            reach = 0.74 - 2.0 ** (log_size(here - node.coarse) - level)
            if reach < 0.2:
                raise UndecidedError("the contour passes too close to a singular point")
            step = log1p(reach * 2.0 ** (level - log_size(here))) / max(length, 1e-300)
            before, done = done, min(1.0, done + step)
            [expansion] = disc.expansions([jet], max(32, min(self._bits, _accuracy(jet) + 16)))
            for _, [polynomial], error in expansion.series():
                total += norm(polynomial, error) * (REALS(done) - REALS(before))
            centre, node = node, Gaussian.near((log + line * REALS(done)).exp(), 10 - level)
            jet = expansion.jet((node - centre).ball(field) >> level, len(jet))
            top = max(top, log_least_size(jet[0]))
            if is_sharp and log_radius(jet[0]) - _BLUR_BITS > top > -inf:
                raise Blurred(done)
        return _Place(goal, node, jet), total * abs(line) / (2 * REALS.pi())


def _accuracy(jet: list[Ball]) -> int:
    return max(entry.accuracy() for entry in jet)


def _wound(place: _Place) -> _Place:
    """The same place, with an argument between 0 and a full turn, up to rounding."""
    turns = floor(float(place.log.imag().mid()) / tau)
    return place._replace(log=place.log - COARSE(0, 2 * turns) * COARSE.pi())
