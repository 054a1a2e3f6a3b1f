"""Borel sums against Arb's special functions, and the laws of Stokes and connection matrices."""

from cmath import rect
from math import prod
from random import Random

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity as oo
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from sage_dfinite import LocalSolutionSpace, differential_operator
from sage_dfinite.numerics.irregular import (
    connection_matrix,
    sectorial_basis,
    stokes_directions,
    stokes_matrices,
)
from sage_dfinite.numerics.irregular.neighbourhood import neighbourhood

C = ComplexBallField(512)
PI = C.pi()
x = QQ["x"].gen()


def assert_value(ball, true, digits):
    assert C(ball).overlaps(true)
    assert ball.rad() <= 10.0**-digits * max(1, abs(true.mid()))


def basis(operator, point):
    return differential_operator(operator).local_basis(point)


def kummer(a, b):
    return [-a, b - x, x]


def random_point(random):
    return QQ((random.randint(-30, 30), 7)) + I * QQ((random.choice([-9, -2, 1, 5, 20]), 5))


@pytest.mark.parametrize("seed", range(6))
def test_tricomi_is_the_sum_of_its_series(seed):
    random = Random(seed)
    a, b = (QQ((random.randint(-12, 12), random.randint(1, 4))) for _ in "ab")
    z, digits = random_point(random), random.choice([10, 30, 60])
    growing, tricomi = basis(kummer(a, b), oo)
    assert_value(tricomi.evaluate(z, digits), C(z).hypergeometric_U(a, b), digits)
    # The other solution is e^z U(b - a, b, -z), up to the branch of its power.
    scale = C(z).exp() * C(z) ** (a - b) * C(-z) ** (b - a)
    assert_value(growing.evaluate(z, digits), scale * C(-z).hypergeometric_U(b - a, b), digits)


@pytest.mark.parametrize("z", [2 + I, 5, -1 + 3 * I, 10**4, SR(2).sqrt(), pi])
def test_airy_is_ramified(z):
    value = basis("Dx^2 - x", oo)[1].evaluate(z, 30)
    assert_value(value, 2 * PI.sqrt() * C(z).airy_ai(), 30)


def test_direction_chooses_the_sector():
    recessive = basis("Dx^2 - x", oo)[1]
    for z in (-3, -3 - I, 0):
        value = recessive.evaluate(z, 20, direction=0)
        assert_value(value, 2 * PI.sqrt() * C(z).airy_ai(), 20)
    assert not recessive.evaluate(-3, 20).overlaps(recessive.evaluate(-3, 20, direction=0))


@pytest.mark.parametrize("k", [2, 3, 5])
def test_high_poincare_rank(k):
    # sqrt(x) K_nu(x^k / k), with nu = 1/(2k)
    z = QQ((3, 2)) + I / 10
    value = basis([-(x ** (2 * k - 2)), 0, 1], oo)[1].evaluate(z, 25)
    true = C(z).sqrt() * (C(z) ** k / k).bessel_K(QQ((1, 2 * k))) * (2 / (PI * k)).sqrt()
    assert_value(value, true, 25)


def test_exponential_part_with_lower_terms():
    # Airy's function of x + 1 has the exponential part -2/3 x^(3/2) - x^(1/2).
    value = basis("Dx^2 - x - 1", oo)[1].evaluate(1 + I, 25)
    assert_value(value, 2 * PI.sqrt() * C(2, 1).airy_ai(), 25)


def test_level_one_half():
    value = basis("x*Dx^2 + Dx - 1", oo)[1].evaluate(-2 + I, 25)
    assert_value(value, 2 * (2 * C(-2, 1).sqrt()).bessel_K(0) / PI.sqrt(), 25)


def test_logarithms_in_a_divergent_series():
    # The solutions are U(a, b, x) times 1 and log(x).
    L = differential_operator(kummer(QQ((1, 3)), QQ((1, 2)))).symmetric_product("x*Dx^2 + Dx")
    z = 2 + I
    with_logarithm, plain = L.local_basis(oo)[2:]
    assert with_logarithm.log_degree() == 1
    true = C(z).hypergeometric_U(QQ((1, 3)), QQ((1, 2)))
    assert_value(plain.evaluate(z, 20), true, 20)
    assert_value(with_logarithm.evaluate(z, 20), -true * C(z).log(), 20)


def test_three_exponential_parts_of_very_different_sizes():
    L = differential_operator(kummer(QQ((1, 3)), QQ((1, 2)))).lclm("Dx + 6")
    z = 1 + 2 * I
    _, tricomi, decaying = L.local_basis(oo)
    assert_value(tricomi.evaluate(z, 15), C(z).hypergeometric_U(QQ((1, 3)), QQ((1, 2))), 15)
    assert_value(decaying.evaluate(z, 15), C(-6 * z).exp(), 15)


