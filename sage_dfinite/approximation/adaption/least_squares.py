"""Least squares at high precision, with short exact answers."""

from decimal import Context
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...numerics.arithmetic.elimination import solve
from ..setting import BALLS

# A ridge far below the digits that are kept gives unknowns that no row fixes the value 0.
_RIDGE = QQ(2) ** -300
_NOISE = QQ(2) ** -130
_LONGEST_EXACT = 10**15


def least_squares(rows: list[list[ComplexBall]], values: list[ComplexBall]) -> list[ComplexBall]:
    """The unknowns that bring the rows closest to the values."""
    system = matrix(BALLS, [[entry.squash() for entry in row] for row in rows])
    adjoint = system.conjugate_transpose()
    normal = adjoint * system
    for k in range(normal.nrows()):
        normal[k, k] = normal[k, k] * (1 + _RIDGE) if normal[k, k].is_nonzero() else 1
    right = adjoint * matrix(BALLS, len(values), 1, [value.squash() for value in values])
    squashed = [m.apply_map(ComplexBall.squash) for m in (normal, right)]
    (solution,) = solve(*([list(column) for column in m.columns()] for m in squashed))
    return [entry.squash() for entry in solution]


def short_number(value: ComplexBall, digits: int = 10) -> Expression:
    """The fraction that the number evidently is, or else a decimal of so many digits."""
    real, imaginary = (_short(part.mid(), digits) for part in (value.real(), value.imag()))
    return SR(real) + imaginary * I if imaginary else SR(real)


def _short(number: Any, digits: int) -> Any:
    if abs(number) < _NOISE:
        return QQ.zero()
    fraction = RealField(130)(number).nearby_rational(max_error=abs(number) * 2**10 * _NOISE)
    if min(fraction.denominator(), abs(fraction.numerator())) < _LONGEST_EXACT:
        return fraction
    return QQ(Context(digits).create_decimal(str(number)).as_integer_ratio())
