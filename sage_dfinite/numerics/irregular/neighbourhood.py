"""The punctured disc around a singular point, and paths on its Riemann surface."""

from functools import cached_property, lru_cache
from math import ceil, pi
from typing import Any, NamedTuple

from sage.rings.integer import Integer
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ...local import finite_singular_places
from ..arithmetic.balls import Columns, ball_field, log_size, moved
from ..arithmetic.inputs import as_number
from ..arithmetic.numbers import Gaussian, Number
from ..values import numerical_transition_matrix
from .levels import FINE, StokesStructure
from .remainders import REALS, VolterraEquation


class Spot(NamedTuple):
    """A point, with an approximate argument of the local parameter that fixes its sheet."""

    point: Number
    angle: float


class Neighbourhood:
    """
    The surroundings of the point of a space of formal solutions.

    The *offset* of x is ``x - centre``, and the local parameter is its power ``sign``.
    """

    def __init__(self, space: Any) -> None:
        if space.base_ring() is SR:
            raise ValueError(
                "Borel sums need algebraic coefficients and points: give values to the parameters"
            )
        self.operator = space.operator()
        self.members = space._members
        self.stokes = StokesStructure(self.members)
        self.sign = -1 if space._place.is_infinite else 1
        self.centre = QQ.zero() if space._place.is_infinite else space.point()

    @cached_property
    def equations(self) -> list[VolterraEquation]:
        """The equation in the Borel plane of each member of the basis."""
        level, groups = self.stokes.level, self.stokes.group_of
        return [
            VolterraEquation(member, level, self.stokes.singularities(group))
            for member, group in zip(self.members, groups, strict=True)
        ]

    @cached_property
    def radius(self) -> Any:
        """A modulus of the local parameter that is well below that of any other singular point."""
        points = [p for place in finite_singular_places(self.operator) for p in place.points()]
        limits = [
            REALS(abs(FINE(p - self.centre))) ** self.sign * 3 / 4
            for p in points
            if p != self.centre
        ]
        # Farther out the sums can be nearly dependent, which costs precision.
        if len(self.stokes.levels) > 1:
            limits.append(REALS.one())
        elif onset := max(equation.onset().mid() for equation in self.equations):
            limits.append(REALS(onset) ** REALS(-1 / self.stokes.level))
        return min(limits, key=lambda limit: limit.mid(), default=REALS.one())

    def spot(self, radius: Any, angle: float) -> Spot:
        """A short exact point whose local parameter has about this modulus and argument."""
        offset = (FINE(radius.mid()) * FINE(0, angle).exp()) ** self.sign
        bits = 7 + int(self.stokes.level).bit_length() - int(log_size(offset))
        field = ball_field(bits + max(0, log_size(FINE(self.centre))) + 16)
        return Spot(Gaussian.near(field(self.centre) + field(offset.mid()), bits), angle)

    def arc(self, start: float, end: float) -> list[Number]:
        """A path on the circle of modulus ``radius``, between two arguments."""
        steps = ceil(abs(end - start) / (pi / 4))
        angles = [start + (end - start) * k / steps for k in range(steps)]
        return [self.spot(self.radius, angle).point for angle in [*angles, end]]

    def offset(self, point: Number, field: Any) -> Any:
        """The offset of a point, as a ball."""
        if self.centre == 0:
            return point.ball(field)
        if (algebraic := point.algebraic) is not None:
            return field(algebraic - self.centre)
        return point.ball(field) - field(self.centre)

    def argument(self, point: Number) -> Any:
        """The principal argument of the offset, as a ball."""
        offset = self.offset(point, FINE)
        if offset.contains_zero():
            raise ValueError(f"{point} is the singular point, or too close to be told from it")
        if not (offset.real() < 0 and offset.imag().contains_zero()) or offset.imag().is_zero():
            return offset.arg()
        if point.algebraic is None:
            raise ValueError(f"{point} meets the branch cut: give a point on one side of it")
        is_below = QQbar(point.algebraic - self.centre).imag() < 0
        return (-offset).arg() + (-1 if is_below else 1) * FINE.base().pi()

    def logarithm(self, offset: Any, angle: float) -> Any:
        """The logarithm of the local parameter whose imaginary part is near ``angle``."""
        turn = offset.parent()(0, angle)
        return self.sign * (offset * (-self.sign * turn).exp()).log() + turn

    def way_out(self, start: float, spot: Spot) -> list[Number]:
        """A path along the circle from an argument, and on to the exact ray through a spot."""
        modulus = REALS(abs(self.offset(spot.point, FINE).mid()))
        ratio = (self.radius**self.sign / modulus).mid().n(8).exact_rational()
        end = spot.point if spot.point.is_exact else Gaussian.centre_of(spot.point.coarse)
        centre = as_number(self.centre)
        vertex = centre + Gaussian(ratio) * (end - centre)
        if not isinstance(vertex, Gaussian):
            vertex = as_number(vertex.source)
        return [*self.arc(start, spot.angle), vertex]


def transition(operator: Any, path: list[Any], bits: int) -> Columns:
    """The transition matrix along a path, in a field with room for ill conditioning."""
    field, matrix = (
        ball_field(3 * bits),
        numerical_transition_matrix(operator, path, Integer(2) ** -bits),
    )
    return [[moved(field, entry) for entry in column] for column in matrix.columns()]


@lru_cache(maxsize=32)
def neighbourhood(space: Any) -> Neighbourhood:
    """The neighbourhood that all questions about a space share."""
    return Neighbourhood(space)
