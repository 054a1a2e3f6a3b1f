"""Number fields from another version of Sage become this session's."""

import pytest
from sage.misc.persist import dumps, loads
from sage.rings.number_field.number_field import (
    CyclotomicField,
    GaussianField,
    NumberField,
    QuadraticField,
)
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import DifferentialOperatorRing
from sage_dfinite.saved_fields import renewed

t = QQ["t"].gen()
FIELDS = [QuadraticField(2), GaussianField(), CyclotomicField(5), NumberField(t**3 - t - 1, "r")]


def of_another_version(field):
    factory, _, key, options = field._factory_data
    other = factory.get_object((1, 0), key, options)
    assert other != field
    return other


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize("with_parameters", [False, True])
def test_operators_open_over_the_fields_of_this_session(field, with_parameters):
    def build(K):
        constants = K["p, q"].fraction_field() if with_parameters else K
        ring = DifferentialOperatorRing(constants)
        x, c = ring.base_ring().gen(), constants.gen() + K.gen()
        return ring([c / (x - K.gen()), x / c, 1])

    loaded = loads(dumps(build(of_another_version(field))))
    assert loaded.parent() is build(field).parent()
    assert loaded == build(field)


def test_numbers_in_formulas():
    number = renewed(SR(of_another_version(GaussianField()).gen() + 2)).pyobject()
    assert number.parent() is GaussianField()
    assert number == GaussianField().gen() + 2
