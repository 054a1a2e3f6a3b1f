"""Elements of the rings and local solutions, as the route sees them."""

from collections.abc import Callable, Sequence
from functools import cached_property
from math import comb

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...local import LocalSolution, is_regular
from ...numerics import local_monomials
from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import Point, as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...numerics.irregular import borel_jet, borel_sum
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
from .limits import NoLimit
from .operator_transport import OperatorTransport
from .sources import Source, formula_value
from .walking import WalkingTransport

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
        return self._node.bound <= 1 or closures.depth(self._node) <= 1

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
        return _SeriesTransport(self._node)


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
        self._walker = SeriesWalker(node)

    def jets(self, path: Sequence[Number], length: int, bits: int) -> list[list[Ball]]:
        return self._walker.jets(path, length, bits)


class LocalSource(Source):
    """A formal solution. A divergent one is summed in a ``direction``, by default the point's."""

    def __init__(self, solution: LocalSolution, direction: Point | None = None) -> None:
        if not isinstance(solution, LocalSolution):
            raise TypeError("only a local solution is summed in a direction: give a path instead")
        self._solution, self._direction = solution, direction

    def engine(self) -> Carrier:
        return self._engine

    @cached_property
    def _engine(self) -> Carrier:
        space = self._solution.parent()
        is_finite = space.base_ring() is not SR and not space._place.is_infinite
        if not is_finite or not is_regular(space._coefficients, space._place):
            return _BorelTransport(self._solution, self._direction)
        initial = [as_number(c) for c in self._solution.coordinates()]
        return OperatorTransport(space.operator(), initial, as_number(space.point()))


class _BorelTransport:
    def __init__(self, solution: LocalSolution, direction: Point | None) -> None:
        self._solution, self._direction = solution, direction

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        if not route:
            return [borel_sum(self._solution, point, digits, self._direction) for point in points]
        return self._onward(lambda c, more: c.values(points, more, route), points, digits, route)

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        if not route:
            return borel_jet(self._solution, point, length, digits, self._direction)
        return self._onward(
            lambda c, more: c.jet(point, length, more, route), [point], digits, route
        )

    def _onward(
        self,
        ask: Callable[[Carrier, int], list[Ball]],
        points: Sequence[Number],
        digits: int,
        route: Sequence[Number],
    ) -> list[Ball]:
        """The sum at the first vertex of the route, continued along it."""
        operator, first = self._solution.parent().operator(), route[0]

        def compute(more: int, field: ComplexBallField) -> list[Ball]:
            initial = [as_number(c) for c in self.jet(first, operator.order(), more)]
            return [field(ball) for ball in ask(OperatorTransport(operator, initial, first), more)]

        return accurately(compute, digits, all(point.is_exact for point in [first, *points]))
