"""The floating-point value of a definite integral, for Sage's ``n()``. It is not proven."""

from math import copysign, isfinite, isinf, nan

import mpmath
from sage.calculus.integration import numerical_integral
from sage.ext.fast_callable import fast_callable
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField, ComplexNumber
from sage.rings.infinity import Infinity
from sage.rings.real_mpfr import RealNumber
from sage.symbolic.expression import Expression

from ..errors import UndecidedError
from .balls import to_ball
from .trees import substitute

_GUARD_BITS = 10
_MOST_PIECES = 256
_FAILURES = (TypeError, ValueError, ArithmeticError, NotImplementedError)


def real_quadrature(
    integrand: Expression, t: Expression, start: Expression, end: Expression
) -> float | None:
    """The integral in doubles, quick enough for a plot; ``None`` unless all is real and settles."""

    def value(point: float) -> float:
        # Sage's integrator would print the error and go on with the value 0.
        try:
            return float(compiled(point))
        except _FAILURES:
            return nan

    try:
        compiled, a, b = fast_callable(integrand, vars=[t], domain=float), float(start), float(end)
    except _FAILURES:
        return None
    if isfinite(a + b) and not isfinite(value((a + b) / 2)):
        return None
    limits = (Infinity * int(copysign(1, p)) if isinf(p) else p for p in (a, b))
    total, error = numerical_integral(value, *limits, eps_abs=1e-14, eps_rel=1e-13)
    return total if isfinite(total) and error <= 1e-11 * max(1, abs(total)) else None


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
