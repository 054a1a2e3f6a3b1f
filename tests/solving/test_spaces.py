"""Solution spaces as Sage parents, their arithmetic, time limits and explanations."""

import os
import pickle
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from sage.functions.log import exp
from sage.functions.trig import sin
from sage.misc.latex import latex
from sage.misc.sage_unittest import TestSuite as Suite
from sage.symbolic.ring import SR

from sage_dfinite import UndecidedError, dsolve
from sage_dfinite.closed_forms.finding import Finding
from sage_dfinite.solving import searches

x = SR.var("x")
HARD = "y'' + (x^3 + x + 1) y"


@pytest.mark.parametrize("equation", ["y'' + y = 0", "y' = a y + x", f"{HARD} = 0", f"{HARD} = 1"])
def test_suite(equation):
    space = dsolve(equation)
    Suite(space).run(raise_on_failure=True, catch=False)
    assert latex(space)
    assert all(latex(y) for y in space.basis())


def test_closed_forms_are_completed_to_a_basis():
    operator = dsolve(f"{HARD} = 0").operator()
    space = dsolve(operator * (operator.parent().gen() - 1))
    assert [y.is_closed_form() for y in space.basis()] == [True, False, False]
    rows = [y.jet(0, 3) for y in space.basis()]
    assert rows[0][0].is_nonzero()
    assert (rows[1][1] * rows[2][2] - rows[1][2] * rows[2][1]).is_nonzero()
    with pytest.raises(UndecidedError, match="no closed form"):
        space.general_solution()


def test_right_sides_add_and_scale():
    u, v = dsolve(f"{HARD} = 1", [0, 1, 0]), dsolve(f"{HARD} = x", [0, 0, 1])
    assert 2 * u - v == dsolve(f"{HARD} = 2 - x", [0, 2, -1])
    assert u - u == 0
    assert u != v
    assert (u + v).evaluate(1).overlaps(u.evaluate(1) + v.evaluate(1))
    assert (2 * u - v).right_side().is_trivially_equal(2 - x)


def test_equality_is_proven_or_raises():
    assert dsolve("y'' = y", [0, 1, 1]) == dsolve("y' = y", "y(1) = e") == exp(x)
    assert dsolve("y'' = y", [0, 1, 1]) != dsolve("y' = y", [0, 2])
    # Both are the even solution, but only their values show it.
    even = "y'' + (x^4 + x^2 + 1) y = 0"
    with pytest.raises(UndecidedError):
        bool(dsolve(even, "y(1) = 1, y'(0) = 0") == dsolve(even, "y(-1) = 1, y'(0) = 0"))


def test_membership():
    space = dsolve("y'' + y = 0")
    assert sin(x + 3) in space
    assert exp(x) not in space
    assert None not in space


def test_saved_solutions_open_in_a_new_process_without_maxima():
    solutions = [
        dsolve("y' + y = exp(x^3)").particular_solution(),
        dsolve(f"{HARD} = 0", "y(0) = 1, y(1) = 0") + dsolve(f"{HARD} = 0").basis()[1],
        dsolve("u' = v, v' = -x^3 u - u", [0, 1, 0]),
        dsolve("y'' + x^2 y = 0")(dsolve("y'' + x^2 y = 0", [0, 1, 0]).expression()),
    ]
    script = (
        "import pickle, sys, sage_dfinite\n"
        "for y in pickle.load(sys.stdin.buffer): print(y, y.evaluate(2, 8))\n"
        "assert 'sage.interfaces.maxima_lib' not in sys.modules"
    )
    shown = subprocess.check_output([sys.executable, "-c", script], input=pickle.dumps(solutions))
    assert shown.decode().splitlines() == [f"{y} {y.evaluate(2, 8)}" for y in solutions]


