"""Integrals, zeros and extrema, against mpmath's special functions and its Taylor solver."""

import random

import mpmath
import pytest
from sage.functions.bessel import bessel_J
from sage.functions.log import exp, log
from sage.functions.trig import tan
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from sage_dfinite import DDFiniteRing, UndecidedError, differential_operator, dsolve

x = SR.var("x")
BESSEL, SINE = ("x y'' + y' + x y = 0", "y(0) = 1"), ("y'' + y = 0", "y(0) = 0, y'(0) = 1")
AIRY, HARD = ("y'' = x y", "y(0) = 1, y(oo) = 0"), "y'' + (x^3 + x + 1) y = 0"


@pytest.fixture(autouse=True)
def _digits():
    with mpmath.workdps(22):
        yield


def number(ball):
    return mpmath.mpc(str(ball.real().mid()), str(ball.imag().mid()))


def agrees(ball, value, digits=15):
    scale = max(1, abs(value))
    return abs(number(ball) - value) < 10**-digits * scale and ball.rad() < 10**-digits * scale


def all_agree(balls, values):
    return len(balls) == len(values) and all(map(agrees, balls, values))


def sign_changes(f, a, b):
    grid = mpmath.linspace(a, b, 61)
    pairs = (pair for pair in zip(grid, grid[1:], strict=False) if f(pair[0]) * f(pair[1]) < 0)
    return [mpmath.findroot(f, pair, solver="anderson") for pair in pairs]


@pytest.mark.parametrize("seed", range(4))
def test_random_equations(seed):
    rng = random.Random(seed)
    a, b, c, start = rng.randint(3, 9), rng.randint(-2, 2), rng.randint(-2, 2), rng.randint(-2, 1)
    wave, of_wave = [("x", lambda t: t), ("cos(x)", mpmath.cos)][seed % 2]
    y = dsolve(f"y'' + ({a} + ({b}) {wave}) y = {c}", f"y({start}) = 1, y'({start}) = 1")
    truth = mpmath.odefun(
        lambda t, u: [u[1], c - (a + b * of_wave(t)) * u[0], t * u[0] * u[1]], start, [1, 1, 0]
    )
    end = start + 3
    assert agrees((x * y * y.derivative()).definite_integral(start, end), truth(end)[2])
    assert all_agree(y.zeros(start, end), sign_changes(lambda t: truth(t)[0], start, end))
    places = [start, end, *sign_changes(lambda t: truth(t)[1], start, end)]
    choose, found = (min, y.minimum(start, end)) if seed < 2 else (max, y.maximum(start, end))
    assert agrees(found[1], choose(truth(p)[0] for p in places))
    assert agrees(found[1], truth(number(found[0]).real)[0])


@pytest.mark.parametrize("seed", range(3))
def test_bessel_functions_from_their_singular_point(seed):
    order = QQ((3 * random.Random(seed).randint(0, 3) + 1, 3))
    nu = mpmath.mpf(int(3 * order)) / 3
    y = differential_operator(f"x^2 y'' + x y' + (x^2 - {order**2}) y = 0").local_basis(0)[1]
    scale = mpmath.gamma(nu + 1) * 2**nu
    assert all_agree(y.zeros(0, 10)[:2], [0, mpmath.besseljzero(nu, 1)])
    expected = scale * mpmath.quad(lambda t: mpmath.besselj(nu, t) * mpmath.log(t), [0, 1])
    assert agrees((y * log(x)).definite_integral(0, 1), expected)


def test_improper_integrals():
    airy, bessel, at_zero = dsolve(*AIRY), dsolve(*BESSEL), mpmath.airyai(0)
    assert agrees(airy.definite_integral(-Infinity, Infinity), 1 / at_zero)
    assert agrees((airy**2).definite_integral(Infinity, 0), -((mpmath.airyai(0, 1) / at_zero) ** 2))
    assert agrees((bessel * exp(-x)).definite_integral(0, Infinity), mpmath.sqrt(0.5))
    assert agrees((dsolve(*SINE) / x).definite_integral(0, Infinity), mpmath.pi / 2)
    essential = dsolve("x^2 y' = y", "y(1) = 1")
    assert agrees(essential.definite_integral(0, 1), mpmath.e * mpmath.expint(2, 1))


def test_divergence_is_an_error():
    for function, a, b in [
        (dsolve(*SINE), 0, Infinity),
        (dsolve(*AIRY) ** 2, -Infinity, 0),
        (dsolve(*BESSEL) / x, 0, 1),
        (dsolve(*BESSEL) / x, -1, 2),
    ]:
        with pytest.raises(ValueError, match="diverges"):
            function.definite_integral(a, b)
    with pytest.raises(ValueError, match="pole"):
        (1 / dsolve(HARD, [0, 1, 0])).definite_integral(1, 2)


