"""
Legendre's functions, and the classical polynomials of any degree (DLMF 14 and 18).

Legendre's functions are those of the interval `(-1, 1)`, which are also named after Ferrers.
"""

from functools import partial
from math import prod

from sage.functions.orthogonal_polys import (
    chebyshev_T,
    chebyshev_U,
    gegenbauer,
    gen_laguerre,
    gen_legendre_P,
    gen_legendre_Q,
    hermite,
    jacobi_P,
    laguerre,
    legendre_P,
    legendre_Q,
)
from sage.rings.complex_arb import ComplexBall
from sage.rings.integer_ring import ZZ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..hypergeometric_balls import hypergeometric_ball, is_finite
from ..records import (
    BEYOND_UNITS,
    UNBRANCHED,
    Branching,
    Constant,
    Cut,
    Formula,
    Function,
    register,
)
from ..tower import families
from ..trees import call, expanded, is_integer, power
from .forms import HALF, arb, gamma, member, over_gamma, pfq, root

_orthogonal = partial(register, is_costly=True)


def _unless_polynomial(n: Expression, *_: Expression) -> Branching:
    return UNBRANCHED if is_integer(n) and ZZ(n) >= 0 else Branching((-1,), (Cut(-1),))


def _ferrers_series(n: Expression, m: Expression, z: Expression) -> Expression:
    if is_integer(m) and ZZ(m) > 0:
        factor = (-HALF) ** m * prod(n - m + k for k in range(1, 2 * ZZ(m) + 1)) / gamma(m + 1)
        return factor * power(1 - z**2, m / 2) * pfq([n + m + 1, m - n], [m + 1], (1 - z) / 2)
    factor = power(1 + z, m / 2) / power(1 - z, m / 2)
    return factor * pfq([-n, n + 1], [1 - m], (1 - z) / 2) / gamma(1 - m)


def _first_kind_ball(n: ComplexBall, m: ComplexBall, z: ComplexBall) -> ComplexBall:
    k = abs(ZZ(m))
    scale = (-1) ** k * (n - k + 1).rising_factorial(2 * k) if ZZ(m) > 0 else 1
    series = hypergeometric_ball([k - n, k + n + 1], [z.parent()(k + 1)], (1 - z) / 2)
    return scale * ((1 - z).sqrt() * (1 + z).sqrt() / 2) ** k / k.factorial() * series


def _ferrers_ball(letter: str, n: ComplexBall, m: ComplexBall, z: ComplexBall) -> ComplexBall:
    """Arb fails at an integer order if the degree is inexact: Gauss's function serves there."""
    ball = getattr(z, f"legendre_{letter}")(n, m)
    off_cuts = z.imag().is_nonzero() or z.real().abs() < 1
    if is_finite(ball) or not (off_cuts and m.is_exact() and m in ZZ):
        return ball
    if letter == "P":
        return _first_kind_ball(n, m, z)
    angle = (n + m) * z.parent().pi()
    difference = angle.cos() * _first_kind_ball(n, m, z) - _first_kind_ball(n, m, -z)
    return z.parent().pi() / 2 * difference / angle.sin()


def _exact_second_kind(n: Expression, m: Expression, z: Expression) -> Expression | None:
    """DLMF 14.5.3. Sage has no numerical value for the function if it is left standing at 0."""
    if not z.is_trivial_zero():
        return None
    quotient = ((n + m + 1) / 2).gamma() * over_gamma((n - m) / 2 + 1)
    return -power(2, m - 1) * root(pi) * ((n + m) * pi / 2).sin() * quotient


def _ferrers_derivative(f: Formula, n: Expression, m: Expression, z: Expression) -> Expression:
    return ((n + 1) * z * f(n, m, z) - (n - m + 1) * f(n + 1, m, z)) / (1 - z**2)


def _ferrers_equation(n: Expression, m: Expression, z: Expression) -> list[Expression]:
    return [n * (n + 1) - m**2 / (1 - z**2), -2 * z, 1 - z**2]


def _ferrers(function: Function, family: families.Family, **facts: object) -> None:
    _orthogonal(
        function,
        arity=3,
        branching=BEYOND_UNITS,
        ball=partial(_ferrers_ball, family.name[-1]),
        is_held=True,
        derivative=_ferrers_derivative,
        equation=_ferrers_equation,
        reduction=member(family),
        is_contiguous=True,
        **facts,
    )


def _legendre(function: Function, family: families.Family, **facts: object) -> None:
    _orthogonal(
        function,
        arity=2,
        ball=lambda n, z: _ferrers_ball(family.name[-1], n, n.parent().zero(), z),
        is_held=True,
        derivative=lambda f, n, z: (n + 1) * (z * f(n, z) - f(n + 1, z)) / (1 - z**2),
        equation=lambda n, z: _ferrers_equation(n, SR.zero(), z),
        reduction=lambda c, n, z: c.special.value(family, [n, c.tower.number(0)], z),
        is_contiguous=True,
        **facts,
    )


_ferrers(gen_legendre_P, families.LEGENDRE_P, series={1: _ferrers_series})
_ferrers(gen_legendre_Q, families.LEGENDRE_Q, exact=_exact_second_kind)
_legendre(
    legendre_P,
    families.LEGENDRE_P,
    spellings="legendre",
    branching=_unless_polynomial,
    has_degree=True,
    series={1: lambda n, z: _ferrers_series(n, SR.zero(), z)},
)
_legendre(
    legendre_Q,
    families.LEGENDRE_Q,
    branching=BEYOND_UNITS,
    exact=lambda n, z: _exact_second_kind(n, SR.zero(), z),
    wronskian=(legendre_P, lambda n, z: 1 / (1 - z**2)),
)

