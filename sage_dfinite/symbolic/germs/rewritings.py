"""
Special functions at their singular points, in powers, logarithms and hypergeometric series.

The formulas are those of DLMF chapters 4, 6, 8, 10, 13 and 14.
"""

from collections.abc import Callable
from math import prod
from typing import Any

from sage.functions.gamma import gamma
from sage.functions.hypergeometric import hypergeometric
from sage.functions.log import log
from sage.functions.trig import cos, sin
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.constants import euler_gamma, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..rewritings import in_kummer_function, series_forms
from ..singular_arguments import is_integer
from ..trees import call

_HALF = QQ((1, 2))


def _pfq(upper: list[Any], lower: list[Any], z: Expression) -> Expression:
    if any(is_integer(SR(b)) and ZZ(b) <= 0 for b in lower):
        raise UndecidedError("cannot expand a logarithmic case of a hypergeometric function")
    return call(hypergeometric, [SR(a) for a in upper], [SR(b) for b in lower], z)


def _tricomi(a: Expression, b: Expression, z: Expression) -> Expression:
    if is_integer(SR(b)):
        raise UndecidedError("cannot expand a logarithmic case of Tricomi's function")
    first, second = _pfq([a], [b], z), z ** (1 - b) * _pfq([a - b + 1], [2 - b], z)
    return gamma(1 - b) * _over_gamma(a - b + 1) * first + gamma(b - 1) * _over_gamma(a) * second


def _over_gamma(a: Expression) -> Expression:
    return SR.zero() if is_integer(a) and ZZ(a) <= 0 else 1 / gamma(a)


def _entire_ei(z: Expression) -> Expression:
    return z * _pfq([1, 1], [2, 2], z)


def _cosine_integral(sign: int) -> Callable[[Expression], Expression]:
    return lambda z: (
        euler_gamma + log(z) + sign * z**2 / 4 * _pfq([1, 1], [2, 2, 3 * _HALF], sign * z**2 / 4)
    )


def _ferrers(n: Expression, m: Expression, z: Expression) -> Expression:
    if is_integer(m) and ZZ(m) > 0:
        factor = (-_HALF) ** m * prod(n - m + k for k in range(1, 2 * ZZ(m) + 1)) / gamma(m + 1)
        return factor * (1 - z**2) ** (m / 2) * _pfq([n + m + 1, m - n], [m + 1], (1 - z) / 2)
    power = (1 + z) ** (m / 2) / (1 - z) ** (m / 2)
    return power * _pfq([-n, n + 1], [1 - m], (1 - z) / 2) / gamma(1 - m)


def _arccos(z: Expression) -> Expression:
    return 2 * ((1 - z) / 2).sqrt().arcsin()


_FORMS = series_forms(_pfq)
_J, _I = _FORMS["bessel_J"], _FORMS["bessel_I"]
AT_ZERO: dict[str, Callable[..., Expression]] = {
    **_FORMS,
    "bessel_Y": lambda nu, z: (_J(nu, z) * cos(nu * pi) - _J(-nu, z)) / sin(nu * pi),
    "bessel_K": lambda nu, z: pi / 2 * (_I(-nu, z) - _I(nu, z)) / sin(nu * pi),
    "whittaker_W": in_kummer_function(_tricomi),
    "hypergeometric_U": _tricomi,
    "gamma": lambda a, z: -_FORMS["gamma_inc_lower"](a, z) + gamma(a),
    "Ei": lambda z: euler_gamma + (log(z) - log(1 / z)) / 2 + _entire_ei(z),
    "exp_integral_e1": lambda z: -euler_gamma - log(z) - _entire_ei(-z),
    "cos_integral": _cosine_integral(-1),
    "cosh_integral": _cosine_integral(1),
    "sin_integral": lambda z: z * _pfq([_HALF], [3 * _HALF, 3 * _HALF], -(z**2) / 4),
    "sinh_integral": lambda z: z * _pfq([_HALF], [3 * _HALF, 3 * _HALF], z**2 / 4),
    "dilog": lambda z: z * _pfq([1, 1, 1], [2, 2], z),
}
# By the name of the function and the value, 1 or -1, of its last argument.
AT_UNITS: dict[tuple[str, int], Callable[..., Expression]] = {
    ("arccos", 1): _arccos,
    ("arccos", -1): lambda z: -_arccos(-z) + pi,
    ("arcsin", 1): lambda z: -_arccos(z) + pi / 2,
    ("arcsin", -1): lambda z: _arccos(-z) - pi / 2,
    ("arccosh", 1): lambda z: 2 * ((z - 1) / 2).sqrt().arcsinh(),
    ("legendre_P", 1): lambda n, z: _ferrers(n, SR.zero(), z),
    ("gen_legendre_P", 1): _ferrers,
}
