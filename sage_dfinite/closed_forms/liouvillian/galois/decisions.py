"""
Whether a Fuchsian operator with rational exponents has a finite Galois group.

Its determinant is algebraic, so the group is finite exactly if the operator is a sum of irreducible
ones whose unimodular groups are finite.
"""

from ....constants import parameters
from ....errors import UndecidedError
from ....local.normal_forms import normal_form
from ....operators import DifferentialOperator
from . import order_two
from .obstacles import Verdict, by_interlacing, has_infinite_monodromy
from .order_three import order_three

_INFINITE = Verdict(False, "an infinite monodromy group")


def finiteness(operator: DifferentialOperator) -> Verdict:
    """The verdict on an operator without local obstacle, or ``UndecidedError``."""
    if verdict := _directly(operator):
        return verdict
    undecided = None
    for summand in operator.lclm_decomposition():
        if not summand.is_irreducible():
            return Verdict(False, "monodromy of infinite order: it is no sum of irreducible ones")
        try:
            if not (
                verdict := _of_irreducible(summand, summand.order() < operator.order())
            ).is_finite:
                return verdict
        except UndecidedError as error:
            undecided = error
    if undecided:
        raise undecided
    return Verdict(True)


def _directly(operator: DifferentialOperator) -> Verdict | None:
    if operator.order() == 1:
        return Verdict(True)
    if verdict := by_interlacing(operator):
        return verdict
    if operator.order() > 2 and not parameters(operator.constants()):
        return _INFINITE if has_infinite_monodromy(operator) else None
    return None


def _of_irreducible(operator: DifferentialOperator, is_new: bool) -> Verdict:
    if is_new and (verdict := _directly(operator)):
        return verdict
    if operator.order() > 3:
        raise UndecidedError(f"the group of a factor of order {operator.order()} seems finite")
    if operator.order() == 2:
        component = order_two.component(normal_form(operator))
    else:
        component = order_three(operator).component
    return Verdict(True) if component.is_trivial() else _INFINITE
