"""
The form in which a formula is exported.

A formula that is short in print may cancel in doubles: a polynomial of high degree does, in powers
of `x`. So it is exported as it is written only if its rounding errors are proven negligible. Else
the interval is cut into pieces. Each has a Taylor polynomial about its own centre, and a singular
end has the formula's expansion there. For a closed form that has no such expansions, as a special
function has not, those of the solution serve.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from math import inf, nextafter

from sage.rings.rational import Rational
from sage.rings.real_arb import RealBall

from ...errors import UndecidedError
from ...symbolic.trees import as_power, is_rational, subexpressions
from ..proof.accuracy import Accuracy
from ..proof.cells import Cell
from ..proof.enclosure import Enclosure, first_reach
from ..proof.formula_germs import formula_germ
from ..proof.germs import Germ
from ..proof.monomials import ONE
from ..proof.taylor_models import is_finite, upper
from ..setting import BALLS, DISTANCE, REALS, Origin, Setting
from .programs import exactly
from .rounding import double_beside, rounding_bound
from .translation import Parts, constant, of_cell, of_formula, of_germ

# Rounding may add this share to the formula's error, and this much in any case.
_SHARE, _LEAST_GOAL = 1e-3, 2.0**-45
_NEAREST = Rational(10) ** -300
_LENGTH, _SOLUTION_DIGITS = 24, 20
_MOST_SPLITS, _MOST_ZONE_TRIALS = 256, 6


@dataclass(frozen=True)
class Piece:
    """A program for the doubles from ``low`` to ``high``, with its scaled rounding error."""

    low: float
    high: float
    parts: Parts
    error: float


@dataclass(frozen=True)
class Export:
    """
    Pieces from left to right, and the bound of their scaled distance from the solution.

    ``limits`` are the values at singular ends. ``is_formula`` says that the one piece is the
    formula itself, which also has values outside the interval.
    """

    setting: Setting
    pieces: Sequence[Piece]
    limits: Sequence[Piece]
    bound: RealBall
    is_formula: bool


def export(accuracy: Accuracy) -> Export:
    """The simplest form whose rounding is negligible, or else the most accurate one."""
    builder, best = _Builder(accuracy), None
    for is_formula, pieces in builder.forms():
        error = max(piece.error for piece in pieces)
        if error < (inf if best is None else best[0] / 2):
            best = error, is_formula, pieces
        if error <= builder.goal:
            break
    if best is None:
        raise UndecidedError(
            f"found no way to compute {accuracy.formula} in doubles with a proven error: "
            "take a shorter interval, or approximate with closed_form=False"
        )
    limits, bound = list(builder.limits()), accuracy.overall
    error = max([best[0], *(limit.error for limit in limits)])
    # The formula f has max(1, |f|) <= (1 + bound) max(1, |y|).
    return Export(
        accuracy.setting, best[2], limits, upper(bound + REALS(error) * (1 + bound)), best[1]
    )


class _Builder:
    def __init__(self, accuracy: Accuracy) -> None:
        self._accuracy, self._setting = accuracy, accuracy.setting
        self.goal = max(_SHARE * float(accuracy.overall.min(1).mid()), _LEAST_GOAL)
        self._ends = [float(end.ball.real().mid()) for end in self._setting.singular_ends]
        self._germs: dict[Origin, Germ] = {}
        # A regular end is rounded outward, since users will call the program with float(end).
        self._low, self._high = (
            _double_at(end, _NEAREST, end.side)
            if end in self._setting.singular_ends
            else _double_at(end, Rational(0), -end.side)
            for end in self._setting.ends
        )
        exponents = (as_power(node)[1] for node in subexpressions(accuracy.formula))
        self._length = _LENGTH + min(max(int(k) for k in exponents if is_rational(k)), 200)

    def forms(self) -> Iterator[tuple[bool, list[Piece]]]:
        """The ways to compute the formula, the simplest first."""
        with suppress(UndecidedError):
            yield True, self._as_written(self.goal)
        with suppress(UndecidedError):
            yield False, self._of_formula()
        if self._accuracy.is_exact:
            with suppress(UndecidedError):
                yield False, self._of_solution()
        with suppress(UndecidedError):
            yield True, self._as_written(inf)

    def _piece(self, parts: Parts, low: float, high: float, give_up: float = inf) -> Piece:
        low, high = max(low, self._low), min(high, self._high)
        if low > high:
            return Piece(low, high, parts, 0.0)
        error = rounding_bound(parts, low, high, self._ends, self.goal, give_up)
        return Piece(low, high, parts, error)

    def _as_written(self, give_up: float) -> list[Piece]:
        parts = of_formula(self._accuracy.formula, self._setting.x)
        return [self._piece(parts, -inf, inf, give_up)]

    def _formula_germ(self, end: Origin, reach: Rational) -> Germ:
        local = end.localized(self._accuracy.formula)
        return formula_germ(local, DISTANCE, BALLS(reach), self._length)

    def _zone(self, end: Origin, germ: Germ, reach: Rational) -> Piece:
        self._germs[end] = germ
        edges = sorted((-end.side * inf, _double_at(end, reach, -end.side)))
        return self._piece(of_germ(germ, end), *edges)

    def _formula_zone(self, end: Origin) -> Piece:
        reach, best = first_reach(self._setting), None
        for _ in range(_MOST_ZONE_TRIALS):
            piece = self._zone(end, self._formula_germ(end, reach), reach)
            if best is not None and not piece.error < best.error / 2:
                break
            best, reach = piece, reach / 8
            if piece.error <= self.goal:
                break
        assert best is not None
        if best.error == inf:
            raise UndecidedError("the expansion at the singular end does not serve")
        return best

    def _of_formula(self) -> list[Piece]:
        def cell(left: Rational, right: Rational) -> Cell:
            centre, radius = BALLS((left + right) / 2), BALLS((right - left) / 2)
            return Cell(left, right, self._accuracy.compiled.model(centre, radius, self._length))

        def halves(whole: Cell) -> list[Cell]:
            middle = (whole.left + whole.right) / 2
            return [cell(whole.left, middle), cell(middle, whole.right)]

        zones = {end.side: self._formula_zone(end) for end in self._setting.singular_ends}
        return self._joined(zones, [cell(*map(exactly, self._between(zones)))], halves)

    def _of_solution(self) -> list[Piece]:
        enclosure = Enclosure(self._accuracy.solution, self._setting, _SOLUTION_DIGITS)
        zones = {z.origin.side: self._zone(z.origin, z.germ, z.reach) for z in enclosure.zones}
        return self._joined(zones, enclosure.cells, Cell.halves)

    def _between(self, zones: dict[int, Piece]) -> tuple[float, float]:
        return (
            nextafter(zones[1].high, inf) if 1 in zones else self._low,
            nextafter(zones[-1].low, -inf) if -1 in zones else self._high,
        )

    def _joined(
        self, zones: dict[int, Piece], cells: list[Cell], halves: Callable[[Cell], list[Cell]]
    ) -> list[Piece]:
        """The zones, and between them the cells, of which the worst is split again and again."""
        (low, high), tickets = self._between(zones), count()
        first, last = cells[0].left, cells[-1].right
        heap: list[tuple[float, int, Cell, Piece]] = []
        for _ in range(_MOST_SPLITS):
            for cell in cells:
                left = double_beside(cell.left, 1) if cell.left > first else low
                right = double_beside(cell.right, -1) if cell.right < last else high
                piece = self._cell_piece(cell, max(left, low), min(right, high))
                heapq.heappush(heap, (-piece.error, next(tickets), cell, piece))
            if -heap[0][0] <= max([self.goal, *(zone.error for zone in zones.values())]):
                break
            worst = heapq.heappop(heap)
            cells = halves(worst[2])
        else:
            heap.append(worst)
        pieces = [*zones.values(), *(entry[3] for entry in heap)]
        return sorted((p for p in pieces if p.low <= p.high), key=lambda p: (p.low, p.high))

    def _cell_piece(self, cell: Cell, low: float, high: float) -> Piece:
        if not is_finite(cell.model):
            return Piece(low, high, Parts(constant(0), constant(0)), inf if low <= high else 0)
        return self._piece(of_cell(cell, REALS(self.goal / 16)), low, high, self.goal)

    def limits(self) -> Iterator[Piece]:
        """The limit at each singular end that is a double, if one is proven to exist."""
        for end in self._setting.singular_ends:
            with suppress(UndecidedError):
                germ = self._germs.get(end) or self._formula_germ(end, Rational(2) ** -64)
                value, point = germ.over(ONE, BALLS(-(2**40)), None), float(end.ball.real().mid())
                has_limit = upper(value - value.squash()) < REALS(self.goal)
                if has_limit and (end.ball - exactly(point)).is_zero():
                    parts = Parts(constant(value.real()), constant(value.imag()))
                    yield Piece(point, point, parts, rounding_bound(parts, point, point, [], 0))


def _double_at(end: Origin, distance: Rational, side: int) -> float:
    """The nearest double to one side of the point at this distance from the end."""
    lower, higher = end.at(BALLS(distance)).real().endpoints()
    return double_beside((higher if side > 0 else lower).exact_rational(), side)
