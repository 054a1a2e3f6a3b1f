"""The solutions of a system."""

from collections.abc import Sequence
from operator import mul
from typing import Any

from sage.categories.action import Action
from sage.matrix.constructor import matrix
from sage.misc.cachefunc import cached_method
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.symbolic.ring import SR

from ...delegation import From
from ...errors import UndecidedError
from ...operators import reading
from ...saving import saved
from ...symbolic import derivative, is_zero
from ...symbolic.cuts import FormulaDomain, everywhere
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import ONE
from ...symbolic.linear import Row, eliminate
from ...symbolic.pieces.points import has_intervals
from ...symbolic.singular_arguments import is_entire
from ...threads import thread_safe
from ..eigenproblems import refuse_eigenproblem
from ..formulas.domains import Judge
from ..linear_spaces import LinearSpace, arbitrary_constants
from ..modes.sums import Show, root_symbol
from ..printing import Text, in_brackets, joined
from ..reports.explanation import explain
from ..time_limit import seconds
from .constrained import Constrained
from .cyclic import dot
from .motions import general_terms
from .reading import read_any_system
from .solution import SystemSolution
from .states import Component, State, state_at
from .system import System


class _Scaling(Action):
    def _act_(self, constant: Any, solution: SystemSolution) -> SystemSolution:
        return solution._scaled(constant)


