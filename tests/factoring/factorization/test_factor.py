"""Factorizations of operators whose factors are known by construction."""

from random import Random

import pytest
from sage.misc.misc_c import prod
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_dfinite import DifferentialOperatorRing, UndecidedError, differential_operator
from sage_dfinite.factoring.factorization import homomorphisms
from sage_dfinite.factoring.factorization.complete import socle
from sage_dfinite.factoring.factorization.relations import candidate_relations, top_solutions
from sage_dfinite.factoring.factorization.splitting import _factor_by_elimination
from sage_dfinite.local import exponent_classes, singular_places
from sage_dfinite.operators.vectors import annihilator_of_vector

RING = DifferentialOperatorRing(QQ)
x, Dx = RING.variable(), RING.gen()
THETA = x * Dx
AIRY, BESSEL = Dx**2 - x, x * Dx**2 + Dx + x
GAUSS = THETA * (3 * THETA - 1) - x * (5 * THETA + 1) * (7 * THETA + 1)
ELLIPTIC = 4 * THETA**2 - x * (2 * THETA + 1) ** 2


def orders(L, **options):
    """The sorted orders of the factors, after a check of the product."""
    factorization = L.factor(**options)
    assert factorization.value() == L
    return sorted(F.order() for F, power in factorization for _ in range(power))


def summand_orders(L, **options):
    parts = L.lclm_decomposition(**options)
    assert parts[0].lclm(*parts[1:]).monic() == L.monic()
    return [part.order() for part in parts]


def random_operator(order, random):
    def number():
        return QQ((random.randint(-6, 6), random.choice([1, 1, 2, 3])))

    if random.random() < 0.4:
        upper = prod((THETA - number() for _ in range(random.randint(0, order))), RING.one())
        return prod(THETA - number() for _ in range(order)) - x * upper
    lead = random.choice([1, x, x**2, x**3, x * (x - 1), x**2 + 1, (x**2 - 2) ** 2])
    lower = [sum(number() * x**k for k in range(random.randint(0, 3))) for _ in range(order)]
    return RING([*lower, lead])


SEEDS = [*range(8), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(8, 150))]


@pytest.mark.parametrize("seed", SEEDS)
def test_orders_of_factors_add_up(seed):
    random = Random(seed)
    A, B = random_operator(random.choice([2, 2, 3]), random), random_operator(2, random)
    assert orders(A * B) == sorted(orders(A) + orders(B))
    assert orders(B * B) == sorted(2 * orders(B))


@pytest.mark.parametrize("seed", SEEDS)
def test_degree_bound_misses_no_relation(seed):
    """In a direct sum, every class of exponents must show a relation."""
    random = Random(seed)
    A, B = (random_operator(random.choice([1, 2, 3]), random) for _ in range(2))
    L = A.gauge(Dx + x).lclm(B)
    for place in singular_places(A * B):
        for c in exponent_classes(L, place) if place.degree == 1 else ():
            assert next(candidate_relations(L, c, top_solutions(c)), None) is not None


@pytest.mark.parametrize(
    "L",
    [
        Dx**7 - x,
        AIRY.symmetric_power(5),
        ELLIPTIC.symmetric_power(3),
        AIRY.symmetric_product(BESSEL),
        GAUSS.symmetric_product(GAUSS.change_of_variable(1 - x)),
        (GAUSS * BESSEL + x**3).gauge(Dx),
    ],
)
def test_irreducible(L):
    assert L.is_irreducible() and orders(L) == [L.order()] and L.eigenring() == [1]


