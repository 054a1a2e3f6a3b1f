r"""
An equation as the pullback of a normal form.

If `v'' = Q_0 v`, then `u = v(f)/\sqrt{f'}` solves `u'' = Q u` for `Q = f'^2 Q_0(f) - S/2`, where
`S = g' - g^2/2` with `g = f''/f'` is the Schwarzian derivative. It vanishes for Moebius maps.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...constants import Extension, extend, flat_ring
from ...constants.ratios import Ratio
from ...local.normal_forms import NormalForm
from ..generalized.descent import as_function_of


def composed(outer: Ratio, inner: Ratio) -> Ratio:
    """The function ``outer(inner)``."""
    flat = outer.flat
    return Ratio(flat, *flat.compose([outer.top, outer.bottom], inner.top, inner.bottom))


@dataclass(frozen=True)
class Pullback:
    """The equation with this ``damping`` comes from the ``potential`` by the map ``argument``."""

    damping: Ratio
    argument: Ratio
    potential: Ratio

    @cached_property
    def form(self) -> NormalForm:
        """The normal form in the new variable."""
        return NormalForm(self.potential)

    @cached_property
    def rate(self) -> Ratio:
        """The logarithmic derivative of the factor of `v(f)` in the solutions."""
        return -(self.damping + self.argument.derivative().logarithmic_derivative()) / 2

    def ratio(self, value: Any) -> Ratio:
        """A constant or a polynomial as a rational function."""
        return Ratio.of(value, self.potential.flat)

    def lowered(self, top: Any, bottom: Any) -> "Pullback | None":
        """The same in the variable ``top/bottom``, if that leaves the potential rational."""
        f = self.ratio(top) / bottom
        speed = f.derivative()
        g = speed.logarithmic_derivative()
        potential = (self.potential + g.derivative() / 2 - g * g / 4) / speed**2
        lower = as_function_of(potential.fraction(), top, bottom)
        if lower is None:
            return None
        return Pullback(self.damping, composed(f, self.argument), self.ratio(lower))

    def moved(self, top: Any, bottom: Any) -> "Pullback":
        """The same in the variable ``top/bottom``, for polynomials of degree 1 at most."""
        ring = top.parent()
        inverse = self.ratio(ring([-top[0], bottom[0]])) / ring([top[1], -bottom[1]])
        potential = composed(self.potential, inverse) * inverse.derivative() ** 2
        return Pullback(self.damping, composed(self.ratio(top) / bottom, self.argument), potential)

    def split(self) -> "Pullback":
        """The same over constants that hold all singular points of the potential."""
        for point in self.form.points:
            if point.place.degree > 1:
                extension = extend(point.place.polynomial)
                parts = self.damping, self.argument, self.potential
                return Pullback(*(_embedded(part, extension) for part in parts)).split()
        return self


def _embedded(ratio: Ratio, extension: Extension) -> Ratio:
    fraction = ratio.fraction()
    flat = flat_ring(extension.field, fraction.parent().variable_name())
    top, bottom = (
        flat.polynomials([extension.embed(c) for c in p.list()])
        for p in (fraction.numerator(), fraction.denominator())
    )
    return Ratio.of(top, flat) / bottom
