"""The function ``approximate``."""

from typing import Any

from sage.symbolic.expression import Expression

from ..errors import UndecidedError
from ..solving import Solution, dsolve
from ..symbolic import leaf_count, to_ball
from ..symbolic.cuts import avoids_cuts
from ..symbolic.cuts.obstacles import obstacles
from ..symbolic.trees import has_integrals
from ..threads import thread_safe
from .carriers import closed_forms, varying_terms
from .element import Approximation
from .fitting.shortest import shortest_formula
from .formula import Formula
from .proof.accuracy import Accuracy, enclosure_for, rounded_up
from .proof.branches import has_no_poles
from .proof.certificate import certify
from .setting import BALLS, REALS, Setting, real_ball, real_number
from .space import CLOSED_FORM_SECONDS, ApproximationSpace

_DEFAULT_TOLERANCE, _LEAST_TOLERANCE = 1e-6, 1e-50
_SHORT = 40
_MOST_COEFFICIENTS = 100
_ADAPTED_TERMS = (*range(13), 14, 16, 20, 24, 32)


@thread_safe
def approximate(
    equation: Any,
    conditions: Any = None,
    interval: Any = None,
    tolerance: Any = None,
    *,
    closed_form: bool = True,
    var: Any = None,
    **steering: Any,
) -> Approximation:
    """
    A short formula for a solution on a real interval, with a proven error bound.

    INPUT:

    - ``equation``, ``conditions`` -- as for :func:`~sage_dfinite.dsolve`; or a solution alone
    - ``interval`` -- a pair of real numbers; either may be a singular point
    - ``tolerance`` -- the formula has ``|error| <= tolerance * max(1, |y|)`` on the whole
      interval; 1e-6 by default. A ``ValueError`` says what was reached if none is found
    - ``closed_form`` -- whether a short exact closed form may be the answer
    - ``var`` -- the independent variable, if the equation does not show it
    - ``candidates`` -- elementary functions that may help
    - ``criterion``, ``terms``, ``point``, ``weight``, ``nodes`` -- any of these selects Becken's
      adaption, as in :class:`ApproximationSpace`, instead of the near-minimax fit. A tolerance
      then chooses the number of terms, unless that is given

    EXAMPLES::

        sage: equation = "3 x^2 y'' + 2 x (x^2 + 5) y' + (2 x + 2) y = 0"
        sage: A = approximate(equation, "y(1) = 1, y'(1) = 0", (0, 1), tolerance=1e-3); A
        ... (error <= 0.000...*max(1, |y|) on [0, 1])
        sage: A.error_bound(10^-100) < 10^-3 * abs(A(1e-100))
        True
        sage: approximate("y'' + y = x", "y(0) = 0, y'(0) = 0", (0, 10))
        x - sin(x) (exact on [0, 10])
    """
    if interval is None:
        raise TypeError("give the interval, such as (0, 1), after the conditions")
    goal = _DEFAULT_TOLERANCE if tolerance is None else _read_tolerance(tolerance)
    solution = _read_solution(equation, conditions, var)
    space = ApproximationSpace(solution.parent(), interval, **steering)
    if solution.parameters():
        names = ", ".join(map(str, solution.parameters()))
        raise ValueError(f"give a value to {names} before you approximate")
    if steering.keys() - {"candidates"}:
        if tolerance is not None and "terms" not in steering:
            return _adapted(solution, interval, goal, steering)
        result = space(solution)
        if tolerance is not None and not result.error_bound() <= goal:
            raise _missed(goal, result.error_bound(), f"{steering['terms']} terms")
        return result
    return _shortest(space, solution, goal, closed_form)


def _read_tolerance(tolerance: Any) -> float:
    value = float(real_ball(real_number(tolerance, "the tolerance")).real().lower())
    if not value >= _LEAST_TOLERANCE * 0.999:
        raise ValueError(
            f"the tolerance must be at least {_LEAST_TOLERANCE}, not {tolerance}; "
            "for more digits at single points, use evaluate()"
        )
    return min(value, 1.0)


