r"""
The germ of a closed form at a point, where the formula itself may be undefined.

The limit of `\sin(x)/x` or of `\sqrt{x} J_{-1/4}(x^2)` at 0 is read off the germ. Functions are
expanded by Taylor's formula where they are analytic. At its singular point 0, a special function is
first rewritten in powers, logarithms and hypergeometric series.
"""

from collections.abc import Callable
from functools import reduce
from operator import add, mul
from typing import Any

from sage.arith.misc import factorial
from sage.functions.log import exp, log
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..derivatives import derivative, next_derivative
from ..records import Series, record_of
from ..singular_arguments import argument_of, is_meromorphic, is_singular_argument
from ..trees import (
    ExpressionTable,
    as_power,
    call,
    head,
    is_integer,
    is_rational,
    multiplicands,
    power,
    rebuild,
    substitute,
)
from ..zero import is_zero
from .germ import ONE, Germ, Monomial, TooFewTerms

_EXTRA_TERMS = (0, 2, 6, 14, 30, 62, 126)


def expand_at(
    expression: Expression, x: Expression, point: Expression, order: Any, side: int = 1
) -> Germ:
    """
    The terms below degree ``order`` of the expression at ``x = point + side*t``.

    An antiderivative that is left standing is taken without a constant term.
    """
    for extra in _EXTRA_TERMS:
        try:
            germ = _Expansion(x, point, side, max(order, 1) + extra).germ(SR(expression))
        except TooFewTerms:
            continue
        if germ.order >= order:
            return germ.truncated(order)
    raise UndecidedError(f"cannot expand {expression} at {x} = {point}")


def composed(outer: Expression, z: Expression, inner: Germ, terms: Any) -> Germ:
    """A formula without integrals at ``z = inner``, with series of about so many terms."""
    # A symbol for the point rules out the short cuts for a shifted variable.
    expansion = _Expansion(z, z, 1, terms)
    expansion._variable = inner
    return expansion.germ(outer)


def in_series_at(function: Expression, point: int) -> Expression | None:
    """A special function in powers and hypergeometric series, if it has that form at the point."""
    record = record_of(function)
    if record is None or point not in record.series:
        return None
    series = record.series[point](*function.operands())
    return None if isinstance(series, Series) else series


def in_series_at_zero(function: Expression) -> Expression | None:
    """The form at the point 0."""
    return in_series_at(function, 0)


