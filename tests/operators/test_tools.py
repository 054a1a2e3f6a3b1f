import random
from math import prod

import pytest
from sage.functions.all import sin, sqrt
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import DFiniteRing, DifferentialOperatorRing, differential_operator

OPERATORS = DifferentialOperatorRing(QQ)
x, D, s = OPERATORS.variable(), OPERATORS.gen(), SR.var("x")
QUINTIC = (x * D) ** 4 - 5 * x * prod(5 * x * D + k for k in range(1, 5))


def random_operator(seed):
    rng = random.Random(seed)
    rows = [[rng.randint(-3, 3) for _ in range(3)] for _ in range(2 + seed % 2)] + [[1, seed]]
    return OPERATORS([QQ["x"](row) for row in rows])


@pytest.mark.parametrize("seed", range(4))
def test_the_theta_form_is_the_same_equation(seed):
    L = random_operator(seed)
    T = L.theta_form()
    assert sum(c * (x * D) ** k for k, c in enumerate(T)).monic() == L.monic()
    assert OPERATORS(T).monic() == differential_operator(T).monic() == L.monic()


@pytest.mark.parametrize("seed", range(4))
def test_the_curvature_is_a_remainder(seed):
    L, field = random_operator(seed), GF(7)["x"].fraction_field()
    ring = OrePolynomialRing(field, field.derivation(), "D")
    image = ring([field(GF(7)["x"](p)) for p in L.polynomial_coefficients()])
    rows = [(ring.gen() ** (7 + i) % image).padded_list(L.order()) for i in range(L.order())]
    assert [list(row) for row in L.p_curvature(7)] == rows


def test_known_curvatures():
    assert (D - 1).algebraic_change_of_variable(sqrt(s)).p_curvature(11).is_invertible()
    assert not (x * D - 1).algebraic_change_of_variable(1 + sqrt(1 + s)).p_curvature(11)
    assert QUINTIC.p_curvature(11).is_nilpotent() and QUINTIC.p_curvature(11)
    for L, p in [(D - 1, 6), (5 * D - 1, 5), (differential_operator("y' = a y"), 5)]:
        with pytest.raises(ValueError):
            L.p_curvature(p)


@pytest.mark.parametrize("seed", range(4))
def test_desingularization(seed):
    L = random_operator(seed).gauge(D + x)
    M = L.desingularize()
    assert L.apparent_singularities() and not M % L and M.order() == L.order() + 1
    assert M.polynomial_coefficients()[-1].radical().monic().degree() == (seed > 0)
    assert (x * D - 3).desingularize() == D**4


@pytest.mark.parametrize(
    "g", [sqrt(1 + s) - 1, s * (1 + s) ** QQ("-1/3"), sqrt(1 + s) - sqrt(1 - s)]
)
def test_algebraic_changes(g):
    L, ring = D**2 - x, DFiniteRing(QQ)
    composed = ring.solution(L, [1, 2]).series(40)(ring(g).series(40))
    assert not L.algebraic_change_of_variable(g)(composed)


def test_algebraic_changes_by_polynomials():
    u, y = QQ["x, y"].gens()
    assert (D - 1).algebraic_change_of_variable(y**2 - u) == 4 * x * D**2 + 2 * D - 1
    for g in (sin(s), SR(2), y - 1):
        with pytest.raises(ValueError):
            (D - 1).algebraic_change_of_variable(g)


def test_the_mirror_map_of_the_quintic():
    *_, logarithmic, period = QUINTIC.local_basis(0)
    z, w = PowerSeriesRing(QQ, "x").gen(), period.power_series(4)
    m = logarithmic.power_series(4) / w
    coupling = 5 / ((1 - 5**5 * z) * w**2 * (1 + z * m.derivative()) ** 3)
    assert coupling((z * m.exp()).reverse()).list()[:3] == [5, 2875, 2875 + 8 * 609250]
