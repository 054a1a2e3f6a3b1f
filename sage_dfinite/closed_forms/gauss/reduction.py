r"""
Undoing a gauge map, without knowing the equation behind it.

For a map `G = r_0 + r_1 D`, add up over all points the least order of vanishing of the `G(y)`,
as a real number. If the equation is gauge equivalent to a pullback of Gauss's equation with
differences `\alpha_i \geq 0` of sum less than 1, the map to this pullback has the largest sum.
This makes exact the reduction by integral bases of Imamoglu and van Hoeij (arXiv:1606.01576).

Let infinity be an ordinary point, `\sigma` the polynomial of the singular ones, and
`G = A + B \sigma D` with polynomials `A, B`. At a place `p` with difference `\Delta`, let `y` be
a solution with the smaller exponent. If `p^n` divides `A + B \sigma y'/y`, then `G` gains
`\min(n, \Delta)` there. For each choice of the `n`, Euclid's algorithm gives the `A, B` that lose
least at infinity.
"""

from itertools import count, product
from typing import Any

from sage.arith.misc import CRT_basis

from ...operators import DifferentialOperator
from .local_data import LocalData


def reduced_operator(data: LocalData) -> DifferentialOperator:
    """
    An equivalent operator of the largest sum. The data are over ``QQ``, with rational differences.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.local_data import LocalData
        sage: from sage_dfinite.closed_forms.gauss.reduction import reduced_operator
        sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
        sage: L = (x^3 - 11*x^2 - x)*Dx^2 + (3*x^2 - 22*x - 1)*Dx + x - 3
        sage: hidden = LocalData(L.gauge(x^2*Dx + 1))
        sage: LocalData(reduced_operator(hidden)).form.fraction == LocalData(L).form.fraction
        True
    """
    ring, x = data.operator.parent(), data.operator.base_ring().gen()
    ordinary = next(k for k in count() if data.form.fraction.denominator()(k))
    moved = LocalData(data.operator.change_of_variable(ordinary + 1 / x))
    places = [(p.place.polynomial, p.difference.rational) for p in moved.points]
    sigma = moved.ring.prod(p for p, _ in places)
    # With this shift, the map gains two orders over the derivative at infinity.
    shift = sigma // places[0][0] * places[0][0].derivative() / places[0][0].degree()
    orders = [sorted({delta.floor(), delta.ceil()}) for _, delta in places]
    moduli = [p ** n[-1] for (p, _), n in zip(places, orders, strict=True)]
    slopes = [_slope(moved.form.fraction, sigma, p, delta) for p, delta in places]
    slope = sum(e * s for e, s in zip(CRT_basis(moduli), slopes, strict=True)) - shift
    weight, options = sigma.degree() - 2, []
    for choice in product(*orders):
        pairs = list(zip(places, choice, strict=True))
        modulus = moved.ring.prod(p**n for (p, _), n in pairs)
        a, b = shortest_multiple(-slope, modulus, weight)
        gain = sum(p.degree() * min(n, delta) for (p, delta), n in pairs)
        options.append((gain - _size(a, b, weight), a, b))
    _, a, b = max(options, key=lambda option: option[0])
    reduced = ring([-moved.form.fraction, 0, 1]).gauge(ring([a - b * shift, b * sigma]))
    return reduced.change_of_variable(1 / (x - ordinary))


def shortest_multiple(residue: Any, modulus: Any, weight: int) -> tuple[Any, Any]:
    """
    Polynomials with ``A = B*residue`` modulo ``modulus``, and least max(deg A, deg B + weight).

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.reduction import shortest_multiple
        sage: t = polygen(QQ, "t")
        sage: a, b = shortest_multiple(1 + t + t^2 + t^3, t^4, 0); a/b
        -1/(t - 1)
    """
    ring = modulus.parent()
    old, new = (modulus, ring.zero()), (residue % modulus, ring.one())
    while new[0] and new[0].degree() > new[1].degree() + weight:
        quotient, remainder = old[0].quo_rem(new[0])
        old, new = new, (remainder, old[1] - quotient * new[1])
    return min(old, new, key=lambda pair: _size(pair[0], pair[1], weight))


def _size(a: Any, b: Any, weight: int) -> int:
    return max(a.degree(), b.degree() + weight if b else 0)


def _slope(potential: Any, sigma: Any, p: Any, delta: Any) -> Any:
    """``sigma*y'/y`` modulo the power ceil(delta) of p, lifted in Riccati's equation."""
    cleared, speed = sigma.parent()(potential * sigma**2), sigma.derivative()
    inverse = speed.inverse_mod(p)
    slope = (1 - delta) / 2 * speed % p
    for k in range(1, delta.ceil()):
        error = sigma * slope.derivative() - speed * slope + slope**2 - cleared
        slope -= error // p**k * inverse % p * p**k / (k - delta)
    return slope
