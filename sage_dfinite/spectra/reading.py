"""From what a user writes to an eigenvalue problem, or to an error that names what is missing."""

from collections.abc import Sequence

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..operators import reading
from ..solving.conditions import is_ball
from ..solving.systems.reading import is_system, read_system
from ..symbolic import is_proven_zero
from ..symbolic.pieces.points import has_intervals, sided
from ..symbolic.singular_arguments import is_entire
from .admission import is_ordinary
from .problem import EigenProblem, Term, is_same_point, point_text

_EXAMPLE = '"y(0) = 0, y(1) = 0"'


def read_eigenproblem(
    source: object, conditions: object, eigenvalue: object, var: object, parameters: object
) -> EigenProblem:
    """The problem. Without a name for the eigenvalue, it must have just one parameter."""
    names = [] if eigenvalue is None else [str(eigenvalue).strip().replace("λ", "lambda")]
    if names and not names[0].isidentifier():
        raise ValueError(f'the eigenvalue is given by its name, such as "E", not as {eigenvalue}')
    others = parameters.replace(",", " ").split() if isinstance(parameters, str) else parameters
    declared = [*names, *map(str, others or ())]  # type: ignore[call-overload]
    if is_system(source, conditions, var, parameters=declared):
        system, pairs = read_system(source, var, None, conditions, parameters=declared)
        equation, x, sides, orders = system, system.x, system.forcing, system.unknowns
    else:
        operator, side, name, pairs = reading.read_problem(
            source, conditions, var, parameters=declared
        )
        equation = list(operator.symbolic_coefficients()), name  # type: ignore[assignment]
        x, sides, orders = operator.parent().symbol(), [side], ((name, int(operator.order())),)
    if has_intervals(pairs) or any(sided(term[2])[1] for terms, _ in pairs for term in terms):
        raise ValueError("give the conditions of an eigenvalue problem at points, without a side")
    values = [*sides, *(value for _, value in pairs)]
    if any(is_ball(value) or not is_proven_zero(SR(value)) for value in values):
        raise ValueError(
            "an eigenvalue problem is homogeneous: every term of the equation and of the "
            "conditions must hold the unknown. Use dsolve for others"
        )
    rows = [[_term(term, orders) for term in terms] for terms, _ in pairs]
    symbols = EigenProblem(equation, x, x, rows).parameters
    return checked(EigenProblem(equation, x, _eigenvalue(symbols, names), rows))


def _term(term: Sequence[Expression], orders: Sequence[tuple[str, int]]) -> Term:
    factor, derivative, point, *index = term
    position = int(index[0]) if index else 0
    name, order = orders[position]
    if derivative >= order:
        raise ValueError(
            f"a condition may hold derivatives of {name} below order {order} only: remove the "
            "others with the equation"
        )
    return SR(factor), sum(k for _, k in orders[:position]) + int(derivative), SR(point)


def _eigenvalue(symbols: list[Expression], names: list[str]) -> Expression:
    found = [s for s in symbols if not names or str(s) == names[0]]
    if len(found) == 1:
        return found[0]
    if names:
        raise ValueError(f"the eigenvalue {names[0]} does not occur in the problem")
    raise ValueError('name the eigenvalue, as in eigenvalue="E"')


def checked(problem: EigenProblem) -> EigenProblem:
    """The problem, if it is well posed."""
    points, size, given = problem.points, problem.size, len(problem.conditions)
    factors = [c for terms in problem.conditions for c, _, _ in terms]
    if not size:
        raise ValueError("the equation has no derivative")
    if not any(f.has(problem.eigenvalue) for f in [*problem.formulas, *factors]):
        raise ValueError(f"the eigenvalue {problem.eigenvalue} does not occur in the equation")
    if len(points) < 2:
        known = f"only {point_text(points[0])} has one" if points else "there is none"
        raise ValueError(
            f"a condition is missing: both ends of the interval need one, but {known}. Write as "
            f'in {_EXAMPLE}, with "y(0) finite" at a singular end and "y(oo) = 0" at infinity'
        )
    if len(points) > 2:
        raise ValueError("the conditions must stand at the two ends of an interval, and not inside")
    if given != size:
        fault = "a condition is missing" if given < size else "there are too many conditions"
        raise ValueError(f"{fault}: a problem of order {size} needs {size}, not {given}")
    if any(point.has(problem.eigenvalue) for point in points):
        raise ValueError("the ends of the interval must not depend on the eigenvalue")
    for terms in problem.conditions if not problem.parameters else ():
        side = 1 if is_same_point(terms[0][2], problem.interval[1]) else -1
        if all(c.is_trivial_zero() for c, _, _ in terms) and is_ordinary(problem, side):
            raise ValueError(
                f"the end {terms[0][2]} needs a condition on values: it is an ordinary point, "
                "where every solution is finite"
            )
    for formula in [*problem.formulas, *factors]:
        if not is_entire(formula, problem.eigenvalue, poles=True):
            raise ValueError(
                f"{formula} is not analytic in {problem.eigenvalue}: take its root or logarithm as "
                "the eigenvalue"
            )
    return problem
