r"""
The recurrence of the terms of a local series, in Gaussian integers.

Put `x = c + ht`, `\theta = t\,d/dt` and `y = t^\lambda w`. Up to a factor, the equation becomes
`\sum_j t^j Q_j(\theta) w = 0` with `\deg Q_0 = r`, as `c` is ordinary or regular singular. The
terms of `w = \sum w_{n,l} t^n \log(x - c)^l/l!` then satisfy `\sum_j Q_j(n - j + S) w_{n-j} = 0`,
where `S` lowers `l`. The step `h` is part of the coefficients, so the value at `c + h` is a
plain sum. If the operator, `c`, `h` and `\lambda` have rational real and imaginary parts, the
recurrence is exact. Otherwise it is rounded, and the error bounds account for that.
"""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import accumulate, chain, islice, repeat
from math import comb, gcd
from typing import Any

import gmpy2
import numpy
from gmpy2 import mpq, mpz
from sage.rings.complex_arb import ComplexBall

from ..arithmetic.balls import from_fixed_point, log_radius, to_fixed_point
from ..arithmetic.numbers import Gaussian
from ..arithmetic.packing import Lanes, largest_size


class Recurrence:
    """
    ``coefficients[k, part, j]`` is the real or imaginary part of `[\\theta^k] Q_j`.

    A real recurrence has one part. The coefficient of `\\theta^r` in `Q_0`, the ``lead``, is
    positive. Unless the recurrence is exact, each part may be wrong by up to 2.
    """

    def __init__(self, coefficients: Any, is_exact: bool) -> None:
        if is_exact and coefficients.shape[1] == 2 and not coefficients[:, 1].any():
            coefficients = coefficients[:, :1]
        self.coefficients, self.is_exact = coefficients, is_exact
        self.order = len(coefficients) - 1
        self.is_real = coefficients.shape[1] == 1
        self.length = coefficients.shape[2] - 1
        self.lead = coefficients[-1, 0, 0]

    @cached_property
    def offsets(self) -> list[int]:
        """The `j` for which `Q_j` is not zero, starting with 0."""
        return numpy.flatnonzero(self.coefficients.astype(bool).any(axis=(0, 1))).tolist()

    @cached_property
    def stride(self) -> int:
        """Terms whose indices differ modulo the stride are independent."""
        return gcd(*self.offsets) or 1

    @cached_property
    def flat(self) -> tuple[list[mpz], tuple[int, ...], int, int, int]:
        """The recurrence as the compiled kernel takes it."""
        used = list(map(mpz, self.coefficients[:, :, self.offsets].flat))
        return used, tuple(self.offsets), self.order, 2 - self.is_real, self.stride

    def rounded(self, bits: int) -> "Recurrence":
        """The recurrence with a lead of ``bits`` bits, if that is shorter by enough to pay."""
        excess = self.lead.bit_length() - bits
        if excess < 128:
            return self
        rounded = Recurrence(self.coefficients >> excess, False)
        # Its strands must not change if a polynomial is rounded to zero.
        rounded.offsets = self.offsets
        return rounded

    def value_size(self, index: int) -> int:
        """A bound on the number of bits of the :meth:`values` up to that index."""
        return self._size + self.order * (index + self.length + 1).bit_length() + 2

    @cached_property
    def _size(self) -> int:
        return largest_size(self.coefficients)

    def values(self, start: int, count: int, depth: int) -> Any:
        """
        An array of iterators: that at ``[d, part, m]`` yields `[S^d] Q_j(n - j + S)`.

        Here `j` is the ``m``-th offset, and `n` takes ``count`` values a stride apart. For
        `j = 0` the sign is changed.
        """
        polynomials = self._polynomials(depth)
        if self.value_size(start + count * self.stride) < 63:
            polynomials = polynomials.astype(int).astype(object)
        indices = start + self.stride * numpy.arange(self.order + 1).astype(object)
        values = polynomials[-1].reshape(1, -1)
        for coefficient in polynomials[-2::-1]:
            values = values * indices[:, None] + coefficient.reshape(-1)
        for k in range(1, len(values)):
            values[k:] = values[k:] - values[k - 1 : -1]
        streams = (islice(_extrapolated(column), count) for column in values.T.tolist())
        return numpy.fromiter(streams, object, values.shape[1]).reshape(polynomials.shape[1:])

    def at(self, n: int, depth: int) -> Any:
        """The values at one index, in an array with the axes ``[d, part, m]``."""
        rows, values = list(self._shifted), list[Any]()
        for _ in range(depth):
            # Each pass of Horner's rule leaves one more Taylor coefficient at the front.
            for k in range(len(rows) - 2, -1, -1):
                rows[k] = rows[k] + rows[k + 1] * n if n else rows[k]
            values.append(rows.pop(0) if rows else values[-1] * 0)
        return numpy.array(values)

    def table(self, start: int, count: int, depth: int) -> Any:
        """The same values in an array with the axes ``[d, part, m, n]``."""
        streams = self.values(start, count, depth)
        entries = map(mpz, chain.from_iterable(streams.flat))
        return numpy.fromiter(entries, object, streams.size * count).reshape(*streams.shape, count)

    def _polynomials(self, depth: int) -> Any:
        """The values as polynomials in `n`, by degree."""
        shifted = self._shifted
        if depth == 1:
            return shifted[:, None]
        taylor = numpy.full((len(shifted), depth, *shifted.shape[1:]), mpz(0), dtype=object)
        for k in range(len(shifted)):
            for d in range(min(depth, k + 1)):
                taylor[k - d, d] = shifted[k] * comb(k, d)
        return taylor

    @cached_property
    def _shifted(self) -> Any:
        """The coefficients of the `Q_j(n - j)` that are not zero, with `-Q_0` for `Q_0`."""
        shifted = self.coefficients[:, :, self.offsets]
        offsets = numpy.array(list(map(mpz, self.offsets)), dtype=object)
        for k in range(self.order - 1, -1, -1):
            shifted[k:-1] -= shifted[k + 1 :] * offsets
        shifted[:, :, 0] *= -1
        return shifted


