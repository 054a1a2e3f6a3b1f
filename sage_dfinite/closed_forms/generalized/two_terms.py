r"""
Recognising `A(\theta) - t^k B(\theta)` behind an exp-product.

Making the Wronskian constant keeps the two terms if `\deg B \le n - 2`. If `\deg B = n - 1`, it
brings a factor `\exp(c\,t^k)`, which is the exponential part of `n - 1` solutions at infinity.
If `\deg B = n`, it brings a factor `(t^k - c)^e`, and the exponents at `t^k = c` include
`e, e + 1, \dots, e + n - 2`. In each case all powers of `t` remain multiples of `k`.
"""

from collections.abc import Iterator
from math import gcd
from typing import Any, NamedTuple

from sage.rings.infinity import Infinity

from ...constants import roots
from ...local import finite_singular_places, indicial_polynomial, local_operator, newton_polygon


class TwoTerms(NamedTuple):
    """The ``operator`` ``lower(theta) - s*upper(theta)``, in the variable ``s = t^step``."""

    step: int
    lower: Any
    upper: Any
    operator: Any

    @property
    def constant(self) -> Any:
        """The factor of s in the argument of the series."""
        return self.upper.leading_coefficient() / self.lower.leading_coefficient()

    def inverted(self) -> "TwoTerms":
        """The same in the variable 1/s."""
        minus = -self.lower.parent().gen()
        return _in_two_terms(
            self.operator.parent(), -self.step, self.upper(minus), self.lower(minus)
        )


def two_terms(operator: Any) -> TwoTerms | None:
    """The exp-product with two terms of a unimodular operator, if there is one."""
    slices = local_operator(operator, 0)
    step = gcd(*(j for j in range(slices.length) if slices[j]))
    if not step or slices[0].degree() < operator.order():
        return None
    stretch = slices.ring([0, step])
    reduced = from_slices(
        operator.parent(), [slices[j](stretch) for j in range(0, slices.length, step)]
    )
    for slope in _slopes(reduced):
        slices = local_operator(reduced.exp_product(-slope) if slope else reduced, 0)
        if slices.length == 2:
            return _in_two_terms(operator.parent(), step, slices[0], -slices[1])
    return None


def _slopes(operator: Any) -> Iterator[Any]:
    """The logarithmic derivatives of the factors that may hide the two terms."""
    field, order = operator.base_ring(), operator.order()
    yield field.zero()
    others = [p for p in finite_singular_places(operator) if p.degree > 1 or p.root]
    if not others:
        polygon = newton_polygon(operator, Infinity)
        if polygon.slopes() == [1]:
            yield from (field(-c) for c, _ in roots(polygon.polynomials()[0]))
    elif len(others) == 1 and others[0].degree == 1:
        indicial = indicial_polynomial(operator, others[0])
        for e, _ in roots(indicial):
            if not any(indicial(e + i) for i in range(1, order - 1)):
                yield field(e) / field(others[0].polynomial)


def _in_two_terms(ring: Any, step: int, lower: Any, upper: Any) -> TwoTerms:
    return TwoTerms(step, lower, upper, from_slices(ring, [lower, -upper]))


def from_slices(ring: Any, slices: list[Any]) -> Any:
    """The operator ``sum(x^j * slices[j](theta))``."""
    columns: list[dict[int, Any]] = []
    for j, rest in enumerate(slices):
        # Newton's interpolation writes a slice in falling factorials, which are the x^i D^i.
        for i in range(rest.degree() + 1):
            rest, remainder = rest.quo_rem(rest.parent()([-i, 1]))
            columns += [{} for _ in range(i + 1 - len(columns))]
            columns[i][i + j] = remainder[0]
    return ring([ring.polynomial_ring()(column) for column in columns])
