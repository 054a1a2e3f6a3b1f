"""The singular points of a prepared operator."""

from itertools import product

from sage.rings.rational_field import QQ

from sage_dfinite.constants import factor_polynomial
from sage_dfinite.numerics.series.equation import _factors


def test_short_leading_coefficients_factor_as_in_pari():
    x = QQ["x"].gen()
    for power, a, b, c in product(range(3), (0, 1, -4), range(-4, 5), (-3, 1, 4)):
        leading = x**power * (a * x**2 + b * x + c)
        assert _factors(leading) == factor_polynomial(leading)
