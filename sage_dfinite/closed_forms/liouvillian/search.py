"""The search for Liouvillian solutions of an irreducible equation of order 2."""

from ...local.normal_forms import normal_form
from ...operators import DifferentialOperator
from ..finding import Finding
from .cases import classify
from .expressions import irreducible_basis
from .reducible import Reducible


def search_irreducible(operator: DifferentialOperator) -> Finding:
    """
    The Liouvillian basis of an equation of order 2, unless it is reducible.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.liouvillian.search import search_irreducible
        sage: search_irreducible(differential_operator("y'' = x y")).explanation
        'The Galois group is SL(2), so no solution is Liouvillian.'
    """
    case = classify(normal_form(operator))
    if case is None:
        return Finding((), "The Galois group is SL(2), so no solution is Liouvillian.", True)
    if isinstance(case, Reducible):
        return Finding((), "")
    return irreducible_basis(operator, case)
