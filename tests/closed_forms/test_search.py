"""The driver, the basic solvers and particular solutions."""

from random import Random

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import DifferentialOperatorRing, differential_operator
from sage_dfinite.closed_forms import closed_form_basis, particular_solution
from sage_dfinite.closed_forms.independence import independent_subset
from sage_dfinite.symbolic import derivative, is_zero, to_ball

x = SR.var("x")
BALLS = ComplexBallField(120)


def nearly_solves(operator, y, rhs=0):
    """A check in balls, independent of the exact verification."""
    terms = [c * derivative(y, x, k) for k, c in enumerate(operator.symbolic_coefficients())]
    names = sorted({str(s) for e in [*terms, SR(rhs)] for s in e.variables()})
    point = {SR.symbol(s): BALLS(QQ((3 + k, 11 + 2 * k)), QQ((1, 9))) for k, s in enumerate(names)}
    residual = sum(to_ball(term, BALLS, point) for term in [*terms, -SR(rhs)])
    return 10**15 * residual.above_abs() < 1


@pytest.mark.parametrize(
    "equation",
    [
        "y' + tan(x) y = 0",
        "y' = exp(x^2) y",
        "y'''' + 2 y'' + y = 0",
        "y'''' - 2 y'' + 5 y = 0",
        "y^(5) + y' + 3 y = 0",
        "y''' + I y' + y = 0",
        "y''' + a y' + b y = 0",
        "y'''' + y' + a y = 0",
        "y^(6) + a y = 0",
        "m y'' + c y' + k y = 0",
        "(2 x + 1)^2 y'' + (2 x + 1) y' + y = 0",
        "x^3 y''' + x y' - y = 0",
        "x^3 (x - a)^3 y''' = b y",
        "y'' + x y' + y = 0",
        "x y'' - (x + 1) y' + y = 0",
        "2 x^2 y'' + (5 x - 2 x^2 - 3) y' + (1 - 4 x) y = 0",
    ],
)
def test_finds_a_basis(equation):
    operator = differential_operator(equation)
    finding = closed_form_basis(operator)
    assert finding.decided
    assert len(independent_subset(finding.solutions, x)) == operator.order()
    assert all(nearly_solves(operator, y) for y in finding.solutions)


@pytest.mark.parametrize(
    "equation",
    ["y'''' + y = 0", "x^2 y'' + x y' + y = 0", "x^4 y'' + y = 0", "y'' + sin(1) y' + y = 0"],
)
def test_real_equations_get_real_answers(equation):
    for y in closed_form_basis(equation).solutions:
        assert "I" not in str(y)
        assert "cos" in str(y) or "sin(" in str(y).replace("sin(1)", "")


@pytest.mark.parametrize("seed", range(4))
def test_products_of_first_order_factors(seed):
    random, ring = Random(seed), DifferentialOperatorRing(QQ, "x")
    t = ring.base_ring().gen()
    left, right = (
        ring([random.randint(-3, 3) + QQ((random.randint(1, 5), 3)) / t, 1]) for _ in range(2)
    )
    solutions = closed_form_basis(left * right).solutions
    assert len(independent_subset(solutions, x)) == 2
    assert all(nearly_solves(left * right, y) for y in solutions)


def test_roots_without_a_formula_end_the_search():
    finding = closed_form_basis("y^(6) + y'' + a y' = 0")
    assert [str(y) for y in finding.solutions] == ["1"]
    assert not finding.decided
    assert "no formula" in finding.explanation


def test_a_left_factor_with_rational_coefficients():
    ring = DifferentialOperatorRing(SR, "x")
    operator = ring.gen() * ring([x.tan(), 1])
    solutions = closed_form_basis(operator).solutions
    assert len(independent_subset(solutions, x)) == 2
    assert all(nearly_solves(operator, y) for y in solutions)


def test_degenerate_parameters():
    assert str(closed_form_basis("y'' - (a + b) y' + a b y = 0").degenerate) == "(a - b,)"
    assert "1/gamma(a)" in str(closed_form_basis("x y'' + (b - x) y' = a y").degenerate)


def test_the_last_report_is_the_result():
    reports = []
    assert closed_form_basis("y'' = x y", reports.append) is reports[-1]
    assert [len(finding.solutions) for finding in reports] == [0, 0, 2]


def test_the_zero_operator_is_refused():
    with pytest.raises(ValueError, match="zero operator"):
        closed_form_basis(DifferentialOperatorRing(QQ, "x").zero())


@pytest.mark.parametrize(
    ("equation", "rhs", "expected"),
    [
        ("y'' + y", "sin(x)^3", "sin(3*x)/32 - 3*x*cos(x)/8"),
        ("y'' + y", "1/sin(x)^3", "1/(2*sin(x))"),
        ("y'' - y", "2^x", "2^x/(log(2)^2 - 1)"),
        ("y'' + pi^2 y", "e*sin(pi*x)", "-e*x*cos(pi*x)/(2*pi)"),
        ("y'' + a y", "sin(sqrt(a)*x)", "-x*cos(sqrt(a)*x)/(2*sqrt(a))"),
        ("y'' + 3 y' + 2 y", "sin(exp(x))", "-exp(-2*x)*sin(exp(x))"),
        ("x^2 y'' + x y' + y", "log(x)", "log(x)"),
        ("y' + tan(x) y", "1/cos(x)", "sin(x)"),
        ("x y'' + y' + x y", "x", "1"),
    ],
)
def test_textbook_particular_solutions(equation, rhs, expected):
    operator = differential_operator(equation)
    y = particular_solution(operator, SR(rhs), closed_form_basis(operator).solutions)
    assert is_zero(y - SR(expected))


@pytest.mark.parametrize(
    ("equation", "rhs"),
    [("y'' + y", "1/x"), ("y'' + y", "sqrt(x)"), ("y''' + y'", "tan(x)"), ("y''' + y' + y", "1/x")],
)
def test_variation_of_parameters(equation, rhs):
    operator = differential_operator(equation)
    y = particular_solution(operator, SR(rhs), closed_form_basis(operator).solutions)
    assert nearly_solves(operator, y, SR(rhs))


def test_variation_knows_the_wronskian_of_a_standard_pair():
    operator = differential_operator("y'' = x y")
    y = particular_solution(operator, SR(1), closed_form_basis(operator).solutions)
    assert "prime" not in str(y)
    assert is_zero(derivative(y, x, 2) - x * y - 1)


def test_no_particular_solution_without_a_basis():
    assert particular_solution(differential_operator("y'' + y"), 1 / x, []) is None


@pytest.mark.long
def test_degenerate_parameters_of_many_conjugate_terms():
    operator = differential_operator(["-32*a*x^4", "105", "-105*x", "45*x^2", "-10*x^3", "x^4"])
    finding = closed_form_basis(operator)
    assert all(nearly_solves(operator, y) for y in finding.solutions)
    assert [str(value) for value in finding.degenerate] == ["a"]
