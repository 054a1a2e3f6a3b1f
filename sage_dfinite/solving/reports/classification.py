"""The singular points of an equation, in words."""

from typing import Any

from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ...closed_forms.names import classical_name
from ...closed_forms.rationalizing import simplest_rational_form
from ...constants import as_rational, to_symbolic
from ...local import (
    Place,
    exponent_classes,
    has_logarithms,
    is_apparent,
    is_regular,
    singular_places,
)
from ...operators import DifferentialOperator
from ...operators.reading import differential_operator
from ...symbolic import substitute
from ..problem import Problem

_MOST_SHOWN = 12
_LONGEST_SHOWN = 80


def structure(problem: Problem) -> list[str]:
    """Sentences on the singular points and the name of the equation."""
    operator, lines = problem.operator, []
    if not operator.has_rational_coefficients():
        if (form := simplest_rational_form(operator)) is None:
            return []
        function, operator = form
        taken = {str(symbol) for symbol in (problem.x, *problem.parameters)}
        t = SR.symbol(next(name for name in ("t", "z", "w", "new_variable") if name not in taken))
        renamed = {operator.parent().symbol(): t}
        coefficients = [substitute(c, renamed) for c in operator.symbolic_coefficients()]
        operator = differential_operator(coefficients, var=str(t))
        lines.append(f"With {t} = {function}, the equation has a rational form.")
    places = singular_places(operator)
    shown = [_description(operator, place) for place in places[:_MOST_SHOWN]]
    lines += ["Singular points:", *shown, *["  ..."] * (len(places) > _MOST_SHOWN)]
    if name := classical_name(operator):
        lines.append(f"Up to a Moebius map and a gauge, it has the singularities of {name}.")
    elif all(is_regular(operator, place) for place in places):
        lines.append("The equation is Fuchsian.")
    return lines


def _description(operator: DifferentialOperator, place: Place) -> str:
    x = operator.parent().symbol()
    if place.is_infinite:
        where = f"{x} = infinity"
    elif place.degree == 1:
        where = f"{x} = {to_symbolic(-place.polynomial[0])}"
    else:
        polynomial = str(to_symbolic(place.polynomial))
        is_short = len(polynomial) <= _LONGEST_SHOWN
        where = f"the {place.degree} roots of {polynomial if is_short else 'one polynomial'}"
    if not is_regular(operator, place):
        return f"  {where}: irregular, of rank {_rank(operator, place)}"
    if is_apparent(operator, place):
        return f"  {where}: apparent"
    logarithms = ", with logarithms" if has_logarithms(operator, place) else ""
    return f"  {where}: regular{_exponents(operator, place)}{logarithms}"


def _exponents(operator: DifferentialOperator, place: Place) -> str:
    classes = exponent_classes(operator, place)
    values = [(c, n, m) for c in classes for n, m in c.shifts]
    if any(c.degree > 1 or place.degree > 1 and as_rational(c.constant) is None for c in classes):
        return ""
    shown = (str(to_symbolic(c.constant + n)) for c, n, m in values for _ in range(m))
    return f", exponents {', '.join(shown)}"


def _rank(operator: DifferentialOperator, place: Place) -> Any:
    return max(QQ(c.slope) for c in exponent_classes(operator, place))
