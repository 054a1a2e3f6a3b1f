r"""
The function `\Delta(\lambda)` whose sign is `(-1)^N` for `N` levels below `\lambda`, in balls.

It is the Wronskian of the solutions that the two ends admit. With cuts it has four *corners*, for
the soft and the hard direction at each end, and the true one is a mean of those.
"""

from math import log

import numpy
from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...numerics.arithmetic.balls import ball_field
from ...numerics.series.systems import BallMatrix, ball_matrix
from ...symbolic.pieces import inner_point, precedes
from ..counting.mesh import Mesh, bracketed_counts, periodic_counts
from ..counting.products import sign_changes
from ..counting.sturm import Line
from ..ends import Cut, PowerEnd
from ..shooting import Shot


def sign_of_balls(*balls: RealBall) -> int:
    """The sign that all are proven to have, else 0."""
    return all(ball > 0 for ball in balls) - all(ball < 0 for ball in balls)


def adjugate(matrix: BallMatrix) -> BallMatrix:
    """The inverse of a transition matrix of size 2, up to a positive factor."""
    a, b, c, d = matrix.list()
    return matrix.parent()([d, -b, -c, a])


def wronskians(left: BallMatrix, right: BallMatrix) -> list[RealBall]:
    """Those of each column on the left with each on the right."""
    return [(u[1] * v[0] - u[0] * v[1]).real() for u in left.columns() for v in right.columns()]


class Characteristic:
    """The function near one eigenvalue, to about so many bits. It keeps the places of its cuts."""

    def __init__(self, line: Line, centre: Expression, near: Rational, bits: int) -> None:
        self.line, self.centre, self._near, self._bits = line, centre, near, bits
        self._places: dict[int, Rational | None] = {}

    def shot(self, value: Rational) -> Shot:
        return Shot(self.line.problem, SR(value), self._bits)

    def _cut(self, index: int, shot: Shot, value: Rational, goal: Expression) -> Cut:
        end, span = self.line.ends[index], self.line.problem.spans[-index]
        if index not in self._places:
            if isinstance(end, PowerEnd) and end.is_principal and not end.point.is_infinity():
                is_near = precedes(span.left, goal) and precedes(goal, span.right)
                point = goal if is_near else inner_point(span.left, span.right)
                if vector := shot.principal(end.side, point):
                    return Cut(point, vector, vector)
            near = ball_field(self._bits + 32)(self._near)
            self._places[index] = end.place(near, self._bits * log(2))
        return end.cut(self._places[index], shot.field(value))  # type: ignore[arg-type]

    def admitted(self, index: int, shot: Shot, value: Rational, point: Expression) -> BallMatrix:
        """At a point, the soft and the hard solution of one end, as columns."""
        cut = self._cut(index, shot, value, point)
        columns = ball_matrix(shot.field, [cut.soft, cut.hard]).transpose()
        return adjugate(shot.transition(point, cut.point)) * columns

    def sides(self, value: Rational) -> list[BallMatrix]:
        """The admitted solutions of both ends at the centre."""
        shot = self.shot(value)
        return [self.admitted(index, shot, value, self.centre) for index in (0, 1)]

    def outward(self, value: Rational) -> list[BallMatrix]:
        """The transition matrices from the centre to two ordinary ends."""
        shot = self.shot(value)
        return [shot.transition(self.centre, end) for end in self.line.problem.interval]

    def corners(self, value: Rational) -> list[RealBall]:
        if not (twist := self.line.twist):
            return wronskians(*self.sides(value))
        left, right = self.outward(value)
        return [-twist * _determinant(right - twist * left).real()]

    def count(self, mesh: Mesh, value: Rational) -> int:
        """The number of levels below a value in the window of a mesh, or -1 if it is in doubt."""
        shot, twist = self.shot(value), self.line.twist
        start, last = (cut.point for cut in mesh.cuts)
        state = shot.identity if twist else self.admitted(0, shot, value, start)
        signs = []
        for span, nodes in zip(self.line.problem.spans, mesh.nodes(), strict=True):
            state = shot.balls(span.jump) * state if span.jump else state
            states = [matrix * state for matrix in shot.along(span, start, nodes)]
            signs += [[sign_of_balls(matrix[0, k].real()) for k in (0, 1)] for matrix in states]
            state, start = states[-1], span.right
        if twist:
            parity = sign_of_balls(*self.corners(value))
            return int(periodic_counts(sign_changes(numpy.array(signs)[:, 1]), numpy.array(parity)))
        corners = wronskians(state, self.admitted(1, shot, value, last))
        signs.append([sign_of_balls(corners[k]) for k in (0, 3)])
        return int(bracketed_counts(numpy.array(signs)))


def _determinant(matrix: BallMatrix) -> ComplexBall:
    a, b, c, d = matrix.list()
    return a * d - b * c
