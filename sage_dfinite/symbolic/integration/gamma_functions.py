"""
Functions whose derivative is a rational multiple of a given hyperexponential H = exp(E) * A.

With z = E + c, for a constant c, the derivative of Ei(z) is z'/z exp(z), and those of erf and of
the incomplete gamma function are multiples of z' z^(s-1) exp(z). They fit if z^s is A up to a
rational factor. Each formula uses the radical A as it is written, so that it holds on every branch.
"""

from collections.abc import Iterator

from sage.functions.error import erf, erfi, fresnel_cos, fresnel_sin
from sage.functions.exp_integral import Ei, cos_integral, sin_integral
from sage.functions.gamma import gamma_inc_lower
from sage.functions.hypergeometric import hypergeometric_M
from sage.functions.log import exp
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression

from ...constants import as_rational, factor_polynomial, from_symbolic, to_symbolic
from ..trees import call, substitute
from .complex_parts import I, apparent_sign, complex_parts, is_visibly_complex
from .integrands import Candidate, Integrand, signed_factors
from .roots import some_root, split_roots
from .terms import constant_and_rest


def gamma_candidates(h: Integrand, poles: list[Polynomial]) -> Iterator[Candidate]:
    """
    The incomplete gamma functions, erf and Ei among them, for a multiple of H with these poles.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration import antiderivative
        sage: antiderivative(exp(-x^2), x), antiderivative(sin(x)/x, x)
        (1/2*sqrt(pi)*erf(x), sin_integral(x))
    """
    top, bottom = h.exponent.numerator(), h.exponent.denominator()
    critical = [p for p, _ in factor_polynomial(h.exponent.derivative().numerator())]
    values = [(top // bottom)[0]] if top.degree() <= bottom.degree() else []
    for p in [*h.powers, *poles, *critical]:
        if bottom % p and (value := top * (bottom % p).inverse_mod(p) % p).is_constant():
            values.append(value[0])
    for k, value in enumerate(values):
        if value not in values[:k]:
            yield from _with_argument(h, h.exponent - value)
    yield from _error_function_pairs(h)
    if bottom.degree() == 0 and top.degree() == 1 and not h.powers:
        for p in poles:
            yield from _exponential_integral_pair(h, p)


def _exponential_integral_pair(h: Integrand, p: Polynomial) -> Iterator[Candidate]:
    """The symmetric sums of Ei at the two roots of p, for a linear exponent."""
    exponent = to_symbolic(h.exponent)
    # With an imaginary exponent, the real line would cross the branch cut of Ei.
    if p.degree() != 2 or is_visibly_complex(exponent) or (roots := split_roots(p)) is None:
        return
    points = roots.single or [u + sign * I * v for u, v in roots.pairs for sign in (1, -1)]
    values = [substitute(exponent, {h.x: point}) for point in points]
    first, second = (exp(value) * Ei((exponent - value).expand()) for value in values)
    yield Candidate(first + second, p.derivative() / p)
    yield Candidate((first - second) / (points[0] - points[1]), 1 / p)


def _error_function_pairs(h: Integrand) -> Iterator[Candidate]:
    """For the exponent -(p w)^2 - (q/w)^2, the sum and difference of the erf(p w +- q/w)."""
    top, bottom = h.exponent.numerator(), h.exponent.denominator()
    n = bottom.degree()
    if n not in (1, 2) or top.degree() != 2 * n:
        return
    base = bottom.parent()([bottom[n - 1] / n, 1])
    terms = top(2 * base.parent().gen() - base)
    rho = h.cofactor([(base, base.base_ring()(QQ((n, 2))))])
    if rho is None or bottom != base**n or any(k % n for k in terms.exponents()):
        return
    w = to_symbolic(rho, factored=True) * h.radical
    ratio = from_symbolic([w**2 / to_symbolic(bottom)], h.x)
    if ratio is None:
        return
    unit = to_symbolic(ratio[0], factored=True)
    p = some_root(to_symbolic(-terms[2 * n], factored=True) / unit, 2)
    q = some_root(to_symbolic(-terms[0], factored=True) * unit, 2)
    plus, minus = (exp(2 * sign * p * q) * erf(p * w + sign * q / w) for sign in (1, -1))
    scale = exp(to_symbolic(terms[n])) * pi.sqrt() / (2 * n)
    yield Candidate(scale * (plus + minus) / p, rho / base)
    yield Candidate(scale * unit * (minus - plus) / q, rho / (base * bottom))


def _with_argument(h: Integrand, z: FractionFieldElement) -> Iterator[Candidate]:
    factors = signed_factors(z)
    p, m = min(factors, key=lambda factor: abs(factor[1]))
    scale, argument = exp(to_symbolic(h.exponent - z)), to_symbolic(z, factored=True)
    for k in range(abs(m)):
        s = (h.power_of(p) + k) / m
        if (value := as_rational(s)) is not None:
            s -= value.floor()
        rho = h.cofactor([(q, s * n) for q, n in factors])
        if rho is None:
            continue
        # w is a constant times z^s, and the function has the derivative w exp(z) z'/z.
        w = to_symbolic(rho, factored=True) * h.radical
        if s:
            function = _incomplete_gamma(to_symbolic(s), argument, w, h.x)
        else:
            function = w * _exponential_integral(argument)
        yield Candidate(scale * function, rho * z.derivative() / z)


def _exponential_integral(z: Expression) -> Expression:
    re, im = complex_parts(z)
    if not re.is_trivial_zero():
        return Ei(z)
    sign = -1 if str(im).startswith("-") else 1
    return cos_integral(sign * im) + sign * I * sin_integral(sign * im)


def _incomplete_gamma(s: Expression, z: Expression, w: Expression, x: Expression) -> Expression:
    if s.is_trivially_equal(QQ((1, 2))):
        root = w if not (z / w**2).has(x) else constant_and_rest(some_root(z, 2), x)[1]
        return w / root * _error_function(root, z / root**2)
    ratio = w / (-z) ** s
    if not ratio.has(x):
        return ratio * call(gamma_inc_lower, s, -z)
    # Kummer's function is the same without the branch cut of (-z)^s.
    return w * call(hypergeometric_M, s, s + 1, z) / s


def _error_function(w: Expression, rate: Expression) -> Expression:
    """Twice the integral of exp(rate w^2) with respect to w."""
    re, im = complex_parts(rate)
    if re.is_trivial_zero():
        sign = -1 if apparent_sign(im) < 0 else 1
        k = some_root(2 * sign * im, 2) / pi.sqrt()
        return 2 * (fresnel_cos(k * w) + sign * I * fresnel_sin(k * w)) / k
    growing = apparent_sign(rate) > 0
    k = some_root(rate if growing else -rate, 2)
    return pi.sqrt() * (erfi if growing else erf)(k * w) / k
