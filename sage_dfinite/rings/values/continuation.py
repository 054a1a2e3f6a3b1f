r"""
Proven analytic continuation of series along a path.

Each step first bounds all series on a disc, with few terms; this also proves that the disc holds
no zero of a denominator or of a leading coefficient. It then moves at most a quarter of the radius,
where `n` terms of a series of norm `M` leave an error of at most `M 4^{-n}`.
"""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterator, Sequence
from copy import copy
from itertools import chain
from typing import Generic, Protocol, Self, TypeVar

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall

from ...numerics.arithmetic.balls import COARSE, log_size, unbounded
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...numerics.series.systems import BallMatrix, ball_matrix
from ..algebra import closures
from ..series.blocks import Linear
from ..series.nodes import ZERO, Node, Quotient, X, below
from .discs import Series, TooLarge
from .expansions import PROBE_LENGTH, Disc, Expansion, Graph, initial_values

_STALL = QQ((1, 2**22))
_SUSPICIOUS_STEPS = 150
_MOST_STEPS, _PATIENCE = 100_000, 60
_MOST_EXTRA_BITS = 20_000
_FIRST_PRECISION = 96
_MOST_MARKS = 400

Result = TypeVar("Result")


class Stalled(Exception):
    """The discs shrink to a point: it is singular, or the balls have grown too wide."""

    def __init__(self, point: ComplexBall) -> None:
        self.point = point


class Product:
    """
    A product of matrices, applied to some columns.

    Each product of balls overestimates a rotation. Multiplying by halves keeps the number of
    products on the way to any entry logarithmic in the number of steps.
    """

    def __init__(self, columns: BallMatrix) -> None:
        self._stack = [(-1, None, columns)]

    def value(self) -> BallMatrix:
        return self._stack[-1][2]

    def move(self, step: BallMatrix) -> None:
        # A new list leaves the copies of this product as they are.
        level, self._stack = 0, list(self._stack)
        while self._stack[-1][0] == level:
            step, level = step * self._stack.pop()[1], level + 1
        self._stack.append((level, step, step * self._stack[-1][2]))


class Rider(Protocol):
    """Something that is continued with the series of a walk, and may ask for shorter steps."""

    def fit(self, series: list[Series], radius: Rational) -> RealBall:
        """Raise :class:`TooLarge` if the disc will not do; else bound the series that it needs."""

    def move(self, series: list[Series], offset: ComplexBall, u: ComplexBall) -> None:
        """Move by an offset, which is ``u`` times the radius."""


Norms = dict[Linear, list[list[RealBall]]]


