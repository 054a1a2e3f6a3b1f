"""Powers, calls and substitutions keep the principal value, which plain balls compute."""

import pickle
from itertools import product
from random import Random

import pytest
from sage.functions import hyperbolic, trig
from sage.functions.log import exp, ln
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from sage_dfinite.symbolic import derivative, is_proven_zero, substitute, tidy, to_ball
from sage_dfinite.symbolic.records import record_of, records
from sage_dfinite.symbolic.trees import call, power

BALLS = ComplexBallField(200)
x, a = SR.symbol("x"), SR.symbol("a")
EXPONENTS = [SR(QQ(e)) for e in ("1/2", "-1/2", "1/3", "3/2", "-2/3", "-1", "2", "-2", "3")] + [I]
CONSTANTS = [SR(2), SR(-3), SR(-54), SR(-4), SR(-1) / 2, I, 1 - I, SR(pi), SR(2).cos(), 4 * I]
POINTS = [SR(-3), SR(-1) / 3, SR(5) / 2, 5 * I, -I / 3, -2 - 4 * I, (8 * pi * I / 7).exp()]
FUNCTIONS = [exp, exp, exp, ln, ln, trig.sin, trig.cos, trig.tan, hyperbolic.cosh, hyperbolic.tanh]
FUNCTIONS += [hyperbolic.sinh, trig.arcsin, trig.arccos, trig.arctan, trig.arccot, trig.arcsec]
FUNCTIONS += [hyperbolic.arccosh, hyperbolic.arcsinh, hyperbolic.arctanh, hyperbolic.arccoth]


def formula(random, depth):
    """An expression in x and a, and the same computation on balls for them."""
    kind = random.choice("^^^^ff**+" if depth else "xxxc")
    if kind == "x":
        return x, lambda u, v: u
    if kind == "c":
        c = random.choice(CONSTANTS)
        return c, lambda u, v: to_ball(c, BALLS)
    f, ball = formula(random, depth - 1)
    if kind == "^":
        e = random.choice([*EXPONENTS, a, a + SR(1) / 2])
        return power(f, e), lambda u, v: ball(u, v) ** to_ball(e, BALLS, {a: v})
    if kind == "f":
        function = random.choice(FUNCTIONS)
        return call(function, f), lambda u, v: to_ball(function(x), BALLS, {x: ball(u, v)})
    g, other = formula(random, random.randrange(depth))
    if kind == "*":
        return f * g, lambda u, v: ball(u, v) * other(u, v)
    return f + g, lambda u, v: ball(u, v) + other(u, v)


def faults(seed):
    random = Random(seed)
    try:
        f, ball = formula(random, random.randint(2, 3))
    except (ValueError, ZeroDivisionError):
        return
    forms = {"built": f, "expanded": f.expand(), "tidied": tidy(f, x)}
    for point in random.sample(POINTS, 4):
        values = {x: point, a: random.choice(EXPONENTS)}
        expected = ball(*(to_ball(v, BALLS) for v in values.values()))
        if not (expected.rad() < 1e-30 and abs(expected.mid()) < 1e20):
            continue
        forms["substituted"] = substitute(f, values)
        forms["in steps"] = substitute(substitute(f, {a: values[a]}), {x: point})
        for name, form in forms.items():
            if not to_ball(form, BALLS, values).overlaps(expected):
                yield seed, name, f, values, form


@pytest.mark.parametrize("start", range(0, 400, 100))
def test_random_formulas_keep_their_values(start):
    assert [fault for seed in range(start, start + 100) for fault in faults(seed)] == []


@pytest.mark.parametrize("inner", [x + 1, SR(2).cos(), SR(-54), SR(50)], ids=str)
def test_powers_of_powers_in_products(inner):
    for c, e, other in product([*EXPONENTS, SR(2) / 3], EXPONENTS, (1, x, -2 * x)):
        base = other * power(inner, c)
        for k, point in product((1, -1, 3), POINTS[:4]):
            expected = (to_ball(base, BALLS, {x: point}) ** to_ball(e, BALLS)) ** k
            assert to_ball(power(base, e) ** k, BALLS, {x: point}).overlaps(expected), (base, e, k)


ELEMENTARY = [
    record.function
    for record in records()
    if record.name.removeprefix("arc").removesuffix("h")
    in ["exp", "log", "sin", "cos", "tan", "cot", "sec", "csc"]
]


@pytest.mark.parametrize("outer", ELEMENTARY, ids=str)
def test_compositions_keep_their_values(outer):
    for inner, k, point in product(ELEMENTARY, (1, -SR(1) / 2, I), POINTS[:-1]):
        argument = k * call(inner, x)
        expected = to_ball(outer(x), BALLS, {x: to_ball(argument, BALLS, {x: point})})
        for f in (call(outer, argument), call(outer, k * call(inner, point))):
            assert to_ball(f, BALLS, {x: point}).overlaps(expected), (argument, point)


@pytest.mark.parametrize("base", [1 / x, exp(x), 1 / x**2, 2 / (x + 1), x * exp(x)], ids=str)
def test_a_kept_power_is_a_power(base):
    root = power(base, QQ((1, 2)))
    assert is_proven_zero(root**2 - base)
    assert is_proven_zero(2 * root * derivative(root, x) - derivative(base, x))
    copy = pickle.loads(pickle.dumps(root))
    assert record_of(copy) is record_of(root) and is_proven_zero(copy - root)
    for point in POINTS[:-1]:
        expected = to_ball(base, BALLS, {x: point}).sqrt()
        assert abs(complex(root.subs({x: point}).n()) - complex(expected.mid())) < 1e-12
