"""One solution of a system, and each of its unknowns as a solution of a scalar equation."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from math import factorial
from typing import Any

from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import ManySolutions, UndecidedError
from ...saving import saved
from ...symbolic import is_zero, substitute, tidy
from ...symbolic.cuts import everywhere
from ...symbolic.cuts.turning import reflected
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import Monomial
from ...symbolic.linear import Row
from ...symbolic.singular_arguments import is_entire
from ...symbolic.trees import expanded
from ..conditions import Conditions
from ..coordinates import Coordinates
from ..definitions import ByFormula, Definition, Map
from ..families import many_choices, many_formulas
from ..formulas.branches import with_definite_integrals
from ..formulas.domains import Fitted, Judge
from ..formulas.matching import solved
from ..formulas.variants import on_both_sides
from ..printing import conditions_text, derivative_name, in_latex
from ..values.system_transport import Trajectory
from .cyclic import dot
from .motions import Response
from .singular import Reduction
from .starts import FreeStart, start_of
from .system import System


class State:
    """
    The solution that meets conditions ``(terms, value)``, with terms ``(c, k, point, unknown)``.

    ``given`` is its closed form, if that is known from the start.
    """

    def __init__(self, system: System, pairs: Sequence[Any], given: Row | None = None) -> None:
        self.system, self.pairs, self.given = system, list(pairs), given
        self._conditions = Conditions(([t[:3] for t in terms], value) for terms, value in pairs)
        self.constants = [*self._conditions.constants(), *system.entries]
        self.points, self.is_exact = self._conditions.points, not self._conditions.balls
        self.reduction: Reduction | None = None
        if all(not point.is_infinity() and system.is_ordinary(point) for point in self.points):
            try:
                self.start = start_of(system, self.pairs, self._conditions)
            except FreeStart as many:
                raise _family(system, many) from None
        else:
            self.reduction = Reduction(system, self.pairs, self._conditions)
            self.start, self.points = self.reduction.start, [*self.reduction.z._judge.points]
        # Paths set out from the origin, which may be a singular point beside the start.
        self.origin = self.start.point if self.reduction is None else self.reduction.origin

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(State, self.system, self.pairs, self.given)

    @staticmethod
    def _from_saved(*data: Any) -> "State":
        return State(*data)

    def mapped(self, function: Map) -> "State":
        """The solution after a substitution in the parameters."""
        mapped = self._conditions.mapped(function).pairs
        pairs = [
            ([(*term, old[3]) for term, old in zip(terms, before, strict=True)], value)
            for (terms, value), (before, _) in zip(mapped, self.pairs, strict=True)
        ]
        return State(self.system.mapped(function), pairs)

    @cached_property
    def trajectory(self) -> Trajectory:
        """The continuation of `Y`."""
        system = self.system
        return Trajectory(system.flow(self.start.point), self.start, system.is_homogeneous)

    @cached_property
    def parameters(self) -> list[Expression]:
        """The symbols that need values before `Y` has any."""
        constants = (c for c in self.constants if isinstance(c, Expression) and not c.is_numeric())
        symbols = {str(s): s for c in constants for s in c.free_variables()}
        return [symbols[name] for name in sorted(symbols) if name != str(self.system.x)]

    def taylor_terms(self, length: int) -> list[Row]:
        """The first Taylor coefficients of `Y` at the first point."""
        system, terms = self.system, [list(self.start.entries)]
        rows = [
            {
                j: expand_at(entry, system.x, self.start.point, length)
                for j, entry in enumerate([*row, b])
                if not entry.is_trivial_zero()
            }
            for row, b in zip(system.matrix, system.forcing, strict=True)
        ]
        for n in range(1, length):
            # The right side is the factor of a last unknown, which is 1.
            past = [(Monomial.of(n - 1 - k), [*y, int(not k)]) for k, y in enumerate(terms)]
            sums = (sum(g[m] * y[j] for j, g in row.items() for m, y in past) for row in rows)
            terms.append([expanded(SR(total) / n) for total in sums])
        return terms[:length]

    @cached_property
    def formulas(self) -> Row | None:
        """The closed form of `Y`, if one is found."""
        if self.given is not None:
            return self.given
        if self.reduction is not None:
            return self.reduction.formulas
        if self.response is not None:
            with suppress(UndecidedError):
                formulas = self.system.budget.run_rest(self.response.formulas)
                return formulas and [self._conditions.with_balls(y) for y in formulas]
        system, found = self.system, self.system.formulas
        if found.particular is None or not found.equations:
            return None
        return system.budget.run_rest(partial(self._combined, found.basis, found.particular))

    @cached_property
    def response(self) -> Response | None:
        """The solution through its transform, for constant coefficients and a known start."""
        if self.given is not None or self.reduction is not None:
            return None
        system, start, point = self.system, self.start, self.start.point
        is_known = len(self.points) == 1 or all(map(start.is_explicit, start.entries))
        if not is_known or point.has(pi):
            return None
        if system.time_limit is not None and not system.formulas.remark:
            return None
        if (constant := system.constant) is None or not constant.is_autonomous:
            return None
        if constant.has_only_signals() and (system.is_homogeneous or point.is_trivial_zero()):
            return Response(constant, point, list(start.entries))
        particular = system.formulas.particular
        if particular is None or not all(is_entire(y, system.x) for y in particular):
            return None
        pairs = zip(start.entries, particular, strict=True)
        values = [c - substitute(y, {system.x: point}) for c, y in pairs]
        return Response(constant, point, values, particular)

    def _combined(self, basis: Sequence[Row], particular: Row) -> Row | None:
        system = self.system
        vectors = [self._at_home(system.homogeneous, vector) for vector in basis]
        vectors.append(self._at_home(system, particular))
        try:
            echelon = solved(self._rows(vectors), len(basis), len(basis) == system.size)
        except UndecidedError:
            return None
        if not echelon.is_consistent():
            return None
        factors = [*echelon.solution(), SR.one()]
        formulas = [tidy(dot(factors, column), system.x) for column in zip(*vectors, strict=True)]
        formulas = [self._conditions.with_balls(formula) for formula in formulas]
        return formulas if len(self.points) == 1 or self._has_no_jump(formulas) else None

    def _at_home(self, system: System, vector: Row) -> Row:
        x, point = system.x, self.points[0]
        turned = [reflected(y, x, point, 1) for y in vector]
        is_new = not all(a.is_trivially_equal(b) for a, b in zip(turned, vector, strict=True))
        chosen = turned if is_new and system.is_solved_by(turned) else vector
        return [with_definite_integrals(y, x, point) for y in chosen]

    def _rows(self, vectors: list[Row]) -> list[Row]:
        rows, system = [], self.system
        for (terms, _), value in zip(self.pairs, self._conditions.values, strict=True):
            row = [SR.zero()] * (len(vectors) - 1) + [-value]
            for c, k, point, unknown in terms:
                for j, vector in enumerate(vectors):
                    germ = expand_at(vector[system.positions[unknown]], system.x, point, k + 1)
                    row[j] += c * factorial(k) * germ[Monomial.of(k)]
            rows.append(row)
        return rows

    def _has_no_jump(self, formulas: Row) -> bool:
        """Whether each unknown's formula is one analytic function between the conditions."""
        system = self.system
        return all(is_entire(formula, system.x) for formula in formulas) or all(
            Judge(system.problem(unknown), self.points, 1).joins_points(formulas[position])
            for unknown, position in enumerate(system.positions)
        )

    def text(self, show: Callable[[Any], str] = str) -> str:
        """The system and the conditions."""
        names = [name for name, _ in self.system.unknowns]
        joint = r" \text{ with } " if show is in_latex else " with "
        return self.system.text(show) + joint + conditions_text(self.pairs, names, show)


