import random

import pytest
from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import DifferentialOperatorRing, UndecidedError, differential_operator
from sage_dfinite.constants import extend, parameter_field
from sage_dfinite.factoring import rational_particular_solution
from sage_dfinite.factoring.search.modular import reduction

PARAMETERS = parameter_field(["a"])
FIELDS = [
    QQ,
    QuadraticField(-3),
    PARAMETERS,
    extend(PARAMETERS["t"]([-PARAMETERS.gen(), 0, 1])).field,
]


def killer(ring, f):
    return ring([-f.derivative(), f])


def random_polynomial(rng, ring, degree):
    generator = ring.constants().gen()
    lower = [rng.randint(-3, 3) for _ in range(degree - 1)]
    return ring.polynomial_ring()([generator + rng.randint(1, 5), *lower, 1])


@pytest.mark.parametrize("seed", range(12))
def test_polynomial_solutions_agree_with_an_ansatz(seed):
    rng, ring = random.Random(seed), DifferentialOperatorRing(QQ)
    x, D = ring.polynomial_ring().gen(), ring.gen()
    euler = ring.prod(x * D - k for k in rng.sample(range(9), 3))
    L = (euler + ring([rng.randint(-2, 2) * (i > seed % 3) for i in range(3)]) * D).primitive()
    images = [L(x**k).numerator() for k in range(12)]
    nullity = 12 - matrix(QQ, [p.padded_list(20) for p in images]).rank()
    found = L.polynomial_solutions()
    assert len(found) == nullity == len({p.degree() for p in found})
    assert not any(map(L, found))


@pytest.mark.parametrize("K", FIELDS, ids=range(len(FIELDS)))
def test_planted_rational_solutions_are_found(K):
    rng, ring = random.Random(1), DifferentialOperatorRing(K)
    f = random_polynomial(rng, ring, 2) / random_polynomial(rng, ring, 1) ** 2
    p = random_polynomial(rng, ring, 5)
    L = ring([1, 1]) * killer(ring, f).lclm(killer(ring, p))
    found = L.rational_solutions()
    assert len(found) == 2 and not any(map(L, found))
    assert L.polynomial_solutions() == [p]


@pytest.mark.parametrize("K", FIELDS, ids=range(len(FIELDS)))
def test_particular_solution(K):
    rng, ring = random.Random(2), DifferentialOperatorRing(K)
    y = random_polynomial(rng, ring, 3) / random_polynomial(rng, ring, 1)
    L = ring([ring.polynomial_ring().gen(), 0, 1])
    assert rational_particular_solution(L, L(y)) == y
    assert rational_particular_solution(L, L(y) + 1) is None
    assert rational_particular_solution(L, 0) == 0


def test_a_leading_coefficient_that_vanishes_modulo_the_prime():
    ring = DifferentialOperatorRing(QQ)
    x, p = ring.polynomial_ring().gen(), reduction(QQ).field.characteristic()
    for solutions in ([p * x**9 + x**5 + 1], [x**9 + x / p, x**6 + p]):
        L = ring.one().lclm(*(killer(ring, f) for f in solutions))
        assert [f.degree() for f in L.polynomial_solutions()] == sorted(
            f.degree() for f in solutions
        )


def test_a_near_solution_modulo_the_prime_is_no_solution():
    ring = DifferentialOperatorRing(QQ)
    x, p = ring.polynomial_ring().gen(), reduction(QQ).field.characteristic()
    assert ring([-7 * x + p, x**2]).polynomial_solutions() == []


def test_sparse_solutions_of_high_degree():
    x = QQ["x"].gen()
    assert differential_operator("x y'' = 99999 y'").polynomial_solutions() == [1, x**100000]
    with pytest.raises(UndecidedError, match="degree"):
        differential_operator("x y' = 10^12 y").rational_solutions()


def test_algebraic_constants():
    ring = DifferentialOperatorRing(QQbar)
    f = 1 / (ring.base_ring().gen() - QQbar(2).sqrt())
    assert killer(ring, f).rational_solutions() == [f]


@pytest.mark.parametrize(
    ("equation", "point", "count"),
    [
        ("x^2 y'' + x y' = a y", 0, 2),
        ("x^2 y'' + x y' + y = 0", "oo", 2),
        ("x y'' + (1/2 - x) y' + 5/2 y = 0", 0, 1),
        ("x y'' + (1/2 - x) y' + 5/2 y = 0", 1, 0),
        ("(x^2 + 1)^2 y'' + 2 x (x^2 + 1) y' = 0", SR(-1).sqrt(), 1),
        ("(x - I) y' = y/3", SR(-1).sqrt(), 1),
    ],
)
def test_laurent_solutions(equation, point, count):
    L = differential_operator(equation)
    found = L.laurent_solutions(point)
    assert len(found) == count
    for h in found:
        above = L.change_constants(h.parent().constants())
        assert not above.right_quo_rem(h.annihilator())[1]


@pytest.mark.parametrize("method", ["polynomial", "rational", "laurent", "hyperexponential"])
def test_bad_operators(method):
    with pytest.raises(ValueError, match="zero operator"):
        getattr(DifferentialOperatorRing(QQ).zero(), f"{method}_solutions")()
    with pytest.raises(ValueError, match="rational"):
        getattr(differential_operator("y'' = sin(x) y"), f"{method}_solutions")()
    assert getattr(DifferentialOperatorRing(QQ).one(), f"{method}_solutions")() == []
