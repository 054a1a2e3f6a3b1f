"""Floquet multipliers, and values many periods away."""

import random

import mpmath
import pytest
from sage.rings.complex_arb import CBF
from sage.rings.integer_ring import ZZ
from sage.symbolic.constants import I, pi

from sage_dfinite import differential_operator, dsolve


@pytest.mark.parametrize("seed", range(3))
def test_hill_equations(seed):
    rng = random.Random(seed)
    a, b, turns = rng.randint(1, 6), rng.randint(1, 3), rng.randint(5, 40)
    equation = f"y'' + y'/8 + ({a} + {b} cos(4 x)) y = 0"

    def slope(t, u):
        return [u[1], -u[1] / 8 - (a + b * mpmath.cos(4 * t)) * u[0]]

    walks = [mpmath.odefun(slope, 0, start) for start in ([1, 0], [0, 1])]
    period, rest = (mpmath.matrix([walk(t) for walk in walks]).T for t in (mpmath.pi / 2, 1))
    balls = differential_operator(equation).floquet_multipliers(pi / 2)
    for value in mpmath.eig(period, right=False):
        assert min(abs(complex(CBF(ball)) - value) for ball in balls) < 1e-12
    far = dsolve(equation, "y(0) = 1, y'(0) = 0").evaluate(1 + turns * pi / 2)
    assert abs(float(far) - (rest * period**turns)[0, 0]) < 1e-10 * max(1, abs(float(far)))


def test_far_values_with_a_force_on_both_sides():
    y = dsolve("y' = cos(x) (y + 1)", "y(1) = 0")
    points = [ZZ(10) ** 25, -50, 2, 20 * pi + 1]
    with mpmath.workdps(50):
        for ball, t in zip(y.evaluate(points), [10**25, -50, 2, 1], strict=True):
            assert abs(float(ball) - mpmath.expm1(mpmath.sin(t) - mpmath.sin(1))) < 1e-14


def test_multiple_multipliers_and_systems():
    for ball in differential_operator("y'' = 0").floquet_multipliers(1, digits=30):
        assert 1 in ball and ball.rad() < 1e-30
    balls = dsolve("u' = (%i + cos(x)) u, v' = u - v").floquet_multipliers(2 * pi)
    assert balls[0].overlaps(CBF(1)) and CBF(balls[1]).overlaps(CBF(-2 * pi).exp())


def test_a_square_wave():
    balls = differential_operator("y'' + (5/2 + 3/2 sgn(sin(x))) y = 0").floquet_multipliers(2 * pi)
    assert all(-1 in ball for ball in balls)


def test_refusals():
    with pytest.raises(ValueError, match="does not have the period"):
        differential_operator("y'' + cos(x) y = 0").floquet_multipliers(pi + I)
    with pytest.raises(ValueError, match="depend on a"):
        differential_operator("y'' + a cos(x) y = 0").floquet_multipliers(2 * pi)
