"""The least and the greatest value: at an end, at a switch, or at a zero of the derivative."""

from collections.abc import Callable
from functools import cache, reduce
from typing import NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.real_arb import RealBall

from ...errors import UndecidedError
from ...function import Function
from ...numerics.arithmetic.inputs import checked_digits
from ...numerics.arithmetic.numbers import Number
from ...solving.values.accuracy import accurately
from .cells import field_of
from .ends import improper_end
from .isolation import Zero, sign_at
from .spans import End, Span, over_spans, real_ends
from .zeros import inner_zeros, is_zero_function, shown

_QUICK_DIGITS = 12
# Values that agree to so many more digits than were asked for count as equal.
_DECIDING_DIGITS = 30


class _Candidate(NamedTuple):
    """A place and the value there, each for a number of digits."""

    place: Callable[[int], RealBall]
    value: Callable[[int], RealBall]


def extremum(function: Function, a: object, b: object, digits: object, sign: int) -> tuple:
    """The place and the value of the minimum, or with the ``sign`` -1 of the maximum."""
    wanted, (first, last) = checked_digits(digits), real_ends(a, b)
    if not first.compared(last):
        raise ValueError(f"the interval from {a} to {b} is no more than a point")
    parts = over_spans(function, first, last, lambda span: _candidates(span, wanted, sign))
    left = [candidate for _, part in parts for candidate in part]
    for more in (_QUICK_DIGITS, wanted, wanted + _DECIDING_DIGITS):
        if len(left) > 1:
            least = reduce(RealBall.min, (sign * c.value(more) for c in left))
            left = [c for c in left if not sign * c.value(more) > least]
    value = sign * reduce(RealBall.min, (sign * c.value(wanted + 1) for c in left))
    place = left[0].place(wanted)
    if len(left) > 1 and not function._compound.is_exact:
        # Each member of the family may have its extremum at another of these places.
        place = reduce(RealBall.union, (c.place(wanted) for c in left))
    return shown(place, wanted) if isinstance(place, RealBall) else place, shown(value, wanted)


def _candidates(span: Span, digits: int, sign: int) -> list[_Candidate]:
    slope = span.like(span.compound.derivative())
    is_constant = is_zero_function(slope)
    if not span.is_real:
        raise UndecidedError("the function is not proven real, as a minimum or maximum needs")
    inside, edges = ([], []) if is_constant else inner_zeros(slope, digits + 1)
    ends: list[list[_Candidate]] = []
    for k, (end, side) in enumerate(span.ends()):
        if (improper := improper_end(span, end, side)) is None:
            ends.append([_at_zero(span, Zero(end.number))])
        elif (limit := improper.limit()) is not None:
            ends.append([_at_limit(end, limit)])
        elif sign_at(slope, edges[k], digits) == -side * sign:
            ends.append([])
        else:
            raise ValueError(
                f"the function has no {'minimum' if sign > 0 else 'maximum'}: it is unbounded "
                f"towards {span.compound.x} = {end}"
            )
    return [*ends[0], *(_at_zero(span, zero) for zero in inside), *ends[1]]


def _at_limit(end: End, limit: Number) -> _Candidate:
    def value(digits: int) -> RealBall:
        return accurately(lambda _, field: [limit.ball(field)], digits, limit.is_exact)[0].real()

    place = (lambda _: end.infinite * Infinity) if end.infinite else Zero(end.number).ball
    return _Candidate(place, cache(value))


def _at_zero(span: Span, zero: Zero) -> _Candidate:
    def compute(more: int, field: object) -> list:
        # About an exact point, a ball of places costs only the slope, which is small.
        place = field_of(more)(zero.ball(more))
        if zero.exact is not None:
            return span.jet(zero.exact, 1, more)
        centre = End(place.real().mid().exact_rational()).number
        if (jet := span.jet_over(place, 2, more)) is None:
            raise UndecidedError(f"cannot bound the function at {place}")
        return [span.jet(centre, 1, more)[0] + jet[1] * (place - centre.ball(place.parent()))]

    is_exact = span.is_exact and zero.is_proven and zero.is_sharp
    return _Candidate(zero.ball, cache(lambda d: accurately(compute, d, is_exact)[0].real()))
