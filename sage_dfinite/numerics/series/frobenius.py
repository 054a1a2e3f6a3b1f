r"""
Solutions of `x Y' = G(x) Y` near 0, for an analytic matrix `G`.

A solution is a sum of *families* `x^\lambda \sum_{n,l} Y_{n,l} \, x^n \log(x)^l/l!`, in which

.. MATH:: (\lambda + n - G_0) Y_{n,l} = \sum_{j \ge 1} G_j Y_{n-j,l} - Y_{n,l+1}.

The first terms are given, up to an index past which the matrix on the left is invertible. The
others are found in balls, and the rest is bounded as in the manual's page on error bounds.
"""

from collections.abc import Sequence
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBall
from sage.rings.real_arb import RBF, RealBall

from ..arithmetic.balls import horner
from .systems import BallMatrix, convolved, is_real_matrix, largest_entry, widened


class Family(NamedTuple):
    """``terms[l][n]`` is the column `Y_{n,l}`."""

    exponent: ComplexBall
    terms: list[list[BallMatrix]]


def least_length(family: Family, growth: RealBall) -> int:
    """A number of terms from which the bound holds, if ``growth`` bounds the norm of `G`."""
    margin = 2 * (growth + RBF(family.exponent.above_abs()) + 1)
    return max(int(margin.upper().ceil()), len(family.terms[0]))


class SummedFamily:
    """A family in the unit disc, from as many terms as there are ``coefficients`` `G_j`."""

    def __init__(
        self, family: Family, coefficients: Sequence[BallMatrix], growth: RealBall, is_real: bool
    ) -> None:
        self._exponent, self._length = family.exponent, len(coefficients)
        self._terms = terms = [list(row) for row in family.terms]
        given = (term for row in terms for term in row)
        self._is_real = (
            is_real and self._exponent.imag().is_zero() and all(map(is_real_matrix, given))
        )
        first, *others = coefficients
        while len(others) > 1 and all(c.is_zero() for c in others[-1].list()):
            others.pop()
        one = first.parent().one()
        for n in range(len(terms[0]), self._length):
            inverse, higher = ~(one * (self._exponent + n) - first), terms[0][0].parent().zero()
            for row in reversed(terms):
                row.append(higher := inverse * (convolved(others, row) - higher))
        head = sum(largest_entry(term) for row in terms for term in row)
        room = self._length - RBF(self._exponent.above_abs()) - 1 - growth
        self._tail = growth * head / room

    def at(self, x: ComplexBall, radius: ComplexBall) -> BallMatrix:
        """The value at `x`, with principal branches; the terms are in powers of ``x/radius``."""
        u, exponent = x / radius, self._exponent
        error = self._tail * RBF(u.above_abs()) ** self._length
        is_real = self._is_real and u.imag().is_zero()
        sums = [widened(horner(row, u), error, is_real) for row in self._terms]
        total = sums.pop()
        while sums:
            total = total * (x.log() / len(sums)) + sums.pop()
        return total * x**exponent
