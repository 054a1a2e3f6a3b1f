"""An equation with what has been found out about it. All its solutions share this knowledge."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..closed_forms import closed_form_basis, particular_solution
from ..closed_forms.finding import Finding
from ..constants import to_symbolic
from ..errors import UndecidedError
from ..local.frames import Frame
from ..operators import DifferentialOperator
from ..operators.reading import differential_operator
from ..saving import saved
from ..symbolic import is_solution, is_zero
from ..symbolic.singular_arguments import is_entire
from ..symbolic.trees import ExpressionTable, head, subexpressions
from .formulas.branches import is_analytic, natural_side, simple_point
from .printing import derivative_name, linear_text
from .time_limit import Budget

_ELEMENTARY_ORDER = 4
_ROUGH = "abs sgn heaviside unit_step dirac_delta floor ceil max min conjugate real_part imag_part"


class Trees:
    """Expressions as a key of a dictionary, without Sage's ``==``."""

    def __init__(self, expressions: Sequence[Expression]) -> None:
        self._expressions = expressions

    def __hash__(self) -> int:
        return hash(tuple(map(hash, self._expressions)))

    def __eq__(self, other: Any) -> bool:
        pairs = zip(self._expressions, other._expressions, strict=False)
        return hash(self) == hash(other) and all(a.is_trivially_equal(b) for a, b in pairs)


