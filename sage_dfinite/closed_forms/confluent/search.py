r"""
The search for solutions `\exp(\int r)\,(r_0 B(f) + r_1 B'(f))` of a second-order equation, where
`B` is a Bessel or Whittaker function and `r`, `r_0`, `r_1` and `f^2` are rational.

The method for rational `f` is that of R. Debeerst, *Solving Differential Equations in Terms of
Bessel Functions* (Kassel, 2007). The extension to rational `f^2` is also treated by van Hoeij and
Yuan.
"""

from typing import Any

from sage.rings.qqbar import QQbar
from sage.symbolic.expression import Expression

from ...constants.ratios import Ratio
from ...errors import UndecidedError
from ...local.normal_forms import normal_form
from ...operators.least_fields import over_least_field
from ...symbolic import is_solution
from ..finding import Finding
from ..real_forms import real_basis
from ..transformations.arguments import operator_with_rational_coefficients
from .arguments import squared_arguments
from .bessel import in_bessel_functions
from .interpolation import numerators
from .invariants import Invariants, invariants
from .matches import Match, gauge_match, plain_match
from .presentations import Presentation, describe_points
from .radicals import is_power
from .whittaker import in_whittaker_functions

_NO_MATCH = "no argument and parameters that fit the exponents give an equivalent equation"


def bessel_solutions(operator: Any) -> list[Expression]:
    """
    A basis of solutions in Bessel or Airy functions; empty if it is proven that there is none.

    Bessel functions of half-integer order are written as the elementary functions that they are, if
    the order is 1/2 or a gauge map is needed.

    EXAMPLES::

        sage: differential_operator("x y'' + y' + a y = 0").bessel_solutions()
        [bessel_J(0, 2*sqrt(a*x)), bessel_Y(0, 2*sqrt(a*x))]
        sage: differential_operator("x y'' - y' - x^2 y = 0").bessel_solutions()
        [airy_ai_prime(x), airy_bi_prime(x)]
        sage: differential_operator("y'' = (x^3 + 1) y").bessel_solutions()
        []
    """
    operator = _checked(operator)
    return list(bessel_finding(operator).solutions) or _of_half_integer_order(operator)


def whittaker_solutions(operator: Any) -> list[Expression]:
    """
    A basis of solutions in Whittaker's or Kummer's functions; empty if it is proven that there is
    none.

    EXAMPLES::

        sage: differential_operator("x y'' + (b - x) y' - a y = 0").whittaker_solutions()
        [hypergeometric_M(a, b, x), hypergeometric_U(a, b, x)]
        sage: differential_operator("x^2 y'' = (x^2 - x + 2) y").whittaker_solutions()
        [whittaker_M(1/2, 3/2, 2*x), whittaker_W(1/2, 3/2, 2*x)]
    """
    operator = _checked(operator)
    return list(whittaker_finding(operator).solutions) or _of_half_integer_order(operator)


def bessel_finding(operator: Any) -> Finding:
    """
    The search for Bessel functions, but for half-integer orders at a rational argument.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.confluent import bessel_finding
        sage: print(bessel_finding(differential_operator("x y'' + y' = y")).explanation)
        The exponent differences are 2*sqrt(x) at x = infinity (irregular); 0 at x = 0
        (logarithmic); and integers elsewhere. The equation comes from the modified Bessel
        equation of order 0 by the change of variable x -> 2*sqrt(x), followed by at most an
        exp-product.
    """
    data = _invariants(operator)
    failure = "No solution is of Bessel or Airy type"
    if not data.poles:
        return Finding((), f"{failure}: there is no irregular singular point.", decided=True)
    if not all(pole.allows_bessel() for pole in data.poles):
        reason = "an irregular point's exponent difference has a constant term that is no integer"
    elif (match := _first_match(data, bessel=True)) is None:
        reason = _NO_MATCH
    else:
        return _verified(operator, data, in_bessel_functions(match))
    return Finding((), f"{describe_points(data)} {failure}: {reason}.", decided=True)


def whittaker_finding(operator: Any) -> Finding:
    """
    The search for Whittaker functions, but for those that are both hyperexponential.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.confluent import whittaker_finding
        sage: whittaker_finding(differential_operator("y'' = x y")).explanation
        'No solution is of Whittaker or Kummer type: an irregular singular point is ramified.'
    """
    data = _invariants(operator)
    if not data.poles:
        reason = "there is no irregular singular point"
    elif any(pole.order % 2 for pole in data.poles):
        reason = "an irregular singular point is ramified"
    elif (match := _first_match(data, bessel=False)) is None:
        reason = _NO_MATCH
    else:
        return _verified(operator, data, in_whittaker_functions(match))
    return Finding((), f"No solution is of Whittaker or Kummer type: {reason}.", decided=True)


def _first_match(data: Invariants, bessel: bool) -> Match | None:
    """A match with Bessel functions, or with Whittaker functions, if there is one."""
    for g in squared_arguments(data, rational=not bessel):
        if bessel or is_power(g, 2):
            match = plain_match(data.form, g)
            if match is None or (bessel and match.linear):
                match = gauge_match(data.form, g, bessel)
            if match is not None:
                return match
    if data.untested:
        raise UndecidedError(
            f"the exponents at {data.untested[0].place} are too far apart to test for a logarithm"
        )
    return None


def squared_argument(data: Invariants) -> Ratio | None:
    """The square of the argument of a match with either family, if there is one."""
    for g in squared_arguments(data):
        if plain_match(data.form, g) or any(gauge_match(data.form, g, b) for b in (True, False)):
            return g
    return None


def _checked(source: Any) -> Any:
    operator = operator_with_rational_coefficients(source)
    if operator.order() != 2:
        raise ValueError(
            f"the operator has order {operator.order()}, not 2: use dsolve, which factors it first"
        )
    return operator


def _invariants(operator: Any) -> Invariants:
    if operator.constants() is QQbar:
        [operator] = over_least_field([operator])
    return invariants(normal_form(operator))


def _verified(operator: Any, data: Invariants, found: Presentation) -> Finding:
    x, coefficients = operator.parent().symbol(), operator.symbolic_coefficients()
    if not all(is_solution(coefficients, y, x) for y in found.solutions):
        raise UndecidedError(f"the solutions found from {found.model} could not be verified")
    explanation = f"{describe_points(data)} {found.explanation(x)}"
    return Finding(tuple(found.solutions), explanation, True, found.degenerate)


def _of_half_integer_order(operator: Any) -> list[Expression]:
    r"""Two hyperexponential solutions whose quotient is `\exp(2f)` times a rational function."""
    data = _invariants(operator)
    if not data.poles or data.zeros:
        return []
    if not all(pole.order % 2 == 0 and pole.allows_bessel() for pole in data.poles):
        return []
    terms = operator.hyperexponential_solutions()
    if len(terms) < 2:
        return []
    for point in data.form.points:
        for top in numerators(data, {}, 2, [point.place]) if point.pole_order == 2 else ():
            match = plain_match(data.form, Ratio.of(top, data.form.flat) / data.denominator)
            if match is not None and not match.linear:
                return list(_verified(operator, data, in_bessel_functions(match)).solutions)
    return real_basis(operator, [term.expression() for term in terms])
