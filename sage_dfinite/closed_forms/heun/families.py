r"""
Heun's parameters, from a normal form whose singular points are in their standard places.

The equation `y'' + p y' + r y = 0` has the potential `Q = p^2/4 + p'/2 - r`. In each family `p` has
three terms, which the polar parts of `Q` give up to the signs of some square roots. Then `r` is
what is left. Another sign gives the same equation behind another exponential factor, and so
another solution.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ...constants.ratios import Ratio
from ...local import Place
from ...local.differences import Difference
from ...local.normal_forms import laurent_terms
from ...symbolic import heun, leaf_count
from ...symbolic.integration import exp_integral
from ...symbolic.trees import call
from ..normal_form import formal_power
from .pullbacks import Pullback, composed


class Root(NamedTuple):
    """A square root, with its sign and its factors in the three terms of `p`."""

    size: Difference
    factors: Sequence[Any]
    sign: int = 1

    def expression(self) -> Expression:
        """The signed root."""
        return self.sign * self.size.expression()


@dataclass(frozen=True)
class Model:
    """
    One of Heun's equations, with the leading coefficient ``lead``. The factors of the ``terms``
    of `p` are ``mean`` plus those of the ``roots``. The first root tells two solutions apart.
    """

    letter: str
    pullback: Pullback
    lead: Ratio
    terms: Sequence[Ratio]
    mean: Sequence[Any]
    roots: Sequence[Root]
    at_infinity: Difference | None = None

    def _sum(self, factors: Sequence[Any]) -> Ratio:
        pairs = zip(self.terms, factors, strict=True)
        return sum((term * c for term, c in pairs if c), self.pullback.ratio(0))

    def _half_in_x(self, function: Ratio) -> Ratio:
        f = self.pullback.argument
        return composed(function, f) * f.derivative() / 2

    def _parts(self) -> tuple[Ratio, list[Root]]:
        """The part of `p` over the constants, and the roots that are not in them."""
        known = self._sum(self.mean)
        for root in self.roots:
            if root.size.value is not None:
                known += self._sum(root.factors) * (root.sign * root.size.value)
        return known, [root for root in self.roots if root.size.value is None]

    def with_signs(self, *signs: int) -> "Model":
        """The model with these signs for its first roots."""
        changed = [root._replace(sign=s) for root, s in zip(self.roots, signs, strict=False)]
        return replace(self, roots=[*changed, *self.roots[len(signs) :]])

    def simplest(self) -> "Model":
        """The model with the signs that leave the shortest exponential factor."""
        rate, signs = self.pullback.rate + self._half_in_x(self._sum(self.mean)), []
        for root in self.roots:
            signs.append(root.sign)
            if root.size.value is not None:
                part = self._half_in_x(self._sum(root.factors)) * root.size.value
                signs[-1] = min((root.sign, -root.sign), key=lambda s: _size(rate + part * s))
                rate += part * signs[-1]
        return self.with_signs(*signs)

    def separation(self, point: int) -> Any:
        """Up to a factor, the change of `p` at a point with the sign of the first root."""
        return self._sum(self.roots[0].factors).fraction()(point)

    def factor(self, x: Expression) -> Expression:
        """The factor of Heun's function in the solution."""
        known, roots = self._parts()
        factor = exp_integral(_symbolic(self.pullback.rate + self._half_in_x(known)), x)
        for root in roots:
            rate = _symbolic(self._half_in_x(self._sum(root.factors)))
            factor *= formal_power(exp_integral(rate, x), root.expression(), x)
        return factor

    def parameters(self) -> list[Expression]:
        """The arguments of Heun's function before the variable."""
        known, roots = self._parts()
        parts = [(root.expression(), self._sum(root.factors)) for root in roots]
        rest = known * known / 4 + known.derivative() / 2 - self.pullback.potential
        for root, (_, w) in zip(roots, parts, strict=True):
            rest += w * w * root.size.square / 4
        summands = [(SR.one(), rest), *((c, (known * w + w.derivative()) / 2) for c, w in parts)]
        summands += [(c * d, v * w / 2) for (c, v), (d, w) in combinations(parts, 2)]
        lines = [(c, (r * self.lead).fraction().numerator()) for c, r in summands]
        q, alpha = (
            sum(c * _short(s * line[k]) for c, line in lines) for k, s in enumerate((-1, 1))
        )
        gamma, delta, epsilon = (
            self._coefficient([int(i == k) for i in range(3)]) for k in range(3)
        )
        if self.at_infinity is None:
            return [q, alpha, gamma, delta, epsilon]
        half = QQ((1, 2))
        exponents = (
            self._coefficient([half] * 3, -half, Root(self.at_infinity, [half, half, 0], sign))
            for sign in (-1, 1)
        )
        return [
            to_symbolic(self.lead.fraction().numerator()[1]),
            q,
            *sorted(exponents, key=str),
            gamma,
            delta,
        ]

    def _coefficient(self, weights: Sequence[Any], constant: Any = 0, *more: Root) -> Expression:
        """A combination of the factors of the terms of `p`."""

        def weighted(factors: Sequence[Any]) -> Any:
            return sum(w * c for w, c in zip(weights, factors, strict=True))

        constant, radicals = constant + weighted(self.mean), SR.zero()
        for root in (*self.roots, *more):
            if root.size.value is None:
                radicals += to_symbolic(weighted(root.factors)) * root.expression()
            else:
                constant += weighted(root.factors) * root.sign * root.size.value
        return _short(constant) + radicals

    def solution(self, x: Expression) -> Expression:
        """The solution of the given equation, not yet verified."""
        function = getattr(heun, f"heun_{self.letter}")
        return self.factor(x) * call(
            function, *self.parameters(), _symbolic(self.pullback.argument)
        )


