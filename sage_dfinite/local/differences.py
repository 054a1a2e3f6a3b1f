"""The difference of the two exponents at a regular singular point, which has no sign."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ..constants import as_integer, as_rational, square_root, to_symbolic
from ..symbolic.integration.complex_parts import I, apparent_sign
from ..symbolic.integration.roots import some_root


@dataclass(frozen=True)
class Difference:
    """
    An exponent difference, up to sign: its ``square``, and its ``value`` if that is a constant.

    EXAMPLES::

        sage: from sage_dfinite.local.differences import Difference
        sage: third = Difference.of(-1/3); third.rational, third.scaled(2).expression()
        (1/3, 2/3)
        sage: third.is_congruent(Difference.of(5/3))
        True
        sage: Difference.from_square(QQ(-8)).expression()
        2*I*sqrt(2)
    """

    square: Any
    value: Any = None

    @staticmethod
    def of(value: Any) -> "Difference":
        """The difference with this value."""
        rational = as_rational(value)
        return Difference(value**2, -value if rational is not None and rational < 0 else value)

    @staticmethod
    def from_square(square: Any) -> "Difference":
        """The difference with this square."""
        value = square_root(square)
        return Difference(square) if value is None else Difference.of(value)

    @cached_property
    def rational(self) -> Any:
        """The value as a nonnegative rational number, or ``None``."""
        return None if self.value is None else as_rational(self.value)

    def is_integer(self) -> bool:
        """Whether the value is an integer."""
        return self.rational is not None and self.rational.denominator() == 1

    def scaled(self, factor: Any) -> "Difference":
        """A rational multiple."""
        if self.value is None:
            return Difference(self.square * factor**2)
        return Difference.of(self.value * factor)

    def is_congruent(self, other: "Difference") -> bool:
        """Whether the two agree up to sign and integers."""
        if self.value is None or other.value is None:
            return bool(self.square == other.square)
        if self._drift and other._drift and self._drift**2 != other._drift**2:
            return False
        if (self.rational is None) != (other.rational is None):
            return False
        return any(as_integer(self.value + sign * other.value) is not None for sign in (1, -1))

    @cached_property
    def _drift(self) -> Any:
        """The change of the value between two choices of the parameters: a quick fingerprint."""
        if not isinstance(self.value, FractionFieldElement):
            return None
        size = self.value.parent().ngens()
        points = [[QQ((k * k + 101, shift + 7 * k)) for k in range(size)] for shift in (37, 41)]
        bottoms = [self.value.denominator()(*point) for point in points]
        if not all(bottoms):
            return None
        first, second = (self.value.numerator()(*point) for point in points)
        return first / bottoms[0] - second / bottoms[1]

    def expression(self) -> Expression:
        """The value as a symbolic expression."""
        if self.value is not None:
            return to_symbolic(self.value)
        square = to_symbolic(self.square, factored=True)
        return I * some_root(-square, 2) if apparent_sign(square) < 0 else some_root(square, 2)
