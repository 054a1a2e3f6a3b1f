"""Start Sage before the tests import from it."""

from importlib import import_module

import pytest

import sage_dfinite  # noqa: F401


@pytest.fixture(autouse=True)
def names_that_sage_parses():
    """A parameter named I, or a loaded gamma function, changes what SR(text) means afterwards."""
    functions = import_module("sage.symbolic.expression").symbol_table["functions"]
    gamma = functions["gamma"]
    yield
    functions["gamma"] = gamma
    for name in ("I", "i", "e", "pi"):
        import_module("sage.symbolic.ring").SR.symbols.pop(name, None)


@pytest.fixture
def sages_names(monkeypatch):
    """Let a test make a function of its own under the name of one of Sage's, for that test only."""
    table = import_module("sage.symbolic.expression").symbol_table
    monkeypatch.setitem(table, "functions", dict(table["functions"]))
