"""The notebooks run from top to bottom in Sage's kernel; their cells assert what they claim."""

import os
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    "path", sorted((ROOT / "doc" / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem
)
def test_notebook_shows_formulas_and_pictures(path, tmp_path, monkeypatch):
    # The same kernel as in `make notebook`.
    monkeypatch.setenv("JUPYTER_PATH", str(ROOT / "tools"))
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell("assert (2^3/6).parent() is QQ; sin(x)"))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    kinds = {kind for output in outputs for kind in output.get("data", {})}
    assert {"image/png", "text/latex"} <= kinds
    errors = "".join(output.text for output in outputs if output.get("name") == "stderr")
    # Every legend in SageMath asks for a font weight that matplotlib lacks.
    assert not [line for line in errors.splitlines() if not line.startswith("findfont:")]
