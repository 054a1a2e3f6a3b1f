r"""
Singularity analysis with error bounds.

The singular points are visited by increasing modulus, until the function is proven singular at
one. Balls cannot prove that it is regular at a point passed before. Unless an exact argument
does, that point's share stays in the result as a *doubt*: a term whose constant is a tiny ball
about 0.
"""

from collections.abc import Callable, Sequence
from functools import cmp_to_key
from typing import NamedTuple

from ....errors import UndecidedError
from ....numerics.arithmetic.balls import ball_field, log_least_size, log_radius
from ....numerics.arithmetic.numbers import Formula, Gaussian, Number
from ....numerics.series.centres import SingularPoint
from ....numerics.series.equation import Equation
from ...series.scalars import ball
from ..shapes import Ball, Constant
from .contour import Blurred, Contour, circle, germ_at, nonzero_points
from .germs import Germ
from .pieces import Piece, compare_sizes, excess, largest_ratio, log_modulus, remainder

# Twice the order and so many terms are computed, so that the next one is most of the error.
_EXTRA_TERMS = 6
_WIDTH_FOR_POLES = 0.7
# The precision for the bounds on the contour, for each order of the equation.
_ROUGH_BITS = 24
_ATTEMPTS = 7

Examiner = Callable[[Germ], None]


class NoDominantPoint(Exception):
    """The method does not apply; the argument says why."""


class Analysis(NamedTuple):
    """
    The pieces that add up to a coefficient.

    ``terms`` are those of the expansion, the largest first; the constants of the ``doubts`` may be
    0, and they outgrow the first term otherwise. ``omitted`` are the next terms, and ``rest`` all
    that is smaller still.
    """

    terms: list[Piece]
    doubts: list[Piece]
    omitted: list[Piece]
    rest: list[Piece]
    bits: int

    @property
    def pieces(self) -> list[Piece]:
        return [*self.terms, *self.doubts, *self.omitted, *self.rest]


class Analyser:
    """A power series solution of an equation, by its coefficients."""

    def __init__(self, equation: Equation, term: Callable[[int], Constant]) -> None:
        self._equation, self._term = equation, term
        self._points = sorted(nonzero_points(equation), key=cmp_to_key(_compare_roughly))
        self.examine: Examiner | None = None
        """It may prove, of a point that is in doubt, that the function has no branching there."""

    def analysis(self, order: int, accuracy: int, least_bits: int = 0) -> Analysis:
        """The expansion, whose constants have that many correct bits."""
        rough = _ROUGH_BITS * (2 + self._equation.order)
        bits = max(accuracy + 40 + 8 * order, least_bits, rough + 40)
        for _ in range(_ATTEMPTS):
            try:
                found = self._attempt(order, accuracy, bits, rough)
            except Blurred as blurred:
                rough = int(rough * min(4, 0.25 + 1.25 / blurred.args[0]))
                bits = max(bits + 32, rough + 64)
                continue
            if found is not None:
                return found
            bits *= 2
        raise UndecidedError("more precision does not narrow the constants of the expansion")

    def _start(self, bits: int) -> list[Ball]:
        """The coordinates in the local basis at 0."""
        field, origin = ball_field(bits + 32), self._equation.singular_point_at(Gaussian(0))
        if origin is None:
            return [ball(self._term(k), field) for k in range(self._equation.order)]
        if not origin.is_regular:
            raise NoDominantPoint("0 is an irregular singular point, so the series may diverge")
        exponents = [None if m.log else origin.exponent(m) for m in origin.basis]
        return [
            ball(self._term(int(e.real)), field)
            if isinstance(e, Gaussian) and e.is_natural
            else field.zero()
            for e in exponents
        ]

    def _dominant(self, start: list[Ball], bits: int) -> tuple[list[Germ], list[Germ]]:
        """The germs at the points passed, and at those of the modulus that counts."""
        passed, left = list[Germ](), self._points
        while left:
            if left[0].is_apparent:
                left = left[1:]
                continue
            ring = _innermost(left)
            left = [point for point in left if point not in ring]
            if irregular := [point for point in ring if not point.is_regular]:
                raise NoDominantPoint(f"the singular point {irregular[0].point} is irregular")
            germs = [germ_at(point, start, bits) for point in ring if not point.is_apparent]
            for germ in germs:
                if self.examine and not _leading(germ.first_terms):
                    self.examine(germ)
            if any(_leading(germ.first_terms) for germ in germs):
                return passed, germs
            passed += germs
        is_entire = not any(germ.first_terms for germ in passed)
        raise NoDominantPoint(f"the function {'is' if is_entire else 'seems to be'} entire")

    def _attempt(self, order: int, accuracy: int, bits: int, rough: int) -> Analysis | None:
        start = self._start(bits)
        passed, dominant = self._dominant(start, bits)
        lead = _leading([term for germ in dominant for term in germ.first_terms])
        assert lead is not None
        least = float(lead.power.coarse.real().mid()) - 2 * order - _EXTRA_TERMS
        slits = [float(germ.slit.mid()) for germ in dominant if germ.has_jump]
        radius = circle(self._equation, lead.rate, min(slits, default=_WIDTH_FOR_POLES))
        known = {germ.point for germ in passed + dominant}
        later = [
            germ_at(point, start, bits)
            for point in self._points
            if point not in known and log_modulus(point.point) < radius and not point.is_apparent
        ]
        contour = Contour(passed + dominant + later, radius, rough)
        terms, rest = list[Piece](), list[Piece]()
        for germ in dominant:
            own, remainders = germ.pieces(least, contour.slit(germ))
            terms += [piece._replace(is_dominant=True) for piece in own]
            rest += [piece._replace(is_dominant=True) for piece in remainders]
        terms.sort(key=cmp_to_key(compare_sizes), reverse=True)
        bound = lead.power - Gaussian(order)
        shown = [term for term in terms if excess(term.power, bound) > 0]
        if not all(_is_accurate(term.constant, lead.constant, accuracy) for term in shown):
            return None
        is_real = self._equation.is_real and all(c.imag().is_zero() for c in start)
        on_circle, cuts = contour.remainders(is_real)
        rest += [on_circle, *(cuts[germ] for germ in dominant + later if germ in cuts)]
        for germ in later:
            own, remainders = germ.pieces(least, contour.slit(germ))
            rest += own + remainders
        doubts = [term for term in shown if compare_sizes(term, lead) > 0]
        for germ in passed:
            own, remainders = germ.pieces(0, contour.slit(germ))
            if pieces := [piece._replace(is_dominant=True) for piece in own + remainders]:
                doubts.append(_merged(pieces, [cuts[germ]] if germ in cuts else []))
        first = next(k for k, term in enumerate(shown) if not term.constant.contains_zero())
        shown = [shown[first], *shown[:first], *shown[first + 1 :]]
        kept = [term for term in shown if compare_sizes(term, lead) <= 0]
        return Analysis(kept, doubts, terms[len(shown) :], rest, bits)


