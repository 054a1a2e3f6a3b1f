"""The equations and initial values that a series satisfies."""

from collections.abc import Callable
from math import factorial
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.symbolic.ring import SR

from ...operators import DifferentialOperatorRing
from ...operators.reading import differential_operator
from ...operators.reading.ore import to_ore_function
from ...symbolic import substitute
from ..algebra import closures
from ..algebra.elimination import polynomial_equation
from ..algebra.initial_values import Equation
from ..operators import DefinableOperator
from ..series.formulas import formula
from ..series.nodes import Node
from ..series.scalars import Z, over, symbolic


class EquationMethods:
    """A part of :class:`~sage_dfinite.DefinableFunction`."""

    _node: Node
    parent: Callable[[], Any]

    def initial_values(self: Any) -> dict[int, Any]:
        """
        The derivatives `f^{(k)}(0)` that single out the function among its annihilator's solutions.

        EXAMPLES::

            sage: DFiniteRing(QQ)(x^2*exp(x)).initial_values()
            {2: 2}
        """
        needed = Equation(closures.annihilator(self._node)).needed
        return {k: self[k] * factorial(k) for k in needed}

    def depth(self) -> int:
        """
        The lowest depth that is known to hold the function; 0 for a polynomial.

        EXAMPLES::

            sage: DD = DDFiniteRing(QQ)
            sage: DD(tan(x)).depth(), (DD(tan(x))*cos(x)).depth()
            (2, 1)
        """
        return closures.depth(self._node)

    def annihilator(self) -> Any:
        """
        An operator that kills the function, with coefficients one level below its :meth:`depth`.

        EXAMPLES::

            sage: DD = DDFiniteRing(QQ)
            sage: DD(tan(x)).annihilator()
            cos(x)*sin(x)*Dx - 1
            sage: DD(x*sin(x)).annihilator()
            x^2*Dx^2 - 2*x*Dx + x^2 + 2
        """
        ring, nodes = self.parent(), closures.annihilator(self._node)
        if self.depth() > 1:
            below_ring = ring._at_depth(self.depth() - 1)
            return DefinableOperator([below_ring.element_class(below_ring, c) for c in nodes])
        K, x = ring.constants(), ring.symbol()
        if K is SR:
            return differential_operator([substitute(formula(c), {Z: x}) for c in nodes], var=x)
        operators = DifferentialOperatorRing(K, ring.variable_name())
        return operators([operators.polynomial_ring()(over(c.value, K).list()) for c in nodes])  # type: ignore[attr-defined]

    def polynomial_equation(self) -> Any:
        """
        A polynomial in `x` and ``y0, y1, ...`` that vanishes at the function and its derivatives.

        EXAMPLES::

            sage: DDFiniteRing(QQ)(tan(x)).polynomial_equation()
            -y0^2 + y1 - 1
        """
        ring, relation = self.parent(), polynomial_equation(self._node)
        stem = "f" if ring.variable_name().startswith("y") else "y"
        names = [f"{stem}{k}" for k in range(len(next(iter(relation))))]
        target = PolynomialRing(ring.constants(), [ring.variable_name(), *names])
        return target(
            {
                (k, *exponents): ring._constant(c)
                for exponents, node in relation.items()
                for k, c in node.value.dict().items()  # type: ignore[attr-defined]
            }
        )

    def to_ore_algebra(self) -> Any:
        """
        The function as a D-finite function of ore_algebra, which must be installed.

        EXAMPLES::

            sage: DFiniteRing(QQ)(exp(x)).to_ore_algebra().expand(2)  # optional - ore_algebra
            [1, 1, 1/2]
        """
        if self.depth() > 1:
            raise ValueError("ore_algebra holds only functions that are known to be D-finite")
        return to_ore_function(
            self.annihilator(), lambda n: [symbolic(self._node.coefficient(k)) for k in range(n)]
        )
