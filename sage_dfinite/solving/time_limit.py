"""
A budget of seconds for searches.

A search with a time limit runs in a forked process, which reports its progress and is killed when
the time is up. An alarm could not stop every library call, and may corrupt the one that it stops.
"""

import os
import pickle
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from math import isfinite
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from numbers import Real
from typing import Any, NoReturn

from ..closed_forms.search import prepare_search
from .transfer import packed

# A search is given a function by which it reports the best result so far.
Search = Callable[[Callable[[Any], None]], Any]

_LONGEST_WAIT = 10**6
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
        result, is_final = _forked(search, min(self._limit - self.spent, _LONGEST_WAIT))
        self.spent += time.monotonic() - start
        self.ran_out = self.ran_out or not is_final
        return result


def _forked(search: Search, limit: float) -> tuple[Any, bool]:
    if limit <= 0:
        return None, False
    reader, writer = Pipe(duplex=False)
    deadline = time.monotonic() + limit
    with warnings.catch_warnings():
        # Python warns of the idle threads of numerical libraries, which the search does not need.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if not child:
        _serve(search, writer, limit)
    result = None
    try:
        writer.close()
        while reader.poll(max(deadline - time.monotonic(), 0)):
            kind, result = pickle.loads(reader.recv_bytes())
            if kind == "error":
                raise result
            if kind == "result":
                return result, True
    except (EOFError, OSError):
        if time.monotonic() < deadline:
            raise RuntimeError("the process of the search for closed forms has died") from None
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        reader.close()
    return result, False


def _serve(search: Search, writer: Connection, limit: float) -> NoReturn:
    def send(kind: str, value: Any) -> None:
        writer.send_bytes(packed((kind, value)))

    try:
        # Even if its parent is killed, this process ends in time.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.setitimer(signal.ITIMER_REAL, limit + 1)
        try:
            send("result", search(lambda value: send("progress", value)))
        except _ERRORS as error:
            send("error", error)
    finally:
        if sys.exception() is not None:
            traceback.print_exc()
        os._exit(0)
