r"""
A point on a conic over `K(x)`.

The conic is given by a symmetric matrix of polynomials. *Minimising* removes each irreducible
factor from its determinant, by passing to another lattice. *Reducing* is the polynomial analogue
of the LLL algorithm, and makes a matrix with constant determinant constant and diagonal. This is
Simon's method for conics over `\QQ`. The point has a small degree, and so the gauge map built on it
is short.
"""

from itertools import combinations, count
from typing import Any

from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ

from ...constants import factor_polynomial, parameters, square_root
from ...constants.fractions import normalized_polynomial
from ...local import Place

_TRIAL_DIVISION = 10**6


class MissingConstant(Exception):
    """The constants lack a root of ``polynomial``, which is irreducible."""

    def __init__(self, polynomial: Any) -> None:
        self.polynomial = polynomial


class _Form:
    """A symmetric matrix ``gram``, which up to a factor is the given form on the rows ``basis``."""

    def __init__(self, gram: list[list[Any]]) -> None:
        self.gram = [list(row) for row in gram]
        self.ring = gram[0][0].parent()
        self.basis = [[self.ring(int(i == j)) for j in range(3)] for i in range(3)]

    def add(self, i: int, j: int, factor: Any) -> None:
        """Add a multiple of vector j to vector i."""
        factor = normalized_polynomial(factor)
        for rows in (self.basis, self.gram):
            pairs = zip(rows[i], rows[j], strict=True)
            rows[i] = [normalized_polynomial(a + factor * b) for a, b in pairs]
        for row in self.gram:
            row[i] = normalized_polynomial(row[i] + factor * row[j])

    def swap(self, i: int, j: int) -> None:
        """Exchange two vectors."""
        for rows in (self.basis, self.gram, *self.gram):
            rows[i], rows[j] = rows[j], rows[i]

    def rescale(self, p: Any, powers: list[int], drop: int) -> None:
        """Multiply vector i by ``p^powers[i]``, and divide the form by ``p^drop``."""
        for i, k in enumerate(powers):
            self.basis[i] = [c * p**k for c in self.basis[i]]
            self.gram[i] = [
                normalized_polynomial(c * p ** (k + m) // p**drop)
                for c, m in zip(self.gram[i], powers, strict=True)
            ]

    def minor(self, i: int, j: int) -> Any:
        """The minor on the rows 0, i and the columns 0, j."""
        g = self.gram
        return normalized_polynomial(g[0][0] * g[i][j] - g[0][i] * g[0][j])


def determinant(g: list[list[Any]]) -> Any:
    """The determinant of a matrix of size 3."""
    terms = (g[0][i] * (g[1][i - 2] * g[2][i - 1] - g[1][i - 1] * g[2][i - 2]) for i in range(3))
    return sum(terms, g[0][0].parent().zero())


def isotropic_vector(gram: list[list[Any]]) -> list[Any]:
    """A nonzero vector of polynomials on which a nondegenerate form vanishes."""
    form = _Form(gram)
    factors = factor_polynomial(determinant(gram))
    for p, multiplicity in factors:
        while multiplicity:
            multiplicity = _minimise(form, Place(p), multiplicity)
    coordinates = _reduce(form) or _constant_point(form, gram, [p for p, _ in factors])
    return [
        sum(c * row[k] for c, row in zip(coordinates, form.basis, strict=True)) for k in range(3)
    ]


def _lift(place: Place, element: Any) -> Any:
    return place.ring([element] if place.degree == 1 else place.extension.coordinates(element))


def _diagonalise(form: _Form, place: Place) -> int:
    """Make the form diagonal modulo the place, with its zeros last; return its rank there."""
    p, gram = place.polynomial, form.gram
    for k in range(3):
        pivot = next((i for i in range(k, 3) if gram[i][i] % p), None)
        if pivot is None:
            pair = next((ij for ij in combinations(range(k, 3), 2) if gram[ij[0]][ij[1]] % p), None)
            if pair is None:
                return k
            pivot = pair[0]
            form.add(*pair, form.ring.one())
        form.swap(k, pivot)
        for i in range(k + 1, 3):
            form.add(i, k, -_lift(place, place.residue(gram[i][k]) / place.residue(gram[k][k])))
    return 3


def _minimise(form: _Form, place: Place, valuation: int) -> int:
    """Lower the valuation of the determinant at a place, and return the new one."""
    p, rank = place.polynomial, _diagonalise(form, place)
    if rank < 2:
        form.rescale(p, [rank, 0, 0], 1)
        return valuation - 3 + 2 * rank
    if valuation > 1:
        form.rescale(p, [1, 1, 0], 2)
        return valuation - 2
    square = -place.residue(form.gram[0][0]) / place.residue(form.gram[1][1])
    root = square_root(square)
    if root is None:
        raise MissingConstant(p if place.degree > 1 else form.ring([-square, 0, 1]))
    form.add(0, 1, _lift(place, root))
    form.rescale(p, [0, 1, 0], 1)
    return 0


def _reduce(form: _Form) -> list[Any] | None:
    """Make a form with a constant determinant constant, unless an isotropic vector turns up."""
    gram, zero, one = form.gram, form.ring.zero(), form.ring.one()
    while gram[0][0]:
        for i in (1, 2):
            form.add(i, 0, -(gram[i][0] // gram[0][0]))
        if gram[1][1].degree() < gram[0][0].degree():
            form.swap(0, 1)
            continue
        if not form.minor(1, 1):
            return [gram[0][1], -gram[0][0], zero]
        form.add(2, 1, -(form.minor(1, 2) // form.minor(1, 1)))
        form.add(2, 0, -(gram[2][0] // gram[0][0]))
        if form.minor(2, 2).degree() >= form.minor(1, 1).degree():
            return None
        form.swap(1, 2)
    return [one, zero, zero]


def _constant_point(form: _Form, gram: list[list[Any]], factors: list[Any]) -> list[Any]:
    """
    A point of the reduced form. Its numbers are too long to factor, but at a value of `x` it is
    the given form, whose numbers are short.
    """
    ring, field = form.ring, form.ring.base_ring()
    diagonal = [form.gram[i][i][0] for i in range(3)]
    if (point := _plain_point(diagonal)) is not None:
        return list(map(ring, point))
    if parameters(field):
        raise MissingConstant(ring([diagonal[0] / diagonal[1], 0, 1]))
    x = next(k for k in count() if all(p(k) for p in factors))
    fibre = _Form([[ring(c(x)) for c in row] for row in gram])
    point = _rational_point(fibre, [p(x) for p in factors]) if field is QQ else None
    if point is None:
        _diagonalise(fibre, Place(ring.gen()))
        diagonal = [fibre.gram[i][i][0] for i in range(3)]
        if (weights := _plain_point(diagonal)) is None:
            raise MissingConstant(ring([diagonal[0] / diagonal[1], 0, 1]))
        point = vector(field, weights) * matrix(field, [[c[0] for c in r] for r in fibre.basis])
    return list(map(ring, matrix(field, [[c(x) for c in r] for r in form.basis]).solve_left(point)))


def _plain_point(diagonal: list[Any]) -> list[Any] | None:
    for i, j in combinations(range(3), 2):
        if (root := square_root(-diagonal[i] / diagonal[j])) is not None:
            return [1 if k == i else root if k == j else 0 for k in range(3)]
    return None


def _rational_point(fibre: _Form, divisors: list[Any]) -> Any:
    """A point over the rationals, if there is one; the ``divisors`` split the determinant."""
    primes = [p for d in divisors for p in d.numerator().prime_divisors() if p > _TRIAL_DIVISION]
    hints = sorted(set(primes) - set(map(int, pari.addprimes())))
    pari.addprimes(hints)
    try:
        point = pari(matrix(QQ, [[c[0] for c in row] for row in fibre.gram])).qfsolve()
    finally:
        pari.removeprimes(hints)
    return vector(QQ, list(point)) if point.type() == "t_COL" else None
