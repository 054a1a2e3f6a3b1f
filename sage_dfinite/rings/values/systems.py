"""A matrix of analytic functions, as a combination of constant matrices."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from math import prod

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Number
from ...numerics.series.systems import Pencil
from ...symbolic.periods import evident_period
from ...symbolic.trees import ExpressionTable, multiplicands, summands
from ..algebra import closures
from ..conversion.expressions import NotAnalytic, from_expression
from ..series.nodes import Node
from ..series.scalars import Z
from .expansions import Graph

_SHARP_BITS = 100


class AnalyticSystem:
    """A square matrix of expressions in the variable of series, each analytic at 0."""

    # The norm of the system on a disc. A step goes a quarter of its radius.
    most_growth = 48

    def __init__(self, rows: Sequence[Sequence[Expression]]) -> None:
        self.size, self.graph, self._rows = len(rows), Graph(), rows
        try:
            self._split(rows, summands)
        except (NotAnalytic, ZeroDivisionError):
            # The poles of the terms may cancel.
            self._split(rows, lambda entry: [entry])
        constants = (c for entries in self._matrices for *_, c in entries)
        self.is_real = all(c.coarse.imag().is_zero() for c in constants) and all(
            map(closures.is_real, self.functions)
        )

    def _split(
        self, rows: Sequence[Sequence[Expression]], terms: Callable[[Expression], list[Expression]]
    ) -> None:
        """Write the matrix as a combination of constant ones, with few functions as factors."""
        nodes, matrices = ExpressionTable(), defaultdict[Node, list[tuple[int, int, Number]]](list)
        for i, row in enumerate(rows):
            for j, entry in enumerate(row):
                for term in () if entry.is_trivial_zero() else terms(entry):
                    factors = multiplicands(term)
                    c = prod((f for f in factors if not f.has(Z)), start=SR.one())
                    f = prod((f for f in factors if f.has(Z)), start=SR.one())
                    node = nodes.get(f) or nodes.put(f, from_expression(f, SR))
                    matrices[node].append((i, j, as_number(c)))
        self.functions, self._matrices = list(matrices), list(matrices.values())

    @cached_property
    def period(self) -> Number | None:
        """A positive period that the form of the entries shows."""
        found = evident_period((entry for row in self._rows for entry in row), Z)
        if found is None:
            return None
        ball = as_number(found).coarse
        is_usable = ball.imag().is_zero() and ball.accuracy() > _SHARP_BITS
        return as_number(found if ball.real() > 0 else -found) if is_usable else None

    def pencil(self, field: ComplexBallField) -> Pencil:
        """The constant matrices in balls."""
        balls = [[(i, j, c.ball(field)) for i, j, c in entries] for entries in self._matrices]
        return Pencil(self.size, balls, field)