def test_algebraic_singular_point():
    # Euler's series in t = x - i, over the rational numbers.
    euler = differential_operator("(x - I)^2*Dx^2 + (3*(x - I) + 1)*Dx + 1")
    L = euler.lclm(differential_operator("(x + I)^2*Dx^2 + (3*(x + I) + 1)*Dx + 1"))
    t = C(QQ((1, 2)), QQ((1, 4)))
    true = (1 / t).exp() * (1 / t).exp_integral_e(1) / t
    V = LocalSolutionSpace(L, QQbar(I))
    y = V([0, 1, -1, 2])
    assert y.coefficient(6) == 720
    assert_value(y.evaluate(QQ((1, 2)) + 5 * I / 4, 15), true, 15)


def test_regular_points():
    z = 3 - I
    assert_value(basis("x*Dx^2 + Dx + x", 0)[1].evaluate(z, 30), C(z).bessel_J(0), 30)
    assert_value(basis("(x^2 + 1)*Dx^2 + 2*x*Dx", oo)[1].evaluate(z, 30), C(1 / z).arctan(), 30)
    assert_value(basis("x^2*Dx + 1", 0)[0].evaluate(-z, 30), C(-1 / z).exp(), 30)


@pytest.mark.parametrize("z", [3, QQ((1, 7)), -2, 5 * I])
def test_points_in_the_middle_of_a_sector(z):
    outgoing = basis("x*Dx^2 + Dx + x", oo)[1].evaluate(z, 20, direction=1)
    hankel = C(z).bessel_J(0) + C(0, 1) * C(z).bessel_Y(0)
    assert_value(outgoing, hankel * (PI * C(0, 1) / 2).sqrt(), 20)
    if z == 3:
        assert_value(basis("x*Dx^2 + Dx + x", oo)[1].evaluate(z, 20), C(outgoing), 20)
        assert_value(basis("(x^2 + 1)*Dx^2 + 2*x*Dx", oo)[1].evaluate(z), (1 / C(z)).arctan(), 15)


@pytest.mark.parametrize("seed", range(4))
def test_values_far_and_near_belong_to_one_solution(seed):
    random = Random(seed)
    # The roots of the characteristic polynomial are imaginary, so the real axis is no Stokes line.
    a, b, c = (random.randint(1, 4) for _ in "abc")
    L = differential_operator([a * x**2 + b * x - 1, c * x, x**2 + random.randint(1, 3)])
    jets = connection_matrix(L, [oo, 1], 20)
    for j, y in enumerate(L.local_basis(oo)):
        continued = L.numerical_solution(list(jets.column(j)), [1, 60], 1e-15)
        assert y.evaluate(60, 10).overlaps(continued) and continued.rad() < 1e-10
        assert y.evaluate(1, 20).overlaps(jets[0, j])


def test_connection_to_a_regular_infinity():
    M = connection_matrix("x*(1 - x)*Dx^2 + (1 - 2*x)*Dx - 1/4", [1, oo], 25)
    assert_value(M[0, 1], -1 / PI, 25)
    assert_value(M[1, 1], 4 * C(2).log() / PI, 25)
    assert_value(connection_matrix("Dx - x", [oo, pi])[0, 0], (PI**2 / 2).exp(), 15)


def test_convergent_series_in_a_stokes_direction():
    value = basis("x^2*Dx^2 + (3*x + 1)*Dx + 1", 0)[0].evaluate(2, 20)
    assert_value(value, C(QQ((1, 2))).exp() / 2, 20)


def test_ball_argument():
    z = C(2, 1).add_error(QQ((1, 10**6)))
    value = basis("Dx^2 - x", oo)[1].evaluate(z, 20)
    assert value.rad() < 1e-4
    for shift in (0, QQ((1, 10**6)), -I / 10**6):
        assert 2 * PI.sqrt() * C(2 + I + shift).airy_ai() in C(value)


@pytest.mark.parametrize("seed", range(3))
def test_remainder_bounds_hold_at_low_accuracy(seed):
    random = Random(seed)
    rows = [[random.randint(-5, 5) for _ in range(3)] for _ in range(3)]
    L = [QQ["x"](row) for row in rows[:2]] + [x**2 + rows[2][0]]
    L[0] += (11 + seed) * x**2
    for y in basis(L, oo):
        for z in (9 + 31 * I / 3, 400 + 700 * I):
            assert C(y.evaluate(z, 40)) in C(y.evaluate(z, 1))


@pytest.mark.parametrize("phase", [0.05, 0.9, 2.5])
def test_clearance_is_a_lower_bound(phase):
    around = neighbourhood(LocalSolutionSpace("Dx^4 - 3*Dx^2 + 20*Dx - 1", oo))
    for equation, group in zip(around.equations, around.stokes.group_of, strict=True):
        points = [complex(s) for s in around.stokes.singularities(group)]
        least = min(
            prod(abs(rect(u, phase) - s) / max(u, abs(s)) for s in points)
            for u in (1.03**k for k in range(-300, 300))
        )
        assert 0 < float(equation.clearance(phase)) <= least


