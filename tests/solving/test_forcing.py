"""Unspecified functions, Green's functions, integral conditions and algebraic equations."""

from random import Random

import mpmath
import pytest
from sage.functions.generalized import heaviside
from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.misc.sage_unittest import TestSuite as Suite
from sage.rings.rational_field import QQ
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_dfinite import dsolve

x, t = SR.var("x t")
HALF = QQ((1, 2))


def real(ball):
    return mpmath.mpf(str(ball.real().mid()))


def shot(q, force=lambda s: 0, start=(0, 1)):
    """mpmath's solution of `y'' + q y = force` from 0."""
    flow = mpmath.odefun(lambda s, z: [z[1], force(s) - q(s) * z[0]], 0, list(start))
    return lambda s: flow(s)[0]


@pytest.mark.parametrize(
    ("equation", "conditions"),
    [
        ("y'' + 2y' + 5y = f(x)", "y(0) = 1, y'(0) = 0"),
        ("y'' - y = f(x) + x", "y(0) = 0, y'(1) = 2"),
        ("x^2 y'' - 2y = f(x)", "y(1) = 0, y'(1) = 1"),
        ("y' + y = f(x) heaviside(x - 1)", "y(0) = 1"),
        ("y' + f(x) y = x", "y(0) = 1"),
    ],
)
def test_the_formula_holds_for_a_given_function(equation, conditions):
    y, given = dsolve(equation, conditions), cos(x) + x
    formula = y.expression().substitute_function(function("f"), given.function(x))
    true = dsolve(equation.replace("f(x)", f"({given})"), conditions).evaluate(3 * HALF)
    assert abs(formula.subs(x=3 * HALF).n() - true.mid()) < 1e-9
    assert y.subs(f=given).evaluate(3 * HALF).overlaps(true)


def test_systems_and_spaces_take_a_function_too():
    assert dsolve("u' = v, v' = f(x)", [0, 0, 0]).subs(f=x)["v"] == x**2 / 2
    assert dsolve("y' = f(x)").subs(f=cos(x)) is dsolve("y' = cos(x)")


@pytest.mark.parametrize("seed", range(4))
def test_green_functions_against_two_shots(seed):
    random = Random(seed)
    a, b = random.randint(-3, 3), seed % 2 * random.randint(1, 3)
    G = dsolve(f"y'' + ({a} + {b} x^3) y = 0").green_function("y(0) = 0, y(1) = 0")
    first, second = (shot(lambda s: a + b * s**3, start=start) for start in ((0, 1), (1, 0)))
    for point, place in [(0.25, 0.75), (0.875, 0.5)]:
        low, high = sorted((point, place))
        true = first(low) * (first(high) * second(1) / first(1) - second(high))
        assert abs(real(G.evaluate(QQ(point), QQ(place))) - true) < 1e-13
        assert b or abs(G.expression().subs(x=point, t=place).n() - float(true)) < 1e-13


def test_green_matrices_and_refusals():
    G = dsolve("u' = v, v' = -u").green_function("u(0) = 0, v(0) = 0")
    assert abs(G.evaluate(2, 1)[0, 1].mid() - sin(1).n()) < 1e-15
    assert abs(G.expression()[1, 0].subs(x=2, t=1).n() + sin(1).n()) < 1e-15
    G = dsolve("q' = j, j + q = 0").green_function("q(0) = 0")
    assert abs(G.evaluate(2, 1)[0, 1].mid() - exp(-1).n()) < 1e-15
    for conditions, message in [("y(0) = 0, y(pi) = 0", "no Green"), ("y(0) = 1, y(1) = 0", "0")]:
        with pytest.raises(ValueError, match=message):
            dsolve("y'' + y = 0").green_function(conditions)


@pytest.mark.parametrize("seed", range(4))
def test_integral_conditions_against_quadrature(seed):
    random = Random(seed)
    a, k, value = random.randint(-3, 3), seed % 3, random.randint(1, 5)
    y = dsolve(f"y'' + ({a} + x^{k}) y = x", f"y(0) = 0, integrate(cos(x) y, x, 0, 1) = {value}")
    free, forced = shot(lambda s: a + s**k), shot(lambda s: a + s**k, lambda s: s, (0, 0))
    one, other = (mpmath.quad(lambda s, f=f: mpmath.cos(s) * f(s), [0, 1]) for f in (free, forced))
    assert abs(real(y.evaluate(2)) - forced(2) - (value - other) / one * free(2)) < 1e-12


def test_integral_conditions_in_closed_form():
    assert dsolve("y' + 2y = 0", "integrate(y, x, 0, oo) = 1") == 2 * exp(-2 * x)
    y = dsolve("y' = heaviside(x - 1)", "integrate(y, x, 0, 2) = 0")
    assert y == (x - 1) * heaviside(x - 1) - HALF**2
    assert dsolve("u' = v, v' = 0", "u(0) = 0, integrate(u + v, x, 0, 2) = 4")["u"] == x


@pytest.mark.parametrize("seed", range(5))
def test_a_circuit_against_its_eliminated_form(seed):
    random = Random(seed)
    r, s, coil, size = (random.randint(1, 5) for _ in range(4))
    Y = dsolve(
        f"{size} v' = i2, {coil} i3' + {s} i3 = v, i1 = i2 + i3, ({r} + x) i1 + v = cos(x)",
        "i1(0) = 0, i3(0) = 1",
    )

    def field(time, z):
        total = (mpmath.cos(time) - z[0]) / (r + time)
        return [(total - z[1]) / size, (z[0] - s * z[1]) / coil]

    v, i3 = mpmath.odefun(field, 0, [1, 1])(2)
    assert abs(real(Y["i2"].evaluate(2)) - (mpmath.cos(2) - v) / (r + 2) + i3) < 1e-13
    assert Y.parent().dimension() == 2


def test_hidden_constraints():
    Y = dsolve("u' = i1, 2 v' = i2, u = v, i1 + i2 + u = heaviside(x - 1)", "u(0) = 0")
    assert Y["i2"] == 2 * exp((1 - x) / 3) / 3 * heaviside(x - 1) and Y.verify()
    assert dsolve("q' = j, q = sin(x)").particular_solution() == (sin(x), cos(x))


@pytest.mark.parametrize(
    ("system", "conditions", "message"),
    [
        ("q' = j, 2j + q = 5", "q(0) = 0, j(0) = 1", "no solution"),
        ("q' = j, q = sin(x)", "q(0) = 1", "no solution"),
        ("q' = j, j + q = heaviside(x)", "j(0) = 1", r"j\(0\+\)"),
        ("u' + v' = 1, u + v = 2 x", None, "contradict"),
        ("u' + v' = 1, u + v = x", None, "depend"),
        ("q' = a + b, a b = q", None, "unknown="),
    ],
)
def test_refusals(system, conditions, message):
    with pytest.raises(ValueError, match=message):
        dsolve(system, conditions)


@pytest.mark.parametrize("system", ["q' = j, 2j + q = 0", "q' = j, 2j + q = x"])
def test_constrained_spaces(system):
    Suite(dsolve(system)).run(raise_on_failure=True, catch=False)
