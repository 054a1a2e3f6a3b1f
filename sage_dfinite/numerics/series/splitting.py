r"""
Summing local series by binary splitting.

The matrices of single terms are multiplied in a balanced tree until their entries are about as
long as the terms, and then applied to the terms in fixed point. So the time is nearly linear in the
number of digits, and the memory linear (the method of the Chudnovskys and of van der Hoeven).
"""

from math import ceil, log2
from operator import add

import numpy

from .. import kernel
from .recurrences import Recurrence
from .summation import ZERO, Strand, Sums, divide
from .trees import Integers, Tree, matrix_product, stretch

_LEAF_BITS, _CANCELLED_BITS = 600, 3000
_MOST_MATRIX_BITS = 3e8


def _term_bits(recurrence: Recurrence, n: int) -> float:
    """By how much one term lengthens the entries of a matrix."""
    return recurrence.lead.bit_length() + recurrence.order * log2(n + 2)


def stretch_length(recurrence: Recurrence, strands: list[Strand], n: int, sums: Sums) -> int:
    """How many terms to take at once from index ``n``; 0 if term by term is faster."""
    size = max(strand.last_size() for strand in strands)
    if size < 3000 or not recurrence.is_exact:
        return 0
    has_transforms = kernel.compiled and kernel.compiled.HAS_TRANSFORMS
    choose = _bits_with_transforms if has_transforms else _bits_with_gmp
    entry = _term_bits(recurrence, n + size)
    bits = choose(recurrence, strands, sums, size, entry)
    return max(int(bits / entry), 2 * strands[0].span) if bits else 0


def _bits_with_gmp(
    recurrence: Recurrence, strands: list[Strand], sums: Sums, size: int, entry: float
) -> float:
    """The best length of the entries, or 0. The estimates are in microseconds per term."""
    span, used, count = strands[0].span, len(recurrence.offsets) - 1, len(strands)
    bits, call = size * min(1, 2 * count / span), 0.02 if kernel.compiled else 0.1
    direct = count * (used + 2 + sums.size) * (call + _product_time(size, entry + 64))
    tree = span * 3 * _product_time(bits / 2, bits / 2)
    application = count * (1 + 2.5 / span) * _product_time(size, bits)
    split = (span + sums.size) * span * (5 * call + (tree + application) * entry / bits)
    return bits if split < direct else 0


def _bits_with_transforms(
    recurrence: Recurrence, strands: list[Strand], sums: Sums, size: int, entry: float
) -> float:
    """The same if each entry is transformed once, so that a product of matrices is quadratic."""
    span, used, parts = strands[0].span, len(recurrence.offsets) - 1, 2 - recurrence.is_real
    limbs, direct = ceil(entry / 64), 0.0
    for strand in strands:
        depth = len(strand.terms)
        passes = (0.55 * used * parts * (depth + 1) + 4) * limbs + sums.rows
        direct += parts * depth * passes * strand.last_size() / 64000
    ring = parts * max(len(strand.terms) for strand in strands)
    entries = (span + sums.size) * span
    bits = min(size / 2, _MOST_MATRIX_BITS / (entries * ring))
    rate = (0.28 + 0.09 * len(strands) * size / (2 * bits)) * (size / 30000) ** 0.2
    split = entries * ring**1.2 * rate * entry / 64 + 100 * entry / bits
    return bits if split < direct else 0


def _product_time(long: float, short: float) -> float:
    long, short = max(long, short), min(long, short)
    return long * 1.3e-5 * min(short / 64 * 1.2, 160 * (short / 30000) ** 0.33 + 1)


def leap(recurrence: Recurrence, strands: list[Strand], start: int, count: int, sums: Sums) -> int:
    """Take about ``count`` terms from index ``start`` on, and return how many it was."""
    span, depth = strands[0].span, max(len(strand.terms) for strand in strands)
    entry = _term_bits(recurrence, start + count)
    levels = max(0, (count // max(span, int(_LEAF_BITS / entry))).bit_length() - 1)
    length = max(span, count >> levels)
    tree = Tree(start, length, levels, int(_CANCELLED_BITS / (entry * length)).bit_length())
    matrix, denominator = stretch(recurrence, tree, depth, span, sums)
    for own in {len(strand.terms) for strand in strands}:
        _apply(matrix[:own], denominator[:own], [s for s in strands if len(s.terms) == own])
    return length << levels


def _apply(matrix: Integers, denominator: Integers, strands: list[Strand]) -> None:
    """
    Move strands over a stretch. Each new term and moment is wrong by less than 2 a part.

    The last terms are divided first, with so many more bits that the matrix makes their errors
    add up to less than 1.
    """
    depth, parts, _, span = matrix.shape
    head = denominator.tolist()
    sizes = [max(part.bit_length() for part in own) for own in head]
    guard = (depth - 1) * (max(sizes) - sizes[0] + 5) + (4 * depth * span).bit_length()
    guard += max(entry.bit_length() for entry in matrix.flat)
    window = numpy.empty((depth, parts, span, len(strands)), dtype=object)
    for k, column in numpy.ndindex(span, len(strands)):
        terms = strands[column].terms
        pulls = [[*(lane[k - span] << guard for lane in lanes), ZERO][:2] for lanes in terms]
        # The operator S lowers the power of the logarithm, so the highest power comes first.
        for power, quotient in enumerate(reversed(divide(head, pulls))):
            for part in range(parts):
                window[power, part, k, column] = quotient[part]
    values = matrix_product(matrix, window)[::-1] >> guard
    for column, strand in enumerate(strands):
        for power, part in numpy.ndindex(depth, parts):
            moved = values[power, part, :, column]
            strand.terms[power][part][-span:] = moved[:span]
            totals = strand.moments[power][part]
            totals[:] = map(add, totals, moved[span:])
