r"""
Special functions for a large argument, in terms of the series `{}_2F_0(a, b; w)`.

Each rule is an identity between Borel sums on the side that :mod:`.exponentials` fixes. So the
argument of `z` counts as a little less than that of its leading coefficient.
"""

from collections.abc import Callable
from typing import NamedTuple

from sage.functions.bessel import bessel_I, bessel_J, bessel_K
from sage.functions.error import erf
from sage.functions.exp_integral import cos_integral, exp_integral_e1, sin_integral
from sage.functions.gamma import gamma
from sage.functions.hypergeometric import hypergeometric
from sage.functions.log import exp, log
from sage.functions.trig import arctan
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..derivatives import derivative
from ..trees import call, head, is_integer, power
from .exponentials import real_sign

HALF, THIRD = SR(QQ((1, 2))), SR(QQ((1, 3)))


class Divergent(NamedTuple):
    """The ``factor`` times the sum of `(a)_k (b)_k w^k / k!`."""

    factor: Expression
    a: Expression
    b: Expression
    w: Expression


Terms = list[Expression | Divergent]


class Large:
    """The symbol ``z`` for an argument that tends to infinity in the direction of ``lead``."""

    def __init__(self, z: Expression, lead: Expression, is_straight: Callable[[], bool]) -> None:
        self.z, self._lead, self._is_straight = z, lead, is_straight

    def right(self) -> int:
        """1 in the right half-plane, else -1."""
        return real_sign(self._lead) or real_sign(self._lead / I)

    def above(self) -> int:
        """1 in the upper half-plane, else -1."""
        return real_sign(self._lead / I) or -real_sign(self._lead)

    def is_real(self) -> bool:
        """Whether the direction is real."""
        return not real_sign(self._lead / I)

    def real_side(self) -> int:
        """The sign of a real direction, for a function with cuts on the imaginary axis."""
        if not self.is_real():
            raise UndecidedError("the argument may tend to a branch cut")
        return self.right()

    def off_the_cut(self) -> Expression:
        """The symbol, unless it may come to the negative axis from below."""
        if self.is_real() and self.right() < 0 and not self._is_straight():
            raise UndecidedError("the argument tends to a branch cut")
        return self.z


def _exp(u: Expression) -> Expression:
    return call(exp, u)


def _over_gamma(a: Expression) -> Expression:
    return SR.zero() if is_integer(a) and int(a) <= 0 else 1 / call(gamma, a)


def _erf(at: Large) -> Terms:
    z = at.z
    return [SR(at.right()), Divergent(-_exp(-(z**2)) / z / pi.sqrt(), HALF, SR(1), -1 / z**2)]


def _fresnel(at: Large, is_sine: bool) -> Terms:
    first, second = (call(erf, (1 + s * I) * pi.sqrt() * at.z / 2) for s in (1, -1))
    if is_sine:
        return [(1 + I) / 4 * (first - I * second)]
    return [(1 - I) / 4 * (first + I * second)]


def _ei(at: Large) -> Terms:
    z = at.z
    if at.is_real() and at.right() < 0:
        return [-call(exp_integral_e1, -at.off_the_cut())]
    return [at.above() * I * pi, Divergent(_exp(z) / z, SR(1), SR(1), 1 / z)]


def _exponential_integral(at: Large, n: Expression) -> Terms:
    z = at.off_the_cut()
    return [Divergent(_exp(-z) / z, n, SR(1), -1 / z)]


def _gamma(at: Large, *a: Expression) -> Terms:
    if not a:
        raise UndecidedError("the gamma function grows faster than exponentials")
    z = at.off_the_cut()
    return [Divergent(power(z, a[0] - 1) * _exp(-z), 1 - a[0], SR(1), -1 / z)]


def _wave(at: Large, s: int) -> Divergent:
    """`E_1(s i z)`, continued from the right half-plane."""
    u = s * I * at.right() * at.z
    return Divergent(_exp(-u) / u, SR(1), SR(1), -1 / u)


def _times(factor: Expression, term: Divergent) -> Divergent:
    return term._replace(factor=factor * term.factor)


def _sine_integral(at: Large) -> Terms:
    return [at.right() * pi / 2, *(_times(at.right() * s / (2 * I), _wave(at, s)) for s in (1, -1))]


def _cosine_integral(at: Large) -> Terms:
    jump = call(log, at.off_the_cut()) - call(log, at.right() * at.z)
    return [jump, *(_times(-HALF, _wave(at, s)) for s in (1, -1))]


def _hankel(at: Large, nu: Expression, s: int) -> Divergent:
    z = at.right() * at.z
    factor = (2 / pi).sqrt() * power(z, -HALF) * _exp(s * I * (z - nu * pi / 2 - pi / 4))
    return Divergent(factor, HALF + nu, HALF - nu, s / (2 * I * z))


def _bessel_j(at: Large, nu: Expression) -> Terms:
    at.off_the_cut()
    turn = SR.one() if at.right() > 0 else _exp(at.above() * I * pi * nu)
    return [_times(turn / 2, _hankel(at, nu, s)) for s in (1, -1)]


def _bessel_y(at: Large, nu: Expression) -> Terms:
    terms: Terms = [_times(s / (2 * I), _hankel(at, nu, s)) for s in (1, -1)]
    if at.right() > 0:
        return terms
    turn = _exp(at.above() * I * pi * nu)
    regular = at.above() * I * (turn + 1 / turn) * call(bessel_J, nu, -at.off_the_cut())
    return [regular, *(_times(1 / turn, term) for term in terms)]


