"""
The classical name that its singular points give to an equation.

At order 2 the name is read off the normal form `y'' = r y`, so a factor of `y` does not change it.
A singular point has a rank: 0 if it is regular, else the degree of its exponential parts. A regular
one without logarithms whose exponents differ by an integer can be removed by a gauge map, and does
not count. The names are those of DLMF chapters 28 to 31.
"""

from ..local import exponent_classes
from ..local.normal_forms import SingularPoint, normal_form
from ..operators import DifferentialOperator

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
