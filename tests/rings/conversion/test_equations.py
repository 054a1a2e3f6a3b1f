"""Initial values, guessing, and the ways from a function back to an equation or a formula."""

import pickle
from random import Random

import pytest
from sage.functions.all import bessel_J, cos, exp, log, sin, tan
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite.errors import UndecidedError
from sage_dfinite.operators.reading import differential_operator
from sage_dfinite.rings import DDFiniteRing, DFiniteRing, annihilator_of
from sage_dfinite.solving import dsolve

x, a = SR.symbol("x"), SR.symbol("a")
D, DD = DFiniteRing(QQ), DDFiniteRing(QQ)


@pytest.mark.parametrize("seed", range(15))
def test_dimension_is_that_of_the_kernel_of_the_recursion_matrix(seed):
    random = Random(seed)
    m, n = random.randint(-1, 3), random.randint(0, 6)
    noise = [random.choice([0, x**2, sin(x), exp(x) - 1]) for _ in range(2)]
    equation = [m * n + noise[0], (1 - m - n + noise[1]) * x, x * sin(x)]
    space = DD.solution_space(equation)
    for rows in (None, 14):
        assert space.recursion_matrix(rows).right_kernel().dimension() == space.dimension()
    for f in space.basis():
        series = f.series(20)
        assert f in space and series
        assert not sum(DD(c).series(20) * series.derivative(i) for i, c in enumerate(equation))
    assert pickle.loads(pickle.dumps(space)) == space


@pytest.mark.parametrize(
    ("equation", "values", "message"),
    [
        ([-5, x], [], r"also give f\^\(5\)\(0\)"),
        ([-5, x], [1], r"f\(0\) = 1 is violated"),
        ([1, 0, 1], [1, 0, 3], "force -1"),
        ("x y' = 1", [0], "no power series"),
        ("x^2 y' + x y = 1", [], "no power series"),
        ([0, 0], [], "zero"),
        ([-(10**9), x], [], "limit"),
        ([1, 1], {-1: 1}, "orders"),
        ([x.sqrt(), 1], [1], "branch"),
        ([DD(exp(sin(x))), 1], [1], "depth 3"),
    ],
)
def test_refusals(equation, values, message):
    with pytest.raises(ValueError, match=message):
        DD.solution(equation, values)


def test_initial_values_in_other_forms():
    assert D.solution([x, 1, x], {2: -1}) == 2 * bessel_J(0, x)
    assert D.solution("y'' + y = x", "y(0) = 1, y'(0) = 1") == x + cos(x)
    assert DD.solution([-tan(x), 1], [1]) == 1 / cos(x)
    assert DD.solution([0, 1], [0], right_side=tan(x)) == -log(cos(x))
    assert D.solution([-1, 1 - 3 * x, -(x**2)], [1])[10] == Integer(10).factorial()


def test_parameters():
    ring, q = DDFiniteRing(QQ["a, q"]), SR.symbol("q")
    u, v = ring.mathieu_cosine(a, q), ring.mathieu_sine(a, q)
    assert u * v.derivative() - v * u.derivative() == 1
    assert u[6](a=3, q=1) == DD.mathieu_cosine(3, 1)[6]
    assert ring(sin((a + q) * x)) == sin(a * x) * cos(q * x) + cos(a * x) * sin(q * x)
    with pytest.raises(ValueError, match="parameter"):
        u.evaluate(1)


def test_guess():
    mathieu = DD.mathieu_cosine(3, 1)
    found = DD.guess(mathieu[:40], over=[cos(2 * x)])
    assert found == mathieu and (found + 1).is_guess() and not mathieu.is_guess()
    assert pickle.loads(pickle.dumps(found)).is_guess() and "guess" in repr(found**2)
    assert DD.guess(DD(exp(x * exp(x)))[:40], over=[exp(x)]) == exp(x * exp(x))
    assert D.guess([1, 0, 2] + [0] * 20) == 1 + 2 * x**2
    random = Random(0)
    for step in (1, 3):
        with pytest.raises(UndecidedError):
            D.guess([random.randint(1, 99) * (k % step == 0) for k in range(40)])
    with pytest.raises(UndecidedError):
        D.guess([*D(exp(x))[:25], 1])


@pytest.mark.parametrize("f", [tan(x), exp(exp(x) - 1), bessel_J(0, x), (1 + sin(x)).sqrt(), x**2])
def test_polynomial_equation(f):
    p, series = DD(f).polynomial_equation(), DD(f).series(30)
    derivatives = [series.derivative(k) for k in range(p.parent().ngens() - 1)]
    assert p and not p(series.parent().gen(), *derivatives)


def test_closed_forms_convert_back():
    for f in (
        D.algebraic([1, -1, x], [1]),
        D.solution("y'' + y = x", [1, 0]),
        DD.solution([-cos(x), 1], [2]) + 1,
        DD(tan(x)).integral(),
        DD(exp(sin(x))).integral().integral(1),
    ):
        assert DDFiniteRing(SR)(f.expression()) == f
    with pytest.raises(UndecidedError):
        D.solution("y'' + (x^3 + x + 1) y = 0", [1, 0]).expression()


def test_solutions_of_dsolve():
    assert DD(dsolve("y'' + (3 - 2cos 2x) y = 0", [0, 1, 0])) == DD.mathieu_cosine(3, 1)
    assert D(dsolve("(1 + x^2) y' = 2x y", "y(1) = 2")) == 1 + x**2
    assert D(dsolve("x y'' + y' + x y = 0", "y(0) = 1")) == bessel_J(0, x)


def test_functions_of_ore_algebra():
    pytest.importorskip("ore_algebra")
    for f in (sin(x), x**2 * bessel_J(0, x)):
        assert D(D(f).to_ore_algebra()) == f


def test_annihilators_are_operators():
    L = DD(exp(sin(x))).annihilator()
    assert differential_operator(L) == differential_operator("y' - cos(x) y")
    assert pickle.loads(pickle.dumps(L)) == L


@pytest.mark.parametrize(
    ("f", "expected"),
    [
        (x**a * log(x), "x^2 y'' + (1 - 2a) x y' + a^2 y"),
        (sin(x.sqrt()), "4x y'' + 2y' + y"),
        (exp(1 / x), "x^2 y' + y"),
        (cos(SR(2).sqrt() * x + 1), "y'' + 2y"),
        (tan(x), None),
        (abs(x), None),
        ((x**2).sqrt() - x, None),
    ],
)
def test_annihilator_of(f, expected):
    found = annihilator_of(f, x)
    assert found is None if expected is None else found == differential_operator(expected)
