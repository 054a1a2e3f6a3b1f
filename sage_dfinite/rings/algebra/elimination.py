"""
A polynomial differential equation for a series.

The derivatives of a series are rational in the `n` variables of its model, so at most `n + 1` of
them are algebraically dependent over the polynomials in `x`. A Groebner basis finds the relation.
"""

from itertools import islice
from math import prod
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ...errors import UndecidedError
from ..series.nodes import ONE, Node, total
from . import closures
from .model import Model


def polynomial_equation(node: Node) -> dict[tuple[int, ...], Node]:
    """The polynomial coefficients of a relation, by the exponents of `y, y', ...`."""
    model = Model([node])
    members = len(model.variables)
    for order in range(members + 1):
        fractions = list(islice(model.derivatives(model.fractions[node]), order + 1))
        names = [f"derivative_{k}" for k in range(order + 1)]
        ring = PolynomialRing(
            model.ring.base_ring(), ["inverse", *model.ring.variable_names(), *names]
        )
        unknowns = ring.gens()[-order - 1 :]
        equations = [ring(r) for r in model.relations]
        equations += [
            y * ring(f.bottom) - ring(f.top) for y, f in zip(unknowns, fractions, strict=True)
        ]
        equations.append(1 - ring.gen() * ring(prod({f.bottom for f in fractions})))
        found = [
            p
            for p in ring.ideal(equations).elimination_ideal(ring.gens()[: members + 1]).gens()
            if p
        ]
        factors = [
            q for p in found for q, _ in p.factor(proof=False) if any(map(q.degree, unknowns))
        ]
        for q in sorted(factors, key=lambda q: (q.degree(), len(q.monomials()))):
            relation = _by_derivatives(
                q * q.denominator() if hasattr(q.lc(), "denom") else q, model, order
            )
            if closures.is_zero(_value(relation, node)):
                return relation
    raise UndecidedError("the elimination found no relation")


def _by_derivatives(q: Any, model: Model, order: int) -> dict[tuple[int, ...], Node]:
    groups: dict[tuple[int, ...], dict[Any, Any]] = {}
    for exponents, c in q.dict().items():
        exponents = tuple(exponents)
        groups.setdefault(exponents[-order - 1 :], {})[exponents[1 : -order - 1]] = c
    return {key: model.node(model.ring(terms)) for key, terms in groups.items()}


def _value(relation: dict[tuple[int, ...], Node], node: Node) -> Node:
    derivatives = [node]
    for _ in next(iter(relation)):
        derivatives.append(derivatives[-1].derivative())
    return total(
        c * prod((y**e for y, e in zip(derivatives, key, strict=False)), start=ONE)
        for key, c in relation.items()
    )
