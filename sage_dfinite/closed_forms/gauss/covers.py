r"""
Gauss's equation, pulled back by a rational map.

A map of degree `d` is given by three polynomials with `P_0 + P_1 + P_2 = 0`, read as forms of
degree `d`: it is `z = -P_0/P_2`, and the `P_i` vanish over `z = 0, 1, \infty`. This treats the
three points alike. Gauss's equation is taken in its normal form

.. MATH::

    4u'' = \Big(\frac{\alpha_0^2 - 1}{z^2} + \frac{\alpha_1^2 - 1}{(1 - z)^2}
    + \frac{\alpha_0^2 + \alpha_1^2 - \alpha_2^2 - 1}{z (1 - z)}\Big)\,u,

which holds only the squares of the exponent differences `\alpha_i`.
"""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ...constants import as_integer, flat_ring
from ...constants.ratios import Ratio
from ...local.differences import Difference
from ..transformations.systems import System
from .local_data import LocalData


@dataclass(frozen=True)
class Cover:
    """
    Three coprime ``polynomials`` with sum zero, and the exponent ``differences`` below them.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.covers import Cover
        sage: from sage_dfinite.local.differences import Difference
        sage: from sage_dfinite.closed_forms.gauss.local_data import LocalData
        sage: data = LocalData(differential_operator("(x^3 - x) y'' + (3 x^2 - 1) y' + x y = 0"))
        sage: t = data.ring.gen()
        sage: cover = Cover((t^2, 1 - t^2, -t^0), (Difference.of(QQ(0)),) * 3)
        sage: cover.degree(), cover.map(), cover.system().potential() == data.form.potential
        (2, x^2, True)
        sage: cover.without_gauge(data) == cover
        True
    """

    polynomials: tuple[Any, ...]
    differences: tuple[Difference, ...]

    def degree(self) -> int:
        """The degree of the map."""
        return max(p.degree() for p in self.polynomials)

    def is_dihedral(self) -> bool:
        """Whether two differences are half-integers, which makes the solutions elementary."""
        return sum(bool(d.rational and d.rational.denominator() == 2) for d in self.differences) > 1

    def is_reducible(self) -> bool:
        """Whether a signed sum of the differences is an odd integer."""
        known = [d.value for d in self.differences if d.value is not None]
        squares = [d.square for d in self.differences if d.value is None]
        # Square roots outside the constants must cancel each other.
        if squares and (len(squares) != 2 or squares[0] != squares[1]):
            return False
        sums = map(sum, product(*((value, -value) for value in known)))
        return any(as_integer((total + 1) / 2) is not None for total in sums)

    def map(self) -> Ratio:
        """The rational function `z`."""
        p, _, r = self.polynomials
        flat = flat_ring(p.base_ring(), p.variable_name())
        return -Ratio.of(p, flat) / r

    def system(self) -> System:
        """The system of `u(z)` and `u'(z)`, as functions of `x`."""
        z = self.map()
        a, b, c = (difference.square - 1 for difference in self.differences)
        potential = ((1 - z) * a + z * b - z * (1 - z) * c) / (2 * z * (1 - z)) ** 2
        return System.scaled(z.derivative(), [[0, 1], [potential, 0]])

    def without_gauge(self, data: LocalData) -> "Cover | None":
        """The same map with the differences that need no gauge map, if there are such."""
        differences = tuple(self._difference_below(p, data) for p in self.polynomials)
        cover = replace(self, differences=differences)
        return cover if cover.system().potential() == data.form.potential else None

    def _difference_below(self, p: Any, data: LocalData) -> Difference:
        one = data.ring.base_ring().one()
        for point in data.points:
            place = point.place
            m = self.degree() - p.degree() if place.is_infinite else p.valuation(place.polynomial)
            if m and point.difference is not None:
                return point.difference.scaled(one / m)
        # The fibre consists of ordinary points, all of one multiplicity.
        m = self.degree() - p.degree() or p.degree() // (
            p.degree() - p.gcd(p.derivative()).degree()
        )
        return Difference.of(one / m)
