"""Values and equality of rational expressions in functions, against mpmath."""

from itertools import permutations
from math import factorial
from operator import add, mul, sub, truediv
from random import Random

import mpmath
import pytest
from sage.functions.log import log
from sage.matrix.constructor import matrix
from sage.misc.functional import sqrt
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from sage_dfinite import (
    DDFiniteRing,
    FunctionRing,
    UndecidedError,
    differential_operator,
    dsolve,
)

x = SR.var("x")
F = FunctionRing("x")
HARD = "y'' = (x^3 + x + 1) y"


def leaves():
    decaying = differential_operator("y'' = x y").local_basis("oo")[1]
    return [
        (dsolve("x y'' + y' + x y = 0", "y(0) = 1"), mpmath.j0),
        (dsolve("x y' = 1", "y(1) = 0"), mpmath.log),
        (dsolve("u' = v, v' = u", [0, 1, 0])["v"], mpmath.sinh),
        (DDFiniteRing(QQ)(x.sin().exp()), lambda z: mpmath.exp(mpmath.sin(z))),
        (differential_operator("3 x y' = y").local_basis(0)[0], mpmath.cbrt),
        (decaying, lambda z: 2 * mpmath.sqrt(mpmath.pi) * mpmath.airyai(z)),
        (sqrt(1 + x**2), lambda z: mpmath.sqrt(1 + z**2)),
    ]


def random_pair(random, depth):
    if not depth:
        f, reference = random.choice(leaves())
        return F(f), reference
    (f, u), (g, v) = (random_pair(random, random.randrange(depth)) for _ in range(2))
    operation = random.choice([add, sub, mul, truediv])
    return operation(f, g + 3), lambda z: operation(u(z), v(z) + 3)


@pytest.mark.parametrize("seed", range(8))
def test_values_and_jets(seed):
    random = Random(seed)
    (f, reference), point = random_pair(random, 3), QQ((random.randint(3, 12), 8))
    with mpmath.workdps(40):
        expected = mpmath.taylor(reference, float(point), 3)
    for k, ball in enumerate(f.jet(point, 4)):
        assert complex(ball.mid()) == pytest.approx(complex(expected[k]), abs=1e-13, rel=1e-13)
    second = f.derivative(2).evaluate(point) / factorial(2)
    assert float(second.real()) == pytest.approx(float(expected[2]), abs=1e-13, rel=1e-13)


def test_a_zero_does_not_hide_a_pole():
    u, v = dsolve(HARD).basis()
    assert (v / x).evaluate(0).contains_exact(1)
    assert (v * log(x)).evaluate(0).contains_zero()
    assert (v / x).jet(0, 3)[2].real().overlaps(RBF(1) / 6)
    with pytest.raises(ValueError, match="no finite limit"):
        (v / x**2).evaluate(0)
    with pytest.raises(ValueError, match="not analytic"):
        (u * sqrt(x)).jet(0, 2)


@pytest.mark.parametrize(
    "equation, start, combine, end, limit",
    [
        ("y' = 1/(1 - x)", [0, 0], lambda y: y + log(1 - x), 1, 0),
        ("2 (1 - x) y' = y", [0, 1], lambda y: y * sqrt(1 - x), 1, 1),
        ("x y' = 1", [-1, 0], lambda y: y**2 - log(-x) ** 2, 0, 0),
        ("x y' = 1", [1, 0], lambda y: y - log(x), 0, 0),
        ("y' = y", [-1, 1], lambda y: y * sqrt(x**2) / x, 0, -mpmath.e),
    ],
)
def test_a_limit_is_taken_on_the_side_of_arrival(equation, start, combine, end, limit):
    f = combine(dsolve(equation, start))
    assert complex(f.evaluate(end).mid()) == pytest.approx(complex(limit))


def test_the_integral_of_an_unknown_passes_false_singular_points():
    u, _ = dsolve("u' = -u + cos(x) v, v' = -cos(x) u", [0, 1, 0])
    field = lambda t, y: [mpmath.cos(t) * y[1] - y[0], -mpmath.cos(t) * y[0], y[0]]  # noqa: E731
    expected = mpmath.odefun(field, 0, [1, 0, 0])(2)[2]
    assert float(u.integral().evaluate(2)) == pytest.approx(float(expected))


def test_a_jet_over_a_ball_keeps_the_principal_values():
    y = dsolve("x y'' + y' = 0")(log(x**2))
    for f in (y, x * y, y.derivative()):
        pairs = zip(f.jet(RBF(-1, 1e-9), 2), f.jet(-1, 2), strict=True)
        assert all(wide.overlaps(sharp) and wide.rad() < 1e-6 for wide, sharp in pairs)


def test_unknowns_of_a_large_system_mix_without_elimination():
    size = 24
    rows = [
        [(j == i + 1) * (1 + x) - (j == i - 1) * (i + 1) for j in range(size)] for i in range(size)
    ]
    u, v, *_ = dsolve(matrix(SR, rows), [0, 1] + [0] * (size - 1))
    assert u.derivative() == (1 + x) * v
    assert u != v
    assert (u * v).taylor_coefficients(0, 2) == [0, -2]


def test_no_jet_across_a_cut():
    y = dsolve("y' = y", [0, 1])
    with pytest.raises(ValueError, match="singular"):
        (y * log(-1 + I * x)).jet(RBF(0, 1e-3), 2)


def test_identities_without_closed_forms():
    u, v = dsolve(HARD).basis()
    assert u * v.derivative() - v * u.derivative() == 1
    assert (v / u).derivative() == u**-2
    assert (u * v).integral().derivative() == u * v
    assert u * v != u * v + x**40
    assert (u * v).annihilator()(u * v) == 0


def test_equality_is_transitive():
    y = dsolve("x y' = 1", "y(1) = 0")
    space = y.parent()
    equal = [y, space(log(x)), space(log(x**2) / 2), dsolve("x y' = 1", "y(e) = 1")]
    above, below = (dsolve("x y' = 1", [-1, sign * I * pi]) for sign in (1, -1))
    assert y == above
    assert all(f == g for f, g in permutations(equal, 2))
    assert all(f != below for f in equal)
    assert y == F(log(x)) and y == F(log(x**2) / 2)
    with pytest.raises(UndecidedError, match="one side"):
        bool(F(log(x)) == F(log(x**2) / 2))


def test_digits_prove_no_equality():
    y, rough = dsolve("y' = y", [0, 1]), dsolve("y' = y", [0, RBF(1, 1e-30)])
    assert rough != 2 * y
    with pytest.raises(UndecidedError):
        bool(rough == y)
