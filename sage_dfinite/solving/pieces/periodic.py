r"""
The closed form for constant coefficients and a right side that switches periodically.

Write `x = r + n T` with `0 \le r < T`. Let `q` be a solution on the first period, and `h` a
periodic solution of the homogeneous equation, whose state is what `q` gains in that period. Then
`q(r) + n h(r)` is a solution on the whole line. Without resonance, `h` is 0.
"""

from collections.abc import Iterator
from functools import reduce

from sage.functions.other import floor, frac
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import derivative, is_proven_zero, is_zero, substitute, tidy
from ...symbolic.cuts import FormulaDomain
from ...symbolic.linear import Row, eliminate
from ...symbolic.pieces import has_switches, resolved
from ...symbolic.pieces.resolution import STAIRS
from ...symbolic.signs import sign
from ...symbolic.trees import call, head, is_integer, is_rational, rebuild, subexpressions, summands
from .chain import Chain
from .formulas import Textbook, along, found, on_axis
from .media import Medium
from .sites import Site
from .smooth import Closed, state_of

_NO_PERIOD = "the switching points are too many to list, and no periodic formula was found"


def periodic_textbook(medium: Medium, site: Site, state: Row) -> Textbook:
    """The formulas of the solution with this state at the site."""
    x, unknowns = medium.x, medium.unknowns
    if any(c.has(x) for c in medium.left):
        raise UndecidedError(_NO_PERIOD)
    waves, plain = _parts(medium)
    formulas = _response(medium.with_forcing(waves), period_of(medium))
    own = state_of([resolved(f, x, *site) for f in formulas], unknowns, x, *site)
    rest = [tidy(a - b) for a, b in zip(state, own, strict=True)]
    smooth, domain = found(medium.smooth([*medium.left, *plain]).closed(site.point, rest))
    whole = Closed([a + b for a, b in zip(smooth, formulas, strict=True)], domain)
    return Textbook(medium, whole, on_axis(domain), is_periodic=True)


def _parts(medium: Medium) -> tuple[Row, Row]:
    """The terms of the right side that switch, and the others."""
    x = medium.x
    terms = [summands(_with_saws(f, x).expand()) for f in medium.forcing]
    waves = [sum((t for t in own if has_switches([t], x)), SR.zero()) for own in terms]
    return waves, [sum((t for t in own if not has_switches([t], x)), SR.zero()) for own in terms]


def _with_saws(formula: Expression, x: Expression) -> Expression:
    """The formula with each stair as a line and a sawtooth, which is periodic."""
    name, operands = head(formula), formula.operands()
    if name in ("+", "*"):
        return rebuild(formula, [_with_saws(operand, x) for operand in operands])
    if name in ("floor", "ceil") and formula.has(x):
        s = 1 if name == "floor" else -1
        return operands[0] - s * call(frac, s * operands[0])
    return formula


def _own_periods(formulas: Row, x: Expression) -> Iterator[Expression]:
    for node in (node for formula in formulas for node in subexpressions(formula) if node.has(x)):
        unit = {**dict.fromkeys(STAIRS, 1), "sin": 2 * pi, "cos": 2 * pi}.get(head(node))
        if unit is not None and not has_switches(node.operands(), x):
            if (slope := derivative(node.operands()[0], x)).has(x):
                raise UndecidedError(_NO_PERIOD)
            yield unit / slope * sign(slope)


def _common_multiple(first: Expression, second: Expression) -> Expression:
    if not is_rational(ratio := second / first):
        raise UndecidedError(_NO_PERIOD)
    return first * ratio.numerator()


def period_of(medium: Medium) -> Expression:
    """A proven period of the terms that switch."""
    formulas, x = _parts(medium)[0], medium.x
    if periods := list(_own_periods(formulas, x)):
        least = reduce(_common_multiple, periods)
        for period in (least, 2 * least):
            if all(is_proven_zero(_shifted(f, x, period) - _shifted(f, x, 0)) for f in formulas):
                return period
    raise UndecidedError(_NO_PERIOD)


def _shifted(formula: Expression, x: Expression, shift: Expression | int) -> Expression:
    """The formula at `x + shift`, with whole periods taken out of waves and stairs."""
    name, old = head(formula), formula.operands()
    if not name or not formula.has(x):
        return formula + shift if formula.has(x) else formula
    operands = [_shifted(operand, x, shift) for operand in old]
    if name in (*STAIRS, "sin", "cos"):
        turns = (operands[0] - _shifted(old[0], x, 0)).expand() / (1 if name in STAIRS else 2 * pi)
        if is_integer(turns):
            whole = turns if name in ("floor", "ceil") else 0
            return rebuild(formula, [_shifted(old[0], x, 0)]) + whole
    return rebuild(formula, operands)


def _response(medium: Medium, period: Expression) -> Row:
    """One solution on the whole line."""
    x, size, zero = medium.x, medium.size, SR.zero()
    chain, every = Chain(medium, zero, 1), range(size)
    last, following = (chain.index_of(period, side) for side in (-1, 1))
    names = [SR.symbol(f"state_constant_{k}") for k in every]
    on_pieces = along(chain, names, {}, [0, following]).on_pieces
    if following not in on_pieces:
        raise UndecidedError(_NO_PERIOD)
    final = state_of(on_pieces[following].formulas, medium.unknowns, x, period, 1)
    # The unknowns are the states of q and of h at 0.
    gain = [[tidy(derivative(final[i], names[j]) - int(i == j)) for j in every] for i in every]
    free = [tidy(substitute(entry, dict.fromkeys(names, 0))) for entry in final]
    rows = [[*gain[i], *(SR(-int(i == j)) for j in every), free[i]] for i in every]
    echelon = eliminate([*rows, *([*[zero] * size, *row, zero] for row in gain)], 2 * size)
    if not echelon.is_consistent():
        raise UndecidedError(_NO_PERIOD)
    solution = echelon.solution()
    book = along(chain, solution[:size], {}, [0, last])
    drift = found(chain[0].smooth.homogeneous.closed(zero, solution[size:])).formulas
    jumps = [chain[k].jump for k in range(1, following + 1)]
    has_impulses = any(not is_zero(c) for j in jumps if j for row in j.impulses for c in row)
    if has_impulses or book.domain != FormulaDomain(x):
        raise UndecidedError(_NO_PERIOD)
    count = call(floor, x / period)
    at = {x: x - period * count}
    return [
        substitute(book.formula(i), at) + count * substitute(h, at) for i, h in enumerate(drift)
    ]
