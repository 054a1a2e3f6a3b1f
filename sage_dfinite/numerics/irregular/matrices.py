r"""
Connection matrices that start or end at any singular point, and Stokes matrices.

At an irregular point, a basis of functions is the local basis summed in a direction. Crossing a
Stokes direction changes it by a unipotent matrix.
"""

from typing import Any, NamedTuple

from ...function import DIGITS
from ...local import LocalSolutionSpace, is_regular
from ...operators.infinity import is_infinity
from ...operators.reading import differential_operator
from ..arithmetic.balls import Columns, product
from ..arithmetic.elimination import solve
from ..arithmetic.inputs import as_number
from ..arithmetic.numbers import Gaussian, Number
from ..series.equation import equation_of
from ..values import as_matrices
from .levels import FINE
from .neighbourhood import Neighbourhood, Spot, neighbourhood, transition
from .requests import read_direction, sectors_at, stokes_direction, stokes_error, to_accuracy
from .sectors import middle_angle, sector_jets


class _End(NamedTuple):
    """A basis summed in a sector, and the path from the sector's middle towards the next vertex."""

    around: Neighbourhood
    sector: int
    path: list[Number]


def _summed_space(operator: Any, point: Any) -> Any:
    """The formal solutions at an end that ordinary continuation cannot reach, or ``None``."""
    if not is_infinity(point):
        point = as_number(point).algebraic
        if point is None or is_regular(operator, point):
            return None
    return LocalSolutionSpace(operator, point)


def _end(space: Any, towards: Any, direction: Any, keyword: str) -> _End:
    around = neighbourhood(space)
    if is_infinity(towards):
        towards = 2 * around.centre if around.centre else 1
    target = as_number(towards)
    if around.sign < 0 and target.ball(FINE).is_zero():
        target = Gaussian(1)
    argument = around.argument(target)
    sector, *others = sectors_at(
        around, argument if direction is None else read_direction(direction)
    )
    if others:
        raise stokes_error(around, sector, keyword)
    spot = Spot(target, around.sign * float(argument))
    return _End(around, sector, around.way_out(middle_angle(around, sector), spot))


def _is_leftward(point: Any) -> bool:
    """Whether the point is ``-oo``."""
    if not is_infinity(point):
        return False
    if "*" in str(point):
        raise ValueError(f"{point} is no end of a path: give oo, after a vertex in that direction")
    return str(point).strip().startswith("-")


def _way_to_the_left(operator: Any, neighbour: Any) -> list[Number]:
    """The vertices between a point and ``-oo``: level with it, until no singular point is left."""
    start = Gaussian(0) if is_infinity(neighbour) else as_number(neighbour)
    points = [start, *(singular.point for singular in equation_of(operator).singular_points)]
    far = Gaussian(-2 * int(max(p.coarse.above_abs().upper() for p in points)) - 2)
    height = start.imag_part() if start.is_exact else Gaussian.centre_of(start.coarse).imag_part()
    corner = [] if height.is_zero() else [far + Gaussian(0, 1) * height]
    return [*([start] if is_infinity(neighbour) else []), *corner, far]


def _flat(columns: Columns) -> list[Any]:
    return [entry for column in columns for entry in column]


def connection_matrix(
    operator: Any,
    path: Any,
    digits: int = DIGITS,
    start_direction: Any = None,
    end_direction: Any = None,
) -> Any:
    """
    The matrix whose columns express the local basis at the start of a path in that at its end.

    Both ends may be singular points of any kind, or ``oo``, which is reached along the ray from
    0 through its neighbour on the path (along the positive reals from 0 itself). The way to
    ``-oo`` is horizontal, and ends with the argument `\\pi`. The basis at an irregular end is
    summed in the direction of the path, unless another is given.

    EXAMPLES::

        sage: from sage_dfinite.numerics.irregular import connection_matrix
        sage: C = connection_matrix("x*Dx^2 + Dx + x", [0, oo])
        sage: C[0, 1], (exp(I*pi/4) / sqrt(2*pi)).n()
        ([0.282094791773878...] + [0.282094791773878...]*I, 0.282094791773878 + 0.282094791773878*I)
    """
    if not isinstance(path, list | tuple) or len(path) < 2:
        raise ValueError(f"a path is a list of at least two points, not {path!r}")
    operator = differential_operator(operator)
    spaces = [_summed_space(operator, point) for point in (path[0], path[-1])]
    vertices = list(path)
    if _is_leftward(path[-1]) and not _is_leftward(path[-2]):
        vertices[-1:-1] = _way_to_the_left(operator, path[-2])
    if _is_leftward(path[0]) and not _is_leftward(path[1]):
        vertices[1:1] = _way_to_the_left(operator, path[1])[::-1]
    for k, space in zip((0, -1), spaces, strict=True):
        vertices[k] = vertices[k] if space is None else space.point()
    if len(vertices) == 2 and spaces[0] is spaces[1] is not None:
        raise ValueError("a path from a point to itself needs a vertex in between")
    start = spaces[0] and _end(spaces[0], vertices[1], start_direction, "start_direction=")
    end = spaces[1] and _end(spaces[1], vertices[-2], end_direction, "end_direction=")
    vertices[:1] = start.path if start else vertices[:1]
    vertices[-1:] = end.path[::-1] if end else vertices[-1:]

    def compute(bits: int) -> list[Any]:
        columns = transition(operator, vertices, bits)
        if start:
            columns = product(columns, sector_jets(start.around, start.sector, bits))
        if end:
            columns = solve(sector_jets(end.around, end.sector, bits), columns)
        return _flat(columns)

    return as_matrices(to_accuracy(compute, digits), operator.order(), 1)[0]


