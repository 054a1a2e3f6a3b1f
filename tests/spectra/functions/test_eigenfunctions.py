"""Eigenfunctions are normalised ordinary solutions."""

import pytest
from sage.misc.persist import dumps, loads
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from sage_dfinite import Solution, spectrum
from sage_dfinite.numerics.arithmetic.inputs import as_number

LINE = "y(-oo) = 0, y(oo) = 0"


@pytest.mark.parametrize(
    ("equation", "conditions", "index", "point", "value"),
    [
        ("-y'' + x^2 y = E y", LINE, 1, 1, "-sqrt(2) pi^(-1/4) exp(-1/2)"),
        ("-y''/2 - y/x = E y", "y(0) = 0, y(oo) = 0", 0, 1, "2/exp(1)"),
        ("((1 - x^2) y')' + E y = 0", "y(-1) finite, y(1) finite", 3, 1, "-sqrt(7/2)"),
        ("y'' + 2 y' + E y = 0", "y(0) = 0, y(pi) = 0", 1, 1, "sqrt(2/pi) exp(-1) sin(2)"),
        ("-y'' - 2 dirac_delta(x) y = E y", LINE, 0, -1, "exp(-1)"),
        ("y'' + E y = 0", "y(0) = y(2), y'(0) = y'(2)", 0, 5, "sqrt(1/2)"),
    ],
)
def test_values(equation, conditions, index, point, value):
    f = spectrum(equation, conditions, "E")[index].eigenfunction()
    ball = f.evaluate(point, digits=25)
    assert isinstance(f, Solution) and as_number(value).coarse.overlaps(as_number(ball).coarse)


def test_a_double_level_has_an_orthonormal_pair():
    f, g = (p.eigenfunction() for p in spectrum("y'' + E y = 0", "y(0) = y(2), y'(0) = y'(2)")[1:3])
    assert (f * f + g * g).evaluate(QQ("1/3")).contains_exact(1)


def test_zeros_and_saving():
    f = spectrum("-y'' + x^4 y = E y", LINE, "E")[3].eigenfunction()
    assert len(f.zeros(-Infinity, Infinity, digits=5)) == 3 and f.evaluate(Infinity) == 0
    assert loads(dumps(f)) == f


def test_a_matrix_element():
    f, g = (pair.eigenfunction() for pair in spectrum("-y'' + x^2 y = E y", LINE, "E")[:2])
    ball = (f * f.variable() * g).definite_integral(-Infinity, Infinity, digits=6)
    assert (2 * ball**2).contains_exact(1)


def test_a_cantilever_has_its_tip_at_2():
    S = spectrum("y'''' = E y", "y(0) = 0, y'(0) = 0, y''(1) = 0, y'''(1) = 0")
    assert S.near(0).eigenfunction().evaluate(1).abs().contains_exact(2)


@pytest.mark.long
@pytest.mark.parametrize("potential", ["x^4 + x", "-10 heaviside(1 - abs(x))", "-5 exp(-x^2)"])
def test_the_norm_by_quadrature(potential):
    f = spectrum(f"-y'' + ({potential}) y = E y", LINE, "E")[0].eigenfunction()
    assert (f * f).definite_integral(-Infinity, Infinity, digits=8).contains_exact(1)
