"""
Walking and rebuilding symbolic expressions.

Sage evaluates a function again whenever it rebuilds it, and for an integral that is a call to
Maxima. Comparing two expressions with ``==``, as a dictionary does, may call it too. The tools
here do neither.
"""

import operator
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.symbolic.expression import Expression
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .records import record_of

_ARITHMETIC = {add_vararg: "+", mul_vararg: "*", operator.pow: "^", tuple: "tuple"}
_INVERSES = ("arccosh", "arcsech", "arctanh", "arccoth")
# Sage's evaluation of these compares the parameters with ``==``.
_PARAMETERS_COMPARED = (
    "bessel_J bessel_Y bessel_I bessel_K struve_H struve_L gamma gamma_inc_lower exp_integral_e "
    "hypergeometric hypergeometric_M hypergeometric_U legendre_P legendre_Q gen_legendre_P "
    "gen_legendre_Q laguerre gen_laguerre elliptic_f elliptic_e elliptic_kc elliptic_ec"
)


def head(expression: Expression) -> str:
    """
    ``+``, ``*``, ``^``, ``tuple``, the name of the outer function, or ``""`` for a leaf.

    The name of a user's function stands in quotes, so that it is not taken for one of Sage's.
    """
    function = expression.operator()
    if function is None:
        return ""
    if function in _ARITHMETIC:
        return _ARITHMETIC[function]
    if not hasattr(function, "name"):
        return repr(function)
    is_sages = not isinstance(function, SymbolicFunction) and type(function).__module__.startswith(
        ("sage.", "sage_dfinite.")
    )
    return function.name() if is_sages or record_of(function) else repr(function.name())


def is_rational(expression: Expression) -> bool:
    """Whether the expression is a literal rational number."""
    return expression.is_numeric() and isinstance(expression.pyobject(), int | Integer | Rational)


def is_integer(constant: Expression) -> bool:
    """Whether the constant is an integer as it is written."""
    return constant.is_numeric() and constant.pyobject() in ZZ


def power(base: Expression | int, exponent: Expression | int) -> Expression:
    """The principal value of the power."""
    return SR(base) ** exponent


def summands(expression: Expression) -> list[Expression]:
    """The operands of a sum, or else the expression alone."""
    return expression.operands() if expression.operator() is add_vararg else [expression]


def multiplicands(expression: Expression) -> list[Expression]:
    """The operands of a product, or else the expression alone."""
    return expression.operands() if expression.operator() is mul_vararg else [expression]


def as_power(expression: Expression) -> tuple[Expression, Expression]:
    """The base and the exponent, which is 1 if the expression is no power."""
    if expression.operator() is not operator.pow:
        return expression, SR.one()
    base, exponent = expression.operands()
    return base, exponent


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """All nodes of the tree, each after its operands."""
    if expression.operator() is not None:
        for operand in expression.operands():
            yield from subexpressions(operand)
    yield expression


def has_integrals(expression: Expression) -> bool:
    """Whether an integral is left standing in the expression."""
    return any(head(node) == "integrate" for node in subexpressions(expression))


def expanded(formula: Expression) -> Expression:
    """The formula multiplied out, unless it holds an integral, which Sage would hand to Maxima."""
    return formula if formula.is_numeric() or has_integrals(formula) else formula.expand()


def leaf_count(expression: Expression) -> int:
    """
    The number of leaves of the expression's tree, a measure of its length.

    EXAMPLES::

        sage: from sage_dfinite.symbolic import leaf_count
        sage: leaf_count(sin(2*x) + 1)
        3
    """
    expression = SR(expression)
    if expression.operator() is None:
        return 1
    return sum(map(leaf_count, expression.operands()))


def held_integral(integrand: Expression, x: Expression) -> Expression:
    """
    An antiderivative, left standing.

    EXAMPLES::

        sage: from sage_dfinite.symbolic import held_integral
        sage: held_integral(exp(x)/x, x)
        integrate(e^x/x, x)
    """
    return _standing_integral(SR(integrand), x)


def _standing_integral(*operands: Any) -> Expression:
    from .standing_integrals import STANDING_INTEGRALS

    return STANDING_INTEGRALS[len(operands)](*operands, hold=True)


def call(function: Any, *arguments: Any) -> Expression:
    """``function(*arguments)``, left unevaluated where evaluating it could call Maxima."""
    name = function.name() if hasattr(function, "name") else ""
    if name == "hypergeometric":
        upper, lower, z = arguments
        if SR(z).is_trivial_zero():
            return SR.one()
        return function(_as_tuple(upper), _as_tuple(lower), z, hold=True)
    if name == "integrate":
        return _standing_integral(*arguments)
    if name in _PARAMETERS_COMPARED.split() and not all(SR(a).is_numeric() for a in arguments):
        if name.endswith("legendre_Q") and SR(arguments[-1]).is_trivial_zero():
            return _legendre_q_at_zero(*map(SR, arguments[:-1]))
        return function(*arguments, hold=len(arguments) > 1 or name != "gamma")
    if name in _INVERSES and is_rational(SR(arguments[0])):
        return _inverse_at(function, name, SR(arguments[0]).pyobject())
    return SR(function(*arguments))


