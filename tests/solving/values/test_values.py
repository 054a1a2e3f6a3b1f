"""Values, series and pictures of solutions, against Arb's own functions."""

import numpy
import pytest
from sage.ext.fast_callable import fast_callable
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.rings.real_double import RDF
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from sage_dfinite import dsolve

x = SR.var("x")
C = ComplexBallField(400)
POINTS = [QQ((1, 3)), 2, 1 + I, 5]


@pytest.mark.parametrize(
    ("equation", "conditions", "function"),
    [
        ("x y'' + y' + x y = 0", "y(0) = 1", lambda z: z.bessel_J(0)),
        ("x y' = sin(x)", "y(0) = 0", lambda z: z.Si()),
        ("y' = 2 exp(-x^2)/sqrt(pi)", "y(0) = 0", lambda z: z.erf()),
        ("y' = sqrt(x)", "y(0) = 0", lambda z: 2 * z * z.sqrt() / 3),
        ("y' = cos(x) y", "y(0) = 1", lambda z: z.sin().exp()),
        ("y' = tanh(x)", "y(0) = 0", lambda z: z.cosh().log()),
        ("y' = -bessel_J(1, x)", "y(-1) = bessel_J(0, 1)", lambda z: z.bessel_J(0)),
        ("y'' + exp(2x) y = 0", "y(0) = bessel_J(0, 1), y(1) = bessel_J(0, e)", None),
    ],
)
def test_values_contain_arbs(equation, conditions, function):
    function = function or (lambda z: z.exp().bessel_J(0))
    y, points = dsolve(equation, conditions), POINTS[: 3 if "exp(2x)" in equation else 4]
    for point, ball in zip(points, y.evaluate(points, digits=30), strict=True):
        true = function(C(point))
        assert C(ball).overlaps(true)
        assert ball.rad() <= 1e-30 * max(1, abs(true.mid()))


@pytest.mark.parametrize("equation", ["y' = y", "y' = (sin(x) + 2) y - sin(x) exp(x) - exp(x)"])
def test_jets_are_taylor_coefficients(equation):
    jet = dsolve(equation, "y(0) = 1").jet(QQ((1, 2)), 6, digits=20)
    assert all(C(c).overlaps(C(0.5).exp() / C(k + 1).gamma()) for k, c in enumerate(jet))
    assert all(c.rad() < 2e-20 for c in jet)


def test_values_are_real_exactly_where_that_is_proven():
    assert dsolve("y'' = log(x) y", [1, 1, 0]).evaluate(2).imag().is_zero()
    assert dsolve("y'' = log(x) y", [-1, 1, 0]).evaluate(-2).imag().is_nonzero()
    assert dsolve("y'' = (-1)^x y", [0, 1, 0]).evaluate(1).imag().is_nonzero()


def test_a_ball_gives_an_enclosure_over_all_of_it():
    ball = dsolve("y'' + y = 0", [0, 0, 1]).evaluate(RBF(1).add_error(0.125))
    assert all(ball.contains_exact(RBF(t).sin()) for t in (0.875, 1, 1.125))
    assert ball.rad() < 0.2


def test_paths_choose_the_branch():
    y = dsolve("x y' = 1", "y(1) = 0")
    assert C(y.evaluate(-1, path=[-I])).overlaps(-C.pi() * C(I))
    assert C(y.evaluate(1, path=[I, -1, -I])).overlaps(2 * C.pi() * C(I))
    with pytest.raises(ValueError, match="singular point 0"):
        y.evaluate(-1)


def test_a_pole_of_an_analytic_coefficient_is_named():
    with pytest.raises(ValueError, match="1.5708"):
        dsolve("y' = tan(x) y", "y(0) = 1").evaluate(2)


def test_closed_forms_without_conditions_take_principal_values():
    (root,) = dsolve("2x y' = y").basis()
    assert C(root.evaluate(-4)).overlaps(C(2 * I))
    assert root.evaluate(0) == 0
    with pytest.raises(ValueError, match="no finite limit"):
        dsolve("x y' = -y").basis()[0].evaluate(0)


def test_far_points_use_the_formula():
    assert C(dsolve("y'' + y = 0", [0, 0, 1]).evaluate(10**15)).overlaps(C(10**15).sin())


def test_arrays_keep_their_shape_and_small_values_their_digits():
    y, grid = dsolve("y' = -2x y", "y(0) = 1"), numpy.linspace(0, 12, 6).reshape(2, 3)
    assert y.evaluate(grid).dtype == float
    numpy.testing.assert_allclose(y(grid), numpy.exp(-(grid**2)), rtol=1e-13)
    numpy.testing.assert_allclose(y(grid * 0.1j), numpy.exp(grid**2 / 100), rtol=1e-13)
    assert y.evaluate(grid, digits=30)[0, 1].rad() < 1e-30


def test_use_as_a_floating_point_function():
    y = dsolve("y' = y", "y(0) = 1")
    assert y(1.0) == numpy.e
    assert fast_callable(y, vars=[x], domain=RDF)(1) == numpy.e


def test_series_with_logarithms_and_at_other_points():
    logarithm = dsolve("x y'' + y' = 0", "y(1) = 0, y'(1) = 1")
    assert logarithm.taylor_coefficients(1, 4) == [0, 1, QQ((-1, 2)), QQ((1, 3))]
    assert logarithm.taylor_coefficients(2, 3)[2].pyobject().overlaps(RBF(-0.125))
    assert "log(x)" in str(logarithm.series(0, 2))
    with pytest.raises(ValueError, match="analytic"):
        logarithm.taylor_coefficients(0, 2)


def test_graph_follows_the_function():
    (graph,) = dsolve("y'' + 400 y = 0", [0, 0, 20]).plot(0, 6)
    assert len(graph.xdata) > 200
    numpy.testing.assert_allclose(graph.ydata, numpy.sin(20 * numpy.array(graph.xdata)), atol=1e-7)


def test_graph_up_to_a_singular_end_and_with_an_imaginary_part():
    assert min(dsolve("x y' = 1", "y(1) = 0").plot(0, 2)[0].ydata) < -5
    assert len(dsolve("y' = I y", "y(0) = 1").plot((x, 0, 1))) == 2


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda y: y.evaluate(1, digits=0), ValueError),
        (lambda y: y.evaluate(1, digits=2.5), TypeError),
        (lambda y: y.evaluate(None), TypeError),
        (lambda y: y.evaluate(float("nan")), ValueError),
        (lambda y: y.evaluate(1, path=3), TypeError),
        (lambda y: y.series(0, -1), ValueError),
        (lambda y: y.plot(1, 1), ValueError),
    ],
)
def test_bad_arguments(call, error):
    with pytest.raises(error):
        call(dsolve("y' = x y", "y(0) = 1"))
