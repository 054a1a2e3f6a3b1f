"""The floating-point value of a definite integral, for Sage's ``n()``. It is not proven."""

import mpmath
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField, ComplexNumber
from sage.rings.real_mpfr import RealNumber
from sage.symbolic.expression import Expression

from ..errors import UndecidedError
from .balls import to_ball
from .trees import substitute

_GUARD_BITS = 10
_MOST_PIECES = 256


def quadrature(
    integrand: Expression, t: Expression, start: Expression, end: Expression, precision: int
) -> RealNumber | ComplexNumber:
    """The integral along the straight line, with the principal values of the integrand."""
    numbers, balls = ComplexField(2 * precision), ComplexBallField(2 * precision)
    first, length = numbers(start.n(2 * precision)), numbers((end - start).n(2 * precision))
    context = mpmath.MPContext()
    context.prec = precision + _GUARD_BITS

    def value(share: mpmath.mpf) -> mpmath.mpc:
        point = first + length * numbers.base_ring()(str(context.nstr(share, precision)))
        try:
            ball = to_ball(integrand, balls, {t: balls(point)})
            number = ball.mid()
        except UndecidedError:
            number = numbers(substitute(integrand, {t: point}).n(precision))
        return context.mpc(str(number.real()), str(number.imag()))

    # Gauss's rule is the quicker, and the other copes with a singular end.
    pieces, total = [(context.zero, context.one)], context.zero
    for _ in range(_MOST_PIECES):
        a, b = pieces.pop()
        method = "gauss-legendre" if b - a > 2**-5 or a > 0 and b < 1 else "tanh-sinh"
        part, error = context.quad(value, [a, b], method=method, error=True, maxdegree=5)
        if error <= context.ldexp(abs(part) + abs(total), -precision + 4) + 2 * context.eps:
            total += part
        else:
            pieces += [((a + b) / 2, b), (a, (a + b) / 2)]
        if not pieces:
            result = ComplexField(precision)(length * numbers(str(total.real), str(total.imag)))
            return result if result.imag() else result.real()
    raise ValueError(f"the integral of {integrand} from {start} to {end} does not converge")
