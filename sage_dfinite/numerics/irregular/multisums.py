r"""
The multisums of the local basis at a point with several levels.

Directions in which two exponential parts are equally large cut the circle into *chambers*. In each,
Levinson's method gives the flag of the solutions by size. The sums in the direction `d` follow from
these flags, level by level from the highest one `K`.

Call the solutions whose parts differ by levels up to `k` a *cluster*. Up to smaller clusters, the
sums of one cluster are asymptotic to their series from `d - \pi/2k` to `d + \pi/2k`, where the
parts of level `k` are in opposite orders. So intersecting the flags there splits the cluster, as it
splits the whole space for a single level. A cluster modulo smaller ones is carried from chamber to
chamber, less than `\pi/K` apart, by a Schur complement. The manual has the details.
"""

from bisect import bisect
from cmath import phase, rect
from collections.abc import Iterator
from functools import cmp_to_key, lru_cache
from itertools import pairwise
from math import ceil, cos, floor, pi

from ...errors import UndecidedError
from ...local.embeddings import as_expression
from ...local.ends import FormalEnd
from ...symbolic import to_ball
from ...symbolic.germs.ends import Chart
from ..arithmetic.balls import Columns, ball_field, log_size, moved, product
from ..arithmetic.elimination import solve
from .envelopes import TooFar
from .flags import Blocks, carried, intersect
from .levels import FINE
from .levinson import WIDEST_RANGE, Ray, Truncation
from .neighbourhood import Neighbourhood, Spot, transition
from .remainders import REALS

# Directions are compared in doubles, which tell them apart if they are this far from each other.
_CLOSE = 1e-6

Chamber = tuple[float, float]


@lru_cache(maxsize=16)
def _truncation(around: Neighbourhood, bits: int) -> tuple[Truncation, list[int]]:
    """The truncated solutions, and the place among them of each member of the local basis."""
    x = around.operator.parent().symbol()
    point = as_expression(around.centre) if around.sign > 0 else x.parent()("oo")
    end = FormalEnd(around.operator.symbolic_coefficients(), 0 * x, Chart.at(x, point))
    places = []
    for member in around.members:
        terms = member.family.exponential_terms
        fits = [
            k
            for k, (q, m) in enumerate(end.members)
            if m.log == member.log_power
            and set(q.terms) == set(terms)
            and all(to_ball(c, FINE).overlaps(FINE(terms[d])) for d, c in q.terms.items())
            and to_ball(m.exponent(), FINE).overlaps(FINE(member.exponent))
        ]
        if len(fits) != 1:
            raise UndecidedError("two exponents are too close to be told apart")
        places += fits
    return Truncation(end, bits), places


def _is_larger(around: Neighbourhood, i: int, j: int, angle: float) -> bool:
    """Whether the first member is exponentially larger than the second in a direction."""
    gap = around.stokes.gaps.get((around.stokes.group_of[i], around.stokes.group_of[j]))
    return gap is not None and cos(phase(complex(gap[1])) - float(gap[0]) * angle) > 0


def _by_size(around: Neighbourhood, blocks: Blocks, chamber: Chamber) -> Blocks:
    def compare(first: list[int], second: list[int]) -> int:
        return 1 if _is_larger(around, first[0], second[0], sum(chamber) / 2) else -1

    return sorted(blocks, key=cmp_to_key(compare))


def _clusters(around: Neighbourhood, level: object) -> Blocks:
    """The members, grouped by their exponential parts above a level."""
    stokes = around.stokes
    clusters: dict[int, list[int]] = {}
    for g, group in enumerate(stokes.groups):
        first = next(h for h in range(g + 1) if h == g or stokes.gaps[g, h][0] <= level)
        clusters[first] = [*clusters.get(first, []), *group]
    return list(clusters.values())


def _chambers(around: Neighbourhood, start: float) -> list[Chamber]:
    """Those that the sums in a direction need, in order."""
    reach, walls = 2 * pi / float(around.stokes.levels[0]), []
    for level, gap in around.stokes.gaps.values():
        k, first = float(level), phase(complex(gap)) + pi / 2
        low, high = (((start + s * reach) * k - first) / pi for s in (-1, 1))
        walls += [(first + n * pi) / k for n in range(floor(low), ceil(high) + 1)]
    return [(a, b) for a, b in pairwise(sorted(walls)) if b - a > _CLOSE / 8]


def _rays(around: Neighbourhood, chamber: Chamber, bits: int) -> Iterator[tuple[Spot, Ray]]:
    """Rays in a chamber that start ever closer, first those on which the sizes differ least."""
    stokes, (low, high) = around.stokes, chamber
    gaps = [complex(gap) for level, gap in stokes.gaps.values() if level == stokes.level]
    angles = sorted(
        (low + share * (high - low) for share in (0.2, 0.5, 0.8)),
        key=lambda angle: max((gap * rect(1, -float(stokes.level) * angle)).real for gap in gaps),
    )
    radius, field = min(0.5, float(around.radius)), ball_field(2 * bits + 128)
    while True:
        spots = [around.spot(REALS(radius), angle) for angle in angles]
        rays = [(s, Ray(around.logarithm(around.offset(s.point, field), s.angle))) for s in spots]
        if not (inside := [pair for pair in rays if low < float(pair[1].logarithm.imag()) < high]):
            raise UndecidedError("two Stokes directions are too close to be told apart")
        yield from inside
        radius /= 1 + 0.125 / max(float(stokes.level), 1)


