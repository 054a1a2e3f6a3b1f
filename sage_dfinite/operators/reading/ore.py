"""Ore polynomials of Sage and of ore_algebra, as operators; and functions for ore_algebra."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.rings.semirings.non_negative_integer_semiring import NN
from sage.structure.element import Element, coercion_model
from sage.symbolic.ring import SR

from ...constants import constant_field, from_symbolic
from ..ring import DifferentialOperatorRing
from .objects import exact_expression
from .scalars import Scalars
from .text.roles import one_variable


def _polynomials(ring: Any) -> Any:
    return ring.ring() if isinstance(ring, FractionField_generic) else ring


def from_univariate(coefficients: Sequence[Any], variable: str | None) -> Any:
    """The operator whose coefficients lie in one field `K(x)`, or ``None`` if they do not."""
    if not all(isinstance(c, (Element, int)) for c in coefficients):
        return None
    try:
        common = coercion_model.common_parent(QQ, *coefficients)
    except TypeError:
        return None
    polynomials = _polynomials(common)
    if not isinstance(polynomials.zero(), Polynomial) or polynomials.base_ring() is SR:
        return None
    name = polynomials.variable_name()
    if name != (variable or name) or not polynomials.is_exact():
        return None
    K = constant_field(polynomials.base_ring())
    if (
        name != "x"
        and "x" in getattr(K, "variable_names", tuple)()
        and isinstance(K, FractionField_generic)
        and not variable
    ):
        return None
    ring = DifferentialOperatorRing(K, name)
    target = ring.polynomial_ring()
    if common is polynomials:
        return ring([target(common(c)) for c in coefficients])
    fractions = map(common, coefficients)
    return ring([target(c.numerator()) / target(c.denominator()) for c in fractions])


def from_ore_polynomial(source: Any, variable: str | None) -> Any:
    r"""The operator of an Ore polynomial whose derivation is `r(x) d/dx`, such as Euler's."""
    algebra = source.parent()
    if (
        not hasattr(source, "list")
        or algebra.ngens() != 1
        and not isinstance(source, OrePolynomial)
    ):
        raise TypeError(f"{source} is not an ordinary differential operator")
    if isinstance(source, OrePolynomial):
        sigma, delta = algebra.twisting_morphism(), algebra.twisting_derivation()
    else:
        sigma, delta = algebra.sigma(), algebra.delta()
    base = algebra.base_ring()
    generators = [base(g) for g in _polynomials(base).gens()]
    moved = [g for g in generators if delta is not None and delta(g)]
    if not moved or sigma is not None and any(sigma(g) != g for g in generators):
        raise ValueError(f"{source} is not a differential operator: it lies in {algebra}")
    variable = str(one_variable(map(str, moved), variable))
    coefficients = [delta(moved[0]), *source.list()]
    both = from_univariate([*coefficients, base.one()], variable)
    if both is None:
        ring, (slope, *values) = Scalars(variable).coefficients(
            [*map(exact_expression, coefficients)]
        )
    else:
        ring, (slope, *values, _) = both.parent(), both.list()
    if (slope - 1).is_zero():
        return ring(values)
    result, derivation = ring.zero(), ring([0, slope])
    for c in reversed(range(len(values))):
        result = result + ring(values[c]) * derivation**c
    return result


def to_ore_function(annihilator: Any, coefficients: Callable[[int], list[Any]]) -> Any:
    """The function with this annihilator; ``coefficients(n)`` are its first Taylor coefficients."""
    operator = annihilator.primitive().to_ore_algebra()
    ore, x = import_module("ore_algebra"), annihilator.parent().symbol()
    polynomials = annihilator.parent().polynomial_ring()
    algebra = ore.OreAlgebra(polynomials, f"D{x}")
    operator, shifts = algebra(operator), ore.OreAlgebra(polynomials.change_var("n"), "Sn")
    recurrence = operator.to_S(shifts)
    needed = {*range(max(recurrence.order(), operator.order())), *recurrence.singularities()}
    values = coefficients(max(needed, default=0) + 1)
    exact = from_symbolic(values, x)
    field = polynomials.base_ring()
    if exact is None or not field.has_coerce_map_from(exact[0].parent().base_ring()):
        raise ValueError(
            f"ore_algebra needs Taylor coefficients at 0 in {field}, and these are {values[:3]}: "
            "use annihilator().to_ore_algebra() for the operator alone"
        )
    initial = {k: field(exact[k].numerator()[0] / exact[k].denominator()[0]) for k in needed}
    sequence = ore.UnivariateDFiniteSequence(
        ore.DFiniteFunctionRing(shifts, NN), recurrence, initial
    )
    return ore.UnivariateDFiniteFunction(ore.DFiniteFunctionRing(algebra), operator, sequence)
