"""The value of a formal solution."""

from functools import reduce
from typing import Any

from sage.rings.integer import Integer
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

from ...function import DIGITS
from ...local import is_regular
from ..arithmetic.balls import Ball, ball_field, is_finite, moved, product
from ..arithmetic.inputs import Point, as_number
from ..arithmetic.numbers import Number
from ..evaluator import Evaluator
from ..values import numerical_solution
from .levels import FINE
from .neighbourhood import Neighbourhood, Spot, neighbourhood
from .partial_sums import PartialSum, clear_rays
from .remainders import REALS
from .requests import read_direction, sectors_at, stokes_error, to_accuracy
from .sectors import middle_angle, sector_jets

Support = list[tuple[int, Any]]


def borel_sum(solution: Any, point: Any, digits: int = DIGITS, direction: Any = None) -> Any:
    """
    The value of a formal solution; see :meth:`~sage_dfinite.local.LocalSolution.evaluate`.

    EXAMPLES::

        sage: from sage_dfinite.numerics.irregular import borel_sum
        sage: euler = differential_operator("x^2*Dx^2 + (3*x + 1)*Dx + 1").local_basis(0)[1]
        sage: borel_sum(euler, -1, direction=3)
        [0.697174883235066...] + [-1.155727349790921...]*I
        sage: borel_sum(euler, -1)
        Traceback (most recent call last):
        ...
        ValueError: arg(x) = pi is a Stokes direction, and the Borel sums on its two sides differ:
        choose a side with direction=
    """
    space, target = solution.parent(), as_number(point)
    around = neighbourhood(space)
    if around.sign > 0 and is_regular(space._coefficients, space._place):
        path = [around.centre, target]

        def compute(bits: int) -> list[Any]:
            ini = list(solution.coordinates())
            return [
                moved(ball_field(bits), numerical_solution(around.operator, ini, path, _eps(bits)))
            ]

        [value] = to_accuracy(compute, digits, target.is_exact)
        return value.real() if value.imag().is_zero() else value
    return borel_jet(solution, target, 1, digits, direction)[0]


def borel_jet(
    solution: Any, target: Number, length: int, digits: int, direction: Point | None
) -> list[Ball]:
    """The first Taylor coefficients of the Borel sum at a point."""
    around = neighbourhood(solution.parent())
    support = [(i, c) for i, c in enumerate(solution.coordinates()) if c]
    wanted = None if direction is None else read_direction(direction)
    if around.sign < 0 and target.ball(FINE).is_zero():
        argument = FINE.base().zero() if wanted is None else wanted
    else:
        argument = around.argument(target)
    spot = Spot(target, around.sign * float(argument))
    groups = {around.stokes.group_of[i] for i, _ in support}
    first, *others = sectors_at(around, argument if wanted is None else wanted)
    later = [s for s in others if around.stokes.jumps(groups, s - 1)]

    def compute_sides(bits: int) -> list[Any]:
        sides = [_jet(around, support, sector, spot, length, bits) for sector in (first, *later)]
        terms = list(zip(*sides, strict=True))
        if not all(term[0].overlaps(side) for term in terms for side in term):
            raise stokes_error(around, later[0] - 1, "direction=")
        return [reduce(lambda a, b: a.union(b), term) for term in terms]

    jet = to_accuracy(compute_sides, digits, target.is_exact) if length else []
    is_on_real_axis = argument.is_zero() and (wanted is None or wanted.is_zero())
    is_real = is_on_real_axis and not later and _is_real(around, support)
    return [c.real() for c in jet] if is_real else jet


def _eps(bits: int) -> Any:
    return Integer(2) ** -bits


def _is_real(around: Neighbourhood, support: Support) -> bool:
    """Whether the formal solution is known to be its own complex conjugate."""
    numbers = [around.centre]
    for i, c in support:
        family = around.members[i].family
        numbers += [c, family.constant, *family.exponential_terms.values()]
    return around.operator.constants() is QQ and all(number in AA for number in numbers)


def _jet(
    around: Neighbourhood, support: Support, sector: int, spot: Spot, length: int, bits: int
) -> list[Ball]:
    field = ball_field(bits + 32)
    if not support:
        return [field.zero()] * length
    is_origin = around.offset(spot.point, FINE).is_zero()
    if not is_origin and (jet := _close_jet(around, support, sector, spot, length, bits)):
        return [moved(field, c) for c in jet]
    jets = sector_jets(around, sector, bits)
    working = jets[0][0].parent()
    [ini] = product([jets[i] for i, _ in support], [[working(c) for _, c in support]])
    if unbounded := [value for value in ini if not is_finite(value)]:
        return unbounded[:1] * length
    start = middle_angle(around, sector)
    path: list[Number] = around.arc(start, spot.angle) if is_origin else around.way_out(start, spot)
    if length == 1:
        jet = [numerical_solution(around.operator, ini, [*path, spot.point], _eps(bits))]
    else:
        jet = Evaluator(around.operator, ini, path).jet(spot.point, length, bits * 3 // 10)
    return [moved(field, c) for c in jet]


def _close_jet(
    around: Neighbourhood, support: Support, sector: int, spot: Spot, length: int, bits: int
) -> list[Ball] | None:
    """The jet from partial sums, or ``None`` if the spot is not close enough for them."""
    stokes, phase = around.stokes, spot.angle * float(around.stokes.level)
    if len(stokes.levels) > 1:
        return None
    modulus = REALS(abs(around.offset(spot.point, FINE))) ** around.sign
    values = []
    for i, _ in support:
        group = stokes.group_of[i]
        ray = next(
            (r for r in clear_rays(around, i, phase) if stokes.is_summable(group, sector, r)), None
        )
        if ray is None or not modulus < (partial := PartialSum(around, i, ray, bits)).reach(phase):
            return None
        scale, series = partial.jet(spot, length)
        values.append([scale * c for c in series])
    return product(values, [[values[0][0].parent()(c) for _, c in support]])[0]
