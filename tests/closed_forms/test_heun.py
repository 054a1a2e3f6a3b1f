"""Heun's equations in disguise, and the other families that the search tries last."""

from random import Random

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

import sage_dfinite as sd
from sage_dfinite.closed_forms import closed_form_basis
from sage_dfinite.closed_forms.independence import independent_subset, jet
from sage_dfinite.symbolic import to_ball
from sage_dfinite.symbolic.records import record_of
from sage_dfinite.symbolic.trees import head, subexpressions

BALLS = ComplexBallField(200)
x = SR.symbol("x")
operator = sd.differential_operator


def checked_names(L):
    """The functions in the basis, after a test on balls that does not use the zero test."""
    L = operator(L)
    basis, coefficients = closed_form_basis(L).solutions, L.symbolic_coefficients()
    assert len(independent_subset(basis, x)) == L.order()
    symbols = {s for c in coefficients for s in c.variables()}
    point = {s: QQ((2 + k, 7)) for k, s in enumerate(sorted(symbols, key=str))}
    point[x] = BALLS(QQ("3/10"), QQ("1/9"))
    for y in basis:
        terms = zip(coefficients, jet(y, x, len(coefficients)), strict=True)
        residual = sum(to_ball(c * d, BALLS, point) for c, d in terms)
        assert residual.contains_zero() and residual.rad() < 1e-15
    return {head(node) for y in basis for node in subexpressions(y)}


@pytest.mark.parametrize("f", ["(2*x + 1)/(x - 3)", "x^2 + x", "x/(x^2 + 2)", "x^3 - x + 2"])
@pytest.mark.parametrize("letter", "GCBDT")
def test_behind_a_change_of_variable_and_a_factor(letter, f):
    record, random = record_of(getattr(sd, f"heun_{letter}")), Random(letter + f)
    primes = (7, 11, 13, 17, 19, 23)[: record.arity - 1]
    parameters = [SR(QQ((random.randint(1, 6), p))) for p in primes]
    L = operator(list(record.equation(*parameters, x))).change_of_variable(SR(f))
    assert record.name in checked_names(L.exp_product(1 + 2 / (5 * x + 35)))


@pytest.mark.parametrize(
    ("equation", "name"),
    [
        ("y'' + (a + b cos(x)^2) y = 0", "mathieu_C"),
        ("y'' + (1 + 2 sin(3x) + 3 cos(3x)) y = 0", "mathieu_C"),
        ("y'' + (1 + 2 exp(x) + 3 exp(-x)) y = 0", "mathieu_C"),
        ("y'' + 2 y' + (2 + cosh(x + 1)) y = 0", "mathieu_C"),
        ("x^3 y'' + x^2 y' + (x^2 + 3 x + 2) y = 0", "mathieu_C"),
        ("(1 - x^2) y'' - x y' + (a + b x^2) y = 0", "mathieu_C"),
        ("y'' + (a + b cos(2x) + c cos(4x)) y = 0", "heun_C"),
        ("y'' = (x^4 + 1) y", "heun_T"),
        ("y'' = (x^6 + 1) y", "heun_B"),
        ("x^2 y'' + a y' = x y", "heun_D"),
        ("x (x - 1) (x - 3) y'' + (3 x^2 - 8 x + 3) y' + (x - 5/7) y = 0", "heun_G"),
        ("(x^2 + 1) (x - 2) y'' + y' + y = 0", "heun_G"),
        ("y''' + (4 x^4 + 4 x + 8) y' + (8 x^3 + 2) y = 0", "heun_T"),
        ("x^2 y''' + 3 x y'' + y' = y", "meijer_G"),
        ("(x*Dx)^3 - x*(x*Dx + 1/3)^3", "meijer_G"),
        ("y'' = sqrt(1/x^3) y", "bessel_I"),
    ],
)
def test_families(equation, name):
    assert name in checked_names(equation)


@pytest.mark.parametrize(
    ("model", "f"),
    [
        ("x*Dx*(x*Dx - 1/3)*(x*Dx - 1/5) - 3*x", "x"),
        ("x*Dx*(x*Dx - 1/3)*(x*Dx - 1/5) - 3*x*(x*Dx + 1/7)*(x*Dx + 1/2)", "1/x"),
        ("x*Dx*(x*Dx - 1/3)*(x*Dx - 1/5) - x*(x*Dx + 1/7)*(x*Dx + 1/2)*(x*Dx + 2/11)", "x/(x + 2)"),
        ("Dx^3 - x", "x - 2"),
    ],
)
def test_series_behind_a_gauge_map(model, f):
    L = operator(model).gauge("Dx + 1").change_of_variable(SR(f)).exp_product(1 / (3 * x + 9))
    assert "hypergeometric" in checked_names(L)


def test_a_conic_with_long_numbers():
    gauss = operator("x (1 - x) y'' + (36/35 - 143/105 x) y' + y/35 = 0")
    square = gauss.change_of_variable((x + 4) / 7).symmetric_power(2)
    assert "hypergeometric" in checked_names(square.gauge("(x + 2)*Dx + x - 3"))


def test_simpler_functions_are_kept():
    for equation in ("y'' + (2 - 6/cos(x)^2) y = 0", "x (x^2 - 1) y'' + (3 x^2 - 1) y' + x y = 0"):
        assert not closed_form_basis(equation).is_last_resort()


def test_classical_equations_are_named():
    lame = "x (x - 1) (x - 3) y'' + (3 x^2/2 - 4 x + 3/2) y' + (h - 6/7 x) y = 0"
    assert "this is Lame's equation" in sd.dsolve(lame).explain()


def test_a_formula_agrees_with_the_values_of_its_equation():
    y = sd.dsolve("(1 + x^2) y'' + x^2 y = 0", "y(0) = 1, y'(0) = 2")
    assert repr(y).startswith("Solution of")
    for point in (QQ("1/2"), -3):
        assert to_ball(y.expression(), BALLS, {x: point}).real().overlaps(y.evaluate(point))


def test_a_degenerate_parameter_is_refused():
    _, second = sd.dsolve("x y'' + (c + x^2) y' + (2 x - 5) y = 0").basis()
    with pytest.raises(ValueError, match="solve anew"):
        second.subs(c=2)
