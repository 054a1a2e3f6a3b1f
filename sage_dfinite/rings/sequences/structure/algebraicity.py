r"""
Whether a D-finite series is algebraic.

The solutions of its least operator `M` are spanned by its conjugates, so it is algebraic exactly if
they all are: if the Galois group of `M` is finite.

A polynomial `P` is guessed, and then proven. Let it be irreducible, of degrees `D` in `x` and `d`
in `y`, and let `M` have order `r` and degree `m`. For a root `g`, `P_y^{2r - 1} M(g)` is a
polynomial in `x` and `g`, whose resultant with `P` has degree at most `d\,(2(2r - 1) D + m)`. If a
root agrees with the series well beyond that, then the resultant is 0. So the root solves `M`, and
is the series.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from math import isqrt
from typing import Any

from sage.arith.functions import lcm
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ....closed_forms.liouvillian.galois.decisions import finiteness
from ....closed_forms.liouvillian.galois.obstacles import Verdict, local_obstacle
from ....constants import as_rational
from ....errors import UndecidedError
from ....factoring import rational_solutions
from ....local import exponent_classes, integer_exponents, singular_places
from ...series.scalars import convert, has_named, join
from ..guessing.relations import Ansatz, Family, has_images
from ..shapes import Constant, Polynomial, Series
from .minimal import UnitSeries, unit_series

_FEW_TERMS, _MANY_TERMS = (60, 200), (500, 1200, 3000)
_MOST_CHECKED_TERMS = 20_000


class _Algebraicity:
    """What is known of one series. Polynomials are those of the series over its scale."""

    def __init__(self, series: UnitSeries) -> None:
        self.series, self._operator = series, series.annihilator

    @cached_property
    def _obstacle(self) -> str | None:
        if has_named(self._operator.constants()):
            raise UndecidedError("the equation has symbolic constants, which may be rational")
        return local_obstacle(self._operator)

    @cached_property
    def small_polynomial(self) -> Polynomial | None:
        if self._obstacle:
            return None
        return self._of_radical() if self._operator.order() == 1 else self._search(_FEW_TERMS)

    @cached_property
    def polynomial(self) -> Polynomial | None:
        return self.small_polynomial or self._search(_MANY_TERMS)

    @cached_property
    def verdict(self) -> Verdict:
        if self._obstacle:
            return Verdict(False, self._obstacle)
        if self.small_polynomial:
            return Verdict(True)
        try:
            return finiteness(self._operator)
        except UndecidedError as error:
            if self.polynomial:
                return Verdict(True)
            raise UndecidedError(
                f"no polynomial shows in {_MANY_TERMS[-1]:,} terms, and none is excluded: {error}"
            ) from None

    def _of_radical(self) -> Polynomial:
        operator = self._operator
        classes = (c for p in singular_places(operator) for c in exponent_classes(operator, p))
        degree = lcm([as_rational(c.constant).denominator() for c in classes])
        [power] = rational_solutions([degree * operator[0], operator[1]])
        top, bottom = power.numerator(), power.denominator()
        top, bottom = (p / p[p.valuation()] for p in (top, bottom))
        return PolynomialRing(top.parent(), "y")({0: -top, degree: bottom})

    def _search(self, lengths: tuple[int, ...]) -> Polynomial | None:
        if has_images(self.series.field):
            for length in lengths:
                for candidate in self._candidates(length):
                    if self._is_proven(candidate):
                        return candidate
        return None

    def _candidates(self, length: int) -> Iterator[Polynomial]:
        sample, ring = self.series.sample(length), self._operator.parent().polynomial_ring()
        pairs = PolynomialRing(ring.base_ring(), ["x", "y"])
        for degree in (isqrt(length) // 2, isqrt(length) * 4 // 3, isqrt(length) * 7 // 2):
            hit = sample.probe(Ansatz(Family.POWERS, degree, length))
            for rows in sample.lifts(hit) if hit else ():
                terms = {(k, i): c for i, p in enumerate(rows) for k, c in p.dict().items()}
                for factor, _ in pairs(terms).factor():
                    columns = factor.polynomial(pairs.gen(1)).list()
                    if len(columns) > 1:
                        yield PolynomialRing(ring, "y")([ring(p.list()) for p in columns])

    def _is_proven(self, P: Polynomial) -> bool:
        operator, d, D = self._operator, P.degree(), max(p.degree() for p in P)
        r, m = operator.order(), max(p.degree() for p in operator.polynomial_coefficients())
        # The discriminant bounds the valuation of the slope at a root.
        slope = _at(P.derivative(), self.series, 2 * d * D + 1)
        if not slope or _at(P, self.series, 2 * d * D + 1):
            return False
        agreement = max(d * (2 * (2 * r - 1) * D + m) + r, *integer_exponents(operator, 0))
        if (length := agreement + 2 * slope.valuation() + 1) > _MOST_CHECKED_TERMS:
            raise UndecidedError(
                f"a polynomial of degree {d} fits the terms, but its proof needs {length:,} of them"
            )
        return not _at(P, self.series, length)


def _at(P: Polynomial, series: UnitSeries, length: int) -> Polynomial:
    """The first terms of a polynomial at the series, by baby steps and giant steps."""
    f, step = series.series(int(length)), isqrt(P.degree()) + 1
    powers = [f.parent().one(), f]
    while len(powers) <= step:
        powers.append(powers[-1]._mul_trunc_(f, length))
    total = f.parent().zero()
    for start in reversed(range(0, P.degree() + 1, step)):
        total = total._mul_trunc_(powers[step], length)
        total += sum(P[start + k]._mul_trunc_(powers[k], length) for k in range(step))
    return total


@lru_cache(maxsize=16)
def _algebraicity(series: UnitSeries) -> _Algebraicity:
    return _Algebraicity(series)


def _of(function: Series) -> _Algebraicity:
    return _algebraicity(unit_series(function, "a test of algebraicity"))


def is_algebraic(function: Series, certificate: bool = False) -> Any:
    """
    Whether a D-finite function is algebraic, for generic values of the parameters.

    Both answers are proven; otherwise this raises :class:`~sage_dfinite.UndecidedError`. With
    ``certificate=True`` the answer comes with the minimal polynomial, or with the reason against.

    EXAMPLES::

        sage: D = DFiniteRing(QQ)
        sage: D(hypergeometric([5/6, 1/2, 1], [5/3, 2], 16*x)).is_algebraic()
        True
        sage: D(arcsin(x)).is_algebraic(certificate=True)
        (False, 'the minimal equation has a logarithm at x = oo')
    """
    verdict = _of(function).verdict if function else Verdict(True)
    if not certificate:
        return verdict.is_finite
    if verdict.is_finite:
        return True, minimal_polynomial(function)
    return False, f"the minimal equation has {verdict.reason}"


def minimal_polynomial(function: Series) -> Polynomial:
    """
    The irreducible polynomial in `y`, over the polynomials in `x`, that has the function as a root.

    EXAMPLES::

        sage: D = DFiniteRing(QQ)
        sage: D(hypergeometric([1/3, 2/3], [3/2], 27*x/4)).minimal_polynomial()
        x*y^3 - y + 1
        sage: D(exp(x)).minimal_polynomial()
        Traceback (most recent call last):
        ...
        ValueError: the function is transcendental: the minimal equation has an irregular
        singular point at x = oo
    """
    ring = function.parent()
    taken = {ring.variable_name(), *map(str, function.parameters())}
    name = next(name for name in ("y", "f", "Y", "y_" * len(taken)) if name not in taken)
    target = PolynomialRing(PolynomialRing(ring.constants(), ring.variable_name()), name)
    if not function:
        return target.gen()
    known = _of(function)
    if not known.verdict.is_finite:
        raise ValueError(f"the function is transcendental: {is_algebraic(function, True)[1]}")
    if known.polynomial is None:
        raise UndecidedError(
            f"the function is algebraic, but its polynomial does not show in {_MANY_TERMS[-1]:,} "
            "terms, or its constants are not numbers of low degree"
        )
    rows = _scaled(known.polynomial, known.series.scale)
    return target([[ring._constant(c) for c in row] for row in rows])


def _scaled(P: Polynomial, scale: Constant) -> list[list[Constant]]:
    """The coefficients for the multiple of a root; integers without common factor, if possible."""
    K = join([P.base_ring().base_ring(), scale.parent()])
    lead = convert(P.leading_coefficient().leading_coefficient(), K)
    scale = convert(scale, K)
    rows = [
        [convert(c, K) / lead * scale ** (P.degree() - i) for c in p.list()]
        for i, p in enumerate(P.list())
    ]
    rationals = [as_rational(c) for row in rows for c in row]
    common = 1 if None in rationals else lcm([c.denominator() for c in rationals])
    return [[c * common for c in row] for row in rows]


def quick_polynomial(function: Series) -> list[list[Constant]] | None:
    """The coefficients of the minimal polynomial, if few terms show it."""
    with suppress(UndecidedError):
        if P := (known := _of(function)).small_polynomial:
            return _scaled(P, known.series.scale)
    return None
