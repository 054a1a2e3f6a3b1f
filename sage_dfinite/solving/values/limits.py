"""
The limit at a regular singular point.

It is the constant term of the expansion there, if all terms without a limit are absent. A ball can
prove such a term present, but only an exact zero proves it absent.
"""

from collections.abc import Callable, Sequence

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import Ball

_DECIDING_DIGITS = 100


class NoLimit(ValueError):
    """It is proven that the function has no finite limit at the point."""

    def __str__(self) -> str:
        return f"the solution has no finite limit at the singular point {self.args[0]}"

    def for_the_whole(self) -> "UndecidedLimit":
        """The error for a function of which this is a part, and in which it may cancel."""
        return UndecidedLimit(
            f"cannot find the limit at the singular point {self.args[0]}: a part of the function "
            "has no finite limit"
        )


class UndecidedLimit(UndecidedError, ValueError):
    """The factor of a term without a limit is not told apart from zero."""


def limit(factors: Callable[[int], tuple[Ball, Sequence[Ball]]], digits: int, where: str) -> Ball:
    """``factors(digits)`` gives the constant term, and the factors of the terms without a limit."""
    for more in (digits, digits + _DECIDING_DIGITS):
        value, others = factors(more)
        if any(ball.is_nonzero() for ball in others):
            raise NoLimit(where)
        if all(ball.is_zero() for ball in others):
            return value
    raise UndecidedLimit(
        f"the function may have no limit at the singular point {where}: the terms that have none "
        "are too small to be told from zero; evaluate it beside the point"
    )
