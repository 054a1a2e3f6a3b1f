"""What the route must know of a function, and how the solution of an equation tells it."""

from collections.abc import Sequence
from functools import cached_property, singledispatch

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import Ball, as_real_if_so, is_finite
from ...numerics.arithmetic.inputs import accuracy_of_digits, as_number
from ...numerics.arithmetic.numbers import Number
from ...numerics.arithmetic.precision import until_accurate
from ...symbolic import to_ball
from ...symbolic.germs.germ import ONE
from ...symbolic.trees import has_integrals, is_continued
from ..conditions import has_no_limit
from ..coordinates import Coordinates
from ..definitions import ByCoordinates, ByFormula, Definition
from .accuracy import accurately
from .carrier import Carrier
from .limits import NoLimit

# From this distance on, a formula with constant coefficients beats the steps of a continuation.
_FAR = 50
# Past this much growth or phase, continuation costs more than a search for formulas.
_STIFF = 5000
_SHORT_SEARCH_ORDER = 4


class Source:
    """A function as the route sees it. ``is_real`` promises real values along real paths."""

    is_exact, is_real = True, False

    def outright(self, point: Number, digits: int) -> Ball | None:
        """The value, if the function's own data give it."""
        return None

    def by_entire_formula(self, point: Number, digits: int) -> Ball | None:
        """The value of the closed form, if there is one that no path can change."""
        return None

    def prefers_formula(self, point: Number) -> bool:
        """Whether finding such a formula costs less than continuation to the point."""
        return False

    def engine(self) -> Carrier | None:
        """The continuation through the function's own scalar equation."""
        return None

    def walker(self) -> Carrier | None:
        """The continuation through the series or the system that the function is part of."""
        return None

    def prefers_engine(self, points: Sequence[Number], digits: int) -> bool:
        """Whether the first of these two is the cheaper one."""
        return True

    def seen_from(self, point: Number) -> "Source":
        """The function with its paths starting at the point, if its data there are known."""
        return self


def formula_value(formula: Expression, x: Expression, point: Number, digits: int) -> Ball | None:
    """The principal value of a formula, or ``None`` if Arb does not find it."""
    accuracy = accuracy_of_digits(digits)

    def compute(_: int, field: ComplexBallField) -> list[Ball]:
        return [to_ball(formula, field, {x: point.ball(field)})]

    try:
        balls = until_accurate(compute, accuracy, 0, point.is_exact, 4 * accuracy + 2048)
    except UndecidedError:
        return None
    return as_real_if_so(balls)[0] if is_finite(balls[0]) else None


class SolutionSource(Source):
    """A solution that is no combination."""

    def __init__(self, definition: Definition) -> None:
        self._definition, self._problem = definition, definition.problem
        self.is_exact = definition.is_exact

    @cached_property
    def _principal_formula(self) -> Expression | None:
        """The formula that defines the solution, if it can be evaluated."""
        definition = self._definition
        if type(definition) is not ByFormula or has_integrals(definition.formula):
            return None
        # With no cut to mind, continuing the equation is what such a formula would do, but slower.
        if is_continued(definition.formula) and self._problem.is_entire(definition.formula):
            return None
        return definition.formula

    @cached_property
    def _base(self) -> Number:
        return as_number(self._definition.point)

    def _is_base(self, point: Number) -> bool:
        is_near = point.is_exact and point.coarse.overlaps(self._base.coarse)
        return is_near and (point - self._base).is_zero()

    def outright(self, point: Number, digits: int) -> Ball | None:
        if self._principal_formula is not None:
            ball = formula_value(self._principal_formula, self._problem.x, point, digits)
            if ball is not None or not point.is_exact:
                return ball
            start = self._definition.coordinates_at(SR(point.source))
            return None if start is None else self._limit(start, digits)
        if self._is_base(point):
            return self._limit(self._definition.coordinates, digits)
        return None

    def _limit(self, start: Coordinates, digits: int) -> Ball:
        germ = start.combined(self._problem.frame(start.point).germs(1))
        if any(has_no_limit(m, 0) for m in germ.without_hidden_zeros(below=1).terms):
            raise NoLimit(f"{self._problem.x} = {start.point}")
        return constant_balls(start, [germ[ONE]], digits)[0]

    def by_entire_formula(self, point: Number, digits: int) -> Ball | None:
        problem = self._problem
        if problem.order > _SHORT_SEARCH_ORDER or not self.is_exact:
            return None
        formula = self._definition.formula
        if formula is None or is_continued(formula) or not problem.is_entire(formula):
            return None
        return formula_value(formula, problem.x, point, digits)

    def prefers_formula(self, point: Number) -> bool:
        if self._principal_formula is not None or not self._has_short_search:
            return False
        field, distance = point.coarse.parent(), (point.coarse - self._base.coarse).abs()
        if distance > _FAR and self._problem.is_elementary():
            return True
        try:
            *lower, lead = (
                to_ball(c, field, {self._problem.x: point.coarse}) for c in self._problem.cleared[0]
            )
        except UndecidedError:
            return False
        return any(
            (c / lead).abs() * (distance / _STIFF) ** k > 1 for k, c in enumerate(lower[::-1], 1)
        )

    @cached_property
    def _has_short_search(self) -> bool:
        return self._problem.order <= _SHORT_SEARCH_ORDER and self._problem.has_entire_solutions()

    def engine(self) -> Carrier | None:
        return self._definition.transport

    def seen_from(self, point: Number) -> Source:
        if self._principal_formula is not None and point.is_exact:
            start = self._definition.coordinates_at(SR(point.source))
            if start is not None:
                return SolutionSource(ByCoordinates(self._problem, start.point, start.entries))
        return self

    def coordinates(self, point: Expression, digits: int) -> list[Ball]:
        """The coordinates at an ordinary or regular singular point."""
        start = self._definition.coordinates_at(point)
        if start is not None:
            return constant_balls(start, start.entries, digits)
        return self._definition.transport.coordinates(point, digits)


@singledispatch
def source_of(definition: Definition) -> Source:
    """The source for a definition that is no combination. A kind with its own ways registers."""
    return SolutionSource(definition)


def constant_balls(start: Coordinates, constants: Sequence[Expression], digits: int) -> list[Ball]:
    """The values of constants, which may hold the symbols of ``start``."""
    numbers = [start.number(constant) for constant in constants]
    is_exact = all(number.is_exact for number in numbers)
    return accurately(lambda _, field: [number.ball(field) for number in numbers], digits, is_exact)
