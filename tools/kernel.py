"""
Start Sage's Jupyter kernel, on the wheels too; ``kernels/sagemath`` names this module.

The kernel takes its global names from ``sage.all_cmdline``, which the wheels lack.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from runpy import run_module
from types import ModuleType

if find_spec("sage.all_cmdline") is None:
    names = sys.modules["sage.all_cmdline"] = ModuleType("sage.all_cmdline")
    # Later wheels override earlier ones, and only the last has Sage's own numbers and functions.
    for wheel in ("combinat", "plot", "repl", "symbolics"):
        module = import_module(f"passagemath_{wheel}")
        vars(names).update((k, v) for k, v in vars(module).items() if not k.startswith("_"))
    names.x = names.SR.var("x")

run_module("sage.repl.ipython_kernel", run_name="__main__")
