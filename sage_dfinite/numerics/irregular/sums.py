"""The value of a formal solution."""

from functools import reduce
from typing import Any

from sage.rings.integer import Integer
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

from ...local import is_regular
from ..arithmetic.balls import ball_field, dot, is_finite, moved, product
from ..arithmetic.inputs import as_number
from ..arithmetic.numbers import Number
from ..values import numerical_solution
from .levels import FINE
from .neighbourhood import Neighbourhood, Spot, neighbourhood
from .partial_sums import PartialSum, clear_rays
from .remainders import REALS
from .requests import read_direction, sectors_at, stokes_error, to_accuracy
from .sectors import middle_angle, sector_jets

Support = list[tuple[int, Any]]


def borel_sum(solution: Any, point: Any, digits: int = 15, direction: Any = None) -> Any:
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
    support = [(i, c) for i, c in enumerate(solution.coordinates()) if c]
    if around.sign > 0 and is_regular(space._coefficients, space._place):
        path = [around.centre, target]

        def compute(bits: int) -> list[Any]:
            ini = list(solution.coordinates())
            return [
                moved(ball_field(bits), numerical_solution(around.operator, ini, path, _eps(bits)))
            ]

        [value] = to_accuracy(compute, digits, target.is_exact)
        return value.real() if value.imag().is_zero() else value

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
        sides = [_value(around, support, sector, spot, bits) for sector in (first, *later)]
        if not all(sides[0].overlaps(side) for side in sides):
            raise stokes_error(around, later[0] - 1, "direction=")
        return [reduce(lambda a, b: a.union(b), sides)]

    [value] = to_accuracy(compute_sides, digits, target.is_exact)
    is_on_real_axis = argument.is_zero() and (wanted is None or wanted.is_zero())
    return value.real() if is_on_real_axis and not later and _is_real(around, support) else value


def _eps(bits: int) -> Any:
    return Integer(2) ** -bits


def _is_real(around: Neighbourhood, support: Support) -> bool:
    """Whether the formal solution is known to be its own complex conjugate."""
    numbers = [around.centre]
    for i, c in support:
        family = around.members[i].family
        numbers += [c, family.constant, *family.exponential_terms.values()]
    return around.operator.constants() is QQ and all(number in AA for number in numbers)


def _value(around: Neighbourhood, support: Support, sector: int, spot: Spot, bits: int) -> Any:
    field = ball_field(bits + 32)
    if not support:
        return field.zero()
    is_origin = around.offset(spot.point, FINE).is_zero()
    if not is_origin and (value := _close_value(around, support, sector, spot, bits)) is not None:
        return moved(field, value)
    jets = sector_jets(around, sector, bits)
    working = jets[0][0].parent()
    [ini] = product([jets[i] for i, _ in support], [[working(c) for _, c in support]])
    if unbounded := [value for value in ini if not is_finite(value)]:
        return unbounded[0]
    start = middle_angle(around, sector)
    path: list[Number] = around.arc(start, spot.angle) if is_origin else around.way_out(start, spot)
    return moved(field, numerical_solution(around.operator, ini, [*path, spot.point], _eps(bits)))


def _close_value(
    around: Neighbourhood, support: Support, sector: int, spot: Spot, bits: int
) -> Any:
    """The value from partial sums, or ``None`` if the spot is not close enough for them."""
    stokes, phase = around.stokes, spot.angle * float(around.stokes.level)
    modulus = REALS(abs(around.offset(spot.point, FINE))) ** around.sign
    values = []
    for i, _ in support:
        group = stokes.group_of[i]
        ray = next(
            (r for r in clear_rays(around, i, phase) if stokes.is_summable(group, sector, r)), None
        )
        if ray is None or not modulus < (partial := PartialSum(around, i, ray, bits)).reach(phase):
            return None
        scale, [series] = partial.jet(spot, 1)
        values.append(scale * series)
    return dot(values, [values[0].parent()(c) for _, c in support])
