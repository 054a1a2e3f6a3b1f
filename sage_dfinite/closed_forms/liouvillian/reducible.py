"""
The reducible case of `u'' = Q u`: some solution is hyperexponential.

The group is then triangular. It is finite exactly if two independent solutions are radicals of
rational functions, and then it is cyclic.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage.arith.functions import lcm
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ...factoring import Hyperexponential, hyperexponential_solutions, rational_solutions
from ...local.normal_forms import NormalForm


@dataclass(frozen=True)
class Reducible:
    """An equation with its hyperexponential solutions."""

    form: NormalForm
    terms: list[Hyperexponential]

    @cached_property
    def _order(self) -> int | None:
        differences = [point.rational_difference for point in self.form.points]
        if len(self.terms) < 2 or None in differences:
            return None
        multiple = 2 * lcm([difference.denominator() for difference in differences])
        return next(int(n) for n in multiple.divisors() if (self.terms[0] ** n).is_rational())

    def order(self) -> int | None:
        """The order of the group, if it is finite."""
        return self._order

    def minimal_polynomial(self) -> Any:
        """The minimal polynomial of a solution, for a finite group."""
        [power] = rational_solutions((self.terms[0] ** self._order).annihilator())
        return PolynomialRing(power.parent(), "Y")({self._order: 1, 0: -power})


def reducible_case(form: NormalForm) -> Reducible | None:
    """The hyperexponential solutions, if there are any."""
    terms = hyperexponential_solutions(form.operator.parent()([-form.fraction, 0, 1]))
    return Reducible(form, terms) if terms else None
