"""Python ends quietly, although Sage can no longer hash the keys of our caches by then."""

import subprocess
import sys

MANY_RINGS = """
from sage_dfinite import dsolve
for k in range(150):
    dsolve(f"y' + y/(x + a_{k}) = 0")
"""


def test_exit_after_many_equations_prints_nothing():
    result = subprocess.run([sys.executable, "-c", MANY_RINGS], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
