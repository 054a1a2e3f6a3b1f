"""Series solutions without logarithms, to a fixed precision, exactly or modulo a prime."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from ..search.modular import Reduction, reduction


def exact(K: Any) -> Reduction:
    """The identity of ``K``, to stand in for a reduction."""
    return _Identity(K, K)


class _Identity(Reduction):
    def polynomial(self, p: Any) -> Any:
        return self.ring(p.list())


def reductions(K: Any) -> Iterator[tuple[int, Any]]:
    """The reductions of ``K`` modulo one prime after another, each with its number."""
    return ((attempt, reduction(K, attempt)) for attempt in count())


def continued(
    operator: Any, exponent: Any, starts: Sequence[Sequence[Any]], precision: int, image: Reduction
) -> list[Any]:
    """
    The images of the series of a local ``operator`` that begin with the lists in ``starts``.

    These lists reach past the last root of the indicial polynomial. The slices are polynomials in
    the index, so a table of differences evaluates them all at once.
    """
    ring, field = image.ring, image.field
    slices = [image.polynomial(operator[j]) for j in range(min(operator.length, precision))]
    step = ~field(operator.ramification)
    points = [image(exponent) + n * step for n in range(operator.order + 1)]
    table = [ring([q(point) for q in slices]) for point in points]
    for k in range(1, len(table)):
        for i in reversed(range(k, len(table))):
            table[i] -= table[i - 1]
    terms = [[image(c) for c in start[:precision]] for start in starts]
    pending = [ring.zero()] * len(starts)
    for n in range(precision):
        values = table[0]
        for i, series in enumerate(terms):
            if n == len(series):
                series.append(-pending[i][0] / values[0])
            pending[i] = (pending[i] + values * series[n] if series[n] else pending[i]).shift(-1)
        for i in range(len(table) - 1):
            table[i] += table[i + 1]
    return [ring(series) for series in terms]
