"""
Symbolic expressions for series, in the variable of series.

The formula of a block or of a ``Named`` node equals its series in a punctured neighbourhood of 0,
and so survives composition. That of a ``OneSided`` node does so for small positive `x`.
"""

from collections.abc import Callable, Sequence
from typing import Any

from sage.structure.element import Expression

from ...symbolic import derivative, substitute
from .blocks import Algebraic, Linear, Member
from .nodes import Derivative, Named, Node, OneSided, Polynomial, Power, Product, Sum, below
from .scalars import Z, symbolic


def _parts(node: Any) -> Sequence[Node]:
    if isinstance(node, Linear):
        return [node.inner]
    if isinstance(node, Member):
        return [node.block.inner]
    return () if isinstance(node, (Named, Algebraic)) else node.children


def formula(
    root: Node, name: Callable[[Any], Expression | None] = lambda block: None, around: bool = False
) -> Any:
    """
    The formula of a series, or ``None``; ``name`` is asked about blocks that have none.

    It holds for small positive `x`, and with ``around`` in a punctured neighbourhood of 0.
    """

    def is_skipped(node: Node) -> bool:
        return around and isinstance(node, OneSided)

    def needed(node: Node) -> Sequence[Node]:
        return node.children if is_skipped(node) else _parts(node)

    found: dict[Node, Any] = {}
    for node in below([root], needed):
        parts = [found[part] for part in needed(node)]
        found[node] = parts[0] if is_skipped(node) else _formula(node, parts, name)
        if found[node] is None:
            return None
    return found[root]


def is_one_sided(root: Node) -> bool:
    """Whether the formula of the series is only known to hold for small positive `x`."""
    return any(isinstance(node, OneSided) for node in below([root], _parts))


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
