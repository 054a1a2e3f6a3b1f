"""
A series for given values of its parameters.

Its graph is built anew, equation by equation. That gives the series with the values in its
coefficients only if no division in the recurrences becomes one by zero, so each is checked.
"""

from collections.abc import Sequence
from typing import Any

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import parameter_field, parameters
from ...operators.substitutions import Map, symbols_in
from ..series.blocks import Algebraic, Composed, Member, Solution
from ..series.nodes import ZERO, Derivative, Named, Node, Polynomial, Quotient, X, below, total
from ..series.scalars import Z, constant, ground, symbolic
from . import closures
from .initial_values import Equation

_DEGENERATE = "the series degenerates for these values: define it anew with them"


def _parts(node: Any) -> Sequence[Node]:
    return [a for a in node.arguments if isinstance(a, Node)]


def symbols_of(node: Node) -> tuple[Expression, ...]:
    """The parameters that occur in the data of a series."""
    if not parameters(node.field):
        return ()
    leaves = (part for part in below([node], _parts) if isinstance(part, Polynomial))
    return symbols_in([symbolic(leaf.value) for leaf in leaves], Z)


def constants_after(K: Any, function: Map) -> Any:
    """The field that holds the images of the constants."""
    if K is SR:
        return K
    images = [function(SR.symbol(name)) for name in parameters(K)]
    field = parameter_field(map(str, symbols_in(images, Z)), ground(K))
    try:
        for image in images:
            constant(image, field)
    except ValueError:
        return SR
    return field


def specialised(root: Node, function: Map, K: Any) -> Node:
    """The series after a substitution in the parameters, with constants in ``K``."""
    images: dict[Node, Node] = {}

    def scalar(c: Any) -> Any:
        return constant(function(symbolic(c)), K)

    def named(formula: Expression | None) -> Expression | None:
        return None if formula is None else function(formula)

    def image(node: Any) -> Node:
        if not parameters(node.field):
            return node
        if isinstance(node, Polynomial):
            return total(X**k * scalar(c) for k, c in enumerate(node.value))
        if isinstance(node, Solution):
            equation = _equation(node, images)
            length = max(node.recursion.needed, equation.recursion.needed)
            found = equation.solution(
                {k: scalar(node.coefficient(k)) for k in range(length)}, node.is_guess
            )
            is_alike = node.formula is not None and equation.recursion.free == node.recursion.free
            return Named(found, named(node.formula)) if is_alike and found is not ZERO else found
        if isinstance(node, Composed | Member):
            block, order = (node.block, node.index) if isinstance(node, Member) else (node, 0)
            outer = images[block.base]
            for _ in range(order):
                outer = outer.derivative()
            return closures.composition(outer, images[block.inner] if block.inner is not X else X)
        parts = [images[child] for child in node.children]
        if isinstance(node, Algebraic):
            return closures.algebraic_root(
                parts, images[node.start], node.length, named(node.formula)
            )
        if isinstance(node, Named):
            return type(node)(parts[0], named(node.formula))
        if isinstance(node, Derivative):
            return parts[0].derivative()
        if isinstance(node, Quotient) and (
            closures.is_zero(parts[1]) or parts[1].valuation() != node.shift
        ):
            raise ValueError(_DEGENERATE)
        return closures._rebuilt(node, parts)

    for node in below([root], _parts):
        images[node] = image(node)
    return images[root]


def _equation(node: Solution, images: dict[Node, Node]) -> Equation:
    coefficients = [images[c] for c in node.coefficients]
    if closures.is_zero(coefficients[-1]):
        raise ValueError(_DEGENERATE)
    equation = Equation(coefficients, images[node.right_side])
    if equation.recursion.shift != node.recursion.shift:
        raise ValueError(_DEGENERATE)
    return equation
