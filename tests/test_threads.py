"""A call from another thread gives the answer or an error, and never ends the interpreter."""

import inspect
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import sage_dfinite
from sage_dfinite import differential_operator, dsolve

CALLS = """
from concurrent.futures import ThreadPoolExecutor
from sage_dfinite import DFiniteRing, differential_operator, dsolve
from sage.rings.rational_field import QQ

L = differential_operator("(x^3 + 2) y'' + y = 0")
y = dsolve("(x^2 + 2) y'' + x^3 y = 0", "y(0) = 1, y'(0) = 0")
calls = [
    lambda: str(dsolve("y'' + y = x e^x", [0, 1, 0])),
    lambda: str(dsolve("y'' + y' + 3 y = x e^x", [0, 1, 0], timeout=100)),
    lambda: str(y.evaluate(3)),
    lambda: str(L.factor()),
    lambda: str(L.monodromy()),
    lambda: str(DFiniteRing(QQ)("arctan(x)").evaluate(2)),
]
with ThreadPoolExecutor(3) as threads:
    futures = [threads.submit(call) for call in calls]
for call, future in zip(calls, futures):
    expected, error = call(), future.exception()
    if error is None:
        assert future.result()[:12] == expected[:12]
    else:
        assert isinstance(error, ValueError) and "main thread" in str(error), error
print("alive")
"""
# These start processes, or do no mathematics.
UNGUARDED = {"dsolve_many", "BatchResult", "extend_ore_algebra", "numerical_kernel"}


def test_the_interpreter_survives():
    run = subprocess.run([sys.executable, "-c", CALLS], capture_output=True, text=True)
    assert (run.stdout, run.returncode) == ("alive\n", 0), run.stderr


def test_answers_and_errors_reach_the_thread():
    with ThreadPoolExecutor(2) as threads:
        assert threads.submit(differential_operator, "y' = y").result().order() == 1
        with pytest.raises(ValueError, match="linear"):
            threads.submit(dsolve, "y y' = 1").result()


@pytest.mark.parametrize("name", sorted(set(sage_dfinite.__all__) - UNGUARDED))
def test_public_names_are_guarded(name):
    public = getattr(sage_dfinite, name)
    members = vars(public) if isinstance(public, type) else {name: public}
    functions = {n: f for n, f in members.items() if inspect.isfunction(f) and n[0] != "_"}
    assert [n for n, f in functions.items() if not hasattr(f, "_is_thread_safe")] == []
