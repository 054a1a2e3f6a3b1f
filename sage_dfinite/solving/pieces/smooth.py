"""The analytic equation or system of one piece, with the few questions that a chain asks of it."""

from collections.abc import Sequence
from functools import cached_property
from math import factorial
from typing import Any, NamedTuple, TypeAlias

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.structure.element import Matrix
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...symbolic import derivative, substitute
from ...symbolic.cuts import FormulaDomain, everywhere
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import Monomial
from ...symbolic.linear import Row
from ...symbolic.singular_arguments import is_entire
from ...symbolic.trees import expanded, is_rational
from ...symbolic.unspecified import unspecified_names
from ..conditions import has_no_limit
from ..definitions import ByCoordinates, Definition
from ..formulas.branches import is_analytic
from ..printing import equation_text
from ..problem import Problem
from ..space import SolutionSpace
from ..systems.space import SystemSolutionSpace
from ..systems.states import Component, state_at
from ..systems.system import System
from ..values.transport import transition

# The term (c, k, point, unknown) is c times the k-th derivative of the unknown at the point.
Term: TypeAlias = tuple[Expression, int, Expression, int]
Pair: TypeAlias = tuple[Sequence[Term], Any]
Unknowns: TypeAlias = tuple[tuple[str, int], ...]


class Closed(NamedTuple):
    """A formula for each unknown, and where all of them hold."""

    formulas: Row
    domain: FormulaDomain


def closed_of(definitions: Sequence[Definition]) -> Closed | None:
    """The closed forms of the unknowns, if each has one."""
    if any(definition.formula is None for definition in definitions):
        return None
    domain = everywhere(definitions[0].problem.x)
    for definition in definitions:
        domain &= definition.domain
    return Closed([definition.formula for definition in definitions], domain)


def places(unknowns: Unknowns) -> list[tuple[int, int]]:
    """For each entry of the state, its unknown and the order of the derivative."""
    return [(i, k) for i, (_, order) in enumerate(unknowns) for k in range(order)]


def state_of(formulas: Row, unknowns: Unknowns, x: Expression, point: Expression, side: int) -> Row:
    """The state that closed forms have on one side of a point."""
    state = []
    for formula, (_, order) in zip(formulas, unknowns, strict=True):
        if is_analytic(formula, x, point):
            state += [substitute(derivative(formula, x, k), {x: point}) for k in range(order)]
        else:
            germ = expand_at(formula, x, point, order, side)
            state += [germ[Monomial.of(k)] * factorial(k) * side**k for k in range(order)]
    return state


class Smooth:
    """An analytic system. ``left`` are its coefficients, and ``forcing`` is its right side."""

    def __init__(self, system: System) -> None:
        self.system, self.x, self.unknowns = system, system.x, system.unknowns
        self.left, self.forcing = [c for row in system.matrix for c in row], system.forcing
        self._transitions: dict[tuple[str, ...], Matrix] = {}

    def with_forcing(self, forcing: Row) -> "Smooth":
        """The same left side with another right side."""
        return Smooth(self.system.with_forcing(forcing))

    @cached_property
    def homogeneous(self) -> "Smooth":
        """The same left side without a right side."""
        return self.with_forcing([SR.zero()] * len(self.forcing))

    def has_left_side_of(self, other: "Smooth") -> bool:
        """Whether the two are written with the same coefficients."""
        return all(a.is_trivially_equal(b) for a, b in zip(self.left, other.left, strict=True))

    def problem(self, unknown: int) -> Problem:
        """The scalar equation of one unknown."""
        return self.system.problem(unknown)

    def is_ordinary(self, point: Expression) -> bool:
        """Whether all solutions are seen to be analytic at the point."""
        return self.system.is_ordinary(point)

    def has_state_at(self, point: Expression) -> bool:
        """Whether the state of each solution has a limit at the point, which determines it."""
        return self.is_ordinary(point)

    def started(self, point: Expression, state: Row) -> list[Definition]:
        """The unknowns of the solution with this state at the point."""
        solution = state_at(self.system, point, state)
        return [Component(solution, i) for i in range(len(self.unknowns))]

    def particular(self) -> list[Definition]:
        """The unknowns of one solution."""
        return list(SystemSolutionSpace._of(self.system).particular_solution()._definitions)

    def text(self) -> str:
        """The equations as a user writes them."""
        return self.system.text()

    def meeting(self, pairs: Sequence[Pair]) -> list[Definition]:
        """The unknowns of the one solution that meets conditions of any kind."""
        return list(SystemSolutionSpace._of(self.system)._meeting(pairs, self.system)._definitions)

    def _affine_rows(self, start: Expression, end: Expression, field: ComplexBallField) -> Any:
        return self.system.flow(start).transition(end, field)

    def transition(self, start: Expression, end: Expression, field: ComplexBallField) -> Matrix:
        """The matrix that takes the state at one point, followed by 1, to that at another."""
        # The pieces of a periodic equation share their matrices.
        key: tuple[str, ...] = (str(start), str(end), str(field.precision()))
        if self._is_autonomous:
            start, end = SR.zero(), expanded(end - start)
            key = (str(end), key[-1])
        if key not in self._transitions:
            rows = self._affine_rows(start, end, field)
            self._transitions[key] = matrix(field, [*rows, [0] * len(rows) + [1]])
        return self._transitions[key]

    @cached_property
    def _is_autonomous(self) -> bool:
        return not any(c.has(self.x) for c in [*self.left, *self.forcing])

    def closed(self, point: Expression, state: Row) -> Closed | None:
        """The closed forms with this state; with constant coefficients, in `x - point`."""
        x = self.x
        is_plain = not any(c.has(x) for c in self.left) and all(
            is_entire(f, x) for f in self.forcing
        )
        if point.is_trivial_zero() or not is_plain or unspecified_names(self.forcing):
            return closed_of(self.started(point, state))
        moved = self.with_forcing([_moved(f, x, point) for f in self.forcing])
        found = closed_of(moved.started(SR.zero(), state))
        if found is None or found.domain != everywhere(x):
            return closed_of(self.started(point, state))
        return Closed([substitute(f, {x: x - point}) for f in found.formulas], found.domain)


