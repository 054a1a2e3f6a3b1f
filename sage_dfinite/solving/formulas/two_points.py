r"""
Conditions at two points for constant coefficients, written as a textbook does.

Let `B_a` and `B_b` be the conditions of an equation of order 2, and `r_a` and `r_b` what a
particular solution leaves of their values. If `u_a` and `u_b` solve the homogeneous equation with
`B_a u_a = B_b u_b = 0`, then what must be added is `r_a u_b / B_a u_b + r_b u_a / B_b u_a`. It is
unique just if these denominators do not vanish. Often one function does it alone: an exponential,
or a wave about the midpoint.
"""

from collections.abc import Sequence
from typing import NamedTuple

from sage.functions.hyperbolic import cosh, sinh
from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import derivative, is_zero, substitute, tidy
from ...symbolic.linear import Row
from ...symbolic.trees import head, is_rational, is_same_tree, multiplicands
from ..conditions import Conditions
from ..problem import Problem


class _End(NamedTuple):
    """The condition ``of_value * y(point) + of_slope * y'(point) = value``."""

    point: Expression
    of_value: Expression
    of_slope: Expression
    value: Expression

    def applied(self, y: Expression, x: Expression) -> Expression:
        slope = 0 if self.of_slope.is_trivial_zero() else derivative(y, x)
        return substitute(self.of_value * y + self.of_slope * slope, {x: self.point})


class _Waves(NamedTuple):
    """The basis ``exp(growth*x)`` times ``even(rate*x)`` and ``odd(rate*x)``."""

    growth: Expression
    rate: Expression
    is_circular: bool

    def at(self, t: Expression) -> Row:
        functions = (cos, sin) if self.is_circular else (cosh, sinh)
        return [exp(self.growth * t) * tidy(f(self.rate * t)) for f in functions]

    def meeting(self, end: _End, x: Expression) -> Expression:
        """A solution on which the condition vanishes."""
        even, odd = self.at(x - end.point)
        if end.of_slope.is_trivial_zero():
            return odd
        of_odd = -(end.of_value + end.of_slope * self.growth)
        return even if of_odd.is_trivial_zero() else end.of_slope * self.rate * even + of_odd * odd


def two_point_formula(
    problem: Problem, conditions: Conditions
) -> tuple[Expression, Sequence[Expression]] | None:
    """
    The solution and what it divides by, if it is proven unique and has such a form.

    EXAMPLES::

        sage: dsolve("T'' = m^2 T", "T(0) = 1, T'(L) = 0")
        cosh((L - x)*m)/cosh(L*m)
    """
    if problem.order != 2 or not problem.is_elementary() or len(ends := _ends(conditions)) != 2:
        return None
    x, waves, particular = problem.x, _waves(problem), problem.particular_formula
    if waves is None or particular is None or not problem.is_entire(particular):
        return None
    # Whole turns leave no denominators, and their shifts would only hide that.
    if waves.is_circular and any((waves.rate * end.point).has(pi) for end in ends):
        return None
    a, b = (end._replace(value=end.value - end.applied(particular, x)) for end in ends)
    u_a, u_b = waves.meeting(a, x), waves.meeting(b, x)
    try:
        if is_zero(divisor := a.applied(u_b, x)):
            return None
        singles = [*problem.finding.solutions, *waves.at(x - (a.point + b.point) / 2)]
        for f in singles:
            at_a, at_b = a.applied(f, x), b.applied(f, x)
            if is_zero(a.value * at_b - b.value * at_a):
                factor = b.value / at_b if is_zero(at_a) else a.value / at_a
                return tidy(particular + tidy(factor) * f, x), [tidy(divisor)]
    except UndecidedError:
        return None
    terms = [tidy(a.value / divisor) * u_b, tidy(b.value / b.applied(u_a, x)) * u_a]
    formula = particular + sum(terms)
    return tidy(formula, x) if problem.parameters else formula, [tidy(divisor)]


def _ends(conditions: Conditions) -> list[_End]:
    """The conditions, if each is one on the value and the slope at a point of its own."""
    ends = []
    for (terms, _), value in zip(conditions.pairs, conditions.values, strict=True):
        point = terms[0][2]
        if any(k > 1 or not is_same_tree(p, point) for _, k, p in terms):
            return []
        factors = [sum((c for c, k, _ in terms if k == j), SR.zero()) for j in (0, 1)]
        if all(factor.is_trivial_zero() for factor in factors):
            return []
        ends.append(_End(point, factors[0], factors[1], value))
    return ends if len(conditions.points) == 2 else []


def _waves(problem: Problem) -> _Waves | None:
    """The basis as waves, unless it is better left in exponentials or has a double root."""
    x, basis = problem.x, problem.finding.solutions
    if len(basis) < 2:
        return None
    growth = tidy(-problem.coefficients[1] / problem.coefficients[2] / 2)
    wave = next((f for f in multiplicands(basis[0]) if head(f) == "cos"), None)
    if wave is not None:
        waves = _Waves(growth, derivative(wave.operands()[0], x), True)
    elif all(head(y) == "exp" for y in basis):
        rate = tidy(derivative(basis[0].operands()[0], x) - growth)
        if is_rational(rate) and not growth.is_trivial_zero():
            return None
        waves = _Waves(growth, -rate if str(rate).startswith("-") else rate, False)
    else:
        return None
    return waves if problem.homogeneous.is_solved_by(sum(waves.at(x))) else None


def with_hyperbolic_pairs(basis: Sequence[Expression]) -> Row:
    """The basis with `\\cosh` and `\\sinh` in place of each two reciprocal exponentials."""
    new = []
    for y in basis:
        if head(y) == "exp" and any(is_same_tree(exp(-y.operands()[0]), z) for z in basis):
            [z] = y.operands()
            y = sinh(-z) if str(z).startswith("-") else cosh(z)
        new.append(y)
    return new
