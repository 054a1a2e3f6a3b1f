"""The least and the greatest value: at an end, at a switch, or at a zero of the derivative."""

from collections.abc import Callable, Iterator
from functools import cache, reduce
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.real_arb import RealBall

from ...errors import UndecidedError
from ...function import Function
from ...numerics.arithmetic.inputs import checked_digits
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...solving.values.accuracy import accurately
from .ends import improper_end
from .far_ends import FarEnd
from .isolation import Zero, isolated_zeros, sign_at
from .spans import End, Span, over_spans, real_ends
from .zeros import is_zero_function, last_stop, shown

_QUICK_DIGITS = 12
# Values that agree to so many more digits than were asked for count as equal.
_DECIDING_DIGITS = 30


class _Candidate(NamedTuple):
    """A place and the value there, each for a number of digits."""

    place: Callable[[int], RealBall]
    value: Callable[[int], RealBall]


class _Stop(NamedTuple):
    """Past the ``point`` lie only the candidates ``beyond``, or values in the ball ``rest``."""

    point: End
    beyond: list[_Candidate]
    rest: RealBall = None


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
    if is_constant:
        value = _at_zero(span, Zero(Gaussian(span.inner[0]))).value
        return [_Candidate(_place(span.last if span.first.infinite else span.first), value)]
    left, right = (_stops(span, slope, end, side, digits, sign) for end, side in span.ends())
    stops = [next(left), next(right)]
    while True:
        inside = isolated_zeros(slope, stops[0].point, stops[1].point, digits + 1)
        found = [*stops[0].beyond, *(_at_zero(span, zero) for zero in inside), *stops[1].beyond]
        values = [sign * candidate.value(_QUICK_DIGITS) for candidate in found]
        are_settled = [s.rest is None or any(v < sign * s.rest for v in values) for s in stops]
        if all(are_settled):
            return found
        triples = zip(stops, are_settled, (left, right), strict=True)
        stops = [stop if is_settled else next(later) for stop, is_settled, later in triples]


def _stops(span: Span, slope: Span, end: End, side: int, digits: int, sign: int) -> Iterator[_Stop]:
    """The points at which the search may stop before an end, each farther than the last."""
    word, improper = "minimum" if sign > 0 else "maximum", improper_end(span, end, side)

    def monotone_from(point: End) -> _Stop:
        if improper is None:
            return _Stop(point, [_at_zero(span, Zero(end.number))])
        if (limit := improper.limit()) is not None:
            return _Stop(point, [_at_limit(end, limit)])
        if sign_at(slope, point, digits) != -side * sign:
            raise ValueError(
                f"the function has no {word}: it is unbounded towards {span.compound.x} = {end}"
            )
        return _Stop(point, [])

    if not isinstance(improper, FarEnd):
        yield monotone_from(last_stop(slope, end, side, digits))
        return
    steep, before = FarEnd(slope, end, side), None
    for point in improper.stops():
        if steep.has_no_zero_from(point):
            yield monotone_from(End(point))
        if (rest := improper.values_from(point)).is_finite():
            if before is not None and 100 * rest.rad() > 99 * before.rad():
                break
            yield _Stop(End(point), [], before := rest)
    raise UndecidedError(
        f"cannot rule out that the {word} lies far towards {end}: take a finite interval"
    )


def _place(end: End) -> Callable[[int], RealBall]:
    return (lambda _: end.infinite * Infinity) if end.infinite else Zero(end.number).ball


def _at_limit(end: End, limit: Number) -> _Candidate:
    def value(digits: int) -> RealBall:
        return accurately(lambda _, field: [limit.ball(field)], digits, limit.is_exact)[0].real()

    return _Candidate(_place(end), cache(value))


def _at_zero(span: Span, zero: Zero) -> _Candidate:
    def compute(more: int, field: ComplexBallField) -> list:
        # About an exact point, a ball of places costs only the slope, which is small.
        place = field(zero.ball(more))
        if zero.exact is not None:
            return span.jet(zero.exact, 1, more)
        centre = End(place.real().mid().exact_rational()).number
        if (jet := span.jet_over(place, 2, more)) is None:
            raise UndecidedError(f"cannot bound the function at {place}")
        return [span.jet(centre, 1, more)[0] + jet[1] * (place - centre.ball(place.parent()))]

    is_exact = span.is_exact and zero.is_proven and zero.is_sharp
    return _Candidate(zero.ball, cache(lambda d: accurately(compute, d, is_exact)[0].real()))
