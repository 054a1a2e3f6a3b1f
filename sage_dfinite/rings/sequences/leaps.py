r"""
One far term of a sequence, without the terms before it.

A recurrence of order `s` is a matrix of polynomials in `n` that moves a window of `s` terms one
place on. Such matrices are multiplied in a balanced tree until their entries are about as long as
the terms, and then applied to the window, which is reduced to lowest terms. So the memory is that
of a few windows, and the time nearly linear in the length of the answer.

A rational function needs no tree: `P(x)/Q(x) = P(x) Q(-x)/Q(x) Q(-x)` has an even denominator, so
one product halves the index (the method of Bostan and Mori).
"""

from collections.abc import Sequence
from functools import cached_property
from math import gcd

from sage.arith.functions import lcm
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..series.scalars import convert
from .shapes import Constant, Matrix, Polynomial

# The leaves of the tree are the values of one product of so many matrices of polynomials.
_BLOCK = 32
# A product of matrices costs the cube of the order, and a plain step only the order.
LARGEST_SPLIT_ORDER = 10


def rational_term(top: Polynomial, bottom: Polynomial, index: int) -> Constant:
    """The coefficient of ``x^index`` in a quotient of polynomials."""
    ring = top.parent()
    while index:
        mirrored = bottom(-ring.gen())
        top = ring((top * mirrored).list()[index % 2 :: 2])
        index //= 2
        # The last steps need few coefficients, and those are the longest.
        top = top.truncate(index + 1)
        bottom = ring(bottom._mul_trunc_(mirrored, 2 * index + 1).list()[::2])
    return top[0] / bottom[0]


class Stepper:
    r"""
    The recurrence `\sum q_j(n) a_{n + j} = 0`.

    If only every ``stride``-th `q_j` occurs, a window holds only every ``stride``-th term.
    """

    def __init__(self, recurrence: Sequence[Polynomial]) -> None:
        self.stride = gcd(*(j for j, q in enumerate(recurrence) if q)) or 1
        *self._lower, self._lead = recurrence[:: self.stride]
        self.order = len(self._lower)
        self._is_rational = self._lead.base_ring() is QQ
        if self._is_rational:
            scale = lcm([q.denominator() for q in recurrence])
            *self._lower, self._lead = (
                (q * scale).change_ring(ZZ) for q in (*self._lower, self._lead)
            )

    def advanced(self, window: list[Constant], start: int, steps: int) -> list[Constant]:
        """The window that begins at the index ``start``, so many places on."""
        K = window[0].parent()
        while steps >= _BLOCK and self.order <= LARGEST_SPLIT_ORDER and any(window):
            blocks = min(steps // _BLOCK, self._blocks_for(window, start))
            product, bottom = self._product(start, blocks)
            scale = lcm([c.denominator() for c in window]) if K is QQ else K.one()
            tops = [ZZ(c * scale) for c in window] if K is QQ else window
            rows = product.rows() if K is QQ else [[convert(c, K) for c in r] for r in product]
            bottom = bottom * scale if K is QQ else convert(bottom, K)
            window = [sum(a * c for a, c in zip(row, tops, strict=True)) / bottom for row in rows]
            start, steps = start + blocks * _BLOCK * self.stride, steps - blocks * _BLOCK
        for n in range(start, start + steps * self.stride * any(window), self.stride):
            total = sum(convert(q(n), K) * c for q, c in zip(self._lower, window, strict=True) if q)
            window = [*window[1:], -total / convert(self._lead(n), K)]
        return window

    def _blocks_for(self, window: list[Constant], start: int) -> int:
        """So many blocks that their product is not much longer than the terms."""
        size = max(map(bits, window)) if window[0].parent() is QQ else start
        per_step = max(1, self._lead.degree()) * (start + 2).bit_length()
        return max(16, size // (per_step * _BLOCK))

    @cached_property
    def _block(self) -> tuple[list[Polynomial], Polynomial]:
        ring = self._lead.parent()
        rows = [[ring(int(i == j)) for j in range(self.order)] for i in range(self.order)]
        bottom = ring.one()
        for k in range(_BLOCK):
            n = ring.gen() + k * self.stride
            lead, lower = self._lead(n), [q(n) for q in self._lower]
            columns = zip(*rows, strict=True)
            last = [-sum(q * p for q, p in zip(lower, c, strict=True)) for c in columns]
            rows, bottom = [*([lead * p for p in row] for row in rows[1:]), last], bottom * lead
        entries, common = [p for row in rows for p in row], bottom
        for p in entries:
            common = common.gcd(p)
        return [p // common for p in entries], bottom // common

    def _product(self, start: int, blocks: int) -> tuple[Matrix, Constant]:
        if blocks == 1:
            entries, bottom = self._block
            n = ZZ(start)
            values = [p(n) for p in entries]
            return matrix(bottom.base_ring(), self.order, self.order, values), bottom(n)
        half = blocks // 2
        first, below = self._product(start, half)
        second, bottom = self._product(start + half * _BLOCK * self.stride, blocks - half)
        product, bottom = second * first, bottom * below
        if self._is_rational and self.order > 1:
            # For a counting sequence most of the denominator cancels.
            common, entries = bottom, product.list()
            for c in entries:
                common = common.gcd(c)
            entries = [c.divide_knowing_divisible_by(common) for c in entries]
            return product.parent()(entries), bottom // common
        return product, bottom


def bits(c: Constant) -> int:
    """The length of a rational number."""
    return c.numerator().nbits() + c.denominator().nbits()
