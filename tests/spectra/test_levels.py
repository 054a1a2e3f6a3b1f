"""Indices and balls of Sturm-Liouville problems, against special functions and formulas."""

import mpmath
import pytest
from sage.misc.sage_unittest import TestSuite as Suite
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_dfinite import NoSuchLevel, UndecidedError, dsolve, spectrum
from sage_dfinite.numerics.arithmetic.inputs import as_number
from sage_dfinite.operators.reading import read_expression
from sage_dfinite.symbolic import is_zero

LINE, HALF = "y(-oo) = 0, y(oo) = 0", "y(0) = 0, y(oo) = 0"
REALS = RealBallField(200)


def root(function, start):
    return mpmath.findroot(function, start)


REFERENCES = [
    ("-y'' + x y = E y", HALF, 7, lambda: -mpmath.airyaizero(8)),
    ("-y'' + abs(x) y = E y", LINE, 4, lambda: -mpmath.airyaizero(3, 1)),
    ("x y'' + y' + E x y = 0", "y(0) finite, y(1) = 0", 3, lambda: mpmath.besseljzero(0, 4) ** 2),
    ("y'' + (E - 6/x^2) y = 0", "y(0) = 0, y(1) = 0", 40, lambda: mpmath.besseljzero(2.5, 41) ** 2),
    (
        "y'' + E y = 0",
        "y(0) = 0, y'(1) = -y(1)",
        0,
        lambda: root(lambda k: mpmath.tan(k) + k, 2) ** 2,
    ),
    ("-y'' - 3 dirac_delta(x - 1) y = E y", LINE, 0, lambda: mpmath.mpf(-9) / 4),
    ("y'' + E y/(1 + x^2)^2 = 0", "y(0) = 0, y(oo) finite", 2, lambda: mpmath.mpf(35)),
    (
        "-y'' + exp(2 x) y = E y",
        HALF,
        0,
        lambda: root(lambda k: mpmath.besselk(1j * k, 1).real, 3) ** 2,
    ),
    ("y'' = (E + x) y", HALF, 1, lambda: mpmath.airyaizero(2)),
]


@pytest.mark.parametrize(("equation", "conditions", "index", "reference"), REFERENCES)
def test_against_special_functions(equation, conditions, index, reference):
    with mpmath.workdps(45):
        true = REALS(str(reference())).add_error(1e-38)
    for digits in (12, 25):
        ball = spectrum(equation, conditions, "E")[index].eigenvalue(digits)
        assert REALS(ball).overlaps(true)
        assert ball.rad() <= 10.0**-digits * max(1, abs(float(true)))


FAMILIES = [
    ("y'' + E y = 0", "y'(1) = 0, y(3) = 0"),
    ("y'' + 2 y' + 3 E y = 0", "y(0) = 0, y(1) = 0"),
    ("y'' + E y = 0", "y(0) = y(2), y'(0) = y'(2)"),
    ("y'' + (E - 1) y = 0", "y(0) = -y(pi), y'(0) = -y'(pi)"),
    ("y'' + cot(x) y' + (E - 4/sin(x)^2) y = 0", "y(0) finite, y(pi) finite"),
    ("x^2 y'' + 3 x y' + E y = 0", "y(1) = 0, y(2) = 0"),
    ("(1 - x^2) y'' + (1 - 5 x) y' + E y = 0", "y(-1) finite, y(1) finite"),
    ("-y''/2 + (3 x^2 + x) y = E y", LINE),
    ("-y'' + x^2 y = E y", "y'(0) = 0, y(-oo) = 0"),
    ("-y'' - 2 y'/x + (x^2 + 2/x^2) y = E y", "y(0) finite, y(oo) = 0"),
    ("-y'' + (6/x^2 - 3/x + 1) y = E y", HALF),
    ("-y'' + 15 tanh(x - 1)^2 y = E y", LINE),
    ("-y'' - 50 sech(x)^2 y = E y", HALF),
    ("-y'' + 17 (1 - exp(-x))^2 y = E y", LINE),
]


@pytest.mark.parametrize(("equation", "conditions"), FAMILIES)
def test_counts_agree_with_formulas(equation, conditions):
    S = spectrum(equation, conditions, "E")
    levels = S._ordered.levels
    levels.locate(range(3))
    for k in range(3):
        (low, _), (high, _) = levels.bracket(k)
        assert low < as_number(S[k].expression()).coarse.real() < high
        assert high - low < 1e-8
    assert levels.count == S.cardinality()


def test_formulas_with_parameters():
    S = spectrum("-h^2/(2 m) y'' + m w^2 x^2 y/2 = E y", LINE, "E")
    assert is_zero(S[2].eigenvalue() - read_expression("5 h w/2"))
    assert S.subs(h=1, m=3, w=2)[2].eigenvalue().contains_exact(5)
    legendre = spectrum(
        "((1 - x^2) y')' + (E - m^2/(1 - x^2)) y = 0", "y(-1) finite, y(1) finite", "E"
    )
    assert is_zero(legendre.formula() - read_expression("(n + m) (n + m + 1)"))
    with pytest.raises(UndecidedError, match="exists only if"):
        spectrum("-y'' - V sech(x)^2 y = E y", LINE, "E")[3]
    with pytest.raises(ValueError, match="give values"):
        spectrum("-y'' + g x^4 y = E y", LINE, "E")[0]


