r"""
Symmetric products of two operators of order 2.

If `u'' = pu` and `v'' = qv`, put `\sigma = p + q` and `\delta = p - q`. Then `y = uv` solves

.. MATH::

    \big((y''' - 2\sigma y' - \sigma' y)/\delta\big)' + \delta y = 0,

from which `\sigma` and `\delta^2` are read off. What remains is to find the exp-product that
brings an operator to this form (van Hoeij's method).

The products `u_i v_j` lie on a quadric `Q(y, y) = 0`, and
`h = Q(y', y')` is the square of that exponential factor. Differentiating `Q(y^{(i)}, y^{(j)})`
repeatedly gives two linear equations for `h`, whose common factor has order 1.
"""

from collections.abc import Callable
from typing import Any

from ...constants import extend, factor_polynomial, square_root, to_symbolic
from ...operators.reading import differential_operator
from ..finding import Finding
from ..generalized.twists import mean_slope, twisted_solutions, unimodular


def _quadric_slope(normal: Any) -> Any:
    """The logarithmic derivative of h for a unimodular operator, or ``None``."""
    ring, field = normal.parent(), normal.base_ring()
    d, half = ring.gen(), ring(~field(2))
    a0, a1, a2 = (ring(normal[i] / normal[4]) for i in range(3))
    # gij is the operator that maps h to Q(y^(i), y^(j)); g00 = g01 = 0 and g11 = -g02 = 1.
    g12 = half * d
    g03 = -d - g12
    g13 = d * g03 - a2
    g22 = d * g12 - g13
    g23 = half * d * g22
    g33 = d * g23 + a2 * g22 + a1 * g12 - a0
    first = d * g13 - g23 + a2 * g12 + a1
    second = half * d * g33 + a2 * g23 + a1 * g13 + a0 * g03
    common = first.gcrd(second)
    return mean_slope(common) if common.order() == 1 else None


def _square_root_of(f: Any) -> tuple[Any, Any]:
    """A squarefree polynomial r and a rational function g with ``f == r * g^2``."""
    field = f.parent()
    root = field.one()
    for part, sign in ((f.numerator(), 1), (f.denominator(), -1)):
        for p, multiplicity in factor_polynomial(part):
            root *= field(p) ** (sign * multiplicity // 2)
    rest = f / root**2
    return rest.numerator() / rest.denominator()[0], root


def _factors(operator: Any) -> list[Any]:
    """The operators for u and v if the operator is their product without exp-product, or none."""
    a0, a1, a2, a3 = (operator[i] / operator[4] for i in range(4))
    ring, field = operator.parent(), operator.base_ring()
    total = -a2 / field(2)
    square = a0 + total.derivative().derivative() + total.derivative() * a3
    # A quadric of lower rank, as for a symmetric square and one more solution, gives no product.
    if (
        not square
        or square.derivative() + field(2) * a3 * square
        or a1 + field(3) * total.derivative() + field(2) * a3 * total
    ):
        return []
    radicand, rational = _square_root_of(square)
    if radicand.degree() > 0:
        difference = to_symbolic(radicand, factored=True).sqrt() * to_symbolic(rational)
        terms = [(to_symbolic(total) + sign * difference) / 2 for sign in (1, -1)]
        return [differential_operator([-p, 0, 1], var=ring.symbol()) for p in terms]
    constant = square_root(radicand[0])
    carrier = ring([total, rational])
    if constant is None:
        extension = extend(radicand.parent()([-radicand[0], 0, 1]))
        carrier, constant = (
            carrier.change_constants(extension.field, extension.embed),
            extension.root,
        )
    ring, field = carrier.parent(), carrier.base_ring()
    total, difference = carrier[0], carrier[1] * field(constant)
    return [ring([-p / field(2), 0, 1]) for p in (total + difference, total - difference)]


def product_finding(operator: Any, solve: Callable[[Any], Finding]) -> Finding:
    """
    The solutions of a symmetric product of order 4, from those of its two factors.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms import closed_form_basis
        sage: L = differential_operator("y'' = x y").symmetric_product("y'' = 8 x y")
        sage: sorted(closed_form_basis(L).solutions, key=str)[0]
        airy_ai(2*x)*airy_ai(x)
    """
    slope = _quadric_slope(unimodular(operator))
    if slope is None:
        return Finding((), "")
    slope = mean_slope(operator) + slope / operator.base_ring()(2)
    factors = _factors(operator.exp_product(-slope))
    if not factors:
        return Finding((), "")
    first, second = map(solve, factors)
    functions = [u * v for u in first.solutions for v in second.solutions]
    return Finding(
        twisted_solutions(operator, slope, functions),
        f"Up to an exponential factor, the solutions are products of solutions of {factors[0]} and "
        f"of {factors[1]}. For the first: {first.explanation} For the second: {second.explanation}",
        degenerate=first.degenerate + second.degenerate,
    )
