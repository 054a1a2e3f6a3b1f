"""
Polynomial solutions (Becken, section 4.2; Abramov, Bronstein and Petkovšek).

The degree of a solution is a root of the indicial polynomial at infinity. Each such root is
completed to a polynomial by long division, and the solutions are the combinations whose remainders
cancel: a linear system with at most as many unknowns as the order. It is first solved modulo a
prime, where the numbers do not grow, to learn which roots are worth completing.
"""

from collections.abc import Sequence
from typing import Any

from ..constants import FlatRing, flat_ring, kernel
from ..errors import UndecidedError
from ..local import integer_roots
from ..local.arguments import coefficients_of
from .search.division import Division, division, flattened
from .search.modular import reduction

LARGEST_DEGREE = 10**6

# Up to this degree the exact computation is as quick as the modular one.
_SMALL_DEGREE = 3


def polynomial_solutions(operator: Any) -> list[Any]:
    """
    A basis of the polynomial solutions: monic, and by increasing degree.

    EXAMPLES::

        sage: differential_operator("y'' - 2 x y' + 8 y = 0").polynomial_solutions()
        [x^4 - 3*x^2 + 3/4]
        sage: differential_operator("x y'' + (a + 1 - x) y' + 2 y = 0").polynomial_solutions()
        [x^2 + (-2*a - 4)*x + a^2 + 3*a + 2]

    Parameters are generic::

        sage: differential_operator("y'' - 2 x y' + 2 n y = 0").polynomial_solutions()
        []
    """
    return polynomial_kernel(*flattened(coefficients_of(operator)))


def polynomial_kernel(coefficients: Sequence[Any], flat: FlatRing) -> list[Any]:
    """
    The reduced basis of the polynomial solutions of an operator with flat coefficients.

    EXAMPLES::

        sage: from sage_dfinite.factoring.polynomial import polynomial_kernel
        sage: L = differential_operator("x y'' + (a - x) y' + y = 0")
        sage: polynomial_kernel(L._flat_coefficients(), L.parent()._flat())
        [x - a]
    """
    exact = division(coefficients, flat)
    degrees = [int(k) for k in integer_roots(exact.indicial_polynomial()) if k >= 0]
    if not degrees:
        return []
    check_degree(degrees[-1])
    if degrees[-1] > _SMALL_DEGREE:
        hopeful = _modular_degrees(coefficients, flat, degrees)
        if hopeful is not None:
            basis = _solutions(exact, [k for k in degrees if hopeful and k <= hopeful[-1]])
            if len(basis) == len(hopeful):
                return basis
    return _solutions(exact, degrees)


def check_degree(degree: Any) -> None:
    """Give up on polynomials that are too long to write down."""
    if degree > LARGEST_DEGREE:
        raise UndecidedError(
            f"the exponents allow a solution with a polynomial of degree {degree}, "
            f"and the search stops at degree {LARGEST_DEGREE}"
        )


def _solutions(divide: Division, degrees: list[int]) -> list[Any]:
    if not degrees:
        return []
    polynomials, remainders = zip(*map(divide.complete, degrees), strict=True)
    if sum(map(bool, remainders)) < 2:
        return [y.monic() for y, rest in zip(polynomials, remainders, strict=True) if not rest]
    ring = divide.flat.polynomials
    exponents = {k for rest in remainders for k in rest.exponents()}
    rows = [[rest[k] for rest in remainders] for k in exponents]
    return [
        ring.sum(y * c for y, c in zip(polynomials, vector, strict=True) if c).monic()
        for vector in kernel(rows, divide.flat.constants)
    ]


def _modular_degrees(
    coefficients: Sequence[Any], flat: FlatRing, degrees: list[int]
) -> list[int] | None:
    """The degrees in a basis modulo a prime, which is at least as long as the true basis."""
    reduce = reduction(flat.constants)
    if reduce is None:
        return None
    try:
        images = [reduce.polynomial(flat.polynomial(a)) for a in coefficients]
    except ZeroDivisionError:
        return None
    if not images[-1]:
        return None
    modular = Division(images, flat_ring(reduce.field))
    indicial = modular.indicial_polynomial()
    roots = sorted(int(k) for k in indicial.roots(multiplicities=False) if int(k) <= degrees[-1])
    if roots != degrees:
        return None
    return [y.degree() for y in _solutions(modular, degrees)]
