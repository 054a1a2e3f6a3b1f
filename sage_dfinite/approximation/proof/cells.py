r"""
Taylor models of the true solution, away from singular points.

The coefficients come from the package's proven continuation. For the remainder, let
`y^{(n)} = f - \sum_k q_k y^{(k)}` on a complex disc of radius `R`, and take
`\lambda \ge 2 \sup |q_k|^{1/(n-k)}` for all `k`. The norm `v = \max_k |y^{(k)}|/\lambda^k` then
grows along each ray at a rate of at most `\lambda v + \sup|f|/\lambda^{n-1}`. Gronwall's lemma
bounds `y` on the disc, and Cauchy's estimate bounds the remainder on a third of it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import ceil, factorial, log
from typing import Any, NamedTuple

from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.real_arb import RealBall

from ...errors import UndecidedError
from ..setting import BALLS, Setting
from .taylor_models import halved, upper

_DISC_RATIO = 3
_LARGEST_GROWTH = 10
_MOST_CELLS = 2000


@dataclass(frozen=True)
class Cell:
    """``model(u)`` holds the solution at ``centre + radius u``, for `-1 <= u <= 1`."""

    left: Rational
    right: Rational
    model: Polynomial

    @cached_property
    def centre(self) -> ComplexBall:
        return BALLS((self.left + self.right) / 2)

    @cached_property
    def radius(self) -> ComplexBall:
        return BALLS((self.right - self.left) / 2)

    def __call__(self, point: ComplexBall) -> ComplexBall:
        return self.model((point - self.centre) / self.radius)

    def meets(self, point: ComplexBall) -> bool:
        return not abs(point - self.centre) > self.radius.real()

    def halves(self) -> list[Cell]:
        middle = (self.left + self.right) / 2
        return [
            Cell(self.left, middle, halved(self.model, -1)),
            Cell(middle, self.right, halved(self.model, 1)),
        ]


class _Bounds(NamedTuple):
    """The rate `\\lambda`, a bound of `f`, and the logarithm of the growth to be expected."""

    rate: RealBall
    forcing: RealBall
    growth: float


def cover(solution: Any, setting: Setting, low: Any, high: Any, digits: int) -> list[Cell]:
    """Cells from left to right, which tile the range between two rational numbers."""
    return [_cell(solution, setting.order, *tile, digits) for tile in _tiles(setting, low, high)]


def _tiles(setting: Setting, low: Any, high: Any) -> list[tuple[Any, Any, Any]]:
    tiles: list[tuple[Any, Any, Any]] = []
    pending = [((low + high) / 2, (high - low) / 2)]
    while pending:
        centre, radius = pending.pop()
        if radius < (high - low) / 2**80:
            raise ValueError(
                f"{setting.x} = {centre.n(digits=10)} is a singular point inside the interval, or "
                "lies on a branch cut of the equation: approximate on either side of it"
            )
        if len(tiles) == _MOST_CELLS:
            raise UndecidedError(
                f"the solution varies too fast near {setting.x} = {centre.n(digits=6)} for a "
                "short formula, or has a singular point there: take a shorter interval"
            )
        if bounds := _disc_bounds(setting, centre, _DISC_RATIO * radius):
            tiles.append((centre, radius, bounds))
        else:
            pending += [(centre + radius / 2, radius / 2), (centre - radius / 2, radius / 2)]
    return tiles


def _disc_bounds(setting: Setting, centre: Rational, radius: Rational) -> _Bounds | None:
    """The bounds on a disc, if it is small enough."""
    field = setting.monic[0].field
    box = field(centre).add_error(field.base()(radius))
    rate = upper(field(1 / radius))
    for k, coefficient in enumerate(setting.monic[:-1]):
        size = upper(coefficient(box))
        if not size.is_finite():
            return None
        if not size.is_zero():
            rate = rate.max(2 * size ** (1 / size.parent()(setting.order - k)))
    forcing = upper(setting.monic[-1](box))
    if not (rate * radius < _LARGEST_GROWTH and forcing.is_finite()):
        return None
    # A right side such as exp(-x^2) is far larger on the disc than on the axis.
    on_axis = (upper(setting.monic[-1](field(centre + k * radius / 4))) for k in (-1, 0, 1))
    excess = max(0.0, float((forcing.max(1) / forcing.parent().one().max(*on_axis)).log().mid()))
    growth = float(rate * radius) + excess
    return _Bounds(upper(rate), forcing, growth) if excess < _LARGEST_GROWTH else None


def _cell(
    solution: Any, order: int, centre: Rational, radius: Rational, bounds: _Bounds, digits: int
) -> Cell:
    rate, forcing, growth = bounds
    disc = _DISC_RATIO * radius
    length = order + ceil((digits * log(10) + growth + 3) / log(_DISC_RATIO))
    jet = [BALLS(c) for c in solution.jet(centre, length, digits + _lost_digits(radius, length))]
    norm = sum(upper(c) * factorial(k) / rate**k for k, c in enumerate(jet[:order]))
    largest = (norm + disc * forcing / rate ** (order - 1)) * (rate * disc).exp()
    remainder = largest / _DISC_RATIO ** (length - 1) / (_DISC_RATIO - 1)
    scale = BALLS(radius)
    model = BALLS["u"]([c * scale**k for k, c in enumerate(jet)])
    return Cell(centre - radius, centre + radius, model + BALLS.zero().add_error(remainder))


def _lost_digits(radius: Any, length: int) -> int:
    return 5 + ceil(length * log(max(1, radius), 10))
