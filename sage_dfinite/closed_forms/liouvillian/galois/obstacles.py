r"""
Tests of whether all solutions of an operator are algebraic, that need no factorization.

Algebraic solutions have Puiseux series everywhere, and a finite monodromy group. A finite group is
unitary in some basis, so no trace exceeds the order `n`. And by Bieberbach's lemma, its elements
with `2n - 2\,|\mathrm{tr}\,A| < 1/4`, which lie near a scalar, commute with one another.

An irreducible hypergeometric equation is decided by its exponents at 0 and infinity: they must
interlace modulo 1, and so must their multiples that are Galois conjugate (Beukers and Heckman).
"""

from itertools import combinations, pairwise
from math import gcd
from typing import Any, NamedTuple, TypeAlias

import numpy
from sage.arith.functions import lcm
from sage.rings.rational_field import QQ

from ....constants import as_rational, roots
from ....local import Place, exponent_classes, is_apparent, is_regular, singular_places
from ....operators import DifferentialOperator

Matrix: TypeAlias = Any

_DIGITS = 60
_HIGHEST_POWER = 1 << 19
_MOST_WORDS = 24


class Verdict(NamedTuple):
    """Whether a group is finite; if not, what the equation has that shows it."""

    is_finite: bool
    reason: str = ""


def local_obstacle(operator: DifferentialOperator) -> str | None:
    """What keeps the solutions at some point from being Puiseux series, if anything."""
    places = singular_places(operator)
    for place in places:
        if not is_regular(operator, place):
            return f"an irregular singular point at {_name(place)}"
    for place in sorted(places, key=lambda place: place.degree):
        for exponents in () if is_apparent(operator, place) else exponent_classes(operator, place):
            if as_rational(exponents.constant) is None:
                return f"an irrational exponent at {_name(place)}"
            if exponents.has_logarithms():
                return f"a logarithm at {_name(place)}"
    return None


def _name(place: Place) -> str:
    return str(place).removeprefix("Place ")


def by_interlacing(operator: DifferentialOperator) -> Verdict | None:
    """The verdict on an irreducible hypergeometric operator without local obstacle."""
    if len(recurrence := operator.recurrence().list()) < 2 or any(recurrence[1:-1]):
        return None
    first, *middle, last = recurrence
    if local_obstacle(operator) or {first.degree(), last.degree()} != {operator.order()}:
        return None
    # The recurrence links indices a stride apart, and the equation is one in that power of x.
    stride = len(middle) + 1
    tops, bottoms = (
        [as_rational(root) / stride for root, m in roots(p) for _ in range(m)]
        for p in (first, last)
    )
    if any((a - b).denominator() == 1 for a in tops for b in bottoms):
        return None
    modulus = int(lcm([a.denominator() for a in tops + bottoms]))
    for k in (k for k in range(1, modulus + 1) if gcd(k, modulus) == 1):
        marks = [
            (k * a * modulus % modulus, side) for side in (0, 1) for a in (tops, bottoms)[side]
        ]
        if any(a[1] == b[1] for a, b in pairwise(sorted(marks))):
            return Verdict(False, "an infinite monodromy group: its exponents do not interlace")
    return Verdict(True)


def generators(operator: DifferentialOperator) -> list[Matrix]:
    """The monodromy matrices."""
    return list(operator.monodromy(eps=QQ(10) ** -_DIGITS).values())


def words(loops: list[Matrix]) -> list[Matrix]:
    """The generators, and some short products."""
    products = (w for a, b in combinations(loops, 2) for w in (a * b, a * a * b, a * b * b, a * ~b))
    return [*loops, *products]


def is_nonzero(matrix: Matrix) -> bool:
    """Whether a matrix of balls is proven not to be 0."""
    return any(not entry.contains_zero() for entry in matrix.list())


def has_infinite_monodromy(operator: DifferentialOperator) -> bool:
    """Whether the monodromy group is proven infinite; the constants must be numbers."""
    loops, order = generators(operator), operator.order()
    loops = [g for g in loops if is_nonzero(g - 1)]
    elements = words(loops)[:_MOST_WORDS]
    for power in elements:
        for _ in range(12):
            if abs((power := power * power).trace()) > order:
                return True
    for near in filter(None, map(_power_near_scalar, elements)):
        if any(is_nonzero(near[0] * (c := g * near[0] * ~g) - c * near[0]) for g in loops):
            return True
    return False


def _power_near_scalar(g: Matrix) -> tuple[Matrix] | None:
    entries = numpy.array([[complex(c.mid()) for c in row] for row in g.rows()])
    angles, order = numpy.angle(numpy.linalg.eigvals(entries)), g.nrows()
    for count in (1 << 10, _HIGHEST_POWER):
        traces = abs(numpy.exp(1j * numpy.outer(numpy.arange(1, count), angles)).sum(axis=1))
        if len(found := numpy.flatnonzero(traces > order - 0.11)):
            power = g ** (int(found[0]) + 1)
            return (power,) if 8 * (order - abs(power.trace())) < 1 else None
    return None
