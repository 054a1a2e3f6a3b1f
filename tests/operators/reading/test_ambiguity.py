"""Text is read as its plain spelling is: quietly if it has one reading, else with a warning."""

import warnings

import pytest
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_dfinite import AmbiguousInputWarning, dsolve
from sage_dfinite.operators.reading import read_problem


def read(text, **names):
    equation, _, conditions = text.partition(" @ ")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AmbiguousInputWarning)
        problem = read_problem(equation, conditions or None, **names)
    return str(problem), [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"\dot{x} = -k_1x", "x' = -k_1*x"),
        ("mv' = g - kv", "m*v' = g - k*v"),
        ("y' = ymax - y", "y' + 1*y = ymax"),
        ("y' = Cos x + cosec x", "y' = cos(x) + csc(x)"),
        ("y' = cos^2 2x + e^sin x", "y' = cos(2*x)^2 + exp(sin(x))"),
        (r"y' = \frac 1 2 + e⁻ˣ²", "y' = 1/2 + exp(-x^2)"),
        ("y' = log[10](x)", "y' = log(x)/log(10)"),
        ("y' = γ(1-x^2)y", "y' = gamma*(1 - x^2)*y"),
        (r"\[HBar] y'[x] == \[Omega]0 y[x]", "hbar*y' = omega0*y"),
        ("d²T/dx² = m²(T - T∞)", "T'' = m^2*(T - T_infty)"),
        ("d[A]/dt = -k[A]", "A'(t) = -k*A(t)"),
        (r"y^{iv} = \bar{k} y", "y^(4) = k_bar*y"),
        ("y' = x on [0, 1] @ y(0) = 1 AND y(1) = 2", "y' = x @ y(0) = 1, y(1) = 2"),
        ("diff(y(x), x) = a[1]*y(x)", "y' = a_1*y"),
        ("y' = t, t > 0", "y'(t) = t"),
        ("y'' = y, 0 < x < 1, y(0) = 1", "y'' = y, y(0) = 1"),
        ("Solve dy/dx = y, given that y = 1 when x = 0.", "y' = y, y(0) = 1"),
        ("y'' = y @ y' + hy = 0 at x = 1", "y'' = y @ y'(1) + h*y(1) = 0"),
        ("y'' = y @ y|_{x=0} = 1, y -> 0 as x -> ∞", "y'' = y @ y(0) = 1, y(oo) = 0"),
        ("y'' = y @ y(0+) = 1, Dy(0) = 2", "y'' = y @ y(0) = 1, y'(0) = 2"),
        (r"y'' = y @ y(0)=1 \quad y(-Inf)=0", "y'' = y @ y(0) = 1, y(-oo) = 0"),
        ("y' = y @ y(0) = [1 +- 0.1]", "y' = y @ y(0) = [1 +/- 0.1]"),
        ("T' = T @ T(0) = Tb", "T' = T @ 1*T(0) - Tb = 0"),
        ("dsolve('D2y = cos(t)', 'Dy(0) = 1')", "y''(t) = cos(t), y'(0) = 1"),
        ("NDSolve[{u'[z] == u[z], u[0] == 1}, u, {z, 0, 9}]", "du/dz = u, u(0) = 1"),
        (
            "dsolve(sp.Eq(f(x).diff(x), Rational(1, 2)), f(x), ics={f(x).diff(x).subs(x, 0): 2})",
            "f' = 1/2, f'(0) = 2",
        ),
    ],
)
def test_one_reading(text, plain):
    assert read(text) == (read(plain)[0], [])


