r"""
The limit of a DD-finite function at a singular point of its D-finite parts.

No local basis describes `\exp(\mathrm{Li}_2(x))` at 1. But sums, products, `\exp`, `\sin` and
`\cos` are continuous, and so is a quotient whose denominator does not tend to 0.
"""

from collections.abc import Callable, Sequence

from sage.rings.complex_arb import ComplexBall, ComplexBallField

from ...numerics.arithmetic.balls import Ball
from ...rings.algebra import closures
from ...rings.series.blocks import EXP, SINE, Linear, Member
from ...rings.series.nodes import Named, Node, Power, Product, Quotient, Sum, below
from .accuracy import accurately
from .limits import UndecidedLimit


def is_d_finite(node: Node) -> bool:
    """Whether the series has an equation with polynomial coefficients."""
    return node.bound <= 1 or closures.depth(node) <= 1


def _arguments(node: Node) -> Sequence[Node]:
    """The series of which a node that is not D-finite is a continuous function."""
    if is_d_finite(node):
        return ()
    block = node.block if isinstance(node, Member) else node
    if isinstance(block, Linear) and block.base in (EXP, SINE):
        return [block.inner]
    return node.children if isinstance(node, Sum | Product | Power | Named | Quotient) else ()


def parts_of(root: Node) -> list[Node]:
    """The series from whose limits that of the root follows."""
    return [node for node in below([root], _arguments) if not _arguments(node)]


def limit_by_parts(root: Node, part_limit: Callable[[Node, int], Ball], digits: int) -> Ball:
    """``part_limit(node, digits)`` is the limit of one of the parts."""

    def compute(more: int, field: ComplexBallField) -> list[Ball]:
        found: dict[Node, ComplexBall] = {}
        for node in below([root], _arguments):
            balls = [found[argument] for argument in _arguments(node)]
            found[node] = _applied(node, balls) if balls else field(part_limit(node, more))
        return [found[root]]

    return accurately(compute, digits, True)[0]


def _applied(node: Node, balls: list[ComplexBall]) -> ComplexBall:
    first = balls[0]
    if isinstance(node, Quotient):
        if not balls[1].is_nonzero():
            raise UndecidedLimit(
                "cannot find the limit at this singular point, where a denominator may vanish: "
                "evaluate the function beside it"
            )
        return first / balls[1]
    if isinstance(node, Member):
        return first.cos() if node.index else first.sin()
    if isinstance(node, Linear):
        return first.exp() if node.base is EXP else first.sin()
    return node.compute(1, *map(first.parent()["u"], balls))[0]
