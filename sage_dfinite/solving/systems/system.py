"""A system in first-order form, with what has been found out about it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from sage.misc.weak_dict import WeakValueDictionary
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...saving import saved
from ...symbolic.linear import Row
from ..formulas.branches import simple_point
from ..printing import derivative_name, linear_text
from ..problem import Problem, Trees
from ..time_limit import Budget
from .blocks import Formulas, closed_forms, solves
from .cyclic import Projection


class System:
    """
    The system `Y' = A Y + b`.

    ``unknowns`` pairs each name with its order: `Y` holds the unknown and its lower derivatives.
    """

    _known: "WeakValueDictionary[Any, System]" = WeakValueDictionary()

    def __init__(
        self, matrix: list[Row], forcing: Row, x: Expression, unknowns: Any, timeout: float | None
    ) -> None:
        self.matrix, self.forcing, self.x = matrix, forcing, x
        self.unknowns: tuple[tuple[str, int], ...] = unknowns
        self.timeout, self.budget = timeout, Budget(timeout)
        self.size = len(matrix)
        self.entries = [*(entry for row in matrix for entry in row), *forcing]
        self.is_homogeneous = all(b.is_trivial_zero() for b in forcing)
        self.homogeneous: System = (
            self if self.is_homogeneous else self.with_forcing([SR.zero()] * self.size)
        )
        self.unlimited: System = System.of(matrix, forcing, x, unknowns, None) if timeout else self
        self._labels = [(name, k) for name, order in unknowns for k in range(order)]
        self.positions = [self._labels.index((name, 0)) for name, _ in unknowns]

    @staticmethod
    def of(matrix: list[Row], forcing: Row, x: Any, unknowns: Any, timeout: Any) -> "System":
        """The one instance for these data."""
        key = (Trees([*(e for row in matrix for e in row), *forcing, x]), unknowns, timeout)
        system = System._known.get(key)
        if system is None:
            system = System._known[key] = System(matrix, forcing, x, unknowns, timeout)
        return system

    _from_saved = of

    def __reduce__(self) -> tuple[Any, ...]:
        data = self.matrix, self.forcing, self.x, self.unknowns, self.timeout
        return saved(System, *data)

    def with_forcing(self, forcing: Row) -> "System":
        """The system with the same matrix and another right-hand side."""
        return System.of(self.matrix, forcing, self.x, self.unknowns, self.timeout)

    def mapped(self, function: Callable[[Expression], Expression]) -> "System":
        """The system with the function applied to every entry."""
        *matrix, forcing = ([function(e) for e in row] for row in [*self.matrix, self.forcing])
        return System.of(matrix, forcing, self.x, self.unknowns, self.timeout)

    @cached_property
    def formulas(self) -> Formulas:
        """The closed forms."""
        if "formulas" in vars(self.unlimited):
            return self.unlimited.formulas
        found = self.budget.run(lambda _: closed_forms(self.matrix, self.forcing, self.x))
        if found is not None:
            self.unlimited.formulas = found
        return found or Formulas(particular=self.forcing if self.is_homogeneous else None)

    def ran_out_of_time(self) -> bool:
        """Whether the time limit cut the search short."""
        return self.budget.ran_out

    def is_solved_by(self, vector: Row) -> bool:
        """Whether it is proven that the vector solves the system."""
        return solves(self.matrix, self.forcing, self.x, vector)

    @cached_property
    def _projections(self) -> list[Projection]:
        if not self.is_homogeneous:
            return self.homogeneous._projections
        every = range(self.size)
        return [Projection(self.matrix, self.x, [int(j == i) for j in every]) for i in every]

    def projection(self, unknown: int) -> Projection:
        """The derivatives of one unknown, in terms of `Y`."""
        return self._projections[self.positions[unknown]]

    def problem(self, unknown: int) -> Problem:
        """The scalar equation of one unknown."""
        return self.projection(unknown).problem(self.forcing, self.timeout)

    def base_point(self, vectors: Sequence[Row] = ()) -> Expression:
        """A simple point at which the system and the vectors are analytic."""
        return simple_point([*self.entries, *(y for vector in vectors for y in vector)], self.x)

    def label(self, position: int, show: Callable[[Any], str] = str) -> str:
        """The name of one entry of `Y`."""
        return derivative_name(*self._labels[position], show)

    def text(self, show: Callable[[Any], str] = str) -> str:
        """The equations, each solved for its highest derivative."""
        lines = []
        for (name, order), first in zip(self.unknowns, self.positions, strict=True):
            row, b = self.matrix[first + order - 1], self.forcing[first + order - 1]
            right = linear_text([(c, self.label(k, show)) for k, c in enumerate(row)], show)
            if not b.is_trivial_zero():
                right = show(b) if right == "0" else f"{right} + {show(b)}".replace("+ -", "- ")
            lines.append(f"{derivative_name(name, order, show)} = {right}")
        return ", ".join(lines)
