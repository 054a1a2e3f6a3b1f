"""Equations are recovered from their terms, at the least order, and noise gives none."""

from math import comb
from random import Random

import pytest
from sage.functions.all import cos, exp
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import DFiniteRing, DifferentialOperatorRing, UndecidedError

D, x = DFiniteRing(QQ), SR.symbol("x")
RING = DifferentialOperatorRing(QQ, "x")


def random_solution(random, order, degree):
    rows = [[random.randint(-9, 9) for _ in range(degree + 1)] for _ in range(order + 1)]
    rows[-1][0] = 1
    operator = RING([RING.polynomial_ring()(row) for row in rows])
    return D.solution(operator, [random.randint(1, 9) for _ in range(order)])


@pytest.mark.parametrize("order, degree", [(1, 9), (2, 3), (5, 2), (14, 1), (30, 0)])
def test_the_fewest_terms_are_enough(order, degree):
    f = random_solution(Random(order), order, degree)
    length = (order + 1) * (degree + 1) + order + 9
    found = D.guess(f[:length])
    assert found.is_guess() and found[: 3 * length] == f[: 3 * length]


@pytest.mark.parametrize("seed", range(3))
def test_the_order_is_least_although_only_multiples_fit(seed):
    random = Random(seed)
    f = random_solution(random, 2, 2) * random_solution(random, 3, 1)
    least = f.annihilator()
    size = 7 * (1 + max(p.degree() for p in least.polynomial_coefficients()))
    assert D.guess(f[: 7 * size // 8]).annihilator() == least


def succeeds(terms):
    try:
        return bool(D.guess(terms, kind="differential"))
    except UndecidedError:
        return False


def test_sixth_powers_of_binomials_have_order_six():
    terms = [sum(comb(n, k) ** 6 for k in range(n + 1)) for n in range(100)]
    assert D.guess(terms).annihilator().order() == 6


def test_seventh_powers_of_binomials():
    terms = [sum(comb(n, k) ** 7 for k in range(n + 1)) for n in range(300)]
    assert D.guess(terms[:150])[:300] == terms


def test_algebraic_equations_need_fewer_terms():
    f = D.algebraic([1, -1, x, 0, 0, x**2 + x], [1])
    assert not succeeds(f[:32])
    assert D.guess(f[:32])[:80] == f[:80]


@pytest.mark.parametrize(
    "f", [x * (1 - 4 * x).sqrt(), 1 / (1 - x - x**2), x**3 / (1 + x**2).sqrt()]
)
def test_an_algebraic_guess_stays_a_guess(f):
    found = D.guess(D(f)[:50], kind="algebraic")
    assert found == f and found.is_guess() and found.derivative().is_guess()


def test_other_fields():
    for K in (QQ["a"].fraction_field(), QuadraticField(2), QQbar):
        a = K.gen()
        terms = [1 / (n + a) + a**n for n in range(40)] if K is not QQbar else a.powers(40)
        assert DFiniteRing(K).guess(terms[:34])[:40] == terms


def test_every_term_counts():
    for place in (150, 195, 199):
        terms = D(cos(x) + exp(2 * x))[:200]
        terms[place] += 1
        try:
            assert D.guess(terms, max_order=6)[:200] == terms
        except UndecidedError:
            assert place > 190


@pytest.mark.parametrize("stride", [1, 2, 7])
def test_noise_has_no_equation(stride):
    random = Random(stride)
    with pytest.raises(UndecidedError):
        D.guess([random.randint(1, 99) * (k % stride == 0) for k in range(70)])


@pytest.mark.parametrize(
    "options", [{"kind": "recurrence"}, {"max_order": 0}, {"kind": "algebraic", "over": [exp(x)]}]
)
def test_bad_options(options):
    with pytest.raises(ValueError):
        D.guess([1] * 30, **options)
