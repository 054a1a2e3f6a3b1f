"""
The bases and particular solutions from which a formula may be built, the likeliest first.

The first ones cost little. The later ones are made only if no formula so far holds up to the
singular points; the last resort is a definite integral, which has only the equation's cuts.
"""

from collections.abc import Iterator
from itertools import chain

from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression

from ...closed_forms import closed_form_basis, particular_solution
from ...closed_forms.confluent import whittaker_finding
from ...closed_forms.generalized.at_point import series_at
from ...closed_forms.homes import Home
from ...errors import UndecidedError
from ...symbolic import is_zero, leaf_count, substitute, tidy
from ...symbolic.cuts.turning import reflected, without_steps
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import TooFewTerms
from ...symbolic.integration import antiderivative
from ...symbolic.integration.antiderivatives import standing
from ...symbolic.integration.complex_parts import is_visibly_complex
from ...symbolic.linear import Row, eliminate
from ...symbolic.trees import has_integrals, head, is_rational, is_same_tree, subexpressions
from ..problem import Problem
from .branches import branch_points, is_analytic, unbranched, with_definite_integrals
from .domains import Judge
from .two_points import with_hyperbolic_pairs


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


def variants(judge: Judge, is_centred: bool = False) -> Iterator[list[Expression]]:
    """Lists of a basis, or a part of one, and a particular solution."""
    problem, point, side = judge.problem, judge.point, judge.side
    if problem.particular_formula is None:
        return
    x, found = problem.x, [*problem.finding.solutions, problem.particular_formula]
    # Waves about the point would not combine with those of the right side, nor lose a shift by pi.
    has_waves = any(head(node) in ("sin", "cos") for node in subexpressions(problem.right_side))
    if is_centred and not has_waves and not point.has(pi) and problem.has_constant_coefficients():
        found[:-1] = [substitute(f, {x: x - point}) for f in found[:-1]]
    if len(judge.points) > 1 and problem.order > 2 and problem.has_constant_coefficients():
        found[:-1] = with_hyperbolic_pairs(found[:-1])
    owners = [problem.homogeneous] * (len(found) - 1) + [problem]
    turned = [_at_home(owner, f, point, side) for owner, f in zip(owners, found, strict=True)]
    turned[:-1] = _shorter_basis(judge, turned[:-1])
    series = _hypergeometric_series(judge, turned[-1])
    first = series if any(map(has_integrals, found[:-1])) else ()
    seen: list[list[Expression]] = []
    for formulas in chain(first, [turned], _repaired(judge, turned, found), [found], series):
        if not any(
            len(old) == len(formulas) and all(map(is_same_tree, old, formulas)) for old in seen
        ):
            seen.append(formulas)
            yield [with_definite_integrals(f, x, point) for f in formulas]


def _shorter_basis(judge: Judge, basis: Row) -> Row:
    """Kummer's functions in place of sums of series, which Bessel's leave behind a gauge map."""
    problem = judge.problem.homogeneous
    series = [n for f in basis for n in subexpressions(f) if head(n) == "hypergeometric"]
    if problem.order != 2 or len(series) <= 2 or not problem.operator.has_rational_coefficients():
        return basis
    try:
        found = whittaker_finding(problem.operator).solutions
    except UndecidedError:
        return basis
    other = [_at_home(problem, f, judge.point, judge.side) for f in found]
    if any(map(is_visibly_complex, other)):
        return basis
    is_shorter = sum(map(leaf_count, other)) < sum(map(leaf_count, basis))
    return other if len(other) == 2 and is_shorter and all(map(problem.is_entire, other)) else basis


def _hypergeometric_series(judge: Judge, particular: Expression) -> Iterator[Row]:
    """The series at each singular one of the points, which the basis may hide or lack."""
    for point in judge.points:
        is_singular = not judge.problem.is_ordinary(point)
        if is_singular and (series := series_at(judge.problem.operator, point)):
            yield [*series, particular]


def _repaired(judge: Judge, turned: Row, found: Row) -> Iterator[list[Expression]]:
    problem, home = judge.problem, judge.home()
    own = (
        home
        if problem.is_homogeneous
        else Judge(problem.homogeneous, judge.points, judge.side).home()
    )
    basis = [own.turned(_past_apparent_points(judge, own, f)) for f in turned[:-1]]
    # The first rewriting may have done half of the work, and spoilt the other half.
    particular = home.turned(found[-1], problem.right_side)
    if not home.domain(particular).is_complete():
        other = home.turned(turned[-1], problem.right_side)
        particular = max(particular, other, key=lambda f: home.domain(f)._extent())
    yield [*basis, particular]
    bases = [basis] if len(basis) < problem.order else _bases(judge, own, basis)
    for candidate in bases:
        yield [*candidate, particular]
        holds = all(judge.sampled_domain(particular, sign).is_complete() for sign in (1, -1))
        if len(candidate) == problem.order and not holds:
            for integral in (standing,) if candidate is basis else (antiderivative, standing):
                try:
                    new = particular_solution(
                        problem.operator, problem.right_side, candidate, integral
                    )
                except UndecidedError:
                    continue
                if new is not None:
                    yield [*candidate, home.turned(new, problem.right_side)]


def _past_apparent_points(judge: Judge, home: Home, formula: Expression) -> Expression:
    """The homogeneous solution without the branch points that stop it short, where it has none."""
    for other in branch_points(formula, judge.problem.x):
        if not home.domain(formula).is_complete():
            formula = on_both_sides(judge.problem.homogeneous, formula, other)
    return formula


def _bases(judge: Judge, home: Home, basis: Row) -> Iterator[Row]:
    """The basis, and others with better domains. At a singular point, one solution may do."""
    problem, point = judge.problem.homogeneous, judge.point
    good = [f for f in basis if home.domain(f).is_complete()]
    if judge.is_singular and (about := _basis_about(problem, point, judge.side)):
        yield about
    if len(good) < problem.order:
        for solution in home.other_solutions(basis):
            solution = home.turned(_at_home(problem, solution, point, judge.side))
            domain = home.domain(solution)
            if judge.is_singular and len(judge.points) == 1 and domain._disc is not None:
                yield [solution]
            if domain.is_complete() and are_independent(problem, [*good, solution], point):
                good.append(solution)
                if len(good) == problem.order:
                    yield good
                    break
    yield basis


def are_independent(problem: Problem, formulas: Row, point: Expression) -> bool:
    """Whether the solutions of a homogeneous equation are proven to be independent."""
    definite = (with_definite_integrals(f, problem.x, point) for f in formulas)
    try:
        rows = [[*coordinates_of(problem, f, point), 0 * point] for f in definite]
        return len(eliminate(rows, problem.order).rows) == len(formulas)
    except UndecidedError:
        return False


def _basis_about(problem: Problem, point: Expression, side: int) -> list[Expression]:
    """Closed forms found with a singular point moved to 0, where the solvers build their series."""
    operator, x = problem.operator, problem.x
    if not operator.has_rational_coefficients() or not is_rational(point):
        return []
    if point.is_trivial_zero() or problem.is_ordinary(point):
        return []
    moved = closed_form_basis(operator.change_of_variable(point + side * x))
    basis = [substitute(f, {x: side * (x - point)}) for f in moved.solutions]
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
