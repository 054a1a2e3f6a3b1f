"""
Guessing a linear equation whose coefficients are not just polynomials, by elimination.

The ansatz has polynomials of bounded degree in some given series as coefficients. Smaller ansatzes
come first, and each must leave spare equations, which a chance solution would fail.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational_field import QQ

from ....constants import kernel
from ...algebra.initial_values import Equation
from ...series.nodes import ONE, Node, X, total
from ...series.scalars import over, polynomials
from ..shapes import Constant, Polynomial

_PRIME = 8_388_593


def _monomials(
    generators: Sequence[Node], length: int, image: Callable[[Node], Polynomial]
) -> Iterator[list[Node]]:
    """For each degree, monomials of at most that degree whose first terms are independent."""
    basis: list[Node] = [ONE]
    newest = basis
    while newest and 2 * len(basis) <= length:
        yield basis
        candidates = basis + [m * g for m in newest for g in generators]
        rows = matrix([image(m).padded_list(length) for m in candidates]).pivot_rows()
        newest = [candidates[i] for i in rows if i >= len(basis)]
        basis = basis + newest


def _columns(
    series: Polynomial, factors: Sequence[Polynomial], order: int, length: int
) -> list[list[Constant]]:
    columns = []
    for _ in range(order + 1):
        columns += [f._mul_trunc_(series, length).padded_list(length) for f in factors]
        series = series.derivative()
    return columns


def by_elimination(
    terms: Sequence[Constant], generators: Sequence[Node], spare: int, max_order: int | None
) -> Node | None:
    """The solution of the smallest equation that the terms satisfy with ``spare`` of them over."""
    K = terms[0].parent()
    known = polynomials(K)(terms)

    def cheap(series: Polynomial) -> Polynomial:
        """Vectors that are independent modulo a prime are independent."""
        return polynomials(GF(_PRIME))(series.numerator()) if K is QQ else series

    @cache
    def image(node: Node) -> Polynomial:
        return cheap(over(node.series(len(terms)), K))

    data = cheap(known)
    families = [generators] if X in generators else [generators, [*generators, X]]
    ansatzes, largest = [], {}
    for index, family in enumerate(filter(None, families)):
        for basis in _monomials(family, len(terms), image):
            for order in range(1, (len(terms) if max_order is None else max_order) + 1):
                if (order + 1) * len(basis) + spare <= len(terms) - order + 1:
                    ansatzes.append(((order + 1) * len(basis), order, index, basis))
                    largest[index, order] = basis

    @cache
    def is_solvable(order: int, *basis: Node) -> bool:
        columns = _columns(data, [*map(image, basis)], order, len(terms) - order)
        return matrix(columns).rank() < len(columns)

    for _, order, index, basis in sorted(ansatzes, key=lambda ansatz: ansatz[:3]):
        length = len(terms) - order
        if K is QQ and not all(is_solvable(order, *b) for b in (largest[index, order], basis)):
            continue
        columns = _columns(known, [over(m.series(length), K) for m in basis], order, length)
        # A row of zeros, as every other row is for an even function, checks nothing.
        rows = [row for k in range(length) if any(row := [column[k] for column in columns])]
        for vector in kernel(rows, K, len(columns)):
            used = [j for j, c in enumerate(vector) if c]
            if sum(any(row[j] for j in used) for row in rows) < len(used) - 1 + spare // 2:
                continue
            entries = iter(vector)
            coefficients = [total(m * next(entries) for m in basis) for _ in range(order + 1)]
            try:
                return Equation(coefficients).solution(dict(enumerate(terms)), is_guess=True)
            except ValueError:
                continue
    return None
