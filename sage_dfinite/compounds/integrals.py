r"""The antiderivative of a function: if `L f = h`, it is a solution of `L \partial y = h`."""

from collections.abc import Callable
from itertools import count
from typing import Any

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..function import Function
from ..operators.reading import differential_operator, read_expression
from ..operators.reading.conditions import without_sides
from ..operators.substitutions import Map
from ..rings import DFiniteRing
from ..saving import saved
from ..solving import Solution, SolutionSpace, SystemSolutionSpace
from ..solving.conditions import is_ball
from ..solving.definitions import Definition, parts_of
from ..solving.formulas.domains import Fitted, Judge
from ..solving.pieces.definitions import Piecewise
from ..solving.pieces.smooth import companion
from ..solving.pieces.values import side_taken
from ..solving.printing import in_latex
from ..solving.problem import Problem
from ..solving.systems.states import Component, State
from ..solving.systems.system import System
from ..symbolic import derivative, is_proven_zero, is_zero, tidy
from ..symbolic.germs.expansion import expand_at
from ..symbolic.germs.germ import ONE, Germ
from ..symbolic.integration import antiderivative
from ..symbolic.pieces import beside
from ..symbolic.trees import has_integrals
from .compound import Compound
from .formulas import formula_of
from .members import ByFunction
from .pieces import has_pieces
from .power_series import as_series
from .unknowns import Unknowns


def integral(function: Function, value: object) -> Any:
    """The antiderivative whose expansion at the base point has this constant term."""
    x, point = function.variable(), function.base_point()
    constant = read_expression(0 if str(value) == str(x) else value, x)
    if constant.has(x):
        raise ValueError(f"the value at the base point must be a constant, not {value}")
    if point.is_infinity():
        raise ValueError("an integral cannot start at infinity: solve with a condition elsewhere")
    if has_pieces(function._compound):
        return _across_pieces(function, constant)
    own = function._definition if isinstance(function, Solution) else None
    # The scalar equation of an unknown may be costly, or have singular points that it lacks.
    if isinstance(own, Component) and (
        own.problem.is_deferred or not own.problem.operator.has_rational_coefficients()
    ):
        return _as_unknown(own, constant)
    try:
        problem = _equation(function)
    except UndecidedError:
        if (series := _in_ring(function, constant)) is None:
            raise
        return series
    # The operator of a product with analytic coefficients has singular points that it lacks.
    is_plain = isinstance(function, Solution) or problem.operator.has_rational_coefficients()
    if not is_plain and (series := _in_ring(function, constant)) is not None:
        return series
    definition = Antiderivative(problem, function, constant)
    # An irregular base point is refused now.
    _ = definition.coordinates
    return SolutionSpace._of(problem, "y")._solution(definition)


def _equation(function: Function) -> Problem:
    if isinstance(function, Solution):
        own = function._definition.problem
        operator, right_side, timeout = own.operator, own.right_side, own.timeout
    else:
        operator, right_side, timeout = function.annihilator(), SR.zero(), None
    return Problem.of(operator * operator.parent().gen(), right_side, timeout)


def _across_pieces(function: Function, constant: Expression) -> Any:
    """Term by term for a combination of solutions, and else through the closed form."""
    x, point = function.variable(), function.base_point()
    parts = parts_of(function._definition) if isinstance(function, Solution) else []
    start = [([(SR.one(), 0, beside(point, -1))], constant)]
    if parts and all(isinstance(d, Piecewise) and is_zero(d.point - point) for _, d in parts):
        terms = [c * _of_piecewise(d) for c, d in parts]  # type: ignore[arg-type]
        return sum(terms[1:], terms[0]) + constant
    problem = Problem.of(differential_operator([0, 1], var=str(x)), function.expression(), None)
    return SolutionSpace._of(problem, "y")._meeting(
        start if problem.has_switches else without_sides(start)
    )


