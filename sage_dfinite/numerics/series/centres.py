r"""
The points at which series are expanded: their exponents, local basis and recurrences.

At an ordinary or regular singular point `c`, the exponents fall into *families* that differ by
integers. A root `\lambda + n` of multiplicity `m` leaves the coefficients of
`z^{\lambda + n} \log(z)^l/l!` free for `l < m`, where `z = x - c`. Each element of the local
basis has one free coefficient 1 and the others 0. The basis is sorted by growth as `z \to 0`,
the largest first, as in ore_algebra.
"""

from collections.abc import Callable
from functools import cached_property, cmp_to_key, lru_cache
from math import ceil, prod
from typing import TYPE_CHECKING, Any, NamedTuple

from sage.rings.complex_arb import ComplexBall, ComplexBallField

from ...constants import factor_polynomial
from ...local import has_logarithms, indicial_polynomial
from ...local.exponents import root_shift
from ..arithmetic.balls import ball_field, horner, log_least_size
from ..arithmetic.numbers import Gaussian, Number
from ..arithmetic.roots import roots_of
from .recurrences import (
    Recurrence,
    exact_recurrence,
    exact_theta_form,
    rounded_recurrence,
    shifted_exactly,
)

if TYPE_CHECKING:
    from .equation import Equation

_WIDEST_SPREAD = 10**6


class Family(NamedTuple):
    """``exponent + n`` is a root of the indicial polynomial, of multiplicity ``shifts[n]``."""

    exponent: Any
    shifts: dict[int, int]


class Monomial(NamedTuple):
    """A free coefficient: the index of its family, its shift and its power of the logarithm."""

    family: int
    shift: int
    log: int


class Centre:
    """An ordinary point with rational real and imaginary parts."""

    multiplicity = 0

    def __init__(self, equation: "Equation", point: Number) -> None:
        self.equation, self.point = equation, point
        self.ball: Callable[[ComplexBallField], ComplexBall] = lru_cache(maxsize=4)(point.ball)
        self._theta_forms: dict[int, Any] = {}

    @cached_property
    def log_room(self) -> float:
        """The binary logarithm of the distance to the other singular points."""
        return self.equation.clearance(self.point, self)[1]

    @cached_property
    def families(self) -> list[Family]:
        return [Family(Gaussian(0), dict.fromkeys(range(self.equation.order), 1))]

    @cached_property
    def basis(self) -> list[Monomial]:
        return [Monomial(0, n, 0) for n in range(self.equation.order)]

    def logs(self, family: int) -> int:
        """A number that exceeds every power of the logarithm in a family."""
        return 1

    def logs_from(self, monomial: Monomial) -> int:
        """A number that exceeds every power of the logarithm in one element of the basis."""
        return 1

    def roots(self, family: int) -> list[tuple[int, float]]:
        """The exponents less that of the family, in the form that the error bounds take."""
        return [(n, 0.0) for n in range(self.equation.order)]

    @property
    def has_exact_recurrences(self) -> bool:
        return isinstance(self.point, Gaussian) and all(
            self._is_exact(f.exponent) for f in self.families
        )

    def _is_exact(self, exponent: Number) -> bool:
        is_rational = isinstance(exponent, Gaussian) and not exponent.imag
        return is_rational and self.equation.integers is not None

    def recurrence(self, family: int, step: Number, bits: int) -> Recurrence:
        """The recurrence of a family; if it is not exact, its lead has that many bits."""
        equation, point = self.equation, self.point
        exponent = self.families[family].exponent
        if self._is_exact(exponent) and isinstance(point, Gaussian) and isinstance(step, Gaussian):
            if family not in self._theta_forms:
                shifted = shifted_exactly(equation.integers, point)
                self._theta_forms[family] = exact_theta_form(
                    shifted, self.multiplicity, exponent.real, equation.width
                )
            return exact_recurrence(self._theta_forms[family], step)
        extra = 32
        while True:
            field = ball_field(bits + extra)
            data = self.multiplicity, exponent.ball(field), step.ball(field), equation.width
            lead = self._indicial_denominator(family), bits
            if recurrence := rounded_recurrence(self._shifted_balls(field), *data, *lead):
                return recurrence
            extra = 2 * field.precision() - bits

    def _indicial_denominator(self, family: int) -> int:
        """With this factor in the lead, a rational `Q_0` stays a short divisor after rounding."""
        own = self.families[family].exponent
        gaps = ((f.exponent - own, sum(f.shifts.values())) for f in self.families)
        return prod(int(gap.integers[2]) ** count for gap, count in gaps if type(gap) is Gaussian)

    def _shifted_balls(self, field: ComplexBallField) -> list[list[ComplexBall]]:
        point = self.ball(field)
        rows = [[c.ball(field) for c in row] for row in self.equation.numbers]
        if not point.is_zero():
            for row in rows:
                for stop in range(len(row) - 1):
                    for j in range(len(row) - 2, stop - 1, -1):
                        row[j] += row[j + 1] * point
        return rows


def _factors(indicial: Any) -> list[tuple[Any, int]]:
    """Most exponents are small integers, and dividing them out is far cheaper than factoring."""
    factors, theta = [], indicial.parent().gen()
    for n in range(indicial.degree()):
        multiplicity = 0
        while not indicial(n):
            indicial, multiplicity = indicial // (theta - n), multiplicity + 1
        if multiplicity:
            factors.append((theta - n, multiplicity))
    return factors + factor_polynomial(indicial)


