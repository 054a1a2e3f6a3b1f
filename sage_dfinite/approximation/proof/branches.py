"""
That the solution is one analytic function on the interval, as the proofs take it to be.

They expand it about a few points, and bound the rest by the equation with its principal values. A
solution that a formula defines may jump at a cut between those points. One that is continued from
a base point may reach them on different sides of a singular point, or on another sheet.
"""

from collections.abc import Sequence
from itertools import product

from sage.rings.complex_arb import ComplexBall
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...local import finite_singular_places
from ...solving import Solution
from ...solving.definitions import ByFormula, parts_of
from ...symbolic import is_zero, to_ball
from ...symbolic.cuts import avoids_cuts
from ...symbolic.cuts.lines import reach
from ...symbolic.cuts.obstacles import obstacles
from ...symbolic.cuts.places import Place
from ...symbolic.singular_arguments import is_entire
from ...symbolic.trees import has_integrals
from ..setting import BALLS, DISTANCE, Origin, Setting, real_ball
from .formula_germs import formula_germ
from .monomials import ONE
from .taylor_models import Elementary, upper

_MOST_BOXES = 2000


def require_one_branch(solution: Solution, setting: Setting) -> None:
    """Raise unless the solution solves the equation on the interval, wherever that is analytic."""
    for _, part in parts_of(solution._definition):
        if isinstance(part, ByFormula) and not has_integrals(part.formula):
            if not avoids_cuts(part.formula, setting.x, setting.low, setting.high, along=True):
                raise UndecidedError(
                    f"the solution is defined by {part.formula}, which may cross a branch cut in "
                    "the interval: approximate on each side of the cut, or give conditions"
                )
            continue
        base = part.coordinates.point
        functions = [part.problem.right_side]
        if not setting.operator.has_rational_coefficients():
            functions += [c / setting.coefficients[-1] for c in setting.coefficients]
        if not _is_reached(base, functions, setting):
            raise UndecidedError(
                f"a singular point or a branch cut of the equation may lie between {base} and the "
                "interval: give conditions at a point of the interval"
            )


def _is_reached(base: Expression, functions: Sequence[Expression], setting: Setting) -> bool:
    """Whether straight paths from the base point end on one sheet, with the principal values."""
    ball = to_ball(base, BALLS)
    if not ball.imag().contains_zero():
        if setting.operator.has_rational_coefficients():
            places = finite_singular_places(setting.operator)
            points = (p for place in places for p in place.points() if QQbar(p).imag() != 0)
            if not all(_is_beside(BALLS(p), ball, setting) or is_zero(base - p) for p in points):
                return False
        else:
            functions = [*functions, functions[0] / setting.coefficients[-1]]
        return all(_is_analytic_on_triangle(f, ball, setting) for f in functions)
    if setting.position(base) != "outside":
        return True
    far = setting.high if ball.real() < setting.balls[0].real() else setting.low
    return all(avoids_cuts(f, setting.x, base, far, along=True) for f in functions)


def _is_beside(point: ComplexBall, apex: ComplexBall, setting: Setting) -> bool:
    """Whether a point off the axis lies outside the triangle over the interval."""
    share = 1 - point.imag() / apex.imag()
    if share < 0 or share > 1:
        return True
    left, right = ((apex + share * (end - apex)).real() for end in setting.balls)
    return bool(point.real() < left or point.real() > right)


def _is_analytic_on_triangle(f: Expression, apex: ComplexBall, setting: Setting) -> bool:
    if is_entire(f, setting.x):
        return True
    compiled, whole = Elementary(f, setting.x, BALLS), (QQ.zero(), QQ.one())
    boxes = [(whole, whole)]
    for _ in range(_MOST_BOXES):
        box = boxes.pop()
        way, share = (BALLS(low).union(BALLS(high)) for low, high in box)
        if not upper(compiled(apex + way * (setting.at(share) - apex))).is_finite():
            ways, shares = ([(a, (a + b) / 2), ((a + b) / 2, b)] for a, b in box)
            boxes += product(ways, shares)
        if not boxes:
            return True
    return False


def has_no_poles(functions: Sequence[Expression], setting: Setting) -> bool:
    """Whether the functions are proven analytic strictly between the ends."""
    low, high = Place.of(setting.low), Place.of(setting.high)
    found = (obstacle for f in functions for obstacle in obstacles(f, setting.x, poles=True))
    return reach(found, setting.x, low, high, along=True) is high


def has_one_right_side(setting: Setting, end: Origin, length: Rational) -> bool:
    """Whether the right side has no jump next to an end; its annihilator would not show one."""
    beyond = end.point + end.side * length * QQ((9, 8))
    return avoids_cuts(setting.right_side, setting.x, end.point, beyond, along=True)


def is_bounded_at(solution: Solution, setting: Setting, end: Origin) -> bool:
    """
    Whether the conditions prove the solution bounded next to a regular singular end.

    A condition on a derivative there says that it has a limit, and so then has the solution. But
    that is a limit from one side. On the other side the solution has the same coordinates, and is
    bounded too if the right side is the same function there, or is too small to force growth.
    """
    points = [point for terms, _ in solution.conditions() for _, _, point in terms]
    if not any(not p.is_infinity() and is_zero(p - end.point) for p in points):
        return False
    offset = end.distance(real_ball(solution.base_point())).real()
    if offset > 0 or end.side > 0 and not offset < 0 or not obstacles(setting.right_side, end.x):
        return True
    forcing = end.localized(setting.right_side / setting.coefficients[-1])
    try:
        germ = formula_germ(forcing * DISTANCE**setting.order, DISTANCE, BALLS(2) ** -200, 4)
    except UndecidedError:
        return False
    return all((ONE / monomial).grows() for monomial, _ in germ.terms)
