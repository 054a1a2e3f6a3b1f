r"""
Relations with polynomial coefficients among the derivatives or the powers of a series.

They are sought modulo one prime. The greatest common right divisor of the differential ones is a
relation too, of lower order and often of a degree that the terms could not show directly. Its
numbers are also far shorter, so only this divisor is lifted from its images modulo further primes.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import Enum
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from sage.rings.rational_field import QQ

from ....constants import FlatRing
from ....factoring.factorization.reconstruction import Vector, is_worthwhile, reconstructed
from ....factoring.factorization.series import reductions
from ....factoring.search.modular import Reduction, reduction
from ....operators.arithmetic import right_gcd, trimmed
from ..shapes import Field, Polynomial
from . import screening
from .approximants import Approximants

_MOST_PRIMES = 4096
_SCREEN_FROM_ORDER = 4


class Family(Enum):
    """The series that the coefficients of a relation multiply."""

    DERIVATIVES = "f^(i)"
    THETA = "x^i f^(i)"
    POWERS = "f^i"


class Ansatz(NamedTuple):
    """The members of a family up to an ``order``, for the first ``length`` terms."""

    family: Family
    order: int
    length: int

    @property
    def precision(self) -> int:
        """The number of terms that are known of all members."""
        return self.length - self.order * (self.family is Family.DERIVATIVES)

    def members(self, series: Polynomial) -> list[Polynomial]:
        """The members of the family, for a series."""
        series = series.truncate(self.length)
        if self.family is Family.POWERS:
            members = [series.parent().one()]
            for _ in range(self.order):
                members.append(members[-1]._mul_trunc_(series, self.length))
            return members
        members = [series]
        for _ in range(self.order):
            members.append(members[-1].derivative())
        return [p.shift(i) for i, p in enumerate(members)] if self.is_theta else members

    @property
    def is_theta(self) -> bool:
        return self.family is Family.THETA

    def equation(self, vector: list[Polynomial]) -> list[Polynomial]:
        """The coefficients of the derivatives, or of the powers, in a relation."""
        return trimmed([p.shift(i) for i, p in enumerate(vector)] if self.is_theta else vector[:])


class Hit(NamedTuple):
    """
    Relations that hold modulo a prime: their ``places`` in the basis for an ``ansatz``.

    ``image`` is their common divisor, ``degree`` that of the first, and ``is_least`` says that the
    basis has no lesser vector.
    """

    ansatz: Ansatz
    places: list[int]
    image: list[Polynomial]
    degree: int
    is_least: bool

    @property
    def order(self) -> int:
        return len(self.image) - 1


class _Fluke(Exception):
    """The relations exist modulo the first prime only."""


def has_images(K: Field) -> bool:
    """Whether relations over this field are found from their images modulo primes."""
    return K is QQ or (reduction(K) is not None and is_worthwhile(K, 1 << 20))


class Sample:
    """The first ``length`` terms of a series; ``spare`` of them must confirm a relation."""

    def __init__(self, series: Polynomial, length: int, spare: int) -> None:
        self.series, self.length, self.spare = series, length, spare

    @cached_property
    def _image(self) -> Polynomial:
        images = reductions(self.series.base_ring())
        while True:
            with suppress(ZeroDivisionError):
                return next(images)[1].polynomial(self.series)

    @cached_property
    def _residues(self) -> screening.Residues | None:
        return (
            screening.residues(self.series, self.length) if self.series.base_ring() is QQ else None
        )

    def _is_hopeless(self, ansatz: Ansatz) -> bool:
        if ansatz.order < _SCREEN_FROM_ORDER or self._residues is None:
            return False
        series = self._residues[: ansatz.length]
        if ansatz.family is Family.POWERS:
            members = screening.powers(series, ansatz.order)
        else:
            members = screening.derivatives(series, ansatz.order, ansatz.is_theta)
        return not screening.may_have_relation(members, ansatz.precision, self.spare)

    def probe(self, ansatz: Ansatz, only_first: bool = False) -> Hit | None:
        """The relations of this shape that all the terms satisfy modulo a prime."""
        if self._is_hopeless(ansatz):
            return None
        members, precision = ansatz.members(self._image), ansatz.precision
        basis = Approximants(members, precision, self.spare)
        settled = [i for i in basis.ranking if basis.settled[i] <= precision - self.spare]
        if not settled:
            return None
        supports = [sum(1 << k for k in p.exponents()) for p in members]
        if ansatz.family is Family.POWERS:
            # A power in which most terms cancel is a confirmation in itself.
            first = max(0, (supports[1] & -supports[1]).bit_length() - 1)
            supports[2:] = [s | supports[1] << i * first for i, s in enumerate(supports[2:], 1)]
        flat, places, common = _flat(self._image), list[int](), list[Polynomial]()
        for place, vector in zip(settled, basis.vectors(settled), strict=True):
            if not self._is_confirmed(vector, supports, precision):
                continue
            divisor = flat.primitive(right_gcd(ansatz.equation(vector), common, flat))
            if (not common or len(divisor) < len(common)) and self._holds(ansatz.family, divisor):
                places, common = [*places, place], divisor
            if places and (only_first or ansatz.family is Family.POWERS):
                break
        if not places:
            return None
        unneeded = precision - max(basis.settled[i] for i in places) - 1
        short = ansatz._replace(length=ansatz.length - unneeded)
        return Hit(short, places, common, basis.degrees[places[0]], places[0] == basis.ranking[0])

    def _is_confirmed(self, vector: list[Polynomial], supports: list[int], precision: int) -> bool:
        """A condition 0 = 0, as every other one is for an even function, confirms nothing."""
        used = [s << k for p, s in zip(vector, supports, strict=True) for k in p.exponents()]
        conditions = reduce(or_, used) & ((1 << precision) - 1)
        return conditions.bit_count() >= len(used) - 1 + self.spare // 2

    def _holds(self, family: Family, equation: list[Polynomial]) -> bool:
        if family is Family.POWERS:
            members = Ansatz(family, len(equation) - 1, self.length).members(self._image)
            known = self.length
        else:
            members = Ansatz(Family.DERIVATIVES, len(equation) - 1, self.length).members(
                self._image
            )
            known = self.length + min(p.valuation() - i for i, p in enumerate(equation) if p)
        products = (p._mul_trunc_(m, known) for p, m in zip(equation, members, strict=True))
        return len(equation) > 1 and not sum(products)

    def lifts(self, hit: Hit) -> Iterator[list[Polynomial]]:
        """Candidates for the exact divisor. The caller checks them; the first is nearly sure."""
        ansatz, ring = hit.ansatz, self.series.parent()
        series = self.series.truncate(ansatz.length)

        def box(image: Reduction) -> Vector:
            reduced = image.polynomial(series)
            basis = Approximants(ansatz.members(reduced), ansatz.precision)
            if max(basis.settled[i] for i in hit.places) == ansatz.precision:
                raise _Fluke
            common = _divisor([*map(ansatz.equation, basis.vectors(hit.places))])
            return {((i, k),): c for i, p in enumerate(common) for k, c in enumerate(p.list())}

        for primes in (_MOST_PRIMES, _MOST_PRIMES + 1):  # each count has its own primes
            try:
                found = reconstructed(ring.base_ring(), box, primes)
            except _Fluke:
                return
            if found is not None:
                rows: list[dict[int, object]] = [{} for _ in hit.image]
                for ((i, k),), c in found.items():
                    rows[i][k] = c
                yield [ring(row) for row in rows]


def _flat(polynomial: Polynomial) -> FlatRing:
    return FlatRing(polynomial.base_ring(), polynomial.variable_name())


def _divisor(equations: Sequence[list[Polynomial]]) -> list[Polynomial]:
    flat = _flat(equations[0][0])
    return flat.primitive(reduce(lambda a, b: right_gcd(b, a, flat), equations))
