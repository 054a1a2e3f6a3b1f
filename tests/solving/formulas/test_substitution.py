"""Formulas keep their values under Sage's own substitution."""

import warnings

import mpmath
import pytest
from sage.functions.log import exp
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_dfinite import FormulaDomainWarning, dsolve

x, a = SR.var("x, a")


def is_close(value, true):
    return abs(complex(value) - complex(true)) < 1e-12


@pytest.mark.parametrize("exponent", ["1/3", "-1/3", "2/3", "5/3"])
def test_a_power_along_its_cut(exponent):
    formula = dsolve(f"y' = x^({exponent})", "y(-1) = 0").expression()
    k = mpmath.mpf(float(QQ(exponent))) + 1
    assert is_close(formula.subs(x=-8).n(), ((-8) ** k - (-1) ** k) / k)


def test_a_power_that_the_user_holds():
    y = function("y")(x)
    root = exp(I * x).power(QQ((1, 2)), hold=True)
    true = mpmath.quad(lambda t: mpmath.sqrt(mpmath.expj(t)), [4, 5])
    assert is_close(dsolve(y.diff(x) == root, [4, 0]).evaluate(5).mid(), true)


def test_small_parameters_do_not_hide_the_cuts_of_large_ones():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FormulaDomainWarning)
        formula = dsolve("y' = 1/(a + cos(x))", "y(0) = 0").expression()
    for value in (2, -3):
        true = mpmath.quad(lambda t, c=value: 1 / (c + mpmath.cos(t)), range(8))
        assert is_close(formula.subs(a=value, x=7).n(), true)


def test_a_singular_point_that_may_lie_between_the_conditions():
    formula = dsolve("(x - a) y'' + y' = 0", "y(0) = 0, y(1) = 1").expression()
    for value in (2, -1):
        true = mpmath.log(1 - 0.5 / value) / mpmath.log(1 - 1 / value)
        assert is_close(formula.subs(a=value, x=QQ((1, 2))).n(), true)


def test_a_wronskian_of_series_under_the_integral_sign():
    assert dsolve("y'' + x^2 y = 1", "y(1) = 1, y'(1) = 0").verify()
