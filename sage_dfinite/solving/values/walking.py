"""Values to a promised accuracy, from a continuation that walks along a path at one precision."""

from collections import defaultdict
from collections.abc import Sequence

from sage.rings.complex_arb import ComplexBallField

from ...numerics.arithmetic.balls import Ball, moved
from ...numerics.arithmetic.numbers import Number
from .accuracy import accurately, bits_of

# Walks lose more bits than the engine's steps, and a second walk costs more than these do.
_SPARE_BITS = 24


class WalkingTransport:
    """``is_real`` says that the function is real near ``origin``, if that is a real point."""

    def __init__(self, origin: Number, is_exact: bool, is_real: bool) -> None:
        self.origin, self.is_exact, self._is_real = origin, is_exact, is_real

    def jets(self, path: Sequence[Number], length: int, bits: int) -> list[list[Ball]]:
        """The first Taylor coefficients at each vertex, from a walk with so many bits."""
        raise NotImplementedError

    def _walked(
        self, path: Sequence[Number], length: int, digits: int, field: ComplexBallField
    ) -> list[list[Ball]]:
        """The jets. A function that is real near a real point stays so along the real line."""
        jets = self.jets(path, length, bits_of(digits) + _SPARE_BITS)
        is_real = self._is_real and all(p.coarse.imag().is_zero() for p in [self.origin, *path])
        return [[moved(field, c.real() if is_real else c) for c in jet] for jet in jets]

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        def compute(more: int, field: ComplexBallField) -> list[Ball]:
            found = {}
            for ray in rays(points, [self.origin, *route][-1]):
                jets = self._walked([*route, *(points[k] for k in ray)], 1, more, field)
                found.update({k: jet[0] for k, jet in zip(ray, jets[len(route) :], strict=True)})
            return [found[k] for k in range(len(points))]

        return accurately(compute, digits, self.is_exact and all(p.is_exact for p in points))

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        def compute(more: int, field: ComplexBallField) -> list[Ball]:
            return self._walked([*route, point], max(length, 1), more, field)[-1][:length]

        return accurately(compute, digits, self.is_exact and point.is_exact)


def rays(points: Sequence[Number], corner: Number) -> list[list[int]]:
    """The indices of the points, grouped into walks that lead straight away from the corner."""
    groups: dict[str | int, list[int]] = defaultdict(list)
    offsets = [point.coarse - corner.coarse for point in points]
    for k, offset in enumerate(offsets):
        is_level = points[k].is_exact and offset.imag().is_zero() and offset.is_nonzero()
        groups[("right" if offset.real() > 0 else "left") if is_level else k].append(k)
    return [sorted(ray, key=lambda k: offsets[k].abs().mid()) for ray in groups.values()]
