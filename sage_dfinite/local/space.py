"""The vector space of the formal solutions at a point."""

from functools import cached_property
from operator import mul
from typing import Any

from sage.categories.vector_spaces import VectorSpaces
from sage.misc.latex import latex
from sage.modules.module import Module
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import parameters
from ..delegation import From
from ..function import Function, FunctionParent, Operation
from ..operators import DifferentialOperatorRing
from ..operators.infinity import is_infinity
from ..operators.reading import read_expression
from ..operators.substitutions import Map, parameter_map, read_images, symbols_in
from ..saving import saved
from ..symbolic import is_zero
from ..threads import thread_safe
from .arguments import locate
from .embeddings import as_expression
from .exponents import exponent_classes
from .families import Member, basis_members
from .places import Place
from .singular_points import is_regular
from .solution import LocalSolution
from .specialisation import operator_and_point


@thread_safe
class LocalSolutionSpace(FunctionParent, UniqueRepresentation, Module):
    """
    The formal solutions of an operator at a point.

    The point is a rational or algebraic number, an expression in the parameters, or ``oo``.
    The scalars are the algebraic numbers, or symbolic constants if there are parameters.

    EXAMPLES::

        sage: V = LocalSolutionSpace("x*Dx^2 + Dx + x", 0); V
        Formal solutions of x*Dx^2 + Dx + x at x = 0
        sage: V([0, 3])
        3 - 3/4*x^2 + ...
        sage: TestSuite(V).run()
    """

    Element = LocalSolution

    @staticmethod
    def __classcall__(cls: type, operator: Any, point: Any) -> Any:
        location = locate(operator, point)
        return LocalSolutionSpace._from_saved(*location)

    @staticmethod
    def _from_saved(coefficients: tuple[Any, ...], place: Place, conjugate: int) -> Any:
        cls = LocalSolutionSpace
        return super(LocalSolutionSpace, cls).__classcall__(cls, coefficients, (place, conjugate))

    def __init__(self, operator: Any, point: Any) -> None:
        self._coefficients = operator
        self._place, self._conjugate = point
        scalars = SR if parameters(self._place.ring.base_ring()) else QQbar
        Module.__init__(self, scalars, category=VectorSpaces(scalars).FiniteDimensional())

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(LocalSolutionSpace, self._coefficients, self._place, self._conjugate)

    @cached_property
    def _members(self) -> list[Member]:
        classes = exponent_classes(self._coefficients, self._place)
        return basis_members(classes, self._place._embeddings[self._conjugate])

    @cached_property
    def _symbol(self) -> Any:
        return SR.symbol(self._place.ring.variable_name())

    def _function_variable(self) -> Expression:
        return self._symbol

    def _get_action_(self, other: Any, operation: Operation, self_on_left: bool) -> Any:
        if operation is mul and other is not SR and self.base_ring().has_coerce_map_from(other):
            return None
        return super()._get_action_(other, operation, self_on_left)

    def _centre(self) -> Expression:
        return SR(Infinity) if self._place.is_infinite else as_expression(self.point())

    def _is_centre(self, source: object) -> bool:
        if self._place.is_infinite or is_infinity(source):
            return self._place.is_infinite and is_infinity(source)
        return is_zero(read_expression(source) - self._centre())

    def _is_regular_and_finite(self) -> bool:
        return not self._place.is_infinite and is_regular(self._coefficients, self._place)

    def _data(self) -> list[Expression]:
        """The expressions that hold the parameters."""
        return [*self.operator().symbolic_coefficients(), self._centre()]

    def _mapped(self, function: Map) -> "LocalSolutionSpace":
        return LocalSolutionSpace(*operator_and_point(self, function))

    def _power(self, exponent: Any) -> Any:
        """A power of the local parameter, as an expression."""
        if self._place.is_infinite:
            return self._symbol ** (-as_expression(exponent))
        return (self._symbol - as_expression(self.point())) ** as_expression(exponent)

    def _logarithm(self) -> Any:
        """The logarithm of the local parameter, as an expression."""
        return -self._symbol.log() if self._place.is_infinite else self._power(QQ.one()).log()

    def _repr_(self) -> str:
        point = "oo" if self._place.is_infinite else as_expression(self.point())
        return f"Formal solutions of {self.operator()} at {self._symbol} = {point}"

    def _latex_(self) -> str:
        point = r"\infty" if self._place.is_infinite else latex(as_expression(self.point()))
        return rf"\operatorname{{Sol}}_{{{point}}}\left({latex(self.operator())}\right)"

    def _element_constructor_(self, coordinates: Any) -> Any:
        if parent(coordinates) is self:
            return coordinates
        if isinstance(coordinates, Function):
            coordinates = From("compounds.members", "local_coordinates")(coordinates, self)
        if isinstance(coordinates, int | Integer) and coordinates == 0:
            coordinates = [0] * self.dimension()
        if not hasattr(coordinates, "__len__") or isinstance(coordinates, str):
            raise TypeError(f"give the list of coordinates in the basis, not {coordinates!r}")
        if len(coordinates) != self.dimension():
            raise ValueError(f"give {self.dimension()} coordinates, not {len(coordinates)}")
        return self.element_class(self, tuple(map(self._scalar, coordinates)))

    def __contains__(self, candidate: Any) -> bool:
        # Sage's own test would take an undecided question for a no.
        try:
            return bool(self(candidate) == candidate)
        except (TypeError, ValueError):
            return False

    def _scalar(self, value: Any) -> Any:
        if QQ.has_coerce_map_from(parent(value)):
            return QQ(value)
        if self.base_ring() is QQbar:
            return QQbar(value)
        value = as_expression(value)
        if value.has(self._symbol):
            raise ValueError(f"the scalar {value} is not constant")
        return value

    def _an_element_(self) -> Any:
        return self(range(1, self.dimension() + 1))

    def operator(self) -> Any:
        """
        The operator, with polynomial coefficients.

        EXAMPLES::

            sage: LocalSolutionSpace("y' = y/x^2", 0).operator()
            x^2*Dx - 1
        """
        ring = self._place.ring
        operators = DifferentialOperatorRing(ring.base_ring(), ring.variable_name())
        return operators(list(self._coefficients))

    def point(self) -> Any:
        """
        The point of expansion.

        EXAMPLES::

            sage: LocalSolutionSpace("Dx^2 - x", sqrt(2)).point()
            1.414213562373095?
        """
        return self._place.points()[self._conjugate]

    def dimension(self) -> Integer:
        """
        The dimension, which is the order of the operator.

        EXAMPLES::

            sage: LocalSolutionSpace("Dx^2 - x", oo).dimension()
            2
        """
        return Integer(len(self._coefficients) - 1)

    def basis(self) -> list[Any]:
        """
        The canonical basis; see :func:`local_basis`.

        EXAMPLES::

            sage: LocalSolutionSpace("Dx^2 + 1", 0).basis()
            [1 - 1/2*x^2 + ..., x - 1/6*x^3 + ...]
        """
        n = self.dimension()
        return [self([int(i == k) for i in range(n)]) for k in range(n)]

    def subs(self, values: Any = None, **named: Any) -> "LocalSolutionSpace":
        """
        The space for given values of parameters.

        EXAMPLES::

            sage: LocalSolutionSpace("Dx^2 + a", 0).subs(a=2)
            Formal solutions of Dx^2 + 2 at x = 0
        """
        known = symbols_in(self._data(), self._symbol)
        return self._mapped(parameter_map(read_images(values, named), known, self._symbol))

    def _test_basis(self, **options: Any) -> None:
        """Each basis element has coefficient 0 at the first terms of the others in its family."""
        tester = self._tester(**options)
        tester.assertEqual(len(self._members), self.dimension())
        for first in self._members:
            for second in self._members:
                if first.family is second.family:
                    is_present = first.coefficient(second.shift, second.log_power) != 0
                    tester.assertEqual(bool(is_present), first is second)


