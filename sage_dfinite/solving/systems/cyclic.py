r"""
From a system `Y' = A Y + b` to one equation.

For a row `v`, the function `z = v Y` has derivatives `z^{(k)} = v_k Y + w_k`, where
`v_{k+1} = v_k' + v_k A` and `w_{k+1} = w_k' + v_k b`. The first `v_m` that depends on those before
it gives an equation of order `m` for `z`. If `m` is the size of `A`, then `v` is *cyclic*, and `Y`
is recovered from `z` and its derivatives.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count
from random import Random

from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...operators.reading import differential_operator
from ...symbolic import derivative, leaf_count, substitute, tidy
from ...symbolic.linear import Echelon, Row, eliminate
from ..problem import Problem
from .couplings import needs

_TRIES = 20


def dot(row: Sequence[Expression], column: Sequence[Expression]) -> Expression:
    """The product of a row and a column."""
    return sum((a * b for a, b in zip(row, column, strict=True)), SR.zero())


class Projection:
    """The function `z = v Y` on the solutions of `Y' = A Y + b`, for any `b`."""

    def __init__(self, matrix: Sequence[Row], x: Expression, v: Sequence[Expression]) -> None:
        self._columns, self._x = list(zip(*matrix, strict=True)), x
        self._rows = [[SR(entry) for entry in v]]
        self._matrix, self.size = matrix, len(matrix)

    def row(self, k: int) -> Row:
        """The row `v_k`."""
        while len(self._rows) <= k:
            v, x = self._rows[-1], self._x
            pairs = zip(v, self._columns, strict=True)
            self._rows.append([tidy(derivative(a, x) + dot(v, column), x) for a, column in pairs])
        return self._rows[k]

    def offsets(self, forcing: Row, length: int) -> Row:
        """The first of the `w_k`, for the right-hand side ``forcing``."""
        w = [SR.zero()]
        for k in range(length - 1):
            w.append(derivative(w[-1], self._x) + dot(self.row(k), forcing))
        return w[:length]

    @cached_property
    def _relation(self) -> Row:
        """The coefficients of the monic equation, lowest first, without the last."""
        used = (j for j, c in enumerate(self.row(0)) if not c.is_trivial_zero())
        most = len(set().union(*map(needs(self._matrix).__getitem__, used)))
        vectors = [self.row(k) for k in range(most + 1)]
        reduced = eliminate(list(zip(*vectors, strict=True)), most).rows
        return [-reduced[k][len(reduced)] for k in range(len(reduced))]

    def is_cyclic(self) -> bool:
        """Whether `z` determines `Y`."""
        return len(self._relation) == self.size

    def length(self) -> int:
        """A measure of how hard the equation of `z` looks."""
        return sum(map(leaf_count, self._relation))

    def problem(self, forcing: Row, timeout: float | None) -> Problem:
        """The equation of `z`."""
        coefficients = [*self._relation, SR.one()]
        right_side = tidy(dot(coefficients, self.offsets(forcing, len(coefficients))), self._x)
        operator = differential_operator(coefficients, var=str(self._x))
        return Problem.of(operator, right_side, timeout)

    def inverse(self, point: Expression | None = None) -> list[Row] | None:
        """The inverse of the matrix of rows `v_k`, or of its value at a point, if it has one."""
        values = {} if point is None else {self._x: point}
        rows = [[substitute(c, values) for c in self.row(k)] for k in range(self.size)]
        every = range(self.size)
        extended = [[*row, *(SR(int(j == k)) for j in every)] for k, row in enumerate(rows)]
        reduced: Echelon = eliminate(extended, 2 * self.size - 1)
        if any(k not in reduced.rows for k in every):
            return None
        return [reduced.rows[k][self.size :] for k in every]


def cyclic_projection(
    matrix: Sequence[Row], x: Expression, points: Sequence[Expression] = (), twist: int = 0
) -> Projection:
    """
    A simple cyclic vector whose equation has no apparent singularity at the given points.

    A nonzero ``twist`` selects a complex vector, which is unlikely to have one on a given line.
    """

    def serves(projection: Projection) -> bool:
        try:
            return projection.is_cyclic() and all(projection.inverse(p) for p in points)
        except UndecidedError:
            return False

    size = len(matrix)
    units = [Projection(matrix, x, [int(j == k) for j in range(size)]) for k in range(size)]
    if not twist and (good := list(filter(serves, units[:1] if points else units))):
        return min(good, key=Projection.length)
    for v, _ in zip(_candidates(size, x), range(_TRIES), strict=False):
        twisted = [c + twist * k * (I + QQ((1, k + 2))) for k, c in enumerate(v)]
        if serves(projection := Projection(matrix, x, twisted)):
            return projection
    raise UndecidedError("found no cyclic vector for the system")


def _candidates(size: int, x: Expression) -> Iterator[Row]:
    """Constant vectors first. Almost all with entries of degree below ``size`` are cyclic."""
    random = Random(0)
    yield [SR(int(k == size - 1)) for k in range(size)]
    yield [SR.one()] * size
    yield [SR(k * k + 1) for k in range(size)]
    yield [x**k for k in range(size)]
    for reach in count(2):
        yield [sum(random.randint(-reach, reach) * x**j for j in range(size)) for _ in range(size)]
