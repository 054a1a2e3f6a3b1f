"""Eigenvalues in the complex plane, against the zeros of explicit determinants."""

import mpmath
import pytest
from sage.misc.persist import dumps, loads
from sage.rings.complex_arb import ComplexBallField

from sage_dfinite import UndecidedError, spectrum

BALLS = ComplexBallField(200)
BEAM = "y(0) = 0, y'(0) = 0, y''(1) = 0, y'''(1) = 0"


def holds(pair, value):
    true = BALLS(str(mpmath.re(value)), str(mpmath.im(value))).add_error(1e-35)
    ball = pair.eigenvalue(25)
    return BALLS(ball).overlaps(true) and ball.rad() < 1e-25 * max(1, abs(value))


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(45):
        yield


def test_a_beam():
    pairs = spectrum("y'''' = E y", BEAM).inside("-10 - I", "4000 + I")
    roots = [mpmath.findroot(lambda k: mpmath.cos(k) + mpmath.sech(k), k) for k in (2, 5, 8)]
    assert all(holds(pair, k**4) for pair, k in zip(pairs, roots, strict=True))
    assert pairs[0].eigenvalue().imag().is_zero() and loads(dumps(pairs[1])) == pairs[1]


def test_the_eigenvalue_in_a_condition_and_squared():
    S = spectrum("y'' = s^2 y", "y(0) = 0, y'(1) + s y(1)/2 = 0", "s")
    assert holds(S.near("5*I"), mpmath.mpc(-mpmath.log(3) / 2, 3 * mpmath.pi / 2))
    assert len(S.inside("-2 - 5*I", "1 + 5*I")) == 4


def test_a_system():
    S = spectrum("u' = E v, v' = (1 - E) u", "u(0) = 0, u(1) = 0", "E")
    assert holds(S.near(4), (1 + mpmath.sqrt(1 + 4 * mpmath.pi**2)) / 2)


def test_a_complex_oscillator_on_the_line():
    S = spectrum("-y'' + %i x^2 y = E y", "y(-oo) = 0, y(oo) = 0")
    assert holds(S.near("2 + 2*I"), 3 * mpmath.sqrt(1j))


def test_a_singular_end():
    S = spectrum("x y'' + y' + k^2 x y = 0", "y(0) finite, y(1) = 0")
    assert holds(S.near(5), mpmath.besseljzero(0, 2))


def test_double_eigenvalues_come_twice():
    pairs = spectrum("y'' + k^2 y = 0", "y(0) = y(1), y'(0) = y'(1)").inside("5 - I", "7 + I")
    assert len(pairs) == 2 and all(holds(pair, 2 * mpmath.pi) for pair in pairs)


def test_what_is_open_says_so():
    with pytest.raises(UndecidedError, match="edge"):
        spectrum("y' = %i k y", "y(0) = y(2 pi)").inside("1 - I", "3/2 + I")
    with pytest.raises(UndecidedError, match="every number"):
        spectrum("y'' + E y = 0", "y(0) = y(1), y'(0) = -y'(1)").near(1)
