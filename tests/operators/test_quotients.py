"""Quotients by polynomials with more constants."""

import pytest
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I

from sage_dfinite import DifferentialOperatorRing


@pytest.mark.parametrize("root", [I.pyobject(), QQbar(2).sqrt()])
def test_the_quotient_is_a_product_with_the_inverse(root):
    ring = DifferentialOperatorRing(QQ)
    D, p = ring.gen(), root.parent()["x"].gen() - root
    assert (D / p) * p == D
