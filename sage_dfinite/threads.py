"""
Calls from other threads than the main one.

Sage's libraries are not made for threads. PARI keeps its stack in the thread that started it, and
ends the interpreter when another one calls it, which Sage does in many places and without notice.
So such calls take turns, and each is rehearsed in a fork: if the fork dies, the call is refused.
"""

import faulthandler
import inspect
import os
import resource
import signal
import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from sage.misc.decorators import sage_wraps

from .forks import ProcessDied, run_forked

Guarded = TypeVar("Guarded", bound=Callable[..., Any])

_OPERATORS = "add radd sub rsub mul rmul truediv rtruediv floordiv mod pow neg invert eq ne bool"
_SPECIAL = {f"__{name}__" for name in f"{_OPERATORS} call getitem contains repr str".split()}
_FATAL = (signal.SIGSEGV, signal.SIGBUS, signal.SIGABRT)


class _Turn:
    """The thread that is at work in the package, besides the main one."""

    lock = threading.Lock()
    owner: int | None = None

    @classmethod
    def renew(cls) -> None:
        cls.lock, cls.owner = threading.Lock(), None


os.register_at_fork(after_in_child=_Turn.renew)


def thread_safe(target: Guarded) -> Guarded:
    """
    Guard a public function, or the methods of a public class.

    EXAMPLES::

        sage: from concurrent.futures import ThreadPoolExecutor
        sage: ThreadPoolExecutor().submit(differential_operator, "y'' = x y").result()
        Dx^2 - x
    """
    if not isinstance(target, type):
        return _guarded(target)
    for cls in target.__mro__:
        if cls.__module__.startswith(f"{__package__}."):
            for name, method in list(vars(cls).items()):
                if inspect.isfunction(method) and _is_entry(name):
                    setattr(cls, name, _guarded(method))
    return target


def _is_entry(name: str) -> bool:
    is_hook_of_sage = name.endswith("_") and not name.startswith("__")
    return not name.startswith("_") or is_hook_of_sage or name in _SPECIAL


def _guarded(function: Any) -> Any:
    if hasattr(function, "_is_thread_safe"):
        return function

    @sage_wraps(function)
    def guarded(*arguments: Any, **options: Any) -> Any:
        thread = threading.get_ident()
        if thread == threading.main_thread().ident or thread == _Turn.owner:
            return function(*arguments, **options)
        return _in_turn(partial(function, *arguments, **options))

    guarded._is_thread_safe = True
    return guarded


def _in_turn(call: Callable[[], Any]) -> Any:
    with _Turn.lock:
        _Turn.owner = threading.get_ident()
        try:
            _try_in_fork(call)
            return call()
        except ProcessDied as death:
            raise ValueError(
                "this call would end the interpreter, because Sage's libraries work in the main "
                "thread only: make it there, or use processes, as dsolve_many does"
            ) from death
        finally:
            _Turn.owner = None


def _try_in_fork(call: Callable[[], Any]) -> None:
    try:
        run_forked(lambda report: _rehearse(call), None)
    except ProcessDied as death:
        # A mere exception is left for the true call to raise.
        if death.code < 0:
            raise


def _rehearse(call: Callable[[], Any]) -> bytes:
    """Make the call without a trace, and die quietly if it crashes."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)
    sys.stdout = sys.stderr = open(nowhere, "w")  # noqa: SIM115
    faulthandler.disable()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for fatal in _FATAL:
        signal.signal(fatal, signal.SIG_DFL)
    call()
    return b""
