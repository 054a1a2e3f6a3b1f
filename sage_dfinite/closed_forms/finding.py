"""What a search for closed forms reports."""

from collections.abc import Callable
from dataclasses import dataclass

from sage.symbolic.expression import Expression

from ..operators import DifferentialOperator


@dataclass(frozen=True)
class Finding:
    """
    Independent, exactly verified solutions, with the reasoning that led to them.

    ``decided`` is true if it is proven that the family searched holds no further solution.
    The solutions may fail or become dependent where an expression in ``degenerate`` vanishes.
    A ``final`` finding ends the search, because no other family can add to it.
    """

    solutions: tuple[Expression, ...]
    explanation: str
    decided: bool = False
    degenerate: tuple[Expression, ...] = ()
    final: bool = False


# The whole search, to which a solver hands the simpler operators that it reduces one to.
Solve = Callable[[DifferentialOperator], Finding]
