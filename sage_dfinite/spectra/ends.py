r"""
The solution of `y'' + P y' = R y` that the condition at a singular or infinite end admits.

Such an end is put at `\xi = +\infty`, by `x = x_0 \pm \xi` or `x = x_0 \mp 1/\xi`. There
`v = \xi y_\xi / y` satisfies Riccati's equation `\xi v' = B + A v - v^2`, and bounds for `A` and
`B` on a half-line trap `v`. So the interval is *cut*: beyond the cut the admitted solution has no
zero, and at the cut its direction lies between two known ones. The manual's page on spectra has the
proofs.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from math import floor, inf, isfinite, log, log2
from typing import NamedTuple, TypeAlias

from sage.ext.fast_callable import fast_callable
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.complex_double import CDF
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..numerics.arithmetic.balls import horner, is_finite, log_size
from ..symbolic import derivative, substitute, to_ball
from ..symbolic.linear import Row
from ..symbolic.tails import UNIT, Scale, Stretch, Tail, tail_of
from ..symbolic.tails.scales import Exact, exact_ball, sign_of
from .problem import point_text

Vector: TypeAlias = tuple[ComplexBall, ComplexBall]

XI = SR.symbol("far_coordinate")
_MOST_TRIES, _MOST_MARCHED = 60, 200_000
_FASTEST_APPROACH = QQ(8)


class Cut(NamedTuple):
    r"""
    The admitted `(y, y')` at ``point`` is a multiple of `(s + h) + \zeta (s - h)`, `|\zeta| \le 1`.

    For real data `\zeta` is real. Then ``soft`` lowers the levels, and ``hard`` raises them.
    """

    point: Expression
    soft: Vector
    hard: Vector


class RegularEnd:
    """An ordinary point with one condition, which is the ``row`` times `(y, y')`."""

    def __init__(self, point: Expression, side: int, row: Row) -> None:
        self.point, self.side, self.row = point, side, row

    def place(self, value: ComplexBall, depth: float) -> None:
        """Nothing is cut off."""

    def cut(self, place: None, value: ComplexBall) -> Cut:
        """The admitted direction for a real condition, with `y > 0` just inside."""
        a, b = self.row
        sign = sign_of(b) or self.side * sign_of(a)
        vector = to_ball(sign * b, value.parent()), to_ball(-sign * a, value.parent())
        return Cut(self.point, vector, vector)


def sampler(formula: Expression, x: Expression) -> Callable[[float], complex]:
    """The formula in doubles, for guesses only."""
    compiled = fast_callable(formula, vars=[x], domain=CDF)

    def sample(point: float) -> complex:
        try:
            value = complex(compiled(point))
        except (ArithmeticError, ValueError, TypeError):
            value = complex(inf)
        if isfinite(abs(value.real) + abs(value.imag)):
            return value
        return complex(to_ball(formula, ComplexBallField(128), {x: point}).mid())

    return sample


class Chart:
    r"""
    An end at `\xi = +\infty`. ``drift`` is `A`, and ``forces`` are the coefficients of `B` by power
    of the eigenvalue. An infinite end is seen from ``origin``; ``least`` is the first `\xi`.
    """

    def __init__(
        self,
        point: Expression,
        side: int,
        origin: Expression,
        least: float,
        x: Expression,
        formulas: Row,
    ) -> None:
        self.point, self.side, self.least = point, side, least
        self.x = origin + side * XI if point.is_infinity() else point - side / XI
        self.stride = side * XI if point.is_infinity() else side / XI
        friction, *forces = (substitute(f, {x: self.x}) for f in formulas)
        self.drift_formula = (1 if point.is_infinity() else -1) - self.stride * friction
        self.force_formulas = [self.stride**2 * f for f in forces]
        try:
            self.drift = tail_of(self.drift_formula, XI)
            self.forces = [tail_of(f, XI) for f in self.force_formulas]
        except UndecidedError:
            raise UndecidedError(f"cannot bound the coefficients near {self}") from None

    def __str__(self) -> str:
        return f"the end {point_text(self.point)}"

    @cached_property
    def _samplers(self) -> list[Callable[[float], complex]]:
        return [sampler(f, XI) for f in [self.drift_formula, *self.force_formulas]]

    def gap(self, xi: float, value: complex) -> complex:
        """In doubles, the difference of the two values of `v` at which it would rest."""
        drift, *forces = (sample(xi) for sample in self._samplers)
        return complex(drift * drift + 4 * horner(forces, value)) ** 0.5

    def vector(self, xi: Rational, y: ComplexBall, v: ComplexBall) -> Vector:
        r"""From `(y, \xi y_\xi)` to `(y, y')`."""
        return y, v / (self.side * (xi if self.point.is_infinity() else 1 / xi))


def _short(xi: float) -> Rational:
    unit = QQ(2) ** (floor(log2(xi)) - 4)
    return (QQ(floor(xi / float(unit))) + 1) * unit


class SingularEnd:
    """An end that is cut off."""

    def __init__(self, chart: Chart) -> None:
        self.chart, self.point, self.side = chart, chart.point, chart.side

    def place(self, value: ComplexBall, depth: float) -> Rational:
        r"""A `\xi` for a cut, whose doubt should shrink by ``exp(-depth)`` on the way inwards."""
        raise NotImplementedError

    def _directions(self, stretch: Stretch, value: ComplexBall) -> list[Vector] | None:
        r"""The soft and the hard `(y, \xi y_\xi)`, if they are proven."""
        raise NotImplementedError

    def cut(self, place: Rational, value: ComplexBall) -> Cut:
        """A cut for all eigenvalues in a ball."""
        directions = self._directions(Stretch(place, value.parent()), value)
        if directions is None:
            raise self._failure(value)
        soft, hard = (self.chart.vector(place, *direction) for direction in directions)
        return Cut(substitute(self.chart.x, {XI: place}), soft, hard)

    def _failure(self, value: ComplexBall) -> UndecidedError:
        return UndecidedError(
            f"cannot single out the admitted solution at {self.chart} for eigenvalues near "
            f"{complex(value.mid()):.6g}, which may be too close to a continuous spectrum"
        )


class PowerEnd(SingularEnd):
    r"""
    `A` and `B` have limits, and the admitted solution is `\xi^\sigma (1 + O(\xi^{-\alpha}))`.
    """

    def __init__(self, chart: Chart, exponent: Exact, is_principal: bool) -> None:
        super().__init__(chart)
        self.exponent, self.is_principal = exponent, is_principal
        self.rate = approach_rate(chart)
        self._scale = Scale(0, 0, -self.rate, 0)
        self._drift_rest, self._force_rest = _rests(chart)[:2]

    def _doubt(self, stretch: Stretch, value: ComplexBall) -> ComplexBall | None:
        r"""A bound for `|v - \sigma|` at the start."""
        field, chart = stretch.field, self.chart
        sigma, rate = exact_ball(self.exponent, field), field(self.rate).real()
        forces = [f.over(self._scale, stretch) for f in [self._force_rest, *chart.forces[1:]]]
        defect = horner(forces, value) + sigma * self._drift_rest.over(self._scale, stretch)
        size = defect.above_abs() * self._scale.at(stretch.start).real()
        pull = (rate + (chart.drift.over(UNIT, stretch) - 2 * sigma).real()).lower()
        pull = field.base()(pull)
        if not (is_finite(defect) and pull > 0 and 4 * size < pull**2):
            return None
        return field((2 * size / pull).above_abs())

    def _directions(self, stretch: Stretch, value: ComplexBall) -> list[Vector] | None:
        doubt, sigma = self._doubt(stretch, value), exact_ball(self.exponent, stretch.field)
        return (
            None if doubt is None else [(stretch.field.one(), sigma + d) for d in (doubt, -doubt)]
        )

    def place(self, value: ComplexBall, depth: float) -> Rational:
        field, power = value.parent(), floor(log2(self.chart.least)) + 2
        gap = exact_ball(self.chart.drift.limit(), field) - 2 * exact_ball(self.exponent, field)
        gain, first = float(gap.real().mid()), None
        for attempt in range(_MOST_TRIES):
            doubt = self._doubt(Stretch(QQ(2) ** power, field), value)
            if doubt is None:
                power += 1 + attempt // 4
                continue
            first = power if first is None else first
            missing = depth / log(2) + log_size(doubt) - gain * (power - first)
            if missing <= 0:
                return QQ(2) ** power
            # An exponential approach is faster than its rate says.
            jump = 1 + floor(missing / (float(self.rate) + gain))
            power += 1 if self.rate == _FASTEST_APPROACH and attempt < 20 else jump
        raise self._failure(value)


def _rests(chart: Chart) -> list[Tail]:
    first = [f - Tail.term(f.limit()) for f in (chart.drift, chart.forces[0])]
    return first + chart.forces[1:]


def approach_rate(chart: Chart) -> Rational:
    r"""An `\alpha` with which `A` and `B` approach limits free of the eigenvalue; else 0."""
    if chart.drift.limit() is None or chart.forces[0].limit() is None:
        return QQ.zero()
    largest = max((f.scale for f in _rests(chart) if f), default=Scale(0, -1, 0, 0))
    if largest <= Scale(0, 0, -_FASTEST_APPROACH, 0):
        return _FASTEST_APPROACH
    if not largest < UNIT:
        return QQ.zero()
    power, logs = -largest.exponents[2], largest.exponents[3]
    if isinstance(power, Rational) and sign_of(logs) <= 0:
        return power
    return QQ(floor(float(power) * 56)) / 64


class DecayingEnd(SingularEnd):
    """`B` is unbounded. One solution decays, and all others are unbounded."""

    def __init__(self, chart: Chart, is_real: bool) -> None:
        super().__init__(chart)
        self._is_real, self._scale = is_real, max(f.scale for f in chart.forces if f)
        self._is_level = all(not f or f.scale == self._scale for f in chart.forces[1:])

    def _directions(self, stretch: Stretch, value: ComplexBall) -> list[Vector] | None:
        return (self._interval if self._is_real else self._half_plane)(stretch, value)

    def _interval(self, stretch: Stretch, value: ComplexBall) -> list[Vector] | None:
        field, chart, linear = stretch.field, self.chart, Scale(0, 0, 1, 0)
        force = horner([f.over(self._scale, stretch) for f in chart.forces], value)
        if not (force.imag().is_zero() and force.real() > 0):
            return None
        one, zero = field.one(), field.zero()
        if self._scale == linear**2:
            half = (chart.drift - Tail.term(1)).over(linear, stretch) / 2
            slope = (stretch.start * (half - (half**2 + force).sqrt())).real()
            if slope.is_finite() and slope < 0:
                return [(one, field(bound)) for bound in (slope.upper(), slope.lower())]
        return [(one, zero), (zero, -one)]

    @cached_property
    def _normal_force(self) -> Tail:
        r"""The first force for `z'' = \xi^{-2} B z`, where `y = z \exp(-\int P/2)`."""
        friction = (1 - self.chart.drift_formula) / XI
        extra = XI**2 * (derivative(friction, XI) / 2 + friction**2 / 4)
        return self.chart.forces[0] + tail_of(extra, XI)

    def _half_plane(self, stretch: Stretch, value: ComplexBall) -> list[Vector] | None:
        field, chart = stretch.field, self.chart
        forces = [self._normal_force, *chart.forces[1:]]
        force = horner([f.over(self._scale, stretch) for f in forces], value)
        if not is_finite(force) or not is_finite(chart.drift.over(UNIT, stretch)):
            return None
        at_cut = [to_ball(f, field, {XI: stretch.start}) for f in chart.force_formulas]
        root = horner(at_cut, value.squash()).squash().sqrt().squash()
        if not (root.real() > 0 and (root.conjugate() * force).real() > 0):
            return None
        shift = (to_ball(chart.drift_formula, field, {XI: stretch.start}) - 1) / 2
        return [(field.one(), shift), (field.zero(), -root)]

    def _march(self, value: ComplexBall) -> Iterator[tuple[float, float]]:
        """Points on the way out, each with the contraction that it gains on the way back."""
        # The top of a real window is where solutions decay most slowly.
        guess = complex(value.mid()) + float(value.real().rad())
        xi, gained, step, gap = self.chart.least, 0.0, 0.1, 0j
        for _ in range(_MOST_MARCHED):
            before, gap = gap, self.chart.gap(xi * (1 + step / 2), guess)
            if not isfinite(abs(gap)) or xi > 1e150:
                break
            decays = gap.real > 1e-9 * abs(gap)
            gained = gained + gap.real * log(1 + step) if decays else 0.0
            xi *= 1 + step
            yield xi, gained
            # Far from the end, the equation can still look like Euler's.
            is_idle = xi < 1 and abs(gap - before) < 1e-2 * step * max(abs(gap), 1)
            gained = 0.0 if is_idle else gained
            step = min(1.0 if is_idle else 0.2, (1 + gained / 16) / (abs(gap) + 1e-9))
            step = step if decays or is_idle else max(step, 0.02)

    def place(self, value: ComplexBall, depth: float) -> Rational:
        checked, failures = 0.0, 0
        for xi, gained in self._march(value):
            is_deep = gained >= depth + 3
            if not (is_deep or self._is_real and self._is_level and gained) or xi < checked:
                continue
            place, checked = _short(xi), xi * (1.1 + failures / 16 if is_deep else 1.4)
            directions = self._directions(Stretch(place, value.parent()), value)
            if directions is None:
                if (failures := failures + is_deep) > _MOST_TRIES:
                    break
            elif is_deep or gained - _log_width(*directions) >= depth:
                return place
        raise self._failure(value)


def _log_width(soft: Vector, hard: Vector) -> float:
    return log_size((soft[1] - hard[1]) / hard[1]) * log(2)


End: TypeAlias = RegularEnd | PowerEnd | DecayingEnd
