"""
Derivatives on principal branches.

The rules are those of the functions' records. Sage's own serve only for functions without one: it
lacks some rules, has wrong ones for ``struve_L``, ``gen_legendre_P``, ``polylog`` and some inverse
functions, and calls Maxima for others.
"""

from functools import partial

from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from .records import record_of
from .trees import call, head, held_integral, power, rebuild, substitute


def derivative(expression: Expression, x: Expression, order: int = 1) -> Expression:
    """
    The derivative of the given order with respect to the symbol ``x``.

    EXAMPLES::

        sage: from sage_dfinite.symbolic import derivative
        sage: a = var('a')
        sage: derivative(gamma(a, x), x)
        -x^(a - 1)*e^(-x)
        sage: derivative(sin(x^2), x, 2)
        -4*x^2*sin(x^2) + 2*cos(x^2)
    """
    expression = SR(expression)
    for _ in range(order):
        expression = _derivative(expression, x)
    return expression


def _derivative(expression: Expression, x: Expression) -> Expression:
    if not expression.has(x):
        return SR.zero()
    name = head(expression)
    if not name:
        return SR.one()
    operands = expression.operands()
    if name == "+":
        return add_vararg(*(_derivative(term, x) for term in operands))
    if name == "*":
        return add_vararg(
            *(
                mul_vararg(*operands[:i], _derivative(factor, x), *operands[i + 1 :])
                for i, factor in enumerate(operands)
                if factor.has(x)
            )
        )
    if name == "^":
        base, exponent = operands
        if not exponent.has(x):
            return exponent * power(base, exponent - 1) * _derivative(base, x)
        return expression * _derivative(exponent * base.log(), x)
    if name == "integrate":
        return _derivative_of_integral(expression, x)
    return add_vararg(
        *(
            _partial(expression, i) * _derivative(operand, x)
            for i, operand in enumerate(operands)
            if operand.has(x)
        )
    )


def _derivative_of_integral(integral: Expression, x: Expression) -> Expression:
    integrand, variable, *limits = integral.operands()
    own = variable.is_trivially_equal(x)
    if not limits:
        return integrand if own else held_integral(_derivative(integrand, x), variable)
    result = SR.zero()
    if not own and integrand.has(x):
        result = rebuild(integral, [_derivative(integrand, x), variable, *limits])
    for sign, limit in zip((-1, 1), limits, strict=True):
        if limit.has(x):
            result += sign * substitute(integrand, {variable: limit}) * _derivative(limit, x)
    return result


def _partial(expression: Expression, index: int) -> Expression:
    """The derivative of a function in one of its arguments."""
    function, operands, record = expression.operator(), expression.operands(), record_of(expression)
    if record is not None and not record.is_analytic:
        raise UndecidedError(f"{expression} has no complex derivative")
    if record is not None and record.derivative is not None:
        rule = record.partial_derivative(index)
        if rule is None:
            raise UndecidedError(f"no rule differentiates {expression} in its parameters")
        return rule(partial(call, function), *operands)
    t = SR.symbol("differentiated_argument")
    others = {SR.symbol(f"argument_{i}"): a for i, a in enumerate(operands)}
    arguments = [t if i == index else symbol for i, symbol in enumerate(others)]
    return substitute(function(*arguments).derivative(t), {t: operands[index], **others})


def next_derivative(formula: Expression, x: Expression) -> Expression:
    """The derivative as a flat sum. Unlike ``expand``, this keeps denominators from doubling."""
    return sum(_flat_terms(derivative(formula, x)), SR.zero())


def _flat_terms(formula: Expression) -> list[Expression]:
    if head(formula) == "+":
        return [term for part in formula.operands() for term in _flat_terms(part)]
    if head(formula) != "*":
        return [formula]
    terms = [SR.one()]
    for factor in formula.operands():
        terms = [term * part for term in terms for part in _flat_terms(factor)]
    return terms
