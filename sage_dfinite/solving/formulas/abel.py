r"""
Wronskians by Abel's formula.

The Wronskian `W` of a basis is a constant times `E = \exp(-\int a_{n-1}/a_n)`. The constant is read
off where the special functions have their series. It serves at another point if no cut of `W/E`
lies between the two.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...closed_forms.variation import wronskian_expansion
from ...closed_forms.wronskians import standard_wronskian
from ...errors import UndecidedError
from ...symbolic import is_solution, leaf_count, substitute, tidy
from ...symbolic.cuts.regions import joins
from ...symbolic.cuts.turning import arguments
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import ONE
from ...symbolic.integration import exp_integral
from ...symbolic.records import record_of
from ...symbolic.singular_arguments import is_entire, is_meromorphic
from ...symbolic.trees import has_integrals, is_rational, subexpressions
from ..equation import Equation
from .branches import branch_points

_LONGEST_BASIS = 200


def wronskian_at(
    equation: Equation, basis: Sequence[Expression], point: Expression
) -> Expression | None:
    """The Wronskian of special functions at an ordinary point, if a short form is proven."""
    x = equation.x
    if not any(_is_special(node, x) for y in basis for node in subexpressions(y)):
        return None
    if any(map(has_integrals, basis)) or sum(map(leaf_count, basis)) > _LONGEST_BASIS:
        return None
    for wronskian in _wronskians(equation, basis, point):
        with suppress(ValueError, ZeroDivisionError):
            return tidy(substitute(wronskian, {x: point}))
    return None


def _is_special(node: Expression, x: Expression) -> bool:
    record = record_of(node)
    return bool(record and (record.equation or record.is_contiguous) and node.has(x))


def _wronskians(
    equation: Equation, basis: Sequence[Expression], point: Expression
) -> Iterator[Expression]:
    x, (lower, lead) = equation.x, equation.coefficients[-2:]
    if (standard := standard_wronskian(basis, x)) is not None:
        yield standard
    growth = exp_integral(-lower / lead, x)
    if has_integrals(growth) or not is_solution([lower, lead], growth, x):
        return
    constant = wronskian_expansion(basis, x)[1] / growth
    for origin in _origins(basis, x):
        with suppress(UndecidedError, ValueError, ZeroDivisionError):
            if (side := _side_towards(constant, x, origin, point)) is not None:
                value = expand_at(constant, x, origin, 1, side)[ONE]
                if not value.is_trivial_zero():
                    yield value * growth


def _origins(basis: Sequence[Expression], x: Expression) -> list[Expression]:
    """The rational points at which the argument of a special function vanishes."""
    nodes = (node for y in basis for node in subexpressions(y) if _is_special(node, x))
    zeros = (p for node in nodes for p in branch_points(node.operands()[-1].log(hold=True), x))
    return list({str(p): p for p in zeros if is_rational(p)}.values()) or [SR.zero()]


def _side_towards(
    formula: Expression, x: Expression, origin: Expression, point: Expression
) -> int | None:
    """The side of the origin from which the formula is proven to reach the point without a jump."""
    if is_entire(formula, x, poles=True):
        return 1
    branched = (z for node, z in arguments(formula, x) if not is_meromorphic(node))
    if not is_rational(point) or any(len(z.variables()) > 1 for z in branched):
        return None
    side = int((point - origin).pyobject().sign())
    return side if side and joins(formula, x, origin, point) else None
