"""
Power series as a graph of operations.

Arithmetic only adds a node. Nodes with the same arguments are one object, so they share their
Taylor coefficients, which are computed on demand by FLINT. All walks of the graph are loops, and
a sum of many thousands of terms is no harder than a short one.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from operator import add
from typing import Any

from sage.misc.weak_dict import WeakValueDictionary
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ...constants import as_rational
from .scalars import first_nonzero, has_named, join, over, polynomials

_interned: "WeakValueDictionary[Any, Any]" = WeakValueDictionary()


class _Tree:
    """An expression as a key, without Sage's ``==``."""

    def __init__(self, expression: Expression) -> None:
        self._expression = expression

    def __hash__(self) -> int:
        return hash(self._expression)

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, _Tree) and self._expression.is_trivially_equal(other._expression)


class _Interning(type):
    def __call__(cls, *arguments: Any) -> Any:
        key = (cls, *map(cls.key, arguments))  # type: ignore[attr-defined]
        node = _interned.get(key)
        if node is None:
            node = super().__call__(*arguments)
            node.arguments = arguments
            _interned[key] = node
        return node


class Node(metaclass=_Interning):
    """A power series. ``bound`` is a depth at which it surely lies."""

    arguments: tuple[Any, ...]
    field: Any

    def __init__(self, children: Sequence["Node"], bound: int | None = None) -> None:
        self.children = tuple(children)
        self.field = join(child.field for child in children)
        self.bound: int = max(child.bound for child in children) if bound is None else bound
        self.is_guess: bool = any(child.is_guess for child in children)
        self.known_zero: bool | None = None
        self._known: tuple[int, Any] = (0, None)

    @staticmethod
    def key(argument: Any) -> Any:
        # A node keeps its arguments alive, so their ids are not reused while the key is in use.
        if isinstance(argument, Node):
            return Node, id(argument)
        return _Tree(argument) if isinstance(argument, Expression) else argument

    def needs(self, length: int) -> Iterable[tuple["Node", int]]:
        """The series from which :meth:`compute` finds so many terms."""
        return ((child, length) for child in self.children)

    def compute(self, length: int, *series: Any) -> Any:
        """The first terms, from the series that it needs."""
        raise NotImplementedError

    def known_length(self) -> int:
        """The number of terms that have been computed."""
        return self._known[0]

    def series(self, length: int) -> Any:
        """The first terms, as a polynomial."""
        if length <= 0:
            return polynomials(self.field).zero()
        stack = [(self, length)]
        while stack:
            node, wanted = stack[-1]
            if node._known[0] >= wanted:
                stack.pop()
                continue
            needs = list(node.needs(wanted))
            if missing := [(child, n) for child, n in needs if child._known[0] < n]:
                stack += missing
                continue
            inputs = [over(child.series(n), node.field) for child, n in needs]
            node._known = wanted, node.compute(wanted, *inputs)
        return self._known[1].truncate(length)

    def coefficient(self, index: int) -> Any:
        """One Taylor coefficient; asking for them in turn costs little more than the last."""
        if index >= self._known[0]:
            self.series(max(index + 1, 3 * self._known[0] // 2))
        return self._known[1][index]

    def valuation(self) -> int:
        """The index of the first term of a series that is known not to be zero."""
        length = 1
        while (found := first_nonzero(self.series(length))) is None:
            length *= 2
        return found

    def __add__(self, other: Any) -> "Node":
        other = as_node(other)
        if isinstance(self, Polynomial) and isinstance(other, Polynomial):
            a, b = _aligned(self, other)
            return polynomial(a + b)
        return other if self is ZERO else self if other is ZERO else Sum(self, other)

    def __mul__(self, other: Any) -> "Node":
        other = as_node(other)
        if isinstance(self, Polynomial) and isinstance(other, Polynomial):
            a, b = _aligned(self, other)
            return polynomial(a * b)
        if ZERO in (self, other):
            return ZERO
        return other if self is ONE else self if other is ONE else Product(self, other)

    def __neg__(self) -> "Node":
        return self * -1

    def __sub__(self, other: Any) -> "Node":
        return ZERO if self is other else self + -as_node(other)

    def __pow__(self, exponent: int) -> "Node":
        if exponent < 2:
            return self if exponent else ONE
        if isinstance(self, Polynomial):
            return polynomial(self.value**exponent)
        return Power(self, int(exponent))

    def __truediv__(self, other: "Node") -> "Node":
        """The quotient, which must be known to be a power series."""
        if self is ZERO or self is other:
            return ZERO if self is ZERO else ONE
        if isinstance(other, Polynomial) and other.value.degree() == 0:
            return self * ~other.value[0]
        if isinstance(self, Polynomial) and isinstance(other, Polynomial):
            a, b = _aligned(self, other)
            if not a % b:
                return polynomial(a // b)
        return Quotient(self, other)

    def derivative(self) -> "Node":
        """The derivative."""
        return Derivative(self)


class Polynomial(Node):
    """A polynomial; build it with :func:`polynomial`."""

    def __init__(self, value: Any) -> None:
        super().__init__((), 0)
        self.value, self.field = value, value.base_ring()

    @staticmethod
    def key(argument: Any) -> Any:
        return id(argument.parent()), argument

    def compute(self, length: int, *series: Any) -> Any:
        return self.value.truncate(length)

    def derivative(self) -> Node:
        return polynomial(self.value.derivative())


class Sum(Node):
    def __init__(self, first: Node, second: Node) -> None:
        super().__init__((first, second))

    def compute(self, length: int, *series: Any) -> Any:
        return series[0] + series[1]


class Product(Node):
    def __init__(self, first: Node, second: Node) -> None:
        super().__init__((first, second))

    def compute(self, length: int, *series: Any) -> Any:
        return series[0]._mul_trunc_(series[1], length)


class Power(Node):
    def __init__(self, base: Node, exponent: int) -> None:
        super().__init__((base,))
        self.exponent = exponent

    def compute(self, length: int, *series: Any) -> Any:
        return series[0].power_trunc(self.exponent, length)


class Quotient(Node):
    """A quotient; ``shift`` is the power of the variable that cancels."""

    def __init__(self, top: Node, bottom: Node) -> None:
        super().__init__((top, bottom), max(top.bound, bottom.bound + 1))
        self.shift = bottom.valuation()

    def needs(self, length: int) -> Iterable[tuple[Node, int]]:
        return super().needs(length + self.shift)

    def compute(self, length: int, *series: Any) -> Any:
        top, bottom = (s.shift(-self.shift) for s in series)
        return top._mul_trunc_(bottom.inverse_series_trunc(length), length)


class Derivative(Node):
    def __init__(self, function: Node) -> None:
        super().__init__((function,))

    def needs(self, length: int) -> Iterable[tuple[Node, int]]:
        return super().needs(length + 1)

    def compute(self, length: int, *series: Any) -> Any:
        return series[0].derivative()


class Named(Node):
    """A series with the formula by which it prints, and which holds all around 0."""

    def __init__(self, function: Node, formula: Expression) -> None:
        super().__init__((function,))
        self.formula = formula

    def compute(self, length: int, *series: Any) -> Any:
        return series[0]


class OneSided(Named):
    """A series whose formula is only known to hold for small positive `x`."""


def polynomial(value: Any) -> Polynomial:
    """The node of a polynomial, over the rationals if possible."""
    K = value.base_ring()
    if K is not QQ and all(as_rational(c) is not None for c in value):
        K = QQ
    if has_named(K) and first_nonzero(value) is None:
        return ZERO
    return Polynomial(over(value, K))


def as_node(value: Any) -> Node:
    """A node as it is, and a constant as a node."""
    if isinstance(value, Node):
        return value
    rational = as_rational(value)
    value = value if rational is None else rational
    return polynomial(polynomials(value.parent())([value]))


def _aligned(first: Polynomial, second: Polynomial) -> tuple[Any, Any]:
    K = join([first.field, second.field])
    return over(first.value, K), over(second.value, K)


def total(nodes: Iterable[Node]) -> Node:
    """The sum of some nodes."""
    return reduce(add, nodes, ZERO)


def below(
    roots: Iterable[Node], children: Callable[[Any], Iterable[Node]] = lambda node: node.children
) -> list[Any]:
    """The nodes that can be reached from the roots, each after its children."""
    order: dict[Node, None] = {}
    opened = set()
    stack = list(roots)[::-1]
    while stack:
        node = stack[-1]
        if node in opened:
            order[stack.pop()] = None
        else:
            opened.add(node)
            stack += [child for child in list(children(node))[::-1] if child not in opened]
    return list(order)


ZERO, ONE, X = (Polynomial(polynomials(QQ)(c)) for c in ([], [1], [0, 1]))
