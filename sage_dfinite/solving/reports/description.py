"""How a solution prints: as its formula, or by its equation and conditions."""

from collections.abc import Callable
from functools import partial
from math import factorial
from typing import Any, Protocol, runtime_checkable

from ...symbolic.debris import without_debris
from ..calculus.series import germ_of, series_expression
from ..conditions import initial_conditions
from ..definitions import ByFormula, Combination, Definition, parts_of, shortfall
from ..formulas.convolutions import with_convolutions
from ..printing import derivative_name, equation_text, in_latex, linear_text
from .patience import Show, stopped, within_patience
from .shown import shows_formula


@runtime_checkable
class Entry(Protocol):
    """A definition that is an entry of a system's solution."""

    def text_with_sums(self, show: Show) -> str | None: ...

    def searchers(self) -> list[object]: ...


def printed(definition: Definition, unknown: str, show: Show) -> str:
    """The text, or with ``in_latex`` as ``show`` the LaTeX form, within a bounded time."""
    parts = [part for _, part in parts_of(definition)]
    holders = [holder for part in parts for holder in _searchers(part)]
    if holders:
        text = within_patience(definition, holders, partial(describe, definition, unknown), show)
        return text or stopped(_without_formula(definition, unknown, show), "expression", show)
    return describe(definition, unknown, show)


def _searchers(definition: Definition) -> list[object]:
    """What keeps the results of the search that printing needs; nothing if that is short."""
    if {"formula", "fitted"} & vars(definition).keys():
        return []
    if isinstance(definition, Entry):
        return definition.searchers()
    return [] if definition.problem.is_quick() else [definition.problem, definition]


def describe(definition: Definition, unknown: str, show: Show) -> str:
    """The text, however long the search for a closed form takes."""
    if isinstance(definition, Entry) and (text := definition.text_with_sums(show)) is not None:
        return text
    if not shows_formula(definition):
        return _without_formula(definition, unknown, show, describe)
    formula = with_convolutions(without_debris(definition.formula), definition.problem.x)
    domain = shortfall(definition)
    return show(formula) if domain is None else domain.shown(formula, show)


def _without_formula(
    definition: Definition, unknown: str, show: Show, of_part: Callable[..., str] | None = None
) -> str:
    if type(definition) is ByFormula:
        return show(definition.formula)
    if isinstance(definition, Combination):
        brackets = r"\left[{}\right]" if show is in_latex else "[{}]"
        of_part = of_part or _without_formula
        terms = [(c, brackets.format(of_part(d, unknown, show))) for c, d in definition.parts]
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
