"""A batch of terms, by the compiled kernel or by the faster of its two twins."""

from operator import add
from types import ModuleType

from .. import kernel
from .packed_summation import advance_packed, pays_to_pack
from .recurrences import Recurrence
from .summation import Strand, Sums, absorb_all, advance

# Ctrl-C is seen between batches.
_LONGEST_BATCH = 512


def take(recurrence: Recurrence, strands: list[Strand], n: int, count: int, sums: Sums) -> int:
    """Add up to ``count`` terms one by one, and return how many it was."""
    count = min(count, _LONGEST_BATCH)
    if kernel.compiled:
        _take_compiled(kernel.compiled, recurrence, strands, n, count, sums)
        return count
    left, stride = count, recurrence.stride
    while left > 8 and pays_to_pack(recurrence, strands):
        if not (done := advance_packed(recurrence, strands, n, left, sums)):
            break
        n, left = n + done * stride, left - done
    if left:
        advance(recurrence, strands, n, left)
        absorb_all(strands, range(n, n + left * stride, stride), sums)
    return count


def _take_compiled(
    compiled: ModuleType,
    recurrence: Recurrence,
    strands: list[Strand],
    n: int,
    count: int,
    sums: Sums,
) -> None:
    span, size, keeps_terms = strands[0].span, sums.size, strands[0].keeps_terms
    room = span + (count if keeps_terms else 1)
    lanes = [lane for strand in strands for parts in strand.terms for lane in parts]
    totals = [lane for strand in strands for parts in strand.moments for lane in parts]
    depths = tuple(len(strand.terms) for strand in strands)
    last = [term for lane in lanes for term in lane[-span:]]
    terms, moments, sizes = compiled.advance(
        recurrence.flat, depths, last, span, room, sums, n, count
    )
    for k, (lane, total) in enumerate(zip(lanes, totals, strict=True)):
        lane[-span:] = terms[k * room + (not keeps_terms) : (k + 1) * room]
        total[:] = map(add, total, moments[k * size : (k + 1) * size])
    for strand, largest in zip(strands, sizes, strict=True):
        strand.size = max(strand.size, largest)