_polynomial = partial(_orthogonal, has_degree=True)


def _laguerre(n: Expression, a: Expression, z: Expression) -> Expression:
    return gamma(n + a + 1) / (gamma(n + 1) * gamma(a + 1)) * pfq([-n], [a + 1], z)


def _of_any_degree(function: Function, n: Expression, *others: Expression) -> Expression | None:
    """Sage raises errors if the degree is not a natural number."""
    is_float = any(a.is_numeric() and not a.is_exact() for a in (n, *others))
    return None if is_float or is_integer(n) and ZZ(n) >= 0 else function(n, *others, hold=True)


def _exact_jacobi(n: Expression, a: Expression, b: Expression, z: Expression) -> Expression | None:
    """DLMF 18.5.7."""
    if not (is_integer(n) and ZZ(n) >= 0):
        return _of_any_degree(jacobi_P, n, a, b, z)
    # The coefficients are (n + a + b + 1)_k (a + k + 1)_(n - k) / (k! (n - k)!).
    degree, total = ZZ(n), SR.zero()
    for k in range(degree + 1):
        rising = [n + a + b + 1 + j for j in range(k)] + [a + j + 1 for j in range(k, degree)]
        total += prod(rising, start=SR.one()) * degree.binomial(k) * ((z - 1) / 2) ** k
    return expanded(total / degree.factorial())


def _exact_chebyshev(function: Function, n: Expression, z: Expression) -> Expression | None:
    """Sage's values at 0 and -1 hold for whole degrees only."""
    if is_integer(n) or (z - 1).is_trivial_zero():
        return None
    return (n * pi / 2).cos() if z.is_trivial_zero() else _of_any_degree(function, n, z)


def _exact_laguerre(n: Expression, a: Expression, z: Expression) -> Expression | None:
    if is_integer(n) or not z.is_trivial_zero():
        return None
    return (n + a + 1).gamma() * over_gamma(n + 1) * over_gamma(a + 1)


def _laguerre_derivative(n: Expression, a: Constant, z: Expression) -> Expression:
    return SR.zero() if n.is_trivial_zero() else -call(gen_laguerre, n - 1, a + 1, z)


def _jacobi(n: Expression, a: Expression, b: Expression, z: Expression) -> Expression:
    scale = gamma(n + a + 1) / (gamma(n + 1) * gamma(a + 1))
    return scale * pfq([-n, n + a + b + 1], [a + 1], (1 - z) / 2)


def _gegenbauer(n: Expression, a: Expression, z: Expression) -> Expression:
    scale = gamma(n + 2 * a) / (gamma(n + 1) * gamma(2 * a))
    return scale * pfq([-n, n + 2 * a], [a + HALF], (1 - z) / 2)


_polynomial(
    hermite,
    arity=2,
    exact=partial(_of_any_degree, hermite),
    spellings="hermiteh",
    branching=UNBRANCHED,
    ball=arb("hermite_H"),
    derivative=lambda f, n, z: 2 * n * f(n - 1, z),
    equation=lambda n, z: [2 * n, -2 * z, 1],
    reduction=member(families.HERMITE),
    is_contiguous=True,
)
_polynomial(
    laguerre,
    arity=2,
    spellings="laguerrel",
    branching=UNBRANCHED,
    ball=arb("laguerre_L"),
    is_held=True,
    derivative=lambda f, n, z: _laguerre_derivative(n, 0, z),
    definition=lambda n, z: pfq([-n], [1], z),
    is_contiguous=True,
)
_polynomial(
    gen_laguerre,
    arity=3,
    branching=UNBRANCHED,
    ball=arb("laguerre_L"),
    is_held=True,
    exact=_exact_laguerre,
    derivative=lambda f, n, a, z: _laguerre_derivative(n, a, z),
    equation=lambda n, a, z: [n, a + 1 - z, z],
    definition=_laguerre,
    is_contiguous=True,
    series={0: _laguerre},
)
_polynomial(
    chebyshev_T,
    arity=2,
    branching=_unless_polynomial,
    ball=arb("chebyshev_T"),
    exact=partial(_exact_chebyshev, chebyshev_T),
    derivative=lambda f, n, z: n * call(chebyshev_U, n - 1, z),
    equation=lambda n, z: [n**2, -z, 1 - z**2],
)
_polynomial(
    chebyshev_U,
    arity=2,
    branching=_unless_polynomial,
    ball=arb("chebyshev_U"),
    exact=partial(_exact_chebyshev, chebyshev_U),
    derivative=lambda f, n, z: ((n + 1) * call(chebyshev_T, n + 1, z) - z * f(n, z)) / (z**2 - 1),
    equation=lambda n, z: [n * (n + 2), -3 * z, 1 - z**2],
)
_polynomial(
    gegenbauer,
    arity=3,
    spellings="gegenbauerc ultraspherical",
    branching=_unless_polynomial,
    ball=arb("gegenbauer_C"),
    exact=partial(_of_any_degree, gegenbauer),
    derivative=lambda f, n, a, z: 2 * a * f(n - 1, a + 1, z),
    equation=lambda n, a, z: [n * (n + 2 * a), -(2 * a + 1) * z, 1 - z**2],
    definition=_gegenbauer,
    is_contiguous=True,
)
_polynomial(
    jacobi_P,
    arity=4,
    branching=_unless_polynomial,
    ball=arb("jacobi_P"),
    exact=_exact_jacobi,
    derivative=lambda f, n, a, b, z: (n + a + b + 1) / 2 * f(n - 1, a + 1, b + 1, z),
    equation=lambda n, a, b, z: [n * (n + a + b + 1), b - a - (a + b + 2) * z, 1 - z**2],
    definition=_jacobi,
    is_contiguous=True,
)
