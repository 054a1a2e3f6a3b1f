"""The roots of a polynomial as numbers, isolated by Arb and made exact only on demand."""

from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ...constants.separation import narrowed
from ...errors import UndecidedError
from .balls import COARSE, ball_field, moved
from .inputs import gaussian_roots
from .numbers import Gaussian, Number

_EXTRA_BITS = [0] + [128 << k for k in range(14)]


def roots_of(polynomial: Any, embed: Callable[[Any], Number]) -> list[Number]:
    """The roots of a monic irreducible polynomial, whose coefficients ``embed`` makes numbers."""
    if polynomial.degree() == 1:
        return [embed(-polynomial[0])]
    coefficients = [embed(c) for c in polynomial.list()]
    rational = None
    if all(isinstance(c, Gaussian) and not c.imag for c in coefficients):
        rational = PolynomialRing(QQ, "x")([c.source for c in coefficients])
        if rational.degree() == 2 and (found := gaussian_roots(rational)):
            return list(found)
    conjugates = _Conjugates(coefficients, rational)
    return [Root(conjugates, index) for index in range(polynomial.degree())]


class _Conjugates:
    """All the roots of a squarefree polynomial, in the same order at every precision."""

    def __init__(self, coefficients: list[Number], rational: Any) -> None:
        self._coefficients, self._rational = coefficients, rational
        self._first: list[ComplexBall] = []
        self._balls: dict[int, list[ComplexBall]] = {}

    def balls(self, field: ComplexBallField) -> list[ComplexBall]:
        bits = field.precision()
        if bits not in self._balls:
            for extra in _EXTRA_BITS:
                if found := self._isolated(ball_field(bits + extra)):
                    break
            else:
                raise UndecidedError("cannot separate the roots of a polynomial")
            self._first = self._first or found
            self._balls[bits] = [moved(field, ball) for ball in found]
        return self._balls[bits]

    def mirror_images(self, index: int) -> list[int]:
        """The roots that may be the conjugate of this one; none if the polynomial is not real."""
        if not all(c.coarse.imag().is_zero() for c in self._coefficients):
            return []
        balls = self.balls(COARSE)
        return [k for k, ball in enumerate(balls) if ball.overlaps(balls[index].conjugate())]

    def _isolated(self, field: ComplexBallField) -> list[ComplexBall]:
        """Disjoint balls around the roots, or none if the precision is too low."""
        coefficients = [c.ball(field) for c in self._coefficients]
        try:
            found = PolynomialRing(field, "x")(coefficients).roots(multiplicities=False)
        except ValueError:
            return []
        if all(c.imag().is_zero() for c in coefficients):
            # A root is real if no other can be its conjugate.
            for i, ball in enumerate(found):
                if ball.imag().contains_zero():
                    if sum(map(ball.conjugate().overlaps, found)) > 1:
                        return []
                    found[i] = moved(field, ball.real())
        if not self._first:
            return found
        matches = [[ball for ball in found if ball.overlaps(old)] for old in self._first]
        return [match[0] for match in matches] if all(len(m) == 1 for m in matches) else []

    @cached_property
    def exact(self) -> list[Any] | None:
        """The roots in ``QQbar``, if the coefficients are algebraic."""
        values = [c.algebraic for c in self._coefficients]
        if any(value is None for value in values):
            return None
        polynomial = self._rational or PolynomialRing(QQbar, "x")(values)
        roots = polynomial.roots(QQbar, multiplicities=False)

        @cache
        def box(k: int, bits: int) -> ComplexBall:
            return ball_field(bits)(roots[k].interval(ComplexIntervalField(bits)))

        def may_fit(index: int, k: int, bits: int) -> bool:
            return box(k, 2 * bits).overlaps(self.balls(ball_field(2 * bits))[index])

        every = range(len(roots))
        return [roots[narrowed(every, 1, partial(may_fit, index))[0]] for index in every]


class Root(Number):
    """One root of a polynomial."""

    def __init__(self, conjugates: _Conjugates, index: int) -> None:
        self._conjugates, self._index = conjugates, index
        conjugates.balls(COARSE)

    def ball(self, field: ComplexBallField) -> ComplexBall:
        return self._conjugates.balls(field)[self._index]

    def is_known_conjugate_of(self, other: Number) -> bool:
        if not isinstance(other, Root) or other._conjugates is not self._conjugates:
            return False
        return self._conjugates.mirror_images(self._index) == [other._index]

    @property
    def algebraic(self) -> Any:
        exact = self._conjugates.exact
        return exact and exact[self._index]
