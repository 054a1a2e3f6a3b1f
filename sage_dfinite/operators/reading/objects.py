"""Syntax trees for Sage's and SymPy's expressions, and exact values for their numbers."""

import numbers
from collections.abc import Iterator
from operator import is_
from typing import Any

from sage.rings.abc import ComplexDoubleField, ComplexField, RealDoubleField, RealField
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, parent
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ...symbolic.trees import head, is_integer, is_same_tree, rebuild, subexpressions
from ...symbolic.unspecified import name_and_order
from .limits import size
from .nodes import Derivative, Node, Token
from .steps import INDICATOR, as_steps, comparison
from .text.scanner import decimal
from .vocabulary import constants, is_function

_IN_PIECES = ("piecewise", "cases")
_RELATIONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}


def is_sympy(source: Any) -> bool:
    """Whether the object is SymPy's; this does not import SymPy."""
    return any(cls.__module__ == "sympy.core.basic" for cls in type(source).__mro__)


def is_ore_polynomial(source: Any) -> bool:
    """Whether the object is an Ore polynomial of Sage or of ore_algebra."""
    return isinstance(source, OrePolynomial) or type(source).__module__.startswith("ore_algebra")


def _is_float(number: Any) -> bool:
    floating = (RealField, RealDoubleField, ComplexField, ComplexDoubleField)
    return isinstance(number, (float, complex)) or isinstance(parent(number), floating)


def _spelled(number: Any) -> Any:
    """The exact number that a floating-point number prints as."""
    if isinstance(number, complex) or isinstance(
        parent(number), (ComplexField, ComplexDoubleField)
    ):
        real, imaginary = (p() if callable(p) else p for p in (number.real, number.imag))
        return _spelled(real) + constants()["I"] * _spelled(imaginary)
    is_double = isinstance(number, float) or number.prec() == 53
    text = getattr(number, "literal", None) or (repr(float(number)) if is_double else str(number))
    if not text[-1].isdigit() and text[-1] != ".":
        return SR(number)
    return SR(decimal(text.replace("_", "")))


def exact_expression(source: Any) -> Expression:
    """A number or a Sage object as an expression, with decimals for its floating-point numbers."""
    if _is_float(source):
        return _spelled(source)
    if isinstance(source, numbers.Rational) and not isinstance(source, Element):
        return SR(QQ((int(source.numerator), int(source.denominator))))
    if isinstance(source, Expression):
        if source.is_callable():
            source = SR(source)
        if any(head(node) in _IN_PIECES for node in subexpressions(source)):
            source = _with_steps(source)
        return _normalised(source)
    if not isinstance(source, Element) or hasattr(source, "nrows"):
        raise TypeError(
            f"cannot read an object of type {type(source).__name__}: give text, an expression "
            "or a number"
        )
    if (
        hasattr(source.parent(), "is_exact")
        and source.parent().is_exact()
        and hasattr(source, "denominator")
    ):
        if source.parent().characteristic():
            raise ValueError(f"{source} lies in a ring of positive characteristic")
        return to_symbolic(source)
    return exact_expression(SR(source))


def _with_steps(expression: Expression) -> Expression:
    """The expression with sums of steps for Sage's ``piecewise`` and ``cases``."""
    name, operands = head(expression), expression.operands()
    if name == "piecewise":
        x = operands[1]
        pieces = expression.items()
        return sum((_with_steps(SR(f)) * _on_set(domain, x) for domain, f in pieces), SR.zero())
    if name != "cases":
        return rebuild(expression, [*map(_with_steps, operands)]) if name else expression
    total, rest = SR.zero(), SR.one()
    for condition, value in (pair.operands() for pair in operands[0].operands()):
        holds = SR(int(not condition.is_trivial_zero())) if condition.is_numeric() else None
        if holds is None:
            relation = _RELATIONS[condition.operator().__name__]
            holds = comparison(relation, exact_expression(condition.lhs() - condition.rhs()))
        total, rest = total + _with_steps(value) * rest * holds, rest * (1 - holds)
    return total


def _on_set(domain: Any, x: Expression) -> Expression:
    ends = [(exact_expression(SR(i.lower())), exact_expression(SR(i.upper()))) for i in domain]
    steps = [
        [
            SR(int(k == 0)) if end.is_infinity() else comparison(">=", x - end)
            for k, end in enumerate(pair)
        ]
        for pair in ends
    ]
    return as_steps(sum((up - down for up, down in steps), SR.zero()), x)


def _normalised(expression: Expression) -> Expression:
    """The expression as its text would be read: exact, and with powers that stay principal."""
    if expression.is_numeric():
        number = expression.pyobject()
        if isinstance(number, NumberFieldElement) and number.is_rational():
            return SR(QQ(number))
        return _spelled(number) if _is_float(number) else expression
    operands = expression.operands()
    parts = [*map(_normalised, operands)]
    is_kept = all(map(is_, parts, operands))
    if is_kept and (head(expression) != "^" or is_integer(parts[1])):
        return expression
    rebuilt = rebuild(expression, parts)
    return expression if is_kept and is_same_tree(rebuilt, expression) else rebuilt


def _token(kind: str, value: Any) -> Token:
    return Token(kind, value, -1, -1)


def _applied(name: str, order: int, arguments: list[Node]) -> Node:
    return Node("applied", [_token("UNKNOWN", Derivative(name, order)), Node("items", arguments)])


def _call(name: str, arguments: list[Node]) -> Node:
    return Node("call", [_token("FUNCTION", name), Node("items", arguments)])


