"""The function ``dsolve_many``."""

import os
import pickle
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sized
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any
from warnings import warn

from sage.structure.element import Expression

from ...function import DIGITS
from ...numerics.arithmetic.inputs import checked_digits
from ..systems import is_matrix_and_vector
from ..time_limit import seconds
from ..transfer import packed
from .job import Job
from .results import BatchResult
from .servers import SHARED, Servers, run_shared

# Inputs are read this far ahead, so that one slow equation does not idle the other workers.
_WINDOW = 1000
# Beyond the search's own limit, a job has this long for reading, conditions and values.
_GRACE_SECONDS = 3


def dsolve_many(
    equations: Iterable[Any],
    *,
    timeout: Any = 60,
    executor: Any = None,
    workers: Any = None,
    var: Any = None,
    unknown: object = None,
    parameters: object = None,
    at: Any = None,
    digits: Any = DIGITS,
    progress: bool | None = None,
) -> Iterator[BatchResult]:
    """
    Solve many equations, and yield one :class:`BatchResult` for each, in order.

    Each equation runs in a process of its own, so a failure or a hang costs only that one.

    INPUT:

    - ``equations`` -- what :func:`dsolve` takes, or tuples ``(equation, conditions)``
    - ``timeout`` -- seconds of search for each, or ``None``; a process that has not answered
      after twice this time and 3 s more is ended
    - ``executor`` -- a ``concurrent.futures`` executor or a Dask client; by default ``workers``
      local processes are used, one for each core
    - ``var``, ``unknown``, ``parameters`` -- as for :func:`dsolve`
    - ``at``, ``digits`` -- a point or a list of points at which to evaluate, and the accuracy
    - ``progress`` -- whether to show a bar; by default only in a terminal or notebook

    EXAMPLES::

        sage: for result in dsolve_many(["y'' + y = 0", "y' = y^2", ("y' = y", "y(0) = 3")]):
        ....:     print(result)
        solved: y'' + y = 0 -> C1*cos(x) + C2*sin(x)
        refused: y' = y^2 -> ...linear...
        solved: ("y' = y", 'y(0) = 3') -> 3*e^x
    """
    if isinstance(equations, str | bytes | Mapping | Expression) or not isinstance(
        equations, Iterable
    ):
        raise TypeError("equations must be a list or an iterator: for one equation use dsolve")
    if workers is not None and executor is not None:
        raise ValueError(
            "workers sets the number of local processes: leave it out with an executor"
        )
    if workers is not None and (not isinstance(workers, Integral) or workers < 1):
        raise ValueError(f"workers must be a positive integer, not {workers!r}")
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures executor, not {executor!r}")
    points = [] if at is None else list(at) if isinstance(at, list | tuple) else [at]
    template = Job(
        None, None, var, seconds(timeout), points, checked_digits(digits), unknown, parameters
    )
    return _stream(equations, _Batch(template, executor, int(workers or _cores())), progress)


def _stream(equations: Iterable[Any], batch: "_Batch", progress: Any) -> Iterator[BatchResult]:
    from tqdm.auto import tqdm

    total = len(equations) if isinstance(equations, Sized) else None
    hidden = None if progress is None else not progress
    try:
        with tqdm(total=total, unit="equation", disable=hidden, leave=False) as bar:
            for result in batch.results(equations):
                bar.update()
                yield result
    finally:
        batch.close()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass
class _Task:
    input: Any
    job: bytes
    future: Future
    is_local: bool


class _Batch:
    def __init__(self, template: Job, executor: Any, workers: int) -> None:
        self._template, self._executor = template, executor
        self._limit = None if template.timeout is None else 2 * template.timeout + _GRACE_SECONDS
        self._threads, self._servers = ThreadPoolExecutor(workers), Servers()
        self._pending: deque[_Task] = deque()

    def results(self, equations: Iterable[Any]) -> Iterator[BatchResult]:
        for entry in equations:
            self._pending.append(self._task(entry))
            while self._pending and (
                len(self._pending) >= _WINDOW or self._pending[0].future.done()
            ):
                yield self._next()
        while self._pending:
            yield self._next()

    def _task(self, entry: Any) -> _Task:
        is_pair = isinstance(entry, tuple) and len(entry) == 2 and not is_matrix_and_vector(entry)
        equation, conditions = entry if is_pair else (entry, None)
        try:
            job = packed(replace(self._template, equation=equation, conditions=conditions))
        except (pickle.PicklingError, TypeError, AttributeError, RecursionError) as error:
            refusal: Future = Future()
            refusal.set_result({"status": "refused", "error": f"cannot be sent: {error}"})
            return _Task(entry, b"", refusal, True)
        if self._executor is not None:
            try:
                return _Task(entry, job, self._executor.submit(run_shared, job, self._limit), False)
            except RuntimeError as error:
                self._warn(error)
                self._executor = None
        return _Task(entry, job, self._locally(job), True)

    def _locally(self, job: bytes) -> Future:
        return self._threads.submit(self._servers.run, job, self._limit)

    def _next(self) -> BatchResult:
        task = self._pending[0]
        while not task.future.done():
            wait([task.future], timeout=1)
        if not task.is_local and _has_failed(task.future):
            # Jobs run in processes of their own, so the executor's failure is not their doing.
            self._warn(
                "it cancelled a task" if task.future.cancelled() else task.future.exception()
            )
            for other in self._pending:
                if not other.is_local and other.future.done() and _has_failed(other.future):
                    other.future, other.is_local = self._locally(other.job), True
        fields = task.future.result()
        return BatchResult(self._pending.popleft().input, **fields)

    @staticmethod
    def _warn(cause: Any) -> None:
        warn(f"the executor failed ({cause}): its equations run locally", RuntimeWarning, 2)

    def close(self) -> None:
        for task in self._pending:
            task.future.cancel()
        self._servers.close()
        self._threads.shutdown()
        SHARED.end_idle()


def _has_failed(future: Future) -> bool:
    return future.cancelled() or future.exception() is not None
