"""
Sums, multiples and equality of solutions.

Right-hand sides add and scale with the solutions, so a result may lie in another space than its
operands. That is why the operations here do not go through Sage's coercion of parents.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..operators import reading
from ..saving import saved
from .definitions import Combination, Definition
from .formulas.verification import vanishes

_TERMS = 12


class LinearOperations(Element):
    """The operators of a vector, for a class that forms linear combinations in ``_combined``."""

    def _scaled(self, constant: Any) -> Any:
        factor: Expression = reading.read_expression(constant)
        if factor.has(self.variable()):
            raise TypeError(
                f"{factor} is no constant: multiply expression(), or convert to a DFiniteRing"
            )
        return self._combined([(factor, self)])

    def _plus(self, other: Any, sign: int) -> Any:
        if isinstance(other, LinearOperations):
            return self._combined([(1, self), (sign, other)])
        if self._is_zero_literal(other):
            return self
        raise TypeError(
            f"cannot add {other!r} to a solution: use expression(), or convert to a DFiniteRing"
        )

    @staticmethod
    def _is_zero_literal(value: Any) -> bool:
        return _is_formula(value) and SR(value).is_trivial_zero()

    def __add__(self, other: Any) -> Any:
        return self._plus(other, 1)

    __radd__ = _add_ = __add__

    def __sub__(self, other: Any) -> Any:
        return self._plus(other, -1)

    _sub_ = __sub__

    def __neg__(self) -> Any:
        return self._scaled(-1)

    def __truediv__(self, constant: Any) -> Any:
        return self._scaled(1 / reading.read_expression(constant))

    def __ne__(self, other: object) -> bool:
        return not self == other


class SolutionArithmetic(LinearOperations):
    """The linear structure of :class:`Solution`."""

    def __init__(self, parent: Any, definition: Definition) -> None:
        Element.__init__(self, parent)
        self._definition = definition

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(self.parent().Element, self.parent(), self._definition)

    @staticmethod
    def _from_saved(space: Any, definition: Definition) -> Any:
        return space.element_class(space, definition)

    def _has_operator_of(self, other: Any) -> bool:
        is_solution = isinstance(other, SolutionArithmetic)
        return is_solution and self._definition.problem.has_operator_of(other._definition.problem)

    def _combined(self, parts: Sequence[tuple[Any, Any]]) -> Any:
        if not all(self._has_operator_of(y) for _, y in parts):
            raise TypeError(
                "these solutions have different operators: convert them to a DFiniteRing to "
                "combine them"
            )
        terms = [(SR(c), y._definition) for c, y in parts]
        right_side = sum((c * d.problem.right_side for c, d in terms), SR.zero())
        problem = self._definition.problem.with_right_side(right_side)
        return self.parent()._solution(Combination(problem, terms))

    def __bool__(self) -> bool:
        return not vanishes(self._definition)

    def __eq__(self, other: Any) -> bool:
        if self is other:
            return True
        if self._has_operator_of(other):
            return not self - other
        if isinstance(other, SolutionArithmetic):
            return _are_equal_across_equations(self, other)
        return _is_formula(other) and other in self.parent() and not self - self.parent()(other)

    def __hash__(self) -> int:
        return hash(str(self._definition.problem.x))


def _is_formula(value: Any) -> bool:
    is_element = isinstance(value, Element) and SR.has_coerce_map_from(value.parent())
    return is_element or isinstance(value, int)


def _are_equal_across_equations(first: Any, second: Any) -> bool:
    """Values can tell the two apart; a closed form of one can prove them equal."""
    if str(first.variable()) != str(second.variable()):
        return False
    if not first.parameters() and not second.parameters():
        point = first.base_point()
        with suppress(ValueError):
            pairs = zip(first.jet(point, _TERMS), second.jet(point, _TERMS), strict=True)
            if not all(a.overlaps(b) for a, b in pairs):
                return False
    if not second.is_closed_form():
        first, second = second, first
    return bool(first == second.expression())
