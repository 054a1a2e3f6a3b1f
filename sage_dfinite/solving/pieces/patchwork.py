"""
The one solution of a medium that meets conditions, or the reason why there is not just one.

The conditions are linear equations on the states at their sites. With one site, exact elimination
settles them. With several, the chain links the sites, in balls or by closed forms.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import ManySolutions, UndecidedConditions, UndecidedError
from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Number
from ...operators.substitutions import Map, symbols_in
from ...saving import saved
from ...symbolic import derivative, substitute, tidy
from ...symbolic.linear import Echelon, Row, eliminate
from ...symbolic.pieces import EndlessPieces, sided
from ...symbolic.signs import UnknownSign
from ..boundary import no_solution
from ..conditions import Conditions, is_ball, mapped_pairs
from ..coordinates import Coordinates
from ..formulas.matching import solved
from ..links import QUICK_PRECISIONS, SLOW_PRECISIONS, Links
from ..printing import conditions_text
from ..systems.cyclic import dot
from .chain import Chain
from .ends import End
from .formulas import Superposition, Textbook, along
from .media import Medium
from .periodic import periodic_textbook
from .sites import Site, SitePair, at_sites, condition_row
from .smooth import Pair, state_of


class Patchwork:
    """The solution. ``doubt`` is set if the order of its points depends on parameters."""

    def __init__(self, medium: Medium, pairs: Sequence[Pair]) -> None:
        self.medium, self.pairs = medium, list(pairs)
        # This puts symbols for the balls among the values.
        self._values = Conditions(((), value) for _, value in pairs)
        self.is_exact = not self._values.balls
        self.constants = [z for terms, v in pairs for c, _, p, _ in terms for z in (c, p, v)]
        exact = [c for c in self.constants if not is_ball(c)]
        self.parameters = list(symbols_in([*exact, *medium.entries], medium.x))
        self.doubt: UnknownSign | None = None
        self._numbers: dict[Expression, Number] = {
            s: as_number(ball) for s, ball in self._values.balls.items()
        }
        self._exact_start: Row | None = None
        conditions = self._without_ends(at_sites(medium, pairs))
        self._locate(conditions)
        rows = [
            condition_row(medium, terms, self._number_of, len(self.sites))
            for terms, _ in conditions
        ]
        for row, (_, value) in zip(rows, conditions, strict=True):
            row[-1] -= value
        self._echelon = eliminate(rows, medium.size * len(self.sites))
        self.start = self._unique_start()

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Patchwork, self.medium.source, self.medium.unknowns[0][0], self.pairs)

    @staticmethod
    def _from_saved(source: Any, name: str, pairs: Sequence[Pair]) -> "Patchwork":
        return Patchwork(Medium.of(source, name), pairs)

    def mapped(self, function: Map) -> "Patchwork":
        """The solution after a substitution in the parameters."""
        return Patchwork(self.medium.mapped(function), mapped_pairs(self.pairs, function))

    @property
    def point(self) -> Expression:
        """The first finite point of the conditions."""
        points = (sided(term[2])[0] for terms, _ in self.pairs for term in terms)
        return next((p for p in points if not p.is_infinity()), self.sites[0].point)

    def text(self, show: Callable[[Any], str]) -> str:
        """The conditions as a user writes them."""
        return conditions_text(self.pairs, [name for name, _ in self.medium.unknowns], show)

    def is_end(self, site: Site) -> bool:
        """Whether the site is infinite or singular."""
        try:
            return site.point.is_infinity() or not site.smooth(self.medium).is_ordinary(site.point)
        except UnknownSign:
            return False

    def _without_ends(self, pairs: list[SitePair]) -> list[SitePair]:
        """The conditions at ordinary points, with symbols for balls. The others become ``End``."""
        self.given_sites = _distinct([term[2] for terms, _ in pairs for term in terms])
        self.all_ends: list[End] = []
        kept = dict(enumerate(pairs))
        for site in filter(self.is_end, self.given_sites):
            own = [k for k, (terms, _) in kept.items() if any(site.is_same(t[2]) for t in terms)]
            if not all(site.is_same(term[2]) for k in own for term in pairs[k][0]):
                raise UndecidedConditions(
                    f"a condition that mixes the singular point {site.point} with another point "
                    "is not supported in an equation with pieces"
                )
            others = [other.point for other in self.given_sites]
            self.all_ends.append(End(self.medium, site, [kept.pop(k) for k in own], others))
        return [(terms, self._values.values[k]) for k, (terms, _) in kept.items()]

    def _locate(self, conditions: Sequence[SitePair]) -> None:
        """Number the sites. Two sides of a point are one site, unless something switches there."""
        ordinary = [term[2] for terms, _ in conditions for term in terms]
        ends = [end.site for end in self.all_ends]
        is_first = bool(ends) and self.is_end(self.given_sites[0])
        self.sites = _distinct([*ends, *ordinary] if is_first else [*ordinary, *ends])
        try:
            self.chain = Chain(self.medium, *self.sites[0])
            self._indices = [self.chain.index_of(*site) for site in self.sites]
        except UnknownSign as doubt:
            if ends:
                raise
            self.doubt = doubt
            return
        self.ends = {self.chain.index_of(*end.site): end for end in reversed(self.all_ends)}
        for k, site in reversed(list(enumerate(self.sites))):
            twins = (j for j in range(k) if self.sites[j].is_same(Site(site.point, -site.side)))
            if any(self._indices[j] == self._indices[k] for j in twins):
                del self.sites[k], self._indices[k]

    def _number_of(self, site: Site) -> int:
        both = (site, Site(site.point, -site.side))
        return next(k for s in both for k, known in enumerate(self.sites) if known.is_same(s))

    def _unique_start(self) -> Coordinates:
        """The state at the first site. With parameters it may be known only to the formulas."""
        echelon, anchor = self._echelon, self.sites[0].point
        if not echelon.is_consistent():
            raise self._no_solution()
        if len(self.sites) == 1 and not self.all_ends:
            if kernel := echelon.kernel():
                family = "" if self.doubt else self._family(echelon.solution(), kernel)
                raise ManySolutions(len(kernel), family)
            self._exact_start = None if self.doubt else echelon.solution()
            return Coordinates(anchor, echelon.solution(), self._numbers)
        links = None if self.parameters else self._links()
        if links and links.is_unique(QUICK_PRECISIONS):
            return links.coordinates()
        reason: object = "their determinant is not told apart from zero"
        try:
            return Coordinates(anchor, self._start_by_formulas(False), self._numbers)
        except UndecidedError as error:
            if not links:
                reason = f"{error}, or give values to the parameters"
        if links and links.is_unique(SLOW_PRECISIONS):
            return links.coordinates()
        raise UndecidedConditions(
            f"cannot decide whether these conditions have a unique solution: {reason}"
        )

    def _no_solution(self) -> ValueError:
        return no_solution(self._values, [str(name) for name in self.parameters])

    def _end_rows(self, end: End, states: Sequence[Row]) -> Iterator[Row]:
        size, k = self.medium.size, self._number_of(end.site)
        before, after = ([SR.zero()] * (size * n) for n in (k, len(self.sites) - k - 1))
        return ([*before, *row[:-1], *after, row[-1]] for row in end.rows(states))

    def _links(self) -> Links:
        rows, numbers = dict(self._echelon.rows), dict(self._numbers)

        def named(number: Number) -> Expression:
            numbers[symbol := SR.symbol(f"end_constant_{len(numbers)}")] = number
            return symbol

        for end in self.all_ends:
            states = [[*map(named, state)] for state in end.numbers()]
            # These rows are not reduced, so their keys are no columns.
            for row in self._end_rows(end, states):
                rows[self._echelon.unknowns + 1 + len(rows)] = row

        def across(number: Expression, field: ComplexBallField) -> list[list[Ball]]:
            index, site = self._indices[int(number)], self.sites[int(number)]
            return [list(row) for row in self.chain.transition(index, site.point, field)[:-1]]

        labels = [self.sites[0].point, *map(SR, range(1, len(self.sites)))]
        return Links(Echelon(rows, self._echelon.unknowns, ()), labels, numbers, across)

    @cached_property
    def _superposition(self) -> Superposition:
        assert self.doubt is not None
        return Superposition(self.medium, self.doubt)

    def _states(self, start: Row) -> Iterator[Row]:
        """The exact states at the sites."""
        medium, (anchor, *others) = self.medium, self.sites
        if self.doubt:
            base = self._superposition.base(anchor.point, start).formulas if others else []
            for k, site in enumerate(self.sites):
                own = state_of(base, medium.unknowns, medium.x, *site) if k else start
                added = self._superposition.added_state(site)
                yield [a + b for a, b in zip(own, added, strict=True)]
            return
        yield start
        on_pieces = along(self.chain, start, {}, self._indices).on_pieces if others else {}
        for site, index in zip(others, self._indices[1:], strict=True):
            if index not in on_pieces:
                raise UndecidedError("no closed form links the points of the conditions")
            yield state_of(on_pieces[index].formulas, medium.unknowns, medium.x, *site)

    def _start_by_formulas(self, is_unique: bool) -> Row:
        if self._exact_start is not None:
            return self._exact_start
        size, rows = self.medium.size, list(self._echelon.rows.values())
        for end in self.all_ends:
            if (states := end.exact_states()) is None:
                raise UndecidedError("no closed form was found on the last piece")
            rows += self._end_rows(end, states)
        names = [SR.symbol(f"state_constant_{k}") for k in range(size)]
        entries = [*(entry for state in self._states(names) for entry in state), SR.one()]
        zeros = dict.fromkeys(names, 0)
        sums = (dot(row, entries) for row in rows)
        rows = [[*(derivative(s, name) for name in names), substitute(s, zeros)] for s in sums]
        echelon = solved([[*map(tidy, row)] for row in rows], size, is_unique)
        if not echelon.is_consistent():
            raise self._no_solution()
        if kernel := echelon.kernel():
            raise ManySolutions(len(kernel), self._family(echelon.solution(), kernel))
        self._exact_start = echelon.solution()
        return self._exact_start

    def _family(self, start: Row, kernel: list[Row]) -> str:
        names = [SR.symbol(f"C{k + 1}") for k in range(len(kernel))]
        state = [dot([1, *names], column) for column in zip(start, *kernel, strict=True)]
        with suppress(UndecidedError):
            book = self._textbook(state)
            pairs = enumerate(self.medium.unknowns)
            return "namely " + ", ".join(f"{name} = {book.formula(i)}" for i, (name, _) in pairs)
        return ""

    def _textbook(self, state: Row) -> Textbook:
        if self.doubt:
            return self._superposition.textbook(self.sites[0].point, state)
        try:
            return along(self.chain, state, self.ends)
        except EndlessPieces:
            return periodic_textbook(self.medium, self.sites[0], state)

    @cached_property
    def closed(self) -> Textbook | UndecidedError:
        """The closed forms, or the reason why there are none."""
        try:
            try:
                return self._textbook(self._start_by_formulas(True))
            except UnknownSign as doubt:
                # The order of the switching points beyond the conditions is not known.
                if self.doubt or self.all_ends:
                    raise
                self.doubt, self._exact_start = doubt, None
                return self._textbook(self._start_by_formulas(True))
        except UndecidedError as reason:
            return reason

    def with_balls(self, formula: Expression) -> Expression:
        """The formula with the balls of the conditions in place of their symbols."""
        return self._values.with_balls(formula)


def _distinct(sites: Sequence[Site]) -> list[Site]:
    return [site for k, site in enumerate(sites) if not any(map(site.is_same, sites[:k]))]
