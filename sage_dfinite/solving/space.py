"""The solutions of a linear equation: a vector space, or an affine one with a right-hand side."""

from collections.abc import Sequence
from operator import add, sub
from typing import Any

from sage.categories.action import Action
from sage.misc.cachefunc import cached_method
from sage.rings.integer_ring import ZZ
from sage.structure.element import Vector
from sage.symbolic.expression import Expression

from ..delegation import From
from ..errors import UndecidedError
from ..function import Function, FunctionParent, Operation
from ..operators import DifferentialOperator, reading
from ..saving import saved
from ..symbolic.cuts import FormulaDomain
from ..symbolic.pieces.points import has_intervals
from ..threads import thread_safe
from .boundary import ByConditions
from .conditions import Conditions
from .definitions import ByCoordinates, ByFormula, Combination, Complement, Definition
from .formulas.general import basis_formulas, general_domain, particular_formula
from .formulas.matching import closed_form_pivots
from .formulas.verification import refute
from .linear_spaces import LinearSpace, arbitrary_constants
from .printing import Text, equation_text, in_latex
from .problem import Problem
from .reports.explanation import explain
from .solution import Solution
from .time_limit import seconds


class _Superposition(Action):
    """The sum or difference of solutions whose equations differ only in the right-hand side."""

    def _act_(self, second: Solution, first: Solution) -> Solution:
        return first._add_(second) if self.operation() is add else first._sub_(second)