def _read_solution(equation: Any, conditions: Any, var: Any) -> Solution:
    if isinstance(equation, Solution):
        if conditions is not None:
            raise TypeError("a solution needs no conditions: write interval=(a, b)")
        return equation
    solution = dsolve(equation, conditions, var=var, timeout=CLOSED_FORM_SECONDS)
    if not isinstance(solution, Solution):
        raise ValueError(
            "give one equation, and conditions that fix one solution; "
            "ApproximationSpace approximates all solutions"
        )
    return solution


def _missed(tolerance: float, bound: Any, means: str) -> ValueError:
    return ValueError(
        f"the tolerance {tolerance:.3g} was not met: the bound reached is {rounded_up(bound)}, "
        f"with {means}. Allow a larger error, or split the interval"
    )


def _shortest(space: Any, solution: Solution, tolerance: float, closed_form: bool) -> Any:
    setting = space._setting
    exact = _exact_formula(solution, setting) if closed_form else None
    if exact is None or leaf_count(exact) > _SHORT:
        hints = [*space._exact_solutions, space._exact_particular]
        suggestions = [term for hint in hints for term in varying_terms(hint, setting.x)]
        enclosure = enclosure_for(solution, setting, tolerance)
        formula, bound = shortest_formula(
            enclosure, tolerance, _MOST_COEFFICIENTS, [*space._steering.candidates, *suggestions]
        )
        size = leaf_count(formula.expression)
        if bound <= REALS(tolerance) and (exact is None or size < leaf_count(exact)):
            accuracy = Accuracy(solution, setting, formula.expression)
            accuracy.proof = enclosure, bound
            return space.element_class(space, formula, solution, accuracy)
        if exact is None:
            raise _missed(tolerance, bound.upper(), f"a formula of {size} leaves")
    accuracy = Accuracy(solution, setting, exact, is_exact=True)
    return space.element_class(space, Formula.of(exact), solution, accuracy)


def _exact_formula(solution: Solution, setting: Setting) -> Expression | None:
    """The closed form, if it holds all along the interval."""
    formula = next(iter(closed_forms([solution])), None)
    if formula is None:
        return None
    balls = [(real_ball(point), point) for point in (setting.low, setting.high)]
    base = solution.base_point()
    if has_integrals(formula) or not to_ball(base, BALLS).imag().is_zero():
        return None
    balls.append((real_ball(base), base))
    balls.sort(key=lambda pair: pair[0].real().mid())
    along = all(kind != "wall" for _, kind in obstacles(formula, setting.x))
    if not avoids_cuts(formula, setting.x, balls[0][1], balls[-1][1], along):
        return None
    equation = [f / setting.coefficients[-1] for f in [*setting.coefficients, setting.right_side]]
    if not (has_no_poles([formula], setting) or has_no_poles(equation, setting)):
        return None
    # At a singular base point the formula may have been matched on the other side.
    value = to_ball(formula, BALLS, {setting.x: setting.middle})
    is_true = abs(value - value.squash()) * 10**60 < 1 + abs(value.squash())
    return (
        formula
        if is_true and value.overlaps(BALLS(solution.evaluate(setting.middle, 60)))
        else None
    )


def _adapted(solution: Solution, interval: Any, tolerance: float, steering: Any) -> Any:
    """The adaption with the fewest terms that meets the tolerance."""
    best, enclosure = None, None
    for terms in _ADAPTED_TERMS:
        space = ApproximationSpace(solution.parent(), interval, **steering | {"terms": terms})
        enclosure = enclosure or enclosure_for(solution, space._setting, tolerance)
        try:
            result = space(solution)
        except UndecidedError:
            continue
        bound = certify(enclosure, result.expression()).bound
        if bound <= REALS(tolerance):
            result._accuracy.proof = enclosure, bound
            return result
        best = bound if best is None or bound < best else best
    raise _missed(tolerance, float("inf") if best is None else best.upper(), f"up to {terms} terms")
