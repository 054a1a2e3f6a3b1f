"""The text of ``explain()``."""

from collections.abc import Iterable

from sage.symbolic.expression import Expression

from ...closed_forms.degeneracy import constant_factors
from ...symbolic.cuts import everywhere
from ..definitions import Definition
from ..formulas.classical import classical_basis
from ..printing import Text, equation_text
from ..problem import Problem
from .classification import structure


def explain(problem: Problem, unknown: str) -> Text:
    """What is known about the solutions of an equation."""
    found, notes = list(problem.finding.solutions), []
    if (named := classical_basis(problem.homogeneous, found)) is not found:
        notes.append(f"Basis, under classical names: {', '.join(map(str, named))}")
        if problem.homogeneous.parameters:
            notes.append("At whole degrees these two may be dependent: subs() solves anew.")
    return _text(problem, unknown, notes, ())


def explain_solution(definition: Definition, unknown: str) -> Text:
    """What is known about one solution."""
    if (own := definition.explanation()) is not None:
        return Text(own)
    problem, conditions, formula = definition.problem, definition.conditions, definition.formula
    if problem.is_deferred:
        found = "no closed form was found" if formula is None else f"{unknown} = {formula}"
        return Text(f"{unknown} is part of a large system, and continued with it: {found}.")
    notes = [] if conditions is None else [f"Conditions: {conditions.text(unknown)}"]
    if formula is None:
        notes.append("This solution has no closed form among those found.")
    else:
        notes.append(f"Solution: {unknown} = {formula}")
        if (domain := definition.domain) != everywhere(problem.x):
            notes.append(f"The formula holds for {domain}.")
    for point in [] if conditions is None else conditions.points:
        if problem.frame(point).has_symbolic_exponents():
            notes.append(
                f"Terms whose exponents at {problem.x} = {point} depend on parameters were left "
                "out. Where such a term has a limit, other solutions may meet the conditions too."
            )
    divisors = [*definition.divisors, *([] if formula is None else denominators(formula))]
    return _text(problem, unknown, notes, divisors)


def denominators(formula: Expression) -> list[Expression]:
    """The denominators of the terms of a formula."""
    return [term.denominator(normalize=False) for term in (formula, *formula.operands())]


def _text(problem: Problem, unknown: str, notes: list[str], divisors: Iterable[Expression]) -> Text:
    finding, order = problem.finding, problem.order
    lines = [f"Equation: {equation_text(problem, unknown)}", *notes]
    count = f"Closed forms of the homogeneous equation, {len(finding.solutions)} of {order}"
    lines.append(f"{count}: {', '.join(map(str, finding.solutions)) or 'none found'}")
    lines += [finding.explanation] if finding.explanation else []
    divisors = [*finding.degenerate, *divisors]
    if (particular := problem.particular_formula) is None:
        lines.append("No closed form of a particular solution was found.")
    elif not problem.is_homogeneous:
        lines.append(f"Particular solution: {particular}")
        divisors += denominators(particular)
    if problem.ran_out_of_time():
        lines.append(f"The search was stopped at its time limit of {problem.timeout:g} s.")
    if len(finding.solutions) < order:
        lines.append("It is not decided whether the other solutions have closed forms.")
    if len(finding.solutions) < order or finding.is_last_resort():
        lines += structure(problem)
    if zeros := [f"{value} = 0" for value in constant_factors(divisors, problem.x)]:
        places = " or ".join(filter(None, [", ".join(zeros[:-1]), zeros[-1]]))
        lines.append(f"The answer is for generic parameters. It may degenerate where {places}.")
    elif problem.parameters:
        lines.append("The answer is for generic parameters.")
    return Text("\n".join(lines))
