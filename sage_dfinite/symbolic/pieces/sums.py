r"""
The textbook form `f_0(x) + \sum_j f_j(x) H(x - c_j) + \sum_{j,k} s_{jk} \delta^{(k)}(x - c_j)`.

It is found term by term, so switching points that are symbols need not be in a known order.
"""

from collections.abc import Iterable, Iterator
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from sage.functions.generalized import heaviside
from sage.functions.trig import sin
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..derivatives import derivative
from ..trees import call, head, rebuild
from ..zero import is_proven_zero, is_zero
from .crossings import linear_root, value_at
from .impulses import impulse, impulses_at
from .points import far_end, inner_point
from .resolution import (
    STAIRS,
    EndlessPieces,
    Piece,
    has_switches,
    impulse_order,
    pieces_from,
    pieces_of,
)


class Step(NamedTuple):
    """What is added from a point on, and the factors of the impulses there."""

    point: Expression
    change: Expression
    impulses: list[Expression]


def step_sum(formula: Expression, x: Expression) -> tuple[Expression, list[Step]]:
    """
    The formula on the far left, and the steps. They must be finitely many.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.pieces import step_sum
        sage: step_sum(abs(x - var('c')) + 3*dirac_delta(x - c), x)
        (c - x, [Step(point=c, change=-2*c + 2*x, impulses=[3])])
    """
    first, steps = SR.zero(), list[Step]()
    for term in _terms(formula, x):
        pieces = pieces_of([term], x, far_end(-1), far_end(1))
        first += pieces[0].formulas[0]
        for before, (point, _, (after,)) in pairwise(pieces):
            change, impulses = after - before.formulas[0], impulses_at(term, x, point)
            k = next((k for k, s in enumerate(steps) if is_proven_zero(s.point - point)), None)
            if k is not None:
                old = steps.pop(k)
                pairs = zip_longest(old.impulses, impulses, fillvalue=SR.zero())
                change, impulses = old.change + change, [a + b for a, b in pairs]
            steps.append(Step(point, change, impulses))
    return first, steps


def is_zero_by_steps(formula: Expression) -> bool | None:
    """Whether a formula vanishes on each piece and has no impulse; ``None`` if not known."""
    for x in (x for x in formula.variables() if has_switches([formula], x)):
        try:
            first, steps = step_sum(formula, x)
            parts = [first, *(part for step in steps for part in (step.change, *step.impulses))]
            is_plain = not any(has_switches(parts, symbol) for symbol in formula.variables())
            if is_plain and all(map(is_proven_zero, parts)):
                return True
            if is_plain and _shows_value(
                pieces_of([formula], x, far_end(-1), far_end(1)), formula, x
            ):
                return False
        except EndlessPieces:
            if _shows_value(list(islice(pieces_from([formula], x, SR.zero(), 1), 8)), formula, x):
                return False
        except (UndecidedError, ValueError):
            continue
    return None


def _shows_value(pieces: list[Piece], formula: Expression, x: Expression) -> bool:
    ends = (piece.right for piece in pieces if not piece.right.is_infinity())
    values = (
        value_at(f, x, (2 * inner_point(a, b) + inner_point(a, inner_point(a, b))) / 3)
        for a, b, (f,) in pieces
    )
    return any(impulses_at(formula, x, end) for end in ends) or any(
        value is not None and not is_zero(value) for value in values
    )


def _terms(formula: Expression, x: Expression) -> Iterator[Expression]:
    name, operands = head(formula), formula.operands()
    rough = [k for k, operand in enumerate(operands) if has_switches([operand], x)]
    if name == "+" and rough:
        yield from (term for operand in operands for term in _terms(operand, x))
    elif name == "*" and len(rough) == 1:
        inner = operands.pop(rough[0])
        yield from (rebuild(formula, operands) * term for term in _terms(inner, x))
    else:
        yield formula


def sum_of_steps(first: Expression, steps: Iterable[Step], x: Expression) -> Expression:
    """The formula that :func:`step_sum` takes apart."""
    for point, change, impulses in steps:
        first += change * call(heaviside, x - point)
        first += sum(c * impulse(x - point, k) for k, c in enumerate(impulses))
    return first


def step_derivative(formula: Expression, x: Expression) -> Expression:
    """
    The derivative in the sense of distributions.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.pieces import step_derivative
        sage: step_derivative(cos(x)*heaviside(x) + abs(x - 1), x)
        -heaviside(x)*sin(x) + dirac_delta(x) + 2*heaviside(x - 1) - 1
    """
    if not has_switches([formula], x):
        return derivative(formula, x)
    return sum((_term_derivative(term, x) for term in _terms(formula, x)), SR.zero())


def _term_derivative(term: Expression, x: Expression) -> Expression:
    if (parts := _one_step(term, x)) is not None:
        # The step keeps its direction, as a reader expects.
        factor, node, point, height = parts
        return derivative(factor, x) * node + height * impulse(x - point)
    try:
        first, steps = step_sum(term, x)
    except EndlessPieces:
        return _by_rules(term, x)
    derived = []
    for point, change, impulses in steps:
        if (height := value_at(change, x, point)) is None:
            raise UndecidedError(f"{term} has no derivative at {x} = {point}")
        height = SR.zero() if is_proven_zero(height) else height
        derived.append(Step(point, derivative(change, x), [height, *impulses]))
    return sum_of_steps(derivative(first, x), derived, x)


def _one_step(term: Expression, x: Expression) -> tuple[Expression, ...] | None:
    """For a smooth multiple of ``heaviside(x - c)`` or its mirror: the two, `c` and the jump."""
    operands = term.operands() if head(term) == "*" else [term]
    rough = [operand for operand in operands if has_switches([operand], x)]
    if len(rough) != 1 or head(node := rough[0]) != "heaviside":
        return None
    gap, factor = node.operands()[0], term / node
    point = None if has_switches([gap], x) else linear_root(gap, x)
    if point is None or str(slope := derivative(gap, x)) not in ("1", "-1"):
        return None
    if (height := value_at(factor, x, point)) is None:
        return None
    return factor, node, point, SR.zero() if is_proven_zero(height) else slope * height


def _by_rules(formula: Expression, x: Expression) -> Expression:
    """For infinitely many switching points: a smooth multiple of a function of a smooth one."""
    name, operands = head(formula), formula.operands()
    rough = [k for k, operand in enumerate(operands) if has_switches([operand], x)]
    if not has_switches([formula], x):
        return derivative(formula, x)
    if name == "*" and len(rough) == 1:
        inner = operands.pop(rough[0])
        factor = rebuild(formula, operands)
        return derivative(factor, x) * inner + factor * step_derivative(inner, x)
    if rough or name in ("max", "min"):
        raise UndecidedError(f"cannot differentiate {formula} across its switching points")
    gap, slope = operands[0], derivative(operands[0], x)
    if (order := impulse_order(formula)) is not None:
        return slope * impulse(gap, order + 1)
    if name in STAIRS:
        comb = pi * slope * impulse(call(sin, pi * gap))
        return slope - comb if name == "frac" else comb
    if name == "abs":
        return slope * (2 * call(heaviside, gap) - 1)
    return (1 + (name == "sgn")) * slope * impulse(gap)
