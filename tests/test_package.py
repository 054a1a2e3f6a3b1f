"""The package as a whole: its import and its public names."""

import ast
import inspect
import runpy
import subprocess
import sys
import warnings
from importlib.util import find_spec
from pathlib import Path

import pytest

import sage_dfinite

ROOT = Path(sage_dfinite.__file__).parent


def run(code, *options):
    command = [sys.executable, *options, "-c", code]
    return subprocess.run(command, cwd=ROOT.parent, capture_output=True, text=True)


def test_import_without_sage_says_what_to_install():
    last_line = run("import sage_dfinite", "-S", "-E").stderr.splitlines()[-1]
    assert last_line.startswith("ImportError: sage_dfinite needs SageMath")
    assert "passagemath" in last_line


@pytest.mark.parametrize(
    "version, supported",
    [("9.5", False), ("10.7.rc1", False), ("10.8.13", True), ("10.10.beta2", True), ("11.0", True)],
)
def test_an_old_sage_is_told_so(version, supported, monkeypatch):
    monkeypatch.setattr("sage.version.version", version)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        runpy.run_path(ROOT / "_sage.py")
    told = [
        w for w in caught if f"SageMath 10.8 and later, and this is {version}:" in str(w.message)
    ]
    assert len(told) == (not supported)


def test_plain_python_starts_sage_fully():
    result = run(
        "from sage_dfinite import *; print(len(differential_operator('(x^2+2)*Dx-1').monodromy()))"
    )
    assert (result.stdout, result.stderr) == ("2\n", "")


def test_import_loads_no_layer():
    result = run(
        "import sys, sage_dfinite; print([m for m in sys.modules if m.startswith('sage_df')])"
    )
    assert set(ast.literal_eval(result.stdout)) == {"sage_dfinite", "sage_dfinite._sage"}


def test_star_import_hides_no_name_of_sage():
    wheels = ["passagemath_" + name for name in ("combinat", "plot", "repl", "symbolics")]
    for module in wheels if find_spec(wheels[-1]) else ["sage.all_cmdline"]:
        assert not set(vars(pytest.importorskip(module))) & set(sage_dfinite.__all__)


@pytest.mark.parametrize("name", sage_dfinite.__all__)
def test_public_functions_have_examples(name):
    thing = getattr(sage_dfinite, name)
    members = {name: thing}
    for cls in reversed(inspect.getmro(thing) if inspect.isclass(thing) else ()):
        if cls.__module__.startswith("sage_dfinite"):
            public = {
                k: v for k, v in vars(cls).items() if not k.startswith("_") and k != "Element"
            }
            members |= {k: getattr(cls, k) for k in public if callable(getattr(cls, k))}
    assert not [k for k, v in members.items() if "sage:" not in (v.__doc__ or "")]