class Problem:
    """The equation ``operator(y) = right_side``, and the seconds allowed for closed forms."""

    _known: "WeakValueDictionary[Any, Problem]" = WeakValueDictionary()

    def __init__(
        self, operator: DifferentialOperator, right_side: Expression, timeout: float | None
    ) -> None:
        self.operator, self.right_side, self.timeout = operator, right_side, timeout
        self.x: Expression = operator.parent().symbol()
        self.order = int(operator.order())
        self.is_homogeneous = right_side.is_trivial_zero()
        self.homogeneous: Problem = self if self.is_homogeneous else self.with_right_side(0)
        self.budget = Budget(timeout)
        self._frames = ExpressionTable()

    @staticmethod
    def of(operator: DifferentialOperator, right_side: Any, timeout: float | None) -> "Problem":
        """The one instance for these data."""
        right_side = SR(right_side)
        rational = operator.has_rational_coefficients()
        coefficients = operator if rational else Trees(operator.symbolic_coefficients())
        key = (id(operator.parent()), rational, coefficients, Trees([right_side]), timeout)
        problem = Problem._known.get(key)
        if problem is None:
            problem = Problem._known[key] = Problem(operator, right_side, timeout)
        return problem

    _from_saved = of

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Problem, self.operator, self.right_side, self.timeout)

    def with_right_side(self, right_side: Any) -> "Problem":
        """The equation with the same operator and another right-hand side."""
        return Problem.of(self.operator, right_side, self.timeout)

    def mapped(self, function: Callable[[Expression], Expression]) -> "Problem":
        """The equation with the function applied to the coefficients and the right-hand side."""
        coefficients = [function(c) for c in self.coefficients]
        if is_zero(coefficients[-1]):
            raise ValueError("these values lower the order of the equation: solve it anew")
        operator = differential_operator(coefficients, var=str(self.x))
        return Problem.of(operator, function(self.right_side), self.timeout)

    @cached_property
    def coefficients(self) -> list[Expression]:
        """The coefficients as expressions, lowest first."""
        return list(self.operator.symbolic_coefficients())

    @cached_property
    def parameters(self) -> list[Expression]:
        """The symbols other than the variable."""
        symbols = {str(s): s for e in [*self.coefficients, self.right_side] for s in e.variables()}
        return [symbols[name] for name in sorted(symbols) if name != str(self.x)]

    @cached_property
    def finding(self) -> Finding:
        """The closed forms of the homogeneous equation."""
        if not self.is_homogeneous:
            return self.homogeneous.finding
        found = self.budget.run(lambda report: closed_form_basis(self.operator, report))
        return found or Finding((), "")

    @cached_property
    def particular_formula(self) -> Expression | None:
        """A closed form of one solution, if one is found."""
        if self.is_homogeneous:
            return SR.zero()
        # The first attempt spares the search for a basis, which may be long.
        found = self._particular(())
        if found is None and len(self.finding.solutions) == self.order:
            self.budget.spent += self.homogeneous.budget.spent
            return self._particular(self.finding.solutions)
        return found

    def _particular(self, basis: Sequence[Expression]) -> Expression | None:
        try:
            return self.budget.run(
                lambda _: particular_solution(self.operator, self.right_side, basis)
            )
        except UndecidedError:
            return None

    def is_solved_by(self, formula: Expression) -> bool:
        """Whether it is proven that the formula solves the equation."""
        return is_solution(self.coefficients, formula, self.x, self.right_side)

    def has_operator_of(self, other: "Problem") -> bool:
        """Whether the two equations have the same left side."""
        if self.homogeneous is other.homogeneous:
            return True
        pairs = zip(self.coefficients, other.coefficients, strict=True)
        is_comparable = (self.order, str(self.x)) == (other.order, str(other.x))
        return is_comparable and all(is_zero(a - b) for a, b in pairs)

    def is_like(self, other: "Problem") -> bool:
        """Whether the two equations are the same, whatever their time limits."""
        return self.has_operator_of(other) and is_zero(self.right_side - other.right_side)

    def is_elementary(self) -> bool:
        """Whether low order and constant coefficients make the search for closed forms short."""
        is_small = self.order <= _ELEMENTARY_ORDER
        return is_small and self.has_constant_coefficients() and self.has_entire_solutions()

    def has_constant_coefficients(self) -> bool:
        """Whether the left side is free of the variable."""
        return not any(c.has(self.x) for c in self.coefficients)

    def side_of(self, point: Expression) -> int:
        """The side of the point, 1 or -1, on which a closed form should hold."""
        return 1 if self.is_ordinary(point) else natural_side(self._functions, self.x, point)

    def has_entire_solutions(self) -> bool:
        """Whether the equation, made monic, is built of entire functions alone."""
        *lower, lead = self.cleared[0]
        return not lead.has(self.x) and all(map(self.is_entire, [*lower, self.cleared[1]]))

    def is_entire(self, formula: Expression) -> bool:
        """Whether the formula has no branch, so that no path can change its value."""
        return is_entire(formula, self.x)

    def ran_out_of_time(self) -> bool:
        """Whether the time limit cut a search short."""
        return self.budget.ran_out or self.homogeneous.budget.ran_out

    @cached_property
    def cleared(self) -> tuple[list[Expression], Expression]:
        """The equation without denominators on the left, which makes its recurrences short."""
        if not self.operator.has_rational_coefficients():
            return self.coefficients, self.right_side
        polynomials = self.operator.polynomial_coefficients()
        factor = to_symbolic(polynomials[-1] / self.operator.list()[-1])
        return [to_symbolic(p) for p in polynomials], factor * self.right_side

    @cached_property
    def _rough_function(self) -> Expression | None:
        symbolic = [] if self.operator.has_rational_coefficients() else self.coefficients
        nodes = (node for f in [*symbolic, self.right_side] for node in subexpressions(f))
        return next((n for n in nodes if head(n) in _ROUGH.split() and n.has(self.x)), None)

    def frame(self, point: Expression) -> Frame:
        """The local coordinates at a point."""
        if (rough := self._rough_function) is not None:
            raise ValueError(
                f"{rough} is not analytic, as conditions, series and values need: solve on each "
                "piece where it has one analytic formula"
            )
        return self._frames.get(point) or self._frames.put(
            point, Frame(*self.cleared, self.x, point)
        )

    @cached_property
    def _functions(self) -> list[Expression]:
        """Expressions that are all analytic at the ordinary points."""
        coefficients, right_side = self.cleared
        return [1 / coefficients[-1], *coefficients, right_side]

    def is_ordinary(self, point: Expression) -> bool:
        """Whether the equation is seen to be analytic at the point, with nonzero leading term."""
        return all(is_analytic(f, self.x, point) for f in self._functions)

    def base_point(self, formulas: Sequence[Expression] = ()) -> Expression:
        """A simple ordinary point at which the formulas are analytic, and real if possible."""
        return simple_point([*self._functions, *formulas], self.x)

    def text(self, unknown: str, show: Callable[[Any], str] = str) -> str:
        """The equation as a user writes it."""
        terms = [(c, derivative_name(unknown, k, show)) for k, c in enumerate(self.coefficients)]
        return f"{linear_text(terms[::-1], show)} = {show(self.right_side)}"
