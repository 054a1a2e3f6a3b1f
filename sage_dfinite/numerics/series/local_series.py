r"""
One family of local series at one step, summed to a proven accuracy.

The terms are integers, in units far below the accuracy asked for. They are computed until the
last ones are small enough; only then are the error bounds evaluated, on what was computed.
"""

from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from math import ceil, inf
from typing import Any

from gmpy2 import mpz
from sage.rings.complex_arb import ComplexBall, ComplexBallField

from ..arithmetic import progress
from ..arithmetic.balls import (
    dot,
    error_ball,
    from_fixed_point,
    is_finite,
    log_size,
    to_fixed_point,
)
from ..arithmetic.numbers import Number
from ..kernel.cores import check_interrupt
from .batches import take
from .bounds import SeriesBound, log_sum
from .centres import Centre, Monomial
from .recurrences import Recurrence
from .splitting import leap, stretch_length
from .summation import NOISE_BITS, ZERO, Seeds, Strand, Sums, absorb_all, resonate

Key = tuple[int, int]
Table = list[list[ComplexBall]]
Job = Callable[[], None]

_BOUND_BITS = 80
_FIRST_BATCH = 40
# Below this precision, a second run that tracks radii costs more than it saves.
_SINGLE_SOLUTION_BITS = 600


class LocalSeries:
    r"""
    The series `\sum w_{n,l} t^n \log(z)^l/l!` of a family, where `z = ht` for the ``step`` `h`.

    A series is given by its free terms `w_{n,l}`, as a dictionary with keys `(n, l)`.
    """

    def __init__(self, centre: Centre, family: int, step: Number) -> None:
        self._centre, self._family, self._step = centre, family, step
        self._shifts, self.logs = centre.families[family].shifts, centre.logs(family)
        roots = centre.roots(family)
        bits = _BOUND_BITS + sum((abs(n) + 2).bit_length() for n, _ in roots)
        self._recurrence = centre.recurrence(family, step, bits)
        self.bound = SeriesBound(self._recurrence, roots, self.logs)
        self._guards: dict[int, int] = {}
        self._ahead: dict[tuple[Sums, int], dict[Key, list[Strand]]] = {}

    def moments(
        self, series: list[dict[Key, ComplexBall]], sums: Sums, bits: int, field: ComplexBallField
    ) -> list[Table]:
        r"""For each series, the table of the `\sum_n \binom nk w_{n,l}` by `l` and `k`."""
        keys = sorted({key for free in series for key in free})
        if bits < _SINGLE_SOLUTION_BITS or self._strand_count(series) >= len(keys):
            units = self._unit_moments(keys, sums, bits, field)
            return [_combination(free, units) for free in series]
        # The midpoints take one run at full precision, and their radii a cheap one.
        units = self._unit_moments(keys, sums, 32, field)
        tables = self._midpoint_moments(series, sums, bits, field)
        for free, table in zip(series, tables, strict=True):
            spread = _combination({key: b - b.squash() for key, b in free.items()}, units)
            table[:] = [list(map(ComplexBall.__add__, *p)) for p in zip(table, spread, strict=True)]
        return tables

    def basis_jobs(self, sums: Sums, bits: int) -> list[Job]:
        """Work for any thread, after which the :meth:`moments` of the whole basis are at hand."""
        keys = [(n, log) for n, count in self._shifts.items() for log in range(count)]
        strands, jobs = self._start(self._unit_seeds(keys, bits), sums, bits, False)
        self._ahead[sums, bits] = dict(zip(keys, strands, strict=True))
        return jobs

    def terms(self, keys: list[Key], bits: int, field: ComplexBallField) -> list[tuple[Table, Any]]:
        """For each key, the terms of its basis series by `l` and `n`, and a ball for the rest."""
        unit = bits + self._guard(bits)
        results = []
        for (strand,) in self._run(self._unit_seeds(keys, bits), Sums(1), bits, True):
            table = []
            for lanes in strand.terms:
                values = [lane[strand.span :] for lane in lanes]
                row = [field.zero()] * (strand.first + strand.stride * len(values[0]))
                row[strand.first :: strand.stride] = [
                    from_fixed_point(field, parts[0], 0 if strand.is_real else parts[1], unit)
                    for parts in zip(*values, strict=True)
                ]
                table.append(row)
            table += [[]] * (self._logs_of([strand]) - len(table))
            results.append((table, error_ball(field, strand.error - unit, strand.is_real)))
        return results

    def _strand_count(self, series: list[dict[Key, ComplexBall]]) -> int:
        stride, is_real = self._recurrence.stride, self._recurrence.is_real
        return sum(
            len({n % stride for n, _ in free})
            * (2 if is_real and not all(b.imag().is_zero() for b in free.values()) else 1)
            for free in series
        )

    def _unit_moments(
        self, keys: list[Key], sums: Sums, bits: int, field: ComplexBallField
    ) -> dict[Key, Table]:
        unit = bits + self._guard(bits)
        runs = self._ahead.pop((sums, bits), {})
        if not runs or not all(strand.error < inf for own in runs.values() for strand in own):
            summed = self._run(self._unit_seeds(keys, bits), sums, bits, False)
            runs = dict(zip(keys, summed, strict=True))
        return {key: self._table(runs[key], sums, unit, field) for key in keys}

    def _unit_seeds(self, keys: list[Key], bits: int) -> list[Seeds]:
        return [{key: (mpz(1) << bits + self._guard(bits), ZERO)} for key in keys]

    def _midpoint_moments(
        self, series: list[dict[Key, ComplexBall]], sums: Sums, bits: int, field: ComplexBallField
    ) -> list[Table]:
        series = [{key: b.squash() for key, b in free.items() if is_finite(b)} for free in series]
        sizes = [max(map(log_size, free.values()), default=-inf) for free in series]
        units = [bits + self._guard(bits) - (ceil(size) if size > -inf else 0) for size in sizes]
        seeds = [
            {key: to_fixed_point(ball, unit) for key, ball in free.items()}
            for free, unit in zip(series, units, strict=True)
        ]
        runs = zip(self._run(seeds, sums, bits, False), units, series, strict=True)
        return [
            self._table(strands, sums, unit, field, _are_real(free)) for strands, unit, free in runs
        ]

    def _table(
        self,
        strands: list[Strand],
        sums: Sums,
        unit: int,
        field: ComplexBallField,
        has_real_seeds: bool = True,
    ) -> Table:
        is_real = has_real_seeds and all(strand.is_real for strand in strands)
        error = log_sum([-inf, *(strand.error for strand in strands)])
        radius, table = error_ball(field, error - unit, is_real), []
        for power in range(self._logs_of(strands)):
            totals = [[ZERO] * sums.size, [ZERO] * sums.size]
            for strand in strands:
                for lanes in strand.moments[power : power + 1]:
                    for part, lane in enumerate(lanes, strand.part):
                        totals[part] = list(map(mpz.__add__, totals[part], lane))
            pairs = zip(*totals, strict=True)
            table.append([from_fixed_point(field, a, b, unit) + radius for a, b in pairs])
        return table + [[field.zero()] * sums.size] * (self.logs - len(table))

    def _logs_of(self, strands: list[Strand]) -> int:
        keys = (key for strand in strands for key in strand.seeds)
        return max((self._centre.logs_from(Monomial(self._family, *k)) for k in keys), default=0)

    @cached_property
    def _decay(self) -> float:
        """The bits that the terms lose at each index in the long run, if that is finite."""
        decay = self._centre.log_room - log_size(self._step.coarse)
        return decay if 0 < decay < inf else 2**-10

    @cached_property
    def _noise(self) -> int:
        return NOISE_BITS if len(self._shifts) > 1 and self._centre.multiplicity else 0

    def _guard(self, bits: int) -> int:
        """The bits that rounding spoils, from a generous guess at the number of terms."""
        if bits not in self._guards:
            terms = 4 * (bits + self.bound.threshold)
            self._guards[bits] = ceil(self.bound.rounding(terms, self._noise)) + 2
        return self._guards[bits]

    def _run(
        self, seeds: list[Seeds], sums: Sums, bits: int, keeps_terms: bool
    ) -> list[list[Strand]]:
        """For each series its strands, summed."""
        strands, jobs = self._start(seeds, sums, bits, keeps_terms)
        with progress.Tasks(jobs) as tasks:
            for job in tasks:
                job()
        return strands

    def _start(
        self, seeds: list[Seeds], sums: Sums, bits: int, keeps_terms: bool
    ) -> tuple[list[list[Strand]], list[Job]]:
        guard, recurrence = self._guard(bits), self._recurrence
        lead_bits = bits + 2 * guard
        if recurrence.is_exact:
            recurrence = recurrence.rounded(lead_bits)
        else:
            recurrence = self._centre.recurrence(self._family, self._step, lead_bits)
        strands = [list(_strands(recurrence, free, sums, keeps_terms)) for free in seeds]
        groups: dict[int, list[Strand]] = {}
        for strand in (strand for own in strands for strand in own):
            groups.setdefault(strand.first % recurrence.stride, []).append(strand)
        job = partial(self._sum, recurrence, sums=sums, guard=guard, decay=self._decay)
        return strands, [partial(job, group) for group in groups.values()]

    def _sum(
        self, recurrence: Recurrence, strands: list[Strand], sums: Sums, guard: int, decay: float
    ) -> None:
        """Advance strands with the same indices until their errors fit in the guard bits."""
        bound, stride = self.bound, recurrence.stride
        n = self._pass_roots(recurrence, strands, sums)
        size = top = max(strand.size for strand in strands)
        count = max(_FIRST_BATCH, -((n - bound.threshold) // stride))
        perturbation = -inf
        while True:
            check_interrupt()
            stretch = 0 if strands[0].keeps_terms else stretch_length(recurrence, strands, n, sums)
            if stretch:
                count = leap(recurrence, strands, n, stretch, sums)
            else:
                count = take(recurrence, strands, n, count, sums)
            n, before = n + count * stride, size
            size = max(strand.last_size() for strand in strands)
            if not recurrence.is_exact:
                largest = max(strand.size for strand in strands)
                perturbation = max(perturbation, 4 + largest - recurrence.lead.bit_length())
                if n >= bound.threshold and size < largest - 256:
                    # Shorter terms need shorter coefficients.
                    recurrence = recurrence.rounded(size + max(guard, _BOUND_BITS))
                    for strand in strands:
                        strand.size = size
            progress.report(1 - size / max(top := max(top, size), 1))
            if n < bound.threshold:
                count = max(16, -((n - bound.threshold) // stride))
                continue
            # Terms at the level of the rounding noise do not shrink any more.
            truncation = bound.truncation(n, sums.rows)
            excess = size - max(guard - 2 - truncation, bound.log_inverse + 6)
            if excess <= 0:
                break
            needed = excess * count / (before - size) if size < before else inf
            count = ceil(min(needed + 2, 4 * count + 16, excess / decay / stride + 8))
        rounding = cache(lambda dropped: bound.rounding(n, dropped, perturbation))
        for strand in strands:
            errors = rounding(strand.dropped), truncation + strand.last_size() + 0.5
            strand.error = log_sum(errors)

    def _pass_roots(self, recurrence: Recurrence, strands: list[Strand], sums: Sums) -> int:
        """Compute the terms up to the last root of `Q_0`, and return the next index."""
        stride = recurrence.stride
        n = first = min(strand.first for strand in strands)
        for root, multiplicity in self._shifts.items():
            if root < n or (root - n) % stride:
                continue
            while n < root:
                n += stride * take(recurrence, strands, n, (root - n) // stride, sums)
            # At the first index there are no earlier terms, and so the seeds are all.
            if self._centre.multiplicity and root > first:
                resonate(recurrence, strands, root, multiplicity)
            else:
                for strand in strands:
                    strand.sow(root)
            absorb_all(strands, range(root, root + 1), sums)
            n = root + stride
        for strand in strands:
            strand.first = first
        return n


def _are_real(free: dict[Key, ComplexBall]) -> bool:
    return all(ball.imag().is_zero() for ball in free.values())


def _strands(
    recurrence: Recurrence, seeds: Seeds, sums: Sums, keeps_terms: bool
) -> Iterator[Strand]:
    """Split a series by its indices modulo the stride, and into parts if the recurrence is real."""
    for residue in {n % recurrence.stride for n, _ in seeds}:
        own = {key: seed for key, seed in seeds.items() if key[0] % recurrence.stride == residue}
        if not recurrence.is_real:
            yield Strand(recurrence, own, sums.size, keeps_terms)
            continue
        for part in range(2):
            if not part or any(seed[part] for seed in own.values()):
                parts = {key: (seed[part], ZERO) for key, seed in own.items()}
                yield Strand(recurrence, parts, sums.size, keeps_terms, part)


def _combination(free: dict[Key, ComplexBall], units: dict[Key, Table]) -> Table:
    weights, tables = list(free.values()), [units[key] for key in free]
    return [
        [dot(weights, entries) for entries in zip(*rows, strict=True)]
        for rows in zip(*tables, strict=True)
    ]
