"""An equation with its search for closed forms. All its solutions share the one instance."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from sage.misc.weak_dict import WeakValueDictionary
from sage.symbolic.assumptions import assumptions
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..closed_forms.finding import Finding
from ..operators import DifferentialOperator
from ..operators.reading import differential_operator
from ..saving import saved
from ..symbolic import is_zero
from ..symbolic.trees import is_rational
from .equation import Equation
from .modes.signals import signals_of
from .searches import Search


class Trees:
    """Expressions as a key of a dictionary, without Sage's ``==``."""

    def __init__(self, expressions: Sequence[Expression]) -> None:
        self._expressions = expressions

    def __hash__(self) -> int:
        return hash(tuple(map(hash, self._expressions)))

    def __eq__(self, other: Any) -> bool:
        pairs = zip(self._expressions, other._expressions, strict=False)
        return hash(self) == hash(other) and all(a.is_trivially_equal(b) for a, b in pairs)


def _assumed(operator: DifferentialOperator) -> tuple[str, ...]:
    relations = [fact for fact in assumptions() if isinstance(fact, Expression)]
    symbols = (
        [s for c in operator.symbolic_coefficients() for s in c.variables()] if relations else []
    )
    parameters = [s for s in symbols if str(s) != str(operator.parent().symbol())]
    return tuple(str(fact) for fact in relations if any(map(fact.has, parameters)))


class Problem(Equation):
    """
    An equation, and the seconds allowed for its closed forms.

    ``unlimited`` is the same equation without a time limit. It alone identifies a space.
    """

    _known: "WeakValueDictionary[Hashable, Problem]" = WeakValueDictionary()

    def __init__(
        self, operator: DifferentialOperator, right_side: Expression, timeout: float | None
    ) -> None:
        super().__init__(operator, right_side)
        self.timeout = timeout
        self.homogeneous: Problem = self if self.is_homogeneous else self.with_right_side(0)
        self.unlimited: Problem = Problem.of(operator, right_side, None) if timeout else self
        others = (None if p is self else p.search for p in (self.homogeneous, self.unlimited))
        self.search: Search = Search(self, timeout, *others)

    @staticmethod
    def of(operator: DifferentialOperator, right_side: Any, timeout: float | None) -> "Problem":
        """The one instance for these data."""
        right_side = SR(right_side)
        rational = operator.has_rational_coefficients()
        coefficients = operator if rational else Trees(operator.symbolic_coefficients())
        key: tuple[Hashable, ...] = (
            id(operator.parent()),
            rational,
            coefficients,
            Trees([right_side]),
            timeout,
        )
        # The look of the closed forms follows what is assumed of the parameters.
        key += _assumed(operator)
        problem = Problem._known.get(key)
        if problem is None:
            problem = Problem._known[key] = Problem(operator, right_side, timeout)
        return problem

    _from_saved = of

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Problem, self.operator, self.right_side, self.timeout)

    def __setstate__(self, found: dict[str, Any]) -> None:
        """Take over the results that another process sends, as ``transfer.packed`` lists them."""
        known = self.search.results().keys() - {"budget"}
        vars(self.search).update({k: found[k] for k in found.keys() - known - {"homogeneous"}})

    def with_right_side(self, right_side: Any) -> "Problem":
        """The equation with the same operator and another right-hand side."""
        return Problem.of(self.operator, right_side, self.timeout)

    def superposed(self, terms: Sequence[tuple[Expression, "Problem"]]) -> "Problem":
        """The equation of a linear combination of solutions of equations with this operator."""
        return self.with_right_side(sum((c * other.right_side for c, other in terms), SR.zero()))

    def mapped(self, function: Callable[[Expression], Expression]) -> "Problem":
        """The equation with the function applied to the coefficients and the right-hand side."""
        coefficients = [function(c) for c in self.coefficients]
        if is_zero(coefficients[-1]):
            raise ValueError("these values lower the order of the equation: solve it anew")
        operator = differential_operator(coefficients, var=str(self.x))
        return Problem.of(operator, function(self.right_side), self.timeout)

    @property
    def finding(self) -> Finding:
        """The closed forms of the homogeneous equation."""
        return self.search.finding

    @property
    def particular_formula(self) -> Expression | None:
        """A closed form of one solution, if one is found."""
        return self.search.particular_formula

    def is_quick(self) -> bool:
        """Whether the closed forms are known to cost little, or have a time limit of their own."""
        if self.timeout is not None:
            return True
        if self.is_deferred or self.has_switches or not self.is_elementary():
            return False
        is_plain = all(map(is_rational, self.coefficients))
        return is_plain and signals_of(self.right_side, self.x)[1].is_trivial_zero()

    def ran_out_of_time(self) -> bool:
        """Whether the time limit cut a search short."""
        return self.search.ran_out_of_time()
