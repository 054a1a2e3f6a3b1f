r"""
Truncated expansions at a point, with exact symbolic coefficients.

A germ is a finite sum of terms `c t^e \log(t)^k / k!` for small `t > 0`. The exponent `e` is a
rational *degree* plus a *shift*, which is 0 or a constant such as `\sqrt 2` or a parameter. Terms
with different shifts never meet in a sum, so each shift has a series of its own, and the ``order``
of the germ says that all terms of lower degree are known.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from math import comb, floor
from typing import Any, NamedTuple

from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..balls import to_ball
from ..trees import expanded, is_rational, summands
from ..zero import is_zero


class TooFewTerms(ArithmeticError):
    """Cancellation left no known term to divide by: expand further and try again."""


@dataclass(frozen=True)
class Shift:
    """The part of an exponent that is not rational, compared by its printed form."""

    text: str = "0"
    value: Expression = field(default_factory=SR.zero, compare=False)

    def __bool__(self) -> bool:
        return self.text != "0"


class Monomial(NamedTuple):
    r"""The function `t^{degree + shift} \log(t)^{log} / log!`."""

    degree: Any
    log: int = 0
    shift: Shift = Shift()

    @staticmethod
    def of(exponent: Any, log: int = 0) -> "Monomial":
        """The monomial with a given symbolic exponent."""
        exponent = SR(exponent).expand()
        terms = summands(exponent)
        degree = sum((QQ(t.pyobject()) for t in terms if is_rational(t)), QQ.zero())
        rest = exponent - degree
        if not rest.is_trivial_zero() and not rest.variables():
            # The degree then stays within 1 of the real part, which decides the growth.
            whole = floor(float(to_ball(rest, ComplexBallField(64)).real().mid()) + 1e-9)
            degree, rest = degree + whole, rest - whole
        return Monomial(degree, log, Shift(str(rest), rest))

    def exponent(self) -> Expression:
        """The full exponent of `t`."""
        return self.shift.value + self.degree

    def is_taylor(self) -> bool:
        """Whether the monomial is a power with a natural exponent."""
        return not self.log and not self.shift and self.degree >= 0 and self.degree.is_integer()

    def times(self, other: "Monomial") -> "Monomial":
        """The monomial of the product, up to a binomial factor."""
        degree, log = self.degree + other.degree, self.log + other.log
        if self.shift and other.shift:
            return Monomial.of(self.shift.value + other.shift.value + degree, log)
        return Monomial(degree, log, self.shift or other.shift)

    def expression(self, t: Expression) -> Expression:
        """The monomial as a function of ``t``."""
        return t ** self.exponent() * t.log() ** self.log / SR(self.log).factorial()


ONE = Monomial(QQ.zero())


class Germ:
    """The ``terms`` of an expansion, which are complete below the degree ``order``."""

    def __init__(self, terms: Iterable[tuple[Monomial, Any]] = (), order: Any = Infinity) -> None:
        sums: dict[Monomial, Expression] = {}
        for monomial, coefficient in terms:
            if monomial.degree < order:
                sums[monomial] = sums[monomial] + coefficient if monomial in sums else coefficient
        symbolic = ((monomial, SR(total)) for monomial, total in sums.items())
        totals = ((monomial, c if c.is_numeric() else expanded(c)) for monomial, c in symbolic)
        self.terms = {monomial: c for monomial, c in totals if not c.is_trivial_zero()}
        self.order = order

    @staticmethod
    def constant(value: Any) -> "Germ":
        """The germ of a constant function."""
        return Germ([(ONE, value)])

    def __getitem__(self, monomial: Monomial) -> Expression:
        if monomial.degree >= self.order:
            raise TooFewTerms
        return self.terms.get(monomial, SR.zero())

    def valuation(self) -> Any:
        """A lower bound for the degrees that occur."""
        return min((monomial.degree for monomial in self.terms), default=self.order)

    def truncated(self, order: Any) -> "Germ":
        """The terms below the given degree."""
        return self if order >= self.order else Germ(self.terms.items(), order)

    def __add__(self, other: "Germ") -> "Germ":
        return Germ([*self.terms.items(), *other.terms.items()], min(self.order, other.order))

    def scaled(self, factor: Any) -> "Germ":
        """The product with a constant."""
        return Germ(((m, c * factor) for m, c in self.terms.items()), self.order)

    def __mul__(self, other: "Germ") -> "Germ":
        order = min(self.order + other.valuation(), other.order + self.valuation())
        products = (
            (m.times(n), c * d * comb(m.log + n.log, m.log))
            for m, c in self.terms.items()
            for n, d in other.terms.items()
            if m.degree + n.degree < order
        )
        return Germ(products, order)

    def integral(self) -> "Germ":
        """The antiderivative that has no constant term."""
        terms = []
        for m, c in self.terms.items():
            if m.degree == -1 and not m.shift:
                terms.append((Monomial(QQ.zero(), m.log + 1), c))
                continue
            for j in range(m.log + 1):
                lower = Monomial(m.degree + 1, m.log - j, m.shift)
                terms.append((lower, (-1) ** j * c / (m.exponent() + 1) ** (j + 1)))
        return Germ(terms, self.order + 1)

    def without_hidden_zeros(self, below: Any = None) -> "Germ":
        """The germ without vanishing terms at its start, or below a given degree."""
        terms = dict(self.terms)
        for monomial in sorted(terms, key=lambda m: (m.degree, -m.log)):
            if below is not None and monomial.degree >= below:
                break
            if is_zero(terms[monomial]):
                del terms[monomial]
            elif below is None:
                break
        return self if len(terms) == len(self.terms) else Germ(terms.items(), self.order)

    def factored(self) -> tuple[Expression, Monomial, "Germ"]:
        """The `c`, `t^e` and `u` for which the germ is `c t^e (1 + u)`, and `u` tends to 0."""
        germ = self.without_hidden_zeros()
        if not germ.terms:
            raise TooFewTerms
        first = min(germ.terms, key=lambda m: (m.degree, -m.log))
        if first.log or any(m.shift != first.shift for m in germ.terms):
            raise UndecidedError("the function has no expansion in powers and logarithms")
        c = germ.terms[first]
        rest = (
            (Monomial(m.degree - first.degree, m.log), d / c)
            for m, d in germ.terms.items()
            if m != first
        )
        return c, first, Germ(rest, germ.order - first.degree)

    def substituted_into(self, coefficient: Callable[[int], Any], order: Any) -> "Germ":
        """The sum of ``coefficient(k) * self^k``, for a germ that tends to 0."""
        order = min(order, self.order)
        power, k = Germ([(ONE, 1)], order), 0
        terms: list[tuple[Monomial, Any]] = []
        while power.terms:
            factor = coefficient(k)
            terms += [(m, c * factor) for m, c in power.terms.items()]
            power, k = (power * self).truncated(order), k + 1
        return Germ(terms, order)

    def expression(self, t: Expression) -> Expression:
        """The sum of the known terms."""
        return sum((c * m.expression(t) for m, c in self.terms.items()), SR.zero())
