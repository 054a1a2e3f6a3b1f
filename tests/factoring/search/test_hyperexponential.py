import pickle
import random

import pytest
from sage.functions.log import exp
from sage.misc.latex import latex
from sage.misc.sage_unittest import TestSuite as Suite
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import (
    DifferentialOperatorRing,
    HyperexponentialGroup,
    UndecidedError,
    differential_operator,
)
from sage_dfinite.constants import extend, parameter_field
from sage_dfinite.factoring import hyperexponential_classes
from sage_dfinite.factoring.search.combinations import Search
from sage_dfinite.factoring.search.modular import reduction
from sage_dfinite.factoring.search.problem import Problem
from sage_dfinite.symbolic import is_solution

RING = DifferentialOperatorRing(QQ)
D, x = RING.gen(), RING.base_ring().gen()


def with_rates(rates, ring=RING):
    return ring.one().lclm(*(ring([-r, 1]) for r in rates))


def rates_of(operator, **options):
    return {h.logarithmic_derivative() for h in operator.hyperexponential_solutions(**options)}


def search_counts(operator, algorithm):
    search = Search(Problem.of(operator.polynomial_coefficients(), 1), algorithm)
    return sum(len(found.polynomials) for found in search.solutions()), search.tested


def random_rate(rng):
    poles = [x, x - 1, x + 2, x**2 + 1]
    rate = sum(QQ((rng.randint(-3, 3), 3)) * p.derivative() / p for p in poles)
    polynomial = x**2 + rng.randint(2, 9)
    return rate + rng.randint(-1, 1) / x**2 + rng.randint(0, 1) * x + 2 * x / polynomial


@pytest.mark.parametrize("seed", range(8))
def test_planted_solutions_behind_a_left_factor(seed):
    rng = random.Random(seed)
    right = with_rates([random_rate(rng) for _ in range(2 + seed % 2)])
    L = (D**2 - x) * right
    for algorithm in (None, "modular", "combinatorial"):
        assert with_rates(rates_of(L, algorithm=algorithm)) == right


def conjugate_sum(p, rate):
    """The operator over QQ for exp(integral(rate(x, root))) at all roots of p."""
    field = p.numerator().splitting_field("s")
    ring = DifferentialOperatorRing(field)
    roots = p.numerator().roots(field, multiplicities=False)
    L = with_rates([rate(ring.base_ring().gen(), root) for root in roots], ring).monic()
    return L.change_constants(QQ)


CONJUGATES = {
    "exponents": (x**2 - 2, lambda x, a: a / x + 1 / (x - 1) / 3),
    "exponentials": (x**2 + 1, lambda x, a: a * x + a / (x - 1) ** 2),
    "two points": (x**2 - 2, lambda x, a: 1 / (x - a) / 3 + 1 / (x + a) / 5),
    "two pairs of points": (
        x**2 - 2,
        lambda x, a: 1 / (x - a) / 3 + 1 / (x + a) / 5 + 1 / (x - 2 * a) / 7,
    ),
    "one of three points": (x**3 - 2, lambda x, a: 1 / (x - a) / 3),
    "half of four points": (x**2 - 2, lambda x, a: 2 * x / (x**2 - a) / 3),
    "residues in the points": (x**2 - 3, lambda x, a: a / (x**2 + 1)),
    "polar part at the points": (x**2 - 3, lambda x, a: a / (x**2 + 1) ** 2 + 1 / (x - a) ** 3),
    "four conjugates": (x**4 - 10 * x**2 + 1, lambda x, a: a**2 / x + (a**3 - 9 * a) / (x - 1)),
}


@pytest.mark.parametrize("algorithm", [None, "combinatorial"])
@pytest.mark.parametrize("name", CONJUGATES)
def test_conjugate_solutions_come_in_their_smallest_field(name, algorithm):
    p, rate = CONJUGATES[name]
    L = conjugate_sum(p, rate)
    [similar] = hyperexponential_classes(L, algorithm=algorithm)
    assert similar.extension.degree == L.order() == p.numerator().degree()
    assert hyperexponential_classes(L, extend=False) == []
    found = L.hyperexponential_solutions(algorithm=algorithm)
    assert len(found) == L.order()
    for h in found:
        assert not L.change_constants(h.parent().constants()).right_quo_rem(h.annihilator())[1]
    assert not any(found[0].is_similar(h) for h in found[1:])


def test_rational_and_conjugate_classes_with_several_solutions():
    L = ((D**2 - 2) ** 2).lclm(x * D - QQ((1, 2)), D**2 - x)
    sizes = [(len(c.solutions), c.extension.degree) for c in hyperexponential_classes(L)]
    assert sizes == [(1, 1), (2, 2)]


@pytest.mark.parametrize(
    ("equation", "count"),
    [
        ("y'' = a y", 2),
        ("y''' = a y", 3),
        ("y'''' + b y'' + a y = 0", 4),
        ("x^10 y^(5) = a y", 5),
        ("(x^2 + b)^2 y'' + a y = 0", 2),
        ("x y'' + (a + 1 - x) y' + 7 y = 0", 1),
        ("x y'' + (a + 1 - x) y' + n y = 0", 0),
        ("x y'' + (1/2 - x) y' + 141/2 y = 0", 1),
        ("y'' = sqrt(2) a y", 2),
        ("y'' + I y = 0", 2),
        ("y''' = 2 y", 3),
        ("x^2 y'' + x y' + (x^2 - 25/4) y = 0", 2),
        ("x^2 y'' + x y' + (x^2 - 4) y = 0", 0),
        ("(x^3 - 2)^2 y' = x y", 1),
    ],
)
def test_expressions_solve_the_equation(equation, count):
    L = differential_operator(equation)
    found = L.hyperexponential_solutions()
    assert len({str(h) for h in found}) == count
    assert all(is_solution(L.symbolic_coefficients(), h.expression(), RING.symbol()) for h in found)


