"""How the error for conditions that many solutions meet shows the family of these."""

from collections.abc import Sequence

from sage.symbolic.expression import Expression

from ..errors import ManySolutions
from .problem import Problem


def many_formulas(start: object, directions: Sequence[object]) -> ManySolutions:
    """The family of ``start``, which may be ``None``, plus the span of the directions."""
    shown = ", ".join(map(str, directions))
    family = f"any {'multiple' if len(directions) == 1 else 'combination'} of {shown}"
    many = ManySolutions(
        len(directions), f"namely {'' if start is None else f'{start} plus '}{family}"
    )
    vars(many).update(start=start, directions=directions)
    return many


def many_choices(choices: Sequence[str]) -> ManySolutions:
    """The family that these quantities parametrize."""
    count = f"with {len(choices)} free constant{'s' * (len(choices) > 1)}"
    return ManySolutions(len(choices), f"{count}: one for each choice of {' and '.join(choices)}")


def many_starts(problem: Problem, point: Expression, free: Sequence[int]) -> ManySolutions:
    """The family in which these coordinates at a point are free."""
    x, monomials = problem.x, problem.frame(point).monomials
    if not problem.is_ordinary(point):
        return many_choices([f"the factor of {monomials[k].expression(x - point)}" for k in free])
    names = {0: "the value", 1: "the slope"}
    return many_choices(
        [f"{names.get(k, f'the derivative of order {k}')} at {x} = {point}" for k in free]
    )
