r"""
The normal form of a second-order operator, and its exponent differences.

The substitution `y = \exp(-\int p/2)\,u` turns `y'' + p y' + q y = 0` into `u'' = Q u`. An
exp-product leaves the *potential* `Q` alone, so all that it preserves is read from the poles of
`Q\,dx^2`. With `Q = c/t^2 + \dots` in a local parameter `t`, the point is regular singular and the
exponents differ by `\Delta = \pm\sqrt{1 + 4c}`. At a pole of higher order it is irregular, and
`\Delta` is `2t\sqrt{Q}` up to its constant term. A gauge map changes `\Delta` by an integer,
and a change of variable multiplies it by its multiplicity at the point (Debeerst, section 2.2).
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from ..constants import as_integer, as_rational, factor_polynomial, square_root
from ..constants.ratios import Ratio
from .differences import Difference
from .indicial import integer_roots
from .places import Place
from .singular_points import has_logarithms


@dataclass(frozen=True, eq=False)
class SingularPoint:
    """
    A pole of `Q\\,dx^2`.

    ``square`` is the square of the exponent difference at a regular singular point: a constant if
    it is the same at all conjugate points, else an element of the residue field.
    """

    form: "NormalForm"
    place: Place
    pole_order: int
    square: Any

    @cached_property
    def difference(self) -> Any:
        """The :class:`Difference`, unless the point is irregular or its conjugates disagree."""
        is_constant = parent(self.square) is self.place.ring.base_ring()
        return Difference.from_square(self.square) if is_constant else None

    @cached_property
    def rational_difference(self) -> Any:
        """The exponent difference if it is a rational number, else ``None``."""
        is_rational = self.square is not None and as_rational(self.square) is not None
        return Difference.from_square(as_rational(self.square)).rational if is_rational else None

    def rank(self) -> Rational:
        """0 at a regular singular point, else the degree of the exponential parts."""
        return QQ((max(self.pole_order - 2, 0), 2))

    def polynomial(self) -> Any:
        """The polynomial of the place; at infinity 1, read as a linear form."""
        return self.place.ring.one() if self.place.is_infinite else self.place.polynomial

    def has_integer_difference(self) -> bool:
        """Whether the point is regular singular with exponents that differ by an integer."""
        return self.rational_difference is not None and self.rational_difference.is_integer()

    def has_half_integer_difference(self) -> bool:
        """Whether the exponents differ by half an odd integer."""
        return self.rational_difference is not None and self.rational_difference.denominator() == 2

    def is_logarithmic(self) -> bool:
        """Whether a local solution has a logarithm."""
        if not self.has_integer_difference():
            return False
        if self.pole_order == 1 or not self.rational_difference:
            return True
        return has_logarithms(self.form.operator, self.place)

    @cached_property
    def is_true(self) -> bool:
        """Whether no exp-product and no gauge map removes the singularity."""
        return not self.has_integer_difference() or self.is_logarithmic()


class NormalForm:
    """The equation `u'' = Q u`, with the operator that it comes from if there is one."""

    def __init__(self, potential: Ratio, operator: Any = None, damping: Any = None) -> None:
        self.potential = potential
        self.flat = potential.flat
        self.operator = operator
        self.damping = damping

    @cached_property
    def fraction(self) -> Any:
        """The potential in `K(x)`."""
        return self.potential.fraction()

    @cached_property
    def points(self) -> list[SingularPoint]:
        """The singular points by increasing degree, ending with infinity if it is one."""
        top, bottom = self.fraction.numerator(), self.fraction.denominator()
        poles = [(Place(p), order) for p, order in factor_polynomial(bottom)]
        at_infinity = int(top.degree() - bottom.degree()) + 4
        if top and at_infinity > 0:
            poles.append((Place.infinity(top.parent()), at_infinity))
        return [SingularPoint(self, *pole, self._square(*pole)) for pole in poles]

    def _square(self, place: Place, order: int) -> Any:
        if order != 2:
            return self.flat.constants.one() if order == 1 else None
        top, bottom = self.fraction.numerator(), self.fraction.denominator()
        if place.is_infinite:
            return 1 + 4 * top.leading_coefficient()
        top, bottom = place.remainder(top), place.remainder(bottom.derivative(2))
        ratio = top.leading_coefficient() / bottom.leading_coefficient()
        if top == ratio * bottom:
            return 1 + 8 * ratio
        return 1 + 8 * place.residue(top) / place.residue(bottom)


def potential_of(damping: Ratio, stiffness: Ratio) -> Ratio:
    """The potential of ``y'' + damping*y' + stiffness*y = 0``."""
    return damping**2 / 4 + damping.derivative() / 2 - stiffness


def normal_form(operator: Any) -> NormalForm:
    """The normal form of an operator of order 2 with rational coefficients."""
    return _normal_form(operator.parent(), tuple(operator._flat_coefficients()))


@lru_cache(maxsize=32)
def _normal_form(ring: Any, coefficients: tuple[Any, ...]) -> NormalForm:
    stiffness, damping = (Ratio(ring._flat(), c, coefficients[2]) for c in coefficients[:2])
    return NormalForm(
        potential_of(damping, stiffness), ring._from_flat(list(coefficients)), damping
    )


def local_series(polynomial: Any, degree: int, place: Place, length: int) -> Any:
    """
    The first terms of a polynomial in the local parameter, over the residue field.

    At infinity the polynomial is first divided by ``x^degree``.
    """
    if place.is_infinite:
        terms = [polynomial[degree - k] for k in range(min(length, degree + 1))]
    else:
        terms = []
        for k in range(length):
            terms.append(place.residue(polynomial))
            polynomial = polynomial.derivative() * ~polynomial.base_ring()(k + 1)
    return PowerSeriesRing(place.field, "t")(terms, length)


def laurent_terms(potential: Any, place: Place, order: int, length: int) -> Any:
    """The first terms of ``t^order * potential * (dx/dt)^2``, or ``None`` if that has a pole."""
    top, bottom = potential.numerator(), potential.denominator()
    if place.is_infinite:
        degrees = int(bottom.degree()) + order - 4, int(bottom.degree())
        if top.degree() > degrees[0]:
            return None
        return local_series(top, degrees[0], place, length) / local_series(
            bottom, degrees[1], place, length
        )
    bottom = local_series(bottom, 0, place, order + length)
    found = min(bottom.valuation(), order + 1)
    if found > order:
        return None
    series = local_series(top, 0, place, length) / bottom.shift(-found).add_bigoh(length)
    return series.shift(order - found).add_bigoh(length)


def integer_offsets(first: Any, second: Any) -> list[int]:
    """The integers `n \\ge 0` that are a sum or a difference of square roots of two constants."""
    rationals = as_rational(first), as_rational(second)
    roots = [None if c is None else square_root(c) for c in rationals]
    if roots[0] is not None and roots[1] is not None:
        values = (as_integer(roots[0] + sign * roots[1]) for sign in (1, -1))
        return sorted({abs(int(n)) for n in values if n is not None})
    if first == second:
        return [0]
    quartic = [(first - second) ** 2, 0, -2 * (first + second), 0, 1]
    return [int(n) for n in integer_roots(PolynomialRing(parent(first), "n")(quartic)) if n > 0]
