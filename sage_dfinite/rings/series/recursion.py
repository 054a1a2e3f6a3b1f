r"""
The power series solutions of a linear equation whose coefficients are power series.

Let `m` be the least of the numbers `v(a_i) - i`, and `b_i = a_i x^{-i-m}`. Then `x^{-m} L` is
`\sum b_i \, x^i \partial^i`, and its coefficient of `x^n` in `L y = h` reads

.. MATH:: q(n) y_n + \sum_{k < n} \sum_i b_{i, n - k} \, k^{\underline{i}} \, y_k = h_{n + m},

with the indicial polynomial `q(n) = \sum b_i(0) n^{\underline{i}}`. So `y_n` follows from the
earlier coefficients unless `n` is a root of `q`; there it is free, and the earlier ones must meet
a condition. This is section 5 of [JP2017]_, with the rows of the recursion matrix renumbered.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from math import perm, prod
from typing import Any

from .nodes import ZERO, Node, Polynomial
from .scalars import convert, first_nonzero, join, natural_roots, over, polynomials

_LEAF = 16


class Recursion:
    """The recursion of an equation whose leading coefficient is not zero."""

    def __init__(self, coefficients: Sequence[Node], right_side: Node = ZERO) -> None:
        self._coefficients, self._right_side = coefficients, right_side
        self.field = join(node.field for node in (*coefficients, right_side))
        self.order = len(coefficients) - 1
        self.leading_valuation = coefficients[-1].valuation()
        starts = [first_nonzero(a.series(self.leading_valuation + 1)) for a in coefficients]
        self.shift = min(v - i for i, v in enumerate(starts) if v is not None)
        self.is_regular = self.shift == self.leading_valuation - self.order

    @cached_property
    def indicial(self) -> Any:
        """The polynomial `q`."""
        ring = polynomials(self.field)
        factors = [ring.gen() - k for k in range(self.order)]
        rows = self._rows(1, self.field)
        return sum(b[0] * prod(factors[:i], start=ring.one()) for i, b in enumerate(rows))

    @cached_property
    def free(self) -> list[int]:
        """The indices of the coefficients that the recursion does not give."""
        return natural_roots(self.indicial) if self.leading_valuation else list(range(self.order))

    @property
    def needed(self) -> int:
        """The number of terms after which a solution is determined."""
        return self.free[-1] + 1 if self.free else 0

    def _rows(self, length: int, K: Any) -> list[Any]:
        return [
            over(a.series(length + i + self.shift), K).shift(-i - self.shift)
            for i, a in enumerate(self._coefficients)
        ]

    def extended(
        self, known: Sequence[Any], length: int, values: Mapping[int, Any] | Any, K: Any
    ) -> tuple[list[Any], dict[int, Any]]:
        """
        The first coefficients over ``K``, with ``values[n]`` at each free index `n`.

        Also return what is left of the equations at the new free indices; it must vanish.
        """
        terms, ring, start = list(known), polynomials(K), len(known)
        rows, free, defects = self._rows(length, K), set(self.free), {}
        indicial = over(self.indicial, K)
        right = over(self._right_side.series(length + self.shift), K).shift(-self.shift)
        rest = right.padded_list(length)
        is_banded = all(isinstance(a, Polynomial) for a in self._coefficients)
        width = max(b.degree() for b in rows) if is_banded else _LEAF
        band = [[(i, b[j]) for i, b in enumerate(rows) if b[j]] for j in range(width + 1)]
        band_rows = [(j, entries) for j, entries in enumerate(band) if j and entries]

        def one_by_one(low: int, high: int, earliest: int) -> None:
            for n in range(low, high):
                value = rest[n]
                for j, entries in band_rows:
                    if n - j < earliest:
                        break
                    if terms[n - j]:
                        value -= sum(c * perm(n - j, i) for i, c in entries) * terms[n - j]
                if n in free:
                    defects[n] = value
                terms.append(convert(values[n], K) if n in free else value / indicial(n))

        def subtract(low: int, middle: int, high: int) -> None:
            """Take the terms from ``low`` to ``middle`` into the equations up to ``high``."""
            effect = ring.zero()
            for i, b in enumerate(rows):
                if b:
                    weighted = ring([perm(k, i) * terms[k] for k in range(low, middle)])
                    effect += b._mul_trunc_(weighted, high - low)
            for n, c in enumerate(effect.shift(low - middle), middle):
                rest[n] -= c

        def by_halves(low: int, high: int) -> None:
            if high - low <= _LEAF:
                one_by_one(low, high, low)
            else:
                middle = (low + high) // 2
                by_halves(low, middle)
                subtract(low, middle, high)
                by_halves(middle, high)

        if is_banded:
            one_by_one(start, length, 0)
        else:
            subtract(0, start, length)
            by_halves(start, length)
        return terms, defects
