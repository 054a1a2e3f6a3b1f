"""Conditions, limits and expansions at infinity and at irregular points, against mpmath."""

import pickle
from random import Random

import mpmath
import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity as oo
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import ManySolutions, UndecidedError, differential_operator, dsolve
from sage_dfinite.operators.reading import read_expression
from sage_dfinite.symbolic import is_zero
from sage_dfinite.symbolic.signs import assuming

C = ComplexBallField(200)
mp = mpmath.mp.clone()
mp.dps = 40
x, k, a, b = SR.var("x k a b")


def assert_near(ball, true, digits=20):
    error = abs(C(ball) - C(str(mp.re(true)), str(mp.im(true))))
    assert error < C(10).real() ** -digits * max(1, int(abs(true)))


def fraction(random, low, high):
    value = QQ((random.randint(4 * low, 4 * high), 4)) + QQ((1, 7))
    return value, mp.mpf(int(value.numerator())) / int(value.denominator())


def decaying(potential, far, points):
    """The solution of ``y'' = potential * y`` from far out, where errors fade on the way in."""
    with mp.workdps(14):
        y = mp.odefun(lambda t, u: [u[1], potential(far - t) * u[0]], 0, [1, 1])
        return [y(far - p)[0] for p in points]


@pytest.mark.parametrize("seed", range(4))
def test_parabolic_cylinder_functions(seed):
    c, value = fraction(Random(seed), -3, 5)
    side = (-1) ** seed
    y = dsolve(f"y'' = (x^2/4 + {c}) y", f"y(0) = 1, y({'-' * (side < 0)}oo) = 0")
    assert_near(y.evaluate(2, 30), mp.pcfu(value, 2 * side) / mp.pcfu(value, 0), 28)
    assert y.evaluate(side * oo) == 0


@pytest.mark.parametrize("seed", range(4))
def test_whittaker_functions_at_infinity_and_at_an_irregular_point(seed):
    random = Random(seed)
    (kappa, first), (mu, second) = fraction(random, -2, 2), fraction(random, 0, 3)
    operator = differential_operator(f"y'' + (-1/4 + {kappa}/x + (1/4 - ({mu})^2)/x^2) y = 0")
    true = mp.whitw(first, second, 3) / mp.whitw(first, second, 1)
    assert_near(dsolve(operator, "y(1) = 1, y(oo) = 0").evaluate(3, 25), true)
    inverted = dsolve(operator.change_of_variable(1 / x), "y(1) = 1, y(0) = 0")
    assert_near(inverted.evaluate(QQ((1, 3)), 25), true)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("1/(1 + x^2)", lambda t: 1 / (1 + t * t)),
        ("x sin(x)/(4 + x^2)", lambda t: t * mp.sin(t) / (4 + t * t)),
        pytest.param("sech(x) cos(x)", lambda t: mp.sech(t) * mp.cos(t), marks=pytest.mark.long),
        ("exp(-x^4)", lambda t: mp.exp(-(t**4))),
    ],
)
def test_forced_on_the_whole_line(text, function):
    y = dsolve(f"y'' - 4 y = {text}", "y(-oo) = 0, y(oo) = 0")
    with mp.workdps(25):
        cuts = [0, 1, 2, 3, 5, 8, 13, 20, 32]
        true = -mp.quad(lambda s: mp.exp(-2 * s) * (function(1 + s) + function(1 - s)), cuts) / 4
    assert_near(y.evaluate(1, 20), true, 18)


@pytest.mark.parametrize(
    ("text", "potential", "far"),
    [
        ("4 cosh(x)", lambda t: 4 * mp.cosh(t), 4),
        ("9 + exp(-x^2)", lambda t: 9 + mp.exp(-t * t), 7),
        ("pi x^3 + sqrt(2)", lambda t: mp.pi * t**3 + mp.sqrt(2), 4),
    ],
)
def test_coefficients_that_are_not_rational(text, potential, far):
    inner, origin = decaying(potential, far, [1, 0])
    assert_near(
        dsolve(f"y'' = ({text}) y", "y(0) = 1, y(oo) = 0").evaluate(1, 12), inner / origin, 10
    )


@pytest.mark.parametrize("seed", range(4))
def test_limits_with_several_levels(seed):
    random = Random(seed)
    (p, first), (q, second) = fraction(random, -1, 2), fraction(random, 1, 3)
    y = dsolve(f"y'' + ({q} x^2 + {p}) y' = 0", "y(0) = 0, y'(0) = 1")
    true = mp.quad(lambda t: mp.exp(-second * t**3 / 3 - first * t), [0, 1, 2, 4, 8])
    assert_near(y.evaluate(oo, 25), true)
    assert y.derivative().evaluate(oo) == 0
    with pytest.raises(ValueError, match="no finite limit at x = -oo: it is unbounded"):
        y.evaluate(-oo)
    # Its solutions are 1, exp(-x) and one that falls as exp(-x^2/2).
    z = dsolve(f"y''' + (x + 1 + {q}) y'' + (x + {q}) y' = 0", "y(0) = 0, y'(0) = 1, y''(0) = -1")
    assert_near(z.evaluate(oo, 20), 1, 19)


