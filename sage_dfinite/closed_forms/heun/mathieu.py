r"""
Mathieu's equation `y'' + (a - 2q \cos 2w) y = 0` in its three guises.

Its coefficient may be any wave, real or not. In `t = \cos^2 w` it is a confluent Heun equation with
`\gamma = \delta = 1/2` and `\epsilon = 0`. In `t = e^{2iw}` it has two points of rank 1/2.
"""

from collections.abc import Iterator
from contextlib import suppress

from sage.functions.log import log
from sage.functions.trig import arccos, arctan
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ...local.differences import Difference
from ...operators import DifferentialOperator
from ...symbolic import (
    derivative,
    is_proven_zero,
    is_solution,
    mathieu_C,
    mathieu_S,
    substitute,
    tidy,
    to_ball,
)
from ...symbolic.integration import exp_integral
from ...symbolic.integration.complex_parts import apparent_sign
from ...symbolic.integration.roots import some_root
from ...symbolic.trees import as_power, call, expanded, head, multiplicands, subexpressions
from ..finding import Finding
from ..normal_form import without_constant_factor
from .families import Model
from .pullbacks import Pullback

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_HYPERBOLIC = ("exp", *(f"{name}h" for name in _CIRCULAR))


def _pair(factor: Expression, *arguments: Expression) -> tuple[Expression, ...]:
    return tuple(factor * call(f, *map(expanded, arguments)) for f in (mathieu_C, mathieu_S))


def algebraic_mathieu(model: Model, x: Expression) -> Finding:
    """The solutions, for a model whose regular points have the exponent difference 1/2."""
    model = model.with_signs(-1, -1)
    accessory, q, *_ = model.parameters()
    cosine = some_root(to_symbolic(model.pullback.argument.fraction(), factored=True), 2)
    return Finding(_pair(model.factor(x), 4 * accessory - 2 * q, q, call(arccos, cosine)), "")


def exponential_mathieu(pullback: Pullback, x: Expression) -> Finding:
    """The solutions, for the potential `A/t^3 + B/t^2 + C/t`."""
    inner, middle, outer = pullback.form.fraction.numerator().list()
    scale, f = Difference.from_square(inner / outer).expression(), pullback.argument
    factors = multiplicands(to_symbolic(f.fraction(), factored=True))
    constant = SR.one()
    logarithm = SR.zero()
    for factor in factors:
        if factor.has(x):
            base, exponent = as_power(factor)
            logarithm += exponent * call(log, base)
        else:
            constant *= factor
    w = -I / 2 * (logarithm + call(log, (constant / scale).normalize()))
    rate = to_symbolic((pullback.rate + f.logarithmic_derivative() / 2).fraction(), factored=True)
    a, q = to_symbolic(4 * middle + 1), -4 * to_symbolic(outer) * scale
    return Finding(
        _pair(exp_integral(rate, x), a, q, w), "", degenerate=(to_symbolic(inner * outer),)
    )


def mathieu_finding(operator: DifferentialOperator) -> Finding:
    """
    A basis for an operator of order 2 whose normal form has one wave for its coefficient.

    EXAMPLES::

        sage: dsolve("y'' + (a + b sin(x)^2) y = 0").basis()
        [mathieu_C(a + 1/2*b, 1/4*b, x), mathieu_S(a + 1/2*b, 1/4*b, x)]
    """
    x, coefficients = operator.parent().symbol(), operator.symbolic_coefficients()
    angles = list(_angles(coefficients, x))
    if not angles:
        return Finding((), "")
    lowest, damping = (c / coefficients[2] for c in coefficients[:2])
    jet = [lowest - damping**2 / 4 - derivative(damping, x) / 2]
    while len(jet) < 4:
        jet.append(derivative(jet[-1], x))
    for angle, rate in angles:
        if not _may_vanish(jet[3] + rate**2 * jet[1]):
            continue
        with suppress(ValueError, ZeroDivisionError):
            if (arguments := _arguments(jet, angle, rate, x)) is None:
                continue
            pair = _pair(exp_integral(-damping / 2, x), *arguments)
            solutions = tuple(without_constant_factor(y, x) for y in pair)
            if all(is_solution(coefficients, y, x) for y in solutions):
                text = "This is Mathieu's equation."
                return Finding(solutions, text, degenerate=(rate,), final=True)
    return Finding((), "")


def _angles(
    coefficients: list[Expression], x: Expression
) -> Iterator[tuple[Expression, Expression]]:
    """The linear functions that the wave may be a cosine of, with their slopes."""
    seen = set()
    for node in (node for c in coefficients for node in subexpressions(c)):
        if head(node) in _CIRCULAR + _HYPERBOLIC and node.has(x):
            angle = node.operands()[0] * (1 if head(node) in _CIRCULAR else I)
            if not (rate := derivative(angle, x)).has(x) and str(angle) not in seen:
                seen.add(str(angle))
                yield from ((k * angle, k * rate) for k in (1, 2))


def _may_vanish(expression: Expression) -> bool:
    field = ComplexBallField(64)
    point = {s: field(QQ((3 + k, 7 + 3 * k))) for k, s in enumerate(expression.variables())}
    return to_ball(expression, field, point).contains_zero()


def _arguments(
    jet: list[Expression], angle: Expression, rate: Expression, x: Expression
) -> tuple[Expression, Expression, Expression] | None:
    """Mathieu's arguments, if the coefficient is a constant plus a wave in the angle."""
    origin = {x: expanded(-substitute(angle, {x: 0}) / rate)}
    value, slope, bend = (substitute(tidy(f, x), origin) for f in jet[:3])
    even, odd = expanded(-bend / rate**2), expanded(slope / rate)
    if is_proven_zero(even**2 + odd**2):
        return None
    if is_proven_zero(odd):
        height, phase = even, SR.zero()
    elif is_proven_zero(even):
        height, phase = odd, pi / 2
    elif apparent_sign(expanded(rate**2)) < 0:
        up, down = expanded(even + I * odd), expanded(even - I * odd)
        height, phase = down * some_root(up / down, 2), -I * call(log, some_root(up / down, 2))
    else:
        height, phase = even * some_root(1 + (odd / even) ** 2, 2), call(arctan, odd / even)
    return 4 * (value - even) / rate**2, -2 * height / rate**2, (angle - phase) / 2
