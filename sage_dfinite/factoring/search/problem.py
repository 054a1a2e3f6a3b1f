"""The search for hyperexponential solutions over one field of constants."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import gcd, prod
from typing import Any, NamedTuple

from ...constants import Extension, as_integer, factor_polynomial
from ...local import Place, finite_singular_places
from ..polynomial import polynomial_kernel
from .division import flattened, twisted
from .local_parts import Part, forced_exponent, parts_at, quotient, rational_parts, total

Combination = tuple[Part, ...]


class SimilarSolutions(NamedTuple):
    """The solutions ``p * exp(integral(exponent))``, over the top field of ``tower``."""

    exponent: Any
    polynomials: list[Any]
    tower: tuple[Extension, ...]


def embedded(f: Any, ring: Any, embed: Any) -> Any:
    """A polynomial or a rational function, over the constants of another polynomial ring."""
    if f.parent().is_field():
        return quotient(
            embedded(f.numerator(), ring, embed), embedded(f.denominator(), ring, embed)
        )
    return ring([embed(c) for c in f.list()])


class Problem:
    """
    An operator with the choices that its places leave.

    ``choices`` has a list of parts for each place that needs one, infinity first. The other places
    are ``settled``: each irreducible polynomial has its exponent. ``tower`` leads from the
    operator's own constants to the present ones, over which the solutions that are sought have
    at most so many ``conjugates``.
    """

    def __init__(
        self,
        coefficients: Sequence[Any],
        places: Sequence[Place],
        conjugates: int,
        settled: Sequence[tuple[Any, Any]] = (),
        tower: tuple[Extension, ...] = (),
    ) -> None:
        self.coefficients = tuple(coefficients)
        self.ring = coefficients[-1].parent()
        self.constants = self.ring.base_ring()
        self.order = len(coefficients) - 1
        self.conjugates, self.settled, self.tower = conjugates, list(settled), tower
        self.choices: list[list[Part]] = []
        for place in [Place.infinity(self.ring), *places]:
            exponent = forced_exponent(self.coefficients, place) if place.degree > 1 else None
            if exponent is None:
                self.choices.append(parts_at(self.coefficients, place, conjugates > 1))
                if not self.choices[-1]:
                    break
            elif exponent:
                self.settled.append((place.polynomial, exponent))
        self._settled_weight = self.constants(sum(p.degree() * k for p, k in self.settled))

    @staticmethod
    def of(coefficients: Sequence[Any], conjugates: int) -> "Problem":
        """The problem of an operator with these polynomial coefficients."""
        return Problem(coefficients, finite_singular_places(coefficients), conjugates)

    def over(self, extensions: Sequence[Extension], conjugates: int) -> "Problem":
        """The same problem over the top of a tower of extensions."""

        def embed(c: Any) -> Any:
            for extension in extensions:
                c = extension.embed(c)
            return c

        ring = self.ring.change_ring(extensions[-1].field)
        polynomials = [parts[0].place.polynomial for parts in self.choices[1:]]
        # Step by step the factors stay small, and so do the fields that they are found in.
        for extension in extensions:
            polynomials = [q for p in polynomials for q in _factors_over(p, extension)]
        return Problem(
            [embedded(a, ring, embed) for a in self.coefficients],
            [Place(p) for p in polynomials],
            conjugates,
            [(embedded(p, ring, embed), embed(k)) for p, k in self.settled],
            (*self.tower, *extensions),
        )

    @cached_property
    def degree_bound(self) -> int:
        """A bound for the degree of the polynomial in any solution that is sought."""
        weights = [part.weight for parts in self.choices for part in parts]
        sizes = iter(rational_parts([self._settled_weight, *weights], self.constants))
        least = next(sizes) + sum(min(next(sizes) for _ in parts) for parts in self.choices)
        return int((-least).floor())

    def is_hopeless(self) -> bool:
        """Whether the exponents alone exclude every solution."""
        return not all(self.choices) or self.degree_bound < 0

    def balanced(self, choices: Sequence[Sequence[Part]]) -> Iterator[Combination]:
        """The combinations of one part from each list that satisfy Fuchs's relation."""
        stack: list[tuple[Combination, Any]] = [((), self._settled_weight)]
        while stack:
            chosen, weight = stack.pop()
            if len(chosen) < len(choices):
                stack += [((*chosen, p), weight + p.weight) for p in reversed(choices[len(chosen)])]
            elif (excess := as_integer(weight)) is not None and excess <= 0:
                yield chosen

    @cached_property
    def _flat(self) -> tuple[list[Any], Any]:
        return flattened(self.coefficients)

    def solve(self, combination: Combination) -> SimilarSolutions:
        """All the solutions with these parts, exactly."""
        functions = [quotient(k * p.derivative(), p) for p, k in self.settled]
        exponent = total(functions + [part.function for part in combination], self.ring)
        tops, flat = self._flat
        polynomials = polynomial_kernel(twisted(tops, exponent, flat), flat)
        return SimilarSolutions(exponent, polynomials, self.tower)


def _factors_over(p: Any, extension: Extension) -> list[Any]:
    """The factors of an irreducible polynomial in an extension, which may be by its own root."""
    ring = p.parent().change_ring(extension.field)
    rest, factors = embedded(p, ring, extension.embed), []
    if gcd(int(p.degree()), extension.degree) == 1:
        return [rest]
    if p.list() == extension.polynomial.list():
        factors = [ring([-extension.root, 1])]
        rest //= factors[0]
    return factors + [q for q, _ in factor_polynomial(rest)]


def size(choices: Sequence[Sequence[Part]]) -> int:
    """The number of combinations."""
    return prod(map(len, choices))
