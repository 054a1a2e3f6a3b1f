"""Seeded random problems, each with what mpmath needs to solve it on its own."""

import random
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf, pi

# Functions of x, each with its real singular points. None has others within 1/3 of the axis.
TAME = ["1", "x", "x^2", "exp(x)", "exp(-x/2)", "cos(x)", "sin(x)", "sin(2*x)", "cosh(x)"]
WILD = [
    ("1/(1 + x^2)", []),
    ("x/(2 + x^2)", []),
    ("1/(x^2 + x + 1)", []),
    ("1/(x^2 - 2*x + 5)", []),
    ("1/(1 + x^4)", []),
    ("1/(x - 3)", [3]),
    ("1/(x + 2)^2", [-2]),
    ("1/(x^2 - 5)", [-(5**0.5), 5**0.5]),
    ("1/(x^3 + 9)", [-(9 ** (1 / 3))]),
    ("1/x", [0]),
    ("arctan(x)", []),
    ("arcsinh(x)", []),
    ("log(1 + x^2)", []),
    ("sqrt(1 + x^2)", []),
    ("1/sqrt(x^2 + 2*x + 2)", []),
    ("1/(1 + exp(x))", []),
    ("1/(4 + exp(-x))", []),
    ("sqrt(1 + exp(x))", []),
    ("1/cosh(x)", []),
    ("tanh(x)", []),
    ("1/(2 + cos(x))", []),
    ("1/(3 - sin(x))", []),
    ("1/(1 + sin(x)^2)", []),
    ("exp(-x^2)", []),
    ("erf(x)", []),
    ("tan(x)", [pi * (k + 0.5) for k in range(-5, 5)]),
    ("1/cos(x)", [pi * (k + 0.5) for k in range(-5, 5)]),
    ("1/sin(x)", [pi * k for k in range(-5, 6)]),
    ("log(x + 4)", [-4]),
    ("log(4 - x)", [4]),
    ("sqrt(x + 4)", [-4]),
    ("(5 - x)^(1/3)", [5]),
    ("1/sqrt(16 - x^2)", [-4, 4]),
    ("arcsin(x/4)", [-4, 4]),
    ("arctanh(x/5)", [-5, 5]),
]
CONSTANT = [[0, 1], [1, 1], [-2, 1], [0, 0, 1], [1, 0, 1], [4, 0, 1], [-1, 0, 1], [0, 1, 1]]
CONSTANT += [[2, 2, 1], [1, -2, 1], [0, 1, 0, 1]]
# The coefficients of y, y', y'' in t, and the singular values of t.
CLASSICAL = [
    (["t^2 - {a}^2", "t", "t^2"], [0]),
    (["-t^2 - {a}^2", "t", "t^2"], [0]),
    (["{a}", "{b}", "t"], [0]),
    (["-{a}", "{b} - t", "t"], [0]),
    (["-1/4 + {a}/t + (1/4 - {b}^2)/t^2", "0", "1"], [0]),
    (["{a}*({a} + 1)", "-2*t", "1 - t^2"], [-1, 1]),
    (["{a}*({a} + 1) - {b}^2/(1 - t^2)", "-2*t", "1 - t^2"], [-1, 1]),
    (["{a}", "-t", "1 - t^2"], [-1, 1]),
    (["-{a}*{b}", "{c} - ({a} + {b} + 1)*t", "t*(1 - t)"], [0, 1]),
    (["-1/4", "1 - 2*t", "t*(1 - t)"], [0, 1]),
    (["{a}", "{b}*t", "1 + t^2"], []),
    (["{a}", "{b}*t", "t^2"], [0]),
    (["-t", "0", "1"], []),
    (["{a} + {b}*t^2", "0", "1"], []),
    (["{a}", "{b}*t", "1"], []),
    (["{a}*t^3", "0", "1"], []),
]
# t, its two derivatives, the real x with a given t, and the points where t' is 0 or infinite.
CHANGES = [
    ("x", "1", "0", lambda t: [t], []),
    ("x", "1", "0", lambda t: [t], []),
    ("(1 - x)", "(-1)", "0", lambda t: [1 - t], []),
    ("(x/3)", "(1/3)", "0", lambda t: [3 * t], []),
    ("(x^2/4)", "(x/2)", "(1/2)", lambda t: [2 * t**0.5, -2 * t**0.5] if t >= 0 else [], [0]),
    ("(1/x)", "(-1/x^2)", "(2/x^3)", lambda t: [1 / t] if t else [], [0]),
    ("(-1 - x^2)", "(-2*x)", "(-2)", lambda t: [], [0]),
    ("exp(x/2)", "(exp(x/2)/2)", "(exp(x/2)/4)", lambda t: [0] if t == 1 else [], []),
]
# Equations with one power series at 0, and its radius.
SERIES = [
    (["-{a}*{b}", "{p} - ({a} + {b} + 1)*x", "x*(1 - x)"], 1),
    (["{a}*{b}", "{p} + ({a} + {b} + 1)*x", "x*(1 + x)"], 1),
    (["-4*{a}*{b}*x", "2*{p} - 1 - (2*{a} + 2*{b} + 1)*x^2", "x*(1 - x^2)"], 1),
    (["{a}*({a} + 1)", "2 - 2*x", "x*(2 - x)"], 2),
    (["{a}", "{p}", "x"], 3),
    (["{a}*x", "{p}", "x"], 3),
    (["{a}", "{p} - x", "x"], 3),
]


