"""Meijer's `G` (DLMF 16.17 to 16.21)."""

from typing import Any, TypeAlias

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...delegation import From
from ..meijer import entries_of, meijer_G
from ..records import NEGATIVE_AXIS, Branching, Cut, Formula, register
from ..tower import Fraction, Translation, families
from .hypergeometric import in_derivatives

Row: TypeAlias = Expression | list[Expression]


def meijer_equation(*arguments: Row) -> list[Expression]:
    r"""`\prod (\theta - b) - (-1)^{p - m - n} z \prod (\theta - a + 1)`."""
    a_first, a_rest, b_first, b_rest = map(entries_of, arguments[:4])
    z, sign = SR(arguments[4]), (-1) ** (len(a_rest) + len(b_first))
    left, right = [-b for b in b_first + b_rest], [1 - a for a in a_first + a_rest]
    return [z**k * (c - sign * z * d) for k, (c, d) in enumerate(in_derivatives(left, right))]


def _derivative(f: Formula, *arguments: Expression) -> Expression:
    r"""`\theta` puts a factor `s` into the integrand, which one gamma function takes up."""
    rows, z = [entries_of(row) for row in arguments[:4]], arguments[4]
    for k, step, sign in ((2, 1, -1), (0, -1, 1), (3, 1, 1), (1, -1, -1)):
        if rows[k]:
            c, moved = rows[k][0], [list(row) for row in rows]
            moved[k][0] = c + step
            return ((c + min(step, 0)) * f(*rows, z) + sign * f(*moved, z)) / z
    return SR.zero()


def _branching(*rows: Expression) -> Branching | None:
    n, other_a, m, other_b = (len(entries_of(row)) for row in rows)
    if n + other_a != m + other_b:
        return NEGATIVE_AXIS
    return Branching((0, -1), (Cut(0),)) if m > other_a else None


def _reduction(c: Translation, *arguments: Any) -> Fraction:
    *rows, z = arguments
    return c.special.value(families.Meijer(*map(len, rows)), [p for r in rows for p in r], z)


register(
    meijer_G,
    arity=5,
    lists=4,
    branching=_branching,
    ball=From("numerics.named", "meijer_ball"),
    is_continued=True,
    derivative=_derivative,
    equation=meijer_equation,
    reduction=_reduction,
    is_contiguous=True,
)
