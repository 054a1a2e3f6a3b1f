"""
Work in a forked process, which is killed when its time is up.

An alarm could not stop every library call, and may corrupt the one that it stops. A fork also takes
its crashes, leaks and caches with it.
"""

import os
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from multiprocessing import Pipe
from multiprocessing.connection import Connection, wait
from typing import NamedTuple, NoReturn

# The work may report its progress on the way to its result.
Work = Callable[[Callable[[bytes], None]], bytes]

_LONGEST_WAIT = 10**6


class Outcome(NamedTuple):
    """The result of the work, or, if it was cut short, its last report."""

    data: bytes | None
    is_final: bool


class ProcessDied(RuntimeError):
    """The forked process ended early, with an exit status or minus a signal as its ``code``."""

    def __init__(self, code: int) -> None:
        super().__init__(code)
        self.code = code

    def __str__(self) -> str:
        code = self.code
        cause = f"signal {signal.Signals(-code).name}" if code < 0 else f"exit status {code}"
        return f"the process that did the work died with {cause}"


def run_forked(work: Work, limit: float | None, client: Connection | None = None) -> Outcome:
    """
    Do the work for at most ``limit`` seconds, and only while the ``client`` stays silent.

    EXAMPLES::

        sage: from sage_dfinite.forks import run_forked
        sage: run_forked(lambda report: b"done", 60)
        Outcome(data=b'done', is_final=True)
    """
    limit = _LONGEST_WAIT if limit is None else min(float(limit), _LONGEST_WAIT)
    outcome = Outcome(None, False)
    if limit <= 0:
        return outcome
    reader, writer = Pipe(duplex=False)
    deadline = time.monotonic() + limit
    with warnings.catch_warnings():
        # Python warns of the idle threads of numerical libraries, which the work does not need.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if not child:
        _serve(work, writer, limit, client)
    watched = [reader] if client is None else [reader, client]
    try:
        writer.close()
        while not outcome.is_final and reader in wait(watched, deadline - time.monotonic()):
            outcome = reader.recv()
        return outcome
    except (EOFError, OSError):
        if time.monotonic() >= deadline:
            return outcome
    finally:
        os.kill(child, signal.SIGKILL)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        reader.close()
    raise ProcessDied(code)


def _serve(work: Work, writer: Connection, limit: float, client: Connection | None) -> NoReturn:
    try:
        if client is not None:
            client.close()
        # Even if its parent is killed, this process ends in time.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.setitimer(signal.ITIMER_REAL, limit + 1)
        writer.send(Outcome(work(lambda data: writer.send(Outcome(data, False))), True))
    finally:
        if has_failed := sys.exception() is not None:
            traceback.print_exc()
        os._exit(int(has_failed))
