"""Every kind of function has the same methods, and the kinds mix."""

from itertools import product

import pytest
from sage.functions.log import exp, log
from sage.functions.trig import cos, sin
from sage.misc.sage_unittest import TestSuite as Suite
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_dfinite import (
    DDFiniteRing,
    DFiniteRing,
    FunctionRing,
    Transformation,
    differential_operator,
    dsolve,
)

x, a = SR.var("x"), SR.var("a")
D = DFiniteRing(QQ)
HARD = "y'' = (x^3 + x + 1) y"


def cosines(square):
    """The solution of y'' + square*y = 0 that starts with 1, 0, in each kind."""
    equation = f"y'' + {square} y = 0"
    solution = dsolve(equation, [0, 1, 0])
    return {
        "solution": solution,
        "component": dsolve(f"u' = v, v' = -{square} u", [0, 1, 0])["u"],
        "ring": DFiniteRing(SR).solution(equation, [1, 0]),
        "local": differential_operator(equation).local_basis(0)[0],
        "compound": dsolve(equation, [0, 0, 1]).derivative(),
    }


KINDS = ["solution", "component", "ring", "local", "compound"]
each_kind = pytest.mark.parametrize("kind", KINDS)


def assert_close(ball, formula):
    assert ball.rad() < 1e-15
    assert abs(complex(ball.mid()) - complex(formula)) < 1e-14


@each_kind
def test_the_methods_mean_the_same(kind):
    f = cosines(4)[kind]
    assert_close(f.evaluate(1), cos(2))
    assert_close(f(1), cos(2))
    assert_close(f.derivative(3).evaluate(1), 8 * sin(2))
    assert_close(f.integral(1).evaluate(1), 1 + sin(2) / 2)
    assert_close(f.jet(1, 3)[2], -2 * cos(2))
    assert_close(differential_operator("Dx - 1/x")(f).evaluate(1), -2 * sin(2) - cos(2))
    assert_close((f / x + pi * log(x)).evaluate(2), cos(4) / 2 + pi * log(2))
    assert_close((log(x) - f).evaluate(2), log(2) - cos(4))
    assert f(0.5) == pytest.approx(float(cos(1)))
    assert f.taylor_coefficients(0, 3) == [1, 0, -2]
    assert str(f.series(point=0, order=3)) == "1 + (-2)*x^2 + Order(x^3)"
    assert f.expression().is_trivially_equal(cos(2 * x))
    assert 100 in f.formula_domain()
    assert f.subs(x=x / 2) == cos(x)
    assert f in D
    assert f in dsolve("y''' + 4 y' = 0")
    assert f not in dsolve("y'' + y = 0")
    assert f in differential_operator("y'' + 4 y = 0").local_basis(0)[0].parent()


@pytest.mark.parametrize("first, second", list(product(KINDS, repeat=2)))
def test_kinds_mix(first, second):
    f, g, other = cosines(4)[first], cosines(4)[second], cosines(9)[second]
    assert (f == g, f != g, f == other) == (True, False, False)
    assert 2 * f * g - 1 == cos(4 * x)
    assert f + g == 2 * g
    assert_close((f / other - pi * g).evaluate(QQ("1/4")), cos(0.5) / cos(0.75) - pi * cos(0.5))


@each_kind
def test_subs(kind):
    f = cosines("a")[kind]
    assert f.parameters() == (a,)
    assert f.subs(a=4) == f.subs({a: 4}) == f.subs(a == 4) == cos(2 * x)
    assert f.subs(a=0) == 1
    with pytest.raises(ValueError, match="not among"):
        f.subs(b=1)
    with pytest.raises(ValueError, match="must not depend"):
        f.subs(a=x)


def test_subs_refuses_a_pole_far_in_the_series():
    negative, _ = differential_operator("x^2 y'' + x y' + (x^2 - a^2) y = 0").local_basis(0)
    kummer = DFiniteRing(SR).solution("x y'' + (a - x) y' = y", [1])
    for f, value in ((negative, 7), (kummer, -9)):
        with pytest.raises(ValueError, match="degenerates"):
            f.subs(a=value)


def test_subs_refuses_to_lower_an_order():
    equation = "a y'' + y' = y"
    for thing in (dsolve(equation), Transformation(equation), Transformation(equation).parent()):
        with pytest.raises(ValueError, match="lower the order"):
            thing.subs(a=0)


def test_a_number_alone_keeps_its_meaning_in_series():
    y = dsolve("y' = y", [0, 1])
    assert D(y).series(4).prec() == 4
    assert "x - 4" in str(y.series(4))


def test_other_things_are_not_equal():
    y = dsolve("y' = y", [0, 1])
    for f, other in product(
        (y, D(y), x * y), (None, "e^x", log(x), dsolve("u'(t) = u(t)", [0, 1]))
    ):
        assert f != other
    with pytest.raises(TypeError):
        y + dsolve("u'(t) = u(t)", [0, 1])
    with pytest.raises(ZeroDivisionError):
        x / (y - exp(x))


def test_parts_may_cancel_in_a_power_series():
    assert DFiniteRing(SR)("cos_integral(3 x) - log(x)")[2] == QQ("-9/4")
    assert DFiniteRing(SR)("cos_integral(x^2) - 2 log(x)")[4] == QQ("-1/4")
    with pytest.raises(ValueError, match="not a power series"):
        DFiniteRing(SR)("cos_integral(x^2) - log(x)")


@pytest.mark.parametrize(
    "build",
    [
        lambda: FunctionRing("t"),
        lambda: dsolve(HARD, [0, 1, 0]) / dsolve(HARD, [0, 1, 1]),
        lambda: dsolve(HARD, [0, 1, 0]).integral(),
        lambda: DDFiniteRing(QQ).mathieu_cosine(3, 1),
        lambda: differential_operator("y'' = x y").local_basis("oo")[1],
    ],
)
def test_suites(build):
    Suite(build()).run(raise_on_failure=True)
