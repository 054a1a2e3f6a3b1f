"""The hypergeometric series, and the functions of Kummer and Whittaker (DLMF 13, 15 and 16)."""

from collections.abc import Callable, Sequence
from functools import partial
from math import prod

from sage.combinat.combinat import stirling_number2
from sage.functions.hypergeometric import hypergeometric, hypergeometric_M, hypergeometric_U
from sage.functions.log import exp
from sage.rings.complex_arb import ComplexBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..hypergeometric_balls import hypergeometric_ball
from ..records import (
    BEYOND_ONE,
    NEGATIVE_AXIS,
    UNBRANCHED,
    Branching,
    Cut,
    Formula,
    Function,
    register,
)
from ..tower import families
from ..trees import call, is_integer, is_rational, power
from ..whittaker import whittaker_M, whittaker_W
from .forms import HALF, arb, gamma, member, over_gamma, pfq


def _branching(upper: Expression, lower: Expression) -> Branching:
    excess = len(upper.operands()) - len(lower.operands())
    if excess > 1:
        return Branching((0,), (Cut(0, 1, side=0),))
    return BEYOND_ONE if excess == 1 else UNBRANCHED


def _exact(upper: Expression, lower: Expression, z: Expression) -> Expression:
    if z.is_trivial_zero():
        return SR.one()
    return hypergeometric(tuple(upper.operands()), tuple(lower.operands()), z, hold=True)


def _derivative(f: Formula, upper: Expression, lower: Expression, z: Expression) -> Expression:
    a, b = upper.operands(), lower.operands()
    factor = prod(a, start=SR.one()) / prod(b, start=SR.one())
    return factor * f([c + 1 for c in a], [c + 1 for c in b], z)


def in_derivatives(*shifts: Sequence[Expression]) -> list[list[Expression]]:
    r"""By `k`, the coefficient of `z^k D^k` in each product `\prod (\theta + c)`."""
    t, order = SR.symbol("euler_operator"), max(map(len, shifts))
    products = [SR(prod(t + c for c in row)).expand() for row in shifts]

    def falling(p: Expression, i: int) -> Expression:
        return sum(p.coefficient(t, k) * stirling_number2(k, i) for k in range(i, order + 1))

    return [[falling(p, i) for p in products] for i in range(order + 1)]


def _equation(upper: Expression, lower: Expression, z: Expression) -> list[Expression]:
    r"""`\theta \prod (\theta + b - 1) - z \prod (\theta + a)`, divided by `z`."""
    pairs = in_derivatives([SR.zero(), *(b - 1 for b in lower.operands())], upper.operands())
    return [(c * z ** (i - 1) if i else 0) - d * z**i for i, (c, d) in enumerate(pairs)]


register(
    hypergeometric,
    arity=3,
    lists=2,
    spellings="hypergeom hyper hypergeometricpfq",
    branching=_branching,
    ball=hypergeometric_ball,
    exact=_exact,
    derivative=_derivative,
    equation=_equation,
    reduction=lambda c, upper, lower, z: c.special.hypergeometric(upper, lower, z),
    is_contiguous=True,
)


def _kummer(a: Expression, b: Expression, z: Expression) -> Expression:
    return pfq([a], [b], z)


def _kummer_ball(a: ComplexBall, b: ComplexBall, z: ComplexBall) -> ComplexBall:
    return hypergeometric_ball([a], [b], z)


def _tricomi(a: Expression, b: Expression, z: Expression) -> Expression:
    if is_integer(b):
        raise UndecidedError("cannot expand a logarithmic case of Tricomi's function")
    first, second = _kummer(a, b, z), power(z, 1 - b) * _kummer(a - b + 1, 2 - b, z)
    return gamma(1 - b) * over_gamma(a - b + 1) * first + gamma(b - 1) * over_gamma(a) * second


register(
    hypergeometric_M,
    arity=3,
    spellings="kummerm hypergeometric1f1",
    branching=UNBRANCHED,
    ball=_kummer_ball,
    is_held=True,
    derivative=lambda f, a, b, z: a / b * f(a + 1, b + 1, z),
    definition=lambda a, b, z: call(hypergeometric, [a], [b], z),
    is_contiguous=True,
    series={0: _kummer},
)
register(
    hypergeometric_U,
    arity=3,
    spellings="kummeru",
    branching=NEGATIVE_AXIS,
    ball=arb("hypergeometric_U"),
    is_held=True,
    derivative=lambda f, a, b, z: -a * f(a + 1, b + 1, z),
    equation=lambda a, b, z: [-a, b - z, z],
    wronskian=(
        hypergeometric_M,
        lambda a, b, z: -SR(b).gamma() * over_gamma(a) * call(exp, z) * power(z, -b),
    ),
    reduction=member(families.TRICOMI),
    is_contiguous=True,
    series={0: _tricomi},
)


def _in_kummer(kummer: Formula, kappa: Expression, mu: Expression, z: Expression) -> Expression:
    return call(exp, -z / 2) * power(z, mu + HALF) * kummer(mu - kappa + HALF, 2 * mu + 1, z)


def _whittaker(
    function: Function,
    kummer: Function,
    series: Formula,
    raising: Formula,
    vanishes: Callable[[Expression], bool],
    **facts: object,
) -> None:
    def exact(kappa: Expression, mu: Expression, z: Expression) -> Expression | None:
        is_zero = z.is_trivial_zero() and is_rational(mu) and vanishes(mu.pyobject())
        return SR.zero() if is_zero else None

    register(
        function,
        arity=3,
        branching=NEGATIVE_AXIS,
        exact=exact,
        derivative=lambda f, k, m, z: (
            ((z / 2 - k) * f(k, m, z) + raising(k, m) * f(k + 1, m, z)) / z
        ),
        equation=lambda k, m, z: [1 - 4 * m**2 + 4 * k * z - z**2, 0, 4 * z**2],
        definition=partial(_in_kummer, partial(call, kummer)),
        is_contiguous=True,
        series={0: partial(_in_kummer, series)},
        **facts,
    )


_whittaker(whittaker_M, hypergeometric_M, _kummer, lambda k, m: HALF + m + k, lambda m: m > -HALF)
_whittaker(
    whittaker_W,
    hypergeometric_U,
    _tricomi,
    lambda k, m: -1,
    lambda m: abs(m) < HALF,
    wronskian=(whittaker_M, lambda k, m, z: -(2 * m + 1).gamma() * over_gamma(m - k + HALF)),
)