def test_a_special_function_on_the_right():
    assert_near(dsolve("y' = bessel_J(0, x)", "y(0) = 0").evaluate(oo, 20), 1, 19)
    y = dsolve("y' - y = bessel_J(0, x)", "y(oo) = 0")
    assert_near(y.evaluate(0, 20), -1 / mp.sqrt(2), 19)


def test_a_beam_on_a_stiffening_foundation():
    """Two of the four exponential parts fall equally fast. A far clamp changes almost nothing."""
    equation = "y'''' + 3 (1 + x) y = 0"
    free = dsolve(equation, "y(0) = 1, y'(0) = 0, y(oo) = 0").evaluate(1, 20)
    clamped = dsolve(equation, "y(0) = 1, y'(0) = 0, y(25) = 0, y'(25) = 0").evaluate(1, 20)
    assert abs(free - clamped) < C(10).real() ** -19


def test_slow_and_oscillating_tails():
    true = mp.ci(1) * mp.sin(1) + (mp.pi / 2 - mp.si(1)) * mp.cos(1)
    assert_near(dsolve("y'' + y = 1/x", "y(oo) = 0").evaluate(1, 25), true)
    assert_near(dsolve("x y' = sin(x)", "y(0) = 0").evaluate(oo, 25), mp.pi / 2)
    outgoing = dsolve("x^2 y'' + (x^2 + 5/36) y = 0", "y(1) = 1, y'(oo) - I y(oo) = 0")
    third = mp.mpf(1) / 3
    assert_near(outgoing.evaluate(4, 25), 2 * mp.hankel1(third, 4) / mp.hankel1(third, 1))
    assert is_zero(outgoing.expression().subs(x=1) - 1)


@pytest.mark.parametrize(
    ("equation", "conditions", "formula"),
    [
        ("y'' = k^2 y", "y(0) = 1, y(oo) = 0", "exp(-k x)"),
        ("y'' = k^2 y", "y(0) = a, y(-oo) = 0", "a exp(k x)"),
        ("y' = k y + 1", "y(oo) is finite", "-1/k"),
        ("y' - y = sin(x)", "y(oo) is finite", "-(sin(x) + cos(x))/2"),
        ("y'' + 2 k^2 x y' = 0", "y(0) = 1, y(oo) = 0", "1 - erf(k x)"),
        ("x y'' + y' = k^2 x y", "y(1) = 1, y(oo) = 0", "bessel_K(0, k x)/bessel_K(0, k)"),
        ("x^2 y'' + 2 x y' = 2 y", "y(1) = a, y(oo) = 0", "a/x^2"),
        ("x^2 y'' + x y' = k^2 y", "y(1) = 1, y(oo) is finite", "x^(-k)"),
        ("y'' = exp(2 x) y", "y(0) = 1, y(oo) = 0", "bessel_K(0, exp(x))/bessel_K(0, 1)"),
        ("y'' = x y", "y(0) = 1, y(oo) = 0", "airy_ai(x)/airy_ai(0)"),
    ],
)
def test_closed_forms(equation, conditions, formula):
    with assuming([k]):
        y = dsolve(equation, conditions)
    assert is_zero(y.expression() - read_expression(formula))
    assert y.verify()
    assert is_zero(pickle.loads(pickle.dumps(y)).expression() - y.expression())


def test_signs_are_never_guessed():
    with pytest.raises(ValueError, match=r"assume\(k > 0\)"):
        dsolve("y'' = k^2 y", "y(0) = 1, y(oo) = 0")
    with assuming([k]):
        y = dsolve("y'' = k^2 y", "y(0) = 1, y(oo) = 0")
    assert y.subs(k=-2) == (-2 * x).exp()
    damped = dsolve("y'' + a y' + b y = 1", "y(0) = 0, y'(0) = 0")
    with pytest.raises(ValueError, match="assume"):
        damped(oo)
    with assuming([a, b]):
        assert is_zero(damped(oo) - 1 / b)


