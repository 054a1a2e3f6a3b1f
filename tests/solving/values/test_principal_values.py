"""Values of solutions where Sage's own evaluation has another branch, against quadrature."""

import mpmath as mp
import pytest
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_dfinite import DDFiniteRing, dsolve
from sage_dfinite.errors import UndecidedError

INTEGRANDS = [
    ("sqrt(1/(x - 1))", lambda t: mp.sqrt(1 / (t - 1)), 0, -3),
    ("sqrt(exp(I x))", lambda t: mp.sqrt(mp.expj(t)), 4, 5),
    ("(-8)^(2/3) x", lambda t: mp.power(-8, mp.mpf(2) / 3) * t, 0, 1),
    ("(-3 x)^pi", lambda t: mp.power(-3 * t, mp.pi), 1, 2),
    ("exp(arccosh(x))", lambda t: mp.exp(mp.acosh(t)), -2, -3),
    ("arccot(x)", mp.acot, 0, -2),
    ("arccot(x)", mp.acot, 0, 2),
    ("struve_L(-3/2, x)", lambda t: mp.struvel(-1.5, t), -1, -2),
    ("bessel_J(1/2, x)", lambda t: mp.besselj(0.5, t), -1, -2),
    ("gamma(0, x)", mp.e1, -1, -2),
    ("chebyshev_T(1/3, x)", lambda t: mp.chebyt(mp.mpf(1) / 3, t), 0, 0.5),
]


@pytest.mark.parametrize("text, integrand, start, end", INTEGRANDS)
def test_integrals(text, integrand, start, end):
    value = dsolve(f"y' = {text}", f"y({start}) = 0").evaluate(end)
    assert complex(value.mid()) == pytest.approx(complex(mp.quad(integrand, [start, end])))


@pytest.mark.parametrize("factor", ["", "y"])
@pytest.mark.parametrize("text", ["arccot(x)", "arccoth(x/2)", "arccot(exp(x) - 1)"])
def test_no_path_runs_through_a_jump(text, factor):
    y = dsolve(f"y' = {text} {factor}", "y(-1) = 1")
    with pytest.raises(ValueError, match="singular point"):
        y.evaluate(1)


@pytest.mark.parametrize(
    "equation", ["y'' + sqrt(1/x) y = 0", "y'' + sqrt(exp(I x)) y = 0", "y'' + y = sqrt(exp(x))"]
)
def test_kept_powers_have_closed_forms(equation):
    y, point = dsolve(equation, "y(-4) = 1, y'(-4) = 0"), SR(-5)
    formula = y.expression()
    assert "integrate" not in str(formula)
    assert complex(formula.subs(x=point).n()) == pytest.approx(complex(y.evaluate(point).mid()))


def test_a_users_function_is_not_sages(sages_names):
    x = SR.symbol("x")
    own = function("erf")(x)
    with pytest.raises(ValueError, match="no linear differential equation"):
        DDFiniteRing(SR)(own)
    y = function("y")(x)
    with pytest.raises((ValueError, UndecidedError)):
        dsolve(y.diff(x) == own, [0, 0]).evaluate(1)


@pytest.mark.parametrize(
    ("right_side", "before", "after"),
    [("arctan(tan(x))", 1, 3), ("sqrt(exp(%i x))", 3, 5), ("log(-1 + %i (1 - x))", 0.5, 2)],
)
def test_no_real_path_crosses_a_cut(right_side, before, after):
    y = dsolve(f"y' = {right_side}", "y(0) = 0")
    integrand = SR(right_side.replace("%i ", "I*"))
    exact = mp.quad(lambda t: complex(integrand(x=float(t))), [0, before])
    assert abs(complex(y.evaluate(before)) - exact) < 1e-10
    with pytest.raises(ValueError, match="jump"):
        y.evaluate(after)
