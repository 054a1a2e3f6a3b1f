"""The Floquet multipliers of a periodic equation or system: the eigenvalues of one period's map."""

from collections.abc import Sequence
from math import factorial
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..numerics.arithmetic.balls import Ball
from ..numerics.arithmetic.eigenvalues import eigenvalues
from ..numerics.arithmetic.inputs import as_number, checked_digits
from ..numerics.series.systems import ball_matrix
from ..operators.reading import read_expression
from ..operators.substitutions import symbols_in
from ..symbolic.periods import has_period
from ..symbolic.pieces import has_switches, piece_at, precedes
from .formulas.branches import is_analytic
from .problem import Problem
from .space import SolutionSpace
from .systems.system import System
from .values.accuracy import accurately

_STARTS = (0, QQ((1, 4)), QQ((1, 8)), QQ((5, 17)), QQ((23, 37)))


def floquet_multipliers(operator: Any, period: object, digits: object = 16) -> list[Ball]:
    r"""
    Balls for the numbers `\mu` with a solution `y(x + T) = \mu y(x)`, largest first.

    They are listed with multiplicity. The coefficients must have the period `T`.

    EXAMPLES::

        sage: L = differential_operator("y'' + (1 - 2/5 cos(2 x)) y = 0")
        sage: L.floquet_multipliers(pi, digits=10)
        [[-1.367115355... +/- ...], [-0.731467169... +/- ...]]
    """
    return of_space(SolutionSpace._of(Problem.of(operator, 0, None), "y"), period, digits)


def of_space(space: Any, period: object, digits: object) -> list[Ball]:
    """The multipliers of the homogeneous part of a space's equation or system."""
    wanted, length, problem = checked_digits(digits), read_expression(period), space._problem
    space, x, is_system = space._like(problem.homogeneous), problem.x, isinstance(problem, System)
    if is_system:
        entries, orders = problem.homogeneous.entries, [order for _, order in problem.unknowns]
    else:
        entries = [c / problem.coefficients[-1] for c in problem.coefficients[:-1]]
        orders = [problem.order]
    _require_period(entries, x, length)
    start = _start(entries, x, length)
    places = [(k, i) for i, order in enumerate(orders) for k in range(order)]
    units = [
        space._meeting(
            [
                ([(SR.one(), k, start, i)[: 3 + is_system]], SR(int((k, i) == one)))
                for k, i in places
            ]
        )
        for one in places
    ]

    def compute(more: int, field: ComplexBallField) -> list[Ball]:
        columns = [
            [
                field(c) * factorial(k)
                for y, order in zip(unit if is_system else [unit], orders, strict=True)
                for k, c in enumerate(y.jet(start + length, order, more))
            ]
            for unit in units
        ]
        return eigenvalues(ball_matrix(field, columns))

    return accurately(compute, wanted, True) if places else []


def _require_period(entries: Sequence[Expression], x: Expression, period: Expression) -> None:
    if names := symbols_in([*entries, period], x):
        raise ValueError(f"the multipliers depend on {names[0]}: give it a value with subs")
    if not as_number(period).is_exact or as_number(period).is_zero():
        raise ValueError(f"the period must be exact and not zero, unlike {period}")
    for entry in entries:
        try:
            if not has_period(entry, x, period):
                raise ValueError(f"the coefficient {entry} does not have the period {period}")
        except UndecidedError:
            raise UndecidedError(f"cannot prove that {entry} has the period {period}") from None


def _start(entries: Sequence[Expression], x: Expression, period: Expression) -> Expression:
    """A point at which all coefficients are analytic."""
    for point in (share * period for share in _STARTS):
        formulas = entries
        if has_switches(entries, x):
            left, _, formulas = piece_at(entries, x, point, 1)
            if not precedes(left, point):
                continue
        if all(is_analytic(formula, x, point) for formula in formulas):
            return point
    raise UndecidedError("found no point at which the equation is analytic")
