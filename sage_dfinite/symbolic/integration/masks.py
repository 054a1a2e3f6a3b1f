"""Symbols that stand in for parts of an expression while exact algebra runs on the rest."""

from collections.abc import Callable

from sage.functions.log import exp, log
from sage.rings.qqbar import AlgebraicNumber_base
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import from_symbolic
from ..trees import ExpressionTable, head, rebuild, subexpressions, substitute
from .complex_parts import rational_value

Rule = Callable[[Expression], Expression | None]


def rewritten(expression: Expression, rule: Rule) -> Expression:
    """
    The expression with the outermost nodes replaced for which the rule gives a value.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.masks import rewritten
        sage: rewritten(sin(x) + 1, lambda e: x if e.operator() is sin else None)
        x + 1
    """
    if (image := rule(expression)) is not None:
        return image
    if not head(expression):
        return expression
    return rebuild(expression, [rewritten(e, rule) for e in expression.operands()])


class Mask:
    """
    Fresh symbols with a common prefix. What holds for them holds for their values, where defined.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.masks import Mask
        sage: mask = Mask("c")
        sage: masked = mask.constants(2^x + sqrt(2), x); masked
        sqrt(2) + e^(c_0*x)
        sage: mask.restore(masked + mask.symbol(log(2)))
        2^x + sqrt(2) + log(2)
    """

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._values: dict[Expression, Expression] = {}
        self._symbols = ExpressionTable()

    def symbol(self, value: Expression) -> Expression:
        """The symbol for a value."""
        known = self._symbols.get(value)
        if known is None:
            known = self._symbols.put(value, SR.symbol(f"{self._prefix}_{len(self._values)}"))
            self._values[known] = value
        return known

    def constants(self, f: Expression, x: Expression) -> Expression:
        """``f`` without constants such as log(2), which no small exact field holds."""
        # Waves bring in I, and a number field that holds it beside other roots is slow to build.
        has_waves = any(head(e) in ("sin", "cos") for e in subexpressions(f))

        def rule(e: Expression) -> Expression | None:
            name, operands = head(e), e.operands()
            if name == "^" and not operands[0].has(x) and operands[1].has(x):
                return exp(rewritten(operands[1] * log(operands[0]), rule))
            if name == "^" and e.has(x) and head(operands[0]) == "exp" and not operands[1].has(x):
                # The two differ by a factor that is locally constant.
                plain = exp(operands[0].operands()[0] * operands[1])
                return self.symbol(e / plain) * rewritten(plain, rule)
            if e.has(x) or name in ("+", "*", "tuple"):
                return None
            if not name:
                is_algebraic = e.is_numeric() and isinstance(e.pyobject(), AlgebraicNumber_base)
                return self.symbol(e) if is_algebraic else e
            if name == "^" and (n := rational_value(operands[1])) is not None:
                if n.is_integer():
                    return None
                if not has_waves and from_symbolic([e], x) is not None:
                    return e
            return self.symbol(e)

        return rewritten(f, rule)

    def restore(self, expression: Expression) -> Expression:
        """The values in place of the symbols; at a pole, a ``ZeroDivisionError``."""
        try:
            return substitute(expression, self._values)
        except ValueError as error:
            raise ZeroDivisionError(f"{expression} has a pole at {self._values}") from error
