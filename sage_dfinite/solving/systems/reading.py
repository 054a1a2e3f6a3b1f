"""Bringing a system of any order into first-order form."""

from typing import Any

from sage.structure.element import Matrix, Vector
from sage.symbolic.ring import SR

from ...operators import reading
from ...symbolic.linear import eliminate
from .constrained import Constrained
from .system import System


def is_matrix_and_vector(source: Any) -> bool:
    """Whether the source is the pair ``(A, b)``."""
    is_pair = isinstance(source, tuple | list) and len(source) == 2
    return is_pair and isinstance(source[0], Matrix) and isinstance(source[1], Vector)


def is_system(source: Any, conditions: Any = None, var: Any = None, **roles: object) -> bool:
    """Whether the source has several unknowns, or is a matrix with or without a vector."""
    return is_matrix_and_vector(source) or reading.is_system(source, conditions, var, **roles)


def read_system(
    source: Any, var: Any, timeout: float | None, given: Any = None, **roles: object
) -> tuple[System, list[Any]]:
    """The same as :func:`read_any_system`, for callers that cannot use algebraic equations."""
    system, conditions = read_any_system(source, var, timeout, given, **roles)
    if isinstance(system, Constrained):
        raise ValueError("this system holds an algebraic equation: eliminate an unknown first")
    return system, conditions


def read_any_system(
    source: Any, var: Any, timeout: float | None, given: Any = None, **roles: object
) -> tuple[System | Constrained, list[Any]]:
    """The system, and the conditions that stand among its equations or are ``given`` apart."""
    conditions: list[Any] = []
    if is_matrix_and_vector(source):
        rows, _, names = reading.read_system(source[0], var, conditions, given=given, **roles)
        if len(source[1]) != len(rows):
            raise ValueError(f"b must have {len(rows)} entries, one for each row of A")
        right_sides = [reading.read_expression(entry) for entry in source[1]]
    else:
        rows, right_sides, names = reading.read_system(
            source, var, conditions, given=given, **roles
        )
    orders = [max(int(row[j].order()) for row in rows) for j in range(len(names))]
    highest, size = None, sum(orders)
    if min(orders) > 0:
        highest = _highest_derivatives(rows, right_sides, orders)
    if highest is None:
        table = [[list(operator.symbolic_coefficients()) for operator in row] for row in rows]
        x = rows[0][0].parent().symbol()
        return Constrained.of(table, right_sides, x, names, timeout), conditions
    states: list[list[Any]] = []
    for order, last in zip(orders, highest, strict=True):
        for _ in range(order - 1):
            states.append([SR(int(j == len(states) + 1)) for j in range(size + 1)])
        states.append(last)
    unknowns, x = tuple(zip(names, orders, strict=True)), rows[0][0].parent().symbol()
    matrix, forcing = [row[:-1] for row in states], [row[-1] for row in states]
    return System.of(matrix, forcing, x, unknowns, timeout), conditions


def _highest_derivatives(rows: Any, right_sides: Any, orders: list[int]) -> list[list[Any]] | None:
    """For each unknown, its highest derivative as factors of the lower ones and a free term."""
    # There are none if the equations hide an algebraic one.
    equations = []
    for row, right_side in zip(rows, right_sides, strict=True):
        padded = [
            [*operator.symbolic_coefficients(), *[SR.zero()] * (order - operator.order())]
            for operator, order in zip(row, orders, strict=True)
        ]
        lower = [-c for coefficients in padded for c in coefficients[:-1]]
        equations.append([*(coefficients[-1] for coefficients in padded), *lower, right_side])
    count = len(orders)
    reduced = eliminate(equations, count + sum(orders)).rows
    if any(k not in reduced for k in range(count)):
        return None
    return [reduced[k][count:] for k in range(count)]
