r"""
Loops around the singular points, and their monodromy matrices.

The loop around `s` goes straight from the base towards `s`, passes to the right of any singular
point on the way, turns once counterclockwise around `s`, and returns the way it came. At a
regular singular point the turn only adds `2\pi i` to the logarithm, so no series is summed for
it. The ways form a tree: one that passes a regular singular point goes on from its local basis.
For a real equation, the loops around conjugate points are mirror images.
"""

from functools import cmp_to_key
from math import floor
from typing import Any, NamedTuple

from gmpy2 import mpq
from sage.rings.complex_arb import ComplexBall, ComplexBallField

from ..arithmetic import progress
from ..arithmetic.balls import Columns, identity, is_sharp, log_size, product
from ..arithmetic.elimination import solve
from ..arithmetic.inputs import accuracy_of, as_number
from ..arithmetic.numbers import Gaussian, Number
from ..arithmetic.precision import until_accurate
from ..arithmetic.tolerances import EPS, tolerance
from ..series.centres import SingularPoint
from ..series.equation import Equation, equation_of
from ..series.steps import Step
from ..values import as_matrices
from .routes import Route
from .vertices import Vertex, locate, singular_points_between

_QUARTER_TURNS = [Gaussian(1), Gaussian(0, 1), Gaussian(-1), Gaussian(0, -1), Gaussian(1)]
_STEPS_OF_A_LOOP = 8


def monodromy(
    operator: Any, base: Any = None, eps: Any = EPS, *, digits: int | None = None
) -> dict[Any, Any]:
    r"""
    The monodromy matrix around each finite singular point, in the local basis at ``base``.

    The base is an ordinary or regular singular point; by default the first such of `0, 1, 2,
    \dots`. The points are in counterclockwise order as seen from it, the base itself last. So
    the product `M_n \cdots M_1` belongs to one positive turn around them all.

    EXAMPLES::

        sage: M = differential_operator("(x^2 + 1)*Dx^2 + 2*x*Dx").monodromy(digits=8)
        sage: list(M)
        [-I, I]
        sage: M[I][0, 1]
        [3.1415926...] + [+/- ...]*I

    The periods of the Legendre family of elliptic curves::

        sage: L = differential_operator("4*x*(1 - x)*Dx^2 + 4*(1 - 2*x)*Dx - 1")
        sage: M = L.monodromy(0)
        sage: (M[0] * M[1]).trace()
        [-2.00000000000000...] + [+/- ...]*I
    """
    equation, accuracy = equation_of(operator), accuracy_of(tolerance(eps, digits))
    start, order = base_vertex(equation, base), equation.order
    points = _in_order(equation, start)
    loops = _Loops(equation, start, accuracy)

    def compute(bits: int, field: ComplexBallField) -> list[ComplexBall]:
        found = loops.matrices(points, bits, field)
        return [entry for s in points for column in found[s] for entry in column]

    steps = _STEPS_OF_A_LOOP * order * (1 + max(map(loops.depth, points), default=0))
    matrices = as_matrices(until_accurate(compute, accuracy, steps), order, len(points))
    return _ByPoint(zip((s.label for s in points), matrices, strict=True))


class _ByPoint(dict[Any, Any]):
    """A dictionary that finds a point however it is written."""

    def __missing__(self, point: Any) -> Any:
        for key, value in self.items():
            if (as_number(key) - as_number(point)).is_zero():
                return value
        raise KeyError(f"{point} is not a singular point")


def base_vertex(equation: Equation, base: Any) -> Vertex:
    """The base of the loops."""
    if base is None:
        candidates = (
            locate(equation, Gaussian(n)) for n in range(len(equation.singular_points) + 1)
        )
        return next(v for v in candidates if not v.singular or v.singular.is_regular)
    if not (number := as_number(base)).is_exact:
        raise ValueError(f"the base point {base} must be exact")
    return locate(equation, number)


def _is_upper(z: Number) -> bool:
    return (z.imag_part().sign() or -z.real_part().sign()) > 0


def _in_order(equation: Equation, base: Vertex) -> list[SingularPoint]:
    """By argument in `(-\\pi, \\pi]`, and on one ray the farthest first."""

    def compare(s: SingularPoint, t: SingularPoint) -> int:
        a, b = s.point - base.point, t.point - base.point
        ratio = a / b
        return (
            _is_upper(a) - _is_upper(b)
            or ratio.imag_part().sign()
            or (Gaussian(1) - ratio).real_part().sign()
        )

    others = [s for s in equation.singular_points if s is not base.singular]
    return sorted(others, key=cmp_to_key(compare)) + ([base.singular] if base.singular else [])


