"""Solutions with steps and impulses agree with mpmath, which restarts at each switching point."""

from random import Random

import mpmath
import pytest
from sage.functions.generalized import dirac_delta, heaviside
from sage.functions.log import exp, log
from sage.functions.trig import cos, sin
from sage.misc.latex import latex
from sage.misc.sage_unittest import TestSuite as Suite
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from sage_dfinite import ManySolutions, UndecidedError, dsolve
from sage_dfinite.symbolic import is_zero
from sage_dfinite.symbolic.signs import assuming

x, a, b, L = SR.var("x a b L")
HALF = QQ((1, 2))


def number(value):
    value = QQ(value)
    return mpmath.mpf(int(value.numerator())) / int(value.denominator())


def assert_close(ball, reference, tolerance=1e-17):
    assert abs(mpmath.mpf(str(ball.real().mid())) - reference) < tolerance * (1 + abs(reference))
    assert ball.imag().contains_zero()


class Sample:
    """`y'' + p y' + (q + s x + r H(x - c) + w δ(x - d)) y = |x - e| + k δ(x - f)`, from 0."""

    def __init__(self, seed):
        random = Random(seed)
        self.c, self.d, self.e, self.f = (QQ(k) / 4 for k in random.sample(range(-7, 8, 2), 4))
        self.p, self.q, self.r, self.w, self.k = (random.randint(-2, 2) for _ in range(5))
        self.s, self.start = seed % 2, [random.randint(-2, 2), random.randint(-2, 2)]
        factor = self.q + self.s * x + self.r * heaviside(x - self.c)
        factor += self.w * dirac_delta(x - self.d)
        side = abs(x - self.e) + self.k * dirac_delta(x - self.f)
        self.equation = f"y'' + ({self.p})*y' + ({factor})*y = {side}"
        self.system = f"y' = v, v' = -({self.p})*v - ({factor})*y + {side}"

    def state(self, end):
        """The value and the slope."""
        sign = 1 if end > 0 else -1
        stops = sorted(t for t in (self.c, self.d, self.e, self.f) if 0 < t / end < 1)[::sign]
        here, (y, v) = QQ(0), map(mpmath.mpf, self.start)
        for stop in [*stops, end]:
            middle = (here + stop) / 2
            q, slope = self.q + self.r * (middle > self.c), 1 if middle > self.e else -1

            def field(u, z, q=q, slope=slope):
                t = sign * u
                force = slope * (t - number(self.e)) - self.p * z[1] - (q + self.s * t) * z[0]
                return [sign * z[1], sign * force]

            y, v = mpmath.odefun(field, sign * number(here), [y, v])(sign * number(stop))
            v += sign * (self.k * (stop == self.f) - self.w * y * (stop == self.d))
            here = stop
        return y, v


@pytest.mark.parametrize("seed", range(8))
def test_initial_values_on_both_sides(seed):
    sample = Sample(seed)
    y = dsolve(sample.equation, [0, *sample.start])
    Y = dsolve(sample.system, [0, *sample.start])
    with mpmath.workdps(25):
        for end in (QQ(2), QQ(-2)):
            value, slope = sample.state(end)
            for function, reference in [(y, value), (y.derivative(), slope), (Y["v"], slope)]:
                assert_close(function.evaluate(end, 20), reference)
            if not sample.s:
                assert abs(y.expression().subs(x=end).n(100) - float(value)) < 1e-9 * (
                    1 + abs(value)
                )
    assert sample.s or y.verify()


@pytest.mark.parametrize("seed", range(8, 12))
def test_boundary_values_give_back_the_initial_ones(seed):
    sample = Sample(seed)
    with mpmath.workdps(30):
        left, right = (mpmath.nstr(sample.state(QQ(t))[k], 28) for t, k in ((-2, 1), (2, 0)))
    for y in (
        dsolve(sample.equation, f"y'(-2) = {left}, y(2) = {right}"),
        dsolve(sample.system, f"v(-2) = {left}, y(2) = {right}")["y"],
    ):
        assert all(
            abs(c.mid() - s) < 1e-17 for c, s in zip(y.jet(0, 2, 20), sample.start, strict=True)
        )


