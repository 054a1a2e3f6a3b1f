"""An operator prepared for numerical work: its coefficients as numbers, and its singular points."""

from collections import Counter
from functools import cached_property, lru_cache
from itertools import chain
from math import inf
from typing import Any

import gmpy2
import numpy
from gmpy2 import mpz
from sage.rings.complex_arb import ComplexBall
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from ...constants import factor_polynomial, parameters, to_symbolic
from ...constants.recognition import common_number_field
from ...local import Place
from ...local.arguments import coefficients_of
from ..arithmetic.balls import log_blur, log_least_size
from ..arithmetic.inputs import as_number
from ..arithmetic.numbers import Gaussian, Number
from ..arithmetic.roots import roots_of
from .centres import Centre, SingularPoint


def equation_of(operator: Any) -> "Equation":
    """The prepared form of an operator, which keeps what can be reused."""
    if isinstance(operator, Equation):
        return operator
    polynomials = coefficients_of(operator)
    return _equation(polynomials[-1].parent(), polynomials)


@lru_cache(maxsize=32)
def _equation(ring: Any, polynomials: tuple[Any, ...]) -> "Equation":
    field = ring.base_ring()
    if field in (AA, QQbar) or (isinstance(field, NumberField) and not field.is_absolute()):
        field, images = common_number_field([QQbar(c) for p in polynomials for c in p.list()])
        ring, rest = PolynomialRing(field, ring.variable_name()), iter(images)
        polynomials = tuple(ring([next(rest) for _ in p.list()]) for p in polynomials)
    return Equation(polynomials)


def constant(value: Any) -> Number:
    """An element of a field of constants as a number."""
    if value.parent() is QQ:
        return Gaussian(value)
    if not parameters(value.parent()):
        return as_number(value)
    expression = to_symbolic(value)
    if names := expression.free_variables():
        listed = ", ".join(map(str, names))
        raise ValueError(f"numerical values need numbers: give a value to the parameter {listed}")
    return as_number(expression)


class Equation:
    """
    ``numbers[k][j]`` is the coefficient of `x^j D^k`.

    If they are all Gaussian, ``integers[k, part, j]`` is a multiple of them, else ``None``.
    """

    def __init__(self, polynomials: tuple[Any, ...]) -> None:
        self.polynomials, self.order = polynomials, len(polynomials) - 1
        self._size = int(max(p.degree() for p in polynomials)) + 1
        self._is_rational = polynomials[-1].base_ring() is QQ
        self.width = max(p.degree() + self.order - k for k, p in enumerate(polynomials) if p) + 1
        self.integers = self._cleared() if self._is_rational else _integers(self.numbers)
        self.centre = lru_cache(maxsize=64)(self._centre)

    @cached_property
    def numbers(self) -> list[list[Number]]:
        return [list(map(constant, p.padded_list(self._size))) for p in self.polynomials]

    def _cleared(self) -> Any:
        rationals = [c.__mpq__() for p in self.polynomials for c in p.padded_list(self._size)]
        scale = gmpy2.lcm(*(c.denominator for c in rationals))
        entries = ((c * scale).numerator for c in rationals)
        return numpy.fromiter(entries, object).reshape(-1, 1, self._size)

    def _centre(self, point: Gaussian) -> Centre:
        """The data of series at an ordinary point."""
        return Centre(self, point)

    @cached_property
    def is_real(self) -> bool:
        return self._is_rational or all(c.coarse.imag().is_zero() for c in chain(*self.numbers))

    @cached_property
    def singular_points(self) -> list[SingularPoint]:
        """The roots of the leading coefficient."""
        if self.polynomials[-1].degree() == 0:
            return []
        points = []
        for factor, multiplicity in _factors(self.polynomials[-1]):
            place = Place(factor)
            for root in roots_of(factor, constant):
                points.append(SingularPoint(self, root, place, int(multiplicity), constant))
        return points

    def singular_point_at(self, number: Number) -> SingularPoint | None:
        """The singular point that equals an exact number, if any."""
        for singular in self.singular_points:
            point = singular.point
            if (
                point is number
                or point.coarse.overlaps(number.coarse)
                and (point - number).is_zero()
            ):
                return singular
        return None

    def log_distance(self, ball: ComplexBall, but: Centre | None = None) -> float:
        """The binary logarithm of a lower bound on the distance to the singular points."""
        field = ball.parent()
        gaps = (ball - s.ball(field) for s in self.singular_points if s is not but)
        return min(map(log_least_size, gaps), default=inf)

    def clearance(self, point: Number, but: Centre | None = None) -> tuple[ComplexBall, float]:
        """A ball around an exact point, far narrower than its :meth:`log_distance`, and that."""
        distances = []

        def is_clear(ball: ComplexBall) -> bool:
            distances.append(self.log_distance(ball, but))
            return min(distances[-1], 0) > log_blur(ball) + 24

        return point.refined(is_clear), distances[-1]


def _factors(leading: Any) -> list[tuple[Any, int]]:
    """The factors in Sage's order. Most are `x` and a quadratic, for which PARI need not start."""
    x, power = leading.parent().gen(), int(leading.valuation())
    rest = leading.shift(-power).monic()
    if leading.base_ring() is not QQ or rest.degree() > 2:
        return factor_polynomial(leading)
    factors = [rest] if rest.degree() else []
    if rest.degree() == 2 and (square := rest[1] ** 2 / 4 - rest[0]).is_square():
        factors = [x + rest[1] / 2 + sign * square.sqrt() for sign in (1, -1)]
    counts = Counter(factors + [x] * power)
    return sorted(counts.items(), key=lambda pair: (pair[0].degree(), pair[1], pair[0]))


def _integers(numbers: list[list[Any]]) -> Any:
    if not all(isinstance(c, Gaussian) for row in numbers for c in row):
        return None
    parts = [[[c.real for c in row], [c.imag for c in row]] for row in numbers]
    array = numpy.array(parts, dtype=object)
    array = array if array[:, 1].any() else array[:, :1]
    scale = gmpy2.lcm(*(c.denominator for c in array.flat))
    return numpy.frompyfunc(mpz, 1, 1)(array * scale)
