"""Conversion and continuation, against the values that Arb computes for the same formulas."""

import pickle
from random import Random

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from sage_dfinite.errors import UndecidedError
from sage_dfinite.operators.reading import read_expression
from sage_dfinite.rings import DDFiniteRing, DFiniteRing
from sage_dfinite.symbolic import to_ball

x, FIELD = SR.symbol("x"), ComplexBallField(400)
D, DD, ANY = DFiniteRing(QQ), DDFiniteRing(QQ), DDFiniteRing(SR)

_INVERSE = (
    "arcsin arccos arctan arccot arcsinh arccosh arctanh arccoth arcsec arccsc arcsech arccsch"
)
FORMULAS = (
    [f"{name}(x + {c})" for name in _INVERSE.split() for c in ("-1/2", "2")]
    + """
    log(x - 2); 2^x; (2 + x)^x; (x - 3)^(1/3); (1 + x)^pi; sqrt(x^2 + x^3); coth(x + 1); sech(x)
    1/x - cot(x); cos(sqrt(x)); erf(sqrt(x))/sqrt(x); arcsin(sqrt(x))^2; erfc(1 + x); erfi(x)
    Ei(1 + x); sin_integral(x); cos_integral(x + 2); fresnel_sin(x); dilog(x); polylog(3, x)
    gamma(1/3, x + 1); gamma_inc_lower(1/2, x)/sqrt(x); exp_integral_e(2, 1 + x)
    elliptic_f(x, 1/3); elliptic_e(x, 1/3); elliptic_kc(x); elliptic_ec(1/4 + x)
    bessel_J(1/3, x)/x^(1/3); bessel_J(-2, x); bessel_Y(0, 1 + x); bessel_K(1/2, 2 - x)
    bessel_I(1, sin(x)); airy_ai(x); airy_bi_prime(1 - x); struve_H(0, x); struve_L(1, 1 + x)
    hypergeometric([1/2, 1/3], [1/4], x); hypergeometric([1], [2, 3], x - 1)
    hypergeometric_U(1/2, 1/3, 1 + x)
    hypergeometric_M(1/2, 3, x^2); whittaker_M(1/3, 1/2, x); whittaker_W(1/3, 1/5, x + 1)
    legendre_P(1/2, x); legendre_Q(2, x); legendre_P(4, sin(x))
    gen_laguerre(3, 1/2, x); hermite(3, x)
""".replace("\n", ";").split(";")
)


def assert_value(ball, expected, digits):
    true = to_ball(expected, FIELD)
    assert FIELD(ball).overlaps(true) and true.rad() < 1e-100 * (1 + abs(true.mid()))
    assert ball.rad() <= 10.0**-digits * max(1, abs(true.mid()))


@pytest.mark.parametrize("text", [text.strip() for text in FORMULAS if text.strip()])
def test_formulas(text):
    expression, point = read_expression(text), QQ((1, 5))
    f, true = ANY(expression), to_ball(expression, FIELD, {x: point})
    assert FIELD(f.evaluate(point, 12)).overlaps(true) and true.rad() < 1e-20
    partial = sum(to_ball(c, FIELD) * point**k for k, c in enumerate(f[:7]))
    assert abs((partial - true).mid()) < 2e-3 * abs(true.mid())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/x", "pole"),
        ("sqrt(x)", "branch"),
        ("log(x)", "pole|singular"),
        ("exp(1/x)", "pole"),
        ("bessel_Y(0, x)", "singular"),
        ("abs(x)", "no linear"),
        ("gamma(1 + x)", "no linear"),
    ],
)
def test_what_is_no_power_series(text, cause):
    with pytest.raises(ValueError, match=cause):
        ANY(text)


def test_relations_among_constants():
    assert ANY("airy_ai(x) airy_bi_prime(x) - airy_ai_prime(x) airy_bi(x)") == 1 / pi
    f = ANY("sin(x + 1)^2") + ANY("cos(x + 1)^2")
    assert f == 1 and pickle.loads(pickle.dumps(f)) == 1 and ((f - 1 + x) / x) == 1
    assert ANY("exp(pi sqrt(163)) x") != (640320**3 + 744) * x
    with pytest.raises(ValueError, match="does not lie in"):
        DD("exp(1 + x)")


@pytest.mark.parametrize("seed", range(8))
def test_equations_against_their_closed_forms(seed):
    """The ring sees only the equation, with a transcendental leading coefficient."""
    random = Random(seed)
    first, second = (x.sin() * random.randint(1, 3)).exp(), x.exp() + x * random.randint(2, 3)
    expected = first if seed % 2 else first / second
    logarithmic = (
        expected.derivative(x) / expected
        if seed % 2
        else first.derivative(x) / first - second.derivative(x) / second
    )
    f = DD.solution([-logarithmic, 1], [1])
    point = QQ((random.randint(1, 16), 4)) + I * QQ((random.randint(-4, 4), 4))
    assert_value(f.evaluate(point, 25), expected.subs(x=point), 25)


@pytest.mark.parametrize(
    ("f", "point", "expected"),
    [
        (lambda: DD.solution("sin(x) cos(x) y' = y", {1: 1}), 1 + I, "tan(1 + I)"),
        (lambda: D.solution([x, 1, x], [1])(D(x.sin())), 4, "bessel_J(0, sin(4))"),
        (lambda: D.solution([x**2 - 900, x, x**2], {30: 1}) / 2**30, 5, "bessel_J(30, 5)"),
        (lambda: D.solution("x y' + y = cos x"), 7, "sin(7)/7"),
        (lambda: D.solution("y' = -y", [1]) * 10**40, 100, "10^40 exp(-100)"),
        (lambda: D.solution("y'' + 10000 y = 0", [0, 100]), 2, "sin(200)"),
        (lambda: D.algebraic([1, -1, x], [1]), -6, "1/3"),
        (lambda: D(x.sin() / x).derivative(2), 3, "-7 sin(3)/27 - 2 cos(3)/9"),
        (lambda: DD(x.tan()) * x.cos(), 2, "sin(2)"),
        (lambda: D.solution("(x - 1) y' = 2y", [1]), 3, "4"),
        (lambda: DD(x.tan()), pi / 2 - SR(10) ** -9, "cot(10^-9)"),
    ],
)
def test_values(f, point, expected):
    assert_value(f().evaluate(point, 20), read_expression(expected), 20)


def test_many_digits():
    assert_value(D.solution("y'' + y = 0", [0, 1]).evaluate(3, 90), SR(3).sin(), 90)
    assert_value(DD.solution("y' = cos(x) y", [1]).evaluate(1, 90), SR(1).sin().exp(), 90)


def test_paths_choose_the_branch():
    loop = [-1 + I, -2, -1 - I]
    assert_value(D("log(1 + x)").evaluate(0, path=loop), 2 * pi * I, 16)
    assert_value(D("sqrt(1 + x)").evaluate(3, path=loop), SR(-2), 16)


def test_singular_points_are_refused():
    with pytest.raises(ValueError, match=r"near 1\.5708"):
        DD("exp(tan(x))").evaluate(2, 5)
    with pytest.raises(ValueError, match="no finite limit at the singular point x = 1"):
        D("1/(1 - x)").evaluate(1, 5)
    with pytest.raises(UndecidedError, match="irregular"):
        D.solution([1, 3 * x - 1, x**2], [1]).evaluate(-1)