@pytest.mark.parametrize(
    ("equation", "conditions", "formula"),
    [
        ("y'' + y = heaviside(x - 1)", [0, 0, 0], (1 - cos(x - 1)) * heaviside(x - 1)),
        ("y' + y = dirac_delta(x)", "y(0) = 0", exp(-x) * heaviside(x)),
        ("y' + y = dirac_delta(x)", "y(0-) = 0", exp(-x) * heaviside(x)),
        ("y' + y = dirac_delta(x)", "y(0+) = 0", -exp(-x) * heaviside(-x)),
        ("y' + y = dirac_delta'(x)", "y(0) = 0", dirac_delta(x) - exp(-x) * heaviside(x)),
        ("y' = dirac_delta(x^2 - 4)", "y(0) = 0", (heaviside(x - 2) - heaviside(-x - 2)) / 4),
        ("y'' = dirac_delta(x - 1)", "y(0) = 0, y'(1) = 0", (x - 1) * heaviside(x - 1) - x),
        ("y'' - y = dirac_delta(x)", "y(-oo) = 0, y(oo) = 0", -exp(-abs(x)) / 2),
        ("y'' = y - 2 dirac_delta(x) y", "y(0) = 1, y(oo) = 0", exp(-abs(x))),
        ("((1 + heaviside(x)) y')' = 0", "y(-1) = -2, y(1) = 1", 2 * x - x * heaviside(x)),
        ("((1 + heaviside(x)) y)' = 0", "y(-1) = 2", 2 - heaviside(x)),
        ("(1 + heaviside(x)) y'' = 0", "y(-1) = -1, y(1) = 1", x),
        (
            "x y'' + y' = x heaviside(1 - x)",
            "y(0) is finite, y(1) = 0",
            (x**2 - 1) / 4 * heaviside(1 - x) + log(x) / 2 * heaviside(x - 1),
        ),
    ],
)
def test_textbook_answers(equation, conditions, formula):
    y = dsolve(equation, conditions)
    assert y == formula and y != formula + heaviside(x - 7) and y.verify()
    for point in (QQ((1, 3)), QQ((7, 3))):
        assert abs(y.evaluate(point).mid() - formula.subs(x=point).n()) < 1e-14


@pytest.mark.parametrize(
    ("side", "period", "function"),
    [
        ("sgn(sin(x))", mpmath.pi, lambda t: mpmath.sign(mpmath.sin(t))),
        ("floor(x)", 1, mpmath.floor),
        ("abs(sin(2 x))", mpmath.pi / 2, lambda t: abs(mpmath.sin(2 * t))),
        ("(-1)^floor(x) + x", 1, lambda t: (-1) ** mpmath.floor(t) + t),
        (
            "TriangleWave(x/4)",
            1,
            lambda t: mpmath.asin(mpmath.sin(mpmath.pi * t / 2)) * 2 / mpmath.pi,
        ),
    ],
)
def test_periodic_forcing_against_duhamel(side, period, function):
    y = dsolve(f"y'' + y = {side}", [0, 0, 0])
    for end in (QQ((29, 4)), QQ((-13, 3))):
        t, sign = number(end), int(end.sign())
        stops = [sign * k * period for k in range(int(abs(t) / period) + 1)]
        true = mpmath.quad(lambda s, t=t: mpmath.sin(t - s) * function(s), [*stops, t])
        assert_close(y.evaluate(end), true, 1e-12)
        assert abs(y.expression().subs(x=end).n() - float(true)) < 1e-12


@pytest.mark.parametrize("seed", range(4))
def test_symbolic_times_hold_in_every_order(seed):
    values = dict(
        zip("abL", (QQ(k) / 3 for k in Random(seed).sample([-4, -1, 2, 5, 7], 3)), strict=True)
    )
    y = dsolve("y'' - y = heaviside(x - a) + 2 dirac_delta(x - b)", "y(0) = 1, y'(L) = 0")
    for point in (-2, HALF, 3):
        true = y.subs(**values).evaluate(point).mid()
        assert abs(y.expression().subs(x=point, **values).n() - true) < 1e-12


def test_a_switching_coefficient_names_the_assumption():
    equation = "y' = heaviside(x - a) y"
    with pytest.raises(UndecidedError, match="assume"):
        dsolve(equation, "y(0) = 1").expression()
    assert dsolve(equation, "y(0) = 1").subs(a=-1).evaluate(1).overlaps(RBF(1).exp())
    with assuming([a]):
        formula = dsolve(equation, "y(0) = 1").expression()
    assert is_zero(formula.subs(a=1, x=3) - exp(2))


