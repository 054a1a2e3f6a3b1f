"""The spaces of solutions of equations and systems with pieces, and their elements."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...function import Function
from ...operators import DifferentialOperator, reading
from ...symbolic.cuts import FormulaDomain
from ...symbolic.linear import Row
from ...symbolic.pieces import beside, far_end, has_switches, pieces_of, resolved, step_sum
from ...symbolic.pieces.resolution import first_point
from ...symbolic.pieces.sums import sum_of_steps
from ...symbolic.signs import UnknownSign, known_sign
from ...threads import thread_safe
from ..definitions import Combination, Definition, parts_of
from ..linear_spaces import arbitrary_constants
from ..printing import Text
from ..problem import Problem
from ..solution import Solution
from ..space import SolutionSpace
from ..systems.solution import SystemSolution
from ..systems.space import SystemSolutionSpace
from ..systems.system import System
from . import values  # noqa: F401  (it registers with the route)
from .definitions import Piecewise
from .media import Medium
from .patchwork import Patchwork
from .reports import explain, explain_solution, require_solution, verify
from .sites import Site
from .smooth import Pair, Smooth, places, state_of

_SIMPLE_POINTS = (0, 1, QQ((1, 2)), 2, -1, QQ((1, 3)), 3, QQ((5, 7)))


@thread_safe
class PiecewiseSolution(Solution):
    """
    A solution of an equation with steps, impulses or pieces. It is a function of a real variable.

    EXAMPLES::

        sage: y = dsolve("y'' + y = dirac_delta(x - 1)", "y(0) = 0, y'(0) = 0"); y
        heaviside(x - 1)*sin(x - 1)
        sage: y.derivative().evaluate(1)
        [1.00000000000000... +/- ...]
    """

    def expression(self) -> Expression:
        """
        The closed form, in ``heaviside``.

        EXAMPLES::

            sage: dsolve("y' = abs(x - 1)", "y(0) = 0").expression()
            (x - 1)^2*heaviside(x - 1) - 1/2*(x - 2)*x
        """
        for _, part in parts_of(self._definition):
            if isinstance(part, Piecewise) and isinstance(part.patchwork.closed, UndecidedError):
                raise UndecidedError(f"{part.patchwork.closed}; evaluate() needs no closed form")
        return super().expression()

    def conditions(self) -> tuple[Any, ...]:
        """
        The given conditions, as for any :class:`Solution`.

        EXAMPLES::

            sage: dsolve("y' = dirac_delta(x)", "y(0+) = 3").conditions()
            ((((1, 0, 0+),), 3),)
        """
        own = self._definition
        if not isinstance(own, Piecewise) or len(own.patchwork.medium.unknowns) > 1:
            return ()
        return tuple((tuple(t[:3] for t in terms), v) for terms, v in own.patchwork.pairs)

    def annihilator(self) -> DifferentialOperator:
        """
        The operator of a homogeneous equation. No other holds across the switching points.

        EXAMPLES::

            sage: dsolve("y' = sgn(x) y", "y(0) = 1").annihilator()
            Dx - sgn(x)
        """
        if not self._definition.problem.is_homogeneous:
            raise UndecidedError("no operator kills this function: take one of its pieces(a, b)")
        return self.operator()

    def explain(self) -> Text:
        """
        The pieces, the sides on which the conditions hold, and the closed form or why it lacks.

        EXAMPLES::

            sage: dsolve("y' + y = dirac_delta(x)", "y(0) = 0").explain()
            Equation: y' + y = dirac_delta(x)
            ...
            The conditions at x = 0 hold just before the impulse there.
            Solution: y = e^(-x)*heaviside(x)
        """
        return explain_solution(self._definition, self.parent()._unknown)

    def verify(self) -> bool:
        """
        Prove anew that the closed form, as a distribution, meets the equation and the conditions.

        EXAMPLES::

            sage: dsolve("y'' = dirac_delta(x - 1)", "y(0) = 0, y(3) = 0").verify()
            True
        """
        verify(self._definition)
        return True

    def _test_jet(self, **options: Any) -> None:
        if not self.parameters():
            point = self.base_point() + QQ((7, 701))
            gap = self.jet(point, 2, 8)[1] - self.derivative().evaluate(point, 8)
            self._tester(**options).assertTrue(gap.contains_zero())


@thread_safe
class PiecewiseSystemSolution(SystemSolution):
    """
    A solution of a system with steps, impulses or pieces.

    EXAMPLES::

        sage: dsolve("u' = v, v' = dirac_delta(x - 1)", "u(0) = 0, v(0) = 0")
        ((x - 1)*heaviside(x - 1), heaviside(x - 1))
    """

    def _repr_(self) -> str:
        own = self._definitions[0]
        if isinstance(own, Piecewise) and not self.is_closed_form():
            return f"Solution of {own.patchwork.medium.text(str)} with {own.patchwork.text(str)}"
        return super()._repr_()

    def verify(self) -> bool:
        """
        Prove anew that the closed forms, as distributions, meet the system and the conditions.

        EXAMPLES::

            sage: dsolve("u' = v, v' = sgn(x - 1)", "u(0) = 0, u(2) = 0").verify()
            True
        """
        verify(self._definitions[0])
        return True


class _Pieces:
    """What the two spaces have in common. Their elements are given by states at one site."""

    _problem: Any
    _unknown: str
    _of: Any
    _element: Any
    homogeneous_space: Any

    @property
    def _medium(self) -> Medium:
        return Medium.of(self._problem, self._unknown)

    def _solved(self, pairs: Sequence[Pair], source: Problem | System | None = None) -> Any:
        medium = Medium.of(source or self._problem, self._unknown)
        patchwork = Patchwork(medium, pairs)
        return self._element([Piecewise(patchwork, i) for i in range(len(medium.unknowns))])

    def _started(self, site: Site, state: Sequence[Any]) -> Any:
        medium = self._medium
        point = beside(*site) if site.side < 0 or medium.has_impulse_at(site.point) else site.point
        pairs = zip(places(medium.unknowns), state, strict=True)
        return self._solved([([(SR.one(), k, point, i)], SR(value)) for (i, k), value in pairs])

    def _home(self) -> tuple[Site, Smooth]:
        """An ordinary site; if possible on the first piece, so that all steps go up from it."""
        medium = self._medium
        for site in _candidates(medium):
            with suppress(UnknownSign):
                if (smooth := site.smooth(medium)).is_ordinary(site.point):
                    return site, smooth
        # This names the assumption that is missing.
        Site(first_point(medium.entries, medium.x), -1).smooth(medium)
        raise UndecidedError("found no point at which the equation is analytic")

    @cached_property
    def _has_smooth_left_side(self) -> bool:
        return not has_switches(self._medium.left, self._problem.x)

    def _basis_elements(self) -> tuple[Any, ...]:
        if not self._problem.is_homogeneous:
            return self.homogeneous_space()._basis()
        site, every = self._home()[0], range(self._medium.size)
        return tuple(self._started(site, [int(i == j) for j in every]) for i in every)

    def _particular(self) -> Any:
        medium = self._medium
        if self._problem.is_homogeneous:
            return self._element([Combination(p, []) for p in medium.problems()])
        try:
            site, smooth = self._home()
            pieces_of(medium.entries, medium.x, site.point, site.point + 1)
        except UnknownSign:
            if not self._has_smooth_left_side:
                raise
            return self._superposed(medium)
        formulas, state = _formulas(smooth.particular()), [SR.zero()] * medium.size
        if formulas is not None:
            with suppress(ValueError, UndecidedError):
                state = state_of(formulas, medium.unknowns, medium.x, *site)
        return self._started(site, state)

    def _superposed(self, medium: Medium) -> Any:
        """The sum of the responses to the single steps, for switching points in any order."""
        x, zero = medium.x, [SR.zero()] * medium.size
        sums = [step_sum(f, x) for f in medium.forcing]
        parts = [medium.smooth([*medium.left, *(first for first, _ in sums)]).particular()]
        for i, step in ((i, step) for i, (_, steps) in enumerate(sums) for step in steps):
            forcing = [sum_of_steps(SR.zero(), [step] * (i == j), x) for j in range(len(sums))]
            space = self._like(medium.with_forcing(forcing).source)  # type: ignore[attr-defined]
            parts.append(_definitions(space._started(Site(step.point, -1), zero)))
        columns = zip(medium.problems(), zip(*parts, strict=True), strict=True)
        return self._element([Combination(p, [(SR.one(), d) for d in ds]) for p, ds in columns])

    def _an_element_(self) -> Any:
        return self._started(self._home()[0], range(1, self._medium.size + 1))

    def _all(self) -> list[Any]:
        return [*self._basis(), self.particular_solution()]  # type: ignore[attr-defined]

    def _closed_count(self) -> int:
        try:
            return sum(y.is_closed_form() for y in self._basis())  # type: ignore[attr-defined]
        except UndecidedError:
            return 0

    def _has_particular_formula(self) -> bool:
        try:
            return self._all()[-1].is_closed_form()
        except UndecidedError:
            return False

    def _general_formulas(self) -> Row:
        medium = self._medium
        factors = [*arbitrary_constants([medium.x, *medium.entries], medium.size), 1]
        columns = zip(*(_definitions(y) for y in self._all()), strict=True)
        return [sum(c * d.formula for c, d in zip(factors, ds, strict=True)) for ds in columns]

    def _general_domain(self) -> FormulaDomain:
        first, *others = (d.domain for y in self._all() for d in _definitions(y))
        for other in others:
            first &= other
        return first

    def _with_formulas(self, formulas: Row) -> Any:
        medium, site = self._medium, self._home()[0]
        require_solution(medium, formulas)
        analytic = [resolved(formula, medium.x, *site) for formula in formulas]
        return self._started(site, state_of(analytic, medium.unknowns, medium.x, *site))

    def _verify_independence(self) -> None:
        if self._has_smooth_left_side:
            self.homogeneous_space()._verify_independence()

    def explain(self) -> Text:
        """
        The pieces, with the analytic equation of each.

        EXAMPLES::

            sage: dsolve("y' = abs(x) y").explain()
            Equation: y' - abs(x)*y = 0
            For x < 0: y' + x*y = 0
            For x > 0: y' - x*y = 0
        """
        return explain(self._medium)


def _definitions(solution: Any) -> list[Definition]:
    is_system = isinstance(solution, SystemSolution)
    return list(solution._definitions) if is_system else [solution._definition]


def _formulas(definitions: Sequence[Definition]) -> Row | None:
    formulas = [definition.formula for definition in definitions]
    return None if any(formula is None for formula in formulas) else formulas


def _candidates(medium: Medium) -> Iterator[Site]:
    simple = [SR(point) for point in _SIMPLE_POINTS]
    with suppress(UndecidedError, ValueError):
        first = pieces_of(medium.entries, medium.x, far_end(-1), far_end(1))[0].right
        if not first.is_infinity():
            yield from (Site(p, 1) for p in simple[:1] if known_sign(first - p) == 1)
            yield Site(first, -1)
    yield from (Site(point, 1) for point in simple)


@thread_safe
class PiecewiseSpace(_Pieces, SolutionSpace):  # type: ignore[misc]
    """
    The solutions of an equation with steps, impulses or pieces.

    EXAMPLES::

        sage: dsolve("y' + y = heaviside(x - 1)")
        Solutions of y' + y = heaviside(x - 1): y = C1*e^(-x) - (e^(-x + 1) - 1)*heaviside(x - 1)
    """

    Element = PiecewiseSolution

    def _element(self, definitions: Sequence[Definition]) -> Solution:
        return self.element_class(self, definitions[0])

    def _meeting(self, pairs: Sequence[Any], problem: Problem | None = None) -> Solution:
        indexed = [([(c, k, p, 0) for c, k, p in terms], value) for terms, value in pairs]
        return self._solved(indexed, problem)

    _basis = cached_method(_Pieces._basis_elements, name="_basis")
    particular_solution = cached_method(_Pieces._particular, name="particular_solution")

    def _general_solution(self) -> Expression:
        return self._general_formulas()[0]

    def _own(self, function: Function) -> Solution:
        own = function._definition if isinstance(function, Solution) else None
        if own is not None and own.problem.unlimited is self._problem.unlimited:
            return self._element([own])
        return self._with_formulas([function.expression()])

    def _from_formula(self, source: Any) -> Solution:
        if isinstance(source, list | tuple) or hasattr(source, "dot_product"):
            return self._combination(list(source))
        return self._with_formulas([reading.read_expression(source, self._problem.x)])


@thread_safe
class PiecewiseSystemSpace(_Pieces, SystemSolutionSpace):  # type: ignore[misc]
    """
    The solutions of a system with steps, impulses or pieces.

    EXAMPLES::

        sage: dsolve("u' = v, v' = dirac_delta(x)").particular_solution()
        (x*heaviside(x), heaviside(x))
    """

    Element = PiecewiseSystemSolution

    def _element(self, definitions: Sequence[Definition]) -> SystemSolution:
        return self.element_class(self, definitions)

    def _meeting(self, pairs: Sequence[Any], system: System | None = None) -> SystemSolution:
        return self._solved(pairs, system)

    _basis = cached_method(_Pieces._basis_elements, name="_basis")
    particular_solution = cached_method(_Pieces._particular, name="particular_solution")

    def _general_solution(self) -> Any:
        return vector(SR, self._general_formulas())

    def _from_formula(self, source: Any) -> SystemSolution:
        return self._with_formulas(self._read_formulas(source))


def space_with_pieces(source: Problem | System, *name: str) -> Any:
    """The one space of an equation for the unknown of that name, or of a system."""
    if isinstance(source, System):
        Medium.of(source)
        return PiecewiseSystemSpace.__classcall__(PiecewiseSystemSpace, source)
    if not source.is_deferred:
        Medium.of(source)
    return PiecewiseSpace.__classcall__(PiecewiseSpace, source, *name)
