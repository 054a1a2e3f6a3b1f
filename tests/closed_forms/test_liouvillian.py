import pickle
from itertools import count

import pytest
from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from sage_dfinite import DifferentialOperatorRing, UndecidedError, differential_operator
from sage_dfinite.closed_forms.liouvillian.higher_order import _has_further_semi_invariant
from sage_dfinite.symbolic import is_solution, leaf_count

RING = DifferentialOperatorRing(QQ)
D, x = RING.gen(), RING.base_ring().gen()


def gauss(differences):
    """The normal form with these exponent differences at 0, 1 and infinity."""
    a, b, c = (QQ(d) ** 2 - 1 for d in differences.split())
    return (D**2 - ((1 - x) * a + x * b - x * (1 - x) * c) / (2 * x * (1 - x)) ** 2).primitive()


SCHWARZ = {
    "1/2 1/2 2/7": ("imprimitive", 28),
    "1/2 1/2 1/2": ("imprimitive", 8),
    "1/2 1/3 1/3": ("tetrahedral", 24),
    "2/3 1/3 1/3": ("tetrahedral", 24),
    "1/2 1/3 1/4": ("octahedral", 48),
    "2/3 1/4 1/4": ("octahedral", 48),
    "1/2 1/3 1/5": ("icosahedral", 120),
    "2/5 1/3 1/3": ("icosahedral", 120),
    "2/3 1/5 1/5": ("icosahedral", 120),
    "1/2 2/5 1/5": ("icosahedral", 120),
    "3/5 1/3 1/5": ("icosahedral", 120),
    "2/5 2/5 2/5": ("icosahedral", 120),
    "2/3 1/3 1/5": ("icosahedral", 120),
    "4/5 1/5 1/5": ("icosahedral", 120),
    "1/2 2/5 1/3": ("icosahedral", 120),
    "3/5 2/5 1/3": ("icosahedral", 120),
    "1/3 1/3 1/3": ("reducible", Infinity),
    "1/3 1/3 1": ("reducible", 3),
    "1/2 1/3 1/6": ("reducible", Infinity),
    "1/2 1/3 1/7": ("SL2", Infinity),
    "1/5 1/5 1/5": ("SL2", Infinity),
    "1/2 1/4 1/5": ("SL2", Infinity),
    "1/2 1/2 0": ("reducible", Infinity),
}


@pytest.mark.parametrize("differences", SCHWARZ)
def test_schwarz_list(differences):
    group = gauss(differences).galois_group()
    assert (group.kind(), group.order()) == SCHWARZ[differences]


def has_solutions_as_roots(polynomial, potential):
    """Check u'' = Q u by implicit differentiation, for all roots over one ordinary point."""
    for point in map(QQ, count(2)):
        parts = [polynomial]
        for _ in range(2):
            parts.append(parts[-1].map_coefficients(lambda c: c.derivative()))
        P, Px, Pxx = (QQ["Y"]([c(point) for c in part.list()]) for part in parts)
        if P.is_squarefree():
            break
    Py = P.derivative()
    second = Pxx * Py**2 - 2 * Px.derivative() * Px * Py + Py.derivative() * Px**2
    return not (second + potential(point) * P.parent().gen() * Py**3) % P


@pytest.mark.parametrize(
    "differences",
    ["1/3 1/3 1", "1/2 1/2 2/7", "1/2 3/2 1/4", "1/2 1/3 1/3", "2/3 1/4 1/4", "1/2 2/5 1/3"],
)
def test_minimal_polynomials(differences):
    L = gauss(differences).change_of_variable(x**2 + x).exp_product(x)
    group = L.galois_group()
    normal = L.exp_product(-group.common_factor().logarithmic_derivative()).monic()
    polynomial = group.minimal_polynomial()
    assert polynomial.degree() == group.order() and not normal[1]
    assert has_solutions_as_roots(polynomial, -normal[0])


