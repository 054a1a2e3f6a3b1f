"""
The many names of steps, pulses, waves and impulses, each as a formula in a few basic ones.

A condition of a function in pieces is its *indicator*, which is 1 where it holds and else 0.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from math import prod

from sage.functions.generalized import heaviside, sgn, unit_step
from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.other import abs_symbolic, floor, frac
from sage.functions.trig import sin
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import as_integer
from ...errors import UndecidedError
from ...symbolic.pieces import impulse, step_sum
from ...symbolic.pieces.sums import sum_of_steps
from ...symbolic.trees import call, power
from .limits import MAX_ORDER, require

INDICATOR = "indicator_of"
# The step at `c`, which textbooks write as `u_c(t)`.
LATE_STEP = re.compile(r"[uH]_(\d+|[a-dT]|pi|tau)")
# Sage's ``piecewise`` does not name its variable.
THE_VARIABLE = "variable_of_equation"
_HALF = SR(1) / 2
_step, _abs, _frac = (partial(call, function) for function in (heaviside, abs_symbolic, frac))


def _order(value: Expression) -> int | None:
    order = as_integer(value)
    if order is not None:
        require(abs(order), MAX_ORDER, "the order")
    return None if order is None else int(order)


def _impulse(*arguments: Expression) -> Expression:
    """SymPy puts the order of the derivative last; Maple and MATLAB, first."""
    if len(arguments) == 1:
        return impulse(arguments[0])
    for argument, other in (arguments, arguments[::-1]):
        if (order := _order(other)) is not None and order >= 0:
            return impulse(argument, order)
    raise ValueError("the order of the derivative of an impulse must be a nonnegative integer")


def _steps(step: Callable[..., Expression], *arguments: Expression) -> Expression:
    """SymPy's second argument is the value at 0; Mathematica's is another step."""
    varying = [arguments[0], *(a for a in arguments[1:] if a.variables())]
    return prod((call(step, argument) for argument in varying), start=SR.one())


def _macaulay(x: Expression, start: Expression, exponent: Expression) -> Expression:
    if (order := _order(exponent)) is not None and order < 0:
        return impulse(x - start, -order - 1)
    return power(x - start, exponent) * _step(x - start)


def _pulse(*arguments: Expression) -> Expression:
    if len(arguments) == 2:
        raise ValueError("a pulse takes 1 or 3 arguments, not 2")
    start, end, x = arguments if len(arguments) == 3 else (-_HALF, _HALF, *arguments)
    return _step(x - start) - _step(x - end)


def _extreme(function: Callable[..., Expression], *arguments: Expression) -> Expression:
    return function(*arguments, hold=any(a.variables() for a in arguments))


def _whole(x: Expression) -> Expression:
    return call(sgn, x) * call(floor, _abs(x))


# The names, in lower case and without underscores; the least and most arguments; the formula.
_FAMILIES: list[tuple[str, int, int, Callable[..., Expression]]] = [
    ("diracdelta dirac", 1, 2, _impulse),
    ("heaviside heavisidetheta", 1, 9, partial(_steps, heaviside)),
    ("unitstep", 1, 9, partial(_steps, unit_step)),
    ("max maxsymbolic", 2, 99, partial(_extreme, max_symbolic)),
    ("min minsymbolic", 2, 99, partial(_extreme, min_symbolic)),
    ("frac", 1, 1, _frac),
    ("mod", 2, 2, lambda x, period: period * _frac(x / period)),
    ("realabs", 1, 1, _abs),
    ("realsign", 1, 1, partial(call, sgn)),
    ("ramp", 1, 1, lambda x: x * _step(x)),
    ("unitbox heavisidepi rect rectangularpulse", 1, 3, _pulse),
    ("unittriangle heavisidelambda", 1, 1, lambda x: (1 - _abs(x)) * _pulse(-1, 1, x)),
    ("squarewave", 1, 1, lambda x: call(sgn, call(sin, 2 * pi * x))),
    ("sawtoothwave", 1, 1, _frac),
    ("trianglewave", 1, 1, lambda x: _abs(4 * _frac(x - _HALF / 2) - 2) - 1),
    ("diraccomb", 1, 1, lambda x: pi * impulse(call(sin, pi * x))),
    ("integerpart trunc", 1, 1, _whole),
    ("fractionalpart", 1, 1, lambda x: x - _whole(x)),
    ("round", 1, 1, lambda x: call(floor, x + _HALF)),
    ("singularityfunction", 3, 3, _macaulay),
]
SPELLINGS = {name: rest for names, *rest in _FAMILIES for name in names.split()}


def apply_step(name: str, key: str, arguments: Sequence[Expression]) -> Expression:
    """The function whose name has that key in ``SPELLINGS``."""
    least, most, formula = SPELLINGS[key]
    if any(isinstance(argument, list) for argument in arguments):
        raise ValueError(f"a list is no argument for {name}")
    if not least <= len(arguments) <= most:  # type: ignore[operator]
        wanted = f"{least} argument{'s' * (least != 1)}"
        raise ValueError(f"{name} takes {wanted}, not {len(arguments)}")
    return formula(*arguments)  # type: ignore[operator]


def comparison(relation: str, gap: Expression) -> Expression:
    """The indicator of ``gap < 0``, or of ``<=``, ``>``, ``>=``, ``==`` or ``!=``."""
    above, below = call(unit_step, gap), call(unit_step, -gap)
    values = {">=": above, "<=": below, "<": 1 - above, ">": 1 - below, "==": above * below}
    return values.get(relation, 1 - above * below)


def as_steps(indicator: Expression, x: Expression) -> Expression:
    """The indicator as a sum of steps that go up, if it has finitely many in a known order."""
    try:
        return sum_of_steps(*step_sum(indicator, x), x)
    except UndecidedError:
        return indicator
