"""Where a path lies among the singular points. All of it is decided exactly."""

from typing import NamedTuple

from ..arithmetic.balls import COARSE, ball_field
from ..arithmetic.numbers import Gaussian, Number
from ..series.centres import SingularPoint
from ..series.equation import Equation

_UNIT_INTERVAL = COARSE.base().zero().union(COARSE.base().one())


class Vertex(NamedTuple):
    """A corner of the path. A ball is stood in for by its midpoint."""

    point: Number
    singular: SingularPoint | None


def locate(equation: Equation, number: Number) -> Vertex:
    if number.is_exact:
        singular = equation.singular_point_at(number)
        return Vertex(singular.point if singular else number, singular)
    ball = number.ball(ball_field(number.source.parent().precision()))
    for singular in equation.singular_points:
        if singular.ball(ball.parent()).overlaps(ball):
            raise ValueError(
                f"the ball {number} contains the singular point {singular.point}: "
                "give that point exactly, or a ball that avoids it"
            )
    return Vertex(Gaussian.centre_of(ball), None)


def singular_points_between(equation: Equation, start: Number, end: Number) -> list[SingularPoint]:
    """The singular points strictly inside a segment, in order."""
    found: list[tuple[Number, SingularPoint]] = []
    origin, length = start.coarse, end.coarse - start.coarse
    for singular in equation.singular_points:
        if singular.point is start or singular.point is end:
            continue
        ball = (singular.point.coarse - origin) / length
        if not ball.imag().contains_zero() or not ball.real().overlaps(_UNIT_INTERVAL):
            continue
        position = (singular.point - start) / (end - start)
        if position.imag_part().is_zero():
            along = position.real_part()
            if along.sign() > 0 and (Gaussian(1) - along).sign() > 0:
                index = sum((along - other).sign() > 0 for other, _ in found)
                found.insert(index, (along, singular))
    return [singular for _, singular in found]


def turn_of(direction: Number) -> int:
    """The multiple of `\\pi` within a quarter turn or so of the principal argument."""
    if direction.refined(lambda b: b.accuracy() > 8).real().mid() >= 0:
        return 0
    return 1 if direction.imag_part().sign() >= 0 else -1


def located_vertices(equation: Equation, path: list[Number], crosses_regular: bool) -> list[Vertex]:
    """The distinct vertices of a path, with the singular points that it may run through."""
    vertices: list[Vertex] = []
    for vertex in (locate(equation, number) for number in path):
        if vertices:
            previous = vertices[-1].point
            if previous is vertex.point or (previous - vertex.point).is_zero():
                continue
            for singular in singular_points_between(equation, previous, vertex.point):
                if not (singular.is_apparent or (crosses_regular and singular.is_regular)):
                    raise ValueError(
                        f"the path from {previous} to {vertex.point} runs through the singular "
                        f"point {singular.point}: give a path that goes around it"
                    )
                vertices.append(Vertex(singular.point, singular))
        vertices.append(vertex)
    return vertices
