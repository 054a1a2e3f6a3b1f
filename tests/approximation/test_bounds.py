"""No point has an error above its bound. The true values come from Arb and from mpmath."""

import random

import mpmath
import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from sage_dfinite import approximate
from sage_dfinite.symbolic import to_ball

BALLS = ComplexBallField(600)
CRITERIA = ["smooth", "integral", "sequence", "collocation", "least-squares collocation"]


def error_at(result, point, true):
    variable = result.solution().variable()
    return abs(to_ball(result.expression(), BALLS, {variable: point}) - true)


def assert_bounded(result, truths):
    for point, true in truths:
        error = error_at(result, point, true)
        assert error.lower() <= result.error_bound(point), point
        assert (error / abs(true).max(1)).lower() <= result.error_bound(), point


def random_problem(rng):
    """An equation without singular points on [0, 1], and mpmath's solution of it."""
    order = rng.randint(1, 3)
    lower = [[rng.randint(-3, 3) for _ in range(3)] for _ in range(order + 1)]
    initial = [rng.randint(-2, 2) + (k == 0) * 3 for k in range(order)]
    *left, right = ("(" + "+".join(f"({c})*x^{i}" for i, c in enumerate(p)) + ")" for p in lower)
    terms = [f"{c}*y" + "'" * k for k, c in enumerate([*left, "(2 + x)"])]

    def derivatives(x, y):
        *c, f = (mpmath.polyval(p[::-1], x) for p in lower)
        return [*y[1:], (f - mpmath.fdot(c, y)) / (2 + x)]

    with mpmath.workdps(30):
        solution = mpmath.odefun(derivatives, 0, initial)
        points = [QQ(0), QQ(1), *(QQ((rng.randint(1, 999), 1000)) for _ in range(12))]
        values = [solution(mpmath.mpf(int(1000 * p)) / 1000)[0] for p in points]
        truths = [BALLS(BALLS.base()(str(v))).add_error(1e-25) for v in values]
    return f"{' + '.join(terms)} = {right}", [0, *initial], list(zip(points, truths, strict=True))


@pytest.mark.parametrize("seed", range(5))
def test_random_equations_meet_their_tolerance(seed):
    rng = random.Random(seed)
    equation, conditions, truths = random_problem(rng)
    tolerance = 10.0 ** -rng.randint(2, 10)
    result = approximate(equation, conditions, (0, 1), tolerance, closed_form=False)
    assert result.error_bound() <= tolerance
    assert_bounded(result, truths)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_each_criterion_with_both_bounds(criterion):
    equation, conditions, truths = random_problem(random.Random(criterion))
    result = approximate(equation, conditions, (0, 1), criterion=criterion, terms=6)
    assert result.error_bound() < 1e-2
    assert_bounded(result, truths)
    for point, true in truths[1:3]:
        assert error_at(result, point, true).upper() <= result.error_bound(point, method="green")


def near_zero(deepest):
    depths = [k for k in (1, 2, 3, 5, 9, 30, 100, 150) if k <= deepest]
    return [QQ(1), QQ("2/3"), QQ("1/5"), *(QQ(10) ** -k for k in depths)]


def bessel_through(nu, z, value, slope):
    """The solution of Bessel's equation with the given value and slope at 1."""
    one = BALLS.one()
    j, y = one.bessel_J_Y(nu)
    dj, dy = (f - nu * g for f, g in zip(one.bessel_J_Y(nu - 1), (j, y), strict=True))
    a, b = value * dy - slope * y, slope * j - value * dj
    return (a * z.bessel_J(nu) + b * z.bessel_Y(nu)) / (j * dy - y * dj)


@pytest.mark.parametrize("nu", ["0", "1/3", "2"])
def test_regular_singular_end(nu):
    equation = f"x^2 y'' + x y' + (x^2 - ({nu})^2) y = 0"
    result = approximate(equation, [1, 1, 2], (0, 1), 1e-5, closed_form=False)
    assert result.error_bound() <= 1e-5
    assert_bounded(result, [(p, bessel_through(QQ(nu), BALLS(p), 1, 2)) for p in near_zero(150)])


def test_singular_end_on_the_right():
    equation = "(2 - x) y'' - y' + (2 - x) y = 0"
    result = approximate(equation, [1, 1, -2], (1, 2), 1e-5, closed_form=False)
    assert_bounded(result, [(2 - p, bessel_through(0, BALLS(p), 1, 2)) for p in near_zero(100)])


def test_condition_at_the_singular_end():
    for steering in ({"tolerance": 1e-8, "closed_form": False}, {"terms": 3}):
        result = approximate("x y'' + y' + x y = 0", "y(0) = 1", (0, 1), **steering)
        assert result.error_bound() < 1e-5
        assert_bounded(result, [(p, BALLS(p).bessel_J(0)) for p in [*near_zero(100), QQ(0)]])


def test_irregular_end():
    equation = "x^4 y'' + x^3 y' = y"
    conditions = "y(1) = bessel_I(0, 1), y'(1) = -bessel_I(1, 1)"
    result = approximate(equation, conditions, (0, 1), 1e-4, closed_form=False)
    assert result.error_bound() <= 1e-4
    assert_bounded(result, [(p, BALLS(1 / p).bessel_I(0)) for p in near_zero(5)])


def test_boundary_problem_with_both_bounds():
    result = approximate("y'' = x y", "y(0) = airy_ai(0), y(1) = airy_ai(1)", (0, 1), terms=3)
    truths = [(p, BALLS(p).airy_ai()) for p in (QQ("1/7"), QQ("1/2"), QQ("9/10"))]
    assert_bounded(result, truths)
    for point, true in truths:
        assert (
            error_at(result, point, true).upper() < result.error_bound(point, method="green") < 1e-2
        )


def test_analytic_coefficients():
    result = approximate("y' = cos(x) y", "y(0) = 1", (0, 3), 1e-7, closed_form=False)
    assert_bounded(result, [(QQ((k, 7)), BALLS(QQ((k, 7))).sin().exp()) for k in range(22)])


def test_complex_solution():
    result = approximate("y' = I x y", "y(0) = 1", (0, 2), 1e-5, closed_form=False)
    points = [QQ((k, 5)) for k in range(11)]
    assert_bounded(result, [(p, (BALLS(0, 1) * p**2 / 2).exp()) for p in points])


def test_large_oscillation_keeps_the_tolerance_at_its_zeros():
    result = approximate("y'' + y = 0", [0, 0, 10**4], (0, 7), 1e-3, closed_form=False)
    points = [QQ("355/113"), QQ("710/113"), QQ("1/100000"), QQ(5)]
    assert result.error_bound() <= 1e-3
    assert_bounded(result, [(p, 10**4 * BALLS(p).sin()) for p in points])


def test_right_side_that_is_large_off_the_axis():
    result = approximate("y' = e^(-x^2)", "y(0) = 0", (-1, 9), 1e-3, closed_form=False)
    points = [QQ(k) / 2 for k in range(-2, 19)]
    assert_bounded(result, [(p, BALLS(p).erf() * BALLS.pi().sqrt() / 2) for p in points])
