r"""
Taylor series in balls on a disc, with a bound for the tail.

The variable is scaled so that the disc has radius 1. The norm `\|f\| = \sum |f_k|` bounds `f` on
it, and satisfies `\|fg\| \le \|f\| \|g\|`. A :class:`Series` holds balls for the first coefficients
and a bound for the norm of the rest. Where no bound is found, :class:`TooLarge` asks for a smaller
disc; where one is found, it proves that the function is analytic on the disc.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.rings.real_arb import RBF

Matrix = list[list[Any]]


class TooLarge(Exception):
    """The disc may hold a singular point."""


def norm(p: Any) -> Any:
    """An upper bound for the sum of the absolute values of the coefficients."""
    result = RBF(sum((c.above_abs() for c in p.list()), 0))
    if not result.is_finite():
        raise TooLarge
    return result.above_abs()


class Series(NamedTuple):
    """The first ``length`` terms; ``tail`` is ``None`` if no bounds are wanted."""

    terms: Any
    length: int
    tail: Any

    def norm(self) -> Any:
        return norm(self.terms) + self.tail

    def plus(self, other: "Series") -> "Series":
        tail = None if self.tail is None else self.tail + other.tail
        return truncated(self.terms + other.terms, min(self.length, other.length), tail)

    def times(self, other: "Series") -> "Series":
        length = min(self.length, other.length)
        if self.tail is None:
            return Series(self.terms._mul_trunc_(other.terms, length), length, None)
        tail = self.tail * other.norm() + norm(self.terms) * other.tail
        return truncated(self.terms * other.terms, length, tail)

    def power(self, exponent: int) -> "Series":
        if exponent == 1:
            return self
        half = self.power(exponent // 2)
        return half.times(half).times(self) if exponent % 2 else half.times(half)

    def inverse(self) -> "Series":
        """With `fq = 1 - e` and `\\|e\\| < 1`, the function has no zero, and `1/f = q/(1 - e)`."""
        if not self.terms[0].is_nonzero():
            raise TooLarge
        terms = self.terms.inverse_series_trunc(self.length)
        if self.tail is None:
            return Series(terms, self.length, None)
        error = self.times(Series(terms, self.length, RBF.zero())).tail
        if not 2 * error < 1:
            raise TooLarge
        return Series(terms, self.length, norm(terms) * error / (1 - error))

    def divided_by_power(self, exponent: int) -> "Series":
        """The quotient by a power of the variable that is known to divide it."""
        return Series(self.terms.shift(-exponent), self.length - exponent, self.tail)

    def scaled(self, factor: Any) -> "Series":
        tail = None if self.tail is None else self.tail * RBF(factor.above_abs())
        return Series(self.terms * factor, self.length, tail)

    def exponential(self) -> "Series":
        """The bound is the better of one from `y' = p' y` and one from the size of `p`."""
        p, n = self.terms, self.length
        terms = p._exp_series(n) if p else p + 1
        if self.tail is None:
            return Series(terms, n, None)
        tail = RBF(terms[0].above_abs()) * norm(p.shift(-1)).exp()
        slope = p.derivative()
        if (size := norm(slope)) < n:
            tail = tail.min(norm((slope * terms).shift(1 - n)) / (n - size))
        return Series(terms, n, tail + (norm(terms) + tail) * self.tail.expm1())


def truncated(terms: Any, length: int, tail: Any) -> Series:
    """The series of a polynomial plus a rest of valuation at least ``length`` and norm ``tail``."""
    if tail is not None and terms.degree() >= length:
        tail += norm(terms.shift(-length))
    return Series(terms.truncate(length), length, tail)


def _product(first: Matrix, second: Matrix, length: int) -> Matrix:
    zero = second[0][0].parent().zero()
    return [
        [
            sum(
                (a._mul_trunc_(b, length) for a, b in zip(row, column, strict=True) if a and b),
                zero,
            )
            for column in zip(*second, strict=True)
        ]
        for row in first
    ]


def _each(function: Any, *matrices: Matrix) -> Matrix:
    return [list(map(function, *rows)) for rows in zip(*matrices, strict=True)]


def _integral(p: Any, shift: int) -> Any:
    """The integral of ``p`` times the power ``shift`` of the variable, over the next power."""
    return p.parent()([c / k for k, c in enumerate(p.list(), shift + 1)])


def fundamental_matrix(system: Matrix, length: int) -> Matrix:
    """The first terms of the solution of `Y' = AY` with `Y(0) = 1`, by Newton's iteration."""
    ring, size = system[0][0].parent(), len(system)
    solution = inverse = [[ring(int(i == j)) for j in range(size)] for i in range(size)]
    lengths = [length]
    while lengths[-1] > 1:
        lengths.append((lengths[-1] + 1) // 2)
    known = inverted = 1
    for wanted in reversed(lengths[:-1]):
        if inverted < known:
            error = _each(lambda p, k=inverted: p.shift(-k), _product(solution, inverse, known))
            change = _product(inverse, error, known - inverted)
            inverse = _each(lambda z, c, k=inverted: z - c.shift(k), inverse, change)
        gain = wanted - known
        defect = _each(lambda p, k=known: p.shift(1 - k), _product(system, solution, wanted - 1))
        change = _each(lambda p, k=known: _integral(p, k - 1), _product(inverse, defect, gain))
        solution = _each(
            lambda y, c, k=known: y + c.shift(k), solution, _product(solution, change, gain)
        )
        inverted, known = known, wanted
    return solution


def solution_tails(
    system: Sequence[Sequence[Series]], terms: Sequence[Any], length: int
) -> list[Any]:
    r"""
    Bounds for the tails of a solution of `Y' = AY` whose first terms are given.

    The tail satisfies `E = \int (AE + \delta)`, and integration divides it by at least the length
    `n`. For weights with `|A| w \le \lambda w` and `\lambda < n`, this bounds `E` in their norm.
    """
    sizes = [[a.norm() for a in row] for row in system]
    weights = [RBF.one()] * len(terms)

    def image() -> list[Any]:
        return [sum(a * w for a, w in zip(row, weights, strict=True)) for row in sizes]

    for _ in range(2 * len(terms)):
        weights = [(1 + 2 * value / length).above_abs() for value in image()]
    growth = max(RBF(value / w).upper() for value, w in zip(image(), weights, strict=True))
    if not 4 * growth < 3 * length:
        raise TooLarge
    largest = RBF.zero()
    for row, w in zip(system, weights, strict=True):
        pairs = list(zip(row, terms, strict=True))
        defect = norm(terms[0].parent().sum(a.terms * y for a, y in pairs).shift(1 - length))
        largest = largest.max((defect + sum(a.tail * norm(y) for a, y in pairs)) / w)
    return [(w * largest / (length - RBF(growth))).above_abs() for w in weights]
