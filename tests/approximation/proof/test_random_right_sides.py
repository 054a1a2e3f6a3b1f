"""Among right sides with cuts and jumps, each bound that is given holds against quadrature."""

import random

import mpmath
import pytest
from mpmath import mp, mpf
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from sage_dfinite import UndecidedError, approximate
from sage_dfinite.symbolic import to_ball

BALLS = ComplexBallField(200)
# Functions of u = x - c, and the real u at which they are not analytic.
RIGHT_SIDES = {
    "sqrt(u)": (mp.sqrt, [0]),
    "u^(1/3)": (mp.cbrt, [0]),
    "log(u)": (mp.log, [0]),
    "u log(u^2)": (lambda u: u * mp.log(u**2), [0]),
    "sqrt(u^2)": (abs, [0]),
    "arctan(1/u)": (lambda u: mp.atan(1 / u), [0]),
    "arccot(u)": (mp.acot, [0]),
    "log(I u - 1)": (lambda u: mp.log(1j * u - 1), [0]),
    "sqrt(-1 - I u)": (lambda u: mp.sqrt(-1 - 1j * u), [0]),
    "sqrt(1 + I u)": (lambda u: mp.sqrt(1 + 1j * u), []),
    "arcsinh(u)": (mp.asinh, []),
    "arccosh(u)": (mp.acosh, [-1, 1]),
    "arcsin(u)": (mp.asin, [-1, 1]),
    "cos(sqrt(u))": (lambda u: mp.cos(mp.sqrt(u)), [0]),
    "1/(1 + u^2)": (lambda u: 1 / (1 + u**2), []),
}
# The left side is (m y)' m0/m, with these m and m0.
LEFT_SIDES = {
    "y'": (lambda x: 1, lambda x: 1),
    "y' + x y": (lambda x: mp.exp(x**2 / 2), lambda x: 1),
    "x y' + y": (lambda x: x, lambda x: x),
    "2 x y' + y": (mp.sqrt, lambda x: 2 * x),
    "x y' - y": (lambda x: 1 / x, lambda x: x),
}
SHIFTS = ["-3/2", "-1/3", "-1/1000", "0", "1/1000", "2/5", "1", "11/10", "3/2"]


def as_float(fraction):
    return mpf(int(fraction.numerator())) / int(fraction.denominator())


def random_problem(rng):
    """The equation, the condition, the solution, and whether it is analytic up to [0, 1]."""
    left, right = rng.choice(sorted(LEFT_SIDES)), rng.choice(sorted(RIGHT_SIDES))
    shift, start = QQ(rng.choice(SHIFTS)), QQ(rng.choice(["1/2", "3/4", "5/4"]))
    (m, m0), (f, breaks) = LEFT_SIDES[left], RIGHT_SIDES[right]
    breaks = [shift + u for u in breaks]

    def solution(point):
        low, high = sorted([start, point])
        inner = [b for b in [*breaks, 30 * low] if low < b < high]
        nodes = sorted(map(as_float, {low, high, *inner}), reverse=point < start)
        integral = mp.quad(lambda t: f(t - as_float(shift)) * m(t) / m0(t), nodes)
        return (m(as_float(start)) + integral) / m(as_float(point))

    equation = f"{left} = {right.replace('u', f'(x - ({shift}))')}"
    return equation, f"y({start}) = 1", solution, not any(0 <= b <= max(start, 1) for b in breaks)


def assert_bounds_hold(result, solution):
    x, function = result.solution().variable(), result.to_numpy()
    for point in map(QQ, ["1/4096", "1/16", "3/8", "7/8", "1023/1024"]):
        with mpmath.workdps(25):
            true = complex(solution(point))
        size = max(1, abs(true))
        error = abs(complex(to_ball(result.expression(), BALLS, {x: point}).mid()) - true)
        assert error <= result.error_bound(point) + 1e-13 * size, point
        assert error <= (result.error_bound() + 1e-13) * size, point
        assert abs(function(float(point)) - true) <= (result.error_bound() * 1.01 + 1e-12) * size


@pytest.mark.parametrize("seed", range(20))
def test_bound_holds_unless_a_singular_point_is_named(seed):
    equation, condition, solution, is_analytic = random_problem(random.Random(seed))
    try:
        result = approximate(equation, condition, (0, 1), 1e-3, closed_form=seed % 2 == 0)
    except (ValueError, UndecidedError) as refusal:
        assert not is_analytic, equation
        assert "singular" in str(refusal) or "cut" in str(refusal)
    else:
        assert_bounds_hold(result, solution)
