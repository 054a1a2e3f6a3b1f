"""The engine in an exponential variable, against the walker."""

import pytest
from sage.symbolic.ring import SR

from sage_dfinite import UndecidedError, dsolve
from sage_dfinite.numerics.arithmetic.inputs import as_number
from sage_dfinite.solving.values.exponential_transport import ExponentialTransport


@pytest.mark.parametrize(
    ("equation", "start", "path"),
    [
        ("y'' + (3 - 2 cos(2 x)) y = 0", [0, 1, 2], ["7"]),
        ("y'' + sin(x) y' + cos(x/2) y = 0", [1, 1, -1], ["-2 + I/3"]),
        ("y''' + tanh(x) y'' - exp(-x) y = 0", ["1/2", 1, 2, 3], ["2"]),
        ("y'' + sech(x) y = 0", [0, 1, 1], ["1 + 2*I", "-1 + 2*I", "-1"]),
        ("(2 + sin(x)) y'' + y = 0", [0, 0, 1], ["2*pi"]),
        ("y'' + tan(x) y' + 5 y = 0", [0, 1, 0], ["1 - I/2", "3"]),
        ("y' = exp(I x) y/(3 + exp(2 I x))", [0, 1], ["-4"]),
    ],
)
def test_against_the_walker(equation, start, path):
    y, (*route, end) = dsolve(equation, start), map(SR, path)
    transport = y._definition.transport
    ball = transport._exponential.value(list(map(as_number, [*route, end])), 50)
    walked = y.evaluate(end, digits=25, path=route)
    assert ball.rad() < 1e-45 and float(abs(ball - walked)) < 1e-23
    assert float(abs(y.evaluate(end, digits=50, path=route) - ball)) < 1e-45


def test_real_values_stay_real_and_poles_are_refused():
    y = dsolve("y'' + tan(x) y' + 5 y = 0", [0, 1, 0])
    assert y.evaluate(1, digits=200).parent() is y.evaluate(1, digits=200).real().parent()
    with pytest.raises(UndecidedError, match="singular"):
        y._definition.transport._exponential.value([as_number(2)], 45)


@pytest.mark.parametrize("q", ["x cos(x)", "cos(x) + exp(x)", "cos(x^2)", "exp(cos(x))"])
def test_other_coefficients_are_left_to_the_walker(q):
    problem = dsolve(f"y'' + ({q}) y = 0", [0, 1, 0])._definition.problem
    with pytest.raises(UndecidedError):
        ExponentialTransport(problem, as_number(0), [as_number(1), as_number(0)])
