r"""
The next point at which an analytic function may change its sign: a zero, a pole or a branch point.

The function is peeled from the outside. For example, `\sin h = c` holds next where `h` reaches one
of the solutions that lie beside its present value. So infinitely many zeros need no list.
"""

from collections.abc import Iterator

from sage.functions.log import exp, ln
from sage.functions.trig import arccos, arcsin, arctan, cos, sin
from sage.rings.complex_arb import ComplexBallField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..balls import to_ball
from ..derivatives import derivative
from ..signs import sign
from ..trees import call, head, is_integer, is_rational, multiplicands, power, substitute, summands
from ..zero import is_proven_zero
from .points import nearest, order_of
from .roots import is_root_of, roots_ahead

_ZERO_AT_ZERO = ("sinh", "tanh", "arctan", "arcsinh", "erf")
_WAVES = ("sin", "cos", "tan")


class _NoFormula(UndecidedError):
    """The zeros of a function cannot be written down."""


def next_crossing(gap: Expression, x: Expression, point: Expression, side: int) -> Expression:
    """The first such point strictly beyond ``point`` on that side, which may be infinite."""
    try:
        found = list(_Search(x, point, side).crossings(gap))
    except _NoFormula:
        # A function and its negative share their points.
        found = roots_ahead(min(gap.expand(), (-gap).expand(), key=str), x, point, side)
    return nearest((p for p in found if order_of(p, point) == side), side)


def value_at(formula: Expression, x: Expression, point: Expression) -> Expression | None:
    """The value, or ``None`` at a pole."""
    if is_root_of(point, formula):
        return SR.zero()
    try:
        value = substitute(formula, {x: point})
    except (ValueError, ZeroDivisionError, RuntimeError):
        return None
    return None if value.is_infinity() or "Infinity" in str(value) else value


def sign_beside(gap: Expression, x: Expression, point: Expression, side: int) -> int:
    """The sign of a real function just beside a point."""
    if (value := value_at(gap, x, point)) is not None and (found := sign(value)):
        return found
    if not (slope := derivative(gap, x)).has(x):
        return side * sign(slope)
    if is_proven_zero(gap):
        return 0
    end = next_crossing(gap, x, point, side)
    return sign(substitute(gap, {x: point + side if end.is_infinity() else (point + end) / 2}))


def whole_part(constant: Expression) -> int:
    """The floor of a real constant."""
    if is_rational(constant):
        return int(QQ(constant.pyobject()).floor())
    constant = constant.expand()
    guess = 0
    if not constant.variables():
        size = to_ball(constant, ComplexBallField(64)).above_abs().upper()
        bits = 64 + int(size.ceil()).bit_length()
        guess = int(to_ball(constant, ComplexBallField(bits)).real().mid().round())
    while sign(constant - guess) < 0:
        guess -= 1
    while sign(constant - guess - 1) >= 0:
        guess += 1
    return guess


def linear_root(gap: Expression, x: Expression) -> Expression | None:
    """The zero of a function of degree one; ``None`` for any other."""
    slope = derivative(gap, x)
    if slope.has(x) or slope.is_trivial_zero():
        return None
    return (-substitute(gap, {x: 0}) / slope).expand()


class _Search:
    def __init__(self, x: Expression, point: Expression, side: int) -> None:
        self._x, self._point, self._side = x, point, side

    def crossings(self, gap: Expression) -> Iterator[Expression]:
        """Real points, among which is the next crossing."""
        x, name, operands = self._x, head(gap), gap.operands()
        if not gap.has(x) or name == "exp" and operands[0].is_polynomial(x):
            return
        if (root := linear_root(gap, x)) is not None:
            if not gap.variables()[1:]:
                sign(derivative(gap, x))  # This refuses a function that is not real.
            yield root
        elif name == "*":
            for factor in operands:
                yield from self.crossings(factor)
        elif name == "^" and not operands[1].has(x) or name in _ZERO_AT_ZERO:
            yield from self.crossings(operands[0])
        elif name == "+":
            yield from self._of_sum(gap)
        else:
            yield from self._reaching(gap, SR.zero())

    def _of_sum(self, gap: Expression) -> Iterator[Expression]:
        x = self._x
        varying = [term for term in summands(gap) if term.has(x)]
        inner = [factor for factor in multiplicands(varying[0]) if factor.has(x)]
        if len(varying) == len(inner) == 1:
            yield from self._reaching(inner[0], (varying[0] - gap) * inner[0] / varying[0])
        elif gap.is_polynomial(x):
            yield from _real_roots(gap.expand(), x)
        elif (wave := _one_wave(gap, x)) is not None:
            yield from self.crossings(wave)
        elif head(product := _factored(gap)) != "+":
            yield from self.crossings(product)
        else:
            raise _NoFormula

    def _reaching(self, function: Expression, value: Expression) -> Iterator[Expression]:
        """The crossings of ``function - value``."""
        name, (inner, *rest) = head(function), function.operands() or [function]
        levels: list[Expression] = []
        if name == "^" and not rest[0].has(self._x):
            levels = [SR.zero(), *_real_powers(value, rest[0])]
        elif name == "^" and not inner.has(self._x) and sign(inner) > 0:
            return (yield from self._reaching(call(exp, rest[0] * call(ln, inner)), value))
        elif name == "exp":
            levels = [call(ln, value)] if sign(value) > 0 else []
            yield from () if inner.is_polynomial(self._x) else self.crossings(inner)
        elif name == "log":
            levels = [SR.zero(), call(exp, value)]
        elif name in _WAVES:
            levels = self._wave_levels(name, inner, value)
        elif name == "+":
            levels, inner = [value], function
        else:
            raise _NoFormula
        for level in levels:
            yield from self.crossings(inner - level)

    def _wave_levels(self, name: str, inner: Expression, value: Expression) -> list[Expression]:
        """The solutions of ``name(level) = value`` and the poles, around the present argument."""
        if name == "tan":
            first = [call(arctan, value), pi / 2]
        elif sign(1 - value) < 0 or sign(1 + value) < 0:
            return []
        elif name == "sin":
            first = [call(arcsin, value), pi - call(arcsin, value)]
        else:
            first = [call(arccos, value), -call(arccos, value)]
        if (now := value_at(inner, self._x, self._point)) is None:
            raise UndecidedError(f"the switching points crowd at {self._x} = {self._point}")
        period, levels = pi if name == "tan" else 2 * pi, []
        is_linear = linear_root(inner, self._x) is not None
        direction = self._side * sign(derivative(inner, self._x)) if is_linear else 0
        for level in first:
            k = whole_part((now - level) / period)
            turns = {1: [k + 1], -1: [k - 1, k], 0: [k - 1, k, k + 1]}[direction]
            levels += [level + turn * period for turn in turns]
        return levels


