"""One value of an initial value problem, beside mpmath's ``odefun`` and SciPy's ``solve_ivp``."""

import math
from collections.abc import Callable
from importlib.util import find_spec
from types import ModuleType
from typing import Any, NamedTuple

import mpmath

from sage_dfinite import dsolve

from .harness import Case, Preparation, Task, compare

DIGITS, DOUBLE_DIGITS, UNKNOWNS = 30, 12, 8


class Problem(NamedTuple):
    """``slope(library, x, y)`` is the same equation as a system, which starts with 1, 0, 0, ..."""

    equation: str
    conditions: str
    end: int
    size: int
    slope: Callable[[ModuleType, Any, list[Any]], list[Any]]


def second_order(equation: str, end: int, last: Callable[..., Any]) -> Problem:
    return Problem(equation, "y(0) = 1, y'(0) = 0", end, 2, lambda m, x, y: [y[1], last(m, x, *y)])


def chain(size: int) -> Problem:
    every = range(size)
    return Problem(
        ", ".join(f"y{k}' = cos(x) y{(k + 1) % size} - x y{(k - 1) % size}/4" for k in every),
        ", ".join(f"y{k}(0) = {int(k == 0)}" for k in every),
        5,
        size,
        lambda m, x, y: [m.cos(x) * y[(k + 1) % size] - x * y[k - 1] / 4 for k in every],
    )


WARM_UP = [
    second_order("y'' + (x + 2) y = 0", 1, lambda m, x, y, v: -(x + 2) * y),
    second_order("y'' + sin(x) y = exp(x)", 1, lambda m, x, y, v: m.exp(x) - m.sin(x) * y),
    chain(3),
]
PROBLEMS = {
    "Airy at 10": second_order("y'' + x y = 0", 10, lambda m, x, y, v: -x * y),
    "quartic oscillator at 3": second_order(
        "y'' + (1 - x^4) y = 0", 3, lambda m, x, y, v: (x**4 - 1) * y
    ),
    "forced and damped at 20": second_order(
        "y'' + y'/5 + (1 + x/10) y = sin(x)",
        20,
        lambda m, x, y, v: m.sin(x) - v / 5 - (1 + x / 10) * y,
    ),
    "Mathieu at 5": second_order(
        "y'' + (3 - 2 cos(2 x)) y = 0", 5, lambda m, x, y, v: (2 * m.cos(2 * x) - 3) * y
    ),
    "Mathieu at 100": second_order(
        "y'' + (3 - 2 cos(2 x)) y = 0", 100, lambda m, x, y, v: (2 * m.cos(2 * x) - 3) * y
    ),
    "Gaussian barrier at 6": second_order(
        "y'' + (2 - exp(-x^2)) y = 0", 6, lambda m, x, y, v: (m.exp(-x * x) - 2) * y
    ),
    f"{UNKNOWNS} unknowns at 5": chain(UNKNOWNS),
}


def ours(problem: Problem, digits: int) -> object:
    solution = dsolve(problem.equation, problem.conditions)
    return (solution[0] if problem.size > 2 else solution).evaluate(problem.end, digits)


def odefun(problem: Problem, digits: int) -> object:
    with mpmath.workdps(digits):
        start = [1] + [0] * (problem.size - 1)
        return mpmath.odefun(lambda x, y: problem.slope(mpmath, x, y), 0, start)(problem.end)[0]


def solve_ivp(problem: Problem, digits: int) -> object:
    from scipy.integrate import solve_ivp

    start, tolerance = [1] + [0] * (problem.size - 1), 10.0**-digits
    options = {"method": "DOP853", "rtol": tolerance, "atol": tolerance}
    result = solve_ivp(lambda x, y: problem.slope(math, x, y), (0, problem.end), start, **options)
    return result.y[0, -1]


def prepared(solve: Callable[[Problem, int], object], name: str, digits: int) -> Preparation:
    def prepare() -> Task:
        for problem in WARM_UP:
            solve(problem, digits)
        return lambda: solve(PROBLEMS[name], digits)

    return prepare


if __name__ == "__main__":
    peers = [(odefun, DIGITS)] + [(solve_ivp, DOUBLE_DIGITS)] * bool(find_spec("scipy"))
    for peer, digits in peers:
        cases = [Case(n, prepared(ours, n, digits), prepared(peer, n, digits)) for n in PROBLEMS]
        compare(f"From the text to one value of {digits} digits", peer.__name__, cases, limit=240)
