r"""
Pairs of functions with a first-order system, and solutions assembled from them.

A special function and one of its neighbours, taken at `f(x)`, satisfy `(y, w)' = S (y, w)` over
`K(x)`. If `h (c_0 y + c_1 w)` solves an equation for all such pairs, then comparing Wronskians
gives `h`. So only the proportion `c_0 : c_1`, the *combination*, has to be found, and contiguity
relations act on it as matrices.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage.symbolic.expression import Expression

from ...constants import to_symbolic
from ...constants.ratios import Ratio, cleared
from ...factoring import HyperexponentialGroup
from ...local.normal_forms import NormalForm, potential_of
from ...symbolic import tidy
from ..normal_form import without_constant_factor

Combination = tuple[Ratio, Ratio]


@dataclass(frozen=True)
class System:
    """The system ``(y, w)' = rows * (y, w)``, in which `y'` depends on `w`."""

    rows: tuple[Combination, Combination]

    @staticmethod
    def of_equation(damping: Ratio, stiffness: Ratio) -> "System":
        """The system of `(y, y')` for ``y'' + damping*y' + stiffness*y = 0``."""
        zero = Ratio.of(0, damping.flat)
        return System(((zero, zero + 1), (-stiffness, -damping)))

    @staticmethod
    def scaled(factor: Ratio, rows: Sequence[Sequence[Any]]) -> "System":
        """The system whose matrix is ``factor`` times the given one."""
        (a, b), (c, d) = rows
        return System(((factor * a, factor * b), (factor * c, factor * d)))

    def derivative(self, combination: Combination) -> Combination:
        """The combination that is the derivative of the given one."""
        (c0, c1), ((s00, s01), (s10, s11)) = combination, self.rows
        return c0.derivative() + c0 * s00 + c1 * s10, c1.derivative() + c0 * s01 + c1 * s11

    def determinant(self, combination: Combination) -> Ratio:
        """The determinant of the map from the pair to the combination and its derivative."""
        slope = self.derivative(combination)
        return combination[0] * slope[1] - combination[1] * slope[0]

    def with_second(
        self, new: Combination, combination: Combination
    ) -> "tuple[System, Combination]":
        """The system and the combination in the pair whose second function is ``new``."""

        def convert(old: Combination) -> Combination:
            share = old[1] / new[1]
            return old[0] - share * new[0], share

        return System((convert(self.rows[0]), convert(self.derivative(new)))), convert(combination)

    def twisted(self, rate: Ratio) -> "System":
        """The system of the pair times a function with this logarithmic derivative."""
        (s00, s01), (s10, s11) = self.rows
        return System(((s00 + rate, s01), (s10, s11 + rate)))

    def trace(self) -> Ratio:
        """The logarithmic derivative of the determinant of two pairs."""
        return self.rows[0][0] + self.rows[1][1]

    def damping(self) -> Ratio:
        """The coefficient of `y'` in the monic equation of `y`."""
        return -self.trace() - self.rows[0][1].logarithmic_derivative()

    def potential(self) -> Ratio:
        """The potential of the equation of `y`."""
        damping = self.damping()
        return potential_of(damping, -self.derivative(self.rows[0])[0] - damping * self.rows[0][0])


def combination_size(combination: Combination) -> int:
    """A measure of how long the combination is when written down."""
    flat = combination[0].flat
    return sum(flat.size(p) + 1 for p in cleared(combination) if p)


def exact_factor(
    target: NormalForm, system: System, combination: Combination
) -> tuple[Ratio, Combination]:
    """
    The pair `(r, c)` of coprime polynomials `c` for the solutions `\\exp(\\int r)\\,c (y, w)`.
    """
    flat = target.flat
    tops = cleared(combination)
    if flat.algebraic:
        common = flat.polynomial_gcd(*map(flat.polynomial, tops))
        tops = cleared([Ratio(flat, p) / common for p in tops])
    c0, c1 = (Ratio(flat, p) for p in flat.primitive(tops))
    wronskian = system.determinant((c0, c1)).logarithmic_derivative() + system.trace()
    return -(target.damping + wronskian) / 2, (c0, c1)


def assemble(
    target: NormalForm,
    system: System,
    combination: Combination,
    pairs: Sequence[tuple[Expression, Expression]],
) -> list[Expression]:
    """The solutions of the target that the combination makes of the pairs. Not yet verified."""
    rate, coprime = exact_factor(target, system, combination)
    terms = HyperexponentialGroup(target.flat.constants, target.flat.polynomials.variable_name())
    factor = terms.from_logarithmic_derivative(rate.fraction()).expression() if rate else 1
    x = target.operator.parent().symbol()
    # Monic factors over an algebraic extension of the parameters would bring in denominators.
    c0, c1 = (
        tidy(to_symbolic(c.fraction()), x)
        if target.flat.algebraic
        else to_symbolic(c.fraction(), factored=True)
        for c in coprime
    )
    sums = (c0 * y + c1 * w if coprime[1] else y for y, w in pairs)
    return [without_constant_factor(factor * total, x) for total in sums]
