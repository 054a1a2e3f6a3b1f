r"""
What keeps a formula from being one analytic function.

Each cut of each function in it gives an expression `g` that lies in `(-\infty, 0]` just where the
argument lies on the cut. Poles do no harm, since they leave a function single-valued, except under
an integral sign. The cut of a square root does none if the formula is even in that root, as
`J_0(\sqrt x)` and `\sin(\sqrt x)/\sqrt x` are.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from sage.rings.complex_arb import ComplexBall
from sage.symbolic.expression import Expression
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..balls import to_ball
from ..hypergeometric_balls import is_finite
from ..records import record_of
from ..singular_arguments import argument_of, cuts_of, is_entire, is_meromorphic, singular_arguments
from ..trees import (
    ExpressionTable,
    as_power,
    expanded,
    head,
    is_rational,
    is_same_tree,
    rebuild,
    subexpressions,
    substitute,
)
from ..zero import is_solution
from .norms import linear_parts


class Obstacle(NamedTuple):
    """
    A ``cut`` where ``g <= 0``, a ``pole`` where ``g = 0``, or an ``unknown`` function ``g``.

    On a ``wall``, a kind of cut, Sage's values are not the principal ones.
    """

    g: Expression
    kind: Literal["cut", "wall", "pole", "unknown"]


def obstacles(formula: Expression, x: Expression, poles: bool = False) -> list[Obstacle]:
    """The obstacles, each once, and the inner ones first. Integrals set out in the region."""
    if is_entire(formula, x, poles=not poles):
        return []
    seen, found = ExpressionTable(), []
    for obstacle in _walk(formula, x, poles):
        kinds = seen.get(obstacle.g) or seen.put(obstacle.g, [None])
        if obstacle.kind not in kinds and obstacle.g.has(x):
            kinds.append(obstacle.kind)
            found.append(obstacle)
    if poles:
        return found
    return [o for o in found if o.kind != "cut" or not _is_false_cut(o.g, formula, x, found)]


def denominators(f: Expression, x: Expression) -> Iterator[Expression]:
    """Functions among whose zeros are the poles of all parts of ``f``, the inner ones first."""
    for node in subexpressions(f):
        if node.has(x):
            yield from _own_denominators(node)


def _own_denominators(node: Expression) -> list[Expression]:
    if not is_meromorphic(node):
        return []
    if (record := record_of(node)) is not None and record.denominator is not None:
        return [record.denominator(argument_of(node))]
    base, exponent = node.operands()
    return [base] if int(exponent) < 0 else []


def is_arbitrary(node: Expression) -> bool:
    """Whether the outer function is an unspecified one, which counts as analytic."""
    function = node.operator()
    is_named = isinstance(function, SymbolicFunction) and not hasattr(function, "_evalf_")
    return is_named or isinstance(function, FDerivativeOperator)


def _walk(node: Expression, x: Expression, poles: bool) -> Iterator[Obstacle]:
    name, operands = head(node), node.operands()
    if not name or not node.has(x):
        return
    if name == "integrate":
        yield from _of_integral(node, x, poles)
        return
    for operand in operands:
        yield from _walk(operand, x, poles)
    if is_meromorphic(node):
        yield from (Obstacle(g, "pole") for g in _own_denominators(node) if poles)
    elif name not in ("+", "*", "tuple") and not is_arbitrary(node):
        yield from _own_cuts(node, x, poles)


def _own_cuts(node: Expression, x: Expression, poles: bool) -> list[Obstacle]:
    name, cuts = head(node), cuts_of(node)
    if (
        cuts is None
        or name != "^"
        and sum(a.has(x) for a in node.operands()) > argument_of(node).has(x)
    ):
        return [Obstacle(node, "unknown")]
    if poles and not cuts and name != "^" and singular_arguments(node) != ():
        return [Obstacle(node, "unknown")]
    found = [cut.position(argument_of(node)) for cut in cuts]
    if len(found) == 2 and (found[0] + found[1] - 2).expand().is_trivial_zero():
        # The two rays are those on which 1 - z^2 <= 0, and that has fewer roots in it.
        z = SR.symbol("argument_of_cut")
        found = [
            substitute((cuts[0].position(z) * cuts[1].position(z)).expand(), {z: argument_of(node)})
        ]
    is_wall = (record := record_of(node)) is not None and record.is_unsteady_on_cut
    return [Obstacle(g, "wall" if is_wall else "cut") for g in found]


def _of_integral(integral: Expression, x: Expression, poles: bool) -> Iterator[Obstacle]:
    integrand, t, *limits = integral.operands()
    if not limits:
        yield from _walk(integrand, x, True)
        return
    inner = [o for o in obstacles(integrand, t, poles=True) if not _is_constant_divisor(o, t)]
    is_straight = not limits[0].has(x) and linear_parts(limits[1], x) is not None
    if integrand.has(x) and obstacles(integrand, x, poles=True) or inner and not is_straight:
        yield Obstacle(integral, "unknown")
        return
    for limit in limits:
        yield from _walk(limit, x, poles)
    # An integrand is evaluated by Arb, so it has no walls.
    for g, kind in inner:
        yield Obstacle(substitute(g, {t: limits[1]}), "cut" if kind == "wall" else kind)


def _is_constant_divisor(obstacle: Obstacle, x: Expression) -> bool:
    """Whether it is a constant in disguise, as the Wronskian of two series often is."""
    g, kind = obstacle
    has_series = any(head(node) == "hypergeometric" for node in subexpressions(g))
    return kind == "pole" and has_series and is_solution([SR.zero(), SR.one()], g, x)


def _is_false_cut(g: Expression, formula: Expression, x: Expression, every: list[Obstacle]) -> bool:
    """Whether only square roots have this cut, and their sign matters nowhere."""
    root = SR.symbol("square_root_with_a_sign")

    def is_root(node: Expression) -> bool:
        base, exponent = as_power(node)
        is_half = is_rational(exponent) and exponent.pyobject().denominator() == 2
        return is_half and is_same_tree(base, g)

    def signed(node: Expression, sign: int) -> Expression:
        if is_root(node):
            return (sign * root) ** (2 * node.operands()[1])
        if not head(node) or not node.has(x):
            return node
        operands = [signed(operand, sign) for operand in node.operands()]
        parity = _parity(node) if sign < 0 else 0
        if parity and (operands[-1] + signed(node.operands()[-1], 1)).is_trivial_zero():
            return parity * signed(node, 1)
        return rebuild(node, operands)

    nodes = list(subexpressions(formula))
    if not any(map(is_root, nodes)) or any(head(node) == "integrate" for node in nodes):
        return False
    if any(is_root(node) for other in every for node in subexpressions(other.g)):
        return False
    plus = signed(formula, 1)
    if any(o.kind == "cut" and is_same_tree(o.g, g) for o in _walk(plus, x, False)):
        return False
    return expanded(plus - signed(formula, -1)).is_trivial_zero()


def _parity(node: Expression) -> int:
    record = record_of(node)
    parity = record.parity if record else 0
    return parity if isinstance(parity, int) else parity(*node.operands()[:-1])


def is_clear(value: ComplexBall) -> bool:
    """Whether the ball is finite and off the ray from 0 to the left."""
    return is_finite(value) and bool(value.real() > 0 or value.imag().is_nonzero())


def is_off_cuts(formula: Expression, x: Expression, ball: ComplexBall) -> bool:
    """
    Whether it is proven that the formula meets no cut on the ball, and so is meromorphic there.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.cuts import is_off_cuts
        sage: [is_off_cuts(Ei(I*x - 1), x, CBF(p)) for p in (0, 1)]
        [False, True]
    """
    try:
        for g, kind in obstacles(formula, x):
            if kind == "unknown":
                return False
            value = to_ball(g, ball.parent(), {x: ball})
            if not (is_finite(value) and value.is_nonzero() if kind == "pole" else is_clear(value)):
                return False
    except UndecidedError:
        return False
    return True