def _bessel_k(at: Large, nu: Expression) -> Terms:
    z = at.off_the_cut()
    return [
        Divergent((pi / 2).sqrt() * power(z, -HALF) * _exp(-z), HALF + nu, HALF - nu, -HALF / z)
    ]


def _bessel_i(at: Large, nu: Expression) -> Terms:
    z, turn = at.off_the_cut(), at.above() * I
    growing = Divergent(power(z, -HALF) * _exp(z) / (2 * pi).sqrt(), HALF + nu, HALF - nu, HALF / z)
    return [growing, turn * _exp(turn * pi * nu) / pi * call(bessel_K, nu, z)]


def _airy(at: Large, is_ai: bool) -> Expression:
    z = at.right() * at.z
    root, zeta = power(z, HALF), 2 * THIRD * power(z, 3 * HALF)
    if at.right() > 0 and is_ai:
        return root / pi / SR(3).sqrt() * call(bessel_K, THIRD, zeta)
    low, high = (call(bessel_I if at.right() > 0 else bessel_J, s * THIRD, zeta) for s in (-1, 1))
    return root * (low + high) / 3 if is_ai else root * (low + at.right() * high) / SR(3).sqrt()


def _kummer_u(at: Large, a: Expression, b: Expression) -> Terms:
    z = at.off_the_cut()
    return [Divergent(power(z, -a), a, a - b + 1, -1 / z)]


def _kummer_m(at: Large, a: Expression, b: Expression) -> Terms:
    z, scale = at.z, call(gamma, b)
    return [
        Divergent(scale * _over_gamma(b - a) * power(-z, -a), a, a - b + 1, -1 / z),
        Divergent(scale * _over_gamma(a) * _exp(z) * power(z, a - b), b - a, 1 - a, 1 / z),
    ]


def _hypergeometric(at: Large, upper: Expression, lower: Expression) -> Terms:
    above, below, z = upper.operands(), lower.operands(), at.z
    if len(below) == 1 and len(above) == 1:
        return _kummer_m(at, *above, *below)
    if len(below) == 1 and not above:
        root, b = power(at.right() * z, HALF), below[0]
        bessel = call(bessel_I if at.right() > 0 else bessel_J, b - 1, 2 * root)
        return [call(gamma, b) * power(root, 1 - b) * bessel]
    if (len(above), len(below)) != (2, 1) or is_integer(above[0] - above[1]) or at.right() > 0:
        raise UndecidedError("no expansion of this hypergeometric function is known")
    c = below[0]
    return [
        call(gamma, c) * call(gamma, b - a) * _over_gamma(b) * _over_gamma(c - a)
        * power(-z, -a) * call(hypergeometric, [a, a - c + 1], [a - b + 1], 1 / z)
        for a, b in (above, above[::-1])
    ]  # fmt: skip


def _arctan(at: Large) -> Terms:
    return [at.real_side() * pi / 2 - call(arctan, 1 / at.z)]


def _arcsinh(at: Large) -> Terms:
    z = at.real_side() * at.z
    return [at.right() * call(log, z + power(z**2 + 1, HALF))]


def _arccosh(at: Large) -> Terms:
    z = at.off_the_cut()
    return [call(log, z + power(z + 1, HALF) * power(z - 1, HALF))]


def _arctanh(at: Large) -> Terms:
    z = at.z
    return [(call(log, 1 + z) - call(log, 1 - z)) / 2]


RULES: dict[str, Callable[..., Terms]] = {
    "erf": _erf,
    "erfi": lambda at: [-I * call(erf, I * at.z)],
    "fresnel_sin": lambda at: _fresnel(at, True),
    "fresnel_cos": lambda at: _fresnel(at, False),
    "Ei": _ei,
    "exp_integral_e1": lambda at: _exponential_integral(at, SR.one()),
    "exp_integral_e": _exponential_integral,
    "gamma": _gamma,
    "sin_integral": _sine_integral,
    "cos_integral": _cosine_integral,
    "sinh_integral": lambda at: [-I * call(sin_integral, I * at.z)],
    "cosh_integral": lambda at: [
        call(cos_integral, I * at.z) + call(log, at.off_the_cut()) - call(log, I * at.z)
    ],
    "bessel_J": _bessel_j,
    "bessel_Y": _bessel_y,
    "bessel_I": _bessel_i,
    "bessel_K": _bessel_k,
    "airy_ai": lambda at: [_airy(at, True)],
    "airy_bi": lambda at: [_airy(at, False)],
    "airy_ai_prime": lambda at: [derivative(_airy(at, True), at.z)],
    "airy_bi_prime": lambda at: [derivative(_airy(at, False), at.z)],
    "hypergeometric": _hypergeometric,
    "hypergeometric_M": _kummer_m,
    "hypergeometric_U": _kummer_u,
    "arctan": _arctan,
    "arcsinh": _arcsinh,
    "arccosh": _arccosh,
    "arctanh": _arctanh,
}


def for_large_argument(function: Expression, at: Large) -> Terms | None:
    """The function as a sum of simpler ones, if its last operand is large and there is a rule."""
    rule = RULES.get(head(function))
    return None if rule is None else rule(at, *function.operands()[:-1])
