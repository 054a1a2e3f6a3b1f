"""The solutions of a system with constant coefficients, from their value at one point."""

from collections.abc import Sequence
from functools import cached_property

from sage.functions.log import exp
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...symbolic.linear import Row
from ..modes.sums import Show, at_root, motion_text, root_symbol, sum_text
from ..modes.writing import Motion, formula_of, has_long_roots
from ..printing import linear_text
from .constant import ConstantSystem


class Response:
    """
    The solution with these values at the point.

    It is the free motion plus the ``particular`` solution, which the values already allow for.
    Without one, the system has no right-hand side, or only signals that start at the point 0.
    """

    def __init__(
        self, system: ConstantSystem, point: Expression, values: Row, particular: Row | None = None
    ) -> None:
        self._system, self._values, self._particular = system, values, particular
        self._time = system.x - point

    @cached_property
    def _motions(self) -> list[Motion]:
        from_rest = self._particular is None
        return [self._system.motion(i, self._values, from_rest) for i in range(self._system.size)]

    def formulas(self) -> Row:
        """The closed form of `Y`."""
        free = [formula_of(motion, self._time, self._system.x) for motion in self._motions]
        return [a + b for a, b in zip(free, self._particular or [0] * len(free), strict=True)]

    def text(self, position: int, taken: Sequence[Expression], show: Show) -> str | None:
        """One entry with sums over roots, if it has roots without short radicals."""
        motion, x = self._motions[position], self._system.x
        if not any(any(mode.tops) and has_long_roots(mode.factor) for _, mode in motion):
            return None
        rest = SR.zero() if self._particular is None else self._particular[position]
        return motion_text(motion, self._time, x, root_symbol([x, *taken]), show, rest)


def general_terms(
    system: ConstantSystem, position: int, terms: Row, constants: Row, r: Expression, show: Show
) -> list[str]:
    """
    The terms of one entry of the general solution, in which a sum over roots replaces many.

    Such a sum has one arbitrary constant for each root ``r``.
    """
    texts: list[str] = []
    first = 0
    for factor, multiplicity in system.factors:
        last = first + multiplicity * factor.degree()
        if multiplicity > 1 or not has_long_roots(factor):
            texts += map(show, terms[first:last])
        elif entry := system.eigenvector(factor, is_reduced=False)[position]:
            name = f"{show(constants[first])}({show(r)})"
            term = at_root(entry, r) * system.clock.factor * exp(r * system.clock.time)
            texts.append(sum_text(linear_text([(term, name)], show), factor, r, show))
        first = last
    return texts
