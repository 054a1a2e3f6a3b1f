"""
The parameter values at which a generic answer fails.

An answer fails where a constant in a denominator vanishes, where the order of the equation drops,
or where the Wronskian vanishes identically.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import parameters, to_symbolic
from ..operators import DifferentialOperator
from ..symbolic import leaf_count
from ..symbolic.trees import head
from .finding import Finding

_LONGEST_TO_FACTOR = 2000


def with_parameter_poles(finding: Finding, operator: DifferentialOperator) -> Finding:
    """
    The finding, with the constant denominators of its solutions among the degenerate values.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms import closed_form_basis
        sage: closed_form_basis("(a - 1) y' = y").degenerate
        (a - 1,)
    """
    if not finding.solutions:
        return finding
    x = operator.parent().symbol()
    values = list(finding.degenerate)
    for y in finding.solutions:
        values.extend(_constant_denominators(y, x))
    if operator.has_rational_coefficients() and parameters(operator.constants()):
        values.append(to_symbolic(operator.polynomial_coefficients()[-1]))
    return replace(finding, degenerate=constant_factors(values, x))


def constant_factors(expressions: Iterable[Expression], x: Expression) -> tuple[Expression, ...]:
    """
    The irreducible factors of the numerators that hold parameters but not ``x``.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.degeneracy import constant_factors
        sage: a, b = var("a, b")
        sage: constant_factors([2*a^2*x - 2*a*x, sqrt(b)*(x + a)], x)
        (a, a - 1, b)
    """
    factors: dict[str, Expression] = {}
    for expression in {str(e): SR(e) for e in expressions}.values():
        if any(not symbol.is_trivially_equal(x) for symbol in expression.variables()):
            factors.update((str(f), f) for f in _irreducible_factors(expression) if not f.has(x))
    return tuple(f for _, f in sorted(factors.items()) if f.variables())


def _constant_denominators(expression: Expression, x: Expression) -> Iterator[Expression]:
    operands = expression.operands()
    if head(expression) == "^":
        base, exponent = operands
        if exponent.is_numeric() and exponent.is_negative() and not base.has(x):
            yield base
    for operand in operands:
        yield from _constant_denominators(operand, x)


def _irreducible_factors(expression: Expression) -> list[Expression]:
    name, operands = head(expression), expression.operands()
    if name == "*":
        return [f for operand in operands for f in _irreducible_factors(operand)]
    if name == "^" and operands[1].is_numeric():
        if operands[1].is_negative() and head(operands[0]) == "gamma":
            return [1 / operands[0]]
        return _irreducible_factors(operands[0]) if operands[1].is_positive() else []
    if name != "+" or leaf_count(expression) > _LONGEST_TO_FACTOR:
        return [expression]
    atoms = {str(atom): atom for atom in _atoms(expression)}
    if not atoms:
        return []
    ring = PolynomialRing(QQ, len(atoms), "t")
    numerator = _evaluate(expression, dict(zip(atoms, ring.gens(), strict=True))).numerator()
    if not numerator:
        return []
    factors = [f(*atoms.values()) for f, _ in ring(numerator).factor()]
    return [g for f in factors for g in (_irreducible_factors(f) if _is_radical(f) else [f])]


def _is_radical(expression: Expression) -> bool:
    return head(expression) == "^"


def _is_arithmetic(expression: Expression) -> bool:
    name = head(expression)
    if name == "^":
        exponent = expression.operands()[1]
        return exponent.is_numeric() and exponent.is_integer()
    return name in ("+", "*")


def _atoms(expression: Expression) -> Iterator[Expression]:
    if _is_arithmetic(expression):
        for operand in expression.operands():
            yield from _atoms(operand)
    elif not (expression.is_numeric() and expression.pyobject() in QQ):
        yield expression


def _evaluate(expression: Expression, atoms: dict[str, Polynomial]) -> Polynomial:
    if _is_arithmetic(expression):
        return expression.operator()(*(_evaluate(e, atoms) for e in expression.operands()))
    name = str(expression)
    return atoms[name] if name in atoms else QQ(expression.pyobject())
