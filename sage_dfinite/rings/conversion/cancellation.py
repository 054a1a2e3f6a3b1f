r"""
Power series whose parts are not, such as `\operatorname{Ci}(3x) - \log x`.

If the whole has an equation with rational coefficients, and its expansion at 0 has natural powers
only up to the highest exponent of that equation, then it is the power series solution with these
terms. That holds on the right of 0, and all around it if the only cut that comes near is the
negative axis, with the values from above.
"""

from typing import Any

from sage.rings.complex_arb import CBF
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...local.frames import Frame
from ...numerics.arithmetic.balls import is_finite
from ...symbolic import is_zero, to_ball
from ...symbolic.germs.expansion import expand_at
from ...symbolic.singular_arguments import cut_positions
from ..algebra.initial_values import Equation
from ..series.nodes import Named, Node
from ..series.scalars import Z, constant
from ..values.analytic import annihilator_of
from .expressions import without_denominators


def _taylor_terms(expression: Expression, order: int) -> dict[int, Expression] | None:
    terms = expand_at(expression, Z, SR.zero(), order).terms
    if not all(m.is_taylor() or is_zero(c) for m, c in terms.items()):
        return None
    found = {int(m.degree): c for m, c in terms.items() if m.is_taylor()}
    return {k: found.get(k, SR.zero()) for k in range(order)}


def _has_slit_at_most(expression: Expression) -> bool:
    for _, cut, position in cut_positions(expression, Z):
        slope = (position / Z).expand()
        if slope.has(Z):
            value = to_ball(position, CBF, {Z: CBF.zero()})
            is_harmless = is_finite(value) and (value.real() > 0 or value.imag().is_nonzero())
        else:
            value = to_ball(slope, CBF)
            is_harmless = cut.side > 0 and value.imag().is_zero() and value.real() > 0
        if not is_harmless:
            return False
    return True


def by_cancellation(expression: Expression, K: Any) -> Node | None:
    """The series of an expression in the variable of series, if this proves it one."""
    try:
        if not _has_slit_at_most(expression) or _taylor_terms(expression, 2) is None:
            return None
        if (operator := annihilator_of(expression, Z)) is None:
            return None
        coefficients = operator.symbolic_coefficients()
        monomials = Frame(coefficients, SR.zero(), Z, 0).monomials
        terms = _taylor_terms(expression, max((m.degree.floor() for m in monomials), default=0) + 2)
    except (UndecidedError, ValueError):
        return None
    if terms is None:
        return None
    equation = Equation(without_denominators(coefficients, K))
    return Named(equation.solution({k: constant(c, K) for k, c in terms.items()}), expression)
