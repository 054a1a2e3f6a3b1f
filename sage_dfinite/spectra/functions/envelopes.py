r"""
How fast a real eigenfunction decays at an end.

In the end's coordinate let `y'' + P y' = R y`. Where `R \ge r^2 + r |P|`, the decaying solution has
`y'/y \le -r`. Its `|y'| \exp \int P` falls too, so the mean value theorem bounds `y'` by `y`.
"""

from math import floor, log2

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...numerics.arithmetic.balls import COARSE
from ...solving.decay import Envelope, far_chart
from ...solving.definitions import Definition
from ...solving.values.route import values_of
from ...symbolic import substitute, to_ball
from ...symbolic.tails import UNIT, Stretch, Tail
from ...symbolic.tails.scales import LINEAR
from ..ends import XI, Chart, DecayingEnd


class Envelopes:
    """The decay of one solution, which the ``end`` admits for the eigenvalue ``value``."""

    def __init__(self, definition: Definition, end: DecayingEnd, value: Expression) -> None:
        self._definition, self._point, self._side = definition, end.point, end.side
        lower, middle, lead = definition.problem.coefficients
        formulas = [middle / lead, -lower / lead]
        chart = Chart(end.point, end.side, SR.zero(), 1.0, definition.problem.x, formulas)
        self._friction = (Tail.term(1) - chart.drift) * Tail.term(1, LINEAR**-1)
        self._force = chart.forces[0] * Tail.term(1, LINEAR**-2)
        self._slope = chart.stride / XI
        place = end.place(to_ball(value, COARSE), 0.0)
        if end.point.is_infinity():
            outside = float(end.side * substitute(end.chart.x, {XI: place}))
            place = QQ(outside) if outside > 0 else place
        self.first: Rational = place

    def envelope(self, start: Rational, digits: int) -> Envelope | None:
        stretch, scale = Stretch(start, COARSE), self._force.scale
        friction = self._friction.over(UNIT, stretch).above_abs()
        force = self._force.over(scale, stretch).real() / stretch.range(scale**-1).above_abs()
        if not (scale >= UNIT and force > 0 and friction.is_finite()):
            return None
        largest = ((friction**2 + 4 * force.below_abs()).sqrt() - friction) / 2
        unit = QQ(2) ** (floor(log2(float(largest))) - 3)
        rate = (largest.lower().exact_rational() / unit).floor() * unit
        point = SR(far_chart(self._point, self._side, start))
        y, slope = (c.above_abs() for c in values_of(self._definition).jet(point, 2, digits))
        reals = COARSE.base()
        y, slope = reals(y), reals(slope) * to_ball(self._slope, COARSE, {XI: start}).abs()
        return Envelope(rate, [y, (1 + friction / rate).exp() * slope.max(rate * y)])
