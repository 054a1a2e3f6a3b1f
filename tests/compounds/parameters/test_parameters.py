"""Series in a parameter and balls for parameters, against mpmath."""

import pickle
import random

import mpmath
import pytest
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.symbolic.ring import SR

from sage_dfinite import dsolve

HALF = QQ((1, 2))


def differences(balls, values):
    return max(
        abs(float(b.real()) - v) / max(1, abs(v)) for b, v in zip(balls, values, strict=True)
    )


@pytest.mark.parametrize("seed", range(3))
def test_series_of_airy_functions(seed):
    rng = random.Random(seed)
    centre, start, point = rng.randint(-3, 3), rng.randint(-1, 1), rng.randint(2, 3)
    other = f"y({start + 1})" if seed else f"y'({start})"
    y = dsolve("y'' = (x + a) y", f"y({start}) = a, {other} = 1")

    def truth(a):
        basis = (mpmath.airyai, mpmath.airybi)
        second = [f(start + 1 + a) if seed else f(start + a, 1) for f in basis]
        c = mpmath.lu_solve([[f(start + a) for f in basis], second], [a, 1])
        return c[0] * mpmath.airyai(point + a) + c[1] * mpmath.airybi(point + a)

    balls = [f.evaluate(point) for f in y.parameter_series("a", centre, 3)]
    assert differences(balls, mpmath.taylor(truth, centre, 2)) < 1e-13


@pytest.mark.parametrize(("a", "b", "c"), [(1, -1, 0), (2, 1, 3)])
def test_epsilon_expansions(a, b, c):
    equation = f"x (1 - x) y'' + (1 + {c} h - (({a + b}) h + 1) x) y' - ({a * b}) h^2 y = 0"
    balls = [f.evaluate(HALF) for f in dsolve(equation, "y(0) = 1").parameter_series("h", 0, 4)]
    truth = mpmath.taylor(lambda h: mpmath.hyp2f1(a * h, b * h, 1 + c * h, 0.5), 0, 3)
    assert differences(balls, truth) < 1e-13


def test_products_quotients_and_moving_points():
    y = dsolve("y' = a y", "y(a) = 1")
    balls = [
        f.evaluate(2) for f in (SR.var("a") * y.derivative() + 1 / y).parameter_series("a", 1, 3)
    ]
    truth = mpmath.taylor(lambda a: a**2 * mpmath.exp(a * (2 - a)) + mpmath.exp(a * (a - 2)), 1, 2)
    assert differences(balls, truth) < 1e-13


@pytest.mark.parametrize(
    ("equation", "name", "words"),
    [("a y'' + y = 0", "a", "no power series"), ("y'' + a y = 0", "b", "not among")],
)
def test_refusals(equation, name, words):
    with pytest.raises(ValueError, match=words):
        dsolve(equation, "y(0) = 1, y'(0) = 0").parameter_series(name, 0, 2)


@pytest.mark.parametrize(
    ("equation", "conditions", "radius", "point"),
    [
        ("y'' + (a - x^4) y = 0", "y(0) = 1, y'(0) = 0", QQ(10) ** -6, 2),
        ("y'' + (a + x) y = 1", "y(0) = a, y'(0) = 0", QQ(10) ** -2, 5),
        ("y'' + cos(a x) y = 0", "y(0) = 1, y'(0) = 0", QQ(10) ** -4, 3),
        ("y'' + (x^3 + a) y = x", "y(0) = 0, y(1) = 1", QQ(10) ** -3, HALF),
        ("x y'' + y' + a y = 0", "y(0) = 1", QQ(10) ** -5, 2),
    ],
)
def test_enclosures_are_narrow(equation, conditions, radius, point):
    y = dsolve(equation, conditions)
    ball = y.subs(a=RBF(1).add_error(radius)).evaluate(point)
    values = [y.subs(a=1 + k * radius / 2).evaluate(point).real() for k in range(-2, 3)]
    assert all(value in ball for value in values)
    assert ball.rad() < max(values).mid() - min(values).mid()


def test_two_balls_in_a_system():
    solution, radius = dsolve("u' = v, v' = a cos(x) u + b", [0, 1, 0]), QQ(10) ** -4
    family = solution.subs(a=RBF(1).add_error(radius), b=RBF(2).add_error(radius))[0]
    ball = pickle.loads(pickle.dumps(family)).evaluate(2)
    for j, k in [(1, 1), (-1, -1), (1, -1)]:
        assert solution.subs(a=1 + j * radius, b=2 + k * radius)[0].evaluate(2) in ball
    assert ball.rad() < 10 * radius
