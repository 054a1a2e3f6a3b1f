"""
The compiled kernel, if it was built. Each of its functions has a twin in Python that gives the
same integers. The kernel releases the interpreter's lock, and its callers keep each call short, so
that Ctrl-C is seen.
"""

import os
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from gmpy2 import gmpy2, mpz

_VERSION = 2


def _load() -> ModuleType | None:
    name = f"{__name__}._compiled"
    if os.environ.get("SAGE_DFINITE_KERNEL") == "python" or find_spec(name) is None:
        return None
    module = import_module(name)
    return module if module.VERSION == _VERSION and module.connect(gmpy2.__file__, mpz) else None


compiled = _load()


def numerical_kernel() -> str:
    """
    ``"compiled"`` or ``"python"``: which code sums the series. Only the speed differs.

    The kernel is built on installing, if there is a C compiler. The environment variable
    ``SAGE_DFINITE_KERNEL=python`` turns it off.

    EXAMPLES::

        sage: numerical_kernel() in ("compiled", "python")
        True
    """
    return "python" if compiled is None else "compiled"
