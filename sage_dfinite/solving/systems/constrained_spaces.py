"""The solutions of a system with algebraic equations, from those of its states."""

from collections.abc import Callable, Sequence
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.symbolic.ring import SR

from ...delegation import From
from ...errors import ManySolutions, UndecidedError
from ...operators.substitutions import Map, names_in, parameter_map, read_images
from ...saving import saved
from ...symbolic import is_zero, leaf_count
from ...symbolic.cuts import FormulaDomain, everywhere
from ...symbolic.trees import expanded
from ...threads import thread_safe
from ..conditions import is_ball, mapped_pairs
from ..printing import Text, conditions_text, in_latex
from .constrained import Constrained
from .cyclic import dot
from .solution import SystemSolution
from .space import SystemSolutionSpace

_ring = From("compounds", "FunctionRing")


@thread_safe
class ConstrainedSolution(SystemSolution):
    """
    One solution of a system with algebraic equations.

    EXAMPLES::

        sage: Y = dsolve("q' = j, 2 j + q = 5", "q(0) = 0"); Y
        (-5*e^(-1/2*x) + 5, 5/2*e^(-1/2*x))
        sage: Y["j"].evaluate(2, digits=5)
        [0.9196... +/- ...]
    """

    def __init__(self, parent: Any, states: Any, pairs: Sequence[Any] = ()) -> None:
        Element.__init__(self, parent)
        self._states, self._pairs, self._names = states, list(pairs), parent._names
        problem, ring = parent._problem, _ring(parent._problem.x)
        self._functions = []
        for *factors, free in map(problem.output, range(len(self._names))):
            terms = [(c, states[i]) for i, c in enumerate(factors) if not c.is_trivial_zero()]
            if len(terms) == 1 and (terms[0][0] - 1).is_trivial_zero() and free.is_trivial_zero():
                self._functions.append(terms[0][1])
            else:
                self._functions.append(sum((ring(c) * ring(y) for c, y in terms), ring(free)))

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(ConstrainedSolution, self.parent(), self._states, self._pairs)

    @staticmethod
    def _from_saved(space: Any, *data: Any) -> Any:  # type: ignore[override]
        return space.element_class(space, *data)

    def _text(self, show: Callable[[Any], str]) -> str | None:
        """The problem, if that describes the solution better than its unknowns do."""
        if self.is_closed_form() or not self._pairs:
            return None
        say = (lambda words: rf"\text{{{words}}}") if show is in_latex else str
        conditions = conditions_text(self._pairs, self._names, show)
        return say("Solution of ") + self.parent()._equations(show) + say(" with ") + conditions

    def _repr_(self) -> str:
        return self._text(str) or f"({', '.join(map(repr, self))})"

    def _latex_(self) -> str:
        return self._text(in_latex) or rf"\left({', '.join(map(in_latex, self))}\right)"

    def _combined(self, parts: Any) -> Any:
        problem, terms = self.parent()._problem, [(SR(c), y) for c, y in parts]
        space = self.parent().homogeneous_space()
        if not all(y.parent().homogeneous_space() is space for _, y in terms):
            raise TypeError("these solutions belong to different systems")
        every = range(len(problem.forcing))
        sides = [sum(c * y.parent()._problem.forcing[i] for c, y in terms) for i in every]
        states = None
        if self._states is not None:
            states = self._states._combined([(c, y._states) for c, y in terms])
        space = space._like(problem.with_forcing(sides))
        return space.element_class(space, states)

    def is_closed_form(self) -> bool:
        """
        Whether a closed form was found for every unknown.

        EXAMPLES::

            sage: dsolve("q' = j, j + q = 0", "j(0) = 1").is_closed_form()
            True
        """
        try:
            return len(self.expression()) > 0
        except UndecidedError:
            return False

    def subs(self, values: Any = None, **named: Any) -> "ConstrainedSolution":
        """
        The solution for given values of parameters.

        EXAMPLES::

            sage: dsolve("q' = j, R j + q = 1", "q(0) = 0").subs(R=1)
            (-e^(-x) + 1, e^(-x))
        """
        problem = self.parent()._problem
        known = [*self.parameters(), *names_in(problem.entries, problem.x)]
        function = parameter_map(read_images(values, named), known, problem.x)
        space = self.parent()._like(problem.mapped(function))
        if self._pairs:
            return space._meeting(mapped_pairs(self._pairs, function))
        if space._problem.kept != problem.kept:
            raise ValueError("these values change the states of the system: solve it anew")
        return space._lifted(None if self._states is None else self._mapped_states(function))

    substitute = subs

    def _mapped_states(self, function: Map) -> Any:
        space = self._states.parent()
        space = space._like(space._problem.mapped(function))
        return space.element_class(space, [d.mapped(function) for d in self._states._definitions])

    def verify(self) -> bool:
        """
        Prove anew that the unknowns meet each of the given equations.

        EXAMPLES::

            sage: dsolve("q' = j, 2 j + q = sin(x)", "j(0) = 1").verify()
            True
        """
        self.parent()._require_solution(list(self))
        return True