def _extrapolated(differences: list[Any]) -> Iterator[Any]:
    """The values of a polynomial from its finite differences, with additions alone."""
    while len(differences) > 1 and not differences[-1]:
        differences.pop()
    values: Iterator[Any] = repeat(differences.pop())
    while differences:
        values = accumulate(values, initial=differences.pop())
    return values


def shifted_exactly(coefficients: Any, centre: Gaussian) -> Any:
    """From ``[k, part, j]``, the coefficients of `x^j D^k`, those of `(x - c)^j D^k`."""
    a, b, q = centre.integers
    if not a and not b:
        return coefficients
    degree = coefficients.shape[2] - 1
    scaled = coefficients * numpy.array([q**j for j in range(degree, -1, -1)], dtype=object)
    if a:
        scaled = _translated(scaled, a)
    if not b:
        return _scaled(scaled, q, 0, 1)
    # A shift by ib is a real shift, between two quarter turns of the variable.
    return _scaled(_translated(_scaled(scaled, 0, 1, 1), b), 0, -q, 1)


def _translated(coefficients: Any, shift: Any) -> Any:
    """Substitute `x + a` by Horner's rule at `x = 2^w`, which leaves the result packed."""
    size = coefficients.shape[2]
    lanes = Lanes(size, largest_size(coefficients) + size * (abs(shift) + 1).bit_length() + 1)
    total = coefficients[:, :, -1]
    for j in range(size - 2, -1, -1):
        total = (total << lanes.width) + total * shift + coefficients[:, :, j]
    return lanes.array(total)


def _scaled(coefficients: Any, a: Any, b: Any, q: Any, first: Any = (1, 0)) -> Any:
    """Multiply entry `j` by ``first`` and `((a + ib)/q)^j`, and clear the denominators."""
    size = coefficients.shape[2]
    powers, (u, v) = [], first
    for j in range(size):
        scale = q ** (size - 1 - j)
        powers.append((u * scale, v * scale))
        u, v = u * a - v * b, u * b + v * a
    real, imag = numpy.array(powers, dtype=object).T
    if not b and not first[1]:
        return coefficients * real
    x = coefficients[:, 0]
    if coefficients.shape[1] == 1:
        return numpy.stack([x * real, x * imag], axis=1)
    y = coefficients[:, 1]
    return numpy.stack([x * real - y * imag, x * imag + y * real], axis=1)


