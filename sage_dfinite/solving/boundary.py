"""
The solution that meets given conditions, or the reason why there is not exactly one.

The conditions are linear equations on the coordinates at their points. With one point, exact
elimination settles them. With several, proven continuation links the points, and a determinant
whose ball excludes zero proves that the solution is unique. A ball cannot prove a determinant
zero: that takes closed forms.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import to_symbolic
from ..errors import ManySolutions, UndecidedConditions, UndecidedError
from ..local import finite_singular_places, is_apparent
from ..numerics.arithmetic.balls import missing_bits
from ..numerics.arithmetic.elimination import least_rank, solve_balls
from ..numerics.arithmetic.inputs import as_number
from ..numerics.arithmetic.numbers import Number
from ..numerics.paths.vertices import singular_points_between
from ..numerics.series.equation import equation_of
from ..operators.reading import differential_operator
from ..saving import saved
from ..symbolic import to_ball
from ..symbolic.germs.germ import Germ
from ..symbolic.linear import Echelon, eliminate
from .conditions import Conditions
from .coordinates import Coordinates
from .definitions import ByFormula, Definition, Map
from .formulas.domains import Fitted, Judge
from .formulas.matching import matches, sides_of
from .problem import Problem
from .values.transport import transition

_QUICK_PRECISIONS = (64, 256)
_SLOW_PRECISIONS = (1024, 4096)


class ByConditions(Definition):
    """The one solution that meets the conditions. Building it raises if there is not just one."""

    conditions: Conditions
    _unique_formula: Expression | None = None

    def __init__(self, problem: Problem, conditions: Conditions) -> None:
        super().__init__(problem)
        self.conditions = conditions
        self._numbers = {s: as_number(ball) for s, ball in conditions.balls.items()}
        if len(conditions.points) > 1:
            _refuse_singular_points(problem, conditions.points)
        self._echelon = _local_equations(problem, conditions)
        self._matrices: dict[int, Any] = {}
        self.divisors = self._echelon.divisors
        if not self._echelon.is_consistent():
            raise self._no_solution()
        if len(conditions.points) == 1:
            if free := len(self._echelon.kernel()):
                raise ManySolutions(free)
            point = conditions.points[0]
            self.coordinates = Coordinates(point, self._echelon.solution(), self._numbers)
        elif not (
            (problem.is_elementary() and problem.order <= 2 and self._is_unique_by_formulas())
            or self._is_unique_by_balls(_QUICK_PRECISIONS)
            or self._is_unique_by_formulas()
            or self._is_unique_by_balls(_SLOW_PRECISIONS)
        ):
            raise UndecidedConditions(
                "cannot decide whether these conditions have a unique solution: "
                + (
                    "no basis of closed forms links their points, so give values to the parameters"
                    if self.parameters
                    else "their determinant is not told apart from zero"
                )
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(ByConditions, self.problem, self.conditions.pairs)

    @staticmethod
    def _from_saved(problem: Problem, pairs: Iterable[Any]) -> Definition:
        return ByConditions(problem, Conditions(pairs))

    def constants(self) -> list[Any]:
        return self.conditions.constants()

    def mapped(self, function: Map) -> Definition:
        return ByConditions(self.problem.mapped(function), self.conditions.mapped(function))

    @cached_property
    def coordinates(self) -> Coordinates:
        names = [SR.symbol(f"boundary_constant_{k}") for k in range(self.problem.order)]
        numbers = {name: _Coordinate(self, k) for k, name in enumerate(names)}
        # Coordinates that the conditions fix outright stay exact.
        entries = list(names)
        for k, row in self._echelon.rows.items():
            if k < len(names) and all(c.is_trivial_zero() for c in row[k + 1 : -1]):
                entries[k] = -row[-1]
        return Coordinates(self.conditions.points[0], entries, numbers | self._numbers)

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
        found = matches(self._judge, self.conditions, is_unique=False)
        match = next((m for m in found if len(m.formulas) > self.problem.order), None)
        if match is None:
            return False
        if not match.echelon.is_consistent():
            raise self._no_solution()
        if directions := match.directions():
            shown = ", ".join(map(str, directions))
            family = f"any {'multiple' if len(directions) == 1 else 'combination'} of {shown}"
            if not (start := self.conditions.with_balls(match.solution())).is_trivial_zero():
                family = f"{start} plus {family}"
            raise ManySolutions(len(directions), f"namely {family}")
        self.divisors = match.echelon.divisors
        self._unique_formula = formula = match.solution()
        point = self.conditions.points[0]
        exact = ByFormula(self.problem, formula).coordinates_at(point)
        if exact is not None:
            self.coordinates = Coordinates(point, exact.entries, self._numbers)
        return True

    def _is_unique_by_balls(self, precisions: Sequence[int]) -> bool:
        order, count = self.problem.order, len(self._echelon.rows)
        for bits in () if self.parameters else precisions:
            try:
                system = self._matrix(bits)
            except UndecidedError:
                return False
            rank = least_rank(system[:, :order])
            if rank == count == order:
                return True
            if rank == count:
                raise ManySolutions(order - count)
            if count > order and least_rank(system) > order:
                raise ValueError("these conditions have no solution: they contradict each other")
        return False

    def _matrix(self, bits: int) -> Any:
        """The equations on the coordinates at the first point, with the constant column last."""
        if bits not in self._matrices:
            balls, order = ComplexBallField(bits), self.problem.order
            first, *others = self.conditions.points
            identity = matrix.identity(balls, order + 1).rows()
            linked = [row for p in others for row in transition(self.problem, first, p, balls)]
            values = {s: number.ball(balls) for s, number in self._numbers.items()}
            rows = [[to_ball(c, balls, values) for c in r] for r in self._echelon.rows.values()]
            links = matrix(balls, [*identity[:order], *linked, identity[order]])
            self._matrices[bits] = matrix(balls, len(rows), links.nrows(), rows) * links
        return self._matrices[bits]

    def solved_in(self, balls: ComplexBallField) -> list[ComplexBall]:
        """The coordinates at the first point, to the precision of the field where possible."""
        accuracy = balls.precision()
        bits, extra = 64 * (accuracy // 64 + 2), 64
        while True:
            solution = solve_balls(self._matrix(bits))
            if solution and (not self.is_exact or missing_bits(solution, accuracy) <= 0):
                return [balls(entry) for entry in solution]
            if not self.is_exact and extra > _SLOW_PRECISIONS[-1]:
                raise UndecidedError("the balls in the conditions are too wide")
            bits, extra = bits + extra, 2 * extra

    def _no_solution(self) -> ValueError:
        if self.conditions.balls:
            return UndecidedConditions(
                "cannot decide whether these conditions have a solution: they must agree "
                "exactly, so give exact values in place of balls"
            )
        names = ", ".join(map(str, self.parameters))
        for point in self.conditions.points:
            if self.problem.frame(point).has_symbolic_exponents():
                return UndecidedConditions(
                    f"cannot decide whether these conditions have a solution: the limits at "
                    f"{self.problem.x} = {point} depend on parameters, so give values to {names}"
                )
        points = [p for p in self.conditions.points if not self.problem.is_ordinary(p)]
        return ValueError(
            "these conditions have no solution"
            + (f" for generic values of {names}" if names else "")
            + "".join(f"; note that {self.problem.x} = {p} is a singular point" for p in points)
        )


class _Coordinate(Number):
    def __init__(self, definition: ByConditions, index: int) -> None:
        self._definition, self._index, self.is_exact = definition, index, definition.is_exact

    def ball(self, field: ComplexBallField) -> ComplexBall:
        return self._definition.solved_in(field)[self._index]


def _refuse_singular_points(problem: Problem, points: Sequence[Expression]) -> None:
    """No one function meets conditions on both sides of a singular point."""
    operator, x = problem.operator, problem.x
    if not operator.has_rational_coefficients() or any(p.variables() for p in points):
        return
    for place in finite_singular_places(operator):
        polynomial = to_symbolic(place.polynomial)
        if len(polynomial.variables()) > 1 or is_apparent(operator, place):
            continue
        equation = equation_of(differential_operator([1, polynomial], var=str(x)))
        for point in points[1:]:
            for singular in singular_points_between(equation, *map(as_number, (points[0], point))):
                if not any((singular.point - as_number(p)).is_zero() for p in (points[0], point)):
                    raise ValueError(
                        f"the singular point {x} = {singular.point} lies between the conditions at "
                        f"{points[0]} and {point}: give them on one side of it"
                    )


def _local_equations(problem: Problem, conditions: Conditions) -> Echelon:
    """The conditions on the coordinates at all points, as if these were independent."""
    order, points, germs = problem.order, conditions.points, []
    for k, point in enumerate(points):
        *basis, particular = problem.frame(point).germs(conditions.highest_derivative(k) + 1)
        before, after = [Germ()] * (order * k), [Germ()] * (order * (len(points) - k - 1))
        germs.append([*before, *basis, *after, particular])
    return eliminate(conditions.rows(germs), order * len(points))
