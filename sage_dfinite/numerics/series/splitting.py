r"""
Summing local series by binary splitting.

A stretch of the recurrence is a matrix over `\ZZ[i][S]/(S^L)` with one denominator. It takes the
last terms before the stretch to the last terms in it and to its moments. Stretches are
multiplied in a balanced tree until their entries are about as long as the terms, and then
applied to the terms in fixed point. So the time is nearly linear in the number of digits, and
the memory linear (the method of the Chudnovskys and of van der Hoeven).

Arrays have the axes ``[power of S, part, stretch, row, column]``, so that each level of the tree
is a few calls to NumPy.
"""

from collections.abc import Callable
from math import log2
from typing import Any

import gmpy2
import numpy
from gmpy2 import mpz

from .recurrences import Recurrence
from .summation import ZERO, Strand, Sums, divide

_gcd = numpy.frompyfunc(gmpy2.gcd, 2, 1)
_divexact = numpy.frompyfunc(gmpy2.divexact, 2, 1)
_CANCELLED_BITS = 3000


def stretch_length(recurrence: Recurrence, strands: list[Strand], n: int, sums: Sums) -> int:
    """How many terms to take at once from index ``n``; 0 if term by term is faster."""
    size = max(strand.last_size() for strand in strands)
    if size < 3000 or not recurrence.is_exact:
        return 0
    span, used, count = strands[0].span, len(recurrence.offsets) - 1, len(strands)
    entry = recurrence.lead.bit_length() + recurrence.order * log2(n + size)
    bits = size * min(1, 2 * count / span)
    # Both estimates are in microseconds per term.
    direct = count * (used + 2 + sums.size) * (0.1 + _product_time(size, entry + 64))
    tree = span * 3 * _product_time(bits / 2, bits / 2)
    application = count * (1 + 2.5 / span) * _product_time(size, bits)
    split = (span + sums.size) * span * (0.5 + (tree + application) * entry / bits)
    return max(int(bits / entry), 2 * span) if split < direct else 0


def _product_time(long: float, short: float) -> float:
    long, short = max(long, short), min(long, short)
    return long * 1.3e-5 * min(short / 64 * 1.2, 160 * (short / 30000) ** 0.33 + 1)


def leap(recurrence: Recurrence, strands: list[Strand], start: int, count: int, sums: Sums) -> int:
    """Take about ``count`` terms from index ``start`` on, and return how many it was."""
    span, depth = strands[0].span, max(len(strand.terms) for strand in strands)
    stretches = 1 << max(0, (count // (2 * span)).bit_length() - 1)
    length = max(span, count // stretches)
    matrix, denominator = _leaves(recurrence, start, stretches, length, depth, span, sums)
    is_cancelled = False
    while matrix.shape[2] > 1:
        first, second = matrix[:, :, ::2], matrix[:, :, 1::2]
        matrix = _product(second, first[..., :span, :], numpy.matmul)
        matrix[..., span:, :] += _product(first[..., span:, :], denominator[:, :, 1::2])
        denominator = _product(denominator[:, :, ::2], denominator[:, :, 1::2])
        if not is_cancelled and denominator[0, 0, 0, 0, 0].bit_length() > _CANCELLED_BITS:
            matrix, denominator, is_cancelled = *_cancelled(matrix, denominator), True
    for strand in strands:
        _apply(matrix[:, :, 0], denominator[:, :, 0, 0, 0], strand)
    return stretches * length


def _product(a: Any, b: Any, times: Callable[[Any, Any], Any] = numpy.multiply) -> Any:
    """The product in `\\ZZ[i][S]/(S^L)`."""
    if a.shape[:2] == (1, 1):
        return times(a, b)
    powers = []
    for power in range(len(a)):
        pairs = [(a[k], b[power - k]) for k in range(power + 1)]
        terms = [_gaussian_product(x, y, times) for x, y in pairs]
        powers.append(sum(terms[1:], terms[0]))
    return numpy.stack(powers)


def _gaussian_product(x: Any, y: Any, times: Callable[[Any, Any], Any]) -> Any:
    if len(x) == 1:
        return times(x, y)
    real, imag = times(x, y)
    return numpy.stack([real - imag, times(x[0] + x[1], y[0] + y[1]) - real - imag])


def _leaves(
    recurrence: Recurrence,
    start: int,
    stretches: int,
    length: int,
    depth: int,
    span: int,
    sums: Sums,
) -> tuple[Any, Any]:
    """The matrices and denominators of consecutive stretches of ``length`` terms."""
    count, stride = stretches * length, recurrence.stride
    table = recurrence.table(start, count, depth)
    table = _divexact(table, _gcd.reduce(table.reshape(-1, count), axis=0))
    table = table.reshape(*table.shape[:3], stretches, length).transpose(4, 0, 1, 3, 2)
    weights = numpy.array(sums.weights(range(start, start + count * stride, stride)), dtype=object)
    weights = weights.reshape(-1, stretches, length).T
    positions = [span - j // stride for j in recurrence.offsets[1:]]
    matrix = numpy.full((*table.shape[1:4], span + sums.size, span), ZERO, dtype=object)
    matrix[0, 0, :, range(span), range(span)] = mpz(1)
    denominator = None
    for coefficients, weight in zip(table, weights, strict=True):
        head, tail = coefficients[..., :1, None], coefficients[..., None, 1:]
        term = _product(tail, matrix[..., positions, :], numpy.matmul)[..., 0, :]
        kept = _product(matrix[..., 1:, :], head)
        matrix[..., : span - 1, :], matrix[..., span - 1, :] = kept[..., : span - 1, :], term
        matrix[..., span:, :] = kept[..., span - 1 :, :]
        matrix[..., span, :] += term
        matrix[..., span + 1 :, :] += term[..., None, :] * weight[:, :, None]
        denominator = head if denominator is None else _product(denominator, head)
    return matrix, denominator


def _cancelled(matrix: Any, denominator: Any) -> tuple[Any, Any]:
    """Remove the common factor of each stretch, which is most of the factorials."""
    common = denominator[0, 0, :, 0, 0]
    for array in (denominator, matrix):
        for entries in numpy.moveaxis(array, 2, -1).reshape(-1, len(common)):
            common = _gcd(common, entries)
    common = common[:, None, None]
    return _divexact(matrix, common), _divexact(denominator, common)


def _apply(matrix: Any, denominator: Any, strand: Strand) -> None:
    """Move a strand over a stretch. Each new term and moment is wrong by less than 2 a part."""
    depth, span = len(strand.terms), strand.span
    # The operator S lowers the power of the logarithm, so the highest power comes first.
    window = numpy.array([[lane[-span:] for lane in lanes] for lanes in strand.terms[::-1]], object)
    values = _product(matrix[:depth], window[..., None], numpy.matmul)[::-1, :, :, 0]
    head = denominator[:depth].tolist()
    sizes = [max(part.bit_length() for part in parts) for parts in head]
    guard = (depth - 1) * (max(sizes) - sizes[0] + 5)
    for row in range(values.shape[2]):
        pulls = [[*(part << guard for part in parts), ZERO][:2] for parts in values[:, :, row]]
        for lanes, moments, parts in zip(
            strand.terms, strand.moments, divide(head, pulls), strict=True
        ):
            for lane, sums, part in zip(lanes, moments, parts, strict=False):
                if row < span:
                    lane[row - span] = part >> guard
                else:
                    sums[row - span] += part >> guard
