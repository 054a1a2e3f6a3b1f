"""
The termwise product of two D-finite series.

The shifts of `a_n b_n` lie in a space of finite dimension over the rational functions of `n`. A
relation among them holds wherever no leading coefficient of the two recurrences vanishes; it is
made to hold at the remaining integers by a factor that vanishes there.
"""

from math import factorial
from typing import Any

from ...constants import as_integer, kernel, roots
from ...errors import UndecidedError
from ...operators import DifferentialOperatorRing
from ..algebra import closures
from ..series.blocks import Solution
from ..series.nodes import ZERO, Named, Node, Polynomial, Sum, X, polynomial, total
from ..series.recursion import Recursion
from ..series.scalars import VARIABLE, convert, has_named, join, over, polynomials, vanishes

_MOST_SUMMANDS = 8


def _shifts(recurrence: list[Any], count: int) -> list[list[Any]]:
    """The terms `a_{n+k}` in the basis `a_n, a_{n+1}, ...`."""
    *lower, lead = recurrence
    field = lead.parent().fraction_field()
    rows = [[field(i == k) for i in range(len(lower))] for k in range(len(lower))]
    for k in range(count - len(lower)):
        n = lead.parent().gen() + k
        factors = [-p(n) / lead(n) for p in lower]
        rows.append(
            [
                sum(c * row[i] for c, row in zip(factors, rows[k:], strict=True))
                for i in range(len(lower))
            ]
        )
    return rows


def _relation(first: list[Any], second: list[Any]) -> list[Any]:
    count = (len(first) - 1) * (len(second) - 1) + 1
    ring = first[0].parent()
    if count == 1:
        return [ring.one()]
    vectors = [
        [a * b for a in u for b in v]
        for u, v in zip(_shifts(first, count), _shifts(second, count), strict=True)
    ]
    for used in range(1, count + 1):
        if found := kernel(
            [list(row) for row in zip(*vectors[:used], strict=True)], ring.fraction_field(), used
        ):
            break
    bottom = ring.one()
    for c in found[0]:
        bottom = bottom.lcm(c.denominator())
    return [c.numerator() * (bottom // c.denominator()) for c in found[0]]


def hadamard_product(first: Node, second: Node) -> Node:
    """The series whose coefficients are the products of those of two series of depth at most 1."""
    # The recurrence of a sum is much longer than those of its terms.
    return total(_product(a, b) for a in _summands(first) for b in _summands(second))


def _summands(node: Node) -> list[Node]:
    if isinstance(node, (Sum, Named)):
        parts = [part for child in node.children for part in _summands(child)]
        return (
            parts
            if len(parts) <= _MOST_SUMMANDS and all(closures.depth(p) <= 1 for p in parts)
            else [node]
        )
    return [node]


def _product(first: Node, second: Node) -> Node:
    for finite, other in ((first, second), (second, first)):
        if isinstance(finite, Polynomial):
            return total(
                X ** int(k) * c * other.coefficient(k) for k, c in finite.value.dict().items()
            )
    if closures.is_zero(first) or closures.is_zero(second):
        return ZERO
    equations: list[Any] = [closures.annihilator(node) for node in (first, second)]
    K, values = join(c.field for e in equations for c in e), join([first.field, second.field])
    if has_named(K):
        raise UndecidedError(
            "the Hadamard product needs equations over an exact field of constants"
        )
    ring, n = DifferentialOperatorRing(K, VARIABLE), polynomials(K).gen()
    recurrences = [
        [over(p, K) for p in ring([over(c.value, K) for c in e]).recurrence().list()]
        for e in equations
    ]
    relation = _relation(*recurrences)

    def term(k: int) -> Any:
        if k < 0:
            return values.zero()
        return convert(first.coefficient(k), values) * convert(second.coefficient(k), values)

    poles = {as_integer(root) for r in recurrences for root, _ in roots(r[-1])} - {None}
    for k in sorted({pole - j for pole in poles for j in range(len(relation))}):
        if not vanishes(sum(convert(p(k), values) * term(k + j) for j, p in enumerate(relation))):
            relation = [p * (n - k) for p in relation]
    # By Newton's formula, p(theta) is the sum of the differences of p at 0 times x^i D^i / i!.
    coefficients = [n * 0] * (1 + max(p.degree() for p in relation))
    for j, p in enumerate(relation):
        p = p(n - j)
        for i in range(p.degree() + 1):
            coefficients[i] += p[0] / factorial(i) * n ** (len(relation) - 1 - j + i)
            p = p(n + 1) - p
    nodes = [polynomial(c) for c in ring(coefficients).polynomial_coefficients()]
    start = polynomial(polynomials(values)([term(k) for k in range(Recursion(nodes).needed)]))
    is_guess = first.is_guess or second.is_guess
    return ZERO if start is ZERO else Solution(None, is_guess, start, ZERO, *nodes)
