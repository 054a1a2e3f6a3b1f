"""
Conditions on a system at singular points and at infinity, as conditions on `z = v Y`.

For a cyclic `v`, each unknown is a combination of the derivatives of `z` with variable factors. So
a condition asks for the limit of such a combination, which the expansions of `z` settle.
"""

from collections.abc import Sequence
from functools import cached_property
from math import ceil, factorial

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import ManySolutions, UndecidedConditions
from ...symbolic import derivative, substitute, tidy
from ...symbolic.germs.ends import Chart, with_enough_terms
from ...symbolic.germs.exponentials import NEUTRAL, Asymptotic
from ...symbolic.linear import Row
from ..conditions import Conditions
from ..coordinates import Coordinates
from ..ends.definition import ByLimits
from ..ends.demands import Demand, Limit, combination
from ..ends.end import anchor
from ..families import many_formulas
from ..formulas.branches import is_analytic
from ..problem import Problem
from ..values.ramified import coordinates_from
from .cyclic import Projection, cyclic_projection, dot
from .system import System

# A term (c, k, point, unknown) is c times the k-th derivative of the unknown at the point.
Pair = tuple[Sequence[tuple[Expression, int, Expression, int]], object]


class Recovery:
    """The way from `z` to `Y`."""

    def __init__(self, system: System, z: Projection) -> None:
        self._system, self._inverse = system, z.inverse() or []
        offsets = z.offsets(system.forcing, system.size)
        self._shift = [-dot(row, offsets) for row in self._inverse]

    def limit(self, unknown: int, k: int, point: int = 0) -> Limit:
        """A derivative of an unknown, in those of `z`."""
        system, projection = self._system, self._system.projection(unknown)
        row, offset = projection.row(k), projection.offsets(system.forcing, k + 1)[k]
        factors = [tidy(dot(row, column), system.x) for column in zip(*self._inverse, strict=True)]
        return Limit(point, factors, tidy(dot(row, self._shift) + offset, system.x))

    def vector(self, derivatives: Row, shift: int = 1, point: Expression | None = None) -> Row:
        """`Y`, or its value at a point. Without the ``shift`` it solves the homogeneous system."""
        at = {} if point is None else {self._system.x: point}
        return [
            dot([substitute(c, at) for c in row], derivatives) + shift * substitute(s, at)
            for row, s in zip(self._inverse, self._shift, strict=True)
        ]

    def formulas(self, z: Expression, shift: int = 1) -> Row:
        """`Y` for a closed form of `z`."""
        x, every = self._system.x, range(self._system.size)
        return [tidy(y, x) for y in self.vector([derivative(z, x, k) for k in every], shift)]

    def family(self, many: ManySolutions) -> ManySolutions:
        """The error for many `z`, as one for many `Y`."""
        if not (directions := vars(many).get("directions")):
            return ManySolutions(many.free)

        def shown(z: Expression, shift: int) -> tuple[Expression, ...]:
            return tuple(map(self.formulas(z, shift).__getitem__, self._system.positions))

        start = shown(SR.zero() if (first := vars(many)["start"]) is None else first, 1)
        is_zero = all(y.is_trivial_zero() for y in start)
        return many_formulas(None if is_zero else start, [shown(z, 0) for z in directions])

    @property
    def entries(self) -> Row:
        """The formulas that must be analytic where `z` gives `Y`."""
        return [*self._shift, *(c for row in self._inverse for c in row)]


class Reduction:
    """The scalar solution ``z`` that stands for that of a system."""

    def __init__(self, system: System, pairs: Sequence[Pair], conditions: Conditions) -> None:
        if system.is_large:
            raise UndecidedConditions(
                "so large a system takes its conditions only at finite, ordinary points"
            )
        self._system = system
        ordinary = [p for p in conditions.points if not p.is_infinity() and system.is_ordinary(p)]
        projection = cyclic_projection(system.matrix, system.x, ordinary)
        self.recovery = Recovery(system, projection)
        demands = [
            self._demand(terms, indexed, value)
            for (terms, _), (indexed, value) in zip(pairs, conditions._equations, strict=True)
        ]
        try:
            self.z = ByLimits(
                projection.problem(system.forcing, system.timeout), conditions, demands
            )
        except ManySolutions as many:
            raise self.recovery.family(many) from None
        self.origin = self.z.point

    def _demand(self, terms: Sequence, indexed: Sequence, value: Expression) -> Demand:
        pairs = [
            (c, self.recovery.limit(u, k, i))
            for (c, k, _, u), (_, _, i) in zip(terms, indexed, strict=True)
        ]
        if value.is_trivial_zero() and all(c.is_trivial_zero() for c, _ in pairs):
            return Demand([limit for _, limit in pairs], None)
        limits = []
        for point in {limit.point: None for _, limit in pairs}:
            factors, rows = zip(
                *((c, [*m.factors, m.offset]) for c, m in pairs if m.point == point), strict=True
            )
            *sums, offset = (dot(factors, column) for column in zip(*rows, strict=True))
            limits.append(Limit(point, sums, offset))
        return Demand(limits, value)

    @cached_property
    def start(self) -> Coordinates:
        """The value of `Y` at the base point of `z`, or else beside it."""
        z, system, point = self.z, self._system, self.origin
        if self._is_plain(point):
            jet = z.coordinates
        else:
            formulas = [*system.entries, *self.recovery.entries, *z.problem._functions]
            chart = Chart.at(system.x, point, z.side)
            while not self._is_plain(point):
                point = anchor(formulas, chart, [*z.conditions.points, point])
            jet = coordinates_from(
                lambda digits: z.transport.coordinates(point, digits),
                point,
                system.size,
                z.is_exact,
            )
        derivatives = [factorial(k) * c for k, c in enumerate(jet.entries)]
        return Coordinates(point, self.recovery.vector(derivatives, 1, point), jet.numbers)

    def _is_plain(self, point: Expression) -> bool:
        system = self._system
        return (
            system.is_ordinary(point)
            and self.z.problem.is_ordinary(point)
            and all(is_analytic(c, system.x, point) for c in self.recovery.entries)
        )

    def coordinates(self, problem: Problem, unknown: int) -> Coordinates:
        """The coordinates of an unknown at the base point of `z`, for its own equation."""
        start, monomials = self.z.coordinates, problem.frame(self.origin).monomials
        order = ceil(max(m.degree for m in monomials)) + problem.order + 1
        limit, chart = self.recovery.limit(unknown, 0), Chart.at(problem.x, self.origin)

        def work(extra: int) -> Row:
            z = Asymptotic.of(
                start.combined(self.z.problem.frame(self.origin).germs(order + extra))
            )
            total = combination(limit, z, chart, order + extra) + chart.expand(
                limit.offset, order + extra
            )
            return [total[NEUTRAL][m] for m in monomials]

        return Coordinates(
            self.origin, with_enough_terms(work, f"the unknowns at {chart}"), start.numbers
        )

    @cached_property
    def formulas(self) -> Row | None:
        """The closed form of `Y`, if `z` has one."""
        return None if self.z.formula is None else self.recovery.formulas(self.z.formula)
