"""
The closed form that has given coordinates, or that meets conditions at several points.

Both are linear equations on the factors of the closed-form basis, with exact constants that are
read off the germs of the formulas. The basis need not be complete.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import factorial, prod

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import tidy, to_ball
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import Germ
from ...symbolic.linear import Echelon, Row, cramer, eliminate
from ...symbolic.trees import head
from ..conditions import Conditions, limit_rows
from ..modes.responses import initial_value_formula
from ..problem import Problem
from .abel import wronskian_at
from .algebraic_numbers import HiddenNumbers, has_small_root_fields
from .branches import is_analytic
from .domains import Fitted, Judge
from .variants import coordinates_of, on_both_sides, variants


@dataclass(frozen=True)
class Match:
    """The ``formulas``, of which the last is a particular solution, and their equations."""

    formulas: Sequence[Expression]
    echelon: Echelon
    x: Expression
    numbers: HiddenNumbers

    def solution(self) -> Expression:
        """One formula that meets the conditions."""
        return self._combination([*self.echelon.solution(), SR.one()])

    def directions(self) -> list[Expression]:
        """A basis of what may be added to it."""
        return [self._combination([*row, SR.zero()]) for row in self.echelon.kernel()]

    def _combination(self, factors: Row) -> Expression:
        terms = (c * f for c, f in zip(factors, self.numbers.hide(self.formulas), strict=True))
        return self.numbers.restore(tidy(sum(terms, SR.zero()), self.x))


def closed_form_pivots(problem: Problem) -> tuple[Expression, list[int]]:
    """A base point, and coordinates there on which the closed forms are proven independent."""
    formulas = problem.finding.solutions
    point = problem.base_point(formulas)
    rows = [[*coordinates_of(problem, f, point), SR.zero()] for f in formulas]
    return point, list(eliminate(rows, problem.order).rows)


def formula_with(problem: Problem, point: Expression, entries: Row) -> Fitted | None:
    """The closed form with these coordinates at the point, if there is one among those found."""
    judge = Judge(problem, [point], 1)
    return judge.best(formulas_with(judge, entries))


def formulas_with(judge: Judge, entries: Row) -> Iterator[Expression]:
    """Closed forms that have these coordinates at the judge's point."""
    problem, point = judge.problem, judge.point
    if problem.is_homogeneous and all(entry.is_trivial_zero() for entry in entries):
        yield SR.zero()
    if (direct := initial_value_formula(problem, point, entries)) is not None:
        yield direct
    for formulas in variants(judge, is_centred=True):
        numbers = _numbers_to_hide(problem, formulas, [point])
        *basis, particular = numbers.hide(formulas)
        try:
            offset = coordinates_of(problem, particular, point)
            wanted = [c - entry for c, entry in zip(offset, entries, strict=True)]
            if all(c.is_trivial_zero() for c in wanted):
                yield on_both_sides(problem, formulas[-1], point)
                continue
            usable = list(_with_coordinates(problem.homogeneous, basis, point))
            if numbers and len(usable) < problem.order:
                continue
            rows = list(zip(*(column for _, column in usable), wanted, strict=True))
            echelon = _by_abel(judge, [f for f, _ in usable], rows) or solved(
                rows, len(usable), len(usable) == problem.order
            )
            if not echelon.is_consistent():
                continue
            match = Match([*(f for f, _ in usable), particular], echelon, problem.x, numbers)
            formula = match.solution()
        except UndecidedError:
            continue
        yield on_both_sides(problem, formula, point)


def _by_abel(judge: Judge, basis: Row, rows: Sequence[Sequence[Expression]]) -> Echelon | None:
    """Cramer's rule at an ordinary point, where the determinant is a multiple of the Wronskian."""
    order = judge.problem.order
    if len(basis) < order or order < 2 or judge.is_singular:
        return None
    if not any(head(entry) for row in rows for entry in row[:-1]):
        return None
    if (wronskian := wronskian_at(judge.problem, basis, judge.point)) is None:
        return None
    return cramer(rows, wronskian / prod(map(factorial, range(order))))


