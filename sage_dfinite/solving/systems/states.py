"""
One solution of a system, and each of its unknowns as a solution of a scalar equation.

Conditions are translated into conditions on `z = v Y` for a cyclic `v`, and solved there.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from math import factorial
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import ManySolutions, UndecidedError
from ...saving import saved
from ...symbolic import substitute, tidy, to_ball
from ...symbolic.cuts.turning import reflected
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import Monomial
from ...symbolic.linear import Row
from ..boundary import ByConditions
from ..conditions import Conditions, is_ball
from ..coordinates import Coordinates
from ..definitions import ByFormula, Definition, Map
from ..formulas.branches import is_analytic, with_definite_integrals
from ..formulas.domains import Fitted, Judge
from ..formulas.matching import solved
from ..formulas.variants import on_both_sides
from ..printing import derivative_name, in_latex, linear_text
from ..values.transport import Transport
from .cyclic import cyclic_projection, dot
from .recovery import RecoveredTransport, needs_recovery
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
        self.points = self._conditions.points
        for point in self.points:
            if not all(is_analytic(e, system.x, point) for e in system.entries):
                raise ValueError(
                    f"{system.x} = {point} is a singular point of the system: give the conditions "
                    "at ordinary points"
                )
        self.start = self._start()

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

    def derivative_at(self, unknown: int, k: int, point: Expression) -> tuple[Row, Expression]:
        """The row and the constant that give the ``k``-th derivative of an unknown from `Y`."""
        projection, at = self.system.projection(unknown), {self.system.x: point}
        offset = projection.offsets(self.system.forcing, k + 1)[k]
        return [substitute(c, at) for c in projection.row(k)], substitute(offset, at)

    def _start(self) -> Coordinates:
        """The value of `Y` at the first point."""
        system = self.system
        twist = int(len(self.points) > 1 and needs_recovery(system))
        z = cyclic_projection(system.matrix, system.x, self.points, twist)
        offsets = z.offsets(system.forcing, system.size)

        def from_jet(point: Expression) -> tuple[list[Row], Row]:
            inverse = z.inverse(point) or []
            w = [substitute(offset, {system.x: point}) for offset in offsets]
            return inverse, [-dot(row, w) for row in inverse]

        scalar = []
        for terms, value in self.pairs:
            translated, constant = [], SR.zero()
            for c, k, point, unknown in terms:
                (row, offset), (inverse, shift) = (
                    self.derivative_at(unknown, k, point),
                    from_jet(point),
                )
                columns = enumerate(zip(*inverse, strict=True))
                translated += [(c * dot(row, column), j, point) for j, column in columns]
                constant += c * (dot(row, shift) + offset)
            scalar.append((translated, _minus(value, constant)))
        try:
            start = ByConditions(
                z.problem(system.forcing, system.timeout), Conditions(scalar)
            ).coordinates
        except ManySolutions as many:
            raise ManySolutions(many.free) from None
        jet = [factorial(k) * entry for k, entry in enumerate(start.entries)]
        rows = zip(*from_jet(start.point), strict=True)
        return Coordinates(start.point, [tidy(dot(r, jet) + s) for r, s in rows], start.numbers)

    @cached_property
    def formulas(self) -> Row | None:
        """The closed form of `Y`, if one is found."""
        if self.given is not None:
            return self.given
        system, found = self.system, self.system.formulas
        if found.particular is None:
            return None
        vectors = [self._at_home(system.homogeneous, vector) for vector in found.basis]
        vectors.append(self._at_home(system, found.particular))
        try:
            echelon = solved(self._rows(vectors), len(found.basis), len(found.basis) == system.size)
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
        return all(
            Judge(system.problem(unknown), self.points, 1).joins_points(formulas[position])
            for unknown, position in enumerate(system.positions)
        )

    def text(self, show: Callable[[Any], str] = str) -> str:
        """The system and the conditions."""
        names, lines = [name for name, _ in self.system.unknowns], []
        for terms, value in self.pairs:
            calls = [
                (c, f"{derivative_name(names[i], k, show)}({show(p)})") for c, k, p, i in terms
            ]
            lines.append(f"{linear_text(calls, show)} = {show(value)}")
        joint = r" \text{ with } " if show is in_latex else " with "
        return self.system.text(show) + joint + ", ".join(lines)


def state_at(system: System, point: Expression, vector: Row, given: Row | None = None) -> State:
    """The solution with this value of `Y` at the point."""
    places = [(k, i) for i, (_, order) in enumerate(system.unknowns) for k in range(order)]
    pairs = [([(SR.one(), k, point, i)], SR(y)) for (k, i), y in zip(places, vector, strict=True)]
    return State(system, pairs, given)


class Component(Definition):
    """One unknown of a system's solution."""

    def __init__(self, state: State, unknown: int) -> None:
        super().__init__(state.system.problem(unknown))
        self.state, self._unknown = state, unknown

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Component, self.state, self._unknown)

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return Component(*data)

    @cached_property
    def coordinates(self) -> Coordinates:
        # The point may be an apparent singularity, so these are Taylor coefficients of any index.
        start, entries = self.state.start, []
        for m in self.problem.frame(start.point).monomials:
            if not m.is_taylor():
                entries.append(SR.zero())
                continue
            row, offset = self.state.derivative_at(self._unknown, int(m.degree), start.point)
            entries.append((dot(row, start.entries) + offset) / factorial(int(m.degree)))
        return Coordinates(start.point, entries, start.numbers)

    @cached_property
    def fitted(self) -> Fitted | None:
        state = self.state
        if state.formulas is None:
            return (
                None
                if state.system.ran_out_of_time() or not self._is_explicit()
                else self.problem.search.within_limit(self._fit)
            )
        formula = state.formulas[state.system.positions[self._unknown]]
        if state.given is not None:
            return Fitted(formula, ByFormula(self.problem, formula).domain)
        judge = Judge(self.problem, state.points, 1, state.system.entries)
        return judge.best(self._formulas(formula, judge))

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

    @cached_property
    def transport(self) -> Transport:
        state = self.state
        if not needs_recovery(state.system):
            return super().transport
        return RecoveredTransport(state.system, state.start, self._unknown, state.constants)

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


def _minus(value: Any, constant: Expression) -> Any:
    if not is_ball(value):
        return value - constant
    ball = SR(value).pyobject()
    shift = to_ball(constant, ComplexBallField(ball.parent().precision()))
    return ball - (shift.real() if shift.imag().is_zero() else shift)
