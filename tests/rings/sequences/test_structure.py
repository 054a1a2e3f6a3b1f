import random

import pytest
from sage.functions.all import arcsin, erf, exp, factorial, hypergeometric, sqrt
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_dfinite import DDFiniteRing, DFiniteRing, DifferentialOperatorRing

x, D = SR.var("x"), DFiniteRing(QQ)
OPERATORS = DifferentialOperatorRing(QQ)
X, Dx = OPERATORS.variable(), OPERATORS.gen()


def series(tops, bottoms, argument=x):
    return D(hypergeometric([*map(QQ, tops.split())], [*map(QQ, bottoms.split())], argument))


def by_larger(f, L):
    return D.solution(L, [f[k] * factorial(k) for k in range(L.order() + 6)])


@pytest.mark.parametrize("seed", range(6))
def test_a_hidden_right_factor_is_found(seed):
    rng = random.Random(seed)
    right = Dx**2 + rng.randint(1, 3) * X * Dx - X**2 * rng.randint(1, 4) - X - rng.randint(1, 5)
    larger = [(Dx - X) * right, right * right, right.lclm(right.gauge(Dx + 1))][seed % 3]
    f = by_larger(D.solution(right, [1, rng.randint(-3, 3)]), larger)
    assert f.minimal_annihilator().monic() == right


def test_infinitely_many_right_factors():
    assert D.solution(Dx**3, [1, 2, 6]).minimal_annihilator().order() == 1
    assert D.solution((Dx**2 + 1) ** 2, [1, 0, -1, 0]).minimal_annihilator() == Dx**2 + 1


def test_a_late_term_keeps_the_order():
    f = D(exp(x) + x**100)
    assert f.minimal_annihilator().order() == 2


def test_other_constants():
    K = QuadraticField(-1, "i")
    assert DFiniteRing(K).solution(Dx**2 + 1, [1, K.gen()]).minimal_annihilator().order() == 1
    a = SR.var("a")
    assert DFiniteRing(QQ["a"]).solution("y'' = a^2 y", [1, a]).minimal_annihilator().order() == 1
    assert str(DFiniteRing(QQ["a"])(sqrt(1 + a * x) + 1).minimal_polynomial()) == "y^2 - 2*y - a*x"
    assert str(DFiniteRing(SR)(pi * sqrt(1 + x)).minimal_polynomial()) == "y^2 - pi^2*x - pi^2"
    assert not DFiniteRing(SR)(erf(x)).is_algebraic()


@pytest.mark.parametrize(
    ("build", "degree"),
    [
        (lambda: D(0), 1),
        (lambda: D(x / (1 - x)), 1),
        (lambda: D(3 * x**2 * (1 + x) ** QQ("2/7")), 7),
        (lambda: D(2 * sqrt(1 + x) + sqrt(1 - x)), 4),
        (lambda: series("1/5 2/5 3/5 4/5", "1/2 3/4 5/4"), 5),
        (lambda: series("5/6 1/2 1", "5/3 2", 16 * x), 8),
    ],
)
def test_minimal_polynomials(build, degree):
    f = build()
    answer, P = f.is_algebraic(certificate=True)
    assert answer is True and P.degree() == degree
    terms = f.series(150)
    assert not sum(terms.parent()(c) * terms**k for k, c in enumerate(P))


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: D(exp(x)), "irregular"),
        (lambda: D(arcsin(x)), "logarithm"),
        (lambda: D.solution((X**2 - 2) * Dx - 1, [1]), "irrational exponent"),
        (lambda: series("1/5 2/7", "1/3"), "interlace"),
        (lambda: series("1/5 2/7", "1/3", x / (1 + x)), "monodromy"),
        (lambda: series("1/5 2/7", "1/3") + D(sqrt(1 - 3 * x)), "monodromy"),
        (lambda: D(1 / sqrt(1 - x**4)).integral(), "infinite order"),
        # This group is unitary, and only Bieberbach's lemma shows that it is infinite.
        (lambda: series("1/7 3/7 6/7", "1/3 2/3", x / (1 + x)), "monodromy"),
    ],
)
def test_transcendental_functions(build, reason):
    f = build()
    assert f.is_algebraic() is False and reason in f.is_algebraic(certificate=True)[1]
    with pytest.raises(ValueError, match=reason):
        f.minimal_polynomial()


def test_a_long_agreement_with_a_root_proves_nothing():
    assert not (D(sqrt(1 + x)) + D(x**250) * series("1/5 2/7", "1/3")).is_algebraic()


def test_a_finite_group_needs_no_polynomial():
    assert series("-1/42 5/42 17/42", "1/3 2/3").is_algebraic()


def test_only_d_finite_functions():
    f = DDFiniteRing(QQ)(exp(exp(x) - 1))
    for method in (f.minimal_annihilator, f.is_algebraic, f.minimal_polynomial, f.recurrence):
        with pytest.raises(ValueError, match="D-finite"):
            method()
