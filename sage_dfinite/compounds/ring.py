"""The ring in which function objects of different kinds meet."""

from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.structure.category_object import normalize_names
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..function import FunctionParent, holds_formulas
from ..saving import saved
from ..solving import dsolve
from ..threads import thread_safe
from .element import CompoundFunction
from .kinds import read_compound


@thread_safe
class FunctionRing(UniqueRepresentation, Parent):
    """
    The functions of one variable that solutions, power series and formulas generate.

    Every function object, formula and number coerces to it, so it is rarely named.

    EXAMPLES::

        sage: y = dsolve("y' = y", "y(0) = 1")
        sage: (y + DFiniteRing(QQ)(sin(x))).parent()
        Ring of functions in x
        sage: FunctionRing('x')(y) == exp(x)
        True
    """

    Element = CompoundFunction

    @staticmethod
    def __classcall_private__(cls: Any, var: Any = "x") -> Any:
        return cls._from_saved(normalize_names(1, str(var))[0])

    @staticmethod
    def _from_saved(name: str) -> Any:
        return FunctionRing.__classcall__(FunctionRing, name)

    def __init__(self, var: str) -> None:
        self._symbol = SR.symbol(var)
        Parent.__init__(self, category=CommutativeRings().Infinite())

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(FunctionRing, str(self._symbol))

    def _repr_(self) -> str:
        return f"Ring of functions in {self._symbol}"

    def _latex_(self) -> str:
        return rf"\mathcal{{F}}({latex(self._symbol)})"

    def _element_constructor_(self, source: object = 0) -> CompoundFunction:
        return self.element_class(self, read_compound(source, self._symbol))

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, FunctionParent):
            return str(other._function_variable()) == str(self._symbol)
        return not isinstance(other, FunctionRing) and holds_formulas(other)

    def _an_element_(self) -> CompoundFunction:
        return self(dsolve([-1, 1], [0, 1], var=self._symbol)) + self._symbol

    def characteristic(self) -> Any:
        """
        Zero.

        EXAMPLES::

            sage: FunctionRing('x').characteristic()
            0
        """
        return ZZ.zero()

    def symbol(self) -> Expression:
        """
        The variable in the symbolic ring.

        EXAMPLES::

            sage: FunctionRing('t').symbol()
            t
        """
        return self._symbol
