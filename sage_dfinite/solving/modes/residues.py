r"""
The inverse of Laplace's transform of a rational function, without naming its poles.

The function with the transform `N/D` is the sum of the residues of `N(s) e^{st}/D(s)`. The roots
`r` of an irreducible factor `f` of `D` are conjugate, so one computation modulo `f` serves for all
of them. It gives a *mode* `\sum_{f(r) = 0} \sum_k c_k(r)\, t^k e^{rt}`.
"""

from math import factorial
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial

Factors = list[tuple[Polynomial, int]]


class Mode(NamedTuple):
    """The coefficients `c_k` are the ``tops`` over the ``bottom``, all modulo the ``factor``."""

    factor: Polynomial
    tops: list[Polynomial]
    bottom: Polynomial

    def coefficients(self) -> list[Polynomial]:
        """The `c_k` as polynomials in the root."""
        inverse = _inverse(self.bottom, self.factor)
        return [top * inverse % self.factor for top in self.tops]


def mode_of(top: Polynomial, bottom: Polynomial, factor: Polynomial, multiplicity: int) -> Mode:
    """
    The residues at the roots of a factor, which the ``bottom`` has with this multiplicity.

    EXAMPLES::

        sage: from sage_dfinite.solving.modes.residues import mode_of
        sage: s = polygen(QQ, 's')
        sage: mode_of(s, (s - 3)^2, s - 3, 2).coefficients()
        [1, 3]
    """
    n = _taylor(top, factor, multiplicity)
    d = _taylor(bottom, factor, 2 * multiplicity)[multiplicity:]
    # The terms of the quotient of the two series, each times d[0]^(j + 1).
    scaled: list[Polynomial] = []
    for j in range(multiplicity):
        known = sum(scaled[i] * d[j - i] * d[0] ** (j - i - 1) for i in range(j))
        scaled.append((n[j] * d[0] ** j - known) % factor)
    tops = [c * d[0] ** k % factor / factorial(k) for k, c in enumerate(reversed(scaled))]
    return Mode(factor, tops, d[0] ** multiplicity % factor)


def _taylor(polynomial: Polynomial, factor: Polynomial, length: int) -> list[Polynomial]:
    terms = []
    for j in range(1, length + 1):
        terms.append(polynomial % factor)
        polynomial = polynomial.derivative() / j
    return terms


def _inverse(value: Polynomial, factor: Polynomial) -> Polynomial:
    if value.is_constant():
        return value.parent()(1 / value[0])
    if factor.degree() > 2:
        return value.inverse_mod(factor)
    conjugate = value.parent()([value[0] - value[1] * factor[1], -value[1]])
    return conjugate / (value * conjugate % factor)[0]


def multiplied(first: Factors, second: Factors) -> Factors:
    """The factors of a product."""
    counts = [(f, m + sum(n for g, n in second if g == f)) for f, m in first]
    return counts + [(g, n) for g, n in second if all(f != g for f, _ in first)]
