"""
Walking and rebuilding symbolic expressions.

Sage evaluates a function again whenever it rebuilds it, and for an integral that is a call to
Maxima. Comparing two expressions with ``==``, as a dictionary does, may call it too. The tools
here do neither. Some of Sage's evaluations also leave the principal branch; :func:`power`,
:func:`call` and :func:`substitute` take the right ones from the functions' records.
"""

import operator
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.rational import Rational
from sage.symbolic.expression import Expression
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .records import Constant, named, record_of

_ARITHMETIC = {add_vararg: "+", mul_vararg: "*", operator.pow: "^", tuple: "tuple"}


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
    if (record := record_of(function)) is not None:
        return record.name
    if not hasattr(function, "name"):
        return repr(function)
    is_sages = type(function).__module__.startswith("sage.")
    name = function.name()
    return name if is_sages and not isinstance(function, SymbolicFunction) else repr(name)


def is_rational(expression: Expression) -> bool:
    """Whether the expression is a literal rational number, perhaps held in a number field."""
    number = expression.pyobject() if expression.is_numeric() else None
    if isinstance(number, NumberFieldElement):
        return bool(number.is_rational())
    return isinstance(number, int | Integer | Rational)


def is_integer(constant: Expression) -> bool:
    """Whether the constant is an integer as it is written."""
    return constant.is_numeric() and constant.pyobject() in ZZ


def summands(expression: Expression) -> list[Expression]:
    """The operands of a sum, or else the expression alone."""
    return expression.operands() if expression.operator() is add_vararg else [expression]


def multiplicands(expression: Expression) -> list[Expression]:
    """The operands of a product, or else the expression alone."""
    return expression.operands() if expression.operator() is mul_vararg else [expression]


def as_power(expression: Expression) -> tuple[Expression, Expression]:
    """The base and the exponent, which is 1 if the expression is no power."""
    if head(expression) != "^":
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


def is_continued(expression: Expression) -> bool:
    """Whether it holds a function whose values come from continuing its equation."""
    return any((r := record_of(node)) and r.is_continued for node in subexpressions(expression))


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
    return call(named("integrate", 2).function, integrand, x)


def power(base: Constant, exponent: Constant) -> Expression:
    """
    The principal value of the power, which ``**`` and ``sqrt`` do not always keep.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.trees import power
        sage: power(1/cos(2), 1/2).n(), sqrt(1/cos(2)).n()  # abs tol 1e-12
        (1.55016062449102*I, -1.55016062449102*I)
    """
    base, exponent = _as_operand(base), _as_operand(exponent)
    if base.is_symbol() or is_integer(exponent):
        return base**exponent
    return call(named("^", 2).function, base, exponent)


def call(function: Any, *arguments: Any) -> Expression:
    """
    ``function(*arguments)`` with its principal value, where Sage's own evaluation has another.

    It is left unevaluated where evaluating it could call Maxima.
    """
    if function is operator.pow:
        return power(*arguments)
    record = record_of(function)
    if record is None:
        return SR(function(*arguments))
    operands = [_as_operand(argument) for argument in arguments]
    if record.exact is not None and (value := record.exact(*operands)) is not None:
        return value
    if record.is_held and not all(operand.is_numeric() for operand in operands):
        return function(*operands, hold=True)
    return SR(function(*(arguments if record.lists else operands)))


def _as_operand(argument: Constant | Sequence[Constant]) -> Expression:
    if isinstance(argument, list | tuple):
        return SR._force_pyobject(tuple(map(SR, argument)))
    operand = SR(argument)
    # Arithmetic with the imaginary unit leaves rational numbers in its field.
    number = operand.pyobject() if operand.is_numeric() else None
    is_hidden = isinstance(number, NumberFieldElement) and number.is_rational()
    return SR(Rational(number)) if is_hidden else operand


def rebuild(expression: Expression, operands: Sequence[Expression]) -> Expression:
    """The expression with its operands replaced."""
    function = expression.operator()
    if function is tuple:
        return SR._force_pyobject(tuple(operands))
    if function is add_vararg or function is mul_vararg:
        return function(*operands)
    return call(function, *operands)


def substitute(expression: Expression, values: Mapping[Expression, Any]) -> Expression:
    """
    Replace symbols, all at once; keep principal values, and leave integrals standing.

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
    record = record_of(expression)
    if record is not None and record.substitution is not None:
        return record.substitution(expression, dict(values.values()))
    return rebuild(expression, [_substitute(operand, values) for operand in expression.operands()])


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
