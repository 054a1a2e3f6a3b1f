r"""
Roots and logarithms in an equation mean their principal values, where a path sets out.

Frames expand them to the right of a point, and continuation turns from there. If the point is a
zero of `f`, the turn may take `f` across the cut: `\sqrt{1 - x}` comes to the left of 1 with the
wrong sign. For `f \sim c t^m` and a direction `d` it gains the angle `\arg c + m \arg d -
\arg(c d^m)`, a multiple of `2\pi` that is taken off beforehand.
"""

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.numbers import Number
from ...symbolic import is_zero, substitute, to_ball
from ...symbolic.cuts.turning import arguments, rewritten
from ...symbolic.germs.expansion import expand_at, in_series_at_zero
from ...symbolic.singular_arguments import (
    is_meromorphic,
    is_singular_argument,
    jumping_arguments,
    singular_arguments,
)
from ...symbolic.trees import head

_LONGEST_ZERO = 256


def branched_arguments(formula: Expression, x: Expression) -> list[tuple[Expression, Expression]]:
    """The functions in the formula that have branch points, each with its argument."""
    return [
        (node, argument)
        for node, argument in arguments(formula, x)
        if not is_meromorphic(node) and singular_arguments(node)
    ]


def turned(formula: Expression, x: Expression, point: Expression, direction: Number) -> Expression:
    """The function whose germ at the point continues to the formula's values in the direction."""
    if direction.coarse.imag().is_zero() and direction.coarse.real() > 0:
        return formula

    def turn(node: Expression) -> Expression:
        name, operands = head(node), node.operands()
        argument = operands[0 if name == "^" else -1]
        values = () if is_meromorphic(node) else singular_arguments(node)
        if not values or not argument.has(x):
            return node
        if name == "log":
            return node - 2 * SR(pi) * I * _turns(argument, x, point, direction)
        if name == "^":
            turns = _turns(argument, x, point, direction)
            return node * (-2 * SR(pi) * I * turns * operands[1]).exp()
        if jumping_arguments(node) and is_zero(substitute(argument, {x: point})):
            return turned(SR(in_series_at_zero(node)), x, point, direction)
        if values == (0,) and name != "Ei":
            if not _turns(argument, x, point, direction):
                return node
        elif not is_singular_argument(node, substitute(argument, {x: point})):
            return node
        raise UndecidedError(f"cannot follow {node} from its branch point in this direction")

    return rewritten(formula, x, turn)


def _turns(argument: Expression, x: Expression, point: Expression, direction: Number) -> int:
    balls, order = ComplexBallField(128), 4
    while not (germ := expand_at(argument, x, point, order).without_hidden_zeros()).terms:
        if order > _LONGEST_ZERO:
            raise UndecidedError(f"cannot find the order of {argument} at {point}")
        order *= 4
    c, first, _ = germ.factored()
    c, m, d = to_ball(c, balls), to_ball(first.exponent(), balls), direction.ball(balls)
    angle = c.arg() + (m * d.log()).imag() - (c * d**m).arg()
    turns = angle / (2 * angle.parent().pi())
    if not turns.rad() < 0.25:
        raise UndecidedError(f"cannot tell on which side of its cut {argument} lies near {point}")
    return int(turns.mid().round())
