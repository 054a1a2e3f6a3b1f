"""A bound is refused where the solution or its equation jumps, and holds where it does not."""

import pytest
from mpmath import mp, mpf
from sage.rings.complex_arb import CBF
from sage.rings.rational_field import QQ

from sage_dfinite import UndecidedError, approximate, dsolve

REFUSAL = (ValueError, UndecidedError)


def assert_near(result, true, points):
    for point in map(QQ, points):
        value = true(mpf(int(point.numerator())) / int(point.denominator()))
        error = abs(complex(result(float(point))) - value)
        assert error <= float(result.error_bound(point)) + 1e-13 * abs(value)
        assert error <= (float(result.error_bound()) + 1e-13) * max(1, abs(value))


@pytest.mark.parametrize(
    "right_side", ["arctan(1/(x - 1/100))", "sqrt((x - 1/1000)^2)", "arccot(x - 10^-8)"]
)
def test_jump_next_to_a_singular_end(right_side):
    with pytest.raises(REFUSAL, match="singular"):
        approximate(f"x y' + y = {right_side}", "y(1) = 0", (0, 1), 1e-3)


def test_cut_of_a_defining_formula():
    solution = dsolve("y'' + x^2 y = 0").basis()[0]
    for steering in ({}, {"closed_form": False}, {"terms": 2}):
        with pytest.raises(UndecidedError, match="cut"):
            approximate(solution, interval=("-1/10", "3/10"), **steering).error_bound()
    result = approximate(solution, interval=("-1/2", "-1/10"), closed_form=False)
    assert_near(result, lambda x: complex(CBF(solution.evaluate(QQ(float(x)))).mid()), ["-1/4"])


def test_complex_base_point_behind_a_singular_point():
    for equation in ("(1 + x^2) y' = x y", "y' = y/(1 + x^2) + 0", "y' = 1/(1 + x^2)"):
        with pytest.raises(UndecidedError, match="singular point"):
            approximate(equation, "y(2 I) = 1", (-1, 2), 1e-3, closed_form=False)
    result = approximate("y' = 1/(1 + x^2)", "y(I/2) = 0", (-1, 2), 1e-4, closed_form=False)
    assert_near(result, lambda x: mp.atan(x) - mp.atan(0.5j), ["-1", "1/3", "2"])


def test_right_side_on_another_sheet():
    with pytest.raises(REFUSAL, match="cut"):
        approximate("y' = log(I x - 1)", "y(-1) = 0", (1, 2), 1e-3, closed_form=False)


def test_closed_form_with_a_pole_inside_is_not_exact():
    with pytest.raises(REFUSAL, match="singular point"):
        approximate("y' = 1/x^2", "y(1) = -1", (-1, 1))


def test_limit_from_one_side_does_not_bound_the_other():
    problem = "x y' + y = 1/x - 1/sqrt(x^2)", "y(0) = 0"
    try:
        result = approximate(*problem, (-1, 0), 1e-3, closed_form=False)
    except REFUSAL:
        return
    solution = result.solution()
    assert_near(result, lambda x: complex(CBF(solution.evaluate(QQ(float(x)))).mid()), ["-1/1024"])


def test_condition_at_a_right_end_with_a_root():
    result = approximate("(1 - x) y' - y = sqrt(1 - x)", "y(1) = 0", (0, 1), closed_form=False)
    assert_near(result, lambda x: -2 * mp.sqrt(1 - x) / 3, ["0", "1/2", "1023/1024"])


def test_end_at_which_a_zero_factor_hides_a_logarithm():
    result = approximate("y' = x log(x)", "y(1) = 0", (0, 1), closed_form=False)
    assert_near(result, lambda x: (x**2 * (2 * mp.log(x) - 1) + 1) / 4, ["1/1024", "1/2"])


def test_both_branch_points_of_arccosh():
    with pytest.raises(REFUSAL):
        approximate("y' = arccosh(x)", "y(-2) = 0", (-2, 0), 1e-3, closed_form=False)


def test_green_bound_tells_close_points_apart():
    result = approximate("y'' = x y", [1, 1, 0], (0, 2), terms=2, point=0)
    with pytest.raises(UndecidedError, match="too close"):
        result.error_bound(1 + QQ(10) ** -200, method="green")


@pytest.mark.parametrize(
    ("text", "function"),
    [("sqrt", mp.sqrt), ("log", mp.log), ("arcsin", mp.asin), ("arccosh", mp.acosh)],
)
def test_right_side_that_runs_along_its_cut(text, function):
    result = approximate(f"y' = {text}(x)", "y(-2) = 0", (-3, -2), closed_form=False)
    assert_near(result, lambda x: mp.quad(function, [-2, x]), ["-3", "-5/2"])


def test_closed_form_with_an_integral_gives_way_to_a_fit():
    result = approximate("y' + x y = 1/(1 + x^2)", "y(0) = 0", (0, 1), 1e-3)
    assert not result.is_exact() and result.error_bound() <= 1e-3
