"""The functions of Bessel, Struve and Airy (DLMF 9, 10 and 11)."""

from functools import partial

from sage.arith.misc import factorial
from sage.functions.airy import airy_ai_prime, airy_ai_simple, airy_bi_prime, airy_bi_simple
from sage.functions.bessel import bessel_I, bessel_J, bessel_K, bessel_Y, struve_H, struve_L
from sage.functions.hyperbolic import cosh, sinh
from sage.functions.log import exp, ln
from sage.functions.trig import cos, sin
from sage.rings.complex_arb import ComplexBall
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.constants import euler_gamma, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..records import NEGATIVE_AXIS, UNBRANCHED, Branching, Formula, Function, Series, register
from ..tower import Fraction, Translation, families
from ..trees import call, is_integer, is_rational, power
from .forms import HALF, arb, gamma, is_pole, member, pfq, root

# The sign is -1 for J, Y and H, which oscillate, and 1 for the modified functions I, K and L.


def _first_kind(sign: int, n: Expression, z: Expression) -> Expression:
    if is_integer(n) and ZZ(n) < 0:
        return SR(sign) ** n * _first_kind(sign, -n, z)
    return power(z / 2, n) / gamma(n + 1) * pfq([], [n + 1], sign * z**2 / 4)


def _second_kind(sign: int, n: Expression, z: Expression) -> Expression | Series:
    if is_integer(n):
        return _logarithmic(sign, ZZ(n), z)
    plus, minus = _first_kind(sign, n, z), _first_kind(sign, -n, z)
    return (pi / 2 * (minus - plus) if sign > 0 else plus * cos(n * pi) - minus) / sin(n * pi)


def _logarithmic(sign: int, order: int, z: Expression) -> Series:
    """DLMF 10.8.1 and 10.31.1."""
    n, square = abs(order), sign * z**2 / 4

    def coefficient(k: int) -> Expression:
        harmonic = sum(QQ((1, j)) for j in [*range(1, k + 1), *range(1, n + k + 1)])
        return (harmonic - 2 * euler_gamma) / (factorial(k) * factorial(n + k))

    finite = sum(factorial(n - k - 1) / factorial(k) * (-square) ** k for k in range(n))
    scale = SR(HALF) if sign > 0 else (-1 if order >= 0 else -((-1) ** n)) / pi
    regular = scale * (-sign) ** n
    logarithmic = -2 * regular * ln(z / 2) * _first_kind(sign, SR(n), z)
    closed = scale * finite * (z / 2) ** -n + logarithmic
    return Series(closed, regular * (z / 2) ** n, square, coefficient)


def _elementary(forms: dict[int, Formula], n: Expression, z: Expression) -> Expression | None:
    """
    The form for twice the order, times `\\sqrt{2/\\pi}/\\sqrt{z}`.

    For these orders Sage has forms of its own with `\\sqrt{1/z}`, of the wrong sign if `z < 0`.
    """
    form = forms.get(2 * n.pyobject()) if is_rational(n) else None
    if form is None or z.is_trivial_zero():
        return None
    return root(2) / root(pi) * power(z, -HALF) * form(z)


_exp, _sin, _cos, _sinh, _cosh = (partial(call, f) for f in (exp, sin, cos, sinh, cosh))


def _of_first_kind(n: Expression) -> Branching:
    return UNBRANCHED if is_integer(n) else NEGATIVE_AXIS


def _parity(n: Expression) -> int:
    return (-1 if ZZ(n) % 2 else 1) if is_integer(n) else 0


def _reduction(family: families.Bessel, c: Translation, n: Fraction, z: Fraction) -> Fraction:
    value = c.special.value(family, [n], z)
    if c.special.announcing and (partner := family.partner(c)) is not None:
        c.special.value(partner, [n], z)
    return value


def _bessel(function: Function, sign: int, forms: dict[int, Formula], **facts: object) -> None:
    name = function.name()
    is_first, raising = "wronskian" not in facts, 1 if function is bessel_I else -1
    register(
        function,
        arity=2,
        parity=_parity if is_first else 0,
        branching=_of_first_kind if is_first else NEGATIVE_AXIS,
        ball=arb(name),
        exact=partial(_elementary, forms),
        is_held=True,
        derivative=lambda f, n, z: n * f(n, z) / z + raising * f(n + 1, z),
        equation=lambda n, z: [-sign * z**2 - n**2, z, z**2],
        reduction=partial(_reduction, families.BESSEL[name[-1]]),
        is_contiguous=True,
        series={0: partial(_first_kind if is_first else _second_kind, sign)},
        **facts,
    )


