"""
The closed form that has given coordinates, or that meets conditions at several points.

Both are linear equations on the factors of the closed-form basis, with exact constants that are
read off the germs of the formulas. The basis need not be complete.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import is_proven_zero, is_zero, substitute, tidy, to_ball
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import Germ, TooFewTerms
from ...symbolic.linear import Echelon, Row, cramer, eliminate
from ...symbolic.trees import head, is_rational, is_same_tree, rebuild, subexpressions
from ..conditions import Conditions
from ..problem import Problem
from .algebraic_numbers import HiddenNumbers, has_small_root_fields
from .branches import (
    branch_points,
    is_analytic,
    reflected,
    unbranched,
    with_definite_integrals,
    without_steps,
)

_SMALL_DENOMINATOR = 10**9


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
        total = with_plain_wronskians(tidy(sum(terms, SR.zero()), self.x), self.x)
        return self.numbers.restore(total)


def with_plain_wronskians(formula: Expression, x: Expression) -> Expression:
    """The formula with such denominators as `J_0 Y_1 - J_1 Y_0` at 1 replaced by `-2/\\pi`."""
    if head(formula) not in ("+", "*", "^"):
        return formula
    operands = formula.operands()
    if head(formula) != "^":
        return rebuild(formula, [with_plain_wronskians(operand, x) for operand in operands])
    base, exponent = operands
    if head(base) == "+" and not base.variables() and (exponent + 1).is_trivial_zero():
        for unit in (SR.one(), 1 / pi):
            try:
                ball = to_ball(base / unit, ComplexBallField(128)).real()
            except UndecidedError:
                break
            guess = ball.mid().nearby_rational(max_denominator=_SMALL_DENOMINATOR)
            if guess and ball.contains_exact(guess) and is_proven_zero(base - guess * unit):
                return 1 / (guess * unit)
    return formula


def coordinates_of(problem: Problem, formula: Expression, point: Expression) -> Row:
    """The coordinates of a closed-form solution."""
    monomials = problem.frame(point).monomials
    order = max((m.degree.floor() for m in monomials), default=0) + 1
    germ = expand_at(formula, problem.x, point, order)
    shifts = {m.shift for m in monomials}
    if problem.is_homogeneous and any(
        m.shift not in shifts and not is_zero(c) for m, c in germ.terms.items()
    ):
        raise UndecidedError(f"cannot compare the exponents at {problem.x} = {point}")
    return [germ[m] for m in monomials]


def closed_form_pivots(problem: Problem) -> tuple[Expression, list[int]]:
    """A base point, and coordinates there on which the closed forms are proven independent."""
    formulas = problem.finding.solutions
    point = problem.base_point(formulas)
    rows = [[*coordinates_of(problem, f, point), SR.zero()] for f in formulas]
    return point, list(eliminate(rows, problem.order).rows)


def formula_with(problem: Problem, point: Expression, entries: Row) -> Expression | None:
    """The closed form with these coordinates at the point, if there is one among those found."""
    if problem.is_homogeneous and all(entry.is_trivial_zero() for entry in entries):
        return SR.zero()
    for formulas in _variants(problem, point, 1, is_centred=True):
        numbers = _numbers_to_hide(problem, formulas, [point])
        *basis, particular = numbers.hide(formulas)
        try:
            offset = coordinates_of(problem, particular, point)
            wanted = [c - entry for c, entry in zip(offset, entries, strict=True)]
            if all(c.is_trivial_zero() for c in wanted):
                return on_both_sides(problem, formulas[-1], point)
            usable = list(_with_coordinates(problem.homogeneous, basis, point))
            if numbers and len(usable) < problem.order:
                continue
            rows = list(zip(*(column for _, column in usable), wanted, strict=True))
            echelon = solved(rows, len(usable), len(usable) == problem.order)
            if not echelon.is_consistent():
                continue
            match = Match([*(f for f, _ in usable), particular], echelon, problem.x, numbers)
            formula = match.solution()
        except UndecidedError:
            continue
        return on_both_sides(problem, formula, point)
    return None


def match_conditions(problem: Problem, conditions: Conditions, is_unique: bool) -> Match | None:
    """The conditions as equations on the closed forms; ``is_unique`` if that is already proven."""
    points, x = conditions.points, problem.x
    sides = sides_of(problem, points)
    for formulas in _variants(problem, points[0], sides[0]):
        is_square = is_unique and len(conditions.pairs) == problem.order
        numbers = _numbers_to_hide(problem, formulas if is_square else [], points)
        columns = [_germs(f, x, conditions, sides) for f in numbers.hide(formulas)]
        usable = [f for f, column in zip(formulas, columns, strict=True) if column]
        # The one solution may do without those that have no expansion.
        if not columns[-1] or len(usable) < len(formulas) and (numbers or not is_unique):
            continue
        try:
            germs = [list(row) for row in zip(*filter(None, columns), strict=True)]
            rows, unknowns = conditions.rows(germs, sides), len(usable) - 1
            echelon = solved(rows, unknowns, is_unique and unknowns == problem.order)
        except UndecidedError:
            continue
        if echelon.is_consistent() or len(usable) == len(formulas):
            return Match(usable, echelon, x, numbers)
    return None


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


def _variants(
    problem: Problem, point: Expression, side: int, is_centred: bool = False
) -> Iterator[list[Expression]]:
    """The basis and a particular solution: first as they suit the point, then as found."""
    if problem.particular_formula is None:
        return
    x, found = problem.x, [*problem.finding.solutions, problem.particular_formula]
    # Waves about the point would not combine with those of the right side, nor lose a shift by pi.
    has_waves = any(head(node) in ("sin", "cos") for node in subexpressions(problem.right_side))
    if is_centred and not has_waves and not point.has(pi) and problem.has_constant_coefficients():
        found[:-1] = [substitute(f, {x: x - point}) for f in found[:-1]]
    owners = [problem.homogeneous] * (len(found) - 1) + [problem]
    turned = [
        _at_home(owner, formula, point, side) for owner, formula in zip(owners, found, strict=True)
    ]
    if any(new is not old for new, old in zip(turned, found, strict=True)):
        yield [with_definite_integrals(f, x, point) for f in turned]
    yield [with_definite_integrals(f, x, point) for f in found]
    if len(found) > problem.order and (basis := _basis_about(problem, point, side)):
        yield [with_definite_integrals(f, x, point) for f in [*basis, turned[-1]]]


def _basis_about(problem: Problem, point: Expression, side: int) -> list[Expression]:
    """Closed forms found with a singular point moved to 0, where the solvers build their series."""
    operator, x = problem.operator, problem.x
    if not operator.has_rational_coefficients() or not is_rational(point):
        return []
    if point.is_trivial_zero() or problem.is_ordinary(point):
        return []
    moved = Problem.of(operator.change_of_variable(point + side * x), 0, problem.timeout)
    basis = [substitute(f, {x: side * (x - point)}) for f in moved.finding.solutions]
    return [_at_home(problem.homogeneous, f, point, side) for f in basis]


def _at_home(problem: Problem, formula: Expression, point: Expression, side: int) -> Expression:
    """A solution like the formula, without a cut at the point or a false branch point elsewhere."""
    x = problem.x
    for other in branch_points(formula, x):
        if problem.is_ordinary(other):
            formula = on_both_sides(problem, formula, other)
    for rewrite in (lambda f: reflected(f, x, point, side), lambda f: without_steps(f, x)):
        turned = rewrite(formula)
        if not is_same_tree(turned, formula) and problem.is_solved_by(turned):
            formula = turned
    return formula


def on_both_sides(problem: Problem, formula: Expression, point: Expression) -> Expression:
    """A formula without a branch point at the point, where the function has none."""
    x = problem.x
    if is_analytic(formula, x, point, poles=True):
        return formula
    try:
        plain = tidy(unbranched(formula, x, point), x)
        if is_analytic(plain, x, point, poles=True) and problem.is_solved_by(plain):
            old, new = (coordinates_of(problem, f, point) for f in (formula, plain))
            if all(is_zero(a - b) for a, b in zip(old, new, strict=True)):
                return plain
    except (UndecidedError, TooFewTerms, ValueError, ZeroDivisionError):
        pass
    return formula
