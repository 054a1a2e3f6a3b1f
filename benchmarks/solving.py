"""Textbook problems with conditions, beside Sage's ``desolve``, which calls Maxima."""

from collections.abc import Callable

from sage.symbolic.function_factory import function

from sage_dfinite import dsolve
from sage_dfinite.operators.reading import read_equation

from .harness import Case, Preparation, Task, compare

WARM_UP = [("y'' + 9 y = x", [0, 1, 1]), ("x^2 y'' = 6 y + x", [1, 0, 0])]
PROBLEMS = {
    "first order": ("x y' + 2 y = exp(x)", [1, 0]),
    "damped oscillator": ("y'' + 2 y' + 5 y = 0", [0, 1, 0]),
    "resonance": ("y'' + 4 y = x cos(2x)", [0, 0, 0]),
    "variation of parameters": ("y'' + y = 1/cos(x)", [0, 1, 0]),
    "Euler": ("x^2 y'' - 3x y' + 4 y = log(x)", [1, 0, 1]),
    "two points": ("y'' - y = x^2", [0, 1, 2, 3]),
}


def ours(equation: str, ics: list[int]) -> object:
    return dsolve(equation, ics).expression()


def maxima(equation: str, ics: list[int]) -> object:
    from sage.calculus.desolvers import desolve

    operator, right_side, _ = read_equation(equation)
    x = operator.parent().symbol()
    y = function("y")(x)
    left = sum(c * y.diff(x, k) for k, c in enumerate(operator.symbolic_coefficients()))
    return desolve(left == right_side, y, ics, ivar=x)


def prepared(solve: Callable[..., object], name: str) -> Preparation:
    def prepare() -> Task:
        for problem in WARM_UP:
            solve(*problem)
        return lambda: solve(*PROBLEMS[name])

    return prepare


if __name__ == "__main__":
    cases = [Case(name, prepared(ours, name), prepared(maxima, name)) for name in PROBLEMS]
    compare("Closed forms with conditions", "desolve", cases)
