"""The first Taylor coefficients of a formula, at a point or over a ball."""

from collections.abc import Callable
from functools import reduce
from math import factorial
from operator import add
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..numerics.arithmetic.balls import is_finite
from ..numerics.arithmetic.elementary import FUNCTIONS, logarithm
from ..symbolic import derivative, to_ball
from ..symbolic.cuts.obstacles import is_off_cuts, obstacles
from ..symbolic.trees import has_integrals, head, is_integer, rebuild

ARGUMENT = SR.symbol("argument_of_function")
_SHORT = 3


class Truncated:
    """Arithmetic on power series with ball coefficients."""

    def __init__(self, field: ComplexBallField, length: int) -> None:
        self.field, self.ring, self.length = field, field["t"], length

    def times(self, first: Polynomial, second: Polynomial) -> Polynomial:
        # Arb takes zero times anything for zero, which would hide a pole.
        if not all(map(is_finite, [*first, *second])):
            return self._unbounded()
        return first._mul_trunc_(second, self.length)

    def _unbounded(self) -> Polynomial:
        return self.ring([~self.field.zero()] * self.length)

    def power(self, series: Polynomial, n: int) -> Polynomial:
        if n < 0 and series[0].contains_zero() or not all(map(is_finite, series)):
            return self._unbounded()
        base = series.inverse_series_trunc(self.length) if n < 0 else series
        return base.power_trunc(abs(n), self.length)

    def of_formula(self, formula: Expression, x: Expression, centre: Callable[[], Any]) -> Any:
        if not formula.has(x):
            return self.ring(to_ball(formula, self.field))
        name, operands = head(formula), formula.operands()
        if not name:
            return self.ring([centre(), 1]).truncate(self.length)
        if name in ("+", "*"):
            parts = (self.of_formula(operand, x, centre) for operand in operands)
            return reduce(add if name == "+" else self.times, parts)
        if name == "^" and is_integer(operands[1]):
            return self.power(self.of_formula(operands[0], x, centre), int(operands[1]))
        # Beyond the first terms, symbolic derivatives are slow and their balls wide.
        if (
            self.length > _SHORT
            and (name in FUNCTIONS or name == "^")
            and len(operands) == 1 + (name == "^")
        ):
            inner, *exponent = (self.of_formula(operand, x, centre) for operand in operands)
            if exponent:
                inner = self.times(logarithm(inner, self.length), exponent[0])
            if all(map(is_finite, inner)):
                return FUNCTIONS.get(name, FUNCTIONS["exp"])(inner, self.length)
        varying = [k for k, operand in enumerate(operands) if operand.has(x)]
        if len(varying) > 1 or has_integrals(formula) or head(operands[varying[0]]) == "tuple":
            return self._composed(formula, x, self.of_formula(x, x, centre))
        inner, operands[varying[0]] = operands[varying[0]], ARGUMENT
        outer = rebuild(formula, operands)
        return self._composed(outer, ARGUMENT, self.of_formula(inner, x, centre))

    def _composed(self, outer: Expression, argument: Expression, inner: Polynomial) -> Polynomial:
        if self.length > 1 and _may_jump(outer, argument, inner):
            return self._unbounded()
        total, power = self.ring.zero(), self.ring.one()
        for k in range(self.length):
            outer = derivative(outer, argument) if k else outer
            term = to_ball(outer, self.field, {argument: inner[0]}) / factorial(k)
            total += self.times(power, self.ring(term))
            power = self.times(power, inner >> 1 << 1)
        return total


def _may_jump(outer: Expression, argument: Expression, inner: Polynomial) -> bool:
    """Whether the inner series may cross a cut. A real one may run along it."""
    if is_off_cuts(outer, argument, inner[0]):
        return False
    places = (
        to_ball(g, inner.base_ring(), {argument: inner[0]}) for g, _ in obstacles(outer, argument)
    )
    is_real = all(c.imag().is_zero() for c in inner)
    return not is_real or not all(is_finite(z) and z.is_nonzero() for z in places)
