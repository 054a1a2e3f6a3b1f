"""The eigenvalue nearest to a point, and all in a rectangle."""

from math import floor, log2

from gmpy2 import mpq
from sage.rings.complex_arb import ComplexBall

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import ball_field, log_size, moved
from ...numerics.arithmetic.numbers import Gaussian, Number
from .determinant import Determinant
from .model import Vanishing, log_of
from .search import Cluster, Roots, square_norm

# One zero: a cluster of the first search, and the index in it.
Root = tuple[Cluster, int]

_MOST_WIDENINGS, _TIE_BITS = 24, 130


def enclosure(roots: Roots, root: Root, radius: mpq | None = None) -> ComplexBall:
    """
    A ball around a zero, after its disc has shrunk to the radius. It is real if that is proven.
    """
    cluster = root[0].holder(root[1])[0] if radius is None else roots.narrow(*root, radius)
    field = ball_field(max(log_size(cluster.centre.coarse) - log_of(cluster.radius), 0) + 64)
    centre, error = cluster.centre.ball(field), Gaussian(cluster.radius).ball(field).real()
    if roots.setting.is_real and cluster.count == 1 and not cluster.centre.imag:
        return moved(field, centre.real().add_error(error))
    return centre.add_error(error)


def _every(roots: Roots) -> list[Root]:
    return [(cluster, k) for cluster in roots.clusters for k in range(cluster.count)]


def _radii(size: float) -> list[mpq | None]:
    """Ever smaller radii, for questions that a disc leaves open."""
    return [None, *(mpq(2) ** (floor(size) - bits) for bits in (30, 60, _TIE_BITS))]


def _short(point: Number, scale: mpq) -> Gaussian:
    return point.approximation(8 - floor(log_of(scale)))


def _first_distance(roots: Roots, point: Number) -> mpq:
    """A guess for the distance to a zero, from the determinant's first derivatives."""
    size = mpq(2) ** floor(max(log_size(point.coarse), -4))
    step = size / 2**24
    centre = _short(point, step)
    ball = centre.coarse.add_error(Gaussian(2 * step).coarse.real())
    determinant = Determinant(roots.setting, ball, 12)
    for bits in (192, 800, 3200):
        a, b, c = (determinant.at(centre + Gaussian(k * step), bits)[0] for k in (-1, 0, 1))
        if max(value.accuracy() for value in (a, c)) > 70:
            break
    estimates = [log_size(2 * b / (c - a)), log_size(2 * b / (a - 2 * b + c)) / 2]
    return step * mpq(2) ** (1 + round(min(max(min(estimates), 4), 30)))


def nearest(roots: Roots, point: Number) -> Root:
    """
    The nearest zero. Of several that seem as near, the one that is highest and furthest right.
    """
    radius, searched, growth = _first_distance(roots, point), mpq(0), mpq(2)
    for _ in range(_MOST_WIDENINGS):
        centre = _short(point, radius)

        def region(middle: Gaussian, half: mpq, centre: Gaussian = centre, r: mpq = radius) -> bool:
            offset = middle - centre
            gap = Gaussian(*(max(abs(part) - half, 0) for part in (offset.real, offset.imag)))
            return square_norm(gap) <= r**2

        try:
            roots.search(centre, radius, region)
        except UndecidedError as error:
            growth = (1 + growth) / 2
            if growth < 1.2 or isinstance(error, Vanishing):
                raise
            radius = searched * growth if searched else radius / 4
            continue
        if (best := _nearest_within(roots, point, radius * mpq(63, 64))) is not None:
            return best
        distances = [(enclosure(roots, root) - point.coarse).above_abs() for root in _every(roots)]
        reach = min(
            (mpq(float(d.upper())) * mpq(17, 16) for d in distances), default=growth * radius
        )
        searched, radius = radius, max(min(growth * radius, reach), radius * mpq(17, 16))
        unit = mpq(2) ** (floor(log_of(radius)) - 5)
        radius = (radius // unit + 1) * unit
    raise UndecidedError(
        f"no eigenvalue lies within {float(searched):.3g} of {point}: there may be none at all"
    )


def _nearest_within(roots: Roots, point: Number, reach: mpq) -> Root | None:
    candidates, limit = _every(roots), Gaussian(reach).coarse.real()
    for radius in _radii(max(log_size(point.coarse), log_of(reach))) if candidates else ():
        balls = [enclosure(roots, root, radius) for root in candidates]
        distances = [(ball - point.ball(ball.parent())).abs() for ball in balls]
        least = min(distance.upper() for distance in distances)
        if not any(distance < limit for distance in distances):
            return None
        kept = [k for k, distance in enumerate(distances) if distance.lower() <= least]
        kept.sort(
            key=lambda k: (-round(float(balls[k].imag()) / float(reach), 9), -balls[k].real().mid())
        )
        candidates = [candidates[k] for k in kept]
        if len(candidates) == 1:
            break
    return candidates[0] if candidates else None


def within(roots: Roots, low: Number, high: Number) -> list[Root]:
    """The zeros in a closed rectangle, from its lower left to its upper right corner."""
    diagonal = (high - low).coarse
    size = max(
        log_size(diagonal.real()), log_size(diagonal.imag()), log_size(low.coarse) - 40, -200
    )
    unit = mpq(2) ** (floor(size) - 6)
    a, b = _short(low, unit) - Gaussian(unit, unit), _short(high, unit) + Gaussian(unit, unit)
    centre, extent = (a + b) * Gaussian(mpq(1, 2)), (b - a) * Gaussian(mpq(1, 2))

    def region(middle: Gaussian, half: mpq) -> bool:
        offset = middle - centre
        return abs(offset.real) <= extent.real + half and abs(offset.imag) <= extent.imag + half

    half = (max(extent.real, extent.imag) // unit + 2) * unit
    roots.search(Gaussian.near(centre.coarse, -floor(log2(unit))), half, region)
    found = [root for root in _every(roots) if _is_inside(roots, root, low, high, size)]
    places = {
        root: complex(enclosure(roots, root, unit / 2**30).mid()) / float(unit) for root in found
    }
    return sorted(found, key=lambda root: (round(places[root].real, 6), places[root].imag))


def in_disc(roots: Roots, centre: Gaussian, radius: mpq) -> list[Root]:
    """The zeros in a disc whose rim holds none."""
    corner, found = Gaussian(radius, radius), []
    roots.search(
        centre, radius, lambda point, half: square_norm(point - centre) < (radius + 2 * half) ** 2
    )
    for root in _every(roots):
        for size in _radii(log_size(corner.coarse)):
            ball = enclosure(roots, root, size)
            excess = (ball - centre.ball(ball.parent())).abs() - corner.ball(ball.parent()).real()
            if excess.is_nonzero():
                found += [root] * (excess < 0)
                break
    return found


def _is_inside(roots: Roots, root: Root, low: Number, high: Number, size: float) -> bool:
    for radius in _radii(size):
        ball = enclosure(roots, root, radius)
        gaps = [ball - low.ball(ball.parent()), high.ball(ball.parent()) - ball]
        parts = [part for gap in gaps for part in (gap.real(), gap.imag())]
        if all(part >= 0 for part in parts) or any(part < 0 for part in parts):
            return all(part >= 0 for part in parts)
    raise UndecidedError(
        f"the eigenvalue near {complex(ball.mid()):.10g} may lie on an edge of the rectangle: move "
        "that edge"
    )
