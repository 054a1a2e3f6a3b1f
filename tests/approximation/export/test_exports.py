"""What NumPy and a C compiler compute lies within the export's bound of the true solution."""

import shutil
import subprocess
from functools import cache

import mpmath
import numpy as np
import pytest
from mpmath import mp, mpf
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

from sage_dfinite import approximate

AIRY = "y'' = x y", "y(0) = airy_ai(0), y'(0) = airy_ai_prime(0)"
FIT = {"closed_form": False}
# The arguments, the options, the solution in mpmath, and a number that the bound must not exceed.
CASES = {
    "polynomial": ((*AIRY, (0, 1), 1e-6), FIT, mp.airyai, 1.01e-6),
    "high degree": (
        ("y'' = -x y", "y(0) = airy_ai(0), y'(0) = -airy_ai_prime(0)", (0, 14), 1e-5),
        FIT,
        lambda x: mp.airyai(-x),
        1.01e-5,
    ),
    "below the doubles": ((*AIRY, ("1/10", "pi"), 1e-18), FIT, mp.airyai, 3e-14),
    "closed form": (("y'' + y = x", [0, 0, 0], (0, 10)), {}, lambda x: x - mp.sin(x), 3e-14),
    "cancelling closed form": (
        ("y' = y + 10^12 x", "y(0) = 0", (0, "1/1000")),
        {},
        lambda x: 10**12 * (mp.expm1(x) - x),
        3e-14,
    ),
    "cancelling at an end": (
        ("x y'' + 4 y' + x y = 0", "y(0) = 1", (0, 5)),
        {},
        lambda x: mp.hyp0f1(mpf(5) / 2, -(x**2) / 4),
        3e-14,
    ),
    "special function": (("x y'' + y' + x y = 0", "y(0) = 1", (0, 6)), {}, mp.j0, 3e-14),
    "complex": (
        ("y' = I x y", "y(0) = 1", (0, 2), 1e-5),
        FIT,
        lambda x: mp.expj(x**2 / 2),
        1.01e-5,
    ),
    "complex closed form": (("y' = I y", "y(0) = 1", (0, 9)), {}, mp.expj, 3e-14),
    "end that is no double": (
        ("(3 x - 1) y' = -y", "y(2/3) = 1", ("1/3", 1)),
        {},
        lambda x: 1 / mp.cbrt(3 * x - 1),
        1e-13,
    ),
    "irregular end": (
        ("x^2 y' + (1 + x^3) y = 0", "y(1) = 1", (0, 1), 1e-4),
        FIT,
        lambda x: mp.exp(1 / x - x**2 / 2 - 0.5),
        1.01e-4,
    ),
    "oscillating end": (
        ("x^2 y'' + x y' + y = 0", [1, 1, 0], (0, 2), 1e-4),
        FIT,
        lambda x: mp.cos(mp.log(x)),
        1.01e-4,
    ),
}


@cache
def approximation(name):
    arguments, options, _, _ = CASES[name]
    return approximate(*arguments, **options)


def doubles(name):
    low, high = (float(end) for end in approximation(name).parent().interval())
    near = low + (high - low) * 10.0 ** -np.array([3, 5, 8, 12, 15, 30, 100, 290.0])
    points = [*np.random.default_rng(0).uniform(low, high, 200), *near, high]
    return [x for x in points if x > (0.002 if name == "irregular end" else low)]


def assert_within_bound(name, values):
    bound = float(approximation(name).export_bound())
    assert bound <= CASES[name][3]
    with mpmath.workdps(60):
        for x, value in zip(doubles(name), values, strict=True):
            true = CASES[name][2](mpf(x))
            assert abs(value - true) <= bound * max(1, abs(true)), x


@pytest.mark.parametrize("name", CASES)
def test_numpy_keeps_the_bound(name):
    values = approximation(name).to_numpy()(doubles(name))
    assert np.iscomplexobj(values) == ("complex" in name)
    assert_within_bound(name, values.tolist())


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
@pytest.mark.parametrize("name", CASES)
def test_c_keeps_the_bound(name, tmp_path):
    main = """
#include <complex.h>
#include <stdio.h>
int main(void) {
    for (double x; scanf("%la", &x) == 1;) printf("%a %a\\n", creal(f(x)), cimag(f(x)));
}
"""
    (tmp_path / "f.c").write_text(approximation(name).to_c("f") + main)
    flags = ["-std=c99", "-pedantic", "-Wall", "-Werror", "-O2"]
    subprocess.run(["cc", *flags, "f.c", "-o", "f", "-lm"], cwd=tmp_path, check=True)
    points = "\n".join(float(x).hex() for x in doubles(name))
    lines = subprocess.check_output([tmp_path / "f"], input=points, text=True).splitlines()
    assert_within_bound(name, [complex(*map(float.fromhex, line.split())) for line in lines])


def test_singular_end_has_its_limit():
    for name in ("special function", "cancelling at an end"):
        assert approximation(name).to_numpy()(0) == pytest.approx(1, abs=1e-15)


def test_numpy_has_the_formula_off_the_interval():
    function = approximation("special function").to_numpy()
    expected = [[complex(mp.j0(z)) for z in row] for row in ([7, 1], [1j, -2])]
    np.testing.assert_allclose(function([[7, 1], [1j, -2]]), expected, rtol=1e-14)


def test_floating_point_arguments_do_not_cancel():
    result = approximation("high degree")
    exact = QQ(result(QQ("111/8")))
    assert result(13.875) == pytest.approx(float(exact), rel=3e-16)
    assert abs(result(RealField(200)(13.875)) - exact) < 2.0**-195


@pytest.mark.parametrize("name", ["exp", "double", "2f", "f g"])
def test_bad_c_names(name):
    with pytest.raises(ValueError, match="name"):
        approximation("polynomial").to_c(name)
