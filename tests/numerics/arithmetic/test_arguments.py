"""Forms of input, refusals, progress and interruption."""

import sys
from fractions import Fraction

import pytest
from sage.rings.infinity import Infinity
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall
from sage.rings.real_mpfi import RIF
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_dfinite import differential_operator
from sage_dfinite.numerics.arithmetic import progress
from sage_dfinite.numerics.series import local_series as series
from tests.numerics.samples import FINE, assert_encloses, i, operator, x

EXP = operator(-1, 1)
POLE = operator(1, 2 * x - 1)
ROOTS = operator(1, x**2 - 2)


@pytest.mark.parametrize(
    "half", [0.5, Fraction(1, 2), "1/2", RBF(0.5), RIF(0.5), QQbar(QQ(0.5)), SR(1) / 2]
)
def test_kinds_of_numbers(half):
    ball = EXP.numerical_solution([half], (0, half), 1e-20)
    assert isinstance(ball, RealBall)
    assert_encloses(ball, FINE(0.5).exp() / 2, 20)


@pytest.mark.parametrize(
    "eps", [1e-20, "1e-20", RBF(1e-20), RBF(2e-20).add_error(1e-20), SR(10) ** -20 / pi]
)
def test_kinds_of_tolerances(eps):
    assert_encloses(EXP.numerical_solution([1], [0, 1], eps), FINE(1).exp(), 20)


def test_marked_vertices():
    results = EXP.numerical_solution([1], [[0], i, [1], [pi]], 1e-20)
    assert [z for z, _ in results] == [0, 1, pi]
    for z, ball in results:
        assert_encloses(ball, FINE(z).exp(), 20)


def test_degenerate_input():
    assert EXP.numerical_solution([3], [2, 2]) == 3
    assert EXP.numerical_solution([0], [0, 1]) == 0
    assert_encloses(EXP.numerical_solution([3], [pi]), FINE(3), 16)
    assert operator(x).numerical_solution([], [1, 2]) == 0
    assert operator(x).numerical_transition_matrix([1, 2]).dimensions() == (0, 0)
    assert operator(x, 1, x).numerical_transition_matrix([0, 0]).is_one()


@pytest.mark.parametrize(
    ("L", "arguments", "error", "message"),
    [
        (POLE, ([1], [0, 1]), ValueError, "singular point 1/2"),
        (POLE, ([1], [0, pi]), ValueError, "singular point 1/2"),
        (POLE, ([1], [i, 1 - i]), ValueError, "singular point 1/2"),
        (ROOTS, ([1], [0, 2]), ValueError, "singular point 1.414"),
        (ROOTS, ([1], [SR(2).sqrt() + SR(i), QQbar(2).sqrt() - i]), ValueError, "point 1.414"),
        (POLE, ([1], [0, QQ(1) / 2]), ValueError, "no limit"),
        (POLE, ([1], [0, RBF(0.4).add_error(0.2)]), ValueError, "contains the singular point"),
        (POLE, ([1], [0, RBF(0.3).add_error(0.199)]), ValueError, "too wide"),
        (operator(1, x**2), ([1], [1, 0]), ValueError, "irregular singular"),
        (operator(1, x**2), ([1], [1, QQ(10) ** -30]), ValueError, "too fast"),
        (EXP, ([1], [0, 10**100]), ValueError, "too fast"),
        (EXP, ([1], []), ValueError, "empty"),
        (EXP, ([1], 1), TypeError, "list of numbers"),
        (EXP, ([1, 2], [0, 1]), ValueError, "takes 1 initial values"),
        (EXP, ([None], [0, 1]), TypeError, "expected a number"),
        (EXP, ([1], [0, Infinity]), ValueError, "infinity"),
        (EXP, ([1], [0, SR("a")]), ValueError, "not a number"),
        (EXP, ([1], [0, [1, 2]]), ValueError, "mark a vertex"),
        (EXP, ([1], [0, 1], 0), ValueError, "positive"),
        (EXP, ([1], [0, 1], i), ValueError, "positive"),
        (EXP, ([1], [0, 1], 1e-9, "1/(x - 1)*Dx"), ValueError, "pole"),
        (operator(), ([], [0, 1]), ValueError, "zero operator"),
        (differential_operator("Dx - a"), ([1], [0, 1]), ValueError, "parameter a"),
        (differential_operator("Dx - sin(x)"), ([1], [0, 1]), ValueError, "rational functions"),
    ],
)
def test_refusals(L, arguments, error, message):
    with pytest.raises(error, match=message):
        L.numerical_solution(*arguments)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_shows_progress(is_terminal, monkeypatch, capsys):
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    POLE.numerical_solution([1], [0, 3 * i])
    assert ("summing series" in capsys.readouterr().err) == is_terminal


def test_an_interruption_spoils_nothing(monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(series, "absorb_all", interrupt)
        with pytest.raises(KeyboardInterrupt):
            POLE.numerical_solution([1], [0, -4])
    assert_encloses(POLE.numerical_solution([1], [0, -4]), FINE(1) / 3, 16)
