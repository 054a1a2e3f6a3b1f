"""The one route: limits, singular starts, far points and decimals, against Arb."""

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from sage_dfinite import DDFiniteRing, DFiniteRing, differential_operator, dsolve
from sage_dfinite.errors import UndecidedError
from sage_dfinite.operators.reading import read_expression
from sage_dfinite.rings.values.continuation import Walk

C = ComplexBallField(300)
D, DD, ZETA = DFiniteRing(QQ), DDFiniteRing(QQ), C(2).zeta()
HALF, FAR = C(0.5), Integer(10) ** 100


def assert_value(ball, true, digits=30):
    assert C(ball).overlaps(true) and ball.rad() <= 10.0**-digits * max(1, abs(true.mid()))


def test_a_d_finite_element_takes_the_engine(monkeypatch):
    monkeypatch.setattr(Walk, "steps", lambda *_: pytest.fail("the walker was used"))
    assert_value(D("bessel_J(0, x)").evaluate(3000, 30), C(3000).bessel_J(0))
    assert_value(D("dilog(-x) + arctan(x)").evaluate(50, 30), C(-50).polylog(2) + C(50).arctan())


@pytest.mark.parametrize(
    ("formula", "limit"),
    [
        ("dilog(x)", ZETA),
        ("arcsin(x)", C.pi() / 2),
        ("(1 - x) log(1 - x)", C(0)),
        ("exp(dilog(x))", ZETA.exp()),
        ("cos(dilog(x)) - 2 sin(arcsin(x)/3)^3", ZETA.cos() - HALF**2),
        ("1/(1 + dilog(x))", 1 / (1 + ZETA)),
        ("tan(x) sqrt(1 - x) + dilog(x)", ZETA),
    ],
)
def test_limits_of_ring_elements(formula, limit):
    assert_value(DD(formula).evaluate(1, 30), limit)


def test_a_limit_is_refuted_or_left_open():
    with pytest.raises(ValueError, match="no finite limit"):
        D("log(1 - x)").evaluate(1)
    with pytest.raises(UndecidedError):
        DD("1/(1 + log(1 - x)^2)").evaluate(1)


@pytest.mark.parametrize("point", ["2", "-1", "1 + I"])
def test_a_start_from_a_singular_point_with_analytic_coefficients(point):
    legendre = dsolve("sin(x) y'' + cos(x) y' + 3/4 sin(x) y = 0", "y(0) = 1")
    z = C(read_expression(point))
    assert_value(legendre.evaluate(point, 30), z.cos().legendre_P(HALF))


@pytest.mark.parametrize("point", ["1", "-1", "-I"])
@pytest.mark.parametrize(
    ("right_side", "integral"),
    [
        ("sqrt(x)", lambda z: 2 * z * z.sqrt() / 3),
        ("sqrt(-x)", lambda z: 2 * z * (-z).sqrt() / 3),
        ("x log(x)", lambda z: z**2 * (2 * z.log() - 1) / 4),
    ],
)
def test_a_singular_start_with_a_branched_right_side(right_side, integral, point):
    y, z = dsolve(f"sin(x) y' + cos(x) y = {right_side}", "y(0) = 0"), C(read_expression(point))
    assert_value(y.evaluate(point, 30), integral(z) / z.sin())


def test_a_limit_with_analytic_coefficients_keeps_the_wronskian():
    yukawa = "u'' + (1 + 2 exp(-x)/x) u = 0"
    regular, other = dsolve(yukawa, "u(0) = 0, u'(0) = 1"), dsolve(yukawa, "u(1) = 0, u'(1) = 1")
    assert_value(other.evaluate(0, 30), -C(regular.evaluate(1, 40)))


def test_a_very_far_point_is_answered_or_refused():
    assert_value(dsolve("y'' = -y", [0, 1, 0]).evaluate(FAR, 30), ComplexBallField(900)(FAR).cos())
    with pytest.raises(ValueError, match="beyond the range"):
        dsolve("y' = y", [0, 1]).evaluate(FAR)
    with pytest.raises(ValueError, match="too far"):
        dsolve("y'' + (cos(x) + cos(pi x)) y = 0", [0, 1, 0]).evaluate(FAR)


def test_all_kinds_read_a_complex_decimal_alike():
    point, true = ComplexField()("0.1", "0.2"), C(QQ((1, 10)), QQ((1, 5))).exp()
    local = differential_operator("y' = y").local_basis(0)[0]
    for function in (dsolve("y' = y", [0, 1]), D("exp(x)"), local):
        assert_value(function.evaluate(point, 30), true)


def test_kinks_at_constants_that_share_no_field():
    y, total = dsolve("y' = sqrt((x - pi)^2) + sqrt((x - e)^2)", [0, 0]), C.pi() + C(1).exp()
    assert_value(y.evaluate(1, 30), total - 1)
    with pytest.raises(ValueError, match="singular point e"):
        y.evaluate(3)


def test_minus_infinity_lies_to_the_left():
    operator = differential_operator("(x^2 + 1) y' = y")
    assert_value(operator.connection_matrix([0, -Infinity], 30)[0, 0], (-C.pi() / 2).exp())
    assert_value(operator.connection_matrix([-Infinity, Infinity], 30)[0, 0], C.pi().exp())


def test_a_transcendental_ray_passes_a_near_singular_point_on_its_own_side():
    # The singular point s is within 10^-59 of the ray, and its logarithm tells the side.
    target = 2 * read_expression("exp(I)")
    centre = C(target / 2)
    real, imag = ((10**60 * part.mid()).floor() for part in (centre.real(), centre.imag()))
    for shift in (-3, 3):
        s = read_expression(f"({real} + ({imag} + {shift}) I)/10^60")
        x = read_expression("x")
        slope = 1 / x**2 + 1 / (2 * (x - s))
        solution = differential_operator([-slope, 1]).local_basis(0)[0]
        true = (-1 / C(target)).exp() * (1 - C(target) / C(s)).sqrt()
        assert_value(solution.evaluate(target, 20), true, 20)
