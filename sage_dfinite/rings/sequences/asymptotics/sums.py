"""A sum of terms as a paper would write it: common factors once, and conjugates as a cosine."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression

from ....local.printing import TEXT, Style
from ..shapes import Algebraic
from .notation import BALLS, decimal, exact, plus, raised, times
from .term import AsymptoticTerm

_LONGEST_PERIOD = 120


class _Wave(AsymptoticTerm):
    """The sum of a term and its complex conjugate."""

    def __init__(self, term: AsymptoticTerm) -> None:
        self._term, c = term, term.constant
        real, imag = (0 if BALLS(part).contains_zero() else part for part in (c.real(), c.imag()))
        self._name = "cos" if real else "sin"
        self._shift = c.arg() if real and imag else None
        size = abs(c) if real and imag else real or -imag
        parts = {e: QQbar(q).real() for e, q in term.exponential.items() if QQbar(q).real()}
        growth, power = abs(term.growth), QQbar(term.power).real()
        super().__init__(2 * size, growth, power, term.log_power, term.factorial_power, parts)

    def _slow_factors(self, style: Style, without: Algebraic = 0) -> list[str]:
        term, backslash = self._term, "" if style is TEXT else "\\"
        rates = [(q, raised("n", e, style)) for e, q in term.exponential.items()]
        rates.append((term.power, ["log(n)" if style is TEXT else r"\log n"]))
        phase = [times(_angle(term.growth, style), ["n"], style)] * (
            QQbar(term.growth) != self.growth
        )
        phase += [
            times(exact(q.imag(), style), n, style) for q, n in rates if q not in QQ and q.imag()
        ]
        phase += [] if self._shift is None else [decimal(self._shift, style)]
        wave = backslash + self._name + style.brackets % plus(phase)
        return [*super()._slow_factors(style, without), wave]


def _angle(growth: Algebraic, style: Style) -> str:
    angle = BALLS(growth).arg()
    turns = (angle / angle.parent().pi()).mid().nearby_rational(max_denominator=_LONGEST_PERIOD)
    if (angle - turns * angle.parent().pi()).contains_zero():
        return str(style.write(turns * pi))
    return decimal(angle, style)


def _imaginary_parts(term: AsymptoticTerm) -> list[Algebraic]:
    return [QQbar(z).imag() for z in (term.growth, *term.exponential.values(), term.power)]


def _are_conjugate(first: AsymptoticTerm, second: AsymptoticTerm) -> bool:
    a, b = BALLS(first.constant), BALLS(second.constant).conjugate()
    if first.log_power != second.log_power or not abs(a - b) * 10**4 < abs(a):
        return False
    pairs = [(first.growth, second.growth), (first.power, second.power)]
    pairs += [(q, second.exponential.get(e, 0)) for e, q in first.exponential.items()]
    return all(QQbar(z) == QQbar(w).conjugate() for z, w in pairs)


def _with_waves(terms: Sequence[AsymptoticTerm]) -> Iterator[AsymptoticTerm]:
    left = list(terms)
    while left:
        term = left.pop(0)
        sign = next((part.sign() for part in _imaginary_parts(term) if part), 0)
        partner = next((other for other in left if sign and _are_conjugate(term, other)), None)
        left = [other for other in left if other is not partner]
        yield term if partner is None else _Wave(term if sign > 0 else partner)


def written_sum(terms: Sequence[AsymptoticTerm], is_real: bool, style: Style) -> str:
    """The sum of the terms; ``is_real`` says that those that are not real come in pairs."""
    if is_real and not any(isinstance(z, Expression) for t in terms for z in (t.growth, t.power)):
        terms = list(_with_waves(terms))
    kinds = [tuple(term._exponential_factors(style)) for term in terms]
    pairs = sorted(zip(kinds, terms, strict=True), key=lambda pair: kinds.index(pair[0]))
    parts = []
    for kind, members in groupby(pairs, key=lambda pair: pair[0]):
        first, *rest = (term for _, term in members)
        power = first.power if kind and first.power in QQ else QQ.zero()
        inner = plus(
            [
                times(decimal(term.constant, style), term._slow_factors(style, power), style)
                for term in (first, *rest)
            ]
        )
        factors = [*kind, *raised("n", power, style), style.brackets % inner]
        parts.append(
            first._written(style) if not rest else style.times.join(factors) if kind else inner
        )
    return plus(parts)