@pytest.mark.parametrize(
    ("L", "expected", "summands"),
    [
        (ELLIPTIC**2, [2, 2], [4]),
        (AIRY**2, [2, 2], [2, 2]),
        (AIRY * BESSEL * AIRY * BESSEL, [2, 2, 2, 2], [8]),
        (GAUSS.lclm(GAUSS.gauge(Dx + 1), GAUSS.gauge(Dx + x)), [2, 2, 2], [2, 2, 2]),
        (GAUSS.symmetric_product(GAUSS.gauge(Dx + 1)), [1, 3], [1, 3]),
        ((Dx * GAUSS).lclm(AIRY), [1, 2, 2], [2, 3]),
        (GAUSS * (THETA * (3 * THETA - 301) - x * (5 * THETA + 1)), [2, 2], [4]),
        (((x**3 - 2) ** 2 * Dx**2 + x) * ((x**3 - 2) ** 2 * Dx**2 + 1), [2, 2], [4]),
        (THETA**3, [1, 1, 1], [3]),
    ],
)
def test_repeated_isomorphic_and_hidden_factors(L, expected, summands):
    assert orders(L) == orders(L, extend=False) == expected
    assert summand_orders(L) == summand_orders(L, extend=False) == summands
    assert L.factor().unit().constants() is QQ


@pytest.mark.parametrize(
    ("text", "absolute"),
    [
        ("Dx^3 - 2", [1, 1, 1]),
        ("x^2*Dx^2 + x*Dx - 2", [1, 1]),
        ("(Dx^2 - x)^2 + 1", [2, 2]),
        ("(Dx^2 - x)^2 - a", [2, 2]),
        ("Dx^2 + a*Dx + b", [1, 1]),
    ],
)
def test_factors_that_need_larger_constants(text, absolute):
    L = differential_operator(text)
    assert L.is_irreducible(extend=False) and not L.is_irreducible()
    assert orders(L, extend=False) == summand_orders(L, extend=False) == [L.order()]
    assert orders(L) == summand_orders(L) == absolute


def test_answers_follow_the_constants_of_equal_operators():
    L = Dx**2 - 2
    assert L.is_irreducible(extend=False)
    assert not L.change_constants(QuadraticField(2)).is_irreducible(extend=False)


def test_factors_are_monic():
    factorization = (x * AIRY * (Dx - 1 / x)).factor()
    assert list(factorization) == [(AIRY, 1), (Dx - 1 / x, 1)] and factorization.unit() == x


def quaternionic(K, u, v):
    """Left multiplication by x i + j on the algebra with i^2 = u, j^2 = v, its eigenring."""
    ring = DifferentialOperatorRing(K)
    t = ring.variable()
    system = [[0, t, 1, 0], [u * t, 0, 0, -1], [v, 0, 0, t], [0, -v, u * t, 0]]
    return annihilator_of_vector(ring, [1, 0, 0, 0], system)


@pytest.mark.parametrize(
    ("K", "u", "v", "splits"),
    [
        (QQ, -1, -1, False),
        (QQ, 5, 1009, True),
        (QQ, 5, 1013, False),
        (QuadraticField(5), -1, -1, False),
        (QuadraticField(-163), -1, -1, True),
    ],
)
def test_quaternion_eigenrings(K, u, v, splits):
    L = quaternionic(K, u, v)
    assert len(L.eigenring()) == 4 and orders(L) == [2, 2]
    expected = [2, 2] if splits else [4]
    assert orders(L, extend=False) == summand_orders(L, extend=False) == expected


def test_undecided_eigenring_is_not_called_irreducible():
    K = QQ["a, b"].fraction_field()
    L = quaternionic(K, *K.gens())
    assert orders(L) == [2, 2]
    with pytest.raises(UndecidedError):
        L.is_irreducible(extend=False)


def test_elimination_turns_a_relation_into_a_factor():
    inner = BESSEL.lclm(BESSEL.gauge(Dx + 1))
    factor = _factor_by_elimination(AIRY * inner, [RING.one(), -Dx - 1])
    assert factor.order() < 6 and not factor % BESSEL


