r"""
Equations with powers such as `\sqrt{1/x}` and `\sqrt{e^x}`, which are not `x^{-1/2}` and `e^{x/2}`.

For a base `b = g^k` they differ from those by the choice of `\log g`, which no derivative notices.
So the equation is solved with `g^{ka}` for `b^a`, and the solutions take `g^m b^{(c-m)/k}` for
`g^c`, with an integer `m`.
"""

from dataclasses import replace

from sage.symbolic.expression import Expression

from ..operators import DifferentialOperator
from ..operators.reading import differential_operator
from ..symbolic import is_solution
from ..symbolic.integration.masks import rewritten
from ..symbolic.powers import principal_power
from ..symbolic.trees import (
    as_power,
    head,
    is_integer,
    is_rational,
    is_same_tree,
    power,
    subexpressions,
)
from .finding import Finding, Solve
from .independence import independent_subset


def kept_power_finding(operator: DifferentialOperator, solve: Solve) -> Finding:
    """
    Closed forms for an equation in whose coefficients all kept powers have one base.

    EXAMPLES::

        sage: dsolve("y'' + sqrt(exp(x)) y = 0").basis()
        [bessel_J(0, 4*((e^x)^(1/4))), bessel_Y(0, 4*((e^x)^(1/4)))]
    """
    x, coefficients = operator.parent().symbol(), operator.symbolic_coefficients()
    nodes = (node for c in coefficients for node in subexpressions(c))
    bases = [node.operands()[0] for node in nodes if node.operator() is principal_power]
    if not bases or head(base := bases[0]) not in ("exp", "^") or not base.has(x):
        return Finding((), "")
    plain = [rewritten(c, lambda node: _plain(node, base)) for c in coefficients]
    if any(node.operator() is principal_power for c in plain for node in subexpressions(c)):
        return Finding((), "")
    found = solve(differential_operator(plain, var=str(x)))
    candidates = (rewritten(y, lambda node: _kept(node, base)) for y in found.solutions)
    solutions = independent_subset([y for y in candidates if is_solution(coefficients, y, x)], x)
    return replace(found, solutions=tuple(solutions), decided=False, final=False)


def _plain(node: Expression, base: Expression) -> Expression | None:
    if node.operator() is not principal_power or not is_same_tree(node.operands()[0], base):
        return None
    *inner, k = base.operands()
    exponent = k * node.operands()[1]
    return power(inner[0], exponent) if inner else exponent.exp()


def _kept(node: Expression, base: Expression) -> Expression | None:
    if head(node) != head(base):
        return None
    ratio = (node.operands()[-1] / base.operands()[-1]).normalize()
    if head(base) == "exp":
        return power(base, ratio) if is_rational(ratio) else None
    g, c = as_power(node)
    if not is_same_tree(g, as_power(base)[0]) or c.is_integer():
        return None
    k = as_power(base)[1]
    if not (is_rational(c) and is_integer(k)):
        return power(base, ratio)
    # A root of the base of higher order than c has would be no root of g.
    shifts = sorted(range(-abs(int(k)), abs(int(k)) + 1), key=abs)
    m = min(shifts, key=lambda m: ((c - m) / k).pyobject().denominator())
    return g**m * power(base, (c - m) / k)
