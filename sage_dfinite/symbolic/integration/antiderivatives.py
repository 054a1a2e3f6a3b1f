"""
Antiderivatives, done as far as the methods here reach and otherwise left standing.

The methods are complete for rational functions, and for hyperexponential functions whose integral
is hyperexponential. Beyond that they are heuristic: a standing integral may still be elementary.
"""

from collections.abc import Callable
from math import prod

from sage.functions.log import exp
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..derivatives import derivative
from ..trees import head, held_integral, leaf_count, subexpressions
from ..zero import is_solution
from .by_terms import Partial, integrate_terms
from .masks import Mask
from .substitutions import substitutions
from .terms import collected, constant_and_rest, linear_combination

_DEPTH = 2
# Substitutions rewrite the whole integrand once for each of its nodes.
_LONGEST_FOR_SUBSTITUTION = 60
_WITHOUT_RULES = ("airy", "bessel", "hypergeometric", "whittaker", "legendre", "gen_legendre")


def antiderivative(f: Expression, x: Expression) -> Expression:
    """
    A function whose derivative is proven to be ``f``, for generic values of the parameters.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration import antiderivative
        sage: antiderivative(x*exp(x) + tan(x), x)
        (x - 1)*e^x - log(cos(x))
        sage: antiderivative(2*exp(x^2)/(x + 1), x)
        2*integrate(e^(x^2)/(x + 1), x)
    """
    constant, f = constant_and_rest(SR(f), x)
    if not f.has(x):
        return constant * x
    mask = Mask("integration_constant")
    try:
        done, left = _integrate(mask.constants(f, x), x, _DEPTH)
        if not left.is_trivial_zero():
            more, left = _sum_of(left, x, lambda part: integrate_terms(part, x, last_resort=True))
            done += more
        done, left = mask.restore(done), mask.restore(left)
    except (UndecidedError, ZeroDivisionError):
        return constant * held_integral(f, x)
    if left.is_trivial_zero() or leaf_count(left) <= leaf_count(f):
        result = done + standing(left, x)
        if done.is_trivial_zero() or is_solution([0, 1], result, x, f):
            return constant * result
    return constant * standing(f, x)


def exp_integral(r: Expression, x: Expression) -> Expression:
    """
    A nonzero function whose logarithmic derivative is ``r``.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration import exp_integral
        sage: exp_integral(1 + 1/(2*x), x), exp_integral(tan(x), x)
        (sqrt(x)*e^x, 1/cos(x))
    """
    powers, exponent = [], SR.zero()
    for c, function in linear_combination(antiderivative(r, x), x):
        if head(function) == "log":
            powers.append(function.operands()[0] ** c)
        elif head(function) == "arcsinh":
            [u] = function.operands()
            powers.append((u + (1 + u**2).sqrt()) ** c)
        elif function.has(x):
            exponent += c * function
    return prod(powers, start=exp(exponent))


def standing(f: Expression, x: Expression) -> Expression:
    """An antiderivative that is left as an integral, with its constant factor in front."""
    if f.is_trivial_zero():
        return f
    short = collected(f, x)
    constant, rest = constant_and_rest(f if short is None else min(short, f, key=leaf_count), x)
    return constant * held_integral(rest, x)


def _integrate(f: Expression, x: Expression, depth: int) -> Partial:
    done, left = integrate_terms(f, x)
    if left.is_trivial_zero() or depth == 0:
        return done, left
    if (whole := _indirectly(left, x, depth)) is not None:
        return done + whole, SR.zero()
    if len(linear_combination(left, x)) == 1:
        return done, left
    more, left = _sum_of(left, x, lambda part: _integrate(part, x, depth))
    return done + more, left


def _sum_of(f: Expression, x: Expression, method: Callable[[Expression], Partial]) -> Partial:
    done = left = SR.zero()
    for c, function in linear_combination(f, x):
        part, rest = method(function)
        done, left = done + c * part, left + c * rest
    return done, left


def _completely(f: Expression, x: Expression, depth: int) -> Expression | None:
    done, left = _integrate(f, x, depth)
    return done if left.is_trivial_zero() else None


def _indirectly(f: Expression, x: Expression, depth: int) -> Expression | None:
    """By a substitution, by parts against a polynomial, or after multiplying out."""
    if leaf_count(f) > _LONGEST_FOR_SUBSTITUTION:
        return None
    if any(head(e).startswith(_WITHOUT_RULES) and e.has(x) for e in subexpressions(f)):
        return None
    for changes in substitutions(f, x):
        total = SR.zero()
        for change in changes:
            if (integral := _completely(change.integrand, x, depth - 1)) is None:
                break
            total += change.back(integral)
        else:
            return total
    if head(f) != "*":
        return None
    polynomial = prod((e for e in f.operands() if e.is_polynomial(x)), start=SR.one())
    if polynomial.has(x) and (inner := _completely(f / polynomial, x, depth - 1)) is not None:
        rest = _completely(derivative(polynomial, x) * inner, x, depth - 1)
        if rest is not None:
            return polynomial * inner - rest
    return None
