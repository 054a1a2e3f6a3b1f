r"""
The series of all nodes on one disc, from the values of the blocks at its centre.

At the origin a linear equation may be singular. If the point is regular, the equation divided by
`a_r x^{-r}` reads `k^{\underline{r}} y_k = h_k - \sum_{i<r} [x^k] \, b_i x^i y^{(i)}`. Summing the
absolute values over `k \ge N` bounds the tail of the exact power series.
"""

from collections.abc import Sequence
from math import factorial, perm
from typing import Any, NamedTuple

from sage.rings.real_arb import RBF

from ...errors import UndecidedError
from ..algebra import closures
from ..algebra.model import Model
from ..series.blocks import EXP, SINE, Algebraic, Linear, Member, Solution, exponential, integral
from ..series.nodes import (
    ONE,
    ZERO,
    Derivative,
    Node,
    Polynomial,
    Power,
    Product,
    Quotient,
    Sum,
    X,
    below,
    polynomial,
)
from ..series.recursion import Recursion
from ..series.scalars import ball
from .discs import Matrix, Series, TooLarge, fundamental_matrix, norm, solution_tails, truncated

PROBE_LENGTH = 20
_LONGEST_HEAD = 2000
_NEAR_ZERO = 0.2371  # no simple point lies on this threshold


def has_state(node: Node) -> bool:
    """Whether the values of the node depend on the path, and not only on those of its parts."""
    return isinstance(node, Linear) and node.base not in (EXP, SINE)


def is_singular(block: Any) -> bool:
    """Whether the equation of the block is singular at the origin."""
    return bool(block.base.recursion.leading_valuation)


def _is_entire(block: Any) -> bool:
    """Whether 0 is the one singular point of the block's equation, and a regular one."""
    base = block.base
    if not all(isinstance(a, Polynomial) for a in (*base.coefficients, base.right_side)):
        return False
    return (
        is_singular(block) and base.coefficients[-1].value.is_term() and base.recursion.is_regular
    )


def _divides_by_exponential(node: Node) -> bool:
    return isinstance(node, Quotient) and getattr(node.children[1], "base", None) is EXP


def _equivalent(node: Any) -> Node:
    """A derivative, a root or the inverse of an exponential, in a form that is easy to bound."""
    if isinstance(node, Quotient):
        return node.children[0] * exponential(-node.children[1].inner)  # type: ignore[attr-defined]
    if isinstance(node, Derivative):
        return closures.normal_form(node)
    if node.is_radical():
        first, last = node.coefficients[0], node.coefficients[-1]
        slope = first.derivative() / first - last.derivative() / last
        logarithm = integral(slope / (ONE * (len(node.coefficients) - 1)))
        return node.start if closures.is_zero(slope) else exponential(logarithm) * node.start
    model = Model([node])
    (variable,) = [v for v, data in model.variables.items() if data.block is node]
    coefficients = model.relation(model.fractions[node], [variable])
    start = polynomial(node.series(Recursion(coefficients).needed))
    return Solution(None, False, start, ZERO, *coefficients)


class Disc(NamedTuple):
    """A path may come back to the origin on another branch, so the start is marked as such."""

    centre: Any
    radius: Any
    is_start: bool


class Graph:
    """The nodes as the numerics sees them, and their constants as balls."""

    def __init__(self) -> None:
        self._equivalents: dict[Node, Node] = {}
        self._orders: dict[tuple[Node, ...], list[Node]] = {}
        self._balls: dict[tuple[Node, int], Any] = {}

    def parts(self, node: Any) -> Sequence[Node]:
        """The nodes from whose series that of the node is computed."""
        if isinstance(node, (Derivative, Algebraic)) or _divides_by_exponential(node):
            if node not in self._equivalents:
                self._equivalents[node] = _equivalent(node)
            return [self._equivalents[node]]
        if isinstance(node, Linear):
            return (
                [*node.coefficients, node.right_side, node.slope, node.inner]
                if has_state(node)
                else [node.inner]
            )
        return node.children

    def order(self, roots: Sequence[Node]) -> list[Any]:
        """The nodes that the roots need, each after its parts."""
        if tuple(roots) not in self._orders:
            self._orders[tuple(roots)] = below(roots, self.parts)
        return self._orders[tuple(roots)]

    def balls(self, node: Polynomial, field: Any) -> Any:
        """The polynomial over balls."""
        key = node, field.precision()
        if key not in self._balls:
            self._balls[key] = field["u"]([ball(c, field) for c in node.value])
        return self._balls[key]


