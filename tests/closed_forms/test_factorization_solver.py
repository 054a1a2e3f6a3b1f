"""Higher orders by factorization."""

import pytest

from sage_dfinite import differential_operator
from sage_dfinite.closed_forms import closed_form_basis
from sage_dfinite.closed_forms.reducible.factorization import factored_finding
from sage_dfinite.symbolic import is_solution

AIRY, BESSEL, KUMMER, UNSOLVED = map(
    differential_operator,
    ["Dx^2 - x", "x*Dx^2 + Dx + x", "x*Dx^2 + (b - x)*Dx - a", "Dx^2 - x^5 - x - 1"],
)


def solutions(L):
    found = factored_finding(L, closed_form_basis).solutions
    assert all(is_solution(L.symbolic_coefficients(), y, L.parent().symbol()) for y in found)
    return found


@pytest.mark.parametrize(
    "L", [AIRY.lclm(BESSEL), KUMMER.lclm(BESSEL), AIRY**2, AIRY**2 - 2], ids=range(4)
)
def test_direct_sums_need_no_integral(L):
    found = solutions(L)
    assert len(found) == 4 and "integrate" not in str(found)


def test_products_are_lifted():
    assert len(solutions(AIRY * BESSEL)) == 4


@pytest.mark.parametrize("shift", [1, -1])
def test_no_right_factor_is_lost(shift):
    L = differential_operator([shift, 1]) * UNSOLVED.lclm(AIRY)
    assert sorted(map(str, solutions(L))) == ["airy_ai(x)", "airy_bi(x)"]


def test_irreducible_operator():
    assert solutions(differential_operator("Dx^3 + x*Dx + x^2")) == ()