def test_close_levels_are_separated():
    """With Robin's conditions on [0, 1], the two lowest solve k tanh(k/2)^(+-1) = 60."""
    S = spectrum("y'' + E y = 0", "y'(0) = -60 y(0), y'(1) = 60 y(1)")
    with mpmath.workdps(50):
        roots = [root(lambda k, s=s: k * mpmath.tanh(k / 2) ** s - 60, 60) for s in (1, -1)]
        true = [REALS(str(-(k**2))).add_error(1e-42) for k in roots]
    balls = [REALS(pair.eigenvalue(35)) for pair in S[:2]]
    assert balls[0] < balls[1] and all(a.overlaps(b) for a, b in zip(balls, true, strict=True))


def test_double_levels_count_twice():
    S = spectrum("y'' + (a - 2 cos(2 x)) y = 0", "y(0) = y(3 pi), y'(0) = y'(3 pi)")
    values = [pair.eigenvalue(12) for pair in S[:5]]
    assert [a.overlaps(b) for a, b in zip(values, values[1:], strict=False)] == [False, True] * 2


@pytest.mark.parametrize(
    ("depth", "count"), [(2, 1), (QQ("246/100"), 1), (QQ("247/100"), 2), (99, 7)]
)
def test_a_square_well_has_its_number_of_levels(depth, count):
    S = spectrum(f"-y'' - {depth} heaviside(1 - abs(x)) y = E y", LINE, "E")
    assert S.cardinality() == count and S[-1].eigenvalue(12) < 0
    with pytest.raises(NoSuchLevel, match="past the last level"):
        S[count]


def test_infinitely_many_levels_below_a_continuum():
    assert spectrum("-y'' - y/(1 + x^2) = E y", LINE, "E").cardinality() == Infinity
    assert spectrum("-y'' - y/(5 + 5 x^2) = E y", LINE, "E").cardinality() == 1


def test_near_and_inside():
    S = spectrum("-y'' + x^4 y = E y", LINE, "E")
    assert [S.near(z).index() for z in (-50, 2.4, 2.5, "100 + 7*I")] == [0, 0, 1, 17]
    assert S.inside(3, 12) == S[1:4] and S.inside("1 + I", "9 + 2*I") == []
    oscillator = spectrum("-y'' + x^2 y = E y", LINE, "E")
    assert oscillator.inside(3, 7) == oscillator[1:4] and 5 in oscillator and 4 not in oscillator


@pytest.mark.parametrize(
    "arguments",
    [
        ("-y'' + x^4 y = E y", LINE),
        ("-y'' - 12 sech(x)^2 y = E y", LINE),
        ("y'' + E y = 0", "y(0) = 0, y(L) = 0"),
        ("y'' + E y = 0", "y(0) = 0, y'(1) = E y(1)"),
    ],
)
def test_the_parent(arguments):
    S = spectrum(*arguments, "E")
    assert S is spectrum(*arguments, "E") and "Problem" in S.explain()
    Suite(S).run(raise_on_failure=True, max_runs=20)


@pytest.mark.parametrize(
    ("equation", "conditions", "message"),
    [
        ("y'' + E y = 0", LINE, "no discrete spectrum"),
        ("y'' + (E + x) y = 0", HALF, "no discrete spectrum"),
        ("y'' + (E + 1/x^2) y = 0", "y(0) = 0, y(1) = 0", "no discrete spectrum"),
        ("y'' + (E + cos(x)) y = 0", LINE, "no discrete spectrum"),
        ("y'' + E y = 0", "y(0) = 0", "condition is missing"),
        ("y'''' = E y", "y(0) = 0, y(1) = 0", "condition is missing"),
        ("y'' + E y = 0", "y(0) finite, y(1) = 0", "needs a condition"),
        ("y'' + (E + 1/x) y = 0", "y(0) finite, y(1) = 0", "needs a stronger condition"),
        ("x y'' + y' + E x y = 0", "y(0) = 0, y(1) = 0", "no solution but 0"),
        ("y'' + E y = 1", "y(0) = 0, y(1) = 0", "homogeneous"),
        ("y'' + y = 0", "y(0) = 0, y(1) = 0", "does not occur"),
        ("y'' + (E + 1/x) y = 0", "y(-1) = 0, y(2) = 0", "singular"),
        ("y'' + E x y = 0", "y(-1) = 0, y(1) = 0", "Use near"),
    ],
)
def test_refusals(equation, conditions, message):
    with pytest.raises((ValueError, UndecidedError), match=message):
        spectrum(equation, conditions, "E")[0].eigenvalue()


def test_dsolve_points_to_spectrum():
    with pytest.raises(ValueError, match="Use spectrum"):
        dsolve("y'' + lambda y = 0", "y(0) = 0, y(pi) = 0")
    with pytest.raises(ValueError, match="Use spectrum"):
        dsolve("u' = a v, v' = -a u", "u(0) = 0, u(1) = 0")
