"""
Proven values of symbolic expressions, by Arb.

All functions are on their principal branches; on a cut they take the side that Arb and mpmath
take. Legendre functions are those of the cut `(-1, 1)`.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from operator import add, mul
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from .records import Record, record_of, template
from .trees import ExpressionTable, head

_GUARD_BITS = 16


def to_ball(
    expression: Expression, field: ComplexBallField, values: Mapping[Expression, Any] | None = None
) -> ComplexBall:
    """
    A ball of ``field`` that contains the value, with ``values`` put for the symbols.

    The ball may be wide, and is not finite at a pole: raise the precision until it serves.

    EXAMPLES::

        sage: from sage_dfinite.symbolic import to_ball
        sage: to_ball(bessel_J(1/3, x) + sqrt(2), ComplexBallField(30), {x: 2})
        [1.85715338 +/- ...]
    """
    working = ComplexBallField(field.precision() + _GUARD_BITS)
    balls = {str(s): _Evaluation(working, {}).value(v) for s, v in (values or {}).items()}
    return ComplexBallField(field.precision())(_Evaluation(working, balls).value(expression))


def function_ball(record: Record, arguments: Sequence[Any], field: ComplexBallField) -> ComplexBall:
    """A ball that contains the value of a function at constants or balls."""
    working = ComplexBallField(field.precision() + _GUARD_BITS)
    return field(_Evaluation(working, {}).function(record, arguments))


class _Evaluation:
    def __init__(self, field: ComplexBallField, symbols: dict[str, ComplexBall]) -> None:
        self._field = field
        self._symbols = symbols
        self._known = ExpressionTable()

    def value(self, expression: Any) -> Any:
        if not isinstance(expression, Expression):
            return self._number(expression)
        name = head(expression)
        if not name:
            return self._leaf(expression)
        operands = expression.operands()
        if name in ("+", "*"):
            return reduce(add if name == "+" else mul, map(self.value, operands))
        if name == "^":
            return self._power(*operands)
        if name == "tuple":
            return [self.value(operand) for operand in operands]
        record = record_of(expression)
        if record is None or record.ball is None and record.definition is None:
            raise UndecidedError(f"no proven value is known for {expression}")
        known = self._known.get(expression)
        if known is None:
            known = self._known.put(expression, self.function(record, operands))
        return known

    def function(self, record: Record, arguments: Sequence[Any]) -> ComplexBall:
        if record.is_continued and record.ball is not None:
            parameters, z = record.split(arguments)
            return record.ball(
                *record.joined(list(map(self._parameter, parameters)), self.value(z))
            )
        balls = [self.value(argument) for argument in arguments]
        if record.ball is not None:
            return record.ball(*balls)
        names, definition = template(record.definition, record.arity)
        return _Evaluation(self._field, dict(zip(names, balls, strict=True))).value(definition)

    def _parameter(self, parameter: Any) -> Any:
        """An exact constant as an expression; anything else as a ball."""
        if isinstance(parameter, int | Integer | Rational):
            return SR(parameter)
        if isinstance(parameter, tuple | list):
            return list(map(self._parameter, parameter))
        if not isinstance(parameter, Expression):
            return self.value(parameter)
        if head(parameter) == "tuple":
            return self._parameter(parameter.operands())
        is_exact = not parameter.variables() and parameter.is_exact()
        return parameter if is_exact else self.value(parameter)

    def _leaf(self, leaf: Expression) -> ComplexBall:
        if leaf.is_symbol():
            if str(leaf) not in self._symbols:
                raise ValueError(f"{leaf} has no value: give one to every symbol")
            return self._symbols[str(leaf)]
        if leaf.is_numeric():
            return self._number(leaf.pyobject())
        if str(leaf) not in _CONSTANTS:
            raise UndecidedError(f"no proven value is known for {leaf}")
        return _CONSTANTS[str(leaf)](self._field)

    def _number(self, number: Any) -> ComplexBall:
        if isinstance(number, NumberFieldElement) and number.parent().degree() > 2:
            number = QQbar(number)
        return self._field(number)

    def _power(self, base: Expression, exponent: Expression) -> ComplexBall:
        ball = self.value(base)
        number = exponent.pyobject() if exponent.is_numeric() else None
        if number is not None and number in QQ:
            number = QQ(number)
            if number.denominator() == 1:
                return ball ** ZZ(number)
            if number.denominator() == 2:
                return ball.sqrt() ** number.numerator()
        power = self.value(exponent)
        if ball.is_zero() and power.real() > 0:
            return ball
        return ball.pow(power)


_CONSTANTS: dict[str, Callable[[ComplexBallField], ComplexBall]] = {
    "pi": lambda field: field.pi(),
    "euler_gamma": lambda field: field(field.base().euler_constant()),
    "catalan": lambda field: field(field.base().catalan_constant()),
    "golden_ratio": lambda field: (1 + field(5).sqrt()) / 2,
    "log2": lambda field: field(2).log(),
}
