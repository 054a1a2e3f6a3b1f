r"""
Expansions in powers and logarithms with a proven remainder, for `0 < t \le \delta`.

A :class:`Zone` is a germ with exact terms, from which the function differs by at most `E t^q`.
Arithmetic moves the terms beyond a degree into that bound.
"""

from collections.abc import Iterable
from math import factorial
from typing import NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import COARSE
from ...symbolic import derivative, substitute, to_ball
from ...symbolic.germs.germ import ONE, Germ, Monomial, TooFewTerms
from ..expansions import merged
from ..truncated import ARGUMENT, Truncated
from ..unknowns import Unknowns

REALS = COARSE.base()
# A logarithm costs this much of a power. Common exponents do not differ by multiples of it.
SLACK = QQ((3, 37))
_MOST_POWERS = 200


class TooLong(Exception):
    """No bound holds on so long a zone."""


class Zone(NamedTuple):
    """The function is ``germ``, up to ``error * t^power``."""

    germ: Germ
    error: RealBall = REALS.zero()
    power: Rational = Infinity


def growth(exponent: Expression) -> RealBall:
    """The real part of an exponent."""
    return to_ball(SR(exponent).expand(), COARSE).real()


def largest(power: RealBall, logs: int, reach: Rational) -> RealBall:
    r"""A bound for `t^{power} |\log t|^{logs}` up to ``reach``, which is below 1."""
    depth = -REALS(reach).log()
    if power >= 0 and (logs <= 0 or power * depth >= logs):
        return (-power * depth).exp() * depth**logs
    if power > 0:
        return (logs / power / REALS.one().exp()) ** logs
    raise UndecidedError("cannot compare the terms of the function at a singular point")


class Zones:
    """The arithmetic of zones of one ``reach``, which keeps the terms below a degree."""

    def __init__(self, reach: Rational, degree: int, unknowns: Unknowns) -> None:
        self.reach, self.degree, self.unknowns = reach, degree, unknowns

    def size(self, terms: Iterable[tuple[Monomial, Expression]], power: Rational) -> RealBall:
        """A bound for the sum of some terms, divided by ``t^power``."""
        total = REALS.zero()
        for m, c in terms:
            factor = self.unknowns.number(c).coarse.above_abs() / factorial(m.log)
            total += factor * largest(growth(m.exponent() - power), m.log, self.reach)
        return total

    def bound(self, zone: Zone, power: Rational) -> RealBall:
        """A bound for the function, divided by ``t^power``."""
        return self.size(zone.germ.terms.items(), power) + self.rest(zone, power)

    def rest(self, zone: Zone, power: Rational) -> RealBall:
        """A bound for the remainder, divided by ``t^power``."""
        if zone.power == Infinity:
            return REALS.zero()
        if zone.power < power:
            raise TooFewTerms
        return zone.error * REALS(self.reach) ** (zone.power - power)

    def _cut(self, germ: Germ, errors: list[tuple[RealBall, Rational]]) -> Zone:
        power = min((q for _, q in errors), default=Infinity)
        degree = min(self.degree, power + SLACK)
        if late := [(m, c) for m, c in germ.terms.items() if m.degree >= degree]:
            power = degree - SLACK
        parts = (self.rest(Zone(germ, *error), power) for error in errors)
        error = sum(parts, self.size(late, power))
        if not error.is_finite():
            raise TooLong
        return Zone(Germ(germ.truncated(degree).terms.items()), error.above_abs(), power)

    def plus(self, first: Zone, second: Zone) -> Zone:
        """The sum."""
        errors = [(z.error, z.power) for z in (first, second) if z.power < Infinity]
        return self._cut(first.germ + second.germ, errors)

    def times(self, first: Zone, second: Zone) -> Zone:
        """The product."""
        errors = []
        for one, other in ((first, second), (second, first)):
            if one.power < Infinity and (least := _least_power(other)) < Infinity:
                errors.append((one.error * self.bound(other, least), one.power + least))
        return self._cut(first.germ * second.germ, errors)

    def leading(self, zone: Zone) -> tuple[Monomial, Expression, Zone]:
        """The largest term that is not zero, and all that follows it."""
        terms = dict(merged(zone.germ).terms)
        for m in sorted(terms, key=lambda m: (growth(m.exponent()).mid(), -m.log)):
            if not growth(m.exponent()) < zone.power and zone.power < Infinity:
                break
            if not self.unknowns.is_zero(c := terms.pop(m)):
                return m, c, zone._replace(germ=Germ(terms.items()))
        raise TooFewTerms

    def factored(self, zone: Zone) -> tuple[Expression, Zone]:
        """The real `e` and the `g` with a nonzero limit for which the function is `t^e g`."""
        m, c, rest = self.leading(zone)
        if m.log or not to_ball(m.exponent(), COARSE).imag().is_zero():
            raise UndecidedError("the function has no expansion in powers and logarithms")
        whole = rest._replace(germ=rest.germ + Germ([(m, c)]))
        return m.exponent(), self.times(whole, monomial(-m.exponent()))

    def power(self, zone: Zone, exponent: int | Expression) -> Zone:
        """A constant power, with its principal value."""
        if isinstance(exponent, int) and exponent > 0:
            half = self.power(zone, exponent // 2) if exponent > 1 else constant(1)
            square = self.times(half, half)
            return self.times(square, zone) if exponent % 2 else square
        order, unit = self.factored(zone)
        return self.times(self.composed(ARGUMENT**exponent, unit), monomial(order * exponent))

    def composed(self, outer: Expression, inner: Zone) -> Zone:
        """A formula in ``ARGUMENT`` that is analytic at the limit of a function."""
        start = inner.germ.terms.get(ONE, SR.zero())
        terms = ((m, c) for m, c in inner.germ.terms.items() if m != ONE)
        kept = ((m, c) for m, c in terms if m.degree > 0 or not self.unknowns.is_zero(c))
        small = inner._replace(germ=Germ(kept))
        least = min(_least_power(small), self.degree)
        if least * _MOST_POWERS <= self.degree:
            raise UndecidedError(f"cannot expand {outer.operator()} at a singular point")
        count, centre = int((self.degree / QQ(least)).ceil()), self.unknowns.number(start).coarse
        disc = centre.add_error(self.bound(small, QQ.zero()))
        last = (
            Truncated(COARSE, count + 1)
            .of_formula(outer, ARGUMENT, lambda: disc)[count]
            .above_abs()
        )
        if not last.is_finite():
            raise TooLong
        total = Zone(Germ(), last * self.bound(small, least) ** count, least * count)
        powers = constant(1)
        for k in range(count):
            term = constant(substitute(outer, {ARGUMENT: start}) / factorial(k))
            total = self.plus(total, self.times(powers, term))
            powers, outer = self.times(powers, small), derivative(outer, ARGUMENT)
        return total


def constant(value: Expression | int) -> Zone:
    """The zone of a constant."""
    return Zone(Germ.constant(value))


def monomial(exponent: Expression, log: int = 0) -> Zone:
    """The zone of a power of `t`, times one of its logarithm."""
    return Zone(Germ([(Monomial.of(exponent, log), 1)]))


def _least_power(zone: Zone) -> Rational:
    """A `q` for which the function is `O(t^q)`."""
    powers = (
        (QQ((growth(m.exponent()) * 64).lower().floor()) / 64 if m.shift else m.degree)
        - SLACK * bool(m.log)
        for m in zone.germ.terms
    )
    return min([zone.power, *powers])