def _radius_vector(singular: SingularPoint, base: Vertex, log_share: float) -> Number:
    """A vector from a singular point towards the base that stays clear of the other points."""
    if singular is base.singular:
        return Gaussian(mpq(2) ** floor(min(singular.log_room + log_share, 0)))
    direction = base.point - singular.point
    room = singular.log_room - log_size(direction.refined(is_sharp))
    return direction * Gaussian(mpq(2) ** floor(min(room + log_share, -1)))


def _detours(obstacles: list[SingularPoint], base: Vertex) -> list[Number]:
    """The vertices that pass to the right of these points."""
    radii = ((s, _radius_vector(s, base, -1.6)) for s in obstacles)
    return [s.point + radius * turn for s, radius in radii for turn in _QUARTER_TURNS[:3]]


def _circle(singular: SingularPoint, base: Vertex) -> list[Number]:
    radius = _radius_vector(singular, base, -0.7)
    return [singular.point + radius * turn for turn in _QUARTER_TURNS]


def _obstacles(equation: Equation, base: Vertex, singular: SingularPoint) -> list[SingularPoint]:
    if singular is base.singular:
        return []
    return singular_points_between(equation, base.point, singular.point)


def loop_vertices(equation: Equation, base: Vertex, singular: SingularPoint) -> list[Number]:
    """The loop around a singular point."""
    way = [base.point, *_detours(_obstacles(equation, base, singular), base)]
    return [*way, *_circle(singular, base), *reversed(way)]


class _Plan(NamedTuple):
    """The way to a point from the local basis at its ``parent``, or the base, and its turn."""

    parent: SingularPoint | None
    way: Route
    turn: Step | Route


class _Loops:
    def __init__(self, equation: Equation, base: Vertex, bits: int) -> None:
        self._equation, self._base, self._bits = equation, base, bits
        self._obstacles = {
            s: [t for t in _obstacles(equation, base, s) if not t.is_apparent]
            for s in equation.singular_points
        }
        self._plans: dict[SingularPoint, _Plan] = {}

    def depth(self, singular: SingularPoint) -> int:
        """The number of true singular points on the way to this one."""
        return len(self._obstacles[singular])

    def matrices(
        self, points: list[SingularPoint], bits: int, field: ComplexBallField
    ) -> dict[SingularPoint, Columns]:
        order = self._equation.order
        unit = identity(field, order)
        found: dict[SingularPoint, Columns] = {}
        coordinates: dict[SingularPoint, Columns] = {}
        with progress.Tasks(sorted(points, key=self.depth)) as tasks:
            for s in tasks:
                if s.is_apparent:
                    found[s] = unit
                elif image := found.get(self._mirror_image(s) or s):
                    conjugate = [[entry.conjugate() for entry in column] for column in image]
                    found[s] = solve(conjugate, unit)
                else:
                    parent, way, turn = self._plans[s] = self._plans.get(s) or self._plan(s)
                    jets = way.transport(coordinates[parent] if parent else unit, order, bits)
                    if isinstance(turn, Route):
                        found[s] = solve(jets, turn.transport(jets, order, bits))
                        continue
                    before, after = turn.around(unit, bits)
                    if s.point is self._base.point:
                        found[s] = solve(before, after)
                        continue
                    coordinates[s] = solve(before, jets)
                    found[s] = solve(jets, product(after, coordinates[s]))
        return found

    def _mirror_image(self, singular: SingularPoint) -> SingularPoint | None:
        """The point whose loop is the mirror image of this one, if this one is a leaf."""
        base, ball = self._base, singular.point.coarse.conjugate()
        numbers = [
            base.point,
            *(f.exponent for f in (base.singular.families if base.singular else [])),
        ]
        if not self._equation.is_real or not all(n.coarse.imag().is_zero() for n in numbers):
            return None
        if self.depth(singular) or any(singular in way for way in self._obstacles.values()):
            return None
        near = [s for s in self._equation.singular_points if s.point.coarse.overlaps(ball)]
        return near[0] if len(near) == 1 else None

    def _plan(self, singular: SingularPoint) -> _Plan:
        equation, base, bits = self._equation, self._base, self._bits
        if singular is base.singular:
            path = [singular.point, singular.point + _radius_vector(singular, base, -2)]
            step = Route(equation, path, bits).links[0].step
            return _Plan(None, Route(equation, path[:1], bits), step)
        obstacles = self._obstacles[singular]
        parent = next((s for s in reversed(obstacles) if s.is_regular), None)
        if parent is not None:
            obstacles = obstacles[obstacles.index(parent) + 1 :]
        end = [singular.point] if singular.is_regular else _circle(singular, base)
        way = Route(equation, [(parent or base).point, *_detours(obstacles, base), end[0]], bits)
        # Half a turn to the left from an argument above 0 leaves the principal branch.
        if parent is not None and _is_upper(base.point - parent.point):
            way.links[0].step.turn += 2
        turn = way.links.pop().step if singular.is_regular else Route(equation, end, bits)
        return _Plan(parent, way, turn)
