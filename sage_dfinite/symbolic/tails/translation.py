"""From a formula to its terms at infinity."""

from collections.abc import Callable
from functools import reduce
from math import factorial
from operator import add, mul

from sage.functions.hyperbolic import cosh, sinh
from sage.functions.trig import cos, sin
from sage.rings.complex_arb import CBF, ComplexBall
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..balls import to_ball
from ..cuts import is_off_cuts
from ..derivatives import next_derivative
from ..trees import ExpressionTable, head, is_integer, power, rebuild, substitute
from .scales import LINEAR, LOGARITHM, SQUARE, UNIT, Exact, Scale, exact, sign_of
from .sums import Stretch, Tail

_TAYLOR_TERMS = 4
_Z = SR.symbol("bounded_argument")
_ONE, _HALF = Tail.term(1), ~Tail.term(2)
_DECAY = Scale(0, -1, 0, 0)
# The exponential of each of the first is the second.
_EXPONENTIALS = [(SQUARE, Scale(1, 0, 0, 0)), (LINEAR, Scale(0, 1, 0, 0)), (LOGARITHM, LINEAR)]
_QUOTIENTS = {
    "tan": (sin, cos),
    "cot": (cos, sin),
    "sec": (None, cos),
    "csc": (None, sin),
    "tanh": (sinh, cosh),
    "coth": (cosh, sinh),
    "sech": (None, cosh),
    "csch": (None, sinh),
}


class _Unknown(Exception):
    """The growth is outside the scales."""


def tail_of(formula: Expression, x: Expression, count: int = _TAYLOR_TERMS) -> Tail:
    r"""The formula for `x \to +\infty`, with ``count`` terms of each Taylor series."""
    known = ExpressionTable()

    def translated(node: Expression) -> Tail:
        if not node.has(x):
            return Tail.term(node)
        if node.is_symbol():
            return Tail.term(1, LINEAR)
        tail = known.get(node)
        return known.put(node, _compound(node, x, translated, count)) if tail is None else tail

    try:
        return translated(SR(formula))
    except (_Unknown, ZeroDivisionError):
        raise UndecidedError(f"cannot bound {formula} as {x} tends to infinity") from None


def _compound(
    node: Expression, x: Expression, tail: Callable[[Expression], Tail], count: int
) -> Tail:
    name, operands = head(node), node.operands()
    if name in ("+", "*"):
        return reduce(add if name == "+" else mul, map(tail, operands))
    if name == "^":
        base, exponent = operands
        if exponent.has(x):
            return _exponential(tail(exponent) * _logarithm(tail(base), count), count)
        return (
            tail(base) ** int(exponent)
            if is_integer(exponent)
            else _power(tail(base), exponent, count)
        )
    *others, last = operands
    if any(operand.has(x) for operand in others):
        raise _Unknown
    inner = tail(last)
    if name in _QUOTIENTS:
        above, below = _QUOTIENTS[name]
        return (_function(above(_Z), inner, count) if above else _ONE) * ~_function(
            below(_Z), inner, count
        )
    return _function(rebuild(node, [*others, _Z]), inner, count)


def _function(outer: Expression, inner: Tail, count: int) -> Tail:
    name = head(outer)
    if name == "log":
        return _logarithm(inner, count)
    if not inner.is_unbounded():
        return _analytic(outer, inner, count)
    if name == "exp":
        return _exponential(inner, count)
    if name in ("cosh", "sinh"):
        up, down = _exponential(inner, count), _exponential(-inner, count)
        return _HALF * (up + down if name == "cosh" else up - down)
    if name in ("sin", "cos"):
        return _between(-1, 1, inner, lambda ball: True)
    if name not in ("arctan", "erf", "erfc") or inner.lead is None:
        raise _Unknown
    sign = sign_of(inner.lead)
    if name == "arctan":
        # This term is 0, but has no bound where the argument may change its sign.
        guard = _between(0, 0, inner, lambda ball: sign * ball.real() > 0) * Tail.term(1, _DECAY)
        return Tail.term(sign * pi / 2) - _analytic(outer, ~inner, count) + guard
    rest = _exponential(-inner * inner, count) * _between(
        0, 1, inner, lambda ball: sign * ball.real() > 0
    )
    error_function = Tail.term(sign) * (_ONE - rest)
    return error_function if name == "erf" else _ONE - error_function


