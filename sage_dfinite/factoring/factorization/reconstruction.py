r"""
A vector of constants from its images modulo primes.

Exact elimination over a field of parameters swells far beyond the size of its result. Here the
cost follows the result alone. The generators of the field are removed one at a time: an algebraic
one by interpolation at all roots of its minimal polynomial, and a parameter by rational
interpolation. Chinese remaindering and rational reconstruction then lift what is left to `\QQ`.
Nothing here is a proof: the caller checks the result exactly.
"""

from collections.abc import Callable, Iterator
from itertools import count
from math import factorial, prod
from random import Random
from typing import Any

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...constants import ParameterExtension, parameters
from ...constants.parameter_extension import lift, rebuild
from ...constants.tower import polynomial_ring
from ..search.modular import Reduction

# The keys are the index of an entry, then exponents of the generators removed so far.
Vector = dict[tuple[Any, ...], Any]
Terms = list[tuple[tuple[int, ...], Any]]

_LARGEST_DEGREE = 4
_SPARE_BITS = 16


def is_worthwhile(K: Any, unknowns: int) -> bool:
    """Whether this beats elimination. Its cost grows with each parameter, and FLINT serves QQ."""
    return K is not QQ and unknowns > 6 + 3 * len(parameters(K)) and _splits_often(K)


def _splits_often(K: Any) -> bool:
    if isinstance(K, ParameterExtension):
        return prod(K.tower.degrees) <= _LARGEST_DEGREE and _splits_often(K.parameter_field)
    ground = K.base_ring() if parameters(K) else K
    return ground.is_absolute() and ground.degree() <= _LARGEST_DEGREE


def reconstructed(K: Any, box: Callable[[Reduction], Vector], primes: int) -> Vector | None:
    """
    A multiple of the vector over ``K`` whose images ``box`` gives, if so many primes suffice.

    One entry of the vector must be 1. ``box`` raises ``ZeroDivisionError`` at an unlucky image.
    """
    generators = _Generators(K)
    residues: Vector = {}
    modulus, p = Integer(1), Integer(2**62) - 2**20 * primes
    for _ in range(primes):
        vector = None
        while vector is None:
            p = p.previous_prime()
            vector = _Prime(generators, box, p).attempt()
        for key in {*residues, *vector}:
            residues[key] = residues.get(key, Integer(0)).crt(
                Integer(vector.get(key, 0)), modulus, p
            )
        modulus *= p
        if (rationals := _rationals(residues, modulus)) is not None:
            return generators.assembled(rationals)
    return None


def _rationals(residues: Vector, modulus: Any) -> Vector | None:
    result, scale = {}, Integer(1)
    for key, residue in residues.items():
        try:
            value = (residue * scale).rational_reconstruction(modulus)
        except ArithmeticError:
            return None
        if (abs(value.numerator()) * value.denominator()) << _SPARE_BITS > modulus:
            return None
        result[key] = value / scale
        scale *= value.denominator()
    return result


class _Generators:
    """A field as polynomials in its generators: the latest first, that of a number field last."""

    def __init__(self, K: Any) -> None:
        self._field, self._algebraic = K, isinstance(K, ParameterExtension)
        self._ring = K.tower.ring if self._algebraic else K.ring() if parameters(K) else None
        self.ground = K if self._ring is None else self._ring.base_ring()
        self.size = 0 if self._ring is None else self._ring.ngens()
        self.relations = [self._terms(r) for r in K.tower.relations] if self._algebraic else []
        self._known: dict[int, tuple[Any, Terms, Terms]] = {}

    def _terms(self, p: Any) -> Terms:
        items: Any = [((), p)]
        if self._ring is not None:
            ring = polynomial_ring(self.ground, self._ring.variable_names())
            items = lift(p, ring).iterator_exp_coeff(False)
        return [((*e, k), a) for e, c in items for k, a in enumerate(c.list()) if a]

    def fraction(self, c: Any) -> tuple[Terms, Terms]:
        """The terms of a numerator and a denominator. The same constants are asked for often."""
        if id(c) not in self._known:
            value = self._field(c)
            parts = (value, self.ground.one())
            if self._ring is not None:
                parts = value.integral_parts() if self._algebraic else _parts(value)
            self._known[id(c)] = c, self._terms(parts[0]), self._terms(parts[1])
        return self._known[id(c)][1:]

    def assembled(self, rationals: Vector) -> Vector:
        """The entries, from their rational coefficients."""
        entries: dict[Any, dict[Any, Any]] = {}
        for (index, *exponents, k), c in rationals.items():
            terms = entries.setdefault((index,), {})
            terms[tuple(exponents)] = terms.get(tuple(exponents), 0) + c * self.ground.gen() ** k
        if self._ring is None:
            return {key: terms[()] for key, terms in entries.items()}
        polynomials = {key: rebuild(terms, self._ring) for key, terms in entries.items()}
        if self._algebraic:
            return {
                key: self._field.fraction(p, self._ring.one()) for key, p in polynomials.items()
            }
        return {key: self._field(p) for key, p in polynomials.items()}


