"""Series whose first formula meets a cut in their disc, or at 0 itself."""

import warnings

import mpmath
import pytest
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from sage_dfinite import DDFiniteRing, DFiniteRing

R, D, x = DDFiniteRing(SR), DFiniteRing(QQ), SR.var("x")
TENTH = QQ((1, 10))


def assert_holds_around_zero(g):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        formula = g.expression()
    for point in (TENTH * I**k for k in range(4)):
        assert abs(complex(formula.subs(x=point).n()) - complex(g.evaluate(point).mid())) < 1e-12


@pytest.mark.parametrize(
    "text, true",
    [
        ("sqrt(-4 - I*x)", mpmath.sqrt(-4 - 0.1j)),
        ("sqrt(-4 + I*x)", mpmath.sqrt(-4 + 0.1j)),
        ("(-8 + x - I*x^2)^(1/3)", mpmath.cbrt(-7.9 - 0.01j)),
        ("sqrt(-x^2 - I*x^3)", mpmath.sqrt(-0.01 - 0.001j)),
        ("log(-2 - I*x)", mpmath.log(-2 - 0.1j)),
        ("log(-2 + I*x)", mpmath.log(-2 + 0.1j)),
        ("log(sin(x)) - log(x)", mpmath.log(mpmath.sinc(0.1))),
    ],
)
def test_the_branch_is_that_of_small_positive_x(text, true):
    g = R(text)
    assert abs(complex(g.evaluate(TENTH).mid()) - true) < 1e-12
    assert_holds_around_zero(g)


def test_logarithms_that_cancel_on_the_right_only():
    g = R("Ei(x) - log(x)")
    assert g[2] == QQ((1, 4))
    assert_holds_around_zero(g)


@pytest.mark.parametrize(
    "build",
    [
        lambda: R(-x.exp()).sqrt(),
        lambda: R((x + 4 * I).exp()).log(),
        lambda: R((1 + x).log())(R(x**2 - 2 * x)),
        lambda: D.solution("y'' + x^2 y = 0", [1, 1]),
        lambda: D.algebraic([1, -1, 0, x], [1]),
    ],
)
def test_another_formula_fills_the_disc(build):
    assert_holds_around_zero(build())


def test_an_infinite_initial_value():
    with pytest.raises(ValueError, match="finite"):
        D.solution("y' = y", [Infinity])
