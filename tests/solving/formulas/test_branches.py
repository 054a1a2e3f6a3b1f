"""Values and formulas at branch points, beyond cuts, far away, and with roots without radicals."""

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.ring import SR

from sage_dfinite import UndecidedError, dsolve
from sage_dfinite.operators.reading import read_expression
from sage_dfinite.symbolic import tidy, to_ball

BALLS = ComplexBallField(100)
x = SR.symbol("x")


def value(formula, point):
    return to_ball(read_expression(formula), BALLS, {x: read_expression(point)})


def agree(ball, other):
    return BALLS(ball).overlaps(other) and other.rad() < 1e-12 * max(1, other.abs().mid())


@pytest.mark.parametrize(
    ("problem", "truth", "points"),
    [
        ("y' = sqrt(1 - x), y(1) = 0", "-2/3*(1 - x)^(3/2)", ["0", "2", "I", "-I"]),
        ("y' = (-x)^(1/3), y(0) = 0", "-3/4*(-x)^(4/3)", ["-1", "1", "I - 1", "-I - 1"]),
        ("y' = log(1 - x), y(1) = 0", "(x - 1)*(log(1 - x) - 1)", ["1/2", "2", "I"]),
        ("y'' = sqrt(1 - x), y(1) = 0, y(0) = 0", "4/15*((1 - x)^(5/2) + x - 1)", ["1/2"]),
        ("y' = sqrt(x^2), y(0) = 0", "x*sqrt(x^2)/2", ["-1", "1"]),
        ("y' = sqrt(x^2) y, y(0) = 1", "exp(x*sqrt(x^2)/2)", ["-1", "1"]),
        ("(1 - x^2) y'' - 2x y' + 6y = 0, y(1) = 1", "(3*x^2 - 1)/2", ["-1", "-3"]),
        ("y' = 2x y, y(0) = 1", "exp(x^2)", ["1000"]),
        ("y'' + 10^14 y = 0, y(0) = 1, y'(0) = 0", "cos(10^7*x)", ["1"]),
    ],
)
def test_values_and_formulas_are_the_principal_ones(problem, truth, points):
    y = dsolve(problem)
    for point, ball in zip(points, y.evaluate(list(map(read_expression, points))), strict=True):
        assert agree(ball, value(truth, point))
        assert agree(ball, value(y.expression(), point))
    assert y.verify()


@pytest.mark.parametrize("side", ["sqrt(x^2)", "arctan(1/x)", "sqrt(x^2 + x^4)"])
def test_no_path_runs_through_a_kink(side):
    with pytest.raises(ValueError, match="singular point 0"):
        dsolve(f"y' = {side}", "y(1) = 0").evaluate(-1)


@pytest.mark.parametrize(
    ("problem", "point"),
    [
        ("x y'' + (1 - x) y' + y/3 = 0, y(0) = 1", -3),
        ("x y'' + (1 - x) y' + y/3 = 0, y(1) = 1, y(0) is finite", 2),
        ("(1 - x^2) y'' - 2x y' + y = 0, y(-1) = 1", 0),
        ("(1 - x^2) y'' - 4x y' + y = 0, y(1) = 1", 0),
        ("(1 - x^2) y'' - x y' - 2y = 0, y(-1) = 0, y(1) = 1", 0),
        ("x (1 - x) y'' + (1/7 - 23x/15) y' - y/15 = 0, y(1) = 1", 3),
        ("y'' + (x - pi)^2 y = 0, y(0) = 1, y'(0) = 0", 4),
        ("y^(7) = y, y(0) = 1, y'(0) = y''(0) = y^(3)(0) = y^(4)(0) = y^(5)(0) = y^(6)(0) = 0", 3),
        ("(2 + cos(x)) y' + y = 0, y(0) = 1", 10),
        ("y' = 1/(5 - 3 sin(x)), y(0) = 1", -7),
        ("(1 - x^2) y'' - x y' + y/3 = 0, y(2) = 1, y'(2) = 2", 3),
        ("(1 - x^2) y'' - x y' + y/3 = 0, y(-2) = 1, y'(-2) = 2", -3),
        ("y''' + 2y'' + 3y' + 4y = exp(x), y(1) = 1, y'(1) = 0, y''(1) = 0", 3),
        ("y''' + 2y'' + 3y' + 4y = 0, y(0) = 1, y'(0) = 0, y(1) = 0", 2),
        ("y^(5) - y' + y = 0, y(0) = 1, y'(0) = y''(0) = y'''(0) = y''''(0) = 0", 3),
    ],
)
def test_formula_follows_the_continuation(problem, point):
    y = dsolve(problem)
    assert agree(y.evaluate(point), to_ball(y.expression(), BALLS, {x: point}))
    assert not y.expression().has(SR.I())


def test_an_unknown_sheet_is_not_guessed():
    with pytest.raises(UndecidedError, match="branch point"):
        dsolve("y' = arccos(x)", "y(1) = 0").evaluate(0)


def test_a_long_right_side_with_pi():
    right_side = "exp(x) + sin(sqrt(2) x) + cos(pi x) + log(x + 2) + erf(x)"
    y = dsolve(f"y' = {right_side}", "y(0) = 0")
    assert agree(y.evaluate(1), value(y.expression(), "1"))


def test_sage_evaluates_legendre_functions_fitted_at_zero():
    y = dsolve("y'' + y/cosh(x)^2 = 0", "y(0) = 1, y'(0) = 1")
    assert complex(y.expression().subs(x=1).n()) == pytest.approx(complex(y.evaluate(1).mid()))


def test_formulas_are_centred_at_the_initial_point():
    assert str(dsolve("y'' + y = 0", "y(a) = 1, y'(a) = 0").expression()) == "cos(-a + x)"


@pytest.mark.parametrize(
    ("long", "short"),
    [("x*cos(3)^2 + x*sin(3)^2", "x"), ("sin(x)/(cosh(1)^2 - sinh(1)^2)", "sin(x)")],
)
def test_squares_of_sines_cancel(long, short):
    assert str(tidy(read_expression(long), x)) == short


def test_constants_that_need_a_splitting_field_do_not_hang_the_printing():
    # The power sums of the roots: each exponential has the factor 1, which is hard to prove.
    y = dsolve("y^(5) - y' + y = 0", [0, 5, 0, 0, 0, 4])
    assert str(y).count("e^") == 3
    for value in (y.evaluate(1), y.expression()(x=1)):
        assert abs(float(value) - 5.1250757890478074) < 1e-14
