"""Legendre's elliptic integrals, in the parameter `m = k^2` (DLMF 19)."""

from functools import partial

from sage.functions.special import elliptic_e, elliptic_ec, elliptic_f, elliptic_kc
from sage.functions.trig import sin
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression

from ..records import BEYOND_ONE, Formula, Function, register
from ..trees import call
from .forms import HALF, arb, pfq, root

_K, _E = partial(call, elliptic_kc), partial(call, elliptic_ec)


def _complete(function: Function, sign: int, method: str, derivative: Formula) -> None:
    def series(m: Expression) -> Expression:
        return pi / 2 * pfq([sign * HALF, HALF], [1], m)

    register(
        function,
        branching=BEYOND_ONE,
        ball=arb(method),
        is_held=True,
        derivative=derivative,
        definition=series,
        is_contiguous=True,
        series={0: series},
    )


_complete(elliptic_kc, 1, "elliptic_k", lambda f, m: (_E(m) - (1 - m) * f(m)) / (2 * m * (1 - m)))
_complete(elliptic_ec, -1, "elliptic_e", lambda f, m: (f(m) - _K(m)) / (2 * m))


def _delta(angle: Expression, m: Expression) -> Expression:
    return root(1 - m * call(sin, angle) ** 2)


def _first_kind_in_m(f: Formula, angle: Expression, m: Expression) -> Expression:
    wave = call(sin, 2 * angle) / (2 * _delta(angle, m))
    return (call(elliptic_e, angle, m) / m - f(angle, m) * (1 - m) / m - wave) / (2 * (1 - m))


# The incomplete integrals have infinitely many branch points, so that they have no ``branching``.
_incomplete = partial(register, arity=2, variable=0, is_held=True, is_integral=True)
_incomplete(
    elliptic_f,
    ball=lambda angle, m: angle.elliptic_f(m),
    derivative=lambda f, angle, m: 1 / _delta(angle, m),
    parameter_derivative=_first_kind_in_m,
)
_incomplete(
    elliptic_e,
    ball=lambda angle, m: angle.elliptic_e_inc(m),
    derivative=lambda f, angle, m: _delta(angle, m),
    parameter_derivative=lambda f, angle, m: (f(angle, m) - call(elliptic_f, angle, m)) / (2 * m),
)
