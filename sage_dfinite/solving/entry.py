"""The function ``dsolve``."""

from typing import Any

from ..operators import reading
from ..threads import thread_safe
from .eigenproblems import refuse_eigenproblem
from .ore_functions import from_ore_function, is_ore_function
from .problem import Problem
from .space import SolutionSpace
from .systems import is_system, solve_system
from .time_limit import seconds


@thread_safe
def dsolve(
    equation: Any,
    conditions: Any = None,
    ics: Any = None,
    *,
    var: Any = None,
    timeout: Any = None,
    unknown: object = None,
    parameters: object = None,
) -> Any:
    """
    Solve a linear ordinary differential equation, or a system of them.

    INPUT:

    - ``equation`` -- text, a Sage or SymPy equation, an operator or its coefficients; for a
      system, several equations, the matrix `A` of `Y' = A Y` or the pair ``(A, b)``; or a
      D-finite function of ore_algebra, which brings its initial values
    - ``conditions`` -- text, a list of conditions, or Sage's ``[x0, y(x0), y'(x0), ...]``;
      ``ics`` is another name for it, and then the unknown may come second, as in Sage and SymPy
    - ``var`` -- the independent variable, if the equation does not show it
    - ``unknown``, ``parameters`` -- names that have these roles whatever else they could mean,
      as in ``parameters="E, I"``
    - ``timeout`` -- seconds for the search for closed forms, after which what was found is kept

    OUTPUT: a :class:`SolutionSpace`, or with conditions a :class:`Solution`. Closed forms are
    searched when first needed, so values cost no search.

    EXAMPLES::

        sage: dsolve("y'' + y = x^2")
        Solutions of y'' + y = x^2: y = x^2 + C1*cos(x) + C2*sin(x) - 2
        sage: dsolve("y'' + y = x^2", "y(0) = 0, y'(0) = 0")
        x^2 + 2*cos(x) - 2
        sage: g = function("g")(x)
        sage: dsolve(diff(g, x) == 2*g, g, ics=[0, 3])
        3*e^(2*x)

    A solution without closed form still has proven values::

        sage: y = dsolve("y'' + (x^3 + x + 1) y = 0", "y(0) = 1, y(1) = 0")
        sage: y.evaluate(1/2, digits=20)
        [0.61554136641821155346... +/- ...]
    """
    if reading.names_unknowns(conditions):
        if unknown is not None:
            raise TypeError("the second argument names the unknown: leave out unknown=")
        unknown, var = reading.unknown_and_variable(conditions, var)
        conditions = None
    if ics is not None:
        if conditions is not None:
            raise TypeError("ics is another name for conditions: give only one of them")
        conditions = ics
    limit = seconds(timeout)
    if is_ore_function(equation):
        if conditions is not None:
            raise ValueError("a D-finite function has its own initial values: pass its ann()")
        definition = from_ore_function(equation, limit)
        return SolutionSpace._of(definition.problem, "y")._solution(definition)
    names = {"unknown": unknown, "parameters": parameters}
    if is_system(equation, conditions, var, **names):
        return solve_system(equation, conditions, var, limit, **names)
    operator, right_side, name, pairs = reading.read_problem(equation, conditions, var, **names)
    problem = Problem.of(operator, right_side, limit)
    space = SolutionSpace._of(problem, name, is_asked_for=not pairs)
    if pairs and problem.is_homogeneous:
        refuse_eigenproblem(problem.parameters, problem.x, problem.order, pairs)
    return space._conditioned(pairs, problem) if pairs else space
