r"""
The asymptotic expansion of a formula at an *end*: `\pm\infty`, or one side of a point.

A :class:`Chart` puts the end at `t \to 0^+`. Functions of a bounded argument are expanded as germs
are, and by Taylor's formula in what is exponentially small; those of a large argument are rewritten
by :mod:`.large_arguments`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add, mul
from typing import Any

from sage.functions.log import exp, log
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..derivatives import derivative
from ..records import Series, record_of
from ..trees import ExpressionTable, call, expanded, head, is_integer, power, rebuild
from .expansion import composed
from .exponentials import (
    NEUTRAL,
    UNKNOWN,
    Asymptotic,
    Exponent,
    by_growth,
    is_unknown,
    real_sign,
)
from .germ import ONE, Germ, Monomial, TooFewTerms
from .large_arguments import Divergent, Large, for_large_argument

Z = SR.symbol("argument_at_end")
EXTRA_TERMS = (0, 2, 6, 14, 30)
# So many powers of an exponentially small argument are kept.
_SMALL_POWERS = 4
_LOGARITHM = Monomial(QQ.zero(), 1)


@dataclass(frozen=True, eq=False)
class Chart:
    r"""
    The variable `x = p + \sigma t`, or at infinity `x = \sigma/t`, where `\sigma` is the ``side``.

    With a ``rate`` `c` it is `x = -\sigma \log(t)/c`, which makes `e^{cx}` a power of `t`.
    """

    x: Expression
    point: Expression
    side: int
    rate: Expression | None = None

    @staticmethod
    def at(x: Expression, point: Expression, side: int = 1) -> "Chart":
        """The chart of an end; ``side`` counts only at a finite point."""
        if not point.is_infinity():
            return Chart(x, point, side)
        if not (point.is_positive_infinity() or point.is_negative_infinity()):
            raise ValueError(f"{point} is no end of the real line: give oo or -oo")
        return Chart(x, point, 1 if point.is_positive_infinity() else -1)

    def __str__(self) -> str:
        return f"{self.x} = {'-oo'[self.side > 0 :] if self.point.is_infinity() else self.point}"

    def position(self, far: Expression) -> Expression:
        """The value of `x` at ``t = 1/far``."""
        if self.rate is not None:
            return self.side * call(log, far) / self.rate
        return self.side * far if self.point.is_infinity() else self.point + self.side / far

    def power(self, exponent: Expression) -> Expression:
        """A power of `t`, as a formula in `x`."""
        if self.rate is not None:
            return call(exp, -self.side * self.rate * exponent * self.x)
        if self.point.is_infinity():
            return power(self.side * self.x, -exponent)
        return power(self.side * (self.x - self.point), exponent)

    def logarithm(self) -> Expression:
        """The logarithm of `t`, as a formula in `x`."""
        if self.rate is not None:
            return -self.side * self.rate * self.x
        inverse = self.point.is_infinity()
        return -call(log, self.side * self.x) if inverse else call(log, self.power(SR.one()))

    def formula(self, germ: Germ) -> Expression:
        """The known terms of a germ, in `x`."""
        terms = (
            c * self.power(m.exponent()) * self.logarithm() ** m.log / SR(m.log).factorial()
            for m, c in germ.terms.items()
        )
        return sum(terms, SR.zero())

    def exponential(self, q: Exponent) -> Expression:
        """The function `e^q`, in `x`."""
        return call(exp, self.formula(Germ((Monomial(d), c) for d, c in q.terms.items())))

    @cached_property
    def step(self) -> tuple[Expression, Rational]:
        r"""The `s` and `e` with `d/dx = s\,t^e \cdot t\,d/dt`."""
        if self.rate is not None:
            return -self.side * self.rate, QQ.zero()
        return (SR(-self.side), QQ(1)) if self.point.is_infinity() else (SR(self.side), QQ(-1))

    def derivative(self, function: Asymptotic) -> Asymptotic:
        """The derivative in `x`."""
        return function.theta() * Asymptotic.of(Germ([(Monomial(self.step[1]), self.step[0])]))

    def expand(self, formula: Expression, terms: Any) -> Asymptotic:
        """The expansion, with series of about so many terms. It may raise ``TooFewTerms``."""
        if self.rate is not None:
            variable = [(_LOGARITHM, -self.side / self.rate)]
        elif self.point.is_infinity():
            variable = [(Monomial(QQ(-1)), self.side)]
        else:
            variable = [(ONE, self.point), (Monomial(QQ.one()), self.side)]
        return applied(formula, self.x, Asymptotic.of(Germ(variable)), terms)

    def first_terms(self, formula: Expression) -> Asymptotic:
        """The expansion with few terms."""
        what = f"{formula} at {self}"
        return with_enough_terms(lambda extra: self.expand(formula, 2 + extra), what)


def with_enough_terms(work: Callable[[int], Any], what: str) -> Any:
    """``work(extra)`` for the first number of extra terms with which it has enough."""
    for extra in EXTRA_TERMS:
        try:
            return work(extra)
        except TooFewTerms:
            continue
    raise UndecidedError(f"cannot expand {what}")


def applied(formula: Expression, z: Expression, inner: Asymptotic, terms: Any) -> Asymptotic:
    """The formula at ``z = inner``."""
    known = ExpressionTable()

    def value(node: Expression) -> Asymptotic:
        if not node.has(z):
            return Asymptotic.of(Germ.constant(node))
        if node.is_symbol():
            return inner
        return known.get(node) or known.put(node, new(node))

    def new(node: Expression) -> Asymptotic:
        name, operands = head(node), node.operands()
        if name in ("+", "*"):
            return reduce(add if name == "+" else mul, map(value, operands))
        if name == "^" and operands[1].has(z):
            return _function(call(exp, Z), value(operands[1] * call(log, operands[0])), terms)
        if name == "^":
            return raised(value(operands[0]), operands[1], terms)
        record = record_of(node)
        if record is None or not record.is_analytic or name == "integrate":
            raise UndecidedError(f"cannot expand {node}")
        if any(operand.has(z) for operand in operands[:-1]):
            raise UndecidedError(f"cannot expand {node}")
        return _function(rebuild(node, [*operands[:-1], Z]), value(operands[-1]), terms)

    return value(SR(formula))


def _function(outer: Expression, inner: Asymptotic, terms: Any) -> Asymptotic:
    name, record = head(outer), record_of(outer)
    if record is None:
        return applied(outer, Z, inner, terms)
    if name == "log":
        q, top, small = _factored(inner, terms, is_branched=True)
        polar = Germ((Monomial(d), c) for d, c in q.terms.items())
        rest = _bounded(call(log, Z), _constant(1) + small, terms)
        return Asymptotic.of(polar + composed(outer, Z, top, terms)) + rest
    if any(q and q.growth() >= 0 for q in inner.parts):
        raise UndecidedError(f"cannot expand {name} of a function that oscillates or grows fast")
    main = inner[NEUTRAL].without_hidden_zeros(below=0)
    if main.order <= 0:
        raise TooFewTerms
    large = {m: c for m, c in main.terms.items() if m.degree < 0 or m.log and not m.degree}
    if any(m.shift for m in main.terms):
        raise UndecidedError(f"cannot expand {name} of an irrational power")
    if not large:
        if inner.parts and NEUTRAL not in inner.parts and 0 in record.series:
            return _of_series(record.series[0](*outer.operands()), inner, terms)
        return _bounded(outer, inner, terms)
    if name == "exp":
        polar = Germ((m, c) for m, c in large.items() if m.degree < 0)
        if any(m.log for m in polar.terms):
            raise UndecidedError("cannot expand an exponential of logarithms and poles")
        q = Exponent((m.degree, c) for m, c in polar.terms.items())
        rest = _bounded(outer, inner + Asymptotic.of(polar.scaled(-1)), terms)
        return Asymptotic([(q, Germ.constant(1))]) * rest
    if name in ("sin", "cos"):
        up, down = (_function(call(exp, Z), inner.scaled(s * I), terms) for s in (1, -1))
        return (
            (up + down).scaled(QQ((1, 2)))
            if name == "cos"
            else (down + up.scaled(-1)).scaled(I / 2)
        )
    first = min(large, key=lambda m: (m.degree, -m.log))
    lead = large[first] * (-1) ** first.log
    at = Large(Z, lead, lambda: len(inner.parts) == 1 and _is_real(main))
    if (rewritten := for_large_argument(outer, at)) is not None:
        return reduce(add, (_term(term, inner, terms) for term in rewritten))
    if record.definition is not None:
        return applied(record.definition(*outer.operands()), Z, inner, terms)
    raise UndecidedError(f"no expansion of {name} for a large argument is known")


def _of_series(series: Expression | Series, inner: Asymptotic, terms: Any) -> Asymptotic:
    """A special function of an exponentially small argument, from its series at 0."""
    if not isinstance(series, Series):
        return applied(series, Z, inner, terms)
    closed, factor, small = (applied(SR(f), Z, inner, terms) for f in series[:3])
    total = Asymptotic([(max(small.parts, key=by_growth).scaled(_SMALL_POWERS), UNKNOWN)])
    for k in range(_SMALL_POWERS):
        total += (small**k).scaled(series.coefficient(k))
    return closed + factor * total


def _constant(value: Any) -> Asymptotic:
    return Asymptotic.of(Germ.constant(value))


def _is_real(germ: Germ) -> bool:
    return not any(real_sign(I * c) for c in germ.terms.values())


def _term(term: Expression | Divergent, inner: Asymptotic, terms: Any) -> Asymptotic:
    if not isinstance(term, Divergent):
        return applied(term, Z, inner, terms)
    if term.factor.is_trivial_zero():
        return Asymptotic()
    if len(inner.parts) > 1:
        raise UndecidedError("cannot expand a special function of a sum with exponentials")
    factors = [SR.one()]

    def coefficient(k: int) -> Expression:
        if k:
            factors.append(expanded(factors[-1] * (term.a + k - 1) * (term.b + k - 1) / k))
        return factors[k]

    small = applied(term.w, Z, inner, terms)[NEUTRAL]
    return applied(term.factor, Z, inner, terms) * Asymptotic.of(
        small.substituted_into(coefficient, terms)
    )


def _bounded(outer: Expression, inner: Asymptotic, terms: Any) -> Asymptotic:
    """By Taylor's formula in the parts that are exponentially small."""
    small = Asymptotic((q, germ) for q, germ in inner.parts.items() if q)
    total, step = Asymptotic(), _constant(1)
    for k in range(_SMALL_POWERS if small.parts else 1):
        outer = derivative(outer, Z) / k if k else outer
        total += Asymptotic.of(composed(outer, Z, inner[NEUTRAL], terms)) * step
        step *= small
    if not small.parts:
        return total
    return total + Asymptotic([(max(small.parts, key=by_growth).scaled(_SMALL_POWERS), UNKNOWN)])