def state_at(system: System, point: Expression, vector: Row, given: Row | None = None) -> State:
    """The solution with this value of `Y` at the point."""
    places = [(k, i) for i, (_, order) in enumerate(system.unknowns) for k in range(order)]
    pairs = [([(SR.one(), k, point, i)], SR(y)) for (k, i), y in zip(places, vector, strict=True)]
    return State(system, pairs, given)


def _family(system: System, many: FreeStart) -> ManySolutions:
    """The error that shows the family: in closed form, or by what is left to choose."""
    if many.vectors and not system.is_large:
        owners = [system, *[system.homogeneous] * many.free]
        states = (state_at(s, many.point, v) for s, v in zip(owners, many.vectors, strict=True))
        found = [state.formulas for state in states]
        if shown := [tuple(y[i] for i in system.positions) for y in found if y and all(found)]:
            is_trivial = all(y.is_trivial_zero() for y in shown[0])
            return many_formulas(None if is_trivial else shown[0], shown[1:])
    return many_choices([f"{system.label(k)}({many.point})" for k in many.indices])


class Component(Definition):
    """One unknown of a system's solution."""

    def __init__(self, state: State, unknown: int) -> None:
        super().__init__(state.system.problem(unknown))
        self.state, self._unknown = state, unknown
        self.position = state.system.positions[unknown]
        self.parameters, self.is_exact = state.parameters, state.is_exact

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Component, self.state, self._unknown)

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return Component(*data)

    @property
    def point(self) -> Expression:
        return self.state.origin

    def taylor_terms(self, point: Expression, length: int) -> Coordinates | None:
        if not is_zero(point - self.state.start.point):
            return None
        terms = [term[self.position] for term in self.state.taylor_terms(length)]
        return Coordinates(point, terms, self.state.start.numbers)

    @cached_property
    def coordinates(self) -> Coordinates:
        if (reduction := self.state.reduction) and self.point is not self.state.start.point:
            return reduction.coordinates(self.problem, self._unknown)
        # The point may be an apparent singularity, so these are Taylor coefficients of any index.
        start, entries = self.state.start, []
        for m in self.problem.frame(start.point).monomials:
            if not m.is_taylor():
                entries.append(SR.zero())
                continue
            row, offset = self.state.system.derivative_at(self._unknown, int(m.degree), start.point)
            entries.append((dot(row, start.entries) + offset) / factorial(int(m.degree)))
        return Coordinates(start.point, entries, start.numbers)

    @cached_property
    def fitted(self) -> Fitted | None:
        state = self.state
        if state.formulas is None:
            if self.problem.is_deferred or state.system.ran_out_of_time():
                return None
            return self.problem.search.within_limit(self._fit) if self._is_explicit() else None
        formula = state.formulas[self.position]
        if is_entire(formula, state.system.x):
            return Fitted(formula, everywhere(state.system.x))
        if state.given is not None:
            return Fitted(formula, ByFormula(self.problem, formula).domain)
        side = 1 if state.reduction is None else state.reduction.z.side
        judge = Judge(self.problem, state.points, side, state.system.entries)
        return state.system.budget.run_rest(lambda: judge.best(self._formulas(formula, judge)))

    def _formulas(self, formula: Expression, judge: Judge) -> Iterator[Expression]:
        """The one that the system gives, and then those of the unknown's own equation."""
        yield on_both_sides(self.problem, formula, judge.point) if self.is_exact else formula
        if (
            self._is_explicit()
            and (fitted := self.problem.search.within_limit(self._fit)) is not None
        ):
            yield fitted.formula

    def _is_explicit(self) -> bool:
        return all(map(self.coordinates.is_explicit, self.coordinates.entries))

    def text_with_sums(self, show: Callable[[Any], str]) -> str | None:
        """The formula with sums over the roots of a polynomial, where radicals would be long."""
        response = self.state.response if self.is_exact else None
        return (
            None if response is None else response.text(self.position, self.state.constants, show)
        )

    def searchers(self) -> list[object]:
        """What keeps the results of the search for closed forms; nothing if that is short."""
        state, system = self.state, self.state.system
        is_quick = state.given is not None or system.is_quick() and len(state.points) == 1
        return [] if is_quick or system.time_limit is not None else [system, state, self]

    def name(self, show: Callable[[Any], str]) -> str:
        unknown = derivative_name(self.state.system.unknowns[self._unknown][0], 0, show)
        joint = r" \text{ in } " if show is in_latex else " in the solution of "
        return unknown + joint + self.state.text(show)

    def constants(self) -> list[Any]:
        return self.state.constants

    def has_data_of(self, other: Definition) -> bool:
        # The constants do not say which unknown of which system this is.
        return self is other

    def mapped(self, function: Map) -> Definition:
        return Component(self.state.mapped(function), self._unknown)