def _falling_factorials(order: int, exponent: Any, one: Any) -> list[list[Any]]:
    """The coefficients in `\\theta` of `z^k D^k` on `z^\\lambda w`, for each `k`."""
    rows = [[one]]
    for k in range(order):
        last, shift = rows[-1], exponent - k * one
        middle = [shift * c + lower for c, lower in zip(last[1:], last, strict=False)]
        rows.append([shift * last[0], *middle, one])
    return rows


@cache
def _integer_falling_factorials(order: int, exponent: Any) -> list[list[Any]]:
    scale = exponent.denominator**order
    return [[mpz(c * scale) for c in row] for row in _falling_factorials(order, exponent, mpq(1))]


def _theta_form(shifted: Any, multiplicity: int, factorials: list[list[Any]], zero: Any) -> Any:
    """The operator `\\sum_k z^{r-k-m} P_k(z) (z^k D^k)`, where `z^m` divides `P_r` exactly."""
    order, size = len(shifted) - 1, shifted.shape[2]
    result = numpy.full((order + 1, shifted.shape[1], size + order), zero, dtype=object)
    for k, row in enumerate(factorials):
        weights = numpy.array(row, dtype=object)[:, None, None]
        result[: k + 1, :, order - k : order - k + size] += weights * shifted[k]
    return result[:, :, multiplicity:]


def exact_theta_form(shifted: Any, multiplicity: int, exponent: Any, width: int) -> Any:
    """The ``width`` polynomials `Q_j` for `h = 1`, from the result of :func:`shifted_exactly`."""
    factorials = _integer_falling_factorials(len(shifted) - 1, exponent)
    return _theta_form(shifted, multiplicity, factorials, mpz(0))[:, :, : width - multiplicity]


def exact_recurrence(theta_form: Any, step: Gaussian) -> Recurrence:
    """The recurrence for a step `h`, from the result of :func:`exact_theta_form`."""
    real, imag = (*theta_form[-1, :, 0], 0)[:2]
    common = gmpy2.gcd(real, imag)
    coefficients = _scaled(theta_form, *step.integers, first=(real // common, -imag // common))
    return Recurrence(coefficients // gmpy2.gcd(*coefficients.ravel().tolist()), True)


def rounded_recurrence(
    shifted: list[list[ComplexBall]],
    multiplicity: int,
    exponent: ComplexBall,
    step: ComplexBall,
    width: int,
    factor: int,
    bits: int,
) -> Recurrence | None:
    """The recurrence with the lead ``factor * 2^bits``; ``None`` if the balls are too wide."""
    field = step.parent()
    array = numpy.empty((len(shifted), 1, len(shifted[0])), dtype=object)
    for k, row in enumerate(shifted):
        for j, ball in enumerate(row):
            array[k, 0, j] = ball
    factorials = _falling_factorials(len(shifted) - 1, exponent, field.one())
    form = _theta_form(array, multiplicity, factorials, field.zero())[:, 0, : width - multiplicity]
    result = numpy.empty((len(form), 2, form.shape[1]), dtype=object)
    scale, is_real = from_fixed_point(field, factor, 0, 0) / form[-1, 0], True
    for j in range(form.shape[1]):
        for k in range(len(form)):
            ball = form[k, j] * scale
            if log_radius(ball) > -bits:
                return None
            is_real = is_real and ball.imag().is_zero()
            real, imag = to_fixed_point(ball, bits + 1)
            result[k, 0, j], result[k, 1, j] = (real + 1) >> 1, (imag + 1) >> 1
        scale *= step
    result[-1, :, 0] = mpz(factor) << bits, mpz(0)
    return Recurrence(result[:, :1] if is_real else result, False)
