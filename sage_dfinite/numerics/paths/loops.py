r"""
Loops around the singular points, and their monodromy matrices.

The loop around `s` goes straight from the base towards `s`, passes to the right of any singular
point on the way, turns once counterclockwise around `s`, and returns the way it came. At a
regular singular point the turn only adds `2\pi i` to the logarithm, so no series is summed for
it. For a real equation, the loops around conjugate points are mirror images.
"""

from functools import cmp_to_key
from math import floor
from typing import Any

from gmpy2 import mpq
from sage.rings.complex_arb import ComplexBall, ComplexBallField

from ..arithmetic import progress
from ..arithmetic.balls import Columns, identity, is_sharp, log_size, product
from ..arithmetic.elimination import solve
from ..arithmetic.inputs import accuracy_of, as_number
from ..arithmetic.numbers import Gaussian, Number
from ..arithmetic.precision import until_accurate
from ..series.centres import SingularPoint
from ..series.equation import Equation, equation_of
from ..values import as_matrices
from .routes import Route
from .vertices import Vertex, locate, singular_points_between

_QUARTER_TURNS = [Gaussian(1), Gaussian(0, 1), Gaussian(-1), Gaussian(0, -1), Gaussian(1)]


def monodromy(operator: Any, base: Any = None, eps: Any = 1e-16) -> dict[Any, Any]:
    r"""
    The monodromy matrix around each finite singular point, in the local basis at ``base``.

    The base is an ordinary or regular singular point; by default the first such of `0, 1, 2,
    \dots`. The points are in counterclockwise order as seen from it, the base itself last. So
    the product `M_n \cdots M_1` belongs to one positive turn around them all.

    EXAMPLES::

        sage: M = differential_operator("(x^2 + 1)*Dx^2 + 2*x*Dx").monodromy(eps=1e-8)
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
    equation, accuracy = equation_of(operator), accuracy_of(eps)
    start, order = base_vertex(equation, base), equation.order
    points = _in_order(equation, start)
    plans = {s: _Loop(equation, start, s, accuracy) for s in points}

    def compute(bits: int, field: ComplexBallField) -> list[ComplexBall]:
        found: dict[SingularPoint, Columns] = {}
        with progress.Tasks(points) as tasks:
            for s in tasks:
                if (mirror := plans[s].mirror_image()) in found:
                    conjugate = [[entry.conjugate() for entry in c] for c in found[mirror]]
                    found[s] = solve(conjugate, identity(field, order))
                else:
                    found[s] = plans[s].matrix(bits, field)
        return [entry for s in points for column in found[s] for entry in column]

    matrices = as_matrices(until_accurate(compute, accuracy, 16), order, len(points))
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


def _in_order(equation: Equation, base: Vertex) -> list[SingularPoint]:
    """By argument in `(-\\pi, \\pi]`, and on one ray the farthest first."""

    def is_upper(z: Number) -> bool:
        return (z.imag_part().sign() or -z.real_part().sign()) > 0

    def compare(s: SingularPoint, t: SingularPoint) -> int:
        a, b = s.point - base.point, t.point - base.point
        ratio = a / b
        return (
            is_upper(a) - is_upper(b)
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


def _way_to(equation: Equation, base: Vertex, singular: SingularPoint) -> list[Number]:
    """The vertices from the base until the singular point is in plain sight."""
    way = [base.point]
    if singular is not base.singular:
        for obstacle in singular_points_between(equation, base.point, singular.point):
            radius = _radius_vector(obstacle, base, -1.6)
            way += [obstacle.point + radius * turn for turn in _QUARTER_TURNS[:3]]
    return way


def loop_vertices(equation: Equation, base: Vertex, singular: SingularPoint) -> list[Number]:
    """The loop around a singular point."""
    way, radius = _way_to(equation, base, singular), _radius_vector(singular, base, -0.7)
    return [*way, *(singular.point + radius * turn for turn in _QUARTER_TURNS), *reversed(way)]


class _Loop:
    def __init__(
        self, equation: Equation, base: Vertex, singular: SingularPoint, bits: int
    ) -> None:
        self._equation, self._base, self._singular, self._bits = equation, base, singular, bits
        self._way = _way_to(equation, base, singular)

    def mirror_image(self) -> SingularPoint | None:
        """The point whose loop is the mirror image of this one, if any."""
        base, ball = self._base, self._singular.point.coarse.conjugate()
        numbers = [
            base.point,
            *(f.exponent for f in (base.singular.families if base.singular else [])),
        ]
        if len(self._way) > 1 or not all(n.coarse.imag().is_zero() for n in numbers):
            return None
        near = [s for s in self._equation.singular_points if s.point.coarse.overlaps(ball)]
        return near[0] if self._equation.is_real and len(near) == 1 else None

    def matrix(self, bits: int, field: ComplexBallField) -> Columns:
        equation, singular, order = self._equation, self._singular, self._equation.order
        unit = identity(field, order)
        if singular.is_apparent:
            return unit
        if not singular.is_regular:
            path = loop_vertices(equation, self._base, singular)
            return Route(equation, path, self._bits).transport(unit, order, bits)
        if singular is self._base.singular:
            path = [singular.point, singular.point + _radius_vector(singular, self._base, -2)]
            before, after = Route(equation, path, self._bits).links[0].step.around(unit, bits)
            return solve(before, after)
        route = Route(equation, [*self._way, singular.point], self._bits)
        before, after = route.links.pop().step.around(unit, bits)
        jets = route.transport(unit, order, bits)
        return solve(jets, product(after, solve(before, jets)))
