"""
Elementary functions of truncated power series with ball coefficients.

Where a function is not smooth on the constant term's ball, all coefficients are undefined.
"""

from collections.abc import Callable

from sage.rings.polynomial.polynomial_element import Polynomial

from ...symbolic.cuts.obstacles import is_clear

Series = Callable[[Polynomial, int], Polynomial]


def undefined(series: Polynomial, length: int) -> Polynomial:
    return series.parent()([~series.base_ring().zero()] * length)


def reciprocal(series: Polynomial, length: int) -> Polynomial:
    if series[0].contains_zero():
        return undefined(series, length)
    return series.inverse_series_trunc(length)


def logarithm(series: Polynomial, length: int) -> Polynomial:
    # Along the cut itself the logarithm is smooth too.
    if is_clear(series[0]) or (series[0].real() < 0 and _is_real(series)):
        return series._log_series(length)
    return undefined(series, length)


def _is_real(series: Polynomial) -> bool:
    return all(c.imag().is_zero() for c in series.list())


def _circular(series: Polynomial, length: int) -> tuple[Polynomial, Polynomial]:
    """The cosine and the sine, by the addition theorem, so that real balls stay real."""
    ring, start, i = series.parent(), series[0], series.base_ring().gen(0)
    cosine, sine = _hyperbolic(i * (series >> 1 << 1), length)
    sine *= -i
    if _is_real(series):
        cosine, sine = (ring([c.real() for c in part.list()]) for part in (cosine, sine))
    return start.cos() * cosine - start.sin() * sine, start.sin() * cosine + start.cos() * sine


def _hyperbolic(series: Polynomial, length: int) -> tuple[Polynomial, Polynomial]:
    plus, minus = series._exp_series(length), (-series)._exp_series(length)
    return (plus + minus) / 2, (plus - minus) / 2


def _quotient(pair: Callable, top: int | None, bottom: int | None) -> Series:
    def function(series: Polynomial, length: int) -> Polynomial:
        parts = pair(series, length)
        result = series.parent().one() if top is None else parts[top]
        if bottom is None:
            return result
        return result._mul_trunc_(reciprocal(parts[bottom], length), length)

    return function


def _arctangent(series: Polynomial, length: int) -> Polynomial:
    start = series[0]
    if not (start.real().is_nonzero() or start.imag().abs() < 1):
        return undefined(series, length)
    slope = series.derivative() * reciprocal(1 + series._mul_trunc_(series, length), length)
    return slope.truncate(length - 1).integral() + start.arctan()


# Each function's numerator and denominator: 0 for the cosine, 1 for the sine.
_RATIOS: dict[str, tuple[int | None, int | None]] = {
    "cos": (0, None),
    "sin": (1, None),
    "tan": (1, 0),
    "cot": (0, 1),
    "sec": (None, 0),
    "csc": (None, 1),
}
FUNCTIONS: dict[str, Series] = {
    "exp": lambda series, length: series._exp_series(length),
    "log": logarithm,
    "arctan": _arctangent,
    **{name: _quotient(_circular, *ratio) for name, ratio in _RATIOS.items()},
    **{f"{name}h": _quotient(_hyperbolic, *ratio) for name, ratio in _RATIOS.items()},
}
