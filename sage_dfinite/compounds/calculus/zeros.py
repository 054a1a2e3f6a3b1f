"""All zeros of a function on a real interval."""

from itertools import pairwise

from sage.rings.real_arb import RealBall

from ...errors import UndecidedError
from ...function import Function
from ...numerics.arithmetic.balls import COARSE
from ...numerics.arithmetic.inputs import accuracy_of_digits, checked_digits
from ...numerics.arithmetic.numbers import Gaussian
from ...numerics.arithmetic.precision import presented
from ...symbolic.trees import as_power, is_integer, multiplicands
from ..equality import vanishes
from .ends import improper_end
from .isolation import Zero, isolated_zeros
from .spans import End, Span, over_spans, real_ends

_QUICK_DIGITS = 20
# Zeros that are this close are taken for a multiple one, which only exact work can prove.
_SEPARATING_DIGITS = 40


def zeros(function: Function, a: object, b: object, digits: object) -> list[RealBall]:
    """The zeros from ``a`` to ``b``, in increasing order and each once."""
    wanted, (first, last) = checked_digits(digits), real_ends(a, b)
    if not first.compared(last):
        raise ValueError(f"the interval from {a} to {b} is no more than a point")
    found: list[Zero] = []
    for span, part in over_spans(function, first, last, lambda span: _of_span(span, wanted)):
        # Where two spans meet, the function has its value from the right.
        is_shared = bool(part) and span.last is not last and part[-1].is_at(Zero(span.last.number))
        found += part[: len(part) - is_shared]
    return [shown(zero.ball(wanted), wanted) for zero in found]


def shown(ball: RealBall, digits: int) -> RealBall:
    """The ball with few more digits than were asked for."""
    return presented(ball, accuracy_of_digits(digits)).real()


def is_zero_function(span: Span) -> bool:
    """Whether the function vanishes throughout. Balls settle most cases quickly."""
    jets = (span.jet(Gaussian(span.inner[0]), 2, digits) for digits in (_QUICK_DIGITS, 200))
    return all(c.contains_zero() for jet in jets for c in jet) and vanishes(span.compound)


def inner_zeros(span: Span, digits: int) -> list[Zero]:
    """The zeros of a span, but for those at ends that are singular or balls."""
    first, last = (last_stop(span, end, side, digits) for end, side in span.ends())
    return isolated_zeros(span, first, last, digits)


def last_stop(span: Span, end: End, side: int, digits: int) -> End:
    """An exact point of the span, or the end itself, beyond which no zeros are looked for."""
    if (improper := improper_end(span, end, side)) is not None:
        return improper.zero_free()
    return end if end.number.is_exact else End(end.rational(side, 4 * digits))


def _of_span(span: Span, digits: int) -> list[Zero]:
    if is_zero_function(span):
        raise ValueError(f"the function is zero everywhere from {span.first} to {span.last}")
    found = _of_factors(span, digits)
    if found is None:
        found = inner_zeros(span, max(digits, _SEPARATING_DIGITS))
    if doubts := [zero for zero in found if not zero.is_proven]:
        raise _undecided(span, doubts[0].ball(digits))
    before, after = (
        [Zero(end.number)] * _is_extra_zero(span, end, side) for end, side in span.ends()
    )
    return [*before, *found, *after]


def _is_extra_zero(span: Span, end: End, side: int) -> bool:
    """Whether an end that the cells do not reach is a zero."""
    if end.infinite:
        return False
    if (improper := improper_end(span, end, side)) is not None:
        return improper.tends_to_zero()
    if not end.number.is_exact:
        jet = span.jet_over(end.number.ball(COARSE), 1, _QUICK_DIGITS)
        if jet is None or jet[0].contains_zero():
            raise UndecidedError(f"the end {end} may be a zero: move it, or give an exact one")
    return False


def _of_factors(span: Span, digits: int) -> list[Zero] | None:
    """The zeros of a product, if those of its factors are told apart. So powers need no proof."""
    compound = span.compound
    powers = [as_power(factor) for factor in multiplicands(compound.expression)]
    powers = [(base, n) for base, n in powers if base.variables()]
    if not all(is_integer(n) and int(n) > 0 for _, n in powers):
        return None
    factors = [span.like(compound.like(base)) for base, _ in powers]
    if not all(span.is_analytic_at(end) for end, _ in span.ends()) and len(factors) > 1:
        return None
    found = [
        zero for factor in factors for zero in inner_zeros(factor, max(digits, _SEPARATING_DIGITS))
    ]
    if len(factors) == 1:
        return found
    found.sort(key=lambda zero: zero.ball(digits).mid())
    found = found[:1] + [zero for last, zero in pairwise(found) if not zero.is_at(last)]
    is_apart = all(u.ball(digits) < v.ball(digits) for u, v in pairwise(found))
    return found if is_apart and all(zero.is_proven for zero in found) else None


def _undecided(span: Span, place: RealBall) -> UndecidedError:
    if not span.is_exact:
        reason = "the balls in its definition are too wide"
    elif not span.is_real:
        reason = "it is not proven real, and balls prove no zero of a complex function"
    else:
        reason = "balls prove no multiple zero, and none at an end"
    return UndecidedError(
        f"cannot decide whether the function has a zero at {span.compound.x} = "
        f"{place.mid().n(53)}: {reason}; take an interval without that point"
    )
