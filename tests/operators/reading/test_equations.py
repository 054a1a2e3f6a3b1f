"""Each notation is compared with an operator built from its coefficients."""

from fractions import Fraction
from random import Random

import pytest
from sage.calculus.functional import diff
from sage.functions.all import bessel_J, cos, exp, log, sin
from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_dfinite.operators import DifferentialOperatorRing
from sage_dfinite.operators.reading import (
    differential_operator,
    is_system,
    read_equation,
    read_system,
)
from sage_dfinite.symbolic import is_zero

x, t, z, a, k, n, nu, omega = SR.var("x t z a k n nu omega")
lam = SR.symbol("lambda")
half = QQ((1, 2))


def assert_coefficients(operator, expected):
    found = operator.symbolic_coefficients()
    assert len(found) == len(expected)
    assert all(is_zero(c - e) for c, e in zip(found, expected, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "xy''+3y'-y=0",
        "x y\" + 3 y' = y",
        "x·y″ + 3y′ − y = 0.",
        "𝑥𝑦′′ + 3𝑦′ − 𝑦 = 0",
        "x y^(2) + 3 y^(1) - y^(0)",
        "x y⁽²⁾ + 3y' - y",
        "x y^{(ii)}(x) + 3y(x)' - y (x)",
        "x d²y/dx² + 3 dy/dx - y",
        "x (d^2 y(x))/(dx^2) + 3 (dy(x))/(dx) - y(x) = 0",
        "x d2y/dx2 + 3 d/dx y - y",
        "d/dx (x dy/dx) + 2 dy/dx = y",
        "d/dx (y') x + 3y' = y",
        "(xy')' + 2y' = y",
        "(x y)'' + y' = y",
        r"\[ x\frac{\mathrm{d}^{2}y}{\mathrm{d}x^{2}} + 3\,\dfrac{dy}{dx} - y = 0 \]",
        r"$$\frac{d}{dx}\left(x \cdot y^\prime\right) + \frac42 y' = y$$",
        r"\begin{equation} x y'' + 3y' &= y \end{equation}",
        r"(x\partial_x^2 + 3\partial_x - 1) y = 0",
        "x*diff(y(x), x, x) + 3*diff(y(x), x) - y(x)",
        "x*y(x).diff(x, 2) + 3*y(x).derivative(x) == y(x)",
        "x*D[0, 0](y)(x) + 3*D[0](y)(x) - y(x)",
        "ode := x*diff(diff(y(x), x), x) + 3*D(y)(x) = y(x):",
        "x*(D@@2)(y)(x) + 3*diff(y(x), x$1) = y(x);",
        "x D[y[x], {x, 2}] + 3 D[y[x], x] == y[x]",
        "DSolve[x Derivative[2][y][x] + 3 y'[x] == y[x], y[x], x]",
        "x*'diff(y,x,2) + 3*'diff(y,x) = y$",
        "Eq(x*Derivative(f(x), x, x) + 3*Derivative(f(x), x), f(x))",
        "x*D2y + 3*Dy - y = 0",
        "x y_{xx} + 3 y_x = y",
        "L = xDx^2 + 3Dx - 1",
        "x*D^2 + 3*D - 1 = 0",
        "(x D^2 + 3D - 1)y = 0",
        "x D^2y + 3Dy - y = 0",
        "(x*Dx^2 + 3*Dx - 1)*u(x)",
        "1/x*(θ^2 + 2θ - x)",
        "1/x*(Tx*(Tx + 2) - x)",
        "x psi'' + 3 psi' - psi",
        "xψ'' + 3ψ' - ψ",
        "x*vel'' + 3*vel' - vel",
        "x y''\n  + 3 y'\n  - y = 0",
    ],
)
def test_notations(text):
    assert_coefficients(differential_operator(text), [-1, 3, x])


