"""
From conditions on a system's unknowns to the value of `Y` at their first point.

At one point they are linear equations on `Y`. Several points are linked by continuing the system.
Where balls cannot decide, closed forms may. A small rational system has its conditions turned into
those on `z = v Y` for a cyclic `v`, which has the fast engine and all means of a scalar equation.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from math import factorial
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import ManySolutions, UndecidedConditions, UndecidedError
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Number
from ...rings.values.continuation import is_blocked
from ...symbolic import is_zero, substitute, tidy, to_ball
from ...symbolic.linear import Echelon, Row, eliminate
from ...symbolic.singular_arguments import is_entire
from ..boundary import ByConditions, no_solution
from ..conditions import Conditions, is_ball
from ..coordinates import Coordinates
from ..links import QUICK_PRECISIONS, FreeCoordinates, Links
from .cyclic import cyclic_projection, dot
from .singular import Pair, Recovery
from .system import System


class FreeStart(ManySolutions):
    """
    Some entries of `Y` at the point are free.

    If they are known, ``vectors`` are one admitted `Y` and a basis of what may be added to it.
    """

    def __init__(
        self, point: Expression, indices: Sequence[int], vectors: Sequence[Row] = ()
    ) -> None:
        super().__init__(len(indices))
        self.point, self.indices, self.vectors = point, indices, vectors


def start_of(system: System, pairs: Sequence[Pair], conditions: Conditions) -> Coordinates:
    """``conditions`` are the pairs without their unknowns. Raises if not just one `Y` fits."""
    points, numbers = conditions.points, {s: as_number(b) for s, b in conditions.balls.items()}
    if len(points) > 1 and system.is_rational and not system.is_large:
        return _by_cyclic_vector(system, pairs, points)
    constants = [*system.entries, *(c for c in conditions.constants() if not is_ball(c))]
    names = sorted({str(s) for c in constants for s in c.free_variables()} - {str(system.x)})
    echelon = _local_equations(system, pairs, conditions)
    if not echelon.is_consistent():
        raise no_solution(conditions, names)
    if len(points) == 1:
        return _at_first_point(echelon, points, numbers)
    links = Links(echelon, points, numbers, lambda *to: system.flow(points[0]).transition(*to))
    try:
        if not names and links.is_unique(QUICK_PRECISIONS):
            return links.coordinates()
    except FreeCoordinates as many:
        raise FreeStart(points[0], many.indices) from None
    if (linked := _by_formulas(system, echelon, points)) is not None:
        if not linked.is_consistent():
            raise no_solution(conditions, names)
        return _at_first_point(linked, points, numbers)
    if not system.is_large:
        try:
            return _by_cyclic_vector(system, pairs, points)
        except ValueError as error:
            # The system itself has been continued, so a point in the way is the cyclic vector's.
            if not is_blocked(error):
                raise
    raise UndecidedConditions(
        "cannot decide whether these conditions have a unique solution: "
        + (f"give values to {', '.join(names)}" if names else "their determinant may be zero")
    )


def _at_first_point(
    echelon: Echelon, points: Sequence[Expression], numbers: Mapping[Expression, Number]
) -> Coordinates:
    size = echelon.unknowns // len(points)
    first = echelon.solution()[:size]
    if kernel := [vector[:size] for vector in echelon.kernel()]:
        free = list(eliminate([[*vector, SR.zero()] for vector in kernel], size).rows)
        raise FreeStart(points[0], free, () if numbers else [first, *kernel])
    return Coordinates(points[0], [tidy(c) for c in first], numbers)


def _by_formulas(system: System, echelon: Echelon, points: Sequence[Expression]) -> Echelon | None:
    """The conditions with the points linked by entire closed forms, if these span the space."""
    found, size, x = system.formulas, system.size, system.x
    if found.particular is None or len(found.basis) < size:
        return None
    vectors = [*found.basis, found.particular]
    if not all(is_entire(y, x) for vector in vectors for y in vector):
        return None
    # The factors of the basis come first, so that the rows of the later pivots are free of them.
    count, zero = echelon.unknowns, SR.zero()
    rows = [[zero] * size + row for row in echelon.rows.values()]
    for j, (point, i) in enumerate(product(points, range(size))):
        *basis, last = (substitute(vector[i], {x: point}) for vector in vectors)
        rows.append([*basis, *(SR(-int(k == j)) for k in range(count)), last])
    try:
        reduced = eliminate(rows, size + count)
    except UndecidedError:
        return None
    kept = {k - size: row[size:] for k, row in reduced.rows.items() if k >= size}
    return Echelon(kept, count, reduced.divisors)


def _local_equations(system: System, pairs: Sequence[Pair], conditions: Conditions) -> Echelon:
    """The conditions on `Y` at all points, as if these values were independent."""
    size, points, rows = system.size, conditions.points, []
    for (terms, _), value in zip(pairs, conditions.values, strict=True):
        row = [SR.zero()] * (size * len(points)) + [-value]
        for c, k, point, unknown in terms:
            first = size * next(i for i, p in enumerate(points) if is_zero(p - point))
            factors, offset = system.derivative_at(unknown, k, point)
            for j, factor in [*enumerate(factors, first), (-1, offset)]:
                row[j] += c * factor
        rows.append(row)
    return eliminate(rows, size * len(points))


def _by_cyclic_vector(
    system: System, pairs: Sequence[Pair], points: Sequence[Expression]
) -> Coordinates:
    # Only an equation with rational coefficients is continued through its apparent singular points.
    z = cyclic_projection(system.matrix, system.x, points, twist=int(not system.is_rational))
    offsets = z.offsets(system.forcing, system.size)

    def from_jet(point: Expression) -> tuple[list[Row], Row]:
        inverse = z.inverse(point) or []
        w = [substitute(offset, {system.x: point}) for offset in offsets]
        return inverse, [-dot(row, w) for row in inverse]

    scalar = []
    for terms, value in pairs:
        translated, constant = [], SR.zero()
        for c, k, point, unknown in terms:
            row, offset = system.derivative_at(unknown, k, point)
            inverse, shift = from_jet(point)
            columns = enumerate(zip(*inverse, strict=True))
            translated += [(c * dot(row, column), j, point) for j, column in columns]
            constant += c * (dot(row, shift) + offset)
        scalar.append((translated, _minus(value, constant)))
    problem = z.problem(system.forcing, system.timeout)
    try:
        start = ByConditions(problem, Conditions(scalar)).coordinates
    except ManySolutions as many:
        raise Recovery(system, z).family(many) from None
    jet = [factorial(k) * entry for k, entry in enumerate(start.entries)]
    rows = zip(*from_jet(start.point), strict=True)
    return Coordinates(start.point, [tidy(dot(r, jet) + s) for r, s in rows], start.numbers)


def _minus(value: Any, constant: Expression) -> Any:
    if not is_ball(value):
        return value - constant
    ball = SR(value).pyobject()
    shift = to_ball(constant, ComplexBallField(ball.parent().precision()))
    return ball - (shift.real() if shift.imag().is_zero() else shift)
