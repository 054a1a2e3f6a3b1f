"""The identity component for the normal form of an equation of order 2."""

from ....local.normal_forms import NormalForm
from ..cases import classify
from ..reducible import Reducible
from .components import TORI, IdentityComponent
from .tori import torus_rank


def component(form: NormalForm) -> IdentityComponent:
    """The identity component, a subgroup of `SL_2`."""
    case = classify(form)
    if case is None:
        return IdentityComponent("SL(2)")
    if isinstance(case, Reducible):
        rank = torus_rank([case.terms[0].logarithmic_derivative()])
        return IdentityComponent(TORI[rank], 2 - len(case.terms))
    return IdentityComponent("1" if case.order() else "G_m")
