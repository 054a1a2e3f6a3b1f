"""
Closed forms of a system.

The unknowns fall into blocks that depend on each other in one direction only. Each block is solved
through a cyclic vector of its own, with the earlier blocks as right-hand side. That keeps the
equations small, and a diagonal system diagonal. A constant matrix, or a multiple of one, goes
through its characteristic polynomial instead.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ...errors import UndecidedError
from ...operators.reading import differential_operator
from ...symbolic import derivative, is_proven_zero, tidy
from ...symbolic.linear import Row
from ..problem import Problem
from .constant import ConstantSystem
from .couplings import blocks
from .cyclic import cyclic_projection, dot


@dataclass(frozen=True)
class Formulas:
    """Verified independent solutions, a particular one, and the scalar equations behind them."""

    basis: Sequence[Row] = ()
    particular: Row | None = None
    equations: Sequence[tuple[Sequence[int], Problem]] = ()
    #: For a constant matrix, the sentence that takes the place of those on cyclic vectors.
    remark: str = ""


def solves(matrix: Sequence[Row], forcing: Row, x: Expression, vector: Row) -> bool:
    """Whether it is proven that the vector solves the system."""
    triples = zip(vector, matrix, forcing, strict=True)
    return all(is_proven_zero(derivative(y, x) - dot(row, vector) - b) for y, row, b in triples)


def closed_forms(matrix: Sequence[Row], forcing: Row, x: Expression) -> Formulas:
    """The closed forms that the blocks give."""
    zero = [SR.zero()] * len(matrix)
    basis: list[Row] = []
    particular: Row | None = list(zero)
    equations = []
    for indices in blocks(matrix):
        block = _Block(matrix, indices, x)
        extended = (block.extended(vector, zero) for vector in basis)
        basis = [*(vector for vector in extended if vector is not None), *block.basis()]
        particular = None if particular is None else block.extended(particular, forcing)
        equations.append((indices, block.problem))
    if particular is not None and not solves(matrix, forcing, x, particular):
        particular = None
    return Formulas([v for v in basis if solves(matrix, zero, x, v)], particular, equations)


def by_eigenvalues(system: ConstantSystem) -> Formulas:
    """The closed forms of a system with a constant matrix."""
    x, clock = system.x, system.clock
    try:
        particular = system.particular()
    except UndecidedError:
        particular = None
    remark = "The characteristic polynomial of the constant matrix is that of this equation."
    if not system.is_autonomous:
        remark = f"The system has constant coefficients in the variable {clock.time}"
        if not clock.shift.is_trivial_zero():
            remark += f", up to the factor {clock.factor}"
        remark += ". Their characteristic polynomial is that of this equation."
    operator = differential_operator(list(map(to_symbolic, system.characteristic)), var=str(x))
    equations = [(range(system.size), Problem.of(operator, 0, None))]
    return Formulas(system.basis(), particular, equations, remark)


class _Block:
    def __init__(self, matrix: Sequence[Row], indices: list[int], x: Expression) -> None:
        self._matrix, self._indices, self._x = matrix, indices, x
        self._zero = [SR.zero()] * len(indices)
        self._projection = cyclic_projection([[matrix[i][j] for j in indices] for i in indices], x)
        self._inverse = self._projection.inverse() or []
        self.problem = self._projection.problem(self._zero, None)

    def basis(self) -> list[Row]:
        """The solutions that vanish in the earlier blocks."""
        start = [SR.zero()] * len(self._matrix)
        return [self._filled(start, z, self._zero) for z in self.problem.finding.solutions]

    def extended(self, vector: Row, forcing: Row) -> Row | None:
        """A solution of the earlier blocks, continued through this one."""
        driving = [dot(self._matrix[i], vector) + forcing[i] for i in self._indices]
        z = self._projection.problem(driving, None).particular_formula
        return None if z is None else self._filled(vector, z, driving)

    def _filled(self, vector: Row, z: Expression, driving: Row) -> Row:
        offsets = self._projection.offsets(driving, len(driving))
        jet = [derivative(z, self._x, k) - w for k, w in enumerate(offsets)]
        filled = list(vector)
        for i, row in zip(self._indices, self._inverse, strict=True):
            filled[i] = tidy(dot(row, jet), self._x)
        return filled