def _parts(c: Any) -> tuple[Any, Any]:
    return c.numerator(), c.denominator()


class _Prime:
    """The coefficients of the vector modulo one prime."""

    def __init__(self, generators: _Generators, box: Callable[[Reduction], Vector], p: Any) -> None:
        self._generators, self._box, self._p = generators, box, p
        self._random = Random(int(p))
        self._weights: Vector = {}

    def attempt(self) -> Vector | None:
        """The coefficients, or ``None`` if the prime does not serve."""
        ground = self._generators.ground
        minimal = QQ["x"].gen() if ground is QQ else ground.polynomial()
        if len(minimal.__pari__().polrootsmod(self._p)) < minimal.degree():
            return None
        self._field = GF(self._p)
        self._ring = PolynomialRing(self._field, "x")
        try:
            return self._from_roots(self._ring(minimal), ())
        except ZeroDivisionError:
            return None

    def _value(self, terms: Terms, values: tuple[Any, ...]) -> Any:
        total = self._field.zero()
        for exponents, c in terms:
            term = self._field(c)
            for v, k in zip(values, exponents[len(exponents) - len(values) :], strict=True):
                if k:
                    term *= v**k
            total += term
        return total

    def _vector(self, values: tuple[Any, ...]) -> Vector:
        """The coefficients in the generators that have no value yet."""
        level = self._generators.size - len(values)
        if level < 0:

            def image(c: Any) -> Any:
                top, bottom = self._generators.fraction(c)
                return self._value(top, values) / self._value(bottom, values)

            return self._box(Reduction(self._field, image))
        if level >= len(self._generators.relations):
            return self._from_samples(values)
        relation = self._generators.relations[level]
        powers = range(max(e[level] for e, _ in relation) + 1)
        minimal = [self._value([t for t in relation if t[0][level] == k], values) for k in powers]
        return self._from_roots(self._ring(minimal), values)

    def _from_roots(self, minimal: Any, values: tuple[Any, ...]) -> Vector:
        roots = minimal.roots(multiplicities=False)
        if len(roots) < minimal.degree():
            raise ZeroDivisionError("the minimal polynomial does not split")
        return self._interpolated(
            [(r, self._vector((r, *values))) for r in roots], self._ring.one()
        )

    def _samples(self, values: tuple[Any, ...]) -> Iterator[tuple[Any, Vector]]:
        failures = 0
        for _ in count():
            point = self._field(self._random.getrandbits(60))
            try:
                yield point, self._vector((point, *values))
                failures = 0
            except ZeroDivisionError:
                failures += 1
                if failures > _patience(self._generators, len(values)):
                    raise

    def _from_samples(self, values: tuple[Any, ...]) -> Vector:
        """A random combination of the entries shows their common denominator."""
        samples, modulus, combination = [], self._ring.one(), self._ring.zero()
        for point, vector in self._samples(values):
            samples.append((point, vector))
            for key in vector.keys() - self._weights.keys():
                self._weights[key] = self._field(self._random.getrandbits(60))
            total = sum(c * self._weights[key] for key, c in vector.items())
            combination += modulus * ((total - combination(point)) / modulus(point))
            modulus *= self._ring([-point, 1])
            if (bottom := _denominator(combination, modulus)) is not None:
                break
        return self._interpolated(samples, bottom)

    def _interpolated(self, samples: list[tuple[Any, Vector]], bottom: Any) -> Vector:
        modulus = self._ring.prod(self._ring([-point, 1]) for point, _ in samples)
        polynomials: Vector = {}
        for point, vector in samples:
            lagrange = modulus // self._ring([-point, 1])
            lagrange *= bottom(point) / lagrange(point)
            for key, c in vector.items():
                polynomials[key] = lagrange * c + polynomials.get(key, self._ring.zero())
        return {(*key, k): c for key, p in polynomials.items() for k, c in enumerate(p.list()) if c}


def _patience(generators: _Generators, known: int) -> int:
    """How many failures in a row to bear. Only the last parameter waits for roots to exist."""
    is_last = generators.size - known == len(generators.relations)
    degrees = (max(e[i] for e, _ in terms) for i, terms in enumerate(generators.relations))
    return 20 * factorial(prod(degrees)) if is_last else 1


def _denominator(combination: Any, modulus: Any) -> Any:
    """The monic denominator of a fraction that fits the samples with one to spare, if any."""
    a, b, u, v = modulus, combination, modulus.parent().zero(), modulus.parent().one()
    while b:
        quotient, remainder = a.quo_rem(b)
        if quotient.degree() > 1:
            return v.monic()
        a, b, u, v = b, remainder, v, u - quotient * v
    return None
