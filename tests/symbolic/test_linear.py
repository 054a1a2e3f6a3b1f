"""Symbolic determinants, against those of rational matrices."""

from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite.symbolic.linear import determinant, last_cofactors


@pytest.mark.parametrize("size", range(1, 6))
@pytest.mark.parametrize("expand", [False, True])
def test_determinant_and_cofactors(size, expand):
    random, x = Random(size), SR.var("x")
    every = range(size)
    rows = [[random.randint(-1, 1) * (x + random.randint(0, 5)) for _ in every] for _ in every]
    numbers = matrix(QQ, [[entry.subs(x=7) for entry in row] for row in rows])
    assert QQ(determinant(rows, expand).subs(x=7)) == numbers.det()
    cofactors = [QQ(c.subs(x=7)) for c in last_cofactors(rows[:-1], expand)]
    assert cofactors == list(numbers.adjugate().column(-1))
