"""
A quick way to see that an ansatz has no relation.

It is the algorithm of :mod:`.approximants` without the basis, on machine integers. The prime is so
small that sums of products need no reduction, so a step is one outer product in NumPy.
"""

from collections.abc import Sequence

import numpy
from numpy.typing import NDArray
from sage.rings.finite_rings.finite_field_constructor import GF

from ..shapes import Polynomial

Residues = NDArray[numpy.int64]

PRIME = 8_388_593
_MOST_TERMS = 1 << 16


def residues(series: Polynomial, length: int) -> Residues | None:
    """The first terms of a multiple of a series over the rationals, if they are of use."""
    image = series.numerator().change_ring(GF(PRIME))
    if length > _MOST_TERMS or not series.denominator() % PRIME:
        return None
    return numpy.array([int(c) for c in image.padded_list(length)], dtype=numpy.int64)


def derivatives(series: Residues, order: int, is_theta: bool) -> list[Residues]:
    """The `f^{(i)}`, or the `x^i f^{(i)}`."""
    members, indices = [series], numpy.arange(len(series))
    for i in range(order):
        last = members[-1]
        members.append(
            (last * (indices - i) if is_theta else (last * indices[: len(last)])[1:]) % PRIME
        )
    return members


def powers(series: Residues, order: int) -> list[Residues]:
    """The `f^i`."""
    members = [(numpy.arange(len(series)) == 0).astype(numpy.int64)]
    for _ in range(order):
        members.append(numpy.convolve(members[-1], series)[: len(series)] % PRIME)
    return members


def may_have_relation(members: Sequence[Residues], precision: int, spare: int) -> bool:
    """Whether a vector of the least basis meets the last ``spare`` conditions unchanged."""
    size, rest = len(members), numpy.array([member[:precision] for member in members]).T.copy()
    ranks, is_quiet = numpy.arange(size), numpy.ones(size, dtype=bool)
    products = numpy.empty_like(rest)
    for step in range(precision):
        row = rest[step] % PRIME
        if step >= precision - spare:
            is_quiet &= row == 0
            if not is_quiet.any():
                return False
        best = ranks.argmin()
        if not row[best]:
            if not len(live := row.nonzero()[0]):
                continue
            best = live[ranks[live].argmin()]
        pivot = rest[step:, best] % PRIME
        factors = row * pow(int(row[best]), -1, PRIME) % PRIME
        rest[step + 1 :] -= numpy.multiply(pivot[1:, None], factors, out=products[step + 1 :])
        rest[step + 1 :, best] = pivot[:-1]
        ranks[best] += size
    return True