class Walk:
    """The continuation of some series from the origin, at one precision."""

    def __init__(self, graph: Graph, roots: Sequence[Node], precision: int) -> None:
        self._graph, self._roots = graph, roots
        self.field = ComplexBallField(precision)
        self._products: dict[Linear, Product] = {}
        for block, values in initial_values(graph.order(roots), self.field).items():
            self._restart(block, values)
        self.centre, self.radius = self.field.zero(), QQ(2)
        self.rider: Rider | None = None
        self._path: list[Number] = []
        self._steps = 0

    def branch(self) -> Self:
        """A walk that goes on from here, and leaves this one as it is."""
        other = copy(self)
        other._products = {block: copy(product) for block, product in self._products.items()}
        other._path = list(self._path)
        return other

    def _restart(self, block: Linear, values: Sequence[ComplexBall]) -> None:
        self._products[block] = Product(ball_matrix(self.field, [[value] for value in values]))

    def _expansion(self, length: int, bounded: bool) -> Expansion:
        values = {block: product.value().list() for block, product in self._products.items()}
        disc = Disc(self.centre, self.radius, is_start=not self._steps)
        return Expansion(self._graph, disc, length, values, bounded)

    def series(self, length: int) -> list[Series]:
        """The first terms of the series on the current disc, without bounds."""
        try:
            return self._expansion(length, False).of(self._roots)
        except TooLarge:
            raise Stalled(self.centre) from None

    def bounded_series(self) -> list[Series]:
        """The series with bounds, on a disc that is shrunk until they hold."""
        self._probe(_STALL**4)
        return self._expansion(PROBE_LENGTH, True).of(self._roots)

    def _probe(self, smallest: Rational) -> tuple[Norms, RealBall]:
        """Find a disc on which all series are bounded, and the norms that bound the next step."""
        while self.radius > smallest:
            probe = self._expansion(PROBE_LENGTH, True)
            try:
                series = probe.of(self._roots)
                extra = self.rider.fit(series, self.radius) if self.rider else RBF.zero()
                norms = {
                    block: probe.column_norms(block)
                    if block in probe.transitions
                    else [[member.norm()] for member in probe.members[block]]
                    for block in self._products
                }
                return norms, sum((n for rows in norms.values() for r in rows for n in r), extra)
            except TooLarge:
                self.radius /= 2
        raise Stalled(self.centre)

    def _move(self, offset: ComplexBall, norms: Norms, largest: RealBall) -> None:
        u = offset / self.radius
        size = RBF(u.above_abs())
        bits = self.field.precision() + log_size(largest + 1)
        if bits > self.field.precision() + _MOST_EXTRA_BITS:
            raise too_far_error(self._path[-1])
        length = 2 + int(bits / -log_size(size))
        expansion = self._expansion(length, False)
        series = expansion.of([*self._products, *(self._roots if self.rider else ())])
        if self.rider:
            self.rider.move(series[len(self._products) :], offset, u)
        for block, bounds in norms.items():
            rows = expansion.transitions.get(block) or [[m.terms] for m in expansion.members[block]]
            entries = [
                [
                    self.field(p(u)).add_error(bound * size**length)
                    for p, bound in zip(*pair, strict=True)
                ]
                for pair in zip(rows, bounds, strict=True)
            ]
            if block in expansion.transitions:
                self._products[block].move(ball_matrix(self.field, entries))
            else:
                constant = [1] * (block.right_side is not ZERO)
                self._restart(block, [row[0] for row in entries] + constant)

    def steps(self, vertex: Number) -> Iterator[None]:
        """Go straight to a point, and pause after each step."""
        self._path.append(vertex)
        start, end = self.centre, vertex.ball(self.field)
        if log_size(end) > _MOST_EXTRA_BITS:
            raise too_far_error(vertex)
        distance = RBF((end - start).above_abs()).upper().exact_rational()
        done, pace = QQ(0 if distance else 1), _Pace(vertex)
        while done < 1:
            left = (1 - done) * distance
            smallest = min(left, 1) * _STALL if left > distance * _STALL**3 else distance
            if self._steps % 2 and self.radius < 4 * left:
                self.radius *= 2
            norms, largest = self._probe(smallest if done or self._steps else smallest * _STALL)
            share = min(dyadic_below(self.radius / 4 / distance), 1 - done)
            if norms or self.rider:
                self._move((end - start) * share, norms, largest)
            done += share
            self.centre = end if done == 1 else start + (end - start) * done
            self._count_step()
            pace.check(share, 1 - done)
            yield

    def _count_step(self) -> None:
        """Before an essential singularity the steps get slow; its cause is found quicker alone."""
        self._steps += 1
        if self._steps == _SUSPICIOUS_STEPS:
            groups = [
                [*self._graph.parts(block), _reciprocal(block.coefficients[-1])]
                for block in self._products
            ]
            for parts in [*groups, *([self._roots] if self.rider else [])]:
                walk = Walk(self._graph, parts, self.field.precision())
                list(chain.from_iterable(map(walk.steps, self._path)))


class Traveller(Protocol):
    """A walk, or what rides on one."""

    def steps(self, vertex: Number) -> Iterator[None]:
        """Go straight to a point."""

    def branch(self) -> Self:
        """A copy that goes on alone."""


Moving = TypeVar("Moving", bound=Traveller)


class Bookmarks(Generic[Moving]):
    """Where walks on the real axis have stopped, so that a sweep does not start anew each time."""

    def __init__(self, start: Callable[[int], Moving]) -> None:
        self._start = start
        self._marks: dict[Hashable, list[tuple[Rational, Moving]]] = {}

    def at(self, vertex: Number, bits: int) -> Moving:
        """A walk that has come straight from the origin to a point, or to a ball."""
        ball = vertex.coarse
        if not ball.imag().is_zero() or ball.contains_zero():
            walk = self._start(bits)
        else:
            # Marks lie on a coarse grid, and short of the vertex: no walk turns back.
            sign = 1 if ball.real() > 0 else -1
            near = ball.below_abs().lower().exact_rational()
            near = dyadic_below(near) if near < 8 else (2 * near).floor() / 2
            marks = self._marks.setdefault((bits, sign), [])
            index = bisect_right(marks, near, key=lambda mark: mark[0])
            if not index or marks[index - 1][0] < near:
                walk = marks[index - 1][1].branch() if index else self._start(bits)
                list(walk.steps(Gaussian(sign * near)))
                marks.insert(index, (near, walk))
                index += 1
            walk = marks[index - 1][1].branch()
            if len(marks) > _MOST_MARKS:
                del marks[::2]
        if not vertex.is_exact and not ball.contains_zero() and ball.imag().is_zero():
            # Steps to a ball are wide, so they start at its centre.
            list(walk.steps(Gaussian.centre_of(ball)))
        list(walk.steps(vertex))
        return walk


