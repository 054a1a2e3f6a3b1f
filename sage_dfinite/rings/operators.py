"""Differential operators whose coefficients are definable functions."""

from typing import Any

from sage.misc.latex import latex
from sage.structure.sage_object import SageObject

from ..function import all_substituted
from ..operators.reading import differential_operator
from ..operators.substitutions import read_images
from ..saving import saved
from ..threads import thread_safe
from .conversion.printing import Printer


@thread_safe
class DefinableOperator(SageObject):
    """
    The annihilator of a function of depth 2 or more.

    EXAMPLES::

        sage: L = DDFiniteRing(QQ)(exp(sin(x))).annihilator(); L
        Dx - cos(x)
    """

    def __init__(self, coefficients: list[Any]) -> None:
        self._coefficients = coefficients

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(DefinableOperator, self._coefficients)

    @staticmethod
    def _from_saved(coefficients: list[Any]) -> "DefinableOperator":
        return DefinableOperator(coefficients)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DefinableOperator) and self._coefficients == other._coefficients

    def __hash__(self) -> int:
        return hash(tuple(self._coefficients))

    def _text(self, as_latex: bool) -> str:
        x = self._coefficients[0].parent().symbol()
        printer, D = Printer(x, as_latex), rf"\partial_{{{latex(x)}}}" if as_latex else f"D{x}"
        terms = [(c._node, printer.power(D, i)) for i, c in enumerate(self._coefficients)]
        return printer.with_definitions(printer.combination(terms[::-1]))

    def _repr_(self) -> str:
        return self._text(False)

    def _latex_(self) -> str:
        return self._text(True)

    def _differential_operator_(self) -> Any:
        return self.symbolic()

    def __getitem__(self, index: int) -> Any:
        return self._coefficients[index]

    def __call__(self, f: Any) -> Any:
        """
        Apply the operator to a definable function.

        EXAMPLES::

            sage: t = DDFiniteRing(QQ)(tan(x))
            sage: t.annihilator()(t) == 0
            True
        """
        return sum(c * f.derivative(i) for i, c in enumerate(self._coefficients))

    def subs(self, values: Any = None, **named: Any) -> "DefinableOperator":
        """
        The operator for given values of parameters.

        EXAMPLES::

            sage: DDFiniteRing(SR)(exp(var('a')*sin(x))).annihilator().subs(a=2)
            Dx - 2*cos(x)
        """
        coefficients = all_substituted(self._coefficients, read_images(values, named))
        while len(coefficients) > 1 and not coefficients[-1]:
            coefficients.pop()
        return DefinableOperator(coefficients)

    def order(self) -> int:
        """
        The order of the highest derivative.

        EXAMPLES::

            sage: DDFiniteRing(QQ).mathieu_cosine(3, 1).annihilator().order()
            2
        """
        return len(self._coefficients) - 1

    def symbolic(self) -> Any:
        """
        The :class:`~sage_dfinite.DifferentialOperator` with closed forms as coefficients.

        EXAMPLES::

            sage: DDFiniteRing(QQ)(exp(sin(x))).annihilator().symbolic().adjoint()
            -Dx - cos(x)
        """
        x = self._coefficients[0].parent().symbol()
        return differential_operator([c.expression() for c in self._coefficients], var=x)

    def list(self) -> Any:
        """
        The coefficients, lowest first.

        EXAMPLES::

            sage: DDFiniteRing(QQ)(exp(sin(x))).annihilator().list()
            [-cos(x), 1]
        """
        return [*self._coefficients]