class SingularPoint(Centre):
    """A root of the leading coefficient. Only a regular one has families and a basis."""

    def __init__(
        self,
        equation: "Equation",
        point: Number,
        place: Any,
        multiplicity: int,
        constant: Callable[[Any], Number],
    ) -> None:
        super().__init__(equation, point)
        self.multiplicity, self._place, self._constant = multiplicity, place, constant

    @cached_property
    def is_regular(self) -> bool:
        """Fuchs' criterion."""
        excess, factor = self.multiplicity - self.equation.order, self._place.polynomial
        polynomials = enumerate(self.equation.polynomials[:-1])
        return not any(p % factor ** (excess + k) for k, p in polynomials if excess + k > 0)

    @cached_property
    def is_apparent(self) -> bool:
        """Whether all solutions are holomorphic here."""
        if not self.is_regular or len(self.families) > 1:
            return False
        exponent, shifts = self.families[0]
        if (
            not isinstance(exponent, Gaussian)
            or not exponent.is_natural
            or max(shifts.values()) > 1
        ):
            return False
        return not has_logarithms(self.equation.polynomials, self._place)

    def _embed(self, element: Any) -> Number:
        """An element of the residue field as a number."""
        if self._place.degree == 1:
            return self._constant(element)
        coordinates = list(self._place.extension.coordinates(element))
        while len(coordinates) > 1 and not coordinates[-1]:
            coordinates.pop()
        return horner([self._constant(c) for c in coordinates], self.point)

    @property
    def is_rational(self) -> bool:
        return isinstance(self.point, Gaussian) and not self.point.imag

    @property
    def label(self) -> Any:
        """The point as a rational or algebraic number, like the operator's singularities."""
        point = self.point
        return point.source if self.is_rational or point.algebraic is None else point.algebraic

    def require_regular(self) -> None:
        if not self.is_regular:
            raise ValueError(
                f"{self.point} is an irregular singular point: use connection_matrix or "
                "local_basis(point)[k].evaluate, or keep the path away from it"
            )

    @cached_property
    def families(self) -> list[Family]:
        self.require_regular()
        indicial = indicial_polynomial(self.equation.polynomials, self._place)
        groups: list[tuple[Any, dict[int, int]]] = []
        for factor, multiplicity in _factors(indicial):
            for first, shifts in groups:
                if (shift := root_shift(first, factor)) is not None:
                    shifts[shift] = int(multiplicity)
                    break
            else:
                groups.append((factor, {0: int(multiplicity)}))
        families = []
        for first, shifts in groups:
            least = min(shifts)
            moved = {n - least: shifts[n] for n in sorted(shifts)}
            lowest = first(first.parent().gen() - least) if least else first
            families += [Family(root, moved) for root in roots_of(lowest, self._embed)]
        return families

    def exponent(self, monomial: Monomial) -> Number:
        return self.families[monomial.family].exponent + Gaussian(monomial.shift)

    @cached_property
    def basis(self) -> list[Monomial]:
        monomials = [
            Monomial(index, n, log)
            for index, family in enumerate(self.families)
            for n, multiplicity in family.shifts.items()
            for log in range(multiplicity)
        ]
        return sorted(monomials, key=cmp_to_key(self._compare))

    def _compare(self, a: Monomial, b: Monomial) -> int:
        if a.family == b.family:
            return a.shift - b.shift or b.log - a.log
        first, second = self.exponent(a), self.exponent(b)
        if self.families[a.family].exponent.is_known_conjugate_of(self.families[b.family].exponent):
            return a.shift - b.shift or b.log - a.log or first.imag_part().sign()
        if order := (first - second).real_part().sign() or b.log - a.log:
            return order
        # Real exponents come last, and of two conjugates the lower one first.
        difference = (first - second).imag_part().sign()
        return -difference * (first + second).imag_part().sign() or difference

    def logs(self, family: int) -> int:
        return sum(self.families[family].shifts.values())

    def logs_from(self, monomial: Monomial) -> int:
        shifts = self.families[monomial.family].shifts
        return monomial.log + 1 + sum(m for n, m in shifts.items() if n > monomial.shift)

    def roots(self, family: int) -> list[tuple[int, float]]:
        roots = []
        for index, (exponent, shifts) in enumerate(self.families):
            nearest, distance = 0, 0.0
            if index != family:
                gap = exponent - self.families[family].exponent
                nearest = round(gap.approximation(10).real)
                offset = (gap - Gaussian(nearest)).refined(lambda b: b.accuracy() > 8)
                distance = 2.0 ** min(ceil(64 * log_least_size(offset) - 2) / 64, 60)
                if distance < 2.0**-1000:
                    raise ValueError(f"two exponents at {self.point} are too close to each other")
            roots += [(int(nearest) + n, distance) for n, m in shifts.items() for _ in range(m)]
        if max(abs(n) for n, _ in roots) > _WIDEST_SPREAD:
            raise ValueError(
                f"the exponents at {self.point} differ by more than {_WIDEST_SPREAD:,}, which "
                "is too much for series there: start or end at an ordinary point"
            )
        return roots
