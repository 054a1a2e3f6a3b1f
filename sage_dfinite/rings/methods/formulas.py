"""The closed form of a series, and where it holds."""

from collections.abc import Callable
from functools import cached_property

from sage.structure.element import Expression

from ...errors import UndecidedError
from ...symbolic.cuts import FormulaDomain
from ..conversion.closed_form import closed_form
from ..series.nodes import Node


class FormulaMethods:
    """A part of :class:`~sage_dfinite.DefinableFunction`."""

    _node: Node
    variable: Callable[[], Expression]

    @cached_property
    def _closed_form(self) -> tuple[Expression, FormulaDomain] | None:
        return closed_form(self._node, self.variable())

    @property
    def _formula(self) -> Expression | None:
        return None if self._closed_form is None else self._closed_form[0]

    def expression(self) -> Expression:
        """
        A closed form. It equals the series in its disc.

        Where only less is proven, it gives a warning: see :meth:`formula_domain`.

        EXAMPLES::

            sage: DFiniteRing(QQ).solution([x, 1, x], [1]).expression()
            bessel_J(0, x)
        """
        return self.formula_domain()._handed_out(self._formula)

    def formula_domain(self) -> FormulaDomain:
        """
        Where :meth:`expression` is proven to equal the function.

        EXAMPLES::

            sage: DFiniteRing(QQ)(log(1 + x)).formula_domain()
            |x| < 1 or x > -1
        """
        if self._closed_form is None:
            raise UndecidedError("no closed form was found for this function")
        return self._closed_form[1]
