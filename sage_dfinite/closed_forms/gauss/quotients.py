r"""
Covers of high degree, from quotients of formal solutions.

This is the method of Imamoglu and van Hoeij (arXiv:1606.01576), for rational exponent differences
over the rational numbers, once :mod:`.reduction` has undone the gauge map. A map of degree `d`
multiplies the *area* `\sum (1 - \Delta) - 2` by `d`, which leaves few candidates for the three
differences. At a true singular point, the quotient of two solutions defines a local coordinate
`q`, up to a constant factor. If the map has multiplicity `m` there, then `q_0(f) = c\,q^m` for
the coordinate `q_0` of Gauss's equation. The constant `c` that makes `f` rational is found by
trying all residues modulo a small prime, and Hensel lifting.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from sage.rings.rational_field import QQ

from ...local import exponent_classes
from ...local.differences import Difference
from .covers import Cover
from .local_data import LocalData
from .rational_series import rational_composition
from .reduction import reduced_operator

_MOST_PLACES = 9
_MOST_TRIALS = 150
_SPARE_TERMS = 5


class QuotientSearch:
    """
    The search for one equation; ``applies`` tells whether it can be made.

    EXAMPLES:

    The equation of Apéry's numbers for `\\zeta(2)`::

        sage: from sage_dfinite.closed_forms.gauss.local_data import LocalData
        sage: from sage_dfinite.closed_forms.gauss.quotients import QuotientSearch
        sage: L = differential_operator(["x + 3", "3*x^2 + 22*x - 1", "x^3 + 11*x^2 - x"])
        sage: cover = next(QuotientSearch(LocalData(L)).covers(12))
        sage: [d.rational for d in cover.differences], cover.polynomials[0].monic().factor()
        ([0, 1/3, 1/2], x * (x^2 + 11*x - 1)^5)
    """

    def __init__(self, data: LocalData) -> None:
        self.applies = (
            data.operator.constants() is QQ
            and all(p.difference and p.difference.rational is not None for p in data.points)
            and any(p.place.degree == 1 for p in data.true_points())
            and len(data.true_points()) <= _MOST_PLACES
        )
        if not self.applies:
            return
        reduced = reduced_operator(data)
        if reduced.order() < 2:
            self.applies = False
            return
        self._data = LocalData(reduced)
        true = sorted(
            self._data.true_points(),
            key=lambda p: (p.place.degree, p.difference.rational.denominator()),
        )
        self._true = [(p.place.degree, p.difference.rational) for p in true]
        every = [(p.place.degree, p.difference.rational) for p in self._data.points]
        self._apparent = [pair for pair in every if pair not in self._true]
        self._area = sum(degree * (1 - delta) for degree, delta in every) - 2
        self.applies = self._area > 0 and not any(d and d.is_integer() for _, d in self._true)
        x, place = reduced.base_ring().gen(), true[0].place
        self._local = 1 / x if place.is_infinite else x - place.root
        self._centred = reduced.change_of_variable(1 / x if place.is_infinite else x + place.root)
        self._trials = 0

    def covers(self, degree: int) -> Iterator[Cover]:
        """The covers of this degree. After a fixed number of trials there are no more."""
        # No hyperbolic triangle has a smaller area than 1/42.
        if not self.applies or degree > 42 * self._area or self._trials > _MOST_TRIALS:
            return
        length, coordinate = 2 * degree + _SPARE_TERMS, None
        for differences, multiplicities in self._candidates(degree):
            coordinate = coordinate or _coordinate(self._centred, length)
            x = self._data.ring.gen()
            base = Cover((x, 1 - x, -(x**0)), tuple(map(Difference.of, differences)))
            gauss = self._centred.parent()([-base.system().potential().fraction(), 0, 1])
            inverse = _coordinate(gauss, length).revert_series(length)
            for m in multiplicities:
                self._trials += 1
                inner = coordinate.power_trunc(m, length)
                singular = self._centred.polynomial_coefficients()[-1]
                f = rational_composition(inverse, inner, degree, length, singular)
                if f is not None:
                    f = f(self._local)
                    top, bottom = f.numerator(), f.denominator()
                    yield Cover((top, bottom - top, -bottom), base.differences)

    def _candidates(self, degree: int) -> Iterator[tuple[tuple[Any, ...], range]]:
        """The three differences, the first below the first point, and its multiplicities."""
        values = {delta / m for _, delta in self._true for m in range(1, degree + 1)}
        values |= {QQ((j, degree)) for j in range(1, degree)}
        total = 1 - self._area / degree
        fibres = {a: sets for a in values if a <= total and (sets := self._fibres(a, degree))}
        everything, anchor = (1 << len(self._true)) - 1, self._true[0][1]
        for first in sorted(fibres):
            own = [members for members in fibres[first] if members & 1]
            for second in sorted(fibres) if own else []:
                third = total - first - second
                if third < second or third not in fibres:
                    continue
                sizes = [
                    sum(d for k, (d, _) in enumerate(self._true) if a >> k & 1)
                    for a in own
                    for b in fibres[second]
                    if not a & b and everything ^ a ^ b in fibres[third]
                ]
                if sizes and first:
                    yield (first, second, third), range(anchor / first, anchor / first + 1)
                elif sizes:
                    yield (first, second, third), range(1, degree + 2 - min(sizes))

    def _fibres(self, below: Any, degree: int) -> set[int]:
        """The bit masks of the sets of true points that can make up a fibre."""
        weights = {
            k: d * (delta / below if below else 1)
            for k, (d, delta) in enumerate(self._true)
            if (delta and (delta / below).is_integer() if below else not delta)
        }
        numerator, order = below.numerator(), below.denominator()
        # Hidden points are apparent singularities unless the numerator is 1.
        room = sum(
            d * delta / below for d, delta in self._apparent if below and delta % numerator == 0
        )
        found = set()
        for size in range(len(weights) + 1):
            for members in combinations(weights, size):
                left = degree - sum(weights[k] for k in members)
                hides = left % order == 0 and (numerator == 1 or left <= room)
                fits = hides if below else size > 0
                if fits and left >= 0:
                    found.add(sum(1 << k for k in members))
        return found


def _coordinate(operator: Any, length: int) -> Any:
    """The series x + ... of the canonical coordinate at the singular point 0."""
    ring = operator.parent().polynomial_ring()
    classes = sorted(exponent_classes(operator, 0), key=lambda c: c.constant)

    def series(lazy: Any) -> Any:
        return ring([(lazy[n] or [0])[0] for n in range(length)])

    inverse = series(classes[0].series()).inverse_series_trunc(length)
    if len(classes) == 1:
        logarithm = series(classes[0].series(0, 1)).multiplication_trunc(inverse, length)
    else:
        quotient = series(classes[1].series()).multiplication_trunc(inverse, length)
        logarithm = quotient._log_series(length) / (classes[1].constant - classes[0].constant)
    return logarithm._exp_series(length - 1).shift(1)