class _Expansion:
    def __init__(self, x: Expression, point: Expression, side: int, terms: Any) -> None:
        self._x, self._point, self._side, self._terms = x, point, side, terms
        self._variable = Germ([(ONE, point), (Monomial(QQ.one()), side)])
        self._known = ExpressionTable()

    def germ(self, expression: Expression) -> Germ:
        if not expression.has(self._x):
            return Germ.constant(expression)
        return self._known.get(expression) or self._known.put(expression, self._new(expression))

    def _new(self, expression: Expression) -> Germ:
        name, operands = head(expression), expression.operands()
        if not name:
            return self._variable
        if name == "+" and (polynomial := self._rational_polynomial(expression)) is not None:
            return polynomial
        if name in ("+", "*"):
            return reduce(add if name == "+" else mul, map(self.germ, operands))
        if name == "^":
            return self._power(*operands)
        if name == "exp":
            return self._exp(self.germ(operands[0]))
        if name == "log":
            return self._log(self.germ(operands[0]))
        if name == "integrate" and len(operands) == 2:
            return self.germ(operands[0]).integral().scaled(self._side)
        if name == "integrate":
            return self._definite_integral(expression)
        record = record_of(expression)
        if record is not None and record.definition is not None and is_meromorphic(expression):
            return self.germ(record.definition(*operands))
        return self._function(expression)

    def _rational_polynomial(self, expression: Expression) -> Germ | None:
        """The germ by a Taylor shift in FLINT, for the long coefficients of research equations."""
        if not is_rational(self._point) or len(expression.variables()) > 1:
            return None
        terms = [_as_monomial(term, self._x) for term in expression.operands()]
        if None in terms:
            return None
        ring = QQ["t"]
        polynomial = ring(dict(filter(None, terms)))
        shifted = polynomial(self._side * ring.gen() + QQ(self._point.pyobject()))
        order = ZZ(shifted.valuation() + QQ(self._terms).ceil())
        pairs = ((Monomial(QQ(k)), c) for k, c in shifted.truncate(order).dict().items())
        return Germ(pairs, order if shifted.degree() >= order else Infinity)

    def _definite_integral(self, integral: Expression) -> Germ:
        slope = self.germ(derivative(integral, self._x)).without_hidden_zeros(below=0)
        if slope.valuation() <= -1 or any(m.shift.value.variables() for m in slope.terms):
            raise UndecidedError(f"{integral} may diverge at {self._x} = {self._point}")
        value = substitute(integral, {self._x: self._point})
        is_empty = is_zero(value.operands()[2] - value.operands()[3])
        return Germ.constant(0 if is_empty else value) + slope.integral().scaled(self._side)

    def _power(self, base: Expression, exponent: Expression) -> Germ:
        if exponent.has(self._x):
            return self._exp(self.germ(exponent) * self._log(self.germ(base)))
        germ = self.germ(base)
        if is_integer(exponent) and 0 < ZZ(exponent) < 5:
            return reduce(mul, [germ] * ZZ(exponent))
        c, first, rest = germ.factored()
        binomials = [SR.one()]

        def binomial(k: int) -> Expression:
            if k:
                binomials.append(binomials[-1] * (exponent - k + 1) / k)
            return binomials[k]

        leading = Germ([(Monomial.of(first.exponent() * exponent), power(c, exponent))])
        return leading * self._series(rest, binomial)

    def _series(self, small: Germ, coefficient: Callable[[int], Any]) -> Germ:
        return small.substituted_into(coefficient, self._terms if small.terms else small.order)

    def _log(self, germ: Germ) -> Germ:
        c, first, rest = germ.factored()
        leading = Germ([(ONE, log(c)), (Monomial(QQ.zero(), 1), first.exponent())])
        return leading + self._series(rest, lambda k: QQ((-((-1) ** k), k)) if k else 0)

    def _exp(self, germ: Germ) -> Germ:
        logarithm = Monomial(QQ.zero(), 1)
        exponent = germ[logarithm]
        c, small = _limit_and_rest(germ + Germ([(logarithm, -exponent)]))
        leading = Germ([(Monomial.of(exponent), call(exp, c))])
        return leading * self._series(small, lambda k: 1 / factorial(k))

    def _function(self, expression: Expression) -> Germ:
        operands, record = expression.operands(), record_of(expression)
        varying = [k for k, operand in enumerate(operands) if operand.has(self._x)]
        if (
            len(varying) > 1
            or record
            and record.branching
            and not argument_of(expression).has(self._x)
        ):
            raise UndecidedError(f"cannot expand {expression}")
        c, small = _limit_and_rest(self.germ(operands[varying[0]]))
        for point, series in record.series.items() if record else ():
            if is_zero(c - point):
                return self._of_series(series(*operands))
        if is_singular_argument(expression, c):
            raise UndecidedError(f"cannot expand {expression} where its argument is {c}")
        z = SR.symbol("expanded_argument")
        operands[varying[0]] = z
        derivatives = [rebuild(expression, operands)]

        def taylor(k: int) -> Expression:
            if k:
                derivatives.append(next_derivative(derivatives[-1] / k, z))
            return _value(derivatives[k], z, c)

        return self._series(small, taylor)

    def _of_series(self, series: Expression | Series) -> Germ:
        if not isinstance(series, Series):
            return self.germ(series)
        total = self._series(_limit_and_rest(self.germ(series.small))[1], series.coefficient)
        return self.germ(series.closed) + self.germ(series.factor) * total


def _as_monomial(term: Expression, x: Expression) -> tuple[int, Any] | None:
    """The `k` and the rational `c` of a term `c x^k`."""
    factors = multiplicands(term)
    c = QQ(factors.pop().pyobject()) if is_rational(factors[-1]) else QQ.one()
    if len(factors) != 1:
        return None if factors else (0, c)
    base, k = as_power(factors[0])
    return (int(k), c) if base.is_trivially_equal(x) and is_integer(k) and ZZ(k) > 0 else None


def _limit_and_rest(germ: Germ) -> tuple[Expression, Germ]:
    limit = germ[ONE]
    rest = Germ(((m, c) for m, c in germ.terms.items() if m != ONE), germ.order)
    rest = rest.without_hidden_zeros()
    if any(m.shift for m in rest.terms) or rest.valuation() <= 0:
        raise UndecidedError("the function has no expansion in powers and logarithms")
    return limit, rest


def _value(expression: Expression, z: Expression, c: Expression) -> Expression:
    try:
        return substitute(expression, {z: c})
    except (ValueError, ZeroDivisionError) as error:
        raise UndecidedError(f"{expression} has no value at {c}") from error
