"""Points of the extended real line, each in an interval and, where that is known, exactly."""

from dataclasses import dataclass

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.qqbar import AlgebraicReal
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField, RealIntervalFieldElement
from sage.rings.real_mpfr import RealNumber
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..balls import to_ball
from ..trees import is_rational
from ..zero import is_zero

BALLS = ComplexBallField(128)
INTERVALS = RealIntervalField(128)
_SHARP = 1e-9


@dataclass(frozen=True)
class Place:
    """A point in ``enclosure``. Without an ``exact`` value it stands for all that lies in there."""

    enclosure: RealIntervalFieldElement
    exact: Expression | None = None

    @staticmethod
    def of(value: Expression) -> "Place":
        """The place of a real constant, or of one of the two infinities."""
        if value.is_infinity():
            return FAR if value.is_positive_infinity() else -FAR
        if is_rational(value):
            return Place(INTERVALS(QQ(value)), value)
        return Place(INTERVALS(to_ball(value, BALLS).real()), value)

    @property
    def lower(self) -> RealNumber:
        """The left end of the enclosure."""
        return self.enclosure.lower()

    @property
    def upper(self) -> RealNumber:
        """The right end of the enclosure."""
        return self.enclosure.upper()

    def __neg__(self) -> "Place":
        return Place(-self.enclosure, None if self.exact is None else -self.exact)

    def is_infinite(self) -> bool:
        """Whether this is one of the two ends of the line."""
        return bool(self.lower == self.upper and self.lower.is_infinity())

    def is_same(self, other: "Place") -> bool:
        """Whether the two are proven to be one point."""
        if self is other or self.is_infinite() or other.is_infinite():
            return self is other or bool(self.lower == other.lower)
        if (
            self.exact is None
            or other.exact is None
            or not self.enclosure.overlaps(other.enclosure)
        ):
            return False
        return vanishes(self.exact - other.exact)

    def reaches(self, other: "Place") -> bool:
        """Whether this lies to the right of the other, or agrees with it to nine digits."""
        if self.is_infinite() or other.upper.is_infinity():
            return self.is_infinite()
        return bool(self.lower >= other.upper - _SHARP * abs(other.upper))


FAR = Place(INTERVALS(Infinity), SR(Infinity))
ORIGIN = Place(INTERVALS.zero(), SR.zero())


def as_ball(interval: RealIntervalFieldElement) -> ComplexBall:
    """A real ball that contains the interval."""
    return BALLS(BALLS.base()(interval))


def leftmost(first: Place, second: Place) -> Place:
    """A place that lies to the right of neither."""
    # To compare the moduli of two roots of a quartic exactly can take minutes.
    is_costly = first is not second and _is_root(first) and _is_root(second)
    if first.upper < second.lower or not is_costly and first.is_same(second):
        return first
    if second.upper < first.lower:
        return second
    return Place(first.enclosure.min(second.enclosure))


def _is_root(place: Place) -> bool:
    exact = place.exact
    return exact is not None and exact.is_numeric() and isinstance(exact.pyobject(), AlgebraicReal)


def between(start: Place, end: Place) -> RealIntervalFieldElement:
    """A short interval strictly between two places, at no remarkable point."""
    gap = min(end.lower - start.upper, 1 + abs(start.upper))
    if not gap > 0:
        raise UndecidedError("cannot tell two points apart")
    return INTERVALS(start.upper + gap * 0.4371, start.upper + gap * (0.4371 + 2.0**-50))


def vanishes(constant: Expression) -> bool:
    """Whether the constant is proven to be zero."""
    try:
        return is_zero(constant)
    except UndecidedError:
        return False
