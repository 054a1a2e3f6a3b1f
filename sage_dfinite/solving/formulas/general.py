"""
The closed forms of a general solution, and where they are one.

No condition names a point here, so the simplest ordinary one serves. A basis keeps the classical
functions with their classical cuts. Only the cuts that an integration has made are turned away.
"""

from collections.abc import Callable, Sequence

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...closed_forms import particular_solution
from ...errors import UndecidedError
from ...symbolic.cuts import FormulaDomain, everywhere
from ...symbolic.cuts.obstacles import obstacles
from ...symbolic.integration.antiderivatives import standing
from ...symbolic.singular_arguments import is_entire
from ...symbolic.trees import has_integrals, head, subexpressions
from ..problem import Problem
from .classical import classical_basis
from .domains import Judge
from .variants import are_independent

_SIGNS_OF_INTEGRATION = {"tan", "Ei", "exp_integral_e1", "dilog", "cos_integral", "cosh_integral"}
_OTHER_POINTS = tuple(map(QQ, ("1/3", "1/11", "1/101", "-1/3", "-1/11", "-1/101", "11", "-11")))


def basis_formulas(problem: Problem) -> list[Expression]:
    """The closed forms of a homogeneous equation, without jumps where that can be had."""
    found, x = list(problem.finding.solutions), problem.x
    names = {head(node) for f in found for node in subexpressions(f) if node.has(x)}
    is_integrated = (
        names & _SIGNS_OF_INTEGRATION
        or problem.order == 1
        and not problem.operator.has_rational_coefficients()
    )
    if problem.parameters or not is_integrated:
        return classical_basis(problem, found)

    def turned() -> list[Expression]:
        judge = _judge(problem, found)
        new = list(map(judge.home().turned, found))
        return new if are_independent(problem, new, judge.point) else found

    return _attempt(problem, turned) or found


def particular_formula(problem: Problem) -> Expression | None:
    """One solution without jumps between the singular points, if need be with integrals."""
    found = problem.particular_formula
    if found is None or has_integrals(found) or not obstacles(found, problem.x):
        return found

    def turned() -> list[Expression]:
        home = _judge(problem, [found]).home()
        best, basis = home.turned(found, problem.right_side), basis_formulas(problem.homogeneous)
        if home.domain(best).is_complete() or len(basis) < problem.order:
            return [best]
        other = particular_solution(problem.operator, problem.right_side, basis, standing)
        return [other if other is not None and home.domain(other).is_complete() else best]

    return (_attempt(problem, turned) or [found])[0]


def _attempt(problem: Problem, work: Callable[[], list[Expression]]) -> list[Expression] | None:
    try:
        return problem.search.within_limit(work)
    except UndecidedError:
        return None


def general_domain(problem: Problem, formulas: Sequence[Expression]) -> FormulaDomain | None:
    """Where every solution is a combination of these; ``None`` if the time runs out."""
    if all(is_entire(f, problem.x, poles=True) for f in formulas):
        return everywhere(problem.x)
    return problem.search.within_limit(lambda: _some_domain(problem, formulas))


def _some_domain(problem: Problem, formulas: Sequence[Expression]) -> FormulaDomain:
    """The domain about the simplest point, or about another if that one lies on a cut."""
    domain = _judge(problem, formulas).common_domain(formulas)
    for point in map(SR, _OTHER_POINTS):
        if domain._is_empty() and problem.is_ordinary(point):
            domain = Judge(problem, [point], 1).common_domain(formulas)
    return domain


def _judge(problem: Problem, formulas: Sequence[Expression]) -> Judge:
    return Judge(problem, [problem.base_point(formulas)], 1)
