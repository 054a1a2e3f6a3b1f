r"""
Normal forms: series as quotients of polynomials in `x` and the members of their blocks.

The variables need not be independent, so a polynomial that is not zero may still be the zero
series; :mod:`.proofs` decides that. Three kinds of relations are built in: the equation of an
algebraic block, `\sin^2 + \cos^2 = 1`, and `y \cdot y^{-1} = 1` for a solution of a homogeneous
equation of order one. Their leading monomials are coprime, so they form a Groebner basis.

Each variable has a *depth*, and a *rank*: the least `k` for which it is known to be algebraic over
the ring of depth `k`. A linear equation whose coefficients have rank `k` has solutions of depth
`k + 1`. The derivative of a variable is a polynomial in the variables of its own depth, over a
denominator of lower depth. So the derivatives of such a polynomial span a space of finite
dimension over the ring below, and a linear relation among them is an annihilator [JP2017]_.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import prod
from typing import Any, NamedTuple

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...constants import parameters
from ..series.blocks import SINE, Algebraic, Linear, Member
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
    below,
    polynomial,
    total,
)
from ..series.scalars import convert, ground, join, polynomials, vanishes
from . import proofs
from .proofs import Fraction


class Variable(NamedTuple):
    """A variable of the model, other than `x` and the parameters."""

    node: Node
    block: Node
    depth: int
    rank: int
    derivative: Fraction


def _is_invertible(block: Node) -> bool:
    is_first_order = isinstance(block, Linear) and block.order == 1 and block.right_side is ZERO
    return is_first_order and not vanishes(block.coefficient(0))


def _size(block: Node) -> int:
    return block.order + _is_invertible(block) if isinstance(block, Linear) else 1


class Model:
    """The normal forms of some series and of all that they are made of."""

    def __init__(self, roots: Sequence[Node]) -> None:
        nodes = below(roots)
        self.field = join(node.field for node in roots)
        self._count = sum(_size(n) for n in nodes if isinstance(n, (Linear, Algebraic)))
        extra = parameters(self.field)
        names = [f"member_{i}" for i in range(self._count + 1)]
        # Later blocks come first, so that relations rewrite their own variable.
        self.ring = PolynomialRing(
            ground(self.field), len(names) + len(extra), [*names, *extra], order="lex"
        )
        self.x, self.one = self.ring.gen(self._count), self.ring.one()
        self.variables: dict[Any, Variable] = {}
        self.relations: list[Any] = []
        self.decided: dict[Any, bool] = {}
        self._members: dict[Node, list[Any]] = {}
        self._inverses: dict[Any, Any] = {}
        self._nodes: dict[Any, Node] = {}
        self.fractions: dict[Node, Fraction] = {}
        for node in nodes:
            self.fractions[node] = self._translate(node, [self.fractions[c] for c in node.children])

    def _translate(self, node: Any, parts: list[Fraction]) -> Fraction:
        if isinstance(node, Polynomial):
            return self._leaf(node.value)
        if isinstance(node, Sum):
            return self.add(*parts)
        if isinstance(node, Product):
            return self.multiply(*parts)
        if isinstance(node, Power):
            return Fraction(*(self._power(p, node.exponent) for p in parts[0]))
        if isinstance(node, Quotient):
            return self.divide(*parts)
        if isinstance(node, Derivative):
            return self.derivative(parts[0])
        if isinstance(node, Member):
            return Fraction(self._members[node.block][node.index], self.one)
        if isinstance(node, Linear):
            return self._linear_block(node, parts)
        return self._algebraic_block(node, parts) if isinstance(node, Algebraic) else parts[0]

    def _leaf(self, value: Any) -> Fraction:
        ring, K = self.ring, value.base_ring()
        if parameters(K):
            terms = [
                Fraction(ring(c.numerator()) * self.x**k, ring(c.denominator()))
                for k, c in value.dict().items()
            ]
            return self.add(*terms)
        before, after = (0,) * self._count, (0,) * (ring.ngens() - self._count - 1)
        entries = {
            (*before, k, *after): convert(c, ring.base_ring()) for k, c in value.dict().items()
        }
        return Fraction(ring(entries), self.one)

    def _fresh(self, count: int) -> list[Any]:
        last = self._count - 1 - len(self.variables)
        return [self.ring.gen(last - i) for i in range(count)]

    def _linear_block(self, block: Linear, parts: list[Fraction]) -> Fraction:
        *lower, lead, right_side, slope, _ = parts
        variables = self._fresh(_size(block))
        members = variables[::-1] if block.base is SINE else variables[: block.order]
        factor = self.divide(slope, lead)
        row = [self.multiply(factor, Fraction(-a.top, a.bottom)) for a in lower]
        forcing = self.multiply(factor, right_side)
        linear = [*row, slope] if block.order > 1 else row
        depth = max(1 + max(map(self._rank, linear)), self.depth(forcing))
        last = self.add(
            forcing, *(Fraction(a.top * y, a.bottom) for a, y in zip(row, members, strict=True))
        )
        derivatives = [*(Fraction(slope.top * y, slope.bottom) for y in members[1:]), last]
        for j, (y, derivative) in enumerate(zip(members, derivatives, strict=True)):
            self.variables[y] = Variable(block.member(j), block, depth, depth, derivative)
        if len(variables) > block.order:
            y, inverse = variables
            derivative = Fraction(-row[0].top * inverse, row[0].bottom)
            self.variables[inverse] = Variable(ONE / block, block, depth, depth, derivative)
            self._inverses |= {y: inverse, inverse: y}
            self.relations.append(y * inverse - 1)
        if block.base is SINE:
            self.relations.append(members[0] ** 2 + members[1] ** 2 - 1)
        self._members[block] = members
        return Fraction(members[0], self.one)

    def _algebraic_block(self, block: Algebraic, parts: list[Fraction]) -> Fraction:
        """The variable is the root times the denominator that makes its equation monic."""
        (w,), degree = self._fresh(1), len(parts) - 1
        monic = [self.divide(a, parts[-1]) for a in parts]
        scale = self.one
        for a in monic:
            scale = self._lcm(scale, a.bottom)
        terms = [
            self.reduce(a.top * (scale ** (degree - i) // a.bottom)) for i, a in enumerate(monic)
        ]
        rank = max(map(self._rank, monic))
        node = block * self.node(scale)
        self.variables[w] = Variable(
            node, block, rank + 1, rank, Fraction(self.ring.zero(), self.one)
        )
        relation = self.ring.sum(a * w**i for i, a in enumerate(terms))
        # With the derivative of w set to zero, this differentiates only the coefficients.
        change = self._derivative(relation)
        self.relations.append(relation)
        derivative = self.divide(change, Fraction(-relation.derivative(w), self.one))
        self.variables[w] = self.variables[w]._replace(derivative=derivative)
        return self.fraction(w, scale)

    def members_in(self, p: Any) -> list[Any]:
        """The variables of a polynomial other than `x` and the parameters, latest first."""
        return [v for v in p.variables() if v in self.variables]

    def _rank(self, f: Fraction) -> int:
        return max((self.variables[v].rank for p in f for v in self.members_in(p)), default=0)

    def depth(self, f: Fraction) -> int:
        """The lowest depth that is known to hold the fraction."""
        top, bottom = ([self.variables[v].depth for v in self.members_in(p)] for p in f)
        return max(0, *top, *(d + 1 for d in bottom), int(f.bottom.degree(self.x) > 0))

    def reduce(self, p: Any) -> Any:
        """The polynomial modulo the built-in relations."""
        return self.ring(p.reduce(self.relations)) if self.relations and p else p

    def _power(self, p: Any, exponent: int) -> Any:
        if exponent == 1 or not self.relations:
            return p**exponent
        half = self._power(p, exponent // 2)
        return self.reduce(half * half * (p if exponent % 2 else self.one))

    def _lcm(self, a: Any, b: Any) -> Any:
        return a if b.is_constant() or a == b else a * (b // a.gcd(b))

    def fraction(self, top: Any, bottom: Any) -> Fraction:
        """The quotient in lowest terms."""
        for p, q in ((top, bottom), (self.reduce(top), self.reduce(bottom))):
            if not p:
                return Fraction(p, self.one)
            if q.is_constant():
                return Fraction(self.reduce(p) * ~q.constant_coefficient(), self.one)
            common = p.gcd(q)
            if not common.is_constant():
                return self.fraction(p // common, q // common)
            if (reduced := (self.reduce(p), self.reduce(q))) == (p, q):
                break
        scale = ~reduced[1].lc()
        return Fraction(reduced[0] * scale, reduced[1] * scale)

    def add(self, *terms: Fraction) -> Fraction:
        """The sum."""
        bottom = self.one
        for term in terms:
            bottom = self._lcm(bottom, term.bottom)
        tops = (t.top if t.bottom == bottom else t.top * (bottom // t.bottom) for t in terms)
        return self.fraction(sum(tops, self.ring.zero()), bottom)

    def multiply(self, first: Fraction, second: Fraction) -> Fraction:
        """The product."""
        return self.fraction(first.top * second.top, first.bottom * second.bottom)

    def divide(self, first: Fraction, second: Fraction) -> Fraction:
        """The quotient by a fraction that is not the zero series."""
        top, bottom = self.fraction(first.top * second.bottom, first.bottom * second.top)
        while found := [
            v for v in self.members_in(bottom) if isinstance(self.variables[v].block, Algebraic)
        ]:
            cofactor, bottom = self._rationalized(bottom, found[0])
            top, bottom = self.fraction(top * cofactor, bottom)
        for v in self.members_in(bottom):
            power = bottom.degree(v)
            if v in self._inverses and bottom.coefficient({v: power}) * v**power == bottom:
                top, bottom = top * self._inverses[v] ** power, bottom // v**power
        return self.fraction(top, bottom)

    def _rationalized(self, p: Any, w: Any) -> tuple[Any, Any]:
        """A cofactor of ``p`` and their product, free of ``w``, by a relation among its powers."""
        degree = p.degree(w)
        if p.coefficient({w: degree}) * w**degree == p and self.variables[w].block.is_radical():  # type: ignore[attr-defined]
            cofactor = w ** (len(self.variables[w].block.children) - 1 - degree)
            return cofactor, self.reduce(p * cofactor)

        def powers() -> Iterator[Fraction]:
            power = self.one
            while True:
                yield Fraction(power, self.one)
                power = self.reduce(power * p)

        relation = proofs.first_relation(self, powers(), [w])
        while proofs.vanishes(self, relation[0]):
            relation.pop(0)
        return self.reduce(sum(c * p**i for i, c in enumerate(relation[1:]))), -relation[0]

    def _derivative(self, p: Any) -> Fraction:
        slopes = [(p.derivative(v), self.variables[v].derivative) for v in self.members_in(p)]
        terms = [Fraction(partial * slope.top, slope.bottom) for partial, slope in slopes]
        return self.add(Fraction(p.derivative(self.x), self.one), *terms)

    def derivative(self, f: Fraction) -> Fraction:
        """The derivative."""
        top = self._derivative(f.top)
        if f.bottom.is_one():
            return top
        logarithmic = self._derivative(f.bottom)
        ratio = self.fraction(-f.top * logarithmic.top, f.bottom * logarithmic.bottom)
        return self.multiply(self.add(top, ratio), Fraction(self.one, f.bottom))

    def derivatives(self, f: Fraction) -> Iterator[Fraction]:
        """The fraction and all its derivatives."""
        while True:
            yield f
            f = self.derivative(f)

    def node(self, p: Any) -> Node:
        """The series of a polynomial."""
        if p not in self._nodes:
            self._nodes[p] = total(self._terms(p))
        return self._nodes[p]

    def _terms(self, p: Any) -> Iterable[Node]:
        groups: dict[Any, Any] = defaultdict(lambda: defaultdict(dict))
        K, split = self.field, self._count
        for exponents, c in p.dict().items():
            exponents = tuple(exponents)
            groups[exponents[:split]][exponents[split]][exponents[split + 1 :]] = c
        for exponents, rows in groups.items():
            values = {k: self._constant(row, K) for k, row in rows.items()}
            powers = [
                self.variables[self.ring.gen(i)].node ** e for i, e in enumerate(exponents) if e
            ]
            yield prod(powers, start=ONE) * polynomial(polynomials(K)(values))

    @staticmethod
    def _constant(terms: dict[Any, Any], K: Any) -> Any:
        if not parameters(K):
            return terms[()]
        if hasattr(K.ring().gen(), "shift"):
            terms = {exponents[0]: c for exponents, c in terms.items()}
        return K(K.ring()(terms))

    def simplified(self, node: Node) -> Node:
        """The series again, written in its normal form."""
        top, bottom = self.fractions[node]
        return self.node(top) / self.node(bottom)

    def annihilator(self, f: Fraction, depth: int) -> list[Node]:
        """The coefficients, of lower depth, of an operator that kills a fraction of this depth."""
        return self.relation(f, [v for v, data in self.variables.items() if data.depth >= depth])

    def relation(self, f: Fraction, upper: Sequence[Any]) -> list[Node]:
        """The coefficients, free of the variables ``upper``, of an annihilator of a fraction."""
        relation = proofs.first_relation(self, self.derivatives(f), upper)
        scale = ~relation[-1].lc()
        relation = [c * scale for c in relation]
        if self.ring.base_ring() is QQ:
            denominator = QQ.ring_of_integers().one()
            for c in relation:
                denominator = denominator.lcm(c.denominator())
            relation = [c * denominator for c in relation]
        return [ZERO if proofs.vanishes(self, c) else self.node(c) for c in relation]