def _symbolic(function: Ratio) -> Expression:
    return to_symbolic(function.fraction(), factored=True)


def _short(constant: Any) -> Expression:
    return min((to_symbolic(constant, factored) for factored in (False, True)), key=leaf_count)


def _size(rate: Ratio) -> tuple[int, int]:
    fraction = rate.fraction()
    return int(fraction.denominator().degree()), int(fraction.numerator().degree())


def _polar(pullback: Pullback, at_zero: bool, order: int, length: int) -> list[Any]:
    ring = pullback.potential.flat.polynomials
    place = Place(ring.gen()) if at_zero else Place.infinity(ring)
    return laurent_terms(pullback.form.fraction, place, order, length).padded_list(length)


def _regular(pullback: Pullback, point: Any) -> Difference:
    ring = pullback.potential.flat.polynomials
    place = Place.infinity(ring) if point is None else Place(ring([-point, 1]))
    return Difference.from_square(1 + 4 * laurent_terms(pullback.form.fraction, place, 2, 1)[0])


def _growing(pullback: Pullback, rank: int) -> Root:
    r"""The polynomial part of `2 \sqrt Q`; the sign that decays is preferred."""
    lead, second, third = _polar(pullback, False, 2 * rank + 2, 3)
    factors = [0, 0, 1]
    if rank > 1:
        factors[1] = second / (2 * lead)
    if rank > 2:
        factors[0] = (third / lead - factors[1] ** 2) / 2
    return Root(Difference.from_square(4 * lead), factors, -1)


def _variable(pullback: Pullback) -> tuple[Ratio, Ratio]:
    return pullback.ratio(pullback.potential.flat.polynomials.gen()), pullback.ratio(1)


def general(pullback: Pullback, a: Any) -> Model:
    """Regular singular points at 0, 1, ``a`` and infinity."""
    (z, one), points = _variable(pullback), (0, 1, a)
    roots = [
        Root(_regular(pullback, s), [int(i == k) for i in range(3)]) for k, s in enumerate(points)
    ]
    terms = [one / (z - s) for s in points]
    return Model(
        "G", pullback, z * (z - 1) * (z - a), terms, [1] * 3, roots, _regular(pullback, None)
    )


def confluent(pullback: Pullback) -> Model:
    """Regular singular points at 0 and 1, and the rank 1 or 1/2 at infinity."""
    z, one = _variable(pullback)
    roots = [Root(_regular(pullback, 0), [1, 0, 0]), Root(_regular(pullback, 1), [0, 1, 0])]
    terms = [one / z, one / (z - 1), one]
    return Model("C", pullback, z * (z - 1), terms, [1, 1, 0], [*roots, _growing(pullback, 1)])


def biconfluent(pullback: Pullback) -> Model:
    """A regular singular point at 0, and the rank 2 at infinity."""
    z, one = _variable(pullback)
    roots = [Root(_regular(pullback, 0), [1, 0, 0]), _growing(pullback, 2)]
    return Model("B", pullback, z, [one / z, one, z], [1, 0, 0], roots)


def doubly_confluent(pullback: Pullback) -> Model:
    """The rank 1 at 0, and 1 or 1/2 at infinity."""
    (z, one), (lead, second) = _variable(pullback), _polar(pullback, True, 4, 2)
    roots = [Root(Difference.from_square(4 * lead), [1, second / (2 * lead), 0])]
    if (outer := _growing(pullback, 1)).size.square:
        roots.insert(0, outer)
    return Model("D", pullback, z * z, [one / (z * z), one / z, one], [0, 2, 0], roots)


def triconfluent(pullback: Pullback) -> Model:
    """The rank 3 at infinity."""
    z, one = _variable(pullback)
    return Model("T", pullback, one, [one, z, z * z], [0, 0, 0], [_growing(pullback, 3)])
