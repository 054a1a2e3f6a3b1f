"""Expand an elementary formula at a singular end of the interval."""

import operator
from functools import reduce
from typing import Any

from sage.functions.log import exp, log
from sage.rings.complex_arb import ComplexBall
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import from_symbolic, to_symbolic
from ...errors import UndecidedError
from ...symbolic import substitute
from ...symbolic.cuts import avoids_cuts
from ...symbolic.trees import head, is_rational, power, summands
from .germs import Germ
from .monomials import ONE, Monomial
from .taylor_models import Elementary, is_finite


def formula_germ(formula: Expression, t: Expression, reach: ComplexBall, length: int) -> Germ:
    """The germ of a formula in `t`, valid for ``0 < t <= reach``."""
    return _Expander(t, reach, length).germ(formula)


def polar_part(function: Any) -> tuple[dict[int, Any], Expression]:
    """The coefficients of the negative powers of a rational function at 0, and the rest of it."""
    numerator, denominator = function.numerator(), function.denominator()
    order = denominator.valuation()
    denominator >>= order
    start = (numerator * denominator.inverse_series_trunc(order + 1)).truncate(order)
    rest = to_symbolic(((numerator - start * denominator) >> order) / denominator)
    return {k - order: _algebraic(to_symbolic(c)) for k, c in enumerate(start.list())}, rest


class _Expander:
    def __init__(self, t: Expression, reach: ComplexBall, length: int) -> None:
        self.t, self.reach, self.length = t, reach, length

    def germ(self, formula: Expression) -> Germ:
        model = self.model(formula)
        if is_finite(model):
            return Germ([(ONE, model)])
        name, parts = head(formula), formula.operands()
        if name == "+":
            return reduce(operator.add, map(self.germ, parts))
        if name == "*":
            return reduce(operator.mul, map(self.germ, parts))
        if name == "^":
            return self.power(*parts)
        if name == "log":
            order, unit = self.split_power(parts[0])
            logarithm = Germ([(Monomial(logarithm=1), self.model(SR(order)))])
            return logarithm + Germ([(ONE, self.model(log(unit)))])
        if name == "exp":
            return self.exponential(parts[0])
        if name in ("cos", "sin", "cosh", "sinh"):
            unit = 1 if name.endswith("h") else I
            plus, minus = self.exponential(unit * parts[0]), self.exponential(-unit * parts[0])
            if name.startswith("cos"):
                return (plus + minus).times(self.model(SR(1) / 2))
            return (plus - minus).times(self.model(SR(1) / (2 * unit)))
        raise UndecidedError(f"cannot expand {formula} at the singular point")

    def model(self, formula: Expression) -> Polynomial:
        compiled = Elementary(formula, self.t, self.reach.parent())
        return compiled.model_from_zero(self.reach, self.length)

    def power(self, base: Expression, exponent: Expression) -> Germ:
        if exponent.is_numeric() and exponent.pyobject() in ZZ and exponent.pyobject() > 0:
            return reduce(operator.mul, [self.germ(base)] * int(exponent))
        order, unit = self.split_power(base)
        monomial = Monomial.of({}, _algebraic(order * exponent))
        return Germ([(monomial, self.model(power(unit, exponent)))])

    def split_power(self, formula: Expression) -> tuple[int, Expression]:
        """Write a rational function as a power of `t` times one that is nonzero at 0."""
        function = self.rational(formula)
        order = function.numerator().valuation() - function.denominator().valuation()
        return order, to_symbolic(function / function.parent().gen() ** order)

    def exponential(self, argument: Expression) -> Germ:
        polar: dict[Any, Any] = {}
        exponent, smooth = SR.zero(), SR.zero()
        for term in summands(argument.expand()):
            if is_finite(self.model(term)):
                smooth += term
            elif not (factor := term / log(self.t)).has(self.t):
                exponent += factor
            else:
                powers, rest = self.polar_terms(term)
                smooth += rest
                for k, c in powers:
                    polar[k] = polar.get(k, 0) + _algebraic(c)
        return Germ([(Monomial.of(polar, _algebraic(exponent)), self.model(exp(smooth)))])

    def polar_terms(self, term: Expression) -> tuple[list[tuple[Any, Expression]], Expression]:
        """The negative powers of `t` in a term, with their coefficients, and the smooth rest."""
        t = self.t
        degree = t * term.diff(t) / term
        if is_rational(degree) and degree.pyobject() < 0 and avoids_cuts(term, t, 0, 2, along=True):
            return [(degree.pyobject(), substitute(term, {t: 1}))], SR.zero()
        polar, rest = polar_part(self.rational(term))
        return list(polar.items()), rest

    def rational(self, formula: Expression) -> Any:
        functions = from_symbolic([formula], self.t)
        if functions is None:
            raise UndecidedError(f"cannot expand {formula} at the singular point")
        return functions[0]


def _algebraic(constant: Expression) -> Any:
    try:
        return QQbar(constant)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise UndecidedError(f"the exponent {constant} is not an algebraic number") from error
