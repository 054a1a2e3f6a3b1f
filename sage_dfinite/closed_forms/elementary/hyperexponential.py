"""
Solutions whose logarithmic derivative is rational.

At order 2 one such solution h is enough: by d'Alembert's reduction, a second one is
h * integral(W / h^2), where the Wronskian W is hyperexponential too.
"""

from itertools import combinations

from sage.rings.integer_ring import ZZ
from sage.symbolic.expression import Expression

from ...constants import parameters
from ...factoring import Hyperexponential, hyperexponential_solutions
from ...operators import DifferentialOperator
from ...symbolic import is_solution, leaf_count, tidy
from ...symbolic.integration import antiderivative
from ...symbolic.integration.complex_parts import rational_value
from ...symbolic.trees import head, subexpressions
from ..finding import Finding
from ..normal_form import without_constant_factor
from ..real_forms import real_basis
from ..variation import wronskian_expansion

_SHORT = 60
_LONGEST_REDUCED = 24


def hyperexponential_finding(operator: DifferentialOperator, is_last: bool = False) -> Finding:
    """
    The hyperexponential solutions, and at order 2 a second solution from the first.

    A long first solution makes the second one slow and longer still. That is then left to the
    special functions, unless this search ``is_last``.
    """
    terms = hyperexponential_solutions(operator)
    if not terms:
        return Finding((), "No solution is hyperexponential.", decided=True)
    x = operator.parent().symbol()
    coefficients = operator.symbolic_coefficients()
    expressions = [h.expression() for h in terms]
    is_long = any(len(e.operands()) > _LONGEST_REDUCED for e in subexpressions(expressions[0]))
    if is_last and not is_long:
        return Finding((), "")
    degenerate: tuple[Expression, ...] = ()
    if parameters(operator.constants()) and len(terms) > 1:
        degenerate = _collisions(expressions, x)
    # What real_basis rewrites, it has verified.
    solutions = [
        y
        for y in real_basis(operator, expressions)
        if all(y is not given for given in expressions) or is_solution(coefficients, y, x)
    ]
    explanation = f"The hyperexponential solutions span a space of dimension {len(terms)}."
    if operator.order() == 2 and len(terms) == 1 and is_long == is_last:
        second = _second_solution(operator, terms[0])
        if is_solution(coefficients, second, x):
            solutions.append(second)
            explanation = "One solution is hyperexponential; reduction of order gives the other."
    return Finding(tuple(solutions), explanation, len(solutions) >= len(terms), degenerate)


def _second_solution(operator: DifferentialOperator, h: Hyperexponential) -> Expression:
    x = operator.parent().symbol()
    _, b, a = operator.polynomial_coefficients()
    weight = h.parent().from_logarithmic_derivative(-b / a - 2 * h.logarithmic_derivative())
    integral = antiderivative(weight.expression(), x)
    return without_constant_factor(tidy(h.expression() * integral, x), x)


def _collisions(terms: list[Expression], x: Expression) -> tuple[Expression, ...]:
    """The radicands, and the Wronskian; if that would be long, those of the pairs."""
    powers = (e.operands() for y in terms for e in subexpressions(y) if head(e) == "^")
    radicands = [b for b, n in powers if not b.has(x) and (q := rational_value(n)) and q not in ZZ]
    size = len(terms) if len(terms) <= 3 and sum(map(leaf_count, terms)) < _SHORT else 2
    return (*radicands, *(wronskian_expansion(group, x)[1] for group in combinations(terms, size)))
