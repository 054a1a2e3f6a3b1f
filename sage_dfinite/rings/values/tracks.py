r"""
Proven continuation of a system `Y' = A(x) Y` whose entries are analytic.

The entries are continued from their principal branches at the origin by a :class:`Walk`, which
proves them analytic on each of its discs. The system rides along. No unknown is eliminated, so the
only singular points are those of the entries. A *Fuchsian* system `x Y' = A(x) Y` leaves the origin
by Frobenius' series.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import chain, count, islice
from typing import Self

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.rings.real_arb import RBF, RealBall

from ...numerics.arithmetic.balls import is_finite, moved
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...numerics.series.frobenius import Family, SummedFamily, least_length
from ...numerics.series.systems import (
    BallMatrix,
    BallPolynomial,
    SystemStep,
    ball_matrix,
    system_step,
    taylor_terms,
)
from ..series.nodes import X
from .continuation import Product, Stalled, Walk, dyadic_below
from .discs import Series, TooLarge
from .systems import AnalyticSystem

# A single column loses as many bits as the norm grows. Past this, the whole basis is cheaper.
_MOST_LOSS, _SMALL_SIZE = 300, 4
_MOST_RECORDED = 400


def _real_part(p: BallPolynomial) -> BallPolynomial:
    field = p.base_ring()
    return p.parent()([moved(field, c.real()) for c in p.list()])


class Track:
    """Some solutions along one path, at one precision. It keeps its last steps."""

    def __init__(self, system: AnalyticSystem, bits: int) -> None:
        self._system, self.has_all_steps = system, True
        self._walk = Walk(system.graph, [*system.functions, X], bits)
        self.field = self._walk.field
        self._pencil, self._is_real = system.pencil(self.field), system.is_real
        self._carries_basis = system.size <= _SMALL_SIZE
        self._ends: list[RealBall] = []
        self._steps: list[tuple[ComplexBall, ComplexBall, SystemStep, BallMatrix | None]] = []

    def begin(self, start: BallMatrix) -> None:
        """Give the solutions at the current point, as columns."""
        self._product, self._walk.rider = Product(start), self
        self._carries_basis |= 4 * start.ncols() > self._system.size

    def branch(self) -> Self:
        """A track that goes on from here, without the record of the steps."""
        other = copy(self)
        other._walk, other._product = self._walk.branch(), copy(self._product)
        other._walk.rider, other._pencil = other, copy(self._pencil)
        other._ends, other._steps, other.has_all_steps = [], [], False
        return other

    def steps(self, vertex: Number) -> Iterator[None]:
        """Go straight to a point, and pause after each step."""
        self._distance = RBF((vertex.ball(self.field) - self._walk.centre).above_abs())
        return self._walk.steps(vertex)

    def on_ray(self, point: Number, end: Number) -> BallMatrix:
        """The solutions at a point of the real ray to ``end``, which is walked as far as needed."""
        x = point.ball(self.field)
        if (state := self._recall(x)) is not None:
            return state
        for _ in chain.from_iterable(map(self.steps, (end, point))):
            if (state := self._recall(x)) is not None:
                return state
        return self.jet(1)[0]

    def _functions(self, series: list[Series]) -> list[Series]:
        return series[:-1]

    def fit(self, series: list[Series], radius: Rational) -> RealBall:
        self._norms = [f.norm() for f in self._functions(series)]
        factors = [norm * radius for norm in self._norms]
        if not self._pencil.balance(factors, self._system.most_growth):
            raise TooLarge
        self._carries_basis |= self._pencil.norm(factors) * self._distance > _MOST_LOSS * radius
        return sum(self._norms, RBF.zero())

    def move(self, series: list[Series], offset: ComplexBall, u: ComplexBall) -> None:
        centre, functions = self._walk.centre, self._functions(series)
        self._is_real &= centre.imag().is_zero() and offset.imag().is_zero()
        inner, size = self.field["u"]([0, u]), RBF(u.above_abs())
        heads = [f.terms.compose_trunc(inner, f.length) * offset for f in functions]
        tails = [
            norm * size**f.length * RBF(offset.above_abs())
            for f, norm in zip(functions, self._norms, strict=True)
        ]
        heads = list(map(_real_part, heads)) if self._is_real else heads
        state, pencil = self._product.value(), self._pencil
        if not all(map(is_finite, state.list())):
            raise Stalled(centre)
        if self._carries_basis:
            step = system_step(pencil, heads, tails, pencil.units(1), self._is_real)
            self._product.move(step.at() * pencil.units(-1))
            weights = pencil.units(-1) * state
        else:
            step, weights = system_step(pencil, heads, tails, state, self._is_real), None
            self._product = Product(step.at())
        self._ends.append(abs((centre + offset).real().mid()))
        self._steps.append((centre, offset, step, weights))
        if len(self._steps) > (_MOST_RECORDED if pencil.size <= _SMALL_SIZE else 20):
            self.has_all_steps = False
            del self._ends[0], self._steps[0]

    def _recall(self, x: ComplexBall) -> BallMatrix | None:
        index = bisect_left(self._ends, abs(x.real().mid()))
        for centre, offset, step, weights in self._steps[max(index - 1, 0) : index + 2]:
            s = (x - centre) / offset
            if s.above_abs() <= 1:
                return step.at(s) if weights is None else step.at(s) * weights
        return None

    def jet(self, length: int) -> list[BallMatrix]:
        """The first Taylor coefficients at the current point."""
        state, pencil = self._product.value(), self._pencil
        if length == 1:
            return [state]
        radius = self.field(self._walk.radius)
        try:
            heads = [f.terms * radius for f in self._functions(self._walk.series(length))]
        except TooLarge:
            raise Stalled(self._walk.centre) from None
        if self._is_real:
            heads = list(map(_real_part, heads))
        terms = islice(taylor_terms(pencil.terms(heads), pencil.units(-1) * state), length)
        return [pencil.units(1) * term * radius**-k for k, term in enumerate(terms)]


class FuchsianTrack(Track):
    """A track of `x Y' = A(x) Y`. Each solution is given by the first terms of its families."""

    def __init__(self, system: AnalyticSystem, bits: int, columns: Sequence[list[Family]]) -> None:
        super().__init__(system, bits)
        pencil, walk = self._pencil, self._walk
        at_origin = [RBF(f.terms[0].above_abs()) for f in walk.series(1)[:-1]]
        goal = next(2**k for k in count(2) if pencil.balance(at_origin, 2**k))
        while True:
            norms = [f.norm() for f in walk.bounded_series()[:-1]]
            if pencil.balance(norms, 2 * goal):
                break
            walk.radius /= 2
        growth, self._radius, self._units = pencil.norm(norms), walk.radius, pencil.units(1)
        lengths = (least_length(family, growth) for column in columns for family in column)
        length = max([bits // 2 + goal.bit_length(), *lengths])
        heads = [f.terms.truncate(length) for f in walk.series(length)[:-1]]
        terms = pencil.terms(list(map(_real_part, heads)) if self._is_real else heads)
        terms += [terms[0].parent().zero()] * (length - len(terms))
        self._columns = [
            [SummedFamily(self._scaled(f), terms, growth, self._is_real) for f in column]
            for column in columns
        ]

    def _scaled(self, family: Family) -> Family:
        units, radius = self._pencil.units(-1), self.field(self._radius)
        terms = [[units * y * radius**n for n, y in enumerate(row)] for row in family.terms]
        return Family(family.exponent, terms)

    def _near_origin(self, x: ComplexBall) -> BallMatrix:
        zero, radius = ball_matrix(self.field, [[0]] * self._system.size), self.field(self._radius)
        columns = [sum((f.at(x, radius) for f in column), zero).list() for column in self._columns]
        return self._units * ball_matrix(self.field, list(zip(*columns, strict=True)))

    def _functions(self, series: list[Series]) -> list[Series]:
        inverse = series[-1].inverse()
        return [f.times(inverse) for f in series[:-1]]

    def steps(self, vertex: Number) -> Iterator[None]:
        if self._walk.rider is None:
            share = self._radius / 4 / vertex.coarse.above_abs().upper().exact_rational()
            first = vertex * Gaussian(dyadic_below(share)) if share < 1 else vertex
            list(self._walk.steps(first))
            self._is_real &= self._walk.centre.imag().is_zero()
            self.begin(self._near_origin(self._walk.centre))
            if first is vertex:
                return iter([None])
        return super().steps(vertex)

    def _recall(self, x: ComplexBall) -> BallMatrix | None:
        return self._near_origin(x) if 4 * x.above_abs() <= self._radius else super()._recall(x)