_bessel(bessel_J, -1, {1: _sin, -1: _cos})
_bessel(bessel_I, 1, {1: _sinh, -1: _cosh})
_bessel(
    bessel_Y,
    -1,
    {1: lambda z: -_cos(z), -1: _sin},
    wronskian=(bessel_J, lambda n, z: 2 / (pi * z)),
)
_bessel(
    bessel_K,
    1,
    dict.fromkeys((1, -1), lambda z: pi / 2 * _exp(-z)),
    wronskian=(bessel_I, lambda n, z: -1 / z),
)


def _struve_series(sign: int, n: Expression, z: Expression) -> Expression:
    b = SR(3 * HALF)
    if is_pole(n + b):
        # Only a Bessel function is left (DLMF 11.4.3 and 11.4.4).
        return SR(sign) ** (-n - HALF) * _first_kind(sign, -n, z)
    return power(z / 2, n + 1) / (gamma(b) * gamma(n + b)) * pfq([1], [b, n + b], sign * z**2 / 4)


def _struve_ball(sign: int, n: ComplexBall, z: ComplexBall) -> ComplexBall:
    b, w = z.parent()(1.5), sign * z**2 / 4
    # The terms at the poles of the gamma function vanish.
    k = 1 - ZZ(n + b) if (n + b).is_exact() and n + b in ZZ and ZZ(n + b) < 1 else 0
    series = w.hypergeometric([1], [b + k, n + b + k]) * (b + k).rgamma() * (n + b + k).rgamma()
    return (z / 2).pow(n + 1) * w**k * series


def _struve(function: Function, sign: int, forms: dict[int, Formula]) -> None:
    def exact(n: Expression, z: Expression) -> Expression | None:
        if is_pole(n + 3 * HALF):
            return SR(sign) ** (-n - HALF) * call(bessel_I if sign > 0 else bessel_J, -n, z)
        if z.is_trivial_zero() and (n + 1).is_trivial_zero():
            return 2 / SR(pi)
        return _elementary(forms, n, z)

    register(
        function,
        arity=2,
        branching=lambda n: UNBRANCHED if is_integer(n) and ZZ(n) >= -1 else NEGATIVE_AXIS,
        ball=partial(_struve_ball, sign),
        exact=exact,
        is_held=True,
        derivative=lambda f, n, z: f(n - 1, z) - n * f(n, z) / z,
        # Bessel's operator, times the operator that kills the right side z^(n + 1).
        equation=lambda n, z: [
            sign * (n - 1) * z**2 + n**2 * (n + 1),
            -z * (sign * z**2 + n * (n + 1)),
            (2 - n) * z**2,
            z**3,
        ],
        definition=partial(_struve_series, sign),
        is_contiguous=True,
        series={0: partial(_struve_series, sign)},
    )


_struve(
    struve_H,
    -1,
    {-1: _sin, 1: lambda z: 1 - _cos(z), 3: lambda z: z / 2 - _sin(z) + (1 - _cos(z)) / z},
)
_struve(
    struve_L,
    1,
    {-1: _sinh, 1: lambda z: _cosh(z) - 1, 3: lambda z: _sinh(z) - z / 2 + (1 - _cosh(z)) / z},
)


def _airy(function: Function, prime: Function, family: families.Family, **facts: object) -> None:
    register(
        function,
        branching=UNBRANCHED,
        ball=arb(family.name),
        derivative=lambda f, z: call(prime, z),
        equation=lambda z: [-z, 0, 1],
        reduction=member(family),
        is_contiguous=True,
        **facts,
    )
    register(
        prime,
        branching=UNBRANCHED,
        ball=arb(f"{family.name}_prime"),
        derivative=lambda f, z: z * call(function, z),
        primitive=function,
        reduction=lambda c, z: c.special.state(family, [], z)[1],
        is_contiguous=True,
    )


_airy(airy_ai_simple, airy_ai_prime, families.AIRY_AI, spellings="ai")
_airy(
    airy_bi_simple,
    airy_bi_prime,
    families.AIRY_BI,
    spellings="bi",
    wronskian=(airy_ai_simple, lambda z: 1 / pi),
)
