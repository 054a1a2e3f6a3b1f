"""Periods of formulas: one that their form shows, and the proof of a given one."""

from collections.abc import Iterable

from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression

from .derivatives import derivative
from .singular_arguments import is_entire
from .trees import expanded, head, is_integer, is_rational, rebuild
from .zero import is_proven_zero, is_zero

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_STAIRS = ("floor", "ceil")


def evident_period(formulas: Iterable[Expression], x: Expression) -> Expression | None:
    """A period, maybe complex, of formulas without branches in waves of related frequencies."""
    frequencies, left = [], [formula for formula in formulas if formula.has(x)]
    if not all(is_entire(formula, x, poles=True) for formula in left):
        return None
    while left:
        node = left.pop()
        if not (name := head(node)):
            return None
        if name in (*_CIRCULAR, "exp") and not (slope := derivative(node.operands()[0], x)).has(x):
            frequencies.append(slope / I if name == "exp" else slope)
        else:
            left += [operand for operand in node.operands() if operand.has(x)]
    ratios = [expanded(frequency / frequencies[0]) for frequency in frequencies]
    if not ratios or not all(map(is_rational, ratios)):
        return None
    unit = QQ.zero()
    for ratio in ratios:
        unit = unit.gcd(QQ(ratio.pyobject()))
    return 2 * pi / (unit * frequencies[0])


def has_period(formula: Expression, x: Expression, period: Expression) -> bool:
    """Whether the formula takes its values again. This may raise ``UndecidedError``."""
    return is_zero(_shifted(formula, x, period) - formula)


def _shifted(node: Expression, x: Expression, period: Expression) -> Expression:
    """The formula at ``x + period``, with its periodic parts as they are, steps included."""
    if not node.has(x):
        return node
    if not head(node):
        return x + period
    old = node.operands()
    new = [_shifted(operand, x, period) for operand in old]
    gaps = [expanded(a - b) for a, b in zip(new, old, strict=True) if head(b) != "tuple"]
    if all(map(is_proven_zero, gaps)) and len(gaps) == len(old):
        return node
    if head(node) in (*_STAIRS, "frac") and is_integer(gaps[0]):
        return node if head(node) == "frac" else node + gaps[0]
    if head(node) == "abs" and is_proven_zero(new[0] + old[0]):
        return node
    return rebuild(node, new)