@thread_safe
class SystemSolutionSpace(LinearSpace):
    """
    The solutions of a linear system, as :func:`dsolve` returns them.

    EXAMPLES::

        sage: V = dsolve("x' = y, y' = -x + 1"); V
        Solutions of x' = y, y' = -x + 1:
        (x, y) = (C1*cos(t) + C2*sin(t) + 1, -C1*sin(t) + C2*cos(t))
        sage: V("x(0) = 0, y(0) = 0")
        (-cos(t) + 1, sin(t))
        sage: dsolve((matrix([[0, 1], [0, 0]]), vector([0, x]))).particular_solution()
        (1/6*x^3, 1/2*x^2)
    """

    Element = _function_type = SystemSolution

    @staticmethod
    def __classcall_private__(cls: Any, system: Any, var: Any = None, timeout: Any = None) -> Any:
        return cls._from_saved(read_any_system(system, var, seconds(timeout))[0])

    @staticmethod
    def _from_saved(system: System) -> "SystemSolutionSpace":
        return SystemSolutionSpace._of(system, is_asked_for=True)

    @staticmethod
    def _of(system: System | Constrained, is_asked_for: bool = False) -> "SystemSolutionSpace":
        if isinstance(system, Constrained):
            return From("solving.systems.constrained_spaces", "constrained_space")(
                system, is_asked_for
            )
        if system.has_switches:
            space = From("solving.pieces.spaces", "space_with_pieces")(system.unlimited)
        else:
            space = SystemSolutionSpace.__classcall__(SystemSolutionSpace, system.unlimited)
        return space._limited(system, is_asked_for)

    def __init__(self, system: System) -> None:
        super().__init__(system)
        self._names = [name for name, _ in system.unknowns]
        self._unknown = f"({', '.join(self._names)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(SystemSolutionSpace, self._problem)

    def _get_action_(self, other: Any, operation: Any, self_on_left: bool) -> Action | None:
        if operation is not mul or not SR.has_coerce_map_from(other):
            return None
        return _Scaling(other, self, not self_on_left, mul)

    def _data(self) -> Row:
        return self._problem.entries

    def _like(self, system: System) -> "SystemSolutionSpace":
        return self._of(system)

    def _solution(self, state: State) -> SystemSolution:
        space = self._of(state.system)
        return space.element_class(space, [Component(state, k) for k in range(len(self._names))])

    def _equations(self, show: Any) -> str:
        return self._problem.text(show)

    def _an_element_(self) -> SystemSolution:
        system = self._problem
        return self._solution(state_at(system, system.base_point(), [*range(1, system.size + 1)]))

    def _own(self, solution: Any) -> SystemSolution:
        return solution if solution.parent() is self else self._from_formula(solution.expression())

    def _read_formulas(self, source: Any) -> Row:
        if not isinstance(source, Sequence) and not hasattr(source, "dot_product"):
            source = [source] * (len(self._names) if str(source) == "0" else 1)
        if len(source) != len(self._names):
            raise ValueError(f"give one formula for each of the unknowns {self._unknown}")
        return [reading.read_expression(formula, self._problem.x) for formula in source]

    def _from_formula(self, source: Any) -> SystemSolution:
        system = self._problem
        pairs = zip(self._read_formulas(source), system.unknowns, strict=True)
        state = [derivative(y, system.x, k) for y, (_, order) in pairs for k in range(order)]
        if not system.is_solved_by(state):
            rows = zip(state, system.matrix, system.forcing, strict=True)
            if all(is_zero(derivative(y, system.x) - dot(row, state) - b) for y, row, b in rows):
                raise UndecidedError(f"cannot decide whether {source} solves the system")
            raise ValueError(f"{source} does not solve the system")
        return self._closed(system, system.base_point([state]), state)

    def _closed(self, system: System, point: Any, formulas: Row) -> SystemSolution:
        return self._solution(state_at(system, point, _value(system, formulas, point), formulas))

    def dimension(self) -> Any:
        """
        The sum of the orders of the unknowns.

        EXAMPLES::

            sage: dsolve("u'' = v, v' = u").dimension()
            3
        """
        return ZZ(self._problem.size)

    def homogeneous_space(self) -> "SystemSolutionSpace":
        """
        The solutions of the system without its right-hand side.

        EXAMPLES::

            sage: dsolve("u' = v + 1, v' = 0").homogeneous_space()
            Solutions of u' = v, v' = 0: (u, v) = (C1 + C2*x, C2)
        """
        return self._of(self._problem.homogeneous)

    @cached_method
    def _basis(self) -> tuple[SystemSolution, ...]:
        system, closed = self._problem.homogeneous, self._problem.formulas.basis
        point, every = system.base_point(closed), range(system.size)
        if self._problem.formulas.remark:
            # Eigenvectors and their chains are independent.
            return tuple(self._closed(system, point, formulas) for formulas in closed)
        rows = [[*_value(system, formulas, point), SR.zero()] for formulas in closed]
        pivots = eliminate(rows, system.size).rows
        if len(pivots) < len(closed):
            raise UndecidedError("cannot prove that the closed forms are independent")
        units = ([int(j == k) for j in every] for k in every if k not in pivots)
        others = (self._solution(state_at(system, point, unit)) for unit in units)
        return (*(self._closed(system, point, formulas) for formulas in closed), *others)

    @cached_method
    def particular_solution(self) -> SystemSolution:
        """
        One solution: a closed form if one is found, else the one with zero initial values.

        EXAMPLES::

            sage: dsolve("u' = v, v' = x - u").particular_solution()
            (x, 1)
        """
        system = self._problem
        formulas = system.forcing if system.is_homogeneous else system.formulas.particular
        if formulas is not None:
            return self._closed(system, system.base_point([formulas]), formulas)
        return self._solution(state_at(system, system.base_point(), [0] * system.size))

    def _closed_count(self) -> int:
        return len(self._problem.formulas.basis)

    def _has_particular_formula(self) -> bool:
        return self._problem.formulas.particular is not None

    def _general_solution(self) -> Any:
        system, found = self._problem, self._problem.formulas
        factors = [*arbitrary_constants([system.x, *system.entries], system.size), 1]
        terms = list(zip(factors, [*found.basis, found.particular], strict=True))
        return vector(SR, [sum(c * y[i] for c, y in terms) for i in system.positions])

    def _general_text(self, show: Show) -> str:
        system = self._problem
        if not isinstance(system, System) or not system.rests_on_eigenvalues():
            return super()._general_text(show)
        constants, found = (
            arbitrary_constants([system.x, *system.entries], system.size),
            system.formulas,
        )
        assert system.constant is not None and found.particular is not None
        r, texts = root_symbol([system.x, *system.entries]), []
        for i in system.positions:
            terms = [c * y[i] for c, y in zip(constants, found.basis, strict=True)]
            parts = general_terms(system.constant, i, terms, constants, r, show)
            texts.append(joined([*parts, show(found.particular[i])]))
        return in_brackets(texts, show)

    def _general_domain(self) -> FormulaDomain | None:
        system, found = self._problem, self._problem.formulas
        vectors = [*found.basis, found.particular]
        formulas = [y[i] for y in vectors for i in system.positions]
        if all(is_entire(f, system.x, poles=True) for f in formulas):
            return everywhere(system.x)
        judge = Judge(system.problem(0), [system.base_point(vectors)], 1, system.entries)
        return system.budget.run_rest(lambda: judge.common_domain(formulas))

    def fundamental_matrix(self) -> Any:
        """
        The matrix whose columns are the closed forms of the basis.

        EXAMPLES::

            sage: dsolve(matrix([[1, 1], [0, 1]])).fundamental_matrix()
            [  e^x x*e^x]
            [    0   e^x]
        """
        return matrix(SR, [y.expression() for y in self.basis()]).transpose()

    def solve(self, conditions: Any) -> SystemSolution:
        """
        The solution that meets the conditions; a ``ValueError`` if there are none or many.

        EXAMPLES::

            sage: dsolve("u' = v, v' = 1").solve("u(0) = 0, u(2) = 0")
            (1/2*(x - 2)*x, x - 1)
        """
        return self._conditioned(self._read(conditions))

    green_function = From("solving.green")

    def _read(self, conditions: Any) -> list[Any]:
        system = self._problem
        known = {name for entry in system.entries for name in entry.variables()}
        pairs = reading.read_conditions(
            conditions, self._names, system.x, known=known, keeps_sides=system.has_switches
        )
        if not pairs:
            raise ValueError("the conditions are empty")
        return pairs

    def _conditioned(self, pairs: Sequence[Any], system: Any = None) -> SystemSolution:
        """The solution for conditions of any kind, also integrals."""
        if not has_intervals(pairs):
            return self._meeting(pairs, system)
        solve = From("solving.integral_conditions", "unknowns_with_integrals")
        return self.element_class(self, solve(system or self._problem, pairs))

    def _meeting(self, pairs: Sequence[Any], system: System | None = None) -> SystemSolution:
        """The solution for conditions that have been read. ``system`` has its own time limit."""
        return self._solution(State(system or self._problem, pairs))

    def explain(self) -> Text:
        """
        The scalar equations to which the system comes down, and how each was solved.

        EXAMPLES::

            sage: dsolve("u' = v, v' = x u").explain()
            System: u' = v, v' = x*u
            A cyclic vector z of the block u, v solves this equation.
              Equation: z'' - x*z = 0
            ...
        """
        system = self._problem
        lines = [f"System: {system.text()}"]
        for indices, problem in system.formulas.equations:
            block = ", ".join(map(system.label, indices))
            cyclic = f"A cyclic vector z of the block {block} solves this equation."
            lines.append(system.formulas.remark or cyclic)
            lines += [f"  {line}" for line in explain(problem, "z").splitlines()]
        if system.time_limit == 0:
            lines.append("So large a system is searched for closed forms only within a timeout=.")
        elif system.ran_out_of_time():
            lines.append(f"The search was stopped at its time limit of {system.time_limit:g} s.")
        if not self.is_closed_form():
            lines.append("It is not decided whether all solutions have closed forms.")
        return Text("\n".join(lines))

    def _verify_independence(self) -> None:
        self._basis()


def solve_system(
    source: Any, conditions: Any, var: Any, timeout: float | None, **roles: object
) -> Any:
    """The space of solutions, or the one that meets the conditions."""
    system, pairs = read_any_system(source, var, timeout, conditions, **roles)
    space = SystemSolutionSpace._of(system, is_asked_for=not pairs)
    if pairs and isinstance(system, System) and system.is_homogeneous:
        refuse_eigenproblem(system.entries, system.x, system.size, pairs)
    return space._conditioned(pairs, system) if pairs else space


def _value(system: System, formulas: Row, point: Any) -> Row:
    return [expand_at(y, system.x, point, 1)[ONE] for y in formulas]