def assert_readable_basis(L, size, leaves):
    basis = L.liouvillian_solutions()
    assert len(basis) == size and sum(map(leaf_count, basis)) <= leaves
    assert all(is_solution(L.symbolic_coefficients(), y, L.parent().symbol()) for y in basis)
    return basis


@pytest.mark.parametrize(
    "differences", ["1/2 1/2 1/5", "1/2 1/3 1/3", "1/2 1/3 1/4", "1/2 1/3 1/5"]
)
def test_disguised_finite_groups(differences):
    L = gauss(differences).change_of_variable((x**2 - 3) / (x + 2)).gauge(D + 1).exp_product(1)
    assert L.galois_group().kind() == SCHWARZ.get(differences, ["imprimitive"])[0]
    assert "integrate" not in str(assert_readable_basis(L, 2, 200))


def test_a_pullback_past_the_heuristic_search():
    L = gauss("1/2 1/3 1/5").change_of_variable((x**5 + x + 3) / (x**2 + 7))
    assert_readable_basis(L, 2, 150)


@pytest.mark.parametrize(
    ("equation", "leaves", "has_integral"),
    [
        ("(x^2 + 1) y'' + x y' + a y = 0", 12, False),
        ("(27 x^2 + 4) y'' + 27 x y' = y", 30, False),
        ("4 x (x + 1) y'' + 2 (1 - x) y' = (x + 1)^3 y", 30, False),
        ("(x^5 + x + 1) y'' + (5 x^4 + 1)/2 y' = y", 30, True),
        ("(x^4 + 1) y'' + (2 x^3 - (x^4 + 1)/x) y' = a^2 x^2 y", 30, False),
        ("16 x^2 y'' + 32 x y' = (4 x + 5) y", 24, False),
        ("(x - sqrt(2)) y'' + y'/2 + y = 0", 20, False),
    ],
)
def test_imprimitive_equations(equation, leaves, has_integral):
    L = differential_operator(equation)
    assert L.galois_group().kind() == "imprimitive" and not L.galois_group().is_finite()
    assert ("integrate" in str(assert_readable_basis(L, 2, leaves))) == has_integral


@pytest.mark.parametrize(
    ("equation", "argument"),
    [
        ("4 x y'' + 2 y' = a y", x**2 + 1),
        ("4 x y'' + 2 y' + y = 0", x**3 + x + 1),
        ("(1 - x^2) y'' - x y' + n^2 y = 0", x),
        ("(1 - x^2) y'' - x y' + 3 y = 0", x + 3 / x),
    ],
)
def test_a_gauge_map_leaves_imprimitive_solutions_elementary(equation, argument):
    L = differential_operator(equation).change_of_variable(argument).gauge(D + 1)
    for M in (L, L.gauge(D + x) if L.constants() is QQ else L):
        text = str(assert_readable_basis(M, 2, 250))
        assert "integrate" not in text and "hypergeometric" not in text


def test_three_conjugate_pairs_of_lines():
    L = differential_operator("(x^3 - 2) y'' + 3/2 x^2 y' = 3/16 x y")
    assert L.galois_group().order() == 8
    assert_readable_basis(L, 2, 150)


def of_differential(theta):
    return (D**2 - theta.derivative() / theta / 2 * D - theta).primitive()


def test_finiteness_depends_on_the_order_of_a_divisor():
    # Chebyshev's pseudo-elliptic integral, and a neighbour that is not one.
    quartic = x**4 + 4 * x**3 - 6 * x**2 + 4 * x + 1
    assert of_differential((3 * x - 1) ** 2 / quartic / 49).galois_group().is_finite() is False
    quartic = x**4 + 10 * x**2 - 96 * x - 71
    L = of_differential(x**2 / quartic)
    assert L.galois_group().order() == 16
    assert "integrate" not in str(assert_readable_basis(L, 2, 120))
    assert not of_differential(x**2 / (quartic - 1)).galois_group().is_finite()
    with pytest.raises(UndecidedError, match="finite order"):
        of_differential(x**4 / (x**6 + x + 1)).galois_group().order()


