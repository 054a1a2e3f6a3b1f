"""Euler's gamma function, the polylogarithms and their kin, and functions that are not analytic."""

from collections.abc import Callable
from functools import partial

from sage.functions.gamma import gamma1, log_gamma, psi1, psi2
from sage.functions.generalized import dirac_delta, heaviside, sgn, unit_step
from sage.functions.log import dilog, lambert_w, ln, polylog
from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.other import (
    abs_symbolic,
    arg,
    binomial,
    ceil,
    conjugate,
    factorial,
    floor,
    frac,
    imag_part,
    real_part,
)
from sage.functions.transcendental import zeta
from sage.rings.complex_arb import ComplexBall
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression

from ..records import BEYOND_ONE, UNBRANCHED, register
from ..trees import call
from .forms import arb, over_gamma, pfq

register(
    gamma1,
    spellings="gamma1",
    is_costly=True,
    branching=UNBRANCHED,
    denominator=over_gamma,
    ball=arb("gamma"),
    derivative=lambda f, z: f(z) * call(psi1, z),
    reduction=lambda c, z: c.special.gamma(z),
)
register(
    factorial,
    is_costly=True,
    branching=UNBRANCHED,
    denominator=lambda z: over_gamma(z + 1),
    derivative=lambda f, z: f(z) * call(psi1, z + 1),
    definition=lambda z: call(gamma1, z + 1),
)
register(binomial, arity=2, is_costly=True)
register(log_gamma, is_typed=False, ball=arb("log_gamma"))
register(psi1, is_typed=False, ball=arb("psi"))
register(psi2, arity=2, is_typed=False, ball=arb("psi"))
register(zeta, is_typed=False, ball=arb("zeta"))
register(lambert_w, spellings="productlog")


def _exact_polylog(n: Expression, z: Expression) -> Expression | None:
    """Sage's value at -1 has a pole of the zeta function in it, at the order 1."""
    if (n - 1).is_trivial_zero():
        return -call(ln, 1 - z)
    return polylog(n, z, hold=True) if n.variables() and (z + 1).is_trivial_zero() else None


register(
    dilog,
    branching=BEYOND_ONE,
    is_unsteady_on_cut=True,
    ball=lambda z: z.polylog(2),
    derivative=lambda f, z: -call(ln, 1 - z) / z,
    is_integral=True,
    series={0: lambda z: z * pfq([1, 1, 1], [2, 2], z)},
)
register(
    polylog,
    arity=2,
    branching=BEYOND_ONE,
    is_unsteady_on_cut=True,
    ball=arb("polylog"),
    exact=_exact_polylog,
    derivative=lambda f, n, z: f(n - 1, z) / z,
    is_integral=True,
)


def _on_reals(rule: Callable[..., RealBall]) -> Callable[..., ComplexBall]:
    """The ball of a function that has values only at real arguments."""

    def ball(*arguments: ComplexBall) -> ComplexBall:
        field = arguments[0].parent()
        is_real = all(z.imag().is_zero() and z.real().is_finite() for z in arguments)
        return field(rule(*(z.real() for z in arguments))) if is_real else ~field.zero()

    return ball


def _step(below: int, above: int) -> Callable[..., ComplexBall]:
    def rule(t: RealBall) -> RealBall:
        low, high = t.parent()(below), t.parent()(above)
        return high if t > 0 else low if t < 0 else low.union(high)

    return _on_reals(rule)


_not_analytic = partial(register, is_analytic=False)
_not_analytic(abs_symbolic, spellings="abs_symbolic", ball=lambda z: z.parent()(z.abs()))
_not_analytic(floor, ball=_on_reals(RealBall.floor))
_not_analytic(frac, is_typed=False, ball=_on_reals(lambda t: t - t.floor()))
_not_analytic(ceil, spellings="ceiling", ball=_on_reals(RealBall.ceil))
_not_analytic(heaviside, spellings="heavisidetheta", ball=_step(0, 1))
_not_analytic(unit_step, ball=_step(0, 1))
_not_analytic(sgn, spellings="sign signum", ball=_step(-1, 1))
_not_analytic(real_part, is_typed=False, ball=lambda z: z.parent()(z.real()))
_not_analytic(imag_part, is_typed=False, ball=lambda z: z.parent()(z.imag()))
_not_analytic(conjugate, is_typed=False, ball=arb("conjugate"))
_not_analytic(arg, is_typed=False)
_not_analytic(max_symbolic, arity=2, is_typed=False, ball=_on_reals(RealBall.max))
_not_analytic(min_symbolic, arity=2, is_typed=False, ball=_on_reals(RealBall.min))
register(
    dirac_delta,
    spellings="dirac",
    ball=_on_reals(lambda t: t.parent().zero() if t.is_nonzero() else ~t),
)
