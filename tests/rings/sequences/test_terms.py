from math import comb

import pytest
from sage.combinat.combinat import fibonacci
from sage.functions.all import cos, exp, factorial, sqrt, tan
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import DDFiniteRing, DFiniteRing

x, D = SR.var("x"), DFiniteRing(QQ)


def apery(n):
    return sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1))


def test_far_terms():
    assert D(1 / (1 - x - x**2))[10**6] == fibonacci(10**6 + 1)
    assert D(1 / sqrt(1 - 4 * x))[30_001] == comb(60_002, 30_001)
    assert D(cos(x))[25_000:25_003] == [1 / factorial(25_000), 0, -1 / factorial(25_002)]
    assert D.guess([apery(n) for n in range(40)])[2500] == apery(2500)


def test_limits():
    for f, index in [
        (D(exp(x)), 10**8),
        (D(1 / (1 - 2 * x)), 10**12),
        (DDFiniteRing(QQ)(tan(x)), 10**5),
    ]:
        with pytest.raises(ValueError, match="limit"):
            f[index]
    with pytest.raises(ValueError, match="limit"):
        D(1 / (1 - 2 * x))[: 10**7]


@pytest.mark.parametrize(
    "formula", [x**3 * exp(x) + 1, sqrt(1 + x + x**2), cos(x) / (1 - x)], ids=str
)
def test_the_recurrence_holds_from_the_start(formula):
    f = D(formula)
    rows = list(enumerate(f.recurrence()))
    assert all(sum(p(n) * f[n + k] for k, p in rows if n + k >= 0) == 0 for n in range(-9, 20))