class Expansion:
    """
    Series in ``(x - centre) / radius``. ``values`` holds the members of the blocks at the centre.

    ``transitions`` receives for each block the series of the matrix that moves these values.
    """

    def __init__(
        self, graph: Graph, disc: Disc, length: int, values: dict[Any, Any], bounded: bool
    ) -> None:
        self._graph, (self._centre, self._radius, self._at_origin) = graph, disc
        self._length, self._values, self._bounded = length, values, bounded
        self._field = disc.centre.parent()
        self._ring = self._field["u"]
        self.series: dict[Node, Series] = {}
        self.members: dict[Node, list[Series]] = {}
        self.transitions: dict[Node, Matrix] = {}

    def of(self, roots: Sequence[Node]) -> list[Series]:
        """The series of some nodes."""
        nodes = self._graph.order(roots)
        if self._at_origin:
            self._length += sum(node.shift for node in nodes if isinstance(node, Quotient))
        for node in nodes:
            if node not in self.series:
                self.series[node] = self._expand(
                    node, [self.series[p] for p in self._graph.parts(node)]
                )
        return [self.series[root] for root in roots]

    def _exactly(self, terms: Any) -> Series:
        return truncated(terms, self._length, RBF.zero() if self._bounded else None)

    def _expand(self, node: Any, parts: list[Series]) -> Series:
        if isinstance(node, Polynomial):
            terms = self._graph.balls(node, self._field)
            if terms.degree() > 0:
                point = self._ring([self._centre, self._field(self._radius)])
                terms = terms.compose_trunc(point, terms.degree() + 1)
            return self._exactly(terms)
        if isinstance(node, Sum):
            return parts[0].plus(parts[1])
        if isinstance(node, Product):
            return parts[0].times(parts[1])
        if isinstance(node, Power):
            return parts[0].power(node.exponent)
        if isinstance(node, Quotient) and len(parts) == 2:
            top, bottom = (p.divided_by_power(node.shift if self._at_origin else 0) for p in parts)
            return top.times(bottom.inverse())
        if isinstance(node, Member):
            return self.members[node.block][node.index]
        if isinstance(node, Linear):
            self.members[node] = self._block(node, parts)
            return self.members[node][0]
        return parts[0]

    def _block(self, block: Linear, parts: list[Series]) -> list[Series]:
        if block.base is EXP:
            return [parts[0].exponential()]
        if block.base is SINE:
            i, half = self._field.gen(0), self._field(0.5)
            up, down = (parts[0].scaled(unit).exponential() for unit in (i, -i))
            return [up.scaled(-i * half).plus(down.scaled(i * half)), up.plus(down).scaled(half)]
        if self._at_origin and is_singular(block):
            return self._singular_block(block)
        if _is_entire(block) and abs(parts[-1].terms[0].mid()) < _NEAR_ZERO:
            return self._entire_block(block, parts[-1])
        if self._length == 1:
            return [
                self._exactly(self._ring([value])) for value in self._values[block][: block.order]
            ]
        system = self._system(block, parts)
        length = min(a.length for row in system for a in row)
        matrix = fundamental_matrix([[a.terms for a in row] for row in system], length)
        self.transitions[block] = matrix
        terms = [
            sum(y * value for y, value in zip(row, self._values[block], strict=True))
            for row in matrix
        ]
        tails = solution_tails(system, terms, length) if self._bounded else [None] * len(terms)
        return [Series(y, length, tail) for y, tail in zip(terms, tails, strict=True)][
            : block.order
        ]

    def _system(self, block: Linear, parts: list[Series]) -> list[list[Series]]:
        """The matrix for the members, and for the constant 1 if there is a right side."""
        *lower, lead, right_side, slope, _ = parts
        slope = slope.scaled(self._field(self._radius))
        factor, zero = slope.times(lead.inverse()), self._exactly(self._ring.zero())
        last = [a.times(factor).scaled(-self._field.one()) for a in lower]
        if block.right_side is not ZERO:
            last.append(right_side.times(factor))
        rows = [
            [slope if j == i + 1 else zero for j in range(len(last))]
            for i in range(block.order - 1)
        ]
        return [*rows, last] + [[zero] * len(last)] * (len(last) - block.order)

    def column_norms(self, block: Linear) -> Matrix:
        """Bounds for the norms of the entries of the block's transition matrix."""
        system = self._system(block, [self.series[part] for part in self._graph.parts(block)])
        length = min(a.length for row in system for a in row)
        columns = [
            [
                norm(y) + tail
                for y, tail in zip(column, solution_tails(system, column, length), strict=True)
            ]
            for column in zip(*self.transitions[block], strict=True)
        ]
        return [list(row) for row in zip(*columns, strict=True)]

    def _scaled_terms(self, node: Node, length: int, radius: Any) -> Any:
        powers = (self._field(radius) ** k for k in range(length))
        return self._ring(
            [ball(c, self._field) * p for c, p in zip(node.series(length), powers, strict=False)]
        )

    def _singular_block(self, block: Linear) -> list[Series]:
        n = self._length
        tails = [None] * block.order
        if self._bounded:
            tails = [size >> n for size in self._member_norms(block, 2 * self._radius)]
        return [
            Series(self._scaled_terms(block.member(j), n, self._radius), n, tail)
            for j, tail in enumerate(tails)
        ]

    def _entire_block(self, block: Linear, inner: Series) -> list[Series]:
        """Where the argument comes back to the singular point, sum the power series there."""
        size = norm(inner.terms) + (inner.tail if self._bounded else 0)
        if self._bounded and not size < 2:
            raise TooLarge
        radius = 4 * (size + 1).upper().ceil()
        bits = 2 * PROBE_LENGTH if self._bounded else self._field.precision()
        members = []
        for j, bound in enumerate(self._member_norms(block.base, radius)):
            count = (bits + int((bound + 1).log(2).upper())) // 2 + 1
            series = self._exactly(self._ring.zero())
            for c in reversed(self._scaled_terms(block.base.member(j), count, 1).list()):
                series = series.times(inner).plus(self._exactly(self._ring([c])))
            error = bound * (size / radius) ** count
            terms = [self._field(series.terms[k]).add_error(error) for k in range(series.length)]
            members.append(
                Series(
                    self._ring(terms), series.length, series.tail + error if self._bounded else None
                )
            )
        return members

    def _norms(self, nodes: Sequence[Node], radius: Any) -> list[Any]:
        values = initial_values(self._graph.order(nodes), self._field)
        disc = Disc(self._field.zero(), radius, True)
        wider = Expansion(self._graph, disc, PROBE_LENGTH, values, True)
        return [series.norm() for series in wider.of(nodes)]

    def _member_norms(self, block: Linear, radius: Any) -> list[Any]:
        """Bounds for the members of a singular block on a disc about the origin."""
        base, r = block.base, block.order
        if base is not block:
            return self._member_norms(
                base, self._norms([block.inner], radius)[0].upper().exact_rational()
            )
        if not base.recursion.is_regular:
            raise UndecidedError(
                "0 is an irregular singular point of an equation that defines this series, "
                "which may diverge"
            )
        *lower, lead = base.coefficients
        ratios = [X ** (r - i) * a / lead for i, a in enumerate(lower)] + [
            X**r * base.right_side / lead
        ]
        *sizes, forcing = self._norms(ratios, 2 * radius)

        def growth(n: int) -> Any:
            return sum((size / perm(n - i, r - 1 - i) for i, size in enumerate(sizes)), RBF.zero())

        n = PROBE_LENGTH + r
        while not 2 * growth(n) < n - r + 1:
            n *= 2
            if n > _LONGEST_HEAD:
                raise TooLarge
        head = [RBF(c.above_abs()) for c in self._scaled_terms(base, n, 2 * radius)]
        moments = [sum((perm(k, i) * c for k, c in enumerate(head)), RBF.zero()) for i in range(r)]
        rest = (forcing + sum(s * m for s, m in zip(sizes, moments, strict=True))) / (
            n - r + 1 - growth(n)
        )
        return [(moments[0] + rest) * factorial(j) / RBF(radius) ** j for j in range(r)]


def initial_values(nodes: Sequence[Any], field: Any) -> dict[Any, list[Any]]:
    """The members at the origin of the blocks among the nodes, and a 1 for a right side."""
    return {
        block: [ball(block.base.coefficient(j), field) * factorial(j) for j in range(block.order)]
        + [field.one()] * (block.right_side is not ZERO)
        for block in filter(has_state, nodes)
    }
