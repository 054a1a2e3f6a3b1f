r"""
What a hyperexponential solution can look like at each place.

A solution is `Q \exp \int \sum_P s_P`, where `Q` is a polynomial and `s_P` is the *part* at the
place `P`: the rational function with no other pole that one of the unramified generalized
exponents `e` prescribes, `s_P = \sum e(t)\,t'/t` over the roots of `P`. Taking the smallest
exponent of each class modulo the integers leaves `Q` a polynomial. The exponents of a term add up
to zero (Fuchs's relation), which gives the degree of `Q`.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import count, pairwise
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...constants import ParameterExtension, as_integer, flat_ring, roots
from ...local import ExponentClass, Place, exponent_classes
from ...local.theta import expand_at
from .division import flattened

# Series are expanded this far to look for a logarithm, which excludes an exponent.
_LOGARITHM_SEARCH = 20


class Part:
    """
    One class of exponents at one place.

    ``weight`` is the sum of the constant terms over the roots of the place, averaged over the
    conjugates of the class. ``is_rational`` tells that the class has no other conjugate.
    """

    def __init__(self, exponents: ExponentClass) -> None:
        self.exponents = exponents
        self.place = exponents.place
        self.is_rational = exponents.degree == 1
        self.tower = exponents.tower
        if self.place.degree > 1:
            self.tower = (self.place.extension, *self.tower)
        total = exponents.constant
        for extension in reversed(self.tower):
            total = extension.trace(total)
        self.weight = total if self.is_rational else total / exponents.degree

    @cached_property
    def starts(self) -> list[int]:
        """The shifts of the exponent at which a series without logarithm may start."""
        shifts = [n for n, _ in self.exponents.shifts]
        return [
            n
            for n, later in pairwise(shifts)
            if later - n > _LOGARITHM_SEARCH or len(self.exponents.series(n)[later]) < 2
        ] + shifts[-1:]

    @cached_property
    def function(self) -> Any:
        """The rational function `s_P`, for a class without conjugates."""
        ring, exponents = self.place.ring, self.exponents
        flat = flat_ring(ring.base_ring(), ring.variable_name())
        if self.place.is_infinite:
            return flat.fractions(ring([-c for c in exponents.polar]))
        p, terms = self.place.polynomial, [exponents.constant, *exponents.polar]
        # The trace of c/(x - root)^(k + 1) is a k-th derivative of the trace of c/(x - root).
        top, slope = ring.zero(), p.derivative()
        for k in reversed(range(len(terms))):
            depth = len(terms) - 1 - k
            if top:
                top = (top * slope * depth - top.derivative() * p) / (k + 1)
            top = ring(top) + self._residue_numerator(terms[k]) * p**depth
        return quotient(top, p ** len(terms))

    def _residue_numerator(self, c: Any) -> Any:
        place = self.place
        if place.degree == 1:
            return place.ring([c])
        return place.ring(
            place.extension.coordinates(c * place.residue(place.polynomial.derivative()))
        )


def quotient(top: Any, bottom: Any) -> Any:
    """The quotient of two polynomials, without Sage's slow gcd over parameters."""
    flat = flat_ring(top.base_ring(), top.variable_name())
    return flat.fraction(*flat.flatten([top, bottom])[0])


def total(functions: Sequence[Any], ring: Any) -> Any:
    """The sum of rational functions with coprime denominators, which lie in ``ring``."""
    flat = flat_ring(ring.base_ring(), ring.variable_name())
    top, bottom = flat.ring.zero(), flat.ring.one()
    for a, b in map(flat.pair, filter(None, functions)):
        top, bottom = flat.reduce(top * b + a * bottom), flat.reduce(bottom * b)
    return flat.fraction(top, bottom)


def parts_at(coefficients: Sequence[Any], place: Place, extend: bool) -> list[Part]:
    """
    The parts that a solution may have at a place; with ``extend``, up to conjugacy.

    EXAMPLES::

        sage: from sage_dfinite.factoring.search.local_parts import parts_at
        sage: from sage_dfinite.local import Place
        sage: t = polygen(QQ)
        sage: [part.function for part in parts_at([-t - 2, 3*t^2], Place(t), False)]
        [(1/3*x + 2/3)/x^2]
    """
    return [Part(c) for c in exponent_classes(coefficients, place, unramified=True, extend=extend)]


def forced_exponent(coefficients: Sequence[Any], place: Place) -> Any:
    """
    The smallest exponent, if all exponents are constants that differ by integers.

    This builds no residue field, so the apparent singular points of high degree are cheap.
    """
    indicial = expand_at(coefficients, place, as_remainders=True)[0]
    order, lead = len(coefficients) - 1, indicial.leading_coefficient()
    if indicial.degree() < order:
        return None
    # The coefficients are remainders modulo the place, and must be multiples of the leading one.
    ratios = [c[lead.degree()] / lead.leading_coefficient() for c in indicial.list()]
    tops, flat = flattened(indicial.list())
    scaled, bottom = flat.flatten(ratios)
    if any(flat.reduce(c * bottom - tops[-1] * r) for c, r in zip(tops, scaled, strict=True)):
        return None
    exponents = roots(place.ring(ratios))
    shifts = [as_integer(e - exponents[0][0]) for e, _ in exponents]
    if sum(m for _, m in exponents) < order or None in shifts:
        return None
    return exponents[0][0] + min(shifts)


def rational_parts(values: Sequence[Any], K: Any) -> list[Any]:
    """The images of constants under one ``QQ``-linear map to ``QQ`` that fixes ``QQ``."""
    if K is QQ:
        return list(values)
    if isinstance(K, FractionField_generic):
        ground = K.base_ring()
        for k in count():
            point = [ground(ZZ(k) ** (i + 1) + k * i) for i in range(K.ngens())]
            bottoms = [c.denominator()(*point) for c in values]
            if all(bottoms):
                tops = [c.numerator()(*point) for c in values]
                return rational_parts([a / b for a, b in zip(tops, bottoms, strict=True)], ground)
    if isinstance(K, ParameterExtension):
        return rational_parts([c.trace() / K.degree() for c in values], K.base_ring())
    return [c.trace() / K.absolute_degree() for c in values]
