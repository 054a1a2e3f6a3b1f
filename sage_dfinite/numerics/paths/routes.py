r"""
Cutting a path into steps.

An end with many digits is reached by the bit-burst method: through approximations that double
in length, so that a step with long numbers is short and needs few terms.
"""

from itertools import pairwise
from math import ceil, inf, log2
from operator import call
from typing import Any, NamedTuple

from .. import kernel
from ..arithmetic import progress
from ..arithmetic.balls import (
    COARSE,
    Columns,
    identity,
    is_sharp,
    log_blur,
    log_radius,
    log_size,
    moved,
    power_of_two,
)
from ..arithmetic.elimination import solve
from ..arithmetic.numbers import Gaussian, Number
from ..kernel.cores import core_count, on_all_cores
from ..series.bounds import log_sum
from ..series.centres import SingularPoint
from ..series.discs import Disc, Landing
from ..series.equation import Equation
from ..series.steps import Step, Stride
from .vertices import Vertex, locate, located_vertices, turn_of
from .walks import LOG_LAST_STRIDE, LOG_STRIDE, Budget, node_near, walk

_LOG_MOST_TERMS = 27
# Below this precision the interpreter, which has one thread, takes most of the time.
_THREAD_BITS = 2500
# The largest ratio of a step to the radius of convergence.
_LOG_LONGEST = log2(0.75)


class Link(NamedTuple):
    """A :class:`Step`, :class:`Stride` or :class:`Landing`, taken forwards or backwards."""

    step: Any
    is_reversed: bool = False


