"""One bound on all that an expansion leaves out, and the index from which it holds."""

from collections.abc import Callable
from itertools import count

from gmpy2 import mpq

from ....numerics.arithmetic.balls import ball_field
from ....numerics.arithmetic.numbers import Formula, Gaussian
from ...series.scalars import ball
from ..shapes import Ball, Constant
from ..terms import LAST_OF_ANY
from .analysis import Analysis
from .pieces import REALS, Piece, excess, largest_ratio, total, upper

LEAST_START = 3
_CHEAP_INDEX = 500


def error_term(
    analysis: Analysis, order: int, start: int | None, term: Callable[[int], Constant]
) -> tuple[Piece, int]:
    """A summand that bounds the error, and the first index at which it does."""
    scale, lead = _scale(analysis, order), upper(analysis.terms[0].constant)

    def bound(pieces: list[Piece], index: int) -> Ball:
        return sum((largest_ratio(piece, scale, index) for piece in pieces), REALS.zero())

    pieces = analysis.omitted + analysis.rest
    indices = (digit * 10**k for k in count(1) for digit in (1, 2, 5))
    # From here on, the error is mostly the next terms, and not the slack in the proof.
    index = next(
        n
        for n in indices
        if n > 10**15 or bound(analysis.rest, n) < bound(analysis.omitted, n) + lead
    )
    if start is None:
        return scale._replace(constant=upper(bound(pieces, index))), index
    size = bound(pieces, start)
    # Before a somewhat later index, the terms themselves give a better constant.
    if start < (index := 4 * index if index <= _CHEAP_INDEX else index) <= LAST_OF_ANY:
        checked, unit = bound(pieces, index), scale._replace(constant=REALS.one())
        field = ball_field(analysis.bits)
        for n in range(start, index):
            error = ball(term(n), field) - total(analysis.terms, n, analysis.bits)
            checked = checked.max(upper(error / total([unit], n, 0)))
        size = upper(size).min(upper(checked))
    return scale._replace(constant=upper(size)), start


def _scale(analysis: Analysis, order: int) -> Piece:
    """The order of magnitude of the error."""
    lead, pieces = analysis.terms[0], analysis.omitted + analysis.rest
    if not any(piece.is_dominant for piece in pieces):
        # The dominant points are poles, and the expansion has ended.
        rate = max((piece.rate for piece in pieces), key=lambda rate: rate.upper())
        return Piece(lead.constant, _short_between(rate, lead.rate), Gaussian(0), 0)
    power = (lead.power - Gaussian(order)).real_part()
    logs = [p.log_power for p in pieces if p.is_dominant and not excess(p.power, power)]
    return Piece(lead.constant, Formula(abs, lead.growth), power, max(logs, default=0), True)


def _short_between(low: Ball, high: Ball) -> Gaussian:
    """A short decimal whose logarithm lies in the lowest quarter between two numbers."""
    least, most = ((low + (high - low) / k).exp() for k in (16, 4))
    for digits in count(-int((most.log() / REALS(10).log()).upper().ceil())):
        unit = REALS(10) ** -digits
        if (multiple := (least / unit).upper().ceil()) * unit < most:
            break
    return Gaussian(int(multiple) * mpq(10) ** -digits)