@thread_safe
class ConstrainedSpace(SystemSolutionSpace):
    """
    The solutions of a system with algebraic equations. Each of these takes away a constant.

    EXAMPLES::

        sage: V = dsolve("q' = j, 2 j + q = 5"); V
        Solutions of q' - j = 0, q + 2*j = 5: (q, j) = (C1*e^(-1/2*x) + 5, -1/2*C1*e^(-1/2*x))
        sage: V.dimension()
        1
    """

    Element = ConstrainedSolution  # type: ignore[assignment]

    @property
    def _states(self) -> Any:
        """The space of the ordinary system, if any state is left."""
        system = self._problem.system
        return None if system is None else SystemSolutionSpace._of(system, is_asked_for=True)

    def _lifted(self, states: Any, pairs: Sequence[Any] = ()) -> ConstrainedSolution:
        return self.element_class(self, states, pairs)

    def _an_element_(self) -> ConstrainedSolution:
        return self._lifted(None if self._states is None else self._states.an_element())

    def _require_solution(self, functions: Sequence[Any]) -> None:
        problem = self._problem
        functions = [_ring(problem.x)(y) for y in functions]
        for cells, side in zip(problem.table, problem.forcing, strict=True):
            pairs = zip(cells, functions, strict=True)
            terms = (c * y.derivative(k) for cell, y in pairs for k, c in enumerate(cell))
            if sum(terms, _ring(problem.x)(-side)):
                raise ValueError(f"{tuple(functions)} does not solve the system")

    def _from_formula(self, source: Any) -> ConstrainedSolution:
        problem, formulas = self._problem, self._read_formulas(source)
        self._require_solution(formulas)
        states = None if self._states is None else self._states(problem.states_of(formulas))
        return self._lifted(states)

    def dimension(self) -> Any:
        """
        The number of states that the algebraic equations leave free.

        EXAMPLES::

            sage: dsolve("u' + v' = 1, u = 2 v").dimension()
            1
        """
        return ZZ(0 if self._problem.system is None else self._problem.system.size)

    def homogeneous_space(self) -> "ConstrainedSpace":
        """
        The solutions of the system without its right-hand side.

        EXAMPLES::

            sage: dsolve("q' = j, j + q = 5").homogeneous_space()
            Solutions of q' - j = 0, q + j = 0: (q, j) = (C1*e^(-x), -C1*e^(-x))
        """
        return constrained_space(self._problem.with_forcing([SR.zero()] * len(self._names)), False)

    @cached_method
    def _basis(self) -> tuple[ConstrainedSolution, ...]:
        space = self.homogeneous_space()
        return () if space._states is None else tuple(map(space._lifted, space._states.basis()))

    @cached_method
    def particular_solution(self) -> ConstrainedSolution:
        """
        One solution.

        EXAMPLES::

            sage: dsolve("q' = j, q = sin(x)").particular_solution()
            (sin(x), cos(x))
        """
        return self._lifted(None if self._states is None else self._states.particular_solution())

    def _closed_count(self) -> int:
        return 0 if self._states is None else self._states._closed_count()

    def _has_particular_formula(self) -> bool:
        return self._states is None or self._states._has_particular_formula()

    def _general_solution(self) -> Any:
        states = [] if self._states is None else list(self._states._general_solution())
        rows = map(self._problem.output, range(len(self._names)))
        formulas = (dot(row, [*states, SR.one()]) for row in rows)
        return vector(SR, [min(f, expanded(f), key=leaf_count) for f in formulas])

    def _general_domain(self) -> FormulaDomain | None:
        domain = everywhere(self._problem.x)
        for y in (y for solution in [*self._basis(), self.particular_solution()] for y in solution):
            domain &= y.formula_domain()
        return domain

    def _verify_independence(self) -> None:
        if self._states is not None:
            self._states._verify_independence()

    def _conditioned(self, pairs: Sequence[Any], problem: Any = None) -> ConstrainedSolution:
        return self._meeting(pairs, problem)

    def _meeting(self, pairs: Sequence[Any], system: Any = None) -> ConstrainedSolution:
        problem = system or self._problem
        moved = [problem.on_states(terms, value) for terms, value in pairs]
        if not all(terms or not is_ball(value) and is_zero(value) for terms, value in moved):
            raise ValueError(
                "these conditions have no solution: they contradict the algebraic equations"
            )
        if problem.system is None:
            return self._lifted(None, pairs)
        if not (moved := [pair for pair in moved if pair[0]]):
            raise ManySolutions(problem.system.size)
        return self._lifted(self._states._conditioned(moved, problem.system), pairs)

    def explain(self) -> Text:
        """
        The ordinary system that is left, and how the other unknowns follow from it.

        EXAMPLES::

            sage: dsolve("q' = j, 2 j + q = 5").explain()
            System with algebraic equations: q' - j = 0, q + 2*j = 5
            They give j = -1/2*q + 5/2.
            System: q' = -1/2*q + 5/2
            ...
        """
        problem = self._problem
        states = [name for name, _ in problem.system.unknowns] if problem.system else []
        symbols = [*map(SR.symbol, states), SR.one()]
        given = (
            f"{name} = {dot(problem.output(j), symbols)}"
            for j, name in enumerate(self._names)
            if name not in states
        )
        lines = [
            f"System with algebraic equations: {problem.text()}",
            f"They give {', '.join(given)}.",
        ]
        return Text("\n".join(lines if self._states is None else [*lines, self._states.explain()]))


def constrained_space(problem: Constrained, is_asked_for: bool) -> ConstrainedSpace:
    """The one space of these equations."""
    space = ConstrainedSpace.__classcall__(ConstrainedSpace, problem.unlimited)
    return space._limited(problem, is_asked_for)
