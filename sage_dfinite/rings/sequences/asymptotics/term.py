"""The terms of an expansion."""

from collections.abc import Mapping
from re import fullmatch

from sage.functions.other import factorial
from sage.rings.complex_arb import ComplexBall
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ....constants import to_symbolic
from ....local.embeddings import simplest
from ....local.printing import LATEX, TEXT, Style
from ....saving import saved
from ....threads import thread_safe
from ..shapes import Algebraic, Ball
from .notation import decimal, exact, plus, raised, times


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
        factors = raised("n!", self.factorial_power, style)
        if self.growth != 1:
            text = exact(self.growth, style)
            is_plain = text.replace(".", "").isalnum() or fullmatch(r"sqrt\(\d+\)", text)
            factors.append(f"{text if is_plain else style.brackets % text}^n")
        if self.exponential:
            parts = self.exponential.items()
            phase = plus([times(exact(q, style), raised("n", e, style), style) for e, q in parts])
            factors.append(f"exp({phase})" if style is TEXT else f"e^{{{phase}}}")
        return factors

    def _slow_factors(self, style: Style, without: Algebraic = 0) -> list[str]:
        logarithm = "log(n)" if style is TEXT else r"\log n" if self.log_power < 2 else r"(\log n)"
        power = raised("n", _plain(self.power - without), style)
        return power + raised(logarithm, QQ(self.log_power), style)

    def _written(self, style: Style) -> str:
        factors = self._exponential_factors(style) + self._slow_factors(style)
        number = "1" if self.constant is None else decimal(self.constant, style)
        return times(number, factors, style)


def _plain(number: Algebraic) -> Algebraic:
    if isinstance(number, Expression):
        return number
    return QQ(number) if number in QQ else simplest(QQbar(number))
