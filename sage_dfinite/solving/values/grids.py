r"""
Doubles at very many real points, from Taylor polynomials on a dyadic grid.

A cell has the centre `kh` and the width `h = 2^{level}`, so the offset of a double in it is exact.
Lagrange's remainder, from a jet over the whole cell, bounds the error of its polynomial. That is
evaluated in pairs of doubles, with the rounding errors of Horner's rule carried along (Graillat,
Langlois and Louvet). A point at which the bounds do not prove 55 bits is left to the caller.
"""

from collections.abc import Sequence
from math import ceil, inf
from typing import NamedTuple, Protocol

import numpy
from numpy.typing import NDArray
from sage.rings.real_arb import RealBall, RealBallField

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import Ball, log_radius, log_size
from ...numerics.arithmetic.inputs import Point
from ...numerics.arithmetic.numbers import Gaussian

Doubles = NDArray[numpy.float64]

# A cell costs about as much as this many single values.
LEAST_POINTS = 150
_TERMS, _BITS, _GOOD_BITS = 32, 70, 55
_DIGITS = (25, 50, 100, 200)
# Within these sizes no step of the evaluation overflows, and underflow is negligible.
_LOG_RANGE = 700
# Pairs of doubles lose less than (2n)^2 2^-106 of the sum of the sizes of n terms.
_ROUNDING = 2.0**-90
_WIDEST_LEVEL, _FINEST_LEVEL = 1, -40


class Jets(Protocol):
    """A function whose jet over a real ball holds for its values there."""

    def jet(self, point: Point, length: int, digits: int) -> Sequence[Ball]:
        """The first Taylor coefficients."""


class _Cell(NamedTuple):
    """The polynomial in ``2 (x - kh)/h``, by part, as leading doubles and their corrections."""

    parts: list[tuple[list[float], list[float]]]
    errors: Doubles


class Grid:
    """The cells of one function, which are kept."""

    def __init__(self, function: Jets) -> None:
        self._function = function
        self._cells: dict[tuple[int, int], _Cell | None] = {}

    def values(self, points: Doubles) -> NDArray[numpy.complex128]:
        """The value at each point, or NaN where none is proven."""
        values = numpy.full(len(points), numpy.nan, dtype=complex)
        left = numpy.flatnonzero(abs(points) < 2.0**40)
        left = left[numpy.argsort(points[left])]
        for level in range(_WIDEST_LEVEL, _FINEST_LEVEL, -1):
            indices = numpy.rint(numpy.ldexp(points[left], -level))
            refused = [left[:0]]
            for own in numpy.split(
                numpy.arange(len(left)), numpy.flatnonzero(numpy.diff(indices)) + 1
            ):
                if len(own) < LEAST_POINTS:
                    continue
                k = int(indices[own[0]])
                if (level, k) not in self._cells:
                    self._cells[level, k] = self._cell(level, k)
                if (cell := self._cells[level, k]) is None:
                    refused.append(left[own])
                else:
                    offsets = numpy.ldexp(points[left[own]] - k * 2.0**level, 1 - level)
                    values[left[own]] = _evaluated(cell, offsets)
            if not len(left := numpy.concatenate(refused)):
                break
        return values

    def _cell(self, level: int, k: int) -> _Cell | None:
        centre, half = Gaussian(k) * Gaussian(2.0**level), level - 1
        try:
            for digits in _DIGITS:
                jet = self._function.jet(centre, _TERMS, digits)
                terms = [c << n * half for n, c in enumerate(jet)]
                size = max(map(log_size, terms))
                if max(map(log_radius, terms)) < size - _BITS:
                    break
            if not abs(size) < _LOG_RANGE or max(map(log_size, terms[-3:])) > size - _BITS + 10:
                return None
            whole = RealBallField(128)(centre.source).add_error(2.0**half)
            rest = self._function.jet(whole, _TERMS + 1, digits)[-1] << _TERMS * half
        except (ValueError, UndecidedError):
            return None
        if not log_size(rest) < size - _BITS + 10:
            return None
        parts = [[c.real() for c in terms], [c.imag() for c in terms]]
        errors = [_above(log_radius(c)) + _ROUNDING * _above(log_size(c)) for c in terms]
        errors[0] += 2.0**-1000
        return _Cell(
            [_pairs(part) for part in parts[: 1 if all(c.is_zero() for c in parts[1]) else 2]],
            2 * numpy.array([*errors, _above(log_size(rest))]),
        )


def _above(logarithm: float) -> float:
    return 0.0 if logarithm == -inf else 2.0 ** max(ceil(logarithm + 0.01), -1000)


def _pairs(balls: list[RealBall]) -> tuple[list[float], list[float]]:
    middles = [ball.mid() for ball in balls]
    return list(map(float, middles)), [float(m - m.parent()(float(m))) for m in middles]


def _evaluated(cell: _Cell, offsets: Doubles) -> NDArray[numpy.complex128]:
    real, *imag = (_horner(*pairs, offsets) for pairs in cell.parts)
    errors = numpy.polyval(cell.errors[::-1], abs(offsets))
    values = real + 1j * imag[0] if imag else real + 0j
    is_proven = errors < abs(values) * 2.0**-_GOOD_BITS
    if imag:
        # As for single values, a part that is lost in the error is 0.
        values = numpy.where(abs(real) > errors, real, 0) + 1j * imag[0] * (abs(imag[0]) > errors)
    return numpy.where(is_proven, values, numpy.nan)


def _halves(a: Doubles) -> tuple[Doubles, Doubles]:
    """Veltkamp's splitting: products of the halves are exact."""
    spread = a * (2.0**27 + 1)
    high = spread - (spread - a)
    return high, a - high


def _horner(leading: list[float], corrections: list[float], t: Doubles) -> Doubles:
    t_high, t_low = _halves(t)
    total, error = numpy.zeros_like(t), numpy.zeros_like(t)
    for c, correction in zip(leading[::-1], corrections[::-1], strict=True):
        high, low = _halves(total)
        product = total * t
        lost = (high * t_high - product) + high * t_low + low * t_high + low * t_low
        total = product + c
        added = total - product
        error = error * t + (lost + ((product - (total - added)) + (c - added)) + correction)
    return total + error
