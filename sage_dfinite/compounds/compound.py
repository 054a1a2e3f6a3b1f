r"""
Rational expressions in formulas and in the derivatives of atoms.

The `k`-th derivative of the `i`-th atom is a symbol `s_{i,k}` in a symbolic expression, so the
symbolic ring does the algebra, and `d/dx = \partial_x + \sum s_{i,k+1} \partial/\partial s_{i,k}`.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, reduce
from operator import add, mul, pow
from typing import Any, TypeVar

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..operators.substitutions import symbols_in
from ..symbolic import derivative, substitute
from ..symbolic.pieces import step_derivative
from ..symbolic.trees import ExpressionTable, head
from .atoms import Atom

Value = TypeVar("Value")
_STEM = "derivative_of_atom_"


def symbol(index: int, order: int) -> Expression:
    """The symbol for a derivative of an atom."""
    return SR.symbol(f"{_STEM}{index}_{order}")


def places(expression: Expression) -> list[tuple[int, int]]:
    """The index and the order of each derivative of an atom in the expression."""
    names = (name for name in map(str, expression.variables()) if name.startswith(_STEM))
    return sorted((int(i), int(k)) for *_, i, k in (name.split("_") for name in names))


class Compound:
    """The ``expression`` in ``x`` and in the symbols of ``atoms``. Unused atoms are dropped."""

    def __init__(self, x: Expression, expression: Expression, atoms: Sequence[Atom] = ()) -> None:
        used = places(expression)
        kept = sorted({i for i, _ in used})
        if len(kept) < len(atoms):
            names = {symbol(i, k): symbol(kept.index(i), k) for i, k in used}
            expression = substitute(expression, names)
        self.x, self.expression, self.atoms = x, expression, [atoms[i] for i in kept]
        self.places = places(expression)

    @staticmethod
    def of_atom(x: Expression, atom: Atom) -> "Compound":
        """One atom alone."""
        return Compound(x, symbol(0, 0), [atom])

    def like(self, expression: Expression) -> "Compound":
        """Another expression in the same atoms."""
        return Compound(self.x, expression, self.atoms)

    def combined(self, other: "Compound", operation: Callable[..., Expression]) -> "Compound":
        """The result of an operation on the two expressions."""
        atoms, indices = list(self.atoms), []
        for atom in other.atoms:
            same = (i for i, known in enumerate(atoms) if known is atom or known.is_same(atom))
            indices.append(next(same, len(atoms)))
            atoms += [atom] * (indices[-1] == len(atoms))
        names = {symbol(i, k): symbol(indices[i], k) for i, k in other.places}
        result = operation(self.expression, substitute(other.expression, names))
        return Compound(self.x, result, atoms)

    def derivative(self) -> "Compound":
        """The derivative."""
        return self.like(self._derived(self.expression))

    def _derived(self, expression: Expression) -> Expression:
        terms = (
            derivative(expression, symbol(i, k)) * symbol(i, k + 1) for i, k in places(expression)
        )
        return sum(terms, step_derivative(expression, self.x))

    def highest_order(self, index: int) -> int:
        """The order of the highest derivative of an atom that occurs."""
        return max(k for i, k in self.places if i == index)

    def reduced(self) -> "Compound":
        """The compound without the derivatives that the atoms' equations give by lower ones."""
        images = {}
        for i, atom in enumerate(self.atoms):
            if atom.problem is None or not self.highest_order(i):
                continue
            if self.highest_order(i) < atom.problem.order:
                continue
            *lower, lead = atom.problem.coefficients
            rest = sum(c * symbol(i, k) for k, c in enumerate(lower))
            first = {symbol(i, len(lower)): (atom.problem.right_side - rest) / lead}
            image = symbol(i, len(lower))
            for k in range(len(lower), self.highest_order(i) + 1):
                images[symbol(i, k)] = image = substitute(image, first)
                image = self._derived(image)
        return self.like(substitute(self.expression, images))

    def replaced(
        self,
        images: Mapping[int, "Compound"],
        of_formula: Callable[[Expression], "Compound"] | None = None,
    ) -> "Compound":
        """The compound with others in place of the atoms at these indices, and of formulas."""
        parts = [images.get(i) or Compound.of_atom(self.x, a) for i, a in enumerate(self.atoms)]

        def derived(index: int, order: int) -> Compound:
            return derived(index, order - 1).derivative() if order else parts[index]

        return self.fold(
            derived,
            of_formula or (lambda formula: Compound(self.x, formula)),
            lambda a, b: a.combined(b, add),
            lambda a, b: a.combined(b, mul),
            lambda a, n: a.like(a.expression**n),
        )

    def fold(
        self,
        of_derivative: Callable[[int, int], Value],
        of_formula: Callable[[Expression], Value],
        plus: Callable[[Value, Value], Value] = add,
        times: Callable[[Value, Value], Value] = mul,
        power: Callable[[Any, int], Value] = pow,
    ) -> Value:
        """The expression computed in another ring, from its formulas and derivatives of atoms."""
        known = ExpressionTable()

        def value(node: Expression) -> Value:
            return (known.get(node) or known.put(node, [new(node)]))[0]

        def new(node: Expression) -> Value:
            if not (inside := places(node)):
                return of_formula(node)
            name, operands = head(node), node.operands()
            if name == "^":
                return power(value(operands[0]), int(operands[1]))
            if not name:
                return of_derivative(*inside[0])
            parts = [value(operand) for operand in operands if places(operand)]
            if formulas := [operand for operand in operands if not places(operand)]:
                parts.append(value(reduce(add if name == "+" else mul, formulas)))
            return reduce(plus if name == "+" else times, parts)

        return value(self.expression)

    def fraction(self) -> tuple["Compound", "Compound"]:
        """A numerator and a denominator that do not divide by atoms."""
        top, bottom = self.fold(
            lambda i, k: (symbol(i, k), SR.one()),
            lambda formula: (formula, SR.one()),
            lambda a, b: (a[0] * b[1] + a[1] * b[0], a[1] * b[1]),
            lambda a, b: (a[0] * b[0], a[1] * b[1]),
            lambda a, n: (a[n < 0] ** abs(n), a[n >= 0] ** abs(n)),
        )
        return self.like(top), self.like(bottom)

    @cached_property
    def formulas(self) -> list[Expression]:
        """The largest parts that are free of atoms."""
        return self.fold(lambda i, k: [], lambda f: [f], add, add, lambda a, n: a)

    @cached_property
    def parameters(self) -> tuple[Expression, ...]:
        """The symbols that need values before the function has any."""
        inner = (s for atom in self.atoms for s in atom.source.parameters())
        return symbols_in([*self.formulas, *inner], self.x)

    @cached_property
    def is_exact(self) -> bool:
        """Whether no ball takes part."""
        return not _has_ball(self.expression) and all(atom.is_exact for atom in self.atoms)


def _has_ball(formula: Expression) -> bool:
    if formula.is_numeric():
        return hasattr(formula.pyobject(), "rad")
    return any(map(_has_ball, formula.operands()))
