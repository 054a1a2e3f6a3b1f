r"""
The tetrahedral, octahedral and icosahedral cases of `u'' = Q u` (Fakler, figure 2).

Each of these groups has an invariant form `I` of least degree `m` = 6, 8 or 12, which on a basis of
solutions is a rational solution of the `m`-th symmetric power. With `w = I'/I`, its Hessian and
their Jacobian are multiples of `h I^2` and `j I^3`, where

.. MATH::

    h = w^2 + m w' - m^2 Q, \qquad j = m h' + 4 w h.

The syzygy of the three says that `(m - 1) j^2 + (2m - 4)^2 h^3` is again a product of invariants.
Its three terms give Klein's map, by which the equation is a pullback of one of Gauss's.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...constants import factor_polynomial, square_root
from ...constants.ratios import Ratio, cleared
from ...factoring import rational_solutions
from ...local.differences import Difference
from ...local.normal_forms import NormalForm
from ..gauss.covers import Cover


class Solid(NamedTuple):
    """
    A finite primitive group.

    ``fibres`` are the orders of the rotations at the zeros of `j`, of `h` and of the syzygy.
    The linear factors `Y` of the invariant are the roots of a monic polynomial in `Y^{m-2}`. From
    the third on, its coefficients are sums of ``c * H^a * J^b * S^d``, listed as ``(c, a, b, d)``.
    Hessian, Jacobian and syzygy are divided by the ``scales``.
    """

    kind: str
    degree: int
    rotations: tuple[int, ...]
    fibres: tuple[int, int, int]
    scales: tuple[int, int, int]
    coefficients: tuple[tuple[tuple[int, int, int, int], ...], ...]


# fmt: off
SOLIDS = (
    Solid("tetrahedral", 6, (1, 2, 3), (2, 3, 4), (80, 640, -221184000), (
        ((10, 1, 0, 0),), ((5, 0, 1, 0),), ((-15, 2, 0, 0),), ((-1, 1, 1, 0),), ((1, 0, 0, 1),),
    )),
    Solid("octahedral", 8, (1, 2, 3, 4), (2, 4, 3), (2**14 * 63, 2**20 * 21, 2**34 * 1323), (
        ((462, 1, 0, 0),), ((28, 0, 1, 0),), ((2702, 0, 0, 1), (-29211, 2, 0, 0)),
        ((-259, 1, 1, 0),), ((6258, 1, 0, 1), (46144, 3, 0, 0)), ((-2, 0, 1, 1), (64, 2, 1, 0)),
        ((1, 0, 0, 2),),
    )),
    Solid("icosahedral", 12, (1, 2, 3, 5), (2, 3, 5), (378125, 62500, -28075781250000000000), (
        ((20570, 1, 0, 0),), ((91, 0, 1, 0),), ((-86135665, 2, 0, 0),), ((-78254, 1, 1, 0),),
        ((14993701690, 3, 0, 0), (11137761250, 0, 0, 1)), ((897941, 2, 1, 0),),
        ((-11602919295, 4, 0, 0), (273542733750, 1, 0, 1)),
        ((-151734, 3, 1, 0), (-6953000, 0, 1, 1)), ((503123324, 5, 0, 0), (-7854563750, 2, 0, 1)),
        ((1331, 4, 1, 0), (500, 1, 1, 1)), ((3125, 0, 0, 2),),
    )),
)
# fmt: on


@dataclass(frozen=True)
class Primitive:
    """An equation with a finite primitive group, and its invariant of least degree."""

    form: NormalForm
    solid: Solid
    invariant: Ratio

    @cached_property
    def _covariants(self) -> tuple[Ratio, Ratio]:
        m, w = self.solid.degree, self.invariant.logarithmic_derivative()
        h = w**2 + m * w.derivative() - m**2 * self.form.potential
        return h, m * h.derivative() + 4 * w * h

    @cached_property
    def _syzygy(self) -> tuple[Ratio, Ratio]:
        m, (h, j) = self.solid.degree, self._covariants
        return (m - 1) * j**2, (2 * m - 4) ** 2 * h**3

    def order(self) -> int:
        """The order of the group."""
        return self.solid.degree * (self.solid.degree - 2)

    def cover(self) -> Cover:
        """
        Klein's map, with the exponent differences of the standard equation.

        EXAMPLES::

            sage: from sage_dfinite.closed_forms.liouvillian.cases import classify
            sage: from sage_dfinite.local.normal_forms import normal_form
            sage: L = differential_operator("x (1 - x) y'' + (1/2 - 7/6 x) y' + 11/3600 y = 0")
            sage: classify(normal_form(L.change_of_variable(x^2))).cover().map()
            x^2
        """
        a, b = map(self.form.flat.polynomial, cleared(self._syzygy))
        polynomials, fibres = (a, b, -a - b), self.solid.fibres
        if self.solid.kind == "tetrahedral":
            # This map belongs to the octahedral group; a square root halves its degree.
            p, q = (_square_root(c / (a + b).leading_coefficient()) for c in (a, a + b))
            if p is not None and q is not None:
                polynomials, fibres = (2 * q, p - q, -p - q), (2, 3, 3)
        K = self.form.flat.constants
        return Cover(polynomials, tuple(Difference.of(K(QQ((1, k)))) for k in fibres))

    def minimal_polynomial(self) -> Any:
        """The minimal polynomial of a solution."""
        solid, (h, j), invariant = self.solid, self._covariants, self.invariant
        hessian, syzygy = h * invariant**2, sum(self._syzygy) * invariant**6
        if solid.kind == "octahedral":
            syzygy /= hessian
        values = hessian, j * invariant**3, syzygy
        H, J, S = (value / scale for value, scale in zip(values, solid.scales, strict=True))
        terms = {self.order(): self.form.flat.fractions.one()}
        for k, monomials in enumerate(solid.coefficients, 2):
            coefficient: Any = sum(c * H**a * J**b * S**d for c, a, b, d in monomials)
            terms[(solid.degree - k) * (solid.degree - 2)] = coefficient.fraction()
        return PolynomialRing(self.form.flat.fractions, "Y")(terms)


def primitive_case(form: NormalForm) -> Primitive | None:
    """The finite group of an equation that is neither reducible nor imprimitive, if it has one."""
    differences = [point.rational_difference for point in form.points]
    if None in differences:
        return None
    rotations = {difference.denominator() for difference in differences}
    for solid in SOLIDS:
        if rotations <= set(solid.rotations) and (found := with_invariant(form, solid)):
            return found
    return None


def with_invariant(form: NormalForm, solid: Solid) -> Primitive | None:
    """The equation with an invariant of the solid's degree, if there is one."""
    unimodular = form.operator.parent()([-form.fraction, 0, 1])
    invariants = rational_solutions(unimodular.symmetric_power(solid.degree))
    return Primitive(form, solid, Ratio.of(invariants[0], form.flat)) if invariants else None


def _square_root(p: Any) -> Any:
    root, factors = square_root(p.leading_coefficient()), factor_polynomial(p)
    if root is None or any(m % 2 for _, m in factors):
        return None
    return p.parent().prod(q ** (m // 2) for q, m in factors) * root
