r"""
Power series whose parts are not, such as `\operatorname{Ci}(3x) - \log x`.

If the whole has an equation with rational coefficients, and its expansion at 0 has natural powers
only up to the highest exponent of that equation, then it is the power series solution with these
terms. So is a function with a limit at 0 whose derivative is a power series. That holds on the
right of 0, and all around it if the only cut that comes near is the negative axis, with the values
from above.
"""

from typing import Any

from sage.rings.complex_arb import CBF
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...local.frames import Frame
from ...numerics.arithmetic.balls import is_finite
from ...symbolic import derivative, is_zero, to_ball
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import TooFewTerms
from ...symbolic.singular_arguments import cut_positions
from ..algebra.initial_values import Equation
from ..series.blocks import integral
from ..series.formulas import is_one_sided
from ..series.nodes import Named, Node, OneSided
from ..series.scalars import Z, constant
from ..values.analytic import annihilator_of
from .expressions import from_expression, without_denominators

_LONGEST_ZERO = 5


def _taylor_terms(expression: Expression, order: int) -> dict[int, Expression] | None:
    terms = expand_at(expression, Z, SR.zero(), order).terms
    if not all(m.is_taylor() or is_zero(c) for m, c in terms.items()):
        return None
    found = {int(m.degree): c for m, c in terms.items() if m.is_taylor()}
    return {k: found.get(k, SR.zero()) for k in range(order)}


def _kind_of_name(expression: Expression) -> type[Named] | None:
    """How far the formula holds; ``None`` if an argument may meet a cut on the right of 0."""
    kind = Named
    for _, cut, position in cut_positions(expression, Z):
        slope = (position / Z).expand()
        value = to_ball(position, CBF, {Z: CBF.zero()})
        if is_finite(value) and (value.real() > 0 or value.imag().is_nonzero()):
            continue
        lead, first, _ = expand_at(position, Z, SR.zero(), _LONGEST_ZERO).factored()
        lead = to_ball(lead, CBF)
        if not (first.is_taylor() and lead.imag().is_zero() and lead.real() > 0):
            return None
        if slope.has(Z) or not cut.side > 0:
            kind = OneSided
    return kind


def by_cancellation(expression: Expression, K: Any) -> Node | None:
    """The series of an expression in the variable of series, if this proves it one."""
    try:
        name = _kind_of_name(expression)
        if name is None or (first := _taylor_terms(expression, 2)) is None:
            return None
        operator = annihilator_of(expression, Z)
        if operator is None:
            slope = from_expression(derivative(expression, Z), K)
            name = OneSided if is_one_sided(slope) else name
        else:
            coefficients = operator.symbolic_coefficients()
            monomials = Frame(coefficients, SR.zero(), Z, 0).monomials
            order = max((m.degree.floor() for m in monomials), default=0) + 2
            terms = _taylor_terms(expression, order)
    except (UndecidedError, TooFewTerms, ValueError):
        return None
    if operator is None:
        return name(integral(slope, constant(first[0], K)), expression)
    if terms is None:
        return None
    equation = Equation(without_denominators(coefficients, K))
    return name(equation.solution({k: constant(c, K) for k, c in terms.items()}), expression)
