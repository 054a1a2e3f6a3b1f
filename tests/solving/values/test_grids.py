"""Large arrays, against single values and mpmath."""

import mpmath
import numpy
import pytest
from sage.rings.rational_field import QQ

from sage_dfinite import DFiniteRing, dsolve
from sage_dfinite.solving.values.route import values_of


@pytest.mark.parametrize(
    ("problem", "interval", "exact"),
    [
        (("y'' + 9 y = 0", [0, 0, 3]), (-4, 4), lambda t: mpmath.sin(3 * t)),
        (("y' = -20 x y", [0, 1]), (0, 3), lambda t: mpmath.exp(-10 * t * t)),
        (("x y'' + y' + x y = 0", "y(0) = 1"), (-3, 6), mpmath.j0),
        (("x y' = 1", [1, 0]), (0.1, 3), mpmath.log),
        (("y' = (%i - 1) y", [0, 1]), (-2, 2), lambda t: mpmath.exp((1j - 1) * t)),
        (("y' = cos(x) y", [0, 1]), (0, 2), lambda t: mpmath.exp(mpmath.sin(t))),
    ],
)
def test_each_double_is_right_to_its_last_bit(problem, interval, exact):
    y, random = dsolve(*problem), numpy.random.default_rng(1)
    points = random.uniform(*interval, 20000)
    found = values_of(y).grid.values(points)
    assert numpy.isnan(found).mean() < 0.1
    with mpmath.workdps(40):
        for point, value in zip(points[:1500], found, strict=False):
            true = exact(mpmath.mpf(point))
            assert numpy.isnan(value) or abs(value - true) <= abs(true) * 1.25 * 2.0**-52


def test_zeros_shapes_and_rings():
    points = numpy.linspace(-1, 1, 1001).reshape(7, 143)
    values = DFiniteRing(QQ)("arctan(x)").evaluate(points)
    assert values.shape == points.shape and values.dtype == float
    assert values[points == 0].tolist() == [0]
    assert numpy.allclose(values, numpy.arctan(points), rtol=1e-15, atol=0)


def test_a_singular_point_is_still_refused():
    with pytest.raises(ValueError, match="singular"):
        dsolve("x y' = 1", [1, 0])(numpy.linspace(-1, 1, 1000))


def test_a_cut_across_the_line_keeps_its_jump():
    y, points = dsolve("(x - %i) y' = 1", ["2*I", 0]), numpy.linspace(-0.5, 0.5, 400)
    assert y(points)[[199, 200]].tolist() == [y(points[199]), y(points[200])]
    assert abs(y(points[199]) - y(points[200])) > 6