def _factored(
    function: Asymptotic, terms: Any, is_branched: bool
) -> tuple[Exponent, Germ, Asymptotic]:
    """The `q`, `g` and exponentially small `u` for which the function is `e^q g\\,(1 + u)`."""
    if not function.parts:
        raise UndecidedError("the formula is singular")
    q = max(function.parts, key=by_growth)
    top, others = function[q], [(p - q, g) for p, g in function.parts.items() if p is not q]
    if is_unknown(top) or any(p.growth() == 0 for p, _ in others):
        raise UndecidedError("the function may have zeros all the way to the end")
    if is_branched and not q.is_real():
        raise UndecidedError("the function winds across a branch cut")
    if not others:
        return q, top, Asymptotic()
    return q, top, Asymptotic(others) * Asymptotic.of(composed(1 / Z, Z, top, terms))


def raised(base: Asymptotic, exponent: Expression, terms: Any) -> Asymptotic:
    """The principal value of a power."""
    if is_integer(exponent) and int(exponent) > 0:
        return base ** int(exponent)
    q, top, small = _factored(base, terms, not is_integer(exponent))
    outer = power(Z, exponent)
    leading = Asymptotic([(q.scaled(exponent), composed(outer, Z, top, terms))])
    return leading * _bounded(outer, _constant(1) + small, terms) if small.parts else leading
