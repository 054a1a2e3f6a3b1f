r"""
Undoing a rational change of variable in an operator of order 3 or more.

A unimodular operator of order `n` starts like the symmetric power of one operator `D^2 + p`. The
difference of the two has an order `n - m \le n - 3`, and its leading coefficient `\vartheta`
transforms as `\vartheta\,dx^m` does (Wilczynski).

So `ds = \vartheta^{1/m} dx` is a canonical variable, and the coefficients
of the operator in `d/ds` give rational functions that are invariant. If the operator is a
pullback by `f`, they are functions of `f`. By Lueroth's theorem they generate a field `K(f)`, and
the fibres of this `f` are gcds of theirs.
"""

from functools import reduce
from math import comb
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from ...constants import ParameterExtension, parameters
from ...constants.ratios import Ratio

_SAMPLE_POINTS = (101, 137)
# Past this degree per order, or degree times order, the invariants cost too much.
_MOST_POLES, _LARGEST_SIZE = 16, 600


class Descent(NamedTuple):
    """An operator whose pullback by ``top/bottom`` is an exp-product of the given one."""

    top: Any
    bottom: Any
    operator: Any


def split_off_power(operator: Any) -> tuple[Any, Any]:
    """The operator ``D^2 + p`` of a unimodular operator, and what its power lacks to be that."""
    order = operator.order()
    potential = operator[order - 2] / operator[order] / operator.base_ring()(comb(order + 1, 3))
    root = operator.parent()([potential, 0, 1])
    return root, operator.monic() - root.symmetric_power(order - 1).monic()


def descent(operator: Any) -> Descent | None:
    """The change of variable of highest degree behind a unimodular operator, if that exceeds 1."""
    degree = max(c.degree() for c in operator.polynomial_coefficients())
    if degree > _MOST_POLES * operator.order() or degree * operator.order() > _LARGEST_SIZE:
        return None
    ring, flat = operator.parent().polynomial_ring(), operator.parent()._flat()
    for sample in _samples(operator):
        pencil = _common_variable(_invariants(sample))
        if pencil is None:
            return None
        top, bottom = (ring(p.list()) for p in pencil)
        speed = (Ratio.of(top, flat) / bottom).derivative()
        differentials = enumerate(_differentials(operator, speed.logarithmic_derivative()))
        lowered = [as_function_of((c / speed**k).fraction(), top, bottom) for k, c in differentials]
        if not any(c is None for c in lowered):
            return Descent(top, bottom, operator.parent()(lowered[::-1]).primitive())
    return None


def _samples(operator: Any) -> list[Any]:
    """A copy with numbers for parameters, as gcds in several are too dear; then the operator."""
    field = operator.constants()
    if isinstance(field, ParameterExtension):
        return []
    if not parameters(field):
        return [operator]
    values = [field.base_ring()(QQ((211 + 46 * k * k, 13))) for k in range(field.ngens())]

    def value(c: Any) -> Any:
        return c.numerator()(*values) / c.denominator()(*values)

    sample = operator.primitive().change_constants(field.base_ring(), value)
    if sample.order() < operator.order():
        return []
    return [sample, operator] if len(values) == 1 else [sample]


def _differentials(operator: Any, growth: Ratio) -> list[Ratio]:
    """
    The coefficients in ``d/ds`` after a unimodular twist, where ``s''/s'`` is ``growth``.

    Item k belongs to the order n - k, and is multiplied by ``s'^k`` to make it rational.
    """
    order, zero = operator.order(), Ratio.of(0, growth.flat)
    twisted = operator.exp_product((growth * QQ((order - 1, 2))).fraction())
    power, total = [zero + 1] + [zero] * order, [zero] * (order + 1)
    for i, c in enumerate(twisted.polynomial_coefficients()):
        if i:
            shifted = zip(power, [zero, *power], strict=False)
            power = [b.derivative() + b * growth * j + a for j, (b, a) in enumerate(shifted)]
        total = [s + b * c for s, b in zip(total, power, strict=True)]
    return [c / total[-1] for c in reversed(total)]


def _invariants(operator: Any) -> list[Ratio]:
    """Generators of the field of invariants; none if they are all constant."""
    _, rest = split_off_power(operator)
    if not rest:
        return []
    weight = int(operator.order() - rest.order())
    theta = Ratio.of(rest.leading_coefficient(), operator.parent()._flat())
    differentials = list(
        enumerate(_differentials(operator, theta.logarithmic_derivative() / weight))
    )
    for k, c in differentials:
        invariant = c**weight / theta**k
        if slope := invariant.derivative():
            return [invariant, theta / slope**weight, *(c / slope**k for k, c in differentials)]
    return []


def _common_variable(functions: list[Ratio]) -> tuple[Any, Any] | None:
    """Monic polynomials, the first of higher degree, whose quotient generates the functions."""
    functions = [f for f in functions if f.constant() is None]
    if not functions:
        return None
    flat, fibres = functions[0].flat, []
    for point in _SAMPLE_POINTS:
        levels = []
        for f in functions:
            top, bottom = flat.compose([f.top, f.bottom], flat.ring(point), flat.ring.one())
            levels.append(flat.polynomial(flat.reduce(f.top * bottom - f.bottom * top)))
        fibres.append(reduce(flat.polynomial_gcd, levels).monic())
    bottom, top = sorted(fibres, key=lambda p: p.degree())
    if top.degree() == bottom.degree():
        bottom = top - bottom
    if top.degree() < 2 or not bottom:
        return None
    bottom = bottom.monic()
    return top - bottom * top[bottom.degree()], bottom


def as_function_of(function: Any, top: Any, bottom: Any) -> Any:
    """The rational function r with ``function == r(top/bottom)``, or ``None``."""
    parts = function.numerator(), function.denominator()
    degree = max(p.degree() for p in parts) // top.degree()
    lowered = []
    for rest in parts:
        digits = []
        for k in range(degree, -1, -1):
            term = top**k * bottom ** (degree - k)
            digits.append(rest[term.degree()])
            rest -= term * digits[-1]
        if rest:
            return None
        lowered.append(function.parent()(top.parent()(digits[::-1])))
    return lowered[0] / lowered[1]
