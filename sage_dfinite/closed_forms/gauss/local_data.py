"""The singular points of an operator of order 2, as the search for Gauss's function needs them."""

from typing import Any

from ...constants import Extension
from ...local.normal_forms import SingularPoint, normal_form
from ...operators import DifferentialOperator


class LocalData:
    """
    The normal ``form`` of an ``operator`` of order 2, and its ``points`` if it ``is_fuchsian``.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.local_data import LocalData
        sage: data = LocalData(differential_operator("(1 - x^2) y'' - 2 x y' + y = 0"))
        sage: [point.difference.expression() for point in data.true_points()]
        [0, 0, sqrt(5)]
    """

    def __init__(self, operator: DifferentialOperator) -> None:
        self.operator = operator
        self.ring = operator.parent().polynomial_ring()
        self.form = normal_form(operator)
        self.is_fuchsian = all(pole.pole_order <= 2 for pole in self.form.points)
        self.points = self.form.points if self.is_fuchsian else []

    def extended(self, extension: Extension) -> "LocalData":
        """The same data over larger constants."""
        return LocalData(self.operator.change_constants(extension.field, extension.embed))

    def true_points(self) -> list[SingularPoint]:
        """The true singular points."""
        return [point for point in self.points if point.is_true]


def constant_ratio(top: Any, bottom: Any, p: Any) -> Any:
    """
    The value of ``top/bottom`` at the roots of ``p``, if it is the same constant at all of them.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.local_data import constant_ratio
        sage: t = polygen(QQ, "t")
        sage: constant_ratio(t^3, t, t^2 - 2), constant_ratio(t^2, t, t^2 - 2)
        (2, None)
    """
    top, bottom = top % p, bottom % p
    if not bottom:
        return None
    ratio = top[bottom.degree()] / bottom.leading_coefficient()
    return ratio if top == ratio * bottom else None


def count(points: list[SingularPoint]) -> int:
    """
    The number of points, conjugates included.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.local_data import LocalData, count
        sage: count(LocalData(differential_operator("(x^2 + 1) y'' + y = 0")).points)
        3
    """
    return sum(point.place.degree for point in points)
