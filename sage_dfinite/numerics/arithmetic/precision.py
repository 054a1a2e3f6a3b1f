"""Raising the working precision until the result is as accurate as promised."""

from collections.abc import Callable
from math import ceil, inf
from typing import Any, TypeVar

from sage.rings.complex_arb import ComplexBall, ComplexBallField

from ...errors import UndecidedError
from .balls import COARSE, ball_field, error_ball, log_least_size, missing_bits, moved, unbounded

# The results are widened a little, which takes this much of the tolerance.
SPARE_BITS = 1
_RANGE = 2**45
_LARGEST, _LEAST = (COARSE.base().one() << exponent for exponent in (_RANGE, -_RANGE))

Result = TypeVar("Result")


def first_precision(accuracy: int, steps: int) -> int:
    """A working precision that is enough for most paths with that many steps."""
    return accuracy + 16 + min(2 * steps, 96 + steps // 2) + min(accuracy // 32, 256)


def _next_precision(bits: int, missing: float, accuracy: int) -> int:
    """The precision to try after one that left the result ``missing`` bits short."""
    if missing < inf:
        # A result that is mostly radius says little about its own size.
        return bits + (
            ceil(missing) + 16 if missing < accuracy else min(ceil(missing), 4 * bits) + 32
        )
    if bits > 64 * accuracy + 2**20:
        raise UndecidedError("the result stays unbounded at every precision tried")
    return 2 * bits


def with_enough_bits(
    attempt: Callable[[int], tuple[Result, float]],
    accuracy: int,
    bits: int,
    is_exact: bool = True,
    most_bits: float = inf,
) -> Result:
    """
    The one loop that raises the precision: ``attempt(bits)`` is a result and the bits it lacks.

    If the input is not exact, the search also ends when more precision no longer helps. A
    result that needs more than ``most_bits`` raises ``UndecidedError``.
    """
    before, failures = inf, 0
    while True:
        result, missing = attempt(bits)
        if missing <= 0:
            return result
        if missing > before - 1 or (missing == inf and not is_exact):
            failures += 1
            if not is_exact and (missing < inf or failures > 4):
                return result
            if failures > 3:
                raise UndecidedError("more precision does not narrow the result")
        if bits >= most_bits:
            raise UndecidedError(f"the result needs more than {bits} bits")
        # A ball that has not narrowed, such as that of a sine, does not tell what it lacks.
        least, before = 2 * bits if missing > before - 1 else 0, missing
        bits = _next_precision(bits, missing if is_exact else min(missing, bits), accuracy)
        bits = max(bits, least)


def until_accurate(
    compute: Callable[[int, ComplexBallField], list[ComplexBall]],
    accuracy: int,
    steps: int,
    is_exact: bool = True,
    most_bits: float = inf,
) -> list[ComplexBall]:
    """The balls ``compute(bits, field)``, with radii below ``2^-accuracy max(1, |value|)``."""

    def attempt(bits: int) -> tuple[list[ComplexBall], float]:
        balls = [_within_range(ball) for ball in compute(bits, ball_field(bits + 32))]
        return balls, missing_bits(balls, accuracy + SPARE_BITS)

    first = first_precision(accuracy, steps)
    balls = with_enough_bits(attempt, accuracy, first, is_exact, most_bits)
    return [presented(ball, accuracy) for ball in balls]


def _within_range(ball: ComplexBall) -> ComplexBall:
    """Arb's exponents have no limit, but those of Sage's midpoints and radii have one."""
    size = ball.above_abs()
    if _LEAST > size > 0:
        return error_ball(ball.parent(), -_RANGE, ball.imag().is_zero())
    if size < _LARGEST:
        return ball
    if ball.below_abs() > _LARGEST:
        raise ValueError(
            "the value is beyond the range of Sage's numbers: its exponent has more than 13 digits"
        )
    return unbounded(ball.parent())


def presented(ball: Any, accuracy: int) -> ComplexBall:
    """The ball with few more digits than were asked for, whatever the working precision was."""
    field = ball_field(accuracy + 16)
    ball = moved(field, ball) + field.zero()
    if ball.is_exact():
        return ball
    return ball + error_ball(field, log_least_size(ball) - accuracy - 5, ball.imag().is_zero())
