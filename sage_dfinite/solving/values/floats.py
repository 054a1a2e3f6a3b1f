"""Values as floating-point numbers and NumPy arrays, rounded from proven balls."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy

from ...numerics.arithmetic.balls import Ball
from .grids import LEAST_POINTS

DOUBLE_DIGITS = 16
# A small value needs more absolute digits to be right in all of its own, down to the least double.
_ATTEMPTS = (17, 36, 90, 345)
_GOOD_BITS = 52


class Values(Protocol):
    """The balls of one function."""

    is_exact: bool

    def at(self, points: Sequence[Any], digits: int, path: Any = None) -> list[Ball]:
        """The values at the points."""


def doubles(values: Values, points: Sequence[Any], path: Any = None) -> list[Any]:
    """The values as ``float``, or as ``complex`` where they are not proven real."""
    balls: list[Any] = [None] * len(points)
    left = list(range(len(points)))
    for digits in _ATTEMPTS:
        for k, ball in zip(left, values.at([points[k] for k in left], digits, path), strict=True):
            balls[k] = ball
        left = [k for k in left if balls[k].accuracy() < _GOOD_BITS]
        if not left or not values.is_exact:
            break
    return [as_double(ball) for ball in balls]


def as_double(ball: Any) -> float | complex:
    """The midpoint. A part that is lost in the radius is 0."""
    real, imag = (0.0 if p.contains_zero() else float(p.mid()) for p in (ball.real(), ball.imag()))
    return complex(real, imag) if imag else real


def array_of(values: Values, points: Any, digits: int, path: Any) -> Any:
    """An array of the same shape: of doubles, or of balls if doubles cannot hold the digits."""
    flat = numpy.asarray(points).ravel()
    if digits > DOUBLE_DIGITS:
        balls = numpy.empty(len(flat), dtype=object)
        balls[:] = values.at(flat.tolist(), digits, path)
        return balls.reshape(points.shape)
    found = numpy.full(len(flat), numpy.nan, dtype=complex)
    is_large = flat.dtype == float and len(flat) >= LEAST_POINTS
    if path is None and is_large and (grid := getattr(values, "grid", None)):
        found = grid.values(flat)
    left = numpy.isnan(found)
    found[left] = doubles(values, flat[left].tolist(), path)
    is_complex = points.dtype.kind == "c" or found.imag.any()
    return (found if is_complex else found.real.copy()).reshape(points.shape)