@pytest.mark.parametrize(
    ("text", "plain", "way_out"),
    [
        ("dT/dt = -k(T - Ta)", "T'(t) + k*T(t) = k*Ta", "T*a"),
        ("y' = ty", "y'(x) = t*y(x)", "var='t'"),
        ("u'' + u'/r = 0", "u''(x) + u'(x)/r = 0", "var='r'"),
        ("E I y^(4) = q", "E*%i*y^(4) = q", "parameters='I'"),
        ("y' = sin 3(x - 1)", "y' = sin(3*(x - 1))", "sin(3)"),
        ("y' = sin pi*x", "y' = sin(pi*x)", "sin(pi)"),
        ("y' = (2E+2/x) y", "y' = (2*E + 2/x)*y", "200"),
        ("y' = 0,5 y", "y' = y/2", "0, 5"),
        ("2. y'' + y = 0", "y'' + y = 0", "2*"),
        ("y'' = y @ y(0)=1 y'(0)=2", "y'' = y @ y(0) = 1, y'(0) = 2", "commas"),
        ("y' = y @ y(0) = 1 +- 0.1", "y' = y @ y(0) = [1 +/- 0.1]", "minus"),
        ("dv/dt = vt - v", "v'(t) = v*t - v", "parameters='vt'"),
        ("y' = √1-x²", "y' = 1 - x^2", "sum"),
        ("y' = sin (n+1) x", "y' = sin(n + 1)*x", "one argument"),
        ("C*diff(V(t), t) = I", "C*V'(t) = %i", "parameters='I'"),
        ("y' = theta(x - 1)", "y' = heaviside(x - 1)", "theta*"),
        ("y' = u(t - 1)", "y'(t) = heaviside(t - 1)", "u*"),
        ("y' = u_2(t)", "y'(t) = heaviside(t - 2)", "*(...)"),
        ("y' = cbrt x", "y' = x*cbrt", "cbrt(...)"),
    ],
)
def test_two_readings(text, plain, way_out):
    problem, (message,) = read(text)
    assert problem == read(plain)[0] and way_out in message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y' = J_0(2x)", "bessel_J"),
        ("y' = sin x/2", "ambiguous"),
        ("y' = 1,000 y", "thousands"),
        ("y' = 0.333... y", "fraction"),
        ("dsolve(y' = y +)", "missing"),
        ("y' = sin(oo)", "finite"),
        ("y' = y, y > 0", "inequality"),
        ("y' = y @ y(0) = oo", "finite"),
        ("y' = y @ y(0) = NaN", "finite"),
        ("y' = y @ y(0) = y0'", "primes"),
        ("y' = y @ at x = 0, y = 1", "argument"),
        ("y' = x y @ y = 1 at t = 0", "variable is x"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_values_are_finite():
    with pytest.raises(ValueError, match="finite"):
        read_problem("y'' + y = 0", [0, float("nan"), 1])


@pytest.mark.filterwarnings("error::sage_dfinite.AmbiguousInputWarning")
def test_callers_settle_names():
    current = SR.symbol("I")
    y = dsolve("y' = I y", parameters="I")("y(0) = I")
    assert y.expression().subs({current: 2}).is_trivially_equal(2 * (2 * SR.symbol("x")).exp())
    states = dsolve("u' = 2t*v, v' = I", var="t", parameters=[current])
    assert current in states("u(0) = 0, v(0) = I").parameters()
    assert str(dsolve("mv' = -mv", "mv(0) = 1", unknown="mv")) == "e^(-x)"
    with pytest.raises(ValueError, match="parameter"):
        dsolve("y' = y", parameters="y")


def test_the_unknown_as_second_argument():
    import sympy

    x = SR.symbol("x")
    g, h = function("g")(x), function("h")(x)
    assert dsolve(g.diff(x) == g, g).dimension() == 1
    assert str(dsolve(g.diff(x) == g, [g, x], [0, 3])) == "3*e^x"
    assert str(dsolve([g.diff(x) == h, h.diff(x) == 0], [h, g], ics=[0, 1, 2])) == "(1, x + 2)"
    f, t = sympy.Function("f"), sympy.Symbol("t")
    assert str(dsolve(f(t).diff(t) - f(t), f(t), ics={f(0): 2})) == "2*e^t"


def test_a_root_of_a_long_number_is_not_factored():
    assert dsolve("y'' + sqrt(10^2000 + 7) y = 0").dimension() == 2
