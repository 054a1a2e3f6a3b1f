r"""
The series that equations define. With `x` they generate all others by rational operations.

A block has finitely many *members*, whose derivatives are rational in the members of this block
and of earlier ones: `y, y', \ldots, y^{(r-1)}` for a linear equation, the same at an inner series
`g` for a composition, and one root for an algebraic equation.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import comb
from typing import Any

from sage.functions.log import exp
from sage.functions.trig import sin
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from .nodes import ONE, ZERO, Node, Polynomial, X, as_node, polynomial, total
from .recursion import Recursion
from .scalars import Z, join, over, polynomials

_DIRECT_COMPOSITION = 24


class Linear(Node):
    """`y(g)`, where `y` solves a linear equation, whose coefficients are here taken at `g`."""

    base: "Solution"

    def __init__(self, coefficients: Sequence[Node], right_side: Node, inner: Node) -> None:
        self.coefficients, self.right_side = tuple(coefficients), right_side
        self.inner, self.slope = inner, inner.derivative()
        self.order = len(coefficients) - 1
        bound = max(1 + max(a.bound for a in (*coefficients, inner)), right_side.bound)
        super().__init__((*coefficients, right_side, self.slope, inner), bound)

    def member(self, index: int) -> Node:
        """The derivative of `y` of this order, at `g`."""
        return Member(self, index) if index else self

    def needs(self, length: int) -> Iterable[tuple[Node, int]]:
        return ()

    def is_integral(self) -> bool:
        """Whether the equation is `y' = h`."""
        return self.coefficients == (ZERO, ONE)


class Solution(Linear):
    """The solution whose free Taylor coefficients are those of the polynomial ``start``."""

    def __init__(
        self,
        formula: Expression | None,
        is_guess: bool,
        start: Any,
        right_side: Node,
        *coefficients: Node,
    ) -> None:
        super().__init__(coefficients, right_side, X)
        self.base, self.formula, self.start = self, formula, start
        self.field = join([self.field, start.field])
        self.is_guess |= is_guess
        self._terms: list[Any] = []

    @cached_property
    def recursion(self) -> Recursion:
        return Recursion(self.coefficients, self.right_side)

    def terms(self, length: int) -> list[Any]:
        """At least so many Taylor coefficients."""
        if len(self._terms) < length:
            self._terms = self.recursion.extended(
                self._terms, length, self.start.value, self.field
            )[0]
        return self._terms

    def coefficient(self, index: int) -> Any:
        if index >= len(self._terms):
            self.terms(max(index + 1, 5 * len(self._terms) // 4))
        return self._terms[index]

    def needs(self, length: int) -> Iterable[tuple[Node, int]]:
        return [(self.right_side, length - 1)] if self.is_integral() else ()

    def compute(self, length: int, *series: Any) -> Any:
        if series:
            return series[0].integral() + over(self.start.value, self.field)
        return polynomials(self.field)(self.terms(length)[:length])

    def derivative(self) -> Node:
        return self.right_side if self.is_integral() else super().derivative()


class Composed(Linear):
    """A solution at an inner series without constant term; the last arguments are taken there."""

    def __init__(self, base: Solution, inner: Node, right_side: Node, *coefficients: Node) -> None:
        super().__init__(coefficients, right_side, inner)
        self.base = base
        self.field = join([self.field, base.field])
        self.is_guess |= base.is_guess

    def compute(self, length: int, *series: Any) -> Any:
        inner = over(self.inner.series(length), self.field)
        if inner and self.field is QQ and self.base in (EXP, SINE):
            return inner._exp_series(length) if self.base is EXP else inner._sin_series(length)
        if length <= _DIRECT_COMPOSITION or inner.is_term() or not inner:
            return composed_series(over(self.base.series(length), self.field), inner, length)
        return over(self._as_solution.series(length), self.field)

    @cached_property
    def _as_solution(self) -> Node:
        """The same series by an equation in `x`; ``row`` gives `g'^{2j} y^{(j)}(g)`."""
        slope = self.slope
        row: list[Node] = [ONE]
        result: list[Node] = [ZERO] * (self.order + 1)
        for j, a in enumerate(self.coefficients):
            factor = a * slope ** (2 * (self.order - j))
            result = [
                r + factor * c for r, c in zip(result, row + [ZERO] * self.order, strict=False)
            ]
            row = [
                slope * (c.derivative() + lower) - slope.derivative() * c * (2 * j)
                for c, lower in zip([*row, ZERO], [ZERO, *row], strict=True)
            ]
        length = Recursion(result).needed
        outer, inner = (over(node.series(length), self.field) for node in (self.base, self.inner))
        start = polynomial(composed_series(outer, inner, length))
        return Solution(None, False, start, self.right_side * slope ** (2 * self.order), *result)


class Member(Node):
    """`y^{(j)}(g)` for a linear block."""

    def __init__(self, block: Linear, index: int) -> None:
        super().__init__((block,))
        self.block, self.index = block, index
        self._is_cosine = block.base is SINE and block.field is QQ

    def needs(self, length: int) -> Iterable[tuple[Node, int]]:
        block = self.block
        if self._is_cosine:
            return [(block.inner, length)]
        return [(self._definition, length)]

    @cached_property
    def _definition(self) -> Node:
        return self.block.member(self.index - 1).derivative() / self.block.slope

    def compute(self, length: int, *series: Any) -> Any:
        if not self._is_cosine:
            return series[0]
        # Sage's series for the cosine of the zero polynomial is zero.
        return series[0]._cos_series(length) if series[0] else series[0] + 1


class Algebraic(Node):
    """
    The root of a polynomial that agrees with ``start`` in ``length`` terms.

    The derivative of the polynomial at the root has a valuation below ``length``, which makes the
    root unique and Newton's iteration converge.
    """

    def __init__(
        self, formula: Expression | None, start: Polynomial, length: int, *coefficients: Node
    ) -> None:
        super().__init__(coefficients, 1 + max(a.bound for a in coefficients))
        self.coefficients, self.formula, self.start, self.length = (
            coefficients,
            formula,
            start,
            length,
        )
        self.field = join([self.field, start.field])

    def needs(self, length: int) -> Iterable[tuple[Node, int]]:
        return super().needs(length + self.length)

    def is_radical(self) -> bool:
        """Whether the equation has two terms and the root a constant term."""
        return self.length == 1 and all(a is ZERO for a in self.coefficients[1:-1])

    def compute(self, length: int, *series: Any) -> Any:
        known, root = max(
            self._known, (self.length, over(self.start.value, self.field)), key=lambda p: p[0]
        )
        slopes = [i * a for i, a in enumerate(series)][1:]
        shift = polynomial(_horner(slopes, root, self.length)).valuation()
        while known < length:
            known = min(2 * known - shift, length)
            value, slope = (_horner(p, root, known + shift).shift(-shift) for p in (series, slopes))
            root = root - value._mul_trunc_(slope.inverse_series_trunc(known), known)
        return root.truncate(length)


class GuessedAlgebraic(Algebraic):
    """The root of a guessed polynomial."""

    def __init__(
        self, formula: Expression | None, start: Polynomial, length: int, *coefficients: Node
    ) -> None:
        super().__init__(formula, start, length, *coefficients)
        self.is_guess = True


def _horner(coefficients: Sequence[Any], value: Any, length: int) -> Any:
    result, gap = coefficients[-1], 0
    for i in reversed(range(len(coefficients) - 1)):
        gap += 1
        if coefficients[i] or not i:
            result = result._mul_trunc_(value.power_trunc(gap, length), length) + coefficients[i]
            gap = 0
    return result.truncate(length)


def composed_series(outer: Any, inner: Any, length: int) -> Any:
    """The first terms of ``outer(inner)``, for an inner series without constant term."""
    inner = inner.shift(-1).shift(1)
    if not outer or not inner:
        return outer.truncate(min(1, length))
    step = inner.valuation()
    outer = outer.truncate((length - 1) // step + 1)
    if inner.is_term():
        return outer.parent()({step * k: c * inner[step] ** k for k, c in enumerate(outer)})
    return _horner([outer.parent()([c]) for c in outer] or [outer], inner, length)


def integral(integrand: Node, value: Any = 0, formula: Expression | None = None) -> Node:
    """The antiderivative with the given value at 0."""
    if isinstance(integrand, Polynomial):
        return polynomial(integrand.value.integral()) + value
    return Solution(formula, False, as_node(value), integrand, ZERO, ONE)


def exponential(inner: Node) -> Node:
    """The exponential of a nonzero series without constant term."""
    return EXP if inner is X else Composed(EXP, inner, ZERO, *EXP.coefficients)


def sine(inner: Node) -> Linear:
    """The block of the sine and the cosine of a nonzero series without constant term."""
    return SINE if inner is X else Composed(SINE, inner, ZERO, *SINE.coefficients)


def value_and_slope(coefficients: Sequence[Node], start: Node) -> list[Node]:
    """The value and the derivative at ``start`` of the polynomial with these coefficients."""
    return [
        total(a * start ** (i - k) * comb(i, k) for i, a in enumerate(coefficients) if i >= k)
        for k in range(2)
    ]


EXP = Solution(exp(Z), False, ONE, ZERO, -ONE, ONE)
SINE = Solution(sin(Z), False, X, ZERO, ONE, ZERO, ONE)
