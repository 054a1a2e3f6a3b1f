"""Sums with several levels. Summation respects sums and products, whose factors have one level."""

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity as oo
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from sage_dfinite import differential_operator

C = ComplexBallField(200)
x = SR.var("x")
EULER = differential_operator("x^2*Dx^2 + (3*x + 1)*Dx + 1")


def euler(z):
    """The Borel sum of the series of n! (-z)^n."""
    return (1 / z).exp() * (1 / z).exp_integral_e(1) / z


def series_without_exponential(operator):
    return [y for y in operator.local_basis(0) if not y.exponential_terms()]


def test_convergent_series_with_two_levels():
    basis = differential_operator("Dx^2 - 1").lclm("Dx - x").local_basis(oo)
    z = C(1, 1)
    for y, true in zip(basis, [z * z / 2, z, -z], strict=True):
        assert C(y.evaluate(1 + I, 12)).overlaps(true.exp())


@pytest.mark.parametrize("point", [-1 + I, pytest.param(1 - I / 3, marks=pytest.mark.long)])
def test_levels_one_half_and_one(point):
    slow = differential_operator("x^3*Dx^2 + 2*x^2*Dx - 1")
    operator = EULER.lclm(slow)
    for factor in (EULER, slow):
        for small in factor.local_basis(0):
            (large,) = (
                y
                for y in operator.local_basis(0)
                if y.exponential_terms() == small.exponential_terms()
            )
            assert C(large.evaluate(point, 6)).overlaps(C(small.evaluate(point, 20)))


@pytest.mark.long
@pytest.mark.parametrize("point", [QQ((1, 2)) + I / 5, -1 + I / 2])
def test_a_product_of_series_with_levels_one_and_two(point):
    (y,) = series_without_exponential(EULER.symmetric_product(EULER.change_of_variable(x**2)))
    assert C(y.evaluate(point, 5)).overlaps(euler(C(point)) * euler(C(point) ** 2))


@pytest.mark.long
def test_a_product_with_the_levels_one_half_and_one():
    slow = differential_operator("x^3*Dx^2 + 2*x^2*Dx - 1")
    basis = EULER.symmetric_product(slow).local_basis(0)
    pairs = [(f, g) for f in EULER.local_basis(0) for g in slow.local_basis(0)]
    for point in (1 + I / 3, -1 - I):
        for y, (f, g) in zip(basis, pairs, strict=True):
            true = C(f.evaluate(point, 20)) * C(g.evaluate(point, 20))
            assert C(y.evaluate(point, 5)).overlaps(true)
