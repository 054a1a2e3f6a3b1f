"""
An interval, cut into *spans* inside which the function is analytic.

The switches of a function in pieces are known beforehand. A singular point shows itself when the
cells shrink towards it; it is then named exactly, and the span is cut there.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, reduce
from itertools import pairwise
from math import ceil
from operator import add, mul
from typing import TypeVar

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...function import Function
from ...numerics.arithmetic.balls import ball_field, log_least_size, log_size
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...operators.infinity import is_infinity
from ...operators.reading import read_expression
from ...rings import DFiniteRing
from ...symbolic.singular_arguments import is_entire
from ...symbolic.trees import head
from ..atoms import Atom, Solved
from ..compound import Compound
from ..pieces import has_pieces, may_have_impulses, stretches
from ..values import CompoundValues
from .cells import Line, hull
from .exact_points import likely_points
from .reality import is_real_on

Result = TypeVar("Result")

_QUICK_DIGITS = 16
# A singular point that is this near, in bits, is taken to be at the point itself.
_NEAR = 100
_MOST_CUTS = 1000


class End:
    """An end of an interval: a number, a ball, or an infinity, whose sign is ``infinite``."""

    def __init__(self, source: object) -> None:
        source = read_expression(source) if isinstance(source, str) else source
        self.infinite = _sign_of_infinity(source) if is_infinity(source) else 0
        self.number: Number = Gaussian(0) if self.infinite else as_number(source)
        self.exact: Expression = SR(source if self.infinite else self.number.source)
        self.is_real = self.number.coarse.imag().is_zero()

    def __str__(self) -> str:
        return str(self.exact)

    def compared(self, other: "End") -> int:
        """The sign of the difference of two real ends; 0 also for balls that overlap."""
        if self.infinite or other.infinite:
            return (self.infinite > other.infinite) - (self.infinite < other.infinite)
        gap = self.number - other.number
        if gap.is_exact:
            return gap.sign()
        return (gap.coarse.real() > 0) - (gap.coarse.real() < 0)

    def rational(self, side: int, bits: int) -> Rational:
        """A rational that lies on the given side, or is the end, and is within ``2^-bits``."""
        if isinstance(self.number, Gaussian):
            return QQ(self.number.real)
        field = ball_field(bits + max(0, log_size(self.number.coarse)) + 16)
        ball = self.number.ball(field).real()
        return (ball.upper() if side > 0 else ball.lower()).exact_rational()


def _sign_of_infinity(source: object) -> int:
    value = SR(source)
    if not (value.is_positive_infinity() or value.is_negative_infinity()):
        raise ValueError(f"an end at infinity must be oo or -oo, not {source}")
    return 1 if value.is_positive_infinity() else -1


class _Singular(Exception):
    """The span must be cut at a point."""

    def __init__(self, point: End) -> None:
        self.point = point


class Span(Line):
    """A function between two real ends, in increasing order."""

    def __init__(self, compound: Compound, first: End, last: End) -> None:
        super().__init__(compound)
        self.first, self.last = first, last

    def like(self, compound: Compound) -> "Span":
        """Another function between the same ends."""
        return Span(compound, self.first, self.last)

    def ends(self) -> list[tuple[End, int]]:
        """Each end, with the side on which the span lies."""
        return [(self.first, 1), (self.last, -1)]

    @cached_property
    def fine_bits(self) -> int:
        """So many bits after the point place anything well within the span."""
        if self.first.infinite or self.last.infinite:
            return 0
        gap = (self.last.number - self.first.number).refined(lambda ball: ball.is_nonzero())
        return max(0, -ceil(log_least_size(gap)))

    @cached_property
    def inner(self) -> tuple[Rational, Rational]:
        """A finite interval inside the span that keeps away from its ends."""
        low, high = (end.rational(side, self.fine_bits + 16) for end, side in self.ends())
        if self.first.infinite:
            low = min(high, 0) - 4
        if self.last.infinite:
            high = max(low + 4 * bool(self.first.infinite), 0) + 4
        return low + (high - low) * 25 / 61, high - (high - low) * 23 / 61

    @cached_property
    def is_real(self) -> bool:
        """Whether the function is proven real on a small part, and hence throughout."""
        centre = self.inner[0]
        return is_real_on(self.compound, self._around(Gaussian(centre)))

    def _around(self, point: Number) -> ComplexBall:
        field = ball_field(2 * _NEAR + self.fine_bits + max(0, log_size(point.coarse)))
        radius = QQ(2) ** -(_NEAR + self.fine_bits)
        return point.ball(field) + hull(field, -radius, radius)

    def is_analytic_at(self, end: End) -> bool:
        """Whether each part of the function is proven analytic at a point."""
        if end.infinite:
            return False
        return self.jet_over(self._around(end.number), 2, _QUICK_DIGITS) is not None

    def holds(self, point: End) -> bool:
        """Whether a point lies strictly inside."""
        return point.compared(self.first) > 0 > point.compared(self.last)

    def diagnose(self, low: Rational, high: Rational) -> None:
        for point in map(End, likely_points(self.compound, low, high)):
            if self.holds(point) and not self.is_analytic_at(point):
                raise _Singular(point)
        self._refuse_pole(End(low), End(high))
        # If there is no value, the route to it says why.
        if self.holds(point := End((15 * low + 2 * high) / 17)):
            self.jet(point.number, 1, _QUICK_DIGITS)

    def _refuse_pole(self, low: End, high: End) -> None:
        """A divisor that changes its sign has a zero."""
        top, bottom = map(self.like, self.compound.fraction())
        if not (bottom.compound.atoms and self.holds(low) and self.holds(high) and bottom.is_real):
            return
        ball = hull(ball_field(4 * _NEAR), QQ(low.exact), QQ(high.exact))
        above, below = (part.jet_over(ball, 1, _QUICK_DIGITS) for part in (top, bottom))
        if above is not None and below is not None and above[0].is_nonzero():
            a, b = (bottom.jet(end.number, 1, _QUICK_DIGITS)[0].real() for end in (low, high))
            if a * b < 0:
                raise ValueError(f"the function has a pole at {self.compound.x} = {ball.real()}")

    def _reaches_ends(self, part: Compound) -> bool:
        return all(end.infinite or self.like(part).is_analytic_at(end) for end, _ in self.ends())

    def smoothed(self) -> "Span":
        """With other forms of entire parts, if their equations or derivatives fail at an end."""
        compound, x = self.compound, self.compound.x
        if self._reaches_ends(compound):
            return self

        def of_formula(formula: Expression) -> Compound:
            part = Compound(x, formula)
            if head(formula) in ("+", "*") and not self._reaches_ends(part):
                operation = add if head(formula) == "+" else mul
                return reduce(
                    lambda a, b: a.combined(b, operation), map(of_formula, formula.operands())
                )
            if is_entire(formula, x) and not self._reaches_ends(part):
                with suppress(ValueError, UndecidedError):
                    return DFiniteRing(SR, x)(formula)._compound
            return part

        def of_atom(atom: Atom) -> Compound:
            part = Compound.of_atom(x, atom)
            is_cheap = isinstance(atom, Solved) and atom.is_exact and not atom.problem.is_deferred
            if not is_cheap or self._reaches_ends(part) or atom.formula is None:
                return part
            return of_formula(atom.formula) if is_entire(atom.formula, x) else part

        images = {i: of_atom(atom) for i, atom in enumerate(compound.atoms)}
        return self.like(compound.replaced(images, of_formula))


def real_ends(a: object, b: object) -> tuple[End, End]:
    """The ends of a real interval, which may be one point."""
    first, last = End(a), End(b)
    if not (first.is_real and last.is_real):
        raise ValueError(f"the ends {a} and {b} must be real")
    if first.compared(last) > 0 or first.infinite * last.infinite > 0:
        raise ValueError(f"the interval from {a} to {b} is empty: give the lower end first")
    return first, last


def _pieces(compound: Compound, first: End, last: End) -> list[Span]:
    """The spans between the switches."""
    if not has_pieces(compound):
        return [Span(compound, first, last)]
    CompoundValues(compound)
    if may_have_impulses(compound):
        raise UndecidedError("the function may hold impulses: work on each of its pieces(a, b)")
    outer = (
        end.exact if end.number.is_exact else SR(end.rational(side, _NEAR))
        for end, side in ((first, -1), (last, 1))
    )
    parts = stretches(compound, *outer)
    ends = [first, *(End(part.left) for part in parts[1:]), last]
    if not all(a.compared(b) < 0 for a, b in pairwise(ends)):
        raise UndecidedError("the ball of an end holds a switching point: give an exact end")
    return [Span(part.compound, *pair) for part, pair in zip(parts, pairwise(ends), strict=True)]


def over_spans(
    function: Function, first: End, last: End, work: Callable[[Span], Result]
) -> Iterator[tuple[Span, Result]]:
    """The result of some work on each span of an interval, from left to right."""
    left = _pieces(function._compound, first, last)[::-1]
    for _ in range(_MOST_CUTS + len(left)):
        span = left.pop().smoothed()
        try:
            result = work(span)
        except _Singular as found:
            left.append(Span(span.compound, found.point, span.last))
            left.append(Span(span.compound, span.first, found.point))
            continue
        yield span, result
        if not left:
            return
    raise UndecidedError("the function has too many singular points: take a shorter interval")
