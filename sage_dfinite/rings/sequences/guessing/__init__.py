"""Guessing an equation from Taylor coefficients."""

from collections.abc import Sequence

from ....errors import UndecidedError
from ...series.blocks import Solution
from ...series.nodes import ONE, ZERO, Node, X, polynomial
from ...series.scalars import convert, join, polynomials
from ..shapes import Constant
from .ansatz import by_elimination
from .relations import has_images
from .search import guessed


def guess(
    terms: Sequence[Constant],
    generators: Sequence[Node],
    spare: int,
    max_order: int | None,
    kind: str | None,
) -> Node:
    """The solution of an equation that the terms satisfy with ``spare`` of them over."""
    if kind not in (None, "differential", "algebraic"):
        raise ValueError(f"kind must be 'differential', 'algebraic' or None, not {kind!r}")
    K = join([*(c.parent() for c in terms), *(g.field for g in generators)])
    terms = [convert(c, K) for c in terms]
    known = polynomials(K)(terms)
    is_plain = all(g is X for g in generators) and has_images(K)
    if kind == "algebraic" and not is_plain:
        raise ValueError(
            "algebraic equations are guessed with polynomial coefficients, and over number fields "
            "of degree at most 4: leave out over=, or guess a differential equation"
        )
    if is_plain:
        found = guessed(terms, spare, max_order, kind) if known else None
    else:
        found = by_elimination(terms, generators, spare, max_order) if terms else None
    if found is not None:
        return found
    if len(terms) >= spare + 2 * known.degree() + 1:
        return Solution(None, True, ONE * known[0], polynomial(known.derivative()), ZERO, ONE)
    raise UndecidedError(
        f"no equation was found for these {len(terms)} coefficients: give more of them, "
        "or other functions in over="
    )
