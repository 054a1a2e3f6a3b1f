"""Linear equations in balls. Unlike Arb's solver, this keeps real data real and takes any shape."""

from typing import Any

from sage.rings.complex_arb import ComplexBall


def _reduced(system: Any, columns: int) -> dict[int, list[ComplexBall]]:
    """Gauss-Jordan elimination on pivots that are proven nonzero: the rows by pivot column."""
    left = [list(row) for row in system.rows()]
    done: dict[int, list[ComplexBall]] = {}
    for column in range(columns):
        usable = [k for k, row in enumerate(left) if row[column].is_nonzero()]
        if usable:
            chosen = left.pop(max(usable, key=lambda k: left[k][column].below_abs().mid()))
            pivot = [entry / chosen[column] for entry in chosen]
            for row in [*left, *done.values()]:
                row[:] = [a - row[column] * b for a, b in zip(row, pivot, strict=True)]
            done[column] = pivot
    return done


def least_rank(system: Any) -> int:
    """A proven lower bound for the rank of every matrix in the balls."""
    return len(_reduced(system, system.ncols()))


def solve_balls(system: Any) -> list[ComplexBall] | None:
    """The `v` for which the matrix sends `(v, 1)` to 0, or ``None`` if the balls are too wide."""
    unknowns = system.ncols() - 1
    rows = _reduced(system, unknowns)
    return [-rows[k][-1] for k in range(unknowns)] if len(rows) == unknowns else None
