"""A solution's coordinates at one point, and constants that are known only through their balls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.symbolic.expression import Expression

from ..numerics.arithmetic.inputs import as_number
from ..numerics.arithmetic.numbers import Number
from ..symbolic import to_ball
from ..symbolic.germs.germ import Germ


class _Substituted(Number):
    def __init__(self, constant: Expression, numbers: Mapping[Expression, Number]) -> None:
        self._constant, self._numbers = constant, numbers
        self.is_exact = all(number.is_exact for number in numbers.values())

    def ball(self, field: ComplexBallField) -> ComplexBall:
        values = {symbol: number.ball(field) for symbol, number in self._numbers.items()}
        return to_ball(self._constant, field, values)


@dataclass(frozen=True, eq=False)
class Coordinates:
    """
    The coefficients of the initial monomials at ``point``.

    The ``entries`` may hold symbols for constants that have no formula, such as a ball given by the
    user. ``numbers`` maps these symbols to their values.
    """

    point: Expression
    entries: Sequence[Expression]
    numbers: Mapping[Expression, Number] = field(default_factory=dict)

    def number(self, constant: Expression) -> Number:
        """The value of an expression in those symbols."""
        used = {symbol: number for symbol, number in self.numbers.items() if constant.has(symbol)}
        return _Substituted(constant, used) if used else as_number(constant)

    def is_explicit(self, constant: Expression) -> bool:
        """Whether an expression is free of those symbols."""
        return not any(constant.has(symbol) for symbol in self.numbers)

    def combined(self, germs: Sequence[Germ]) -> Germ:
        """The solution's germ, from the germs of the frame at the point."""
        *basis, total = germs
        for entry, germ in zip(self.entries, basis, strict=True):
            if not entry.is_trivial_zero():
                total = total + germ.scaled(entry)
        return total
