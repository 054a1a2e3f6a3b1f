"""A series prints as its formula; a block that has none, by its equation and initial values."""

from collections.abc import Callable, Sequence
from math import factorial
from typing import Any

from sage.misc.latex import latex
from sage.structure.element import Expression
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from ...symbolic import substitute
from ...symbolic.trees import head
from ..algebra.initial_values import derivative_name
from ..series.blocks import Algebraic
from ..series.formulas import formula
from ..series.nodes import ZERO, Node
from ..series.scalars import Z, symbolic


class Printer:
    """Text or LaTeX for series, with the names ``f1``, ``f2``, ... for blocks without formula."""

    def __init__(self, x: Expression, as_latex: bool) -> None:
        self._x, self._as_latex = x, as_latex
        self._show: Callable[[Any], str] = (lambda e: str(latex(e))) if as_latex else str
        self._blocks: list[Any] = []

    def _words(self, text: str) -> str:
        return rf"\text{{{text}}}" if self._as_latex else text

    def _name(self, block: Any) -> Expression:
        if block not in self._blocks:
            self._blocks.append(block)
        index = self._blocks.index(block) + 1
        return function(f"f{index}", latex_name=f"f_{{{index}}}")(Z)

    def _expression(self, node: Node) -> Expression:
        return substitute(formula(node, self._name), {Z: self._x})

    def combination(self, terms: Sequence[tuple[Node, str]]) -> str:
        """A sum of series times symbols."""
        text = ""
        for node, symbol in terms:
            if node is ZERO:
                continue
            c = self._expression(node)
            is_negative = (head(c) != "+" or not symbol) and self._show(c).startswith("-")
            factor = self._show(c).removeprefix("-" * is_negative)
            if symbol and head(c) == "+":
                factor = rf"\left({factor}\right)" if self._as_latex else f"({factor})"
            joint = " " if self._as_latex else "*"
            term = (
                symbol if symbol and factor == "1" else joint.join(filter(None, (factor, symbol)))
            )
            text += (" - " if is_negative else " + ") + term
        return text[3:] if text.startswith(" + ") else f"-{text[3:]}" if text else "0"

    def _derivative(self, name: str, order: int) -> str:
        return (
            f"{name}^{{({order})}}"
            if self._as_latex and order > 3
            else derivative_name(name, order)
        )

    def power(self, name: str, exponent: int) -> str:
        """A power of a symbol; empty for the exponent 0."""
        if exponent < 2:
            return name * exponent
        return f"{name}^{{{exponent}}}" if self._as_latex else f"{name}^{exponent}"

    def equation(self, coefficients: Sequence[Node], right_side: Node, name: str) -> str:
        """A linear differential equation."""
        terms = [(a, self._derivative(name, i)) for i, a in enumerate(coefficients)]
        return f"{self.combination(terms[::-1])} = {self._show(self._expression(right_side))}"

    def _definition(self, block: Any, name: str) -> str:
        if isinstance(block, Algebraic):
            terms = [(a, self.power(name, i)) for i, a in enumerate(block.coefficients)]
            equation, indices = f"{self.combination(terms[::-1])} = 0", range(block.length)
        else:
            equation, indices = (
                self.equation(block.coefficients, block.right_side, name),
                block.recursion.free,
            )
        values = []
        for k in indices:
            value = symbolic(block.start.value[k] * factorial(k))
            values.append(f"{self._derivative(name, k)}(0) = {self._show(value)}")
        return equation + (self._words(" with ") + ", ".join(values) if values else "")

    def with_definitions(self, text: str) -> str:
        """The text, followed by the definitions of the names that it uses."""
        definitions = []
        for index, block in enumerate(self._blocks, 1):  # the list grows with each definition
            definitions.append(
                self._definition(block, f"f_{{{index}}}" if self._as_latex else f"f{index}")
            )
        return text + (self._words(" where ") + "; ".join(definitions) if definitions else "")

    def series(self, node: Any) -> str:
        """The description of a series."""
        if getattr(node, "formula", SR.zero()) is None and getattr(node, "base", node) is node:
            name = "f" if str(self._x) == "y" else "y"
            kind = "Guessed solution of " if node.is_guess else "Solution of "
            return self.with_definitions(self._words(kind) + self._definition(node, name))
        text = self.with_definitions(self._show(self._expression(node)))
        return text + self._words(" (guessed)") if node.is_guess else text
