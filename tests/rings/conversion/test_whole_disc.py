"""A formula that comes without a warning is the sum of its series far out in the disc, too."""

import cmath
import random
import warnings

import pytest
from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from sage_dfinite import DFiniteRing, FormulaDomainWarning

x = SR.var("x")
FLOATS = ComplexField(150)
TERMS = 120


def random_series(rng):
    """A series that is given by an equation, and a radius within which it converges."""
    ring, p, q = DFiniteRing(QQ), rng.choice([-3, -2, -1, 1, 2, 4]), rng.choice([-2, -1, 1, 3])
    a, b = (QQ(rng.choice(["1/2", "-1/2", "1/3", "1/4", "3/2", "1"])) for _ in range(2))
    radius, kind = QQ.one() / max(abs(p), abs(q)), rng.randrange(4)
    if kind == 0:
        f = ring.solution(
            [a * p * (1 - q * x) + b * q * (1 - p * x), (p * x - 1) * (1 - q * x)], [1]
        )
    elif kind == 1:
        f, radius = ring.algebraic([1, -1, p * x], [1]), QQ.one() / abs(4 * p)
    elif kind == 2:
        c = rng.choice([1, 2, QQ("3/2")])
        f = ring.solution([-a * b * p, c - (a + b + 1) * p * x, x * (1 - p * x)], [1])
    else:
        f = ring.solution([0, (2 * p * q * x - p - q) * a, (1 - p * x) * (1 - q * x)], [0, 1])
    return rng.choice([lambda: f, lambda: f(-x), lambda: f * f, f.derivative])(), radius


def assert_sum(f, radius):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FormulaDomainWarning)
        formula = f.expression()
    terms = [f[k] * radius**k for k in range(TERMS)]
    for z in (SR(z) * 3 / 4 for z in (1, -1, I, (3 - 4 * I) / 5, (-12 - 5 * I) / 13)):
        if not caught or z * radius in f.formula_domain():
            total = sum(float(c) * complex(z) ** k for k, c in enumerate(terms))
            value = complex(formula.subs({x: FLOATS(z * radius)}).n(150))
            assert cmath.isclose(value, total, rel_tol=1e-8), (formula, z * radius)


@pytest.mark.parametrize("seed", range(16))
def test_formula_is_the_sum(seed):
    assert_sum(*random_series(random.Random(seed)))
