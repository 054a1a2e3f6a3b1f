r"""
The operators `G` that map the solutions of `L` to solutions of `M`.

Such a `G = \sum_{i<n} g_i \partial^i` is a constant linear map `C` between the two solution
spaces, and `(g_i) = (z_b)\,C\,Y^{-1}`, for a basis `z_b` of solutions of `M` and a Wronskian matrix
`Y` of `L`. The exponents bound the poles of the `g_i`, so their series at an ordinary point, times
known denominators, must terminate. These are linear conditions on `C` alone, whatever the degrees.
They are solved modulo a prime first, which settles most questions.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import count
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix

from ...constants import kernel, parameters
from ...local import local_operator
from ...operators.closures import jets
from ..search.modular import Reduction
from .lattices import homomorphism_valuations, places
from .null_spaces import coordinate_rows, modular_kernel, sparse_kernel
from .reconstruction import Vector, is_worthwhile, reconstructed
from .series import continued, exact, reductions

# The coefficient of `x^k` in the polynomial of `g_i`, under the key ``(i, k)``.
Terms = dict[tuple[int, int], Any]


class _Shape(NamedTuple):
    """A coefficient `g_i` is ``top / bottom`` times a polynomial with ``length`` terms."""

    top: Any
    bottom: Any
    length: int


@lru_cache(maxsize=64)
def homomorphism_basis(L: Any, M: Any) -> tuple[Any, ...]:
    """A basis over the constants, for two primitive operators of one ring; with 1 if L is M."""
    shapes = _shapes(L, M) if L.order() and M.order() else None
    if shapes is None:
        return ()
    system, known = _System(L, M, shapes), int(L == M)
    for attempt, image in reductions(L.constants()):
        try:
            modular = system.restrict((M.order() + 3) << attempt, image)
            if len(modular) == known:
                return (L.parent().one(),) * known
            vectors = system.exact_solutions(modular, image, 16 << attempt)
        except ZeroDivisionError:
            continue
        found = [system.operator(vector) for vector in vectors]
        if len(found) == len(modular) and all(_is_homomorphism(G, L, M) for G in found):
            break
    return tuple(found)


def _is_homomorphism(G: Any, L: Any, M: Any) -> bool:
    flat = L.parent()._flat()
    total, common = [flat.ring.zero()] * L.order(), flat.ring.one()
    for b, (tops, bottom) in zip(M._flat_coefficients(), jets(L, G), strict=False):
        u, v = flat.cofactors(bottom, common)
        total = [flat.reduce(u * p + v * b * q) for p, q in zip(total, tops, strict=True)]
        common = flat.reduce(common * u)
    return bool(G) and not any(total)


def _shapes(L: Any, M: Any) -> list[_Shape] | None:
    source, target = tuple(L.polynomial_coefficients()), tuple(M.polynomial_coefficients())
    one = source[-1].parent().one()
    shapes = [(one, one, 1)] * L.order()
    for place in dict.fromkeys(places(source) + places(target)):
        valuations = homomorphism_valuations(source, target, place)
        if valuations is None:
            return None
        p = one if place.is_infinite else place.polynomial
        shapes = [
            (u * p ** max(k, 0), v * p ** max(-k, 0), length - k * place.degree)
            for (u, v, length), k in zip(shapes, valuations, strict=True)
        ]
    result = [_Shape(u, v, max(length, 0)) for u, v, length in shapes]
    return result if any(shape.length for shape in result) else None


class _System:
    """The linear conditions at an ordinary point. There is one column for each entry of `C`."""

    def __init__(self, L: Any, M: Any, shapes: list[_Shape]) -> None:
        self._source, self._target, self._shapes = L, M, shapes
        self._ring, self._coefficients = L.parent(), L.polynomial_coefficients()
        lead = self._coefficients[-1] * M.polynomial_coefficients()[-1]
        self._point = next(k for n in count() for k in map(L.constants(), (n, -n)) if lead(k))
        self._locals = [local_operator(A, self._point) for A in (L.adjoint(), M)]
        self._starts = [list(map(list, matrix.identity(A.field, A.order))) for A in self._locals]
        self._needed: Sequence[int] = ()

    def _columns(self, margin: int, image: Reduction) -> list[list[Any]]:
        """For each column, the series that must be polynomials, with ``margin`` more terms."""
        lengths = [shape.length + margin for shape in self._shapes]
        precision, moved = max(lengths), image.ring([image(self._point), 1])
        duals, solutions = (
            continued(A, A.field.zero(), starts, precision + len(lengths), image)
            for A, starts in zip(self._locals, self._starts, strict=True)
        )
        a = [image.polynomial(p)(moved) for p in self._coefficients]
        scales = []
        for (u, v, _), length in zip(self._shapes, lengths, strict=True):
            u, v = image.polynomial(u)(moved), image.polynomial(v)(moved)
            scales.append((u * ~u[0]).inverse_series_trunc(length)._mul_trunc_(v * ~u[0], length))
        columns = []
        for dual in duals:
            # A row of the inverse Wronskian matrix, by Lagrange's identity.
            row = [a[-1] * dual]
            for c in reversed(a[1:-1]):
                row.insert(0, c * dual - row[0].derivative())
            row = [p._mul_trunc_(s, n) for p, s, n in zip(row, scales, lengths, strict=True)]
            columns += [
                [p._mul_trunc_(z, n) for p, n in zip(row, lengths, strict=True)] for z in solutions
            ]
        return columns

    def _conditions(self, columns: list[list[Any]], margin: int) -> list[list[Any]]:
        """The terms that must vanish, the earliest first."""
        return [
            [column[i][shape.length + k] for column in columns]
            for k in range(margin)
            for i, shape in enumerate(self._shapes)
        ]

    def _echelon(self, columns: list[list[Any]], vectors: Any, image: Reduction) -> list[Terms]:
        """The terms of some combinations of columns, in reduced echelon form, the lowest first."""
        back, rows = image.ring([-image(self._point), 1]), []
        for vector in vectors:
            pairs, row = list(zip(columns, vector, strict=True)), []
            for i, (_, _, length) in enumerate(self._shapes):
                series: Any = sum(column[i].truncate(length) * c for column, c in pairs if c)
                row += series(back).padded_list(length)
            rows.append(row[::-1])
        terms = [(i, k) for i, shape in enumerate(self._shapes) for k in range(shape.length)]
        echelon = matrix(image.field, len(rows), len(terms), rows).echelon_form().rows()[::-1]
        return [{t: c for t, c in zip(terms[::-1], row, strict=True) if c} for row in echelon]

    def restrict(self, margin: int, image: Reduction) -> list[Terms]:
        """Solve the conditions modulo a prime, and keep an independent set of them."""
        columns = self._columns(margin, image)
        modular = matrix(image.field, self._conditions(columns, margin))
        self._needed = modular.pivot_rows()
        return self._echelon(columns, modular.right_kernel_matrix(), image)

    def _solutions(self, image: Reduction, solve: Callable[[Any, int], Any]) -> list[Terms]:
        margin = max(self._needed, default=0) // len(self._shapes) + 1
        columns = self._columns(margin, image)
        rows = self._conditions(columns, margin)
        return self._echelon(columns, solve([rows[i] for i in self._needed], len(columns)), image)

    def exact_solutions(self, modular: list[Terms], image: Reduction, primes: int) -> list[Terms]:
        """The solutions over the constants, unless the prime was unlucky."""
        K, terms = self._ring.constants(), sorted({t for vector in modular for t in vector})

        def box(image: Reduction) -> Vector:
            solve = partial(modular_kernel, field=image.field, size=len(modular))
            found = self._solutions(image, solve)
            return {((n, t),): c for n, vector in enumerate(found) for t, c in vector.items()}

        if is_worthwhile(K, len(terms)):
            entries = (reconstructed(K, box, primes) or {}).items()
            return [{t: c for ((m, t),), c in entries if m == n} for n in range(len(modular))]
        if not parameters(K):
            return self._solutions(exact(K), lambda rows, width: kernel(rows, K, width))
        # With parameters the series at an ordinary point swell, while these equations stay sparse.
        images = [self._target * self.operator({t: K.one()}) % self._source for t in terms]
        vectors = sparse_kernel(coordinate_rows(images), len(terms), K, image)
        return [{t: c for t, c in zip(terms, vector, strict=True) if c} for vector in vectors]

    def operator(self, terms: Terms) -> Any:
        """The operator with these terms, divided by the coefficient of the highest."""
        flat, coefficients = self._ring._flat(), []
        for i, (u, v, _) in enumerate(self._shapes if terms else ()):
            p = flat.polynomials({k: c for (j, k), c in terms.items() if j == i})
            coefficients.append(flat.fraction(*flat.flatten([p * u, v * terms[max(terms)]])[0]))
        return self._ring(coefficients)
