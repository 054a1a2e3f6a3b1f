"""The formula, the values and the series of random functions agree with mpmath all around 0."""

import random

import mpmath
import pytest
from mpmath import mp
from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from sage_dfinite import DDFiniteRing
from sage_dfinite.operators.reading import read_expression

x = SR.var("x")
FLOATS = ComplexField(150)
POINTS = [SR(z) / 500 for z in (1, -1, I, -I, (3 + 4 * I) / 5, (-12 - 5 * I) / 13)]

# A text, and the sum of its series in a form that has no cut near 0.
OUTER = {
    "e^x": mp.exp,
    "cos(x) - 2": lambda z: mp.cos(z) - 2,
    "I x - 1": lambda z: 1j * z - 1,
    "x + I": lambda z: z + 1j,
    "sqrt(x - 1)": lambda z: 1j * mp.sqrt(1 - z),
    "(x - 1)^(1/3)": lambda z: mp.cbrt(-1) * mp.cbrt(1 - z),
    "sqrt(1/(x - 1))": lambda z: 1j / mp.sqrt(1 - z),
    "log(x - 1)": lambda z: 1j * mp.pi + mp.log(1 - z),
    "arccot(x)": lambda z: mp.pi / 2 - mp.atan(z),
    "arccosh(x)": lambda z: 1j * mp.acos(z),
    "arccosh(x - 2)": lambda z: mp.acosh(2 - z) + 1j * mp.pi,
    "arcsin(x + 2)": lambda z: mp.pi / 2 - 1j * mp.acosh(z + 2),
    "arctanh(x - 2)": lambda z: mp.atanh(1 / (z - 2)) + 0.5j * mp.pi,
    "sin(sqrt(x))/sqrt(x)": lambda z: mp.sinc(mp.sqrt(z)),
    "bessel_J(0, 2 sqrt(-x))": lambda z: mp.hyp0f1(1, z),
    "sqrt(x^2 + x^3)/x": lambda z: mp.sqrt(1 + z),
    "sqrt(-x)/sqrt(x)": lambda z: 1j,
}
INNER = {
    "-x": lambda z: -z,
    "I x": lambda z: 1j * z,
    "-x^2": lambda z: -(z**2),
    "2 x - x^2": lambda z: 2 * z - z**2,
    "x/(x - 1)": lambda z: z / (z - 1),
    "sqrt(x^2 + x^3)": lambda z: z * mp.sqrt(1 + z),
    "sqrt(2 - 2 cos(x))": lambda z: 2 * mp.sin(z / 2),
    "(-x^3)^(1/3)": lambda z: mp.cbrt(-1) * z,
}


def pick(rng, table):
    text = rng.choice(sorted(table))
    return DDFiniteRing(SR)(read_expression(text)), table[text]


def random_function(rng, steps):
    """An element that is not 0 at 0, and the same function in mpmath."""
    if not steps:
        return pick(rng, OUTER)
    f, value = random_function(rng, steps - 1)
    start = mp.chop(value(mp.zero))
    operation = rng.choice(["compose", "compose", "product", "quotient", "power", "log"])
    if operation == "compose":
        g, inner = pick(rng, INNER)
        return f(g), lambda z: value(inner(z))
    if operation == "power":
        a = QQ(rng.choice(["1/2", "-1/2", "1/3", "3/2"]))
        b = mp.mpf(int(a.numerator())) / int(a.denominator())
        return f**a, lambda z: start**b * (value(z) / start) ** b
    if operation == "log":
        return f.log() + 5, lambda z: mp.log(start) + mp.log(value(z) / start) + 5
    g, other = pick(rng, OUTER)
    if operation == "product":
        return f * g, lambda z: value(z) * other(z)
    return f / g, lambda z: value(z) / other(z)


def assert_agreement(f, true):
    formula, series = f.expression(), sum(SR(f[k]) * x**k for k in range(6))
    for point in POINTS:
        expected = pytest.approx(complex(true(mp.mpc(complex(point)))), rel=1e-9)
        for name, form in (("series", series), ("formula", formula)):
            assert complex(form.subs({x: FLOATS(point)}).n(150)) == expected, (name, f, point)
    assert complex(f.evaluate(POINTS[-1]).mid()) == expected, f


@pytest.mark.filterwarnings("ignore::sage_dfinite.FormulaDomainWarning")
@pytest.mark.parametrize("seed", range(21))
def test_formula_values_and_series_agree(seed):
    with mpmath.workdps(40):
        assert_agreement(*random_function(random.Random(seed), 1 + seed % 3))