def test_a_finite_group_with_parameters():
    L = differential_operator("x (a - x) y'' + (a/2 - 7/6 x) y' + y/48 = 0")
    assert L.galois_group().kind() == "tetrahedral"
    assert_readable_basis(L, 2, 40)


AIRY, ROOT = D**2 - x, 4 * x * D**2 + 2 * D - 1


@pytest.mark.parametrize(
    ("L", "dimension"),
    [
        (D - x, 1),
        (D * ROOT, 3),
        (AIRY * ROOT, 2),
        (ROOT * AIRY, 0),
        (AIRY.lclm(ROOT), 2),
        ((D - 1).lclm(AIRY * D), 2),
        (AIRY.symmetric_power(2), 0),
        (gauss("1/2 1/3 1/4").symmetric_power(2), 3),
    ],
    ids=range(8),
)
def test_higher_orders(L, dimension):
    assert L.is_liouvillian() == (dimension == L.order())
    assert_readable_basis(L, dimension, 200)


@pytest.mark.parametrize(
    "equation",
    [
        "x^2 y''' + 3 x y'' + y' = y",
        "y''' = x y",
        "y''' = a x y",
        "x^2 (1 - x) y''' + x (2 - 4 x) y'' + (2/9 - 5/2 x) y' = y/7",
    ],
)
def test_irreducible_operators_of_order_three(equation):
    assert differential_operator(equation).is_liouvillian() is False


def hypergeometric(upper, lower):
    theta = x * D
    return RING.prod(theta + QQ(b) - 1 for b in lower.split()) - x * RING.prod(
        theta + QQ(a) for a in upper.split()
    )


@pytest.mark.parametrize(
    "L",
    [
        hypergeometric("", "1 1/3 2/3"),
        hypergeometric("3/14 5/14 13/14", "1 1/3 2/3"),
        gauss("1/2 1/3 1/4").symmetric_power(2).gauge(x * D + 1),
        pytest.param(hypergeometric("1/30 19/30 5/6", "1 1/5 4/5"), marks=pytest.mark.long),
    ],
    ids=["monomial", "Klein", "octahedral", "Valentiner"],
)
def test_liouvillian_operators_of_order_three(L):
    assert L.is_irreducible() and L.is_liouvillian()


@pytest.mark.long
def test_semi_invariants_alone_deny_a_hypergeometric_operator():
    assert not _has_further_semi_invariant(hypergeometric("", "1 1/3 1/5"))


def test_products_of_order_four():
    assert not AIRY.symmetric_product(ROOT).is_liouvillian()
    assert not AIRY.symmetric_product(D**2 - 2 * x).gauge(D + 1).is_liouvillian()
    assert ROOT.symmetric_product(ROOT.change_of_variable(x - 1)).is_liouvillian()


def test_a_liouvillian_operator_of_order_four_is_not_denied():
    with pytest.raises(UndecidedError, match="up to order 3"):
        hypergeometric("1/5 2/5 3/5 4/5", "1 1/4 1/2 3/4").exp_product(1).is_liouvillian()
    assert hypergeometric("1/5 2/5 3/5 4/5", "1 1/4 1/2 3/4").is_liouvillian()


def test_the_group_as_an_object():
    group = gauss("1/2 1/3 1/4").galois_group()
    assert pickle.loads(pickle.dumps(group)) == group and "Octahedral" in latex(group)
    with pytest.raises(ValueError, match="infinite"):
        AIRY.galois_group().minimal_polynomial()
    with pytest.raises(ValueError, match="order 2"):
        D.galois_group()
    with pytest.raises(ValueError, match="rational"):
        differential_operator("y'' = sin(x) y").is_liouvillian()
