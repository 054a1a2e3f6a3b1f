"""The text of ``explain()`` and the proof of ``verify()``, for equations with pieces."""

from itertools import islice

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import derivative, is_proven_zero, is_zero, substitute
from ...symbolic.linear import Row
from ...symbolic.pieces import (
    Piece,
    far_end,
    pieces_of,
    resolved,
    step_derivative,
    step_sum,
)
from ...symbolic.pieces.resolution import pieces_from
from ...symbolic.pieces.sums import sum_of_steps
from ...symbolic.signs import UnknownSign
from ..definitions import Definition, parts_of
from ..formulas import verification
from ..printing import Text
from .definitions import Piecewise
from .media import Medium
from .patchwork import Patchwork
from .periodic import period_of
from .sites import at_sites
from .smooth import places

_MOST_SHOWN = 8


def explain(medium: Medium) -> Text:
    """The equation, and that of each piece."""
    x, lines = medium.x, [f"{'System' if medium.is_system else 'Equation'}: {medium.text(str)}"]
    try:
        try:
            pieces = pieces_of(medium.entries, x, far_end(-1), far_end(1))
        except UnknownSign:
            raise
        except UndecidedError:
            pieces = list(islice(pieces_from(medium.entries, x, SR.zero(), 1), _MOST_SHOWN + 1))
        for piece in pieces[:_MOST_SHOWN]:
            lines.append(f"For {_range(piece, x)}: {medium.smooth(piece.formulas).text()}")
        lines += ["More pieces follow."] * (len(pieces) > _MOST_SHOWN)
    except (UndecidedError, ValueError) as reason:
        lines.append(f"The pieces are not listed: {reason}.")
    return Text("\n".join(lines))


def _range(piece: Piece, x: Expression) -> str:
    if piece.right.is_infinity():
        return f"all {x}" if piece.left.is_infinity() else f"{x} > {piece.left}"
    return (
        f"{x} < {piece.right}"
        if piece.left.is_infinity()
        else f"{piece.left} < {x} < {piece.right}"
    )


def explain_solution(definition: Definition, unknown: str) -> Text:
    """What is known about one solution."""
    lines = []
    for _, part in parts_of(definition):
        if isinstance(part, Piecewise):
            patchwork, medium = part.patchwork, part.patchwork.medium
            lines += [explain(medium), f"Conditions: {patchwork.text(str)}"]
            lines += (
                f"The conditions at {medium.x} = {point} hold just "
                f"{'after' if side > 0 else 'before'} the impulse there."
                for point, side in patchwork.given_sites
                if not point.is_infinity() and medium.has_impulse_at(point)
            )
            if isinstance(patchwork.closed, UndecidedError):
                lines.append(f"There is no formula: {patchwork.closed}.")
    if definition.formula is not None:
        lines.append(f"Solution: {unknown} = {definition.formula}")
    if definition.parameters:
        lines.append("The answer is for generic parameters, within what has been assumed of them.")
    return Text("\n".join(lines))


def _parts(formula: Expression, x: Expression) -> Row:
    """Analytic formulas and constants that all vanish if the distribution does."""
    first, steps = step_sum(formula, x)
    return [first, *(part for step in steps for part in (step.change, *step.impulses))]


def require_solution(medium: Medium, formulas: Row) -> None:
    """Raise ``ValueError`` if the formulas are proven no solution, or ``UndecidedError``."""
    x, state = medium.x, list[Expression]()
    for formula, (_, order) in zip(formulas, medium.unknowns, strict=True):
        for k in range(order):
            state.append(step_derivative(state[-1], x) if k else formula)
    for defects in medium.defects(state):
        # A product without a meaning leaves the other ways to write the equation.
        try:
            parts = [part for defect in defects for part in _parts(defect, x)]
        except UnknownSign:
            raise
        except ValueError:
            continue
        if all(is_proven_zero(part) or is_zero(part) for part in parts):
            return
        break
    raise ValueError(f"{', '.join(map(str, formulas))} does not solve the equation")


def verify(definition: Definition) -> None:
    """Prove that the closed forms solve their equations and conditions."""
    for _, part in parts_of(definition):
        if not isinstance(part, Piecewise):
            verification.verify(part)
        elif part.formula is not None and part.is_exact:
            _verify(part.patchwork)


def _verify(patchwork: Patchwork) -> None:
    medium, x = patchwork.medium, patchwork.medium.x
    formulas = [Piecewise(patchwork, i).formula for i in range(len(medium.unknowns))]
    if getattr(patchwork.closed, "is_periodic", False):
        _verify_periods(patchwork, formulas)
    else:
        require_solution(medium, formulas)
    for end in patchwork.all_ends:
        for solution in end.solutions:
            verification.verify(solution[0])
    for terms, value in at_sites(medium, patchwork.pairs):
        if not any(patchwork.is_end(site) for _, _, site, _ in terms):
            total = sum(c * _value(formulas[i], k, x, *site) for c, k, site, i in terms)
            if not is_proven_zero(total - value) and not is_zero(total - value):
                raise ValueError(f"{', '.join(map(str, formulas))} does not meet the conditions")


def _verify_periods(patchwork: Patchwork, formulas: Row) -> None:
    """What is left over is linear in the number of the period, so two periods show all of it."""
    medium, x = patchwork.medium, patchwork.medium.x
    end = 2 * period_of(medium)
    pieces = pieces_of([*formulas, *medium.entries], x, SR.zero(), end + end / 4)
    before = None
    for left, right, entries in pieces:
        own, smooth = entries[: len(formulas)], medium.smooth(entries[len(formulas) :])
        state = [derivative(own[i], x, k) for i, k in places(medium.unknowns)]
        gaps = list[Expression]()
        if before is not None:
            jump = medium.jump(left, 1)
            pairs = zip(jump.of(before) if jump else before, state, strict=True)
            gaps = [a - substitute(b, {x: left}) for a, b in pairs]
        if not smooth.system.is_solved_by(state) or not all(map(is_zero, gaps)):
            raise ValueError(f"{', '.join(map(str, formulas))} does not solve the equation")
        before = [substitute(entry, {x: right}) for entry in state]


def _value(formula: Expression, k: int, x: Expression, point: Expression, side: int) -> Expression:
    try:
        return substitute(derivative(resolved(formula, x, point, side), x, k), {x: point})
    except UnknownSign:
        for _ in range(k):
            formula = step_derivative(formula, x)
        first, steps = step_sum(formula, x)
        return substitute(
            sum_of_steps(first, [s._replace(impulses=[]) for s in steps], x), {x: point}
        )