def sectorial_basis(operator: Any, point: Any, bits: int) -> tuple[Any, Columns, list[list[int]]]:
    """
    An ordinary point near a singular one, and the Taylor coefficients there of the local basis.

    The basis is summed in some direction. The balls shrink as ``bits`` grows. The last item
    groups the indices of the basis by exponential part.

    EXAMPLES::

        sage: from sage_dfinite.numerics.irregular import sectorial_basis
        sage: base, jets, groups = sectorial_basis("Dx^2 - 1", oo, 40)
        sage: groups, jets[1][0].overlaps(CBF(-base).exp())
        ([[0], [1]], True)
    """
    around = neighbourhood(LocalSolutionSpace(operator, point))
    base = around.spot(around.radius, middle_angle(around, 0)).point
    return base.source, sector_jets(around, 0, bits), around.stokes.groups


def _stokes_indices(around: Neighbourhood) -> list[int]:
    """The indices of the Stokes directions in (-pi, pi], by increasing direction."""
    half = FINE.base().pi()
    ends = [sectors_at(around, angle)[-1 if around.sign > 0 else 0] for angle in (-half, half)]
    return list(range(min(ends), max(ends)))[:: around.sign]


def stokes_directions(operator: Any, point: Any) -> list[Any]:
    r"""
    The directions in `(-\pi, \pi]` in which a Borel sum may jump, as increasing balls.

    They are arguments of `x - a`, or of `x` at infinity.

    EXAMPLES::

        sage: from sage_dfinite.numerics.irregular import stokes_directions
        sage: [round(float(d / pi), 3) for d in stokes_directions("Dx^2 - x", oo)]
        [-0.667, 0.0, 0.667]
    """
    around = neighbourhood(LocalSolutionSpace(operator, point))
    return [stokes_direction(around, index) for index in _stokes_indices(around)]


def stokes_matrices(operator: Any, point: Any, digits: int = DIGITS) -> list[Any]:
    """
    The Stokes matrix of each of the :func:`stokes_directions`.

    Its columns express the local basis summed just before the direction in the one summed just
    after it. The entries that the theory fixes at 0 and 1 are exact.

    EXAMPLES::

        sage: from sage_dfinite.numerics.irregular import stokes_matrices
        sage: S = stokes_matrices("Dx^2 - x", oo)[1]
        sage: S[0, 1], S[1, 0]
        (0, [+/- ...] + [1.0000000000000...]*I)
    """
    around = neighbourhood(LocalSolutionSpace(operator, point))
    return [_stokes_matrix(around, index, digits) for index in _stokes_indices(around)]


def _stokes_matrix(around: Neighbourhood, index: int, digits: int) -> Any:
    before, after = (index, index + 1)[:: around.sign]
    path = around.arc(middle_angle(around, before), middle_angle(around, after))
    pairs, groups = around.stokes.pairs(index), around.stokes.group_of

    def compute(bits: int) -> list[Any]:
        continued = product(
            transition(around.operator, path, bits), sector_jets(around, before, bits)
        )
        columns = solve(sector_jets(around, after, bits), continued)
        return [
            entry if (groups[j], groups[i]) in pairs else entry.parent()(int(i == j))
            for j, column in enumerate(columns)
            for i, entry in enumerate(column)
        ]

    return as_matrices(to_accuracy(compute, digits), len(groups), 1)[0]
