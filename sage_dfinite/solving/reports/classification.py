r"""
The singular points of an equation, and the classical name that they give it.

At order 2 the name is read off the normal form `y'' = r y`, so a factor of `y` does not change it.
A singular point has a rank: 0 if it is regular, else the degree of its exponential parts. A regular
one without logarithms whose exponents differ by an integer can be removed by a gauge map, and does
not count. The names are those of DLMF chapters 28 to 31.
"""

from typing import Any

from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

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
from ...local.normal_forms import SingularPoint, normal_form
from ...operators import DifferentialOperator
from ...operators.reading import differential_operator
from ...symbolic import substitute
from ..problem import Problem

_MOST_SHOWN = 12
_LONGEST_SHOWN = 80
# By the ranks of the singular points, in ascending order.
_NAMES = {
    "0 0 0": "Gauss's hypergeometric equation",
    "0 1": "Kummer's confluent hypergeometric equation",
    "0 1/2": "Bessel's equation",
    "2": "Weber's parabolic cylinder equation",
    "3/2": "Airy's equation",
    "0 0 0 0": "Heun's equation",
    "0 0 1": "the confluent Heun equation",
    "0 0 1/2": "the reduced confluent Heun equation",
    "1 1": "the doubly confluent Heun equation",
    "1/2 1": "the reduced doubly confluent Heun equation",
    "1/2 1/2": "Mathieu's equation, a doubly reduced doubly confluent Heun equation",
    "0 2": "the biconfluent Heun equation",
    "0 3/2": "the reduced biconfluent Heun equation",
    "3": "the triconfluent Heun equation",
    "5/2": "the reduced triconfluent Heun equation",
}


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


def classical_name(operator: DifferentialOperator) -> str | None:
    """The name of the second-order equations with these true singular points, if they have one."""
    if operator.order() != 2:
        return None
    true = [point for point in normal_form(operator).points if point.is_true]
    points = sorted((p for p in true for _ in range(p.place.degree)), key=SingularPoint.rank)
    ranks = " ".join(str(point.rank()) for point in points)
    elementary = sum(point.has_half_integer_difference() for point in points)
    if ranks == "0 0 0 0" and elementary >= 3:
        return "Lame's equation, a case of Heun's"
    if ranks == "0 0 0 1/2" and elementary == 3:
        return "the ellipsoidal wave equation"
    if ranks == "0 0 1/2" and elementary == 2:
        return "Mathieu's equation, a reduced confluent Heun equation"
    if ranks == "0 0 1":
        return _confluent_name(operator.exp_product(operator[1] / (2 * operator[2])), points)
    return _NAMES.get(ranks)


def _confluent_name(normal: DifferentialOperator, points: list[SingularPoint]) -> str:
    first, second, irregular = points
    # The two formal solutions carry the same power of the local parameter.
    middle = 0 if irregular.place.is_infinite else 1
    is_even = all(c.constant == middle for c in exponent_classes(normal, irregular.place))
    if first.has_half_integer_difference() and second.has_half_integer_difference():
        name = "Mathieu's equation" if is_even else "the Whittaker-Hill equation"
    elif first.difference is not None and first.square == second.square:
        name = f"the {'' if is_even else 'Coulomb '}spheroidal wave equation"
    else:
        return _NAMES["0 0 1"]
    return f"{name}, a confluent Heun equation"
