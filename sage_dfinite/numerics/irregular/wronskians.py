"""
A bound on the inverse of a Wronskian matrix of series.

Its minors cancel, so they are multiplied out. The first terms of the entries are enough for that,
and the others are only bounded.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import add

from sage.rings.complex_arb import ComplexBall

from .envelopes import Envelope, Series, total

Columns = tuple[int, ...]


class Wronskian:
    """
    ``columns[j][k]`` is the derivative ``k`` of the solution ``j``, without its exponential.

    The determinant is known to start at the index ``first``, without a logarithm. ``length`` terms
    of each entry must reach that far.
    """

    def __init__(self, columns: Sequence[Sequence[Series]], first: int, length: int) -> None:
        self._every = every = tuple(range(len(columns)))
        self._heads = [[entry.head(length) for entry in column] for column in columns]
        self._rests = [[entry.starting_at(entry.low + length) for entry in c] for c in columns]
        self._minors: dict[Columns, Series] = {(j,): self._heads[j][0] for j in every}
        for used in self._larger():
            terms = (self._minors[rest] * self._heads[j][len(rest)] for j, rest in _each(used))
            self._minors[used] = reduce(add, (-t if n % 2 else t for n, t in enumerate(terms)))
        whole = self._minors[every].starting_at(first)
        whole.polynomials[1:] = [p >> 1 << 1 for p in whole.polynomials[1:]]
        self._determinant = whole

    def _larger(self) -> Iterator[Columns]:
        sizes = range(2, len(self._every) + 1)
        return (used for size in sizes for used in combinations(self._every, size))

    def last_column(self, logarithm: ComplexBall) -> list[Envelope]:
        """Bounds for the last column of the inverse, from the `t` with this logarithm on."""
        heads, rests = (
            [[entry.envelope(logarithm) for entry in column] for column in columns]
            for columns in (self._heads, self._rests)
        )
        # By how much each minor differs from that of the first terms, and a bound for all of it.
        errors: dict[Columns, Envelope] = {(j,): rests[j][0] for j in self._every}
        bounds: dict[Columns, Envelope] = {
            (j,): total([heads[j][0], rests[j][0]]) for j in self._every
        }
        for used in self._larger():
            errors[used] = total(
                term
                for j, rest in _each(used)
                for term in (
                    errors[rest].times(heads[j][len(rest)]),
                    bounds[rest].times(rests[j][len(rest)]),
                )
            )
            bounds[used] = total([self._minors[used].envelope(logarithm), errors[used]])
        inverse = self._determinant.inverse_envelope(logarithm, errors[self._every])
        return [bounds[rest].times(inverse) if rest else inverse for _, rest in _each(self._every)]


def _each(used: Columns) -> Iterator[tuple[int, Columns]]:
    """Each column, with the others."""
    return ((j, used[:n] + used[n + 1 :]) for n, j in enumerate(used))
