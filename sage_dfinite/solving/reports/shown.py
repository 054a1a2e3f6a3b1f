"""Whether a solution is better shown by its formula or by its equation."""

from sage.symbolic.expression import Expression

from ...symbolic.trees import is_continued
from ..definitions import ByCoordinates, ByFormula, Definition, parts_of


def shows_formula(definition: Definition) -> bool:
    """
    Whether it has a closed form that says more than its equation and its conditions do.

    One in such functions as Heun's does not, unless it is what defines the solution.
    """
    parts = [part for _, part in parts_of(definition) if type(part) is not ByFormula]
    if any(map(_needs_last_resort, parts)) or definition.formula is None:
        return False
    return not parts or not is_continued(definition.formula)


def _needs_last_resort(definition: Definition) -> bool:
    """Whether that is known without fitting a formula, which takes time."""
    problem = definition.problem
    if problem.is_deferred or problem.has_constant_coefficients() and problem.is_quick():
        return False
    if definition.conditions is not None:
        data = [value for _, value in definition.conditions.pairs]
    elif type(definition) is ByCoordinates:
        data = list(definition.coordinates.entries)
    else:
        return False
    if problem.is_homogeneous:
        if all(isinstance(c, Expression) and c.is_trivial_zero() for c in data):
            return False
    elif (particular := problem.particular_formula) is None or not is_continued(particular):
        return False
    basis = problem.finding.solutions
    return bool(basis) and all(map(is_continued, basis))
