r"""
What an equation reveals of the argument `f` of its Bessel or Whittaker functions.

With `\theta = f\,d/df`, both families solve `\theta^2 y = (f^2 - 2\kappa f + \mu^2)\,y`: the
Bessel functions `I_\mu(f)` have `\kappa = 0`, and `W_{\kappa,\mu}(2f)/\sqrt{f}` is the general
case. We work with `g = f^2`, which is rational even where `f` is not, and has no sign to guess.

The poles of `g` are the irregular singular points. There `f` is `\int \sqrt{Q}` up to a bounded
term, which gives half of the polar part of `g`, and the residue of `\sqrt{Q}` is `\kappa` times the
order of the pole of `f`. At a zero of `g` of multiplicity `m` the exponent difference is `m\mu`.
Such a zero is *visible* unless that is an integer without a logarithm. A gauge map adds integers to
the exponent differences, and halves of integers to the residues (Debeerst, theorems 3.1 and 3.27).
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import prod
from typing import Any

from sage.rings.rational_field import QQ

from ...constants import as_rational, factor_polynomial, square_root
from ...constants.ratios import Ratio
from ...local import Place
from ...local.normal_forms import NormalForm, SingularPoint, laurent_terms, local_series

_LARGEST_TESTED_DIFFERENCE = 2000


def unit_power(series: Any, exponent: Any) -> Any:
    """A rational power of the series divided by its constant term."""
    terms = [c / series[0] for c in series.padded_list(series.prec())]
    result = terms[:1]
    for n in range(1, len(terms)):
        steps = (terms[k] * result[n - k] * ((exponent + 1) * k / n - 1) for k in range(1, n + 1))
        result.append(sum(steps))
    return series.parent()(result, len(terms))


class Pole:
    r"""An irregular singular point, where `Q = \text{lead} \cdot \text{root}^2 / t^{order + 2}`."""

    def __init__(self, point: SingularPoint) -> None:
        self.place, self.order = point.place, point.pole_order - 2
        self.known = (self.order + 1) // 2
        terms = laurent_terms(point.form.fraction, self.place, self.order + 2, self.order // 2 + 1)
        self.lead, self.root = terms[0], unit_power(terms, QQ((1, 2)))

    @cached_property
    def series(self) -> Any:
        """The known terms of ``t^order * g``."""
        integral = [self.root[j] * QQ((2, 2 * j - self.order)) for j in range(self.known)]
        return self.root.parent()(integral, self.known) ** 2 * self.lead

    def allows_bessel(self) -> bool:
        r"""Whether twice the residue of `\sqrt{Q}` is an integer."""
        if self.order % 2:
            return True
        square = as_rational(4 * self.lead * self.root[self.order // 2] ** 2)
        return square is not None and square.denominator() == 1 and square_root(square) is not None

    def residue(self, f: Ratio) -> Any:
        r"""The residue of the branch of `\sqrt{Q}` that is close to `f'`."""
        m = self.order // 2
        # At infinity, laurent_terms takes its function for a quadratic differential.
        lead = laurent_terms(f.fraction(), self.place, m + 4 * self.place.is_infinite, 1)[0]
        return -m * lead * self.root[m]


@dataclass(frozen=True)
class Zero:
    """A zero of `g`, with the square of the exponent difference there."""

    place: Place
    multiplicity: int
    square: Any
    is_visible: bool

    def difference(self) -> Any:
        """An exponent difference, if the constants hold one."""
        is_constant = self.square.parent() is self.place.ring.base_ring()
        return square_root(self.square) if is_constant else None


class Invariants:
    """The poles and the visible zeros of `g = A/B`. Both `A` and `B` are forms of one degree."""

    def __init__(self, form: NormalForm) -> None:
        self.form = form
        self.ring = form.flat.polynomials
        self.poles = [Pole(point) for point in form.points if point.pole_order > 2]
        self.degree = sum(pole.order * pole.place.degree for pole in self.poles)
        self.equations = sum(pole.known * pole.place.degree for pole in self.poles)
        self.denominator = self.product({pole.place: pole.order for pole in self.poles})

    def product(self, multiplicities: dict[Place, int]) -> Any:
        """The monic polynomial with these zeros; infinity only counts toward a form's degree."""
        finite = (p.polynomial**m for p, m in multiplicities.items() if not p.is_infinite)
        return prod(finite, start=self.ring.one())

    @cached_property
    def zeros(self) -> list[SingularPoint]:
        """The visible zeros."""
        regular = [point for point in self.form.points if point.pole_order <= 2]
        fractional = [point for point in regular if not point.has_integer_difference()]
        possible = (point for point in regular if point.place.degree <= self.degree)
        return fractional or [p for p in possible if _is_far_apart(p) or p.is_logarithmic()]

    @property
    def untested(self) -> list[SingularPoint]:
        """The zeros that are only presumed to be logarithmic."""
        return [point for point in self.zeros if _is_far_apart(point)]

    def is_logarithmic(self) -> bool:
        """Whether the visible zeros are logarithmic points."""
        return bool(self.zeros) and self.zeros[0].has_integer_difference()

    @cached_property
    def numerator_series(self) -> list[Any]:
        """The known terms of `A` at each pole."""
        found = []
        for pole in self.poles:
            skipped = 0 if pole.place.is_infinite else pole.order
            degree = int(self.denominator.degree())
            series = local_series(self.denominator, degree, pole.place, skipped + pole.known)
            found.append(series.shift(-skipped) * pole.series)
        return found

    def zeros_of(self, g: Ratio) -> list[Zero] | None:
        """
        All zeros of ``g``, the least multiplicity first; ``None`` if a visible one is missing.
        """
        top = g.fraction().numerator()
        multiplicities = {Place(p): m for p, m in factor_polynomial(top)}
        if (missing := int(g.fraction().denominator().degree() - top.degree())) > 0:
            multiplicities[Place.infinity(self.ring)] = missing
        visible = {point.place for point in self.zeros}
        if not visible <= multiplicities.keys():
            return None
        squares = {point.place: point.square for point in self.form.points}
        one = self.ring.base_ring().one()
        zeros = [Zero(p, m, squares.get(p, one), p in visible) for p, m in multiplicities.items()]
        return sorted(zeros, key=lambda zero: zero.multiplicity)


def _is_far_apart(point: SingularPoint) -> bool:
    return point.has_integer_difference() and point.rational_difference > _LARGEST_TESTED_DIFFERENCE


@lru_cache(maxsize=32)
def invariants(form: NormalForm) -> Invariants:
    """The invariants of an equation, shared by the searches for both families."""
    return Invariants(form)
