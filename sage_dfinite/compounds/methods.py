"""The work behind the methods that all function objects share."""

from numbers import Integral
from typing import Any

from sage.rings.complex_arb import ComplexBall
from sage.rings.complex_double import ComplexDoubleElement
from sage.rings.complex_mpfr import ComplexField, ComplexNumber
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealField, RealNumber
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..function import Function
from ..numerics.arithmetic.inputs import as_number, checked_digits
from ..operators import DifferentialOperator
from ..operators.infinity import is_infinity
from ..operators.reading import read_expression
from ..solving import Solution
from ..solving.calculus.series import checked_length
from ..solving.reports import pictures
from ..solving.values import floats
from ..solving.values.route import values_of
from ..symbolic import substitute
from .approach import over_ball
from .compound import Compound, symbol
from .element import CompoundFunction
from .ends import symbolic_limit
from .pieces import has_pieces, stretches
from .power_series import as_series
from .ring import FunctionRing


def derivative(function: Function, order: int) -> CompoundFunction:
    """The derivative of that order."""
    element = FunctionRing(function.variable())(function)
    for _ in range(order):
        element = element._same(element._compound.derivative())
    return element


def applied(operator: DifferentialOperator, function: Function) -> CompoundFunction:
    """The value `L(f)`."""
    if str(x := operator.parent().symbol()) != str(function.variable()):
        raise TypeError(f"the operator is in {x}, and the function in {function.variable()}")
    ring = FunctionRing(x)
    total, term = ring.zero(), ring(function)
    for k, c in enumerate(operator.symbolic_coefficients()):
        term = term.derivative() if k else term
        total += ring(c) * term
    return total


def function_of(compound: Compound) -> Function:
    """The function object of a compound: its one atom, if it is no more than that."""
    if compound.expression.is_trivially_equal(symbol(0, 0)):
        return compound.atoms[0].source
    ring = FunctionRing(compound.x)
    return ring.element_class(ring, compound)


def pieces(
    function: Function, left: object, right: object
) -> list[tuple[Expression, Expression, Function]]:
    """The analytic functions that make up a function on a real interval."""
    found = stretches(function._compound, read_expression(left), read_expression(right))
    if not has_pieces(function._compound):
        return [(found[0].left, found[0].right, function)]
    return [(a, b, function_of(compound)) for a, b, compound in found]


def jet(function: Function, point: Any, length: Integral, digits: Integral) -> list[ComplexBall]:
    """The first Taylor coefficients, as complex balls."""
    if isinstance(function, Solution) and not (number := as_number(point)).is_exact:
        principal = over_ball(function._compound, number.coarse)
        if principal is not function._compound:
            function = function._common(function)
    return values_of(function).jet(point, checked_length(length), checked_digits(digits))


def call(function: Function, point: Any) -> Any:
    """The value, of the kind that the argument has."""
    if isinstance(point, Function):
        return composed(function, point)
    if isinstance(point, RealNumber | ComplexNumber):
        bits = point.prec()
        ball = function.evaluate(point, digits=bits // 3 + 2)
        is_real = isinstance(point, RealNumber) and ball.imag().contains_zero()
        return RealField(bits)(ball.real().mid()) if is_real else ComplexField(bits)(ball.mid())
    if isinstance(point, float | complex | RealDoubleElement | ComplexDoubleElement):
        return floats.doubles(values_of(function), [point])[0]
    if function.parameters() and is_infinity(point):
        return symbolic_limit(function, SR(point))
    if function.parameters() or isinstance(point, Expression) and point.free_variables():
        return substitute(function.expression(), {function.variable(): point})
    return function.evaluate(point)


def composed(function: Function, inner: Expression | Function) -> Any:
    """The function at a constant, or as a power series at another function of its variable."""
    if isinstance(inner, Expression) and not inner.has(function.variable()):
        return call(function, inner)
    try:
        return as_series(function)(inner)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"subs and calls compose power series at 0 ({error}): for others use expression()"
        ) from None


def plot(function: Function, interval: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """The graph over an interval."""
    low, high = pictures.plot_range(interval, options)
    return pictures.real_plot(values_of(function), low, high, **options)


def complex_plot(function: Function, real: Any, imaginary: Any, options: dict[str, Any]) -> Any:
    """The picture over a rectangle."""
    return pictures.complex_plot(values_of(function), real, imaginary, **options)
