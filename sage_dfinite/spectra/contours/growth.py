r"""
A crude bound for the characteristic determinant on a whole disc of eigenvalues.

The minors of order `m` of a transition matrix solve a linear system too. If `B` bounds its matrix
entry by entry on a segment of length `h`, then `\exp(hB)` bounds their growth there.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from math import comb, factorial, inf, log2

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.complex_arb import CBF, ComplexBall
from sage.symbolic.expression import Expression

from ...numerics.arithmetic.balls import ball_field, is_finite, log_size
from ...numerics.arithmetic.inputs import as_number
from ...numerics.series.systems import BallMatrix, ball_matrix, largest_entry
from ...symbolic import substitute, to_ball
from ...symbolic.cuts import is_off_cuts
from ...symbolic.linear import Row
from ...symbolic.pieces import precedes
from ...symbolic.singular_arguments import is_entire
from ..admission import GENERIC
from ..problem import EigenProblem, Span
from ..shooting import inverse_jump

_LARGEST_COMPOUND, _FIRST_PARTS, _MOST_SEGMENTS = 20, 8, 20_000


class Unbounded(Exception):
    """The disc may hold a pole of a coefficient."""


def sizes(rows: Sequence[Row], values: dict[Expression, ComplexBall]) -> BallMatrix | None:
    """Bounds for the absolute values of the entries, if they are finite."""
    field = next(iter(values.values())).parent()
    balls = [
        [to_ball(e, field, values) if e.variables() else to_ball(e, CBF) for e in r] for r in rows
    ]
    if not all(is_finite(ball) for row in balls for ball in row):
        return None
    return ball_matrix(CBF, [[ball.above_abs() for ball in row] for row in balls])


def _compound(matrix: BallMatrix, order: int) -> BallMatrix:
    """Without signs, the matrix by which the minors of a solution change."""
    size = matrix.nrows()
    subsets = {subset: k for k, subset in enumerate(combinations(range(size), order))}
    result = MatrixSpace(CBF, len(subsets))(0)
    for subset, row in subsets.items():
        for i in subset:
            for j in {*range(size)} - {*subset} | {i}:
                result[row, subsets[tuple(sorted({*subset} - {i} | {j}))]] += matrix[i, j]
    return result


def _segments(
    problem: EigenProblem, span: Span, start: Expression, end: Expression, value: ComplexBall
) -> Iterator[BallMatrix]:
    """The matrices `hB`, in order. Segments shrink as they near a singular end."""
    edge = span.right if precedes(start, end) else span.left
    gap = None if edge.is_infinity() else as_number(edge - end).coarse
    is_cut = gap is not None and not (edge - end).is_trivial_zero()
    field = ball_field(64 + (max(0, -log_size(gap)) if is_cut else 0) * 2)
    a, b = to_ball(start, field), to_ball(end, field)
    points = [a + (b - a) * k / _FIRST_PARTS for k in range(_FIRST_PARTS + 1)]
    entries = (substitute(f, {problem.eigenvalue: GENERIC}) for row in span.matrix for f in row)
    branched = [f for f in entries if not is_entire(f, problem.x, poles=True)]
    waiting = list(pairwise(points))[::-1]
    for _ in range(_MOST_SEGMENTS):
        if not waiting:
            return
        a, b = waiting.pop()
        is_long = is_cut and (b - a).abs() > (to_ball(edge, field) - b).abs() / 2
        values = {problem.x: a.union(b), problem.eigenvalue: field(value)}
        # A walk would go on across a cut, where the principal value jumps.
        is_smooth = all(is_off_cuts(f, problem.x, values[problem.x]) for f in branched)
        if not is_long and is_smooth and (matrix := sizes(span.matrix, values)) is not None:
            yield matrix * CBF((b - a).above_abs())
        elif is_long or sizes(span.matrix, {**values, problem.x: a}) is not None:
            waiting += [((a + b) / 2, b), (a, (a + b) / 2)]
            if not is_long and log_size((b - a) / (points[1] - points[0])) < -40:
                raise ValueError(
                    f"a coefficient is singular near {float(a.real()):.6g}, inside the interval"
                )
        else:
            break
    raise Unbounded


def log_minors(
    problem: EigenProblem, start: Expression, end: Expression, value: ComplexBall, most: int
) -> list[float]:
    """Binary logarithms of bounds for the minors of each order up to ``most``."""
    is_forward, size = precedes(start, end), problem.size
    low, high = (start, end) if is_forward else (end, start)
    steps: list[list[BallMatrix]] = []
    for span in problem.spans:
        if span.jump and precedes(low, span.left) and not precedes(high, span.left):
            jump = span.jump if is_forward else inverse_jump(span.jump)
            if (matrix := sizes(jump, {problem.eigenvalue: value})) is None:
                raise Unbounded
            # The jump differs from the identity in one row, so exp(matrix) bounds it and its
            # minors.
            steps.append([matrix])
        a = span.left if precedes(low, span.left) else low
        b = span.right if precedes(span.right, high) else high
        if precedes(a, b):
            steps.append(list(_segments(problem, span, *((a, b) if is_forward else (b, a)), value)))
    matrices = [m for step in (steps if is_forward else steps[::-1]) for m in step]
    bounds = [0.0]
    for order in range(1, most + 1):
        if order > 1 and comb(size, order) > _LARGEST_COMPOUND:
            bounds.append(order * bounds[1] + log2(factorial(order)))
            continue
        total = MatrixSpace(CBF, comb(size, order)).one()
        for matrix in matrices:
            total = _compound(matrix, order).exp() * total
        bounds.append(log_size(largest_entry(total)))
    if max(bounds) == inf:
        raise Unbounded
    return bounds
