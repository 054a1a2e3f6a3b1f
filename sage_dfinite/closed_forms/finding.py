"""What a search for closed forms reports."""

from collections.abc import Callable
from dataclasses import dataclass

from sage.symbolic.expression import Expression

from ..operators import DifferentialOperator
from ..symbolic.trees import has_integrals, is_continued, leaf_count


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

    def is_last_resort(self) -> bool:
        """Whether it names functions such as Heun's, so that simpler ones are still sought."""
        return any(map(is_continued, self.solutions))


def is_better(new: Finding, old: Finding) -> bool:
    """Whether it has more solutions, or as many in a simpler form than a last resort."""
    if len(new.solutions) != len(old.solutions) or not old.is_last_resort():
        return len(new.solutions) > len(old.solutions)
    return _weight(new) < _weight(old)


def _weight(finding: Finding) -> tuple[bool, int, int]:
    solutions = finding.solutions
    integrals, leaves = (sum(map(f, solutions)) for f in (has_integrals, leaf_count))
    return finding.is_last_resort(), integrals, leaves


# The whole search, to which a solver hands the simpler operators that it reduces one to.
Solve = Callable[[DifferentialOperator], Finding]
