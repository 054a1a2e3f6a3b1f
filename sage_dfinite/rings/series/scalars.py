r"""
The constants of power series.

Besides the exact fields of :mod:`sage_dfinite.constants` there are *named constants*, such as
`\pi` or `\operatorname{Ai}(0)`. Arithmetic treats each as a parameter. They may satisfy relations,
so an element that is not zero formally is tested again as a symbolic expression.
"""

from collections.abc import Iterable
from functools import cache, reduce
from itertools import count
from math import prod
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import coercion_model
from sage.symbolic.ring import SR

from ...constants import (
    as_integer,
    as_rational,
    from_symbolic,
    parameter_field,
    parameters,
    to_symbolic,
)
from ...errors import UndecidedError
from ...local import integer_roots
from ...symbolic import is_zero, substitute, to_ball
from ...symbolic.trees import ExpressionTable, head

# All rings share their series, in a variable that no parameter is likely to be named after.
VARIABLE = "series_variable"
Z = SR.symbol(VARIABLE)

_names, _values, _numbers = ExpressionTable(), dict[str, Any](), count()


@cache
def polynomials(K: Any) -> Any:
    """The ring of truncated series over ``K``."""
    return PolynomialRing(K, VARIABLE)


def ground(K: Any) -> Any:
    """The field without its parameters."""
    return K.base_ring() if parameters(K) else K


def join(fields: Iterable[Any]) -> Any:
    """A field that holds all the given ones."""
    return reduce(_join, fields, QQ)


@cache
def _join(first: Any, second: Any) -> Any:
    if first is second or second is QQ:
        return first
    if first is QQ:
        return second
    numbers = coercion_model.common_parent(ground(first), ground(second))
    return parameter_field(sorted({*parameters(first), *parameters(second)}), numbers)


def convert(c: Any, K: Any) -> Any:
    """The constant in a field that holds it; its own field may be larger."""
    if c.parent() is K or c.parent() is QQ:
        return K(c)
    if (rational := as_rational(c)) is not None:
        return K(rational)
    if not parameters(c.parent()):
        return K(ground(K)(c))
    if not parameters(K):
        return K(ground(c.parent())(c))
    return K(K.ring()(c.numerator())) / K(K.ring()(c.denominator()))


def over(polynomial: Any, K: Any) -> Any:
    """The polynomial, in the variable of series and over ``K``."""
    ring = polynomials(K)
    return polynomial if polynomial.parent() is ring else ring([convert(c, K) for c in polynomial])


@cache
def has_named(K: Any) -> bool:
    """Whether the field has named constants."""
    return any(name in _values for name in parameters(K))


def symbolic(value: Any) -> Any:
    """A constant or a polynomial as an expression."""
    expression = to_symbolic(value)
    named = {s: _values[str(s)] for s in expression.variables() if str(s) in _values}
    return substitute(expression, named) if named else expression


def vanishes(c: Any) -> bool:
    """Whether the constant is zero."""
    return not c or has_named(c.parent()) and is_zero(symbolic(c))


def first_nonzero(polynomial: Any) -> int | None:
    """The valuation of a polynomial, or ``None`` for zero."""
    if has_named(polynomial.base_ring()):
        return next((k for k, c in enumerate(polynomial) if not vanishes(c)), None)
    return int(polynomial.valuation()) if polynomial else None


def constant(expression: Any, K: Any) -> Any:
    """A constant expression in ``K``, or with named constants if ``K`` is the symbolic ring."""
    if (rational := as_rational(expression)) is not None:
        return rational
    if K is SR:
        return _with_names(expression)
    exact = from_symbolic([expression], Z)
    try:
        if exact:
            return convert(exact[0].numerator()[0] / exact[0].denominator()[0], K)
    except (TypeError, ValueError):
        pass
    raise ValueError(
        f"the constant {expression} does not lie in {K}: use a field that holds it, "
        "or SR for all constants"
    )


def _with_names(expression: Any) -> Any:
    if (rational := as_rational(expression)) is not None:
        return rational
    kind = head(expression)
    if kind in ("+", "*"):
        parts = [_with_names(part) for part in expression.operands()]
        K = join(part.parent() for part in parts)
        return (sum if kind == "+" else prod)(convert(part, K) for part in parts)
    if kind == "^" and (power := as_integer(expression.operands()[1])) is not None:
        base = _with_names(expression.operands()[0])
        if power < 0 and vanishes(base):
            raise ZeroDivisionError(f"{expression} divides by zero")
        return base**power
    if expression.is_infinity() or expression.is_numeric() and not expression.is_exact():
        raise ValueError(f"the constant {expression} is not finite and exact")
    name = str(expression) if expression.is_symbol() else _names.get(expression)
    if name is None:
        name = f"named_constant_{next(_numbers)}"
        _values[name] = expression
        _names.put(expression, name)
    return parameter_field([name]).gen()


def natural_roots(polynomial: Any) -> list[int]:
    """The roots among 0, 1, 2, ... of a nonzero polynomial; parameters are generic."""
    if not has_named(polynomial.base_ring()):
        return [int(n) for n in integer_roots(polynomial) if n >= 0]
    degree = max(k for k, c in enumerate(polynomial) if not vanishes(c))
    monic = polynomial.truncate(degree + 1).monic()
    if all(as_rational(c) is not None for c in monic):
        return natural_roots(over(monic, QQ))
    # A root for all values of the symbols is one for any values: Fujiwara's bound applies there.
    field, bound = ComplexBallField(128), 0
    for k, c in enumerate(map(symbolic, monic.list()[:-1])):
        values = {s: QQ((1 + sum(map(ord, str(s))) % 89, 97)) for s in c.variables()}
        size = to_ball(c, field, values).above_abs()
        if not size < 2**40:
            raise UndecidedError(f"cannot bound the integer roots of {symbolic(monic)}")
        bound = max(bound, 2 * int(((size + 1) ** (QQ.one() / (degree - k))).upper().ceil()))
    return [n for n in range(bound + 1) if vanishes(monic(n))]


def ball(c: Any, field: Any) -> Any:
    """A ball that contains the constant."""
    if c.parent() is QQ or c.parent() is QQbar:
        return field(c)
    expression = symbolic(c)
    if expression.variables():
        raise ValueError(f"the parameter {expression.variables()[0]} has no numerical value")
    return to_ball(expression, field)
