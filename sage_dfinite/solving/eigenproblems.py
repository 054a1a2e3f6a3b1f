"""Recognising an eigenvalue problem, whose generic solution 0 would hide what was asked for."""

from collections.abc import Sequence
from typing import Any

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..symbolic.pieces.points import has_intervals
from .conditions import Conditions, is_ball


def refuse_eigenproblem(
    formulas: Sequence[Expression], x: Expression, order: int, pairs: Sequence[Any]
) -> None:
    """Raise if the conditions of a homogeneous problem with a parameter are homogeneous too."""
    if len(pairs) != order or any(is_ball(v) or not SR(v).is_trivial_zero() for _, v in pairs):
        return
    factors = [SR(term[0]) for terms, _ in pairs for term in terms]
    names = sorted({str(s) for f in [*formulas, *factors] for s in f.variables()} - {str(x)})
    if not names or has_intervals(pairs):
        return
    if len(Conditions(([term[:3] for term in terms], 0) for terms, _ in pairs).points) == 2:
        raise ValueError(
            "this is an eigenvalue problem: 0 solves it, and other solutions may exist for special "
            f'values of {names[0]}. Use spectrum(equation, conditions, eigenvalue="{names[0]}")'
        )
