"""Heun's and Mathieu's functions, against mpmath's integrator and against their special cases."""

from random import Random

import mpmath as mp
import pytest
from sage.misc.latex import latex
from sage.misc.persist import dumps, loads
from sage.rings.complex_arb import CBF, ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

import sage_dfinite as sd
from sage_dfinite.symbolic import is_proven_zero, to_ball
from sage_dfinite.symbolic.hypergeometric_balls import is_finite

BALLS = ComplexBallField(120)
x = SR.symbol("x")


def general(a, q, alpha, beta, gamma, delta):
    epsilon = alpha + beta + 1 - gamma - delta
    return lambda z: (
        gamma / z + delta / (z - 1) + epsilon / (z - a),
        (alpha * beta * z - q) / (z * (z - 1) * (z - a)),
    )


def confluent(q, alpha, gamma, delta, epsilon):
    return lambda z: (gamma / z + delta / (z - 1) + epsilon, (alpha * z - q) / (z * (z - 1)))


def with_lead(k):
    return lambda q, alpha, gamma, delta, epsilon: (
        lambda z: (
            (gamma + delta * z + epsilon * z**2) / z**k,
            (alpha * z - q) / z**k,
        )
    )


def mathieu(a, q):
    return lambda z: (0, a - 2 * q * mp.cos(2 * z))


# The number of parameters, y'' + p y' + r y = 0 as (p, r), and the start with its two values.
FAMILIES = {
    "heun_G": (6, general, None),
    "heun_C": (5, confluent, None),
    "heun_B": (5, with_lead(1), None),
    "heun_D": (5, with_lead(2), (1, 1, 0)),
    "heun_T": (5, with_lead(0), (0, 1, 0)),
    "mathieu_C": (2, mathieu, (0, 1, 0)),
    "mathieu_S": (2, mathieu, (0, 0, 1)),
}


def number(value):
    ball = to_ball(SR(value), BALLS)
    return mp.mpc(str(ball.real().mid()), str(ball.imag().mid()))


@pytest.mark.parametrize("name", FAMILIES)
def test_values_against_an_integrator(name):
    (count, equation, start), random = FAMILIES[name], Random(name)
    parameters = [SR(QQ((random.randint(3, 30), 7))).sqrt() for _ in range(count)]
    parameters[0] = -parameters[0]
    f, prime = getattr(sd, name), getattr(sd, f"{name}_prime")
    end = QQ("7/5") + I
    with mp.workdps(18):
        coefficients = equation(*map(number, parameters))
        if start is None:
            # The series at 0 is a test of its own; here the continuation is.
            first = end / 8
            start = first, f(*parameters, first), prime(*parameters, first)
            assert abs(number(f(*parameters, QQ(10) ** -20)) - 1) < 1e-15
        origin, *state = map(number, start)
        step = number(end) - origin

        def system(t, y):
            p, r = coefficients(origin + step * t)
            return [step * y[1], -step * (p * y[1] + r * y[0])]

        for found, expected in zip((f, prime), mp.odefun(system, 0, state)(1), strict=True):
            assert abs(number(found(*parameters, end)) - expected) < 1e-14 * (1 + abs(expected))


@pytest.mark.parametrize("z", ["1/3", "-4", "3", "7", "3 + I/1000", "3 - I/1000", "2*I", "3 + 3*I"])
@pytest.mark.parametrize("a", ["5", "-2", "I", "sqrt(2) + I/100"])
def test_gauss_is_a_case_of_heun_on_every_side(a, z):
    a, z, alpha, beta, gamma = SR(a), SR(z), SR(2).sqrt(), QQ("1/3"), pi / 4
    heun = sd.heun_G(a, a * alpha * beta, alpha, beta, gamma, alpha + beta + 1 - gamma, z)
    upper, lower = [to_ball(alpha, BALLS), BALLS(beta)], [to_ball(gamma, BALLS)]
    ball = to_ball(heun, BALLS)
    assert ball.overlaps(BALLS(z).hypergeometric(upper, lower)) and ball.accuracy() > 90


def test_balls_as_parameters_hold_all_their_points():
    wide = sd.heun_C(RBF(1).add_error(1e-6), 2, RBF(QQ("1/3")), 1, 1, RBF(-2))
    for q in (1 - QQ(10) ** -6 / 2, 1 + QQ(10) ** -6 / 2):
        assert wide.contains_exact(CBF(sd.heun_C(q, 2, QQ("1/3"), 1, 1, BALLS(-2))))
    assert is_finite(wide)


def test_no_value_is_made_up():
    assert not is_finite(sd.heun_B(1, 1, -2, 1, 1, CBF(1)))
    assert not is_finite(sd.heun_C(1, 1, 1, 1, 1, CBF(2).add_error(0.01)))
    with pytest.raises(ValueError, match="no finite value"):
        sd.heun_D(1, 1, 1, 1, 1, SR(0)).n()


def test_mathieu_far_out():
    assert sd.mathieu_S(9, 0, BALLS(50)).overlaps(BALLS(150).sin() / 3)


def test_only_equal_parameters_are_identified():
    wronskian = sd.mathieu_C(1, 2, x) * sd.mathieu_S_prime(1, 2, x)
    assert is_proven_zero(wronskian - sd.mathieu_S(1, 2, x) * sd.mathieu_C_prime(1, 2, x) - 1)
    assert not is_proven_zero(sd.mathieu_C(1, 2, x) - sd.mathieu_C(2, 2, x))


@pytest.mark.parametrize(
    "f",
    [sd.heun_G_prime(3, 1, 1, 2, 1, 1, x), sd.meijer_G([QQ("1/2")], [], [0, 1], [], x)],
    ids=str,
)
def test_typeset_and_saved(f):
    assert loads(dumps(f)).is_trivially_equal(f)
    assert r"\left(" in latex(f) and "_prime" not in latex(f)


@pytest.mark.parametrize(
    "f", [sd.heun_D(1, 1, 1, 1, 1, x), x * sd.meijer_G([], [], [0, QQ("1/3")], [], x)], ids=str
)
def test_plots(f):
    [line] = f.plot((x, 1, 2), plot_points=4, adaptive_recursion=0)
    assert len(line) >= 4
    assert all(abs(y - f(x=t).n()) < 1e-10 for t, y in line)