def _legendre_q_at_zero(n: Expression, m: Any = 0) -> Expression:
    """DLMF 14.5.3. Sage has no numerical value for the function if it is left standing there."""
    pi = SR.pi()
    quotient = ((n + m + 1) / 2).gamma() / ((n - m) / 2 + 1).gamma()
    return -(SR(2) ** (m - 1)) * pi.sqrt() * ((n + m) * pi / 2).sin() * quotient


def _inverse_at(function: Any, name: str, z: Any) -> Expression:
    """On its cut, Sage gives an inverse function another value than the principal one."""
    w = 1 / Rational(z) if z and name in ("arcsech", "arccoth") else Rational(z)
    if name in ("arccosh", "arcsech") and w < -1:
        return SR(function(-z)) + SR.I() * SR.pi()
    if name in ("arctanh", "arccoth") and abs(w) > 1:
        return SR(1 / w).arctanh() - w.sign() * SR.I() * SR.pi() / 2
    return SR(function(z))


def rebuild(expression: Expression, operands: Sequence[Expression]) -> Expression:
    """The expression with its operands replaced."""
    function = expression.operator()
    if function is tuple:
        return SR._force_pyobject(tuple(operands))
    if function in _ARITHMETIC:
        return function(*operands)
    return call(function, *operands)


def substitute(expression: Expression, values: Mapping[Expression, Any]) -> Expression:
    """
    Replace symbols, all at once, and leave integrals standing.

    An antiderivative follows a change of its variable; it has no value at a point.

    EXAMPLES::

        sage: from sage_dfinite.symbolic import held_integral, substitute
        sage: a = var('a')
        sage: substitute(held_integral(exp(a*x)/x, x), {a: 2})
        integrate(e^(2*x)/x, x)
        sage: substitute(held_integral(exp(x), x), {x: x^2})
        integrate(2*x*e^(x^2), x)
    """
    return _substitute(SR(expression), {str(s): (s, SR(v)) for s, v in values.items()})


def _substitute(
    expression: Expression, values: dict[str, tuple[Expression, Expression]]
) -> Expression:
    if not any(expression.has(symbol) for symbol, _ in values.values()):
        return expression
    if expression.is_symbol():
        return values[str(expression)][1]
    operands = expression.operands()
    if head(expression) == "integrate" and str(operands[1]) in values:
        return _substitute_in_integral(expression, values)
    return rebuild(expression, [_substitute(operand, values) for operand in operands])


def _substitute_in_integral(
    integral: Expression, values: dict[str, tuple[Expression, Expression]]
) -> Expression:
    from .derivatives import derivative

    integrand, variable, *limits = integral.operands()
    if limits:
        free = {name: pair for name, pair in values.items() if name != str(variable)}
        limits = [_substitute(limit, values) for limit in limits]
        return rebuild(integral, [_substitute(integrand, free), variable, *limits])
    image = values[str(variable)][1]
    candidates = [variable] if image.has(variable) else image.variables()
    if len(candidates) != 1:
        raise ValueError(
            f"the antiderivative {integral} has no definite value at {variable} = {image}: "
            "give it limits first"
        )
    new = candidates[0]
    return held_integral(_substitute(integrand, values) * derivative(image, new), new)


def _as_tuple(parameters: Any) -> tuple[Expression, ...]:
    return tuple(parameters.operands() if isinstance(parameters, Expression) else parameters)


def is_same_tree(first: Expression, second: Expression) -> bool:
    """Whether the two are written alike; ``is_trivially_equal`` can crash on algebraic numbers."""
    if first is second or hash(first) != hash(second):
        return first is second
    if first.has(second) and second.has(first):
        return True
    # Sage's patterns never match the derivative of an unspecified function.
    left, right = first.operands(), second.operands()
    is_alike = bool(left) and head(first) == head(second) and len(left) == len(right)
    return is_alike and all(map(is_same_tree, left, right))


class ExpressionTable:
    """A dictionary whose keys are expressions, compared as trees."""

    def __init__(self) -> None:
        self._buckets: dict[int, list[tuple[Expression, Any]]] = {}

    def get(self, key: Expression) -> Any:
        """The value stored under the key, or ``None``."""
        for stored, value in self._buckets.get(hash(key), ()):
            if is_same_tree(stored, key):
                return value
        return None

    def put(self, key: Expression, value: Any) -> Any:
        """Store the value, and return it."""
        self._buckets.setdefault(hash(key), []).append((key, value))
        return value
