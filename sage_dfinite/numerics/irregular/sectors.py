r"""
The Borel sums of the whole basis in a sector, at a moderate distance from the singular point.

Partial sums are accurate only very close to the point, and continuing them outwards ruins the
dominant solutions, as their errors hold multiples of the recessive ones, which grow. What
survives is the *flag* of a direction: the subspaces of the solutions that are at most as large
as a given exponential part. A quarter turn of the phase before and after the middle of a sector
the exponential parts are in opposite orders, and the sums in that sector are asymptotic to
their series in both directions. So they span the intersections of these two flags: if `Y_\pm`
are sums in the two directions, then `Y = Y_+ U = Y_- L` with `U` and `L` unipotent and
triangular by blocks, and Gaussian elimination on `Y_-^{-1} Y_+` finds `U`.

The elimination is done twice. The first pass ignores the remainders and gives an approximate
basis. The second expresses the flags in that basis, where all matrices are close to the
identity and ball arithmetic loses nothing.
"""

from functools import lru_cache
from math import pi
from typing import Any, NamedTuple

from ..arithmetic.balls import Columns, ball_field, log_size, product
from ..arithmetic.elimination import solve
from .flags import flag, intersect, midpoints, scaled
from .multisums import multisums
from .neighbourhood import Neighbourhood, Spot, transition
from .partial_sums import PartialSum, clear_rays


class _Approach(NamedTuple):
    """The sums at a point close to the singular one, each divided by its ``scales`` entry."""

    path: list[Any]
    scales: list[Any]
    jets: Columns
    blocks: list[list[int]]


def middle_angle(around: Neighbourhood, sector: int) -> float:
    """The argument of the local parameter in the middle of a sector."""
    return float(around.stokes.middle(sector) / around.stokes.level)


def _approach(
    around: Neighbourhood, start: float, angle: float, blocks: list[list[int]], bits: int
) -> _Approach:
    phase, order = angle * float(around.stokes.level), len(around.members)
    sums = [PartialSum(around, i, clear_rays(around, i, phase)[0], bits) for i in range(order)]
    radius = min((around.radius, *(s.reach(phase) for s in sums)), key=lambda r: r.mid())
    spot: Spot = around.spot(radius, angle)
    scales, jets = zip(*(s.jet(spot, order) for s in sums), strict=True)
    return _Approach([*around.arc(start, angle), spot.point], list(scales), list(jets), blocks)


@lru_cache(maxsize=64)
def sector_jets(around: Neighbourhood, sector: int, bits: int) -> Columns:
    """
    The Taylor coefficients of the sums at the middle of the sector, on the neighbourhood's circle.

    The balls shrink as ``bits`` grows, at about that relative accuracy.
    """
    if len(around.stokes.levels) > 1:
        return multisums(around, sector, bits)
    start, blocks = middle_angle(around, sector), around.stokes.by_dominance(sector)
    quarter = pi / 2 / float(around.stokes.level)
    sides = [(start + quarter, blocks), (start - quarter, blocks[::-1])]
    if len(blocks) == 1:
        sides = [(start, blocks)]
    approaches = [_approach(around, start, angle, order, bits) for angle, order in sides]
    sizes = [log_size(s) for approach in approaches for s in approach.scales]
    # The smallest solution must be resolved beside the largest.
    working = int(bits + max(0, *sizes) - min(0, *sizes)) + 32
    field = ball_field(3 * working)
    transitions = [transition(around.operator, approach.path, working) for approach in approaches]
    if len(blocks) == 1:
        return solve(transitions[0], scaled(approaches[0].jets, approaches[0].scales))
    rough = [
        solve(
            midpoints(matrix, field),
            midpoints(scaled(approach.jets, approach.scales), field),
        )
        for approach, matrix in zip(approaches, transitions, strict=True)
    ]
    guess = midpoints(intersect(rough[0], rough[1], blocks), field)
    flags = [
        flag(a.jets, a.scales, a.blocks, matrix, guess)
        for a, matrix in zip(approaches, transitions, strict=True)
    ]
    return product(guess, intersect(flags[0], flags[1], blocks))
