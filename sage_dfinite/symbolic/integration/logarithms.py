"""Integrals of rational functions with simple poles, alone and times a logarithm."""

from sage.functions.hyperbolic import arctanh
from sage.functions.log import dilog, log
from sage.functions.trig import arctan
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import factor_polynomial, flat_ring, parameters, to_symbolic
from ..trees import substitute
from .complex_parts import I, complex_parts
from .integrands import signed_factors
from .roots import split_roots


def logarithmic_part(f: FractionFieldElement, x: Expression) -> tuple[Expression, Expression]:
    """
    The integral of a proper fraction with simple poles, and the part of it that is not done.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.logarithms import logarithmic_part
        sage: logarithmic_part(1/QQ["x"]([1, 0, 1]), x)
        (arctan(x), 0)
    """
    done = left = SR.zero()
    for p, residue in residues(f):
        if residue.is_constant():
            done += to_symbolic(residue[0]) * log(without_denominators(p))
        elif (integral := _sum_over_roots(p, residue, x)) is not None:
            done += integral
        else:
            left += to_symbolic(residue * p.derivative() % p) / to_symbolic(p)
    return done, left


def dilogarithmic_part(
    f: FractionFieldElement, logarithm: Expression, u: FractionFieldElement
) -> Expression | None:
    """
    The integral of ``f * logarithm``, for the logarithm of ``u``, if poles and zeros are linear.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration import antiderivative
        sage: antiderivative(log(1 - x)/x, x)
        -dilog(x)
    """
    factors, poles = signed_factors(u), residues(f)
    if any(p.degree() > 1 for p, _ in factors + poles):
        return None
    total = SR.zero()
    for pole, residue in poles:
        distance = to_symbolic(pole)
        # What is left of the logarithm in the end is locally constant.
        rest, integral = logarithm, SR.zero()
        for p, multiplicity in factors:
            if p == pole:
                rest -= multiplicity * log(distance) / 2
            else:
                w = pole / (pole[0] - p[0])
                rest -= multiplicity * log(to_symbolic(1 - w))
                integral -= multiplicity * dilog(to_symbolic(w))
        total += to_symbolic(residue[0]) * (integral + rest * log(distance))
    return total


def residues(f: FractionFieldElement) -> list[tuple[Polynomial, Polynomial]]:
    """Each irreducible factor of a squarefree denominator, with the residue modulo it."""
    top, bottom = f.numerator(), f.denominator()
    slope = bottom.derivative()
    return [(p, top * (slope % p).inverse_mod(p) % p) for p, _ in factor_polynomial(bottom)]


def without_denominators(p: Polynomial) -> Expression:
    """
    A constant multiple of a monic polynomial, as an expression without fractions.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.logarithms import without_denominators
        sage: without_denominators(polygen(QQ) + 2/3)
        3*x + 2
    """
    if parameters(p.base_ring()):
        flat = flat_ring(p.base_ring(), p.variable_name())
        p = flat.polynomial(flat.pair(p)[0])
    elif p.base_ring() is QQ:
        p *= p.denominator()
    return to_symbolic(p).expand()


def _sum_over_roots(p: Polynomial, residue: Polynomial, x: Expression) -> Expression | None:
    is_short = p.degree() <= 2 or len(p.exponents()) == 2
    if not is_short and (p.degree() > 4 or parameters(p.base_ring())):
        return None
    roots = split_roots(p)
    if roots is None:
        return None
    if p.degree() == 2:
        centre = -p[1] / 2
        # The residues are mean +- slope*radius at the roots centre +- radius.
        mean, slope = to_symbolic(residue(centre)), to_symbolic(residue[1])
        radius = roots.pairs[0][1] if roots.pairs else roots.single[0] - to_symbolic(centre)
        inverse = arctan if roots.pairs else arctanh
        angle = inverse((x - to_symbolic(centre)) / radius)
        return mean * log(without_denominators(p)) - 2 * slope * radius * angle
    value = to_symbolic(residue)
    total = sum((substitute(value, {x: r}).expand() * log(x - r) for r in roots.single), SR.zero())
    for u, v in roots.pairs:
        re, im = complex_parts(substitute(value, {x: u + I * v}).expand())
        total += re * log(((x - u) ** 2 + v**2).expand()) - 2 * im * arctan((x - u) / v)
    return total
