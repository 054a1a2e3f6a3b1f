"""Short forms are the same functions as the proven continuation, and are short."""

from random import Random

import pytest
from sage.arith.misc import binomial, factorial
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import DFiniteRing, dsolve
from sage_dfinite.symbolic import to_ball

BALLS = ComplexBallField(100)


def assert_agrees(y, point, **values):
    at = {y.variable(): point, **{SR.symbol(name): v for name, v in values.items()}}
    true = (y.subs(**values) if values else y).evaluate(point, digits=20)
    ball = to_ball(y.expression(), BALLS, at)
    assert ball.overlaps(BALLS(true)) and ball.rad() < 1e-12


@pytest.mark.parametrize("seed", range(16))
def test_two_points_meet_their_conditions(seed):
    random = Random(seed)
    b, c, side = random.choice([0, 0, 1, 2]), random.choice([-4, -3, 2, 5]), seed % 3
    forms = ["y({})", "y'({})", "y({0}) + 3y'({0})"]
    left, right = random.choice(forms).format(-1), random.choice(forms).format(seed % 2 + 1)
    conditions = f"{left} = {random.randint(0, 2)}, {right} = {random.randint(0, 2)}"
    assert dsolve(f"y'' + {b} y' + ({c}) y = {side} x + 1", conditions).verify()


@pytest.mark.parametrize(
    ("equation", "conditions", "text"),
    [
        ("y'' = 4y", "y(0) = 0, y(1) = 1", "sinh(2*x)/sinh(2)"),
        ("y'' = y", "y(0) = 1, y(1) = e", "e^x"),
        ("y'' = y", "y(0) = 1, y'(0) = 0", "cosh(x)"),
        ("y'' + k^2 y = 0", "y(-L) = 1, y(L) = 1", "cos(k*x)/cos(L*k)"),
        ("y'' + x y'/10 + 100y = 0", [0, 1, 0], "hypergeometric_M(500, 1/2, -1/20*x^2)"),
    ],
)
def test_textbook_forms(equation, conditions, text):
    assert str(dsolve(equation, conditions).expression()) == text


@pytest.mark.parametrize("start", [1, -2])
@pytest.mark.parametrize(
    "equation",
    [
        "y'' + x^2 y = 0",
        "y'' + (2 - x^2) y = 0",
        "x y'' + (1/3 - x) y' = y/5",
        "x^2 y'' + x y' + (x^2 - 1/9) y = 0",
        "y'' = (x - 3) y",
        "y''' = x y",
    ],
)
def test_abels_formula_leaves_no_wronskian(equation, start):
    y = dsolve(equation, [start, 1, 2, 3][: equation.split("=")[0].split(" +")[0].count("'") + 1])
    assert_agrees(y, start + QQ((1, 3)))
    assert start < 0 or len(str(y.expression().denominator())) < 30


@pytest.mark.parametrize(
    ("equation", "name"),
    [
        ("y'' - 2x y' + 2n y = 0", "hermite(n, x)"),
        ("y'' - x y' + n y = 0", "e^(1/4*x^2)*parabolic_cylinder_D(n, x)"),
        ("x y'' + (1 - x) y' + n y = 0", "laguerre(n, x)"),
        ("(1 - x^2) y'' - (2a + 1) x y' + n*(n + 2a) y = 0", "gegenbauer(n, a, x)"),
        ("(1 - x^2) y'' + (1 - 5x) y' + n*(n + 4) y = 0", "jacobi_P(n, 1, 2, x)"),
        ("y'' = (x^2/4 + 1/3) y", "parabolic_cylinder_D(-5/6, x)"),
        ("x y'' + (b - x) y' = a y", "hypergeometric_M(a, b, x)"),
    ],
)
def test_classical_names(equation, name):
    V = dsolve(equation)
    assert str(V.basis()[0]) == name
    assert V.verify()


@pytest.mark.parametrize(
    "term",
    [
        lambda n: binomial(3 * n, n) / (2 * n + 1),
        lambda n: QQ((1, binomial(2 * n, n))),
        lambda n: QQ((1, (n + 1) ** 3)),
        lambda n: factorial(5 * n) / factorial(n) ** 5,
    ],
)
def test_series_at_singular_points_have_formulas(term):
    f = DFiniteRing(QQ, "x").guess([QQ(term(ZZ(n))) for n in range(50)])
    assert_agrees(f, QQ((1, 5000)))
    conditions = f"y(0) = 1, y'(0) = {term(ZZ(1))}"
    assert_agrees(dsolve(f.annihilator(), conditions), QQ((1, 5000)))


def test_a_bounded_solution_needs_no_partner():
    y = dsolve("x y'' + y' + k^2 x*(1 - x^2) y = 0", "y'(0) = 0, y(1) = 2")
    for k in (3, -2):
        assert_agrees(y, QQ((1, 2)), k=k)


@pytest.mark.parametrize(
    ("equation", "text"),
    [
        ("sin(2x) y' - y = 5", "-5"),
        ("sin(2x) y' - y = 3 tan(x) + a", "-a + 3*tan(x)"),
        ("x^2 y'' + x y' + 4y = cos(log(5x))", "1/3*cos(log(5*x))"),
        ("x^3 y''' + a x y' + b y = b^2 log(x)", "b*log(x) - a - 2"),
        ("(2x + 1)^2 y'' = 4 log(2x + 1)", None),
    ],
)
def test_easy_particular_solutions(equation, text):
    y = dsolve(equation).particular_solution()
    assert y.verify()
    assert "integrate" not in str(y) if text is None else str(y) == text


def test_constants_are_printed_in_order():
    assert str(dsolve("y''' = 0")).endswith("C1 + C2*x + C3*x^2")
