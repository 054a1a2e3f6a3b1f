r"""
A rough picture of the potential in doubles, from which guesses start. Nothing rests on it.

The `n`-th level lies near the `\lambda` at which `\int \sqrt{\lambda W - Q}` reaches `n \pi`.
"""

from math import asinh, floor, inf, log2, pi, sinh

import numpy
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR
from scipy.optimize import brentq

from ...symbolic.pieces import inner_point
from ..admission import origin_of
from ..ends import RegularEnd, sampler
from .sturm import SturmLiouville

_OUTWARD = 2.0 ** numpy.r_[-44:-6:2, -6:8:0.125, 8:44:0.5]
_UNIFORM = numpy.linspace(0, 1, 49)
_SMALLEST = 1e-60


class Landscape:
    """Samples of the potential and the weight."""

    def __init__(self, sturm: SturmLiouville) -> None:
        problem, self._sturm = sturm.problem, sturm
        columns = []
        for span, (_, *formulas) in zip(problem.spans, sturm.forms, strict=True):
            edges = self._edges(float(span.left), float(span.right))
            points = (edges[1:] + edges[:-1]) / 2
            values = [
                [z.real for z in map(sampler(f, problem.x), points.tolist())] for f in formulas
            ]
            columns.append([points, numpy.diff(edges), *values])
        table = numpy.hstack([numpy.array(column) for column in columns])
        table = table[:, (numpy.abs(table) < 1e150).all(axis=0) & (table[3] > 1e-150)]
        self.points, self._widths, self._forces, self._weights = table
        self.heights = self._forces / self._weights
        self.threshold = inf if sturm.threshold is None else float(sturm.threshold)

    def _edges(self, left: float, right: float) -> numpy.ndarray:
        if left == -inf and right == inf:
            return float(origin_of(self._sturm.problem, 1)) + numpy.r_[-_OUTWARD[::-1], _OUTWARD]
        if left == -inf or right == inf:
            edges = left + _OUTWARD if right == inf else right - _OUTWARD
        elif all(isinstance(end, RegularEnd) for end in self._sturm.line.ends):
            edges = left + (right - left) * _UNIFORM
        else:
            near = _OUTWARD[_UNIFORM[1] > _OUTWARD]
            edges = left + (right - left) * numpy.r_[near, _UNIFORM[1:-1], 1 - near]
        return numpy.unique(edges)

    def phase(self, value: float) -> float:
        """The number of half waves."""
        squares = numpy.maximum(value * self._weights - self._forces, 0)
        return float(numpy.sqrt(squares) @ self._widths) / pi

    def has_well(self) -> bool:
        """Whether the potential seems to dip below the threshold."""
        return bool(self.heights.min() < self.threshold - 1e-12 * abs(self.threshold))

    def level(self, waves: float) -> float:
        """The eigenvalue with so many half waves, or the threshold."""
        top = min(self.threshold, 1e100)
        if self.phase(top) <= waves:
            return top

        def excess(t: float) -> float:
            return asinh(self.phase(_SMALLEST * sinh(t))) - asinh(waves)

        ends = (asinh(value / _SMALLEST) for value in (self.heights.min(), top))
        try:
            return _SMALLEST * sinh(brentq(excess, *ends, xtol=1e-9, disp=False))
        except ValueError:
            return float(self.heights.min())

    def window(self, first: int, last: int) -> tuple[float, float]:
        """An interval that may hold some levels, and ends below the threshold."""
        high = self.level(last + 1.75)
        low = self.level(first - 0.75) if first else self.level(0.1)
        if self.threshold < inf:
            depth = self.threshold - self.level(0.25)
            if depth <= 1e-12 * abs(self.threshold) + 1e-40:
                depth = self.threshold - self.heights.min()
                depth = depth if 1e-40 < depth < 1e8 else 1.0
            low = min(low, self.threshold - depth / (first + 1) ** 2)
            room = (self.threshold - low) / (16 * (last + 2) ** 2 / (first + 1) ** 2)
            high = min(high, self.threshold - room)
        if not first:
            low -= (min(high, self.level(1.25)) - low) / 2
        return min(low, high - 1e-9 * abs(high) - _SMALLEST), high

    def centre(self, value: float) -> Expression:
        """A short rational inside the interval, where the solutions for this eigenvalue wave."""
        return self._sturm.problem.clear_of_jumps(self._centre(value))

    def _centre(self, value: float) -> Expression:
        if (mirror := self._sturm.problem.mirror) is not None:
            return mirror
        left, right = self._sturm.problem.interval
        room = numpy.minimum(self.points - float(left), float(right) - self.points)
        squares = value * self._weights - self._forces
        best = int(numpy.argmax(squares * room**2 if room[0] < inf else squares))
        if not squares[best] > 0:
            return inner_point(left, right)
        unit = QQ(2) ** floor(log2(min(squares[best] ** -0.5, room[best] / 4)))
        return SR(round(self.points[best] / float(unit)) * unit)
