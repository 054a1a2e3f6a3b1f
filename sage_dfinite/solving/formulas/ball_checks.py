"""
A second opinion on a formula, by Arb alone.

The exact proof reads the conditions off germs, and its domain off the cuts. Here the formula's
principal values meet the conditions, and meet the continuation on both sides of the start. Balls
cannot prove that two numbers are equal, but they can refute it.
"""

from collections.abc import Iterator
from contextlib import suppress

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...symbolic import derivative, substitute, to_ball
from ...symbolic.cuts.turning import sample_values
from ...symbolic.trees import has_integrals
from ..conditions import Conditions
from ..definitions import Definition
from ..values.route import Values

_BALLS = ComplexBallField(192)
_DIGITS = 20
_STEPS = (QQ((1, 7)), QQ((1, 71)), QQ((1, 7001)))


def check_with_balls(definition: Definition, conditions: Conditions) -> None:
    """Raise ``ValueError`` if a ball shows that the formula is not the solution."""
    formula, x = definition.formula, definition.problem.x
    if not all(_may_hold(formula, x, conditions)):
        raise ValueError(f"{formula} does not meet the conditions")
    if definition.parameters or has_integrals(formula):
        return
    for side in (1, -1):
        near = (conditions.points[0] + side * step for step in _STEPS)
        if (point := next((p for p in near if p in definition.domain), None)) is None:
            continue
        try:
            [value] = Values(definition).at([point], _DIGITS, None)
            gap = _BALLS(value) - to_ball(formula, _BALLS, {x: point})
        except (UndecidedError, ValueError):
            continue
        if gap.is_nonzero():
            raise ValueError(f"{formula} is not the solution at {x} = {point}")


def _may_hold(formula: Expression, x: Expression, conditions: Conditions) -> Iterator[bool]:
    """For each condition that has a ball, whether it allows the value; parameters are sampled."""
    symbols = {str(s): s for e in [formula, *conditions.constants()] for s in e.variables()}
    sample = sample_values(s for name, s in symbols.items() if name != str(x))
    for terms, value in conditions.pairs:
        with suppress(UndecidedError, ValueError, ZeroDivisionError):
            parts = (
                to_ball(sample(c), _BALLS) * _value(sample(derivative(formula, x, k)), x, sample(p))
                for c, k, p in terms
            )
            yield not sum(parts, -to_ball(sample(value), _BALLS)).is_nonzero()


def _value(f: Expression, x: Expression, point: Expression) -> ComplexBall:
    # An integral that starts at the point vanishes there.
    at = substitute(f, {x: point}) if has_integrals(f) else f
    return to_ball(at, _BALLS, {x: point})
