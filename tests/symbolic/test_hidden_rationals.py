"""Arithmetic with the imaginary unit leaves rational numbers in its field."""

from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from sage_dfinite.symbolic import is_zero, tidy
from sage_dfinite.symbolic.trees import is_rational

x, half = SR.var("x"), (2 * I) / (4 * I)


def test_they_count_as_rational():
    assert is_rational(half) and not is_rational(half * I)


def test_they_serve_as_exponents_and_factors():
    assert is_zero(x**half * x.sqrt() - x)
    assert is_zero(tidy(half * x + half / x, x) - (x + 1 / x) / 2)
