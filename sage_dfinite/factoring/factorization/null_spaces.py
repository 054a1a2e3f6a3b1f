"""Null spaces modulo a prime, and the few rows and columns that an exact null vector needs."""

from collections.abc import Iterator, Sequence
from typing import Any

from sage.libs.pari import pari
from sage.matrix.constructor import matrix

from ...constants import kernel
from ..search.modular import Reduction


def modular_kernel(rows: Sequence[list[Any]], width: int, field: Any, size: int) -> list[list[Any]]:
    """The echelon basis of a null space modulo a prime. Any other ``size`` is bad luck."""
    entries = pari.matrix(len(rows), width, [c.lift() for row in rows for c in row])
    vectors = [[field(c) for c in v.sage()] for v in (entries * pari(field.one())).matker().lift()]
    if len(vectors) != size:
        raise ZeroDivisionError("the rank has dropped")
    scales = [~next(c for c in reversed(v) if c) for v in vectors]
    return [[c * scale for c in v] for v, scale in zip(vectors, scales, strict=True)]


def subsystems(modular: Any) -> Iterator[tuple[list[int], list[int]]]:
    """For each vector of the echelon basis of a null space, the rows and columns that fix it."""
    pivots, echelon = modular.pivots(), modular.echelon_form()
    for free in sorted(set(range(modular.ncols())) - set(pivots)):
        columns = [*(pivots[i] for i in echelon.column(free).nonzero_positions()), free]
        yield list(modular.matrix_from_columns(columns).pivot_rows()), columns


def sparse_kernel(
    rows: Sequence[list[Any]], width: int, K: Any, image: Reduction
) -> list[list[Any]]:
    """A basis of the null space, unless the prime is unlucky: the caller must check it."""
    rows = sorted((row for row in rows if any(row)), key=lambda row: len(repr(row)))
    modular = matrix(image.field, len(rows), width, [[image(c) for c in row] for row in rows])
    basis = []
    for needed, columns in subsystems(modular):
        [vector] = kernel([[rows[i][j] for j in columns] for i in needed], K, len(columns))
        entries = dict(zip(columns, vector, strict=True))
        basis.append([entries.get(j, K.zero()) for j in range(width)])
    return basis


def coordinate_rows(operators: list[Any]) -> list[list[Any]]:
    """A constant matrix whose columns have the relations of the operators, highest terms first."""
    flat, rows = operators[0].parent()._flat(), []
    for i in reversed(range(max(G.order() for G in operators) + 1)):
        tops = [flat.polynomial(p) for p in flat.flatten([G[i] for G in operators])[0]]
        rows += [[p[k] for p in tops] for k in reversed(range(max(p.degree() for p in tops) + 1))]
    return rows
