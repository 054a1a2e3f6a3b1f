"""The operations on series that need a decision: zero tests, quotients, roots and compositions."""

from collections.abc import Sequence
from typing import Any

from sage.rings.complex_arb import CBF
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ...symbolic import substitute, to_ball
from ...symbolic.trees import power
from ..series.blocks import (
    Algebraic,
    Composed,
    Linear,
    Member,
    composed_series,
    integral,
    value_and_slope,
)
from ..series.formulas import formula
from ..series.nodes import (
    ONE,
    ZERO,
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
from ..series.scalars import Z, first_nonzero, join, over, symbolic
from . import proofs
from .model import Model


def is_zero(node: Node) -> bool:
    """Whether the series is zero, with a proof either way."""
    if isinstance(node, Polynomial):
        return node is ZERO
    if node.known_zero is None:
        if proofs.shows_a_term(node):
            node.known_zero = False
        else:
            model = Model([node])
            node.known_zero = proofs.vanishes(model, model.fractions[node].top)
    return node.known_zero


def is_real(node: Node) -> bool:
    """Whether it is evident that all Taylor coefficients are real."""
    if node.field is QQ:
        return True

    def parts(part: Any) -> Sequence[Node]:
        data = part.base if isinstance(part, Linear) else part
        return [*part.children, *([data.start] if hasattr(data, "start") else [])]

    values = [
        symbolic(c)
        for part in below([node], parts)
        if isinstance(part, Polynomial)
        for c in part.value
    ]
    return all(not c.variables() and to_ball(c, CBF).imag().is_zero() for c in values)


def is_positive(node: Node) -> bool:
    """Whether it is evident that a series other than zero is positive for small positive `x`."""
    first = symbolic(node.coefficient(node.valuation()))
    return is_real(node) and not first.variables() and bool(to_ball(first, CBF).real() > 0)


def depth(node: Node) -> int:
    """The lowest depth that is known to hold the series."""
    if node.bound:
        model = Model([node])
        node.bound = model.depth(model.fractions[node])
    return node.bound


def normal_form(node: Node) -> Node:
    """The series as a quotient of polynomials in the members of blocks."""
    return Model([node]).simplified(node)


def annihilator(node: Node) -> list[Node]:
    """The coefficients, one level below the series, of an operator that kills it."""
    model = Model([node])
    fraction = model.fractions[node]
    return model.annihilator(fraction, max(model.depth(fraction), 1))


def divide(top: Node, bottom: Node) -> Node:
    """The quotient, if it is a power series."""
    if is_zero(bottom):
        raise ZeroDivisionError("division by the zero function")
    if first_nonzero(top.series(bottom.valuation())) is not None:
        raise ZeroDivisionError("the quotient has a pole at 0, so it is not a power series")
    return top / bottom


def trimmed(coefficients: Sequence[Node]) -> list[Node]:
    """The coefficients of an equation, with literal zeros, and none of them last."""
    result = [ZERO if is_zero(a) else a for a in coefficients]
    while result and result[-1] is ZERO:
        result.pop()
    if not result:
        raise ValueError("all coefficients are zero: every series solves this equation")
    return result


def algebraic_root(
    coefficients: Sequence[Node], start: Node, length: int, name: Expression | None = None
) -> Node:
    """The root of a polynomial that begins with the first ``length`` terms of ``start``."""
    coefficients, start = trimmed(coefficients), polynomial(start.series(length))
    value, slope = value_and_slope(coefficients, start)
    shift = first_nonzero(slope.series(length))
    if first_nonzero(value.series(length + (shift or 0))) is not None:
        raise ValueError("no root of the polynomial has these initial values")
    if shift is None:
        raise ValueError(
            "these initial values do not single out a simple root: give more of them, "
            "or remove a repeated factor of the polynomial"
        )
    if len(coefficients) == 2:
        return -coefficients[0] / coefficients[1]
    return Algebraic(name, start, length, *coefficients)


def unit_root(top: Node, bottom: Node, degree: int) -> Node:
    """The root that begins with 1 of a quotient that begins with 1."""
    if degree == 1 or top is bottom:
        return top / bottom
    name = power_formula(top, bottom, Z**0 / degree)
    return Algebraic(name, ONE, 1, -top, *[ZERO] * (degree - 1), bottom)


def power_formula(top: Node, bottom: Node, exponent: Expression) -> Expression | None:
    """The formula for a power of a quotient that begins with 1."""
    parts = formula(top, around=True), formula(bottom, around=True)
    return None if any(p is None for p in parts) else power(parts[0] / parts[1], exponent)


def composition(outer: Node, inner: Node) -> Node:
    """The composition with a series without constant term, which may be zero."""
    return ONE * outer.coefficient(0) if is_zero(inner) else compose(outer, inner)


def compose(outer: Node, inner: Node) -> Node:
    """The series ``outer(inner)``, for a nonzero inner series without constant term."""
    if inner is X:
        return outer
    inner_formula = formula(inner, around=True)
    images: dict[Node, Node] = {}
    forms: dict[Node, Node] = {}

    def parts(node: Any) -> Sequence[Node]:
        if isinstance(node, Derivative):
            # The chain rule would divide by the slope of the inner series, at a loss of depth.
            return [forms.get(node) or forms.setdefault(node, normal_form(node))]
        if isinstance(node, Linear):
            return [node.inner, node.right_side, *node.coefficients]
        return node.children

    def renamed(name: Expression | None) -> Expression | None:
        return (
            None if name is None or inner_formula is None else substitute(name, {Z: inner_formula})
        )

    for node in below([outer], parts):
        mapped = [images[part] for part in parts(node)]
        if isinstance(node, Polynomial):
            images[node] = _polynomial_at(node, inner)
        elif isinstance(node, Linear) and node.base is node and node.is_integral():
            images[node] = integral(
                mapped[1] * inner.derivative(), node.start, renamed(node.formula)
            )
        elif isinstance(node, Linear):
            images[node] = Composed(node.base, *mapped)
        elif isinstance(node, Algebraic):
            length = 1 if node.length == 1 else node.length * inner.valuation()
            K = join([node.field, inner.field])
            start = composed_series(
                over(node.start.value, K), over(inner.series(length), K), length
            )
            images[node] = Algebraic(renamed(node.formula), polynomial(start), length, *mapped)
        elif isinstance(node, OneSided) and not is_positive(inner):
            images[node] = mapped[0]
        elif isinstance(node, Named) and (name := renamed(node.formula)) is not None:
            images[node] = type(node)(mapped[0], name)
        else:
            images[node] = _rebuilt(node, mapped)
    return images[outer]


def _rebuilt(node: Node, parts: list[Any]) -> Node:
    if isinstance(node, Sum):
        return parts[0] + parts[1]
    if isinstance(node, Product):
        return parts[0] * parts[1]
    if isinstance(node, Quotient):
        return parts[0] / parts[1]
    if isinstance(node, Power):
        return parts[0] ** node.exponent
    return parts[0].member(node.index) if isinstance(node, Member) else parts[0]


def _polynomial_at(outer: Polynomial, inner: Node) -> Node:
    return total(inner ** int(k) * c for k, c in outer.value.dict().items())
