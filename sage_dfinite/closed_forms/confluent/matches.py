r"""
Matching an equation with the model `\theta^2 y = (g - 2\kappa f + \mu^2)\,y`, once `g` is chosen.

Without a gauge map, the parameters are read from the potential. With one, each of a few candidates
is tried, over constants that are extended only when those at hand have failed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...constants import as_integer, extend, square_root
from ...constants.ratios import Ratio
from ...local.normal_forms import NormalForm, normal_form, potential_of
from ..transformations import Combination, System, find_combination
from .invariants import Zero, invariants
from .parameters import are_proportional, candidate_parameters
from .radicals import is_power, looks_negative, split_power


@dataclass(frozen=True)
class Match:
    r"""
    The equation ``form`` is solved by a combination of `y` and `\theta y`, times a factor.

    ``linear`` is `-2\kappa f`, and ``square`` is `\mu^2`.
    """

    form: NormalForm
    g: Ratio
    linear: Ratio
    square: Ratio
    combination: Combination

    def system(self) -> System:
        r"""The system of `(y, \theta y)`."""
        rows = (0, 1), (self.g + self.linear + self.square, 0)
        return System.scaled(self.g.logarithmic_derivative() / 2, rows)

    def with_root(self, polynomial: Any) -> "Match":
        """The same over the constants extended by a root of an irreducible polynomial."""
        extension = extend(polynomial)
        form = normal_form(self.form.operator.change_constants(extension.field, extension.embed))

        def lifted(value: Ratio) -> Ratio:
            fraction, ring = value.fraction(), form.flat.polynomials
            top, bottom = (
                ring([extension.embed(c) for c in p])
                for p in (fraction.numerator(), fraction.denominator())
            )
            return Ratio.of(top, form.flat) / bottom

        c0, c1 = map(lifted, self.combination)
        return Match(form, lifted(self.g), lifted(self.linear), lifted(self.square), (c0, c1))

    def with_square_root(self, constant: Any) -> "Match":
        """The same over constants that hold a square root of the given one."""
        if square_root(constant) is not None:
            return self
        return self.with_root(self.form.flat.polynomials([-constant, 0, 1]))

    def with_rational_argument(self) -> "tuple[Match, Ratio]":
        """The same over constants for which `f` is rational, and `f`."""
        match = self.with_square_root(split_power(self.g, 2)[1].constant())
        outside, inside = split_power(match.g, 2)
        f = outside * square_root(inside.constant())
        return match, -f if looks_negative(f) else f


def _start(form: NormalForm, g: Ratio) -> Match:
    zero = Ratio.of(0, form.flat)
    return Match(form, g, zero, zero, (zero + 1, zero))


def plain_match(form: NormalForm, g: Ratio) -> Match | None:
    """The match without a gauge map, if there is one."""
    start, rate = _start(form, g), g.logarithmic_derivative() / 2
    rest = (
        form.potential - potential_of(-rate.logarithmic_derivative(), start.linear)
    ) / rate**2 - g
    linear = rest.derivative() / rate
    if (rest - linear).constant() is None:
        return None
    return replace(start, linear=linear, square=rest - linear)


def gauge_match(form: NormalForm, g: Ratio, bessel: bool) -> Match | None:
    """The match with Bessel functions, or with Whittaker functions, if there is one."""
    start: Match | None = _start(form, g) if bessel or is_power(g, 2) else None
    while start is not None:
        data = invariants(start.form)
        zeros = data.zeros_of(start.g)
        if zeros is None or not are_proportional(zeros, start.form.flat.constants):
            return None
        if data.is_logarithmic() and not all(zero.is_visible for zero in zeros):
            return None
        for square, linear in candidate_parameters(data, start.g, zeros, bessel):
            match = replace(start, square=Ratio.of(square, start.form.flat), linear=linear)
            combination = find_combination(match.form, match.system())
            if combination is not None:
                return replace(match, combination=combination)
        start = _extended(start, zeros, bessel)
    return None


def _with_branch_point(start: Match, zeros: Sequence[Zero]) -> Match | None:
    """
    At order 1/2, the factor `f` maps the solutions to themselves. Conjugation may then swap two
    gauge maps, which exist only once a branch point of `f` is adjoined.
    """
    odd = [zero for zero in zeros if zero.multiplicity % 2]
    if any(as_integer(2 * zero.difference()) is None for zero in zeros):
        return None
    places = [zero.place for zero in odd]
    places += [pole.place for pole in invariants(start.form).poles if pole.order % 2]
    if not places or any(place.degree % 2 for place in places):
        return None
    return start.with_root(min(places, key=lambda place: place.degree).polynomial)


def _extended(start: Match, zeros: Sequence[Zero], bessel: bool) -> Match | None:
    """The same over constants with one more of the roots that the parameters need, if one lacks."""
    for zero in zeros:
        if zero.square.parent() is not start.form.flat.constants:
            return start.with_root(zero.place.polynomial)
        if zero.difference() is None:
            return start.with_square_root(zero.square)
    if bessel:
        return _with_branch_point(start, zeros)
    extended = start.with_rational_argument()[0]
    return None if extended is start else extended
