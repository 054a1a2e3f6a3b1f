"""Bounds on half-lines hold at sample points, and see exact cancellation."""

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from sage_dfinite import UndecidedError
from sage_dfinite.operators.reading import read_expression
from sage_dfinite.symbolic import is_zero, to_ball
from sage_dfinite.symbolic.tails import Stretch, tail_of

x, FIELD = read_expression("x"), ComplexBallField(4000)
CASES = [
    ("x^4 - 20 x^2", (0, 0, 4, 0), "1"),
    ("(1 - exp(-x))^2 - 1", (0, -1, 0, 0), "-2"),
    ("x^2/cosh(3 x)^2", (0, -6, 2, 0), "4"),
    ("1/(1 + exp(2 - x)) - 1", (0, -1, 0, 0), "-exp(2)"),
    ("x/sqrt(1 + x^2) - 1", (0, 0, -2, 0), "-1/2"),
    ("1/(x sin(1/x))^2 - 1", (0, 0, -2, 0), "1/3"),
    ("cot(pi - 1/x)", (0, 0, 1, 0), "-1"),
    ("log(1 + x^3)/x", (0, 0, -1, 1), "3"),
    ("arctan(x) - pi/2", (0, 0, -1, 0), "-1"),
    ("x exp(-(x - 1)^2)", (-1, 2, 1, 0), "exp(-1)"),
    ("x^(3/2) + %i x cos(x)", (0, 0, QQ((3, 2)), 0), "1"),
    ("erf(x) - 1", (-1, 0, 0, 0), None),
    ("exp(-x^3)", (0, -1, 0, 0), None),
    ("x^2 (2 + sin(x))", (0, 0, 2, 0), None),
]


@pytest.mark.parametrize(("text", "exponents", "lead"), CASES)
def test_the_ball_holds_the_values(text, exponents, lead):
    formula = read_expression(text)
    tail = tail_of(formula, x)
    assert tail.scale.exponents == exponents
    assert tail.lead is None if lead is None else is_zero(tail.lead - read_expression(lead))
    ball = tail.over(tail.scale, Stretch(5, ComplexBallField(64)))
    assert ball.rad() < 100
    for point in map(FIELD, (5, 5.25, 7, 11, 40)):
        assert FIELD(ball).overlaps(to_ball(formula, FIELD, {x: point}) / tail.scale.at(point))


@pytest.mark.parametrize("text", ["1/(x - 7)", "tan(x)", "sqrt(7 - x)", "exp(-x)/cos(x)"])
def test_a_singular_point_leaves_no_bound(text):
    tail = tail_of(read_expression(text), x)
    assert not tail.over(tail.scale, Stretch(5, FIELD)).above_abs().is_finite()


def test_growth_outside_the_scales_is_refused():
    with pytest.raises(UndecidedError):
        tail_of(read_expression("exp(exp(x))"), x)
