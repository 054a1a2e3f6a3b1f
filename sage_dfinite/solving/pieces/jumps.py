r"""
How the state of `Y' = A Y + b` jumps where `A` or `b` has impulses.

Write `Y = R + \sum d_j \delta^{(j)}`, where `R` jumps by `J`. The factor of `\delta^{(j)}` in
`A Y + b` must be `d_{j-1}`, and `J` for `j = 0`; this gives them from the top down. An impulse in
`A` may only multiply entries of `Y` that are continuous.

In `(p y')' = f` with a step in `p`, the impulse of `p'` multiplies `y'`, which jumps. There the
state is first changed to the quasi-derivatives `y, p y'`, whose system has no such product.
"""

from itertools import zip_longest
from math import comb
from typing import NamedTuple

from sage.functions.generalized import heaviside
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...symbolic import derivative, is_zero, substitute
from ...symbolic.linear import Row, eliminate
from ...symbolic.pieces import impulse, impulse_at, impulses_at, resolved, step_derivative
from ...symbolic.trees import call
from ..systems.cyclic import dot


class Jump(NamedTuple):
    """The rows of the affine map on the state, and for each entry the factors of its impulses."""

    rows: list[Row]
    impulses: list[Row]

    def of(self, state: Row) -> Row:
        """The state on the other side."""
        return [dot(row, [*state, SR.one()]) for row in self.rows]

    def is_shift(self) -> bool:
        """Whether the same is added to every state."""
        entries = ((c, i == j) for i, row in enumerate(self.rows) for j, c in enumerate(row[:-1]))
        return all((c - int(is_diagonal)).is_trivial_zero() for c, is_diagonal in entries)


def system_jump(
    matrix: list[Row], forcing: Row, x: Expression, point: Expression, side: int
) -> Jump:
    """The jump when the point is crossed in that direction."""
    every = range(len(matrix))
    sizes = [[impulse_at(entry, x, point) for entry in row] for row in matrix]
    sums = [impulses_at(b, x, point) for b in forcing]
    impulses = [[SR.zero()] * (max(map(len, sums)) - 1) for _ in every]
    for j in reversed(range(len(impulses[0]))):
        for i in every:
            impulses[i][j] = sums[i][j + 1] if j + 1 < len(sums[i]) else SR.zero()
        for k in (k for k in every if not is_zero(impulses[k][j])):
            for i in every:
                more = impulses_at(matrix[i][k] * impulses[k][j] * impulse(x - point, j), x, point)
                sums[i] = [a + b for a, b in zip_longest(sums[i], more, fillvalue=SR.zero())]
    changes = [[*sizes[i], sums[i][0] if sums[i] else SR.zero()] for i in every]
    for k in every:
        is_hit = any(not row[k].is_trivial_zero() for row in sizes)
        if is_hit and not all(map(is_zero, changes[k])):
            raise ValueError(
                f"at {x} = {point} an impulse multiplies a function that jumps there, which has "
                "no meaning"
            )
    rows = [[int(i == j) + side * c for j, c in enumerate(changes[i])] for i in every]
    return Jump(rows, impulses)


def outer_factors(coefficients: Row, depth: int, x: Expression) -> Row:
    r"""The `q_i` for which the top terms are `\sum_{i \le m} (q_i y^{(n - m)})^{(i)}`."""
    top, factors = coefficients[-depth - 1 :], [SR.zero()] * (depth + 1)
    for k, c in enumerate(top):
        for i in reversed(range(k + 1)):
            factors[i] += (-1) ** (k - i) * comb(k, i) * c
            c = step_derivative(c, x) if i else c
    return factors


def equation_jump(
    coefficients: Row, right_side: Expression, x: Expression, point: Expression, side: int
) -> Jump:
    """The jump of an equation, with as few outer derivatives as give it a meaning."""
    refusals = []
    for depth in range(len(coefficients)):
        try:
            return _in_divergence_form(coefficients, right_side, depth, x, point, side)
        except ValueError as refusal:
            refusals.append(refusal)
    raise refusals[0]


def _in_divergence_form(
    coefficients: Row,
    right_side: Expression,
    depth: int,
    x: Expression,
    point: Expression,
    side: int,
) -> Jump:
    # The state is y, ..., y^(low - 1), then z_0 = p u for u = y^(low), and z_(i+1) = z_i' + q u.
    order, zero = len(coefficients) - 1, SR.zero()
    *factors, lead = outer_factors(coefficients, depth, x)
    if impulses_at(lead, x, point):
        raise ValueError(f"the leading coefficient has an impulse at {x} = {point}")
    low = order - depth
    factors = [_without_idle_impulses(q, x, point) for q in factors]
    matrix = [[SR(int(j == i + 1)) for j in range(order)] for i in range(order)]
    scale = 1 if depth else lead
    matrix[-1][:low] = [-c / scale for c in coefficients[:low]]
    if depth and low:
        matrix[low - 1][low] = 1 / lead
    for i, q in enumerate(reversed(factors)):
        matrix[low + i][low] -= q / lead
    jump = system_jump(matrix, [*[zero] * (order - 1), right_side / scale], x, point, side)
    if not depth:
        return jump
    if low == 0 and jump.impulses[0]:
        impulses = [c * impulse(x - point, j) / lead for j, c in enumerate(jump.impulses[0])]
        jump.impulses[0] = impulses_at(sum(impulses), x, point)
    before, after = (_quasi_rows([*factors, lead], order, x, point, s) for s in (-side, side))
    columns = [*zip(*before, [zero] * order, strict=True), [*[zero] * order, SR.one()]]
    images = [[dot(row, column) for column in columns] for row in jump.rows]
    solved = eliminate([[*a, *b] for a, b in zip(after, images, strict=True)], 2 * order).rows
    if any(k not in solved for k in range(order)):
        raise ValueError(f"{x} = {point} is a singular point of the equation")
    return Jump([solved[k][order:] for k in range(order)], jump.impulses)


def _without_idle_impulses(formula: Expression, x: Expression, point: Expression) -> Expression:
    """A formula that is the same near the point, if its impulses there cancel."""
    if impulses_at(formula, x, point):
        return formula
    left, right = (resolved(formula, x, point, s) for s in (-1, 1))
    return left + (right - left) * call(heaviside, x - point)


def _quasi_rows(factors: Row, order: int, x: Expression, point: Expression, side: int) -> list[Row]:
    """The quasi-derivatives as combinations of the derivatives, on one side of the point."""
    low, zero = order - len(factors) + 1, SR.zero()
    rows, row = [[SR(int(j == i)) for j in range(order)] for i in range(low)], [zero] * order
    for q in factors[:0:-1]:
        row = [derivative(c, x) + d for c, d in zip(row, [zero, *row], strict=False)]
        row[low] += resolved(q, x, point, side)
        rows.append([substitute(c, {x: point}) for c in row])
    return rows
