r"""
The proof of a formula's domain.

A formula that equals a function near a point equals its continuation as far as it meets no cut.
The domain is *complete* if it reaches the nearest singular points of the function's equation.

With parameters, the cuts move, and each becomes a proviso. A proviso costs nothing if, for real
parameters, its `g` is a constant times a real function whose zeros and poles are singular points.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import prod
from typing import NamedTuple

from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import from_symbolic, to_symbolic
from ...errors import UndecidedError
from ..balls import to_ball
from ..derivatives import derivative
from ..germs.expansion import expand_at
from ..germs.germ import ONE, TooFewTerms
from ..hypergeometric_balls import is_finite
from ..integration.complex_parts import is_visibly_complex
from ..trees import as_power, head, is_same_tree, multiplicands, subexpressions
from .discs import radius
from .domain import FormulaDomain, everywhere
from .lines import avoids_cuts, conjugate, is_real, is_real_function, moved, reach
from .obstacles import Obstacle, is_arbitrary, is_clear, obstacles
from .places import BALLS, FAR, ORIGIN, Place, as_ball, between

Functions = Callable[[], Sequence[Expression]]

_TERMS = 12


class _Start(NamedTuple):
    """How a formula lies at the base point."""

    is_branched: bool = False
    is_along_cut: bool = False
    is_across_cut: bool = False


class _Line:
    """The level line through a point, as the real axis of a shifted variable."""

    def __init__(self, x: Expression, point: Expression) -> None:
        self.x, self.point, self.height = x, point, None
        if not is_real(point):
            self.height = ((point - conjugate(point, x, BALLS.zero())) / (2 * I)).expand()
            self.point = (point - I * self.height).expand()
        self.place = Place.of(self.point)

    def local(self, found: Sequence[Obstacle], side: int = 1) -> list[Obstacle]:
        if side > 0 and self.height is None:
            return list(found)
        return moved(found, self.x, side * self.x + I * (self.height or 0))

    def reach(self, found: Sequence[Obstacle], side: int) -> Place:
        """The end on one side, mirrored for the left."""
        start = self.place if side > 0 else -self.place
        return reach(self.local(found, side), self.x, start, FAR, along=True)

    def start(self, found: Sequence[Obstacle], side: int) -> _Start:
        states = [self._state(obstacle, side) for obstacle in self.local(found)]
        return _Start(*(any(column) for column in zip(*states, strict=True)))

    def _state(self, obstacle: Obstacle, side: int) -> _Start:
        g, x = obstacle.g, self.x
        try:
            value, is_branched = to_ball(g, BALLS, {x: self.point}), False
            if not (is_finite(value) and value.is_nonzero()):
                if obstacle.kind == "pole":
                    return _Start(is_branched=True)
                c, first, _ = expand_at(g, x, self.point, _TERMS, side).factored()
                value, is_branched = to_ball(c, BALLS), first != ONE
            if obstacle.kind == "pole" or is_clear(value):
                return _Start(is_branched)
            near = between(self.place, FAR) - self.place.enclosure
            is_along = is_real_function(g, x, as_ball(self.place.enclosure + side * near / 1024))
            return _Start(is_branched, is_along, not is_along)
        except (UndecidedError, TooFewTerms):
            return _Start(is_branched=True)


def proven_domain(
    formula: Expression,
    x: Expression,
    point: Expression,
    singular: Functions | None = None,
    side: int = 1,
    is_series: bool = False,
) -> FormulaDomain:
    """
    The domain of a formula that equals a function next to the point, on the given side.

    ``singular`` gives functions that are analytic just at the ordinary points of its equation.
    Without them, the formula's own branch points count. A power series needs its disc.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.cuts import proven_domain
        sage: proven_domain(log(2 - x^2), x, 0)
        -sqrt(2) < x < sqrt(2)
        sage: proven_domain(1/sqrt(1 + x^2), x, 0, is_series=True)
        |x| < 1 or real x
        sage: D = proven_domain(arctan(2*tan(x)), x, 0, lambda: [1/(1 + 3*sin(x)^2)])
        sage: D, D.is_complete()
        (-1/2*pi < x < 1/2*pi, False)
    """
    found, point = obstacles(formula, x), SR(point)
    if not found:
        return everywhere(x)
    given = [o for f in (singular() if singular else ()) for o in obstacles(f, x, poles=True)]
    fixed, provisos = _sorted(found, x, point, side)
    if point.variables():
        domain = FormulaDomain(x)
    else:
        # A singular point that moves with the parameters may be anywhere: it does not count.
        known = _sorted(given, x, point, side)[0] if singular else None
        domain = _about(fixed, known, _Line(x, point), point, side, is_series)
    is_free = singular is None or all(_costs_nothing(o, given, x) for o in provisos)
    return replace(domain, _provisos=tuple(provisos), _is_complete=domain.is_complete() and is_free)


def joins(formula: Expression, x: Expression, start: Expression, end: Expression) -> bool:
    """Whether the formula at one point, continued along the segment, is the one at the other."""
    if not (found := obstacles(formula, x)):
        return True
    gap = to_ball(end - start, BALLS)
    side = -1 if gap.real() < 0 else 1
    for point, inwards in ((start, side), (end, -side)):
        state = _Line(x, point).start(found, inwards)
        if state.is_across_cut or state.is_along_cut and not gap.imag().is_zero():
            return False
    return avoids_cuts(formula, x, start, end, along=True)


def _about(
    found: list[Obstacle],
    given: list[Obstacle] | None,
    line: _Line,
    point: Expression,
    side: int,
    is_series: bool,
) -> FormulaDomain:
    x, start = line.x, line.start(found, side)
    if start.is_across_cut:
        return FormulaDomain(x, line.place, line.place, line.height, _is_complete=False)
    is_branched = line.start([o for o in found if o.kind != "pole"], side).is_branched
    ends = {1: line.place, -1: -line.place}
    ends |= {s: line.reach(found, s) for s in ([side] if is_branched else [1, -1])}
    domain = FormulaDomain(x, -ends[-1], ends[1], line.height, _is_thin=start.is_along_cut)
    if is_series:
        if is_branched or start.is_along_cut:
            return replace(domain, _is_complete=False)
        size, is_complete = _disc(found, given, x, point)
        disc = (point, size) if size.lower > 0 else None
        return replace(domain, _disc=disc, _is_complete=is_complete)
    if given is None or not start.is_along_cut and all(end.is_infinite() for end in ends.values()):
        return domain
    own = line.start(given, side)
    is_complete = (own.is_along_cut or not start.is_along_cut) and all(
        ends[s].is_infinite() or _reaches_singular_point(ends[s], given, line, s)
        for s in ([side] if own.is_branched and is_branched else [1, -1])
    )
    return replace(domain, _is_complete=is_complete)


def _reaches_singular_point(end: Place, given: list[Obstacle], line: _Line, side: int) -> bool:
    start = line.place if side > 0 else -line.place
    # Here only the question counts whether an argument meets its cut, not Sage's values on it.
    given = [Obstacle(g, "cut" if kind == "wall" else kind) for g, kind in given]
    singular = line.reach(given, side)
    return singular.lower > start.upper and end.reaches(singular)


def _disc(
    found: list[Obstacle], given: list[Obstacle] | None, x: Expression, point: Expression
) -> tuple[Place, bool]:
    """The radius, and whether it is that of the equation, or else that of a branch point."""
    found = moved(found, x, point + x)
    wanted = ORIGIN if given is None else radius(moved(given, x, point + x), x, FAR)
    if wanted.exact is None or wanted is ORIGIN:
        size = radius(found, x, FAR)
        return size, size.exact is not None and size is not ORIGIN
    size = radius(found, x, FAR)
    if size.exact is None and not size.reaches(wanted) and not wanted.is_infinite():
        size = max(size, radius(found, x, wanted), key=lambda place: place.lower)
    return size, size.reaches(wanted)


def _sorted(
    found: Sequence[Obstacle], x: Expression, point: Expression, side: int
) -> tuple[list[Obstacle], list[Obstacle]]:
    """The obstacles that stand still, and the provisos."""
    fixed, provisos = [], []
    for obstacle in found:
        g, kind = obstacle
        if kind != "unknown" and _is_plain(g, x):
            if not point.variables():
                fixed.append(obstacle)
            elif not is_nowhere([*obstacles(g, x), obstacle], x):
                provisos.append(obstacle)
            continue
        provisos.append(obstacle)
        rest = _without_constant(g, x)
        if kind != "unknown" and _is_plain(rest, x) and not point.variables():
            fixed.append(Obstacle(rest, "pole" if kind == "pole" else "cut"))
            start = _Line(x, point).start(fixed[-1:], side)
            if start.is_along_cut:
                fixed[-1] = Obstacle(-rest, "cut")
    return fixed, provisos


def is_nowhere(found: list[Obstacle], x: Expression) -> bool:
    """Whether the real line is proven to be free of the obstacles."""
    line = _Line(x, SR.zero())
    return not any(line.start(found, 1)) and all(line.reach(found, s) is FAR for s in (1, -1))


def is_passable(found: list[Obstacle], x: Expression, start: Expression, end: Expression) -> bool:
    """Whether two points are real, and no obstacle lies strictly between them."""
    if not all(is_real(point) and not point.is_infinity() for point in (start, end)):
        return False
    side = -1 if to_ball(end - start, BALLS).real() < 0 else 1
    return _Line(x, start).reach(found, side).reaches(Place.of(side * end))


def _is_plain(g: Expression, x: Expression) -> bool:
    """Whether the function has values: no parameter, integral or unspecified function is in it."""
    is_open = any(is_arbitrary(node) or head(node) == "integrate" for node in subexpressions(g))
    return not is_open and [str(symbol) for symbol in g.variables()] == [str(x)]


def _without_constant(g: Expression, x: Expression) -> Expression:
    return prod((factor for factor in multiplicands(g) if factor.has(x)), start=SR.one())


def _costs_nothing(proviso: Obstacle, given: Sequence[Obstacle], x: Expression) -> bool:
    g = _without_constant(proviso.g, x)
    if any(is_same_tree(g, _without_constant(other.g, x)) for other in given):
        return True
    if proviso.kind == "unknown" or is_visibly_complex(g) and from_symbolic([g], x) is None:
        return False
    if _is_plain(g, x) and not _is_plain(proviso.g, x) and not is_visibly_complex(g):
        # Its zeros have been sought along with the obstacles that stand still.
        return True
    factors = [as_power(factor)[0] for other in given for factor in multiplicands(other.g)]
    rational = [factor for factor in factors if from_symbolic([factor], x) is not None]
    converted = from_symbolic([g, *rational], x)
    if converted is None:
        parts = [as_power(factor)[0] for factor in multiplicands(g) if head(factor) != "exp"]
        is_smaller = len(parts) != 1 or not is_same_tree(parts[0], g)
        return is_smaller and all(_costs_nothing(Obstacle(f, "cut"), given, x) for f in parts)
    own, *others = (f.numerator() * f.denominator() for f in converted)
    if is_visibly_complex(to_symbolic(own.monic())):
        # A level line misses the negative axis, or lies on the real one. Other lines may cross it.
        slope = from_symbolic([derivative(proviso.g, x)], x)
        is_level = slope is not None and not is_visibly_complex(to_symbolic(slope[0]))
        return is_level and own.degree() == 1 and any(not other % own for other in others)
    for other in others:
        while (common := own.gcd(other)).degree() > 0:
            own //= common
    return bool(own.degree() == 0)
