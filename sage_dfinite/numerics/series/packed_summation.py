r"""
Summing many strands at once, in packed integers.

Up to a few thousand bits, the interpreter costs more than the arithmetic. So the terms of all
strands at one index, with their parts and powers of the logarithm, are packed in one integer.
Its images under `i` and the powers of `S` are packed too; then one scalar product with the
values of the recurrence's polynomials serves all strands. The results are exactly those of
:mod:`.summation`.
"""

from operator import itemgetter, mul
from typing import Any

from ..arithmetic.packing import Lanes
from .recurrences import Recurrence
from .summation import ZERO, Strand, Sums, divide, heads_of

# In bits. Past them the arithmetic dominates, and packing adds to it.
_LARGEST_TERMS, _LARGEST_LEAD = 8000, 1500


def pays_to_pack(recurrence: Recurrence, strands: list[Strand]) -> bool:
    """Whether packing saves more multiplications than it costs."""
    parts = 1 if recurrence.is_real else 2
    lanes = sum(len(strand.terms) for strand in strands) * parts
    if (lanes - 1) * len(recurrence.offsets) * parts <= 4 * lanes + 2:
        return False
    return recurrence.lead.bit_length() < _LARGEST_LEAD and all(
        strand.last_size() < _LARGEST_TERMS for strand in strands
    )


def advance_packed(
    recurrence: Recurrence, strands: list[Strand], start: int, count: int, sums: Sums
) -> int:
    """Compute and absorb up to ``count`` terms; stop early if they outgrow their lanes."""
    strands = sorted(strands, key=lambda strand: -len(strand.terms))
    depth, parts, stride = len(strands[0].terms), 1 if recurrence.is_real else 2, recurrence.stride
    streams = recurrence.values(start, count, depth)
    tails = streams[..., 1:].ravel()
    size = max(strand.last_size() for strand in strands)
    size += 32 + size // 16
    last = start + count * stride
    weight = max(recurrence.value_size(last), (sums.rows - 1) * last.bit_length())
    lists = [lane for strand in strands for lanes in strand.terms for lane in lanes]
    lanes = Lanes(len(lists), size + 1 + weight + (len(tails) + count).bit_length() + 16)
    images = _Images(strands, lanes, depth, parts)
    history: list[Any] = []
    for old in zip(*(lane[-strands[0].span :] for lane in lists), strict=True):
        history += images(list(old))
    copies = depth * parts
    # The extra position makes the result a tuple; `map` stops before it.
    window = itemgetter(
        *(copy - copies * (j // stride) for copy in range(copies) for j in recurrence.offsets[1:]),
        -1,
    )
    # These strands have logarithms, or need a complex division.
    is_plain = parts == 1 or not recurrence.coefficients[:, 1, 0].any()
    slow = [len(s.terms) for s in strands if len(s.terms) > 1 or not is_plain]
    terms, largest = [], 0
    for head, tail in zip(heads_of(streams), zip(*tails, strict=True), strict=True):
        pulls = lanes.unpacked(sum(map(mul, tail, window(history))))
        values = _divided(head, pulls, slow, parts) if slow else []
        divisor = head[0][0]
        values += [pull // divisor for pull in pulls[len(values) :]]
        if (length := max(map(abs, values)).bit_length()) > size:
            break
        terms.append(values)
        largest = max(largest, length)
        history += images(values)
    if terms:
        for lane, fresh in zip(lists, zip(*terms, strict=True), strict=True):
            lane += fresh
        packed = history[-copies * len(terms) :: copies]
        _absorb(strands, lanes, packed, range(start, last, stride), sums, largest)
    return len(terms)


def _divided(head: list[Any], pulls: list[Any], depths: list[int], parts: int) -> list[Any]:
    values: list[Any] = []
    for depth in depths:
        own = range(len(values), len(values) + depth * parts, parts)
        for term in divide(head, [(pulls[k], pulls[k + 1] if parts > 1 else ZERO) for k in own]):
            values += term[:parts]
    return values


class _Images:
    """Packs `S^d i^p w` for each `d` and `p`, given the values of all lanes of a term `w`."""

    def __init__(self, strands: list[Strand], lanes: Lanes, depth: int, parts: int) -> None:
        self._lanes, self._is_complex, self._others = lanes, parts == 2, []
        for d, p in [(d, p) for d in range(depth) for p in range(parts)][1:]:
            # Positions in the list of the values, their negatives and a zero.
            sources: list[int] = []
            for strand in strands:
                powers, first = len(strand.terms), len(sources)
                for k in range(first + d * parts, first + (powers + d) * parts):
                    rotated = k if not p else k - 1 if k % 2 else lanes.count + k + 1
                    sources.append(rotated if k < first + powers * parts else -1)
            while sources[-1] == -1:
                sources.pop()
            self._others.append((Lanes(len(sources), lanes.width - 1).packed, sources))

    def __call__(self, values: list[Any]) -> list[Any]:
        images = [self._lanes.packed(values)]
        if self._others:
            pool = [*values, *[-v for v in values if self._is_complex], ZERO].__getitem__
            images += [packed(map(pool, sources)) for packed, sources in self._others]
        return images


def _absorb(
    strands: list[Strand], lanes: Lanes, terms: list[Any], indices: range, sums: Sums, size: int
) -> None:
    moments = [lane for strand in strands for powers in strand.moments for lane in powers]
    totals = [sum(terms), *(sum(map(mul, terms, row)) for row in sums.weights(indices))]
    for k, total in enumerate(totals):
        for lane, value in zip(moments, lanes.unpacked(total), strict=True):
            lane[k] += value
    for strand in strands:
        strand.size = max(strand.size, size)
        strand.forget()
