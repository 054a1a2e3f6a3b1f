r"""
Meijer's `G`, as the sum of the residues of its Mellin-Barnes integral (DLMF 16.17).

If the poles are simple, each chain of them adds up to a hypergeometric series. Otherwise the first
residues are the coordinates of `G` in the local basis of its equation at 0, from where it is
continued. That takes exact parameters. For `p > q`, and for `p = q` outside the unit circle, the
other chains of poles count; these are the chains of the function with the roles of `a` and `b`
exchanged, at `1/z`.
"""

from collections.abc import Sequence
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ...operators.reading import differential_operator
from ...symbolic import is_zero, to_ball
from ...symbolic.functions.meijer import meijer_equation
from ...symbolic.hypergeometric_balls import hypergeometric_ball
from ..arithmetic.balls import COARSE, ball_field, is_finite, unbounded
from ..arithmetic.numbers import Gaussian
from ..values import local_monomials, numerical_solution
from .parameters import Parameter, ball_of

Row = Sequence[Any]


class _Rows(NamedTuple):
    a_first: Row
    a_rest: Row
    b_first: Row
    b_rest: Row

    def exchanged(self) -> "_Rows":
        rows = self.b_first, self.b_rest, self.a_first, self.a_rest
        return _Rows(*([1 - c for c in row] for row in rows))


def meijer_ball(*arguments: Any) -> ComplexBall:
    """The value for four lists of parameters and a ball; from above on the negative axis."""
    *lists, z = arguments
    rows, field = _Rows(*lists), z.parent()
    n, p, m, q = (sum(map(len, part)) for part in (lists[:1], lists[:2], lists[2:3], lists[2:]))
    if not is_finite(z) or not (z.real() > 0 or z.imag() >= 0 or z.imag() < 0) or z.contains_zero():
        return unbounded(field)
    if p == q and m + n <= p and not (z.abs() > 1 or z.abs() < 1):
        return unbounded(field)
    logarithm = z.log()
    if p > q or p == q and z.abs() > 1:
        rows, z, logarithm = rows.exchanged(), ~z, -logarithm
    value = _by_series(_Rows(*([ball_of(c, field) for c in row] for row in rows)), z, logarithm)
    if is_finite(value) or not all(c.is_exact() for row in rows for c in row):
        return value
    return _by_equation(_Rows(*(list(map(_constant, row)) for row in rows)), z, logarithm)


def _constant(c: Parameter) -> Expression:
    return c if isinstance(c, Expression) else to_symbolic(Gaussian.centre_of(c).source)


def _by_series(rows: _Rows, z: ComplexBall, logarithm: ComplexBall) -> ComplexBall:
    a_first, a_rest, b_first, b_rest = rows
    total, sign = z.parent().zero(), (-1) ** (len(a_rest) + len(b_first))
    if any((b - c).contains_integer() for b, c in combinations(b_first, 2)):
        return unbounded(z.parent())
    if len(a_first) + len(a_rest) == len(b_first) + len(b_rest) and not z.abs() < 1:
        return unbounded(z.parent())
    for k, b in enumerate(b_first):
        others = [*b_first[:k], *b_first[k + 1 :]]
        factors = [(c - b).gamma() for c in others] + [(1 + b - a).gamma() for a in a_first]
        factors += [(1 + b - c).rgamma() for c in b_rest] + [(a - b).rgamma() for a in a_rest]
        upper = [1 + b - a for a in (*a_first, *a_rest)]
        series = hypergeometric_ball(upper, [1 + b - c for c in (*others, *b_rest)], sign * z)
        total += prod(factors, start=(b * logarithm).exp() * series)
    return total


def _by_equation(rows: _Rows, z: ComplexBall, logarithm: ComplexBall) -> ComplexBall:
    field = z.parent()
    if not rows.b_first:
        return field.zero()
    gaps = (_as_integer(a - b) for a in rows.a_first for b in rows.b_first)
    if any(gap is not None and gap > 0 for gap in gaps):
        return unbounded(field)
    symbol = SR.symbol("meijer_argument")
    operator = differential_operator(meijer_equation(*rows, symbol), var=str(symbol))
    fine = ball_field(field.precision() + 32)
    initial = [
        _coordinate(rows, to_symbolic(exponent), power, fine)
        for exponent, power in local_monomials(operator, 0)
    ]
    # The equation may be singular at 1 or -1, and a detour shows the side of the cut.
    is_near_axis = not z.real() > 0 or not z.abs() < 1
    corner = COARSE(0, -0.5 if logarithm.imag() < 0 else 0.5)
    path = [0, corner, z] if is_near_axis else [0, z]
    try:
        value = field(numerical_solution(operator, initial, path, QQ(2) ** -field.precision()))
    except ValueError:
        return unbounded(field)
    balls = [logarithm, *(ball_of(c, field) for row in rows for c in row)]
    return field(value.real()) if all(b.imag().is_zero() for b in balls) else value


def _as_integer(constant: Expression) -> int | None:
    ball = to_ball(constant, COARSE)
    nearest = ball.real().mid().round()
    return int(nearest) if ball.contains_integer() and is_zero(constant - nearest) else None


def _coordinate(rows: _Rows, s: Expression, power: int, field: ComplexBallField) -> Parameter:
    r"""The coefficient of `z^s \log(z)^l/l!`: minus that of `t^{-l-1}` at `s + t`."""
    ring, length = field["t"], len(rows.b_first) + len(rows.a_first) + 1
    factors = [(b - s, -1, True) for b in rows.b_first] + [(a - s, -1, False) for a in rows.a_rest]
    factors += [(1 - a + s, 1, True) for a in rows.a_first]
    factors += [(1 - b + s, 1, False) for b in rows.b_rest]
    if all(_as_integer(b - s) is None for b in rows.b_first):
        return field.zero()
    series, poles = ring.one(), 0
    for point, direction, is_above in factors:
        whole = _as_integer(point)
        centre = to_ball(point, field) if whole is None else field(ZZ(whole))
        factor = ring([centre, direction])._rgamma_series(length + 1)
        if whole is not None and whole <= 0:
            factor, poles = factor.shift(-1), poles + (1 if is_above else -1)
        series = series._mul_trunc_(
            factor.inverse_series_trunc(length) if is_above else factor, length
        )
    return -series[poles - power - 1] if poles > power else field.zero()
