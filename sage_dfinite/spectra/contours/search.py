"""
All eigenvalues in a region, each in a disc that can be made as small as wanted.

A square is dropped when a disc around it is proven free of zeros, or when it lies in a disc whose
zeros are counted. Otherwise it is quartered. A counted disc shrinks by a new model on it, which
doubles the digits: this is Newton's method with Rouché's theorem as its proof.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from math import ceil, floor

from gmpy2 import mpq

from ...errors import UndecidedError
from ...numerics.arithmetic.numbers import Gaussian
from .determinant import Setting
from .model import Blurred, Model, Vanishing, log_of

_FIRST_ACCURACY, _MOST_ACCURACY = 24, 2000
_MOST_FAILURES, _MOST_SQUARES, _DEEPEST = 40, 200_000, 40
# Zeros count as one cluster when a disc this much smaller than their model's holds them.
_CLUSTER = mpq(1, 256)

# Whether a square, by its centre and half width, may meet the region.
Region = Callable[[Gaussian, mpq], bool]


def square_norm(z: Gaussian) -> mpq:
    return z.real**2 + z.imag**2


@dataclass(eq=False)
class Cluster:
    """A disc with ``count`` zeros. They all lie in a smaller one, or in those of the ``parts``."""

    outer: tuple[Gaussian, mpq]
    centre: Gaussian
    radius: mpq
    count: int
    parts: list["Cluster"] = field(default_factory=list)

    def covers(self, centre: Gaussian, radius: mpq) -> bool:
        middle, reach = self.outer
        return radius <= reach and square_norm(centre - middle) <= (reach - radius) ** 2

    def avoids(self, centre: Gaussian, radius: mpq) -> bool:
        """Whether none of the zeros lies in a disc."""
        return square_norm(centre - self.centre) > (self.radius + radius) ** 2

    def holder(self, index: int) -> tuple["Cluster", int]:
        """The smallest cluster with one of the zeros, and its index there."""
        for part in self.parts:
            if index < part.count:
                return part.holder(index)
            index -= part.count
        return self, index


class Roots:
    """The eigenvalues that were found so far."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self.clusters = setting, list[Cluster]()

    def search(self, centre: Gaussian, half: mpq, region: Region) -> None:
        """Find all zeros in the part of a square that belongs to a region."""
        self._subdivide(centre, half, region, None, self.clusters, _CLUSTER)

    def _subdivide(
        self,
        centre: Gaussian,
        half: mpq,
        region: Region,
        model: Model | None,
        found: list[Cluster],
        tightness: mpq,
    ) -> None:
        waiting, failures = [(centre, half, model)], 0
        for _ in range(_MOST_SQUARES):
            if not waiting:
                return
            centre, half, model = waiting.pop()
            radius = half * mpq(23, 16)
            if not region(centre, half) or any(c.covers(centre, radius) for c in found):
                continue
            if model is None or radius < model.radius / 2**_DEEPEST:
                try:
                    model = Model(self.setting, centre, half * mpq(7, 4), _FIRST_ACCURACY)
                except Vanishing:
                    raise
                except UndecidedError:
                    if (failures := failures + 1) > _MOST_FAILURES:
                        raise
                    model = None
            if model is not None:
                if _count(model, centre, radius) == 0:
                    continue
                cluster = self._certified(model, centre, radius, found, tightness)
                if cluster is not None:
                    found.append(cluster)
                    if cluster.covers(centre, radius):
                        continue
            quarter = half / 2
            for a, b in product((quarter, -quarter), repeat=2):
                waiting.append((centre + Gaussian(a, b), quarter, model))
        raise UndecidedError("the region holds too many eigenvalues: choose a smaller one")

    def _certified(
        self, model: Model, start: Gaussian, radius: mpq, found: list[Cluster], tightness: mpq
    ) -> Cluster | None:
        """A disc with a proven number of new zeros, near a square."""
        count, reach = model.leading_count(start, 2 * radius), 2 * radius
        if not count or count > 1 and radius > tightness * model.radius:
            return None
        centre = self._middle(model, start, count, reach)
        if not all(cluster.avoids(centre, reach) for cluster in found):
            return None
        if _count(model, centre, reach) != count:
            return None
        cluster = Cluster((centre, reach), centre, reach, count)
        self._tighten(model, cluster)
        return cluster

    def _middle(self, model: Model, start: Gaussian, count: int, radius: mpq) -> Gaussian:
        centre = model.middle(start, count, 6 - floor(log_of(radius)))
        is_real = self.setting.is_real and abs(centre.imag) < radius / 4
        return centre.real_part() if is_real else centre

    def _tighten(self, model: Model, cluster: Cluster) -> None:
        """Shrink the inner disc as far as the model shows."""
        step = max(1, model.accuracy // cluster.count - 4)
        while step and cluster.radius > model.radius / 2**model.accuracy:
            radius = cluster.radius / 2**step
            centre = self._middle(model, cluster.centre, cluster.count, radius)
            is_inside = square_norm(centre - cluster.centre) <= (cluster.radius - radius) ** 2
            try:
                is_proven = is_inside and model.count(centre, radius) == cluster.count
            except Blurred:
                is_proven = False
            if is_proven:
                vars(cluster).update(centre=centre, radius=radius)
            step //= 2

    def narrow(self, cluster: Cluster, index: int, radius: mpq) -> Cluster:
        """A cluster of at most this radius with one of the zeros."""
        while (cluster_and_index := cluster.holder(index))[0].radius > radius:
            cluster, index = cluster_and_index
            before, size = cluster.radius, max(square_norm(cluster.centre), mpq(1))
            known, wanted = log_of(size) / 2 - log_of(before), log_of(before / radius)
            accuracy = cluster.count * (ceil(min(max(2 * known, 24), wanted)) + 8)
            model = Model(self.setting, cluster.centre, 4 * before, accuracy)
            self._tighten(model, cluster)
            if cluster.radius > max(radius, before / 2**8):
                self._split(model, cluster)
        return cluster_and_index[0]

    def _split(self, model: Model, cluster: Cluster) -> None:
        centre, radius, parts = cluster.centre, cluster.radius, list[Cluster]()

        def region(point: Gaussian, half: mpq) -> bool:
            return not cluster.avoids(point, half * mpq(23, 16))

        self._subdivide(centre, radius, region, model, parts, radius / model.radius / 16)
        parts = [part for part in parts if cluster.covers(part.centre, part.radius)]
        if sum(part.count for part in parts) != cluster.count:
            raise UndecidedError(f"cannot separate the eigenvalues near {centre}")
        cluster.parts = sorted(parts, key=lambda part: (part.centre.real, part.centre.imag))


def _count(model: Model, centre: Gaussian, radius: mpq) -> int | None:
    while True:
        try:
            return model.count(centre, radius)
        except Blurred:
            if model.accuracy > _MOST_ACCURACY:
                raise UndecidedError(f"cannot count the eigenvalues near {centre}") from None
            model.improve(model.accuracy * 3 // 2 + 8)
