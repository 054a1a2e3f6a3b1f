"""Numbers, powers, products and sums, as text or as LaTeX."""

from collections.abc import Sequence

from sage.misc.latex import latex
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.symbolic.expression import Expression

from ....local.printing import TEXT, Style
from ..shapes import Algebraic, Ball

_SHOWN_DIGITS = 10
BALLS = ComplexBallField(128)


def plus(parts: Sequence[str]) -> str:
    return " + ".join(parts).replace("+ -", "- ") or "0"


def times(number: str, factors: list[str], style: Style) -> str:
    if factors and number in ("1", "-1"):
        return number[:-1] + style.times.join(factors)
    is_sum = not number.startswith("[") and (" + " in number or " - " in number)
    return style.times.join([style.brackets % number if is_sum else number, *factors])


def raised(base: str, exponent: Algebraic, style: Style) -> list[str]:
    if (text := exact(exponent, style, True)) in ("0", "1"):
        return [base] * int(text)
    return [f"{base}^{text if len(text) == 1 else style.exponent % text}"]


def exact(number: Algebraic, style: Style, is_exponent: bool = False) -> str:
    """A rational or quadratic number exactly, and any other by its first digits."""
    if isinstance(number, Expression):
        return str(style.write(number))
    if number in QQ:
        return str(number if is_exponent else style.write(QQ(number)))
    if number.degree() > 2:
        return decimal(BALLS(number), style)
    formula = number.radical_expression()
    return str(formula if style is TEXT else latex(formula))


def decimal(number: Ball, style: Style) -> str:
    """The first digits of a constant; for a ball about 0, its radius."""
    bits = 128 if number.parent() is QQ else number.parent().precision()
    digits = min(_SHOWN_DIGITS, max(2, bits * 3 // 10))
    ball = BALLS(number)
    if ball.contains_zero():
        radius = _real(ball.above_abs().upper() * 1.1, 2, style)
        return f"[+/- {radius}]" if style is TEXT else rf"[\pm {radius}]"
    real, imag = (
        "" if part.contains_zero() else _real(part.mid(), digits, style)
        for part in (ball.real(), ball.imag())
    )
    return plus(
        [*filter(None, [real, imag and times(imag, ["I" if style is TEXT else "i"], style)])]
    )


def _real(number: Ball, digits: int, style: Style) -> str:
    mantissa, _, exponent = RealField(128)(number).str(digits=digits, no_sci=None).partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    if not exponent:
        return mantissa
    return f"{mantissa}e{exponent}" if style is TEXT else rf"{mantissa} \cdot 10^{{{exponent}}}"
