"""How a solution prints: as its formula, or by its equation and conditions."""

from collections.abc import Callable
from math import factorial
from typing import Any

from ..calculus.series import germ_of, series_expression
from ..conditions import initial_conditions
from ..definitions import Combination, Definition, shortfall
from ..formulas.convolutions import with_convolutions
from ..printing import derivative_name, equation_text, in_latex, linear_text
from .shown import shows_formula


def describe(definition: Definition, unknown: str, show: Callable[[Any], str]) -> str:
    """The text, or with ``in_latex`` as ``show`` the LaTeX form."""
    if shows_formula(definition):
        formula = with_convolutions(definition.formula, definition.problem.x)
        domain = shortfall(definition)
        return show(formula) if domain is None else domain.shown(formula, show)
    if isinstance(definition, Combination):
        brackets = r"\left[{}\right]" if show is in_latex else "[{}]"
        terms = [(c, brackets.format(describe(d, unknown, show))) for c, d in definition.parts]
        return linear_text(terms, show)
    if (name := definition.name(show)) is not None:
        return name
    equation = equation_text(definition.problem, unknown, show)
    conditions = _conditions(definition, unknown, show)
    if show is in_latex:
        return rf"\text{{Solution of }} {equation} \text{{ with }} {conditions}"
    return f"Solution of {equation} with {conditions}"


def _conditions(definition: Definition, unknown: str, show: Callable[[Any], str]) -> str:
    """The given conditions, or initial values, or at a singular point the start of the series."""
    if definition.conditions is not None:
        return definition.conditions.text(unknown, show)
    problem, start = definition.problem, definition.coordinates
    if problem.is_ordinary(start.point):
        derivatives = [factorial(k) * c for k, c in enumerate(start.entries)]
        return initial_conditions(start.point, derivatives).text(unknown, show)
    order = max(m.degree.floor() for m in problem.frame(start.point).monomials) + 2
    germ = germ_of(definition, start.point, max(order, 3), 16)
    series = series_expression(germ, problem.x, start.point)
    return f"{derivative_name(unknown, 0, show)} = {show(series)}"
