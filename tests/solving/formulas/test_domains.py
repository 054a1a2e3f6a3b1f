"""The contract of expression(): its domain, its warning, its time limit and its second opinion."""

import warnings

import pytest
from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from sage_dfinite import FormulaDomainWarning, UndecidedConditions, dsolve
from sage_dfinite.operators.reading import read_expression
from sage_dfinite.solving.formulas.ball_checks import check_with_balls
from sage_dfinite.solving.formulas.domains import Fitted
from sage_dfinite.symbolic.cuts import everywhere

x, a = SR.symbol("x"), SR.symbol("a")


@pytest.mark.parametrize(
    ("problem", "domain", "point"),
    [
        ("y'' + y = 1/(1 + x^2), y(0) = 0, y'(0) = 0", "real x", "1/2"),
        ("y'' + y = arctan(x), y(1) = 0, y(2) = 0", "real x", "-3"),
        ("y' = x/(1 + exp(x)), y(0) = 0", "real x", "3"),
        ("y' = 1/(x^2 - 2), y(-3) = 0", "x < -sqrt(2)", "-2"),
        ("x y'' - y' = x^9 y/256, y(1/2) = 0, y'(1/2) = 1", "all x", "-1"),
        ("x (1 - x) y'' + (1 - 2x) y' = y/4, y(0) = 1", "|x| < 1 or x < 1", "(I - 1)/2"),
    ],
)
def test_the_formula_reaches_the_singular_points(problem, domain, point):
    y, point = dsolve(problem), read_expression(point)
    with warnings.catch_warnings():
        warnings.simplefilter("error", FormulaDomainWarning)
        value = y.expression().subs(x=point).n(100)
    assert str(y.formula_domain()) == domain and point in y.formula_domain()
    assert complex(value) == pytest.approx(complex(y.evaluate(point).mid()))
    assert y.verify()


@pytest.mark.parametrize("equation", ["y'' + y = 1/(1 + x^2)", "(2 + cos(x)) y' = y"])
def test_a_general_solution_has_no_jump(equation):
    assert str(dsolve(equation).formula_domain()) == "real x"


def test_a_constant_wronskian_under_an_integral_is_no_obstacle():
    y = dsolve("y'' + x^2 y = 1", "y(1) = 1, y'(1) = 0")
    assert str(y.formula_domain()) == "all x"
    assert y.expression().subs(x=-2).n() == pytest.approx(y(-2.0))


def test_a_general_solution_says_where_it_ends():
    space = dsolve("y'' + x^2 y = 0")
    assert str(space).endswith("for x > 0")
    with pytest.warns(FormulaDomainWarning):
        space.general_solution()


def test_a_condition_on_parameters_is_shown_and_warned_of():
    y = dsolve("y' = 1/(1 + a cos(x))", "y(0) = 0")
    assert "as long as" in str(y) and "as long as" in latex(y)
    with pytest.warns(FormulaDomainWarning):
        formula = y.expression()
    for value in (QQ((1, 2)), QQ((-1, 2))):
        assert float(formula.subs(a=value, x=7)) == pytest.approx(y.subs(a=value)(7.0))


def test_a_slanted_cut_is_avoided_for_both_signs_of_a_parameter():
    y = dsolve("y'' + y = arctan(a x)", "y(1) = 0, y'(1) = 0")
    assert y.formula_domain().is_complete()
    for value in (2, -2):
        assert y.expression().subs(a=value, x=-1).n() == pytest.approx(y.subs(a=value)(-1.0))


def test_an_integral_has_values_off_the_axis_and_to_many_digits():
    y = dsolve("y' = bessel_J(1/3, x + 1)/(2 + cos(x))", "y(0) = 0")
    for point in (QQ((1, 2)), 1 + I / 3):
        value = y.expression().subs(x=point).n(120)
        assert abs(value - y.evaluate(point, digits=40).mid()) < 1e-33


@pytest.mark.parametrize(
    ("wrong", "message"),
    [("x + 1", "does not meet the conditions"), ("x + x^9", "is not the solution at")],
)
def test_balls_refute_a_wrong_formula(wrong, message):
    definition = dsolve("(1 + x^2) y' = 1", "y(0) = 0")._definition
    definition.fitted = Fitted(read_expression(wrong), everywhere(x))
    with pytest.raises(ValueError, match=message):
        check_with_balls(definition, definition.conditions)


def test_fitting_to_boundary_conditions_keeps_to_the_time_limit():
    conditions = ", ".join(f"y^({k})(0) = 0, y^({k})(1) = 1" for k in range(4))
    with pytest.raises(UndecidedConditions, match="time limit"):
        dsolve("y^(8) = a y", conditions, timeout=1)
