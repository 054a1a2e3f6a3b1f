"""Guessing, far terms and asymptotics of coefficients, beside ore_algebra."""

import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from math import comb, factorial
from typing import Any

from gmpy2 import divexact, mpz
from sage.arith.misc import primes_first_n
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfinite import DFiniteRing, UndecidedError

from .harness import Case, Task, compare, has_ore_algebra

Sequence = Callable[[int], Any]
RING = DFiniteRing(QQ)


def power_sums(power: int) -> Sequence:
    """The sums of the powers of a row of binomials."""

    def term(n: int) -> int:
        total = summand = mpz(1)
        for k in range(n):
            summand = divexact(summand * (n - k) ** power, (k + 1) ** power)
            total += summand
        return int(total)

    return term


SEQUENCES: dict[str, Sequence] = {
    "Catalan": lambda n: comb(2 * n, n) // (n + 1),
    "Motzkin": lambda n: sum(comb(n, 2 * k) * comb(2 * k, k) // (k + 1) for k in range(n // 2 + 1)),
    "Apery": lambda n: sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)),
    "quarter plane": lambda n: comb(n, n // 2) * comb(n + 1, (n + 1) // 2),
    "harmonic": lambda n: sum(QQ((1, k)) for k in range(1, n + 1)),
    "diagonal": lambda n: sum(
        (-3) ** (n - 3 * k)
        * comb(n, 3 * k)
        * comb(n + k, k)
        * factorial(3 * k)
        // factorial(k) ** 3
        for k in range(n // 3 + 1)
    ),
    **{f"binomials^{power}": power_sums(power) for power in (3, 5, 7, 9, 12)},
    "warm-up": lambda n: (n + 1) * comb(2 * n, n),
    "primes": lambda n: _primes()[n],
    "n^n": lambda n: n**n,
}
GUESSES = [
    *[("Catalan", 30), ("Apery", 60), ("Apery", 500), ("quarter plane", 100)],
    *[("binomials^5", 160), ("binomials^7", 250), ("binomials^9", 600), ("binomials^12", 2000)],
    *[("primes", 100), ("primes", 500), ("n^n", 500), ("primes", 2000)],
]
FAR_TERMS = [("Catalan", 10**6), ("Motzkin", 10**6), ("Apery", 10**5), ("binomials^5", 10**5)]
EXPANSIONS = ["Catalan", "Motzkin", "Apery", "quarter plane", "harmonic", "diagonal"]
EXPANSIONS += ["binomials^3", "binomials^5"]
ORDER = 5


@cache
def _primes() -> list[Any]:
    return primes_first_n(2000)


@cache
def terms(name: str, count: int) -> list[Any]:
    """The first terms of a sequence."""
    return [QQ(SEQUENCES[name](n)) for n in range(count)]


def algebra(generator: str) -> Any:
    """An algebra of ore_algebra."""
    return import_module("ore_algebra").OreAlgebra(ZZ[generator[1]], generator)


def guessing(name: str, count: int) -> Case:
    """Finding the differential equation, or that there is none."""
    data = terms(name, count)

    def ours() -> None:
        with suppress(UndecidedError):
            RING.guess(data, kind="differential")

    def peer() -> Task:
        guess, operators = import_module("ore_algebra").guess, algebra("Dx")

        def task() -> None:
            with suppress(ValueError):
                guess([ZZ(c) for c in data], operators)

        return task

    return Case(f"{name}, {count} terms", lambda: ours, peer if has_ore_algebra() else None)


def far_term(name: str, index: int) -> Case:
    """One term, from the recurrence."""

    def ours() -> Task:
        f = RING.guess(terms(name, 160))
        return lambda: f[index]

    def peer() -> Task:
        recurrence = RING.guess(terms(name, 160)).recurrence()
        shifts = algebra("Sn")
        operator = shifts([shifts.base_ring()(p) for p in recurrence])
        first = [ZZ(c) for c in terms(name, 160)[: operator.order()]]

        def task() -> Any:
            product, bottom = operator.forward_matrix_bsplit(index)
            return sum(a * c for a, c in zip(product[0], first, strict=True)) / bottom

        return task

    return Case(f"{name}, index {index:,}", ours, peer if has_ore_algebra() else None)


def expansion(name: str) -> Case:
    """The expansion with an error bound, from the same equation."""

    def ours() -> Task:
        f = RING.guess(terms(name, 160), kind="differential")
        return lambda: f.coefficient_asymptotics(ORDER)

    def peer() -> Task:
        warnings.simplefilter("ignore")
        bound = import_module("ore_algebra.analytic.singularity_analysis").bound_coefficients
        f = RING.guess(terms(name, 160), kind="differential")
        operator = f.annihilator().to_ore_algebra()
        return lambda: bound(operator, terms(name, 160)[:10], order=ORDER)

    return Case(name, ours, peer if has_ore_algebra() else None)


def warm_up() -> None:
    """Load the code of both sides, so that no case pays for it."""
    for case in (guessing("Motzkin", 40), expansion("warm-up")):
        for prepare in filter(None, (case.ours, case.peer)):
            prepare()()


TABLES = {
    "guessing": lambda: (guessing(*row) for row in GUESSES),
    "terms": lambda: (far_term(*row) for row in FAR_TERMS),
    "asymptotics": lambda: map(expansion, EXPANSIONS),
}

if __name__ == "__main__":
    warm_up()
    for title in sys.argv[1:] or TABLES:
        compare(f"Sequences: {title}", "ore_algebra", TABLES[title](), limit=180)