class _Pace:
    """Gives up a segment when its steps have stopped growing, and far too many are left."""

    def __init__(self, end: Number) -> None:
        self._end, self._longest, self._since = end, QQ.zero(), 0

    def check(self, share: Rational, left: Rational) -> None:
        self._since += 1
        if share >= 2 * self._longest:
            self._longest, self._since = share, 0
        elif self._since > _MOST_STEPS or (
            self._since > _PATIENCE and left > _MOST_STEPS * self._longest
        ):
            raise too_far_error(self._end)


def too_far_error(vertex: Number) -> ValueError:
    """The error for a point that no affordable number of steps reaches."""
    return ValueError(
        f"the point is too far: the function or its equation varies too fast to be continued over "
        f"the distance {abs(vertex.coarse).mid().n(16)}; choose a nearer point"
    )


def _reciprocal(node: Node) -> Node:
    return X ** node.valuation() / node


def dyadic_below(value: Rational) -> Rational:
    """A number with few binary digits that is a little smaller."""
    scale = QQ(2) ** (4 + value.denominator().nbits() - value.numerator().nbits())
    return (value * scale).floor() / scale


def singular_point_error(point: ComplexBall) -> ValueError:
    """The error for a path that cannot be followed past a point."""
    z = complex(point.mid())
    real, imaginary = (round(part, 5) + 0 for part in (z.real, z.imag))
    where = f"{real:.6g}" + (f" {'+-'[imaginary < 0]} {abs(imaginary):.6g}*I" if imaginary else "")
    return ValueError(
        f"the path meets a singular point of the function or of its equation near {where}: "
        "give a path that goes round it"
    )


def is_blocked(error: ValueError) -> bool:
    """Whether the error says that a system's walk came to a singular point."""
    return isinstance(error.__context__, Stalled)


def confirmed(attempt: Callable[[int], Result], bits: int) -> Result | None:
    """
    The result of a walk, or ``None`` if it needs more bits.

    A stall is raised if twice the precision does not move it. A cheap walk looks for one first.
    """
    place = None
    for precision in (_FIRST_PRECISION, 2 * _FIRST_PRECISION) * (bits > 3 * _FIRST_PRECISION):
        if not isinstance(outcome := _outcome(attempt, precision, place), Stalled):
            break
        place = outcome
    if isinstance(outcome := _outcome(attempt, bits, None), Stalled):
        outcome = _outcome(attempt, 2 * bits, outcome)
    return None if isinstance(outcome, Stalled) else outcome


def _outcome(
    attempt: Callable[[int], Result], bits: int, before: Stalled | None
) -> Result | Stalled:
    try:
        return attempt(bits)
    except Stalled as stall:
        if before and abs(stall.point.mid() - before.point.mid()) <= 1e-6 * abs(stall.point.mid()):
            raise
        return stall


class SeriesWalker:
    """Walks of one series from 0."""

    def __init__(self, node: Node) -> None:
        self._node, self._graph = node, Graph()
        self._marks = Bookmarks(lambda bits: Walk(self._graph, [node], bits))

    def jets(self, path: Sequence[Number], length: int, bits: int) -> list[list[ComplexBall]]:
        """The first Taylor coefficients at each vertex; unbounded if the bits are too few."""
        try:
            return self._jets(self._node, path, length, bits)
        except Stalled as stall:
            simpler, point = closures.normal_form(self._node), stall.point
        # A factor that cancels may have been in the way.
        if _denominators(simpler) != _denominators(self._node):
            try:
                return self._jets(simpler, path, length, bits)
            except Stalled as stall:
                point = stall.point
        raise singular_point_error(point)

    def _jets(
        self, node: Node, path: Sequence[Number], length: int, bits: int
    ) -> list[list[ComplexBall]]:
        def attempt(precision: int) -> list[list[ComplexBall]]:
            walk, jets = Walk(self._graph, [node], precision), []
            for vertex in path:
                if len(path) == 1 and node is self._node:
                    walk = self._marks.at(vertex, precision)
                else:
                    list(walk.steps(vertex))
                terms = walk.series(length)[0].terms
                jets.append([terms[k] / walk.radius**k for k in range(length)])
            return jets

        return confirmed(attempt, bits) or [[unbounded(COARSE)] * length for _ in path]


def _denominators(node: Node) -> set[Node]:
    return {n.children[1] for n in below([node]) if isinstance(n, Quotient)}
