"""
Symbols for constants that have no formula, such as the value of a solution far from its start.

What holds for all values of these symbols is proven. Their balls can only prove that something
does not hold.
"""

from collections.abc import Callable, Hashable
from functools import cache

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..numerics.arithmetic.numbers import Number
from ..solving.coordinates import Coordinates
from ..symbolic import is_zero, substitute

_BITS = (80, 640)

Balls = Callable[[int], list[ComplexBall]]


class _Entry(Number):
    def __init__(self, balls: Balls, index: int, is_exact: bool) -> None:
        self._balls, self._index, self.is_exact = balls, index, is_exact

    def ball(self, field: ComplexBallField) -> ComplexBall:
        return field(self._balls(field.precision() * 3 // 10 + 1)[self._index])


class Unknowns:
    """The symbols of one computation, with the numbers for which they stand."""

    def __init__(self) -> None:
        self.numbers: dict[Expression, Number] = {}
        self._symbols: dict[Hashable, Expression] = {}

    def _symbol(self, key: Hashable, number: Number) -> Expression:
        if key not in self._symbols:
            self._symbols[key] = SR.symbol(f"unknown_constant_{len(self._symbols)}")
            self.numbers[self._symbols[key]] = number
        return self._symbols[key]

    def adopted(self, start: Coordinates) -> list[Expression]:
        """The coordinates in these symbols. Two solutions may use one name for two numbers."""
        names = {old: self._symbol(id(number), number) for old, number in start.numbers.items()}
        return [substitute(entry, names) for entry in start.entries]

    def computed(self, owner: object, balls: Balls, count: int, is_exact: bool) -> list[Expression]:
        """Symbols for the list that ``balls(digits)`` encloses."""
        balls = cache(balls)
        return [self._symbol((owner, k), _Entry(balls, k, is_exact)) for k in range(count)]

    def occur_in(self, constant: Expression) -> bool:
        """Whether the constant holds one of the symbols."""
        return any(constant.has(symbol) for symbol in self.numbers)

    def number(self, constant: Expression) -> Number:
        """The value of an expression in the symbols."""
        return Coordinates(SR.zero(), [], self.numbers).number(constant)

    def is_zero(self, constant: Expression) -> bool:
        """Whether the constant is zero. Both answers are proven."""
        if is_zero(constant):
            return True
        if not self.occur_in(constant):
            return False
        number = self.number(constant)
        if any(number.ball(ComplexBallField(bits)).is_nonzero() for bits in _BITS):
            return False
        raise UndecidedError("cannot decide whether a constant is zero: only its digits are known")
