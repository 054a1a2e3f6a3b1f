"""First-order equations with any coefficients: a y' + b y = 0 is solved by exp(-integral(b/a))."""

from ...operators import DifferentialOperator
from ...symbolic import is_solution, tidy
from ...symbolic.integration import exp_integral
from ..finding import Finding
from ..normal_form import without_constant_factor


def first_order_finding(operator: DifferentialOperator) -> Finding:
    """The solution of an operator of order 1."""
    x = operator.parent().symbol()
    b, a = operator.symbolic_coefficients()
    y = without_constant_factor(tidy(exp_integral(-b / a, x), x), x)
    if not is_solution([b, a], y, x):
        return Finding((), "The exponential of the integral could not be verified.")
    return Finding(
        (y,), "The equation has order 1: its solution is the exponential of an integral."
    )
