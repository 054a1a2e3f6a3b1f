r"""
Ranges of real elementary functions, also over half-lines.

A ball cannot hold `[0, \infty)`, but an interval can: so `e^x + 4` is seen to be positive at once.
"""

from collections.abc import Callable
from functools import reduce
from operator import add, methodcaller, mul

from sage.rings.infinity import Infinity
from sage.rings.real_mpfi import RealIntervalFieldElement as Interval
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ..balls import to_ball
from ..trees import head, is_integer
from .places import BALLS, INTERVALS, as_ball

_POSITIVE = INTERVALS(0, Infinity)
_FUNCTIONS: dict[str, Callable[[Interval], Interval]] = {
    **{
        f: methodcaller(f)
        for f in ["exp", "sin", "cos", "sinh", "cosh", "tanh", "sech", "arctan", "arcsinh"]
    },
    "erf": lambda u: INTERVALS(-1 if u.lower() < 0 else 0, 1 if u.upper() > 0 else 0),
}


def value_range(f: Expression, x: Expression, over: Interval, sample: Interval) -> Interval | None:
    """
    An interval that holds the values of a function, if these are seen to be real.

    No argument of a root or logarithm may change its sign there: its sign on ``sample`` counts.
    """

    def positive(argument: Expression) -> Interval:
        values = of(argument)
        if values.lower() >= 0:
            return values
        if not to_ball(argument, BALLS, {x: as_ball(sample)}).real() > 0:
            raise UndecidedError(f"{argument} may be negative")
        return values.intersection(_POSITIVE)

    def of(node: Expression) -> Interval:
        name, operands = head(node), node.operands()
        if not node.has(x):
            ball = to_ball(node, BALLS)
            if not ball.imag().is_zero():
                raise UndecidedError(f"{node} may not be real")
            return INTERVALS(ball.real())
        if not name:
            return over
        if name in ("+", "*"):
            values = reduce(add if name == "+" else mul, map(of, operands))
        elif name == "^" and is_integer(operands[1]):
            n = int(operands[1])
            values = (abs(of(operands[0])) if n % 2 == 0 else of(operands[0])) ** abs(n)
            values = values if n > 0 else ~values
        elif name == "^":
            values = (positive(operands[0]).log() * of(operands[1])).exp()
        elif name == "log":
            values = positive(operands[0]).log()
        elif name in _FUNCTIONS:
            values = _FUNCTIONS[name](of(operands[0]))
        else:
            raise UndecidedError(f"no range is known for {node}")
        if values.is_NaN():
            raise UndecidedError(f"no range is known for {node}")
        return values

    try:
        return of(f)
    except UndecidedError:
        return None
