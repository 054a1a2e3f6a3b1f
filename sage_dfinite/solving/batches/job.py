"""Solving one equation of a batch, and packing the answer for another process."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage.structure.element import Vector

from ...errors import AmbiguousInputWarning, FormulaDomainWarning
from ..entry import dsolve
from ..transfer import packed


@dataclass(frozen=True)
class Job:
    """The arguments of ``dsolve``, and the points at which values are wanted."""

    equation: Any
    conditions: Any
    var: Any
    timeout: float | None
    points: Sequence[Any]
    digits: int
    unknown: object = None
    parameters: object = None


def run(job: Job) -> dict[str, Any]:
    """The fields of the job's ``BatchResult``."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        fields = _outcome(job)
    ours = (AmbiguousInputWarning, FormulaDomainWarning)
    messages = (str(found.message) for found in caught if issubclass(found.category, ours))
    return {**fields, "warnings": tuple(dict.fromkeys(messages))}


def _outcome(job: Job) -> dict[str, Any]:
    names = {"var": job.var, "unknown": job.unknown, "parameters": job.parameters}
    try:
        solution = dsolve(job.equation, job.conditions, timeout=job.timeout, **names)
    except (ValueError, TypeError) as error:
        return {"status": "refused", "error": str(error)}
    except (ArithmeticError, NotImplementedError) as error:
        return {"status": "failed", "error": str(error)}
    is_space = hasattr(solution, "basis")
    is_solved, answer = solution.is_closed_form(), {}
    if is_space:
        found = [y for y in solution.basis() if y.is_closed_form()]
        answer = {"order": int(solution.dimension()), "basis": [_text(y) for y in found]}
    formula = None
    if is_solved:
        formula = solution.general_solution() if is_space else solution.expression()
    answer["solution"] = None if formula is None else _text(formula)
    is_cut_short = (solution if is_space else solution.parent())._problem.ran_out_of_time()
    fields = {"status": "solved" if is_solved else "timeout" if is_cut_short else "partial"}
    if job.points and not is_space:
        try:
            answer["values"] = [_text(z) for z in solution.evaluate(list(job.points), job.digits)]
        except (ValueError, ArithmeticError) as error:
            fields["error"] = str(error)
    elif job.points:
        fields["error"] = "values need conditions"
    return {**fields, "answer": answer, "_pickle": packed(solution)}


def _text(value: Any) -> Any:
    return [str(entry) for entry in value] if isinstance(value, list | Vector) else str(value)