def test_stokes_matrices_of_bessel():
    nu = QQ((1, 5))
    L = [-(x**2) - nu**2, x, x**2]
    zero, half_turn = stokes_directions(L, oo)
    assert zero.contains_zero() and C(half_turn).overlaps(PI)
    first, second = stokes_matrices(L, oo, 30)
    assert first[0, 1].is_zero() and second[1, 0].is_zero()
    assert_value(first[1, 0], C(0, 2) * (PI * nu).cos(), 30)
    assert_value(second[0, 1], C(0, 2) * (PI * nu).cos(), 30)


def test_stokes_matrix_at_a_finite_point_is_the_jump():
    L = "x^2*Dx^2 + (3*x + 1)*Dx + 1"
    f, g = basis(L, 0)
    S = stokes_matrices(L, 0)[1]
    before, after = (g.evaluate(-1, direction=d) for d in (3, 3.3))
    assert before.overlaps(after + S[0, 1] * f.evaluate(-1))
    assert C(abs(S[0, 1])).overlaps(2 * PI)


def test_entire_solutions_make_the_stokes_matrices_cancel():
    # The product of the Stokes matrices undoes the formal monodromy, which here is diagonal.
    product = 1
    for S in stokes_matrices("Dx^3 - x^2*Dx - x/2 + x^3", oo, 10):
        product = S * product
    for i, y in enumerate(basis("Dx^3 - x^2*Dx - x/2 + x^3", oo)):
        assert C(product[i, i]).overlaps((2 * PI * C(0, 1) * C(y.exponent())).exp())
        assert all(product[i, j].contains_zero() for j in range(3) if j != i)


def test_connection_matrices():
    a, b = QQ((1, 3)), QQ((3, 4))
    M = connection_matrix(kummer(a, b), [oo, 0], 25, start_direction=1)
    assert_value(M[0, 1], C(1 - b).gamma() / C(a - b + 1).gamma(), 25)
    assert_value(M[1, 1], C(b - 1).gamma() / C(a).gamma(), 25)
    back = connection_matrix(kummer(a, b), [0, 1 + I, oo], 25)
    assert all(entry.contains_zero() for entry in (back * M - 1).list())


def test_connection_between_two_irregular_points():
    L = "x^4*Dx^2 + 2*x^3*Dx - x^4 - 1 - x"
    M = connection_matrix(L, [0, 1 + I, oo], 15)
    at_zero, at_infinity = ([y.evaluate(1 + I) for y in basis(L, p)] for p in (0, oo))
    for j in range(2):
        assert at_zero[j].overlaps(sum(M[i, j] * at_infinity[i] for i in range(2)))


def test_sectorial_basis_separates_the_exponential_parts():
    base, jets, groups = sectorial_basis("Dx^2 - 4", oo, 60)
    assert groups == [[0], [1]]
    assert (
        C(jets[0][0]).overlaps(C(2 * base).exp()) and (jets[1][1] / jets[1][0] + 2).contains_zero()
    )


def test_refusals():
    growing = basis("Dx^2 - x", oo)[0]
    with pytest.raises(ValueError, match=r"arg\(x\) = 0 is a Stokes direction"):
        growing.evaluate(1)
    with pytest.raises(ValueError, match="end_direction"):
        connection_matrix("Dx^2 - x", [0, oo])
    with pytest.raises(ValueError, match="parameters"):
        basis("Dx^2 - a*x", oo)[0].evaluate(1)
    with pytest.raises(ValueError, match="singular point"):
        basis("x^2*Dx + 1", 0)[0].evaluate(0)
    with pytest.raises(ValueError, match="singular point"):
        basis("x^2*(x - 1)*Dx + 1/3", 0)[0].evaluate(2)
    with pytest.raises(ValueError, match="range"):
        growing.evaluate(10**30 + I)
    with pytest.raises(ValueError, match="angle"):
        growing.evaluate(1, direction=I)
    with pytest.raises(ValueError, match="digits"):
        growing.evaluate(I, digits=0)


@pytest.mark.long
def test_large_parameter_and_many_digits():
    z = 2 + I
    value = basis("x^2*Dx^2 + x*Dx - x^2 - 10000", oo)[1].evaluate(z, 30)
    assert_value(value, C(z).bessel_K(100) * (2 / PI).sqrt(), 30)
    fine = ComplexBallField(4000)
    value = basis("Dx^2 - x", oo)[1].evaluate(z, 1000)
    assert fine(value).overlaps(2 * fine.pi().sqrt() * fine(z).airy_ai())
    assert value.rad().log10() < -1000
