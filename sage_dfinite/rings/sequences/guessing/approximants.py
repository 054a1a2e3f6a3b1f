r"""
Hermite-Pade approximants over a prime field, by the algorithm of Beckermann and Labahn.

The vectors of polynomials with `\sum P_i g_i = O(x^n)` form a free module. To pass from `n` to
`n + 1`, take the least basis vector that fails the new condition, clear the others with it, and
multiply it by `x`. Vectors are compared by their degree, then by their place in the basis, and the
least one of the basis is the least of the module. A true relation never fails a condition, so the
vectors that have long stayed as they are are the candidates.

For `m` series and `n` terms this takes `mn` operations on FLINT's polynomials, which serve all
degrees at once. Elimination would take `n^3` steps.
"""

from collections.abc import Sequence

from ..shapes import Constant, Polynomial


class Approximants:
    """
    A least basis for the first ``precision`` terms of some series.

    The work ends early once every vector has failed one of the last ``spare`` conditions.
    """

    def __init__(self, series: Sequence[Polynomial], precision: int, spare: int = 0) -> None:
        self._ring = series[0].parent()
        self.degrees = [0] * len(series)
        self.settled = [0] * len(series)
        """For each vector, the number of conditions after which it has not changed."""
        self._history: list[tuple[int, list[tuple[int, Constant]]]] = []
        residuals, ranking = [p.truncate(precision) for p in series], list(range(len(series)))
        for step in range(precision):
            live = [(i, c) for i in ranking if (c := residuals[i][step])]
            if not live:
                continue
            best, lead = live[0]
            pivot, scale = residuals[best], -~lead
            multipliers = [(i, c * scale) for i, c in live[1:]]
            for i, c in multipliers:
                residuals[i] += pivot._lmul_(c)
                self.settled[i] = step + 1
            residuals[best] = pivot.truncate(precision - 1).shift(1)
            self.degrees[best] += 1
            self.settled[best] = step + 1
            self._history.append((best, multipliers))
            ranking.sort(key=self._rank)
            if step >= precision - spare and min(self.settled) > precision - spare:
                break
        self.ranking = ranking
        """The places of the vectors, the least first."""

    def _rank(self, index: int) -> tuple[int, int]:
        return self.degrees[index], index

    def vectors(self, indices: Sequence[int]) -> list[list[Polynomial]]:
        """Some vectors of the basis. Most searches fail, so they are only built on demand."""
        size, ring = len(self.degrees), self._ring
        # The entries of a vector are interleaved in one polynomial.
        basis = [ring.one().shift(i) for i in range(size)]
        for best, multipliers in self._history[: max(self.settled[i] for i in indices)]:
            pivot = basis[best]
            for i, c in multipliers:
                basis[i] += pivot._lmul_(c)
            basis[best] = pivot.shift(size)
        rows = (basis[i].list() for i in indices)
        return [[ring(row[k::size]) for k in range(size)] for row in rows]
