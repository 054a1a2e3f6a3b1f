r"""
A bound on the difference between a Borel sum and a partial sum of its series.

Let `k` be the level, `w = t^k` and `\delta = w^2\,d/dw`. With its exponential part and exponent
removed, the operator is `\sum A_{\nu,i}\,w^\nu \delta^i` with `\nu \ge 0`. The Borel transform
turns `\delta` into the product with `\zeta`, and `w^\nu` into the fractional integral `I^\nu`.
So the transform `\gamma` of the remainder solves the Volterra equation

.. MATH::

    P(\zeta)\,\gamma + \sum_{\nu > 0} A_{\nu,i}\,I^\nu(\zeta^i \gamma) = \eta,
    \qquad P = \ell\,\zeta^d \prod (\zeta - \lambda),

where `\eta` is the transform of the finite residual of the partial sum. On a ray, the weight
`W = |\zeta|^M e^{c|\zeta|}` has a concave logarithm, so `I^\nu W \le (c + M/|\zeta|)^{-\nu} W`.
For large `c` and `M` the sum over `\nu` is therefore a contraction, which gives `|\gamma| \le KW`
and bounds the remainder by `K\,\Gamma(M + 1) / (\Re(e^{i \arg \zeta}/w) - c)^{M + 1}`.
The manual's page on irregular singular points has the details.
"""

from math import prod
from typing import Any

from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from ...local.families import Member
from ...local.theta import ThetaOperator, theta_ring
from ..arithmetic.balls import COARSE

REALS = RealBallField(64)
# The shares of the contraction for the terms that shrink with M alone, and for the others.
_FIXED_SHARE, _GROWTH_SHARE = QQ((1, 8)), QQ((3, 4))


def size(ball: Any) -> Any:
    """An upper bound on the absolute value."""
    return REALS(ball.above_abs())


def ball_operator(member: Member, field: Any) -> ThetaOperator:
    """The operator of a member's family in powers of ``t^(1/r)``, with ball coefficients."""
    exact, ring = member.family.exponents.operator, theta_ring(field)

    def slices(j: int) -> Any:
        return ring([field(member.family.image(c, j)) for c in exact[j].list()])

    return ThetaOperator(field, exact.order, exact.ramification, exact.length, slices)


class VolterraEquation:
    """The sizes of the coefficients of a member's equation; ``singularities`` are the lambda."""

    def __init__(self, member: Member, level: Any, singularities: list[Any]) -> None:
        operator, exponent = ball_operator(member, COARSE), COARSE(member.exponent)
        logarithms = member.family.exponents.multiplicity
        self.terms_per_power = level * operator.ramification
        self._singularities = singularities
        self._valuation = d = operator.order - len(singularities)
        top = operator[int(self.terms_per_power * len(singularities))][operator.order]
        leading = REALS(abs(top)) * level**operator.order
        moduli = sorted((REALS(abs(s)) for s in singularities), key=lambda m: -m.mid())
        self._smallest = leading * prod(moduli)
        # (bound, power of 1/M, power of 1/c) for each term with nu > 0
        self._terms = []
        for j in range(operator.length):
            for i, norm in enumerate(_rising_norms(operator[j], exponent, level, logarithms)):
                nu = d + j / self.terms_per_power - i
                if nu > 0 and not norm.is_zero():
                    below = leading * prod(moduli[: operator.order - i])
                    self._terms.append((norm / below, max(d - i, 0), nu - max(d - i, 0)))

    def onset(self) -> Any:
        """About the value of ``1/|w|`` past which the exponential parts rule the solutions."""
        if not self._singularities:
            return REALS.zero()
        gap = max(size(s).mid() for s in self._singularities)
        sizes = [
            (bound / REALS(gap) ** a) ** REALS(1 / (a + b)) for bound, a, b in self._terms if b
        ]
        return REALS(max(2 / gap, max((s.mid() / 2 for s in sizes), default=0)))

    def clearance(self, phase: float) -> Any:
        """A number s with ``prod |zeta - lambda| >= s prod max(|zeta|, |lambda|)`` on a ray."""
        clearance = REALS.one()
        for singularity in self._singularities:
            turned = singularity / abs(singularity) * singularity.parent()(0, -phase).exp()
            if not turned.real() < 0:
                clearance *= REALS(turned.imag().below_abs())
        return clearance

    def weight(self, phase: float, least_terms: int) -> tuple[int, Any]:
        """A number of terms and a growth rate c with which the equation contracts on a ray."""
        clearance, count = self.clearance(phase), least_terms
        while True:
            power = count / self.terms_per_power - 1
            by_rate: dict[Any, Any] = {}
            for bound, a, b in self._terms:
                by_rate[b] = by_rate.get(b, 0) + bound / clearance / power**a
            if by_rate.pop(0, REALS.zero()) < _FIXED_SHARE:
                break
            count += count // 2 + 1
        roots = [size(bound) ** REALS(1 / b) for b, bound in by_rate.items()]
        rate = size(max(roots, key=lambda root: root.mid(), default=REALS.one() >> 16))
        while not sum(bound / rate ** REALS(b) for b, bound in by_rate.items()) < _GROWTH_SHARE:
            rate = size(rate * 9 / 8)
        return count, rate

    def constant(self, phase: float, count: int, rate: Any, residuals: list[Any]) -> Any:
        """``K Gamma(M + 1)``, from the sizes of the residual's terms ``count, count + 1, ...``."""
        first, total = count / self.terms_per_power, REALS.zero()
        for n, residual in enumerate(residuals):
            excess = REALS(n / self.terms_per_power)
            peak = (excess / rate / REALS.one().exp()) ** excess if n else 1
            total += residual * peak / (excess + first + self._valuation).gamma()
        total /= self._smallest * self.clearance(phase) * (1 - _FIXED_SHARE - _GROWTH_SHARE)
        return size(total * REALS(first).gamma())


def _rising_norms(polynomial: Any, exponent: Any, level: Any, logarithms: int) -> list[Any]:
    """The norms of the coefficients of ``Q(exponent + S + level*u)`` in rising factorials of u."""
    norms = [REALS.zero()] * (polynomial.degree() + 1)
    argument = polynomial.parent()([exponent, level])
    for k in range(min(logarithms, len(norms))):
        coefficients = polynomial(argument).list()
        for i in range(len(coefficients)):
            for m in range(len(coefficients) - 2, i - 1, -1):
                coefficients[m] -= i * coefficients[m + 1]
            norms[i] += size(coefficients[i])
        polynomial = polynomial.derivative() / (k + 1)
    return norms
