r"""
Solving through a change of variable that makes the coefficients rational.

The coefficients are placed in a field of rational functions of `x` and a few kernels. For each
new variable `t` that they suggest, the operator is rewritten in `d/dt`, as it is and in normal
form, and its coefficients are tested for being rational in `t`. The simplest rational operators go
to the other solvers. The list of variables is a heuristic, so failure decides nothing.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ...operators import DifferentialOperator
from ...operators.reading import differential_operator
from ...symbolic import derivative, held_integral, is_solution, leaf_count, substitute, tidy
from ...symbolic.integration import antiderivative, exp_integral
from ...symbolic.trees import as_power, head, is_rational, multiplicands, rebuild, subexpressions
from ..finding import Finding, is_better
from ..independence import independent_subset
from ..normal_form import formal_power, without_constant_factor
from .field import CoefficientField
from .kernels import Unsuitable
from .operators import in_new_variable
from .rewriting import shortened, with_short_factors
from .substitutions import Substitution, T, substitutions

_ATTEMPTS = 3


@dataclass(frozen=True)
class _Reduction:
    substitution: Substitution
    is_normal: bool
    operator: DifferentialOperator

    def size(self) -> tuple[int, ...]:
        """Fewer singular points and lower degrees make an operator easier."""
        polynomials = self.operator.polynomial_coefficients()
        lead, degree = polynomials[-1], max(p.degree() for p in polynomials)
        points = lead.degree() - lead.gcd(lead.derivative()).degree()
        # A square such as sin(x)^2 halves the degrees, but hides the classical names.
        is_square = (
            head(self.substitution.function) == "^" and len(self.substitution.identities) > 1
        )
        return max(points, 1), degree + 2 * is_square, self.is_normal


def rationalized_solutions(
    operator: DifferentialOperator, solve: Callable[[DifferentialOperator], Finding]
) -> Finding:
    """
    Closed forms through a change of variable; ``solve`` searches the rational equations.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms import closed_form_basis
        sage: from sage_dfinite.closed_forms.rationalizing import rationalized_solutions
        sage: L = differential_operator("y'' + exp(2x) y = 0")
        sage: rationalized_solutions(L, closed_form_basis).solutions
        (bessel_J(0, e^x), bessel_Y(0, e^x))
    """
    best = Finding((), "No change of variable was found that makes the coefficients rational.")
    try:
        field = CoefficientField(operator.symbolic_coefficients(), operator.parent().symbol())
        reductions = sorted(_reductions(field, operator), key=_Reduction.size)
    except Unsuitable:
        return best
    for k, reduction in enumerate(reductions[:_ATTEMPTS]):
        found = _pulled_back(operator, field, reduction, solve(reduction.operator))
        best = found if not k or is_better(found, best) else best
        if len(best.solutions) == operator.order() and not best.is_last_resort():
            break
    return best


def simplest_rational_form(operator: DifferentialOperator) -> tuple[Expression, Any] | None:
    """The new variable and the simplest rational operator that it gives, if there is one."""
    try:
        field = CoefficientField(operator.symbolic_coefficients(), operator.parent().symbol())
        best = min(_reductions(field, operator), key=_Reduction.size, default=None)
    except Unsuitable:
        return None
    return None if best is None else (best.substitution.function, best.operator)


def _reductions(field: CoefficientField, operator: DifferentialOperator) -> Iterator[_Reduction]:
    for substitution in substitutions(field):
        t = substitution.element
        if not (slope := field.derivative(t)):
            continue
        for is_normal in (False, True):
            coefficients = []
            for c in in_new_variable(field, slope, is_normal):
                if (rational := field.as_function_of(c, t)) is None:
                    break
                coefficients.append(rational)
            else:
                yield _Reduction(substitution, is_normal, _operator(coefficients))
                break
    yield from _to_constant_coefficients(field, operator)


def _operator(coefficients: list[Expression]) -> DifferentialOperator:
    return differential_operator(coefficients, var=str(T))


def _to_constant_coefficients(
    field: CoefficientField, operator: DifferentialOperator
) -> Iterator[_Reduction]:
    """Only `t = \\int (a_0/a_n)^{1/n}` can make the coefficients constant."""
    x, (lowest, *_, lead) = field.x, operator.symbolic_coefficients()
    ratio, slope = tidy(lowest / lead, x), SR.one()
    for factor in multiplicands(ratio):
        base, exponent = as_power(factor)
        if factor.has(x):
            slope *= base ** (exponent / operator.order()) if is_rational(exponent) else factor
    try:
        coefficients = in_new_variable(field, field.from_function(slope), False)
    except Unsuitable:
        return
    if all(map(field.is_constant, coefficients)):
        substitution = Substitution(antiderivative(slope, x), None)
        yield _Reduction(substitution, False, _operator([to_symbolic(c) for c in coefficients]))


def _pulled_back(
    operator: DifferentialOperator, field: CoefficientField, reduction: _Reduction, found: Finding
) -> Finding:
    x, coefficients = field.x, operator.symbolic_coefficients()
    t, n = reduction.substitution.function, operator.order()
    factor = SR.one()
    if reduction.is_normal and found.solutions:
        rate = -coefficients[-2] / (n * coefficients[-1])
        factor = min((exp_integral(r, x) for r in (rate, rate.expand())), key=_length)
        factor *= formal_power(tidy(derivative(t, x), x), QQ((1 - n, 2)), x)

    def in_x(solution: Expression) -> Expression:
        y = tidy(factor * _composed(field.constant(solution), t, x), x)
        return without_constant_factor(y, x)

    def verified(candidates: list[Expression]) -> list[Expression]:
        return [y for y in map(in_x, candidates) if is_solution(coefficients, y, x)]

    substitution, plain = reduction.substitution, found.solutions
    safe = [with_short_factors(y, substitution) for y in plain]
    short = [shortened(y, substitution) for y in plain]
    if [identity.polynomial.is_symbol() for identity in substitution.identities] == [True]:
        # With t a power or an exponential, the identities amount to one branch of log(t).
        safe = short
    solutions = []
    if not all(a.is_trivially_equal(b) for a, b in zip(safe, short, strict=True)):
        solutions = independent_subset(verified(short), x)
    if len(solutions) < len(plain):
        solutions = verified(safe)
        # Constants that were taken as independent may be related, and then the basis may collapse.
        if not all(value.has(x) for value in field.values.values()):
            solutions = independent_subset(solutions, x)
    steps = ["A factor of the solutions"] if reduction.is_normal else []
    steps += [] if t.is_symbol() else [f"{'the' if steps else 'The'} new variable t = {t}"]
    verb = "make" if len(steps) == 2 else "makes"
    text = f"{' and '.join(steps) or 'Naming the constants'} {verb} the coefficients rational."
    details = found.explanation.replace(str(T), str(x) if t.is_symbol() else "t")
    for symbol, value in reversed(field.values.items()):
        details = details.replace(str(symbol), f"({value})")
    degenerate = tuple(field.constant(value) for value in found.degenerate)
    return Finding(tuple(solutions), f"{text} {details}".strip(), degenerate=degenerate)


def _length(formula: Expression) -> tuple[int, int]:
    return sum(head(node) == "integrate" for node in subexpressions(formula)), leaf_count(formula)


def _composed(solution: Expression, t: Expression, x: Expression) -> Expression:
    """The solution at ``t``. An antiderivative in it becomes one with respect to ``x``."""
    if not head(solution) or not solution.has(T):
        return substitute(solution, {T: t})
    operands = [_composed(operand, t, x) for operand in solution.operands()]
    if head(solution) == "integrate":
        return held_integral(operands[0] * derivative(t, x), x)
    return rebuild(solution, operands)
