"""The solutions at one singular point that are hypergeometric series, even if no basis is."""

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...operators import DifferentialOperator
from ...symbolic import is_solution, substitute
from ...symbolic.trees import is_rational
from .coordinates import Coordinate
from .functions import series_solutions
from .two_terms import two_terms


def series_at(operator: DifferentialOperator, point: Expression) -> list[Expression]:
    """
    Verified independent series about the point, if their recurrence has two terms.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.generalized.at_point import series_at
        sage: series_at(differential_operator("(x^2 - 4x) y'' + (3x - 2) y' + y = 0"), SR(0))
        [...hypergeometric((1, 1), (1/2,), 1/4*x)...]
    """
    if not operator.has_rational_coefficients() or not is_rational(point):
        return []
    x = operator.parent().symbol()
    moved = operator if point.is_trivial_zero() else operator.change_of_variable(point + x)
    if (form := two_terms(moved)) is None:
        return []
    ring = moved.parent().polynomial_ring()
    try:
        found, _ = series_solutions(form, Coordinate(ring.gen(), ring.one(), moved))
    except UndecidedError:
        return []
    coefficients = operator.symbolic_coefficients()
    series = (substitute(SR(y), {x: x - point}) for y in found)
    return [y for y in series if is_solution(coefficients, y, x)]
