"""Proving that the weight keeps one sign, which makes the levels real and orders them."""

from itertools import pairwise

from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...approximation.proof.taylor_models import Elementary
from ...errors import UndecidedError
from ...numerics.arithmetic.balls import COARSE
from ...symbolic import substitute, to_ball
from ...symbolic.pieces import inner_point, precedes
from ...symbolic.tails import Stretch, tail_of
from ...symbolic.tails.scales import sign_of
from ...symbolic.trees import as_power, is_integer, multiplicands
from ..ends import XI

_MOST_BALLS = 4000


def weak_sign(formula: Expression, x: Expression, left: Expression, right: Expression) -> int:
    """The sign of a real formula between two points, but for isolated zeros; 0 if unproven."""
    if not formula.has(x):
        return sign_of(formula) if to_ball(formula, COARSE).imag().is_zero() else 0
    factors, (base, exponent) = multiplicands(formula), as_power(formula)
    if len(factors) > 1:
        sign = 1
        for factor in factors:
            sign *= sign and weak_sign(factor, x, left, right)
        return sign
    if is_integer(exponent) and not (exponent - 1).is_trivial_zero():
        return weak_sign(base, x, left, right) if int(exponent) % 2 else 1
    try:
        polynomial = QQ[str(x)](formula)
    except (TypeError, ValueError, ZeroDivisionError):
        return _strict_sign(formula, x, left, right)
    changes = [SR(root) for root, count in polynomial.roots(AA) if count % 2]
    changes = [SR(QQ(z.pyobject())) if z.pyobject() in QQ else z for z in changes]
    if any(precedes(left, z) and precedes(z, right) for z in changes):
        return 0
    return int(polynomial.leading_coefficient().sign()) * (-1) ** sum(
        precedes(left, z) for z in changes
    )


def _strict_sign(formula: Expression, x: Expression, left: Expression, right: Expression) -> int:
    middle, signs, points = inner_point(left, right), set(), []
    for end, side in ((left, -1), (right, 1)):
        chart = middle + side * XI if end.is_infinity() else end + (middle - end) / XI
        try:
            tail = tail_of(substitute(formula, {x: chart}), XI)
        except UndecidedError:
            return 0
        for start in (QQ(2) ** k for k in range(1, 24) if tail):
            if sign := _sign(tail.over(tail.scale, Stretch(start, COARSE))):
                break
        else:
            return 0
        signs.add(sign)
        points.append(to_ball(substitute(chart, {XI: start}), COARSE))
    function, waiting = Elementary(formula, x, COARSE), [tuple(points)]
    for _ in range(_MOST_BALLS):
        if not waiting or len(signs) > 1:
            return signs.pop() if len(signs) == 1 else 0
        a, b = waiting.pop()
        if sign := _sign(function(a.union(b))):
            signs.add(sign)
        else:
            waiting += pairwise([a, (a + b) / 2, b])
    return 0


def _sign(ball: object) -> int:
    real, imaginary = ball.real(), ball.imag()  # type: ignore[attr-defined]
    return (real > 0) - (real < 0) if imaginary.is_zero() else 0
