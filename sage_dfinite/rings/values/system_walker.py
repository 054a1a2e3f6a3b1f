"""Walks of a system from its origin, which share what they can."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.complex_arb import ComplexBall, ComplexBallField

from ...numerics.arithmetic.numbers import Gaussian, Number
from ...numerics.series.frobenius import Family
from ...numerics.series.systems import BallMatrix
from ..series.nodes import ONE
from .continuation import Bookmarks, Stalled, confirmed, singular_point_error
from .periodic import Jets, periodic_jets
from .systems import AnalyticSystem
from .tracks import FuchsianTrack, Track

_MOST_KEPT = 12


class SystemWalker:
    """The solutions that are the columns of ``start`` at an ordinary ``origin``."""

    def __init__(
        self,
        system: AnalyticSystem,
        origin: Number,
        start: Callable[[ComplexBallField], BallMatrix],
    ) -> None:
        self.system, self._origin, self._start = system, origin, start
        self._is_constant = all(f is ONE for f in system.functions)
        self._marks = Bookmarks(self._track)
        self._rays: dict[Hashable, Track] = {}
        self._results: dict[Hashable, Jets | None] = {}

    def _track(self, bits: int) -> Track:
        track = Track(self.system, bits)
        track.begin(self._start(track.field))
        return track

    def jets(self, path: Sequence[Number], length: int, bits: int) -> Jets | None:
        """The first Taylor coefficients at each vertex, or ``None`` if the bits are too few."""
        offsets, field = [self._offset(vertex) for vertex in path], ComplexBallField(bits)
        # A walk sees only the balls of its vertices, so these identify its result.
        key = (bits, length, *(_identity(offset.ball(field)) for offset in offsets))
        if key not in self._results:
            try:
                found = confirmed(lambda precision: self._walked(offsets, length, precision), bits)
            except Stalled as stall:
                raise singular_point_error(stall.point + self._origin.ball(field)) from None
            _keep(self._results, key, found)
        return self._results[key]

    def _offset(self, vertex: Number) -> Number:
        offset = vertex - self._origin
        is_zero = offset.is_exact and offset.coarse.contains_zero() and offset.is_zero()
        return Gaussian(0) if is_zero else offset

    def _walked(self, path: Sequence[Number], length: int, bits: int) -> Jets:
        if self._is_constant:
            return [self._by_exponential(vertex, length, bits) for vertex in path]
        if (period := self._period_for(path)) is not None:
            start = self._start(ComplexBallField(bits))
            jets = periodic_jets(self._basis._stepped, period, path, length, bits)
            return [[term * start for term in jet] for jet in jets]
        return self._stepped(path, length, bits)

    def _period_for(self, path: Sequence[Number]) -> Number | None:
        """The period, if the path is real and so long that a whole basis pays."""
        if not all(vertex.coarse.imag().is_zero() for vertex in path):
            return None
        period, least = self.system.period, 2 + self.system.size // 4
        is_far = period and any(abs(v.coarse) > least * period.coarse.real() for v in path)
        return period if is_far else None

    @cached_property
    def _basis(self) -> "SystemWalker":
        size = self.system.size
        return SystemWalker(self.system, self._origin, lambda field: MatrixSpace(field, size).one())

    def _stepped(self, path: Sequence[Number], length: int, bits: int) -> Jets:
        if length == 1 and (side := _side(path)):
            return self._on_ray(path, side, bits)
        if len(path) == 1:
            return [self._marks.at(path[0], bits).jet(length)]
        track, jets = self._track(bits), []
        for vertex in path:
            list(track.steps(vertex))
            jets.append(track.jet(length))
        return jets

    def _by_exponential(self, offset: Number, length: int, bits: int) -> list[BallMatrix]:
        field = ComplexBallField(bits)
        (matrix,) = self.system.pencil(field).terms([field["u"].one()] * len(self.system.functions))
        jet = [(matrix * offset.ball(field)).exp() * self._start(field)]
        for k in range(1, length):
            jet.append(matrix * jet[-1] * ~field(k))
        return jet

    def _on_ray(self, path: Sequence[Number], side: int, bits: int) -> Jets:
        """On a real ray one walk serves all points, also those of later questions."""
        # The track is out of the cache while it moves, so an interruption leaves none half moved.
        track = self._rays.pop((side, bits), None) or self._track(bits)
        order = sorted(range(len(path)), key=lambda k: abs(path[k].coarse.real().mid()))
        states = {k: track.on_ray(path[k], path[order[-1]]) for k in order}
        if track.has_all_steps:
            _keep(self._rays, (side, bits), track)
        return [[states[k]] for k in range(len(path))]


class FuchsianWalker(SystemWalker):
    """Solutions of `(x - a) Y' = A(x) Y`, each given by the first terms of its families at `a`."""

    def __init__(
        self,
        system: AnalyticSystem,
        origin: Number,
        families: Callable[[ComplexBallField], list[list[Family]]],
    ) -> None:
        super().__init__(system, origin, families)
        self._is_constant = False

    def _period_for(self, path: Sequence[Number]) -> None:
        return None

    def _track(self, bits: int) -> Track:
        return FuchsianTrack(self.system, bits, self._start(ComplexBallField(bits)))


def _side(path: Sequence[Number]) -> int:
    """The sign of the vertices, if all are exact and lie on one real ray; else 0."""
    if not all(vertex.is_exact and vertex.coarse.imag().is_zero() for vertex in path):
        return 0
    return next((s for s in (1, -1) if all(s * v.coarse.real() > 0 for v in path)), 0)


def _identity(ball: ComplexBall) -> Hashable:
    return ball.real().mid(), ball.real().rad(), ball.imag().mid(), ball.imag().rad()


def _keep(cache: dict, key: Hashable, value: object) -> None:
    cache[key] = value
    if len(cache) > _MOST_KEPT:
        del cache[next(iter(cache))]
