"""Function objects in Sage's own plots and quadrature, and at NumPy arrays."""

import numpy
from sage.calculus.integration import numerical_integral
from sage.plot.plot import parametric_plot, plot

from sage_dfinite import dsolve

ROTATION = ("u' = v, v' = -u", "u(0) = 1, v(0) = 0")


def test_plots():
    u, v = solution = dsolve(*ROTATION)
    for line, truth in zip(plot([u, -v], 0, 3, plot_points=9), (numpy.cos, numpy.sin), strict=True):
        assert numpy.allclose(line.ydata, truth(line.xdata))
    for curve in ((u, v), solution):
        (line,) = parametric_plot(curve, (0, 3), plot_points=9)
        assert numpy.allclose(numpy.hypot(line.xdata, line.ydata), 1)


def test_quadrature_and_arrays():
    solution, points = dsolve(*ROTATION), numpy.linspace(0, 2, 6).reshape(2, 3)
    assert abs(numerical_integral(solution[0], 0, 1)[0] - numpy.sin(1)) < 1e-13
    assert numpy.allclose(solution(points), [numpy.cos(points), -numpy.sin(points)])
