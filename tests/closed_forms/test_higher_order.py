"""Operators built from known solutions are solved, and the answers hold numerically."""

from random import Random

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from sage_dfinite import DifferentialOperatorRing, differential_operator
from sage_dfinite.closed_forms import closed_form_basis
from sage_dfinite.closed_forms.generalized import one_term_finding, two_term_finding
from sage_dfinite.closed_forms.independence import independent_subset, jet
from sage_dfinite.closed_forms.products import (
    gauged_square_finding,
    power_finding,
    product_finding,
)
from sage_dfinite.closed_forms.products.conics import (
    MissingConstant,
    determinant,
    isotropic_vector,
)
from sage_dfinite.symbolic import leaf_count, to_ball

C = ComplexBallField(200)
RING = DifferentialOperatorRing(QQ, "x")
Dx, x = RING.gen(), RING.base_ring().gen()
THETA = x * Dx
AIRY = Dx**2 - x


def assert_basis(operator, finding, count=None):
    operator = differential_operator(operator)
    symbol, coefficients = operator.parent().symbol(), operator.symbolic_coefficients()
    count = operator.order() if count is None else count
    assert len(independent_subset(finding.solutions, symbol)) == len(finding.solutions) == count
    names = sorted({s for c in coefficients for s in c.variables()}, key=str)
    point = {s: C(QQ((k + 2, 7))) for k, s in enumerate(names)} | {
        symbol: C(QQ((2, 5)), QQ((1, 9)))
    }
    for y in finding.solutions:
        terms = zip(coefficients, jet(y, symbol, len(coefficients)), strict=True)
        residual = sum(to_ball(c, C, point) * to_ball(d, C, point) for c, d in terms)
        assert residual.contains_zero() and residual.rad() < 1e-15


def bessel(nu):
    return THETA**2 + x**2 - QQ(nu) ** 2


def two_terms(lower, upper, factor=1):
    return RING.prod(THETA - QQ(b) for b in lower) - factor * x * RING.prod(
        THETA + QQ(a) for a in upper
    )


@pytest.mark.parametrize("seed", range(8))
def test_pfq_behind_a_moebius_map_a_power_and_an_exp_product(seed):
    random = Random(seed)
    order = random.choice([3, 3, 4])
    lower = [QQ((k, 7)) for k in random.sample(range(7), order)]
    upper = [QQ((random.randint(1, 10), 11)) for _ in range(seed % (order + 1))]
    t = random.choice([x, 1 / (x + 2), (x - 1) / (x + 3), x - 1]) ** random.randint(1, 3)
    L = two_terms(lower, upper, QQ((1, 3))).change_of_variable(t)
    L = L.exp_product(random.choice([0, 1, 1 / (3 * x + 15)]))
    assert_basis(L, two_term_finding(L, elementary=False))


@pytest.mark.parametrize("f", [x**2 + x, (x**2 + 1) / (x - 3), x**3 - x])
@pytest.mark.parametrize("source", ["Dx^3 + x*Dx + a", "x*Dx^4 + a*Dx^3 + b*x"])
def test_pfq_of_a_rational_function(source, f):
    L = differential_operator(source).change_of_variable(f)
    assert_basis(L, two_term_finding(L, elementary=False))


def test_pfq_with_algebraic_parameters():
    L = differential_operator("(x*Dx)^3 - a - x*(x*Dx)^2 - x")
    assert_basis(L, two_term_finding(L, elementary=False))


def test_conjugate_singular_points():
    L = differential_operator("(x^2 + 1)^3*Dx^3 - 6")
    assert_basis(L, one_term_finding(L, closed_form_basis))


@pytest.mark.parametrize("source", ["x^8*Dx^4 - a", "(Dx + x)^3 - 2", "x^3*(x - 1)^3*Dx^3 - 6"])
def test_disguised_constant_coefficients(source):
    L = differential_operator(source)
    assert_basis(L, one_term_finding(L, closed_form_basis))


def test_elementary_series_wait_for_factoring():
    half = QQ((1, 2))
    L = two_terms([0, half, -1], [1, half, half]).exp_product(1 / (3 * x))
    assert not two_term_finding(L, elementary=False).solutions
    assert two_term_finding(L, elementary=True).solutions


def test_integer_differences_leave_a_partial_basis():
    L = two_terms([0, 0, QQ((1, 3))], [])
    finding = two_term_finding(L, elementary=False)
    assert_basis(L, finding, 2)
    assert "integers" in finding.explanation and not finding.decided


def test_a_series_that_ends_before_its_pole_is_a_solution():
    L = two_terms([0, 3, QQ((1, 3))], [-1])
    assert_basis(L, two_term_finding(L, elementary=False))