def _leading(terms: Sequence[Piece]) -> Piece | None:
    """The largest of the terms that are proven not to vanish."""
    proven = [term for term in terms if not term.constant.contains_zero()]
    return max(proven, key=cmp_to_key(compare_sizes), default=None)


def _is_accurate(constant: Ball, lead: Ball, accuracy: int) -> bool:
    if constant.contains_zero():
        return log_radius(constant) < min(0, log_least_size(lead)) - accuracy - 2
    return log_radius(constant) < log_least_size(constant) - accuracy - 2


def _merged(pieces: list[Piece], smaller: list[Piece]) -> Piece:
    """One summand that bounds those of one point."""
    top = max(pieces, key=cmp_to_key(compare_sizes))
    top = top._replace(log_power=max(piece.log_power for piece in pieces))
    size = sum(largest_ratio(piece, top, 3) for piece in pieces + smaller)
    return remainder(size, top.growth, top.power, top.log_power)


def _compare_roughly(first: SingularPoint, second: SingularPoint) -> int:
    return (abs(first.point.coarse) - abs(second.point.coarse)).mid().sign()


def _innermost(points: Sequence[SingularPoint]) -> list[SingularPoint]:
    """The points of least modulus; the first one's is least up to rounding."""
    ring, size = [points[0]], abs(points[0].point.coarse)
    for point in points[1:]:
        if abs(point.point.coarse) > size:
            continue
        if any(_are_conjugate(point, other) for other in ring):
            ring.append(point)
            continue
        sign = _modulus_excess(point.point, ring[0].point)
        ring = [point] if sign < 0 else ring if sign else [*ring, point]
    return ring


def _are_conjugate(first: SingularPoint, second: SingularPoint) -> bool:
    mirrored, equation = first.point.coarse.conjugate(), first.equation
    images = [point for point in equation.singular_points if point.point.coarse.overlaps(mirrored)]
    return equation.is_real and images == [second]


def _modulus_excess(first: Number, second: Number) -> int:
    ratio = first / second
    square = ratio.real_part() * ratio.real_part() + ratio.imag_part() * ratio.imag_part()
    if not isinstance(square, Gaussian):
        square = Formula(abs, ratio)
    return (square - Gaussian(1)).sign()
