r"""
One Taylor step of a system `Y' = \sum_k f_k(s) M_k Y`, with constant matrices `M_k`.

Large systems are mostly built of few functions, so only those are expanded. The terms of `Y` follow
from `(n + 1) Y_{n+1} = \sum_j A_j Y_{n-j}` in Arb's matrices. The sum is cut when its residual is
small, and Gronwall's inequality turns the residual into a bound for the error. Norms are taken
after the unknowns are scaled by powers of 2, so that `y'' = 10^6 y` has the norm `10^3`.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import accumulate
from math import ceil
from operator import add, mul
from typing import Any, NamedTuple

from sage.matrix.matrix_complex_ball_dense import Matrix_complex_ball_dense as BallMatrix
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.complex_arb import CBF, ComplexBall, ComplexBallField
from sage.rings.polynomial.polynomial_complex_arb import Polynomial_complex_arb as BallPolynomial
from sage.rings.real_arb import RBF, RealBall

from ..arithmetic.balls import horner, log_size, moved

Entries = Sequence[tuple[int, int, ComplexBall]]


def ball_matrix(field: ComplexBallField, rows: Sequence[Sequence[Any]]) -> BallMatrix:
    """The matrix with these rows."""
    return MatrixSpace(field, len(rows), len(rows[0]))([entry for row in rows for entry in row])


def largest_entry(matrix: BallMatrix) -> RealBall:
    """A bound for the absolute values of the entries."""
    return _largest(entry.above_abs() for entry in matrix.list())


def _largest(balls: Any) -> RealBall:
    return RBF(reduce(RealBall.max, balls)).above_abs()


def widened(matrix: BallMatrix, error: RealBall, is_real: bool) -> BallMatrix:
    """The matrix with an error added to each entry, or to its real part."""
    field = matrix.base_ring()
    blur = moved(field, RBF.zero().add_error(error)) if is_real else field.zero().add_error(error)
    return matrix.parent()([entry + blur for entry in matrix.list()])


def is_real_matrix(matrix: BallMatrix) -> bool:
    """Whether all entries are exactly real."""
    return all(entry.imag().is_zero() for entry in matrix.list())


class Pencil:
    """The matrices `M_k`, each by its nonzero entries. Unknown `i` has the unit ``2^scales[i]``."""

    def __init__(self, size: int, matrices: Sequence[Entries], field: ComplexBallField) -> None:
        self.size, self._matrices, self.field = size, matrices, field
        self._sizes = [[(i, j, RBF(c.above_abs())) for i, j, c in entries] for entries in matrices]
        self.scales = [0] * size

    def norm(self, factors: Sequence[RealBall]) -> RealBall:
        """The scaled row-sum norm of all combinations with factors of at most these sizes."""
        rows, scales = [RBF.zero()] * self.size, self.scales
        for factor, entries in zip(factors, self._sizes, strict=True):
            for i, j, size in entries:
                rows[i] += factor * size << (scales[j] - scales[i])
        return _largest(rows)

    def balance(self, factors: Sequence[RealBall], goal: int) -> bool:
        """Look for scales that bring the :meth:`norm` below the goal; say whether they do."""
        rows = [[RBF.zero()] * self.size for _ in range(self.size)]
        for factor, entries in zip(factors, self._sizes, strict=True):
            for i, j, size in entries:
                rows[i][j] += factor * size
        sizes = ball_matrix(CBF, rows) * (CBF(2) / goal)
        weights = ones = ball_matrix(CBF, [[1]] * self.size)
        for _ in range(2 * self.size):
            weights = ones + sizes * weights
        if not largest_entry(weights) < RBF.one() << 2**30:
            return False
        self.scales = [round(log_size(weight)) for weight in weights.list()]
        return bool(self.norm(factors) < goal)

    def terms(self, functions: Sequence[BallPolynomial]) -> list[BallMatrix]:
        """The scaled Taylor coefficients `A_j` of the combination."""
        size, scales = self.size, self.scales
        length = max([1, *(f.degree() + 1 for f in functions)])
        sums = [self.field["u"].zero()] * size**2
        for f, entries in zip(functions, self._matrices, strict=True):
            for i, j, c in entries:
                sums[i * size + j] += f * (c << (scales[j] - scales[i]))
        zeros, space = [self.field.zero()] * length, MatrixSpace(self.field, size)
        columns = [(entry.list() + zeros)[:length] for entry in sums]
        return [space(list(entries)) for entries in zip(*columns, strict=True)]

    def units(self, sign: int) -> BallMatrix:
        """The diagonal matrix of the units, or of their inverses."""
        one = self.field.one()
        return MatrixSpace(self.field, self.size)(
            {(i, i): one << sign * scale for i, scale in enumerate(self.scales)}
        )


def convolved(coefficients: Sequence[BallMatrix], terms: Sequence[BallMatrix]) -> BallMatrix:
    """The coefficient of the product of two series that has the index of the last term."""
    return reduce(add, map(mul, coefficients, reversed(terms)))


def taylor_terms(coefficients: Sequence[BallMatrix], start: BallMatrix) -> Iterator[BallMatrix]:
    """The Taylor coefficients of the solution of `Y' = AY`."""
    terms, one = [start], start.base_ring().one()
    while True:
        yield terms[-1]
        terms.append(convolved(coefficients, terms) * (one / len(terms)))


class SystemStep(NamedTuple):
    r"""The solution for `0 \le s \le 1` is ``units`` times the sum, up to ``error`` in the sum."""

    units: BallMatrix
    terms: list[BallMatrix]
    error: RealBall
    is_real: bool

    def at(self, s: ComplexBall | None = None) -> BallMatrix:
        """The solution at a point of the step, by default its end."""
        total = reduce(add, self.terms) if s is None else horner(self.terms, s)
        return self.units * widened(total, self.error, self.is_real)


def system_step(
    pencil: Pencil,
    functions: Sequence[BallPolynomial],
    tails: Sequence[RealBall],
    start: BallMatrix,
    is_real: bool,
) -> SystemStep:
    """The solution from ``start``, given the first terms of the `f_k` and bounds for the rest."""
    bits = pencil.field.precision()
    heads, norms, dropped, shares = [], [], [], list[RealBall]()
    for f, tail in zip(functions, tails, strict=True):
        sizes = [RBF(c.above_abs()) for c in f.list()]
        norms.append(sum(sizes, tail).above_abs())
        least = norms[-1] >> bits
        while sizes and sizes[-1] < least:
            tail += sizes.pop()
        heads.append(f.truncate(len(sizes)))
        dropped.append(tail)
        shares += [RBF.zero()] * (len(sizes) - len(shares))
        shares[: len(sizes)] = [a.max(b / norms[-1]) for a, b in zip(shares, sizes, strict=False)]
    growth = pencil.norm(norms)
    # later[j] bounds the sum of the norms of the A_i with i >= j.
    later = [growth * total for total in accumulate(reversed(shares))][::-1]
    start = pencil.units(-1) * start
    tolerance = largest_entry(start) >> (bits + ceil(1.5 * float(growth.upper())))
    terms, sizes = [], []
    for term in taylor_terms(pencil.terms(heads), start):
        terms.append(term)
        sizes.append(largest_entry(term))
        if len(terms) % 4 == 1:
            residual = sum(map(mul, later, reversed(sizes)), RBF.zero())
            if not residual > tolerance:
                break
    error = growth.exp() * (residual + pencil.norm(dropped) * sum(sizes))
    return SystemStep(pencil.units(1), terms, error, is_real and is_real_matrix(start))
