"""Points at which only the annihilator of the right side is singular."""

import mpmath
import pytest

from sage_dfinite import dsolve


def nested_root(t):
    return mpmath.sqrt(1 + mpmath.sqrt(t))


@pytest.mark.parametrize(
    "text, function, start",
    [
        ("sqrt(1 + sqrt(x))", nested_root, 0),
        ("sqrt(1 + sqrt(x))", nested_root, 3),
        ("bessel_J(0, x)", mpmath.j0, -1),
        ("sin(x)/x", mpmath.sinc, -1),
    ],
)
def test_a_false_singular_point_is_passed(text, function, start):
    end = 0.5 if start > 2 else 2
    y = dsolve(f"(1 + x^2) y' + y = {text}", [start, 0])

    def integrand(t):
        return mpmath.exp(mpmath.atan(t) - mpmath.atan(end)) * function(t) / (1 + t * t)

    assert abs(complex(y.evaluate(end).mid()) - mpmath.quad(integrand, [start, end])) < 1e-12


@pytest.mark.parametrize("equation", ["y' + y = exp(x)/x", "x y' + y = exp(x)", "y' = cos(x)/x"])
def test_a_true_one_is_not(equation):
    with pytest.raises(ValueError, match="singular point 0"):
        dsolve(equation, [-1, 0]).evaluate(2)
