r"""
From symbolic expressions to series.

Parts of a power series may have poles, fractional powers and foreign constants, as in
`\sqrt{\pi} \operatorname{erf}(\sqrt{x})/\sqrt{x}`. So each part becomes a :class:`Germ`, and only
the whole must be a power series. Branches are the principal ones, for small positive `x`.
An expression names its series only if it holds all around 0, or if no other formula is known.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from math import factorial, prod
from typing import Any, NamedTuple

from sage.functions.log import exp, log
from sage.functions.trig import arctan, cos, sin
from sage.rings.complex_arb import CBF, ComplexBallField
from sage.structure.element import Expression
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from ...constants import as_integer, as_rational
from ...errors import UndecidedError
from ...symbolic import derivative, is_proven_zero, substitute, to_ball
from ...symbolic import is_zero as is_zero_constant
from ...symbolic.cuts.turning import lifted
from ...symbolic.records import Record, record_of
from ...symbolic.trees import ExpressionTable, call, head, is_same_tree, power, rebuild, summands
from ..algebra import closures
from ..series.blocks import Solution, exponential, integral, sine
from ..series.formulas import formula
from ..series.nodes import ONE, ZERO, Named, Node, OneSided, Polynomial, X, as_node, total
from ..series.recursion import Recursion
from ..series.scalars import Z, constant, symbolic
from .branches import NotAnalytic, Turns, combined, of_power, side_of_cut, starts_on_cut

_LARGEST_ROOT = 12
_BALLS = ComplexBallField(256)
_ARGUMENT = SR.symbol("argument_of_polynomial")


class Germ(NamedTuple):
    """``scale * x^exponent * top / bottom``; the exponent is zero or not an integer."""

    scale: Expression
    top: Node
    bottom: Node = ONE
    exponent: Expression = SR.zero()
    turns: Turns = {}


def from_expression(expression: Expression, K: Any) -> Node:
    """The series of an expression in the variable of series, with constants in ``K``."""
    conversion = _Conversion(K)
    node = conversion.series(expression)
    if isinstance(node, Polynomial):
        return node
    own = formula(node)
    if conversion.is_one_sided:
        return OneSided(node, expression) if own is None else node
    return (
        node if own is not None and own.is_trivially_equal(expression) else Named(node, expression)
    )


def holds_around_zero(expression: Expression, K: Any = SR) -> bool:
    """Whether the expression is proven to equal a power series all around 0, though not at 0."""
    conversion = _Conversion(K)
    try:
        conversion.series(expression)
    except (ValueError, ZeroDivisionError):
        return False
    return not conversion.is_one_sided


def as_laurent_series(expression: Expression) -> tuple[Node, int]:
    """The power series and `k` whose quotient by `x^k` is the expression, with any constants."""
    conversion = _Conversion(SR)
    k = conversion.germ(expression).bottom.valuation()
    return conversion.series(expression * Z**k), k


def without_denominators(coefficients: Sequence[Expression | Node], K: Any) -> list[Node]:
    """The series of the coefficients of an equation, all multiplied by their denominators."""
    return _Conversion(K).cleared(coefficients)


def _germ(scale: Any, top: Node, bottom: Node, exponent: Expression, turns: Turns) -> Germ:
    if (k := as_integer(exponent.expand())) is None:
        return Germ(scale, top, bottom, exponent, turns)
    return Germ(scale, top * X ** max(int(k), 0), bottom * X ** max(-int(k), 0), turns=turns)


class _Conversion:
    def __init__(self, K: Any) -> None:
        self._constants, self._known = K, ExpressionTable()
        self.is_one_sided = False

    def _constant(self, expression: Any) -> Node:
        return as_node(constant(SR(expression), self._constants))

    def _holds(self, expression: Expression) -> bool:
        try:
            constant(expression, self._constants)
        except ValueError:
            return False
        return True

    def series(self, expression: Expression) -> Node:
        germ = self.germ(expression)
        return self._unscaled(germ) * self._constant(germ.scale)

    def cleared(self, coefficients: Sequence[Expression | Node]) -> list[Node]:
        germs = [Germ(SR.one(), c) if isinstance(c, Node) else self.germ(c) for c in coefficients]
        if any(not g.exponent.is_trivial_zero() for g in germs):
            raise NotAnalytic("a coefficient has a branch point")
        bottoms = dict.fromkeys(g.bottom for g in germs)
        return [
            prod((b for b in bottoms if b is not g.bottom), start=g.top) * self._constant(g.scale)
            for g in germs
        ]

    def _unscaled(self, germ: Germ) -> Node:
        self.is_one_sided |= bool(germ.turns)
        if not germ.exponent.is_trivial_zero() and not closures.is_zero(germ.top):
            raise NotAnalytic("it has a branch point")
        try:
            return closures.divide(germ.top, germ.bottom)
        except ZeroDivisionError:
            raise NotAnalytic("it or the argument of a function has a pole") from None

    def germ(self, expression: Expression) -> Germ:
        return self._known.get(expression) or self._known.put(expression, self._convert(expression))

    def _convert(self, expression: Expression) -> Germ:
        if not expression.has(Z):
            return Germ(expression, ONE)
        kind, operands = head(expression), expression.operands()
        if not kind:
            return Germ(SR.one(), X)
        if kind == "+":
            return reduce(self._add, map(self.germ, operands))
        if kind == "*":
            return reduce(self._multiply, map(self.germ, operands))
        if kind != "^":
            return self._function(expression, kind, operands)
        if operands[1].has(Z):
            return self._exponential(operands[1] * log(operands[0]))
        return self._power(self.germ(operands[0]), operands[1])

    def _multiply(self, a: Germ, b: Germ) -> Germ:
        exponent, turns = a.exponent + b.exponent, combined(a.turns, b.turns)
        return _germ(a.scale * b.scale, a.top * b.top, a.bottom * b.bottom, exponent, turns)

    def _add(self, a: Germ, b: Germ) -> Germ:
        if a.top is ZERO or b.top is ZERO or a.scale.is_trivial_zero() or b.scale.is_trivial_zero():
            return b if a.top is ZERO or a.scale.is_trivial_zero() else a
        gap = as_integer((b.exponent - a.exponent).expand())
        if gap is None:
            raise NotAnalytic("it has a branch point")
        self.is_one_sided |= bool(combined(a.turns, b.turns, -1))
        if gap < 0:
            a, b, gap = b, a, -gap
        scale = SR.one() if self._holds(a.scale) else a.scale
        first, second = (g.top * self._constant(g.scale / scale) for g in (a, b))
        second *= X ** int(gap)
        if a.bottom is b.bottom:
            return Germ(scale, first + second, a.bottom, a.exponent, a.turns)
        top = first * b.bottom + second * a.bottom
        return Germ(scale, top, a.bottom * b.bottom, a.exponent, a.turns)

    def _power(self, base: Germ, exponent: Expression) -> Germ:
        k = as_integer(exponent)
        if (k is None or k < 0) and (closures.is_zero(base.top) or is_zero_constant(base.scale)):
            if k is None and (as_rational(exponent) or 0) > 0:
                return Germ(SR.one(), ZERO)
            raise ZeroDivisionError("the expression divides by zero")
        if k is not None:
            top, bottom = (base.top, base.bottom) if k >= 0 else (base.bottom, base.top)
            size, turns = abs(int(k)), combined({}, base.turns, int(k))
            return _germ(base.scale**k, top**size, bottom**size, base.exponent * k, turns)
        lead, valuation, units = base.scale, base.exponent, []
        for node, sign in ((base.top, 1), (base.bottom, -1)):
            v = node.valuation()
            lead *= symbolic(node.coefficient(v)) ** sign
            valuation += sign * v
            units.append(node / (X**v * node.coefficient(v)))
        turns = of_power(lead, valuation, units, base.turns, exponent)
        rational = as_rational(exponent)
        if units[0] is units[1]:
            top = bottom = ONE
        elif rational is not None and rational.denominator() <= _LARGEST_ROOT:
            root = closures.unit_root(units[0], units[1], int(rational.denominator()))
            whole = root ** abs(int(rational.numerator()))
            top, bottom = (whole, ONE) if rational > 0 else (ONE, whole)
        else:
            top, bottom = self._unit_power(units[0], units[1], exponent), ONE
        scale = power(lead, exponent)
        if side_of_cut(lead, units[0] / units[1]) < 0:
            scale *= call(exp, -2 * pi * I * exponent)
        return _germ(scale, top, bottom, valuation * exponent, turns)

    def _unit_power(self, top: Node, bottom: Node, exponent: Expression) -> Node:
        slope = top.derivative() * bottom - top * bottom.derivative()
        name = closures.power_formula(top, bottom, exponent)
        return Solution(name, False, ONE, ZERO, -slope * self._constant(exponent), top * bottom)

    def _centred(self, argument: Expression) -> tuple[Expression, Node]:
        """The value of the argument at 0, and the rest of it."""
        terms = summands(argument)
        fixed = sum((term for term in terms if not term.has(Z)), SR.zero())
        node = self.series(argument - fixed)
        rest = node - node.coefficient(0)
        value = fixed + symbolic(node.coefficient(0))
        return SR.zero() if is_proven_zero(value) else value, ZERO if closures.is_zero(
            rest
        ) else rest

    def _exponential(self, argument: Expression) -> Germ:
        value, rest = self._centred(argument)
        if rest is ZERO:
            return Germ(call(exp, value), ONE)
        # One block serves for both signs, so that hyperbolic functions have normal forms.
        if (as_rational(rest.coefficient(rest.valuation())) or 0) < 0:
            return Germ(call(exp, value), ONE / exponential(self._centred(-argument)[1]))
        return Germ(call(exp, value), exponential(rest))

    def _function(self, expression: Expression, kind: str, operands: list[Expression]) -> Germ:
        if kind == "integrate":
            return self._definite_integral(expression, *operands)
        record = record_of(expression)
        if record is None or not (kind in ("exp", "sin", "cos") or _has_equation(record)):
            raise ValueError(f"no linear differential equation is known for the function {kind}")
        others, argument = record.split(operands)
        if any(other.has(Z) for other in others):
            raise ValueError(f"{kind} has no linear differential equation in this argument")
        if kind == "exp":
            return self._exponential(argument)
        if kind == "arccot" and (rest := self._vanishing(argument)) is not None:
            return self._arccot_at_jump(argument, rest)
        if (simpler := self._rewriting(record, operands)) is not None:
            return self.germ(simpler)
        value, rest = self._centred(argument)

        def at(z: Expression) -> Expression:
            return call(expression.operator(), *record.joined(others, z))

        if rest is ZERO:
            return Germ(_value(at(Z), value), ONE)
        if kind in ("sin", "cos"):
            c, s = call(cos, value), call(sin, value)
            first, second = (c, s) if kind == "sin" else (-s, c)
            return self._add(Germ(first, sine(rest)), Germ(second, sine(rest).member(1)))
        if kind == "log" and not value.is_trivial_zero() and _is_negative(value):
            unit = ONE + rest * _Conversion(SR)._constant(1 / value)
            if side := side_of_cut(value, unit):
                self.is_one_sided = True
                return self.germ(call(log, -argument) + side * I * pi)
        is_on_cut = starts_on_cut(at(Z), value, rest)
        self.is_one_sided |= is_on_cut
        if is_on_cut and (kind == "log" or kind.startswith("arc")):
            turned = lifted(at(Z), Z, lambda g: _is_negative(substitute(g, {Z: value})))
            if not is_same_tree(turned, at(Z)):
                return self.germ(substitute(turned, {Z: argument}))
        if record.is_integral:
            outer = self._integral(at(Z + value), is_on_cut)
        else:
            outer = self._by_equation(record, record.joined(others, Z + value), is_on_cut)
        return outer._replace(top=closures.compose(outer.top, rest))

    def _rewriting(self, record: Record, operands: list[Expression]) -> Expression | None:
        """The function in simpler ones, where that serves better than its equation."""
        degree = as_integer(operands[0]) if record.has_degree else None
        if degree is not None and degree >= 0:
            polynomial = SR(record.function(*operands[:-1], _ARGUMENT))
            if head(polynomial) != record.name:
                return substitute(polynomial, {_ARGUMENT: operands[-1]})
        near_zero = record.in_square or record.series.get(0)
        if near_zero is not None and self._starts_at_zero(operands):
            with suppress(UndecidedError):
                if isinstance(series := near_zero(*operands), Expression):
                    return series
        if record.definition is None or record.is_integral or record.equation:
            return None
        return record.definition(*operands)

    def _by_equation(self, record: Record, operands: list[Expression], is_on_cut: bool) -> Germ:
        if (primitive := record_of(record.primitive)) is not None:
            germ = self._by_equation(primitive, operands, is_on_cut)
            return germ._replace(top=germ.top.derivative())
        assert record.equation is not None
        function = call(record.function, *operands)
        return self._solution(function, list(record.equation(*operands)), is_on_cut)

    def _vanishing(self, argument: Expression) -> Node | None:
        """The series of the argument, if it has one without a constant term."""
        try:
            value, rest = self._centred(argument)
        except NotAnalytic:
            return None
        return rest if value.is_trivial_zero() else None

    def _arccot_at_jump(self, argument: Expression, series: Node) -> Germ:
        if series is ZERO:
            return Germ(pi / 2, ONE)
        self.is_one_sided = True
        for sign in (1, -1):
            if closures.is_positive(series * sign):
                return self.germ(sign * pi / 2 - arctan(argument))
        raise NotAnalytic("the argument of a function lies on a branch cut")

    def _starts_at_zero(self, operands: list[Expression]) -> bool:
        """Whether the argument vanishes at 0, and only the hypergeometric form will serve."""
        germ = self.germ(operands[-1])
        if germ.exponent.is_trivial_zero() and len(operands) == 1 or closures.is_zero(germ.top):
            return False
        exponent = as_rational(germ.exponent)
        return exponent is not None and exponent + germ.top.valuation() > germ.bottom.valuation()

    def _integral(self, function: Expression, is_on_cut: bool) -> Germ:
        """A function of the variable, by its derivative and its value at 0."""
        slope = self.germ(derivative(function, Z))
        integrand, value = self._unscaled(slope), _value(function, SR.zero())
        rest = integral(integrand, 0, None if is_on_cut else (function - value) / slope.scale)
        return self._add(Germ(value, ONE), Germ(slope.scale, rest))

    def _definite_integral(
        self, expression: Expression, integrand: Expression, t: Expression, *limits: Expression
    ) -> Germ:
        is_from_zero = len(limits) == 2 and limits[0].is_trivial_zero()
        if not is_from_zero or integrand.has(Z) and not t.is_trivially_equal(Z):
            raise ValueError(
                "of the integrals only those from 0 to a function of the variable are known"
            )
        value, rest = self._centred(limits[1])
        if not value.is_trivial_zero():
            raise ValueError("the upper limit of an integral must vanish at 0")
        inner = _Conversion(self._constants)
        germ = inner.germ(substitute(integrand, {t: Z}))
        series = inner._unscaled(germ)
        name = rebuild(expression, [integrand, t, limits[0], Z]) / germ.scale
        if inner.is_one_sided and rest is not ZERO and not closures.is_positive(rest):
            raise NotAnalytic("an integrand has a branch cut, and the upper limit is not positive")
        self.is_one_sided |= inner.is_one_sided
        result = integral(series, 0, None if inner.is_one_sided else name)
        return Germ(germ.scale, ZERO if rest is ZERO else closures.compose(result, rest))

    def _solution(self, function: Expression, equation: list[Any], is_on_cut: bool = False) -> Germ:
        """A function of the variable, by its equation and its first derivatives at 0."""
        coefficients = closures.trimmed(self.cleared([SR(c) for c in equation]))
        recursion = Recursion(coefficients)
        is_series_at_zero = head(function) == "hypergeometric" and function.operands()[
            -1
        ].is_trivially_equal(Z)
        if recursion.leading_valuation and not is_series_at_zero:
            raise NotAnalytic(f"the function {head(function)} has a singular point")
        values = [
            _value(derivative(function, Z, k), SR.zero()) / factorial(k) for k in recursion.free
        ]
        foreign = [value for value in values if not self._holds(value)]
        scale = foreign[0] if foreign else SR.one()
        start = total(
            X**k * self._constant(v / scale) for k, v in zip(recursion.free, values, strict=True)
        )
        if start is ZERO:
            return Germ(scale, ZERO)
        name = None if is_on_cut else function / scale
        return Germ(scale, Solution(name, False, start, ZERO, *coefficients))


def _has_equation(record: Record) -> bool:
    return bool(record.is_integral or record.equation or record.primitive or record.definition)


def _is_negative(constant: Expression) -> bool:
    return not constant.variables() and bool(to_ball(constant, _BALLS).real() < 0)


def _value(function: Expression, point: Expression) -> Expression:
    try:
        value = substitute(function, {Z: point})
    except (ValueError, ZeroDivisionError):
        raise NotAnalytic("a function has a singular point") from None
    if value.is_infinity():
        raise NotAnalytic("a function has a singular point")
    # On a cut, Sage's exact value may be that of the other side.
    is_number = not value.variables() and len(function.variables()) == 1
    if is_number and not to_ball(value, CBF).overlaps(to_ball(function, CBF, {Z: point})):
        raise NotAnalytic("the argument of a function lies on a branch cut")
    return value
