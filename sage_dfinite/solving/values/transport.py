"""
Proven continuation of a solution from its coordinates at one point.

With rational coefficients and a D-finite right-hand side, the solution satisfies a homogeneous
equation with rational coefficients, and :mod:`sage_dfinite.numerics` continues that. All other
equations go to :mod:`.analytic_transport`.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any, Protocol

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ... import numerics
from ...constants import parameters
from ...errors import UndecidedError
from ...local import finite_singular_places, is_apparent
from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import Point, as_number
from ...numerics.arithmetic.numbers import Number
from ...operators import DifferentialOperator
from ...symbolic import to_ball
from ...symbolic.germs.germ import Germ, Monomial
from ..calculus.annihilators import rational_annihilator
from ..coordinates import Coordinates
from ..problem import Problem
from .accuracy import accurately
from .analytic_transport import AnalyticTransport
from .carrier import Carrier
from .forced import ForcedTransport
from .kinks import guard_of
from .operator_transport import OperatorTransport
from .ramified import RamifiedTransport, ramification
from .sheets import branched_arguments, turned

_MOST_ADDED_POINTS = 3


class Transport(Carrier, Protocol):
    """Carries one solution of an equation."""

    def coordinates(self, point: Expression, digits: int) -> list[Ball]:
        """The coordinates at an ordinary or regular singular point."""


def transport(problem: Problem, start: Coordinates) -> Transport:
    """The continuation of the solution with these coordinates."""
    coefficients = [] if problem.operator.has_rational_coefficients() else problem.coefficients
    if any(branched_arguments(f, problem.x) for f in [*coefficients, problem.right_side]):
        return _BranchedTransport(problem, start)
    return _on_one_sheet(problem, start, problem)


def _on_one_sheet(problem: Problem, start: Coordinates, principal: Problem) -> Transport:
    """``principal`` is the equation as it was given, before it was turned at the start."""
    if not problem.is_ordinary(start.point) and ramification(problem, start.point) > 1:
        return RamifiedTransport(problem, start, principal, transport)
    operator = rational_annihilator(problem)
    if operator is None or _is_swollen(problem, operator) and problem.is_ordinary(start.point):
        return AnalyticTransport(problem, start, principal)
    if problem.has_entire_solutions() and not problem.is_homogeneous:
        places = finite_singular_places(operator)
        if not all(is_apparent(operator, place) for place in places):
            return _EntireTransport(problem, operator, start)
    if not problem.right_side.is_rational_expression():
        engine = _RationalTransport(problem, operator, start)
        passing = partial(_EntireTransport, problem, operator, start)
        return ForcedTransport(problem, start, principal, engine, passing)
    return _RationalTransport(problem, operator, start)


def _is_swollen(problem: Problem, operator: DifferentialOperator) -> bool:
    """Whether the right side brings many singular points that lie in no number field."""
    if problem.is_homogeneous or not parameters(operator.constants()):
        return False
    ours, theirs = (L.polynomial_coefficients()[-1].degree() for L in (operator, problem.operator))
    return bool(ours - theirs > _MOST_ADDED_POINTS)


def transition(
    problem: Problem, first: Expression, second: Expression, balls: ComplexBallField
) -> list[list[Any]]:
    """The rows of the affine map from the coordinates at one point to those at another."""
    every, digits = range(problem.order), balls.precision() * 3 // 10
    units = [Coordinates(first, [SR(int(j == k)) for j in every]) for k in every]
    columns = [transport(problem.homogeneous, u).coordinates(second, digits) for u in units]
    if problem.is_homogeneous:
        columns.append([0] * problem.order)
    else:
        zero = Coordinates(first, [SR.zero()] * problem.order)
        columns.append(transport(problem, zero).coordinates(second, digits))
    return [[balls(entry) for entry in row] for row in zip(*columns, strict=True)]


class _BranchedTransport:
    """For an equation with roots or logarithms, which each path must take on the right sheet."""

    def __init__(self, problem: Problem, start: Coordinates) -> None:
        self._problem, self._start, self._origin = problem, start, as_number(start.point)
        self._is_ordinary = problem.is_ordinary(start.point)
        self._guard = guard_of([*problem.coefficients, problem.right_side], problem.x)
        self._sheets: dict[Problem, Transport] = {}

    def _along(self, vertices: Sequence[Point]) -> Transport:
        problem, path = self._problem, [self._origin, *map(as_number, vertices)]
        self._guard(path)
        steps = () if self._is_ordinary else (vertex - self._origin for vertex in path[1:])
        direction = next((step for step in steps if step.coarse.is_nonzero()), None)
        if direction is not None:
            x, point = problem.x, self._start.point
            formulas = [*problem.coefficients, problem.right_side]
            if not all(f.is_trivially_equal(turned(f, x, point, direction)) for f in formulas):
                problem = problem.mapped(lambda formula: turned(formula, x, point, direction))
        if problem not in self._sheets:
            self._sheets[problem] = _on_one_sheet(problem, self._start, self._problem)
        return self._sheets[problem]

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        groups = defaultdict(list)
        # What is proven on the way to the farthest point serves the others.
        gaps = [(point.coarse - self._origin.coarse).abs().mid() for point in points]
        for k in sorted(range(len(points)), key=gaps.__getitem__, reverse=True):
            groups[self._along([*route, points[k]])].append(k)
        found: dict[int, Any] = {}
        for sheet, indices in groups.items():
            balls = sheet.values([points[k] for k in indices], digits, route)
            found.update(zip(indices, balls, strict=True))
        return [found[k] for k in range(len(points))]

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        return self._along([*route, point]).jet(point, length, digits, route)

    def coordinates(self, point: Expression, digits: int) -> list[Any]:
        return self._along([point]).coordinates(point, digits)


def _initial(problem: Problem, operator: DifferentialOperator, start: Coordinates) -> list[Number]:
    """The coordinates in the local basis of an annihilator."""
    wanted, frame = numerics.local_monomials(operator, start.point), problem.frame(start.point)
    if problem.is_homogeneous:
        germ = Germ(zip(frame.monomials, start.entries, strict=True))
    else:
        top = max(as_number(exponent).coarse.real().mid().floor() for exponent, _ in wanted)
        germ = start.combined(frame.germs(top + 2))
    sums = (
        sum((c for m, c in germ.terms.items() if _is_monomial(m, *pair)), SR.zero())
        for pair in wanted
    )
    return [start.number(total) for total in sums]


class _RationalTransport(OperatorTransport):
    def __init__(
        self, problem: Problem, operator: DifferentialOperator, start: Coordinates
    ) -> None:
        super().__init__(operator, _initial(problem, operator, start), as_number(start.point))
        self._problem, self._is_exact = problem, all(c.is_exact for c in self.initial)

    def _transition(self, point: Expression, eps: Rational) -> Matrix:
        return numerics.numerical_transition_matrix(self.operator, [self.origin, point], eps)

    def coordinates(self, point: Expression, digits: int) -> list[Ball]:
        given = numerics.local_monomials(self.operator, point)
        rows = []
        for monomial in self._problem.frame(point).monomials:
            rows += [k for k, pair in enumerate(given) if _is_monomial(monomial, *pair)]
        if len(rows) != self._problem.order:
            raise UndecidedError(f"cannot compare the exponents at {self._problem.x} = {point}")

        def compute(more: int, balls: ComplexBallField) -> list[Ball]:
            matrix = self._transition(point, QQ(10) ** -more)
            column = [number.ball(balls) for number in self.initial]
            return [sum(balls(a) * b for a, b in zip(matrix[k], column, strict=True)) for k in rows]

        return accurately(compute, digits, self._is_exact)


class _EntireTransport(_RationalTransport):
    """For a right-hand side such as `J_0(x)`, whose annihilator is singular where `y` is not."""

    def _transition(self, point: Expression, eps: Rational) -> Matrix:
        path = [self.origin, point]
        return numerics.numerical_transition_matrix(self.operator, path, eps, assume_analytic=True)

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        return [self._value(point, digits) for point in points]

    def _value(self, point: Number, digits: int) -> Ball:
        if point.is_exact:
            return self.coordinates(SR(point.source), digits)[0]
        path, eps = [self.origin, point], QQ(10) ** -digits
        solve = numerics.numerical_solution
        return solve(self.operator, self.initial, path, eps, assume_analytic=True)

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        if not point.is_exact:
            return super().jet(point, length, digits)
        germs = self._problem.frame(SR(point.source)).germs(length)

        def compute(more: int, balls: ComplexBallField) -> list[Ball]:
            factors = [*map(balls, self.coordinates(SR(point.source), more)), 1]
            pairs = list(zip(factors, germs, strict=True))
            powers = (Monomial(QQ(k)) for k in range(length))
            return [sum(c * to_ball(germ[m], balls) for c, germ in pairs) for m in powers]

        return accurately(compute, digits, self._is_exact)


def _is_monomial(monomial: Monomial, exponent: Any, log: int) -> bool:
    return monomial.log == log and (as_number(monomial.exponent()) - as_number(exponent)).is_zero()
