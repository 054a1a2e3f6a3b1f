r"""
The levels and the Stokes directions of a singular point.

Two exponential parts that differ by `\lambda\,t^{-k}` plus poles of lower order have the *level*
`k`. The series can be summed in every direction but the *Stokes directions*
`k \arg t \equiv \arg \lambda`. With a single level, the `\lambda` are the singular points of the
Borel transforms.

Here a *phase* is `\arg t` times the highest level, on the Riemann surface of the logarithm. The
Stokes phases cut the real line into *sectors*, which are numbered in increasing order.
"""

from functools import reduce
from itertools import pairwise, permutations
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ...errors import UndecidedError
from ...local.families import Member

FINE = ComplexBallField(256)
# By pair of groups: the level of their difference, and its leading coefficient.
Gaps = dict[tuple[int, int], tuple[Any, Any]]
_TURN = 2 * FINE.base().pi()


class StokesStructure:
    """
    The members of a local basis in ``groups`` by exponential part, and their Stokes phases.

    With a single group all series converge; the ``level``, which is the highest one, is then 1.
    """

    def __init__(self, members: list[Member]) -> None:
        parts: list[dict[Any, Any]] = []
        self.groups: list[list[int]] = []
        self.group_of: list[int] = []
        for i, member in enumerate(members):
            terms = member.family.exponential_terms
            group = next((g for g, part in enumerate(parts) if not _gap(part, terms)), len(parts))
            if group == len(parts):
                parts.append(terms)
                self.groups.append([])
            self.group_of.append(group)
            self.groups[group].append(i)
        pairs = permutations(range(len(parts)), 2)
        self.gaps: Gaps = {(i, j): gap for i, j in pairs if (gap := _gap(parts[i], parts[j]))}
        self.levels = sorted({k for k, _ in self.gaps.values()}) or [QQ.one()]
        self.level, self._unit = self.levels[-1], reduce(lambda a, b: a.gcd(b), self.levels)
        self._leading = [QQbar(part.get(-self.level, 0)) for part in parts]
        self._period = _TURN * self.level / self._unit
        self._phases = _phases(self.gaps, self.level, self._unit)

    def singularities(self, group: int) -> list[Any]:
        """The singular points of a group's Borel transforms, with multiplicity, as balls."""
        own = self._leading[group]
        return [FINE(own - self._leading[g]) for g in self.group_of if g != group]

    def phase(self, index: int) -> Any:
        """The Stokes phase at which sector ``index`` ends."""
        turns, k = divmod(index, len(self._phases))
        return self._phases[k][0] + turns * self._period

    def pairs(self, index: int) -> list[tuple[int, int]]:
        """The pairs of groups (i, j) such that the sums of i gain terms of j at that phase."""
        return self._phases[index % len(self._phases)][1]

    def jumps(self, groups: set[int], index: int) -> bool:
        """Whether the sums of these groups may jump at a phase, and then at that phase alone."""
        gaps = [self.gaps[i, j] for i, j in self.pairs(index) if i in groups]
        for (k, a), (m, b) in pairwise(gaps):
            if not (a ** int(m / k.gcd(m)) / b ** int(k / k.gcd(m))).imag().is_zero():
                raise UndecidedError("two Stokes directions are too close to be told apart")
        return bool(gaps)

    def sectors(self, phase: Any) -> range:
        """The sectors whose closures may meet a real ball."""
        if not self._phases:
            return range(1)
        first = len(self._phases) * (int((phase / self._period).lower().floor()) - 1)
        while self.phase(first) < phase:
            first += 1
        last = first
        while not self.phase(last) > phase:
            last += 1
        return range(first, last + 1)

    def middle(self, sector: int) -> Any:
        """The phase in the middle of a sector."""
        if not self._phases:
            return FINE.base().zero()
        return (self.phase(sector - 1) + self.phase(sector)) / 2

    def is_summable(self, group: int, sector: int, phase: float) -> bool:
        """Whether a group has the same sums at this phase as in the sector."""
        others = self.sectors(FINE.base()(phase))
        crossed = range(min(sector, others[0]), max(sector, others[-1]))
        return not any(i == group for index in crossed for i, _ in self.pairs(index))

    def by_dominance(self, sector: int) -> list[list[int]]:
        """The groups, the smallest first, a quarter turn after the middle of a sector."""
        rotation = FINE(0, -self.middle(sector)).exp()
        sizes = [(FINE(a) * rotation).imag() for a in self._leading]
        order = sorted(range(len(sizes)), key=lambda g: sizes[g].mid())
        if not all(sizes[g] < sizes[h] for g, h in zip(order, order[1:], strict=False)):
            raise UndecidedError("two exponential parts are too close to be ordered")
        return [self.groups[g] for g in order]


def _gap(first: dict[Any, Any], second: dict[Any, Any]) -> tuple[Any, Any] | None:
    """The level and the leading coefficient of a difference of exponential parts."""
    for power in sorted({*first, *second}):
        if gap := QQbar(first.get(power, 0)) - QQbar(second.get(power, 0)):
            return -power, gap
    return None


def _phases(gaps: Gaps, level: Any, unit: Any) -> list[tuple[Any, list[tuple[int, int]]]]:
    """The increasing Stokes phases of one period, with their pairs; close ones are merged."""
    # The cut is at a transcendental slope, on which no algebraic number lies.
    cut, period, phases = 1 - _TURN / 2, _TURN * level / unit, []
    for pair, (k, gap) in gaps.items():
        first = ((FINE(gap) * FINE(0, -1).exp()).arg() + 1) * (level / k)
        for turn in range(int(k / unit)):
            phase = first + turn * _TURN * level / k
            phases.append((phase - period * int(((phase - cut) / period).mid().floor()), pair))
    if not all(phase.rad() < 2.0**-100 for phase, _ in phases):
        raise UndecidedError("two exponential parts are too close to be told apart")
    merged: list[tuple[Any, list[tuple[int, int]]]] = []
    for phase, pair in sorted(phases, key=lambda item: item[0].mid()):
        if merged and phase.overlaps(merged[-1][0]):
            merged[-1] = phase.union(merged[-1][0]), [*merged[-1][1], pair]
        else:
            merged.append((phase, [pair]))
    return merged
