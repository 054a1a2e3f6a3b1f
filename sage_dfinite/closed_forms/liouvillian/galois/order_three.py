r"""
The Galois group of an equation of order 3, made unimodular (after Singer and Ulmer).

An irreducible subgroup of `SL_3` is `SL_3`; or `SO_3` up to scalars, if it keeps a quadratic form;
or Liouvillian. Then it either permutes three lines, so that its sixth powers commute and its
identity component is trivial or a full torus, or it is one of six finite groups up to scalars,
which their orders tell apart. With a full torus, the only semi-invariants are powers of one cubic.
"""

from functools import cached_property, lru_cache
from math import comb

from ....constants import parameters
from ....errors import UndecidedError
from ....operators import DifferentialOperator
from ..higher_order import are_liouvillian, irreducible_factors
from . import reducible
from .components import IdentityComponent
from .finite import Elements
from .obstacles import by_interlacing, has_infinite_monodromy, local_obstacle

_PRIMITIVE = {60: "icosahedral", 168: "Klein", 360: "Valentiner"}
_PRIMITIVE |= dict.fromkeys((36, 72, 216), "Hessian")
_LARGEST_PRIMITIVE, _LARGEST_LISTED = 1080, 20_000
_HIGHEST_DEGREE = 6


class OrderThree:
    """The group of the operator without second derivative that a twist of this one gives."""

    def __init__(self, operator: DifferentialOperator) -> None:
        self._given = operator
        self._operator = operator.exp_product(operator[2] / operator[3] / 3)
        self._factors = irreducible_factors(self._operator)

    @cached_property
    def kind(self) -> str:
        operator = self._operator
        if len(self._factors) > 1:
            return "reducible"
        if not are_liouvillian([self._given]):
            return "SO3" if self._has_new_semi_invariant(2) else "SL3"
        if local_obstacle(operator):
            return "imprimitive"
        elements = self._elements(_LARGEST_PRIMITIVE)
        if not elements.is_complete or elements.has_commuting_sixth_powers():
            return "imprimitive"
        self._listed = elements
        return _PRIMITIVE[len(elements.members) // elements.scalars()]

    @cached_property
    def component(self) -> IdentityComponent:
        if self.kind == "reducible":
            return reducible.component(self._operator, self._factors)
        if self.kind == "imprimitive":
            return IdentityComponent("1" if self._is_finite_imprimitive() else "G_m^2")
        return IdentityComponent({"SO3": "SO(3)", "SL3": "SL(3)"}.get(self.kind, "1"))

    def order(self) -> int | None:
        """The order of the group, if it is finite."""
        if not self.component.is_trivial():
            return None
        if not self._listed.is_complete:
            raise UndecidedError(f"the group is finite, with over {_LARGEST_LISTED:,} elements")
        return max(1, len(self._listed.members))

    @cached_property
    def _listed(self) -> Elements:
        return self._elements(_LARGEST_LISTED)

    def _elements(self, limit: int) -> Elements:
        if parameters(self._operator.constants()):
            raise UndecidedError("the monodromy is needed here: give the parameters values")
        return Elements(self._operator, limit)

    def _is_finite_imprimitive(self) -> bool:
        if local_obstacle(self._operator):
            return False
        if verdict := by_interlacing(self._given):
            return verdict.is_finite
        if has_infinite_monodromy(self._operator):
            return False
        if any(map(self._has_new_semi_invariant, range(2, _HIGHEST_DEGREE + 1))):
            return True
        raise UndecidedError(
            "the group is imprimitive, and finite exactly if a divisor on a curve has finite "
            f"order; no semi-invariant up to degree {_HIGHEST_DEGREE} shows that"
        )

    def _has_new_semi_invariant(self, degree: int) -> bool:
        """Whether there is one besides the power of a cubic."""
        power = self._operator.symmetric_power(degree)
        if power.order() < comb(degree + 2, 2):
            return True
        return reducible.lines_of(power) > (degree % 3 == 0)


@lru_cache(maxsize=32)
def order_three(operator: DifferentialOperator) -> OrderThree:
    """The group of an operator, with what is known of it so far."""
    return OrderThree(operator)
