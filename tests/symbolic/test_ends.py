"""Asymptotic expansions of formulas, against Arb's values far out."""

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from sage_dfinite.operators.reading import read_expression
from sage_dfinite.symbolic import substitute, to_ball
from sage_dfinite.symbolic.germs.ends import Chart
from sage_dfinite.symbolic.germs.exponentials import real_sign
from sage_dfinite.symbolic.germs.large_arguments import RULES
from sage_dfinite.symbolic.signs import UnknownSign, assuming
from sage_dfinite.symbolic.trees import head

x, a, b = SR.var("x a b")
C = ComplexBallField(1024)
ANY_DIRECTION = [
    *("erf(x)", "erfi(x)", "Ei(x)", "exp_integral_e1(x)"),
    *("exp_integral_e(1/3, x)", "gamma(1/3, x)", "sin_integral(x)", "cos_integral(x)"),
    *("sinh_integral(x)", "cosh_integral(x)", "bessel_J(1/3, x)", "bessel_Y(1/3, x)"),
    *("bessel_I(1/3, x)", "bessel_K(2, x)", "airy_ai(x)", "airy_bi(x)", "airy_ai_prime(x)"),
    *("airy_bi_prime(x)", "hypergeometric_M(1/3, 5/4, x)", "hypergeometric_U(1/3, 5/4, x)"),
    *("hypergeometric([], [1/3], x^2)", "arccosh(x)", "arctanh(x)"),
]
REAL_DIRECTION = [
    *("fresnel_sin(x/5)", "fresnel_cos(x/5)"),
    *("arctan(x)", "arcsinh(x)", "hypergeometric([1/3, 1/2], [1/5], -x^2)", "log(cosh(x))"),
    *("x tanh(x) + sech(x)", "sqrt(1 + x^2) sin(x + 1/x)", "(1 + 1/x)^x", "bessel_K(0, exp(-x^2))"),
]


def assert_close(formula, side):
    chart, point = Chart.at(x, side * SR("oo")), {x: C(side * 60)}
    parts = chart.expand(formula, 8).parts.items()
    known = sum(chart.exponential(q) * chart.formula(germ) for q, germ in parts)
    true = to_ball(formula, C, point)
    assert (to_ball(known, C, point) - true).abs() < true.abs() / 10**7, formula


@pytest.mark.parametrize("text", ANY_DIRECTION)
def test_large_arguments_in_all_directions(text):
    for direction in (1, -1, I, -I, 2 + I, -1 + I, -2 - I):
        assert_close(substitute(read_expression(text), {x: direction * x}), 1)


@pytest.mark.parametrize("text", REAL_DIRECTION)
@pytest.mark.parametrize("side", [1, -1])
def test_real_directions(text, side):
    assert_close(read_expression(text), side)


def test_every_rule_is_checked():
    assert set(RULES) <= {head(read_expression(text)) for text in ANY_DIRECTION + REAL_DIRECTION}


def test_real_parts_under_assumptions():
    root = (a**2 - 4 * b).sqrt()
    with assuming([a, b]):
        assert [real_sign(c) for c in (root - a, -a - root, I * a, b + I * a)] == [-1, -1, 0, 1]
    with assuming([a, -b]):
        assert [real_sign(c) for c in (root - a, -a - root, b.sqrt())] == [1, -1, 0]
    with pytest.raises(UnknownSign, match=r"assume\(a > 0\)"):
        real_sign(-a)
