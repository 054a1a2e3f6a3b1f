"""Symbolic expressions for series, in the variable of series."""

from collections.abc import Callable, Sequence
from typing import Any

from sage.structure.element import Expression

from ...symbolic import derivative, substitute
from .blocks import Algebraic, Linear, Member
from .nodes import Derivative, Named, Node, Polynomial, Power, Product, Sum, below
from .scalars import Z, symbolic


def _parts(node: Any) -> Sequence[Node]:
    if isinstance(node, Linear):
        return [node.inner]
    if isinstance(node, Member):
        return [node.block.inner]
    return () if isinstance(node, (Named, Algebraic)) else node.children


def formula(root: Node, name: Callable[[Any], Expression | None] = lambda block: None) -> Any:
    """The formula of a series, or ``None``; ``name`` is asked about blocks that have none."""
    found: dict[Node, Any] = {}
    for node in below([root], _parts):
        parts = [found[part] for part in _parts(node)]
        found[node] = _formula(node, parts, name)
        if found[node] is None:
            return None
    return found[root]


def _formula(node: Any, parts: list[Expression], name: Callable[[Any], Any]) -> Any:
    if isinstance(node, Polynomial):
        return symbolic(node.value)
    if isinstance(node, (Named, Algebraic)):
        return name(node) if node.formula is None else node.formula
    if isinstance(node, (Linear, Member)):
        block, order = (node.block, node.index) if isinstance(node, Member) else (node, 0)
        outer = name(block.base) if block.base.formula is None else block.base.formula
        if outer is None:
            return None
        return substitute(derivative(outer, Z, order), {Z: parts[0]})
    if isinstance(node, Derivative):
        return derivative(parts[0], Z)
    if isinstance(node, Power):
        return parts[0] ** node.exponent
    if isinstance(node, Sum):
        return parts[0] + parts[1]
    return parts[0] * parts[1] if isinstance(node, Product) else parts[0] / parts[1]
