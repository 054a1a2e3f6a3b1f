"""Files that were saved in another process, by this release or an earlier one, open whole."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from sage.misc.latex import latex
from sage.misc.persist import dumps, load, loads

from sage_dfinite import DDFiniteRing, dsolve, saving
from tests.saved.samples import HARD, QQ, SAMPLES

HERE = Path(__file__).parent


def assert_whole(path):
    build, question = SAMPLES[path.stem]
    loaded, fresh = load(str(path)), build()
    assert str(question(loaded)) == str(question(fresh))
    if path.stem not in ("batch_result", "evaluator"):
        # Two members of a family over balls need not be equal.
        assert path.stem == "solution_over_balls" or loaded == fresh
        assert r"\texttt" not in latex(loaded)


@pytest.mark.parametrize("path", sorted(HERE.glob("format_*/*.sobj")), ids=lambda path: path.stem)
def test_kept_files_open(path):
    assert_whole(path)


def test_this_format_has_kept_files():
    assert {p.stem for p in HERE.glob(f"format_{saving.FORMAT_VERSION}/*.sobj")} == set(SAMPLES)


@pytest.fixture(scope="module")
def new_files(tmp_path_factory):
    # `make test-exchange` names the Python of the other kind of Sage.
    python = os.environ.get("SAVING_PYTHON", sys.executable)
    folder = tmp_path_factory.mktemp("saved")
    subprocess.run([python, "-m", "tests.saved.samples", folder], cwd=HERE.parents[1], check=True)
    return folder


@pytest.mark.parametrize("name", SAMPLES)
def test_files_of_a_new_process_open(name, new_files):
    assert_whole(new_files / f"{name}.sobj")


def test_caches_are_not_saved():
    y, w = dsolve(HARD, [0, 3, 1]), DDFiniteRing(QQ).mathieu_sine(5, 2)
    before = len(dumps(y)), len(dumps(w))
    y.evaluate(3, digits=500), w[200]
    assert (len(dumps(y)), len(dumps(w))) == before


def test_a_later_format_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(saving, "FORMAT_VERSION", saving.FORMAT_VERSION + 1)
        data = dumps(dsolve(HARD))
    with pytest.raises(ValueError, match="upgrade sage_dfinite"):
        loads(data)
