"""
Whether a formula is one analytic function between the points of the conditions.

A formula that crosses a branch cut on the way solves the equation on each side and meets the
conditions, yet is not the solution. Parameters get sample values for this check.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...symbolic import substitute, to_ball
from ...symbolic.singular_arguments import is_meromorphic, singular_arguments
from ...symbolic.trees import head, subexpressions
from ..coordinates import Coordinates
from ..problem import Problem
from ..values.transport import transport
from .matching import coordinates_of

# The ends may be singular points.
_MARGIN = QQ((1, 1024))
_DEPTH = 12


def sample_values(parameters: Iterable[Expression]) -> Callable[[Expression], Expression]:
    """The substitution of unremarkable positive numbers for the parameters."""
    values = {s: QQ((5 * k * k + 19, 11 * k + 23)) for k, s in enumerate(parameters)}
    return lambda expression: substitute(expression, values)


def has_no_jump(problem: Problem, formula: Expression, points: Sequence[Expression]) -> bool:
    """Whether a solution without parameters is continued by its formula from the first point."""
    steps = [_MARGIN * (point - points[0]) for point in points[1:]]
    segments = [(points[0] + step, p - step) for p, step in zip(points[1:], steps, strict=True)]
    return all(
        _avoids_cuts(formula, start, end) or _agrees(problem, formula, start, end)
        for start, end in segments
    )


def _agrees(problem: Problem, formula: Expression, start: Expression, end: Expression) -> bool:
    """Whether the formula at the end matches the proven continuation from the start."""
    balls = ComplexBallField(128)
    try:
        expected = to_ball(formula, balls, {problem.x: end})
        first = Coordinates(start, coordinates_of(problem, formula, start))
        return bool(expected.overlaps(balls(transport(problem, first).values([end], 30)[0])))
    except (UndecidedError, ValueError):
        return False


def _avoids_cuts(formula: Expression, start: Expression, end: Expression) -> bool:
    """Whether each argument is proven real and regular, or positive in its real part."""
    balls = ComplexBallField(64)
    first, last = to_ball(start, balls), to_ball(end, balls)

    def is_safe(argument: Expression, singular: Sequence[Any], share: Any, depth: int) -> bool:
        low, high = share
        ball = first + (last - first) * balls.base()(low).union(balls.base()(high))
        value = to_ball(argument, balls, dict.fromkeys(argument.variables(), ball))
        if value.imag().is_zero():
            if all((value - to_ball(point, balls)).is_nonzero() for point in singular):
                return True
        elif list(singular) == [0] and (value.imag().is_nonzero() or value.real() > 0):
            return True
        halves = (low, (low + high) / 2), ((low + high) / 2, high)
        return depth < _DEPTH and all(is_safe(argument, singular, h, depth + 1) for h in halves)

    for node in subexpressions(formula):
        name, operands = head(node), node.operands()
        if name in ("", "+", "*", "tuple", "integrate") or is_meromorphic(node):
            continue
        argument, singular = operands[0 if name == "^" else -1], singular_arguments(node)
        if singular == () or not argument.free_variables():
            continue
        try:
            if singular is None or not is_safe(argument, singular, (QQ(0), QQ(1)), 0):
                return False
        except UndecidedError:
            return False
    return True
