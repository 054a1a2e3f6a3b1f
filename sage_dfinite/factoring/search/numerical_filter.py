r"""
The numerical filter of Johansson, Kauers and Mezzarobba.

The formal solutions at a singular point, summed and continued to one ordinary point, are a basis of
all solutions there. Each local part spans a subspace, and a hyperexponential solution lies in the
subspaces of all its parts, whatever the paths. The subspaces of one point are independent, so at
most as many intersections as the order are not zero, and they can be followed point by point.

A subspace is kept as linear equations with ball coefficients. A combination is dropped only when
elimination with nonzero pivots proves that its equations have full rank.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field import GaussianField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ...constants import parameters
from ...constants.extensions import generator_value
from ...errors import UndecidedError
from ...local import Place, is_regular, local_basis
from ...numerics import local_monomials, numerical_transition_matrix
from ...numerics.arithmetic.balls import ball_field
from ...numerics.arithmetic.elimination import Row, echelon
from ...numerics.irregular import sectorial_basis
from .local_parts import Part
from .problem import Problem

# The first precision grows with the places, as each step from one to the next loses a few bits.
_BITS, _BITS_PER_PLACE = 32, 6
_RAISES = (1, 4, 16, 64)

Equations = list[Row]


class _Growth(NamedTuple):
    """A local solution is ``exp(sum(q * t^m for m, q in terms.items())) * t^exponent * ...``."""

    exponent: Any
    terms: dict[Any, Any]
    ramification: int = 1


def surviving_choices(
    problem: Problem, choices: Sequence[Sequence[Part]], used: list[int]
) -> list[list[Sequence[Part]]]:
    """A few lists of choices, narrowed at the ``used`` places, that hold all the solutions."""
    survivors: list[dict[int, Part]] = [{}]
    places = {k: choices[k] for k in used}
    for factor in () if parameters(problem.constants) else _RAISES:
        try:
            survivors = _intersect(problem, places, factor * (_BITS + _BITS_PER_PLACE * len(used)))
        except ZeroDivisionError:
            continue
        break
    return [[[s[k]] if k in s else parts for k, parts in enumerate(choices)] for s in survivors]


def _intersect(
    problem: Problem, places: dict[int, Sequence[Part]], bits: int
) -> list[dict[int, Part]]:
    survivors: list[tuple[dict[int, Part], Equations]] = [({}, [])]
    for k, point, forms in _coordinate_forms(problem, places, bits):
        narrowed = []
        for part in places[k]:
            exponent = _exponent(part, point, ball_field(bits))
            outside = [row for growth, row in forms if _differs(growth, exponent)]
            for chosen, equations in survivors:
                if len(more := list(echelon([*equations, *outside]).values())) < problem.order:
                    narrowed.append(({**chosen, k: part}, more))
        survivors = narrowed
        if len(survivors) > problem.order:
            raise ZeroDivisionError("a pivot is lost in the rounding errors")
        if not survivors:
            break
    return [chosen for chosen, _ in survivors]


def _coordinate_forms(
    problem: Problem, places: dict[int, Sequence[Part]], bits: int
) -> Iterator[tuple[int, Any, list[tuple[_Growth, list[Any]]]]]:
    """For one point of each usable place, the local coordinates as forms on one common space."""
    field = ball_field(2 * bits)
    points = {k: parts[0].place.points()[0] for k, parts in places.items()}
    transport, previous = matrix.identity(field, problem.order), None
    # From left to right the paths are short.
    for k in sorted(points, key=lambda k: _position(places[k][0], points[k], field)):
        try:
            base, jets, growths = _local_frame(problem, places[k][0].place, points[k], bits)
        except (NotImplementedError, UndecidedError):
            continue
        if previous is not None:
            transport = matrix(field, _transition(problem, previous, base, bits)) * transport
        previous = base
        rows = ~matrix(field, jets).transpose() * transport
        yield k, points[k], list(zip(growths, map(list, rows), strict=True))


def _local_frame(
    problem: Problem, place: Place, point: Any, bits: int
) -> tuple[Any, Any, list[_Growth]]:
    """Where paths may end, the coordinates there of a local basis, and how its members grow."""
    coefficients = problem.coefficients
    if not place.is_infinite and is_regular(coefficients, place):
        growths = [_Growth(exponent, {}) for exponent, _ in local_monomials(coefficients, point)]
        return point, matrix.identity(problem.order), growths
    base, jets, _ = sectorial_basis(coefficients, point, bits)
    basis = local_basis(coefficients, point)
    return (
        base,
        jets,
        [_Growth(y.exponent(), y.exponential_terms(), y.ramification()) for y in basis],
    )


def _position(part: Part, point: Any, field: Any) -> float:
    return float("inf") if part.place.is_infinite else float(field(point).real().mid())


def _transition(problem: Problem, start: Any, end: Any, bits: int) -> Any:
    """The transition matrix along some path; those that meet a singular point are refused."""
    a, b = (ball_field(bits)(point) for point in (start, end))
    for k in range(1, 2 * problem.coefficients[-1].degree() + 2):
        corner = _short((a + b) / 2 + (b - a) * a.parent()(0, k) / 4, abs(b - a) / 16)
        with suppress(ValueError):
            path = [start, corner, end]
            return numerical_transition_matrix(problem.coefficients, path, QQ(2) ** -bits)
    raise ZeroDivisionError("no path was found")


def _short(z: Any, tolerance: Any) -> Any:
    """A Gaussian rational near a ball."""
    unit = QQ(2) ** tolerance.mid().log2().floor()
    return GaussianField()([(part.mid() / unit).round() * unit for part in (z.real(), z.imag())])


def _exponent(part: Part, point: Any, field: Any) -> list[Any]:
    """The constant term and the polar coefficients of a part at one of its points, as balls."""
    place = part.place

    def ball(c: Any) -> Any:
        K = c.parent()
        return field(c) if K is QQ else field(QQbar(c.polynomial()(generator_value(K))))

    terms = [part.exponents.constant, *part.exponents.polar]
    if place.degree == 1:
        return [ball(c) for c in terms]
    return [
        sum(ball(a) * field(point) ** i for i, a in enumerate(place.extension.coordinates(c)))
        for c in terms
    ]


def _differs(growth: _Growth, exponent: list[Any]) -> bool:
    """Whether it is proven that a local solution does not have this exponent modulo integers."""
    field = exponent[0].parent()
    terms = {-m: field(q) * m for m, q in growth.terms.items()}
    for k, c in enumerate(exponent[1:], 1):
        terms[QQ(k)] = terms.get(QQ(k), 0) - c
    if not all(c.contains_zero() for c in terms.values()):
        return True
    return not ((field(growth.exponent) - exponent[0]) * growth.ramification).contains_integer()
