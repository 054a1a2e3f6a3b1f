"""Short forms of a basis element, which matters only up to a constant factor."""

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import from_symbolic, to_symbolic
from ..symbolic import tidy
from ..symbolic.integration.terms import constant_and_rest
from ..symbolic.records import Constant, record_of
from ..symbolic.trees import as_power, head, multiplicands, subexpressions


def without_constant_factor(y: Expression, x: Expression) -> Expression:
    """
    The product of those factors of ``y`` that depend on ``x``; a sum does not start with a minus.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.normal_form import without_constant_factor
        sage: without_constant_factor(-sqrt(pi)/2*x*erf(x), x)
        x*erf(x)
    """
    y = constant_and_rest(y, x)[1]
    return -y if head(y) == "+" and str(y).startswith("-") else y


def formal_power(product: Expression, exponent: Constant, x: Expression) -> Expression:
    """A power, up to a locally constant factor, taken of each factor."""
    result = SR.one()
    for factor in multiplicands(product):
        if head(factor) == "exp":
            result *= (factor.operands()[0] * exponent).exp()
        elif factor.has(x):
            base, power = as_power(factor)
            result *= base ** (power * exponent)
    return result


def cancelled(expression: Expression, x: Expression) -> Expression:
    """A rational function in lowest terms and factored; anything else tidied."""
    rational = from_symbolic([expression], x)
    return tidy(expression, x) if rational is None else to_symbolic(rational[0], factored=True)


def special_functions(expression: Expression) -> list[Expression]:
    """The distinct members of families in it."""
    nodes = ((e, record_of(e)) for e in subexpressions(expression))
    found = (e for e, record in nodes if record and (record.is_contiguous or record.is_continued))
    return list({str(e): e for e in found}.values())