@pytest.mark.parametrize(
    "source",
    [
        "(x*Dx^2 + Dx)^2 - a^2",
        "(x*Dx^2)^2 + 4",
        pytest.param("(x*Dx^2 + 3*Dx)^3 - 8", marks=pytest.mark.long),
    ],
)
def test_powers_of_bessel_operators_need_no_logarithms(source):
    L = differential_operator(source)
    assert_basis(L, two_term_finding(L, elementary=False))


@pytest.mark.parametrize("k", [2, 3, 4])
def test_symmetric_powers(k):
    L = bessel(QQ((1, 3))).change_of_variable(x**2 - x).symmetric_power(k).exp_product(1 / (x + 1))
    assert_basis(L, power_finding(L, closed_form_basis))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (AIRY, bessel(0)),
        (bessel(QQ((1, 3))), "x*Dx^2 + (b - x)*Dx - a"),
        ("Dx^2 - x - sqrt(2)", "Dx^2 - x + sqrt(2)"),
    ],
)
def test_symmetric_products(first, second):
    L = differential_operator(first).symmetric_product(second).exp_product(x)
    L = differential_operator(L.symbolic_coefficients())
    assert_basis(L, product_finding(L, closed_form_basis))


@pytest.mark.parametrize("seed", range(6))
def test_symmetric_squares_behind_a_gauge_map(seed):
    random = Random(seed)
    model = [AIRY, bessel(QQ((2, 5))), two_terms([0, QQ((1, 3))], [QQ((1, 5)), QQ((2, 7))])][
        seed % 3
    ]
    gauge = sum(
        (random.randint(1, 3) * x + random.randint(-3, 3)) * Dx**k for k in range(2 + seed % 2)
    )
    L = model.symmetric_power(2).gauge(gauge).exp_product(random.choice([0, 1 / (2 * x + 8)]))
    finding = gauged_square_finding(L, closed_form_basis)
    assert_basis(L, finding)
    assert sum(map(leaf_count, finding.solutions)) < 700


@pytest.mark.parametrize("source", ["x^2*Dx^2 + x*Dx + x^2 - n^2", "x^2*Dx^2 + x*Dx + x^2 - 2"])
def test_gauge_maps_with_parameters_and_algebraic_exponents(source):
    L = differential_operator(source).symmetric_power(2).gauge(Dx + 1)
    assert_basis(L, gauged_square_finding(L, closed_form_basis))


def test_other_operators_are_left_alone():
    cubic, quartic = (
        differential_operator("Dx^3 + x*Dx + x^2"),
        differential_operator("Dx^4 + x*Dx + x^2"),
    )
    assert not power_finding(cubic, closed_form_basis).solutions
    assert not gauged_square_finding(cubic, closed_form_basis).solutions
    assert not product_finding(quartic, closed_form_basis).solutions
    assert not two_term_finding(quartic, elementary=False).solutions


@pytest.mark.parametrize("seed", range(10))
def test_points_on_conics(seed):
    random, polynomials = Random(seed), QQ["x"]
    rows = [
        [polynomials([random.randint(-3, 3) for _ in range(3)]) for _ in range(3)] for _ in range(3)
    ]
    weight = polynomials.gen() ** random.randint(0, 3) - seed % 2 * 2
    gram = [[u[0] * v[2] + u[2] * v[0] + weight * u[1] * v[1] for v in rows] for u in rows]
    assert determinant(gram)
    point = isotropic_vector(gram)
    assert any(point) and not sum(
        point[i] * gram[i][j] * point[j] for i in range(3) for j in range(3)
    )


def test_a_conic_without_rational_points_asks_for_a_constant():
    one = QQ["x"].one()
    with pytest.raises(MissingConstant) as caught:
        isotropic_vector([[one * (i == j) for j in range(3)] for i in range(3)])
    assert caught.value.polynomial.list() == [1, 0, 1]


@pytest.mark.parametrize(
    "operator",
    [
        Dx * (1 - x) * Dx * THETA**2,
        Dx * (1 + x**2) * Dx * THETA**2,
        Dx * AIRY.symmetric_power(2),
        (Dx - x) * AIRY.symmetric_power(2),
    ],
)
def test_a_quadric_of_rank_three_is_no_product(operator):
    assert not product_finding(operator, closed_form_basis).solutions


@pytest.mark.parametrize("weight", [3, 4])
def test_polylogarithms_have_a_full_basis(weight):
    operator = Dx * (1 - x) * Dx * THETA ** (weight - 1)
    assert len(closed_form_basis(operator).solutions) == weight + 1
