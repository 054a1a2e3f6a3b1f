"""
Make sure that Sage is present and started before any other module imports from it.

Sage's modules import each other in cycles, and some finish their set-up only at the end of an
entry point, which differs between SageMath and the passagemath wheels.
"""

import re
from importlib import import_module
from importlib.util import find_spec
from warnings import warn

OLDEST_SUPPORTED = (10, 8)

_NO_SAGE = (
    "sage_dfinite needs SageMath: run it inside Sage, or install Sage's wheels with "
    "`pip install '.[passagemath]'` in the sage_dfinite folder."
)


def _check_version() -> None:
    version = import_module("sage.version").version
    if tuple(map(int, re.findall(r"\d+", version)[:2])) < OLDEST_SUPPORTED:
        oldest = ".".join(map(str, OLDEST_SUPPORTED))
        # Not an error, since much works there, and programs that use that part must still run.
        warn(
            f"sage_dfinite supports SageMath {oldest} and later, and this is {version}: it is not "
            "tested here, and parts of it may fail. Upgrade Sage, or run "
            "`pip install '.[passagemath]'` in the sage_dfinite folder, in a Python without Sage.",
            RuntimeWarning,
            stacklevel=1,
        )


def _start() -> None:
    if find_spec("sage") is None or find_spec("sage.version") is None:
        raise ImportError(_NO_SAGE)
    _check_version()
    # The wheels come first: with all of them installed they too have a sage.all, a slower one.
    entry_point = next(filter(find_spec, ("passagemath_symbolics", "sage.all")), None)
    if entry_point is None:
        raise ImportError(_NO_SAGE)
    import_module(entry_point)


_start()