def test_half_lines():
    airy = dsolve(*AIRY)
    assert all_agree(airy.zeros(-5, Infinity), [mpmath.airyaizero(k) for k in (2, 1)])
    assert agrees(airy.maximum(-Infinity, Infinity)[0], mpmath.airyaizero(1, 1))
    assert airy.minimum(0, Infinity)[0] is Infinity
    step_response = dsolve("y'' + 2 y' + 5 y = 5", "y(0) = 0, y'(0) = 0")
    assert agrees(step_response.maximum(0, Infinity)[1], 1 + mpmath.exp(-mpmath.pi / 2))
    with pytest.raises(UndecidedError, match="infinitely many"):
        airy.zeros(-Infinity, 0)


def test_zeros_that_balls_cannot_prove():
    sine = dsolve(*SINE)
    assert all_agree(sine.zeros(0, 2 * pi), [0, mpmath.pi, 2 * mpmath.pi])
    assert all_agree((sine - 1).zeros(0, 3), [mpmath.pi / 2])
    assert all_agree(dsolve(HARD, "y(0) = 1, y(1) = 0").zeros(0, 1), [1])
    assert all_agree(dsolve("u' = v, v' = -cos(x) u", "u(0) = 1, u(2) = 0")[0].zeros(0, 2), [2])
    assert len((dsolve(HARD, [0, 1, 0]) ** 2).zeros(0, 2)) == 1


def test_close_zeros_are_parted():
    sine, gap = dsolve(*SINE), QQ(10) ** -30
    assert len((sine - 1 + gap).zeros(0, 3, digits=20)) == 2
    assert (sine - 1 - gap).zeros(0, 3) == []


def test_an_unprovable_double_zero_is_refused():
    y = dsolve(HARD, [0, 1, 0])
    with pytest.raises(UndecidedError, match="multiple zero"):
        (y**2 + x * y**2).zeros(1, QQ(3) / 2)


def test_pieces():
    y = dsolve("y'' + y = dirac_delta(x - 1)", "y(0) = 0, y'(0) = 1")
    assert agrees(y.definite_integral(0, 2), 2 - mpmath.cos(2) - mpmath.cos(1))
    assert all_agree(y.zeros(0, 4), [0, mpmath.pi + 0.5])
    assert agrees(y.derivative().maximum(0, 2)[1], 1 + mpmath.cos(1))
    with pytest.raises(UndecidedError, match="impulses"):
        y.derivative(2).definite_integral(0, 2)


def test_other_kinds_and_ends():
    sine = dsolve(*SINE)
    assert agrees(DDFiniteRing(QQ)(tan(x)).definite_integral(0, 1), -mpmath.log(mpmath.cos(1)))
    assert agrees(sine.definite_integral(0, 1 + I), 1 - mpmath.cos(1 + 1j))
    assert agrees(sine.definite_integral(*sine.zeros(3, 7, digits=20)), -2)
    expected = mpmath.quad(lambda t: mpmath.sin(t) * mpmath.besselj(1, t), [0, 1])
    assert agrees((sine * bessel_J(1, x)).definite_integral(0, 1), expected)
    legendre = dsolve("(1 - x^2) y'' - 2 x y' + 12 y = 0", "y(1) = 1")
    assert agrees((legendre**2).definite_integral(-1, 1), mpmath.mpf(2) / 7)
    first, second = dsolve("x^2 y'' + x y' + (x^2 - 1) y = 0").basis()
    assert all_agree(first.zeros(0, 4), [0, mpmath.besseljzero(1, 1)])
    assert all_agree(second.zeros(0, 4), [mpmath.besselyzero(1, 1)])


def test_balls_in_the_data():
    (zero,) = dsolve("y'' + y = 0", [0, RBF(1).add_error(1e-6), -1]).zeros(0, 1)
    assert all(RBF(1 + gap).arctan() in zero for gap in (-0.99e-6, 0.99e-6))
    assert zero.rad() < 1e-4


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda y: y.zeros(2, 1), "empty"),
        (lambda y: y.minimum(0, I), "real"),
        (lambda y: (0 * y).zeros(0, 1), "zero everywhere"),
        (lambda y: (y / x**2).maximum(0, 1), "unbounded"),
        (lambda y: (SR.var("a") * y).definite_integral(0, 1), "depends on a"),
    ],
)
def test_refusals(ask, words):
    with pytest.raises(ValueError, match=words):
        ask(dsolve(*SINE))


def test_a_long_interval():
    end = 10**6
    assert agrees((dsolve(*SINE) ** 2).definite_integral(0, end), end / 2 - mpmath.sin(2 * end) / 4)