@pytest.mark.parametrize(
    ("equation", "conditions", "message"),
    [
        ("y'' + y = 0", "y(0) = 1, y(oo) = 0", "no solution"),
        ("y'' = (x^4 + 1) y", "y(0) = 1, y(oo) = 1", "no solution"),
        ("y'' = (x^4 + 1) y", "y(0) = 1, y(-oo) = 0, y(oo) = 0", "no solution"),
        ("y'' = (x^4 + 1) y + exp(x^4)", "y(0) = 1, y(oo) = 0", "no solution"),
        ("y'' + y = 0", "y(0) = 0, y(oo) is finite", r"any multiple of sin\(x\)"),
        ("y'' = (x^4 + 1) y", "y(oo) = 0", "one for each choice of the (value|slope) at x = 0"),
        ("y'' = (x^2 - 1) y", "y(-oo) = 0, y(oo) = 0", r"any multiple of e\^\(-1/2\*x\^2\)"),
        ("(x - 3) y'' = y", "y(0) = 1, y(oo) = 0", "x = 3 lies between"),
        ("u' = v, v' = u", "u(oo) = 0", r"any multiple of \(e\^\(-x\), -e\^\(-x\)\)"),
        ("u' = v, v' = (x^3 + 1) u", "u(0) = 0", r"one for each choice of v\(0\)"),
    ],
)
def test_none_or_many(equation, conditions, message):
    with pytest.raises(ManySolutions if "any" in message else ValueError, match=message):
        dsolve(equation, conditions)


def test_a_limit_is_never_guessed():
    with pytest.raises(ValueError, match="oscillates"):
        dsolve("y'' + (1 + 1/(1 + x^2)) y = 0", [0, 1, 0]).evaluate(oo)
    tiny = dsolve("y'' = (x^2 - 1) y", "y(0) = 1, y'(0) = 10^-400")
    with pytest.raises((ValueError, UndecidedError), match="limit"):
        tiny.evaluate(oo)
    assert dsolve("y'' = (x^2 - 1) y", [0, 1, 0]).evaluate(oo) == 0


def test_expansions_describe_the_solution():
    y = dsolve("y'' = (x^2 + 1/(1 + x^2)) y", "y(0) = 1, y(oo) = 0")
    for side in (1, -1):
        series = y.series(side * oo, 8, 12)
        known = series.subs(dict.fromkeys(series.find(SR.wild().Order()), 0))
        assert abs(C(known.subs(x=side * 8).n()) / y.evaluate(side * 8, 25) - 1) < C(1e-5).real()
    assert str(dsolve("y'' + y = 1/x", "y(oo) = 0").series(oo, 4)) == "1/x - 2/x^3 + Order(x^(-4))"


@pytest.mark.parametrize("seed", range(3))
def test_systems_at_infinity(seed):
    c, value = fraction(Random(seed), 0, 3)
    Y = dsolve(f"u' = -x/2 u + v, v' = ({c} + 1/2) u + x/2 v", "u(0) = 1, v(oo) = 0")
    # Here u'' = (x^2/4 + c) u.
    assert_near(Y["u"].evaluate(1, 25), mp.pcfu(value, 1) / mp.pcfu(value, 0))
    assert Y.evaluate(oo) == [0, 0]


@pytest.mark.parametrize("seed", range(3))
def test_systems_from_a_singular_point(seed):
    c, value = fraction(Random(seed), 0, 3)
    Y = dsolve(f"u' = v, v' = -{c} v/x - u", "u(0) = 1, v(0) = 0")
    for point in (2, -1):
        assert_near(
            Y["u"].evaluate(point, 25), mp.hyp0f1((value + 1) / 2, -(mp.mpf(point) ** 2) / 4)
        )
    assert Y["v"].taylor_coefficients(0, 2) == [0, -1 / (c + 1)]
    assert pickle.loads(pickle.dumps(Y))["v"].evaluate(1).overlaps(Y["v"].evaluate(1))


@pytest.mark.parametrize("seed", range(4))
def test_starts_at_roots(seed):
    random = Random(seed)
    r, (c, value) = random.choice([2, 3]), fraction(random, -2, 2)
    power = QQ((random.choice([-1, 1, 5]), r))
    degree = mp.mpf(int(power.numerator())) / r + 2

    def true(z):
        return mp.hyp0f1(1 - 1 / degree, value * mp.power(z, degree) / degree**2)

    y = dsolve(f"y'' = {c} x^({power}) y", "y(0) = 1, y'(0) = 0")
    for point, z in ((2, 2), (-1, -1), ("1 + I", mp.mpc(1, 1))):
        assert_near(y.evaluate(point, 25), true(z))
    assert_near(y.jet(1, 3, 25)[2], value * true(1) / 2)
    mirrored = dsolve(f"u' = v, v' = {c} (1 - x)^({power}) u", "u(1) = 1, v(1) = 0")
    assert_near(mirrored["u"].evaluate(0, 25), true(1))
