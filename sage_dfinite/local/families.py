r"""
The explicit conjugates of a class of exponents, and the order of the local basis.

A class lives in an abstract field and in a parameter `s` with `t = \lambda s^r`. An embedding of
that field and one of the `r` values of `\rho = \lambda^{-1/r}` give `s = \rho\,t^{1/r}`, and so a
*family* of explicit solutions with one exponential part and exponents that differ by multiples
of `1/r`.
"""

from functools import cached_property, cmp_to_key
from math import factorial
from typing import Any, NamedTuple

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ..symbolic import substitute
from .embeddings import Embedding, simplest
from .exponents import ExponentClass

_SORTING_BALLS = ComplexBallField(256)


class Family:
    """The solutions of a class under an embedding, with ``s = root * t^(1/ramification)``."""

    def __init__(self, exponents: ExponentClass, embedding: Embedding, root: Any) -> None:
        self.exponents = exponents
        self.embedding = embedding
        self.root = root
        self.ramification = exponents.ramification
        self.constant = embedding(exponents.constant)

    def image(self, element: Any, power: int) -> Any:
        """The explicit value of ``element * root^power``."""
        turns, rest = divmod(power, self.ramification)
        value = self.embedding(element / self.exponents.scale**turns if turns else element)
        return simplest(value * self.root**rest) if rest and value else value

    @cached_property
    def exponential_terms(self) -> dict[Any, Any]:
        """The coefficients of the exponential part by power of ``t``, the highest pole first."""
        r = self.ramification
        polar = reversed(list(enumerate(self.exponents.polar, 1)))
        return {QQ((-k, r)): self.image(c * QQ((-r, k)), -k) for k, c in polar if c}


class Member(NamedTuple):
    """The solution of a family that starts with ``s^shift log(t)^log_power / log_power!``."""

    family: Family
    shift: int
    log_power: int

    @property
    def exponent(self) -> Any:
        """The power of ``t`` in the first term."""
        return self.family.constant + QQ((self.shift, self.family.ramification))

    def abstract_term(self, n: int) -> list[Any]:
        """The coefficients of ``s^n log(t)^k / k!``, in the field of the class."""
        return self.family.exponents.series(self.shift, self.log_power)[n]

    def coefficient(self, n: int, j: int) -> Any:
        """The explicit coefficient of ``t^(constant + n/ramification) log(t)^j``."""
        term = self.abstract_term(n)
        if j >= len(term):
            return QQ.zero()
        return self.family.image(term[j] / factorial(j) if j > 1 else term[j], n - self.shift)


def basis_members(classes: list[ExponentClass], base: Embedding) -> list[Member]:
    """The canonical solutions, the largest as ``t`` tends to 0 from above first."""
    families = [
        Family(
            exponents, embedding, root ** (exponents.ramification - 1) / embedding(exponents.scale)
        )
        for exponents in classes
        for embedding in exponents._embeddings(base)
        for root in embedding.nth_roots(exponents.scale, exponents.ramification)
    ]
    poles = sorted({m for family in families for m in family.exponential_terms})
    keyed = []
    for family in families:
        terms = [_sorting_ball(family.exponential_terms.get(m, QQ.zero())) for m in poles]
        growth = [-q.real() for q in terms] + [q.imag() for q in terms]
        constant = _sorting_ball(family.constant)
        imaginary = constant.imag()
        for shift, multiplicity in family.exponents.shifts:
            real = constant.real() + QQ((shift, family.ramification))
            for k in range(multiplicity):
                key = [*growth, real, -k, -abs(imaginary), imaginary]
                keyed.append((key, Member(family, shift, k)))
    order = cmp_to_key(_compare)
    keyed.sort(key=lambda pair: order(pair[0]))
    return [member for _, member in keyed]


def _sorting_ball(number: Any) -> Any:
    """A number as a ball. Parameters count as small and positive."""
    if number.parent() is SR:
        symbols = sorted(number.variables(), key=str)
        number = substitute(number, {a: QQ((1, 1009 + 12 * i)) for i, a in enumerate(symbols)})
    return _SORTING_BALLS(number)


def _compare(first: list[Any], second: list[Any]) -> int:
    """The lexicographic order, in which balls that overlap are equal."""
    for a, b in zip(first, second, strict=True):
        if a < b or a > b:
            return -1 if a < b else 1
    return 0
