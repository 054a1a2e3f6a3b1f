"""The test for cuts: exact ends where they are known, and never a claim across a jump."""

from random import Random

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite.operators.reading import read_expression as read
from sage_dfinite.symbolic import derivative, to_ball
from sage_dfinite.symbolic.cuts import avoids_cuts, proven_domain

BALLS = ComplexBallField(64)
x = SR.symbol("x")


@pytest.mark.parametrize(
    ("formula", "point", "domain"),
    [
        ("tan(x) + erf(1/x)", "1", "all x"),
        ("bessel_J(0, 2*sqrt(x)) + sin(sqrt(x))/sqrt(x)", "1", "all x"),
        ("arcsin(sqrt(x))/sqrt(x)", "0", "x < 1"),
        ("sin(sqrt(x))", "1", "x > 0"),
        ("sqrt(-x)", "1", "x > 0 on the axis itself"),
        ("sqrt(x^2)", "1", "x > 0"),
        ("arctan(1/x)", "-1", "x < 0"),
        ("arccot(x - 1)", "0", "x < 1"),
        ("log(x + sqrt(x^2 + 1))", "0", "real x"),
        ("log(x + I*sqrt(1 - x^2))", "0", "-1 < x < 1"),
        ("Ei(I*x - 1)", "1", "x > 0"),
        ("Ei(I*x - 1)", "0", "no x"),
        ("Ei(I*x + 1) + Ei(x - I*sqrt(2))", "0", "real x"),
        ("dilog(1 + exp(x))", "0", "no x"),
        ("dilog(-exp(x))", "0", "real x"),
        ("log(3 - exp(x))", "0", "x < log(3)"),
        ("log(cos(x))", "7", "3/2*pi < x < 5/2*pi"),
        ("log(1 + sin(x))", "0", "-1/2*pi < x < 3/2*pi"),
        ("log(exp(I*x))", "0", "-pi < x < pi"),
        ("log(2 + exp(I*x))", "0", "real x"),
        ("log(sec(x) + tan(x))", "0", "-1/2*pi < x < 1/2*pi"),
        ("arctan(sin(x)/(2*sqrt(6) - cos(x) + 5))", "0", "real x"),
        ("log(x - cos(x))", "1", "x > 0.739086"),
        ("log(exp(x) - x)", "0", "real x"),
        ("log(x^3 - x - 1)", "2", "x > 1.32472"),
        ("log(pi - x)", "0", "x < pi"),
        ("log(log(x))", "2", "x > 1"),
        ("log(x - sin(x))", "0", "x > 0"),
        ("arctanh(sqrt(7)/sqrt(3*x^2 + 7))", "-2", "x < 0"),
        ("log(x)", "I", "real x - I"),
    ],
)
def test_intervals(formula, point, domain):
    assert str(proven_domain(read(formula), x, read(point))) == domain


@pytest.mark.parametrize(
    ("formula", "radius"),
    [
        ("sqrt(1 - 4*x)", "1/4"),
        ("sqrt(4*x - 1)", "0"),
        ("log(1 + sqrt(1 - 4*x))", "1/4"),
        ("sqrt(1 - 6*x + x^2)", "3 - 2*sqrt(2)"),
        ("log((1 + x)/(1 - x))", "1"),
        ("sqrt(1 + x + x^2)", "1"),
        ("arctan(2*x)", "1/2"),
        ("log(cos(x))", "pi/2"),
        ("sqrt(sin(x)/x)", "pi"),
    ],
)
def test_discs(formula, radius):
    found = proven_domain(read(formula), x, SR.zero(), is_series=True).radius()
    assert (found - read(radius)).is_trivial_zero()


def test_a_disc_ends_where_the_argument_winds_onto_the_cut():
    # The angle of (1 - x)^3 reaches pi at the distance sin(pi/3).
    domain = proven_domain(read("log(1 - 3*x + 3*x^2 - x^3)"), x, SR.zero(), is_series=True)
    assert 0.8 < float(domain.radius()) < 0.75**0.5
    assert not domain.is_complete()


@pytest.mark.parametrize("seed", range(40))
def test_no_segment_with_a_jump_is_accepted(seed):
    random = Random(seed)

    def number():
        return QQ((random.randint(-6, 6), 2)) + random.choice([0, 0, 1, -1]) * SR.I()

    inner = random.choice(["x", "x^2", "1/(x + 5)", "exp(x)", "sin(x)", "x + sqrt(x^2 + 1)"])
    outer = random.choice(["log", "sqrt", "arctan", "arcsin", "arccosh", "Ei", "dilog"])
    formula = read(f"{outer}(({number() or 1})*({inner}) + {number()})")
    start, steps = number(), 100
    step = (number() - start + QQ((1, 7))) / steps
    if avoids_cuts(formula, x, start, start + steps * step, along=True):
        points = [start + k * step for k in range(5, steps - 4)]
        values, slopes = (
            [complex(to_ball(f, BALLS, {x: p}).mid()) for p in points]
            for f in (formula, derivative(formula, x))
        )
        for k in range(len(points) - 1):
            expected = (slopes[k] + slopes[k + 1]) / 2 * complex(step)
            assert abs(values[k + 1] - values[k] - expected) < 0.1 * max(1, abs(expected))
