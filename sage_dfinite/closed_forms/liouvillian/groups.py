r"""
The Galois group of an equation of order 2 (Fakler, *Algorithms for solving linear ordinary
differential equations*, after Kovacic, and Ulmer and Weil).

The substitution `y = \exp(-\int p/2)\,u` turns `y'' + p y' + q y = 0` into `u'' = Q u`, whose group
lies in `SL_2`. An algebraic subgroup of `SL_2` fixes a line, or swaps two lines, or is one of three
finite groups, or is all of `SL_2`. The solutions are Liouvillian in all but the last case. The
cases are tried in this order, each by the rational or hyperexponential solutions of a symmetric
power, and most are excluded at once by the exponents.
"""

from functools import lru_cache
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from ...factoring import Hyperexponential, HyperexponentialGroup
from ...local.normal_forms import NormalForm, normal_form
from ...operators import DifferentialOperator
from ...operators.reading import differential_operator
from ...saving import saved
from .imprimitive import Imprimitive, imprimitive_case
from .primitive import Primitive, primitive_case
from .reducible import Reducible, reducible_case


@lru_cache(maxsize=32)
def classify(form: NormalForm) -> Reducible | Imprimitive | Primitive | None:
    """The case that an equation falls in, with what proves it; ``None`` stands for `SL_2`."""
    if found := reducible_case(form):
        return found
    cases = imprimitive_case, primitive_case
    # The other proper subgroups have no unipotent element.
    if any(point.is_logarithmic() for point in form.points):
        return None
    return next(filter(None, (case(form) for case in cases)), None)


class GaloisGroup(SageObject):
    """
    The Galois group of the normal form `u'' = Q u` of an equation, for generic parameters.

    EXAMPLES::

        sage: differential_operator("y'' = x y").galois_group()
        Galois group SL(2)
        sage: differential_operator("4 x y'' + 2 y' = y").galois_group()
        Imprimitive Galois group
    """

    def __init__(self, operator: DifferentialOperator) -> None:
        self._operator = operator
        self._form = normal_form(operator)
        self._case = classify(self._form)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(GaloisGroup, self._operator)

    @staticmethod
    def _from_saved(operator: DifferentialOperator) -> "GaloisGroup":
        return GaloisGroup(operator)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GaloisGroup) and self._operator == other._operator

    def __hash__(self) -> int:
        return hash(self._operator)

    def _repr_(self) -> str:
        return f"{self.kind().capitalize()} Galois group" if self._case else "Galois group SL(2)"

    def _latex_(self) -> str:
        return rf"\text{{{self._repr_()}}}" if self._case else r"\mathrm{SL}_2"

    def kind(self) -> str:
        """
        One of ``"reducible"``, ``"imprimitive"``, ``"tetrahedral"``, ``"octahedral"``,
        ``"icosahedral"`` and ``"SL2"``.

        EXAMPLES::

            sage: L = differential_operator("144 x^2 (x - 1)^2 y'' + (32 x^2 - 27 x + 27) y = 0")
            sage: L.galois_group().kind()
            'tetrahedral'
        """
        if isinstance(self._case, Primitive):
            return self._case.solid.kind
        if self._case is None:
            return "SL2"
        return "reducible" if isinstance(self._case, Reducible) else "imprimitive"

    def order(self) -> Any:
        """
        The number of elements.

        For some imprimitive groups this raises :class:`~sage_dfinite.errors.UndecidedError`.

        EXAMPLES::

            sage: differential_operator("(1 - x^2) y'' - x y' + y/25 = 0").galois_group().order()
            20
            sage: differential_operator("(1 - x^2) y'' - x y' + 2 y = 0").galois_group().order()
            +Infinity
        """
        order = self._case and self._case.order()
        return Integer(order) if order else Infinity

    def is_finite(self) -> bool:
        """
        Whether all solutions of the normal form are algebraic.

        EXAMPLES::

            sage: differential_operator("9 x^2 y'' + 2 y = 0").galois_group().is_finite()
            True
        """
        return self.order() is not Infinity

    def common_factor(self) -> Hyperexponential:
        """
        The term `h` such that the solutions of the equation are `y = h u`.

        EXAMPLES::

            sage: differential_operator("x y'' + y' + x y = 0").galois_group().common_factor()
            1/sqrt(x)
        """
        ring = self._operator.parent()
        group = HyperexponentialGroup(ring.constants(), ring.symbol())
        return group.from_logarithmic_derivative((self._form.damping / -2).fraction())

    def minimal_polynomial(self) -> Any:
        """
        For a finite group, the minimal polynomial of a solution `u` of the normal form.

        Each of its roots, times the :meth:`common_factor`, solves the equation.

        EXAMPLES::

            sage: differential_operator("9 x^2 y'' + 2 y = 0").galois_group().minimal_polynomial()
            Y^3 - x^2
            sage: L = differential_operator("144 x^2 (x - 1)^2 y'' + (32 x^2 - 27 x + 27) y = 0")
            sage: L.galois_group().minimal_polynomial().exponents()
            [0, 4, 8, 12, 16, 24]
        """
        if self._case is None or not self.is_finite():
            raise ValueError("the group is infinite, so the solutions are not all algebraic")
        return self._case.minimal_polynomial()


def galois_group(operator: object) -> GaloisGroup:
    """
    The differential Galois group of an equation of order 2, made unimodular.

    EXAMPLES::

        sage: L = differential_operator("x (1 - x) y'' + (1/2 - 7/6 x) y' + 11/3600 y = 0")
        sage: G = L.galois_group(); G, G.order()
        (Icosahedral Galois group, 120)
    """
    equation = differential_operator(operator)
    if equation.order() != 2 or not equation.has_rational_coefficients():
        raise ValueError(
            "the Galois group is computed for equations of order 2 with rational coefficients: "
            "factor one of higher order first"
        )
    return GaloisGroup(equation)
