"""Points of the extended real line: their order, and the places where conditions are taken."""

from collections.abc import Iterable
from typing import Any

from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from ..signs import sign


def order_of(first: Expression, second: Expression) -> int:
    """The sign of ``first - second``, where each may be infinite."""
    a, b = (int(p.is_positive_infinity()) - int(p.is_negative_infinity()) for p in (first, second))
    return (a > b) - (a < b) if a or b else sign(first - second)


def precedes(first: Expression, second: Expression) -> bool:
    """Whether one real or infinite point lies strictly before another."""
    return order_of(first, second) < 0


def far_end(side: int) -> Expression:
    """The end of the real line on that side."""
    return SR(Infinity if side > 0 else -Infinity)


def nearest(points: Iterable[Expression], side: int) -> Expression:
    """The first of the points that one meets when going in that direction."""
    best = far_end(side)
    for point in points:
        best = point if order_of(point, best) == -side else best
    return best


def inner_point(left: Expression, right: Expression) -> Expression:
    """A point between two others."""
    if left.is_infinity():
        return SR.zero() if right.is_infinity() else right - 1
    return left + 1 if right.is_infinity() else (left + right) / 2


class _Beside(BuiltinFunction):
    def __init__(self) -> None:
        BuiltinFunction.__init__(self, "one_sided_point", nargs=2)

    def __reduce__(self) -> str:
        return self.name()

    def _print_(self, point: Expression, side: Expression) -> str:
        return f"{point}{'+' if int(side) > 0 else '-'}"

    def _print_latex_(self, point: Expression, side: Expression) -> str:
        return f"{{{latex(point)}}}^{{{'+' if int(side) > 0 else '-'}}}"


one_sided_point = _Beside()


def beside(point: Expression, side: int) -> Expression:
    """The point with the side, 1 or -1, from which a condition takes its limit; 0 is none."""
    return one_sided_point(point, side, hold=True) if side and not point.is_infinity() else point


class _Over(BuiltinFunction):
    def __init__(self) -> None:
        BuiltinFunction.__init__(self, "weighted_interval", nargs=4)

    def __reduce__(self) -> str:
        return self.name()


weighted_interval = _Over()


def over(weight: Expression, x: Expression, start: Expression, end: Expression) -> Expression:
    """What stands for the point in a term of a condition that is an integral with a weight."""
    return weighted_interval(weight, x, start, end, hold=True)


def is_interval(point: Expression) -> bool:
    """Whether :func:`over` has made the point. Its operands are then the arguments of that."""
    return isinstance(point.operator(), _Over)


def has_intervals(conditions: Iterable[Any]) -> bool:
    """Whether one of the conditions, which are pairs ``(terms, value)``, has an integral."""
    return any(is_interval(SR(term[2])) for terms, _ in conditions for term in terms)


def sided(point: Expression) -> tuple[Expression, int]:
    """The point and the side that :func:`beside` has put together."""
    if not isinstance(point.operator(), _Beside):
        return point, 0
    return point.operands()[0], int(point.operands()[1])
