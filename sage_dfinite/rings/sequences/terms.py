"""The Taylor coefficients of a series: which way leads to them, and how far each way goes."""

from functools import cached_property

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...constants import parameters
from ...factoring import rational_solutions
from ...operators.recurrences import recurrence
from ..algebra import closures
from ..algebra.initial_values import by_equation
from ..series.blocks import Linear
from ..series.nodes import Node, Polynomial, below
from ..series.recursion import Recursion
from ..series.scalars import convert, has_named, join, over
from . import shapes
from .leaps import LARGEST_SPLIT_ORDER, Stepper, bits, rational_term
from .shapes import Constant

# From this index on, a recurrence is quicker than products of series.
_RECURRENCE_FROM = 400
_RECURRENCE_ORDER = 6
# A term this far beyond the known ones is computed alone.
_LEAP_FROM = 2048

LAST_OF_ANY = 20_000
LAST_BY_STEPS = 300_000
LAST_BY_SPLITTING = 10**7
LAST_BY_POWERING = 10**8
_MOST_BYTES = 1 << 30


class Terms:
    """The coefficients of one series, with what is worth keeping between two requests."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self._reached = 0
        self._windows: dict[int, tuple[int, list[Constant]]] = {}

    @cached_property
    def is_d_finite(self) -> bool:
        return closures.depth(self.node) <= 1

    @cached_property
    def equation(self) -> list[shapes.Polynomial]:
        """The coefficients of an operator that kills this D-finite series."""
        K = join(c.field for c in self._annihilator)
        return [over(c.value, K) for c in self._annihilator]  # type: ignore[attr-defined]

    @cached_property
    def _annihilator(self) -> list[Node]:
        return closures.annihilator(self.node)

    @cached_property
    def needed(self) -> int:
        """The number of terms after which the equation gives all others."""
        return Recursion(self._annihilator).needed

    @cached_property
    def by_recurrence(self) -> Node:
        """This D-finite series as the solution of its equation."""
        return by_equation(self.node, self._annihilator)

    @cached_property
    def _is_banded(self) -> bool:
        """Whether the series is D-finite, with an equation that is cheap to find."""
        nodes = below([self.node])
        orders = sum(n.order for n in nodes if isinstance(n, Linear))
        powers = sum(getattr(n, "exponent", 1) for n in nodes)
        return orders <= _RECURRENCE_ORDER and powers <= 40 and closures.depth(self.node) == 1

    def _in_turn(self, index: int) -> Constant:
        """A term from those before it, which are kept."""
        node = self.node
        is_long = index >= max(_RECURRENCE_FROM, node.known_length())
        if is_long and (self._is_banded or (index > LAST_OF_ANY and self.is_d_finite)):
            node = self.by_recurrence
        self._reached = max(self._reached, index)
        return node.coefficient(index)

    def term(self, index: int) -> Constant:
        """One coefficient."""
        if isinstance(self.node, Polynomial):
            return self.node.value[index] if index <= self.node.value.degree() else QQ.zero()
        is_near = index < self._reached + _LEAP_FROM or index < self.node.known_length()
        if index <= LAST_OF_ANY and (is_near or not self._is_banded or not self._can_leap):
            return self._in_turn(index)
        if not self._can_leap:
            raise _too_far(index, LAST_OF_ANY, "needs all the terms before it")
        if index <= self._reached:
            return self._in_turn(index)
        return self._by_powering(index) if self._fraction else self._by_leap(index)

    def terms(self, indices: range) -> list[Constant]:
        """The coefficients with some indices."""
        if not indices:
            return []
        first, last = sorted((indices[0], indices[-1]))
        if last > LAST_OF_ANY and last > self._reached:
            self._require_room(indices, last)
        if isinstance(self.node, Polynomial):
            return [self.term(k) for k in indices]
        if 2 * len(indices) > last or (last <= LAST_OF_ANY and first < self._reached + _LEAP_FROM):
            self._in_turn(last)
        ascending = [self.term(k) for k in sorted(indices)]
        return ascending if indices[0] == first else ascending[::-1]

    def _require_room(self, indices: range, last: int) -> None:
        if not isinstance(self.node, Polynomial):
            if not self._can_leap:
                raise _too_far(last, LAST_OF_ANY, "needs all the terms before it")
            self._require_reach(last)
        sizes = [max(map(_size, self.terms(range(n - 64, n)))) for n in (1024, 2048)]
        middle = (indices[0] + indices[-1]) // 2
        each = 64 + (sizes[1] + max(sizes[1] - sizes[0], 0) * middle // 1024) // 8
        count = (indices[-1] - indices[0]) // indices.step + 1
        if count * each > _MOST_BYTES:
            raise ValueError(
                f"these {count:,} terms would take about {count * each >> 30:,} GB, and the limit "
                "is 1 GB: ask for fewer at a time"
            )

    @cached_property
    def _can_leap(self) -> bool:
        if not self.is_d_finite:
            return False
        # The terms of a recurrence with parameters are polynomials of a degree like their index.
        return not parameters(self.equation[-1].base_ring())

    def _require_reach(self, index: int) -> None:
        if self._fraction:
            bottom = self._fraction[1]
            if index > LAST_BY_POWERING and not _has_only_roots_of_unity(bottom):
                raise _too_far(index, LAST_BY_POWERING, "has too many digits")
        elif self._stepper.order > LARGEST_SPLIT_ORDER and index > LAST_BY_STEPS:
            reason = f"takes too long by a recurrence of order {self._stepper.order}"
            raise _too_far(index, LAST_BY_STEPS, reason)
        elif index > LAST_BY_SPLITTING:
            raise _too_far(index, LAST_BY_SPLITTING, "takes too long")

    @cached_property
    def _fraction(self) -> tuple[shapes.Polynomial, shapes.Polynomial] | None:
        """The numerator and the denominator, if the series is evidently a rational function."""
        if len(self.equation) != 2 or has_named(self.node.field):
            return None
        for solution in rational_solutions(self.equation):
            K = join([self.node.field, self.equation[-1].base_ring()])
            top, bottom = over(solution.numerator(), K), over(solution.denominator(), K)
            if bottom[0]:
                v = top.valuation()
                return top * (convert(self.node.coefficient(v), K) / top[v]), bottom / bottom[0]
        return None

    def _by_powering(self, index: int) -> Constant:
        assert self._fraction is not None
        self._require_reach(index)
        return rational_term(*self._fraction, index)

    @cached_property
    def _stepper(self) -> Stepper:
        return Stepper(recurrence(self.equation).list())

    def _by_leap(self, index: int) -> Constant:
        self._require_reach(index)
        stepper, K = self._stepper, join([self.node.field, self.equation[-1].base_ring()])
        stride, residue = stepper.stride, index % stepper.stride
        if index < self.needed:
            return self._in_turn(index)
        if not stepper.order:
            return K.zero()
        start, window = self._windows.get(residue, (index + 1, []))
        if start > index:
            start = self.needed + (index - self.needed) % stride
            places = range(start, start + stepper.order * stride, stride)
            window = [convert(self.by_recurrence.coefficient(k), K) for k in places]
        window = stepper.advanced(window, start, (index - start) // stride)
        self._windows[residue] = index, window
        return window[0]


def _size(c: Constant) -> int:
    return bits(c) if c.parent() is QQ else 4 * len(str(c))


def _has_only_roots_of_unity(p: shapes.Polynomial) -> bool:
    if p.base_ring() is not QQ or (p := p.monic()).denominator() != 1:
        return False
    return p.change_ring(ZZ).is_cyclotomic_product()


def _too_far(index: int, limit: int, reason: str) -> ValueError:
    return ValueError(
        f"the term of index {index:,} {reason}; the limit for this function is {limit:,}. "
        "For a D-finite function, coefficient_asymptotics encloses far terms"
    )
