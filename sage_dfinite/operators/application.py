"""Applying an operator to a rational function, an expression, a series or a function object."""

from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.infinity import infinity
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.lazy_series import LazyModuleElement
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import coercion_model, parent
from sage.symbolic.ring import SR

from ..constants import to_symbolic
from ..constants.joins import constants_of
from ..symbolic import derivative, tidy

_SERIES = (PowerSeries, LaurentSeries, LazyModuleElement, LaurentPolynomial)


def apply(L: Any, f: Any) -> Any:
    """The value `L(f)`."""
    ring, source = L.parent(), parent(f)
    if L.has_rational_coefficients() and constants_of(source, ring.symbol()) not in (None, SR):
        L, F = L._with(f)
        return _to_rational_function(L, F[0])
    if hasattr(f, "_under_operator"):
        return f._under_operator(L)
    if isinstance(f, _SERIES) or (_is_univariate(f) and L.has_rational_coefficients()):
        return _to_series(L, f)
    if SR.has_coerce_map_from(source) or _is_univariate(f):
        return _to_expression(L, to_symbolic(f) if _is_univariate(f) else SR(f))
    if isinstance(f, str) or not hasattr(f, "derivative"):
        raise TypeError(
            f"an operator applies to an expression, a rational function or a series, not to {f!r}"
        )
    if not L.has_rational_coefficients():
        return _combination(L.list(), f)
    return _combination([c.numerator() if c.denominator().is_one() else c for c in L], f)


def _is_univariate(f: Any) -> bool:
    top = f.numerator() if isinstance(parent(f), FractionField_generic) else f
    return isinstance(top, Polynomial)


def _to_rational_function(L: Any, f: Any) -> Any:
    flat = L.parent()._flat()
    (a, left), (top, bottom) = L._flattened(), flat.pair(f)
    total, slope = flat.ring.zero(), flat.derivative(bottom)
    for i, c in enumerate(a):
        if i:
            top = flat.derivative(top) * bottom - i * slope * top
        total = total * bottom + c * top
    return flat.fraction(flat.reduce(total), left * bottom ** len(a))


def _to_expression(L: Any, f: Any) -> Any:
    x, total = L.parent().symbol(), SR.zero()
    for i, c in enumerate(L.symbolic_coefficients()):
        f = derivative(f, x) if i else f
        total += c * f
    return tidy(total, x)


def _to_series(L: Any, f: Any) -> Any:
    """The variable of the series stands for that of the operator."""
    ring = f.parent()
    if not L.has_rational_coefficients():
        return _combination([_expanded(c, L.parent().symbol(), f) for c in L], f)
    if not ring.base_ring().has_coerce_map_from(L.constants()):
        constants = coercion_model.common_parent(ring.base_ring(), L.constants())
        if isinstance(ring, FractionField_generic):
            ring = ring.ring().change_ring(constants).fraction_field()
        else:
            ring = ring.change_ring(constants)
        f = ring(f)
    t = ring.gen()
    flat = L.parent()._flat()
    tops, bottom = L._flattened()
    total = _combination([ring(flat.polynomial(p)(t)) for p in tops], f)
    if bottom.is_one():
        return total
    divisor = ring(flat.polynomial(bottom)(t))
    if isinstance(total, PowerSeries | LaurentSeries) and total.prec() is not infinity:
        # Sage would invert an exact divisor to the ring's default precision only.
        length = max(total.prec() - total.valuation(), 1)
        divisor = divisor.add_bigoh(divisor.valuation() + length)
    return total / divisor


def _expanded(c: Any, x: Any, f: Any) -> Any:
    """The expression ``c`` as a series, to the relative precision of ``f``."""
    if not isinstance(f, (PowerSeries, LaurentSeries)):
        raise TypeError("symbolic coefficients apply to expressions and to truncated series")
    length = f.parent().default_prec() if f.prec() is infinity else f.prec() - min(f.valuation(), 0)
    ring = f.parent().laurent_series_ring() if isinstance(f, PowerSeries) else f.parent()
    total = ring.zero().add_bigoh(length)
    for a, power in c.series(x, length).truncate().coefficients(x):
        if a.has(x) or not power.is_integer():
            raise ValueError(f"the coefficient {c} has no Laurent series at 0")
        total += ring.base_ring()(a) * ring.gen() ** int(power)
    return total


def _combination(coefficients: list[Any], f: Any) -> Any:
    total = 0 * f
    for i, c in enumerate(coefficients):
        f = f.derivative() if i else f
        total += c * f
    return total
