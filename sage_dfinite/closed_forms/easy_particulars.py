r"""
Particular solutions that a reader sees without integrating.

The operator may send the constant 1, or a term of the right-hand side, to a multiple of that term.
And Euler's operator is `c(x) P(\theta)` with `\theta = u\,d/du` and `u = x - x_0`. It sends
`u^a g(t)`, with `t = \log(k u)`, to `c u^a P(a + d/dt) g`, which has constant coefficients.
"""

from collections.abc import Callable

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import to_symbolic
from ..errors import UndecidedError
from ..operators import DifferentialOperator
from ..operators.reading import differential_operator
from ..symbolic import derivative, is_solution, is_zero, substitute, tidy
from ..symbolic.integration.masks import rewritten
from ..symbolic.integration.terms import linear_combination
from ..symbolic.trees import expanded, head, is_same_tree, subexpressions
from .elementary.constant_coefficients import euler_polynomial

# From an operator and a right-hand side to a solution for a part of it, and the part that is left.
Partial = Callable[[DifferentialOperator, Expression], tuple[Expression, Expression]]

_MOST_TERMS = 12


def by_inspection(
    operator: DifferentialOperator, rhs: Expression, undetermined: Partial
) -> tuple[Expression, Expression]:
    """
    A verified solution for a part of the right-hand side, and the part that is left.

    EXAMPLES::

        sage: dsolve("sin(2x) y' - y = 5").particular_solution()
        -5
        sage: dsolve("x^2 y'' + x y' + 4y = cos(log(5x))").particular_solution()
        1/3*cos(log(5*x))
    """
    x, coefficients = operator.parent().symbol(), operator.symbolic_coefficients()
    is_rational = operator.has_rational_coefficients()
    if is_rational and not any(head(node) == "log" for node in subexpressions(rhs)):
        return SR.zero(), rhs
    if not is_rational and (whole := _multiple(coefficients, rhs, x)) is not None:
        return whole, SR.zero()
    terms = linear_combination(expanded(rhs), x)
    solved, left = SR.zero(), SR.zero()
    for c, f in terms if len(terms) <= _MOST_TERMS else ():
        y = _euler(operator, f, undetermined) if is_rational else _multiple(coefficients, f, x)
        if y is not None and is_solution(coefficients, y, x, f):
            solved += c * y
        else:
            left += c * f
    return solved, rhs if solved.is_trivial_zero() else left


def _multiple(coefficients: list[Expression], f: Expression, x: Expression) -> Expression | None:
    """A verified solution that is a constant, or a multiple of ``x`` or of the right-hand side."""
    for trial in (SR.one(), x, f):
        try:
            image = sum(c * derivative(trial, x, k) for k, c in enumerate(coefficients))
            if is_zero(image) or not is_zero(derivative(f / image, x)):
                continue
        except UndecidedError:
            continue
        for factor in _values(f / image, x):
            if not factor.is_infinity() and is_solution(coefficients, factor * trial, x, f):
                return factor * trial
    return None


def _values(constant: Expression, x: Expression) -> list[Expression]:
    """Ways to write a constant function without the variable, the shortest first."""
    if not (short := tidy(constant, x)).has(x):
        return [short]
    values = []
    for point in (SR.zero(), SR.pi() / 4, SR.pi() / 3, SR.one(), SR(2).log()):
        try:
            values.append(tidy(substitute(short, {x: point})))
        except (ValueError, ZeroDivisionError, RuntimeError):
            continue
    return sorted(values, key=lambda value: len(str(value)))


def _euler(
    operator: DifferentialOperator, f: Expression, undetermined: Partial
) -> Expression | None:
    x = operator.parent().symbol()
    logarithm = next((n for n in subexpressions(f) if head(n) == "log" and n.has(x)), None)
    if logarithm is None or (euler := euler_polynomial(operator)) is None:
        return None
    polynomial, base = euler
    u, t = to_symbolic(base), SR.symbol("logarithm_of_variable")
    if tidy(logarithm.operands()[0] / u).has(x):
        return None
    scale = operator.symbolic_coefficients()[-1] / u ** operator.order()
    forcing = rewritten(f, lambda node: t if is_same_tree(node, logarithm) else None)
    forcing = tidy(forcing / scale * to_symbolic(polynomial.leading_coefficient()), x)
    exponent = tidy(u * derivative(forcing, x) / forcing)
    if exponent.has(x) or exponent.has(t):
        return None
    of_logarithm = substitute(forcing, {x: x - u + 1})
    shifted = sum(to_symbolic(c) * (t + exponent) ** k for k, c in enumerate(polynomial))
    coefficients = expanded(shifted).coefficients(t, sparse=False)
    g, rest = undetermined(differential_operator(coefficients, var=str(t)), of_logarithm)
    if not rest.is_trivial_zero():
        return None
    return tidy(forcing / of_logarithm, x) * substitute(g, {t: logarithm})
