"""
Roots without radicals, hidden behind symbols while linear equations are solved.

Sage compares the numbers in an expression at every step, and builds the splitting field for it.
Cramer's rule holds for symbols too, so the one solution can be found first and evaluated last.
"""

from collections.abc import Sequence
from math import prod
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.qqbar import AA, AlgebraicNumber_base, QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic.integration.masks import rewritten
from ...symbolic.singular_arguments import is_integer
from ...symbolic.trees import head, is_rational, subexpressions

_LOW_DEGREE = 5


class HiddenNumbers:
    """Symbols for the algebraic numbers in some formulas."""

    def __init__(self, formulas: Sequence[Expression]) -> None:
        self._values: dict[str, Any] = {}
        for leaf in (node for formula in formulas for node in subexpressions(formula)):
            if _is_algebraic(leaf) and self._symbol(leaf) is None:
                self._values[f"algebraic_number_{len(self._values)}"] = _plain(leaf.pyobject())

    def __bool__(self) -> bool:
        return bool(self._values)

    def hide(self, formulas: Sequence[Expression]) -> list[Expression]:
        """The formulas with the symbols in place of the numbers."""
        return [rewritten(f, self._symbol) if self else f for f in formulas]

    def _symbol(self, leaf: Expression) -> Expression | None:
        for name, value in self._values.items() if _is_algebraic(leaf) else ():
            for sign in (1, -1):
                if leaf.pyobject() == sign * value:
                    return sign * SR.symbol(name)
        return None

    def restore(self, formula: Expression) -> Expression:
        """The formula with the numbers in place of their symbols."""

        def number(node: Expression) -> Expression | None:
            value = self._value(node) if node.variables() else None
            if value is None:
                return None
            # To tell such a number from 0 or 1, Sage would build a huge splitting field.
            if len(self._values) >= _LOW_DEGREE and value.parent() is not QQ:
                ball = ComplexBallField(128)(value)
                if any((ball - unit).contains_zero() for unit in (-1, 0, 1)):
                    raise UndecidedError("cannot simplify a constant in the roots of the equation")
            return SR(QQbar(value))

        return rewritten(formula, number) if self else formula

    def _value(self, node: Expression) -> Any:
        """The value of a rational function of the symbols; ``None`` for anything else."""
        name, operands = head(node), node.operands()
        if not name:
            return QQ(node.pyobject()) if is_rational(node) else self._values.get(str(node))
        if name not in ("+", "*") and not (name == "^" and is_integer(operands[1])):
            return None
        values = [self._value(operand) for operand in operands]
        if any(value is None for value in values):
            return None
        return values[0] ** values[1] if name == "^" else (sum if name == "+" else prod)(values)


def has_small_root_fields(coefficients: Sequence[Expression]) -> bool:
    """
    Whether these are a long rational polynomial's, each factor of which splits by one of its roots.

    The numbers themselves are then faster than symbols, whose rational functions swell.
    """
    if len(coefficients) <= _LOW_DEGREE + 1 or not all(map(is_rational, coefficients)):
        return False
    factors = QQ["t"]([c.pyobject() for c in coefficients]).factor()
    return all(len(f.__pari__().polredbest().nfgaloisconj()) == f.degree() for f, _ in factors)


def _is_algebraic(node: Expression) -> bool:
    return node.is_numeric() and isinstance(node.pyobject(), AlgebraicNumber_base)


def _plain(number: Any) -> Any:
    """A real number as a real root, so that all that is computed from it is seen to be real."""
    if number.parent() is AA or number.imag():
        return number
    return next(root for root in number.minpoly().roots(AA, False) if root == number)
