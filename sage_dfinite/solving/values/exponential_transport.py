r"""
Coefficients that are rational in one exponential, such as `\cos 2x` or `\tanh x`.

In `t = e^{\lambda x}` such an equation has rational coefficients, since `d/dx = \lambda t\,d/dt`.
The fast engine then follows the image of the path, which winds about `t = 0`. At many digits that
is far cheaper than a walk, whose time grows at least with their cube.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from sage.arith.misc import gcd
from sage.functions.log import exp
from sage.rings.complex_arb import ComplexBall
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ... import numerics
from ...errors import UndecidedError
from ...numerics.arithmetic.balls import COARSE, Ball, hull_of, log_least_size
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...numerics.paths.walks import node_near
from ...numerics.series.equation import equation_of
from ...operators.reading import differential_operator
from ...symbolic import derivative, substitute
from ...symbolic.rewritings import QUOTIENTS
from ...symbolic.trees import call, head, is_integer, rebuild, subexpressions
from ..equation import Equation

_T = SR.symbol("exponential")
_HIGHEST_POWER, _MOST_HALVINGS, _LONGEST = 24, 24, 10**4


def _rate(node: Expression, x: Expression) -> Expression | None:
    r"""The `\lambda` for which the node is a function of `e^{\lambda x}` by its name."""
    name = head(node)
    if name != "exp" and name.removesuffix("h") not in QUOTIENTS or not node.has(x):
        return None
    return derivative(node.operands()[0], x) * (I if name in QUOTIENTS else 1)


def _common_rate(formulas: Sequence[Expression], x: Expression) -> Expression:
    found = (_rate(node, x) for formula in formulas for node in subexpressions(formula))
    rates = [rate for rate in found if rate is not None]
    ratios = [(rate / rates[0]).expand() for rate in rates]
    if (
        not rates
        or rates[0].has(x)
        or not all(r.is_numeric() and r.pyobject() in QQ for r in ratios)
    ):
        raise UndecidedError("the coefficients are not functions of one exponential")
    return rates[0] * gcd([QQ(ratio.pyobject()) for ratio in ratios])


def _in_exponential(formula: Expression, x: Expression, rate: Expression) -> Expression:
    if not formula.has(x):
        return formula
    name, operands = head(formula), formula.operands()
    if name in ("+", "*") or name == "^" and is_integer(operands[1]):
        return rebuild(formula, [_in_exponential(operand, x, rate) for operand in operands])
    own = _rate(formula, x)
    if own is None or abs(multiple := ZZ((own / rate).expand())) > _HIGHEST_POWER:
        raise UndecidedError("the coefficients are not rational in one exponential")
    phase = substitute(operands[0], {x: 0}) * (I if name in QUOTIENTS else 1)
    u = call(exp, phase) * _T**multiple
    if name == "exp":
        return u
    odd = (u - 1 / u) / (2 * I if name in QUOTIENTS else 2)
    return QUOTIENTS[name.removesuffix("h")](odd, (u + 1 / u) / 2)


class ExponentialTransport:
    """From Taylor coefficients at an ordinary point. Other equations raise ``UndecidedError``."""

    def __init__(self, equation: Equation, origin: Number, taylor: Sequence[Number]) -> None:
        x, self._origin = equation.x, origin
        self._rate = rate = _common_rate(equation.coefficients, x)
        theta, order = ZZ["theta"].gen(), equation.order
        falling = [theta.parent().prod(theta - j for j in range(k)) for k in range(order)]
        coefficients, powers = [SR.zero()] * (order + 1), [1]
        # Stirling's numbers take powers of t d/dt to the t^j (d/dt)^j, and back.
        for k, coefficient in enumerate(equation.coefficients):
            factor = _in_exponential(coefficient, x, rate) * rate**k
            for j, count in enumerate(powers):
                coefficients[j] += count * factor * _T**j
            powers = [
                j * a + b for j, (a, b) in enumerate(zip([*powers, 0], [0, *powers], strict=True))
            ]
        self._operator = differential_operator(coefficients, _T)
        self._singular = [s.point.coarse for s in equation_of(self._operator).singular_points]
        self._singular.append(COARSE.zero())
        start, self._initial = self._image(origin), []
        for m, row in enumerate(falling):
            weights = (c * ZZ(k).factorial() / (rate**k * start**m) for k, c in enumerate(row))
            terms = (
                as_number(w / ZZ(m).factorial()) * c for w, c in zip(weights, taylor, strict=False)
            )
            self._initial.append(sum(terms, Gaussian(0)))

    def _image(self, point: Number) -> Expression:
        return call(exp, self._rate * SR(point.source))

    def value(self, path: Sequence[Number], digits: int) -> Ball:
        """The value at the end of a path of exact points that leaves from the origin."""
        rate = as_number(self._rate).coarse
        angles = [rate * point.coarse for point in [self._origin, *path]]
        if not sum(abs(b - a) for a, b in pairwise(angles)) < _LONGEST:
            raise UndecidedError("the path is too long")
        corners = [node for a, b in pairwise(angles) for node in self._corners(a, b, 0)]
        vertices = [self._image(self._origin), *corners[1:], self._image(path[-1])]
        return numerics.numerical_solution(self._operator, self._initial, vertices, digits=digits)

    def _node(self, t: ComplexBall) -> Gaussian:
        distance = min(log_least_size(t - point) for point in self._singular)
        if not distance > log_least_size(t) - _MOST_HALVINGS:
            raise UndecidedError("the path meets a singular point")
        return node_near(t, distance)

    def _corners(self, a: ComplexBall, b: ComplexBall, depth: int) -> Iterator[Gaussian]:
        """The first vertices of chords, each with its arc in a box without singular points."""
        first, last = self._node(a.exp()), self._node(b.exp())
        box = hull_of([hull_of([a, b]).exp(), first.coarse, last.coarse])
        if not any(map(box.overlaps, self._singular)):
            yield first
        elif depth > 2 * _MOST_HALVINGS:
            raise UndecidedError("the path meets a singular point")
        else:
            yield from self._corners(a, middle := (a + b) / 2, depth + 1)
            yield from self._corners(middle, b, depth + 1)
