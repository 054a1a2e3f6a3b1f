"""
The coefficients on a partition of the interval, as polynomials in machine numbers.

A panel is halved until the error of its Taylor models, which Arb bounds, is at the level of
rounding. That also proves that the coefficients are smooth and real on it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...approximation.proof.taylor_models import Elementary, unit_range
from ...errors import UndecidedError
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...rings.conversion.expressions import from_expression
from ...rings.series.scalars import Z
from ...rings.values.continuation import Stalled, Walk
from ...rings.values.discs import TooLarge
from ...rings.values.expansions import Graph
from ...symbolic import substitute
from ...symbolic.linear import Row
from ..exponentials import falling
from .cells import ROUNDOFF, TERMS, TINY, Float, Floats, machine_balls

_FIELD = ComplexBallField(256)
_TOLERANCE = 2.0**-61
_MOST_HALVINGS, _MOST_PANELS = 60, 200_000


class Panel(NamedTuple):
    """
    `HP`, `H^2 Q` and `H^2 W` at ``centre + H s``, for `|s| \\le 1` and the half width `H`.

    The rows of ``terms`` are their coefficients, and ``errors`` bounds what those leave out.
    """

    centre: Number
    half: Number
    width: Float
    terms: Floats
    errors: Floats


class _Function:
    def __init__(self, formula: Expression, x: Expression) -> None:
        self._formula, self._x = formula, x
        self._compiled = Elementary(formula, x, _FIELD)
        self._is_special = False

    def model(self, centre: Number, half: ComplexBall, floor: float) -> Polynomial | None:
        """A Taylor model. Where the function's range is below ``floor``, that is enough."""
        middle = centre.ball(_FIELD)
        whole = self._compiled(middle + half * unit_range(_FIELD))
        if whole.imag().is_zero() and whole.rad() < floor:
            return self._compiled.ring([whole])
        if not self._is_special:
            try:
                return self._compiled.model(middle, half, TERMS - 1)
            except UndecidedError:
                self._is_special = True
        return self._by_walk(centre, half) if whole.imag().is_zero() else None

    def _by_walk(self, centre: Number, half: ComplexBall) -> Polynomial | None:
        """Special functions are expanded by the engine. This one is known to be real."""
        shifted = substitute(self._formula, {self._x: Z + SR(centre.source)})
        try:
            walk = Walk(Graph(), [from_expression(shifted, SR)], 128)
            walk.radius = 8 * half.above_abs().upper().exact_rational()
            norm = walk.bounded_series()[0].norm()
            terms = walk.series(TERMS)[0].terms
        except (Stalled, TooLarge, ValueError, ZeroDivisionError):
            return None
        ratio = half / walk.radius
        if not ratio.real() < 1:
            return None
        model = [_FIELD(terms[k].real()) * ratio**k for k in range(TERMS)]
        model[0] += norm * ratio**TERMS * unit_range(_FIELD)
        return self._compiled.ring(model)


class Panels:
    """The panels of one piece."""

    def __init__(self, formulas: Row, x: Expression) -> None:
        self._formulas, self._x, self._sides = formulas, x, dict[int, list[_Function | None]]()
        self._known: dict[tuple[str, str], list[Panel]] = {}

    def _functions(self, side: int) -> list[_Function | None]:
        if side not in self._sides:
            formulas = (falling(f, self._x, side) for f in self._formulas)
            self._sides[side] = [
                None if f.is_trivial_zero() else _Function(f, self._x) for f in formulas
            ]
        return self._sides[side]

    def between(self, left: Expression, right: Expression) -> list[Panel]:
        """Panels that cover a segment, in order."""
        key = str(left), str(right)
        if key not in self._known:
            self._known[key] = list(self._cover(as_number(left), as_number(right)))
        return self._known[key]

    def _cover(self, left: Number, right: Number) -> Iterator[Panel]:
        length = right - left
        waiting = [(1, 1)]
        for _ in range(_MOST_PANELS):
            if not waiting:
                return
            odd, level = waiting.pop()
            unit = Gaussian(1) / Gaussian(2**level)
            centre = left + length * (Gaussian(odd) * unit)
            if panel := self._panel(centre, length * unit):
                yield panel
            elif level < _MOST_HALVINGS:
                waiting += [(2 * odd + 1, level + 1), (2 * odd - 1, level + 1)]
            else:
                place = round(float(centre.coarse.real()), 12) + 0
                raise ValueError(
                    f"a coefficient is singular or not real near {place:.6g}, inside the "
                    "interval: end the interval there, with a condition"
                )
        raise UndecidedError("the coefficients vary too fast on this interval")

    def _panel(self, centre: Number, half: Number) -> Panel | None:
        terms, errors = numpy.zeros((3, TERMS), Float), numpy.zeros(3, Float)
        radius = half.ball(_FIELD)
        for k, function in enumerate(self._functions(-1 if centre.coarse.real() < 0 else 1)):
            if function is None:
                continue
            scale = radius if k == 0 else radius**2
            # The weight meets an eigenvalue of any size, so only a relative error will do.
            floor = _TOLERANCE if k < 2 else 0.0
            model = function.model(centre, radius, floor / float(scale.real()) or 1e-300)
            balls = [] if model is None else (model * scale).list()
            if model is None or not all(c.imag().is_zero() for c in balls):
                return None
            terms[k, : len(balls)], errors[k] = machine_balls(
                [c.real() for c in balls] or [radius.real() * 0]
            )
            if (
                not errors[k]
                <= (_TOLERANCE + ROUNDOFF) * abs(terms[k]).sum() + floor + 2 * TINY
                < numpy.inf
            ):
                return None
        return Panel(centre, half, machine_balls([radius.real()])[0][0], terms, errors)
