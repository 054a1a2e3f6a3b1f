"""Bringing a system of any order into first-order form."""

from typing import Any

from sage.structure.element import Matrix, Vector
from sage.symbolic.ring import SR

from ...operators import reading
from ...symbolic.linear import eliminate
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
    for name, order in zip(names, orders, strict=True):
        if order < 1:
            raise ValueError(f"no equation has a derivative of {name}: eliminate {name} first")
    highest, size = _highest_derivatives(rows, right_sides, orders), sum(orders)
    states: list[list[Any]] = []
    for order, last in zip(orders, highest, strict=True):
        for _ in range(order - 1):
            states.append([SR(int(j == len(states) + 1)) for j in range(size + 1)])
        states.append(last)
    unknowns, x = tuple(zip(names, orders, strict=True)), rows[0][0].parent().symbol()
    matrix, forcing = [row[:-1] for row in states], [row[-1] for row in states]
    return System.of(matrix, forcing, x, unknowns, timeout), conditions


def _highest_derivatives(rows: Any, right_sides: Any, orders: list[int]) -> list[list[Any]]:
    """For each unknown, its highest derivative as factors of the lower ones and a free term."""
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
        raise ValueError(
            "the equations cannot be solved for the highest derivatives, so they hide an algebraic "
            "constraint: eliminate an unknown first"
        )
    return [reduced[k][count:] for k in range(count)]
