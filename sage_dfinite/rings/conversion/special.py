"""
What is known of the named functions: a rewriting, a derivative, or a differential equation.

The formulas are those of the NIST Digital Library of Mathematical Functions.
"""

from collections.abc import Callable
from math import prod
from typing import Any

from sage.combinat.combinat import stirling_number2
from sage.functions.gamma import gamma1
from sage.functions.hyperbolic import arccosh, arcsinh, arctanh
from sage.functions.hypergeometric import hypergeometric
from sage.functions.log import exp
from sage.functions.trig import arccos, arcsin
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from ...constants import as_integer
from ...symbolic.rewritings import AS_QUOTIENTS, series_forms
from ...symbolic.trees import call

_HALF = QQ((1, 2))


def _series(upper: Any, lower: Any, z: Any) -> Any:
    return call(hypergeometric, [SR(a) for a in upper], [SR(b) for b in lower], z)


def _gamma(a: Any) -> Any:
    """At a pole, Sage would turn the quotient by it into zero, and hide a series' own pole."""
    if (k := as_integer(SR(a))) is not None and k <= 0:
        raise ValueError("this function has no hypergeometric series for these parameters")
    return gamma1(a)


def _struve(sign: int) -> Callable[..., Any]:
    lower = 3 * _HALF
    return lambda n, z: (
        ((z / 2) ** (n + 1) / gamma1(SR(lower)) / _gamma(n + lower))
        * _series([1], [lower, n + lower], sign * z**2 / 4)
    )


_FORMS = series_forms(_series)

# These hold for every argument.
REWRITINGS: dict[str, Callable[..., Any]] = {
    **{name: AS_QUOTIENTS[name] for name in ("tan", "cot", "sec", "csc")},
    **{name: _FORMS[name] for name in ("hypergeometric_M", "elliptic_kc", "elliptic_ec")},
    "sinh": lambda z: (exp(z) - exp(-z)) / 2,
    "cosh": lambda z: (exp(z) + exp(-z)) / 2,
    "tanh": lambda z: (exp(z) - exp(-z)) / (exp(z) + exp(-z)),
    "coth": lambda z: (exp(z) + exp(-z)) / (exp(z) - exp(-z)),
    "sech": lambda z: 2 / (exp(z) + exp(-z)),
    "csch": lambda z: 2 / (exp(z) - exp(-z)),
    "arcsec": lambda z: arccos(1 / z),
    "arccsc": lambda z: arcsin(1 / z),
    "arcsech": lambda z: arccosh(1 / z),
    "arccsch": lambda z: arcsinh(1 / z),
    "arccoth": lambda z: arctanh(1 / z),
    "laguerre": lambda n, z: _series([-n], [1], z),
}

# These serve where the argument vanishes, perhaps like a fractional power.
AT_ZERO: dict[str, Callable[..., Any]] = {
    "sin": lambda z: z * _series([], [3 * _HALF], -(z**2) / 4),
    "cos": lambda z: _series([], [_HALF], -(z**2) / 4),
    "sinh": lambda z: z * _series([], [3 * _HALF], z**2 / 4),
    "cosh": lambda z: _series([], [_HALF], z**2 / 4),
    "arctan": lambda z: z * _series([_HALF, 1], [3 * _HALF], -(z**2)),
    "arctanh": lambda z: z * _series([_HALF, 1], [3 * _HALF], z**2),
    "arcsin": lambda z: z * _series([_HALF, _HALF], [3 * _HALF], z**2),
    "arcsinh": lambda z: z * _series([_HALF, _HALF], [3 * _HALF], -(z**2)),
    "erf": lambda z: 2 * z / SR(pi).sqrt() * _series([_HALF], [3 * _HALF], -(z**2)),
    "erfi": lambda z: 2 * z / SR(pi).sqrt() * _series([_HALF], [3 * _HALF], z**2),
    **{name: _FORMS[name] for name in ("bessel_J", "bessel_I", "whittaker_M", "gamma_inc_lower")},
    "struve_H": _struve(-1),
    "struve_L": _struve(1),
    "gen_laguerre": lambda n, a, z: (
        _gamma(n + a + 1) / _gamma(n + 1) / _gamma(a + 1) * _series([-n], [a + 1], z)
    ),
}

