"""Initial and boundary conditions: the formula, the values and the refusals."""

from random import Random

import pytest
from sage.functions.bessel import bessel_J
from sage.functions.log import exp, log
from sage.functions.trig import cos, sin
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from sage_dfinite import UndecidedError, dsolve
from sage_dfinite.symbolic import is_zero, to_ball

x, a = SR.var("x, a")
BALLS = ComplexBallField(128)


def agrees(y, point):
    """Whether the formula and the continuation, which share no code, give the same value."""
    return to_ball(y.expression(), BALLS, {x: point}).overlaps(BALLS(y.evaluate(point, 25)))


@pytest.mark.parametrize(
    ("equation", "conditions", "formula"),
    [
        ("y'' + 4y = 0", "y(0) = 1, y'(0) = 2", cos(2 * x) + sin(2 * x)),
        ("y' = y + x", [0, 0], exp(x) - x - 1),
        ("y'' = 1", "y(0) = y(1), y(0) + y'(1) = 0", (x**2 - x - 1) / 2),
        ("y'' + y = 0", "y(0) = 0, y'(0) = 1, y(pi/2) = 1", sin(x)),
        ("y'' + y = 0", "y''(0) = 1, y'''(0) = 0", -cos(x)),
        ("x y'' + y' = 0", "y(-1) = 0, y'(-1) = -1", log(-x)),
        ("x y'' + 2y' + x y = 0", "y(0) = 1", sin(x) / x),
        ("x y'' + y' + x y = 0", "y'(0) = 0, y(1) = 1", bessel_J(0, x) / bessel_J(0, 1)),
        ("x^2 y'' + x y' + (x^2 - 1) y = 0", "y(0) = 0, y'(0) = 1", 2 * bessel_J(1, x)),
        ("(1 - x^2) y'' - 2x y' + 6y = 0", "y(1) = 1", (3 * x**2 - 1) / 2),
        ("y'' + a^2 y = 0", "y(0) = 0, y(1) = 1", sin(a * x) / sin(a)),
        ("x^2 y'' + x y' = 2y", "y(0) = 0, y(1) = 1", x ** SR(2).sqrt()),
        ("x^2 y'' + x y' + y = 0", "y(0) = 0", SR(0)),
        ("y' = I y", "y(0) = 1", exp(I * x)),
    ],
)
def test_known_formulas(equation, conditions, formula):
    y = dsolve(equation, conditions)
    assert is_zero(y.expression() - formula)
    assert y.verify()


@pytest.mark.parametrize("seed", range(6))
def test_formula_agrees_with_continuation(seed):
    random = Random(seed)
    p, q, u, v = (random.randint(-3, 3) for _ in range(4))
    right_side = random.choice(["0", "x^2", "exp(2x)", "x cos(x)"])
    conditions = random.choice(["y(1) = {}, y'(1) = {}", "y(0) = {}, y(1/2) + 7y'(1/3) = {}"])
    y = dsolve(f"y'' + ({p}) y' + ({q}) y = {right_side}", conditions.format(u, v))
    assert not y.expression().has(I)
    assert all(agrees(y, point) for point in (QQ((5, 2)), -1 + I))


@pytest.mark.parametrize(
    ("equation", "conditions"),
    [
        ("y'' + x^2 y = 0", "y(0) = 1, y'(0) = 1"),
        ("y'' + x^2 y = 0", "y(1) = 1, y'(1) = 0"),
        ("y'' + x^3 y = 0", "y(-1) = 1, y(1) = 0"),
        ("y'' = (x - 1)^4 y", "y(0) = 1, y'(0) = 2"),
        ("y'' = (x^2 + 2/5) y", "y(1) = 1, y'(1) = 0"),
    ],
)
def test_formula_holds_on_both_sides_of_an_ordinary_point(equation, conditions):
    y = dsolve(equation, conditions)
    assert agrees(y, -2)
    assert agrees(y, 2)


