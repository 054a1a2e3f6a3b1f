"""What the solver needs for equations with analytic coefficients and right sides."""

from collections.abc import Sequence
from math import factorial
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...operators.reading import differential_operator
from ...symbolic import is_solution, substitute, to_ball
from ..algebra import closures
from ..conversion.expressions import NotAnalytic, from_expression
from ..series.blocks import Solution
from ..series.formulas import formula
from ..series.nodes import ONE, ZERO, X
from ..series.scalars import Z
from .continuation import Stalled, Walk, singular_point_error, with_enough_precision
from .expansions import Graph

_POINTS = (0, 1, 2, QQ((1, 2)), 3, QQ((7, 3)), QQ((2, 7)))


def annihilator_of(expression: Any, x: Expression) -> Any:
    """
    An operator with rational coefficients that kills the expression, or ``None`` if none is found.

    EXAMPLES::

        sage: from sage_dfinite.rings import annihilator_of
        sage: annihilator_of(x*sin(x - 2), x)
        x^2*Dx^2 - 2*x*Dx + x^2 + 2
        sage: annihilator_of(tan(x), x) is None
        True
    """
    for point in _POINTS:
        try:
            node = from_expression(substitute(expression, {x: Z + point}), SR)
            if closures.depth(node) > 1:
                return None
            relation = closures.annihilator(node)
        except (NotAnalytic, ZeroDivisionError, UndecidedError):
            continue
        except ValueError:
            return None
        coefficients = [substitute(formula(c), {Z: x - point}) for c in relation]
        operator = differential_operator(coefficients, var=str(x))
        # The operator kills one germ; the expression may have other branches elsewhere.
        if operator.has_rational_coefficients() and is_solution(coefficients, expression, x):
            return operator.primitive()
        return None
    return None


class AnalyticEquation:
    """
    A linear equation with analytic coefficients and right side, from an ordinary point on.

    The coefficients are continued along with the solution, from their principal branches at the
    point.

    EXAMPLES::

        sage: from sage_dfinite.rings import AnalyticEquation
        sage: mathieu = AnalyticEquation([3 - 2*cos(2*x), 0, 1], 0, x, 0)
        sage: mathieu.continued([1, 0], [10], 64)[0][0].real()
        [-0.772118575714... +/- ...]
    """

    def __init__(
        self, coefficients: Sequence[Any], right_side: Any, x: Expression, point: Any
    ) -> None:
        self._point, self._graph = SR(point), Graph()
        *lower, lead, right = (
            substitute(c, {x: Z + self._point}) for c in (*coefficients, right_side)
        )
        try:
            *monic, right_node = (from_expression(c / lead, SR) for c in (*lower, right))
        except (NotAnalytic, ZeroDivisionError) as error:
            raise ValueError(f"{point} is a singular point of the equation: {error}") from None
        self._block = Solution(None, False, X, right_node, *monic, ONE)

    def continued(
        self, jet: Sequence[Any], path: Sequence[Any], precision: int, length: int | None = None
    ) -> list[list[Any]]:
        """
        The first Taylor coefficients at each vertex of the path, from those at the point.

        By default there are as many as the order. The balls may be wide: raise the precision until
        they serve.

        EXAMPLES::

            sage: from sage_dfinite.rings import AnalyticEquation
            sage: AnalyticEquation([0, 1], 1/x, x, 1).continued([0], [I, -1], 40)[-1]
            [[+/- ...] + [3.141592... +/- ...]*I]
        """
        block = self._block

        def attempt(bits: int) -> list[list[Any]]:
            field, walk = ComplexBallField(bits), Walk(self._graph, [block], bits)
            values = [to_ball(c, field) * factorial(k) for k, c in enumerate(jet[: block.order])]
            walk.restart(block, values + [1] * (block.right_side is not ZERO))
            vertices = [SR(vertex) - self._point for vertex in path]
            return [walk.jet(length or block.order) for _ in walk.along(vertices)]

        try:
            return with_enough_precision(attempt, precision)[0]
        except Stalled as stall:
            raise singular_point_error(stall.point, self._point) from None
