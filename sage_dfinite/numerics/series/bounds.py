r"""
Bounds on the distance from a computed series to the true one.

The computed polynomial `\tilde w` leaves a residual `R = \sum t^j Q_j(\theta) \tilde w`, made by
rounding and by truncation. The error solves the equation with right side `R`. Divided by its
leading coefficient `p_r`, the equation reads `Q_0(\theta) + \sum_{k<r} a_k(t) \theta^k`, and the
error is bounded in terms of the norms `A_k` of the `a_k`, where the norm of a series is the sum
of the absolute values of its coefficients. Those norms come from an approximate inverse of `p_r`,
which also proves that the closed unit disc is free of other singular points.

The page "Error bounds" of the manual has the derivation, and the names used here. Every bound is
a binary logarithm in a float, with a margin for the rounding of the floats themselves.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import ceil, exp2, inf, log2
from typing import Any

import numpy
from numpy.fft import fft, ifft, irfft, rfft

from .recurrences import Recurrence

_MARGIN = 2.0**-6
_FLOAT_ERROR = 2.0**-48
_LARGEST_DEFECT = 2.0**-7
# A root lies this near, in real part, to the integer that describes it.
_HALF = 0.51


def log_sum(logarithms: Iterable[float]) -> float:
    """The binary logarithm of a sum, from those of its terms."""
    values = list(logarithms)
    top = max(values)
    return top if abs(top) == inf else top + log2(sum([exp2(v - top) for v in values]))


class SeriesBound:
    """
    The error bounds of one recurrence on the closed unit disc.

    ``roots`` describes each root of `Q_0`, with repetition, by its nearest integer and a lower
    bound on its distance from it, which is 0 only for that integer. ``logs`` exceeds every power of
    the logarithm. ``is_valid`` is false if the disc is too large for a proof.
    """

    def __init__(
        self, recurrence: Recurrence, roots: Sequence[tuple[int, float]], logs: int
    ) -> None:
        self._order, self._length = recurrence.order, recurrence.length
        self._roots, self._logs = roots, int(logs)
        coefficients, lead = recurrence.coefficients, recurrence.lead
        rows, scales = _float_rows(coefficients, lead)
        slack = (self._length + 1) * _FLOAT_ERROR
        sizes = numpy.abs(rows).sum(axis=1) + slack
        log_sizes = numpy.log2(sizes) + scales
        self._log_sizes = log_sizes.tolist()
        inverse = _approximate_inverse(rows[-1], sizes[-1]) if scales[-1] < 40 else None
        self.is_valid = inverse is not None
        if inverse is None:
            return
        series, norm, defect = inverse
        self.log_inverse = log2(norm / (1 - defect)) - scales[-1]
        rows, tops = _float_rows(_numerators(coefficients), lead * lead)
        products = numpy.abs([numpy.convolve(row, series) for row in rows]).sum(axis=1)
        errors = (numpy.abs(rows).sum(axis=1) + 1) * norm * slack
        log_norms = numpy.log2((products + errors) / (1 - defect)) + tops - scales[-1]
        if not recurrence.is_exact:
            spread = log2(self._length + 1) + 5 - lead.bit_length() + self.log_inverse
            log_norms = numpy.logaddexp2(log_norms, spread + log_sizes[-1] + scales[:-1])
        self._log_norms = log_norms.tolist()

    @property
    def growth_index(self) -> float:
        """The binary logarithm of the index up to which the terms may grow, roughly."""
        return max(a / (self._order - k) for k, a in enumerate(self._log_norms))

    def _log_resolvent(self, n: int) -> float:
        """`T(n)`, for `n` past the real parts of the roots."""
        total = 0.0
        for nearest, distance in self._roots:
            gap = n - nearest - (_HALF if distance else 0) - (self._logs > 1)
            total += max(0.0, log2((n + 1) / gap))
        return total

    def _log_contraction(self, n: int) -> float:
        step, r = log2(n + 1), self._order
        terms = [a - (r - k) * step for k, a in enumerate(self._log_norms)]
        return self._log_resolvent(n) + log_sum(terms) + _MARGIN

    @cached_property
    def threshold(self) -> int:
        """An index `n_0` from which on the equation contracts errors by half."""
        n = max(max(self._roots)[0] + 3, ceil(2.0**self.growth_index))
        while self._log_contraction(n) > -1:
            n += 1 + n // 3
        return n

    @cached_property
    def _head(self) -> tuple[float, float]:
        """How much the indices below the threshold amplify an error, and `\\sum \\tau_n C(n)`."""
        n = numpy.arange(self.threshold, dtype=float)
        nearest, distance = numpy.array(self._roots, dtype=float).T[:, :, None]
        gaps = numpy.maximum(numpy.abs(n - nearest) - _HALF * (distance > 0), distance)
        vanishes = gaps == 0
        gaps[vanishes] = 1
        logs = -numpy.log2(gaps)
        if self._logs > 1:
            series = numpy.log2(numpy.minimum(self._logs, gaps / numpy.maximum(gaps - 1, 2**-60)))
            small = log2(self._logs) + (self._logs - 1) * logs
            logs += numpy.where(gaps > 1, series, small) * ~vanishes
        resolvents = logs.sum(axis=0)
        powers = numpy.arange(self._order)[:, None] * numpy.log2(n[1:])
        pulls = numpy.logaddexp2.reduce(powers + numpy.array(self._log_norms)[:, None], axis=0)
        growth = float(numpy.maximum(pulls + resolvents[1:], 0).sum())
        powers = numpy.arange(self._order + 1)[:, None] * numpy.log2(n + 1)
        rows = numpy.logaddexp2.reduce(powers + numpy.array(self._log_sizes)[:, None], axis=0)
        total = float(numpy.logaddexp2.reduce(resolvents + rows))
        return growth * (1 + 2**-20) + _MARGIN, total + _MARGIN

    def _log_row(self, n: int) -> float:
        """`C(n)`, which bounds the sum over `j` of the norms of `Q_j(m + S)` for `m \\le n`."""
        step = log2(n + 1)
        return log_sum([size + k * step for k, size in enumerate(self._log_sizes)])

    def truncation(self, terms: int, rows: int) -> float:
        """The error in the first ``rows`` sums from stopping, if the last terms are at most 1."""
        residual = log2(self._length + 1) + self._log_row(terms) + self.log_inverse
        weight = (self._order + 1 - rows) * log2(terms + 1)
        return 1 + self._log_resolvent(terms) + residual - weight + _MARGIN

    def rounding(self, terms: int, dropped: int = 0, perturbation: float = -inf) -> float:
        """
        The error in the sums from rounding the initial and the computed terms to integers.

        Terms of ``dropped`` bits may have been left out. ``perturbation`` bounds the error of a
        coefficient times the largest term, over the lead.
        """
        r, count = self._order, log2(terms + 1)
        # The residual at index n is at most 2^each C(n).
        each = log_sum([2 + dropped, perturbation + log2((self._length + 1) * (r + 1))])
        growth, total = self._head
        head = growth + log_sum([1 + dropped, total + each + self.log_inverse])
        head += 1 + (r + 1) * log2(self.threshold + 1)
        residual = count + each + self._log_row(terms) + self.log_inverse
        tail = 1 + self._log_resolvent(self.threshold) + residual
        return log_sum([head, tail, 3 + (r + 1) * count]) + _MARGIN


def _numerators(coefficients: Any) -> Any:
    """The polynomials `p_r(0) p_k - p_k(0) p_r`, exactly: their terms may cancel by far."""
    leading, first = coefficients[-1], coefficients[:-1, :, :1]
    numerators = coefficients[:-1] * leading[0, 0] - first[:, :1] * leading
    if first[:, 1:].any():
        numerators[:, 0] += first[:, 1] * leading[1]
        numerators[:, 1] -= first[:, 1] * leading[0]
    return numerators


def _float_rows(coefficients: Any, lead: Any) -> tuple[Any, Any]:
    """Polynomials over ``lead``, as floats with parts below 1 and their binary exponents."""
    floor = lead.bit_length()
    tops = [max(floor, int(top).bit_length()) for top in abs(coefficients).max(axis=(1, 2))]
    shifts = numpy.array([max(0, top - 60) for top in tops], dtype=object)
    mantissas = (coefficients >> shifts[:, None, None]).astype(float)
    rows = mantissas[:, 0] + 1j * mantissas[:, 1] if mantissas.shape[1] == 2 else mantissas[:, 0]
    rows *= numpy.array([2.0 ** -min(top, 60) for top in tops])[:, None]
    cut = max(0, floor - 60)
    log_lead = log2(int(lead >> cut))
    return rows, numpy.array([top - cut - log_lead for top in tops])


def _approximate_inverse(leading: Any, size: float) -> tuple[Any, float, float] | None:
    """A polynomial `u`, its norm and a small bound on that of `1 - u p`; or ``None``."""
    if not leading[1:].any():
        norm = 1 / abs(leading[0])
        return 1 / leading[:1], norm, (size + 1) * norm * len(leading) * _FLOAT_ERROR
    forward, backward = (fft, ifft) if numpy.iscomplexobj(leading) else (rfft, irfft)
    samples = 32
    while samples < len(leading) + 8:
        samples *= 2
    for _ in range(6):
        values = forward(leading, samples)
        if not values.all():
            return None
        series = backward(1 / values)
        norm = float(numpy.abs(series).sum())
        residue = numpy.convolve(leading, series)
        residue[0] -= 1
        defect = float(numpy.abs(residue).sum()) + (size + 1) * norm * len(leading) * _FLOAT_ERROR
        if defect <= _LARGEST_DEFECT:
            return series, norm, defect
        samples *= 2
    return None