@pytest.mark.parametrize(
    ("text", "coefficients", "right_side", "unknown"),
    [
        ("y'' + kxy = sinx", [k * x, 0, 1], sin(x), "y"),
        ("y' = xe^x y + e^(-x^2)", [-x * exp(x), 1], exp(-(x**2)), "y"),
        ("y' + sin^2(x) y = cos 2x sin x", [sin(x) ** 2, 1], cos(2 * x) * sin(x), "y"),
        ("y' + sin x y = ln x / x", [sin(x), 1], log(x) / x, "y"),
        ("y' + E^x y == Sin[Pi x]", [exp(x), 1], sin(pi * x), "y"),
        ("y' + %i*y = BesselJ(1, x)", [I, 1], bessel_J(1, x), "y"),
        (r"\ddot{x} + \omega^2 x = \cos\omega t", [omega**2, 0, 1], cos(omega * t), "x"),
        ("ẍ + 0.5ẋ = 1e-2", [0, half, 1], QQ((1, 100)), "x"),
        ("x'' + x = t", [1, 0, 1], t, "x"),
        ("I' + 2I = 1", [2, 1], 1, "I"),
        ("theta'' + a theta = 0", [a, 0, 1], 0, "theta"),
        (r"w''(z) + \lambda w(z) = \sqrt[3]{z}", [lam, 0, 1], z ** QQ((1, 3)), "w"),
        (r"y''[x] + \[Nu] y[x] == 0", [nu, 0, 1], 0, "y"),
        ("y'' + n(n+1)^2 y = 3!", [n * (n + 1) ** 2, 0, 1], 6, "y"),
        ("y' + 1/2 x y = 2^-1", [x / 2, 1], half, "y"),
        ("y'/x^2 - x^n y = -x^2", [-(x**n), x**-2], -(x**2), "y"),
        ("y' + √2 y = d/dx (x^3)", [SR(2).sqrt(), 1], 3 * x**2, "y"),
        ("(y + x^2)' = 0", [0, 1], -2 * x, "y"),
        ("diff(y(x), x) + kx*y(x)", [SR.symbol("kx"), 1], 0, "y"),
        ("y' + gamma(gamma + 1) y", [SR.symbol("gamma") * (SR.symbol("gamma") + 1), 1], 0, "y"),
        ("y' + a_1 y = a₂", [SR.symbol("a_1"), 1], SR.symbol("a2"), "y"),
        ("D y'' + theta y", [SR.symbol("theta"), 0, SR.symbol("D")], 0, "y"),
        ("y' + 1/2 xy = xsin2x + -1", [x / 2, 1], x * sin(2 * x) - 1, "y"),
        ("y' + aknxy = 0", [a * k * n * x, 1], 0, "y"),
        ("L = L'", [1, -1], 0, "L"),
        ("y' + k*y = kx", [k, 1], SR.symbol("kx"), "y"),
        ("y' = ½y", [-half, 1], 0, "y"),
        ("Dz^2 + z", [z, 0, 1], 0, "y"),
        ("(sin(x)^2 + cos(x)^2 - 1) y'' + y' = 0", [0, 1], 0, "y"),
    ],
)
def test_equations(text, coefficients, right_side, unknown):
    operator, found, name = read_equation(text)
    assert_coefficients(operator, coefficients)
    assert is_zero(found - right_side)
    assert name == unknown


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y y' = 1", "not linear"),
        ("y' = sin(y)", "not linear"),
        ("y' = sin y", "not linear"),
        ("y' = 1/y", "not linear"),
        ("y' = 2^y", "not linear"),
        ("y'^2 = x", "not linear"),
        ("y' = |y|", "not linear"),
        ("y' = xy^2", "not linear"),
        ("u_t = u_xx", "partial"),
        ("∂u/∂t = ∂²u/∂x²", "partial"),
        ("y'(x) = y(2x)", "delay"),
        ("y'(x) = y(0)", "argument"),
        ("y' + z' = 0", "one unknown"),
        ("y' + force(x) y = 0", "not known"),
        ("x dy + y dx = 0", "dy/dx"),
        ("y' + open('f') y", "not known"),
        ("y' + __import__('os')*y", "__import__ is not"),
        ("y' + 1/2x y", "denominator"),
        ("y' + y/x(x - 1)", "denominator"),
        ("y' + y/(x - x)", "division by zero"),
        ("y' + * y", "missing"),
        ("y' +", "ends"),
        ("y' + 2 3 y", "two numbers"),
        ("y' + (x]", "bracket"),
        ("y' ? y", "character"),
        (r"y' + \oint y", "LaTeX"),
        ("d^2y/dx^3 = y", "orders"),
        ("x^2 + 1", "no differential equation"),
        ("y' = 1", "right side"),
        ("y' + oo y", "finite"),
        ("y' > 0", "character"),
        ("d/dx (1 - x^2) dy/dx", "not clear"),
        ("Dx*y*x", "not clear"),
        ("y' = e^2x y", "exponent"),
        ("y' = e^-kx y", "exponent"),
        (r"y' = \exp_2 x y", "known function"),
        pytest.param("y' = " + " + ".join(f"3*y^{j}" for j in range(400)), "not linear", id="bulk"),
        ("y' + e^(10^9 log(3)) y", "limit"),
        ("y' + tan(pi/2) x y", "finite"),
        ("diff(sin(x)^50 exp(x^3) y(x), x, 900)", "limit"),
        ("Dx^(1/2)", "exponent"),
        ("Dx^2 + 1 = x", "apply"),
        ("y'' + Dx y = 0", "ambiguous"),
        ("y' + sin(x, 2) y", "argument"),
        ("y^(5000) + y", "limit"),
        ("y' + x^(10^9) y", "limit"),
        ("y' + (1 + x)^99999 y", "limit"),
        ("y' + (a + b + c + x)^5000 y", "limit"),
        ("y' + sin(1) (a + b + c + x)^5000 y", "limit"),
        ("y' + 1e999999999 y", "limit"),
        ("y' + (10^9)! y", "limit"),
        ("y' + legendre_P(10^6, x) y", "limit"),
        ("(Dx + x^50)^900", "limit"),
        pytest.param("y' + 2*" + "-" * 5000 + "y", "limit", id="signs"),
        pytest.param("y' + " + "1^" * 5000 + "1 y", "limit", id="powers"),
        pytest.param("y' + " + "x+" * 10**5 + "(" * 500 + "y" + ")" * 500, "limit", id="nesting"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ValueError, match=cause):
        differential_operator(text)


