"""A function of any kind as an element of a space of solutions, if it solves the equation."""

from functools import cached_property
from operator import sub
from typing import Any

from sage.symbolic.expression import Expression

from ..errors import UndecidedError
from ..function import Function
from ..local import LocalSolutionSpace
from ..operators.substitutions import Map
from ..saving import saved
from ..solving.coordinates import Coordinates
from ..solving.definitions import ByFormula, Definition
from ..solving.problem import Problem
from ..symbolic.germs.germ import Germ
from ..symbolic.trees import has_integrals
from .atoms import Solved
from .compound import Compound
from .expansions import coordinates_in, deciding_order, germ_of
from .formulas import closed_at, formula_of
from .kinds import frame_positions
from .unknowns import Unknowns


class ByFunction(Definition):
    """The solution that starts, at a point, as a function does."""

    def __init__(self, problem: Problem, function: Function, point: Expression) -> None:
        super().__init__(problem)
        self._function, self._point = function, point
        self.is_exact = function._compound.is_exact

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(ByFunction, self.problem, self._function, self._point)

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return ByFunction(*data)

    def _germ(self, compound: Compound, order: int, unknowns: Unknowns) -> Germ:
        return germ_of(compound, self._point, order, unknowns)

    def _start(self, compound: Compound) -> Coordinates:
        frame, unknowns = self.problem.frame(self._point), Unknowns()
        entries = coordinates_in(frame, self._germ(compound, deciding_order(frame), unknowns))
        return Coordinates(self._point, entries, unknowns.numbers)

    @cached_property
    def coordinates(self) -> Coordinates:
        compound = self._function._compound
        return self._start(closed_at(compound, self._point) or compound)

    def _fit(self) -> Any:
        return None if self.coordinates.numbers else super()._fit()

    def name(self, show: Any) -> str | None:
        return show(self._function) if self.coordinates.numbers else None

    def constants(self) -> list[Any]:
        return [self._point, *self._function.parameters()]

    def has_data_of(self, other: Definition) -> bool:
        if not isinstance(other, ByFunction) or not super().has_data_of(other):
            return False
        gap = self._function._compound.combined(other._function._compound, sub)
        return gap.expression.is_trivial_zero()

    def mapped(self, function: Map) -> Definition:
        image = self._function._mapped(function)
        return ByFunction(self.problem.mapped(function), image, function(self._point))


def _require_solution(function: Function, problem: Problem) -> None:
    if problem.operator(function) != problem.right_side:
        raise ValueError(f"{function} does not solve the equation")


def definition_of(function: Function, problem: Problem) -> Definition:
    """The function as a solution of an equation, which it is proven to solve."""
    _require_solution(function, problem)
    compound, point = function._compound, function.base_point()
    if all(isinstance(atom, Solved) and atom.is_formula for atom in compound.atoms):
        formula = formula_of(compound)
        if formula is not None and not has_integrals(formula):
            return ByFormula(problem, formula)
    if any(atom.base is None for atom in compound.atoms):
        point = problem.base_point()
    definition = ByFunction(problem, function, point)
    # A point without coordinates is refused now.
    _ = definition.coordinates
    return definition


def local_coordinates(function: Function, space: LocalSolutionSpace) -> list[Expression]:
    """The exact coordinates of a function in a local basis."""
    problem, point = Problem.of(space.operator(), 0, None), space._centre()
    _require_solution(function, problem)
    if not space._is_regular_and_finite():
        raise UndecidedError("at infinity and at irregular points, give the coordinates")
    start = ByFunction(problem, function, point).coordinates
    if not all(map(start.is_explicit, start.entries)):
        raise UndecidedError(f"the function has no exact terms at {problem.x} = {point}")
    return [start.entries[k] for k in frame_positions(space, problem)]
