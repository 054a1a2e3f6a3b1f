"""The series of the objects that users bring: expressions, equations and solutions."""

from collections.abc import Mapping
from math import factorial
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.element import Element, Expression, InfinityElement
from sage.symbolic.ring import SR

from ...constants import as_rational, to_symbolic
from ...function import Function
from ...operators.reading import read_conditions, read_equation, read_expression
from ...operators.reading.conditions import is_finite
from ...symbolic import substitute
from ..algebra.initial_values import MAX_INDEX, Equation
from ..operators import DefinableOperator
from ..series.nodes import ZERO, Node, as_node, polynomial
from ..series.scalars import Z, constant, over
from .cancellation import by_cancellation
from .expressions import NotAnalytic, from_expression, without_denominators


def _own(ring: Any, source: Any) -> Node | None:
    """The series of a function, a polynomial or a constant that needs no reading."""
    if hasattr(source, "_node"):
        other = source.parent()
        if other.variable_name() != ring.variable_name() or not ring._has_constants(
            source._node.field
        ):
            raise ValueError(f"a function in {other} does not convert to {ring}")
        return source._node
    if isinstance(source, (int, Element)) and not isinstance(source, Expression):
        home = source.parent() if isinstance(source, Element) else None
        if home is None or home is ring.constants() or ring._has_constants(home):
            return as_node(source if home is None else home.fraction_field()(source))
        if ring._has_polynomials(home):
            return polynomial(over(source, home.base_ring().fraction_field()))
    return None


def expression_of(ring: Any, source: Any) -> Expression:
    """A formula, in the variable of series."""
    return substitute(read_expression(source, ring.symbol()), {ring.symbol(): Z})


def series_of(ring: Any, source: Any) -> Node:
    """The series of anything that stands for a function."""
    if (node := _own(ring, source)) is not None:
        return node
    if isinstance(source, Function):
        return source._series_in(ring)
    if type(source).__module__.startswith("ore_algebra") and hasattr(source, "ann"):
        equation = equation_of(ring, source.ann())
        return equation.solution({k: scalar(ring, source[k]) for k in equation.needed})
    expression = expression_of(ring, source)
    try:
        return from_expression(expression, ring.constants())
    except NotAnalytic as error:
        if (node := by_cancellation(expression, ring.constants())) is not None:
            return node
        raise ValueError(
            f"{source} is not a power series at {ring.symbol()} = 0: {error}"
        ) from None


def scalar(ring: Any, source: Any) -> Any:
    """A constant of the ring, in the form that series use."""
    if (
        rational := as_rational(source)
        if isinstance(source, (int, Element)) and _is_exact(source)
        else None
    ) is not None:
        return rational
    if isinstance(source, Element) and source.parent() is ring.constants() is not SR:
        return source
    value = read_expression(source, ring.symbol())
    if value.has(ring.symbol()):
        raise ValueError(f"a constant is expected, not {value}")
    if not is_finite(value):
        raise ValueError(f"{value} is not a finite number")
    return constant(value, ring.constants())


def _is_exact(source: Any) -> bool:
    if isinstance(source, InfinityElement):
        return False
    return isinstance(source, int) or source.parent().is_exact()


def _equation(ring: Any, coefficients: list[Any], right_side: Any, x: Expression) -> Equation:
    if str(x) != ring.variable_name():
        raise ValueError(f"the equation is in {x}, and the ring in {ring.variable_name()}")
    parts = [_own(ring, c) or expression_of(ring, c) for c in (*coefficients, right_side)]
    try:
        *nodes, right = without_denominators(parts, ring.constants())
    except NotAnalytic as error:
        raise ValueError(f"the equation has no power series as coefficients: {error}") from None
    return Equation(nodes, right)


def equation_of(ring: Any, source: Any, right_side: Any = 0) -> Equation:
    """The equation for a list of coefficients, an operator, or text."""
    if isinstance(source, (list, tuple, DefinableOperator)):
        return _equation(ring, list(source), right_side, ring.symbol())
    operator, own, _ = read_equation(source, var=ring.variable_name())
    if not own.is_trivial_zero() and series_of(ring, right_side) is not ZERO:
        raise ValueError("the right side is given twice")
    right_side = right_side if own.is_trivial_zero() else own
    return _equation(ring, [to_symbolic(c) for c in operator.list()], right_side, ring.symbol())


def initial_terms(ring: Any, values: Any) -> dict[int, Any]:
    """The Taylor coefficients for derivatives at 0 in a list, a dictionary or a text."""
    if isinstance(values, str):
        conditions = read_conditions(values, var=ring.variable_name())
        if any(len(terms) != 1 or not terms[0][2].is_trivial_zero() for terms, _ in conditions):
            raise ValueError("each initial value must give one derivative at 0")
        pairs = [(k, value / c) for ((c, k, _),), value in conditions]
        if len(values := dict(pairs)) < len(pairs):
            raise ValueError("an initial value is given twice")
    elif isinstance(values, (list, tuple)):
        values = dict(enumerate(values))
    elif not isinstance(values, Mapping):
        raise TypeError("give the initial values as a list [f(0), f'(0), ...] or as {k: f^(k)(0)}")
    if any(k not in ZZ or k < 0 or k > MAX_INDEX for k in values):
        raise ValueError(f"the orders of initial values must be integers from 0 to {MAX_INDEX:,}")
    return {int(k): scalar(ring, value) / factorial(k) for k, value in values.items()}
