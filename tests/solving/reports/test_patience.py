"""Printing stops a long search, says so, and keeps what a short one finds."""

from itertools import count

import pytest
from sage.misc.latex import latex

from sage_dfinite import dsolve
from sage_dfinite.solving import searches
from sage_dfinite.solving.reports import patience


def endless(*_):
    for _ in count():
        pass


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        (("y'' = 13 x y",), "general_solution"),
        (("y'' = 14 x y", [0, 1, 0]), "expression"),
        (("u' = v, v' = 15 x u",), "general_solution"),
        (("u' = v, v' = 16 x u", [0, 1, 0]), "expression"),
    ],
)
def test_a_long_search_is_stopped_and_may_be_resumed(problem, method, monkeypatch):
    answer = dsolve(*problem)
    with monkeypatch.context() as patch:
        patch.setattr(patience, "SECONDS", 0.2)
        patch.setattr(searches, "closed_form_basis", endless)
        assert str(answer).endswith(f"after 0.2 s: {method}() goes on)")
        assert "stopped the search" in latex(answer)
    getattr(answer, method)()
    assert "airy_ai" in str(answer)


def test_what_printing_finds_is_kept(monkeypatch):
    y = dsolve("y'' = 17 x y", [0, 1, 0])
    text = str(y)
    monkeypatch.setattr(searches, "closed_form_basis", None)
    assert str(y.expression()) == text
    assert y.parent().is_closed_form()
