"""The terms of an expansion, and how they are written."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from sage.functions.other import factorial
from sage.misc.latex import latex
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.rings.real_mpfr import RealField
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ....constants import to_symbolic
from ....local.embeddings import simplest
from ....local.printing import LATEX, TEXT, Style
from ....saving import saved
from ....threads import thread_safe
from ..shapes import Algebraic, Ball

_SHOWN_DIGITS = 10
_BALLS = ComplexBallField(128)


@thread_safe
class AsymptoticTerm(SageObject):
    r"""
    A term `c\, n!^\kappa g^n \exp(\sum q_e n^e)\, n^p \log^l n`.

    Its attributes are ``constant``, ``factorial_power``, ``growth``, ``exponential`` (the `q_e` by
    `e`), ``power`` and ``log_power``. All but the constant are exact.

    EXAMPLES::

        sage: t = DFiniteRing(QQ)(1/sqrt(1 - 4*x)).coefficient_asymptotics(1).terms()[0]; t
        0.5641895835*4^n*n^(-1/2)
        sage: t.constant, t.growth, t.power, t.log_power
        ([0.564189583547756... +/- ...], 4, -1/2, 0)
    """

    def __init__(
        self,
        constant: Ball,
        growth: Algebraic,
        power: Algebraic,
        log_power: int,
        factorial_power: Algebraic = 0,
        exponential: Mapping[Algebraic, Algebraic] | None = None,
    ) -> None:
        self.constant, self.growth, self.power = constant, _plain(growth), _plain(power)
        self.log_power, self.factorial_power = log_power, QQ(factorial_power)
        self.exponential = {e: _plain(q) for e, q in (exponential or {}).items()}

    def __reduce__(self) -> tuple[object, ...]:
        return saved(AsymptoticTerm, self.constant, *self._shape())

    def _shape(self) -> tuple[Algebraic, ...]:
        return self.growth, self.power, self.log_power, self.factorial_power, self.exponential

    @staticmethod
    def _from_saved(*data: Ball) -> "AsymptoticTerm":
        return AsymptoticTerm(*data)

    def _repr_(self) -> str:
        return self._written(TEXT)

    def _latex_(self) -> str:
        return self._written(LATEX)

    def expression(self) -> Expression:
        """
        The term as a formula in `n`, with a floating-point constant.

        EXAMPLES::

            sage: DFiniteRing(QQ)(-log(1 - x)).coefficient_asymptotics(1).terms()[0].expression()
            1.0000000000000.../n
        """
        n, constant = SR.symbol("n"), self.constant
        constant = constant.mid() if isinstance(constant, RealBall | ComplexBall) else constant
        phase = SR(sum(to_symbolic(q) * n**e for e, q in self.exponential.items()))
        scale = factorial(n) ** self.factorial_power * to_symbolic(self.growth) ** n * phase.exp()
        rest = n ** to_symbolic(self.power) * n.log() ** self.log_power
        return scale * rest * (1 if constant is None else constant)

    def _exponential_factors(self, style: Style) -> list[str]:
        factors = _power("n!", self.factorial_power, style)
        if self.growth != 1:
            text = _number(self.growth, style)
            is_plain = text.replace(".", "").isdigit()
            factors.append(f"{text if is_plain else style.brackets % text}^n")
        if self.exponential:
            parts = self.exponential.items()
            phase = _sum(
                [_times(_number(q, style), _power("n", e, style), style) for e, q in parts]
            )
            factors.append(f"exp({phase})" if style is TEXT else f"e^{{{phase}}}")
        return factors

    def _slow_factors(self, style: Style, without: Algebraic = 0) -> list[str]:
        logarithm = "log(n)" if style is TEXT else r"\log n" if self.log_power < 2 else r"(\log n)"
        power = _power("n", _plain(self.power - without), style)
        return power + _power(logarithm, QQ(self.log_power), style)

    def _written(self, style: Style) -> str:
        factors = self._exponential_factors(style) + self._slow_factors(style)
        number = "1" if self.constant is None else _decimal(self.constant, style)
        return _times(number, factors, style)


def written_sum(terms: Sequence[AsymptoticTerm], style: Style) -> str:
    """The terms, with the factor that several have in common taken out."""
    kinds = [tuple(term._exponential_factors(style)) for term in terms]
    pairs = sorted(zip(kinds, terms, strict=True), key=lambda pair: kinds.index(pair[0]))
    parts = []
    for kind, members in groupby(pairs, key=lambda pair: pair[0]):
        first, *rest = (term for _, term in members)
        power = first.power if kind and first.power in QQ else QQ.zero()
        inner = _sum(
            [
                _times(_decimal(term.constant, style), term._slow_factors(style, power), style)
                for term in (first, *rest)
            ]
        )
        factors = [*kind, *_power("n", power, style), style.brackets % inner]
        parts.append(
            first._written(style) if not rest else style.times.join(factors) if kind else inner
        )
    return _sum(parts)


def _plain(number: Algebraic) -> Algebraic:
    if isinstance(number, Expression):
        return number
    return QQ(number) if number in QQ else simplest(QQbar(number))


def _sum(parts: Sequence[str]) -> str:
    return " + ".join(parts).replace("+ -", "- ") or "0"


def _times(number: str, factors: list[str], style: Style) -> str:
    if factors and number in ("1", "-1"):
        return number[:-1] + style.times.join(factors)
    is_sum = not number.startswith("[") and (" + " in number or " - " in number)
    return style.times.join([style.brackets % number if is_sum else number, *factors])


def _power(base: str, exponent: Algebraic, style: Style) -> list[str]:
    if (text := _number(exponent, style, True)) in ("0", "1"):
        return [base] * int(text)
    return [f"{base}^{text if len(text) == 1 else style.exponent % text}"]


def _number(number: Algebraic, style: Style, is_exponent: bool = False) -> str:
    """A rational or quadratic number exactly, and any other by its first digits."""
    if isinstance(number, Expression):
        return str(style.write(number))
    if number in QQ:
        return str(number if is_exponent else style.write(QQ(number)))
    if number.degree() > 2:
        return _decimal(_BALLS(number), style)
    formula = number.radical_expression()
    return str(formula if style is TEXT else latex(formula))


def _decimal(number: Ball, style: Style) -> str:
    """The first digits of a constant; for a ball about 0, its radius."""
    bits = 128 if number.parent() is QQ else number.parent().precision()
    digits = min(_SHOWN_DIGITS, max(2, bits * 3 // 10))
    ball = _BALLS(number)
    if ball.contains_zero():
        radius = _real(ball.above_abs().upper() * 1.1, 2, style)
        return f"[+/- {radius}]" if style is TEXT else rf"[\pm {radius}]"
    real, imag = (
        "" if part.contains_zero() else _real(part.mid(), digits, style)
        for part in (ball.real(), ball.imag())
    )
    return _sum(
        [*filter(None, [real, imag and _times(imag, ["I" if style is TEXT else "i"], style)])]
    )


def _real(number: Ball, digits: int, style: Style) -> str:
    mantissa, _, exponent = RealField(128)(number).str(digits=digits, no_sci=None).partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    if not exponent:
        return mantissa
    return f"{mantissa}e{exponent}" if style is TEXT else rf"{mantissa} \cdot 10^{{{exponent}}}"
