"""Calls of the compiled kernel side by side. The work must not call Sage, which has one thread."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


class _Worker(threading.local):
    stop: threading.Event | None = None


_worker = _Worker()


def core_count() -> int:
    """The cores that this thread may use: ``SAGE_DFINITE_THREADS``, or else all of the process."""
    if _worker.stop:
        return 1
    if (setting := os.environ.get("SAGE_DFINITE_THREADS")) is None:
        is_linux = hasattr(os, "sched_getaffinity")
        return len(os.sched_getaffinity(0)) if is_linux else os.cpu_count() or 1
    if not (setting.isdecimal() and int(setting)):
        raise ValueError(f"SAGE_DFINITE_THREADS must be a positive integer, not {setting!r}")
    return int(setting)


def on_all_cores(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    report: Callable[[float], None] = lambda share: None,
) -> list[Result]:
    """The results, in order. No thread outlives the call, so a later fork is safe."""
    items = list(items)
    if (count := min(len(items), core_count())) < 2:
        return list(map(work, items))
    stop = threading.Event()
    pool = ThreadPoolExecutor(count, initializer=setattr, initargs=(_worker, "stop", stop))
    try:
        results = []
        for result in pool.map(work, items):
            results.append(result)
            report(len(results) / len(items))
        return results
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def check_interrupt() -> None:
    """End this thread's work if Ctrl-C, which only the main thread sees, has ended the call."""
    if _worker.stop and _worker.stop.is_set():
        raise CancelledError
