"""
Conditions at infinity or at a singular point, moved to an ordinary point of the same piece.

On that piece the equation is analytic, so the usual means find the solutions that meet them. Those
form an affine space, on which some entries of the state at the ordinary point are coordinates. The
other entries are then affine functions of these, and that is the condition which takes their place.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from math import factorial

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import ManySolutions, UndecidedConditions
from ...numerics.arithmetic.balls import moved
from ...numerics.arithmetic.numbers import Number
from ...symbolic import tidy
from ...symbolic.linear import Row
from ...symbolic.pieces import EndlessPieces, far_end, inner_point, order_of, piece_at, pieces_of
from ...symbolic.pieces.points import nearest
from ..definitions import Definition
from ..systems.cyclic import dot
from ..values.route import values_of
from .media import Medium
from .sites import Site, SitePair
from .smooth import Closed, Pair, closed_of, places, state_of


class End:
    """The conditions at one such site. ``others`` are the points of all other conditions."""

    def __init__(
        self, medium: Medium, site: Site, pairs: Sequence[SitePair], others: Sequence[Expression]
    ) -> None:
        self._medium, x, (point, inward) = medium, medium.x, site
        if point.is_infinity():
            try:
                piece = pieces_of(medium.entries, x, far_end(-1), far_end(1))[-(inward < 0)]
            except EndlessPieces:
                raise UndecidedConditions(
                    f"a condition at {point} needs a last piece, but the switching does not end"
                ) from None
        elif medium.has_impulse_at(point):
            raise ValueError(f"an impulse at the singular point {x} = {point} has no meaning")
        else:
            piece = piece_at(medium.entries, x, point, inward)
        self._smooth = smooth = medium.smooth(piece.formulas)
        ahead = [p for p in others if order_of(p, point) == inward]
        far = nearest([piece.end(inward), *ahead], inward)
        if far.is_infinity() or not smooth.is_ordinary(far):
            far = inner_point(*(point, far)[::inward])
        self.site = Site(far, -inward)
        self._pairs = [([(c, k, point, i) for c, k, _, i in terms], v) for terms, v in pairs]
        self.free, self.solutions = self._spanning()

    def _spanning(self) -> tuple[Sequence[int], list[list[Definition]]]:
        """The free entries; and solutions in which one of them is 1, and last, all are 0."""
        try:
            return (), [self._smooth.meeting(self._pairs)]
        except ManySolutions as many:
            count = many.free
        plain = [(terms, SR.zero()) for terms, _ in self._pairs]
        for free in combinations(range(self._medium.size), count):
            try:
                basis = [self._smooth.homogeneous.meeting(plain + self._at(free, j)) for j in free]
                return free, [*basis, self._smooth.meeting(self._pairs + self._at(free, None))]
            except ValueError as error:
                refusal = error
        raise UndecidedConditions(str(refusal))

    def _at(self, free: Sequence[int], unit: int | None) -> list[Pair]:
        entries = places(self._medium.unknowns)
        return [
            ([(SR.one(), entries[j][1], self.site.point, entries[j][0])], SR(int(j == unit)))
            for j in free
        ]

    def rows(self, states: Sequence[Row]) -> list[Row]:
        """The equations on the state at the site, given the states of the ``solutions`` there."""
        rows = []
        for i in (i for i in range(self._medium.size) if i not in self.free):
            rows.append(row := [SR(-int(i == j)) for j in range(self._medium.size + 1)])
            for j, state in zip([*self.free, -1], states, strict=True):
                row[j] = state[i]
        return rows

    def numbers(self) -> list[list[Number]]:
        """The states of the ``solutions`` at the site, known by their balls."""
        entries, point = places(self._medium.unknowns), self.site.point
        return [[_Derivative(y[i], k, point) for i, k in entries] for y in self.solutions]

    @cached_property
    def _closed(self) -> list[Closed] | None:
        found = [closed for y in self.solutions if (closed := closed_of(y)) is not None]
        return found if len(found) == len(self.solutions) else None

    def exact_states(self) -> list[Row] | None:
        """The same from closed forms, if these are found."""
        medium = self._medium
        if self._closed is None:
            return None
        return [state_of(c.formulas, medium.unknowns, medium.x, *self.site) for c in self._closed]

    def closed(self, state: Row) -> Closed | None:
        """The closed forms of the solution that has this state at the site."""
        if self._closed is None:
            return None
        factors, domain = [*(state[j] for j in self.free), SR.one()], self._closed[0].domain
        for closed in self._closed:
            domain &= closed.domain
        columns = zip(*(closed.formulas for closed in self._closed), strict=True)
        return Closed([tidy(dot(factors, column), self._medium.x) for column in columns], domain)


class _Derivative(Number):
    def __init__(self, definition: Definition, order: int, point: Expression) -> None:
        self._definition, self._order, self._point = definition, order, point
        self.is_exact = definition.is_exact

    def ball(self, field: ComplexBallField) -> ComplexBall:
        k, digits = self._order, field.precision() * 3 // 10
        jet = values_of(self._definition).jet(self._point, k + 1, digits)
        return field(moved(field, jet[k])) * factorial(k)
