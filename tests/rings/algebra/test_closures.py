"""Ring laws and closures on random functions, against Sage's arithmetic on truncated series."""

import pickle
from random import Random

import pytest
from sage.functions.all import arctan, bessel_J, cos, exp, log, sin, tan
from sage.misc.latex import latex
from sage.misc.sage_unittest import TestSuite as SageTestSuite
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite.errors import UndecidedError
from sage_dfinite.rings import DDFiniteRing, DFiniteRing, DifferentiallyDefinableRing

x, N = SR.symbol("x"), 40
D, DD = DFiniteRing(QQ), DDFiniteRing(QQ)
D3 = DifferentiallyDefinableRing(DD)
SERIES = PowerSeriesRing(QQ, "x", default_prec=N)
X = SERIES.gen()
SINE = X * SERIES(
    [(-1) ** (k // 2) / QQ(k + 1).numerator().factorial() * (1 - k % 2) for k in range(N)], N
)
COSINE = SINE.derivative()
KNOWN = [
    (exp(x), X.exp(N)),
    (sin(x), SINE),
    (cos(2 * x), COSINE(2 * X)),
    (log(1 + x), (1 + X).log(N)),
    (arctan(x), (1 / (1 + X**2)).integral()),
    ((1 - x).sqrt(), (1 - X).sqrt(N)),
    (1 + x**2, 1 + X**2 + X.O(N) * 0),
]


def picard(coefficients, start):
    """The solution of a monic equation, by repeated integration."""
    y = SERIES(start, len(start))
    while y.prec() < N:
        top = -sum(a * y.derivative(i) for i, a in enumerate(coefficients))
        for _ in start:
            top = top.integral()
        y = SERIES(start) + top
    return y


def random_function(random, depth):
    """A function and, found independently, its series."""
    pool = KNOWN if depth == 2 else KNOWN[-1:]
    if random.random() < 0.3:
        f, s = random.choice(KNOWN)
        return DD(f), s.add_bigoh(N)
    order = random.randint(1, 2)
    picks = [
        (random.choice(pool), random.randint(-2, 2), random.randint(0, 1)) for _ in range(order)
    ]
    start = [random.randint(1, 3) for _ in range(order)]
    f = DD.solution([c * f + k * x for (f, _), c, k in picks] + [1], start)
    return f, picard([c * s + k * X for (_, s), c, k in picks], start)


def assert_matches(f, series, order=None):
    """The coefficients agree, and the annihilator kills the independent series."""
    length = min(N - 6, series.prec())
    assert f.series(length) == series.add_bigoh(length)
    if order is not None:
        L = f.annihilator()
        assert L.order() <= order
        coefficients = [c.series(N) if hasattr(c, "depth") else SERIES(c) for c in L.list()]
        assert coefficients[-1]
        assert not sum(c * series.derivative(i) for i, c in enumerate(coefficients))


def order_at(f, depth):
    return f.annihilator().order() if f.depth() >= depth else 1


@pytest.mark.parametrize("seed", range(12))
def test_linear_closures(seed):
    random = Random(seed)
    (f, s), (g, t) = (random_function(random, 1 + seed % 2) for _ in range(2))
    depth = max(f.depth(), g.depth(), 1)
    m, n = order_at(f, depth), order_at(g, depth)
    assert_matches(f + g, s + t, m + n)
    assert_matches(f * g, s * t, m * n)
    m = f.annihilator().order()
    assert_matches(f**3, s**3, (m + 1) * (m + 2) * m // 6)
    assert_matches(f.derivative(), s.derivative(), m)
    assert_matches(f.integral(2), s.integral() + 2, m + 1)


@pytest.mark.parametrize("seed", range(8))
def test_nonlinear_closures(seed):
    random = Random(seed)
    (f, s), (g, t) = (random_function(random, 1 + seed % 2) for _ in range(2))
    inner, u = (g - g[0] + x) * x ** (seed % 2), (t - t[0] + X) * X ** (seed % 2)
    assert_matches(f(inner), s(u), 4)
    assert_matches(f * inner / (inner + inner * x * g), s / (1 + X * t), 4)
    assert_matches((1 + inner) ** QQ((2, 3)), ((1 + u).log() * 2 / 3).exp(), 6)
    root = inner.parent()._at_depth(4).algebraic([inner, -1, 0, 1], [0])
    assert root**3 + inner == root
    assert not (root.series(N) ** 3 + u - root.series(N))
    algebraic = f((1 + x).sqrt() - 1)
    assert algebraic.depth() <= max(f.depth(), 1)
    assert_matches(algebraic, s((1 + X).sqrt(N) - 1), 2 * f.annihilator().order())


@pytest.mark.parametrize("seed", range(8))
def test_ring_laws(seed):
    random = Random(seed)
    f, g, h = (random_function(random, 2)[0] for _ in range(3))
    assert (f + g) * h == f * h + g * h and (f * g) * h == f * (h * g) and f + g == g + f
    assert (f * g).derivative() == f.derivative() * g + f * g.derivative()
    assert (f * g.derivative()).integral() + (g * f.derivative()).integral() == f * g - f[0] * g[0]
    inner = x * h
    assert f(inner).derivative() == f.derivative()(inner) * inner.derivative()
    assert f != f + x**70 * g
    again = pickle.loads(pickle.dumps(f(inner) / (1 + inner)))
    assert again * (1 + inner) == f(inner)


@pytest.mark.parametrize("seed", range(8))
def test_a_closure_equals_the_solution_of_its_annihilator(seed):
    """The two sides share no generator, so the proof cannot be a rearrangement."""
    random = Random(seed)
    f, g = (random_function(random, 1 + seed % 2)[0] for _ in range(2))
    h = f * g if seed % 4 < 2 else f + g
    again = DD.solution(h.annihilator(), h.initial_values())
    assert again == h and again + x**50 != h


@pytest.mark.parametrize("seed", range(6))
def test_hadamard_product(seed):
    random = Random(seed)
    (f, s), (g, t) = (random_function(random, 1) for _ in range(2))
    product = (f * x ** (seed % 3) + 1).hadamard_product(g)
    assert product[:30] == [(s * X ** (seed % 3) + 1)[k] * t[k] for k in range(30)]


def test_the_largest_equation_is_eliminated_first():
    h = DD.mathieu_cosine(3, 1) * tan(x) + DD.mathieu_sine(3, 1) * exp(exp(x) - 1)
    assert DD.solution(h.annihilator(), h.initial_values()) == h


def test_equality_is_not_a_comparison_of_terms():
    late = D.solution([-200, x], {200: 1})
    assert late != 0 and late.valuation() == 200
    assert D(sin(x)) != D(sin(x)).series(150).polynomial()
    assert DD(exp(exp(x**60) - 1)) != exp(x**60)
    assert D(bessel_J(0, x) + bessel_J(2, x)) == 2 * bessel_J(1, x) / x


def test_roots_of_reducible_polynomials():
    root = D((1 + 2 * x + x**2).sqrt())
    assert root == 1 + x and 1 / (root + 1 + x) == 1 / (2 + 2 * x)
    assert D.algebraic([-(x**2) - x**3, 0, 1], [0, -1]) == -x * (1 + x).sqrt()
    with pytest.raises(ValueError, match="single out"):
        D.algebraic([-(x**2), 0, 1], [0])
    with pytest.raises(ValueError, match="no root"):
        D.algebraic([-1 - x, 0, 1], [2])


def test_results_lie_as_low_as_is_known():
    assert (~D(exp(x) * (1 + x))).parent() is D and (~D(cos(x))).parent() is DD
    assert (D(sin(x)) / x).parent() is D and (~D(1 + (1 + x).sqrt())).parent() is D
    assert D(sin(x))(D(sin(x))).parent() is DD and (~DD.mathieu_cosine(1, 1)).parent() is D3
    assert DD(exp(tan(x))).depth() == 2 and D(DD(tan(x)) * cos(x)) == sin(x)
    for divisor in (D(0), D(x**2)):
        with pytest.raises(ZeroDivisionError):
            D(sin(x)) / divisor


def test_long_sums_and_far_coefficients():
    f = sum((k * D(sin(x)) for k in range(1, 1500)), D(0))
    assert pickle.loads(pickle.dumps(f)) == 1500 * 1499 // 2 * D(sin(x))
    assert D(sin(x) * exp(x))[1001] * QQ(1001).numerator().factorial() == -(2**500) * (-1) ** 251


@pytest.mark.parametrize("K", [QQ, QuadraticField(2), QQbar, QQ["a"], QQ["a, q"], SR])
def test_sage_test_suite(K):
    ring = DDFiniteRing(K, "t")
    SageTestSuite(ring).run(raise_on_failure=True)
    assert r"\mathrm{D}^{2}" in latex(ring)


def test_pushouts():
    a, b = QQ["a"].gen(), QQ["b"].gen()
    f = a * D(sin(x)) + b * DD(tan(x))
    assert f.parent() is DDFiniteRing(QQ["a, b"]) and str(f[1]) == "a + b"
    assert (D(exp(x)) * QQ["x"].gen()).parent() is D
    with pytest.raises(TypeError):
        D(sin(x)) + DFiniteRing(QQ, "t").gen()
    with pytest.raises(UndecidedError):
        D(cos(x)).is_unit()
    with pytest.raises(UndecidedError):
        _ = DD(tan(x)) in D
    assert DD(sin(x)) in D and 1 / x not in D and D(sin(x)) ** 2 + cos(x) ** 2 in QQ
