"""
Proven values and Taylor coefficients of a compound, by ball arithmetic on those of its parts.

Where a part is singular, the whole may still have a limit, which its expansion shows.
"""

from collections.abc import Sequence
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..numerics.arithmetic.balls import ball_field, is_finite
from ..numerics.arithmetic.inputs import as_number
from ..numerics.arithmetic.numbers import Number
from ..operators.infinity import is_infinity
from ..solving.conditions import has_no_limit
from ..solving.values.accuracy import accurately
from ..symbolic.germs.germ import Monomial
from ..symbolic.singular_arguments import is_entire
from .approach import closed_up_to, over_ball, side_of_arrival, with_principal_values
from .atoms import taylor_derivatives
from .compound import Compound
from .expansions import germ_of
from .truncated import Truncated
from .unknowns import Unknowns

# A divisor that this many more bits do not part from zero is taken for a singular point.
_MOST_EXTRA_BITS = 1024

Path = Sequence[Any] | None


class Unbounded(ValueError):
    """A part of the function has no finite ball at the point."""


class CompoundValues:
    """The numerical side of a compound, with the methods of a solution's."""

    def __init__(self, compound: Compound) -> None:
        if names := compound.parameters:
            raise ValueError(
                f"the function depends on {', '.join(map(str, names))}: give values, as in "
                f"y.subs({names[0]}=1)"
            )
        self._compound = compound
        self.is_exact = compound.is_exact

    def at(self, points: Sequence[Any], digits: int, path: Path = None) -> list[Any]:
        """The values, or at singular points the limits."""
        try:
            return self.from_parts(points, 1, digits, path)
        except (ValueError, UndecidedError):
            if len(points) == 1 and not _is_exact(points[0]) or path is not None:
                raise
        if len(points) > 1:
            return [self.at([point], digits)[0] for point in points]
        return self._from_germ(points[0], 1, digits, is_limit=True)

    def jet(self, point: Any, length: int, digits: int, path: Path = None) -> list[ComplexBall]:
        """The first Taylor coefficients at a point, or at all points of a ball."""
        try:
            balls = self.from_parts([point], length, digits, path) if length else []
        except (ValueError, UndecidedError):
            if not _is_exact(point) or path is not None:
                raise
            balls = self._from_germ(point, length, digits, is_limit=False)
        return [ComplexBallField(ball.parent().precision())(ball) for ball in balls]

    def from_parts(
        self, points: Sequence[Any], length: int, digits: int, path: Path, is_rough: bool = False
    ) -> list[Any]:
        """
        So many Taylor coefficients at each point in turn, where all parts have them.

        If ``is_rough``, the parts have so many digits, and their combination may have fewer.
        """
        compound = self._compound
        for point in points if path is None else ():
            if not is_infinity(point) and not _is_exact(point):
                compound = over_ball(compound, as_number(point).coarse)
        if path is not None and not all(is_entire(f, compound.x, True) for f in compound.formulas):
            raise ValueError("a formula keeps its principal value: it cannot follow a path")
        is_exact = self.is_exact and all(is_infinity(p) or _is_exact(p) for p in points)

        def compute(more: int, field: ComplexBallField) -> list[ComplexBall]:
            jets = [
                _jets(compound, i, points, length, more, path) for i in range(len(compound.atoms))
            ]
            balls = [
                ball
                for n, point in enumerate(points)
                for ball in _series(compound, point, [j[n] for j in jets], length, field)
            ]
            is_hopeless = not is_exact or field.precision() > 4 * digits + _MOST_EXTRA_BITS
            if is_hopeless and not all(map(is_finite, balls)):
                raise Unbounded("the function may have a singular point there")
            return balls

        if is_rough:
            return compute(digits, ball_field(4 * digits))
        return accurately(compute, digits, is_exact)

    def _from_germ(self, source: Any, length: int, digits: int, is_limit: bool) -> list[Any]:
        point, compound = SR(as_number(source).source), with_principal_values(self._compound)
        side = side_of_arrival(compound, point)
        try:
            numbers = _first_terms(compound, point, side, length, is_limit)
        except UndecidedError:
            # Terms that cancel need exact coefficients.
            numbers = _first_terms(closed_up_to(compound, point), point, side, length, is_limit)
        return balls_of(numbers, digits)


def _jets(
    compound: Compound, index: int, points: Sequence[Any], length: int, digits: int, path: Path
) -> list[list[Any]]:
    values = compound.atoms[index].values
    length += compound.highest_order(index)
    if length == 1:
        return [[ball] for ball in values.at(points, digits, path)]
    return [values.jet(point, length, digits, path) for point in points]


def _first_terms(
    compound: Compound, point: Expression, side: int, length: int, is_limit: bool
) -> list[Number]:
    unknowns = Unknowns()
    germ = germ_of(compound, point, length, unknowns, side)
    for m, c in germ.terms.items():
        if (has_no_limit(m, 0) if is_limit else not m.is_taylor()) and not unknowns.is_zero(c):
            what = "has no finite limit" if is_limit else "is not analytic"
            raise ValueError(f"the function {what} at {compound.x} = {point}")
    # The symbols stand for a continuation, which must exist even if they cancel.
    for number in unknowns.numbers.values():
        _ = number.coarse
    return [unknowns.number(germ[Monomial(QQ(k))]) for k in range(length)]


def balls_of(numbers: Sequence[Number], digits: int) -> list[Any]:
    """The numbers, each to so many digits if it has them."""
    is_exact = all(number.is_exact for number in numbers)
    return accurately(lambda _, field: [number.ball(field) for number in numbers], digits, is_exact)


def _is_exact(point: Any) -> bool:
    return not is_infinity(point) and as_number(point).is_exact


def _series(
    compound: Compound, point: Any, jets: list[list[Any]], length: int, field: ComplexBallField
) -> list[ComplexBall]:
    arithmetic = Truncated(field, length)
    series = compound.fold(
        lambda i, k: arithmetic.ring(taylor_derivatives([*map(field, jets[i])], k)[:length]),
        lambda f: arithmetic.of_formula(f, compound.x, lambda: as_number(point).ball(field)),
        times=arithmetic.times,
        power=arithmetic.power,
    )
    return [series[k] for k in range(length)]
