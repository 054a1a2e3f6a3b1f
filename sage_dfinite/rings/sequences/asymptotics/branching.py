"""
The proof that an algebraic function does not branch at a singular point of its equation.

Its values on both sides of the slit are roots of the minimal polynomial. They are the same simple
root if the polynomial's derivative has no zero on a box around both.
"""

from ....numerics.arithmetic.balls import horner
from ....numerics.series.equation import constant
from ...series.scalars import ball, has_named
from ..shapes import Constant
from .germs import Germ


def examine_branching(rows: list[list[Constant]], germ: Germ) -> None:
    """Tell a germ what the polynomial with these coefficients proves."""
    node, left, right = germ.sides(germ.slit)
    field = left[0].parent()
    values = [
        horner([ball(c, field) for c in row] or [field.zero()], node.ball(field)) for row in rows
    ]
    box = left[0].add_error((left[0] - right[0]).above_abs())
    if horner([k * value for k, value in enumerate(values)][1:], box).contains_zero():
        return
    is_bounded = not has_named(rows[-1][-1].parent())
    is_bounded = is_bounded and not horner([*map(constant, rows[-1])], germ.point.point).is_zero()
    germ.drop_branching(may_have_pole=not is_bounded)