@lru_cache(maxsize=64)
def _flag(around: Neighbourhood, start: float, chamber: Chamber, bits: int) -> Columns:
    """A basis with the formal one as its expansion in a chamber, at the start of the arc."""
    truncation, places = _truncation(around, bits)
    blocks = _by_size(around, around.stokes.groups, chamber)
    for spot, ray in _rays(around, chamber, bits):
        scales = [ray.exponential(truncation.parts[k]) for k in places]
        sizes = [0, *map(log_size, scales)]
        if max(sizes) - min(sizes) > WIDEST_RANGE:
            break
        try:
            jets, mixing = truncation.jets(ray)
        except TooFar:
            continue
        jets, mixing = [jets[k] for k in places], _part(mixing, places, places)
        powers = [0, *(max(map(log_size, jet)) for jet in jets)]
        working = int(bits + max(sizes) - min(sizes) + max(powers) - min(powers)) + 64
        matrix = transition(around.operator, [*around.arc(start, spot.angle), spot.point], working)
        columns, field = (
            carried(jets, mixing, scales, blocks, matrix, len(places)),
            ball_field(3 * bits),
        )
        return [[moved(field, c) + field.zero() for c in column] for column in columns]
    raise UndecidedError("the levels of this singular point are too far apart for so many digits")


def _part(matrix: Columns, rows: list[int], columns: list[int]) -> Columns:
    return [[matrix[j][i] for i in rows] for j in columns]


def _across(change: Columns, cluster: list[int], passed: list[int]) -> Columns:
    """A cluster's block of a change of basis, once those that it has ``passed`` are eliminated."""
    own = _part(change, cluster, cluster)
    if not passed:
        return own
    shares = solve(_part(change, passed, passed), _part(change, passed, cluster))
    excess = product(_part(change, cluster, passed), shares)
    return [[a - b for a, b in zip(*pair, strict=True)] for pair in zip(own, excess, strict=True)]


def multisums(around: Neighbourhood, sector: int, bits: int) -> Columns:
    """The Taylor coefficients of the sums at the middle of a sector, on the circle."""
    stokes, top = around.stokes, float(around.stokes.level)
    if not stokes.phase(sector) - stokes.phase(sector - 1) > REALS(4 * _CLOSE * top):
        raise UndecidedError("two Stokes directions are too close to be told apart")
    start = float(stokes.middle(sector)) / top
    chambers = _chambers(around, start)

    def way(level: float, side: int) -> list[Chamber]:
        """Chambers from a quarter turn of the highest level to one of this level."""
        lows = [low for low, _ in chambers]
        here, goal = (bisect(lows, start + side * pi / 2 / k) - 1 for k in (top, level))
        found = [chambers[here]]
        while here != goal:
            steps = range(goal, here, -side)
            gaps = (
                (n, max(chambers[n][0] - found[-1][1], found[-1][0] - chambers[n][1]))
                for n in steps
            )
            here = next(n for n, gap in gaps if gap < pi / top - _CLOSE)
            found.append(chambers[here])
        return found

    def graded(sums: Columns, cluster: list[int], route: list[Chamber]) -> Columns:
        """The flag of the last chamber on a cluster, in coordinates on the sums so far."""
        flags = [_flag(around, start, chamber, bits) for chamber in route]
        total = _part(solve(sums, flags[0]), cluster, cluster)
        for (old, before), (new, after) in pairwise(zip(route, flags, strict=True)):
            passed = [
                i
                for i in range(len(sums))
                if i not in cluster
                and _is_larger(around, i, cluster[0], sum(old) / 2)
                and _is_larger(around, cluster[0], i, sum(new) / 2)
            ]
            total = product(total, _across(solve(before, after), cluster, passed))
        return total

    sums = list(_flag(around, start, way(top, 1)[0], bits))
    for lower, level in reversed(list(pairwise([0, *stokes.levels]))):
        routes = [way(float(level), side) for side in (1, -1)]
        smaller = _by_size(around, _clusters(around, lower), routes[0][-1])
        for cluster in _clusters(around, level):
            blocks = [[cluster.index(i) for i in block] for block in smaller if block[0] in cluster]
            if len(blocks) > 1:
                after, before = (graded(sums, cluster, route) for route in routes)
                columns = product([sums[i] for i in cluster], intersect(after, before, blocks))
                for i, column in zip(cluster, columns, strict=True):
                    sums[i] = column
    return sums
