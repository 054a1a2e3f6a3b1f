"""Systems continued as systems, against mpmath's Taylor method and exact solutions."""

import pickle
from random import Random

import mpmath
import pytest
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import dsolve
from sage_dfinite.errors import ManySolutions, UndecidedError
from sage_dfinite.solving.systems.system import System

x, C = SR.var("x"), ComplexBallField(200)
FUNCTIONS = [
    (SR(1), lambda t: 1),
    (x.cos(), mpmath.cos),
    ((-x).exp(), lambda t: mpmath.exp(-t)),
    (1 / (2 + x.sin()), lambda t: 1 / (2 + mpmath.sin(t))),
    ((1 + x).sqrt(), lambda t: mpmath.sqrt(1 + t)),
    (x, lambda t: t),
]


@pytest.fixture
def no_elimination(monkeypatch):
    monkeypatch.setattr(System, "eliminated", lambda *_: pytest.fail("an unknown was eliminated"))


@pytest.mark.parametrize(("seed", "size"), [(0, 2), (1, 2), (2, 3), (3, 5), (4, 9)])
def test_random_systems_agree_with_mpmath(seed, size):
    random = Random(seed)
    rows = [
        [(random.randint(-2, 2), *random.choice(FUNCTIONS)) for _ in range(size + 1)]
        for _ in range(size)
    ]
    start = [random.randint(-3, 3) for _ in range(size)]
    entries = matrix(SR, [[c * f for c, f, _ in row] for row in rows])
    solution = dsolve((entries[:, :size], entries.column(size)), [0, *start])

    def slope(t, y):
        return [sum(c * f(t) * u for (c, _, f), u in zip(r, [*y, 1], strict=True)) for r in rows]

    with mpmath.workdps(20):
        true = mpmath.odefun(slope, 0, start)(1)
        for ball, value in zip(solution.evaluate(1, digits=25), true, strict=True):
            assert abs(float(ball.mid()) - float(value)) < 1e-14 * (1 + abs(float(value)))


def rotations(size):
    """A system whose solution from ``start`` is ``exp(sin(x) M) start``."""
    constant = matrix(QQ, size, size, lambda i, j: (j == i + 1) - (i + 1) * (i == j + 1) / QQ(size))
    return constant, x.cos() * constant


def test_thirty_unknowns_are_never_eliminated(no_elimination):
    (constant, rows), start = rotations(30), [1, *[0] * 28, 2]
    solution = dsolve(rows, [0, *start])
    true = (C(4).sin() * matrix(C, constant)).exp() * vector(C, start)
    for ball, value in zip(solution.evaluate(4, digits=30), true, strict=True):
        assert ball.rad() < 1e-29 and C(ball).overlaps(value)
    assert repr(solution).startswith("Solution of y1' = cos(x)*y2")
    assert C((3 * solution - solution)[0].evaluate(4)).overlaps(2 * true[0])
    assert C(pickle.loads(pickle.dumps(solution))[1].evaluate(4)).overlaps(true[1])
    assert solution[0].taylor_coefficients(0, 3) == [1, 0, QQ((-1, 30))]
    slope = C(4).cos() * true[1]
    assert C(solution[0].taylor_coefficients(4, 2)[1].pyobject()).overlaps(slope)


def test_a_large_system_with_conditions_at_two_points(no_elimination):
    constant, rows = rotations(10)
    conditions = ", ".join(f"y{k}({k // 10}) = {k}" for k in range(1, 11))
    solution = dsolve(rows, conditions)
    first, second = (vector(C, solution.evaluate(p, digits=30)) for p in (0, 1))
    assert first[2].overlaps(C(3)) and second[9].overlaps(C(10))
    moved = (C(1).sin() * matrix(C, constant)).exp() * first
    assert all(a.overlaps(b) for a, b in zip(moved, second, strict=True))


def test_a_zero_of_the_matrix_is_no_singular_point():
    system = "u' = cos(x) v, v' = -cos(x) u"
    assert C(dsolve(system, "u(0) = 0, v(3) = 1")[0].evaluate(5, digits=30)).overlaps(
        C(5).sin().sin() / C(3).sin().cos()
    )
    with pytest.raises(ManySolutions):
        dsolve(system, "u(0) = 0, u(pi) = 0")
    with pytest.raises(ValueError, match="no solution"):
        dsolve(system, "u(0) = 0, u(pi) = 1")


def test_elimination_does_not_smooth_a_kink_away():
    solution = dsolve("u' = sqrt(x^2) v, v' = -sqrt(x^2) u", "u(-1) = 1, v(-1) = 0")
    assert C(solution[0].evaluate(QQ((-1, 2)))).overlaps(C(0.375).cos())
    with pytest.raises(ValueError, match="singular point 0"):
        solution.evaluate(2)


def test_an_unknown_has_limits_and_passes_the_singular_points_of_others():
    edge = dsolve("u' = v/sqrt(1 - x), v' = -u/sqrt(1 - x)", "u(0) = 1, v(0) = 0")
    assert C(edge[0].evaluate(1)).overlaps(C(2).cos())
    alone = dsolve("u' = u, v' = v/(x - 1) + u", "u(0) = 1, v(0) = 0")
    assert C(alone[0].evaluate(2)).overlaps(C(2).exp())


def test_a_large_forced_system_superposes_and_refuses_to_eliminate(no_elimination):
    _, rows = rotations(12)
    free, forced = (dsolve((rows, vector([b] * 12)), [0, *range(12)]) for b in (SR(0), x.sin()))
    total = 2 * C(forced[3].evaluate(1)) - C(free[3].evaluate(1))
    assert C((2 * forced - free)[3].evaluate(1)).overlaps(total)
    assert C((2 * forced[3] - free[3]).evaluate(1)).overlaps(total)
    assert "its system" in repr(forced[3].parent()) and "large system" in forced[3].explain()
    with pytest.raises(UndecidedError, match="too large"):
        forced[3].operator()


def test_the_equation_of_an_unknown_is_found_when_asked_for():
    unknown = dsolve("a' = b, b' = c, c' = d, d' = cos(x) a", [0, 1, 0, 0, 0])["a"]
    assert [str(c) for c in unknown.operator().symbolic_coefficients()] == ["-cos(x)", *"0001"]
    assert unknown == dsolve("y'''' = cos(x) y", [0, 1, 0, 0, 0])
