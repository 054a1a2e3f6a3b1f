r"""
What a solution can promise beside an end at which it decays, without any expansion there.

The end is at `\xi = +\infty`: `x = \pm\xi` if it is infinite, and `x = a \mp 1/\xi` if it is the
right or left end `a` of an interval.
"""

from typing import NamedTuple, Protocol

from sage.rings.rational import Rational
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression


class Envelope(NamedTuple):
    r"""
    From `\xi = X` on, `y` and `y_\xi` have no zero, and are below ``sizes`` times `e^{-r(\xi -
    X)}`.
    """

    rate: Rational
    sizes: list[RealBall]


class Decay(Protocol):
    """``first`` is a place from which on envelopes are likely."""

    first: Rational

    def envelope(self, start: Rational, digits: int) -> Envelope | None:
        """The envelope from a place on, by values of so many digits; ``None`` if it is unproven."""


def far_chart(point: Expression, side: int, xi: Expression | Rational) -> Expression:
    """`x` for the end of an interval on the given side."""
    return side * xi if point.is_infinity() else point - side / xi
