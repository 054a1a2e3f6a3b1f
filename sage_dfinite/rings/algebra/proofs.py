"""
Deciding whether a polynomial in the members of blocks is the zero series.

A Taylor coefficient that is not zero settles the question one way. Otherwise the polynomial and its
derivatives are vectors over the ring of the earlier blocks. Elimination finds a linear relation
among them, with each pivot tested in turn by this same procedure. The relation is a differential
equation, and its indicial polynomial says how many Taylor coefficients must vanish.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from sage.rings.rational_field import QQ

from ...constants import parameters
from ..series.nodes import Node, below
from ..series.recursion import Recursion
from ..series.scalars import first_nonzero

if TYPE_CHECKING:
    from .model import Model


class Fraction(NamedTuple):
    """The denominator is not the zero series, and holds no algebraic variable."""

    top: Any
    bottom: Any


def shows_a_term(node: Node) -> bool:
    """Whether a cheap look at the first terms proves that the series is not zero."""
    lengths = (1, 4) if parameters(node.field) else (1, 6, 16)
    return any(first_nonzero(node.series(length)) is not None for length in lengths)


def vanishes(model: "Model", p: Any) -> bool:
    """Whether the polynomial is the zero series."""
    if p.is_constant():
        return not p
    if p not in model.decided:
        model.decided[p] = _vanishes(model, p)
    return model.decided[p]


def _vanishes(model: "Model", p: Any) -> bool:
    members = model.members_in(p)
    if members and len(p.monomials()) == 1 and not parameters(model.field) and p not in members:
        return any(vanishes(model, v) for v in members)
    node = model.node(p)
    if not members:
        return first_nonzero(node.series(p.degree(model.x) + 1)) is None
    if shows_a_term(node):
        return False
    if model.ring.base_ring() is QQ:
        factors = [q for q, _ in p.factor()]
        if len(factors) > 1 or factors[0].degree() < p.degree():
            return any(vanishes(model, q) for q in sorted(factors, key=_cost))
    block = _first_to_eliminate(model, members)
    upper = [v for v, data in model.variables.items() if data.block is block]
    relation = first_relation(model, model.derivatives(Fraction(p, model.one)), upper)
    needed = Recursion([model.node(c) for c in relation]).needed
    length = 1
    while first_nonzero(node.series(min(length, needed))) is None:
        if length >= needed:
            return True
        length *= 4
    return False


def _first_to_eliminate(model: "Model", members: Sequence[Any]) -> Node:
    """Of the blocks on which no other depends, the one whose equation would swell the most."""
    blocks = dict.fromkeys(model.variables[v].block for v in members)
    needed = set(below(child for block in blocks for child in block.children))
    sizes = {block: 0 for block in blocks if block not in needed}
    for data in model.variables.values():
        if data.block in sizes:
            sizes[data.block] += sum(len(p.monomials()) for p in data.derivative)
    return max(sizes, key=sizes.__getitem__)


def _cost(p: Any) -> tuple[int, int]:
    return len(p.monomials()), p.degree()


def _entries(p: Any, places: Sequence[int]) -> dict[tuple[int, ...], Any]:
    """The coefficients of a polynomial with respect to the variables in the given places."""
    groups: dict[tuple[int, ...], dict[Any, Any]] = {}
    for exponents, c in p.dict().items():
        rest = list(exponents)
        for i in places:
            rest[i] = 0
        groups.setdefault(tuple(exponents[i] for i in places), {})[tuple(rest)] = c
    return {key: p.parent()(terms) for key, terms in groups.items()}


def _without_content(row: dict[Any, Any]) -> dict[Any, Any]:
    entries = sorted(row.values(), key=_cost)
    common = entries[0]
    for p in entries[1:]:
        if common.is_constant():
            break
        common = common.gcd(p)
    scale = ~entries[0].lc()
    if common.is_constant():
        return {key: p * scale for key, p in row.items()}
    return {key: (p // common) * (scale * common.lc()) for key, p in row.items()}


def first_relation(
    model: "Model", fractions: Iterable[Fraction], upper: Sequence[Any]
) -> list[Any]:
    """
    The coefficients of a relation among the first fractions; the last is not the zero series.

    The coefficients are free of the variables ``upper``, as the denominators must be. A row holds
    the entries of a vector under tuples, and its combination of the fractions under integers.
    """
    places = [model.ring.gens().index(v) for v in upper]
    echelon: list[tuple[Any, dict[Any, Any]]] = []
    for count, (top, bottom) in enumerate(fractions):
        row: dict[Any, Any] = {**_entries(top, places), count: bottom}
        for pivot, other in echelon:
            if pivot in row:
                common = row[pivot].gcd(other[pivot])
                a, b = other[pivot] // common, row[pivot] // common
                zero = model.ring.zero()
                row = {
                    k: model.reduce(a * row.get(k, zero) - b * other.get(k, zero))
                    for k in row | other
                }
                row = _without_content({k: p for k, p in row.items() if p and k != pivot})
        for key in sorted((k for k in row if isinstance(k, tuple)), key=lambda k: _cost(row[k])):
            if not vanishes(model, row[key]):
                echelon.append((key, row))
                break
            del row[key]
        else:
            row = _without_content(row)
            return [row.get(i, model.ring.zero()) for i in range(count + 1)]
    raise AssertionError("the fractions span a space of finite dimension")
