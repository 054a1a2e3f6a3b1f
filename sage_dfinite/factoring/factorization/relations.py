r"""
Linear relations over `K(x)` among the derivatives of formal solutions.

Let `U` hold the coefficients of the highest power of the logarithm in one class of formal
solutions. It is the image of an element `\nu` of the algebra that the Galois group generates. An
invariant subspace that `\nu` does not kill meets `U`, and then the derivatives of a basis of `U`
are dependent. If `\nu` kills it, the same holds for the adjoint and the opposite class. This is
Norton's criterion; if `U` is a line, it is van Hoeij's use of a simple generalized exponent.

A relation of bounded degree is sought as a Hermite-Pade approximant modulo a prime, by the
algorithm of Beckermann and Labahn. Ranks only drop modulo a prime, so finding none is a proof.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from sage.matrix.constructor import matrix

from ...constants import kernel
from ..search.modular import Reduction
from .lattices import lattice, places, relation_degree_bound
from .null_spaces import modular_kernel, subsystems
from .reconstruction import Vector, is_worthwhile, reconstructed
from .series import continued, exact, reductions

_FIRST_PRECISION = 400


def top_solutions(exponents: Any) -> list[list[Any]]:
    """The first terms of a basis of `U` for a class of exponents, the highest exponent first."""
    field, shifts = exponents.field, [n for n, _ in exponents.shifts]
    if len(shifts) == 1:
        return [[field.one()]]
    series = [exponents.series(n, m - 1) for n, m in exponents.shifts]
    top = max(len(s[n]) for s in series for n in shifts) - 1
    if any(m > 1 for _, m in exponents.shifts):
        series += [exponents.series(n, k) for n, m in exponents.shifts for k in range(m - 1)]
    rows = [
        [s[n][top] if len(s[n]) > top else field.zero() for n in range(shifts[-1] + 1)]
        for s in series
    ]
    basis = []
    for n in shifts:
        pivot = next((row for row in rows if row[n]), None)
        if pivot is not None:
            pivot = [c / pivot[n] for c in pivot]
            rows = [[a - row[n] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
            basis.append(pivot)
    return basis[::-1]


def candidate_relations(L: Any, exponents: Any, starts: Sequence[list[Any]]) -> Iterator[list[Any]]:
    r"""
    Lists of operators `G_j` that seem to satisfy `\sum G_j(y_j) = 0`, not all zero.

    The solutions `y_j` of the primitive ``L`` are given by their class and first terms. The
    iterator ends only if there is no relation. Otherwise it comes to a true one.
    """
    coefficients = tuple(L.polynomial_coefficients())
    bound = relation_degree_bound(coefficients, len(starts))
    weights = lattice(coefficients, places(coefficients)[0]).weights
    columns = _Columns(exponents, starts, weights)
    unknowns = sum(max(bound + 1 - w, 0) for w in columns.weights)
    if not unknowns:
        return
    patience = 2 * len(columns.weights) * exponents.ramification + 8
    precision = columns.lag + min(unknowns * exponents.ramification + patience, _FIRST_PRECISION)
    for attempt, image in reductions(exponents.field):
        try:
            series = columns.series(precision, image)
        except ZeroDivisionError:
            continue
        degree, steps, stalled = _approximants(series, columns, precision, bound, patience)
        if degree > bound:
            return
        if not stalled:
            precision *= 3
            continue
        relation = columns.exact_relation(series, degree, steps, 16 << attempt)
        if any(map(any, relation)):
            yield [columns.operator(L.parent(), terms, degree) for terms in relation]
        patience, precision = 2 * patience, precision + 2 * patience


def _approximants(
    series: list[Any], columns: "_Columns", precision: int, bound: int, patience: int
) -> tuple[int, list[int], bool]:
    """
    The least degree of an approximant, the conditions that bind it, and whether it has stalled.

    Only the residuals and the degrees of a minimal basis are kept.
    """
    residuals, degrees, history = list(series), list(columns.weights), []
    last = columns.lag
    for step in range(precision):
        live = [(degrees[i], i, c) for i, p in enumerate(residuals) if (c := p[step])]
        if live:
            degree, best, lead = min(live)
            pivot, scale = residuals[best], ~lead
            for _, i, c in live:
                if i != best:
                    residuals[i] -= pivot * (c * scale)
            residuals[best] = pivot.shift(columns.ramification)
            history.append((degree, step))
            if degree == min(degrees):
                last = max(last, step)
            degrees[best] += 1
        if min(degrees) > bound or step - last > patience:
            break
    least = min(degrees)
    return least, [k for degree, k in history if degree <= least], step - last > patience


class _Columns:
    """The derivatives of some solutions of one class, as series in its parameter `s`."""

    def __init__(self, exponents: Any, starts: Sequence[list[Any]], weights: list[int]) -> None:
        self._class, self._starts, self._order = exponents, starts, len(weights)
        self.weights = weights * len(starts)
        r = self.ramification = int(exponents.ramification)
        self._infinite = exponents.place.is_infinite
        # Each derivative multiplies by this power of s.
        self._drop = (r if self._infinite else -r) - len(exponents.polar)
        offsets = [i * self._drop + r * w * self._infinite for i, w in enumerate(weights)]
        self._offsets = [k - min(offsets) for k in offsets]
        self.lag = max(self._offsets) + len(starts[0])

    def series(self, precision: int, image: Reduction) -> list[Any]:
        """The images of the columns, the derivatives of one solution after another."""
        c, step = self._class, ~image.field(self.ramification)
        polar = image.ring([image(a) for a in reversed(c.polar)])
        scale = -image(c.scale) if self._infinite else ~image(c.scale)
        result = []
        for y in continued(c.operator, c.constant, self._starts, precision, image):
            for i, offset in enumerate(self._offsets):
                if i:
                    exponent = image(c.constant) + (i - 1) * self._drop * step
                    theta = y * exponent + y.derivative().shift(1) * step
                    y = (theta.shift(len(c.polar)) + polar * y).truncate(precision) * scale
                result.append(y.shift(offset).truncate(precision))
        return result

    def exact_relation(
        self, modular: list[Any], degree: int, steps: list[int], primes: int
    ) -> list[list[dict[int, Any]]]:
        """The exact approximant whose terms are those of the simplest modular one."""

        def system(series: list[Any], terms: list[tuple[int, int]], steps: list[int]) -> list[Any]:
            zero, r = series[0].base_ring().zero(), self.ramification
            lists = [p.padded_list(max(steps, default=0) + 1) for p in series]
            return [[lists[j][n - r * k] if n >= r * k else zero for j, k in terms] for n in steps]

        by_order = sorted(range(len(modular)), key=lambda j: j % self._order)
        terms = [(j, k) for j in by_order for k in range(degree + 1 - self.weights[j])]
        reduced = matrix(
            modular[0].base_ring(), len(steps), len(terms), system(modular, terms, steps)
        )
        needed, used = next(subsystems(reduced))
        terms, steps = [terms[j] for j in used], [steps[i] for i in needed]
        field, precision = self._class.field, max(steps, default=0) + 1

        def box(image: Reduction) -> Vector:
            rows = system(self.series(precision, image), terms, steps)
            [vector] = modular_kernel(rows, len(terms), image.field, 1)
            return {(term,): c for term, c in zip(terms, vector, strict=True)}

        if is_worthwhile(field, len(terms)):
            found = reconstructed(field, box, primes) or {}
        else:
            [vector] = kernel(
                system(self.series(precision, exact(field)), terms, steps), field, len(terms)
            )
            found = {(term,): c for term, c in zip(terms, vector, strict=True)}
        relation: list[dict[int, Any]] = [{} for _ in modular]
        for ((j, k),), c in found.items():
            relation[j][k] = c
        return [relation[j : j + self._order] for j in range(0, len(relation), self._order)]

    def operator(self, ring: Any, terms: list[dict[int, Any]], degree: int) -> Any:
        """The operator in `x`, from its coefficients by order and by power of `s^r`."""
        c = self._class
        ring = ring.change_constants(c.field)
        polynomials = ring.polynomial_ring()
        if not self._infinite:
            parameter = polynomials([-c.point, 1]) * ~c.scale
            return ring([polynomials(term)(parameter) for term in terms])
        return ring(
            [
                polynomials({degree - k - w: a / c.scale ** (k + w) for k, a in term.items()})
                for term, w in zip(terms, self.weights, strict=False)
            ]
        )
