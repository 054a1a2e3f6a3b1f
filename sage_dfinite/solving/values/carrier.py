"""
What every continuation offers.

A new way to values, such as one that joins pieces or leaves from infinity, is a class with these
two methods. It refuses with ``ValueError`` or ``UndecidedError``, and the route tries the next.
"""

from collections.abc import Sequence
from typing import Protocol

from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.numbers import Number


class Carrier(Protocol):
    """Carries one function along straight paths, which may first pass through a ``route``."""

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        """The values at the points; at a singular one, the limit."""

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        """The Taylor coefficients at a point."""
