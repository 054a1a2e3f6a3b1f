"""
Variation of parameters.

If y_1, ..., y_n are a basis of solutions of L = a_n D^n + ..., with Wronskian W, and W_i is the
cofactor of the last entry in the column of y_i, then L(y) = f is solved by the sum of the
y_i * integral(W_i f / (a_n W)). For n = 1 this is d'Alembert's reduction of order.
"""

from collections.abc import Callable, Sequence

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..operators import DifferentialOperator
from ..symbolic import is_solution, tidy
from ..symbolic.integration import antiderivative, exp_integral
from ..symbolic.integration.terms import collected
from ..symbolic.integration.waves import with_fewer_waves
from ..symbolic.linear import last_cofactors
from .independence import jet
from .normal_form import without_constant_factor

Integral = Callable[[Expression, Expression], Expression]


def lift(
    right_factor: DifferentialOperator, basis: Sequence[Expression], images: Sequence[Expression]
) -> list[Expression]:
    """
    For each image z, a verified y that ``right_factor`` maps to a nonzero multiple of z.

    ``basis`` is a basis of solutions of the factor R. If the images are independent solutions of
    Q, the results are solutions of Q*R, independent of each other and of ``basis``.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.variation import lift
        sage: lift(differential_operator("y' = y"), [exp(x)], [1/x])
        [Ei(-x)*e^x]
    """
    x = right_factor.parent().symbol()
    coefficients = right_factor.symbolic_coefficients()
    cofactors, wronskian = wronskian_expansion(basis, x)
    # By Abel's formula, `scale` is a constant; it spares us the special functions in W.
    scale = SR.one()
    short = collected(wronskian, x)
    if short is None:
        short = exp_integral(-coefficients[-2] / coefficients[-1], x)
        scale = wronskian / short
    lifted = []
    for image in images:
        y = vary(basis, cofactors, image / (coefficients[-1] * short), x)
        if is_solution(coefficients, y, x, scale * image):
            lifted.append(without_constant_factor(y, x))
    return lifted


def vary(
    basis: Sequence[Expression],
    cofactors: Sequence[Expression],
    weight: Expression,
    x: Expression,
    integral: Integral = antiderivative,
) -> Expression:
    """
    The sum of ``y * integral(cofactor * weight)`` over the basis.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.variation import vary
        sage: vary([SR(1), x], [-x, SR(1)], x, x)
        1/6*x^3
    """
    terms = (y * integral(c * weight, x) for y, c in zip(basis, cofactors, strict=True))
    return with_fewer_waves(tidy(sum(terms, SR.zero()), x), x)


def wronskian_expansion(
    basis: Sequence[Expression], x: Expression
) -> tuple[list[Expression], Expression]:
    """
    The cofactors of the last row of the Wronskian matrix, and its determinant.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.variation import wronskian_expansion
        sage: wronskian_expansion([x, x^2], x)
        ([-x^2, x], x^2)
    """
    *upper, last = zip(*(jet(y, x, len(basis)) for y in basis), strict=True)
    cofactors = last_cofactors(upper)
    return cofactors, sum((y * c for y, c in zip(last, cofactors, strict=True)), SR.zero())
