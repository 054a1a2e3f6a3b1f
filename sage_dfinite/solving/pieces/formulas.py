r"""
The closed form `y_0 + \sum_j w_j H(\pm(x - c_j))`, where `w_j` is what changes at `c_j`.

If only the right side switches at `c_j`, then `w_j` solves the equation whose right side is that
change, and starts from the jump of the state. It does not depend on anything else, so switching
points that are symbols need not be in a known order. If a coefficient switches, the solution is
started anew from its state at `c_j`, and `w_j` is the difference.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sage.functions.generalized import heaviside
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import is_proven_zero, substitute, tidy
from ...symbolic.cuts import FormulaDomain
from ...symbolic.cuts.places import FAR, Place
from ...symbolic.linear import Row
from ...symbolic.pieces import EndlessPieces, has_switches, impulse, step_sum
from ...symbolic.pieces.resolution import MOST_LISTED
from ...symbolic.pieces.sums import Step, sum_of_steps
from ...symbolic.signs import UnknownSign, known_sign
from ...symbolic.trees import call, has_integrals, leaf_count
from .chain import Chain
from .ends import End
from .jumps import Jump
from .media import Medium
from .sites import Site
from .smooth import Closed, places, state_of

# A state that is longer than this, after many changes of the coefficients, helps nobody.
_MOST_LEAVES = 4000


class Change(NamedTuple):
    """What is added to each unknown on one side of a point, and the jump there."""

    site: Site
    formulas: Row
    jump: Jump | None


@dataclass
class Textbook:
    """The formulas of the unknowns. ``on_pieces`` has them by the numbers of a chain."""

    medium: Medium
    first: Closed
    domain: FormulaDomain
    changes: list[Change] = field(default_factory=list)
    on_pieces: dict[int, Closed] = field(default_factory=dict)
    is_periodic: bool = False

    def formula(self, unknown: int) -> Expression:
        """The one formula of an unknown."""
        x, total = self.medium.x, self.first.formulas[unknown]
        position = places(self.medium.unknowns).index((unknown, 0))
        for (point, side), formulas, jump in self.changes:
            total += formulas[unknown] * call(heaviside, side * (x - point))
            for k, size in enumerate(jump.impulses[position] if jump else ()):
                total += size * impulse(x - point, k)
        return total


def found(closed: Closed | None) -> Closed:
    """The closed forms, or an error."""
    if closed is None:
        raise UndecidedError("no closed form was found on one of the pieces")
    return closed


def _reach(domain: FormulaDomain, side: int) -> Place:
    if domain._is_plane():
        return FAR
    return domain._high if side > 0 else -domain._low


def _extended(whole: FormulaDomain, part: FormulaDomain, side: int) -> FormulaDomain:
    """The domain that ends on one side where a part of the formula does."""
    reach, provisos = _reach(part, side), (whole & part)._provisos
    end = {"_high": reach} if side > 0 else {"_low": -reach}
    is_complete = whole.is_complete() and (part.is_complete() or reach.is_infinite())
    return replace(whole, **end, _provisos=provisos, _is_complete=is_complete)  # type: ignore[arg-type]


def on_axis(domain: FormulaDomain) -> FormulaDomain:
    """The real part of a domain."""
    return _extended(_extended(FormulaDomain(domain._x), domain, 1), domain, -1)


def along(
    chain: Chain, state: Row, ends: Mapping[int, End], indices: Sequence[int] | None = None
) -> Textbook:
    """The formulas with this state at the anchor, as far as these pieces or else on all."""
    medium = chain.medium
    first = _started(chain, 0, state, ends)
    book = Textbook(medium, first, on_axis(first.domain), on_pieces={0: first})
    for side in (-1, 1):
        last = (
            _last_index(chain, side) if indices is None else side * max(side * k for k in indices)
        )
        for index in range(side, last + side, side):
            point, reach = chain[index].entry, _reach(book.domain, side)
            if not _arrives(reach, side * point):
                break
            try:
                chain.require_passage(index)
            except ValueError:
                end = replace(book.domain, _low=Place.of(point), _high=Place.of(point))
                book.domain = _extended(book.domain, end, side)
                break
            _cross(book, chain, index, ends)
    return book


def _arrives(reach: Place, point: Expression) -> bool:
    if reach.is_infinite() or point.variables():
        return reach.is_infinite()
    return bool(Place.of(point).upper < reach.lower) or reach.is_same(Place.of(point))


def _last_index(chain: Chain, side: int) -> int:
    for index in range(0, side * MOST_LISTED, side):
        if chain[index].piece.end(side).is_infinity():
            return index
    raise EndlessPieces("the switching points are too many to list, if they end at all")


def _started(chain: Chain, index: int, state: Row, ends: Mapping[int, End]) -> Closed:
    link, end = chain[index], ends.get(index)
    if sum(map(leaf_count, state)) > _MOST_LEAVES:
        raise UndecidedError("the closed form is too long")
    if end is not None and end.site.point.is_trivially_equal(link.entry):
        return found(end.closed(state))
    return found(link.smooth.closed(link.entry, state))


def _cross(book: Textbook, chain: Chain, index: int, ends: Mapping[int, End]) -> None:
    link, medium = chain[index], chain.medium
    point, side, jump, x = link.entry, link.side, link.jump, medium.x
    before, old = chain[index - side].smooth, book.on_pieces[index - side]
    is_added = link.smooth.has_left_side_of(before) and (jump is None or jump.is_shift())
    if is_added and index not in ends and _reach(book.domain, side).is_infinite():
        forcing = [a - b for a, b in zip(link.smooth.forcing, before.forcing, strict=True)]
        zero = [SR.zero()] * medium.size
        change, domain = found(
            before.with_forcing(forcing).closed(point, jump.of(zero) if jump else zero)
        )
        new = [a + b for a, b in zip(old.formulas, change, strict=True)]
    else:
        state = state_of(old.formulas, medium.unknowns, x, point, -side)
        new, domain = _started(chain, index, [*map(tidy, jump.of(state) if jump else state)], ends)
        change = [_shorter(a - b, x) for a, b in zip(new, old.formulas, strict=True)]
    book.domain = _extended(book.domain, domain, side)
    book.on_pieces[index] = Closed(new, domain)
    book.changes.append(Change(Site(point, side), change, jump))


def _shorter(formula: Expression, x: Expression) -> Expression:
    if has_integrals(formula):
        return formula
    return SR.zero() if is_proven_zero(formula) else min(formula, tidy(formula, x), key=leaf_count)


class Superposition:
    """For switching points in an unknown order, which only the right side may have."""

    def __init__(self, medium: Medium, doubt: UnknownSign) -> None:
        x, zero = medium.x, [SR.zero()] * medium.size
        if has_switches(medium.left, x):
            raise doubt
        sums = [step_sum(f, x) for f in medium.forcing]
        self._medium = medium
        self._smooth = medium.smooth([*medium.left, *(first for first, _ in sums)])
        self._changes: list[tuple[Change, FormulaDomain]] = []
        for i, step in ((i, step) for i, (_, steps) in enumerate(sums) for step in steps):
            point, unit = step.point, [SR(int(i == j)) for j in range(len(sums))]
            kicks = sum_of_steps(SR.zero(), [Step(point, SR.zero(), step.impulses)], x)
            jump = medium.with_forcing([kicks * c for c in unit]).jump(point, 1)
            smooth = self._smooth.with_forcing([step.change * c for c in unit])
            change, domain = found(smooth.closed(point, jump.of(zero) if jump else zero))
            self._changes.append((Change(Site(point, 1), change, jump), domain))
        # The zero test knows nothing of steps, so those in constants are symbols until the end.
        self.steps: dict[Expression, Expression] = {}

    def added_state(self, site: Site) -> Row:
        """What the changes add to the state at a site."""
        medium, total = self._medium, [SR.zero()] * self._medium.size
        for change, _ in self._changes:
            direction = known_sign(gap := site.point - change.site.point)
            if direction is not None and (direction or site.side) < 0:
                continue
            factor = SR.one() if direction is not None else SR.symbol(f"is_past_{len(self.steps)}")
            if direction is None:
                self.steps[factor] = call(heaviside, gap)
            state = state_of(change.formulas, medium.unknowns, medium.x, *site)
            total = [a + factor * b for a, b in zip(total, state, strict=True)]
        return total

    def base(self, point: Expression, state: Row) -> Closed:
        """The solution for the right side of the far left."""
        return found(self._smooth.closed(point, state))

    def textbook(self, point: Expression, state: Row) -> Textbook:
        """The formulas whose :meth:`base` has this state."""
        formulas, domain = self.base(point, state)
        for _, other in self._changes:
            domain &= other
        first = Closed([substitute(f, self.steps) for f in formulas], domain)
        return Textbook(self._medium, first, on_axis(domain), [c for c, _ in self._changes])
