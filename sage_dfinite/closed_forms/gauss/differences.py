r"""
Exponent differences of a second-order operator.

An exp-product leaves alone the difference `\Delta` of the exponents at a regular singular point.
A gauge map changes `\Delta` by an integer, and a change of
variable multiplies it by its multiplicity at the point. A singular point is *true* unless
`\Delta` is an integer and no logarithm occurs: no such transformation removes a true one.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...constants import Extension, as_integer, as_rational, square_root, to_symbolic
from ...local.normal_forms import SingularPoint, normal_form
from ...operators import DifferentialOperator
from ...symbolic.integration.complex_parts import I, apparent_sign
from ...symbolic.integration.roots import some_root


@dataclass(frozen=True)
class Difference:
    """
    An exponent difference, up to sign: its ``square``, and its ``value`` if that is a constant.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.differences import Difference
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


class Point:
    """
    A singular ``place``, with its ``difference``; that is ``None`` if its points disagree on it.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.differences import LocalData
        sage: pair, infinity = LocalData(differential_operator("(x^2 + 1) y'' + y = 0")).points
        sage: pair.form(), infinity.form(), pair.is_fractional(), pair.is_true
        (x^2 + 1, 1, False, True)
    """

    def __init__(self, pole: SingularPoint) -> None:
        self._pole, self.place = pole, pole.place
        self.difference: Any = None
        if pole.square.parent() is self.place.ring.base_ring():
            self.difference = Difference.from_square(pole.square)

    def form(self) -> Any:
        """The polynomial of the place; at infinity 1, read as a linear form."""
        return self.place.ring.one() if self.place.is_infinite else self.place.polynomial

    def is_fractional(self) -> bool:
        """Whether the difference is not an integer."""
        return not self._pole.has_integer_difference()

    @cached_property
    def is_true(self) -> bool:
        """Whether no exp-product and no gauge map removes the singularity."""
        return self.is_fractional() or self._pole.is_logarithmic()


class LocalData:
    """
    The normal ``form`` of an ``operator`` of order 2, and its ``points`` if it ``is_fuchsian``.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.differences import LocalData
        sage: data = LocalData(differential_operator("(1 - x^2) y'' - 2 x y' + y = 0"))
        sage: [point.difference.expression() for point in data.true_points()]
        [0, 0, sqrt(5)]
    """

    def __init__(self, operator: DifferentialOperator) -> None:
        self.operator = operator
        self.ring = operator.parent().polynomial_ring()
        self.form = normal_form(operator)
        self.is_fuchsian = all(pole.pole_order <= 2 for pole in self.form.points)
        self.points = [Point(pole) for pole in self.form.points if self.is_fuchsian]

    def extended(self, extension: Extension) -> "LocalData":
        """The same data over larger constants."""
        return LocalData(self.operator.change_constants(extension.field, extension.embed))

    def true_points(self) -> list[Point]:
        """The true singular points."""
        return [point for point in self.points if point.is_true]


def constant_ratio(top: Any, bottom: Any, p: Any) -> Any:
    """
    The value of ``top/bottom`` at the roots of ``p``, if it is the same constant at all of them.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.differences import constant_ratio
        sage: t = polygen(QQ, "t")
        sage: constant_ratio(t^3, t, t^2 - 2), constant_ratio(t^2, t, t^2 - 2)
        (2, None)
    """
    top, bottom = top % p, bottom % p
    if not bottom:
        return None
    ratio = top[bottom.degree()] / bottom.leading_coefficient()
    return ratio if top == ratio * bottom else None


def count(points: list[Point]) -> int:
    """
    The number of points, conjugates included.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.differences import LocalData, count
        sage: count(LocalData(differential_operator("(x^2 + 1) y'' + y = 0")).points)
        3
    """
    return sum(point.place.degree for point in points)
