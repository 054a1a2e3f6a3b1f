r"""
Proven analytic continuation of series along a path.

Each step first bounds all series on a disc, with few terms; this also proves that the disc holds
no zero of a denominator or of a leading coefficient. It then moves at most a quarter of the radius,
where `n` terms of a series of norm `M` leave an error of at most `M 4^{-n}`.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.inputs import accuracy_of_digits
from ...symbolic import to_ball
from ..algebra import closures
from ..series.nodes import ZERO, Node, Quotient, X, below
from .discs import TooLarge
from .expansions import PROBE_LENGTH, Disc, Expansion, Graph, initial_values

_STALL = QQ((1, 2**22))
_SUSPICIOUS_STEPS = 150
_MOST_STEPS = 100_000
_FIRST_PRECISION = 96
_LAST_PRECISION_FACTOR = 64


class Stalled(Exception):
    """The discs shrink to a point: it is singular, or the balls have grown too wide."""

    def __init__(self, point: Any) -> None:
        self.point = point


class _Transport:
    """
    The values of a block's members, as a product of matrices applied to a vector.

    Each product of balls overestimates a rotation. Multiplying by halves keeps the number of
    products on the way to any entry logarithmic in the number of steps.
    """

    def __init__(self, values: Sequence[Any]) -> None:
        self._stack = [(-1, None, matrix(values[0].parent(), len(values), 1, values))]

    def values(self) -> list[Any]:
        return self._stack[-1][2].list()

    def move(self, step: Any) -> None:
        level = 0
        while self._stack[-1][0] == level:
            step, level = step * self._stack.pop()[1], level + 1
        self._stack.append((level, step, step * self._stack[-1][2]))


class Walk:
    """The continuation of some series from the origin, at one precision."""

    def __init__(self, graph: Graph, roots: Sequence[Node], precision: int) -> None:
        self._graph, self._roots = graph, roots
        self._field = ComplexBallField(precision)
        self._start = initial_values(graph.order(roots), self._field)
        self._transports = {block: _Transport(values) for block, values in self._start.items()}
        self._centre, self._radius = self._field.zero(), QQ(2)
        self._steps = 0

    def restart(self, block: Node, values: Sequence[Any]) -> None:
        """Give a block other initial values."""
        self._transports[block] = _Transport([self._field(value) for value in values])

    def _expansion(self, length: int, bounded: bool) -> Expansion:
        values = {block: transport.values() for block, transport in self._transports.items()}
        disc = Disc(self._centre, self._radius, is_start=not self._steps)
        return Expansion(self._graph, disc, length, values, bounded)

    def _probe(self, smallest: Any) -> dict[Any, Any]:
        """Find a disc on which all series are bounded, and the norms that bound the next step."""
        while self._radius > smallest:
            probe = self._expansion(PROBE_LENGTH, True)
            try:
                probe.of(self._roots)
                return {
                    block: probe.column_norms(block)
                    if block in probe.transitions
                    else [[member.norm()] for member in probe.members[block]]
                    for block in self._transports
                }
            except TooLarge:
                self._radius /= 2
        raise Stalled(self._centre)

    def _move(self, offset: Any, norms: dict[Any, Any]) -> None:
        u = offset / self._radius
        size = RBF(u.above_abs())
        largest = max(entry.upper() for rows in norms.values() for row in rows for entry in row)
        bits = self._field.precision() + max(float(RBF(largest + 1).log(2).mid()), 0)
        length = 2 + int(bits / -float(size.log(2).upper()))
        expansion = self._expansion(length, False)
        expansion.of(list(self._transports))
        for block, bounds in norms.items():
            series = expansion.transitions.get(block) or [
                [m.terms] for m in expansion.members[block]
            ]
            entries = [
                [
                    self._field(p(u)).add_error(bound * size**length)
                    for p, bound in zip(*rows, strict=True)
                ]
                for rows in zip(series, bounds, strict=True)
            ]
            if block in expansion.transitions:
                self._transports[block].move(matrix(self._field, entries))
            else:
                constant = [1] * (block.right_side is not ZERO)
                self.restart(block, [row[0] for row in entries] + constant)

    def along(self, path: Sequence[Any]) -> Iterator[None]:
        """Follow a path, which is a list of expressions, and pause at each vertex."""
        for place, vertex in enumerate(path):
            start, end = self._centre, to_ball(vertex, self._field)
            if not end.above_abs().is_finite():
                raise ValueError(f"the point {vertex} is not finite")
            distance = RBF((end - start).above_abs()).upper().exact_rational()
            done = QQ(0 if distance else 1)
            while done < 1:
                left = (1 - done) * distance
                smallest = min(left, 1) * _STALL if left > distance * _STALL**3 else distance
                if self._steps % 2 and self._radius < 4 * left:
                    self._radius *= 2
                norms = self._probe(smallest if done or self._steps else smallest * _STALL)
                share = _dyadic_below(self._radius / 4 / distance)
                share = min(share, 1 - done)
                if norms:
                    self._move((end - start) * share, norms)
                done += share
                self._centre = end if done == 1 else start + (end - start) * done
                self._count_step(path[: place + 1])
            yield

    def _count_step(self, path: Sequence[Any]) -> None:
        """Before an essential singularity the steps get slow; its cause is found quicker alone."""
        self._steps += 1
        if self._steps == _SUSPICIOUS_STEPS:
            for block in self._transports:
                parts = [*self._graph.parts(block), _reciprocal(block.coefficients[-1])]
                list(Walk(self._graph, parts, self._field.precision()).along(path))
        if self._steps > _MOST_STEPS:
            raise UndecidedError(f"the continuation needs more than {_MOST_STEPS:,} steps")

    def jet(self, length: int) -> list[Any]:
        """The first Taylor coefficients of the first series at the current point."""
        try:
            terms = self._expansion(length, False).of(self._roots)[0].terms
            return [terms[k] / self._radius**k for k in range(length)]
        except TooLarge:
            raise Stalled(self._centre) from None


def _reciprocal(node: Node) -> Node:
    return X ** node.valuation() / node


def _dyadic_below(value: Any) -> Any:
    scale = QQ(2) ** (4 + value.denominator().nbits() - value.numerator().nbits())
    return (value * scale).floor() / scale


def singular_point_error(point: Any, origin: Any = 0) -> ValueError:
    """The error for a path that cannot be followed past a point."""
    z = complex((point + to_ball(SR(origin), point.parent())).mid())
    real, imaginary = (round(part, 5) + 0 for part in (z.real, z.imag))
    where = f"{real:.6g}" + (f" {'+-'[imaginary < 0]} {abs(imaginary):.6g}*I" if imaginary else "")
    return ValueError(
        f"the path meets a singular point of the function or of its equation near {where}: "
        "give a path that goes round it"
    )


def with_enough_precision(attempt: Any, precision: int) -> tuple[Any, int]:
    """The result of ``attempt(precision)``; a stall that more precision does not move is raised."""
    previous = None
    while True:
        try:
            return attempt(precision), precision
        except Stalled as stall:
            point = complex(stall.point.mid())
            if previous is not None and abs(point - previous) <= 1e-6 * abs(point):
                raise
            previous, precision = point, 2 * precision


def values_along(node: Node, path: Sequence[Any], digits: int, wanted: slice) -> list[Any]:
    """The values at the wanted vertices, with radii at most ``10^-digits * max(1, |value|)``."""
    try:
        return _values_along(node, path, digits, wanted)
    except Stalled as stall:
        simpler = closures.normal_form(node)
        point = stall.point
    # A factor that cancels may have been in the way.
    if _denominators(simpler) != _denominators(node):
        try:
            return _values_along(simpler, path, digits, wanted)
        except Stalled as stall:
            point = stall.point
    raise singular_point_error(point)


def _denominators(node: Node) -> set[Node]:
    return {n.children[1] for n in below([node]) if isinstance(n, Quotient)}


def _values_along(node: Node, path: Sequence[Any], digits: int, wanted: slice) -> list[Any]:
    graph, target = Graph(), accuracy_of_digits(digits) + 1

    def attempt(bits: int) -> list[Any]:
        walk = Walk(graph, [node], bits)
        return [walk.jet(1)[0] for _ in walk.along(path)][wanted]

    precision, best = target + 40 if target < 3 * _FIRST_PRECISION else _FIRST_PRECISION, None
    while True:
        values, precision = with_enough_precision(attempt, precision)
        accuracy = min(map(_accuracy, values))
        if accuracy >= target:
            return values
        if best is not None and best > 0 and accuracy <= best + 1:
            return values  # the points themselves are balls
        if precision > _LAST_PRECISION_FACTOR * (target + _FIRST_PRECISION):
            raise UndecidedError(f"{digits} digits are not reached with {precision} bits")
        best = accuracy
        precision += target - accuracy + 20 if accuracy > 0 else max(precision, target)


def _accuracy(value: Any) -> int:
    """The number of bits by which the radius is below ``max(1, |value|)``."""
    if not value.above_abs().is_finite():
        return 0
    ratio = RBF(value.rad()) / RBF(value.below_abs()).max(1)
    return 2**60 if ratio.is_zero() else max(int((-ratio.log(2)).lower().floor()), 0)
