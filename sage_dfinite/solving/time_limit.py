"""A budget of seconds for searches. One with a limit runs in a forked process."""

import pickle
import time
from collections.abc import Callable
from functools import partial
from math import isfinite
from numbers import Real
from typing import Any, TypeVar

from ..closed_forms.search import prepare_search
from ..forks import run_forked
from .transfer import packed

# A search is given a function by which it reports the best result so far.
Search = Callable[[Callable[[Any], None]], Any]
Result = TypeVar("Result")

# So much of the limit is left for fitting formulas, even if the search took all of it.
_LEAST_SHARE = 0.25
_ERRORS = (ValueError, TypeError, ArithmeticError, NotImplementedError, MemoryError, RecursionError)


def seconds(timeout: Any) -> float | None:
    """The time limit as a float, checked."""
    if timeout is None:
        return None
    if isinstance(timeout, (str, bool)) or not (
        isinstance(timeout, Real) or hasattr(timeout, "__float__")
    ):
        raise TypeError(f"timeout must be a number of seconds or None, not {timeout!r}")
    if not (isfinite(float(timeout)) and float(timeout) > 0):
        raise ValueError(f"timeout must be a positive number of seconds or None, not {timeout}")
    return float(timeout)


class Budget:
    """Seconds for searching, or no limit; ``ran_out`` tells whether a search was cut short."""

    def __init__(self, limit: float | None) -> None:
        self._limit, self.spent, self.ran_out = limit, 0.0, False

    def run(self, search: Search) -> Any:
        """The result of the search; if the time runs out, the last one reported, or ``None``."""
        if self._limit is None:
            return search(lambda _: None)
        prepare_search()
        start = time.monotonic()
        data, is_final = run_forked(partial(_answer, search), self._limit - self.spent)
        self.spent += time.monotonic() - start
        self.ran_out = self.ran_out or not is_final
        result = None if data is None else pickle.loads(data)
        if isinstance(result, _ERRORS):
            raise result
        return result

    def run_rest(self, work: Callable[[], Result], spent: float = 0) -> Result | None:
        """The result of work that follows the search, or ``None`` if it takes the time left."""
        if self._limit is None:
            return work()
        rest = Budget(max(self._limit - max(self.spent, spent), self._limit * _LEAST_SHARE))
        result = rest.run(lambda _: work())
        self.ran_out = self.ran_out or rest.ran_out
        return result


def _answer(search: Search, report: Callable[[bytes], None]) -> bytes:
    try:
        return packed(search(lambda value: report(packed(value))))
    except _ERRORS as error:
        return packed(error)