def local_basis(operator: Any, point: Any) -> list[Any]:
    r"""
    A basis of lazy formal solutions at a rational or algebraic point, or at infinity.

    With `t = x - a`, or `t = 1/x` at infinity, each starts with `e^{q(t)} t^\alpha \log^k(t)/k!`
    and lacks the first terms of the others. The largest as `t \to 0^+` comes first. At a regular
    point this is the basis of ore_algebra and of ``numerical_transition_matrix``.

    EXAMPLES::

        sage: differential_operator("x*Dx^2 + Dx + x").local_basis(0)
        [log(x) - 1/4*x^2*log(x) + 1/4*x^2 + ..., 1 - 1/4*x^2 + ...]
        sage: differential_operator("Dx^2 - x").local_basis(oo)[1]
        e^(-2/3*x^(3/2))*x^(-1/4)*(1 - 5/48*x^(-3/2) + 385/4608*x^(-3) + ...)
    """
    return LocalSolutionSpace(operator, point).basis()


def generalized_exponents(operator: Any, point: Any) -> list[Any]:
    r"""
    The generalized exponents at a point, as expressions, in the order of the local basis.

    An exponent `e` belongs to a solution that starts with `\exp \int e\,dt/t`, where
    `t = x - a`, or `t = 1/x` at infinity. Each is listed as often as its multiplicity.

    EXAMPLES::

        sage: L = differential_operator("x^2 y'' + x y' - (x^2 + n^2) y = 0")
        sage: L.generalized_exponents(0)
        [-n, n]
        sage: L.generalized_exponents(oo)
        [-x + 1/2, x + 1/2]
    """
    space = LocalSolutionSpace(operator, point)
    return [
        as_expression(member.exponent)
        + sum(
            m * as_expression(q) * space._power(m)
            for m, q in member.family.exponential_terms.items()
        )
        for member in space._members
    ]
