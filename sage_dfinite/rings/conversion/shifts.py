"""The series of a function at another point, which its formula gives if no cut is in the way."""

from sage.rings.complex_arb import CBF
from sage.structure.element import Expression
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import derivative, substitute, to_ball
from ...symbolic.cuts import avoids_cuts
from ...symbolic.singular_arguments import cut_positions
from ..algebra import closures
from ..series.formulas import formula
from ..series.nodes import Node, X
from ..series.scalars import Z, constant
from .branches import NotAnalytic
from .expressions import from_expression, holds_around_zero


def shifted(node: Node, point: Expression, K: Parent) -> Node:
    """The series of ``f(point + x)``, with `f` continued from 0 along the straight line."""
    outer = formula(node, around=not closures.is_positive(X * constant(point, K)))
    if outer is None:
        raise ValueError("the inner function of a composition must vanish at 0")
    if not _is_continued(outer, point):
        raise ValueError(
            f"the inner function must vanish at 0 here: between 0 and {point}, "
            "the formula of the outer function may meet a branch point or cross a cut"
        )
    try:
        ahead = substitute(outer, {Z: point + Z})
        if holds_around_zero(ahead, K):
            return from_expression(ahead, K)
        # Only on the way back to 0 is the formula known to hold.
        back = from_expression(substitute(outer, {Z: point - point * Z}), K)
    except NotAnalytic as error:
        raise ValueError(f"the composition is not a power series: {error}") from None
    return closures.compose(back, X * constant(-1 / point, K))


def _is_continued(outer: Expression, point: Expression) -> bool:
    try:
        if len(outer.variables()) <= 1 and not point.variables():
            return avoids_cuts(outer, Z, SR.zero(), point, along=True)
        return all(_is_generic_ray(g, point) for _, _, g in cut_positions(outer, Z))
    except UndecidedError:
        return False


def _is_generic_ray(g: Expression, point: Expression) -> bool:
    """A line from a positive number meets the negative axis only for special parameters."""
    if len(g.variables()) == 1 and not point.variables():
        return avoids_cuts(g.log(), Z, SR.zero(), point, along=True)
    if derivative(g, Z).has(Z):
        return False
    start = substitute(g, {Z: 0})
    if start.variables():
        return False
    ball = to_ball(start, CBF)
    return bool(ball.imag().is_zero() and ball.real() > 0)
