"""A system in first-order form, with what has been found out about it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from sage.misc.weak_dict import WeakValueDictionary
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...saving import saved
from ...symbolic import substitute
from ...symbolic.linear import Row
from ...symbolic.pieces import has_switches
from ...symbolic.trees import ExpressionTable
from ..equation import Equation
from ..formulas.branches import is_analytic, simple_point
from ..printing import derivative_name, linear_text
from ..problem import Problem, Trees
from ..time_limit import Budget
from ..values.system_transport import Flow
from .blocks import Formulas, by_eigenvalues, closed_forms, solves
from .constant import ConstantSystem, constant_system
from .couplings import are_rational, blocks, is_too_large, needs, seconds_for
from .cyclic import Projection

_QUICK_SIZE = 4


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
        self.timeout, self.size = timeout, len(matrix)
        self.entries = [*(entry for row in matrix for entry in row), *forcing]
        self.has_switches = has_switches(self.entries, x)
        self.is_homogeneous = all(b.is_trivial_zero() for b in forcing)
        self.homogeneous: System = (
            self if self.is_homogeneous else self.with_forcing([SR.zero()] * self.size)
        )
        self.unlimited: System = System.of(matrix, forcing, x, unknowns, None) if timeout else self
        self._labels = [(name, k) for name, order in unknowns for k in range(order)]
        self.positions = [self._labels.index((name, 0)) for name, _ in unknowns]
        self._problems: dict[int, Problem] = {}
        self._flows = ExpressionTable()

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
        found = None
        if self.time_limit != 0:
            found = self.budget.run(lambda _: self._search())
        if found is not None:
            self.unlimited.formulas = found
        return found or Formulas(particular=self.forcing if self.is_homogeneous else None)

    def _search(self) -> Formulas:
        if self.constant is not None:
            found = by_eigenvalues(self.constant)
            if found.particular is not None and len(found.basis) == self.size:
                return found
        return closed_forms(self.matrix, self.forcing, self.x)

    @cached_property
    def constant(self) -> ConstantSystem | None:
        """The system as one with a constant matrix, if it is one."""
        return None if self.has_switches else constant_system(self.matrix, self.forcing, self.x)

    def is_quick(self) -> bool:
        """Whether the closed forms are known to cost little, or have a time limit of their own."""
        if self.time_limit is not None:
            return True
        if self.size > _QUICK_SIZE or not all(c.is_numeric() for row in self.matrix for c in row):
            return False
        return self.constant is not None and self.constant.has_only_signals()

    def rests_on_eigenvalues(self) -> bool:
        """Whether the closed forms are proven modulo a polynomial with long roots."""
        constant = self.constant if not self.has_switches and self.formulas.remark else None
        return constant is not None and constant.has_long_roots()

    def ran_out_of_time(self) -> bool:
        """Whether the time limit cut the search short."""
        return self.time_limit == 0 or self.budget.ran_out

    @cached_property
    def time_limit(self) -> float | None:
        """The seconds for closed forms. Unasked, a large system gets few, or none at all."""
        return self.timeout or seconds_for(self.matrix, self.x, blocks(self.matrix))

    @cached_property
    def budget(self) -> Budget:
        """The seconds that are left."""
        return Budget(self.time_limit)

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

    def derivative_at(self, unknown: int, k: int, point: Expression) -> tuple[Row, Expression]:
        """The row and the constant that give the ``k``-th derivative of an unknown from `Y`."""
        projection, at = self.projection(unknown), {self.x: point}
        offset = projection.offsets(self.forcing, k + 1)[k]
        row = [c if c.is_numeric() else substitute(c, at) for c in projection.row(k)]
        return row, substitute(offset, at)

    def problem(self, unknown: int) -> Problem:
        """The scalar equation of one unknown."""
        if unknown not in self._problems:
            is_large = self.has_switches or is_too_large(
                self.matrix, self.needs[self.positions[unknown]], self.x
            )
            self._problems[unknown] = (
                DeferredProblem(self, unknown) if is_large else self.eliminated(unknown)
            )
        return self._problems[unknown]

    def eliminated(self, unknown: int) -> Problem:
        """The scalar equation of one unknown, at any cost."""
        return self.projection(unknown).problem(self.forcing, self.timeout)

    @cached_property
    def needs(self) -> list[set[int]]:
        """For each entry of `Y`, those on which it depends."""
        return needs(self.matrix)

    @cached_property
    def is_rational(self) -> bool:
        """Whether the matrix has rational functions as entries."""
        return are_rational(self.homogeneous.entries, self.x)

    @cached_property
    def is_large(self) -> bool:
        """Whether a cyclic vector for the whole system is out of reach."""
        return is_too_large(self.matrix, range(self.size), self.x)

    def is_ordinary(self, point: Expression) -> bool:
        """Whether all entries are seen to be analytic at the point."""
        return all(is_analytic(e, self.x, point) for e in self.entries if not e.is_numeric())

    def flow(self, point: Expression) -> Flow:
        """The continuation from an ordinary point, which all solutions share."""
        return self._flows.get(point) or self._flows.put(point, Flow(self, point))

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


class DeferredProblem(Problem):
    """The equation of an unknown of a large system. Only a question about it eliminates."""

    is_deferred = True

    def __init__(self, system: System, unknown: int) -> None:
        self._system, self._unknown = system, unknown
        self.x, self.timeout, self.is_homogeneous = system.x, system.timeout, system.is_homogeneous
        # The unknown's solutions bring the symbols of the whole system.
        self.parameters = []
        self.has_switches = system.has_switches
        self.homogeneous = self if self.is_homogeneous else system.homogeneous.problem(unknown)
        self.unlimited = system.unlimited.problem(unknown) if system.timeout else self
        if self.is_homogeneous:
            self.right_side = SR.zero()

    def __getattr__(self, name: str) -> Any:
        if name not in ("operator", "right_side", "order", "search", "_frames"):
            raise AttributeError(name)
        setattr(self, name, getattr(self._eliminated, name))
        return vars(self)[name]

    @property
    def _eliminated(self) -> Problem:
        if self.has_switches:
            raise UndecidedError(
                "an unknown of a system with pieces has no equation of its own: take one of its "
                "pieces(a, b)"
            )
        if self._found is None:
            raise UndecidedError(
                "this needs the unknown's own equation, and the system is too large to find it in "
                "time: give dsolve a larger timeout=, or use evaluate() and series()"
            )
        return self._found

    @cached_property
    def _found(self) -> Problem | None:
        system = self._system
        limit = self.timeout or seconds_for(system.matrix, system.x, [self._indices])
        return None if limit == 0 else Budget(limit).run(lambda _: system.eliminated(self._unknown))

    @property
    def _indices(self) -> set[int]:
        return self._system.needs[self._system.positions[self._unknown]]

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(DeferredProblem, self._system, self._unknown)

    @staticmethod
    def _from_saved(*data: Any) -> Problem:  # type: ignore[override]
        return System.problem(*data)

    def __setstate__(self, found: dict[str, Any]) -> None:
        """No search has results that another process could send."""

    def has_operator_of(self, other: Equation) -> bool:
        if isinstance(other, DeferredProblem):
            return self.homogeneous.unlimited is other.homogeneous.unlimited
        return super().has_operator_of(other)

    def with_right_side(self, right_side: Any) -> Problem:
        if SR(right_side).is_trivial_zero():
            return self.homogeneous
        return super().with_right_side(right_side)

    def superposed(self, terms: Sequence[tuple[Expression, Problem]]) -> Problem:
        parts = [(c, p._system.forcing) for c, p in terms if isinstance(p, DeferredProblem)]
        if len(parts) < len(terms):
            return super().superposed(terms)
        every = range(self._system.size)
        forcing = [sum((c * b[i] for c, b in parts), SR.zero()) for i in every]
        return self._system.with_forcing(forcing).problem(self._unknown)

    def mapped(self, function: Callable[[Expression], Expression]) -> Problem:
        return self._system.mapped(function).problem(self._unknown)

    def ran_out_of_time(self) -> bool:
        return self._system.ran_out_of_time()
