"""Eigenvalues, beside pyslise in doubles and beside plain shooting in mpmath."""

import math
from importlib.util import find_spec

import mpmath

from sage_dfinite import spectrum

from .harness import Case, Preparation, Task, compare, measure

LINE = "y(-oo) = 0, y(oo) = 0"
# The potential as text and for the peers, the conditions, and the interval that the peers get.
PROBLEMS = {
    "quartic": ("x^4", lambda x, m=math: x**4, LINE, (-5, 5)),
    "lopsided well": ("x^4 + x^3 - 2 x", lambda x, m=math: x**4 + x**3 - 2 * x, LINE, (-5.5, 5)),
    "Coffey-Evans": (
        "400 sin(2 x)^2 - 40 cos(2 x)",
        lambda x, m=math: 400 * m.sin(2 * x) ** 2 - 40 * m.cos(2 * x),
        "y(-pi/2) = 0, y(pi/2) = 0",
        (-math.pi / 2, math.pi / 2),
    ),
    "Paine": ("exp(x)", lambda x, m=math: m.exp(x), "y(0) = 0, y(pi) = 0", (0, math.pi)),
    "Mathieu": (
        "2 cos(2 x)",
        lambda x, m=math: 2 * m.cos(2 * x),
        "y(0) = 0, y(pi) = 0",
        (0, math.pi),
    ),
}


def ours(potential: str, conditions: str, levels: slice, digits: int) -> Preparation:
    """The time includes reading the text. Another problem first loads the code."""

    def solve(potential: str, conditions: str, levels: slice, digits: int) -> object:
        pairs = spectrum(f"-y'' + ({potential}) y = E y", conditions, "E")[levels]
        return [pair.eigenvalue(digits) for pair in pairs]

    def prepare() -> Task:
        solve("x^6 + sin(x)", LINE, slice(2), 14)
        solve("exp(-x) + cos(x)", "y(0) = 0, y(pi/3) = 0", slice(2), 12)
        return lambda: solve(potential, conditions, levels, digits)

    return prepare


def slise(name: str) -> Preparation:
    def prepare() -> Task:
        from pyslise import Pyslise

        _, potential, _, ends = PROBLEMS[name]
        Pyslise(math.sin, 0, 1, tolerance=1e-12).eigenvaluesByIndex(0, 2, (0, 1))
        return lambda: Pyslise(potential, *ends, tolerance=1e-12).eigenvaluesByIndex(0, 10, (0, 1))

    return prepare


def shooting(name: str, guess: float, end: str, start: tuple[int, int]) -> Preparation:
    """Secants on ``odefun`` from 0, given a guess with 12 digits and the symmetry."""

    def miss(value: mpmath.mpf) -> mpmath.mpf:
        potential = PROBLEMS[name][1]
        solution = mpmath.odefun(
            lambda x, y: [y[1], (potential(x, mpmath) - value) * y[0]], 0, start
        )
        return solution(mpmath.pi if end == "pi" else mpmath.mpf(end))[0]

    def task() -> object:
        mpmath.mp.dps = 100
        return mpmath.findroot(miss, (guess, guess + 1e-12), tol=1e-100, verify=False)

    return lambda: task


if __name__ == "__main__":
    print("\nTen levels to 12 digits")
    for name, (text, _, conditions, _) in PROBLEMS.items():
        own = measure(ours(text, conditions, slice(10), 12))
        peer = measure(slise(name)).seconds if find_spec("pyslise") else None
        ratio = f", {own.seconds / peer:.0f} times pyslise's" if own.seconds and peer else ""
        print(f"{name:36}{own}{ratio}")
    shots = {"quartic": (1.060362090484, "7.1", (1, 0)), "Paine": (4.896669379968, "pi", (0, 1))}
    hundred = [
        Case(name, ours(PROBLEMS[name][0], PROBLEMS[name][2], slice(1), 100), shooting(name, *data))
        for name, data in shots.items()
    ]
    compare("The ground state to 100 digits", "mpmath", hundred, limit=200)
    print(
        f"\nThe quartic ground state to 1,000 digits: {measure(ours('x^4', LINE, slice(1), 1000))}"
    )
    for digits in (12, 35):
        for k in (100, 1000, 10000):
            timing = measure(ours("x", "y(0) = 0, y(1) = 0", slice(k, k + 1), digits), limit=300)
            print(f"Level {k} of y'' = (x - E) y on [0, 1], to {digits} digits: {timing}")
