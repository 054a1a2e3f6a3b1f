r"""
The impulses of a formula at one point, as the factors `s_j` of `\sum s_j \delta^{(j)}(x - c)`.

At a simple zero of `g`, the distribution `\varphi\,\delta^{(k)}(g)` sends a test function `\psi` to
the value of `(-\frac{1}{g'} \frac{d}{dx})^k \frac{\varphi \psi}{|g'|}`. That needs `k` continuous
derivatives of `\varphi`: an impulse times a step at the same point has no meaning.
"""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from sage.functions.generalized import dirac_delta
from sage.symbolic.expression import Expression
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ..derivatives import derivative
from ..signs import sign
from ..trees import call, head, rebuild, substitute
from ..zero import is_zero
from .crossings import value_at
from .resolution import impulse_order, resolved, switches


def impulse(argument: Expression, order: int = 0) -> Expression:
    """The derivative of that order of ``dirac_delta``, at the argument."""
    if not order:
        return call(dirac_delta, argument)
    return FDerivativeOperator(dirac_delta, [0] * order)(argument)


def has_impulses(formulas: Iterable[Expression], x: Expression) -> bool:
    """Whether ``dirac_delta`` or one of its derivatives occurs."""
    return any(impulse_order(node) is not None for node in switches(formulas, x))


def _impulse_terms(formula: Expression, x: Expression) -> Iterator[tuple[Expression, Expression]]:
    """Each impulse with its factor."""
    if not has_impulses([formula], x):
        return
    name, operands = head(formula), formula.operands()
    inside = [k for k, operand in enumerate(operands) if has_impulses([operand], x)]
    if not inside:
        yield formula, SR.one()
    elif name == "+":
        yield from (pair for operand in operands for pair in _impulse_terms(operand, x))
    elif name == "*" and len(inside) == 1:
        carrier = operands.pop(inside[0])
        factor = rebuild(formula, operands)
        yield from ((node, factor * c) for node, c in _impulse_terms(carrier, x))
    else:
        raise ValueError(f"{formula} has no meaning: an impulse can only be scaled and added")


def require_linear_impulses(formulas: Iterable[Expression], x: Expression) -> None:
    """Refuse products, quotients and functions of impulses."""
    for formula in formulas:
        list(_impulse_terms(formula, x))


def impulses_at(formula: Expression, x: Expression, point: Expression) -> list[Expression]:
    """
    The factors of the impulse at a point and of its derivatives, up to the last that is not 0.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.pieces import impulses_at
        sage: impulses_at(x^2*diff(dirac_delta(x - 3), x) + dirac_delta(6 - 2*x), x, SR(3))
        [-11/2, 9]
    """
    total: list[Expression] = []
    for node, factor in _impulse_terms(formula, x):
        gaps = {side: resolved(node.operands()[0], x, point, side) for side in (-1, 1)}
        if all(_misses(gap, x, point) for gap in gaps.values()):
            continue
        left, right = (
            _acting(node, gap, resolved(factor, x, point, side), x, point)
            for side, gap in gaps.items()
        )
        if not all(is_zero(a - b) for a, b in zip(left, right, strict=True)):
            raise ValueError(
                f"{factor * node} has no meaning: the impulse meets a jump at {x} = {point}"
            )
        total = [a + b for a, b in zip_longest(total, right, fillvalue=SR.zero())]
    while total and is_zero(total[-1]):
        total.pop()
    return total


def impulse_at(formula: Expression, x: Expression, point: Expression) -> Expression:
    """The factor of the impulse at a point, in a formula that may have no derivative of one."""
    size, *higher = impulses_at(formula, x, point) or [SR.zero()]
    if higher:
        raise ValueError(
            f"the derivative of an impulse in the coefficient {formula} has no meaning at {point}"
        )
    return size


def _misses(gap: Expression, x: Expression, point: Expression) -> bool:
    return (value := value_at(gap, x, point)) is None or not is_zero(value)


def _acting(
    node: Expression, gap: Expression, factor: Expression, x: Expression, point: Expression
) -> list[Expression]:
    slope = derivative(gap, x)
    if _misses(gap, x, point) or not (s := sign(substitute(slope, {x: point}))):
        raise ValueError(f"{node} has no meaning: its argument needs a simple zero at {point}")
    # The factors of the derivatives of the test function.
    factors = [s * factor / slope]
    for _ in range(impulse_order(node) or 0):
        pairs = zip([*factors, SR.zero()], [SR.zero(), *factors], strict=True)
        factors = [-(derivative(a, x) + b) / slope for a, b in pairs]
    values = [value_at(f, x, point) for f in factors]
    if any(value is None for value in values):
        raise ValueError(f"{factor * node} has no meaning: the factor is singular at {point}")
    return [(-1) ** j * SR(value) for j, value in enumerate(values)]
