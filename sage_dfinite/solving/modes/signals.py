r"""
Right-hand sides whose transforms are rational: sums of `c\,t^k e^{at}`, each perhaps times
`\cos wt` or `\sin wt`.
"""

from collections.abc import Callable, Sequence
from math import factorial, prod
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring import PolynomialRing_general
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import factor_polynomial, flat_ring, from_symbolic
from ...symbolic.trees import (
    as_power,
    expanded,
    head,
    is_integer,
    is_rational,
    multiplicands,
    summands,
)
from .residues import Factors

_HIGHEST_POWER = 100


class Signal(NamedTuple):
    """One such term. Its ``wave`` is ``"cos"``, ``"sin"`` or empty."""

    amplitude: Expression
    degree: int
    growth: Expression
    rate: Expression
    wave: str

    def transform(self, field: "Constants") -> tuple[Polynomial, Factors]:
        """The numerator and the factors of the denominator, for the amplitude 1."""
        ring, count = field.ring, self.degree + 1
        shifted, scale = ring.gen() - field.of(self.growth), factorial(self.degree)
        if not self.wave:
            return ring(scale), [(shifted, count)]
        w, real, imaginary = field.of(self.rate), ring(scale), ring.zero()
        for _ in range(count):
            real, imaginary = real * shifted - imaginary * w, real * w + imaginary * shifted
        square = shifted**2 + w**2
        parts = [(square, 1)] if ring.base_ring() is QQ else factor_polynomial(square)
        return real if self.wave == "cos" else imaginary, [(f, count * m) for f, m in parts]


class Constants(NamedTuple):
    """The polynomials over an exact field, and the map to it from the constants that it holds."""

    ring: PolynomialRing_general
    of: Callable[[Expression], Element]


def constants_of(values: Sequence[Expression], x: Expression) -> Constants | None:
    """The least field with these constants, unless one such as ``sin(1)`` fits in none."""
    if all(map(is_rational, values)):
        return Constants(flat_ring(QQ, str(x)).polynomials, lambda c: QQ(c.pyobject()))
    distinct = {str(value): value for value in values}
    if (fractions := from_symbolic(distinct.values(), x)) is None:
        return None
    images = [f.numerator()[0] / f.denominator()[0] for f in fractions]
    table = dict(zip(distinct, images, strict=True))
    return Constants(fractions[0].parent().ring(), lambda c: table[str(c)])


def signals_of(forcing: Expression, x: Expression) -> tuple[list[Signal], Expression]:
    """
    The terms that are signals, and the sum of the others.

    EXAMPLES::

        sage: from sage_dfinite.solving.modes.signals import signals_of
        sage: signals_of(3*x*cos(2*x) + 1/x, x)
        ([Signal(amplitude=3, degree=1, growth=0, rate=2, wave='cos')], 1/x)
    """
    signals, rest = [], SR.zero()
    for term in () if forcing.is_trivial_zero() else summands(expanded(forcing)):
        if (signal := _signal(term, x)) is None:
            rest += term
        else:
            signals.append(signal)
    return signals, rest if signals else forcing


def _signal(term: Expression, x: Expression) -> Signal | None:
    factors = multiplicands(term)
    amplitude = prod((f for f in factors if not f.has(x)), start=SR.one())
    signal = Signal(amplitude, 0, SR.zero(), SR.zero(), "")
    for factor in (f for f in factors if f.has(x)):
        (base, k), name = as_power(factor), head(factor)
        if base.is_symbol() and is_integer(k) and 0 < int(k) <= _HIGHEST_POWER:
            signal = signal._replace(degree=int(k))
        elif name not in ("exp", "cos", "sin") or (rate := _rate(factor.operands()[0], x)) is None:
            return None
        elif name == "exp":
            signal = signal._replace(growth=signal.growth + rate)
        elif signal.wave or rate.is_trivial_zero():
            return None
        else:
            signal = signal._replace(rate=rate, wave=name)
    return signal


def _rate(argument: Expression, x: Expression) -> Expression | None:
    rate = expanded(argument / x)
    return None if rate.has(x) else rate


def by_atoms(amplitude: Expression) -> list[tuple[Element, Expression]]:
    """A constant as rational multiples of constants without a rational factor."""
    parts = []
    for term in summands(expanded(amplitude)):
        last = multiplicands(term)[-1]
        if not is_rational(last):
            parts.append((QQ.one(), term))
        elif not last.is_trivial_zero():
            parts.append((QQ(last.pyobject()), term / last))
    return parts
