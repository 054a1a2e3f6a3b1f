"""An equation or a system with switching points, seen alike: its pieces and its jumps."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...operators.reading import differential_operator
from ...operators.substitutions import Map
from ...symbolic import is_proven_zero
from ...symbolic.linear import Row
from ...symbolic.pieces import impulses_at, step_derivative
from ...symbolic.pieces.impulses import has_impulses, require_linear_impulses
from ..printing import equation_text
from ..problem import Problem, Trees
from ..systems.cyclic import dot
from ..systems.system import System
from .jumps import Jump, equation_jump, outer_factors, system_jump
from .smooth import Smooth, SmoothEquation, Unknowns


class Medium:
    """A system. Its ``entries`` are the coefficients ``left`` and then the right side."""

    def __init__(self, source: Any, unknowns: Unknowns, left: Row, forcing: Row) -> None:
        self.source, self.x, self.unknowns = source, source.x, unknowns
        self.left, self.forcing, self.entries = left, forcing, [*left, *forcing]
        self.is_system = isinstance(source, System)
        self.size = sum(order for _, order in unknowns)
        self._smooth: dict[Trees, Smooth] = {}
        require_linear_impulses(self.entries, self.x)

    @staticmethod
    def of(source: Problem | System, name: str = "y") -> "Medium":
        """The medium of a system, or of an equation for an unknown of that name."""
        if isinstance(source, System):
            left = [c for row in source.matrix for c in row]
            return Medium(source, source.unknowns, left, source.forcing)
        if not source.order:
            raise ValueError("this is no differential equation: it has no derivative")
        unknowns = ((name, source.order),)
        return _EquationMedium(source, unknowns, source.coefficients, [source.right_side])

    def mapped(self, function: Map) -> "Medium":
        """The medium after a substitution in the parameters."""
        return Medium.of(self.source.mapped(function), self.unknowns[0][0])

    def with_forcing(self, forcing: Row) -> "Medium":
        """The same left side with another right side."""
        return Medium.of(self.source.with_forcing(forcing))

    def problem(self, unknown: int) -> Problem:
        """The equation whose space holds an unknown."""
        return self.source.problem(unknown)

    def problems(self) -> list[Problem]:
        """Those of all unknowns."""
        return [self.problem(k) for k in range(len(self.unknowns))]

    def text(self, show: Callable[[Any], str]) -> str:
        """The equations as a user writes them."""
        return self.source.text(show)

    def smooth(self, entries: Row) -> Smooth:
        """The equation of a piece, on which the entries are these analytic formulas."""
        if (key := Trees(entries)) not in self._smooth:
            self._smooth[key] = self._analytic(entries)
        return self._smooth[key]

    def _analytic(self, entries: Row) -> Smooth:
        n = self.size
        *matrix, forcing = (entries[k * n : (k + 1) * n] for k in range(n + 1))
        return Smooth(System.of(matrix, forcing, self.x, self.unknowns, self.source.timeout))

    @cached_property
    def _has_impulses(self) -> bool:
        return has_impulses(self.entries, self.x)

    def has_impulse_at(self, point: Expression) -> bool:
        """Whether an impulse acts at the point, for generic parameters."""
        return self._has_impulses and any(impulses_at(e, self.x, point) for e in self.entries)

    def jump(self, point: Expression, side: int) -> Jump | None:
        """The jump when the point is crossed in that direction; ``None`` without an impulse."""
        return self._jump(point, side) if self.has_impulse_at(point) else None

    def _jump(self, point: Expression, side: int) -> Jump:
        return system_jump(self.source.matrix, self.forcing, self.x, point, side)

    def defects(self, state: Row) -> list[Row]:
        """The ways to write what distributions, as the entries of the state, leave over."""
        rows = zip(state, self.source.matrix, self.forcing, strict=True)
        return [[step_derivative(y, self.x) - dot(row, state) - b for y, row, b in rows]]


class _EquationMedium(Medium):
    def with_forcing(self, forcing: Row) -> Medium:
        return Medium.of(self.source.with_right_side(forcing[0]), self.unknowns[0][0])

    def problem(self, unknown: int) -> Problem:
        return self.source

    def text(self, show: Callable[[Any], str]) -> str:
        return equation_text(self.source, self.unknowns[0][0], show)

    def _analytic(self, entries: Row) -> Smooth:
        *coefficients, right_side = entries
        operator = self.source.operator
        if Trees(coefficients) != Trees(self.left):
            if is_proven_zero(coefficients[-1]):
                raise ValueError(
                    f"the leading coefficient {self.left[-1]} vanishes on a whole piece"
                )
            operator = differential_operator(coefficients, var=str(self.x))
        problem = Problem.of(operator, right_side, self.source.timeout)
        return SmoothEquation(problem, self.unknowns[0][0])

    def _jump(self, point: Expression, side: int) -> Jump:
        return equation_jump(self.left, self.forcing[0], self.x, point, side)

    def defects(self, state: Row) -> list[Row]:
        x, ways = self.x, []
        jet = [*state, step_derivative(state[-1], x)]
        for depth in range(self.size + 1 if has_impulses(self.left, x) else 1):
            low, total = self.size - depth, SR.zero()
            try:
                for q in reversed(outer_factors(self.left, depth, x)):
                    total = step_derivative(total, x) + q * jet[low]
            except ValueError:
                continue
            ways.append([total + dot(self.left[:low], jet[:low]) - self.forcing[0]])
        return ways
