"""The functions that arithmetic and derivatives make of those of other kinds."""

from operator import add, mul, sub, truediv
from typing import Any

from sage.structure.element import CommutativeRingElement
from sage.symbolic.expression import Expression

from ..constants import as_integer
from ..errors import UndecidedError
from ..function import Function
from ..operators import DifferentialOperator
from ..operators.reading import read_expression
from ..operators.substitutions import Map
from ..saving import saved
from ..solving.printing import in_latex
from ..symbolic.cuts import FormulaDomain
from ..threads import thread_safe
from . import formulas, kinds
from .annihilators import annihilator
from .compound import Compound
from .equality import vanishes
from .printing import text
from .stepped_values import SteppedValues, values_of_compound
from .values import CompoundValues


@thread_safe
class CompoundFunction(Function, CommutativeRingElement):
    """
    A rational expression in function objects, their derivatives and formulas.

    Arithmetic is lazy. Each part keeps its own base point, and a formula its principal values.

    EXAMPLES::

        sage: y = dsolve("y'' = (x^3 + x + 1) y", "y(0) = 1, y'(0) = 0")
        sage: y*y.derivative() + x
        f*f' + x, where f = Solution of y'' + (-x^3 - x - 1)*y = 0 with y(0) = 1, y'(0) = 0
        sage: (y^2).derivative(2) == 2*y.derivative()^2 + 2*(x^3 + x + 1)*y^2
        True
    """

    def __init__(self, parent: Any, compound: Compound) -> None:
        CommutativeRingElement.__init__(self, parent)
        self._compound = compound

    def __reduce__(self) -> tuple[Any, ...]:
        sources = [atom.source for atom in self._compound.atoms]
        return saved(CompoundFunction, self.parent(), self._compound.expression, sources)

    @staticmethod
    def _from_saved(ring: Any, expression: Expression, sources: list[Function]) -> Any:
        atoms = [source._compound.atoms[0] for source in sources]
        return ring.element_class(ring, Compound(ring.symbol(), expression, atoms))

    def _repr_(self) -> str:
        return text(self._compound, str)

    def _latex_(self) -> str:
        return text(self._compound, in_latex)

    def _own_values(self) -> CompoundValues | SteppedValues:
        return values_of_compound(self._compound)

    def _same(self, compound: Compound) -> Any:
        return type(self)(self.parent(), compound)

    def _add_(self, other: Any) -> Any:
        return self._same(self._compound.combined(other._compound, add))

    def _sub_(self, other: Any) -> Any:
        return self._same(self._compound.combined(other._compound, sub))

    def _mul_(self, other: Any) -> Any:
        return self._same(self._compound.combined(other._compound, mul))

    def _neg_(self) -> Any:
        return self._same(self._compound.like(-self._compound.expression))

    def _div_(self, other: Any) -> Any:
        if not other:
            raise ZeroDivisionError("division by the zero function")
        return self._same(self._compound.combined(other._compound, truediv))

    def __invert__(self) -> Any:
        return self.parent().one()._div_(self)

    def __pow__(self, exponent: Any, modulus: None = None) -> Any:
        n = None if isinstance(exponent, Function) else as_integer(read_expression(exponent))
        if n is None:
            raise ValueError(
                f"the power {exponent} has branches: convert the function to a DDFiniteRing first"
            )
        base = (self if n >= 0 else ~self)._compound
        return self._same(base.like(base.expression ** abs(n)))

    def __bool__(self) -> bool:
        return not vanishes(self._compound)

    def _mapped(self, function: Map) -> Any:
        image = self._same(kinds.mapped(self._compound, function))
        if not self._same(kinds.mapped(self._compound.fraction()[1], function)):
            raise ValueError("a divisor vanishes for these values")
        return image

    def variable(self) -> Expression:
        """
        The independent variable.

        EXAMPLES::

            sage: (dsolve("u'(t) = u(t)", "u(0) = 1")^2).variable()
            t
        """
        return self._compound.x

    def parameters(self) -> tuple[Expression, ...]:
        """
        The symbols that need values, through :meth:`subs`, before the function has any.

        EXAMPLES::

            sage: (dsolve("y' = a y", "y(0) = 1") + var('b')).parameters()
            (a, b)
        """
        return self._compound.parameters

    def base_point(self) -> Expression:
        """
        The base point of the first part that has conditions; series and integrals start there.

        EXAMPLES::

            sage: (x*dsolve("y' = y", "y(2) = 1")).base_point()
            2
        """
        return kinds.base_point(self._compound)

    def expression(self) -> Expression:
        """
        The closed form, if every part has one. It holds on the :meth:`formula_domain`.

        EXAMPLES::

            sage: (x*dsolve("x y' = 1", "y(1) = 0")).derivative().expression()
            log(x) + 1
        """
        return self.formula_domain()._handed_out(formulas.expression(self._compound))

    def formula_domain(self) -> FormulaDomain:
        """
        Where :meth:`expression` is proven to hold.

        EXAMPLES::

            sage: (x*dsolve("x y' = 1", "y(1) = 0")).formula_domain()
            x > 0
        """
        return formulas.domain_of(self._compound)

    def annihilator(self) -> DifferentialOperator:
        """
        An operator that sends the function to 0; not always the one of least order.

        EXAMPLES::

            sage: (dsolve("y'' = x y", "y(0) = 1, y'(0) = 0")^2).annihilator()
            Dx^3 - 4*x*Dx - 2
        """
        compound = self._compound
        try:
            return annihilator(compound)
        except UndecidedError:
            if (formula := formulas.formula_of(compound)) is None:
                raise
        return annihilator(Compound(compound.x, formula))
