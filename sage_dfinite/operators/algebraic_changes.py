r"""
The operator for `y(g(x))`, where `g` is an algebraic function.

If `g` has degree `d` and the operator order `r`, the `d r` products `g^j\,y^{(i)}(g)` satisfy a
system of order 1 over `K(x)`, in which :mod:`.vectors` finds the first relation.
"""

from collections.abc import Iterator
from functools import reduce
from typing import Any, TypeAlias

from sage.matrix.special import companion_matrix
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial as UnivariatePolynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import as_rational, factor_polynomial, from_symbolic, to_symbolic
from ..symbolic import is_zero
from ..symbolic.trees import as_power, head
from .element import DifferentialOperator
from .reading import read_expression
from .vectors import annihilator_of_vector

Polynomial: TypeAlias = Any


def algebraic_change_of_variable(operator: DifferentialOperator, g: Any) -> DifferentialOperator:
    """
    The least operator with rational coefficients for `y(g(x))`, for all conjugates of ``g``.

    ``g`` is a formula with radicals; or a polynomial in the variable and one more, or over the
    polynomials in the variable, of which it is a root.

    EXAMPLES::

        sage: L = differential_operator("y' = y")
        sage: L.algebraic_change_of_variable(sqrt(x))
        4*x*Dx^2 + 2*Dx - 1
        sage: S.<x, y> = QQ[]
        sage: L.algebraic_change_of_variable(y^3 - y - x).order()
        3
    """
    operator._nonzero_flat()
    x = operator.parent().symbol()
    is_equation = isinstance(g, MPolynomial | UnivariatePolynomial)
    formula = to_symbolic(g) if is_equation else read_expression(g, x)
    unknowns = (
        [SR.symbol(n) for n in g.parent().variable_names() if n != str(x)] if is_equation else []
    )
    if len(unknowns) > 1:
        raise ValueError(f"the polynomial {g} must have one variable besides {x}")
    parts = formula.list(unknowns[0]) if unknowns else list(_rational_parts(formula, x))
    operator = reduce(lambda L, part: L._with(part)[0], parts, operator)
    ring = operator.parent()
    if not operator.has_rational_coefficients():
        raise ValueError("this needs rational coefficients: use change_of_variable")
    polynomials = PolynomialRing(ring.base_ring(), "algebraic_function")
    if unknowns:
        P = polynomials([ring(part)[0] for part in parts])
    else:
        P = _minimal_polynomial(formula, ring, polynomials)
    if P.degree() < 1:
        raise ValueError(f"the polynomial {g} defines no function")
    results = [_composed(operator, factor) for factor, _ in factor_polynomial(P)]
    return reduce(DifferentialOperator.lclm, results)


def _rational_parts(formula: Expression, x: Expression) -> Iterator[Expression]:
    if from_symbolic([formula], x):
        yield formula
    elif head(formula) in ("+", "*"):
        for operand in formula.operands():
            yield from _rational_parts(operand, x)
    elif head(formula) == "^" and as_rational(as_power(formula)[1]) is not None:
        yield from _rational_parts(as_power(formula)[0], x)
    else:
        raise ValueError(f"{formula} is not built from radicals: use change_of_variable")


def _minimal_polynomial(formula: Expression, ring: Any, polynomials: Any) -> Polynomial:
    """Each part is an eigenvalue of a matrix, and so are sums, products and powers."""
    if from_symbolic([formula], ring.symbol()):
        return polynomials([-ring(formula)[0], 1])
    if head(formula) == "^":
        base, exponent = as_power(formula)[0], as_rational(as_power(formula)[1])
        below = _minimal_polynomial(base, ring, polynomials)
        A = companion_matrix(below(polynomials.gen() ** exponent.denominator()).list())
        A **= exponent.numerator()
    else:
        first, *rest = (_minimal_polynomial(e, ring, polynomials) for e in formula.operands())
        A = companion_matrix(first.list())
        for B in (companion_matrix(p.list()) for p in rest):
            left, right = A.tensor_product(B**0, False), (A**0).tensor_product(B, False)
            A = left + right if head(formula) == "+" else left * right
    *others, last = (p for p, _ in factor_polynomial(polynomials(A.charpoly().list())))
    values = ((p, sum(to_symbolic(c) * formula**k for k, c in enumerate(p))) for p in others)
    return next((p for p, value in values if is_zero(value)), last)


def _composed(operator: DifferentialOperator, P: Polynomial) -> DifferentialOperator:
    """The operator for the roots of a monic irreducible polynomial."""
    ring, g, d, r = P.parent(), P.parent().gen(), P.degree(), operator.order()

    def quotient(top: Polynomial, bottom: Polynomial) -> Polynomial:
        common, inverse, _ = (bottom % P).xgcd(P)
        return top * inverse * ~common[0] % P

    partial = ring([c.derivative() for c in P.list()])
    if not partial:
        raise ValueError("the new variable must not be constant")
    slope = quotient(-partial, P.derivative())
    *lower, lead = (ring(a.list()) for a in operator.polynomial_coefficients())
    last = [quotient(-a * slope, lead) for a in lower]
    system = []
    for i in range(r):
        for j in range(d):
            row = last[:] if i == r - 1 else [slope * int(k == i + 1) for k in range(r)]
            row = [entry * g**j for entry in row]
            row[i] += (g**j).derivative() * slope
            system.append([c for entry in row for c in (entry % P).padded_list(d)])
    vector = [ring.base_ring()(int(k == 0)) for k in range(r * d)]
    return annihilator_of_vector(operator.parent(), vector, system) if r else operator.monic()