def _real_powers(value: Expression, exponent: Expression) -> list[Expression]:
    """The real numbers other than 0 whose power is the value."""
    if not (s := sign(value)):
        return []
    root = power(s * value, 1 / exponent)
    if is_integer(exponent) and int(exponent) % 2:
        return [s * root]
    return [] if s < 0 else [root, -root] if is_integer(exponent) else [root]


def _real_roots(polynomial: Expression, x: Expression) -> list[Expression]:
    coefficients = polynomial.coefficients(x, sparse=False)
    if all(is_rational(SR(c)) for c in coefficients):
        roots = QQ["x"]([SR(c).pyobject() for c in coefficients]).roots(AA, multiplicities=False)
        return [SR(r.radical_expression() if r.degree() <= 2 else r) for r in roots]
    if len(coefficients) <= 2:
        return [root for root in [linear_root(polynomial, x)] if root is not None]
    if head(product := _factored(polynomial)) != "+":
        bases = (f.operands()[0] if head(f) == "^" else f for f in multiplicands(product))
        return [root for base in bases if base.has(x) for root in _real_roots(base.expand(), x)]
    if len(coefficients) > 3:
        raise _NoFormula
    c, b, a = map(SR, coefficients)
    if sign(square := (b**2 - 4 * a * c).expand()) < 0:
        return []
    return [(-b + s * power(square, QQ((1, 2)))) / (2 * a) for s in (1, -1)]


def _one_wave(gap: Expression, x: Expression) -> Expression | None:
    r"""The sum `a \sin h + b \cos h + c` with one wave, if it has that form."""
    waves = (f for term in summands(gap) for f in multiplicands(term) if head(f) in _WAVES[:2])
    if (wave := next((f for f in waves if f.has(x)), None)) is None:
        return None
    inner = wave.operands()[0]
    a, b = (gap.coefficient(call(function, inner)) for function in (sin, cos))
    c = (gap - a * call(sin, inner) - b * call(cos, inner)).expand()
    if any(k.has(x) for k in (a, b, c)) or not sign(a) or not sign(b):
        return None
    return sign(a) * power(a**2 + b**2, QQ((1, 2))) * call(sin, inner + call(arctan, b / a)) + c


def _factored(gap: Expression) -> Expression:
    """The product form of a rational function in any kernels, by Singular and without Maxima."""
    kernels: dict[str, Expression] = {}

    def generic(node: Expression) -> Expression:
        name, operands = head(node), node.operands()
        if name in ("+", "*"):
            return node.operator()(*map(generic, operands))
        if name == "^" and is_integer(operands[1]):
            return generic(operands[0]) ** operands[1]
        if is_rational(node):
            return node
        kernels.setdefault(str(node), node)
        return SR.symbol(f"kernel_{list(kernels).index(str(node))}")

    top, bottom = generic(gap).numerator_denominator()
    ring, product = QQ[tuple(f"kernel_{k}" for k in range(len(kernels) + 1))], SR.one()
    images = {SR.symbol(f"kernel_{k}"): kernel for k, kernel in enumerate(kernels.values())}
    factors = [f for part in (top, bottom) if part.variables() for f, _ in ring(part).factor()]
    for factor in factors:
        product *= substitute(SR(factor), images)
    return product if len(factors) > 1 or not bottom.is_numeric() else gap
