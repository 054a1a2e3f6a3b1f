"""An equation on a real interval, with the singular ends of that interval."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage.functions.log import log
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..local import finite_singular_places
from ..operators import DifferentialOperator
from ..operators.reading import read_expression
from ..symbolic import is_zero, substitute, tidy, to_ball
from ..symbolic.cuts import avoids_cuts
from ..symbolic.cuts.turning import lifted
from ..symbolic.singular_arguments import is_entire
from .proof.taylor_models import Elementary

# Enough to tell 1 - 10^-100 from 1, and to keep many digits of the difference.
PRECISION = 512
BALLS = ComplexBallField(PRECISION)
REALS = BALLS.base()
DISTANCE = SR.symbol("distance_to_the_point")


def real_number(value: Any, role: str) -> Expression:
    """An exact real constant. A floating-point number is read as the decimal that it spells."""
    if value is Infinity or value is -Infinity or (number := read_expression(value)).is_infinity():
        raise ValueError(f"{role} must be finite: map infinity to 0 by the change x -> 1/x")
    if number.variables() or not to_ball(number, BALLS).imag().contains_zero():
        raise ValueError(f"{role} must be a real number, not {number}")
    return number


def real_ball(number: Expression) -> ComplexBall:
    """The ball of a constant that is known to be real."""
    return BALLS(to_ball(number, BALLS).real())


@dataclass(frozen=True, eq=False)
class Origin:
    """The local variable ``t = side * (x - point)``, with ``side`` 1 or -1."""

    point: Expression
    side: int
    x: Expression

    @cached_property
    def ball(self) -> ComplexBall:
        return real_ball(self.point)

    @property
    def t(self) -> Expression:
        """The local variable in terms of `x`."""
        return self.side * (self.x - self.point)

    def localized(self, expression: Expression) -> Expression:
        """The expression in terms of ``DISTANCE``."""
        return substitute(expression, {self.x: self.point + self.side * DISTANCE})

    def distance(self, point: ComplexBall) -> ComplexBall:
        return self.side * (point - self.ball)

    def at(self, distance: ComplexBall) -> ComplexBall:
        return self.ball + self.side * distance


class Setting:
    """``operator(y) = right_side`` on ``[low, high]``, where it is analytic but for the ends."""

    def __init__(
        self, operator: DifferentialOperator, right_side: Expression, interval: Any
    ) -> None:
        self.operator, self.right_side = operator, right_side
        self.x: Expression = operator.parent().symbol()
        self.order = int(operator.order())
        self.coefficients: list[Expression] = list(operator.symbolic_coefficients())
        self.low, self.high = read_interval(interval)
        self.balls = real_ball(self.low), real_ball(self.high)
        self.length = self.balls[1] - self.balls[0]
        self._check_equation()

    def _check_equation(self) -> None:
        if self.order < 1:
            raise ValueError("the equation holds no derivative: give one of order 1 or more")
        symbols = {str(s) for e in [*self.coefficients, self.right_side] for s in e.variables()}
        if parameters := sorted(symbols - {str(self.x)}):
            raise ValueError(f"give a value to {', '.join(parameters)} before you approximate")
        for point in self.real_singular_points:
            if self.position(SR(point)) == "inside":
                raise ValueError(
                    f"{self.x} = {point} is a singular point inside the interval: "
                    "approximate on either side of it, with the point as an end"
                )

    def position(self, point: Expression) -> str:
        """One of "inside", "end" and "outside"."""
        ball = real_ball(point).real()
        if self.balls[0].real() < ball < self.balls[1].real():
            return "inside"
        if ball < self.balls[0].real() or ball > self.balls[1].real():
            return "outside"
        if is_zero(point - self.low) or is_zero(point - self.high):
            return "end"
        raise UndecidedError(f"{point} is too close to an end of the interval to tell its side")

    @cached_property
    def real_singular_points(self) -> list[Any]:
        """The real zeros of the leading coefficient, if the coefficients are rational."""
        if not self.operator.has_rational_coefficients():
            return []
        points = [p for place in finite_singular_places(self.operator) for p in place.points()]
        return [p if p in QQ else AA(p) for p in points if QQbar(p).imag() == 0]

    @cached_property
    def monic(self) -> list[Elementary]:
        """The lower coefficients and then the right-hand side, over the leading coefficient."""
        quotients = [c / self.coefficients[-1] for c in [*self.coefficients[:-1], self.right_side]]
        functions = (self._off_cuts(tidy(q, self.x)) for q in quotients)
        return [Elementary(f, self.x, ComplexBallField(128)) for f in functions]

    def _off_cuts(self, f: Expression) -> Expression:
        """The same function on the interval, in a form that continues it to both sides."""
        if is_entire(f, self.x, poles=True):
            return f
        sample = BALLS(BALLS(self.middle).real().add_error(self.length.real() / 2**100))

        def is_below(g: Expression) -> bool:
            # If g is analytic, and real on a small range, it is real all along.
            value = to_ball(g, BALLS, {self.x: sample})
            is_negative = value.imag().is_zero() and value.real() < 0
            return is_negative and avoids_cuts(log(-g), self.x, self.low, self.high)

        turned = lifted(f, self.x, is_below)
        old, new = (to_ball(g, BALLS, {self.x: self.middle}) for g in (f, turned))
        return turned if (old - new).abs() < REALS(2) ** -400 * (1 + old.abs()) else f

    def at(self, share: Any) -> ComplexBall:
        """The point at a share of the way from the lower end to the upper."""
        return self.balls[0] + self.length * BALLS(share)

    @cached_property
    def middle(self) -> Any:
        """A simple fraction near the middle."""
        near = self.at(0.5).real().add_error(self.length.real() / 8)
        return RealIntervalField(PRECISION)(near).simplest_rational()

    @cached_property
    def ends(self) -> tuple[Origin, Origin]:
        return Origin(self.low, 1, self.x), Origin(self.high, -1, self.x)

    @cached_property
    def singular_ends(self) -> list[Origin]:
        def is_analytic(end: Origin) -> bool:
            # At the exact point, a factor 0 would hide a singular one, as in x log(x).
            near = BALLS(end.ball.real().add_error(REALS(2) ** -PRECISION))
            return all(f(f.field(near)).above_abs().is_finite() for f in self.monic)

        return [end for end in self.ends if not is_analytic(end)]


def read_interval(interval: Any) -> tuple[Expression, Expression]:
    """The exact ends, in increasing order."""
    if not isinstance(interval, (tuple, list)) or len(interval) != 2:
        raise TypeError(f"give the interval as a pair such as (0, 1), not as {interval!r}")
    low, high = (real_number(end, "an end of the interval") for end in interval)
    if not real_ball(low).real() < real_ball(high).real():
        raise ValueError(f"the interval ({low}, {high}) is empty: give its lower end first")
    return low, high