@dataclass(frozen=True)
class Problem:
    """
    The sum of ``coefficients[k]`` times the ``k``-th derivative is ``right_side``.

    The solution has the derivatives ``values`` at ``start``, and is analytic between the nearest
    ``singular`` points. ``posed`` says how the package gets the problem.
    """

    coefficients: list[str]
    right_side: str
    start: Fraction
    values: list[int]
    singular: list[float]
    posed: str = "initial"
    parameters: dict[str, Fraction] = field(default_factory=dict)

    def equation(self):
        terms = (f"({c})*y{chr(39) * k}" for k, c in enumerate(self.coefficients) if c != "0")
        return f"{' + '.join(terms)} = {self.right_side}"

    def conditions(self):
        return ", ".join(f"y{chr(39) * k}({self.start}) = {v}" for k, v in enumerate(self.values))

    def interval(self):
        low = max((s for s in self.singular if s < self.start), default=-inf)
        return low, min((s for s in self.singular if s > self.start), default=inf)

    def __str__(self):
        values = "".join(f", {name} = {value}" for name, value in self.parameters.items())
        return f'{self.posed}: "{self.equation()}", "{self.conditions()}"{values}'


def _number(rng):
    return f"({Fraction(rng.choice([-3, -2, -1, 1, 1, 2, 3, 5]), rng.choice([1, 1, 2, 3, 4]))})"


def _started(rng, coefficients, right_side, singular):
    starts = [Fraction(k, 2) for k in [0, 0, 0, 0, 2, 2, -2, 1, -1, 3, -3, 4, -4, 5, 6, -6]]
    start = rng.choice([p for p in starts if all(abs(p - s) > 0.4 for s in singular)])
    values = [rng.choice([0, 1, 1, -1, 2]) for _ in coefficients[1:]]
    if right_side == "0" and not any(values):
        values[0] = 1
    return Problem(coefficients, right_side, start, values, singular)


def forced(rng):
    """Constant coefficients and a right side whose integrals have cuts."""
    wild, singular = rng.choice(WILD)
    right_side = f"{rng.choice(TAME)}*{wild}" if rng.random() < 0.4 else wild
    return _started(rng, list(map(str, rng.choice(CONSTANT))), right_side, singular)


def first_order(rng):
    rate, singular = rng.choice(WILD)
    right_side = rng.choice(["0", "0", "1", "x"])
    return _started(rng, [f"{_number(rng)}*{rate}", "1"], right_side, singular)


def classical(rng, **given):
    """An equation of the special functions, after a change of the variable."""
    (forms, points), (t, slope, bend, preimages, own) = rng.choice(CLASSICAL), rng.choice(CHANGES)
    numbers = {name: _number(rng) for name in "abc"} | given
    q, p, lead = (f"({form.format(**numbers).replace('t', t)})" for form in forms)
    coefficients = [f"{q}*{slope}^2", f"{p}*{slope} - {lead}*{bend}/{slope}", lead]
    singular = [*own, *(x for point in points for x in preimages(point))]
    return _started(rng, coefficients, "1" if rng.random() < 0.1 else "0", singular)


def series(rng):
    """The power series at a regular singular point."""
    forms, radius = rng.choice(SERIES)
    numbers = {"a": _number(rng), "b": _number(rng), "p": rng.choice(["1", "2", "(3/2)", "(4/3)"])}
    coefficients = [form.format(**numbers) for form in forms]
    return Problem(coefficients, "0", Fraction(0), [1], [-radius, radius], "series")


def boundary(rng):
    """A condition at each of two points."""
    while len((problem := rng.choice([forced, classical])(rng)).values) != 2:
        pass
    return replace(problem, posed="boundary")


def system(rng):
    """The first-order system of the derivatives."""
    while len((problem := rng.choice([forced, classical])(rng)).values) != 2:
        pass
    return replace(problem, posed="system")


def general(rng):
    """No conditions: the general solution is asked for first."""
    return replace(rng.choice([forced, first_order, classical])(rng), posed="general")


def parametric(rng):
    """A parameter, which gets its value only after the formula is found."""
    value = Fraction(rng.choice([-5, -3, -1, 1, 2, 3, 7]), rng.choice([2, 3, 5]))
    if rng.random() < 0.5:
        problem = classical(rng, a="a")
    else:
        right_side, singular = rng.choice(
            [
                ("1/(x + a)", [-value]),
                ("1/(x^2 + a^2)", []),
                ("1/(x^2 + a)", [s * float(-value) ** 0.5 for s in (1, -1)] if value < 0 else []),
                ("1/(4 + a*cos(x))", []),
                ("sqrt(x^2 + a^2)", []),
                ("exp(a*x)/(x - 4)", [4]),
                ("arctan(a*x)", []),
            ]
        )
        problem = _started(rng, list(map(str, rng.choice(CONSTANT[:5]))), right_side, singular)
    return replace(problem, posed="parametric", parameters={"a": value})


FAMILIES = {
    family.__name__: family
    for family in (forced, first_order, classical, series, boundary, system, general, parametric)
}


def problem_of(family, seed):
    return FAMILIES[family](random.Random(f"{family} {seed}"))
