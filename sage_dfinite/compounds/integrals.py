r"""The antiderivative of a function: if `L f = h`, it is a solution of `L \partial y = h`."""

from collections.abc import Callable
from itertools import count
from typing import Any

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..function import Function
from ..operators.reading import read_expression
from ..operators.substitutions import Map
from ..rings import DFiniteRing
from ..saving import saved
from ..solving import Solution, SolutionSpace
from ..solving.conditions import is_ball
from ..solving.definitions import Definition
from ..solving.formulas.domains import Fitted, Judge
from ..solving.printing import in_latex
from ..solving.problem import Problem
from ..solving.systems.states import Component, State
from ..solving.systems.system import System
from ..symbolic import derivative, is_proven_zero, is_zero, tidy
from ..symbolic.germs.expansion import expand_at
from ..symbolic.germs.germ import ONE, Germ
from ..symbolic.integration import antiderivative
from ..symbolic.trees import has_integrals
from .compound import Compound
from .formulas import formula_of
from .members import ByFunction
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


def _as_unknown(component: Component, constant: Expression) -> Solution:
    """The antiderivative as one more unknown of the system."""
    state, zero = component.state, SR.zero()
    system, names = state.system, [name for name, _ in state.system.unknowns]
    taken = {*names, *map(str, [system.x, *state.parameters])}
    name = next(name for k in count(1) if (name := f"integral{k}") not in taken)
    last = [SR(int(j == component.position)) for j in range(system.size)]
    matrix = [[*row, zero] for row in [*system.matrix, last]]
    unknowns = (*system.unknowns, (name, 1))
    larger = System.of(matrix, [*system.forcing, zero], system.x, unknowns, system.timeout)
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
