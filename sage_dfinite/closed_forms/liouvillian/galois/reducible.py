r"""
The identity component for a reducible equation of order 3 with determinant 1.

The factors give the reductive part. With a factor of order 2, the unipotent radical is a subspace
of an irreducible plane, and is all of it unless the operator is a direct sum. With three factors of
order 1 it is a group of unitriangular matrices:

- each summand of order 2 gives one dimension;
- an indecomposable operator with two right or two left factors of order 1 gives two;
- otherwise the solutions have a single flag, and both entries next to the diagonal occur. They are
  independent, and the dimension is 3, unless the lower and the upper block of order 2 are the same
  up to a twist. Then it is 1 if a nondegenerate bilinear form is kept up to a factor, and else 2.
"""

from ....factoring import hyperexponential_classes
from ....factoring.factorization import homomorphisms
from ....local.normal_forms import normal_form
from ....operators import DifferentialOperator
from . import order_two
from .components import TORI, IdentityComponent
from .tori import Fraction, torus_rank


def component(
    operator: DifferentialOperator, factors: list[DifferentialOperator]
) -> IdentityComponent:
    """The identity component for an operator with these two or three monic irreducible factors."""
    # The lines in the solutions and in their dual tell whether they are a direct sum.
    lines = [lines_of(L) for L in (operator, operator.adjoint())]
    rates = [-F[0] for F in factors if F.order() == 1]
    rank = torus_rank(rates)
    if len(factors) == 2:
        plane = order_two.component(normal_form(max(factors, key=DifferentialOperator.order)))
        names = TORI[plane.dimension() :] if plane.is_solvable() else ("SL(2)", "GL(2)")
        return IdentityComponent(names[rank], 2 * (0 in lines))
    if lines == [3, 3]:
        return IdentityComponent(TORI[rank])
    if lines == [2, 2]:
        block = max(operator.lclm_decomposition(), key=DifferentialOperator.order)
        acts = not order_two.component(normal_form(block)).is_unipotent()
        return IdentityComponent(TORI[rank], 1, acts)
    # The three weights add up to 0, so a torus that treats them alike is trivial.
    return IdentityComponent(TORI[rank], 2 if 2 in lines else _with_single_flag(factors, rates))


def lines_of(operator: DifferentialOperator) -> int:
    """The dimension of the span of the hyperexponential solutions."""
    return sum(len(c.solutions) * c.extension.degree for c in hyperexponential_classes(operator))


def _with_single_flag(factors: list[DifferentialOperator], rates: list[Fraction]) -> int:
    """The dimension of the unipotent radical."""
    operator = factors[0].parent().prod(factors)
    dual = operator.adjoint()
    top, middle, bottom = factors
    if not _are_equivalent((middle * bottom).exp_product(rates[1] - rates[2]), top * middle):
        return 3
    return 1 if _are_equivalent(operator, dual.exp_product(2 * rates[1])) else 2


def _are_equivalent(first: DifferentialOperator, second: DifferentialOperator) -> bool:
    """For operators with a single flag, where the maps that are not invertible form a subspace."""
    return any(first.gauge(G).order() == first.order() for G in homomorphisms(first, second))
