"""
Conditions as linear equations on germs.

At a singular point, `y^{(k)}(p) = v` says that the limit exists and equals `v`. So it also asks
that every term whose `k`-th derivative has no limit be absent. An exponent that depends on a
parameter counts among those, because the limit must exist for all values of the parameter.
"""

from collections.abc import Callable, Iterable, Sequence
from math import factorial
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..symbolic import is_zero, substitute, to_ball
from ..symbolic.germs.germ import Germ, Monomial
from ..symbolic.linear import Row
from .printing import derivative_name, linear_text

Term = tuple[Expression, int, Expression]


class Conditions:
    """
    Equations ``sum(c * y^(k)(p) for c, k, p in terms) = value``, as pairs ``(terms, value)``.

    A value that is a ball takes part in exact algebra as a symbol, which ``balls`` maps back.
    """

    def __init__(self, pairs: Iterable[tuple[Iterable[Term], Any]]) -> None:
        self.pairs = tuple(
            (tuple((SR(c), int(k), SR(p)) for c, k, p in terms), _constant(value))
            for terms, value in pairs
        )
        self.points: list[Expression] = []
        self.balls: dict[Expression, Any] = {}
        self._equations = []
        for terms, value in self.pairs:
            if not isinstance(value, Expression):
                symbol = SR.symbol(f"uncertain_value_{len(self.balls)}")
                self.balls[symbol], value = value, symbol
            self._equations.append(([(c, k, self._index(p)) for c, k, p in terms], value))
        self.values = [value for _, value in self._equations]

    def _index(self, point: Expression) -> int:
        for index, known in enumerate(self.points):
            if is_same_point(known, point):
                return index
        self.points.append(point)
        return len(self.points) - 1

    def highest_derivative(self, index: int) -> int:
        """The highest derivative that occurs at one of the points."""
        return max(k for terms, _ in self._equations for _, k, at in terms if at == index)

    def rows(self, germs: Sequence[Sequence[Germ]], sides: Sequence[int] = ()) -> list[Row]:
        """
        Equations on the factors of some functions, of which the last has the factor 1.

        ``germs[i]`` holds their germs at the point ``i``, in the variable ``sides[i]*(x - p)``.
        """
        sides = sides or [1] * len(germs)
        rows = [
            row
            for index, local in enumerate(germs)
            for row in limit_rows(local, self.highest_derivative(index))
        ]
        for terms, value in self._equations:
            row = [SR.zero()] * (len(germs[0]) - 1) + [-value]
            for c, k, index in terms:
                scale, power = c * factorial(k) * sides[index] ** k, Monomial(QQ(k))
                row = [r + scale * g[power] for r, g in zip(row, germs[index], strict=True)]
            rows.append(row)
        return rows

    def mapped(self, function: Callable[[Expression], Expression]) -> "Conditions":
        """The conditions with the function applied to every exact constant."""
        return Conditions(
            (
                [(function(c), k, function(p)) for c, k, p in terms],
                function(value) if isinstance(value, Expression) else value,
            )
            for terms, value in self.pairs
        )

    def constants(self) -> list[Any]:
        """All factors, points and values."""
        return [z for terms, v in self.pairs for c, _, p in terms for z in (c, p, v)]

    def with_balls(self, expression: Expression) -> Expression:
        """The expression with the balls in place of their symbols."""
        return substitute(expression, self.balls) if self.balls else expression

    def text(self, unknown: str, show: Callable[[Any], str] = str) -> str:
        """The conditions as a user writes them."""
        lines = []
        for terms, value in self.pairs:
            calls = [(c, f"{derivative_name(unknown, k, show)}({show(p)})") for c, k, p in terms]
            if all(c.is_trivial_zero() for c, _ in calls):
                lines += [f"|{call}| < {show(Infinity)}" for _, call in calls]
            else:
                lines.append(f"{linear_text(calls, show)} = {show(value)}")
        return ", ".join(lines)


def is_same_point(first: Expression, second: Expression) -> bool:
    """Whether two points, which may be infinite, are equal."""
    if first.is_infinity() or second.is_infinity():
        return str(first) == str(second)
    return first.is_trivially_equal(second) or is_zero(first - second)


def initial_conditions(point: Expression, derivatives: Sequence[Any]) -> Conditions:
    """The conditions that prescribe the first derivatives at one point."""
    return Conditions(([(SR.one(), k, point)], value) for k, value in enumerate(derivatives))


def limit_rows(germs: Sequence[Germ], derivative: int) -> list[Row]:
    """The equations for a combination of the germs to have a limit of the given derivative."""
    monomials = {m: None for germ in germs for m in germ.terms}
    return [[germ[m] for germ in germs] for m in monomials if has_no_limit(m, derivative)]


def has_no_limit(monomial: Monomial, derivative: int) -> bool:
    """Whether the given derivative of the monomial fails to converge at 0."""
    degree = monomial.degree
    if not monomial.shift:
        return degree <= derivative and not monomial.is_taylor()
    if monomial.shift.value.variables():
        return True
    excess = monomial.exponent() - derivative
    real_part = to_ball(excess, ComplexBallField(256)).real()
    if real_part.is_nonzero():
        return bool(real_part < 0)
    if is_zero(excess + excess.conjugate()):
        return True
    raise UndecidedError(f"cannot decide the sign of the real part of {excess}")


def is_ball(value: Any) -> bool:
    """Whether the value is a ball, bare or as a symbolic expression."""
    if isinstance(value, Expression) and value.is_numeric():
        value = value.pyobject()
    return isinstance(value, RealBall | ComplexBall)


def mapped_pairs(pairs: Iterable[Any], function: Callable[[Expression], Expression]) -> list[Any]:
    """Conditions with the function applied to their exact constants; terms may name an unknown."""
    return [
        (
            [(function(c), k, function(p), *unknown) for c, k, p, *unknown in terms],
            value if is_ball(value) else function(SR(value)),
        )
        for terms, value in pairs
    ]


def _constant(value: Any) -> Any:
    return SR(value).pyobject() if is_ball(value) else SR(value)
