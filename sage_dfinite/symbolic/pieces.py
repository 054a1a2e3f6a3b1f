"""
Splitting an interval so that steps, ``abs``, ``min`` and ``max`` have one formula on each piece.

The innermost such function switches where a smooth expression has a zero. Those zeros are found
exactly, and the function is replaced on each side; then the next one follows.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from .derivatives import derivative
from .tails.scales import sign_of
from .trees import head, is_same_tree, rebuild, subexpressions, substitute

_SWITCHES = ("heaviside", "unit_step", "sgn", "abs", "dirac_delta", "max", "min")


class Piece(NamedTuple):
    """The formulas between two points, which may be infinite."""

    left: Expression
    right: Expression
    formulas: list[Expression]


def precedes(first: Expression, second: Expression) -> bool:
    """Whether one real or infinite point lies strictly before another."""
    ranks = [p.is_positive_infinity() - p.is_negative_infinity() for p in (first, second)]
    return ranks[0] < ranks[1] if any(ranks) else sign_of(second - first) > 0


def inner_point(left: Expression, right: Expression) -> Expression:
    """A point between two others."""
    if left.is_infinity():
        return SR.zero() if right.is_infinity() else right - 1
    return left + 1 if right.is_infinity() else (left + right) / 2


def pieces_of(
    formulas: Sequence[Expression], x: Expression, left: Expression, right: Expression
) -> list[Piece]:
    """
    The pieces of an interval, in order. An impulse ends a piece, and is 0 on each side.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.pieces import pieces_of
        sage: [tuple(p) for p in pieces_of([x*heaviside(1 - abs(x))], x, SR(0), SR(oo))]
        [(0, 1, [x]), (1, +Infinity, [0])]
    """
    nodes = (node for formula in formulas for node in subexpressions(formula))
    node = next((n for n in nodes if head(n) in _SWITCHES and n.has(x)), None)
    if node is None:
        return [Piece(left, right, list(formulas))]
    switch = _switch(node)
    zeros = [z for z in real_zeros(switch, x) if precedes(left, z) and precedes(z, right)]
    found: list[Piece] = []
    for a, b in pairwise([left, *zeros, right]):
        value = _branch(node, sign_of(substitute(switch, {x: inner_point(a, b)})))
        found += pieces_of([_replaced(f, node, value) for f in formulas], x, a, b)
    return found


def _switch(node: Expression) -> Expression:
    operands = node.operands()
    return operands[0] - operands[1] if head(node) in ("max", "min") else operands[0]


def _branch(node: Expression, sign: int) -> Expression:
    name, operands = head(node), node.operands()
    if name in ("max", "min"):
        kept = [operands[(sign > 0) == (name == "min")], *operands[2:]]
        return rebuild(node, kept) if len(kept) > 1 else kept[0]
    values = {"sgn": sign, "abs": sign * operands[0], "dirac_delta": 0}
    return SR(values.get(name, int(sign > 0)))


def _replaced(formula: Expression, node: Expression, value: Expression) -> Expression:
    if is_same_tree(formula, node):
        return value
    if not formula.has(node):
        return formula
    return rebuild(formula, [_replaced(operand, node, value) for operand in formula.operands()])


def real_zeros(switch: Expression, x: Expression) -> list[Expression]:
    """The zeros, in order, of a real linear function or of a polynomial over the rationals."""
    slope = derivative(switch, x)
    if not slope.has(x) and not switch.has(SR(-1).sqrt()):
        return [] if slope.is_trivial_zero() else [-substitute(switch, {x: 0}) / slope]
    try:
        polynomial = QQ[str(x)](switch)
    except (TypeError, ValueError):
        raise UndecidedError(f"cannot find exactly where {switch} changes its sign") from None
    return [SR(root.radical_expression()) for root in polynomial.roots(AA, multiplicities=False)]


def impulse_at(formula: Expression, x: Expression, point: Expression) -> Expression:
    """The factor of ``dirac_delta(x - point)``. It may still hold `x`, in steps or elsewhere."""
    total, marker = SR.zero(), SR.symbol("impulse_marker")
    while node := [n for n in subexpressions(formula) if head(n) == "dirac_delta" and n.has(x)]:
        (switch,) = node[0].operands()
        factor = derivative(_replaced(formula, node[0], marker), marker)
        formula = _replaced(formula, node[0], SR.zero())
        if sign_of(substitute(switch, {x: point})):
            continue
        slope = substitute(derivative(switch, x), {x: point})
        if factor.has(marker) or not sign_of(slope):
            raise ValueError(f"{node[0]} has no meaning in this place")
        total += factor / slope * sign_of(slope)
    return total
