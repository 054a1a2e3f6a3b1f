r"""
Summing local series in fixed point, term by term.

A :class:`Strand` is one sequence that the recurrence couples: the terms of one solution whose
indices agree modulo the stride. It keeps its last terms and the *moments*
`\sum_n \binom nk w_n`, which give the derivatives of the sum. All strands of a step advance
together, so that they share the values of the recurrence's polynomials.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from math import comb, inf
from operator import itemgetter, mul
from typing import Any, NamedTuple

from gmpy2 import mpz

from .recurrences import Recurrence

ZERO = mpz(0)
NOISE_BITS = 24
Seeds = dict[tuple[int, int], tuple[Any, Any]]


class Sums(NamedTuple):
    """The moments to keep: ``rows`` of them at `t = 1`, and with 2 ``sides`` also at `t = -1`."""

    rows: int
    sides: int = 1

    @property
    def size(self) -> int:
        return self.rows * self.sides

    def weights(self, indices: range) -> list[list[int]]:
        """The weights of the terms at these indices in each moment but the first."""
        weights = [[comb(n, k) for n in indices] for k in range(1, self.rows)]
        if self.sides == 2:
            signs = [-1 if n & 1 else 1 for n in indices]
            weights += [signs, *(list(map(mul, signs, row)) for row in weights)]
        return weights


class Strand:
    """
    ``terms[l][part]`` lists the coefficients of the ``l``-th power of the logarithm.

    ``seeds[n, l]`` is the free coefficient of `t^n \\log^l`. ``moments[l][part][k]`` is the
    ``k``-th moment of all the terms so far, and ``size`` bounds their number of bits.
    ``dropped`` bounds that of the coefficients that were left out as rounding noise.
    A strand of a real recurrence stands for one ``part`` of a solution, real or imaginary.
    """

    def __init__(
        self, recurrence: Recurrence, seeds: Seeds, rows: int, keeps_terms: bool, part: int = 0
    ) -> None:
        self.part, self.is_real, self.stride = part, recurrence.is_real, recurrence.stride
        self.first, self.error = min(seeds)[0], inf
        self.seeds, self.size, self.dropped = seeds, 0, 0
        self.span = max(1, -(-recurrence.length // recurrence.stride))
        self._parts, self._rows = 1 if recurrence.is_real else 2, rows
        self.keeps_terms = keeps_terms
        self.terms: list[list[list[Any]]] = []
        self.moments: list[list[list[Any]]] = []
        self.widen(1)

    def widen(self, logs: int) -> None:
        """Make room for that many powers of the logarithm."""
        length = len(self.terms[0][0]) if self.terms else self.span
        while len(self.terms) < logs:
            self.terms.append([[ZERO] * length for _ in range(self._parts)])
            self.moments.append([[ZERO] * self._rows for _ in range(self._parts)])

    def append(self, term: Sequence[Sequence[Any]]) -> None:
        """Add one term, given by power of the logarithm and part."""
        self.widen(len(term))
        for power, lanes in enumerate(self.terms):
            for part, lane in enumerate(lanes):
                lane.append(term[power][part] if power < len(term) else ZERO)

    def sow(self, n: int) -> None:
        """Add the term that consists of the seeds at this index."""
        powers = range(1 + max((power for m, power in self.seeds if m == n), default=0))
        self.append([self.seeds.get((n, power), (ZERO, ZERO)) for power in powers])

    def absorb(self, count: int, binomials: list[list[int]]) -> None:
        """Add the last ``count`` terms to the moments."""
        for lanes, moments in zip(self.terms, self.moments, strict=True):
            for lane, sums in zip(lanes, moments, strict=True):
                fresh = lane[-count:]
                self.size = max(self.size, max(fresh).bit_length(), min(fresh).bit_length())
                sums[0] += sum(fresh)
                for k, weights in enumerate(binomials, 1):
                    sums[k] += sum(map(mul, weights, fresh))
        self.forget()

    def forget(self) -> None:
        """Drop the terms that are no longer needed."""
        if not self.keeps_terms:
            for lanes in self.terms:
                for lane in lanes:
                    del lane[: -self.span]

    def last_size(self) -> int:
        """The number of bits of the terms on which the next ones depend."""
        last = [lane[-self.span :] for lanes in self.terms for lane in lanes]
        return max(max(map(max, last)).bit_length(), min(map(min, last)).bit_length())


def absorb_all(strands: list[Strand], indices: range, sums: Sums) -> None:
    """Add the terms at these indices, the last computed, to the moments of each strand."""
    binomials = sums.weights(indices)
    for strand in strands:
        strand.absorb(len(indices), binomials)


def advance(recurrence: Recurrence, strands: list[Strand], start: int, count: int) -> None:
    """Compute ``count`` terms from index ``start`` on; `Q_0` vanishes at none of them."""
    depth, window = max(len(strand.terms) for strand in strands), _window(recurrence)
    streams = recurrence.values(start, count, depth)
    kernel = _advance_real if recurrence.is_real else _advance_complex
    if depth == 1:
        plain: Iterable[Any] = zip(
            *streams[0, :, 0], *(_rows(p, count) for p in streams[0, :, 1:]), strict=True
        )
        plain = list(plain) if len(strands) > 1 else plain
    else:
        tails = (zip(*(_rows(p, count) for p in parts), strict=True) for parts in streams[..., 1:])
        rows = list(zip(heads_of(streams), zip(*tails, strict=True), strict=True))
        plain = [(*head[0], *tail[0]) for head, tail in rows]
    for strand in strands:
        if len(strand.terms) == 1:
            kernel(plain, window, *strand.terms[0])
            continue
        for head, tail in rows:
            strand.append(divide(head, _pulls(strand, tail, window)))


def heads_of(streams: Any) -> Iterable[Any]:
    """The values of `-Q_0(n + S)`, each by power of `S` and part."""
    return zip(*(zip(*parts, strict=True) for parts in streams[..., 0]), strict=True)


def _rows(streams: Any, count: int) -> Iterable[tuple[Any, ...]]:
    return zip(*streams, strict=True) if len(streams) else repeat((), count)


def _advance_real(rows: Iterable[Any], window: Callable[..., Any], terms: list[Any]) -> None:
    append = terms.append
    for divisor, row in rows:
        append(sum(map(mul, row, window(terms))) // divisor)


def _advance_complex(rows: Iterable[Any], window: Any, real: list[Any], imag: list[Any]) -> None:
    for p, q, a, b in rows:
        x, y = window(real), window(imag)
        u = sum(map(mul, a, x)) - sum(map(mul, b, y))
        v = sum(map(mul, a, y)) + sum(map(mul, b, x))
        if q:
            u, v, p = u * p + v * q, v * p - u * q, p * p + q * q
        real.append(u // p)
        imag.append(v // p)


def resonate(recurrence: Recurrence, strands: list[Strand], n: int, multiplicity: int) -> None:
    """Compute the term at a root of `Q_0`: the logarithms move up and the seeds fill in."""
    depth = multiplicity + max(len(strand.terms) for strand in strands)
    row, window = recurrence.at(n, depth), _window(recurrence)
    head, tail = row[multiplicity:, :, 0].tolist(), row[..., 1:].tolist()
    for strand in strands:
        term = [strand.seeds.get((n, power), (ZERO, ZERO)) for power in range(multiplicity)]
        term += divide(head, _pulls(strand, tail, window))
        # Rounding makes up powers of the logarithm, which would slow down every later term.
        while len(term) > len(strand.terms):
            if (size := max(part.bit_length() for part in term[-1])) > NOISE_BITS:
                break
            strand.dropped = max(strand.dropped, size)
            term.pop()
        strand.append(term)


def _window(recurrence: Recurrence) -> Callable[..., Any]:
    """The function that picks, from the terms so far, those that the recurrence uses."""
    positions = [-j // recurrence.stride for j in recurrence.offsets[1:]]
    # The extra position makes the result a tuple; `map` stops before it.
    return itemgetter(*positions, -1) if positions else itemgetter(-1, -1)


def _pulls(strand: Strand, tail: Sequence[Any], window: Callable[..., Any]) -> list[list[Any]]:
    """The parts of `\\sum_{j \\ge 1} Q_j(n - j + S) w_{n-j}`, by power of the logarithm."""
    windows = [[window(lane) for lane in lanes] for lanes in strand.terms]
    pulls = []
    for power in range(len(windows)):
        u = v = ZERO
        for row, terms in zip(tail, windows[power:], strict=False):
            u += sum(map(mul, row[0], terms[0]))
            if len(row) == 2:
                u -= sum(map(mul, row[1], terms[1]))
                v += sum(map(mul, row[0], terms[1])) + sum(map(mul, row[1], terms[0]))
        pulls.append([u, v])
    return pulls


def divide(head: Sequence[Any], pulls: Sequence[Sequence[Any]]) -> list[Any]:
    """Divide by the polynomial ``head`` in `S`, from the highest power of the logarithm down."""
    term: list[Any] = []
    p, q = (*head[0], 0)[:2]
    for u, v in reversed(pulls):
        for factor, (x, y) in zip(head[1:], term, strict=False):
            u -= factor[0] * x
            if len(factor) == 2:
                u += factor[1] * y
                v -= factor[0] * y + factor[1] * x
        if q:
            norm = p * p + q * q
            term.insert(0, ((u * p + v * q) // norm, (v * p - u * q) // norm))
        else:
            term.insert(0, (u // p, v // p))
    return term