def matches(judge: Judge, conditions: Conditions, is_unique: bool) -> Iterator[Match]:
    """
    The conditions as equations on closed forms; ``is_unique`` if that is already proven.

    If it is not, the closed forms of each match span all solutions that could meet the conditions.
    """
    problem, points, x = judge.problem, conditions.points, judge.problem.x
    sides = sides_of(problem, points)
    for formulas in variants(judge):
        # A formula that crosses a cut on the way would meet the conditions on two branches.
        if not all(map(judge.joins_points, formulas)):
            continue
        is_square = is_unique and len(conditions.pairs) == problem.order
        numbers = _numbers_to_hide(problem, formulas if is_square else [], points)
        columns = [_germs(f, x, conditions, sides) for f in numbers.hide(formulas)]
        usable = [f for f, column in zip(formulas, columns, strict=True) if column]
        # The one solution may do without those that have no expansion.
        if not columns[-1] or len(usable) < len(formulas) and numbers:
            continue
        try:
            germs = [list(row) for row in zip(*filter(None, columns), strict=True)]
            is_full = len(usable) > problem.order
            is_whole = is_full or _holds_all_limits(problem, conditions, germs)
            if not (is_whole or is_unique):
                continue
            rows, unknowns = conditions.rows(germs, sides), len(usable) - 1
            echelon = solved(rows, unknowns, is_unique and unknowns == problem.order)
        except UndecidedError:
            continue
        if echelon.is_consistent() or is_full:
            yield Match(usable, echelon, x, numbers)


def _holds_all_limits(
    problem: Problem, conditions: Conditions, germs: Sequence[Sequence[Germ]]
) -> bool:
    """Whether a part of a basis spans all solutions that have the limits asked for at one point."""

    def dimension(functions: Sequence[Germ], derivative: int) -> int:
        rows = [[*row, SR.zero()] for row in limit_rows(functions, derivative)]
        return len(eliminate(rows, len(functions)).kernel())

    for index, point in enumerate(conditions.points):
        k, frame = conditions.highest_derivative(index), problem.homogeneous.frame(point)
        if problem.is_ordinary(point) or frame.has_symbolic_exponents():
            continue
        if dimension(germs[index][:-1], k) == dimension(frame.germs(k + 1)[:-1], k):
            return True
    return False


def _germs(
    formula: Expression, x: Expression, conditions: Conditions, sides: Sequence[int]
) -> list[Germ]:
    """The germs at the points of the conditions; none, unless all of them are found."""
    try:
        return [
            expand_at(formula, x, point, conditions.highest_derivative(k) + 1, sides[k])
            for k, point in enumerate(conditions.points)
        ]
    except UndecidedError:
        return []


def _numbers_to_hide(
    problem: Problem, formulas: Sequence[Expression], points: Sequence[Expression]
) -> HiddenNumbers:
    """The algebraic numbers of a full basis, if they are not needed to compare exponents."""
    is_wanted = len(formulas) > problem.order and not has_small_root_fields(problem.coefficients)
    numbers = HiddenNumbers(formulas if is_wanted else [])
    if numbers and all(
        is_analytic(f, problem.x, p) for f in numbers.hide(formulas) for p in points
    ):
        return numbers
    return HiddenNumbers([])


def sides_of(problem: Problem, points: Sequence[Expression]) -> list[int]:
    """For each point the side, 1 or -1, from which the path between the points reaches it."""
    if len(points) == 1:
        return [problem.side_of(points[0])]
    return [_side(p, points[0] if k else points[-1]) for k, p in enumerate(points)]


def _side(point: Expression, other: Expression) -> int:
    """The side of the point on which the other one lies."""
    gap = other - point
    return -1 if not gap.variables() and to_ball(gap, ComplexBallField(256)).real() < 0 else 1


def solved(rows: Sequence[Sequence[Expression]], unknowns: int, is_unique: bool) -> Echelon:
    """The reduced equations; ``is_unique`` if they are known to have just one solution."""
    try:
        return eliminate(rows, unknowns)
    except UndecidedError:
        if is_unique and len(rows) == unknowns:
            return cramer(rows)
        raise


def _with_coordinates(
    problem: Problem, basis: Sequence[Expression], point: Expression
) -> Iterator[tuple[Expression, Row]]:
    for formula in basis:
        try:
            yield formula, coordinates_of(problem, formula, point)
        except UndecidedError:
            continue
