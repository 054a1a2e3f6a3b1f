"""Elements of the rings, as the route sees them."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from math import comb

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression

from ...local import is_regular
from ...numerics import local_monomials
from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...rings.algebra import closures
from ...rings.series.blocks import Algebraic, Linear
from ...rings.series.formulas import formula
from ...rings.series.nodes import Named, Node, Polynomial, Power, Product, Quotient, Sum, below
from ...rings.series.scalars import Z
from ...rings.values.analytic import exact_number, rational_operator
from ...rings.values.continuation import SeriesWalker
from ...symbolic.singular_arguments import is_entire
from .accuracy import accurately
from .carrier import Carrier
from .limits import NoLimit, UndecidedLimit
from .operator_transport import OperatorTransport
from .series_limits import is_d_finite, limit_by_parts, parts_of
from .sources import Source, formula_value
from .walking import WalkingTransport, rays

# The annihilator of a sum or product costs more than the values of its parts from this order on.
_MOST_ORDER = 8


class SeriesSource(Source):
    """An element of a ring of differentially definable functions."""

    def __init__(self, node: Node) -> None:
        self._node, self.is_real = node, closures.is_real(node)

    @cached_property
    def _entire_formula(self) -> Expression | None:
        found = formula(self._node)
        return found if found is not None and is_entire(found, Z) else None

    def outright(self, point: Number, digits: int) -> Ball | None:
        if not (point.is_exact and point.coarse.is_zero()):
            return None
        value = exact_number(self._node.coefficient(0))
        return accurately(lambda _, field: [value.ball(field)], digits, True)[0]

    def prefers_formula(self, point: Number) -> bool:
        return True

    def by_entire_formula(self, point: Number, digits: int) -> Ball | None:
        found = self._entire_formula
        return None if found is None else formula_value(found, Z, point, digits)

    def prefers_engine(self, points: Sequence[Number], digits: int) -> bool:
        return self._is_d_finite

    @cached_property
    def _is_d_finite(self) -> bool:
        return is_d_finite(self._node)

    def engine(self) -> Carrier | None:
        return self._engine

    @cached_property
    def _engine(self) -> Carrier | None:
        node = self._node
        if _operands(node) and not (self._is_d_finite and _order_bound(node) <= _MOST_ORDER):
            return _ByParts(node)
        if not self._is_d_finite or closures.is_zero(node):
            return None
        operator = rational_operator(closures.annihilator(node))
        if not is_regular(operator, 0):
            return None
        pairs = [(as_number(exponent), log) for exponent, log in local_monomials(operator, 0)]
        initial = [
            exact_number(node.coefficient(int(e.real)))
            if isinstance(e, Gaussian) and e.is_natural and not log
            else Gaussian(0)
            for e, log in pairs
        ]
        return OperatorTransport(operator, initial, Gaussian(0))

    def walker(self) -> Carrier:
        return self._walker

    @cached_property
    def _walker(self) -> Carrier:
        return _SeriesTransport(self._node)

    def is_singular_at(self, point: Number) -> bool:
        """Whether the function is D-finite, and its equation truly singular at the point."""
        engine = self._engine if self._is_d_finite else None
        return isinstance(engine, OperatorTransport) and bool(engine.true_singular_point(point))


def _order_bound(root: Node) -> int:
    """About the order of the annihilator of a D-finite series, at most."""
    orders: dict[Node, int] = {}
    for node in below([root]):
        parts = [orders[child] for child in node.children]
        if isinstance(node, Linear):
            order = node.order * orders[node.inner] + orders[node.right_side] - 1
        elif isinstance(node, Algebraic):
            order = 1 if node.is_radical() else len(parts) - 1
        elif isinstance(node, Power):
            order = comb(parts[0] + node.exponent - 1, parts[0] - 1)
        elif isinstance(node, Product | Quotient):
            order = parts[0] * parts[1]
        else:
            order = 1 if isinstance(node, Polynomial) else sum(parts)
        orders[node] = min(order, _MOST_ORDER + 1)
    return orders[root]


def _operands(node: Node) -> Sequence[Node]:
    return node.children if isinstance(node, Sum | Product | Power | Named) else ()


class _ByParts:
    """A polynomial in other series, each of which takes the fast engine if it can."""

    def __init__(self, root: Node) -> None:
        leaves = (node for node in below([root], _operands) if not _operands(node))
        self._root, self._sources = root, {leaf: SeriesSource(leaf) for leaf in leaves}

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        def compute(more: int, field: ComplexBallField) -> list[Ball]:
            parts = [_part_values(part, points, more, route) for part in self._sources.values()]
            columns = zip(*parts, strict=True)
            return [self._jet([[ball] for ball in balls], 1, field)[0] for balls in columns]

        try:
            return accurately(compute, digits, all(point.is_exact for point in points))
        except NoLimit as part:
            raise part.for_the_whole() from None

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        def compute(more: int, field: ComplexBallField) -> list[Ball]:
            parts = self._sources.values()
            jets = [_carrier(part).jet(point, length, more, route) for part in parts]
            return self._jet(jets, length, field)

        return accurately(compute, digits, point.is_exact)

    def _jet(self, jets: Sequence[list[Ball]], length: int, field: ComplexBallField) -> list[Ball]:
        found = {leaf: field["u"](jet) for leaf, jet in zip(self._sources, jets, strict=True)}
        for node in below([self._root], _operands):
            if node not in found:
                found[node] = node.compute(length, *(found[part] for part in node.children))
        return [found[self._root][k] for k in range(length)]


def _carrier(part: SeriesSource) -> Carrier:
    return part.engine() or part.walker()


def _part_values(
    part: SeriesSource, points: Sequence[Number], digits: int, route: Sequence[Number]
) -> list[Ball]:
    balls = [part.by_entire_formula(point, digits) for point in points]
    return _carrier(part).values(points, digits, route) if any(b is None for b in balls) else balls


class _SeriesTransport(WalkingTransport):
    def __init__(self, node: Node) -> None:
        super().__init__(Gaussian(0), True, False)
        self._node, self._walker = node, SeriesWalker(node)
        self._parts = {part: SeriesSource(part) for part in parts_of(node) if part is not node}

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        # No walk reaches a singular point, and only the end of a ray can be one.
        ends, parts = (ray[-1] for ray in rays(points, [self.origin, *route][-1])), self._parts
        singular = {k for k in ends if any(p.is_singular_at(points[k]) for p in parts.values())}
        others = [point for k, point in enumerate(points) if k not in singular]
        found = iter(super().values(others, digits, route) if others else ())
        return [
            self._limit(point, digits, route) if k in singular else next(found)
            for k, point in enumerate(points)
        ]

    def _limit(self, point: Number, digits: int, route: Sequence[Number]) -> Ball:
        def part_limit(part: Node, more: int) -> Ball:
            return _part_values(self._parts[part], [point], more, route)[0]

        try:
            return limit_by_parts(self._node, part_limit, digits)
        except (NoLimit, UndecidedLimit) as error:
            refusal = error.for_the_whole() if isinstance(error, NoLimit) else error
        # The singular factors may cancel, and then a walk does arrive.
        with suppress(ValueError):
            return super().values([point], digits, route)[0]
        raise refusal

    def jets(self, path: Sequence[Number], length: int, bits: int) -> list[list[Ball]]:
        return self._walker.jets(path, length, bits)