def test_switching_points_without_a_formula():
    y = dsolve("y' + y = max(x, cos(x)) + dirac_delta(x - cos(x))", "y(0) = 0")
    with mpmath.workdps(40):
        root = mpmath.findroot(lambda t: t - mpmath.cos(t), 1)
        true = mpmath.quad(lambda t: mpmath.exp(t - 3) * max(t, mpmath.cos(t)), [0, root, 3])
        assert_close(y.evaluate(3, 32), true + mpmath.exp(root - 3) / (1 + mpmath.sin(root)), 1e-30)


def test_a_far_value_of_a_periodic_response():
    y = dsolve("y' + y = sgn(sin(pi x))", "y(0) = 0")
    assert (y.evaluate(10**9 + 1) - RBF(HALF).tanh()).abs().upper() < 1e-15


def test_a_ball_across_a_jump_holds_both_sides():
    y = dsolve("y' = dirac_delta(x - 1)", "y(0) = 0")
    ball = y.evaluate(RBF(1, 0.1))
    assert ball.contains_exact(0) and ball.contains_exact(1) and y.evaluate(1).contains_exact(1)
    with pytest.raises(ValueError, match="switching point"):
        y.jet(RBF(1, 0.1), 2)


def test_pieces_are_analytic_and_derivatives_keep_impulses():
    y = dsolve("y'' + y = dirac_delta(x - pi)", [0, 0, 1])
    (_, middle, first), (_, _, second) = y.pieces(0, Infinity)
    assert is_zero(middle - pi) and first == sin(x) and second == 0
    assert y.operator()(y) == dirac_delta(x - pi) and y.operator()(y) != 0


def test_antiderivatives():
    y = dsolve("y'' + x^3 y = sgn(x - 1)", [0, 1, 0])
    for f in (y, dsolve("u' = v, v' = floor(x) u", [0, 1, 0])["v"], y + y):
        assert (f.integral(2).evaluate(3) - 2).overlaps(f.definite_integral(0, 3))


@pytest.mark.parametrize(
    ("equation", "conditions", "message"),
    [
        ("y' = dirac_delta(x - 1) y", "y(0) = 1, y(2) = 1", "no meaning"),
        ("y' = dirac_delta(x)^2", "y(1) = 1", "no meaning"),
        ("(1 + heaviside(x)) y'' = dirac_delta(x)", "y(-1) = 1, y(1) = 0", "no meaning"),
        ("y'' + y = dirac_delta(x - 1)", "y(0) = 0, y(pi) = 0", "no solution"),
        ("y''' = dirac_delta(x - 1)", "y(0) = 0, y''(1) = 0, y(2) = 0", r"y\(1\+\)"),
        ("abs(x) y' = 1", "y(-1) = 0, y(1) = 0", "singular point"),
        ("heaviside(x) y' + y = 1", "y(-1) = 0", "vanishes"),
        ("y' + y = floor(x)", "y(oo) = 0", "last piece"),
    ],
)
def test_refusals(equation, conditions, message):
    with pytest.raises(ValueError, match=message):
        dsolve(equation, conditions)


def test_many_solutions_are_named():
    with pytest.raises(ManySolutions, match=r"C1\*sin\(x\)"):
        dsolve("y'' + y = dirac_delta(x - 1) - dirac_delta(x - pi + 1)", "y(0) = 0, y(pi) = 0")


def test_what_needs_an_analytic_function_is_refused():
    y = dsolve("y' = abs(x - 1)", "y(0) = 0")
    for question in (
        lambda: y.evaluate(I),
        lambda: y.series(1, 2),
        lambda: y.evaluate(2, path=[1]),
    ):
        with pytest.raises(ValueError, match="pieces"):
            question()


@pytest.mark.parametrize(
    "equation", ["y' + y = heaviside(x - 1)", "y'' = sgn(x) y", "u' = v, v' = dirac_delta(x)"]
)
def test_spaces(equation):
    space = dsolve(equation)
    Suite(space).run(raise_on_failure=True, catch=False)
    assert latex(space) and space.an_element().expression() in space
