import pytest
from sage.calculus.functional import diff
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.rings.real_mpfr import RR
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_dfinite.operators.reading import read_conditions, read_expression, read_problem

x, y = SR.symbol("x"), function("y")
INITIAL = "[([(1, 0, 0)], 1), ([(1, 1, 0)], 1/2)]"


@pytest.mark.parametrize(
    "source",
    [
        "y(0) = 1, y'(0) = 0.5",
        "y(0)=1; y’(0)=1/2",
        "y(0) = 1 and dy/dx(0) = 1/2",
        "y(0) = 1\ny'(0) = 1/2",
        "{y[0] == 1, y'[0] == 1/2}",
        "y(0) = 1, D(y)(0) = 1/2",
        ["y(0) = 1", "y^(1)(0) = .5"],
        {"y(0)": 1, "y'(0)": "1/2"},
        [0, 1, 0.5],
        ("0", "1", "1/2"),
        [y(0) == 1, diff(y(x), x).subs(x=0) == RR(0.5)],
    ],
)
@pytest.mark.parametrize("unknown", ["y", None])
def test_initial_conditions(source, unknown):
    assert str(read_conditions(source, unknown)) == INITIAL


def test_sympy_dictionary():
    import sympy

    f, z = sympy.Function("y"), sympy.Symbol("x")
    assert str(read_conditions({f(0): 1, f(z).diff(z).subs(z, 0): sympy.S.Half}, "y")) == INITIAL


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("y(0) = y(pi) = 0", "[([(1, 0, 0)], 0), ([(1, 0, pi)], 0)]"),
        ("y(-1) - 3 = a y'(1)", "[([(1, 0, -1), (-a, 1, 1)], 3)]"),
        ("|y(0)| < oo, y(∞) = 0", "[([(0, 0, 0)], 0), ([(1, 0, +Infinity)], 0)]"),
        ("y(1) is finite", "[([(0, 0, 1)], 0)]"),
        ([0, 1, 2, 3], "[([(1, 0, 0)], 1), ([(1, 0, 2)], 3)]"),
        ("", "[]"),
    ],
)
def test_boundary_conditions(source, expected):
    assert str(read_conditions(source, "y", "x", 2)) == expected


def test_balls_stay_balls():
    for source in ("y(0) = [1.5 +/- 0.25]", [0, RBF(1.5, 0.25)]):
        ((_, value),) = read_conditions(source, "y")
        assert value.contains_exact(QQ((5, 4))) and not value.contains_exact(QQ(1))


def test_systems():
    expected = "[([(1, 0, 0, 0)], 1), ([(1, 0, 0, 1)], 2)]"
    assert str(read_conditions("x(0) = 1, y(0) = 2", ["x", "y"], "t")) == expected
    assert str(read_conditions([0, 1, 2], ["x", "y"], "t")) == expected


def test_conditions_inside_the_equation():
    assert str(read_problem("y'' = y, y(0) = 1", "y'(0) = 1/2")[3]) == INITIAL
    assert str(read_problem([diff(y(x), x) == y(x), y(0) == 1])[3]) == "[([(1, 0, 0)], 1)]"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("y(0)^2 = 1", "not linear"),
        ("y = 1", "at a point"),
        ("u(0) = 1", "not known"),
        ("y(0) = u(1)", "not known"),
        ("y(0) = x", "variable"),
        ("y(0)", "equation"),
        ("y(0) < 1", "inequality"),
        ([0], "form"),
        (["y(0) = 1", 2], "all as equations"),
    ],
)
def test_refusals(source, cause):
    with pytest.raises(ValueError, match=cause):
        read_conditions(source, "y")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("-2^2", "-4"),
        ("2^3^2", "512"),
        ("1 + 2i", "2*I + 1"),
        ("-oo", "-Infinity"),
        ("sin^-1 x", "arcsin(x)"),
        ("hypergeometric([1/2], [], x)", "hypergeometric((1/2,), (), x)"),
        ("hypergeometric((1/2,), (3, 4), x)", "hypergeometric((1/2,), (3, 4), x)"),
        (1e-20, "1/100000000000000000000"),
        (-0.5 + 2j, "2*I - 1/2"),
    ],
)
def test_expressions(source, expected):
    assert str(read_expression(source)) == expected
