"""Each spelling of a function in pieces has the values that its own program gives it."""

import math
import warnings

import pytest
import sympy
from sage.functions.piecewise import piecewise
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite.operators.reading import read_expression, read_problem, read_system
from sage_dfinite.symbolic.pieces import impulses_at, resolved

x, s = SR.var("x"), sympy.Symbol("x")
POINTS = [QQ(k) / 7 + QQ((1, 101)) for k in range(-23, 24, 2)]


def tent(t):
    return t if 0 < t < 1 else 2 - t if 1 < t < 2 else 0


def assert_values(formula, function):
    for point in POINTS:
        value = resolved(formula, x, SR(point), 1).subs(x=point)
        assert abs(float(value) - float(function(float(point)))) < 1e-12


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("piecewise(x < 0, 0, x < 1, x, x <= 2, 2 - x)", tent),
        ("piecewise(0 <= x and x < 1, x, 1 <= x and x < 2, 2 - x, 0)", tent),
        ("Piecewise[{{x, 0 < x < 1}, {0, x < 0 || x > 2}}, 2 - x]", tent),
        ("Piecewise((0, (x < 0) | (x > 2)), (x, x < 1), (2 - x, True))", tent),
        ("piecewise([((0, 1), x), ([1, 2], 2 - x)])", tent),
        (
            r"\begin{cases} x, & 0 \le x < 1 \\ 2-x & \text{if } 1 \leq x<2 \\"
            r" 0 & \text{else}\end{cases}",
            tent,
        ),
        ("UnitTriangle[x - 1]", tent),
        ("max(0, min(x, 2 - x))", tent),
        ("Ramp[x] - 2 SingularityFunction(x, 1, 1) + (x - 2) Heaviside(x - 2, 1/2)", tent),
        ("x Boole[And[x > 0, Not[x > 1]]] + If[Abs[x - 3/2] < 1/2, 2 - x, 0]", tent),
        ("piecewise(mod(floor(x), 2) = 0, 1, -1)", lambda t: (-1) ** math.floor(t)),
        ("SquareWave[x/2]", lambda t: (-1) ** math.floor(t)),
        (r"\left\lfloor x \right\rfloor + ⌈2x⌉", lambda t: math.floor(t) + math.ceil(2 * t)),
        ("FractionalPart[x] + 2 SawtoothWave[x]", lambda t: math.modf(t)[0] + 2 * (t % 1)),
        ("UnitBox[x] + rectangularPulse(1, 2, x)", lambda t: abs(t) < 0.5 or 1 < t < 2),
        ("signum(x) + Round[x]", lambda t: math.copysign(1, t) + round(t)),
    ],
)
def test_texts(text, function):
    assert_values(read_problem(f"y' = {text}")[1], function)


def test_objects():
    formula = sympy.Piecewise((s, (s > 0) & (s < 1)), (sympy.Mod(s, 2), s < -1), (3, True))
    formula += sympy.Max(s, 1) * sympy.Heaviside(s - 2) + sympy.sign(s) * sympy.floor(s)
    assert_values(read_expression(formula), lambda t: formula.subs(s, t))
    assert_values(read_expression(piecewise([((0, 1), x), ([1, 2], 2 - x)])), tent)


@pytest.mark.parametrize(
    "text",
    [
        "dirac_delta''(x - 1)",
        "Dirac(2, x - 1)",
        "DiracDelta(x - 1, 2)",
        r"\delta''(x - 1)",
        "D[0, 0](dirac_delta)(x - 1)",
        "diff(heaviside(x - 1), x, 3)",
        "SingularityFunction(x, 1, -3)",
    ],
)
def test_derivatives_of_an_impulse(text):
    assert impulses_at(read_problem(f"y' = {text}")[1], x, SR(1)) == [0, 0, 1]


@pytest.mark.parametrize(
    "text",
    [
        "integrate(x y(x), x, 0, 1) = 2",
        r"\int_0^1 t y(t)\,dt = 2",
        "int(x*y(x), x = 0..1) = 2",
        "Integrate[x y[x], {x, 0, 1}] == 2",
    ],
)
def test_integrals_in_conditions(text):
    (([(_, _, interval)], value),) = read_problem("y' = y", text)[3]
    assert str([*interval.operands(), value]) == "[x, x, 0, 1, 2]"


def test_given_functions_and_algebraic_unknowns():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert str(read_problem("y' + p(t) y = f'(t)")[:2]) == "(Dt + p(t), diff(f(t), t))"
        assert str(read_problem("y' = f(x - 1), f(x) = x^2")[1]) == "(x - 1)^2"
        assert read_system("q' = i, R i + q/C = V(t)")[2] == ["q", "i"]
        assert read_system("q' = a + b, a = q", unknown="q, a")[2] == ["q", "a"]
