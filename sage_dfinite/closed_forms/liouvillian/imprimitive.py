r"""
The imprimitive, or dihedral, case of `u'' = Q u` (Fakler, figure 2, step 2).

The group swaps two lines of solutions `u_+` and `u_-`, so their product `v` is a hyperexponential
solution of the symmetric square, and `v^2` is rational. With the Wronskian `C`,

.. MATH::

    u_\pm = \sqrt{v}\,\exp\Big(\pm\frac12 \int \sqrt{\Theta}\Big), \qquad
    \Theta = \frac{C^2}{v^2} = 4Q - 2\Big(\frac{v'}{v}\Big)' - \Big(\frac{v'}{v}\Big)^2.

The group is finite exactly if a rational multiple of this integral is a logarithm.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...constants import as_rational
from ...constants.ratios import Ratio
from ...errors import UndecidedError
from ...factoring import hyperexponential_classes
from ...local.normal_forms import NormalForm, normal_form
from .differentials import LARGEST_TORSION, Differential, Logarithm


@dataclass(frozen=True)
class Imprimitive:
    """An equation with an imprimitive group; ``rate`` is `v'/v`."""

    form: NormalForm
    rate: Ratio

    @cached_property
    def differential(self) -> Differential:
        """The difference `u_+'/u_+ - u_-'/u_-`."""
        theta = 4 * self.form.potential - 2 * self.rate.derivative() - self.rate**2
        return Differential(theta, self.form.operator.parent())

    @cached_property
    def _algebraic_logarithm(self) -> Logarithm | None:
        residues, inside = self.differential.residues, self.differential.root.inside
        unit_squared = None if residues is None else as_rational(residues[0])
        if unit_squared is None or not unit_squared.is_square():
            return None
        found = self.differential.logarithm()
        if found is None and (inside.degree() > 4 or self.form.flat.constants is not QQ):
            raise UndecidedError(
                "the group is dihedral, and finite exactly if a divisor on the curve "
                f"y^2 = {inside} has finite order; it has none up to {LARGEST_TORSION}"
            )
        return found

    def order(self) -> int | None:
        """The order of the group, if it is finite."""
        found = self._algebraic_logarithm
        return None if found is None else 4 * int(as_rational(found.nu_squared).sqrt().numerator())

    def minimal_polynomial(self) -> Any:
        """The minimal polynomial of `u_+`, for a finite group."""
        found, flat = self._algebraic_logarithm, self.form.flat
        assert found is not None
        nu = as_rational(found.nu_squared).sqrt()
        n, square = int(nu.numerator()), self.differential.theta * found.nu_squared
        # Since v is a multiple of 1/sqrt(Theta), this power is one of u_+^(2n).
        a, b = Ratio.of(1, flat), Ratio.of(0, flat)
        factors = [(found.trace, found.slope)] * int(nu.denominator()) + [(0, 1 / square)] * n
        for c, d in factors:
            a, b = a * c + b * d * square, a * d + b * c
        terms = {4 * n: Ratio.of(1, flat), 2 * n: -2 * a, 0: a**2 - b**2 * square}
        return PolynomialRing(flat.fractions, "Y")({k: c.fraction() for k, c in terms.items()})


def imprimitive_case(form: NormalForm) -> Imprimitive | None:
    """The two lines that the group of an irreducible equation swaps, if there are such."""
    if sum(point.place.degree for point in form.points if _may_swap(point)) < 2:
        return None
    square = form.operator.parent()([-form.fraction, 0, 1]).symmetric_power(2)
    # Only the quaternion group has several pairs of lines, which may be conjugate.
    quaternion = all(
        p.has_integer_difference() or p.has_half_integer_difference() for p in form.points
    )
    options = []
    for similar in hyperexponential_classes(square, extend=quaternion):
        field, above = similar.extension.field, form
        if similar.extension.degree > 1:
            above = normal_form(form.operator.change_constants(field, similar.extension.embed))
        rate = Ratio.of(similar.solutions[0].logarithmic_derivative(), above.flat)
        options.append((similar.extension.degree, Imprimitive(above, rate)))
    if not options:
        return None
    return min(
        options, key=lambda option: (option[0], option[1].differential.root.inside.degree())
    )[1]


def _may_swap(point: Any) -> bool:
    if point.pole_order > 2:
        return point.pole_order % 2 == 1
    return point.has_half_integer_difference()
