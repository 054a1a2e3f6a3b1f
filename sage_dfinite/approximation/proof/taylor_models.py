r"""
Taylor models of elementary formulas.

A Taylor model of `f` on a real range is a polynomial `P` with ball coefficients such that
`f(u) \in P(u)` for each `u` of the range. The remainder is not kept apart: by Lagrange's
formula it is one more coefficient, the last, enclosed over the whole range. Sums, products,
substitutions and integrals from 0 of models are models; derivatives are not.
"""

import operator
from functools import reduce

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...numerics.arithmetic.elementary import FUNCTIONS, Series, logarithm, reciprocal, undefined
from ...symbolic import to_ball
from ...symbolic.cuts import is_off_cuts
from ...symbolic.cuts.obstacles import obstacles
from ...symbolic.trees import head, is_integer


class Elementary:
    """An elementary expression in one variable, compiled for arithmetic on ball series."""

    def __init__(self, expression: Expression, x: Expression, field: ComplexBallField) -> None:
        self.field, self.ring, self._x = field, field["u"], x
        self._series = self._compile(expression)

    def __call__(self, point: ComplexBall) -> ComplexBall:
        return self._series(self.ring([point]), 1)[0]

    def series(self, centre: ComplexBall, scale: ComplexBall, length: int) -> Polynomial:
        """The first Taylor coefficients of ``f(centre + scale u)``."""
        return self._series(self.ring([centre, scale]), length).truncate(length)

    def model(self, centre: ComplexBall, radius: ComplexBall, length: int) -> Polynomial:
        """A model of ``f(centre + radius u)`` for `-1 <= u <= 1`."""
        whole = centre + radius * unit_range(self.field)
        return lagrange_model(self._series, centre, radius, whole, length)

    def model_from_zero(self, reach: ComplexBall, length: int) -> Polynomial:
        """A model of ``f(u)`` for ``0 <= u <= reach``."""
        zero = self.field.zero()
        return lagrange_model(self._series, zero, self.field.one(), zero.union(reach), length)

    def _compile(self, expression: Expression) -> Series:
        if not expression.has(self._x):
            constant = self.ring([to_ball(expression, self.field)])
            return lambda x, n: constant
        name = head(expression)
        if not name:
            return lambda x, n: x
        if name == "^":
            return self._compile_power(*expression.operands())
        if name in ("+", "*"):
            parts = [self._compile(part) for part in expression.operands()]
            if name == "+":
                return lambda x, n: reduce(operator.add, (part(x, n) for part in parts))
            return lambda x, n: reduce(
                lambda f, g: f._mul_trunc_(g, n), (part(x, n) for part in parts)
            )
        outer = FUNCTIONS.get(name)
        if outer is None or len(expression.operands()) > 1:
            return self._compile_special(expression)
        inner = self._compile(expression.operands()[0])
        return lambda x, n: outer(inner(x, n), n)

    def _compile_special(self, expression: Expression) -> Series:
        """Special functions have values, where they are analytic, but no models."""
        if any(kind == "unknown" for _, kind in obstacles(expression, self._x)):
            raise UndecidedError(f"cannot tell where {expression} is analytic")

        def series(x: Polynomial, n: int) -> Polynomial:
            if n > 1:
                raise UndecidedError(
                    f"errors are bounded for elementary formulas, not {expression}"
                )
            if not is_off_cuts(expression, self._x, x[0]):
                return undefined(x, 1)
            return self.ring([to_ball(expression, self.field, {self._x: x[0]})])

        return series

    def _compile_power(self, base: Expression, exponent: Expression) -> Series:
        inner = self._compile(base)
        if is_integer(exponent):
            k = ZZ(exponent.pyobject())
            if k >= 0:
                return lambda x, n: inner(x, n).power_trunc(k, n)
            return lambda x, n: reciprocal(inner(x, n), n).power_trunc(-k, n)
        power = self._compile(exponent)
        return lambda x, n: logarithm(inner(x, n), n)._mul_trunc_(power(x, n), n)._exp_series(n)


def lagrange_model(
    series: Series, centre: ComplexBall, scale: ComplexBall, whole: ComplexBall, length: int
) -> Polynomial:
    """A model in `u` of a function of ``centre + scale u``, while that stays in ``whole``."""
    ring = centre.parent()["u"]
    remainder = series(ring([whole, scale]), length + 1)[length]
    return series(ring([centre, scale]), length).truncate(length) + (ring([remainder]) << length)


def unit_range(field: ComplexBallField) -> ComplexBall:
    """The real ball from -1 to 1."""
    return field(field.base().zero().add_error(1))


def model_range(model: Polynomial) -> ComplexBall:
    """All values of a model on `[-1, 1]`."""
    return model(unit_range(model.base_ring()))


def is_finite(model: Polynomial) -> bool:
    """Whether a model says anything at all."""
    return bool(model_range(model).above_abs().is_finite())


def shortened(model: Polynomial, length: int) -> Polynomial:
    """A model on `[-1, 1]` with at most ``length`` coefficients."""
    dropped = model_range(model >> length) * unit_range(model.base_ring())
    return model.truncate(length) + dropped


def halved(model: Polynomial, side: int) -> Polynomial:
    """The model on the left (``side=-1``) or right (``side=1``) half of `[-1, 1]`."""
    return model(model.parent()([side, 1]) / 2)


def reciprocal_model(model: Polynomial, length: int) -> Polynomial:
    """A model of the reciprocal on `[-1, 1]`; it is not finite if the range is too wide."""
    ring = model.parent()
    guess = reciprocal(ring([c.squash() for c in model.list()]), length)
    defect = model_range(1 - model * guess)
    return guess + model_range(guess) * defect / (1 - defect)


def upper(ball: ComplexBall | RealBall) -> RealBall:
    """An upper bound of the modulus; infinite where the ball is undefined."""
    bound = ball.above_abs()
    return bound if bound.is_finite() else bound.parent()("inf")