def test_large_splitting_field_is_avoided():
    factors = (Dx**5 - Dx - 1).factor()
    assert len(factors) == 5 and factors.unit().constants() is QQbar
    assert all((-F[0].numerator()[0]).minpoly().list() == [-1, -1, 0, 0, 0, 1] for F, _ in factors)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("Dx^2 - a*x", "x*(1 - x)*Dx^2 + (c - (a + b + 1)*x)*Dx - a*b"),
        ("x*(1 - x)*Dx^2 + (c - (a + b + 1)*x)*Dx - a*b", "Dx^2 - a*x"),
        ("x^2*Dx^2 + (6 - a - x)*x*Dx + (a + 1/2)*x - 5*a", "x^2*Dx^2 + 8*x*Dx - x + 12"),
        ("Dx^2 - sqrt(2)*x", "(x^2 - 3)*Dx^2 + I*x"),
    ],
)
def test_parameters_and_algebraic_constants(left, right):
    A, B = differential_operator(left), differential_operator(right)
    assert orders(A * B) == [2, 2]
    assert summand_orders(A.lclm(B)) == [2, 2]


@pytest.mark.parametrize(
    ("text", "gauge"),
    [
        ("x*Dx^2 + Dx + x", "(x^9 + 1)*Dx + 1/x"),
        ("x^3*Dx^3 + Dx + x^4", "Dx^2 + x"),
        ("(x^2 + 1)^3*Dx^2 + x", "Dx + 1/(x^2 + 1)"),
        ("x*Dx^2 + (b - x)*Dx - a", "Dx"),
        ("Dx^2 - x - a", "(x + a)^6*Dx + (a*x + 1)^6"),
        ("Dx^2 - a*x", "(x + b)^6*Dx + (x + 1)^6"),
        ("Dx^2 - sqrt(2)*x", "(x + I)^4*Dx + (x + 1)^4"),
        ("Dx^2 - sqrt(2)*x", "(x + a)^5*Dx + (x + 1)^5"),
    ],
)
def test_homomorphisms_recover_a_gauge_map(text, gauge):
    L, G = differential_operator(text), differential_operator(gauge)
    [H] = homomorphisms(L, L.gauge(G))
    assert H.monic() == G.monic()
    assert homomorphisms(L, L.exp_product(1)) == []


def test_homomorphisms_over_an_extension_of_the_parameters():
    [(F, _), _] = differential_operator("(Dx^2 - x)^2 - a").factor()
    root, t = F.constants().gen(), F.parent().variable()
    G = F.parent()([(t + 1) ** 5, (t + root) ** 5])
    assert [H.monic() for H in homomorphisms(F, F.gauge(G))] == [G.monic()]


def test_eigenring_is_a_matrix_algebra():
    L = GAUSS.lclm(GAUSS.gauge(Dx))
    basis = L.eigenring()
    assert len(basis) == 4 and basis[0] == 1
    assert not any(L * G % L for G in basis)


def test_socle_holds_every_right_factor():
    L = (Dx - 1) * AIRY.lclm(BESSEL, GAUSS)
    assert set(socle(L.primitive())) == {AIRY, BESSEL, GAUSS.primitive()}


def test_other_rings_and_trivial_orders():
    L = QQbar(2).sqrt() * Dx**2 - 1
    assert orders(L, extend=False) == [1, 1] and L.factor().unit().parent() is L.parent()
    assert orders(RING(x)) == [] == RING(x).lclm_decomposition()
    assert not RING(x).is_irreducible()
    with pytest.raises(ValueError, match="zero operator"):
        RING.zero().factor()
    with pytest.raises(ValueError, match="rational functions"):
        differential_operator("y'' + sin(x) y = 0").factor()


@pytest.mark.parametrize("exponent", ["1/a", "(a + 3)/(a - 1)", "(a^2 + b)/(a*b + 1)"])
def test_exponents_that_are_fractions_in_the_parameters(exponent):
    A = differential_operator(f"x*Dx^2 + ({exponent} - x)*Dx - 1/3")
    assert orders(A * BESSEL) == orders(BESSEL * A) == [2, 2]
    assert A.symmetric_power(3).is_irreducible()
    assert [G.monic() for G in homomorphisms(A, A.gauge(Dx))] == [Dx]
