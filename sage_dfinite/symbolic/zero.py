"""
Deciding whether an expression vanishes, and whether it solves an equation.

"Zero" is proven by reduction in a :mod:`~sage_dfinite.symbolic.tower` of kernels, and holds on the
principal branches wherever the expression is defined, for all values of its symbols. So
``sqrt(x^2) - x`` is not zero. "Not zero" is proven by a ball that excludes zero.
"""

from collections.abc import Callable, Sequence
from math import prod
from random import Random
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ..delegation import From
from ..errors import UndecidedError
from .balls import to_ball
from .tower import Fraction, Translation, translated
from .trees import head, rebuild, subexpressions

_PRECISIONS = (64, 256, 2048)
_POINTS = 4
_EXPONENTIALS = 12
_ON_REALS = ("heaviside", "unit_step", "sgn", "floor", "ceil", "frac", "max", "min", "dirac_delta")
# A user's function with one of these is no longer arbitrary.
_RULES = ("_eval_", "_evalf_", "_derivative_", "_tderivative_", "_power_")
_is_zero_by_steps = From("symbolic.pieces.sums", "is_zero_by_steps")


def is_solution(
    coefficients: Sequence[Any], expression: Any, x: Expression, right_side: Any = 0
) -> bool:
    """
    Whether it is proven that ``sum(coefficients[k] * expression^(k)) == right_side``.

    The proof holds for generic values of the parameters, on every region where the expression
    is analytic in ``x``. ``False`` means that no proof was found.

    EXAMPLES::

        sage: from sage_dfinite.symbolic import is_solution
        sage: n = var('n')
        sage: is_solution([x^2 - n^2, x, x^2], bessel_Y(n, x), x)
        True
        sage: is_solution([1, 0, 1], x*sin(x), x, right_side=2*cos(x))
        True
        sage: is_solution([-1, 1], x*exp(x), x)
        False
    """

    def residual_vanishes(_: Translation, fractions: list[Fraction]) -> bool:
        function, right, *factors = fractions
        residual = -right
        for k, factor in enumerate(factors):
            function = function.derivative() if k else function
            residual += factor * function
        return residual.is_zero()

    return _proves(residual_vanishes, [expression, right_side, *coefficients], x)


def is_proven_zero(expression: Any) -> bool:
    """
    Whether exact reduction shows that the expression is zero. ``False`` proves nothing.

    EXAMPLES::

        sage: from sage_dfinite.symbolic import is_proven_zero
        sage: is_proven_zero(sin(2*x) - 2*sin(x)*cos(x))
        True
    """
    expression = SR(expression)
    if expression.is_trivial_zero():
        return True
    return _proves(lambda _, fractions: fractions[0].is_zero(), [expression])


def is_zero(expression: Any) -> bool:
    """
    Whether the expression is zero for all values of its symbols and arbitrary functions.

    Both answers are proven.

    EXAMPLES::

        sage: from sage_dfinite.symbolic import is_zero
        sage: is_zero(sin(2) - 2*sin(1)*cos(1))
        True
        sage: is_zero(exp(pi*sqrt(163)) - 640320^3 - 744)
        False
        sage: is_zero(sqrt(x^2) - x)
        False
        sage: is_zero(dilog(1/3) + dilog(2/3) + log(1/3)*log(2/3) - pi^2/6)
        Traceback (most recent call last):
        ...
        UndecidedError: cannot decide whether ... is zero
    """
    expression = SR(expression)
    if expression.is_numeric() and expression.is_exact():
        return bool(expression.pyobject() == 0)
    if _has_nonzero_value(expression, _PRECISIONS[0], 1):
        return False
    if is_proven_zero(expression) or _is_vanishing_logarithm(expression):
        return True
    if any(_has_nonzero_value(expression, bits, _POINTS) for bits in _PRECISIONS):
        return False
    if _proves(lambda _, fractions: fractions[0].is_surely_nonzero(), [expression]):
        return False
    if _has_steps(expression) and (found := _is_zero_by_steps(expression)) is not None:
        return found
    raise UndecidedError(f"cannot decide whether {expression} is zero")


def _has_steps(expression: Expression) -> bool:
    return any(head(node) in _ON_REALS for node in subexpressions(expression))


def _proves(
    claim: Callable[[Translation, list[Fraction]], bool],
    expressions: Sequence[Any],
    x: Expression | None = None,
) -> bool:
    try:
        return translated(claim, [SR(e) for e in expressions], x)
    except (UndecidedError, ZeroDivisionError, OverflowError):
        return False


def _has_nonzero_value(expression: Expression, precision: int, points: int) -> bool:
    field, random, symbols = ComplexBallField(precision), Random(0), expression.variables()
    expression = _with_sample_functions(expression)

    # Steps have values on the real line alone.
    is_real = _has_steps(expression)

    def coordinate(reach: int) -> Any:
        return QQ((random.randint(-reach, reach) | 1, 1024))

    for attempt in range(points if symbols else 1):
        reach = 1024 << attempt
        signs = (-1) ** attempt
        values = {s: field(signs * abs(coordinate(reach)), coordinate(reach)) for s in symbols}
        if is_real:
            values = {s: field(z.real() * 4**attempt) for s, z in values.items()}
        try:
            if to_ball(expression, field, values).is_nonzero():
                return True
        except UndecidedError:
            return False
    return False


def _with_sample_functions(expression: Expression) -> Expression:
    """The expression with a sum of exponentials put for each arbitrary function."""
    function = expression.operator()
    if function is None:
        return expression
    old = expression.operands()
    operands = [_with_sample_functions(operand) for operand in old]
    derived = []
    if isinstance(function, FDerivativeOperator):
        function, derived = function.function(), function.parameter_set()
    if isinstance(function, SymbolicFunction) and not any(hasattr(function, r) for r in _RULES):
        random, total = Random(function.name()), SR.zero()
        for _ in range(_EXPONENTIALS):
            rates = [QQ((random.randint(-999, 999), 512)) for _ in operands]
            exponent = sum((r * a for r, a in zip(rates, operands, strict=True)), SR.zero())
            total += prod(rates[i] for i in derived) * exponent.exp()
        return total
    unchanged = all(a.is_trivially_equal(b) for a, b in zip(old, operands, strict=True))
    return expression if unchanged else rebuild(expression, operands)


def _is_vanishing_logarithm(constant: Expression) -> bool:
    """A small number whose exponential is 1 is zero: this finds relations among logarithms."""
    if constant.variables():
        return False

    def claim(translation: Translation, fractions: list[Fraction]) -> bool:
        tower, value = translation.tower, fractions[0]
        scale = value.clearing_factor()
        if not to_ball(scale * constant, ComplexBallField(256)).above_abs() < 1:
            return False
        exp = translation.exponentials.exp
        return any((exp(value * scale * unit) - 1).is_zero() for unit in (1, tower.i()))

    return _proves(claim, [constant])
