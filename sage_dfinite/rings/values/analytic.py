"""Passing from series to the operators and numbers that the solver and the fast engine take."""

from collections.abc import Sequence
from typing import Any

from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from ...constants import parameters
from ...errors import UndecidedError
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Number
from ...operators import DifferentialOperator, DifferentialOperatorRing
from ...operators.reading import differential_operator
from ...symbolic import is_solution, substitute
from ..algebra import closures
from ..conversion.expressions import NotAnalytic, from_expression
from ..series.formulas import formula
from ..series.scalars import Z, join, over, symbolic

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


def exact_number(constant: Any) -> Number:
    """A Taylor coefficient as a number."""
    return as_number(symbolic(constant) if parameters(constant.parent()) else constant)


def rational_operator(coefficients: Sequence[Any]) -> DifferentialOperator:
    """The operator whose coefficients are these polynomial nodes."""
    K = join(c.field for c in coefficients)
    if not parameters(K):
        ring = DifferentialOperatorRing(K)
        return ring([ring.polynomial_ring()(over(c.value, K).list()) for c in coefficients])
    x, formulas = SR.symbol("x"), [symbolic(c.value) for c in coefficients]
    if others := {str(s) for f in formulas for s in f.variables()} - {str(Z)}:
        raise ValueError(f"the parameter {min(others)} has no numerical value")
    return differential_operator([substitute(f, {Z: x}) for f in formulas], var="x")
