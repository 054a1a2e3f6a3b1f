r"""
One step of analytic continuation: from the local basis at a centre to Taylor coefficients nearby.

A *jet* is a list of Taylor coefficients `y(x), y'(x), y''(x)/2, \dots`. A :class:`Step` gives the
jets at one exact point, from the sums of the series alone.
"""

from functools import cached_property
from math import ceil, inf
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer import Integer

from ..arithmetic.balls import (
    Columns,
    from_fixed_point,
    log_size,
    moved,
    product,
    series_product,
)
from ..arithmetic.elimination import solve
from ..arithmetic.numbers import Gaussian, Number
from .centres import Centre
from .local_series import Job, Key, LocalSeries, Table
from .summation import Sums


class Reach:
    """The series of all families at a centre, for one value of the step `h`."""

    def __init__(self, centre: Centre, step: Number) -> None:
        self.centre, self.step = centre, step
        self._series = [LocalSeries(centre, k, step) for k in range(len(centre.families))]

    @cached_property
    def growth(self) -> float:
        """The binary logarithm of the index up to which terms may grow; infinite if unproven."""
        return max(s.bound.growth_index if s.bound.is_valid else inf for s in self._series)

    def _lost_bits(self, rows: int) -> int:
        """Each derivative loses the bits by which the step is shorter than the solutions' scale."""
        length = log_size(self.step.coarse)
        scale = min(0, self.centre.log_room, length - self.growth + 2 if self.growth > 0 else 0)
        return (rows - 1) * max(0, ceil(scale - length) - 2)

    def step_ball(self, field: ComplexBallField) -> ComplexBall:
        bits = field.precision() - 24
        return moved(field, self.step.refined(lambda b: b.accuracy() >= bits, bits))

    def free_terms(self, family: int, column: list[Any], step: Any) -> dict[Key, ComplexBall]:
        return {
            (monomial.shift, monomial.log): value * step ** Integer(monomial.shift)
            for monomial, value in zip(self.centre.basis, column, strict=True)
            if monomial.family == family and not value.is_zero()
        }


class Step(Reach):
    """
    The step from a centre to an ordinary point.

    At a singular centre, ``turn`` picks the logarithm of `h`: its argument is near ``turn`` times
    `\\pi`.
    """

    def __init__(self, centre: Centre, target: Gaussian, turn: int = 0) -> None:
        super().__init__(centre, target - centre.point)
        self.target, self.turn = target, turn

    def apply(self, columns: Columns, rows: int, bits: int) -> Columns:
        """The jets of the solutions with these coordinates in the local basis."""
        return self.branches(columns, rows, bits, [self.turn])[0]

    def basis_jobs(self, rows: int, bits: int) -> list[Job]:
        """The summing that :meth:`apply` needs for a whole basis, as work for any thread."""
        bits += self._lost_bits(rows)
        return [job for series in self._series for job in series.basis_jobs(Sums(rows), bits)]

    def around(self, columns: Columns, bits: int) -> list[Columns]:
        """The jets, and the jets after one more positive turn about the centre."""
        return self.branches(columns, len(columns[0]), bits, [self.turn, self.turn + 2])

    def branches(self, columns: Columns, rows: int, bits: int, turns: list[int]) -> list[Columns]:
        field = columns[0][0].parent()
        step = self.step_ball(field)
        bits += self._lost_bits(rows)
        results = [[[field.zero()] * rows for _ in columns] for _ in turns]
        for family, series in enumerate(self._series):
            free = {i: t for i, c in enumerate(columns) if (t := self.free_terms(family, c, step))}
            if not free:
                continue
            tables = series.moments(list(free.values()), Sums(rows), bits, field)
            for turn, jets in zip(turns, results, strict=True):
                factors = singular_factors(self.centre, family, step, turn, rows)
                for i, table in zip(free, tables, strict=True):
                    add_products(jets[i], table, factors)
        powers = powers_of(~step, rows)
        return [[list(map(ComplexBall.__mul__, j, powers)) for j in jets] for jets in results]


class Stride(Reach):
    """The step between two ordinary points by the series at their middle, which serve both."""

    def __init__(self, centre: Centre, target: Gaussian) -> None:
        super().__init__(centre, target - centre.point)
        self.target = target

    def basis_jobs(self, rows: int, bits: int) -> list[Job]:
        order = self.centre.equation.order
        return self._series[0].basis_jobs(Sums(order, 2), bits + self._lost_bits(order))

    def apply(self, columns: Columns, rows: int, bits: int) -> Columns:
        """From the jets at one end to those at the other."""
        field, order = columns[0][0].parent(), len(columns[0])
        step, units = self.step_ball(field), [{(n, 0): field.one()} for n in range(order)]
        bits += self._lost_bits(order)
        sums = [table[0] for table in self._series[0].moments(units, Sums(order, 2), bits, field)]
        before, after = powers_of(-step, order), powers_of(~step, rows)
        columns = [list(map(ComplexBall.__mul__, column, before)) for column in columns]
        columns = product([s[:rows] for s in sums], solve([s[order:] for s in sums], columns))
        return [list(map(ComplexBall.__mul__, column, after)) for column in columns]


def powers_of(ball: ComplexBall, count: int) -> list[ComplexBall]:
    powers = [ball.parent().one()]
    for _ in range(count - 1):
        powers.append(powers[-1] * ball)
    return powers


def singular_factors(centre: Centre, family: int, z: Any, turn: int, rows: int) -> Table | None:
    r"""The series in `u` of `Z^\lambda \log(Z)^l/l!` for `Z = z(1 + u)`, by `l`; ``None`` for 1."""
    exponent, logs, field = centre.families[family].exponent, centre.logs(family), z.parent()
    if logs == 1 and exponent == Gaussian(0):
        return None
    integers = [from_fixed_point(field, k, 0, 0) for k in range(max(rows, logs))]
    power = exponent.ball(field)
    is_integer = isinstance(exponent, Gaussian) and exponent.integers[1:] == (0, 1)
    if logs > 1 or not is_integer:
        logarithm = (-z if turn % 2 else z).log()
        if turn:
            logarithm += field.pi() * from_fixed_point(field, 0, turn, 0)
    series = [z ** Integer(exponent.real.numerator) if is_integer else (power * logarithm).exp()]
    for k in range(1, rows):
        series.append(series[-1] * (power - integers[k - 1]) / integers[k])
    factors = [series]
    for k in range(1, logs):
        log_series = [logarithm] + [~n if i % 2 else -~n for i, n in enumerate(integers[1:rows], 1)]
        factors.append([c / integers[k] for c in series_product(factors[-1], log_series)])
    return factors


def add_products(jet: list[ComplexBall], table: Table, factors: Table | None) -> None:
    """Add to a jet the series of each power of the logarithm, times its factor."""
    for power, series in enumerate(table):
        term = series if factors is None else series_product(series, factors[power])
        jet[:] = map(ComplexBall.__add__, jet, term)
