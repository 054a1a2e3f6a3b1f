r"""
The characteristic determinant `\det(B_a T_a + B_b T_b)`, whose zeros are the eigenvalues.

`T_a` and `T_b` lead from a point inside to the ends, and `B_a`, `B_b` hold the conditions. Where an
end is cut, its row is known up to `\zeta` times another, with `|\zeta| \le 1`. So the determinant
is a main one, plus up to three *side* determinants with factors of modulus at most 1.
"""

from functools import cached_property
from itertools import product
from math import comb, inf, log2

from sage.rings.complex_arb import ComplexBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import COARSE, log_size
from ...numerics.arithmetic.numbers import Gaussian
from ...numerics.series.systems import BallMatrix, ball_matrix
from ...symbolic import to_ball
from ...symbolic.pieces import inner_point, precedes
from ...symbolic.singular_arguments import is_entire
from ...symbolic.trees import head, subexpressions
from ..admission import end_of, is_ordinary, origin_of, second_order
from ..ends import SingularEnd
from ..problem import EigenProblem, point_text
from ..shooting import Shot
from .growth import Unbounded, log_minors, sizes


class Setting:
    """A problem of any order. ``ends`` holds the singular ones, and ``None`` for the others."""

    def __init__(self, problem: EigenProblem) -> None:
        self.problem = problem
        self.ends = [self._end(side) for side in (-1, 1)]
        left, right = problem.interval
        is_line = left.is_infinity() and right.is_infinity()
        self.centre = problem.clear_of_jumps(
            origin_of(problem, 1) if is_line else inner_point(left, right)
        )

    def _end(self, side: int) -> SingularEnd | None:
        problem, point = self.problem, self.problem.interval[side > 0]
        if is_ordinary(problem, side):
            return None
        if problem.coefficients is None or problem.size != 2:
            raise UndecidedError(
                f"the end {point_text(point)} is singular or infinite, which is supported for a "
                "single equation of order 2 only"
            )
        if any(len(problem.conditions_at(end)) != 1 for end in problem.interval):
            raise ValueError("conditions that couple the ends need two finite, ordinary ends")
        formulas = second_order(problem.spans[-(side > 0)], problem.eigenvalue)
        return end_of(problem, side, formulas, False)  # type: ignore[return-value]

    @cached_property
    def is_real(self) -> bool:
        """Whether the eigenvalues are seen to be symmetric about the real axis."""
        problem = self.problem
        formulas = [c for terms in problem.conditions for c, _, _ in terms]
        for span in problem.spans:
            formulas += [entry for row in [*span.matrix, *(span.jump or ())] for entry in row]
        constants = (n for f in formulas for n in subexpressions(f) if not n.variables())
        return all(is_entire(f, problem.x, poles=True) for f in formulas) and all(
            to_ball(c, COARSE).imag().is_zero() for c in constants if head(c) != "tuple"
        )


class Determinant:
    """The determinants for eigenvalues in a ball, with cuts of a given depth."""

    def __init__(
        self, setting: Setting, ball: ComplexBall, depth: float, centre: Expression | None = None
    ) -> None:
        self._setting, self._problem = setting, setting.problem
        self.points, self._cut_rows = list(self._problem.interval), list[list[BallMatrix] | None]()
        for index, end in enumerate(setting.ends):
            self._cut_rows.append(None)
            if end is not None:
                cut = end.cut(end.place(ball, depth), ball)
                self.points[index], (terms,) = cut.point, self._problem.conditions_at(end.point)
                rows = []
                for sign in (1, -1):
                    y, slope = (s + sign * h for s, h in zip(cut.soft, cut.hard, strict=True))
                    entries = [
                        [-slope, y] if t is terms else [0, 0] for t in self._problem.conditions
                    ]
                    rows.append(ball_matrix(ball.parent(), entries))
                self._cut_rows[index] = rows
        self.centre = setting.centre if centre is None else centre
        is_outside = precedes(self.centre, self.points[0]) or precedes(self.points[1], self.centre)
        if is_outside and centre is None:
            self.centre = inner_point(*self.points)

    def rows(self, shot: Shot) -> list[list[BallMatrix]]:
        """For each end, the main matrix of conditions and perhaps the doubtful one."""
        return [
            [shot.balls(self._problem.rows_at(end))]
            if rows is None
            else [matrix.change_ring(shot.field) for matrix in rows]
            for end, rows in zip(self._problem.interval, self._cut_rows, strict=True)
        ]

    def matrices(self, value: Gaussian, bits: int) -> list[BallMatrix]:
        """The main matrix `B_a T_a + B_b T_b` at a point, then the side ones."""
        shot = Shot(self._problem, SR(value.source), bits)
        transitions = [shot.transition(self.centre, point) for point in self.points]
        parts = [
            [b * t for b in rows] for rows, t in zip(self.rows(shot), transitions, strict=True)
        ]
        return [left + right for left, right in product(*parts)]

    def at(self, value: Gaussian, bits: int) -> list[ComplexBall]:
        """The main determinant at a point, then the side ones."""
        return [determinant(matrix) for matrix in self.matrices(value, bits)]

    def log_bound(self, ball: ComplexBall) -> float:
        """The binary logarithm of a bound for each determinant on a ball; it may be infinite."""
        problem, size = self._problem, self._problem.size
        counts = [len(problem.conditions_at(end)) for end in problem.interval]
        try:
            left, right = (
                log_minors(problem, self.centre, point, ball, count)
                for point, count in zip(self.points, counts, strict=True)
            )
            factors = self.log_row_sums(ball)
        except Unbounded:
            return inf
        orders = range(size - counts[0], counts[1] + 1)
        return (
            1 + sum(factors) + max(left[size - m] + right[m] + log2(comb(size, m)) for m in orders)
        )

    def log_row_sums(self, ball: ComplexBall) -> list[float]:
        """For each condition, the binary logarithm of a bound for the sum of its factors."""
        matrices = []
        for end, rows in zip(self._problem.interval, self._cut_rows, strict=True):
            matrices += rows or [
                sizes(self._problem.rows_at(end), {self._problem.eigenvalue: ball})
            ]
        if any(matrix is None for matrix in matrices):
            raise Unbounded
        every = range(self._problem.size)
        return [log_size(sum(c.above_abs() for m in matrices for c in m[k])) for k in every]


def determinant(matrix: BallMatrix) -> ComplexBall:
    """The determinant of a square matrix."""
    if matrix.nrows() == 2:
        a, b, c, d = matrix.list()
        return a * d - b * c
    return matrix.determinant()