def _between(low: int, high: int, inner: Tail, holds: Callable[[ComplexBall], bool]) -> Tail:
    """A factor with values in an interval, wherever a real function passes a test of its sign."""

    def factor(stretch: Stretch) -> ComplexBall:
        ball = inner.over(inner.scale, stretch)
        is_valid = ball.imag().is_zero() and ball.real().is_finite() and holds(ball)
        return stretch.field(low).union(stretch.field(high)) if is_valid else stretch.unbounded

    return Tail.term(1, UNIT, factor)


def _analytic(outer: Expression, inner: Tail, count: int) -> Tail:
    """Taylor's formula about the limit of a bounded argument; without a limit, just the range."""
    limit, terms, step = inner.limit(), [], _ONE
    function = outer
    if limit is not None:
        for k in range(count):
            terms.append(Tail.term(_value(function, limit) / factorial(k)) * step)
            function, step = next_derivative(function, _Z), step * (inner - Tail.term(limit))
        function /= factorial(count)

    def remainder(stretch: Stretch) -> ComplexBall:
        # The ball holds the limit too, and so the segments to it.
        ball = inner.over(UNIT, stretch)
        if not ball.above_abs().is_finite() or not is_off_cuts(outer, _Z, ball):
            return stretch.unbounded
        return to_ball(function, stretch.field, {_Z: ball})

    return sum(terms, step * Tail.term(1, UNIT, remainder))


def _value(function: Expression, point: Exact) -> Expression:
    try:
        value = substitute(function, {_Z: point})
    except ValueError:
        raise _Unknown from None
    if value.is_infinity():
        raise _Unknown
    return value


def _normalised(function: Tail) -> Tail:
    if not function:
        raise _Unknown
    return function * Tail.term(1, function.scale**-1)


def _real(constant: Exact) -> Exact:
    if isinstance(constant, Expression) and not to_ball(constant, CBF).imag().is_zero():
        raise _Unknown
    return exact(constant)


def _power(base: Tail, exponent: Expression, count: int) -> Tail:
    unit = _normalised(base)
    return Tail.term(1, base.scale ** _real(exponent)) * _analytic(power(_Z, exponent), unit, count)


def _logarithm(function: Tail, count: int) -> Tail:
    rest = _analytic(_Z.log(), _normalised(function), count)
    *rates, logs = function.scale.exponents
    if sign_of(logs):
        raise _Unknown
    return sum((Tail.term(c, s) for c, (s, _) in zip(rates, _EXPONENTIALS, strict=True)), rest)


def _exponential(function: Tail, count: int) -> Tail:
    scale = UNIT
    for size, image in _EXPONENTIALS:
        if function and function.scale == size and function.lead is not None:
            scale *= image ** _real(function.lead)
            function -= Tail.term(function.lead, size)
    if not function.is_unbounded():
        return Tail.term(1, scale) * _analytic(_Z.exp(), function, count)
    if not function.scale > LINEAR or function.lead is None or sign_of(function.lead) >= 0:
        raise _Unknown

    def factor(stretch: Stretch) -> ComplexBall:
        ball = function.over(function.scale, stretch)
        if not (ball.imag().is_zero() and ball.real() < 0):
            return stretch.unbounded
        rate = ball.below_abs() / stretch.range(LINEAR / function.scale).above_abs()
        if not rate > 1:
            return stretch.unbounded
        return stretch.field.zero().union((stretch.start * (1 - rate)).exp())

    return Tail.term(1, scale * _DECAY, factor)
