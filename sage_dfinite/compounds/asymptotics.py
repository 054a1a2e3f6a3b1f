"""The asymptotic expansion that users see, with waves as sines and cosines."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from sage.functions.other import Order
from sage.functions.trig import cos, sin
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..function import Function
from ..numerics.arithmetic.balls import as_real_if_so
from ..symbolic import tidy
from ..symbolic.germs.ends import Chart
from ..symbolic.germs.exponentials import (
    Asymptotic,
    Exponent,
    by_growth,
    is_exact,
    is_unknown,
    real_sign,
)
from ..symbolic.germs.germ import Germ, Monomial, TooFewTerms
from ..symbolic.trees import call
from .ends import chart_of, either_way, expansion_of, is_real_near, last_piece
from .unknowns import Unknowns
from .values import balls_of


def asymptotic_series(function: Function, point: Expression, order: int, digits: int) -> Expression:
    """
    The largest parts at an end, with their terms below a degree, and at least the first.

    Only a finite sum leaves room for the parts that are exponentially smaller.
    """
    compound, unknowns = last_piece(function._compound, point), Unknowns()
    chart = chart_of(compound, point)

    def shown(germ: Germ) -> Germ:
        inexact = [m for m, c in germ.terms.items() if unknowns.occur_in(c)]
        terms = {m: tidy(c) for m, c in germ.terms.items() if m not in inexact}
        if inexact:
            balls = balls_of([unknowns.number(germ.terms[m]) for m in inexact], digits)
            if not any(m.shift for m in inexact) and is_real_near(compound, chart):
                balls = [ball.real() for ball in balls]
            terms |= {m: SR(as_real_if_so([b])[0]) for m, b in zip(inexact, balls, strict=True)}
        return Germ(terms.items())

    def work(extra: int, is_closed: bool) -> Expression:
        expansion, own = expansion_of(compound, chart, max(order, 1) + extra, unknowns, is_closed)
        parts, total = sorted(expansion.parts, key=by_growth, reverse=True), SR.zero()
        blocks = [list(block) for _, block in groupby(parts, by_growth)]
        for block, smaller in zip(blocks, [*blocks[1:], []], strict=False):
            germs = [expansion[q] for q in block]
            if any(map(is_unknown, germs)):
                raise UndecidedError(f"cannot expand the function at {chart}: large terms cancel")
            goes_on = all(map(is_exact, germs)) and not any(
                is_unknown(expansion[q]) for q in smaller
            )
            first = min(germ.valuation() for germ in germs)
            degree = max(order, first + 1) if any(germ.terms for germ in germs) else order
            if any(germ.order < degree for germ in germs):
                raise TooFewTerms
            size, waves = _waves(expansion, block, own)
            terms = sum(
                w * own.formula(shown(g if goes_on else g.truncated(degree))) for w, g in waves
            )
            if not goes_on:
                return total + size * (terms + Order(own.power(SR(degree))))
            total += size * terms
        return total

    return either_way(compound, f"the function at {chart}", work, True)


def _waves(
    expansion: Asymptotic, block: Sequence[Exponent], chart: Chart
) -> tuple[Expression, list[tuple[Expression, Germ]]]:
    """The common size of some parts, and the factor of each wave in them."""
    imaginary = [Exponent((d, c) for d, c in q.terms.items() if not real_sign(c)) for q in block]
    if not any(c.variables() for q in block for c in q.terms.values()):
        imaginary = [Exponent((d, I * c.imag_part()) for d, c in q.terms.items()) for q in block]
    size = block[0] - imaginary[0]
    waves: dict[tuple[Exponent, bool], Germ] = defaultdict(Germ)
    for q in block:
        phase = (q - size).scaled(-I)
        sign = -1 if str(next(iter(phase.terms.values()), 0)).startswith("-") else 1
        waves[phase.scaled(sign), False] += expansion[q]
        waves[phase.scaled(sign), True] += expansion[q].scaled(sign * I) if phase else Germ()
    return chart.exponential(size), [
        (
            call(
                sin if is_sine else cos,
                chart.formula(Germ((Monomial(d), c) for d, c in phase.terms.items())),
            ),
            germ,
        )
        for (phase, is_sine), germ in waves.items()
    ]
