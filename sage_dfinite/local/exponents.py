r"""
Generalized exponents, up to conjugacy.

At any place, an operator of order `n` has `n` independent formal solutions

.. MATH::

    \exp\Big(\int e\,\frac{dt}{t}\Big)\,\big(\text{a series in } t^{1/r}
    \text{ and a polynomial in } \log t\big),

where the *generalized exponent* `e` is a polynomial in `t^{-1/r}` (Debeerst, chapter 1; Becken,
chapters 2 and 3). Each edge of the Newton polygon gives the leading terms of some exponents.
Removing such a term leaves an operator whose flatter edges give the next terms, and whose
horizontal edge gives the constant terms.

Only one root of each irreducible factor of an edge's polynomial is followed. For a slope `a/b`
and a root `z`, the substitution `s = z^v u^b` makes the term `z^w u^{-a}`, where `va + wb = 1`.
As in Duval's rational Puiseux expansions, no `b`-th root of `z` enters the field.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import prod
from typing import Any, NamedTuple

from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from ..constants import as_integer, extend
from .arguments import locate
from .embeddings import Embedding
from .indicial import expansion, factors, integer_roots
from .places import Place
from .polygon_edges import rising_edges
from .series import LogSeries
from .theta import ThetaOperator


class _Branch(NamedTuple):
    """The polar terms found so far, and the operator from which they are removed."""

    operator: ThetaOperator
    scale: Any
    polar: tuple[Any, ...]
    steps: tuple[tuple[Any, Any], ...]

    def with_root(self, polynomial: Any) -> tuple["_Branch", Any]:
        if polynomial.degree() == 1:
            return self, -polynomial[0]
        extension = extend(polynomial)
        branch = _Branch(
            self.operator._extended(extension),
            extension.embed(self.scale),
            tuple(map(extension.embed, self.polar)),
            (*self.steps, (extension, polynomial)),
        )
        return branch, extension.root

    def with_term(self, root: Any, slope: Any, left: tuple[int, int]) -> "_Branch":
        a, b = int(slope.numerator()), int(slope.denominator())
        operator, scale, term = self.operator, self.scale, root
        polar = [operator.field.zero()] * max(a, b * len(self.polar))
        if b == 1:
            polar[: len(self.polar)] = self.polar
        else:
            _, v, w = Integer(a).xgcd(b)
            factor, term = root**v, root**w
            scale *= factor**operator.ramification
            operator = operator._ramified(b, factor)
            for k, c in enumerate(self.polar, 1):
                polar[b * k - 1] = c / factor**k
        polar[a - 1] = term
        operator = operator._twisted(term, a, b * left[1] - a * left[0])
        return _Branch(operator, scale, tuple(polar), self.steps)


class ExponentClass:
    r"""
    Generalized exponents up to conjugacy and to multiples of ``1/ramification``.

    With ``t = scale * s^ramification``, the smallest exponent of the class is
    ``constant + sum(c / s^k for k, c in enumerate(polar, 1))``. A pair ``(n, m)`` of ``shifts``
    says that this plus ``n / ramification`` has multiplicity ``m``. All lie in ``field``,
    which the extensions in ``tower`` build from the residue field of ``place``. The class has
    ``degree * ramification`` conjugates, and ``multiplicity`` solutions for each.

    EXAMPLES::

        sage: from sage_dfinite.local import exponent_classes
        sage: [airy] = exponent_classes("Dx^2 - x", oo)
        sage: airy.ramification, airy.polar, airy.constant
        (2, (0, 0, 1), 1/4)
    """

    def __init__(
        self, place: Place, branch: _Branch, constant: Any, shifts: tuple[tuple[int, int], ...]
    ) -> None:
        self.place = place
        self.operator = branch.operator
        self.field = branch.operator.field
        self.ramification = branch.operator.ramification
        self.scale = branch.scale
        self.polar = branch.polar
        self.constant = constant
        self.shifts = shifts
        self.multiplicity = sum(m for _, m in shifts)
        self.tower = tuple(extension for extension, _ in branch.steps)
        self.degree = prod(extension.degree for extension in self.tower)
        self.slope = QQ((len(self.polar), self.ramification))
        self._steps = branch.steps
        self._series: dict[tuple[int, int], LogSeries] = {}

    @property
    def point(self) -> Any:
        """
        The root of the place, in ``field``.

        EXAMPLES::

            sage: from sage_dfinite.local import exponent_classes
            sage: exponent_classes("(x^2 - 2)*Dx - 1", sqrt(2))[0].point^2
            2
        """
        return self.place.root if self.place.is_infinite else self.lift(self.place.root)

    def lift(self, element: Any) -> Any:
        """
        The image in ``field`` of an element of the residue field.

        EXAMPLES::

            sage: from sage_dfinite.local import exponent_classes
            sage: [c] = exponent_classes("Dx^2 + 1", oo)
            sage: c.polar[0]^2 == c.lift(-1)
            True
        """
        for extension in self.tower:
            element = extension.embed(element)
        return element

    def embed(self, constant: Any) -> Any:
        """
        The image in ``field`` of a constant.

        EXAMPLES::

            sage: from sage_dfinite.local import exponent_classes
            sage: [c] = exponent_classes("Dx^2 + 1", oo)
            sage: c.embed(QQ(2)).parent() is c.field
            True
        """
        return self.lift(self.place.embed(constant))

    def series(self, shift: int = 0, log_power: int = 0) -> LogSeries:
        """
        The lazy series that starts with ``s^shift * log(t)^log_power / log_power!``.

        Its item ``n`` lists the coefficients of ``s^n log(t)^k / k!`` for k = 0, 1, ...

        EXAMPLES::

            sage: from sage_dfinite.local import exponent_classes
            sage: [bessel] = exponent_classes("x*Dx^2 + Dx + x", 0)
            sage: [bessel.series(0, 1)[n] for n in range(3)]
            [[0, 1], [], [1/4, -1/4]]
        """
        key, multiplicities = (shift, log_power), dict(self.shifts)
        if not 0 <= log_power < multiplicities.get(shift, 0):
            raise ValueError(f"no solution starts so: the shifts are {self.shifts}")
        if key not in self._series:
            self._series[key] = LogSeries(self.operator, self.constant, multiplicities, *key)
        return self._series[key]

    def has_logarithms(self) -> bool:
        """
        Whether a solution of this class has a logarithm.

        EXAMPLES::

            sage: from sage_dfinite.local import exponent_classes
            sage: exponent_classes("x^2*Dx^2 + x*Dx + x^2 - 1/4", 0)[0].has_logarithms()
            False
        """
        if self.multiplicity > len(self.shifts):
            return True
        return any(
            len(self.series(start)[later]) > 1
            for i, (later, _) in enumerate(self.shifts)
            for start, _ in self.shifts[:i]
        )

    def _embeddings(self, base: Embedding) -> list[Embedding]:
        """The embeddings of ``field`` that extend one of the residue field."""
        embeddings = [base]
        for step in self._steps:
            embeddings = [above for below in embeddings for above in below.extensions(*step)]
        return embeddings

    def __repr__(self) -> str:
        name = "t" if self.ramification == 1 else "s"
        terms = [f"({c})/{name}^{k}" for k, c in enumerate(self.polar, 1) if c]
        text = " + ".join([*reversed(terms), str(self.constant)])
        if self.ramification > 1:
            text += f" with t = ({self.scale})*s^{self.ramification}"
        return f"Class of {text}, of multiplicity {self.multiplicity}"


def exponent_classes(
    operator: Any, point: Any, unramified: bool = False, extend: bool = True
) -> list[ExponentClass]:
    """
    The generalized exponents at a point, up to conjugacy and to integer shifts.

    With ``unramified=True`` the ramified ones are left out, and with ``extend=False`` those
    that need a larger field than the residue field.

    EXAMPLES::

        sage: from sage_dfinite.local import exponent_classes
        sage: exponent_classes("x*Dx^2 + (b - x)*Dx - a", oo)
        [Class of a, of multiplicity 1, Class of (-1)/t^1 + -a + b, of multiplicity 1]
        sage: exponent_classes("Dx^2 - x", oo, unramified=True)
        []
    """
    coefficients, place, _ = locate(operator, point)
    return list(_classes(place, coefficients, unramified, extend))


@lru_cache(maxsize=256)
def _classes(
    place: Place, coefficients: tuple[Any, ...], unramified: bool, may_extend: bool
) -> tuple[ExponentClass, ...]:
    operator = expansion(place, coefficients)
    return classes_within(place, operator, operator.order, unramified, may_extend)


def classes_within(
    place: Place,
    operator: ThetaOperator,
    width: int,
    unramified: bool = False,
    may_extend: bool = True,
) -> tuple[ExponentClass, ...]:
    """The classes that belong to the Newton polygon up to the abscissa ``width``."""

    def follow(branch: _Branch, width: int) -> Iterator[ExponentClass]:
        operator = branch.operator
        for polynomial, shifts in _by_shifts(operator[0], operator.ramification):
            if may_extend or polynomial.degree() == 1:
                yield ExponentClass(place, *branch.with_root(polynomial), shifts)
        for edge in rising_edges(operator, width):
            if unramified and edge.slope.denominator() > 1:
                continue
            for polynomial, multiplicity in factors(edge.polynomial):
                if may_extend or polynomial.degree() == 1:
                    above, root = branch.with_root(polynomial)
                    yield from follow(above.with_term(root, edge.slope, edge.left), multiplicity)

    return tuple(follow(_Branch(operator, operator.field.one(), (), ()), width))


def _indicial_factors(polynomial: Any) -> list[tuple[Any, int]]:
    """The factorization. Most roots are integers, and cost no factoring over a large field."""
    ring = polynomial.parent()
    if ring.base_ring() is QQ or polynomial.degree() < 2:
        return factors(polynomial)
    found = []
    for root in integer_roots(polynomial):
        linear, multiplicity = ring([-root, 1]), 0
        while not polynomial(-linear[0]):
            polynomial = polynomial.quo_rem(linear)[0]
            multiplicity += 1
        found.append((linear, multiplicity))
    return found + factors(polynomial)


def _by_shifts(polynomial: Any, ramification: int) -> list[tuple[Any, tuple[tuple[int, int], ...]]]:
    """The irreducible factors up to shifts: the one with the smallest roots, and the shifts."""
    groups: list[dict[int, tuple[Any, int]]] = []
    for factor, multiplicity in _indicial_factors(polynomial):
        for group in groups:
            if (shift := root_shift(group[0][0], factor, ramification)) is not None:
                group[shift] = factor, int(multiplicity)
                break
        else:
            groups.append({0: (factor, int(multiplicity))})
    return [
        (group[min(group)][0], tuple((n - min(group), group[n][1]) for n in sorted(group)))
        for group in groups
    ]


def root_shift(first: Any, second: Any, ramification: int = 1) -> int | None:
    """The integer n such that the roots of second are those of first plus n / ramification."""
    degree = first.degree()
    if second.degree() != degree:
        return None
    difference = (first[degree - 1] - second[degree - 1]) / degree
    n = as_integer(difference * ramification)
    if n is None or (degree > 1 and first(first.parent()([-difference, 1])) != second):
        return None
    return int(n)
