"""Expansions are compared with exact terms, and their constants with known values."""

import pickle
import random
from math import comb

import pytest
from sage.functions.all import arcsin, arctan, exp, factorial, hypergeometric, log, sqrt
from sage.misc.latex import latex
from sage.rings.complex_arb import ComplexBallField
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from sage_dfinite import DDFiniteRing, DFiniteRing, DifferentialOperatorRing, UndecidedError

x, D, C = SR.var("x"), DFiniteRing(QQ), ComplexBallField(400)
OPERATORS = DifferentialOperatorRing(QQ)
X, Dx = OPERATORS.variable(), OPERATORS.gen()
GAUSS = hypergeometric([QQ("1/5"), QQ("2/7")], [QQ("1/3")], x)


def value(term, n):
    return (
        C(term.constant)
        * C(term.growth) ** n
        * C(n) ** C(term.power)
        * C(n).log() ** term.log_power
    )


def assert_bounds_hold(f, A):
    start = A.valid_from()
    for n in (3, start, start + 1, 2 * start + 1):
        assert C(A.enclosure(n)).overlaps(C(f[n]))
        error = C(f[n]) - sum(value(term, n) for term in A.terms() + A.doubtful_terms())
        assert n < start or not abs(error) > abs(value(A.error(), n))


def assert_sharp(f, A, n=601):
    assert_bounds_hold(f, A)
    assert C(A.enclosure(n)).overlaps(C(f[n])) and C(A.enclosure(n)).accuracy() > 20


@pytest.mark.parametrize(
    "formula",
    [
        (1 - sqrt(1 - 4 * x)) / (2 * x),
        log(1 - x) ** 2 * sqrt(1 - x),
        arctan(x) + arcsin(x / 2),
        1 / (1 - x - x**2),
        exp(x) / (1 - x) ** 3,
        1 / sqrt(1 - x) + 1 / sqrt(1 + 9 * x / 10),
        1 / (1 - x) + log(1 - 4 * x / 5),
        sqrt(1 - x / 10**20),
    ],
    ids=str,
)
def test_the_bounds_hold(formula):
    f = D(formula)
    assert_sharp(f, f.coefficient_asymptotics(4))


@pytest.mark.parametrize("seed", range(8))
def test_random_equations(seed):
    # Exponents are mostly irrational or complex, and the singular points lie anywhere.
    rng = random.Random(seed)
    lead = 3 + rng.randint(-6, 6) * X + rng.choice([-5, -2, 2, 5]) * X**2
    lead += X * (lead.numerator().discriminant() == 0)
    L = lead**2 * Dx**2 + lead * (rng.randint(-4, 4) + X) * Dx + rng.randint(-9, 9)
    f = D.solution(L, [1, rng.randint(1, 5)])
    assert_bounds_hold(f, f.coefficient_asymptotics(2))


def test_known_constants():
    A = D.guess([sum(comb(n, k) ** 3 for k in range(n + 1)) for n in range(60)])
    [term] = A.coefficient_asymptotics(1, digits=40).terms()
    assert (term.growth, term.power, term.log_power) == (8, -1, 0)
    assert C(term.constant).overlaps(2 / C.pi() / C(3).sqrt()) and term.constant.rad() < 1e-40
    harmonic = D(-log(1 - x) / (1 - x)).coefficient_asymptotics(1).terms()
    assert [term.log_power for term in harmonic] == [1, 0]
    assert harmonic[1].constant.overlaps(harmonic[1].constant.parent().euler_constant())


def test_other_constants():
    f = DFiniteRing(QuadraticField(-1, "i"))((1 - (1 + I) * x) ** I)
    assert_sharp(f, f.coefficient_asymptotics())
    f = DFiniteRing(SR)(pi * arcsin(x) + 1 / (1 - x))
    assert_sharp(f, f.coefficient_asymptotics())


def test_a_point_that_only_other_solutions_have():
    L = ((1 - X) * Dx - QQ("1/2")).lclm((1 - 2 * X) * Dx - QQ("1/3"))
    f = D.solution(L, [1, QQ("1/2")])
    A = f.coefficient_asymptotics()
    assert A.terms()[0].growth == 1 and not A.doubtful_terms()
    assert_sharp(f, A)


@pytest.mark.parametrize("inner", [x * (1 - 3 * x), x * (3 * x - 1)], ids=str)
def test_a_point_that_only_other_branches_have(inner):
    trees = D(hypergeometric([QQ("1/3"), QQ("2/3")], [QQ("3/2")], x))(inner)
    A = trees.coefficient_asymptotics()
    assert not A.doubtful_terms()
    assert_sharp(trees, A)
    # Here no polynomial proves that 1/3 is regular; for the second, a true point lies behind it.
    f = D(GAUSS)(inner)
    A = f.coefficient_asymptotics()
    [doubt] = A.doubtful_terms()
    assert doubt.growth == 3 and doubt.constant.rad() < 1e-80 and "not proven" in str(A)
    assert_sharp(f, A)


def test_a_tiny_singular_part_is_not_lost():
    f = D(1 / sqrt(1 - x) + sqrt(1 - 2 * x) / 10**70)
    assert f.coefficient_asymptotics().terms()[0].growth == 2


def test_a_prescribed_start():
    f = D(exp(-x / 2 - x**2 / 4) / sqrt(1 - x))
    A = f.coefficient_asymptotics(start=3)
    assert A.valid_from() == 3 and A.error().constant < 3
    for n in range(3, 60):
        assert not abs(C(f[n]) - sum(value(t, n) for t in A.terms())) > abs(value(A.error(), n))


def test_polynomials():
    A = D((1 + x) ** 50).coefficient_asymptotics()
    assert (A.terms(), A.valid_from(), A.enclosure(50), A.enclosure(51)) == ([], 51, 1, 0)
    assert D(0).coefficient_asymptotics().enclosure(0) == 0


@pytest.mark.parametrize(
    "build",
    [
        lambda: D(exp(x + x**2 / 2)),
        lambda: D(exp(x / (1 - x))),
        lambda: D(exp(-x / (1 - x))),
        lambda: D(exp(x) + exp(-2 * x)),
        lambda: D.solution(Dx**2 - X, [1, 2]),
        lambda: D.guess(
            [factorial(n) * sum(QQ(1) / k for k in range(1, n + 1)) for n in range(40)]
        ),
    ],
)
def test_formal_expansions(build):
    f = build()
    A = f.coefficient_asymptotics(3)
    assert A.is_formal() and "formal" in str(A) and "formal" in latex(A)
    assert abs(A.expression().subs(n=399).n(200) / f[399] - 1) < 1e-6
    for question in (A.valid_from, lambda: A.enclosure(100)):
        with pytest.raises(UndecidedError, match="formal"):
            question()


def test_printing_and_pickling():
    A = D(arctan(x)).coefficient_asymptotics(2)
    assert str(A).startswith("n^(-1)*sin(1/2*pi*n) + O(n^(-3))\n") and r"\sin\left(" in latex(A)
    assert pickle.loads(pickle.dumps(A)) == A


def test_bad_input():
    f = D(sqrt(1 - x))
    for options in ({"order": 0}, {"order": 1.5}, {"digits": 0}, {"start": 1}):
        with pytest.raises(ValueError):
            f.coefficient_asymptotics(**options)
    with pytest.raises(ValueError, match="D-finite"):
        DDFiniteRing(QQ)(exp(exp(x) - 1)).coefficient_asymptotics()
    with pytest.raises(ValueError, match="parameter"):
        DFiniteRing(QQ["a"])((1 - x) ** SR.var("a")).coefficient_asymptotics()
