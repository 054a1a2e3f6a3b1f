"""
A system with algebraic equations.

All is asked of the ordinary system to which :mod:`.algebraic` reduces them. An unknown that is not
among its unknowns is a combination of them, and so a function of a :class:`FunctionRing`.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from sage.misc.weak_dict import WeakValueDictionary
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...operators.substitutions import Map
from ...saving import saved
from ...symbolic import is_zero, substitute
from ...symbolic.linear import Row
from ...symbolic.pieces import has_switches, resolved, sided, step_derivative
from ...symbolic.pieces.points import is_interval, over
from ..printing import derivative_name, linear_text
from ..problem import Trees
from .algebraic import reduced
from .cyclic import dot
from .starts import _minus
from .system import System


class Constrained:
    """The equations: ``table[i][j]`` holds the factors of the derivatives of the unknown ``j``."""

    _known: "WeakValueDictionary[Any, Constrained]" = WeakValueDictionary()

    def __init__(
        self, table: list[list[Row]], sides: Row, x: Expression, names: Any, timeout: Any
    ) -> None:
        self.table, self.forcing, self.x, self.timeout = table, sides, x, timeout
        self.names: tuple[str, ...] = names
        self.entries = [*(c for row in table for cell in row for c in cell), *sides]
        self.is_homogeneous = all(side.is_trivial_zero() for side in sides)
        self.has_switches = has_switches(self.entries, x)
        orders = [max(len(row[j]) - 1 for row in table) for j in range(len(names))]
        self.unknowns = tuple(zip(names, orders, strict=True))
        self._labels = [(j, k) for j, order in enumerate(orders) for k in range(max(order, 1))]
        # The states of a circuit are kept as long as can be, and the first of them longest.
        ranks = [(orders[j] > 0, -k, -j) for j, k in self._labels]
        preference = sorted(range(len(ranks)), key=ranks.__getitem__)
        self._reduction = reduced(self._first_order_rows(), preference, x)
        self.kept = [self._labels[i] for i in self._reduction.kept]
        self.unlimited: Constrained = self.like(table, sides, None) if timeout else self

    @staticmethod
    def of(table: list[list[Row]], sides: Row, x: Any, names: Any, timeout: Any) -> "Constrained":
        """The one instance for these data."""
        shape = tuple(len(cell) for row in table for cell in row)
        entries = [*(c for row in table for cell in row for c in cell), *sides, x]
        key = (Trees(entries), shape, tuple(names), timeout)
        if (found := Constrained._known.get(key)) is None:
            found = Constrained._known[key] = Constrained(table, sides, x, tuple(names), timeout)
        return found

    _from_saved = of

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Constrained, self.table, self.forcing, self.x, self.names, self.timeout)

    def like(self, table: list[list[Row]], sides: Row, timeout: Any) -> "Constrained":
        """Other equations for the same unknowns."""
        return Constrained.of(table, sides, self.x, self.names, timeout)

    def is_quick(self) -> bool:
        """Whether the closed forms are known to cost little, or have a time limit of their own."""
        return self.system is None or self.system.is_quick()

    def with_forcing(self, sides: Row) -> "Constrained":
        """The equations with other right sides."""
        return self.like(self.table, sides, self.timeout)

    def mapped(self, function: Map) -> "Constrained":
        """The equations with the function applied to every entry."""
        table = [[[*map(function, cell)] for cell in row] for row in self.table]
        return self.like(table, [*map(function, self.forcing)], self.timeout)

    def _first_order_rows(self) -> list[Row]:
        labels, size, rows = self._labels, len(self._labels), []
        for cells, side in zip(self.table, self.forcing, strict=True):
            rows.append(row := [*[SR.zero()] * (2 * size), -side])
            for j, k, c in ((j, k, c) for j, cell in enumerate(cells) for k, c in enumerate(cell)):
                row[
                    size + labels.index((j, k)) if (j, k) in labels else labels.index((j, k - 1))
                ] = c
        for i, (_, k) in enumerate(labels):
            if k:
                rows.append([SR((n == i - 1) - (n == size + i)) for n in range(2 * size + 1)])
        return rows

    @cached_property
    def system(self) -> System | None:
        """The ordinary system of the states that are kept, unless none is."""
        kept, matrix, forcing, _ = self._reduction
        unknowns = tuple((self.names[j] + f"_{self.x}" * k, 1) for j, k in self.kept)
        return System.of(matrix, forcing, self.x, unknowns, self.timeout) if kept else None

    def ran_out_of_time(self) -> bool:
        """Whether the time limit cut the search for closed forms short."""
        return self.system is not None and self.system.ran_out_of_time()

    def output(self, unknown: int, order: int = 0) -> Row:
        """A derivative of an unknown, as factors of the kept states and a free term."""
        _, matrix, forcing, outputs = self._reduction
        if (unknown, order) in self._labels:
            return outputs[self._labels.index((unknown, order))]
        row = self.output(unknown, order - 1)
        columns = [*zip(*matrix, strict=True), forcing]
        pairs = zip(row, columns, strict=True)
        return [step_derivative(c, self.x) + dot(row[:-1], column) for c, column in pairs]

    def states_of(self, formulas: Row) -> Row:
        """The kept states, from formulas for the unknowns."""
        states = []
        for j, k in self.kept:
            states.append(formulas[j])
            for _ in range(k):
                states[-1] = step_derivative(states[-1], self.x)
        return states

    def on_states(self, terms: Sequence[Any], value: Any) -> tuple[list[Any], Any]:
        """A condition on the unknowns as one on the kept states."""
        moved, constant = [], SR.zero()
        for c, k, point, unknown in terms:
            row = self.output(unknown, k)
            if is_interval(point):
                weight, x, *ends = point.operands()
                if not row[-1].is_trivial_zero():
                    raise ValueError(
                        f"{self.names[unknown]} is not a state: write the integral for the states"
                    )
                pairs = ((i, f) for i, f in enumerate(row[:-1]) if not f.is_trivial_zero())
                moved += [(c, 0, over(weight * f, x, *ends), i) for i, f in pairs]
                continue
            *factors, free = (self._at(f, point, unknown) for f in row)
            moved += [(c * f, 0, point, i) for i, f in enumerate(factors) if not is_zero(f)]
            constant += c * free
        return moved, _minus(value, constant)

    def _at(self, formula: Expression, place: Expression, unknown: int) -> Expression:
        (point, side), x = sided(place), self.x
        if point.is_infinity() and formula.has(x):
            name = self.names[unknown]
            raise ValueError(f"{name} is not a state: give the condition at {point} for the states")
        formulas = [resolved(formula, x, point, s) for s in ([side] if side else [-1, 1])]
        values = [substitute(f, {x: point}) for f in formulas]
        if not is_zero(values[0] - values[-1]):
            name = self.names[unknown]
            raise ValueError(f"{name} jumps at {point}: name the side, as in {name}({point}+)")
        return values[0]

    def text(self, show: Callable[[Any], str] = str) -> str:
        """The equations as a user writes them."""
        lines = []
        for cells, side in zip(self.table, self.forcing, strict=True):
            terms = [
                (c, derivative_name(name, k, show), -k)
                for name, cell in zip(self.names, cells, strict=True)
                for k, c in enumerate(cell)
            ]
            left = linear_text([term[:2] for term in sorted(terms, key=lambda t: t[2])], show)
            lines.append(f"{left} = {show(side)}")
        return ", ".join(lines)