@thread_safe
class SolutionSpace(FunctionParent, LinearSpace):
    r"""
    The solutions of a linear differential equation, as :func:`dsolve` returns them.

    Calling the space makes a solution from a formula or any function object, from its factors in
    the basis, or from conditions.

    EXAMPLES::

        sage: V = SolutionSpace("y'' + y = 0"); V
        Solutions of y'' + y = 0: y = C1*cos(x) + C2*sin(x)
        sage: V is dsolve("y'' + y = 0")
        True
        sage: V(sin(x + 1)) == V([sin(1), cos(1)]) == V("y(-1) = 0, y'(-1) = 1")
        True
        sage: x*sin(x) in V
        False
    """

    Element = Solution
    _function_type = Function

    @staticmethod
    def __classcall_private__(cls: Any, equation: Any, var: Any = None, timeout: Any = None) -> Any:
        operator, right_side, unknown = reading.read_equation(equation, var)
        return cls._from_saved(Problem.of(operator, right_side, seconds(timeout)), unknown)

    @staticmethod
    def _from_saved(problem: Problem, unknown: str) -> "SolutionSpace":
        return SolutionSpace._of(problem, unknown, is_asked_for=True)

    @staticmethod
    def _of(problem: Problem, unknown: str, is_asked_for: bool = False) -> "SolutionSpace":
        if problem.has_switches:
            space = From("solving.pieces.spaces", "space_with_pieces")(problem.unlimited, unknown)
        else:
            space = SolutionSpace.__classcall__(SolutionSpace, problem.unlimited, unknown)
        return space._limited(problem, is_asked_for)

    def __init__(self, problem: Problem, unknown: str) -> None:
        super().__init__(problem)
        self._unknown = unknown

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(SolutionSpace, self._problem, self._unknown)

    def _function_variable(self) -> Expression:
        return self._problem.x

    def _get_action_(self, other: Any, operation: Operation, self_on_left: bool) -> Action | None:
        if not isinstance(other, SolutionSpace):
            return super()._get_action_(other, operation, self_on_left)
        if (
            self_on_left
            and operation in (add, sub)
            and self._problem.has_operator_of(other._problem)
        ):
            return _Superposition(other, self, False, operation)
        return None

    def _data(self) -> list[Expression]:
        if self._problem.is_deferred:
            return self._problem._system.entries  # type: ignore[attr-defined]
        return [*self._problem.coefficients, self._problem.right_side]

    def _like(self, problem: Problem) -> "SolutionSpace":
        return self._of(problem, self._unknown)

    def _solution(self, definition: Definition) -> Solution:
        """The solution, in the space of its own equation."""
        space = self._of(definition.problem, self._unknown)
        return space.element_class(space, definition)

    # The equation of an unknown in a large system, and so its closed forms, may be out of reach.
    def _repr_(self) -> str:
        if self._problem.is_deferred:
            return f"Solutions of {self._equations(str)}"
        return super()._repr_()

    def _latex_(self) -> str:
        if self._problem.is_deferred:
            return rf"\text{{Solutions of }} {self._equations(in_latex)}"
        return super()._latex_()

    def _equations(self, show: Any) -> str:
        return equation_text(self._problem, self._unknown, show)

    def _equation_text(self) -> str:
        return self._equations(str)

    def _equation_latex(self) -> str:
        return self._equations(in_latex)

    def _an_element_(self) -> Solution:
        entries = range(1, self._problem.order + 1)
        return self._solution(ByCoordinates(self._problem, self._problem.base_point(), entries))

    def _own(self, function: Function) -> Solution:
        if isinstance(function, Solution) and function._definition.problem.is_like(self._problem):
            return self.element_class(self, function._definition)
        return self._solution(From("compounds.members", "definition_of")(function, self._problem))

    def _from_formula(self, source: Any) -> Solution:
        if isinstance(source, list | tuple | Vector):
            return self._combination(list(source))
        formula = reading.read_expression(source)
        if not self._problem.is_solved_by(formula):
            refute(self._problem, formula)
        if formula.is_trivial_zero():
            return self._solution(Combination(self._problem, []))
        return self._solution(ByFormula(self._problem, formula))

    def _combination(self, factors: list[Any]) -> Solution:
        if len(factors) != self.dimension():
            raise ValueError(f"give {self.dimension()} factors, one for each element of the basis")
        terms = (y * c for c, y in zip(factors, self.basis(), strict=True))
        return sum(terms, self.particular_solution())

    def operator(self) -> DifferentialOperator:
        """
        The operator on the left side of the equation.

        EXAMPLES::

            sage: dsolve("y'' + x y = 1").operator()
            Dx^2 + x
        """
        return self._problem.operator

    def right_side(self) -> Expression:
        """
        The right-hand side of the equation.

        EXAMPLES::

            sage: dsolve("y' - sin(x) = y").right_side()
            sin(x)
        """
        return self._problem.right_side

    def variable(self) -> Expression:
        """
        The independent variable.

        EXAMPLES::

            sage: dsolve("u'(t) = t u(t)").variable()
            t
        """
        return self._problem.x

    def dimension(self) -> Any:
        """
        The order of the equation.

        EXAMPLES::

            sage: dsolve("y''' = x y + 1").dimension()
            3
        """
        return ZZ(self._problem.order)

    def homogeneous_space(self) -> "SolutionSpace":
        """
        The solutions of the equation without its right-hand side.

        EXAMPLES::

            sage: dsolve("y' = y + 1").homogeneous_space()
            Solutions of y' - y = 0: y = C1*e^x
        """
        return self._of(self._problem.homogeneous, self._unknown)

    @cached_method
    def _basis(self) -> tuple[Solution, ...]:
        if not self._problem.is_homogeneous:
            return self.homogeneous_space()._basis()
        problem, formulas = self._problem, basis_formulas(self._problem)
        closed: list[Definition] = [ByFormula(problem, formula) for formula in formulas]
        others = [Complement(problem, k) for k in range(problem.order - len(formulas))]
        return tuple(self.element_class(self, definition) for definition in [*closed, *others])

    @cached_method
    def particular_solution(self) -> Solution:
        """
        One solution: a closed form if one is found, else the one with zero initial values.

        EXAMPLES::

            sage: dsolve("y'' + y = x^2").particular_solution()
            x^2 - 2
        """
        problem = self._problem
        if problem.is_homogeneous:
            return self._solution(Combination(problem, []))
        if (formula := particular_formula(problem)) is not None:
            return self._solution(ByFormula(problem, formula))
        return self._solution(ByCoordinates(problem, problem.base_point(), [0] * problem.order))

    def _closed_count(self) -> int:
        return len(self._problem.finding.solutions)

    def _has_particular_formula(self) -> bool:
        return self._problem.particular_formula is not None

    def _general_solution(self) -> Expression:
        problem = self._problem
        factors = arbitrary_constants([problem.x, *problem.parameters], problem.order)
        *basis, particular = self._formulas()
        return sum((c * y for c, y in zip(factors, basis, strict=True)), particular)

    def _formulas(self) -> list[Expression]:
        return [y._definition.formula for y in [*self._basis(), self.particular_solution()]]

    def _general_domain(self) -> FormulaDomain | None:
        return general_domain(self._problem, self._formulas())

    def solve(self, conditions: Any) -> Solution:
        """
        The solution that meets the conditions; a ``ValueError`` if there are none or many.

        EXAMPLES::

            sage: V = dsolve("y'' + y = 0")
            sage: V.solve("y(0) = 0, y(1) = 1")
            sin(x)/sin(1)
            sage: V.solve("y(0) = 0, y(pi) = 0")
            Traceback (most recent call last):
            ...
            ManySolutions: these conditions have no unique solution: infinitely many meet them,
            namely any multiple of sin(x); add conditions, or give none for the general solution
        """
        return self._conditioned(self._read(conditions))

    green_function = From("solving.green")

    def _read(self, conditions: Any) -> list[Any]:
        problem = self._problem
        pairs = reading.read_conditions(
            conditions,
            self._unknown,
            problem.x,
            problem.order,
            known=problem.parameters,
            keeps_sides=problem.has_switches,
        )
        if not pairs:
            raise ValueError("the conditions are empty")
        return pairs

    def _conditioned(self, pairs: Sequence[Any], problem: Problem | None = None) -> Solution:
        """The solution for conditions of any kind, also integrals."""
        if not has_intervals(pairs):
            return self._meeting(pairs, problem)
        solve = From("solving.integral_conditions", "by_integrals")
        return self._solution(solve(problem or self._problem, self._unknown, pairs))

    def _meeting(self, pairs: Sequence[Any], problem: Problem | None = None) -> Solution:
        """The solution for conditions that have been read. ``problem`` has its own time limit."""
        return self._solution(ByConditions(problem or self._problem, Conditions(pairs)))

    def explain(self) -> Text:
        """
        How the closed forms were found, where they degenerate, and what is known if some lack.

        EXAMPLES::

            sage: dsolve("y'' + a^2 y = 0").explain()
            Equation: y'' + a^2*y = 0
            ...
            The answer is for generic parameters. It may degenerate where a = 0.
        """
        return explain(self._problem, self._unknown)

    def _verify_independence(self) -> None:
        if len(closed_form_pivots(self._problem.homogeneous)[1]) < self._closed_count():
            raise UndecidedError("cannot prove that the closed forms are independent")
