r"""
Denominators in falling exponentials.

A walk's steps are limited by the variation of what it divides by. Far out, `1 + e^{-2x}` hardly
varies, unlike `\cosh x`. So wells such as `1/\cosh^2 x` are crossed in few steps once rewritten.
"""

from collections.abc import Callable

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..numerics.arithmetic.balls import COARSE
from ..symbolic import derivative, to_ball
from ..symbolic.trees import as_power, head, is_integer, multiplicands, rebuild, summands

IN_EXPONENTIAL: dict[str, Callable[[Expression], Expression]] = {
    "exp": lambda u: u,
    "cosh": lambda u: (u + 1 / u) / 2,
    "sinh": lambda u: (u - 1 / u) / 2,
    "sech": lambda u: 2 / (u + 1 / u),
    "csch": lambda u: 2 / (u - 1 / u),
    "tanh": lambda u: (u - 1 / u) / (u + 1 / u),
    "coth": lambda u: (u + 1 / u) / (u - 1 / u),
}


def _rate(term: Expression, x: Expression) -> Expression:
    """The real slope of the exponent in a product."""
    arguments = (f.operands()[0] for f in multiplicands(term) if head(f) == "exp")
    slope = derivative(sum(arguments, SR.zero()), x)
    return slope if not slope.variables() and to_ball(slope, COARSE).imag().is_zero() else SR.zero()


def falling(formula: Expression, x: Expression, side: int, is_divisor: bool = False) -> Expression:
    """The same function, with each divisor's largest exponential on one side taken out."""
    name = head(formula)
    if not name or not formula.has(x):
        return formula
    if name in IN_EXPONENTIAL and name != "exp" and (is_divisor or name not in ("cosh", "sinh")):
        return falling(IN_EXPONENTIAL[name](formula.operands()[0].exp()), x, side, is_divisor)
    base, exponent = as_power(formula)
    if name == "^" and is_integer(exponent):
        return falling(base, x, side, is_divisor or int(exponent) < 0) ** exponent
    if name not in ("+", "*"):
        return formula
    formula = rebuild(formula, [falling(part, x, side, is_divisor) for part in formula.operands()])
    if name == "*" or not is_divisor:
        return formula
    rate = max((_rate(term, x) for term in summands(formula)), key=lambda r: side * float(r))
    return (rate * x).exp() * sum(term * (-rate * x).exp() for term in summands(formula))
