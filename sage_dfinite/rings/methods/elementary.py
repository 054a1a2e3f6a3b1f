"""Powers and elementary functions of a series."""

from collections.abc import Callable
from typing import Any

from sage.functions.log import exp, log
from sage.functions.trig import cos, sin
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ...constants import as_integer
from ...symbolic import substitute
from ...symbolic.trees import power
from ..algebra import closures
from ..conversion import sources
from ..conversion.expressions import NotAnalytic, from_expression
from ..series.nodes import Node, X
from ..series.scalars import Z, symbolic


class ElementaryMethods:
    """A part of :class:`~sage_dfinite.DefinableFunction`."""

    _node: Node
    parent: Callable[[], Any]
    _same: Callable[[Node], Any]

    def __pow__(self, exponent: Any, modulus: None = None) -> Any:
        ring = self.parent()
        if isinstance(exponent, ElementaryMethods):
            return (self.log() * exponent).exp()
        exponent = sources.scalar(ring, exponent)
        if (k := as_integer(exponent)) is not None:
            return self._same(self._node ** int(k)) if k >= 0 else ~(self**-k)
        if not self:
            raise ValueError("the zero function has only integer powers")
        v = self._node.valuation()
        shift = as_integer(v * exponent)
        if shift is None or shift < 0:
            raise ValueError(f"the power {symbolic(exponent)} of {self} is not a power series")
        unit = ring._holding(self._node / X**v)._into(power(Z, symbolic(exponent)))
        return unit * ring.gen() ** shift

    def _into(self, outer: Expression) -> Any:
        """A formula in the variable of series, at this function."""
        ring, value = self.parent(), self._node.coefficient(0)
        try:
            series = from_expression(substitute(outer, {Z: Z + symbolic(value)}), ring.constants())
        except NotAnalytic as error:
            raise ValueError(f"the composition is not a power series: {error}") from None
        rest = self._node - value
        return ring._holding(closures.composition(series, rest))

    def exp(self) -> Any:
        """
        The exponential.

        EXAMPLES::

            sage: DFiniteRing(QQ)(arctan(x)).exp().annihilator()
            (x^2 + 1)*Dx - 1
        """
        return self._into(exp(Z))

    def log(self) -> Any:
        """
        The logarithm.

        EXAMPLES::

            sage: DFiniteRing(QQ)(cos(x)).log().series(5)
            -1/2*x^2 - 1/12*x^4 + O(x^5)
        """
        return self._into(log(Z))

    def sin(self) -> Any:
        """
        The sine.

        EXAMPLES::

            sage: sin(DFiniteRing(QQ)(2*x))
            sin(2*x)
        """
        return self._into(sin(Z))

    def cos(self) -> Any:
        """
        The cosine.

        EXAMPLES::

            sage: cos(DFiniteRing(QQ)(arcsin(x)))^2 == 1 - x^2
            True
        """
        return self._into(cos(Z))

    def sqrt(self) -> Any:
        """
        The square root whose first coefficient is the principal root.

        EXAMPLES::

            sage: DFiniteRing(QQ)(2 - 2*cos(x)).sqrt() == 2*sin(x/2)
            True
        """
        return self ** QQ((1, 2))
