"""
Equations with constant coefficients, and Euler's equations.

Both are P(d/dt) y = 0 for a polynomial P, with t = x and t = log(x - x0) respectively. A root r of
multiplicity m gives the solutions t^k exp(r t), k < m. The exact factorization of P, with the
roots of each factor, is the proof.
"""

from collections.abc import Callable
from itertools import combinations
from math import prod

from sage.functions.log import exp, log
from sage.functions.trig import cos, sin
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.expression import Expression

from ...constants import factor_polynomial, flat_ring, parameters, to_symbolic
from ...operators import DifferentialOperator
from ...symbolic.integration.logarithms import without_denominators
from ...symbolic.integration.roots import split_roots
from ..finding import Finding


def constant_coefficient_finding(operator: DifferentialOperator) -> Finding:
    """The solutions, if the coefficients are constant or the equation is Euler's."""
    coefficients = operator.polynomial_coefficients()
    ring = coefficients[-1].parent()
    if all(c.is_constant() for c in coefficients):
        characteristic, t = ring([c[0] for c in coefficients]), operator.parent().symbol()
        return _basis(characteristic, t, lambda r: exp(r * t), "The coefficients are constant")
    if (euler := euler_polynomial(operator)) is None:
        return Finding((), "")
    u = without_denominators(euler[1])
    return _basis(euler[0], log(u), lambda r: u**r, f"This is Euler's equation in {u}")


def euler_polynomial(operator: DifferentialOperator) -> tuple[Polynomial, Polynomial] | None:
    """The polynomial P and the base x - x0, if the equation is Euler's."""
    coefficients = operator.polynomial_coefficients()
    leading = coefficients[-1]
    ring, degree = leading.parent(), leading.degree()
    if degree == 0:
        return None
    base = ring([leading[degree - 1] / (degree * leading[degree]), 1])
    characteristic = ring.zero()
    for k, c in enumerate(coefficients):
        if c:
            exponent = degree - operator.order() + k
            if c.degree() != exponent or c != c[exponent] * base**exponent:
                return None
            characteristic += c[exponent] * prod(ring.gen() - j for j in range(k))
    return characteristic, base


def _basis(
    characteristic: Polynomial, t: Expression, growth: Callable[[Expression], Expression], kind: str
) -> Finding:
    solutions = []
    explanation = f"{kind}: the solutions come from the roots of the characteristic polynomial."
    factors = factor_polynomial(characteristic)
    for factor, multiplicity in factors:
        roots = split_roots(factor)
        if roots is None:
            explanation += (
                f" Its factor of degree {factor.degree()} has parameters,"
                " and no formula for its roots is known to the solver."
            )
            continue
        functions = [growth(r) for r in roots.single]
        functions += [growth(r) * wave(w * t) for r, w in roots.pairs for wave in (cos, sin)]
        solutions += [t**k * y for y in functions for k in range(multiplicity)]
    collisions = []
    if parameters(characteristic.base_ring()):
        flat = flat_ring(characteristic.base_ring(), characteristic.variable_name())
        tops = [flat.pair(factor)[0] for factor, _ in factors]
        pairs = [*combinations(tops, 2), *((f, flat.derivative(f)) for f in tops)]
        collisions = [flat.polynomial(flat.reduce(f.resultant(g, flat.x))) for f, g in pairs]
    return Finding(
        tuple(solutions), explanation, degenerate=tuple(map(to_symbolic, collisions)), final=True
    )