class Route:
    """
    The steps along a path, planned for a precision of about ``bits``.

    Only apparent singular points may lie inside a segment, unless ``crosses_regular`` is set.
    ``is_single`` says that one solution will be carried, and not a whole basis.
    """

    def __init__(
        self,
        equation: Equation,
        path: list[Number],
        bits: int,
        crosses_regular: bool = False,
        is_single: bool = False,
    ) -> None:
        self._equation, self._bits, order = equation, bits, equation.order
        self._most_growth = log2(max(100, 2500 / max(1, order), order**2, bits / 4))
        # A stride needs the whole basis, and goes twice as far as a step.
        self._has_strides = not is_single or order <= 2 or bits < 1500
        self.vertices = located_vertices(equation, path, crosses_regular)
        self.links: list[Link] = []
        self._is_real = (
            equation.is_real
            and all(number.coarse.imag().is_zero() for number in path)
            and all(not v.singular or v.singular.is_apparent for v in self.vertices)
        )
        first, last = self.vertices[0], self.vertices[-1]
        if not order or (first is last and path[0].is_exact and path[-1].is_exact):
            return
        node = None
        if not first.singular:
            node = self._node(first.point, self.vertices[:2][-1].point, True)
            self.links += _reversed(self._approach(node, path[0]))
        for start, end in pairwise(self.vertices):
            node = self._follow(start, end, node, end is last)
        if node is not None:
            self.links += self._approach(node, path[-1])

    def transport(self, columns: Columns, rows: int, bits: int) -> Columns:
        """From coordinates at the start to at least the first ``rows`` coordinates at the end."""
        order, field = self._equation.order, columns[0][0].parent()
        rows, bits = int(rows), int(bits)
        is_real = self._is_real and all(b.imag().is_zero() for column in columns for b in column)
        if bits > _THREAD_BITS and kernel.compiled and core_count() > 1:
            with progress.Tasks([]):
                self._sum_ahead(len(columns) >= order, rows, bits)
        with progress.Tasks(self.links) as links:
            for link in links:
                if link.is_reversed:
                    columns = solve(link.step.apply(identity(field, order), order, bits), columns)
                else:
                    needed = rows if link is self.links[-1] else order
                    columns = link.step.apply(columns, needed, bits)
        if is_real:
            return [[moved(field, entry.real()) for entry in column] for column in columns]
        return columns

    def _sum_ahead(self, is_whole_basis: bool, rows: int, bits: int) -> None:
        """Sum on all cores the series that do not depend on the steps before them."""
        jobs = []
        for link in self.links:
            step, is_last = link.step, link is self.links[-1] and not link.is_reversed
            needs_basis = is_whole_basis or link.is_reversed or isinstance(step, Stride)
            if needs_basis and not isinstance(step, Landing):
                jobs += step.basis_jobs(rows if is_last else self._equation.order, bits)
        on_all_cores(call, jobs, progress.report)

    def _node(self, point: Number, neighbour: Number, is_end: bool) -> Gaussian:
        """The node of a vertex. An end of the path is its own node unless it has many digits."""
        ball, scale = self._equation.clearance(point)
        if neighbour is not point:
            scale = min(scale, log_size((point - neighbour).refined(is_sharp)))
        if is_end:
            scale, spare = min(scale, 0), 72 if self._bits < 2000 else 20
            if isinstance(point, Gaussian) and point.height + scale <= spare:
                return point
        if log_blur(ball) > scale - 12:
            ball = point.refined(lambda b: log_blur(b) < scale - 12)
        return node_near(ball, scale)

    def _follow(self, start: Vertex, end: Vertex, node: Any, is_last: bool) -> Gaussian | None:
        """Add the links of one segment, from the node of its start; return that of its end."""
        a, b, goal, arrival = start.point, end.point, None, None
        if end.singular:
            b, goal, arrival = self._departure(end.singular, start, node)
        else:
            goal = self._node(b, a, is_last)
        if start.singular:
            a, node, departure = self._departure(start.singular, Vertex(b, None), goal)
            self.links.append(Link(departure))
        if a is not b:
            nodes, budget = [node], Budget(self._bits, self._most_growth, self._has_strides)
            for stop in walk(self._equation, a, b, budget):
                if isinstance(stop, Gaussian):
                    nodes.append(stop)
                else:
                    entry, exit = stop
                    self.links += [*self._join(*nodes, entry.target), Link(entry, True), Link(exit)]
                    nodes = [exit.target]
            self.links += self._join(*nodes, goal)
        if arrival is None:
            return goal
        self.links.append(Link(arrival, True))
        return None

    def _departure(
        self, singular: SingularPoint, towards: Vertex, node: Gaussian | None
    ) -> tuple[Number, Gaussian, Step]:
        """A point on the way from a singular point to a vertex, its node, and the step there."""
        direction = towards.point - singular.point
        turn, length = turn_of(direction), log_size(direction.refined(is_sharp))
        room = singular.log_room - length
        # Rounded recurrences are slow at high precision: leave more of the way to exact ones.
        if self._equation.integers is not None and not singular.has_exact_recurrences:
            room -= max(0, log2(self._bits / 1000 + 1e-9))
        if node is not None and room + LOG_LAST_STRIDE > 0:
            step = Step(singular, node, turn)
            if step.growth <= self._most_growth:
                return towards.point, node, step
        share = min(room + LOG_STRIDE, -1)
        while True:
            point = singular.point + direction * Gaussian.centre_of(power_of_two(COARSE, share))
            node = node_near(*self._equation.clearance(point))
            if (step := Step(singular, node, turn)).growth <= self._most_growth:
                return point, node, step
            share -= 1 if step.growth == inf else ceil((step.growth - self._most_growth) / 4)

    def _join(self, *nodes: Any) -> list[Link]:
        """Steps through the nodes, halved until their terms do not grow too much."""
        pairs = [(a, b) for a, b in pairwise(nodes) if a != b]
        steps = [self._step(a, b) for a, b in pairs]
        for step in filter(None, steps):
            if _LOG_MOST_TERMS < step.growth < inf:
                raise ValueError(
                    f"the solutions vary too fast near {step.target}: that takes about "
                    f"10^{int(step.growth * 0.30103)} terms; use a shorter path, or local_basis "
                    "at the irregular singular point"
                )
        links = []
        for (a, b), found in zip(pairs, steps, strict=True):
            if found and found.growth <= self._most_growth:
                links.append(Link(found))
            else:
                links += self._join(a, (a + b) * Gaussian(0.5), b)
        return links

    def _step(self, a: Gaussian, b: Gaussian) -> Step | Stride | None:
        """The better way from one node to another, unless they are too far apart for either."""
        start, length = self._equation.centre(a), log_size((b - a).coarse)
        longest = LOG_LAST_STRIDE if self._has_strides else _LOG_LONGEST
        step = Step(start, b) if length < start.log_room + longest else None
        is_too_long = step is None or self._most_growth < step.growth < _LOG_MOST_TERMS
        if self._has_strides and is_too_long:
            middle = self._equation.centre((a + b) * Gaussian(0.5))
            if length - 1 < middle.log_room + _LOG_LONGEST:
                return Stride(middle, b)
        return step

    def _approach(self, node: Gaussian, target: Number) -> list[Link]:
        """The links from a node to the number or ball that it stands for."""
        links: list[Link] = []
        point = target if target.is_exact else locate(self._equation, target).point
        width = -inf if target.is_exact else log_radius(target.coarse)
        digits = max(8, node.height)
        while node != target:
            digits *= 2
            if isinstance(target, Gaussian) and target.height <= digits + 8:
                return links + self._join(node, target)
            gap = _log_gap(point, node, 2 * digits)
            is_final = gap <= width - 3
            if is_final or self._bits <= 256 or gap <= -self._bits / 8:
                disc = Disc(self._equation.centre(node), ceil(log_sum([gap, width]) + 0.45))
                if disc.is_tame(self._most_growth if is_final else 4):
                    return [*links, Link(Landing(disc, target))]
                if is_final:
                    raise ValueError(
                        f"the ball {target} is too wide, or too near a singular point: "
                        "give narrower ones, or use Evaluator, which cuts it up"
                    )
            closer = point.approximation(digits)
            links += self._join(node, closer)
            node = closer
        return links


def _log_gap(a: Number, b: Number, bits: int) -> float:
    """The binary logarithm of the distance between two numbers, or ``-bits`` if that is more."""
    gap = (a - b).refined(lambda ball: is_sharp(ball) or log_size(ball) < -bits, bits // 2)
    return max(log_size(gap), -bits)


def _reversed(links: list[Link]) -> list[Link]:
    return [Link(link.step, not link.is_reversed) for link in reversed(links)]
