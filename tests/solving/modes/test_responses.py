"""Formulas from partial fractions, held against the proven continuation."""

from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.modules.free_module_element import vector
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.assumptions import assuming
from sage.symbolic.ring import SR

from sage_dfinite import dsolve
from sage_dfinite.symbolic import to_ball

BALLS = ComplexBallField(100)
POINT = QQ((7, 5))
SIDES = ["0", "3", "x^2 exp(-x)", "x cos(x)", "exp(x) sin(2x) - pi", "sqrt(2) cos(x) + x exp(2x)"]


def assert_agrees(y, **values):
    formula = y.expression()
    at = {y.variable(): POINT, **{SR.symbol(name): v for name, v in values.items()}}
    true = (y.subs(**values) if values else y).evaluate(POINT, digits=20)
    ball = to_ball(formula, BALLS, at)
    assert ball.overlaps(BALLS(true)) and ball.rad() < 1e-12
    assert "0.?e" not in str(formula) + latex(formula)


@pytest.mark.parametrize("seed", range(24))
def test_equations_with_repeated_and_resonant_roots(seed):
    random, s = Random(seed), QQ["s"].gen()
    pool = [s, s + 1, s - 2, s**2 + 1, s**2 - 2, s**2 - 2 * s + 5, s**3 + s + 1, s**4 + s**2 + 3]
    polynomial = random.choice(pool) * random.choice(pool[:7])
    left = " + ".join(f"({c})*diff(y, x, {k})" for k, c in enumerate(polynomial) if k)
    start = [0, *(random.randint(-2, 2) for _ in range(polynomial.degree()))]
    assert_agrees(dsolve(f"{left} + ({polynomial[0]})*y = {SIDES[seed % 6]}", start))


@pytest.mark.parametrize("seed", range(10))
def test_systems(seed):
    random = Random(seed)
    size = random.randint(2, 4)
    A = matrix(QQ, size, size, lambda i, j: random.choice([-1, 0, 0, 1, 2]))
    sides = ["0", "1", "x*exp(x)", "cos(2*x)", "sin(x)^2"]
    forcing = vector(SR, [SR(random.choice(sides)) for _ in A])
    Y = dsolve((A, forcing), [seed % 2, *(random.randint(-2, 2) for _ in A)])
    for y in Y:
        assert_agrees(y)
    assert dsolve((A, forcing)).verify()


@pytest.mark.parametrize(
    "system",
    [
        "u' = x v + x, v' = x w, w' = x u",
        "u' = u + x v, v' = v - x u",
        "u' = (u + v)/x + 1, v' = (3v - u)/x",
        "u' = v + log(x), v' = 2v - u",
        "u'' = -u + v, v'' = -v, w' = w + u",
    ],
)
def test_general_solutions_solve_their_systems(system):
    V = dsolve(system)
    assert V.is_closed_form()
    assert len(V.basis()) == V.dimension()
    assert V.verify()


@pytest.mark.parametrize("values", [{"a": 2, "b": 3}, {"a": -3, "b": QQ((1, 2))}])
@pytest.mark.parametrize(
    "equation", ["y'' + a y' + b y = cos(b x)", "y'' + a y = exp(b x)", "y'' = a^2 y + b x"]
)
def test_parameters_of_either_sign(equation, values):
    assert_agrees(dsolve(equation, "y(0) = b, y'(0) = 1"), **values)


def test_long_roots_print_as_a_sum():
    Y = dsolve("u' = v, v' = w, w' = -u - v", [0, 0, 0, 1])
    assert str(Y["u"]) == "sum(e^(r*x)/(3*r^2 + 1) for r^3 + r + 1 = 0)"
    assert latex(Y["u"]).startswith(r"\sum_{r^{3} + r + 1 = 0}")
    assert str(Y.parent()).count("sum(") == 3
    assert Y.verify()


def test_a_multiple_of_a_constant_matrix_is_short():
    equations = ", ".join(f"{name}' = x*(u + v + w + z)" for name in "uvwz")
    assert len(str(dsolve(equations).general_solution())) < 120


def test_assumptions_choose_real_forms():
    z = SR.symbol("z")
    before = dsolve("y'' + 2 z y' + y = 0", var="x")
    assert "cos" not in str(before)
    with assuming(z > 0, z < 1):
        assert "cos(sqrt(-z^2 + 1)*x)" in str(dsolve("y'' + 2 z y' + y = 0", var="x"))
        y = dsolve("y'' + 2 z y' + y = 0", [0, 1, 0], var="x")
        assert "cos(" in str(y)
    assert_agrees(y, z=3)