def test_roots_that_cannot_be_written_are_not_decided():
    L = differential_operator("y^(5) + y' + a y = 0")
    with pytest.raises(UndecidedError, match="hyperexponential_classes"):
        L.hyperexponential_solutions()


def test_the_modular_filter_leaves_one_test_for_each_solution():
    rates = [sum(QQ((k * (-1) ** j, 7)) / (x - j) for j in range(14)) for k in (1, 2, 3)]
    assert search_counts(with_rates(rates), None) == (3, 3)


def test_the_modular_filter_works_with_parameters():
    K = parameter_field(["a"])
    ring = DifferentialOperatorRing(K)
    t = ring.base_ring().gen()
    rates = [sum(c * (-1) ** j / (t - j) for j in range(4)) for c in (K.gen(), K(1) / 3)]
    assert search_counts(with_rates(rates, ring), "modular") == (2, 2)


def test_points_that_meet_modulo_the_prime():
    p = reduction(QQ).field.characteristic()
    rates = {QQ((k, 5)) * (1 / x - 1 / (x - p) + 1 / (x - 1) - 1 / (x - 2)) for k in (1, 2)}
    assert rates_of(with_rates(rates), algorithm="modular") == rates


def test_the_numerical_filter_needs_no_single_series():
    signs = [(1, 1, 1, 1), (1, -1, 1, -1), (-1, 1, -1, 1), (-1, -1, -1, -1)]
    rates = [
        sum(QQ((s, 5)) * (1 / (x - 2 * j) - 1 / (x - 2 * j - 1)) for j, s in enumerate(row[:2]))
        for row in signs
    ]
    L = with_rates(rates)
    assert search_counts(L, "numerical") == (4, 4)
    assert search_counts(L, "modular")[1] > 4


def test_the_numerical_filter_at_algebraic_and_irregular_points():
    rates = {1 + 2 * x / (x**2 + 1) / 3, -1 + 2 * x / (x**2 + 1) / 5 + 1 / (x**2 + 1)}
    assert rates_of(with_rates(rates), algorithm="numerical") == rates
    assert (D**2 - x**2 - 1).hyperexponential_solutions("numerical")[0].expression() == exp(
        RING.symbol() ** 2 / 2
    )


def test_the_numerical_filter_with_complex_exponents():
    ring = DifferentialOperatorRing(QuadraticField(-1))
    t, i = ring.base_ring().gen(), ring.constants().gen()
    rates = {c * (1 / t - 1 / (t - i) + 2 * t / (t**2 - 2) - 2 / (t - 3)) for c in (i, 1 - i / 2)}
    assert rates_of(with_rates(rates, ring), algorithm="numerical") == rates


@pytest.mark.long
def test_the_numerical_filter_with_borel_sums():
    rates = [sum(((j + k) % 2 + 1) / (x - j) ** 2 for j in range(3)) for k in range(2)]
    L = (x**2 * D + 1) * with_rates(rates)
    assert search_counts(L, "numerical") == (2, 2)


def test_unknown_algorithm():
    with pytest.raises(ValueError, match="combinatorial"):
        D.hyperexponential_solutions(algorithm="quick")


def test_constants_in_qqbar():
    ring = DifferentialOperatorRing(QQbar)
    L = ring([-QQbar(2).sqrt(), 0, 1])
    classes = hyperexponential_classes(L, extend=False)
    rates = {c.solutions[0].logarithmic_derivative() for c in classes}
    assert rates == {ring.base_ring()(s * QQbar(2).nth_root(4)) for s in (1, -1)}


K = parameter_field(["a"])


@pytest.mark.parametrize(
    "constants", [QQ, QuadraticField(2), K, extend(K["t"]([-K.gen(), 0, 1])).field], ids=range(4)
)
def test_the_group(constants):
    group = HyperexponentialGroup(constants)
    Suite(group).run(raise_on_failure=True)
    t = group.function_field().gen()
    h = group.from_logarithmic_derivative(constants.gen() / t**2 + 1 / (2 * t)) * group(t + 1)
    assert pickle.loads(pickle.dumps(h)) == h and hash(h * h / h) == hash(h)
    assert h.is_similar(h * group(t) ** -3) and not h.is_similar(h**2)
    assert (h ** QQ((1, 3))) ** 3 == h and (h / h).is_rational()
    assert latex(h) == latex(h.expression())


def test_terms_over_different_constants_multiply():
    g, _ = differential_operator("y'' = 2 y").hyperexponential_solutions()
    h, _ = differential_operator("y'' = 3 y").hyperexponential_solutions()
    assert (g * h).logarithmic_derivative() == QQbar(2).sqrt() + QQbar(3).sqrt()
    assert (g * HyperexponentialGroup(QQ)(x)).is_similar(g)


@pytest.mark.parametrize("bad", [0, SR.var("x").sin(), SR.var("a") * SR.var("x") + 1])
def test_what_is_no_term(bad):
    with pytest.raises(ValueError):
        HyperexponentialGroup(QQ)(bad)
