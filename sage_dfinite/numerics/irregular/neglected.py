"""What the formal solutions at an end leave out of the coefficients and of the right side."""

from collections.abc import Iterator
from math import ceil, prod

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import substitute, to_ball
from ...symbolic.germs.ends import Chart
from ...symbolic.germs.exponentials import Asymptotic, Exponent, is_exact
from ...symbolic.germs.germ import Germ
from ...symbolic.tails import Stretch, tail_of
from ...symbolic.tails.scales import exact_ball
from ...symbolic.trees import expanded, multiplicands, summands
from ..arithmetic.balls import COARSE
from .envelopes import Envelope
from .remainders import REALS, size

FAR = SR.symbol("far_coordinate")
_ONE = Asymptotic.of(Germ.constant(1))


class Neglected:
    """A finite sum ``factor``, times a formula minus the terms that are ``kept`` of it."""

    def __init__(
        self, factor: Asymptotic, formula: Expression, kept: Asymptotic, chart: Chart, terms: int
    ) -> None:
        self._factor, far = factor, Chart.at(FAR, SR("oo"))
        known = sum(far.exponential(q) * far.formula(germ) for q, germ in kept.parts.items())
        degrees = [m.degree.denominator() for g in kept.parts.values() for m in g.terms]
        count = (
            4 if all(map(is_exact, kept.parts.values())) or not degrees else terms * max(degrees)
        )
        rest = substitute(formula, {chart.x: chart.position(FAR)}) - known
        try:
            self._tail = tail_of(rest, FAR, ceil(count) + 1)
        except UndecidedError:
            raise UndecidedError(f"cannot bound {formula} near {chart}") from None

    def envelopes(self, far: Expression) -> Iterator[tuple[Exponent, Envelope]]:
        """Bounds from ``t = 1/far`` on, each to be multiplied by an exponential."""
        if not self._tail:
            return
        scale, depth = self._tail.scale, to_ball(far, COARSE).log().real()
        a, b, c, d = scale.exponents

        def envelope(bound: ComplexBall, power: RealBall, logs: RealBall) -> Envelope:
            return Envelope(
                size(bound) * (power * depth).exp() * depth**logs, power + logs.max(0) / depth
            )

        bound = self._tail.over(scale, Stretch(far, COARSE))
        own = envelope(bound, *(REALS(exact_ball(e, COARSE).real()) for e in (c, d)))
        for q, germ in self._factor.parts.items():
            for m, factor in germ.terms.items():
                power = REALS(-to_ball(m.exponent(), COARSE).real())
                term = envelope(to_ball(factor, COARSE), power, REALS(m.log))
                yield q + Exponent([(QQ(-2), a), (QQ(-1), b)]), own.times(term)


def truncated_coefficient(
    coefficient: Expression, germ: Germ, chart: Chart, terms: int
) -> Neglected | None:
    """The difference of a coefficient and its series, unless there is none."""
    whole = chart.expand(coefficient, terms)
    if whole.is_exact() and not any(whole.parts):
        return None
    return Neglected(_ONE, coefficient, Asymptotic.of(germ), chart, terms)


def split_forcing(
    right_side: Expression, chart: Chart, terms: int
) -> tuple[list[tuple[Exponent, Germ]], list[Neglected]]:
    """The parts of a finite sum, and what the right side has besides."""
    total, neglected = Asymptotic(), []
    for term in summands(expanded(right_side)):
        factors = [(f, chart.expand(f, terms)) for f in multiplicands(term)]
        finite = prod((e for _, e in factors if e.is_exact()), start=_ONE)
        if rest := [f for f, e in factors if not e.is_exact()]:
            kept = chart.expand(prod(rest), terms)
            neglected.append(Neglected(finite, prod(rest), kept, chart, terms))
            finite *= Asymptotic((q, Germ(germ.terms.items())) for q, germ in kept.parts.items())
        total += finite
    return list(total.parts.items()), neglected