def tree(source: Any) -> Node:
    """The syntax tree of an expression or a relation of Sage or SymPy."""
    return _sympy_tree(source) if is_sympy(source) else _sage_tree(exact_expression(source))


def _sage_tree(expression: Expression) -> Node:
    if expression.is_relational():
        sides = [_sage_tree(side) for side in expression.operands()]
        if expression.operator().__name__ == "eq":
            return Node("equation", sides)
        if expression.operator().__name__ != "lt":
            raise ValueError(f"{expression} is not an equation")
        return Node("less", [sides[0], None, sides[1]])
    if not any(map(name_and_order, subexpressions(expression))):
        size(expression).require_within_limits()
        return Node("VALUE", expression)
    parts, name = [_sage_tree(part) for part in expression.operands()], head(expression)
    if formal := name_and_order(expression):
        return _applied(*formal, parts)
    if name == "^":
        return Node("power", [parts[0], None, parts[1]])
    if name == "abs":
        return Node("modulus", [None, *parts])
    return Node("sum" if name == "+" else "product", parts) if name in "+*" else _call(name, parts)


def _sympy_tree(source: Any) -> Node:
    name = type(source).__name__
    if source.is_Symbol:
        return Node("VALUE", SR.symbol(source.name))
    if source.is_Rational:
        return Node("NUMBER", QQ((source.p, source.q)))
    if source.is_Float:
        return Node("NUMBER", decimal(str(source)))
    if source.is_Atom:
        constant = {"E": "e"}.get(str(source), str(source))
        if constant in ("nan", "zoo"):
            raise ValueError(f"SymPy's {source} is not a finite number")
        if constant.lstrip("-") not in constants():
            raise ValueError(f"cannot read SymPy's {source}")
        return Node("VALUE", constants()[constant.lstrip("-")] * (-1) ** constant.count("-"))
    if name == "Piecewise":
        return _sympy_pieces(source)
    if name == "Integral" and len(source.limits) == 1 and len(source.limits[0]) == 3:
        return _call("integrate", [*map(_sympy_tree, (source.function, *source.limits[0]))])
    if name == "Subs":
        inner = _sympy_tree(source.expr)
        if inner.kind != "applied":
            raise ValueError(f"cannot read {source}: call its method doit first")
        return inner._replace(
            parts=[inner.parts[0], Node("items", [*map(_sympy_tree, source.point)])]
        )
    if name == "Derivative":
        inner, order = _sympy_tree(source.expr), int(source.derivative_count)
        if inner.kind != "applied" or not set(source.variables) <= set(source.expr.args):
            return _sympy_tree(source.doit())
        unknown = inner.parts[0].value
        return _applied(unknown.name, unknown.order + order, inner.parts[1].parts)
    parts = [_sympy_tree(part) for part in source.args]
    if type(type(source)).__name__ == "UndefinedFunction":
        return _applied(name, 0, parts)
    if name == "Pow":
        return Node("power", [parts[0], None, parts[1]])
    if name in ("Tuple", "TupleArg"):
        return Node("group", [None, Node("items", parts)])
    kind = {"Add": "sum", "Mul": "product", "Equality": "equation"}.get(name)
    if kind is None and not is_function(name):
        raise ValueError(f"SymPy's {name} is not supported")
    return Node(kind, parts) if kind else _call(name, parts)


def _sympy_pieces(source: Any) -> Node:
    terms, earlier = [], list[Node]()
    for value, condition in source.args:
        holds = _sympy_indicator(condition)
        indicator = _call(INDICATOR, [Node("product", [*earlier, holds])])
        terms.append(Node("product", [_sympy_tree(value), indicator]))
        earlier.append(_complement(holds))
    return Node("sum", terms)


def _complement(indicator: Node) -> Node:
    return Node("sum", [Node("NUMBER", QQ.one()), _token("SIGN", "-"), indicator])


def _sympy_indicator(condition: Any) -> Node:
    name = type(condition).__name__
    if name in ("BooleanTrue", "BooleanFalse"):
        return Node("NUMBER", QQ(int(bool(condition))))
    if name in ("And", "Or", "Not"):
        parts = [_sympy_indicator(part) for part in condition.args]
        both = Node("product", parts if name == "And" else [*map(_complement, parts)])
        return _complement(both) if name == "Or" else both
    if not condition.is_Relational:
        raise ValueError(f"the condition of a piece is a comparison such as x < 1, not {condition}")
    gaps = (condition.lhs - condition.rhs, condition.rhs - condition.lhs)
    above, below = (
        Node("NUMBER", QQ(int(bool(gap > 0))))
        if gap.is_infinite
        else _call("unit_step", [_sympy_tree(gap)])
        for gap in gaps
    )
    holds = {">=": above, "<": above, "<=": below, ">": below}.get(condition.rel_op)
    holds = holds or Node("product", [above, below])
    return _complement(holds) if condition.rel_op in ("<", ">", "!=") else holds


def has_integral(node: Any) -> bool:
    """Whether the tree of an object has an integral that is not free of formal functions."""
    if not isinstance(node, Node) or not isinstance(node.parts, list):
        return False
    is_integral = node.kind == "call" and node.parts[0].value == "integrate"
    return is_integral or any(map(has_integral, node.parts))


def applications(node: Any) -> Iterator[tuple[Derivative, list[Node]]]:
    """The formal functions in the tree of an object, with their arguments."""
    if isinstance(node, Node) and isinstance(node.parts, list):
        if node.kind == "applied":
            yield node.parts[0].value, node.parts[1].parts
        for part in node.parts:
            yield from applications(part)
