"""
One solution of an equation with a right-hand side.

For a term f*H of the right-hand side, with f rational and H hyperexponential, a solution g*H with
g rational is tried first. This covers the method of undetermined coefficients, with resonance,
and needs no homogeneous solution. What remains is inspected for easy solutions, and the rest goes
to variation of parameters.
"""

from collections.abc import Sequence

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import from_symbolic, to_symbolic
from ..factoring import rational_particular_solution
from ..operators import DifferentialOperator
from ..symbolic import is_solution, leaf_count, tidy
from ..symbolic.integration import antiderivative
from ..symbolic.integration.complex_parts import is_visibly_complex, rational_value
from ..symbolic.integration.masks import Mask
from ..symbolic.integration.terms import Term, collected, split_real
from ..symbolic.integration.waves import with_fewer_waves
from ..symbolic.trees import has_integrals, subexpressions, summands
from .easy_particulars import by_inspection
from .variation import Integral, vary, wronskian_expansion
from .wronskians import standard_wronskian


def particular_solution(
    operator: DifferentialOperator,
    rhs: Expression,
    basis: Sequence[Expression],
    integral: Integral = antiderivative,
) -> Expression | None:
    """
    A verified closed form y with ``operator(y) == rhs``, or ``None`` if none is found.

    ``basis`` holds the independent closed-form homogeneous solutions that are known, and
    ``integral`` takes the antiderivatives.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms import particular_solution
        sage: L = differential_operator("y'' + y = 0")
        sage: particular_solution(L, x^2, [])
        x^2 - 2
        sage: particular_solution(L, 1/cos(x), [cos(x), sin(x)])
        cos(x)*log(cos(x)) + x*sin(x)
    """
    x, rhs = operator.parent().symbol(), SR(rhs)
    coefficients = operator.symbolic_coefficients()
    if rhs.is_trivial_zero() or operator.order() == 0:
        return rhs / coefficients[0] if operator.order() == 0 else rhs
    y, rest = _undetermined_coefficients(operator, rhs)
    if not is_solution(coefficients, y, x, rhs - rest):
        y, rest = SR.zero(), rhs
    if not rest.is_trivial_zero():
        seen, rest = by_inspection(operator, rest, _undetermined_coefficients)
        y += seen
    if rest.is_trivial_zero():
        return tidy(y, x)
    varied = (
        _varied(coefficients, rest, basis, x, integral) if len(basis) == operator.order() else None
    )
    return None if varied is None else tidy(y + varied, x)


def _varied(
    coefficients: Sequence[Expression],
    rhs: Expression,
    basis: Sequence[Expression],
    x: Expression,
    integral: Integral,
) -> Expression | None:
    """Variation of parameters, on symbols for the constants that would make the algebra slow."""
    mask = Mask("variation_constant")
    is_algebraic = any(
        e.is_numeric() and rational_value(e) is None and not is_visibly_complex(e)
        for y in basis
        for e in subexpressions(y)
    )
    plain = [mask.constants(y, x) for y in basis] if is_algebraic else basis
    cofactors, wronskian = wronskian_expansion(plain, x)
    short, scale = collected(wronskian, x), SR.one()
    if short is None and (short := standard_wronskian(plain, x)) is not None:
        scale = mask.restore(wronskian / short)
    if short is None:
        short = with_fewer_waves(wronskian, x)
    y = vary(plain, cofactors, rhs / (coefficients[-1] * short), x, integral)
    # Sage may crash while it multiplies out algebraic numbers, so these come back last.
    y = mask.restore(_without_homogeneous_terms(y, plain, x))
    return y if is_solution(coefficients, y, x, scale * rhs) else None


def _without_homogeneous_terms(
    y: Expression, basis: Sequence[Expression], x: Expression
) -> Expression:
    if has_integrals(y):
        return y
    kept = [term for term in summands(y.expand()) if all((term / b).has(x) for b in basis)]
    return min(y, tidy(sum(kept, SR.zero()), x), key=leaf_count)


def _undetermined_coefficients(
    operator: DifferentialOperator, rhs: Expression
) -> tuple[Expression, Expression]:
    """A solution for a part of the right-hand side, and the part that is left."""
    x = operator.parent().symbol()
    coefficients = operator.symbolic_coefficients()
    mask, split = Mask("forcing_constant"), None
    if operator.has_rational_coefficients():
        split = split_real(mask.constants(rhs, x), x, coefficients)
    if split is None:
        return SR.zero(), rhs
    terms, restore = split
    factors = [_rational_factor(operator, term) for term in terms]
    if all(g is None for g in factors):
        return SR.zero(), rhs
    solved, left = SR.zero(), SR.zero()
    for term, g in zip(terms, factors, strict=True):
        if g is None:
            left += term.expression()
        else:
            solved += g * term.hyperexponential()
    try:
        return mask.restore(restore(solved)), mask.restore(restore(left))
    except ZeroDivisionError:
        # The value of a constant is in resonance with the equation.
        return SR.zero(), rhs


def _rational_factor(operator: DifferentialOperator, term: Term) -> Expression | None:
    if term.primitives:
        return None
    x, coefficients = operator.parent().symbol(), operator.symbolic_coefficients()
    converted = from_symbolic([term.rational, term.logarithmic_derivative(x), *coefficients], x)
    if converted is None:
        return None
    target, shift, *rational_coefficients = converted
    ring = operator.parent().change_constants(target.parent().base_ring())
    twisted = ring.zero()
    for coefficient in reversed(rational_coefficients):
        twisted = twisted * ring([shift, 1]) + ring([coefficient])
    g = rational_particular_solution(twisted, target)
    return None if g is None else to_symbolic(g)
