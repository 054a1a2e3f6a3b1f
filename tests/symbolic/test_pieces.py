"""Pieces of formulas agree with Sage's floating-point values, and impulses with their limits."""

from random import Random

import mpmath
import pytest
from sage.functions.generalized import dirac_delta, heaviside, sgn, unit_step
from sage.functions.log import exp, log
from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.other import ceil, floor, frac, sqrt
from sage.functions.trig import cos, sin, tan
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_dfinite.symbolic import is_zero
from sage_dfinite.symbolic.pieces import (
    far_end,
    impulse,
    impulses_at,
    pieces_of,
    step_derivative,
    step_sum,
)
from sage_dfinite.symbolic.signs import UnknownSign, assuming, known_sign, sign

x, a, b = SR.var("x a b")
FORMULAS = [
    abs(abs(x) - 1) + x * unit_step(2 - x),
    sgn(sin(pi * x)) + floor(2 * x / 3),
    abs(sin(x) - cos(x)) + ceil(x**2 / 3),
    heaviside(frac(x) - QQ((1, 3))) * (-1) ** floor(x),
    max_symbolic(x, x**2 - 1, QQ((1, 2))) - min_symbolic(exp(x), 2),
    sgn(x**3 - 3 * x + 1) + sgn(tan(x) - 2) + sgn(1 / x - 2),
    heaviside(sin(x**2) - QQ((1, 2))) + floor(2 * cos(x)),
    heaviside(x - 1) * abs(log(x) - 1) + abs(x * exp(x) - x),
    heaviside(x**2 - pi) + abs(x - sqrt(SR(2))),
]


@pytest.mark.parametrize("formula", FORMULAS, ids=str)
def test_each_piece_has_the_values_of_the_formula(formula):
    random, pieces = Random(1), pieces_of([formula], x, SR(-4), SR(5))
    for piece, following in zip(pieces, pieces[1:], strict=False):
        assert is_zero(piece.right - following.left)
    for left, right, (analytic,) in pieces:
        for share in (0.001, random.random(), 0.999):
            point = (left + (right - left) * share).n()
            assert abs((formula.subs(x=point) - analytic.subs(x=point)).n()) < 1e-9


def test_a_pulse_ends_the_switching_of_its_factor():
    pulse = floor(x) * (heaviside(x) - heaviside(x - 3))
    assert len(pieces_of([pulse], x, far_end(-1), far_end(1))) == 5


@pytest.mark.parametrize("order", range(3))
def test_an_impulse_is_the_limit_of_narrow_bells(order):
    factors = impulses_at(exp(x) * impulse(4 - x**2, order), x, SR(2))
    exact = sum((-1) ** j * s * cos(x).diff(x, j).subs(x=2) for j, s in enumerate(factors))
    with mpmath.workdps(30):
        width = mpmath.mpf(10) ** -4

        def integrand(t):
            u = (4 - t * t) / width
            bell = mpmath.hermite(order, u) * mpmath.exp(-u * u) / mpmath.sqrt(mpmath.pi)
            return bell / width / (-width) ** order * mpmath.exp(t) * mpmath.cos(t)

        assert abs(mpmath.quad(integrand, [2 - 3 * width, 2, 2 + 3 * width]) - exact.n()) < 1e-6


@pytest.mark.parametrize(
    "formula",
    [dirac_delta(x) * heaviside(x), dirac_delta(x**2), dirac_delta(x) / x, dirac_delta(x) ** 2],
    ids=str,
)
def test_meaningless_impulses_are_refused(formula):
    with pytest.raises(ValueError, match="no meaning"):
        impulses_at(formula, x, SR(0))


def test_the_derivative_of_a_function_of_a_step_has_its_true_jump():
    assert impulses_at(step_derivative(sgn(x) ** 3 + 1 / (1 + heaviside(x)), x), x, SR(0)) == [1.5]
    assert impulses_at(step_derivative(x * floor(x), x), x, SR(3)) == [3]


def test_symbolic_points_need_an_order_only_within_a_term():
    assert len(step_sum(heaviside(x - a) - heaviside(x - b), x)[1]) == 2
    with pytest.raises(UnknownSign, match="assume"):
        step_sum(heaviside(x - a) * heaviside(b - x), x)


def test_signs_follow_from_assumptions_and_from_nothing_else():
    with assuming([a - 1, b - 2 * a]):
        assert [sign(c) for c in (b - 2, a - b, b / a - 2, pi * a, a + pi - 4)] == [1, -1, 1, 1, 1]
        assert [known_sign(c) for c in (b - 3, a - pi, b - a**2, sin(a))] == [None] * 4
    assert known_sign(a) is known_sign(a**2 + 1) is None
