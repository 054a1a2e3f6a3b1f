"""The Borel sum of one series close to the singular point: a partial sum and its remainder."""

from functools import lru_cache
from math import ceil, cos, factorial, log, pi
from typing import Any

from sage.rings.rational_field import QQ

from ...local.series import LogSeries
from ...local.theta import theta_ring
from ..arithmetic.balls import ball_field
from .neighbourhood import Neighbourhood, Spot
from .remainders import REALS, ball_operator, size

_LARGEST_LOGARITHM = 2**60


@lru_cache(maxsize=64)
def _series(around: Neighbourhood, index: int, field: Any) -> LogSeries:
    member = around.members[index]
    shifts = {n - member.shift: m for n, m in member.family.exponents.shifts}
    operator = ball_operator(member, field)
    return LogSeries(operator, field(member.exponent), shifts, 0, member.log_power)


def clear_rays(around: Neighbourhood, index: int, phase: float) -> list[float]:
    """Phases near the given one that avoid a member's Stokes phases, the best first."""
    equation, count = around.equations[index], len(around.members) + 3
    rays = [phase + k * pi / (3 * count) for k in range(-count, count + 1)]
    merits = {ray: float(equation.clearance(ray)) * cos(ray - phase) ** 8 for ray in rays}
    return sorted((ray for ray in rays if merits[ray] > 0), key=lambda ray: -merits[ray])


class PartialSum:
    """Enough terms of a member's series for an accuracy of ``bits``, to be summed along a ray."""

    def __init__(self, around: Neighbourhood, index: int, ray: float, bits: int) -> None:
        self._around, self._member, self._ray, self._bits = around, around.members[index], ray, bits
        equation = around.equations[index]
        # The smallest term of the series is about exp(-M).
        least = ceil((bits * log(2) + 2) * equation.terms_per_power)
        count, self._rate = equation.weight(ray, least)
        self._power = count / equation.terms_per_power
        self._field = ball_field(bits * 3 / 2 + 32)
        series = _series(around, index, self._field)
        exponents = self._member.family.exponents
        residuals = [
            sum(map(size, series.residual(n, count)), REALS.zero())
            for n in range(count, count + exponents.operator.length - 1)
        ]
        self._constant = equation.constant(ray, count, self._rate, residuals)
        terms, ring = [series[n] for n in range(count)], theta_ring(self._field)
        self._polynomials = [
            ring([term[k] if k < len(term) else ring.base_ring().zero() for term in terms])
            for k in range(exponents.multiplicity)
        ]

    def reach(self, phase: float) -> Any:
        """The modulus of the local parameter below which the accuracy is met, at a phase."""
        margin = self._rate / 4
        if not self._constant.is_zero():
            margin += (self._constant << self._bits) ** REALS(1 / self._power)
        inverse = (self._rate + margin) * REALS(1.04 / cos(phase - self._ray))
        return inverse ** REALS(-1 / self._around.stokes.level)

    def _remainder(self, logarithm: Any) -> Any:
        """A bound on the remainder, for all values of ``log(t)`` in a ball."""
        phase = logarithm.parent()(0, self._ray)
        gap = REALS((phase - self._around.stokes.level * logarithm).exp().real()) - self._rate
        if not gap > 0:
            return REALS(float("inf"))
        return self._constant / REALS(gap.lower()) ** REALS(self._power)

    def jet(self, spot: Spot, length: int) -> tuple[Any, list[Any]]:
        """The factor ``exp(q(t)) t^exponent`` at a spot, and the Taylor coefficients over it."""
        around, field, family = self._around, self._field, self._member.family
        ring, offset = theta_ring(field), around.offset(spot.point, field)
        logarithm = around.logarithm(offset, spot.angle)
        change = ring([1, ~offset])._log_series(length) * around.sign

        def power(m: Any) -> tuple[Any, Any]:
            value = (m * logarithm).exp()
            return value, ((change * field(m))._exp_series(length) - 1) * value

        exponent = field(self._member.exponent)
        scale, variation = exponent * logarithm, change * exponent
        for m, q in family.exponential_terms.items():
            value, rest = power(m)
            scale, variation = scale + field(q) * value, variation + rest * field(q)
        if abs(scale.real()) > _LARGEST_LOGARITHM:
            raise ValueError(f"the value at {spot.point} is beyond the range of Sage's numbers")
        errors = self._errors(offset, spot.angle, length)
        root, rest = power(QQ((1, family.ramification)))
        total = ring.zero()
        for k, polynomial in reversed(list(enumerate(self._polynomials))):
            series = _taylor(polynomial, root, length).compose_trunc(rest, length) + errors
            total = total._mul_trunc_(change + logarithm, length) + series / factorial(k)
        total = total._mul_trunc_(variation._exp_series(length), length)
        return scale.exp(), total.padded_list(length)

    def _errors(self, offset: Any, angle: float, length: int) -> Any:
        """The remainder's Taylor series, by Cauchy's inequality on a small disc."""
        step = size(offset) / (4 * self._around.stokes.level * self._power + 4)
        disc = offset.add_error(step.upper()) if length > 1 else offset
        bound = self._remainder(self._around.logarithm(disc, angle))
        zero = self._field.zero()
        return theta_ring(self._field)(
            [zero.add_error((bound / step**i).upper()) for i in range(length)]
        )


def _taylor(polynomial: Any, point: Any, length: int) -> Any:
    values = []
    for k in range(length):
        values.append(polynomial(point))
        polynomial = polynomial.derivative() / (k + 1)
    return polynomial.parent()(values)
