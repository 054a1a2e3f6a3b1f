"""Euler's gamma function, the polylogarithms and their kin, and functions that are not analytic."""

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
    imag_part,
    real_part,
)
from sage.functions.transcendental import zeta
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

_not_analytic = partial(register, is_analytic=False)
_not_analytic(abs_symbolic, spellings="abs_symbolic", ball=lambda z: z.parent()(z.abs()))
_not_analytic(floor)
_not_analytic(ceil, spellings="ceiling")
_not_analytic(heaviside, spellings="heavisidetheta")
_not_analytic(unit_step)
_not_analytic(sgn, spellings="sign")
_not_analytic(real_part, is_typed=False, ball=lambda z: z.parent()(z.real()))
_not_analytic(imag_part, is_typed=False, ball=lambda z: z.parent()(z.imag()))
_not_analytic(conjugate, is_typed=False, ball=arb("conjugate"))
_not_analytic(arg, is_typed=False)
_not_analytic(max_symbolic, arity=2, is_typed=False)
_not_analytic(min_symbolic, arity=2, is_typed=False)
register(dirac_delta, spellings="dirac")
