"""Operators from sources without a right side: coefficient lists and Ore polynomials."""

from collections.abc import Sequence
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from ...symbolic import is_proven_zero
from ..element import DifferentialOperator
from ..ring import DifferentialOperatorRing
from .declarations import Declared
from .expanded import expanded_polynomial, rational_polynomial
from .limits import MAX_CHARACTERS, MAX_ORDER, require
from .objects import is_ore_polynomial, is_sympy
from .ore import from_ore_polynomial, from_univariate
from .sources import scalar_values
from .text.roles import one_variable


def _is_equation(item: Any) -> bool:
    if isinstance(item, str):
        return "=" in item or "'" in item
    if isinstance(item, Expression):
        return item.is_relational() or "diff(" in repr(item)
    return is_sympy(item) and (item.is_Relational or "Derivative(" in repr(item))


def is_coefficient_list(source: Any) -> bool:
    """Whether the source is a list in which no item is an equation."""
    return isinstance(source, (list, tuple)) and not any(map(_is_equation, source))


def _from_expanded(texts: Sequence[Any], variable: str) -> Any:
    """The operator if all its coefficients are expanded polynomials over the rationals."""
    ring, coefficients = PolynomialRing(QQ, variable), []
    for text in texts:
        dense = [text] if isinstance(text, int) else None
        if isinstance(text, str):
            dense = expanded_polynomial(text, variable)
        if dense is None:
            return None
        coefficients.append(rational_polynomial(dense, ring))
    return DifferentialOperatorRing(QQ, variable)(coefficients)


def _from_coefficients(source: Sequence[Any], names: Declared) -> Any:
    variable = names.variable or ("t" if "x" in names.parameters else None)
    if not source:
        raise ValueError("the list of coefficients is empty")
    require(len(source) - 1, MAX_ORDER, "the order")
    require(
        sum(len(c) for c in source if isinstance(c, str)), MAX_CHARACTERS, "the length of the text"
    )
    operator = _from_expanded(source, variable or "x")
    if operator is None:
        operator = from_univariate(source, variable)
    if operator is None:
        values, scalars = scalar_values(source, variable or "x", False, names.parameters)
        ring, coefficients = scalars.coefficients(values)
        operator = trimmed(ring, coefficients)
    return operator


def trimmed(ring: Any, coefficients: list[Any]) -> Any:
    """The operator without the leading coefficients that are proven to be zero."""
    while coefficients and ring.constants() is SR and is_proven_zero(coefficients[-1]):
        coefficients = coefficients[:-1]
    return ring(coefficients)


def from_operator_object(source: Any, names: Declared) -> Any:
    """The operator of a source that has no right side, or ``None``."""
    variable = names.variable
    if hasattr(source, "_differential_operator_"):
        source = source._differential_operator_()
    if isinstance(source, DifferentialOperator):
        one_variable([str(source.parent().symbol())], variable)
        return source
    if is_ore_polynomial(source):
        return from_ore_polynomial(source, variable)
    if is_coefficient_list(source):
        return _from_coefficients(source, names)
    if not (isinstance(source, (str, list, tuple, set, Expression)) or is_sympy(source)):
        raise TypeError(
            f"cannot read an equation from an object of type {type(source).__name__}: give text, "
            "a symbolic equation, an operator or a list of coefficients"
        )
    return None
