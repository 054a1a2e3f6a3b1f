"""The expansion of a solution at an ordinary or regular singular point."""

from numbers import Integral
from typing import Any

from sage.functions.other import Order
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...numerics.arithmetic.balls import as_real_if_so, ball_field
from ...numerics.arithmetic.inputs import accuracy_of_digits, as_number
from ...symbolic import is_proven_zero, substitute
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import Germ, Monomial
from ..coordinates import Coordinates
from ..definitions import Definition, parts_of
from ..values.route import Values

_MOST_TERMS = 10**6
_SHORT_SUM = 8


def checked_length(length: Any) -> int:
    """The number of terms as an ``int``."""
    if isinstance(length, bool) or not isinstance(length, Integral):
        raise TypeError(f"the number of terms must be an integer, not {length!r}")
    if not 0 <= int(length) <= _MOST_TERMS:
        raise ValueError(f"the number of terms must be between 0 and the limit {_MOST_TERMS}")
    return int(length)


def germ_of(definition: Definition, point: Expression, order: int, digits: int) -> Germ:
    """The terms below a degree: exact where the coordinates are, else with balls."""
    if point.is_infinity():
        raise ValueError("for expansions at infinity use local_basis(oo) of the operator")
    total = Germ((), order)
    for c, part in parts_of(definition):
        total = total + _germ_of_part(part, point, order, digits).scaled(c)
    return total


def _germ_of_part(part: Definition, point: Expression, order: int, digits: int) -> Germ:
    if part.problem.is_deferred:
        return _taylor_germ(part, point, order, digits)
    start = part.coordinates_at(point)
    skipped = [] if start is None else [entry.is_trivial_zero() for entry in start.entries]
    germs = part.problem.frame(point).germs(order, skipped)
    if start is not None and part.parameters and part.conditions and part.conditions.balls:
        germ = start.combined(germs)
        return Germ(((m, part.conditions.with_balls(c)) for m, c in germ.terms.items()), order)
    if start is None and part.parameters:
        if part.formula is not None and part.problem.is_entire(part.formula):
            return expand_at(part.formula, part.problem.x, point, order)
        raise ValueError(
            f"with parameters, the series is known only at {part.coordinates.point}: "
            "give them values, or expand expression()"
        )
    if start is None:
        balls = [ball for _, ball in Values(part).local_coordinates(point, digits)]
        names = [SR.symbol(f"local_constant_{k}") for k in range(len(balls))]
        start = Coordinates(point, names, dict(zip(names, map(as_number, balls), strict=True)))
    terms = start.combined(germs).terms.items()
    return Germ(((m, _shown(c, start, digits)) for m, c in terms), order)


def _taylor_germ(part: Definition, point: Expression, order: int, digits: int) -> Germ:
    if (known := part.taylor_terms(point, order)) is None:
        terms = [SR(ball) for ball in as_real_if_so(Values(part).jet(point, order, digits))]
    else:
        terms = [_shown(c, known, digits) for c in known.entries]
    return Germ(((Monomial.of(k), c) for k, c in enumerate(terms)), order)


def _shown(constant: Expression, start: Coordinates, digits: int) -> Expression:
    if start.is_explicit(constant):
        return constant
    field = ball_field(accuracy_of_digits(digits))
    return SR(as_real_if_so([start.number(constant).ball(field)])[0])


def is_power_series(germ: Germ) -> bool:
    """Whether only powers with natural exponents occur."""
    return all(m.is_taylor() or is_proven_zero(c) for m, c in germ.terms.items())


def series_expression(germ: Germ, x: Expression, point: Expression) -> Expression:
    """The germ with its ``Order`` term; a power series becomes Sage's symbolic series."""
    if all(monomial.is_taylor() for monomial in germ.terms) and germ.order > 0:
        centre, order = x == point, germ.order
        pairs = [*((m.degree, c) for m, c in germ.terms.items()), (order, 1)]
        terms = [c * ((x - point) ** int(k)).series(centre, order) for k, c in pairs]
        return _as_series(terms, centre, order)
    t = SR.symbol("distance_from_point")
    return substitute(germ.expression(t), {t: x - point}) + Order((x - point) ** germ.order)


def _as_series(terms: list[Expression], centre: Expression, order: int) -> Expression:
    """Sage takes a time quadratic in the number of terms to expand a sum, but merges two fast."""
    half = len(terms) // 2
    if half > _SHORT_SUM:
        terms = [_as_series(part, centre, order) for part in (terms[:half], terms[half:])]
    return sum(terms[1:], terms[0]).series(centre, order)
