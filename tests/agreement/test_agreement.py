"""Formulas, values, series, ring elements and approximations agree with mpmath."""

import pytest

from .checks import check
from .problems import FAMILIES, problem_of


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("family", FAMILIES)
def test_all_views_agree(family, seed):
    assert check(problem_of(family, seed), approximates=seed == 0) in ("formula", "integral")


@pytest.mark.long
@pytest.mark.parametrize("seed", range(10, 30))
@pytest.mark.parametrize("family", FAMILIES)
def test_all_views_agree_on_many_problems(family, seed):
    check(problem_of(family, seed), approximates=seed % 8 == 0)
