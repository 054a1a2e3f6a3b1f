r"""
The differential `\sqrt\Theta\,dx` for a rational function `\Theta`, and its integral.

The integral is a logarithm if `G = \exp(\nu \int \sqrt\Theta)` lies in `K(x, \sqrt\Theta)` for some
`\nu`. Then `G + 1/G` is a rational solution of `t'' - \Theta' t'/(2\Theta) = \nu^2 \Theta t`.
The residues fix `\nu` up to a whole factor, which is the order of a divisor.

Simple poles with integer residues come from a gauge map. They are removed by a function
`A + B\sqrt\Theta` of least degree that vanishes there on one sheet, which Euclid's algorithm finds.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from sage.arith.misc import gcd
from sage.rings.rational_field import QQ

from ...constants import as_integer, as_rational, factor_polynomial
from ...constants.ratios import Ratio
from ...factoring import rational_solutions
from ...local.normal_forms import NormalForm
from ..gauss.reduction import shortest_multiple

# By Mazur's theorem, no point of an elliptic curve over QQ has a larger finite order.
LARGEST_TORSION = 12


class Logarithm(NamedTuple):
    r"""`\nu \int \sqrt\Theta` is the logarithm of ``trace + slope * sqrt(nu^2 Theta)``."""

    nu_squared: Any
    trace: Ratio
    slope: Ratio


class Radical(NamedTuple):
    """A function ``constant * outside^2 * inside``, with a squarefree polynomial inside."""

    constant: Any
    outside: Ratio
    inside: Any


def radical(f: Ratio) -> Radical:
    """Take the square factors out of a rational function."""
    fraction, flat = f.fraction(), f.flat
    outside, inside = Ratio.of(1, flat), flat.polynomials.one()
    for part, sign in ((fraction.numerator(), 1), (fraction.denominator(), -1)):
        for p, multiplicity in factor_polynomial(part):
            outside *= Ratio.of(p, flat) ** (sign * multiplicity // 2)
            inside *= p ** (multiplicity % 2)
    inside = flat.polynomial(flat.pair(inside)[0])
    inside *= inside.denominator() if flat.constants is QQ else 1
    return Radical((f / outside**2 / inside).constant(), outside, inside)


class Gauged(NamedTuple):
    r"""
    `\exp \int \sqrt\Theta = (G/\bar G) \exp \int s`, where `s` is the root of ``rest``.

    Here `G, \bar G` are ``first +- second * s``.
    """

    first: Ratio
    second: Ratio
    rest: "Differential"

    def norm(self) -> Ratio:
        r"""The product `G \bar G`."""
        return self.first**2 - self.second**2 * self.rest.theta


@dataclass(frozen=True)
class Differential:
    """The square root of ``theta``, with a ``ring`` of operators over the same constants."""

    theta: Ratio
    ring: Any

    @cached_property
    def root(self) -> Radical:
        """`\\Theta` with its square factors taken out."""
        return radical(self.theta)

    @cached_property
    def residues(self) -> tuple[Any, Any] | None:
        """The squared greatest common divisor of the residues, and their sum in this unit."""
        poles = [point for point in NormalForm(self.theta).points if point.pole_order > 1]
        K = self.theta.flat.constants
        if not poles or any(p.square is None or p.square.parent() is not K for p in poles):
            return None
        squares = [(point.square - 1) / 4 for point in poles]
        ratios = [as_rational(square / squares[0]) for square in squares]
        if not all(ratio is not None and ratio.is_square() for ratio in ratios):
            return None
        multiples = [ratio.sqrt() for ratio in ratios]
        unit = gcd(multiples)
        degree = sum(p.place.degree * k / unit for p, k in zip(poles, multiples, strict=True))
        return squares[0] * unit**2, degree

    def logarithm(self, largest_degree: Any = None) -> Logarithm | None:
        """The logarithm with the least `\\nu`, if a search finds one up to this degree."""
        if self.residues is None:
            return None
        unit_squared, degree = self.residues
        damping = (-self.theta.logarithmic_derivative() / 2).fraction()
        for order in range(1, LARGEST_TORSION + 1):
            if largest_degree is not None and order * degree > largest_degree:
                break
            nu_squared = order**2 / unit_squared
            square = self.theta * nu_squared
            operator = self.ring([-square.fraction(), damping, 1])
            for solution in rational_solutions(operator):
                trace = Ratio.of(solution, self.theta.flat)
                return Logarithm(nu_squared, trace, trace.derivative() / square)
        return None

    def as_it_is(self) -> Gauged:
        """The decomposition with `G = 1`."""
        return Gauged(Ratio.of(1, self.theta.flat), Ratio.of(0, self.theta.flat), self)

    def without_integer_residues(self) -> Gauged | None:
        """The decomposition that removes the finite poles with integer residues, if any."""
        flat, (constant, outside, inside) = self.theta.flat, self.root
        radicand, fraction = inside * constant, outside.fraction()
        modulus, root = flat.polynomials.one(), flat.polynomials.zero()
        for point in NormalForm(self.theta).points:
            square = None if point.pole_order != 2 else as_rational((point.square - 1) / 4)
            k = square and square.is_square() and as_integer(square.sqrt())
            if not k or point.place.is_infinite:
                continue
            p = point.place.polynomial
            # On this sheet the residue is k; Newton's method lifts the root.
            here = k * fraction.denominator().derivative() * _inverse(fraction.numerator(), p) % p
            for _ in range(int(k - 1).bit_length()):
                here = (here + radicand * _inverse(here, p**k)) / 2 % p**k
            root += modulus * ((here - root) * _inverse(modulus, p**k) % p**k)
            modulus *= p**k
        if modulus.is_one():
            return None
        # The degree of the root, a little less so that no tie is won by the modulus itself.
        weight = QQ(inside.degree()) / 2 - QQ((1, 4))
        a, b = (Ratio.of(c, flat) for c in shortest_multiple(-root, modulus, weight))
        s = Ratio.of(radicand, flat)
        turn = 2 * (a * b.derivative() - a.derivative() * b) + a * b * s.logarithmic_derivative()
        outside -= turn / (a**2 - b**2 * s)
        return Gauged(a, b / outside, Differential(outside**2 * s, self.ring))


def _inverse(p: Any, modulus: Any) -> Any:
    common, inverse, _ = (p % modulus).xgcd(modulus)
    return inverse / common[0]