@pytest.mark.parametrize("source", [None, 3, {"y": 1}, [None, 1], matrix(QQ, 2)])
def test_wrong_kinds(source):
    with pytest.raises(TypeError):
        differential_operator(source)


def test_variable():
    assert_coefficients(differential_operator("y' + x t y", var="t"), [x * t, 1])
    assert str(differential_operator(["t", 1], var=t).parent().symbol()) == "t"
    with pytest.raises(ValueError, match="variable"):
        differential_operator("y'(x) + y(x)", var="t")


def test_coefficient_lists():
    assert_coefficients(
        differential_operator([0.1, Fraction(1, 3), "x/2"]), [1 / SR(10), 1 / SR(3), x / 2]
    )
    assert_coefficients(differential_operator([sin(x), "a", 0]), [sin(x), a])
    assert differential_operator(["sqrt(2)", "x"]).constants().degree() == 2
    assert differential_operator(["a - a", "x"]).constants() is QQ
    s = QQ["t"].gen()
    assert str(differential_operator([1 / s, 2])) == "2*Dt + 1/t"


def test_sage_and_sympy_expressions():
    import sympy

    u = function("u")(t)
    operator, right_side, unknown = read_equation(diff(t * diff(u, t), t) == 0.25 * u + sin(t))
    assert_coefficients(operator, [-half / 2, 1, t])
    assert is_zero(right_side - sin(t)) and unknown == "u"
    f, s = sympy.Function("f"), sympy.Symbol("t")
    equation = sympy.Eq(sympy.Derivative(s * f(s), s, 2), 0.5 * f(s) + sympy.E**s * sympy.I)
    operator, right_side, _ = read_equation(equation)
    assert_coefficients(operator, [-half, 2, t])
    assert is_zero(right_side - I * exp(t))
    for wrong, cause in [(u * diff(u, t), "linear"), (diff(u, t) - u.subs(t=t - 1), "delay")]:
        with pytest.raises(ValueError, match=cause):
            differential_operator(wrong)


