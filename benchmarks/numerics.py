"""Proven values and monodromy beside ore_algebra's, and their growth with the precision."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from timeit import timeit
from typing import Any

import numpy

from sage_dfinite import differential_operator  # isort: skip
from sage.rings.number_field.number_field import GaussianField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_dfinite.numerics import Evaluator

from .harness import Case, Task, compare, has_ore_algebra, measure

i = GaussianField().gen()
AIRY = "Dx^2 - x"
HEUN = "x*(x - 1)*(x - 3)*Dx^2 + (3*x^2 - 8*x + 3)*Dx + x - 1/2"
APERY = "x^2*(x^2 - 34*x + 1)*Dx^3 + 3*x*(2*x^2 - 51*x + 1)*Dx^2 + (7*x^2 - 112*x + 1)*Dx + x - 5"
LONG_POINT = QQ(7) ** 1200 / (QQ(2) ** 3368 + 1)


def hypergeometric() -> Any:
    """The operator of 4F3(1/3, 1/3, 2/3, 2/3; 1, 1, 1; x)."""
    theta, x = differential_operator("x*Dx"), differential_operator("x*Dx")[1]
    return 81 * theta**4 - x * (3 * theta + 1) ** 2 * (3 * theta + 2) ** 2


def large() -> Any:
    """An operator of order 6 and degree 23, with many apparent singular points."""
    return differential_operator(HEUN).lclm(
        differential_operator("(x^2 + 2)*Dx^2 + x*Dx - 1/3"),
        differential_operator("(x + 2)*(2*x + 5)*Dx^2 + (x + 7)*Dx + 1"),
    )


# Name, operator, initial values, path, and the numbers of digits.
PROBLEMS: list[tuple[str, Any, list[Any], list[Any], list[int]]] = [
    ("airy", AIRY, [1, 1], [0, -12], [16, 100, 1000, 10**4, 10**5]),
    ("airy, far", AIRY, [0, 1], [0, -90], [16, 100]),
    ("airy, long point", AIRY, [1, 1], [0, LONG_POINT], [1000]),
    ("arcsinh", "(x^2 + 1)*Dx^2 + x*Dx", [0, 1], [0, QQ(3) / 2], [16, 100, 1000, 10**4, 10**5]),
    ("bessel K, from 0", "x*Dx^2 + Dx - x", [1, 0], [0, 20], [16, 100, 1000]),
    ("heun, complex", HEUN, [0, 1], [0, 2 + i], [16, 100, 1000]),
    ("past a singular point", "(x^2 + 4)*Dx - 1", [1], [0, 90 * i + QQ(1) / 9], [16, 100]),
    ("apery", APERY, [0, 0, 1], [0, -QQ(1) / 4], [16, 100, 1000]),
    ("4F3, to its singular point", hypergeometric, [0, 0, 0, 1], [0, 1], [16, 100, 1000]),
    ("4F3, around it", hypergeometric, [1, 0, 0, 0], [0, 1 + i, 2, 1 - i, -1], [16, 100, 1000]),
    ("order 6", large, [1, 0, 0, 0, 0, 1], [i / 4, 1 + i], [16, 100]),
]

# Name, operator, base point, and the numbers of digits.
LOOPS: list[tuple[str, Any, Any, list[int]]] = [
    ("heun", HEUN, 2, [16, 1000]),
    ("apery", APERY, 1, [16, 300]),
    (
        "seven on a line",
        "x*(x^2 - 1)*(x^2 - 4)*(x^2 - 9)*Dx^2 + (x^6 + 5)*Dx + x^5/3",
        4,
        [16, 300],
    ),
    ("twelve on a circle", "(x^12 - x - 3)*Dx^2 + (4*x^11 + 1)*Dx + x^10/5", 0, [16, 100]),
    ("order 6", large, QQ(1) / 2, [16]),
]
GROWING = ["airy", "arcsinh", "heun, complex", "apery", "4F3, to its singular point"]


def build(source: Any, is_peer: bool) -> Any:
    """The operator for either package, after that package has run once."""

    def convert(operator: Any) -> Any:
        return operator.primitive().to_ore_algebra() if is_peer else operator

    for digits in (16, 500):
        first = convert(differential_operator("(x + 3)*Dx^2 + Dx + x"))
        first.numerical_solution([1, 0], [0, 1, 2], QQ(10) ** -digits)
    return convert(source() if callable(source) else differential_operator(source))


def one_value(source: Any, ini: list[Any], path: list[Any], digits: int, is_peer: bool) -> Task:
    return partial(build(source, is_peer).numerical_solution, ini, path, QQ(10) ** -digits)


def many_values(is_peer: bool) -> Task:
    operator, points = build(AIRY, is_peer), numpy.linspace(-10, 10, 1000)
    if not is_peer:
        return lambda: Evaluator(operator, [1, 0]).values(points)
    exact = [QQ(point.as_integer_ratio()) for point in points.tolist()]
    return lambda: [operator.numerical_solution([1, 0], [0, z], 1e-16) for z in exact]


def all_loops(source: Any, base: Any, digits: int, is_peer: bool) -> Task:
    def loops(operator: Any, base: Any, eps: Any) -> Any:
        if not is_peer:
            return operator.monodromy(base, eps)
        return import_module("ore_algebra.analytic.monodromy").monodromy_matrices(
            operator, base, eps
        )

    loops(build("(x^2 + 3)*Dx^2 + x*Dx + 1", is_peer), 0, QQ(10) ** -20)
    return partial(loops, build(source, is_peer), base, QQ(10) ** -digits)


def case(name: str, prepare: Callable[[bool], Task]) -> Case:
    return Case(
        name, partial(prepare, False), partial(prepare, True) if has_ore_algebra() else None
    )


def single_cases() -> Iterator[Case]:
    for name, source, ini, path, precisions in PROBLEMS:
        for digits in precisions:
            yield case(f"{name}/{digits}", partial(one_value, source, ini, path, digits))


def print_growth() -> None:
    print(f"\nFrom 10,000 to 100,000 digits\n{'case':36}{'time ratio':>14}{'peak memory':>16}")
    for name, source, ini, path, _ in PROBLEMS:
        if name in GROWING:
            low, high = (
                measure(partial(one_value, source, ini, path, 10**k, False)) for k in (4, 5)
            )
            ratio = (
                f"{high.seconds / low.seconds:.1f}" if high.seconds and low.seconds else str(high)
            )
            print(f"{name:36}{ratio:>14}{high.megabytes:>13.0f} MB")


def print_gain_of_threads() -> None:
    print(f"\nWall-clock time on one core over that on {os.cpu_count()}")
    for digits in (3000, 30000):
        seconds = []
        for threads in (1, os.cpu_count()):
            os.environ["SAGE_DFINITE_THREADS"] = str(threads)
            task = one_value(HEUN, [0, 1], [0, 2 + i], digits, False)
            seconds.append(timeit(task, number=1))
        print(f"{f'heun, complex/{digits}':36}{seconds[0] / seconds[1]:>14.2f}")


if __name__ == "__main__":
    build(AIRY, False)
    if has_ore_algebra():
        build(AIRY, True)
    compare("One value", "ore_algebra", single_cases())
    compare("Many points", "ore_algebra", [case("airy, 1,000 points", many_values)], limit=300)
    loops = (
        case(f"{name}/{digits}", partial(all_loops, source, base, digits))
        for name, source, base, precisions in LOOPS
        for digits in precisions
    )
    compare("Monodromy", "ore_algebra", loops)
    arctan = partial(one_value, "(x^2 + 1)*Dx^2 + 2*x*Dx", [0, 1], [0, 2], 10**5, False)
    in_arb = Case("arctan(2)/100000", arctan, lambda: RealBallField(332220)(2).arctan)
    compare("A function that Arb knows", "Arb", [in_arb])
    print_growth()
    print_gain_of_threads()
