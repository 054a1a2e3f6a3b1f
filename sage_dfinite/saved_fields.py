"""
Number fields that another version of Sage saved.

Sage's version is part of a number field's identity: Q(sqrt 2) from an older file, or from
the other kind of Sage, opens as a second field, unequal to the one of this session. So is all
that stands on it. :func:`renewed` carries such data over to this session's fields.
"""

from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.number_field.number_field import GaussianField
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.structure.element import Element, Expression
from sage.structure.parent import Parent

Data = Any  # a ring, an element or anything else, or lists, tuples and dictionaries of these
_POLYNOMIAL_RINGS = (MPolynomialRing_base, PolynomialRing_commutative)


def renewed(value: Data) -> Data:
    """The value over this session's number fields, also inside lists, tuples and dictionaries."""
    if type(value) is list or type(value) is tuple:
        return type(value)(map(renewed, value))
    if type(value) is dict:
        return {renewed(key): renewed(entry) for key, entry in value.items()}
    if isinstance(value, Parent):
        return _ring(value)
    return _element(value) if isinstance(value, Element) else value


def _ring(ring: Parent) -> Parent:
    if isinstance(ring, NumberField) and ring._factory_data is not None:
        factory, version, key, options = ring._factory_data
        current = factory.get_version(GaussianField()._factory_data[1])
        return ring if version == current else factory.get_object(current, renewed(key), options)
    if isinstance(ring, FractionField_generic):
        below = _ring(ring.ring())
        return ring if below is ring.ring() else below.fraction_field()
    if isinstance(ring, _POLYNOMIAL_RINGS):
        below = _ring(ring.base_ring())
        return ring if below is ring.base_ring() else ring.change_ring(below)
    return ring


def _element(value: Element) -> Element:
    if isinstance(value, Expression) and value.is_numeric():
        number = renewed(value.pyobject())
        return value if number is value.pyobject() else value.parent()(number)
    ring = _ring(value.parent())
    if ring is value.parent():
        return value
    if isinstance(ring, FractionField_generic):
        return ring(_element(value.numerator()), _element(value.denominator()))
    if isinstance(ring, MPolynomialRing_base):
        return ring({powers: _element(c) for powers, c in value.dict().items()})
    return ring(renewed(value.list()))
