import pickle

import numpy as np
import pytest
from sage.misc.latex import latex
from sage.misc.sage_unittest import TestSuite as SageTestSuite
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import ApproximationSpace, approximate, dsolve
from sage_dfinite.symbolic import derivative, is_zero

x, xi = SR.var("x xi")
HARD = "y'' + (x^3 + x + 1) y = 0"


@pytest.fixture(scope="module")
def fitted():
    return approximate("x y'' + y' + (x^2 + 1) y = 0", [1, 1, 0], (0, 1), 1e-4)


@pytest.mark.parametrize(
    ("arguments", "options", "complaint"),
    [
        (("x y'' + y = 0", [1, 1, 0], (-1, 1)), {}, "singular point inside"),
        (("cos(x) y'' + y = 0", [0, 1, 0], (0, 2)), {}, "singular point inside"),
        (("y'' + y = 0", "y(0) = 0, y(pi) = 1", (0, 1)), {}, "no solution"),
        ((HARD, [0, 1, 0], (0, "oo")), {}, "finite"),
        ((HARD, [0, 1, 0], (1, 0)), {}, "empty"),
        ((HARD, [0, 1, 0], (0, "I")), {}, "real"),
        ((HARD, [0, 1, 0], (0, 1), 0), {}, "tolerance"),
        ((HARD, None, (0, 1)), {}, "conditions"),
        (("y'' + a y = 0", [0, 1, 0], (0, 1)), {}, "value to a"),
        ((HARD, "y(0) = b, y'(0) = 0", (0, 1)), {}, "value to b"),
        ((HARD, [0, 1, 0], (0, 1)), {"criterion": "best"}, "criterion"),
        ((HARD, [0, 1, 0], (0, 1)), {"terms": -1}, "terms"),
        ((HARD, [0, 1, 0], (0, 1)), {"candidates": ["airy_ai(x)"]}, "not elementary"),
        ((HARD, [0, 1, 0], (0, 1), 1e-12), {"terms": 2}, "bound reached is"),
    ],
)
def test_bad_input_is_named(arguments, options, complaint):
    with pytest.raises(ValueError, match=complaint):
        approximate(*arguments, **options)


def test_tolerance_chooses_the_number_of_adapted_terms():
    result = dsolve(HARD, [0, 1, 0]).approximate((0, 1), tolerance=1e-4, criterion="integral")
    assert 1e-7 < result.error_bound() <= 1e-4


def test_own_candidates_shorten_the_formula():
    problem = ("y' = 2 x y/(1 + x^2)^2 + 0", "y(0) = 1", (0, 3), 1e-6)
    steered = approximate(*problem, closed_form=False, candidates=["exp(-1/(1 + x^2))"])
    assert len(steered.expression().operands()) == 2
    assert steered.error_bound() <= 1e-6


def test_adaptive_operator_principal_solutions_and_green_function():
    space = ApproximationSpace(HARD, (0, 1), terms=2, point=0)
    operator = space.adaptive_operator()
    assert all(is_zero(operator(f)) for f in space.basis())
    for i, f in enumerate(space.principal_solutions(QQ("1/2"))):
        for k in range(2):
            assert is_zero(derivative(f, x, k).subs({x: QQ("1/2")}) - int(i == k))
    green = space.green_function("y(0) = 0, y(1) = 0").subs({xi: QQ("1/3")})
    assert all(is_zero(green.subs({x: end}).unhold()) for end in (0, 1))
    step = QQ(10) ** -12
    values = [green.subs({x: QQ("1/3") + k * step}).unhold() for k in (-2, -1, 1, 2)]
    assert float((values[3] - values[2] - values[1] + values[0]) / step) == pytest.approx(1)


def test_printed_decimals_are_the_formula(fitted):
    from sage_dfinite.operators.reading import read_expression

    assert is_zero(read_expression(str(fitted).split(" (error")[0]) - fitted.expression())
    assert r"\log" in latex(fitted)


def test_numpy_export(fitted):
    points = np.array([[0.1, 0.5], [0.75, 1]])
    expected = [[float(fitted(QQ(p))) for p in row] for row in points.tolist()]
    np.testing.assert_allclose(fitted.to_numpy()(points), expected, rtol=1e-12)


def test_pickle_keeps_formula_and_bound(fitted):
    copy = pickle.loads(pickle.dumps(fitted))
    assert copy == fitted
    assert str(copy) == str(fitted)


@pytest.mark.parametrize("equation", ["y'' = x y", "y' = x y + 1"])
def test_space_is_a_sage_parent(equation):
    space = ApproximationSpace(equation, (0, 1), terms=1)
    assert space is ApproximationSpace(equation, (0, 1.0), terms=1)
    SageTestSuite(space).run(raise_on_failure=True)


def test_value_at_a_singular_end_is_the_limit():
    result = approximate("x y'' + 3/2 y' + y/4 = 0", "y(0) = 1", (0, 1))
    assert result(0) == 1 and result(0.0) == 1
    with pytest.raises(ValueError, match="no finite value"):
        approximate("x y' = -y", "y(1) = 1", (0, 1))(0)
