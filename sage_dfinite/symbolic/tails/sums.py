"""Exact arithmetic on the terms of a formula at infinity, and their enclosure."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TypeAlias

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from .scales import UNIT, Exact, Scale, exact, exact_ball

# A bounded factor is known only by the ball that holds its values on a half-line.
Factor: TypeAlias = Callable[["Stretch"], ComplexBall]
Key: TypeAlias = tuple[Scale, tuple[Factor, ...]]
Terms: TypeAlias = dict[Key, Exact]


class Stretch:
    """The half-line from a positive ``start`` on."""

    def __init__(self, start: Exact, field: ComplexBallField) -> None:
        self.field, self.start = field, exact_ball(start, field)
        self.unbounded = ~field.zero()
        self._ranges: dict[Factor | Scale, ComplexBall] = {UNIT: field.one()}

    def range(self, factor: Factor | Scale) -> ComplexBall:
        """All values of a bounded factor, or of a scale that falls."""
        if factor not in self._ranges:
            if not isinstance(factor, Scale):
                ball = factor(self)
            elif factor.falls_from(self.start):
                ball = self.field.zero().union(factor.at(self.start))
            else:
                ball = self.unbounded
            self._ranges[factor] = ball
        return self._ranges[factor]


def _collected(pairs: Iterable[tuple[Key, Exact]]) -> Terms:
    sums: Terms = {}
    for key, c in pairs:
        sums[key] = sums[key] + c if key in sums else c
    values = ((key, exact(c)) for key, c in sums.items())
    return {key: c for key, c in values if isinstance(c, Expression) or c}


def _product(first: Terms, second: Terms) -> Terms:
    return _collected(
        ((s * t, tuple(sorted(f + g, key=id))), a * b)
        for (s, f), a in first.items()
        for (t, g), b in second.items()
    )


def _is_same(first: Terms, second: Terms) -> bool:
    return not _collected([*first.items(), *((key, -c) for key, c in second.items())])


def _top(terms: Terms) -> Scale:
    return max(scale for scale, _ in terms)


def _lead(terms: Terms) -> Exact | None:
    top = _top(terms)
    return None if any(s == top and factors for s, factors in terms) else terms[top, ()]


def _enclosed(terms: Terms, unit: Scale, stretch: Stretch) -> ComplexBall:
    total = stretch.field.zero()
    for (scale, factors), c in terms.items():
        term = exact_ball(c, stretch.field) * stretch.range(scale / unit)
        for factor in factors:
            term *= stretch.range(factor)
        total += term
    return total


_ONE: Terms = {(UNIT, ()): QQ.one()}


class Tail:
    """A function near infinity, as a quotient of two sums of terms."""

    def __init__(self, numerator: Terms, denominator: Terms = _ONE) -> None:
        if not denominator:
            raise ZeroDivisionError("the formula divides by zero")
        if denominator is not _ONE and len(denominator) == 1:
            (((scale, factors), c),) = denominator.items()
            if not factors:
                numerator, denominator = _product(numerator, {(scale**-1, ()): 1 / c}), _ONE
        self._numerator, self._denominator = numerator, denominator

    @staticmethod
    def term(c: Exact | int, scale: Scale = UNIT, *factors: Factor) -> "Tail":
        """A constant times a scale and bounded factors."""
        return Tail(_collected([((scale, factors), c)]))

    def __bool__(self) -> bool:
        return bool(self._numerator)

    def __add__(self, other: "Tail") -> "Tail":
        a, b, c, d = self._numerator, self._denominator, other._numerator, other._denominator
        if b is not d and not _is_same(b, d):
            a, c, b = _product(a, d), _product(c, b), _product(b, d)
        return Tail(_collected([*a.items(), *c.items()]), b)

    def __neg__(self) -> "Tail":
        return Tail({key: -c for key, c in self._numerator.items()}, self._denominator)

    def __sub__(self, other: "Tail") -> "Tail":
        return self + -other

    def __mul__(self, other: "Tail") -> "Tail":
        b, d = self._denominator, other._denominator
        below = b if d is _ONE else d if b is _ONE else _product(b, d)
        return Tail(_product(self._numerator, other._numerator), below)

    def __invert__(self) -> "Tail":
        return Tail(self._denominator, self._numerator)

    def __pow__(self, exponent: int) -> "Tail":
        if exponent < 2:
            return ~(self**-exponent) if exponent < 0 else self if exponent else Tail(_ONE)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    @cached_property
    def scale(self) -> Scale:
        """The largest scale in a function that is not zero."""
        return _top(self._numerator) / _top(self._denominator)

    @cached_property
    def lead(self) -> Exact | None:
        """The limit of the function over its :attr:`scale`, if it is seen to have one."""
        above, below = _lead(self._numerator), _lead(self._denominator)
        return None if above is None or below is None else exact(above / below)

    def is_unbounded(self) -> bool:
        """Whether the scale grows."""
        return bool(self) and self.scale > UNIT

    def limit(self) -> Exact | None:
        """The finite limit, if it is seen to exist; :meth:`over` must also be finite somewhere."""
        if not self or self.scale < UNIT:
            return QQ.zero()
        return self.lead if self.scale == UNIT else None

    def over(self, unit: Scale, stretch: Stretch) -> ComplexBall:
        """
        A ball with all values of the function divided by ``unit``; it may be unbounded.

        EXAMPLES::

            sage: from sage_dfinite.symbolic.tails import UNIT, Stretch, tail_of
            sage: f = tail_of(x^2*(1 - tanh(x)), x)
            sage: f.lead, f.scale.exponents
            (2, (0, -2, 2, 0))
            sage: f.over(UNIT, Stretch(10, CBF)).abs() < 10^-6
            True
        """
        below = _top(self._denominator)
        above = _enclosed(self._numerator, unit * below, stretch)
        if self._denominator is _ONE:
            return above
        return above / _enclosed(self._denominator, below, stretch)
