"""What a batch reports for one equation."""

import pickle
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any


@dataclass(frozen=True)
class BatchResult:
    """
    The outcome for one ``input`` of :func:`dsolve_many`.

    ``status`` is ``"solved"`` (all in closed form), ``"partial"`` (the search ended without that),
    ``"timeout"``, ``"refused"`` (bad input) or ``"failed"``. ``error`` gives the reason for the
    last two, or for missing values. ``answer`` holds the formulas and values as text, and
    ``warnings`` the messages of the warnings, such as how an ambiguous text was read.

    EXAMPLES::

        sage: result = next(dsolve_many(["y' = 2 y"]))
        sage: result.status, result.answer["basis"], result.solution.basis()
        ('solved', ['e^(2*x)'], [e^(2*x)])
    """

    input: Any
    status: str
    seconds: float = 0.0
    error: str | None = None
    answer: dict[str, Any] = field(default_factory=dict)
    _pickle: bytes | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()

    @cached_property
    def solution(self) -> Any:
        """
        What :func:`dsolve` returned, with the closed forms that were found; else ``None``.

        EXAMPLES::

            sage: next(dsolve_many([("y' = y", "y(0) = 2")])).solution
            2*e^x
        """
        return None if self._pickle is None else pickle.loads(self._pickle)

    def __repr__(self) -> str:
        shown = self.error or self.answer.get("solution") or self.answer.get("basis")
        line = f"{self.status}: {self.input}" + (f" -> {shown}" if shown else "")
        return "\n  warning: ".join([line, *self.warnings])
