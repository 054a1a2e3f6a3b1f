"""Values of a formula in which its terms do not cancel: balls, with the precision that it takes."""

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.complex_mpfr import ComplexField, ComplexNumber
from sage.rings.real_mpfr import RealField, RealNumber
from sage.symbolic.expression import Expression

from ..symbolic import to_ball

_DOUBLE_BITS = 53
_PRECISION_FACTORS = (2, 8, 32, 128)


def sharp_ball(
    formula: Expression, x: Expression, point: ComplexBall, bits: int = _DOUBLE_BITS
) -> ComplexBall:
    """The value at an exact point, to so many bits unless it is zero or not defined."""
    for factor in _PRECISION_FACTORS:
        ball = to_ball(formula, ComplexBallField(factor * (bits + 8)), {x: point})
        if ball.accuracy() > bits + 4:
            break
    return ball


def rounded_value(
    formula: Expression, x: Expression, point: complex | RealNumber | ComplexNumber
) -> RealNumber | ComplexNumber:
    """The value at a floating-point number, with the precision of that number."""
    bits = point.prec() if isinstance(point, RealNumber | ComplexNumber) else _DOUBLE_BITS
    floats = ComplexField(bits)
    ball = sharp_ball(formula, x, ComplexBallField(bits)(floats(point)), bits)
    if not ball.above_abs().is_finite():
        return RealField(bits)("NaN")
    value = floats(
        *(0 if part.contains_zero() else part.mid() for part in (ball.real(), ball.imag()))
    )
    return value if value.imag() or floats(point).imag() else value.real()
