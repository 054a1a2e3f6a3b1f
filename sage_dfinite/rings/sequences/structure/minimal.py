r"""
The operator of least order that kills a series.

The solutions of an annihilator `M` form a module under its Galois group, and `M` is least if `f`
lies in no proper submodule. A maximal submodule is the kernel of a map `G` onto the solutions of an
irreducible factor `F`. These maps form a vector space, and `G(f)`, a solution of `F`, vanishes if
its terms do up to the last integer exponent of `F`. So linear algebra either finds a `G` that kills
`f`, and with it the smaller annihilator `\gcd(M, G)`, or proves that there is none.
"""

from functools import cached_property, lru_cache

from sage.arith.functions import lcm
from sage.rings.rational_field import QQ

from ....constants import as_rational, kernel
from ....errors import UndecidedError
from ....factoring.factorization import homomorphisms
from ....local import integer_exponents
from ....operators import DifferentialOperatorRing
from ...series.scalars import convert, has_named, join, polynomials
from ..guessing.relations import Ansatz, Family, Sample, has_images
from ..shapes import Constant, Operator, Polynomial, Series
from ..terms import Terms

SPARE = 10
# From this order on, guessing a right factor is quicker than factoring.
_GUESS_FROM_ORDER = 4
_MOST_GUESSED_TERMS = 600


class UnitSeries:
    """A D-finite series other than zero, divided by its first coefficient, the ``scale``."""

    def __init__(self, terms: Terms, variable: str) -> None:
        self._terms, self._known = terms, list[Constant]()
        self.scale = terms.term(terms.node.valuation())
        first = [self._term(n) for n in range(terms.needed)]
        equation = [[_smallest(c) for c in p.list()] for p in terms.equation]
        self.field = join(c.parent() for row in (first, *equation) for c in row)
        self._ring = DifferentialOperatorRing(self.field, variable)
        self._given = self._operator(equation)

    def _term(self, n: int) -> Constant:
        c = self._terms.term(n)
        K = join([c.parent(), self.scale.parent()])
        return _smallest(convert(c, K) / convert(self.scale, K))

    def _operator(self, rows: list[list[Constant]]) -> Operator:
        ring = self._ring.polynomial_ring()
        return self._ring([ring([convert(c, self.field) for c in row]) for row in rows]).primitive()

    def series(self, length: int) -> Polynomial:
        """The first terms."""
        if length > (known := len(self._known)):
            self._terms.terms(range(length))
            self._known += [convert(self._term(n), self.field) for n in range(known, length)]
        return self._ring.polynomial_ring()(self._known[:length])

    def sample(self, length: int) -> Sample:
        """The first terms, for guessing."""
        return Sample(polynomials(self.field)(self.series(length).list()), length, SPARE)

    @cached_property
    def annihilator(self) -> Operator:
        """The least operator that kills the series."""
        operator = self._given
        if operator.order() > 1 and has_named(self.field):
            rows = [p.list() for p in operator.polynomial_coefficients()]
            is_rational = all(as_rational(c) is not None for row in rows for c in row)
            if is_rational and operator.change_constants(QQ, as_rational).is_irreducible():
                return operator
            raise UndecidedError(
                "the symbolic constants of the function may satisfy relations: work over a number "
                "field, or with parameters"
            )
        if operator.order() >= _GUESS_FROM_ORDER and has_images(self.field):
            operator = self._guessed_factor(operator)
        while smaller := self._smaller(operator):
            operator = smaller
        return operator

    def _guessed_factor(self, operator: Operator) -> Operator:
        order, degree = (
            operator.order(),
            max(p.degree() for p in operator.polynomial_coefficients()),
        )
        sample = self.sample(int(min(order * (degree + 3) + SPARE, _MOST_GUESSED_TERMS)))
        hit = sample.probe(Ansatz(Family.DERIVATIVES, int(order) - 1, sample.length))
        for coefficients in sample.lifts(hit) if hit else ():
            factor = self._operator([p.list() for p in coefficients])
            quotient, rest = operator.right_quo_rem(factor)
            if not rest and self._killing([factor], quotient):
                return factor
        return operator

    def _smaller(self, operator: Operator) -> Operator | None:
        """A proper right factor that kills the series, if there is one."""
        factors = [F for F, _ in operator.factor(extend=False)] if operator.order() > 1 else []
        for F in dict.fromkeys(F for F in factors if F.order() < operator.order()):
            if G := self._killing(homomorphisms(operator, F), F):
                return operator.right_gcd(G).primitive()
        return None

    def _killing(self, maps: list[Operator], target: Operator) -> Operator | None:
        """A combination that kills the series, of maps that send it to solutions of ``target``."""
        if not maps or not (exponents := integer_exponents(target, 0)):
            return next(iter(maps), None)
        bottom = lcm([c.denominator() for G in maps for c in G])
        length = max(0, int(exponents[-1] + bottom.valuation()) + 1)
        derivatives = [self.series(length + max(G.order() for G in maps))]
        while len(derivatives) <= max(G.order() for G in maps):
            derivatives.append(derivatives[-1].derivative())
        ring = bottom.parent()
        images = [
            ring.sum(ring(c * bottom) * derivatives[i] for i, c in enumerate(G)) for G in maps
        ]
        rows = [[image[k] for image in images] for k in range(length)]
        for vector in kernel(rows, self.field, len(maps)):
            return sum(c * G for c, G in zip(vector, maps, strict=True))
        return None


def _smallest(c: Constant) -> Constant:
    return c if (rational := as_rational(c)) is None else rational


@lru_cache(maxsize=16)
def _unit_series(terms: Terms, variable: str) -> UnitSeries:
    return UnitSeries(terms, variable)


def unit_series(function: Series, what: str) -> UnitSeries:
    """The series of a function other than zero; ``what`` is wanted of it."""
    return _unit_series(function._d_finite(what), function.parent().variable_name())


def minimal_annihilator(function: Series) -> Operator:
    """
    The operator of least order that kills a D-finite function. That it is least is proven.

    EXAMPLES::

        sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
        sage: f = DFiniteRing(QQ).solution((Dx^2 - x).lclm(Dx^2 + 3), [1, 0, 0, 1])
        sage: f.annihilator().order(), f.minimal_annihilator()
        (4, Dx^2 - x)
    """
    function._d_finite("a minimal annihilator")
    given = function.annihilator()
    if not function:
        return given.parent().one()
    least = unit_series(function, "a minimal annihilator").annihilator
    if least.order() == given.order():
        return given
    K = given.constants()
    return least if K is QQ else least.change_constants(K, lambda c: convert(c, K))
