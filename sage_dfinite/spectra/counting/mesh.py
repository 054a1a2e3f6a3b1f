"""
The interval in cells, for one window of eigenvalues; and the number of levels below each of them.

A cell holds at most one zero of a solution, so signs at the nodes count the zeros. By Sturm's
theorem these, with one more sign for the condition on the right, count the levels.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import ceil, floor, log2

import numpy
from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...numerics.arithmetic import progress
from ...numerics.arithmetic.balls import COARSE
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...symbolic import substitute, to_ball
from ...symbolic.pieces import precedes
from ..ends import XI, Cut, RegularEnd
from .cells import (
    ROUNDOFF,
    TINY,
    UPWARD,
    Cells,
    Float,
    Floats,
    cell_counts,
    machine_balls,
    on_cells,
    solved,
)
from .panels import Panel
from .products import Grouping, Integers, Matrices, sign_changes
from .sturm import Line

_BATCH, _MOST_CELLS = 1024, 2_000_000
_NODE_UNIT = 2.0**-40


def _machine_matrix(rows: list[list[ComplexBall]]) -> Floats:
    """The midpoints and the radii."""
    pairs = [machine_balls([c.real()]) for row in rows for c in row]
    return numpy.array([[v[0] for v, _ in pairs], [radius for _, radius in pairs]]).reshape(2, 2, 2)


class Mesh:
    """Eigenvalues are ``centre + radius * value``, for values from ``low`` to ``high``."""

    def __init__(self, line: Line, low: float, high: float, depth: float) -> None:
        self.line, self.centre = line, Float((low + high) / 2)
        self.radius = Float(2.0 ** ceil(log2((high - low) * 0.51))) if low < high else Float(0)
        reach = Float(0.499 * (high - low)) / (self.radius or 1)
        self.low, self.high = -reach, reach
        window = COARSE(QQ(low)).union(COARSE(QQ(high))).union(COARSE(self.exact(-reach)))
        window = window.union(COARSE(self.exact(reach)))
        self._places = [end.place(window, depth) for end in line.ends]
        pairs = zip(line.ends, self._places, strict=True)
        self.cuts: list[Cut] = [end.cut(place, window) for end, place in pairs]
        if not precedes(self.cuts[0].point, self.cuts[1].point):
            raise UndecidedError("the problem has an extreme scale: rescale the variable")
        self._panels = [list(self._panels_of(k)) for k in range(len(line.panels))]
        self._build()

    def exact(self, value: Float) -> Rational:
        """The eigenvalue that a value stands for."""
        centre, offset = (QQ(z.as_integer_ratio()) for z in (self.centre, self.radius * value))
        return centre + offset

    def _panels_of(self, index: int) -> Iterator[Panel]:
        span, last = self.line.problem.spans[index], len(self.line.panels) - 1
        left = self._knots(0)[::-1] if index == 0 else [span.left]
        right = self._knots(1) if index == last else [span.right]
        knots = [left[0]]
        for knot in [*left[1:], *right[:-1]]:
            if precedes(knots[-1], knot) and precedes(knot, right[-1]):
                knots.append(knot)
        for a, b in pairwise([*knots, right[-1]]):
            yield from self.line.panels[index].between(a, b)

    def _knots(self, index: int) -> list[Expression]:
        """Points on the way to a cut, at which panels can be shared with other windows."""
        end, place, last = self.line.ends[index], self._places[index], self.cuts[index].point
        if isinstance(end, RegularEnd):
            return [last]
        first = 1 if end.point.is_infinity() else floor(log2(end.chart.least)) + 1
        powers = range(first, ceil(log2(place or 1)))
        return [*(substitute(end.chart.x, {XI: QQ(2) ** k}) for k in powers), last]

    def _build(self) -> None:
        panels = [panel for piece in self._panels for panel in piece]
        terms = numpy.array([panel.terms for panel in panels])
        errors = numpy.array([panel.errors for panel in panels])
        sizes, shift = numpy.abs(terms).sum(axis=2), abs(self.centre)
        errors[:, 1] += shift * errors[:, 2] + 2 * ROUNDOFF * (sizes[:, 1] + shift * sizes[:, 2])
        terms[:, 1] -= self.centre * terms[:, 2]
        terms[:, 2] *= self.radius
        errors[:, 2] *= self.radius
        counts = cell_counts(terms)
        if counts.sum() > _MOST_CELLS:
            raise UndecidedError(
                f"counting the levels near {float(self.centre):.6g} would take more than "
                f"{_MOST_CELLS:,} steps"
            )
        self._nodes = [
            (numpy.round(numpy.linspace(-1, 1, n + 1) / _NODE_UNIT) * _NODE_UNIT).astype(Float)
            for n in counts
        ]
        batches: list[list[tuple[int, Floats]]] = [[]]
        for k, nodes in enumerate(self._nodes):
            for start in range(0, len(nodes) - 1, _BATCH):
                if sum(len(part) for _, part in batches[-1]) > _BATCH:
                    batches.append([])
                batches[-1].append((k, nodes[start : start + _BATCH + 1]))

        heights: list[Floats] = []

        def solve(batch: list[tuple[int, Floats]]) -> tuple[Floats, Floats]:
            parts = [
                (
                    *on_cells(terms[k], errors[k] * UPWARD, nodes),
                    panels[k].width * numpy.diff(nodes),
                )
                for k, nodes in batch
            ]
            local, local_errors, widths = map(numpy.concatenate, zip(*parts, strict=True))
            heights.append(local[:, 1, 0] / (local[:, 2, 0] + 1e-6 * abs(local[:, 1, 0]) + TINY))
            return solved(local, local_errors, widths)

        with progress.Tasks(batches) as tasks:
            cells = list(map(solve, tasks))
        self._chain(cells, numpy.cumsum(counts))
        tops = numpy.flatnonzero(self._is_node)[_barrier_tops(numpy.concatenate(heights))]
        self._grouping = Grouping(len(self._is_node), tops)

    def _chain(self, batches: list[tuple[Floats, Floats]], ends: Integers) -> None:
        """Put the start, the jumps and the right condition among the cells, as constant ones."""
        (_, *left), (_, *right) = self.cuts
        rows = {0: [list(row) for row in zip(*left, strict=True)]}
        done = 0
        for span, piece in zip(self.line.problem.spans, self._panels, strict=True):
            if span.jump:
                rows[ends[done - 1]] = [[to_ball(c, COARSE) for c in row] for row in span.jump]
            done += len(piece)
        rows[ends[-1]] = [[-slope, y] for y, slope in right]
        if self.line.twist:
            rows[0] = rows[ends[-1]] = [[COARSE(int(i == j)) for j in (0, 1)] for i in (0, 1)]
        constants = numpy.array([_machine_matrix(matrix) for matrix in rows.values()])
        terms = numpy.concatenate([batch[0] for batch in batches], axis=1)
        radii = numpy.concatenate([batch[1] for batch in batches])
        terms, places = numpy.insert(terms, list(rows), 0, axis=1), numpy.array(list(rows))
        inserted = places + numpy.arange(len(places))
        terms[0, inserted] = constants[:, 0]
        radii = numpy.insert(radii, places, constants[:, 1], axis=0)
        self._is_node = numpy.ones(len(radii), bool)
        self._is_node[inserted] = False
        identity = numpy.zeros_like(terms[:, :1])
        identity[0, 0] = numpy.eye(2)
        self._cells = Cells(numpy.hstack([terms, identity]), numpy.r_[radii, identity[1]])

    def __len__(self) -> int:
        return int(self._is_node.sum())

    def nodes(self) -> list[list[Number]]:
        """For each piece, the right ends of its cells."""
        every = iter(self._nodes)
        return [
            [p.centre + p.half * Gaussian(float(s)) for p in piece for s in next(every)[1:]]
            for piece in self._panels
        ]

    def _row(self, values: Floats, is_proven: bool) -> Matrices:
        middle = self._cells.at(values)
        radius = numpy.broadcast_to(self._cells.radii[:, None], middle.shape)
        return Matrices(middle, radius if is_proven else None, numpy.zeros(middle.shape[:2], int))

    def counts(self, values: Floats, is_proven: bool) -> Integers:
        """The numbers of levels below the values; -1 where it is in doubt, or at a level."""
        with numpy.errstate(all="ignore"):
            products = self._grouping.prefixes(self._row(values, is_proven))
            signs, last = products.signs(), products.part(-1)
            at_nodes = signs[self._is_node, :, 0]
            if self.line.twist:
                middle, radius = self._periodic(last)
                parity = (middle > radius).astype(int) - (middle < -radius)
                return periodic_counts(sign_changes(at_nodes[..., 1]), parity)
        final = signs[-1].diagonal(axis1=1, axis2=2)
        return bracketed_counts(numpy.concatenate([at_nodes, final[None]]))

    def characteristic(self, values: Floats) -> tuple[Floats, Integers]:
        """A smooth function that changes its sign at each level, with exponents of 2 apart."""
        with numpy.errstate(all="ignore"):
            last = self._grouping.total(self._row(values, False))
            if self.line.twist:
                return self._periodic(last)[0], 0 * last.exponent
        return last.middle[:, 0, 0], last.exponent

    def _periodic(self, matrix: Matrices) -> tuple[Floats, Floats]:
        r"""
        `\operatorname{tr} T - 2s`. As `-s \det(T - s)`, it keeps its digits at a double level.
        """
        twist, exponent = self.line.twist, matrix.exponent[:, None, None]
        middle = numpy.ldexp(matrix.middle, exponent) - twist * numpy.eye(2)
        radius = 0 if matrix.radius is None else numpy.ldexp(matrix.radius, exponent)
        radius = radius + 4 * ROUNDOFF * numpy.abs(middle)
        (a, b), (c, d) = numpy.moveaxis(middle, 0, 2)
        (ra, rb), (rc, rd) = numpy.moveaxis(radius, 0, 2)
        spread = abs(a) * rd + ra * (abs(d) + rd) + abs(b) * rc + rb * (abs(c) + rc)
        is_near = spread < ra + rd
        value = numpy.where(is_near, -twist * (a * d - b * c), a + d)
        return value, numpy.where(is_near, spread, ra + rd) * UPWARD


def _barrier_tops(heights: Floats) -> Integers:
    """The middles of the runs of cells around which the potential peaks above the window's foot."""
    changes = numpy.flatnonzero(abs(numpy.diff(heights)) > 1e-9 * abs(heights[1:]))
    rises = numpy.diff(heights)[changes] > 0
    peaks = numpy.flatnonzero(rises[:-1] & ~rises[1:])
    tops = (changes[peaks] + changes[peaks + 1]) // 2 + 1
    tops = tops[heights[tops] > -1]
    # Groups are padded to one length.
    longest = numpy.diff(numpy.r_[0, tops, len(heights)]).max()
    return tops if longest * len(tops) < 8 * len(heights) else tops[:0]


def bracketed_counts(signs: Integers) -> Integers:
    """The last axis holds the soft and the hard problem. The true count lies between theirs."""
    counts = sign_changes(signs)
    return numpy.where(counts[..., 0] == counts[..., 1], counts[..., 0], -1)


def periodic_counts(dirichlet: Integers, parity: Integers) -> Integers:
    """The count is that for zero values at the ends, or one more; ``parity`` is 1 if it is even."""
    counts = dirichlet + (dirichlet + (parity < 0)) % 2
    return numpy.where((dirichlet < 0) | (parity == 0), -1, counts)
