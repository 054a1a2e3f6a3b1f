"""Solutions written out, and the sentences that explain a search."""

from dataclasses import dataclass

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...constants import to_symbolic
from ...constants.ratios import Ratio
from ...local import Place
from ...local.normal_forms import SingularPoint
from .invariants import Invariants, Pole
from .radicals import symbolic_square_root


@dataclass(frozen=True)
class Presentation:
    """Two independent solutions, made from those of the ``model`` at the ``argument``."""

    solutions: list[Expression]
    model: str
    argument: Expression
    has_gauge: bool
    degenerate: tuple[Expression, ...] = ()

    def explanation(self, x: Expression) -> str:
        """The transformation, in words."""
        maps = "a gauge map and an exp-product" if self.has_gauge else "at most an exp-product"
        if self.argument.is_trivially_equal(x):
            return f"The equation comes from {self.model} by {maps}."
        return (
            f"The equation comes from {self.model} by the change of variable "
            f"{x} -> {self.argument}, followed by {maps}."
        )


def describe_points(data: Invariants) -> str:
    """The singular points that count, with their exponent differences."""
    parts = [_describe_pole(data, pole) for pole in data.poles]
    parts += [_describe_zero(data, point) for point in data.zeros]
    return f"The exponent differences are {'; '.join(parts)}; and integers elsewhere."


def _where(place: Place) -> str:
    x = place.ring.gen()
    if place.degree > 1:
        return f"the roots of {to_symbolic(place.polynomial)}"
    return f"{x} = {'infinity' if place.is_infinite else to_symbolic(place.root)}"


def _describe_pole(data: Invariants, pole: Pole) -> str:
    place, slope = pole.place, QQ((pole.order, 2))
    if place.degree > 1:
        return f"a pole of order {slope} at {_where(place)} (irregular)"
    x = data.form.operator.parent().symbol()
    t, sign = (x, -1) if place.is_infinite else (x - to_symbolic(place.root), 1)
    scale = symbolic_square_root(Ratio.of(4 * pole.lead, data.form.flat))
    terms = (
        scale * to_symbolic(c) * t ** (sign * (j - slope)) for j, c in enumerate(pole.root) if c
    )
    return f"{sum(terms)} at {_where(place)} (irregular)"


def _describe_zero(data: Invariants, point: SingularPoint) -> str:
    if point.square.parent() is not data.form.flat.constants:
        return f"different ones at {_where(point.place)}"
    difference = point.rational_difference
    if difference is None:
        difference = symbolic_square_root(Ratio.of(point.square, data.form.flat))
    note = " (logarithmic)" if data.is_logarithmic() and not data.untested else ""
    return f"{difference} at {_where(point.place)}{note}"
