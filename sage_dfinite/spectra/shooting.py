"""Transition matrices for one exact eigenvalue, from the package's engines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import factorial

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from .. import numerics
from ..constants import parameters
from ..errors import UndecidedError
from ..numerics.arithmetic.balls import ball_field, moved, unbounded
from ..numerics.arithmetic.inputs import as_number
from ..numerics.arithmetic.numbers import Number
from ..numerics.series.systems import BallMatrix, ball_matrix
from ..operators.reading import differential_operator
from ..solving.coordinates import Coordinates
from ..solving.problem import Problem
from ..solving.values.system_transport import Flow
from ..solving.values.transport import transport
from ..symbolic import substitute, to_ball
from ..symbolic.linear import Row
from ..symbolic.pieces import precedes
from .ends import Vector
from .exponentials import falling
from .problem import EigenProblem, Span

_GUARD_BITS = 32
_LONGEST_RATIO = 2**16


@dataclass
class _System:
    matrix: list[Row]
    forcing: Row
    x: Expression
    is_homogeneous: bool = True


class Shot:
    """The equation for one eigenvalue, solved to about so many bits."""

    def __init__(self, problem: EigenProblem, value: Expression, bits: int) -> None:
        self._problem, self._values, self._bits = problem, {problem.eigenvalue: value}, bits
        self.field: ComplexBallField = ball_field(bits + _GUARD_BITS)
        self._operator = cache(self._rational_operator)
        self._from_mirror: dict[str, BallMatrix] = {}
        self.identity = MatrixSpace(self.field, problem.size).one()

    def _formulas(self, row: Row) -> Row:
        return [substitute(entry, self._values) for entry in row]

    def balls(self, rows: Sequence[Row]) -> BallMatrix:
        """A matrix of constants, which may hold the eigenvalue."""
        entries = [[to_ball(c, self.field) for c in self._formulas(row)] for row in rows]
        return ball_matrix(self.field, entries)

    def _rational_operator(self, index: int) -> object:
        """The operator of a piece, if the fast engine takes it."""
        coefficients, x = self._problem.spans[index].coefficients, self._problem.x
        if coefficients is None or not all(c.is_rational_expression() for c in coefficients):
            return None
        operator = differential_operator(self._formulas(coefficients), var=str(x))
        is_fast = operator.has_rational_coefficients() and not parameters(operator.constants())
        return operator if is_fast else None

    def along(self, span: Span, start: Expression, points: Sequence[Number]) -> list[BallMatrix]:
        """The matrices from a point of a piece to others, which lie in order on one side."""
        x, side = self._problem.x, 1 if (points[-1] - as_number(start)).coarse.real() > 0 else -1
        matrix = [self._formulas([falling(entry, x, side) for entry in row]) for row in span.matrix]
        system = _System(matrix, [], x)
        jets = Flow(system, start).jets(points, 1, -(-self._bits // 32) * 32)
        if jets is None:
            return [self.identity.parent()([unbounded(self.field)] * len(span.matrix) ** 2)] * len(
                points
            )
        return [jet[0].change_ring(self.field) for jet in jets]

    def _within(self, index: int, start: Expression, end: Expression) -> BallMatrix:
        operator, span = self._operator(index), self._problem.spans[index]
        if operator is None:
            return self.along(span, start, _approach(span, start, end))[-1]
        taylor = numerics.numerical_transition_matrix(operator, [start, end], QQ(2) ** -self._bits)
        rows = [
            [moved(self.field, c) * factorial(i) / factorial(j) for j, c in enumerate(row)]
            for i, row in enumerate(taylor.rows())
        ]
        return ball_matrix(self.field, rows)

    def transition(self, start: Expression, end: Expression) -> BallMatrix:
        """The matrix from `Y` at one point to `Y` at another; at a jump, `Y` is the right limit."""
        mirror = self._problem.mirror
        if mirror is None or not (start - mirror).is_trivial_zero():
            return self._across(start, end)
        is_left = precedes(end, start)
        end = 2 * start - end if is_left else end
        if str(end) not in self._from_mirror:
            self._from_mirror[str(end)] = self._across(start, end)
        rows = enumerate(self._from_mirror[str(end)].rows())
        flipped = [[-c if is_left and (i + j) % 2 else c for j, c in enumerate(r)] for i, r in rows]
        return ball_matrix(self.field, flipped)

    def _across(self, start: Expression, end: Expression) -> BallMatrix:
        is_forward = precedes(start, end)
        low, high = (start, end) if is_forward else (end, start)
        total = self.identity
        for index, span in enumerate(self._problem.spans):
            steps = []
            if span.jump and precedes(low, span.left) and not precedes(high, span.left):
                steps.append(self.balls(span.jump if is_forward else inverse_jump(span.jump)))
            a = span.left if precedes(low, span.left) else low
            b = span.right if precedes(span.right, high) else high
            if precedes(a, b):
                steps.append(self._within(index, *((a, b) if is_forward else (b, a))))
            for step in steps:
                total = step * total if is_forward else total * step
        return total

    def principal(self, side: int, point: Expression) -> Vector | None:
        """By Frobenius' series, the smaller solution at a finite end, at a point of its piece."""
        problem, end = self._problem, self._problem.interval[side > 0]
        x, coefficients = problem.x, problem.spans[-(side > 0)].coefficients or []
        turned = [substitute(c, {x: end - side * x}) for c in self._formulas(coefficients)]
        turned[1] *= -side
        equation = Problem.of(differential_operator(turned, var=str(x)), 0, None)
        try:
            monomials = equation.frame(SR.zero()).monomials
            size = [(float(to_ball(m.exponent(), self.field).real()), -m.log) for m in monomials]
            start = Coordinates(SR.zero(), [SR(int(s == max(size))) for s in size])
            jet = transport(equation, start).jet(
                as_number(side * (end - point)), 2, self._bits * 3 // 10 + 1
            )
        except (ValueError, UndecidedError):
            return None
        y, slope = (moved(self.field, ball.real()) for ball in jet)
        return y, -side * slope


def inverse_jump(jump: list[Row]) -> list[Row]:
    """A jump changes the last entry only."""
    *others, last = jump[-1]
    return [*jump[:-1], [*(-c / last for c in others), 1 / last]]


def _approach(span: Span, start: Expression, end: Expression) -> list[Number]:
    """Vertices on the way to a point that may be very near a singular end."""
    edge, path = span.right if precedes(start, end) else span.left, [as_number(end)]
    if not edge.is_infinity() and as_number(end - edge).coarse.is_nonzero():
        gap, whole = (end - edge) * _LONGEST_RATIO, as_number(start - edge).coarse.abs()
        while 2 * as_number(gap).coarse.abs() < whole:
            path.append(as_number(edge + gap))
            gap *= _LONGEST_RATIO
    return path[::-1]
