"""A function's formula, its values and its series agree all around 0."""

import pytest
from sage.rings.complex_mpfr import ComplexField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from sage_dfinite import DDFiniteRing, DFiniteRing
from sage_dfinite.operators.reading import read_expression
from sage_dfinite.rings.conversion.expressions import holds_around_zero
from sage_dfinite.rings.series.scalars import Z
from sage_dfinite.symbolic import substitute

x = SR.var("x")
FLOATS = ComplexField(100)
DIRECTIONS = [1, -1, I, -I, (3 + 4 * I) / 5, (-12 - 5 * I) / 13]


def in_ring(text, ring=None):
    return (ring or DDFiniteRing(SR))(read_expression(text))


def sage_value(formula, point):
    """The formula as a user evaluates it."""
    return complex(formula.subs({x: FLOATS(point)}).n(100))


def assert_formula_holds(f):
    for point in (SR(direction) / 10 for direction in DIRECTIONS):
        assert sage_value(f.expression(), point) == pytest.approx(complex(f.evaluate(point).mid()))


@pytest.mark.parametrize(
    "text",
    [
        "sin(sqrt(-x))/sqrt(-x)",
        "erf(sqrt(x + x^2))/sqrt(x + x^2)",
        "bessel_J(1/3, -2 x)/(-x)^(1/3)",
        "bessel_I(0, 2 sqrt(x))",
        "(x^2 + x^3)^(1/3) (x^2 + x^3)^(2/3) e^x",
        "log(I + x) + sqrt(2 - x)",
    ],
)
def test_cuts_that_cancel_keep_the_name(text):
    formula = read_expression(text)
    assert holds_around_zero(substitute(formula, {x: Z}))
    assert str(in_ring(text)) == str(formula)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(x^2 + x^3)",
        "sqrt(2 - 2 cos(x))",
        "sqrt(x + x^2)/sqrt(x)",
        "sqrt(x) sqrt(-x) e^x",
        "cos(sqrt(x^2 + x^3))",
        "sqrt(x - 1)",
        "log(x - 2)",
        "arccosh(x)",
        "arccosh(x - 2)",
        "arccot(x)",
        "arccot(x^2 - x)",
    ],
)
def test_formula_of_one_side_is_renamed(text):
    f, point = in_ring(text), QQ("1/10")
    assert not holds_around_zero(substitute(read_expression(text), {x: Z}))
    assert complex(f.evaluate(point).mid()) == pytest.approx(
        sage_value(read_expression(text), point)
    )
    assert_formula_holds(f)
    assert_formula_holds(f(in_ring("I x - x^2")))


def test_root_and_logarithm_that_start_on_the_cut():
    assert_formula_holds(DDFiniteRing(QQbar)(-1 - I * x).sqrt())
    assert_formula_holds(in_ring("-1 - I x").log())
    assert_formula_holds(in_ring("x^2 - 2 - I x") ** QQ("1/17"))


def test_name_on_a_cut_survives_only_a_positive_inner_function():
    f = in_ring("Ei(x - 1)")
    assert str(f(in_ring("2 x"))) == "Ei(2*x - 1)"
    assert "Ei(-I*x - 1)" not in str(f(in_ring("-I x")))


def test_shift_continues_the_function_and_not_its_first_formula():
    inner = in_ring("x - 1")
    assert in_ring("sqrt(x^2 + x^4)")(inner) == in_ring("(x - 1) sqrt(x^2 - 2 x + 2)")
    assert in_ring("sqrt(1 - 2 x + x^2) e^x")(in_ring("x + 1")) == in_ring("-x e^(x + 1)")
    assert in_ring("sin(sqrt(x))/sqrt(x)")(inner) == in_ring("sinh(sqrt(1 - x))/sqrt(1 - x)")
    assert in_ring("sqrt(1 + a x)")(in_ring("x + 1")) == in_ring("sqrt(1 + a + a x)")
    for outer, start in (("log(1 + x)", "x - 2"), ("sqrt((1 + I x)^3)", "x + 2")):
        with pytest.raises(ValueError, match="cut"):
            in_ring(outer)(in_ring(start))


@pytest.mark.parametrize("text", ["x (x^I)^I", "sqrt(x^(2 I))/x^I", "arctan(x + 2 I)"])
def test_no_series(text):
    with pytest.raises(ValueError, match="not a power series"):
        in_ring(text)


def test_polynomial_constants_need_no_larger_ring():
    assert str(in_ring("sqrt(x^2 + x^3)", DFiniteRing(QQ))(-x)) == "-x*sqrt(-x + 1)"
