"""Error functions, exponential integrals and incomplete gamma functions (DLMF 6, 7 and 8)."""

from functools import partial

from sage.functions.error import erf, erfc, erfi, fresnel_cos, fresnel_sin
from sage.functions.exp_integral import (
    Ei,
    cos_integral,
    cosh_integral,
    exp_integral_e,
    exp_integral_e1,
    log_integral,
    sin_integral,
    sinh_integral,
)
from sage.functions.gamma import gamma_inc, gamma_inc_lower
from sage.functions.hyperbolic import cosh, sinh
from sage.functions.log import exp, ln
from sage.functions.trig import cos, sin
from sage.rings.complex_arb import ComplexBall
from sage.symbolic.constants import euler_gamma, pi
from sage.symbolic.expression import Expression

from ..hypergeometric_balls import hypergeometric_ball
from ..records import NEGATIVE_AXIS, UNBRANCHED, Branching, Cut, Function, register
from ..tower import families
from ..trees import call, power
from .forms import HALF, arb, gamma, member, pfq, root

_integral = partial(register, is_integral=True)
_exp, _log = partial(call, exp), partial(call, ln)


def _erfi_ball(z: ComplexBall) -> ComplexBall:
    i = z.parent().gen(0)
    return -i * (i * z).erf()


_integral(
    erf,
    parity=-1,
    branching=UNBRANCHED,
    ball=arb("erf"),
    derivative=lambda f, z: 2 * _exp(-(z**2)) / root(pi),
    reduction=lambda c, z: c.special.erf(z),
    in_square=lambda z: 2 * z / root(pi) * pfq([HALF], [3 * HALF], -(z**2)),
)
_integral(
    erfc,
    branching=UNBRANCHED,
    ball=arb("erfc"),
    derivative=lambda f, z: -2 * _exp(-(z**2)) / root(pi),
    definition=lambda z: 1 - call(erf, z),
)
_integral(
    erfi,
    parity=-1,
    branching=UNBRANCHED,
    ball=_erfi_ball,
    derivative=lambda f, z: 2 * _exp(z**2) / root(pi),
    reduction=lambda c, z: -c.tower.i() * c.special.erf(c.tower.i() * z),
    in_square=lambda z: 2 * z / root(pi) * pfq([HALF], [3 * HALF], z**2),
)


def _fresnel_cos_ball(z: ComplexBall) -> ComplexBall:
    quarter = z.parent()(0.25)
    argument = -((z.parent().pi() * z**2 / 4) ** 2)
    return z * argument.hypergeometric([quarter], [2 * quarter, 5 * quarter])


def _fresnel_sin_ball(z: ComplexBall) -> ComplexBall:
    pi, quarter = z.parent().pi(), z.parent()(0.25)
    series = (-((pi * z**2 / 4) ** 2)).hypergeometric([3 * quarter], [6 * quarter, 7 * quarter])
    return pi * z**3 / 6 * series


_integral(
    fresnel_sin,
    parity=-1,
    spellings="fresnels",
    branching=UNBRANCHED,
    ball=_fresnel_sin_ball,
    derivative=lambda f, z: call(sin, pi * z**2 / 2),
)
_integral(
    fresnel_cos,
    parity=-1,
    spellings="fresnelc",
    branching=UNBRANCHED,
    ball=_fresnel_cos_ball,
    derivative=lambda f, z: call(cos, pi * z**2 / 2),
)


def _entire_part(z: Expression) -> Expression:
    return z * pfq([1, 1], [2, 2], z)


def _e1_series(z: Expression) -> Expression:
    return -euler_gamma - _log(z) - _entire_part(-z)


# On the negative axis Ei is real: the mean of its two limits. So is li between 0 and 1.
_integral(
    Ei,
    spellings="expintegralei",
    branching=Branching((0,), (Cut(0, side=0),)),
    ball=arb("Ei"),
    derivative=lambda f, z: _exp(z) / z,
    series={0: lambda z: euler_gamma + (_log(z) - _log(1 / z)) / 2 + _entire_part(z)},
)
_integral(
    log_integral,
    branching=Branching((0, 1), (Cut(0), Cut(1, side=0, end=0))),
    ball=arb("li"),
    derivative=lambda f, z: 1 / _log(z),
)
_integral(
    exp_integral_e1,
    branching=NEGATIVE_AXIS,
    ball=lambda z: z.exp_integral_e(1),
    derivative=lambda f, z: -_exp(-z) / z,
    reduction=lambda c, z: c.special.value(families.INCOMPLETE_GAMMA, [c.tower.number(0)], z),
    is_contiguous=True,
    series={0: _e1_series},
)
register(
    exp_integral_e,
    arity=2,
    spellings="expint",
    branching=NEGATIVE_AXIS,
    ball=arb("exp_integral_e"),
    is_held=True,
    derivative=lambda f, n, z: -f(n - 1, z),
    equation=lambda n, z: [1 - n, z - n + 2, z],
    definition=lambda n, z: power(z, n - 1) * call(gamma_inc, 1 - n, z),
    is_contiguous=True,
)


def _sine_integral(function: Function, wave: Function, sign: int, method: str) -> None:
    _integral(
        function,
        spellings=method,
        parity=-1,
        branching=UNBRANCHED,
        ball=arb(method),
        derivative=lambda f, z: call(wave, z) / z,
        series={0: lambda z: z * pfq([HALF], [3 * HALF, 3 * HALF], sign * z**2 / 4)},
    )


def _cosine_integral(function: Function, wave: Function, sign: int, method: str) -> None:
    def series(z: Expression) -> Expression:
        w = sign * z**2 / 4
        return euler_gamma + _log(z) + w * pfq([1, 1], [2, 2, 3 * HALF], w)

    _integral(
        function,
        # Chi is a Greek letter.
        spellings=method if sign < 0 else "",
        branching=NEGATIVE_AXIS,
        ball=arb(method),
        derivative=lambda f, z: call(wave, z) / z,
        series={0: series},
    )


_sine_integral(sin_integral, sin, -1, "Si")
_sine_integral(sinh_integral, sinh, 1, "Shi")
_cosine_integral(cos_integral, cos, -1, "Ci")
_cosine_integral(cosh_integral, cosh, 1, "Chi")


def _lower_gamma(a: Expression, z: Expression) -> Expression:
    return power(z, a) * pfq([a], [a + 1], -z) / a


def _upper_gamma(a: Expression, z: Expression) -> Expression:
    return _e1_series(z) if a.is_trivial_zero() else gamma(a) - _lower_gamma(a, z)


_integral(
    gamma_inc,
    arity=2,
    spellings="gammainc uppergamma",
    is_costly=True,
    branching=NEGATIVE_AXIS,
    ball=lambda a, z: a.gamma(z),
    # Sage takes -Ei(-z), which is the same only for positive z.
    exact=lambda a, z: call(exp_integral_e1, z) if a.is_trivial_zero() else None,
    is_held=True,
    derivative=lambda f, a, z: -power(z, a - 1) * _exp(-z),
    reduction=member(families.INCOMPLETE_GAMMA),
    is_contiguous=True,
    series={0: _upper_gamma},
)
_integral(
    gamma_inc_lower,
    arity=2,
    spellings="lowergamma",
    is_costly=True,
    branching=NEGATIVE_AXIS,
    ball=lambda a, z: z.pow(a) / a * hypergeometric_ball([a], [a + 1], -z),
    is_held=True,
    derivative=lambda f, a, z: power(z, a - 1) * _exp(-z),
    definition=lambda a, z: gamma(a) - call(gamma_inc, a, z),
    is_contiguous=True,
    series={0: _lower_gamma},
)