# Each of these is the integral of something simpler.
_INTEGRALS = """log arctan arccot arcsin arccos arctanh arcsinh arccosh erf erfc erfi Ei
    exp_integral_e1 sin_integral cos_integral sinh_integral cosh_integral log_integral fresnel_sin
    fresnel_cos dilog polylog gamma gamma_inc_lower elliptic_f elliptic_e"""
_POLYNOMIALS = """legendre_P hermite laguerre gen_laguerre chebyshev_T chebyshev_U gegenbauer
    jacobi_P"""
INTEGRALS, POLYNOMIALS = frozenset(_INTEGRALS.split()), frozenset(_POLYNOMIALS.split())


def _hypergeometric(upper: Any, lower: Any, z: Any) -> list[Any]:
    r"""`\theta \prod (\theta + b - 1) - z \prod (\theta + a)`, divided by `z`."""
    t = SR.symbol("euler_operator")
    left = (t * prod(t + b - 1 for b in lower.operands())).expand()
    right = SR(prod(t + a for a in upper.operands())).expand()
    order = int(max(left.degree(t), right.degree(t)))

    def falling(p: Any, i: int) -> Any:
        return sum(p.coefficient(t, k) * stirling_number2(k, i) for k in range(i, order + 1))

    return [
        (falling(left, i) * z ** (i - 1) if i else 0) - falling(right, i) * z**i
        for i in range(order + 1)
    ]


def _legendre(n: Any, m: Any, z: Any) -> list[Any]:
    return [n * (n + 1) - m**2 / (1 - z**2), -2 * z, 1 - z**2]


def _struve_equation(sign: int) -> Callable[..., list[Any]]:
    """Bessel's operator, times the operator that kills the right side `z^{n+1}`."""
    return lambda n, z: [
        sign * (1 - n) * z**2 + n**2 * (n + 1),
        z * (sign * z**2 - n * (n + 1)),
        (2 - n) * z**2,
        z**3,
    ]


# The coefficients of an equation in the last argument, lowest first.
EQUATIONS: dict[str, Callable[..., list[Any]]] = {
    "hypergeometric": _hypergeometric,
    "hypergeometric_U": lambda a, b, z: [-a, b - z, z],
    "hermite": lambda n, z: [2 * n, -2 * z, 1],
    "gen_laguerre": lambda n, a, z: [n, a + 1 - z, z],
    "chebyshev_T": lambda n, z: [n**2, -z, 1 - z**2],
    "chebyshev_U": lambda n, z: [n * (n + 2), -3 * z, 1 - z**2],
    "gegenbauer": lambda n, a, z: [n * (n + 2 * a), -(2 * a + 1) * z, 1 - z**2],
    "jacobi_P": lambda n, a, b, z: [n * (n + a + b + 1), b - a - (a + b + 2) * z, 1 - z**2],
    "exp_integral_e": lambda n, z: [1 - n, z - n + 2, z],
    **dict.fromkeys(("bessel_J", "bessel_Y"), lambda n, z: [z**2 - n**2, z, z**2]),
    **dict.fromkeys(("bessel_I", "bessel_K"), lambda n, z: [-(z**2) - n**2, z, z**2]),
    **dict.fromkeys(("airy_ai", "airy_bi"), lambda z: [-z, 0, 1]),
    **dict.fromkeys(
        ("whittaker_M", "whittaker_W"),
        lambda k, m, z: [1 - 4 * m**2 + 4 * k * z - z**2, 0, 4 * z**2],
    ),
    **dict.fromkeys(("legendre_P", "legendre_Q"), lambda n, z: _legendre(n, 0, z)),
    **dict.fromkeys(("gen_legendre_P", "gen_legendre_Q"), _legendre),
    "struve_H": _struve_equation(1),
    "struve_L": _struve_equation(-1),
}
