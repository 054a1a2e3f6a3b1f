r"""
Walking along a segment between ordinary points.

The walk visits points `P` that lie exactly on the segment. Two successive ones lie in the inner
`0.62` of a disc without singular points, whose centre is the first of them or their middle. The
steps join *nodes*: numbers with few digits, within `d/16` of the `P`, where `d` is the distance to
the singular points. The nodes lie in the same discs, so the steps are homotopic to the segment.

Passing at a distance `\epsilon` from a singular point takes about `\log(1/\epsilon)` such steps.
If the point is regular, two do: into its local basis, and out again.
"""

from math import floor, log2, pi
from typing import Any, NamedTuple

from sage.rings.complex_arb import ComplexBall

from ..arithmetic.balls import (
    COARSE,
    ball_field,
    is_sharp,
    log_blur,
    log_least_size,
    log_size,
    moved,
    power_of_two,
)
from ..arithmetic.numbers import Gaussian, Number
from ..series.centres import SingularPoint
from ..series.equation import Equation
from ..series.steps import Step

LOG_STRIDE, LOG_LAST_STRIDE = log2(0.5), log2(0.62)
# A shortcut costs about as much as the steps that approach a point by this power of 2.
_LEAST_DEPTH = 6


class Budget(NamedTuple):
    """The precision of a route, how long its terms may grow, and whether it may use strides."""

    bits: int
    most_growth: float
    has_strides: bool


class Shortcut(NamedTuple):
    """Two steps from one singular point, to the nodes before and after it."""

    entry: Step
    exit: Step


class _TooBlurred(Exception):
    """The balls are too wide to tell on which side of a singular point the segment lies."""


def node_near(ball: ComplexBall, log_distance: float) -> Gaussian:
    """The number with fewest binary digits within a sixteenth of a distance from a point."""
    finest = 4 - floor(log_distance)
    for bits in range(finest - 4, finest):
        node = Gaussian.near(ball, bits)
        if log_size(node.ball(ball.parent()) - ball) < log_distance - 4:
            return node
    return Gaussian.near(ball, finest + 1)


def walk(
    equation: Equation, start: Number, end: Number, budget: Budget
) -> list[Gaussian | Shortcut]:
    """The nodes and shortcuts between two points, in order."""
    field = COARSE
    while equation.singular_points:
        try:
            return _Walk(equation, start.ball(field), end.ball(field), budget).stops()
        except _TooBlurred:
            field = ball_field(2 * field.precision())
    return []


class _Walk:
    def __init__(self, equation: Equation, start: Any, goal: Any, budget: Budget) -> None:
        self._equation, self._start, self._goal = equation, start, goal
        self._field, self._budget = start.parent(), budget
        self._direction = (goal - start) / moved(self._field, abs(goal - start))

    def stops(self) -> list[Gaussian | Shortcut]:
        point, stops = self._start, list[Gaussian | Shortcut]()
        has_node = True
        while True:
            distance, nearest = self._nearest(point)
            if not has_node:
                stops.append(node_near(point, distance))
            remaining = log_size(self._goal - point)
            if remaining < distance + LOG_LAST_STRIDE:
                return stops
            if found := self._shortcut(point, distance, nearest):
                point, has_node = found[0], True
                stops.append(found[1])
                continue
            length = min(distance + LOG_STRIDE, remaining - 1)
            if self._budget.has_strides:
                if self._has_room(point, remaining - 1, LOG_LAST_STRIDE, distance):
                    return stops
                halves = (min(distance - k / 4, remaining - 1.5) for k in range(8))
                length = 1 + next(
                    h for h in halves if self._has_room(point, h, LOG_STRIDE, distance)
                )
            point, has_node = self._ahead(point, length), False

    def _ahead(self, point: ComplexBall, log_length: float) -> ComplexBall:
        return point + self._direction * power_of_two(self._field, log_length)

    def _has_room(self, point: Any, half: float, log_ratio: float, distance: float) -> bool:
        """Whether the disc about the point at ``2^half`` ahead reaches back with room to spare."""
        if half > distance + 1:
            return False
        return half < self._equation.log_distance(self._ahead(point, half)) + log_ratio

    def _nearest(self, point: ComplexBall) -> tuple[float, SingularPoint]:
        points = self._equation.singular_points
        distances = [log_least_size(point - s.ball(self._field)) for s in points]
        if (distance := min(distances)) < max(log_blur(point), log_blur(self._goal)) + 16:
            raise _TooBlurred
        return distance, points[distances.index(distance)]

    def _shortcut(
        self, point: ComplexBall, distance: float, singular: SingularPoint
    ) -> tuple[ComplexBall, Shortcut] | None:
        """A later point of the segment, with the steps to it through a singular point."""
        reach = min(singular.log_room + LOG_STRIDE, max(distance, log_size(self._goal - point)) + 1)
        if distance > reach:
            return None
        centre = singular.ball(self._field)
        # In this coordinate the singular point is 0, and the segment runs to the right.
        first, last = ((z - centre) / self._direction for z in (point, self._goal))
        passes = first.real().mid() < 0 < last.real().mid()
        least = log_size(first.imag()) if passes else min(distance, log_size(last))
        depth = max(distance, min(reach, log_size(last))) - least
        if depth < _LEAST_DEPTH * (1 if singular.is_rational else 4) or not singular.is_regular:
            return None
        if not singular.has_exact_recurrences and depth < self._budget.bits / 200:
            return None
        entry = Step(singular, node_near(point, distance), turn := _turn(point - centre))
        if entry.growth > self._budget.most_growth:
            return None
        target = self._goal
        while True:
            if log_size(target - centre) > reach:
                along = power_of_two(self._field, reach - 0.1) - moved(self._field, first.real())
                target = point + self._direction * along
            if reach < least + _LEAST_DEPTH or target is not self._goal and reach < distance - 1:
                return None
            exit = self._exit(singular, point - centre, turn, target)
            if exit.growth <= self._budget.most_growth:
                return target, Shortcut(entry, exit)
            reach -= 1

    def _exit(self, singular: SingularPoint, entry: Any, turn: int, target: Any) -> Step:
        """The step to a point, with the logarithm continued along the segment from the entry."""
        ratio = (target - singular.ball(self._field)) / entry
        if ratio.real().mid() < 0 and not is_sharp(ratio.imag()):
            raise _TooBlurred
        node = node_near(target, self._nearest(target)[0])
        angle = _angle(-entry if turn else entry) + _angle(ratio)
        return Step(singular, node, turn + round(angle / pi))


def _turn(ball: ComplexBall) -> int:
    return int(ball.real().mid() < 0)


def _angle(ball: ComplexBall) -> float:
    return float(ball.arg().mid())