def test_ore_polynomials():
    P = QQ["t"]
    theta = OrePolynomialRing(P, P.gen() * P.derivation(), "T").gen()
    assert_coefficients(differential_operator(theta**2 - P.gen()), [-t, t, t**2])
    shift = OrePolynomialRing(P, P.hom([P.gen() + 1]), "S").gen()
    with pytest.raises(ValueError, match="not a differential"):
        differential_operator(shift)


@pytest.mark.parametrize("generator", ["Dx", "Tx"])
@pytest.mark.parametrize("kind", ["ZZ", "QQ(x)", "quadratic", "QQ[a][x]", "ZZ[a, x]", "QQ(a)(x)"])
def test_ore_algebra(generator, kind):
    ore_algebra = pytest.importorskip("ore_algebra")
    ZZ = QQ.ring_of_integers()
    base, constant, value = {
        "ZZ": (ZZ["x"], 3, 3),
        "QQ(x)": (QQ["x"].fraction_field(), half, half),
        "quadratic": (QuadraticField(2)["x"], QuadraticField(2).gen(), SR(2).sqrt()),
        "QQ[a][x]": (QQ["a"]["x"], QQ["a"].gen(), a),
        "ZZ[a, x]": (ZZ["a, x"], ZZ["a, x"].gen(), a),
        "QQ(a)(x)": (QQ["a"].fraction_field()["x"].fraction_field(), QQ["a"].gen(), a),
    }[kind]
    D = ore_algebra.OreAlgebra(base, generator).gen()
    operator = differential_operator(D**2 + base(constant) * base("x"))
    assert_coefficients(operator, [value * x, 0, 1] if generator == "Dx" else [value * x, x, x**2])


@pytest.mark.parametrize("seed", range(6))
def test_printed_operators_are_read_back(seed):
    random = Random(seed)
    K = QQ["a, b"].fraction_field() if seed % 2 else QQ
    ring = DifferentialOperatorRing(K)
    P, degree = ring.polynomial_ring(), 150 if seed > 1 else 3

    def constant():
        number = QQ((random.randint(-99, 99), random.randint(1, 3)))
        return number * (random.choice([1, 1, *K.gens()]))

    polynomials = [P([constant() for _ in range(degree)]) for _ in range(4)]
    operator = ring(polynomials)
    assert differential_operator(str(operator)) == operator
    assert differential_operator([str(p) for p in polynomials]) == operator
    for pattern in ("{c}*x^{j}*Dx^{i}", "{c} x^{{{j}}} y^({i})", "{c}*x**{j}*diff(y(x), x, {i})"):
        terms = [
            pattern.format(c=c, j=j, i=i)
            for i, p in enumerate(polynomials)
            for j, c in enumerate(p)
        ]
        random.shuffle(terms)
        assert differential_operator(" + ".join(terms).replace("+ -", "- ")) == operator


def test_large_operators():
    assert differential_operator("Dx^100 + (1 + x)^10000").list()[0].numerator()[2] == 49995000
    text = " + ".join(f"{7**900 + j}*x^{10 * j}*Dx^{i}" for i in range(14) for j in range(1001))
    assert len(text) > 10**7
    assert differential_operator(text).list()[13].numerator()[10000] == 7**900 + 1000


def test_systems():
    f, g = function("f")(t), function("g")(t)
    for source in (
        "f'(t) = g(t), g'(t) = -t f(t) + 1",
        "df/dt = g\ndg/dt = 1 - tf",
        ["f'(t) = g(t)", "g'(t) = 1 - t f(t)"],
        [diff(f, t) == g, diff(g, t) == 1 - t * f],
    ):
        assert is_system(source)
        assert str(read_system(source)) == "([[Dt, -1], [t, Dt]], [0, 1], ['f', 'g'])"
    assert str(read_system(matrix([[0, 1], [x, 0]]))[0]) == "[[Dx, -1], [-x, Dx]]"
    with pytest.raises(ValueError, match="one equation for each"):
        read_system("u' + v' = 0")


def test_a_lone_t_is_a_parameter_with_a_warning():
    with pytest.warns(UserWarning, match="var='t'"):
        assert str(differential_operator("y'' + t y = 0").parent().symbol()) == "x"
