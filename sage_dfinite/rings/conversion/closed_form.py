"""From a series back to a formula, through the solvers for closed forms."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import count
from typing import Any

from sage.structure.element import Expression
from sage.symbolic.integration.integral import definite_integral
from sage.symbolic.ring import SR

from ...closed_forms import closed_form_basis
from ...closed_forms.generalized.at_point import series_at
from ...closed_forms.homes import Home, true_singularities
from ...delegation import From
from ...errors import UndecidedError
from ...operators import DifferentialOperator
from ...operators.reading import differential_operator
from ...symbolic import leaf_count, substitute, tidy
from ...symbolic.cuts import FormulaDomain, proven_domain
from ...symbolic.integration import antiderivative
from ...symbolic.trees import call, has_integrals, is_same_tree, subexpressions
from ..algebra import closures
from ..algebra.initial_values import Constraints
from ..series.blocks import Algebraic, Linear, Solution
from ..series.formulas import formula, is_one_sided
from ..series.nodes import ZERO, Node, below
from ..series.recursion import Recursion
from ..series.scalars import VARIABLE, Z, convert, join, symbolic, vanishes
from .expressions import as_laurent_series, from_expression

# A second search, for a formula that holds further, is made for short equations only.
_MOST_BLOCKS, _MOST_LEAVES = 3, 16
_formula_at_zero = From("solving.formulas.power_series", "formula_at_zero")


def closed_form(node: Node, x: Expression) -> tuple[Expression, FormulaDomain] | None:
    """A formula in the variable ``x``, and where it is proven to be the sum of the series."""
    ranked = []
    for attempt in (_Search.of_node, _Search.without_one_sided_parts, _Search.anew):
        search = _Search()
        if (found := attempt(search, node)) is not None:
            found = substitute(found, {Z: x})
            domain = proven_domain(found, x, SR.zero(), is_series=True)
            is_complete = search.is_complete and (search.is_whole or domain.is_complete())
            ranked.append((found, replace(domain, _is_complete=is_complete)))
        if not ranked or ranked[-1][1].is_complete():
            break
    return max(ranked, key=lambda pair: pair[1]._extent(), default=None)


class _Search:
    """
    The search for the formulas of the blocks of a series.

    It ``is_complete`` if each one holds in the disc of its equation, and it ``is_whole`` if the
    series is a single such block.
    """

    def __init__(self) -> None:
        self.is_complete, self.is_whole = True, False
        self._solved: list[Expression] = []

    def of_node(self, node: Node, around: bool = False) -> Expression | None:
        found = formula(node, self._of_block, around)
        if found is None:
            self.is_complete = True
            found = self._by_solving(node, closures.annihilator(node))
        self.is_whole = found is not None and any(is_same_tree(found, f) for f in self._solved)
        return found

    def without_one_sided_parts(self, node: Node) -> Expression | None:
        return self.of_node(node, around=True) if is_one_sided(node) else None

    def anew(self, node: Node) -> Expression | None:
        """A formula from the equation of the whole, where that of the parts falls short."""
        blocks = [part for part in below([node]) if isinstance(part, Linear | Algebraic)]
        if formula(node) is None or len(blocks) > _MOST_BLOCKS:
            return None
        with suppress(UndecidedError):
            if _is_short(equation := closures.annihilator(node)):
                self.is_whole = True
                return self._by_solving(node, equation)
        return None

    def _of_block(self, block: Any) -> Expression | None:
        if isinstance(block, Solution) and block.is_integral():
            integrand = self.of_node(block.right_side)
            return None if integrand is None else _integral(block, integrand)
        if isinstance(block, Solution) and block.right_side is ZERO:
            return self._by_solving(block, list(block.coefficients))
        return self._by_solving(block, closures.annihilator(block))

    def _by_solving(self, node: Node, equation: list[Node]) -> Expression | None:
        coefficients = [formula(c, _Search()._of_block) for c in equation]
        if any(c is None for c in coefficients):
            return None
        if len(coefficients) == 1:
            return SR.zero()
        operator = differential_operator(coefficients, var=VARIABLE)
        singular = cache(lambda: _singular_functions(operator))

        def domain(f: Expression) -> FormulaDomain:
            return proven_domain(f, Z, SR.zero(), singular, is_series=True)

        ranked, solutions = [], closed_form_basis(operator).solutions
        for basis in _bases(operator, solutions, domain):
            if (found := _combination(node, equation, basis)) is not None:
                ranked.append((domain(found), found))
                if ranked[-1][0].is_complete():
                    break
        is_wanted = not ranked or not ranked[-1][0].is_complete() and _is_short(equation)
        if solutions and is_wanted:
            found = _formula_at_zero(operator, lambda k: symbolic(node.coefficient(k)))
            if found is not None:
                ranked.append((domain(found), found))
        if not ranked:
            return None
        best, found = max(ranked, key=lambda pair: pair[0]._extent())
        self.is_complete = self.is_complete and best.is_complete()
        self._solved.append(found)
        return found


def _is_short(equation: Sequence[Node]) -> bool:
    formulas = [formula(c) for c in equation]
    return all(f is not None for f in formulas) and sum(map(leaf_count, formulas)) <= _MOST_LEAVES


def _singular_functions(operator: DifferentialOperator) -> list[Expression]:
    if operator.has_rational_coefficients():
        return [1 / true_singularities(operator)]
    *lower, lead = operator.symbolic_coefficients()
    return [c / lead for c in lower]


def _bases(
    operator: DifferentialOperator,
    found: Sequence[Expression],
    domain: Callable[[Expression], FormulaDomain],
) -> Iterator[Sequence[Expression]]:
    """The basis with its cuts turned away from 0, then as found, then single series."""
    home = Home(operator, SR.zero(), 1, lambda f: proven_domain(f, Z, SR.zero(), list))
    turned = [home.turned(f) for f in found]
    yield turned
    if not all(map(is_same_tree, turned, found)):
        yield found
    if len(found) == operator.order() and not any(len(f.variables()) > 1 for f in found):
        for solution in map(home.turned, home.other_solutions(found)):
            if not domain(solution).radius().is_trivial_zero():
                yield [solution]
    if series := series_at(operator, SR.zero()):
        yield series


def _integral(block: Solution, integrand: Expression) -> Expression:
    value, primitive = symbolic(block.coefficient(0)), antiderivative(integrand, Z)
    try:
        closed = value + primitive - symbolic(from_expression(primitive, SR).coefficient(0))
    except (ValueError, ZeroDivisionError, UndecidedError):
        closed = None
    if closed is None or has_integrals(closed) or _falls_short(closed, integrand):
        used = {str(node) for node in subexpressions(integrand) if node.is_symbol()}
        t = next(SR.symbol(f"t{k}") for k in count() if f"t{k}" not in used)
        return value + call(definite_integral, substitute(integrand, {Z: t}), t, 0, Z)
    return closed


def _falls_short(primitive: Expression, integrand: Expression) -> bool:
    """Whether the antiderivative meets a cut in the disc of the integrand."""
    return not proven_domain(
        primitive, Z, SR.zero(), lambda: [integrand], is_series=True
    ).is_complete()


def _combination(
    node: Node, equation: list[Node], solutions: Sequence[Expression]
) -> Expression | None:
    """The series as a combination of solutions of its equation, if it is one."""
    candidates = []
    for expression in solutions:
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
