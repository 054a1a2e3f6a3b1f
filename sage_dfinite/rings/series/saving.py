"""The defining data of a series: its nodes in a flat list, each referring to earlier ones."""

from collections.abc import Sequence
from typing import Any

from sage.symbolic.ring import SR

from .blocks import EXP, SINE, Algebraic, Composed, Member, Solution
from .nodes import (
    Derivative,
    Named,
    Node,
    OneSided,
    Polynomial,
    Power,
    Product,
    Quotient,
    Sum,
    X,
    below,
    polynomial,
    total,
)
from .scalars import constant, has_named, symbolic

_KINDS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        Sum,
        Product,
        Power,
        Quotient,
        Derivative,
        Named,
        OneSided,
        Solution,
        Composed,
        Member,
        Algebraic,
    )
}
_READY = {"exp": EXP, "sin": SINE}


def to_data(root: Node) -> list[tuple[Any, ...]]:
    """The list from which :func:`from_data` builds the series; ``[i]`` stands for entry ``i``."""
    nodes = below([root], lambda node: [a for a in node.arguments if isinstance(a, Node)])
    places, ready = {node: i for i, node in enumerate(nodes)}, {v: k for k, v in _READY.items()}

    def entry(node: Any) -> tuple[Any, ...]:
        if node in ready:
            return (ready[node],)
        if not isinstance(node, Polynomial):
            return type(node).__name__, *(
                [places[a]] if isinstance(a, Node) else a for a in node.arguments
            )
        if has_named(node.field):
            return "symbolic", [symbolic(c) for c in node.value]
        return "polynomial", node.value

    return [entry(node) for node in nodes]


def from_data(data: Sequence[tuple[Any, ...]]) -> Node:
    """The series with this defining data."""
    nodes: list[Node] = []
    for kind, *arguments in data:
        if kind in _READY:
            nodes.append(_READY[kind])
        elif kind == "polynomial":
            nodes.append(polynomial(*arguments))
        elif kind == "symbolic":
            nodes.append(total(X**k * constant(c, SR) for k, c in enumerate(arguments[0])))
        else:
            nodes.append(
                _KINDS[kind](*(nodes[a[0]] if isinstance(a, list) else a for a in arguments))
            )
    return nodes[-1]