def _moved(formula: Expression, x: Expression, point: Expression) -> Expression:
    moved = substitute(formula, {x: x + point})
    return expanded(moved) if is_rational(point) or formula.is_polynomial(x) else moved


def companion(coefficients: Row, right_side: Expression) -> tuple[list[Row], Row]:
    """The matrix and the right side of an equation as a system."""
    *lower, lead = coefficients
    every = range(len(lower))
    rows = [[SR(int(j == i + 1)) for j in every] for i in every[:-1]]
    return [*rows, [-c / lead for c in lower]], [*(SR.zero() for _ in rows), right_side / lead]


class SmoothEquation(Smooth):
    """A single analytic equation, which has the fast engine and its own closed forms."""

    def __init__(self, problem: Problem, name: str) -> None:
        self._problem, self.x, self.unknowns = problem, problem.x, ((name, problem.order),)
        self.left, self.forcing = problem.coefficients, [problem.right_side]
        self._transitions = {}

    @cached_property
    def system(self) -> System:  # type: ignore[override]
        """The equation as a system."""
        rows, forcing = companion(self.left, self.forcing[0])
        return System.of(rows, forcing, self.x, self.unknowns, self._problem.timeout)

    def with_forcing(self, forcing: Row) -> Smooth:
        return SmoothEquation(self._problem.with_right_side(forcing[0]), self.unknowns[0][0])

    def problem(self, unknown: int) -> Problem:
        return self._problem

    def is_ordinary(self, point: Expression) -> bool:
        return self._problem.is_ordinary(point)

    def has_state_at(self, point: Expression) -> bool:
        if self.is_ordinary(point):
            return True
        order, frame = self._problem.order, self._problem.frame(point)
        if list(frame.monomials) != [Monomial.of(k) for k in range(order)]:
            return False
        return not any(has_no_limit(m, order - 1) for g in frame.germs(order) for m in g.terms)

    def started(self, point: Expression, state: Row) -> list[Definition]:
        entries = [entry / factorial(k) for k, entry in enumerate(state)]
        return [ByCoordinates(self._problem, point, entries)]

    def particular(self) -> list[Definition]:
        return [SolutionSpace._of(self._problem, "y").particular_solution()._definition]

    def text(self) -> str:
        return equation_text(self._problem, self.unknowns[0][0])

    def meeting(self, pairs: Sequence[Pair]) -> list[Definition]:
        plain = [([term[:3] for term in terms], value) for terms, value in pairs]
        space = SolutionSpace._of(self._problem, self.unknowns[0][0])
        return [space._meeting(plain, self._problem)._definition]

    def _affine_rows(self, start: Expression, end: Expression, field: ComplexBallField) -> Any:
        rows = transition(self._problem, start, end, field)
        return [
            [*(c * factorial(i) / factorial(j) for j, c in enumerate(row)), last * factorial(i)]
            for i, (*row, last) in enumerate(rows)
        ]