def _of_piecewise(definition: Piecewise) -> Solution:
    patchwork, point = definition.patchwork, definition.point
    medium = patchwork.medium
    system = medium.source
    if not medium.is_system:
        rows = companion(medium.left, medium.forcing[0])
        system = System.of(*rows, medium.x, medium.unknowns, system.timeout)
    larger = _with_integral(system, definition.unknown, patchwork.parameters)
    place = beside(point, side_taken(patchwork, point))
    start = ([(SR.one(), 0, place, len(medium.unknowns))], SR.zero())
    return SystemSolutionSpace._of(larger)._meeting([*patchwork.pairs, start], larger)[-1]


def _with_integral(system: System, unknown: int, parameters: list[Expression]) -> System:
    """The system with the antiderivative of one unknown as its last."""
    zero, names = SR.zero(), [name for name, _ in system.unknowns]
    taken = {*names, *map(str, [system.x, *parameters])}
    name = next(name for k in count(1) if (name := f"integral{k}") not in taken)
    last = [SR(int(j == system.positions[unknown])) for j in range(system.size)]
    matrix = [[*row, zero] for row in [*system.matrix, last]]
    unknowns = (*system.unknowns, (name, 1))
    return System.of(matrix, [*system.forcing, zero], system.x, unknowns, system.timeout)


def _as_unknown(component: Component, constant: Expression) -> Solution:
    """The antiderivative as one more unknown of the system."""
    state = component.state
    larger = _with_integral(state.system, component._unknown, state.parameters)
    *names, name = (name for name, _ in larger.unknowns)
    start = ([(SR.one(), 0, component.point, len(names))], constant)
    definition = Component(State(larger, [*state.pairs, start]), len(names))
    return SolutionSpace._of(definition.problem, name)._solution(definition)


def _in_ring(function: Function, constant: Expression) -> Any:
    if not is_zero(function.base_point()):
        return None
    try:
        ring = DFiniteRing(SR, function.variable())
        return ring._holding(as_series(function)._node).integral(constant)
    except ValueError:
        return None


class Antiderivative(ByFunction):
    """The integral of a function from its base point on, plus a constant."""

    def __init__(self, problem: Problem, function: Function, constant: Expression) -> None:
        super().__init__(problem, function, function.base_point())
        self._constant = constant
        self.is_exact = self.is_exact and not is_ball(constant)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Antiderivative, self.problem, self._function, self._constant)

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return Antiderivative(*data)

    def _germ(self, compound: Compound, order: int, unknowns: Unknowns) -> Germ:
        integrand = super()._germ(compound, max(order - 1, 0), unknowns)
        return integrand.integral() + Germ.constant(self._constant)

    def _fit(self) -> Fitted | None:
        compound, x, point = self._function._compound, self.problem.x, self._point
        integrand = formula_of(compound) if self.is_exact else None
        if integrand is None or self.coordinates.numbers:
            return None
        try:
            found = antiderivative(integrand, x)
            is_usable = not has_integrals(found) and self.problem.side_of(point) > 0
            if is_usable and is_proven_zero(derivative(found, x) - integrand):
                found = tidy(found - expand_at(found, x, point, 1)[ONE] + self._constant, x)
                fitted = Judge(self.problem, [point], 1).best([found])
                if fitted is not None and fitted.domain.is_complete():
                    return fitted
            return super()._fit()
        except UndecidedError:
            return None

    def name(self, show: Callable[[Any], str]) -> str:
        start = "" if self._constant.is_trivial_zero() else f"{show(self._constant)} + "
        integrand, point = show(self._function), show(self._point)
        if show is in_latex:
            return rf"{start}\int_{{{point}}} \left[{integrand}\right]"
        return f"{start}Integral from {point} of [{integrand}]"

    def constants(self) -> list[Any]:
        return [self._constant, *super().constants()]

    def mapped(self, function: Map) -> Definition:
        integrand = self._function._mapped(function)
        return Antiderivative(_equation(integrand), integrand, function(self._constant))
