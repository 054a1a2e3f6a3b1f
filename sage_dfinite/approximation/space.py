"""The approximate solutions of an equation on an interval, and their fundamental system."""

from functools import cached_property
from typing import Any

from sage.categories.sets_cat import Sets
from sage.categories.vector_spaces import VectorSpaces
from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..operators import DifferentialOperator
from ..saving import saved
from ..solving import Solution, SolutionSpace
from ..threads import thread_safe
from .adaption.least_squares import least_squares, short_number
from .adaption.selection import fundamental_system
from .adaption.steering import Steering
from .adaption.wronskians import Wronskians
from .carriers import closed_forms, distinct, elementary
from .conditions import Conditions
from .element import Approximation
from .formula import Formula
from .setting import Setting, real_number

CLOSED_FORM_SECONDS = 2


class _Choices:
    """The defining data of a space besides its equation, compared as they print."""

    def __init__(self, setting: Setting, steering: Steering) -> None:
        self.setting, self.steering = setting, steering
        self._key = repr((setting.low, setting.high, steering))

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: Any) -> bool:
        return bool(self._key == other._key)


@thread_safe
class ApproximationSpace(UniqueRepresentation, Parent):
    r"""
    Approximate solutions of an equation on a real interval, by Becken's adaptive method.

    The space holds an elementary fundamental system, which does not depend on any conditions.
    Calling it with conditions fits that system to them.

    INPUT:

    - ``equation`` -- anything that :func:`~sage_dfinite.dsolve` reads
    - ``interval`` -- a pair of real numbers; either may be a singular point
    - ``criterion`` -- ``"smooth"``, ``"integral"``, ``"sequence"``, ``"collocation"`` or
      ``"least-squares collocation"``
    - ``terms`` -- how many powers of each candidate are adapted, after the leading one
    - ``point`` -- where the candidates are expanded: by default a singular end, or the middle
    - ``weight`` -- for least squares: an expression in `x`, or for ``"sequence"`` in the index
    - ``nodes`` -- for collocation, instead of equidistant ones; a repeated node means a derivative
    - ``candidates`` -- elementary functions of your own, which compete with the others
    - ``var`` -- the independent variable, if the equation does not show it

    EXAMPLES::

        sage: S = ApproximationSpace("y'' = x y", (0, 1), terms=2, point=0); S
        Approximate solutions of y'' - x*y = 0 on [0, 1]
        sage: A = S("y(0) = 1, y'(0) = 0"); A
        1/180*x^6 + 1/6*x^3 + 1 (error <= 0.000066...*max(1, |y|) on [0, 1])
    """

    Element = Approximation

    @staticmethod
    def __classcall_private__(
        cls: Any,
        equation: Any,
        interval: Any,
        *,
        criterion: str = "smooth",
        terms: Any = 4,
        point: Any = None,
        weight: Any = None,
        nodes: Any = (),
        candidates: Any = (),
        var: Any = None,
    ) -> Any:
        if not isinstance(equation, SolutionSpace):
            equation = SolutionSpace(equation, var, CLOSED_FORM_SECONDS)  # type: ignore[call-arg]
        setting = Setting(equation.operator(), equation.right_side(), interval)
        choices = {"criterion": criterion, "terms": terms, "point": point, "weight": weight}
        steering = Steering.read(setting, choices | {"nodes": nodes, "candidates": candidates})
        return cls.__classcall__(cls, equation, _Choices(setting, steering))

    def __init__(self, solutions: SolutionSpace, choices: _Choices) -> None:
        self._solutions = solutions
        self._setting, self._steering = choices.setting, choices.steering
        if solutions.right_side().is_trivial_zero():
            Parent.__init__(self, base=QQ, category=VectorSpaces(QQ))
        else:
            Parent.__init__(self, category=Sets())

    @staticmethod
    def _from_saved(solutions: Any, interval: Any, choices: dict[str, Any]) -> Any:
        return ApproximationSpace(solutions, interval, **choices)

    def __reduce__(self) -> tuple[Any, ...]:
        names = ("criterion", "terms", "point", "weight", "nodes", "candidates")
        choices = {name: getattr(self._steering, name) for name in names}
        return saved(ApproximationSpace, self._solutions, self.interval(), choices)

    def _repr_(self) -> str:
        low, high = self.interval()
        return f"Approximate solutions of {self._solutions._equation_text()} on [{low}, {high}]"

    def _latex_(self) -> str:
        low, high = map(latex, self.interval())
        equation = self._solutions._equation_latex()
        return rf"\text{{Approximate solutions of }} {equation} \text{{ on }} [{low}, {high}]"

    def _element_constructor_(self, source: Any) -> Approximation:
        if isinstance(source, Approximation):
            return self.element_class(self, source._formula, self._solutions(source.solution()))
        if self.base() is QQ and not isinstance(source, (str, dict, list, tuple)) and source in QQ:
            if source:
                raise ValueError("give conditions, such as 'y(0) = 1', or a solution")
            return self.element_class(self, Formula.of(SR.zero()), self._solutions(0))
        solution = source if isinstance(source, Solution) else self._solutions.solve(source)
        return self.element_class(self, self._fitted(solution), self._solutions(solution))

    def _an_element_(self) -> Approximation:
        return self([self._setting.middle, *range(1, self._setting.order + 1)])

    def _fitted(self, solution: Solution) -> Formula:
        setting, basis, particular = self._setting, self.basis(), self._particular
        conditions = Conditions.of(solution, setting)
        limits = conditions.limit_rows([*basis, particular])
        rows = [*map(list, conditions.matrix(basis).rows()), *(row[:-1] for row in limits)]
        values = conditions.residuals(particular).list() + [-row[-1] for row in limits]
        constants = [short_number(c, 16) for c in least_squares(rows, values)]
        return Formula.of(sum((c * f for c, f in zip(constants, basis, strict=True)), particular))

    @cached_property
    def _exact_particular(self) -> Expression:
        """An elementary particular solution, or else 0."""
        closed = closed_forms([self._solutions.particular_solution()])
        return [*elementary(closed, self._setting), SR.zero()][0]

    @cached_property
    def _particular(self) -> Expression:
        if (
            self._setting.right_side.is_trivial_zero()
            or not self._exact_particular.is_trivial_zero()
        ):
            return self._exact_particular
        return self._steering.adaption(self._setting).particular()

    @cached_property
    def _exact_solutions(self) -> list[Expression]:
        return elementary(closed_forms(self._solutions.basis()), self._setting)

    @cached_property
    def _candidates(self) -> list[Expression]:
        adapted = self._steering.adaption(self._setting).candidates()
        return distinct([*self._steering.candidates, *self._exact_solutions, *adapted])

    @cached_property
    def _wronskians(self) -> Wronskians:
        return Wronskians(self.basis(), self._setting)

    @cached_property
    def _basis(self) -> list[Expression]:
        return fundamental_system(self._candidates, self._setting)

    def interval(self) -> tuple[Expression, Expression]:
        """
        The ends of the interval, exactly.

        EXAMPLES::

            sage: ApproximationSpace("y' = y", (0.1, pi)).interval()
            (1/10, pi)
        """
        return self._setting.low, self._setting.high

    def candidates(self) -> list[Expression]:
        """
        All functions from which the fundamental system is chosen.

        EXAMPLES::

            sage: ApproximationSpace("y' = y", (0, 1), terms=2, point=0).candidates()
            [e^x, 1/2*x^2 + x + 1]
        """
        return list(self._candidates)

    def basis(self) -> list[Expression]:
        """
        The approximate fundamental system.

        EXAMPLES::

            sage: ApproximationSpace("x y'' + y' + x y = 0", (0, 1), terms=1).basis()
            [-1/4*x^2*log(x) + 1/4*x^2 + log(x), -1/4*x^2 + 1]
        """
        return list(self._basis)

    def adaptive_operator(self) -> DifferentialOperator:
        """
        The operator that the basis solves exactly, with the equation's leading coefficient.

        EXAMPLES::

            sage: S = ApproximationSpace("y'' = x y", (0, 1), terms=1, point=0)
            sage: [S.adaptive_operator()(f).full_simplify() for f in S.basis()]
            [0, 0]
        """
        return self._wronskians.operator

    def principal_solutions(self, point: Any) -> list[Expression]:
        """
        The adaptive operator's solutions whose derivatives at the point are the unit vectors.

        EXAMPLES::

            sage: ApproximationSpace("y'' = x y", (0, 1), terms=1, point=0).principal_solutions(0)
            [1/6*x^3 + 1, 1/12*(x^3 + 12)*x]
        """
        return self._wronskians.principal_solutions(real_number(point, "the point"))

    def green_function(self, conditions: Any, source: Any = "xi") -> Expression:
        r"""
        The adaptive operator's Green function `\Gamma(x, \xi)`, with `\xi` named ``source``.

        The integral of `\Gamma(x, \xi) f(\xi)` over `\xi` solves the adaptive equation with the
        right-hand side `f`, and meets the conditions with all their values replaced by 0.

        EXAMPLES::

            sage: G = ApproximationSpace("y'' = 0", (0, 1)).green_function("y(0) = 0, y(1) = 0")
            sage: G(x=1/2, xi=1/4).unhold()
            -1/8
        """
        if str(source) == str(self._setting.x):
            raise ValueError(f"{source} is the variable: give another name as source")
        pairs = self._solutions.solve(conditions).conditions()
        return self._wronskians.green_function(pairs, SR.var(str(source)))