@pytest.mark.parametrize("factor", ["1", "a"])
def test_a_formula_that_jumps_between_the_conditions_is_not_returned(factor):
    # The solutions are 1 and the continuation of arctan(2 tan(x)), whose formula jumps at pi/2.
    equation = f"((1 + 3 sin(x)^2) y')' = 0*{factor}"
    try:
        y = dsolve(equation, f"y(0) = 0, y(3) = {factor}")
    except UndecidedError:
        assert factor == "a"
        return
    assert not y.is_closed_form() or agrees(y.subs(dict.fromkeys(y.parameters(), 1)), 1)


def test_integrals_start_at_the_point_of_the_conditions():
    y = dsolve("y' + y = exp(x^3)", "y(1) = 2")
    assert "integrate(e^(t^3 + t), t, 1, x)" in str(y)
    assert y.verify()


def test_boundary_problem_without_closed_form():
    y = dsolve("y'' + (x^3 + x + 1) y = x", "y(0) + y'(0) = 1, y(1) = 3")
    value, slope = y.jet(0, 2, digits=40)
    assert (value + slope - 1).abs().upper() < 1e-38
    assert (y.evaluate(1, digits=40) - 3).abs().upper() < 1e-38
    assert not y.is_closed_form()


def test_stiff_boundary_problem_reaches_the_accuracy():
    ball = dsolve("y'' = 10^6 y", "y(0) = 1, y(1) = 0").evaluate(QQ((1, 100)), digits=30)
    assert BALLS(ball).overlaps(BALLS(990).sinh() / BALLS(1000).sinh())
    assert ball.rad() < 1e-30


@pytest.mark.parametrize(
    ("equation", "conditions", "message"),
    [
        ("y'' + y = 0", "y(0) = 0, y(pi) = 1", "no solution"),
        ("y'' + y = 0", "y(0) = 0, y(pi) = 0", r"any multiple of sin\(x\)"),
        ("y'' + y = 0", "y(0) = 1", "plus any multiple of sin"),
        ("y''' = x^5 y + y", "y(0) = 1, y(1) = 0", "1 free constant"),
        ("y' = y", "y(0) = 1, y(0) = 2", "no solution"),
        ("y' = y", "y(0) = 1, y(1) = 2", "no solution"),
        ("x y'' + y' + x y = 0", "y(0) = 1, y'(0) = 1", "0 is a singular point"),
        ("x y'' + y' + x y = 0", "y(-1) = 1, y(1) = 1", "x = 0 lies between"),
        ("x y'' + y' + a x y = 0", "y(-1) = 1, y(1) = 1", "x = 0 lies between"),
        ("x^2 y'' + x y' = n^2 y", "y(0) = 0, y(1) = 1", "cannot decide.*values to n"),
        ("x^2 y' = y", "y(0) = 1", "no solution"),
        ("y'' = y", "y(0) = 1, y(oo) = 1", "no solution"),
    ],
)
def test_conditions_without_one_solution_say_so(equation, conditions, message):
    with pytest.raises(ValueError, match=message):
        dsolve(equation, conditions)


def test_a_determinant_that_balls_cannot_tell_from_zero_is_not_decided():
    # The even solution meets both conditions, and there is no closed form to show it.
    with pytest.raises(UndecidedError, match="cannot decide"):
        dsolve("y'' + (x^4 + x^2 + 1) y = 0", "y(1/4) = y(-1/4), y'(1/4) + y'(-1/4) = 0")


def test_balls_as_values():
    y = dsolve("y'' + y = 0", [0, RBF(1).add_error(1e-6), 0])
    for scale in (1 - QQ(10) ** -6, 1 + QQ(10) ** -6):
        assert y.evaluate(1).overlaps(scale * RBF(1).cos())
    assert y.evaluate(1).rad() < 1e-5


def test_parameters_are_substituted_by_solving_anew():
    y = dsolve("y'' + a^2 y = 0", "y(0) = 0, y'(0) = b")
    assert y.subs(a=0, b=2).expression().is_trivially_equal(2 * x)
    with pytest.raises(ValueError, match="depends on a, b"):
        y.evaluate(1)
    with pytest.raises(ValueError, match="not among the parameters"):
        y.subs(c=1)
