"""
The solution that meets given conditions, or the reason why there is not exactly one.

The conditions are linear equations on the coordinates at their points. With one point, exact
elimination settles them. With several, proven continuation links the points, and a determinant
whose ball excludes zero proves that the solution is unique. A ball cannot prove a determinant
zero: that takes closed forms.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ..constants import to_symbolic
from ..delegation import From
from ..errors import ManySolutions, UndecidedConditions, UndecidedError
from ..local import finite_singular_places, is_apparent
from ..numerics.arithmetic.inputs import as_number
from ..numerics.paths.vertices import singular_points_between
from ..numerics.series.equation import equation_of
from ..operators.reading import differential_operator
from ..saving import saved
from ..symbolic import substitute
from ..symbolic.germs.germ import Germ
from ..symbolic.linear import Echelon, eliminate
from ..symbolic.singular_arguments import is_entire
from .conditions import Conditions
from .coordinates import Coordinates
from .definitions import ByFormula, Definition, Map
from .families import many_formulas, many_starts
from .formulas.domains import Fitted, Judge
from .formulas.matching import Match, matches, sides_of
from .formulas.two_points import two_point_formula
from .links import QUICK_PRECISIONS, SLOW_PRECISIONS, FreeCoordinates, Links
from .problem import Problem
from .values.transport import transition


class ByConditions(Definition):
    """The one solution that meets the conditions. Building it raises if there is not just one."""

    conditions: Conditions
    _unique_formula: Expression | None = None

    def __new__(cls, problem: Problem, conditions: Conditions) -> Any:
        """Conditions at infinity or at an irregular point have a definition of their own."""
        other = From("solving.ends.definition", "at_ends")(problem, conditions)
        return super().__new__(cls) if other is None else other

    def __init__(self, problem: Problem, conditions: Conditions) -> None:
        super().__init__(problem)
        self.conditions = conditions
        self._numbers = {s: as_number(ball) for s, ball in conditions.balls.items()}
        if len(conditions.points) > 1:
            refuse_singular_points(problem, conditions.points, conditions.points)
        self._echelon = _local_equations(problem, conditions)
        across = partial(transition, problem, conditions.points[0])
        self._links = Links(self._echelon, conditions.points, self._numbers, across)
        self.divisors = self._echelon.divisors
        if not self._echelon.is_consistent():
            raise self._no_solution()
        if len(conditions.points) == 1:
            if free := [k for k in range(problem.order) if k not in self._echelon.rows]:
                raise self._many(free)
            point = conditions.points[0]
            self.coordinates = Coordinates(point, self._echelon.solution(), self._numbers)
        elif not (
            (problem.is_elementary() and problem.order <= 2 and self._is_unique_by_formulas())
            or self._is_unique_by_balls(QUICK_PRECISIONS)
            or self._is_unique_by_formulas()
            or self._is_unique_by_balls(SLOW_PRECISIONS)
            or self._is_unique_for_a_sample()
        ):
            raise UndecidedConditions(
                "cannot decide whether these conditions have a unique solution: "
                + (
                    "the time limit ended the work on closed forms"
                    if problem.ran_out_of_time()
                    else "no basis of closed forms links their points, so give values to the "
                    "parameters"
                    if self.parameters
                    else "their determinant is not told apart from zero"
                )
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(ByConditions, self.problem, self.conditions.pairs)

    @staticmethod
    def _from_saved(problem: Problem, pairs: Iterable[Any]) -> Definition:
        return ByConditions(problem, Conditions(pairs))

    @property
    def point(self) -> Expression:
        return self.conditions.points[0]

    def constants(self) -> list[Any]:
        return self.conditions.constants()

    def mapped(self, function: Map) -> Definition:
        return ByConditions(self.problem.mapped(function), self.conditions.mapped(function))

    @cached_property
    def coordinates(self) -> Coordinates:
        if self.parameters:
            raise UndecidedConditions(
                "no closed form links the points of the conditions: give values to "
                + ", ".join(map(str, self.parameters))
            )
        return self._links.coordinates()

    @cached_property
    def _judge(self) -> Judge:
        points = self.conditions.points
        return Judge(self.problem, points, sides_of(self.problem, points)[0])

    def _fit(self) -> Fitted | None:
        judge = self._judge
        if len(judge.points) == 1 and judge.side == 1:
            fitted = super()._fit()
        else:
            fitted = judge.best(self._formulas())
        return fitted and fitted._replace(formula=self.conditions.with_balls(fitted.formula))

    def _formulas(self) -> Iterator[Expression]:
        if self._unique_formula is not None:
            yield self._unique_formula
        for match in matches(self._judge, self.conditions, is_unique=True):
            with suppress(UndecidedError):
                if match.echelon.is_consistent():
                    yield match.solution()

    def _is_unique_by_formulas(self) -> bool:
        if (found := self.problem.search.within_limit(self._only_formula)) is None:
            return False
        self._unique_formula, self.divisors, entries = found
        if entries is not None:
            self.coordinates = Coordinates(self.conditions.points[0], entries, self._numbers)
        return True

    def _only_formula(
        self,
    ) -> tuple[Expression, Sequence[Expression], Sequence[Expression] | None] | None:
        """The one solution in a full basis, what it divides by, and its exact coordinates."""
        if (short := two_point_formula(self.problem, self.conditions)) is not None:
            return *short, self._exact_entries(short[0])
        match = next(matches(self._judge, self.conditions, is_unique=False), None)
        if match is None:
            return None
        if not match.echelon.is_consistent():
            raise self._no_solution()
        formula = only_solution(match, self.conditions)
        return formula, match.echelon.divisors, self._exact_entries(formula)

    def _exact_entries(self, formula: Expression) -> Sequence[Expression] | None:
        exact = ByFormula(self.problem, formula).coordinates_at(self.conditions.points[0])
        return None if exact is None else exact.entries

    def _is_unique_by_balls(self, precisions: Sequence[int]) -> bool:
        try:
            return not self.parameters and self._links.is_unique(precisions)
        except FreeCoordinates as many:
            raise self._many(many.indices) from None

    def _many(self, free: Sequence[int]) -> ManySolutions:
        """The error that shows the family: in closed form, or by what is left to choose."""
        problem = self.problem
        try:
            # An error should come soon, so only a short search is made for it.
            if problem.order <= 2 or problem.has_constant_coefficients():
                problem.search.within_limit(self._only_formula)
        except ManySolutions as many:
            return many
        except (UndecidedError, ValueError):
            pass
        return many_starts(self.problem, self.conditions.points[0], free)

    def _is_unique_for_a_sample(self) -> bool:
        """The determinant is analytic in the parameters, so one value settles the generic case."""
        problem, symbols, points = self.problem, self.parameters, self.conditions.points
        (*lower, lead), right_side = problem.cleared
        exact = [c for c in self.conditions.constants() if isinstance(c, Expression)]
        if not symbols or len(self.conditions.pairs) != problem.order or problem.ran_out_of_time():
            return False
        if not all(map(problem.is_ordinary, points)) or any(p.variables() for p in points):
            return False
        if any(lead.has(s) for s in symbols) and lead.has(problem.x):
            return False
        if not all(is_entire(f, s) for f in [*lower, lead, right_side, *exact] for s in symbols):
            return False
        sample = {s: QQ((3 * k + 8, 7 + k * k)) for k, s in enumerate(symbols)}
        with suppress(ValueError, UndecidedError):
            self.mapped(lambda formula: substitute(formula, sample))
            return True
        return False

    def _no_solution(self) -> ValueError:
        names, problem = [str(name) for name in self.parameters], self.problem
        for point in () if self.conditions.balls else self.conditions.points:
            if problem.frame(point).has_symbolic_exponents():
                return UndecidedConditions(
                    f"cannot decide whether these conditions have a solution: the limits at "
                    f"{problem.x} = {point} depend on parameters, so give values to "
                    + ", ".join(names)
                )
        points = [p for p in self.conditions.points if not problem.is_ordinary(p)]
        note = "".join(f"; note that {problem.x} = {p} is a singular point" for p in points)
        return no_solution(self.conditions, names, note)


def only_solution(match: Match, conditions: Conditions) -> Expression:
    """The one formula of a consistent match; if there are many, the error shows them."""
    if directions := match.directions():
        start = conditions.with_balls(match.solution())
        raise many_formulas(None if start.is_trivial_zero() else start, directions)
    return match.solution()


def no_solution(conditions: Conditions, parameters: Sequence[str], note: str = "") -> ValueError:
    """The error for conditions that contradict each other, with their balls taken for symbols."""
    if conditions.balls:
        return UndecidedConditions(
            "cannot decide whether these conditions have a solution: they must agree "
            "exactly, so give exact values in place of balls"
        )
    generic = f" for generic values of {', '.join(parameters)}" if parameters else ""
    return ValueError(f"these conditions have no solution{generic}{note}")


def refuse_singular_points(
    problem: Problem, points: Sequence[Expression], names: Sequence[Expression]
) -> None:
    """No one function meets conditions on both sides of a singular point. Errors show ``names``."""
    operator, x = problem.operator, problem.x
    if not operator.has_rational_coefficients() or any(p.variables() for p in points):
        return
    for place in finite_singular_places(operator):
        polynomial = to_symbolic(place.polynomial)
        if len(polynomial.variables()) > 1 or is_apparent(operator, place):
            continue
        equation = equation_of(differential_operator([1, polynomial], var=str(x)))
        for point, name in zip(points[1:], names[1:], strict=True):
            for singular in singular_points_between(equation, *map(as_number, (points[0], point))):
                if not any((singular.point - as_number(p)).is_zero() for p in (points[0], point)):
                    raise ValueError(
                        f"the singular point {x} = {singular.point} lies between the conditions at "
                        f"{names[0]} and {name}: give them on one side of it"
                    )


def _local_equations(problem: Problem, conditions: Conditions) -> Echelon:
    """The conditions on the coordinates at all points, as if these were independent."""
    order, points, germs = problem.order, conditions.points, []
    for k, point in enumerate(points):
        *basis, particular = problem.frame(point).germs(conditions.highest_derivative(k) + 1)
        before, after = [Germ()] * (order * k), [Germ()] * (order * (len(points) - k - 1))
        germs.append([*before, *basis, *after, particular])
    return eliminate(conditions.rows(germs), order * len(points))
