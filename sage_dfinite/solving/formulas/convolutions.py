r"""
The integrals over an unspecified function, drawn together as a textbook writes them.

Variation of parameters gives `\sum_i y_i(x) \int_a^x c_i(t) f(t) dt`. That is one integral of a
kernel `K(x, t) f(t)`, and with constant coefficients the kernel depends on `x - t` alone.
"""

from collections import defaultdict
from math import prod

from sage.symbolic.expression import Expression
from sage.symbolic.integration.integral import definite_integral
from sage.symbolic.ring import SR

from ...symbolic import derivative, is_proven_zero, leaf_count, substitute, tidy
from ...symbolic.integration import antiderivative
from ...symbolic.pieces import has_switches
from ...symbolic.singular_arguments import is_entire
from ...symbolic.trees import call, has_integrals, head, multiplicands, rebuild, summands
from ...symbolic.unspecified import unspecified_names


def with_convolutions(formula: Expression, x: Expression) -> Expression:
    """
    The same formula, with one integral for each unspecified function and interval.

    EXAMPLES::

        sage: dsolve("y'' + y = f(x)", "y(0) = 0, y'(0) = 0")
        integrate(f(t)*sin(-t + x), t, 0, x)
    """
    if not has_integrals(formula) or not unspecified_names([formula]):
        return formula
    rest, kernels, shapes = SR.zero(), defaultdict[str, Expression](SR.zero), {}
    for term in _terms(formula):
        factors = multiplicands(term)
        found = [f for f in factors if head(f) == "integrate" and len(f.operands()) == 4]
        outside = [f for f in factors if not any(f is g for g in found)]
        if len(found) != 1 or any(unspecified_names([f]) or has_integrals(f) for f in outside):
            rest += term
            continue
        integrand, t, start, end = found[0].operands()
        steps = prod((f for f in outside if has_switches([f], x)), start=SR.one())
        for part in _terms(integrand):
            given = prod((f for f in multiplicands(part) if unspecified_names([f])), start=SR.one())
            if any(f.has(t) for f in outside):
                return formula
            shape = (steps, given, t, start, end)
            shapes[key := str(shape)] = shape
            kernels[key] += prod(outside, start=SR.one()) / steps * part / given
    for key, (steps, given, t, start, end) in shapes.items():
        outer, kernel = _split(_kernel(kernels[key], x, t), t)
        rest += steps * outer * _integral(kernel * given, t, start, end)
    return rest


def _integral(
    integrand: Expression, t: Expression, start: Expression, end: Expression
) -> Expression:
    """The explicit part of a right side has been left under the integral with the other."""
    if not unspecified_names([integrand]):
        found = antiderivative(integrand, t)
        if is_entire(found, t) and is_proven_zero(derivative(found, t) - integrand):
            return tidy(substitute(found, {t: end}) - substitute(found, {t: start}))
    return call(definite_integral, integrand, t, start, end)


def _terms(formula: Expression) -> list[Expression]:
    """The summands, after multiplying out the sums that hold unspecified functions."""
    if head(formula) == "+":
        return [term for summand in summands(formula) for term in _terms(summand)]
    factors = multiplicands(formula)
    for k, factor in enumerate(factors):
        if head(factor) == "+" and unspecified_names([factor]):
            others = rebuild(formula, factors[:k] + factors[k + 1 :])
            return [part for term in summands(factor) for part in _terms(others * term)]
    return [formula]


def _kernel(kernel: Expression, x: Expression, t: Expression) -> Expression:
    if kernel.has(x):
        try:
            shifted = substitute(tidy(substitute(kernel, {t: 0}), x), {x: x - t})
        except (ValueError, ZeroDivisionError):
            shifted = SR.zero()
        if is_proven_zero(kernel - shifted):
            return shifted
    return min(kernel, tidy(kernel, t), key=leaf_count)


def _split(kernel: Expression, t: Expression) -> tuple[Expression, Expression]:
    """The factors that may stand before the integral, and the others."""
    outer = prod((f for f in multiplicands(kernel) if not f.has(t)), start=SR.one())
    return outer, kernel / outer
