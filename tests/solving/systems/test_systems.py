"""Systems, against matrix exponentials and conserved quantities."""

from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.misc.sage_unittest import TestSuite as Suite
from sage.modules.free_module_element import vector
from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.ring import SR

from sage_dfinite import dsolve
from sage_dfinite.symbolic import to_ball

x = SR.var("x")
C = ComplexBallField(128)


def random_matrix(seed):
    random = Random(seed)
    return [[random.randint(-2, 2) for _ in range(2)] for _ in range(2)]


@pytest.mark.parametrize(
    "rows",
    [
        *map(random_matrix, range(3)),
        [[2, 0], [0, 2]],
        [[0, 0], [0, 0]],
        [[1, 1, 0], [0, 1, 0], [0, 0, 1]],
        [[0, 1, 1], [1, 0, 1], [1, 1, 0]],
    ],
)
def test_constant_matrices_give_the_exponential(rows):
    start = list(range(1, len(rows) + 1))
    solution = dsolve(matrix(rows), [0, *start])
    true = (2 * matrix(C, rows)).exp() * vector(C, start)
    for ball, formula, value in zip(solution.evaluate(2), solution.expression(), true, strict=True):
        assert C(ball).overlaps(value)
        assert to_ball(formula, C, {x: 2}).overlaps(value)


@pytest.mark.parametrize("speed", ["x^3 + x", "sin(x)"])
def test_values_pass_through_apparent_singular_points(speed):
    # A rotation in space keeps the length. The scalar equations are singular at 0.
    system = f"u' = ({speed}) v, v' = -({speed}) u + w, w' = -v"
    for values in dsolve(system, [0, 1, 2, 2]).evaluate([-1, 1]):
        assert (sum(value**2 for value in values) - 9).abs().upper() < 1e-14


@pytest.mark.parametrize("factor", ["x^3 + 1", "sin(x)"])
def test_boundary_conditions_with_a_right_side(factor):
    solution = dsolve(f"u' = ({factor}) v, v' = 1 - u", "u(0) = 1, u(1) + v'(1) + v(1) = 5")
    assert (solution["u"].evaluate(0) - 1).abs().upper() < 1e-15
    assert (solution["v"].evaluate(1) - 4).abs().upper() < 1e-14


@pytest.mark.parametrize(
    "system",
    [
        "u' = x v, v' = u",
        "u' = sin(x) u, v' = u + cos(x) v",
        "u'' = v - 2u, v'' = u - 2v + sin(x)",
        "u' + v' = u, u' - v' = a v",
        (matrix([[0, 1 / x], [4 / x, 0]]), vector([x, 0])),
    ],
)
def test_closed_forms(system):
    space = dsolve(system)
    assert space.is_closed_form()
    assert len(space.basis()) == space.dimension()
    assert space.verify()


@pytest.mark.parametrize("system", ["u' = v, v' = -u", "u' = v + 1, v' = (x^3 + x + 1) u"])
def test_suite(system):
    space = dsolve(system)
    Suite(space).run(raise_on_failure=True, catch=False)
    assert latex(space)
    assert latex(space.an_element())


@pytest.mark.parametrize(
    ("system", "conditions", "message"),
    [
        ("u' = v, v' = -u", "u(0) = 1", "plus any multiple of"),
        ("u' = v, v' = -u", "u(0) = 0, u(pi) = 1", "no solution"),
        ("u' = v/x, v' = u", [0, 1, 1], "singular point"),
        ("u' + v' = u, 2u' + 2v' = 2u", None, "depend on each other"),
        ((matrix([[1, 0], [0, 1]]), vector([1])), None, "2 entries"),
    ],
)
def test_refusals(system, conditions, message):
    with pytest.raises(ValueError, match=message):
        dsolve(system, conditions)
