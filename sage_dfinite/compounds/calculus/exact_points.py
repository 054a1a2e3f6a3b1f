"""
Points that balls cannot settle: singular points, multiple zeros, zeros at an end.

Such a point is guessed from a small interval around it. Nothing rests on the guess.
"""

from collections.abc import Iterator
from contextlib import suppress

from sage.rings.qqbar import AA
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import from_symbolic
from ...errors import UndecidedError
from ...numerics.arithmetic.balls import ball_field
from ...numerics.arithmetic.inputs import as_number
from ...symbolic.trees import subexpressions
from ..approach import closed_up_to, with_principal_values
from ..atoms import Solved
from ..compound import Compound
from ..expansions import germ_of
from ..unknowns import Unknowns

# A guess must be simpler, by so many bits, than chance would make it.
_SURPRISE = 4


def likely_points(compound: Compound, low: Rational, high: Rational) -> Iterator[Expression]:
    """The points of an interval that the function names, and those that are unusually simple."""
    width = high - low
    bits = 64 + max(0, (max(abs(low), abs(high), 1) / width).ceil().nbits())
    field, box = ball_field(bits), RealIntervalField(bits)(low, high)
    for point in _named_points(compound):
        ball = as_number(point).ball(field)
        if ball.imag().is_zero() and ball.real() >= low and ball.real() <= high:
            yield point
    for unit in (SR.one(), pi):
        simplest = (box / box.parent()(unit)).simplest_rational()
        if simplest.denominator() ** 2 * width * 2**_SURPRISE < 1:
            yield simplest * unit


def _named_points(compound: Compound) -> Iterator[Expression]:
    """The points of conditions, and the zeros and poles of rational parts."""
    formulas = list(compound.formulas)
    for atom in compound.atoms:
        if isinstance(atom, Solved) and not atom.problem.is_deferred:
            conditions = atom.definition.conditions
            yield from (p for p in (conditions.points if conditions else ()) if not p.is_infinity())
            formulas += [*atom.problem.coefficients, atom.problem.right_side]
    for node in (node for formula in formulas for node in subexpressions(formula)):
        rational = from_symbolic([node], compound.x) if node.has(compound.x) else None
        if rational is not None and rational[0].base_ring() is QQ:
            roots = (rational[0].numerator() * rational[0].denominator()).roots(AA, False)
            yield from (SR(root.radical_expression()) for root in roots)


def vanishes_to_order(compound: Compound, point: Expression, order: int) -> bool:
    """Whether it is proven that so many Taylor coefficients are zero."""
    compound = with_principal_values(compound)
    for attempt in (lambda: compound, lambda: closed_up_to(compound, point)):
        with suppress(UndecidedError):
            unknowns = Unknowns()
            return all(
                map(unknowns.is_zero, germ_of(attempt(), point, order, unknowns).terms.values())
            )
    return False
