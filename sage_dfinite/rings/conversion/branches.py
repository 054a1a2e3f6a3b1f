r"""
Whether a formula that equals a series for small positive `x` does so all around 0.

Write a base as `B = c \, x^e u`, with `u(0) = 1`. The series of `B^a` is `c^a x^{ea} u^a`, which
differs from the principal value by a factor `\exp(a \delta_B)`, where

.. MATH:: \delta_B = \log B - (\log c + e \log x + \log u).

This vanishes for small positive `x`, but for `B = x^2` not for negative `x`. The *turns* of a
formula are the multiples `a` of each `\delta_B` that it has gathered. If they cancel, as in
`\sin(\sqrt{-x})/\sqrt{-x}`, the formula holds in a whole punctured neighbourhood of 0.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from ...constants import as_integer
from ...symbolic import is_proven_zero, to_ball
from ...symbolic.records import Cut
from ...symbolic.singular_arguments import cuts_of
from ..algebra import closures
from ..series.nodes import ONE, Node
from ..series.scalars import Z, symbolic

_BALLS = ComplexBallField(256)
_LATEST_DEPARTURE = 32


class NotAnalytic(ValueError):
    """The expression is not a power series at this point."""


class _Base(NamedTuple):
    """A base up to a positive factor, which does not change `\\delta`, and its own turns."""

    shape: Hashable
    turns: frozenset[tuple["_Base", str]]


class _Turn(NamedTuple):
    multiple: Expression
    of_base: "Turns"


Turns = Mapping[_Base, _Turn]


def combined(first: Turns, second: Turns, factor: int = 1) -> Turns:
    """The turns of one formula times an integer power of another."""
    result = dict(first)
    for base, (multiple, own) in second.items():
        total = (factor * multiple + (result.pop(base).multiple if base in result else 0)).expand()
        if (k := as_integer(total)) is None:
            result[base] = _Turn(total, own)
        else:
            result = dict(combined(result, own, int(k)))
    return result


def side_of_cut(value: Expression, series: Node) -> int:
    """
    Where ``value * series`` goes for small positive `x`, if the series begins with 1.

    It is 1 above the negative axis and -1 below it; 0 if it does not start there, or stays there.
    """
    if value.variables() or not _is_positive(-value) or closures.is_real(series):
        return 0
    for k in range(1, _LATEST_DEPARTURE):
        height = _ball(symbolic(series.coefficient(k))).imag()
        if height.is_nonzero():
            return 1 if height < 0 else -1
        if not height.is_zero():
            break
    raise NotAnalytic("the argument of a function lies on a branch cut")


def of_power(
    lead: Expression, valuation: Expression, units: Sequence[Node], own: Turns, exponent: Expression
) -> Turns:
    """The turns of a power of ``lead x^valuation units[0]/units[1]``, which has ``own`` turns."""
    if not _ball(valuation).imag().is_zero():
        raise NotAnalytic("it has a branch point")
    is_on_cut = bool(side_of_cut(lead, units[0] / units[1])) or meets_cut([Cut(0)], lead, units)
    if valuation.is_trivial_zero():
        is_principal = not is_on_cut
    else:
        is_linear = (valuation - 1).is_trivial_zero() and all(unit is ONE for unit in units)
        is_principal = _is_positive(lead) and (is_linear or abs(_ball(valuation)) < 1)
    if is_principal and not own:
        return {}
    direction = 1 if _is_positive(lead) else -1 if is_on_cut else str(lead)
    turns = frozenset((base, str(turn.multiple)) for base, turn in own.items())
    return {_Base((direction, str(valuation), *units), turns): _Turn(exponent, own)}


def starts_on_cut(function: Expression, value: Expression, change: Node) -> bool:
    """The same as :func:`meets_cut`, for the cuts of a function of the variable."""
    cuts = cuts_of(function)
    if cuts is not None:
        return meets_cut(cuts, value, [change])
    if value.is_trivial_zero() or value.variables():
        return False
    # Cuts that are not known: off the axis, balls about the point would show a jump.
    if _ball(value).imag().is_zero() and closures.is_real(change):
        return True
    if len(function.variables()) == 1:
        near = to_ball(function, _BALLS, {Z: _ball(value).add_error(2.0**-160)})
        if near.rad() < 2.0**-120 * (1 + abs(near.mid())):
            return True
    raise NotAnalytic("the argument of a function may lie on a branch cut")


def meets_cut(cuts: Sequence[Cut], value: Expression, changes: Sequence[Node]) -> bool:
    """
    Whether an argument with this value at 0 lies inside a cut; parameters are generic.

    The principal value is then analytic only along the cut, so the argument must stay real.
    """
    if value.variables():
        return False
    for cut in cuts:
        position = to_ball(cut.position(Z), _BALLS, {Z: value})
        if position.imag().is_nonzero() or position.real() > 0:
            continue
        if is_proven_zero(value - cut.start):
            return False
        numbers = (value, cut.start, cut.direction if cut.end is None else cut.end)
        is_real = all(_ball(SR(number)).imag().is_zero() for number in numbers)
        if not (is_real and position.real() < 0 and all(map(closures.is_real, changes))):
            raise NotAnalytic("the argument of a function lies on a branch cut")
        return True
    return False


def _ball(constant: Expression) -> ComplexBall:
    """A parameter may be any complex number."""
    return ~_BALLS.zero() * _BALLS(1, 1) if constant.variables() else to_ball(constant, _BALLS)


def _is_positive(constant: Expression) -> bool:
    ball = _ball(constant)
    return bool(ball.imag().is_zero() and ball.real() > 0)
