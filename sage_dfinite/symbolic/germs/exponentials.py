r"""
Expansions with exponential factors: finite sums of `e^{q(t)}` times a germ, for `t \to 0^+`.

A divergent germ stands for its Borel sum along a ray that is turned clockwise in `1/t` by very
little. All use that side, so terms that cancel formally cancel exactly.
"""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property, cmp_to_key, reduce
from math import prod
from operator import mul
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..balls import to_ball
from ..signs import known_sign, sign
from ..trees import as_power, expanded, multiplicands, summands
from ..zero import is_zero
from .germ import Germ, Monomial

# A factor of which nothing is known but that a power of t bounds it.
UNKNOWN = Germ((), -Infinity)


def real_sign(constant: Expression) -> int:
    """The sign of the real part. With parameters, the error names the assumption that is needed."""
    constant = expanded(SR(constant))
    if constant.variables():
        real = SR(sum(term for term in summands(constant) if not _is_imaginary(term)))
        if not real.variables():
            return real_sign(real)
        if found := known_sign(real) or _sign_with_root(real):
            return found
        return -sign(-real) if str(real).startswith("-") else sign(real)
    for bits in (128, 2048):
        ball = to_ball(constant, ComplexBallField(bits)).real()
        if ball.is_zero() or ball.is_nonzero():
            return (ball > 0) - (ball < 0)
        with suppress(TypeError, ValueError, NotImplementedError):
            return int(QQbar(constant).real().sign())
        if is_zero(constant + constant.conjugate()):
            return 0
    raise UndecidedError(f"cannot decide the sign of the real part of {constant}")


def _is_imaginary(term: Expression) -> bool:
    """Whether a product is seen to be imaginary: its square is negative."""
    square = expanded(term**2)
    return known_sign(square) == -1 if square.variables() else not real_sign(term)


def _sign_with_root(constant: Expression) -> int | None:
    r"""For `p + q \sqrt d` with `d` of any sign, as the roots of a quadratic are."""
    roots = [term for term in summands(constant) if any(map(_is_root, multiplicands(term)))]
    if sum(_is_root(f) for term in roots for f in multiplicands(term)) != 1:
        return None
    if (rest := known_sign(constant - roots[0])) is None:
        return None
    excess = known_sign(expanded((constant - roots[0]) ** 2 - roots[0] ** 2))
    if excess is None or excess > 0:
        return excess and rest
    plain = [f for f in multiplicands(roots[0]) if not _is_root(f)]
    return known_sign(prod(plain, start=SR.one())) if excess else None


def _is_root(factor: Expression) -> bool:
    return bool(factor.variables()) and (2 * as_power(factor)[1] - 1).is_trivial_zero()


class Exponent:
    """A sum `q` of constants times negative powers of `t`; ``terms`` has the highest pole first."""

    def __init__(self, terms: Iterable[tuple[Rational, Any]] = ()) -> None:
        sums: dict[Rational, Expression] = {}
        for degree, c in terms:
            sums[degree] = expanded(sums.get(degree, SR.zero()) + c)
        self.terms = {d: sums[d] for d in sorted(sums) if not is_zero(sums[d])}

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __hash__(self) -> int:
        return hash(tuple(self.terms))

    def __eq__(self, other: object) -> bool:
        return self is other or isinstance(other, Exponent) and not self - other

    def __add__(self, other: "Exponent") -> "Exponent":
        return Exponent([*self.terms.items(), *other.terms.items()]) if other else self

    def __sub__(self, other: "Exponent") -> "Exponent":
        return self + other.scaled(-1)

    def scaled(self, factor: Any) -> "Exponent":
        """The product with a constant."""
        return Exponent((d, c * factor) for d, c in self.terms.items()) if self else self

    def growth(self) -> int:
        """1 if `|e^q|` tends to infinity, -1 if it tends to 0, and 0 if it is 1."""
        return next(filter(None, map(real_sign, self.terms.values())), 0)

    def is_real(self) -> bool:
        """Whether `q` is real."""
        return not any(real_sign(I * c) for c in self.terms.values())

    @property
    def level(self) -> Rational:
        """The order of the pole."""
        return -min(self.terms, default=QQ.zero())

    @cached_property
    def slope(self) -> Germ:
        """The derivative `t\\,dq/dt`."""
        return Germ((Monomial(d), d * c) for d, c in self.terms.items())

    def expression(self, t: Expression) -> Expression:
        """The sum, as a function of ``t``."""
        return sum((c * t**d for d, c in self.terms.items()), SR.zero())


NEUTRAL = Exponent()


def _compare(first: Exponent, second: Exponent) -> int:
    return (first - second).growth()


by_growth = cmp_to_key(_compare)


def theta(germ: Germ) -> Germ:
    """The derivative `t\\,d/dt`."""
    lowered = ((m._replace(log=m.log - 1), c) for m, c in germ.terms.items() if m.log)
    return Germ([*((m, c * m.exponent()) for m, c in germ.terms.items()), *lowered], germ.order)


def is_exact(germ: Germ) -> bool:
    """Whether the germ has no terms but those that it lists."""
    return bool(germ.order == Infinity)


def is_unknown(germ: Germ) -> bool:
    """Whether none of its terms are known."""
    return bool(germ.order == -Infinity)


class Asymptotic:
    """The sum over its ``parts`` of `e^q` times a germ."""

    def __init__(self, parts: Iterable[tuple[Exponent, Germ]] = ()) -> None:
        sums: dict[Exponent, Germ] = {}
        for q, germ in parts:
            sums[q] = sums[q] + germ if q in sums else germ
        self.parts = {q: germ for q, germ in sums.items() if germ.terms or not is_exact(germ)}

    @staticmethod
    def of(germ: Germ) -> "Asymptotic":
        """The germ, without an exponential factor."""
        return Asymptotic([(NEUTRAL, germ)])

    def __getitem__(self, q: Exponent) -> Germ:
        return self.parts.get(q, Germ())

    def __add__(self, other: "Asymptotic") -> "Asymptotic":
        return Asymptotic([*self.parts.items(), *other.parts.items()])

    def scaled(self, factor: Any) -> "Asymptotic":
        """The product with a constant."""
        if SR(factor).is_trivial_zero():
            return Asymptotic()
        return Asymptotic((q, germ.scaled(factor)) for q, germ in self.parts.items())

    def __mul__(self, other: "Asymptotic") -> "Asymptotic":
        return Asymptotic(
            (p + q, UNKNOWN if is_unknown(f) or is_unknown(g) else f * g)
            for p, f in self.parts.items()
            for q, g in other.parts.items()
        )

    def __pow__(self, n: int) -> "Asymptotic":
        return reduce(mul, [self] * n, Asymptotic.of(Germ.constant(1)))

    def theta(self) -> "Asymptotic":
        """The derivative `t\\,d/dt`."""
        return Asymptotic(
            (q, g if is_unknown(g) else theta(g) + q.slope * g if q else theta(g))
            for q, g in self.parts.items()
        )

    def is_exact(self) -> bool:
        """Whether the function is the sum of the listed terms."""
        return all(map(is_exact, self.parts.values()))
