r"""
An eigenvalue problem as it was stated, and as a system `Y' = A(x, \lambda) Y` on pieces.

`Y` holds each unknown and its lower derivatives. Between two pieces it is multiplied by a *jump*,
which is the identity unless a coefficient has an impulse there.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, cmp_to_key
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from sage.rings.complex_arb import CBF
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..saving import saved
from ..solving.printing import derivative_name, linear_text
from ..solving.problem import Trees
from ..solving.systems.system import System
from ..symbolic import is_proven_zero, is_zero, substitute, to_ball
from ..symbolic.linear import Row
from ..symbolic.pieces import impulse_at, inner_point, pieces_of, precedes
from ..symbolic.trees import head, subexpressions

# A factor, the index of an entry of `Y`, and a point. The factor 0 asks for a finite limit.
Term: TypeAlias = tuple[Expression, int, Expression]
Show: TypeAlias = Callable[[object], str]


class Span(NamedTuple):
    """A piece, with the ``jump`` at its left end. A system has no ``coefficients``."""

    left: Expression
    right: Expression
    matrix: list[Row]
    coefficients: Row | None
    jump: list[Row] | None


class EigenProblem:
    """One equation by its coefficients and its unknown, or a system; and the conditions."""

    def __init__(
        self,
        equation: tuple[Row, str] | System,
        x: Expression,
        eigenvalue: Expression,
        conditions: Sequence[Sequence[Term]],
    ) -> None:
        self.equation, self.x, self.eigenvalue = equation, x, eigenvalue
        self.conditions = [list(terms) for terms in conditions]
        if isinstance(equation, System):
            self.coefficients, self.unknowns = None, equation.unknowns
            self.formulas = [entry for row in equation.matrix for entry in row]
        else:
            self.coefficients = self.formulas = list(equation[0])
            self.unknowns = ((equation[1], len(self.formulas) - 1),)
        self.labels = [(name, k) for name, order in self.unknowns for k in range(order)]
        self.size = len(self.labels)
        self._constants = [SR(z) for terms in conditions for term in terms for z in term]
        trees = Trees([x, eigenvalue, *self.formulas, *self._constants])
        self._key = self.unknowns, tuple(map(len, conditions)), trees

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EigenProblem) and self._key == other._key

    def __reduce__(self) -> tuple[object, ...]:
        return saved(EigenProblem, self.equation, self.x, self.eigenvalue, self.conditions)

    @staticmethod
    def _from_saved(*data: object) -> "EigenProblem":
        return EigenProblem(*data)  # type: ignore[arg-type]

    def mapped(self, function: Callable[[Expression], Expression]) -> "EigenProblem":
        """The problem with the function applied to the coefficients, the factors and the points."""
        old = self.equation
        new = (
            old.mapped(function) if isinstance(old, System) else ([*map(function, old[0])], old[1])
        )
        conditions = [[(function(c), k, function(p)) for c, k, p in t] for t in self.conditions]
        return EigenProblem(new, self.x, self.eigenvalue, conditions)

    @cached_property
    def parameters(self) -> list[Expression]:
        """The symbols other than the variable and the eigenvalue."""
        symbols = {str(s): s for f in [*self.formulas, *self._constants] for s in f.variables()}
        return [symbols[name] for name in sorted({*symbols} - {str(self.x), str(self.eigenvalue)})]

    @cached_property
    def points(self) -> list[Expression]:
        """The distinct points of the conditions, as they were given."""
        found: list[Expression] = []
        for point in (p for terms in self.conditions for _, _, p in terms):
            if not any(is_same_point(point, known) for known in found):
                found.append(point)
        return found

    @cached_property
    def interval(self) -> list[Expression]:
        """The two ends, in order."""
        for point in self.points:
            if not point.is_infinity() and not to_ball(point, CBF).imag().is_zero():
                raise ValueError(f"the ends of the interval must be real, unlike {point}")
        return sorted(self.points, key=cmp_to_key(lambda a, b: -1 if precedes(a, b) else 1))

    def rows_at(self, point: Expression) -> list[Row]:
        """For each condition, the factors of `Y` at one end."""
        rows = [[SR.zero()] * self.size for _ in self.conditions]
        for row, terms in zip(rows, self.conditions, strict=True):
            for c, k, p in terms:
                row[k] += c if is_same_point(p, point) else 0
        return rows

    def conditions_at(self, point: Expression) -> list[list[Term]]:
        """The conditions that involve one end."""
        return [t for t in self.conditions if any(is_same_point(p, point) for _, _, p in t)]

    @cached_property
    def spans(self) -> list[Span]:
        """The pieces, from left to right."""
        pieces, size = pieces_of(self.formulas, self.x, *self.interval), self.size
        if self.coefficients is None:
            if any(head(n) == "dirac_delta" for f in self.formulas for n in subexpressions(f)):
                raise UndecidedError("impulses are supported in a single equation, not in a system")
            rows = [slice(k * size, (k + 1) * size) for k in range(size)]
            return [Span(a, b, [f[row] for row in rows], None, None) for a, b, f in pieces]
        if any(is_zero(piece.formulas[-1]) for piece in pieces):
            raise ValueError("the highest derivative vanishes on a piece of the interval")
        jumps = [self._jump(a.right, a.formulas[-1], b.formulas[-1]) for a, b in pairwise(pieces)]
        return [
            Span(a, b, _companion(f), f, jump)
            for (a, b, f), jump in zip(pieces, [None, *jumps], strict=True)
        ]

    @cached_property
    def mirror(self) -> Expression | None:
        """The middle of the interval, if a single smooth equation is symmetric about it."""
        left, right = self.interval
        if (
            self.coefficients is None
            or len(self.spans) > 1
            or left.is_infinity() != right.is_infinity()
        ):
            return None
        middle = inner_point(left, right)
        for k, entry in enumerate(self.spans[0].matrix[-1]):
            image = substitute(entry, {self.x: 2 * middle - self.x})
            if not is_proven_zero(image - (-1) ** (self.size - k) * entry):
                return None
        return middle

    def clear_of_jumps(self, point: Expression) -> Expression:
        """The point, or one beside it if a piece starts there."""
        starts = (span for span in self.spans[1:] if is_same_point(span.left, point))
        return next((inner_point(span.left, span.right) for span in starts), point)

    def _jump(self, point: Expression, before: Expression, after: Expression) -> list[Row] | None:
        """An impulse may multiply `y`, or come from differentiating a leading coefficient."""
        sizes = [impulse_at(c, self.x, point) for c in self.formulas]
        if all(size.is_trivial_zero() for size in sizes):
            return None
        before, after = (substitute(f, {self.x: point}) for f in (before, after))
        *sizes, last, top = sizes
        if not sizes or not all(map(is_zero, [*sizes[1:], top, after - before - last])):
            raise ValueError(
                f"the impulse at {point} meets a jump, and their product has no meaning: an "
                "impulse may multiply the unknown, or come from a term such as (p y')'"
            )
        jump = [[SR(int(i == j)) for j in range(self.size)] for i in range(self.size)]
        jump[-1][0], jump[-1][-1] = -sizes[0] / after, before / after
        return jump

    def text(self, show: Show = str) -> str:
        """The equation and the conditions, as a user writes them."""
        names = [derivative_name(name, k, show) for name, k in self.labels]
        if isinstance(self.equation, System):
            lines = [self.equation.text(show)]
        else:
            every = [*names, derivative_name(self.equation[1], self.size, show)]
            lines = [f"{linear_text([*zip(self.formulas, every, strict=True)][::-1], show)} = 0"]
        for terms in self.conditions:
            calls = [(c, f"{names[k]}({point_text(p, show)})") for c, k, p in terms]
            if all(c.is_trivial_zero() for c, _ in calls):
                lines.append(f"|{calls[0][1]}| < {point_text(SR('oo'), show)}")
            else:
                lines.append(f"{linear_text(calls, show)} = 0")
        return ", ".join(lines)


def is_same_point(first: Expression, second: Expression) -> bool:
    """Whether two points, which may be infinite, are equal."""
    if first.is_infinity() or second.is_infinity():
        return str(first) == str(second)
    gap = first - second
    is_apart = not gap.variables() and to_ball(gap, CBF).is_nonzero()
    return not is_apart and (gap.is_trivial_zero() or is_zero(gap))


def point_text(point: Expression, show: Show = str) -> str:
    """A point as a user writes it."""
    return show(point).replace("Infinity", "oo").removeprefix("+")


def _companion(coefficients: Row) -> list[Row]:
    *lower, lead = coefficients
    every = range(len(lower))
    return [*([SR(int(j == i)) for j in every] for i in every[1:]), [-c / lead for c in lower]]
