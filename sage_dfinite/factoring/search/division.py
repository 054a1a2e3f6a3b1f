r"""
Long division by the images of the monomials under an operator.

For an operator `L` of order `n`, `x^n L(x^k) = x^k T_k(x)`, where `T_k` has a degree `\Delta` that
does not depend on `k`, except at the roots of its leading coefficient `I(k)`: the indicial
polynomial at infinity. So the leading term of `x^n L(y)` can be cancelled by adding a multiple of
a monomial to `y`, again and again. Each step costs a few operations on whole polynomials, and
powers that do not occur cost nothing.
"""

from collections.abc import Sequence
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ...constants import FlatRing, flat_ring, parameters
from ...operators.closures import substituted


class Division:
    """The division for an operator with polynomial coefficients over a field."""

    def __init__(self, coefficients: Sequence[Any], flat: FlatRing) -> None:
        self.flat = flat
        order = len(coefficients) - 1
        self._rows = [self._shifted(a, order - i) for i, a in enumerate(coefficients)]
        self._height = max(map(self._degree, self._rows))

    def _degree(self, p: Any) -> int:
        return p.degree()

    def _shifted(self, p: Any, k: int) -> Any:
        return p.shift(k)

    def _top(self, p: Any) -> Any:
        return p[self._height]

    def _constant(self, c: Any) -> Any:
        return c

    def _polynomial(self, terms: dict[int, Any]) -> Any:
        return self.flat.polynomials(terms)

    def _without_top(self, p: Any) -> Any:
        return p.truncate(self._height)

    def _cancel(self, window: Any, image: Any, *terms: dict[int, Any]) -> tuple[Any, Any]:
        """The multiplier of ``image`` that cancels the top of ``window``, and the sum."""
        c = -window[self._height] / image[self._height]
        return c, window + image * c

    def indicial_polynomial(self) -> Any:
        """The polynomial whose roots are the possible degrees of solutions."""
        ring = PolynomialRing(self.flat.constants, "theta")
        total = ring.zero()
        for i in reversed(range(len(self._rows))):
            total = total * ring([-i, 1]) + ring([self._constant(self._top(self._rows[i]))])
        return total

    def _image(self, k: int) -> Any:
        last = min(k, len(self._rows) - 1)
        total = self._rows[last]
        for i in reversed(range(last)):
            total = total * (k - i) + self._rows[i]
        return total

    def complete(self, degree: int) -> tuple[Any, Any]:
        """
        A polynomial `y` of this degree, a root of `I`, and what is left of `x^n L(y)`.

        The other roots of `I` are not exponents of `y`. The remainder has a degree below
        `\\Delta`, but for the terms that belong to those roots.
        """
        terms = {degree: self._top(self._shifted(self.flat.ring.one(), self._height))}
        stuck: dict[int, Any] = {}
        k, window = degree, self._image(degree)
        while window and (drop := self._height - self._degree(window)) <= k:
            k, window = k - drop, self._shifted(window, drop)
            image = self._image(k)
            if self._top(image):
                c, window = self._cancel(window, image, terms, stuck)
                terms[k] = c
            else:
                stuck[k + self._height] = self._top(window)
                window = self._without_top(window)
        remainder = self.flat.polynomial(self._shifted(window, k))
        return self._polynomial(terms), remainder + self._polynomial(stuck) if stuck else remainder


class _FractionFreeDivision(Division):
    """With parameters, all is multiplied by `I(k)` in place of dividing by it."""

    def _degree(self, p: Any) -> int:
        return p.degree(self.flat.x)

    def _shifted(self, p: Any, k: int) -> Any:
        return p * self.flat.x**k

    def _top(self, p: Any) -> Any:
        return p.coefficient({self.flat.x: self._height})

    def _constant(self, c: Any) -> Any:
        return self.flat.polynomial(c)[0]

    def _polynomial(self, terms: dict[int, Any]) -> Any:
        return self.flat.polynomial(sum(self._shifted(c, k) for k, c in terms.items()))

    def _without_top(self, p: Any) -> Any:
        return p - self._shifted(self._top(p), self._height)

    def _cancel(self, window: Any, image: Any, *terms: dict[int, Any]) -> tuple[Any, Any]:
        cofactor, scale = self.flat.rationalize(self._top(image))
        c = -self.flat.reduce(self._top(window) * cofactor)
        common = c.gcd(scale)
        common *= scale.lc() / common.lc()
        c, scale = c // common, scale // common
        if not scale.is_one():
            window *= scale
            for known in terms:
                for k in known:
                    known[k] *= scale
        return c, window + self.flat.reduce(image * c)


def division(coefficients: Sequence[Any], flat: FlatRing) -> Division:
    """
    The division for an operator with coefficients in a flat ring.

    EXAMPLES::

        sage: from sage_dfinite.factoring.search.division import division
        sage: L = differential_operator("y'' - 2 x y' + 6 y = 0")
        sage: divide = division(L._flat_coefficients(), L.parent()._flat())
        sage: divide.indicial_polynomial(), divide.complete(3)
        (-2*theta + 6, (x^3 - 3/2*x, 0))
    """
    kind = _FractionFreeDivision if parameters(flat.constants) else Division
    return kind(coefficients, flat)


def flattened(coefficients: Sequence[Any]) -> tuple[list[Any], FlatRing]:
    """A multiple of a list of polynomials over the constants, and the flat ring that holds it."""
    ring = coefficients[-1].parent()
    flat = flat_ring(ring.base_ring(), ring.variable_name())
    return flat.flatten(coefficients)[0], flat


def twisted(coefficients: Sequence[Any], r: Any, flat: FlatRing) -> list[Any]:
    r"""The flat operator for the `y` such that `y \exp \int r` solves the given one."""
    if not r:
        return list(coefficients)
    top, bottom = flat.pair(r)
    return substituted(list(coefficients), bottom, top, bottom, flat)
