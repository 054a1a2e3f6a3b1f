"""From a series back to a formula, through the solvers for closed forms."""

from itertools import count
from typing import Any

from sage.structure.element import Expression
from sage.symbolic.integration.integral import definite_integral
from sage.symbolic.ring import SR

from ...closed_forms import closed_form_basis
from ...errors import UndecidedError
from ...operators.reading import differential_operator
from ...symbolic import substitute, tidy
from ...symbolic.integration import antiderivative
from ...symbolic.trees import call, subexpressions
from ..algebra import closures
from ..algebra.initial_values import Constraints
from ..series.blocks import Solution
from ..series.formulas import formula
from ..series.nodes import ZERO, Node
from ..series.recursion import Recursion
from ..series.scalars import VARIABLE, Z, convert, join, symbolic, vanishes
from .expressions import as_laurent_series, from_expression


def closed_form(node: Node) -> Expression | None:
    """A formula for the series, proven to be equal to it, if one is found."""
    found = formula(node, _of_block)
    return _by_solving(node, closures.annihilator(node)) if found is None else found


def _of_block(block: Any) -> Expression | None:
    if isinstance(block, Solution) and block.is_integral():
        return _integral(block)
    if isinstance(block, Solution) and block.right_side is ZERO:
        return _by_solving(block, list(block.coefficients))
    return _by_solving(block, closures.annihilator(block))


def _integral(block: Solution) -> Expression | None:
    integrand = closed_form(block.right_side)
    if integrand is None:
        return None
    value, primitive = symbolic(block.coefficient(0)), antiderivative(integrand, Z)
    try:
        return value + primitive - symbolic(from_expression(primitive, SR).coefficient(0))
    except (ValueError, ZeroDivisionError, UndecidedError):
        used = {str(node) for node in subexpressions(integrand) if node.is_symbol()}
        t = next(SR.symbol(f"t{k}") for k in count() if f"t{k}" not in used)
        return value + call(definite_integral, substitute(integrand, {Z: t}), t, 0, Z)


def _by_solving(node: Node, equation: list[Node]) -> Expression | None:
    coefficients = [formula(c, _of_block) for c in equation]
    if any(c is None for c in coefficients):
        return None
    if len(coefficients) == 1:
        return SR.zero()
    candidates = []
    for expression in closed_form_basis(
        differential_operator(coefficients, var=VARIABLE)
    ).solutions:
        try:
            candidates.append((expression, *as_laurent_series(expression)))
        except (ValueError, ZeroDivisionError, UndecidedError):
            continue
    K, constraints = (
        join([node.field, *(series.field for _, series, _ in candidates)]),
        Constraints(),
    )
    columns = [*((series, pole) for _, series, pole in candidates), (-node, 0)]
    for k in range(-max(pole for _, pole in columns), Recursion(equation).needed):
        row = [
            series.coefficient(k + pole) if k + pole >= 0 else K.zero() for series, pole in columns
        ]
        if not vanishes(constraints.add([convert(c, K) for c in row])):
            return None
    # Both sides solve the equation, and they agree in the terms that determine a solution.
    return tidy(
        sum(
            (-symbolic(row[-1]) * candidates[j][0] for j, row in constraints.rows.items()),
            SR.zero(),
        ),
        Z,
    )