def test_time_limit_keeps_what_was_found(monkeypatch):
    def find_one_and_hang(operator, report):
        report(Finding((exp(17 * x),), "One was found."))
        time.sleep(1000)

    monkeypatch.setattr(searches, "closed_form_basis", find_one_and_hang)
    space = dsolve("y'' = 289 y", timeout=1.5)
    first, second = space.basis()
    assert first.expression().is_trivially_equal(exp(17 * x))
    assert not second.is_closed_form()
    assert second.evaluate(1).overlaps(second.evaluate(1).parent()(17).sinh() / 17)
    assert "time limit of 1.5 s" in space.explain()
    monkeypatch.undo()
    assert dsolve("y'' = 289 y", "y(0) = 1, y'(0) = 0").is_closed_form()
    assert not space.is_closed_form()
    assert dsolve("y'' = 289 y") is space
    assert space.is_closed_form()
    assert dsolve("y'' = 289 y", timeout=1e-9).is_closed_form()


@pytest.mark.parametrize("equation", ["y'' + 2 x y = 1", "u' = v, v' = 5 u"])
def test_a_time_limit_is_no_part_of_a_space(equation):
    assert dsolve(equation, timeout=500) is dsolve(equation)
    limited, free = dsolve(equation, [0, 1, 0], timeout=500), dsolve(equation, [0, 1, 0])
    assert limited.parent() is free.parent()
    assert not limited - free


def test_time_limit_in_a_thread_and_with_a_right_side():
    with ThreadPoolExecutor(1) as threads:
        shown = threads.submit(lambda: str(dsolve("y' = y + x", [0, 0], timeout=100))).result()
    assert shown == "-x + e^x - 1"


def test_a_crash_of_the_search_is_an_error_and_not_an_answer(monkeypatch):
    monkeypatch.setattr(searches, "closed_form_basis", lambda *_: os._exit(1))
    with pytest.raises(RuntimeError, match="died"):
        dsolve("y' = 313y", timeout=100).basis()


@pytest.mark.parametrize(("timeout", "error"), [(0, ValueError), ("1", TypeError)])
def test_bad_time_limits(timeout, error):
    with pytest.raises(error, match="timeout"):
        dsolve("y' = y", timeout=timeout)


@pytest.mark.parametrize(
    ("equation", "name"),
    [
        ("y'' + (3 - 2cos(2x)) y = 0", "Mathieu"),
        ("y'' + (3 + cosh(x)) y = 0", "Mathieu"),
        ("y'' + (1 + cos(x) + 5cos(2x)) y = 0", "Whittaker-Hill"),
        ("((1 - x^2) y')' + (3 + 5(1 - x^2) - 4/(1 - x^2)) y = 0", "the spheroidal wave"),
        ("x(x - 1)(x - 5) y'' + (x^2 + 1/3) y' + (x - 3/7) y = 0", "of Heun's equation"),
        ("(4x^3 - x + 1) y'' + (6x^2 - 1/2) y' = (x/5 + 1) y", "Lame"),
        ("x y'' + (x^2 + x + 1/3) y' + (2x/7 + 1) y = 0", "biconfluent"),
        ("y'' + (x^4 + x + 1) y = 0", "the triconfluent"),
        ("y'' + (x^3 + x + 1) y = 0", "the reduced triconfluent"),
    ],
)
def test_explain_names_the_classical_equations(equation, name):
    text = dsolve(equation).explain()
    assert name in text
    assert ("not decided" in text) != ("2 of 2" in text)


@pytest.mark.parametrize(
    "equation",
    [
        "y''' = x^2 y",
        "y'' = (x^2 + a) y",
        "y''''' = y' + y",
        "(1 - x^2) y'' - 2x y' + (n (n + 1) - m^2/(1 - x^2)) y = 0",
        "y' = x^a exp(-x) + exp(sin(x))",
        "x (1 - x) y'' + (1 - 2x) y' = y/4",
    ],
)
def test_formulas_survive_saving(equation):
    space = dsolve(equation)
    for y in [*space.basis(), space.particular_solution()]:
        assert str(pickle.loads(pickle.dumps(y)).expression()) == str(y.expression())
