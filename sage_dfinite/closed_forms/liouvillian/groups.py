"""The differential Galois group of an equation of order 2 or 3, made unimodular."""

from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from ...errors import UndecidedError
from ...factoring import Hyperexponential, HyperexponentialGroup
from ...local.normal_forms import normal_form
from ...operators import DifferentialOperator
from ...operators.reading import differential_operator
from ...saving import saved
from .cases import classify
from .galois import order_two
from .galois.components import IdentityComponent
from .galois.order_three import order_three
from .primitive import Primitive
from .reducible import Reducible

_CONNECTED = ("SL2", "SL3")


class GaloisGroup(SageObject):
    """
    The Galois group of the normal form of an equation, for generic parameters.

    The normal form has no second highest derivative, so its group has determinant 1.

    EXAMPLES::

        sage: differential_operator("y'' = x y").galois_group()
        Galois group SL(2)
        sage: differential_operator("4 x y'' + 2 y' = y").galois_group()
        Imprimitive Galois group
        sage: differential_operator("x y'' + y' = 0").galois_group()
        Reducible Galois group with identity component G_a
    """

    def __init__(self, operator: DifferentialOperator) -> None:
        self._operator = operator
        self._third = order_three(operator) if operator.order() == 3 else None
        self._case = None if self._third else classify(normal_form(operator))

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(GaloisGroup, self._operator)

    @staticmethod
    def _from_saved(operator: DifferentialOperator) -> "GaloisGroup":
        return GaloisGroup(operator)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GaloisGroup) and self._operator == other._operator

    def __hash__(self) -> int:
        return hash(self._operator)

    def _described(self) -> tuple[str, IdentityComponent | None]:
        """The words for the group, and the connected group that follows them."""
        kind = self.kind()
        if kind in _CONNECTED:
            return "Galois group", self.identity_component()
        if kind == "SO3":
            return "Galois group with identity component", self.identity_component()
        words = f"{kind.capitalize()} Galois group"
        if kind != "reducible":
            return words, None
        try:
            component = self.identity_component()
        except UndecidedError:
            return words, None
        if component.is_trivial():
            return f"Finite {kind} Galois group", None
        return f"{words} with identity component", component

    def _repr_(self) -> str:
        return " ".join(str(part) for part in self._described() if part is not None)

    def _latex_(self) -> str:
        words, component = self._described()
        if component is None:
            return rf"\text{{{words}}}"
        return rf"\text{{{words} }}" * (self.kind() not in _CONNECTED) + component._latex_()

    def kind(self) -> str:
        """
        One of ``"reducible"``, ``"imprimitive"``, ``"tetrahedral"``, ``"octahedral"``,
        ``"icosahedral"`` and ``"SL2"``. For order 3, one of ``"reducible"``, ``"imprimitive"``,
        ``"icosahedral"``, ``"Klein"``, ``"Valentiner"``, ``"Hessian"``, ``"SO3"`` and ``"SL3"``,
        each up to scalars.

        EXAMPLES::

            sage: L = differential_operator("144 x^2 (x - 1)^2 y'' + (32 x^2 - 27 x + 27) y = 0")
            sage: L.galois_group().kind()
            'tetrahedral'
        """
        if self._third:
            return self._third.kind
        if isinstance(self._case, Primitive):
            return self._case.solid.kind
        if self._case is None:
            return "SL2"
        return "reducible" if isinstance(self._case, Reducible) else "imprimitive"

    def identity_component(self) -> IdentityComponent:
        """
        The connected component of the identity.

        For some imprimitive groups this raises :class:`~sage_dfinite.errors.UndecidedError`.

        EXAMPLES::

            sage: differential_operator("y'' + y = 0").galois_group().identity_component()
            G_m
        """
        return (
            self._third.component
            if self._third
            else order_two.component(normal_form(self._operator))
        )

    def dimension(self) -> Integer:
        """
        The dimension: the transcendence degree of the normal form's solutions and derivatives.

        EXAMPLES::

            sage: differential_operator("Dx^3 - x").galois_group().dimension()
            8
        """
        return self.identity_component().dimension()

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
        order = self._third.order() if self._third else self._case and self._case.order()
        return Integer(order) if order else Infinity

    def is_finite(self) -> bool:
        """
        Whether all solutions of the normal form are algebraic.

        EXAMPLES::

            sage: differential_operator("9 x^2 y'' + 2 y = 0").galois_group().is_finite()
            True
        """
        return self.identity_component().is_trivial()

    def common_factor(self) -> Hyperexponential:
        """
        The term `h` such that the solutions of the equation are `y = h u`.

        EXAMPLES::

            sage: differential_operator("x y'' + y' + x y = 0").galois_group().common_factor()
            1/sqrt(x)
        """
        ring = self._operator.parent()
        group = HyperexponentialGroup(ring.constants(), ring.symbol())
        operator, order = self._operator, self._operator.order()
        return group.from_logarithmic_derivative(-operator[order - 1] / operator[order] / order)

    def minimal_polynomial(self) -> Any:
        """
        For a finite group and order 2, the minimal polynomial of a solution `u` of the normal form.

        Each of its roots, times the :meth:`common_factor`, solves the equation.

        EXAMPLES::

            sage: differential_operator("9 x^2 y'' + 2 y = 0").galois_group().minimal_polynomial()
            Y^3 - x^2
            sage: L = differential_operator("144 x^2 (x - 1)^2 y'' + (32 x^2 - 27 x + 27) y = 0")
            sage: L.galois_group().minimal_polynomial().exponents()
            [0, 4, 8, 12, 16, 24]
        """
        if self._third:
            raise ValueError("for order 3, ask a series solution for its minimal_polynomial()")
        if self._case is None or not self.is_finite():
            raise ValueError("the group is infinite, so the solutions are not all algebraic")
        return self._case.minimal_polynomial()


def galois_group(operator: object) -> GaloisGroup:
    """
    The differential Galois group of an equation of order 2 or 3, made unimodular.

    EXAMPLES::

        sage: L = differential_operator("x (1 - x) y'' + (1/2 - 7/6 x) y' + 11/3600 y = 0")
        sage: G = L.galois_group(); G, G.order()
        (Icosahedral Galois group, 120)
    """
    equation = differential_operator(operator)
    if equation.order() not in (2, 3) or not equation.has_rational_coefficients():
        raise ValueError(
            "the Galois group is computed for equations of order 2 or 3 with rational "
            "coefficients: factor one of higher order first"
        )
    return GaloisGroup(equation)
