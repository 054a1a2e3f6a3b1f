r"""
Equations with three true singular points.

An irreducible equation of this kind is rigid: its local monodromies determine its monodromy
(Riemann). So it is Gauss's equation behind a Moebius map, an exp-product and a gauge map. The
differences are those of the equation, except that their sum must be corrected modulo 2, since
a removable point with an even difference has the monodromy `-1` in the normal form.

Conjugate points with the same difference are folded onto one, which keeps the answer over the
constants, and real: two by a quadratic map, and three by the map of degree 6 that the syzygy of a
binary cubic gives. Other conjugate points need a field extension.
"""

from typing import Any

from ...constants import extend, kernel
from ...local.differences import Difference
from .covers import Cover
from .local_data import LocalData, count


def three_point_cover(data: LocalData) -> tuple[LocalData, Cover] | None:
    """
    The data, over larger constants if need be, and the only cover of least degree that can fit.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.local_data import LocalData
        sage: from sage_dfinite.closed_forms.gauss.three_points import three_point_cover
        sage: _, cover = three_point_cover(LocalData(differential_operator("(x^2 + 1) y'' + y")))
        sage: cover.degree(), [d.expression() for d in cover.differences]
        (2, [1/2*I*sqrt(3), 1, 1/2])
    """
    points = [point for point in data.points if not point.has_integer_difference()]
    if count(points) > 3:
        return None
    # Testing for logarithms is dear, and with a fourth true point the gauge map is not found.
    points = points if count(points) == 3 else data.true_points()
    if count(points) != 3:
        return None
    points = sorted(points, key=lambda point: point.place.degree)
    differences = [point.difference for point in points if point.difference is not None]
    if len(differences) < len(points):
        return three_point_cover(data.extended(extend(points[-1].place.polynomial)))
    others = [point for point in data.points if point not in points]
    if sum(p.place.degree * (p.difference.rational - 1) for p in others) % 2:
        movable = [k for k, point in enumerate(points) if point.place.degree % 2]
        k = max(movable, key=lambda k: _ease_of_shift(differences[k]))
        if differences[k].value is None:
            return three_point_cover(
                data.extended(extend(data.ring([-differences[k].square, 0, 1])))
            )
        differences[k] = Difference.of(differences[k].value - 1)
    forms = [point.polynomial() for point in points]
    if len(points) == 3:
        return data, Cover(dependent_multiples(forms), tuple(differences))
    half, third = (data.ring.base_ring().one() / k for k in (2, 3))
    if len(points) == 1:
        [cubic] = forms
        hessian = 3 * cubic * cubic.derivative(2) - 2 * cubic.derivative() ** 2
        jacobian = 3 * cubic * hessian.derivative() - 2 * cubic.derivative() * hessian
        folded = differences[0].scaled(half), Difference.of(third), Difference.of(half)
        return data, Cover(dependent_multiples([cubic**2, hessian**3, jacobian**2]), folded)
    fibres = [forms[0] ** 2, forms[1], _harmonic_conjugate(*forms) ** 2]
    folded = differences[0].scaled(half), differences[1], Difference.of(half)
    return data, Cover(dependent_multiples(fibres), folded)


def dependent_multiples(polynomials: list[Any]) -> tuple[Any, ...]:
    """
    Nonzero constant multiples of the polynomials with sum zero, or the empty tuple.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.three_points import dependent_multiples
        sage: t = polygen(QQ, "t")
        sage: dependent_multiples([t, t - 2, t^0]), dependent_multiples([t^2, t, t^0])
        ((-1/2*t, 1/2*t - 1, 1), ())
    """
    rows = [[p[k] for p in polynomials] for k in range(max(p.degree() for p in polynomials) + 1)]
    for relation in kernel(rows, polynomials[0].base_ring()):
        if all(relation):
            return tuple(c * p for c, p in zip(relation, polynomials, strict=True))
    return ()


def _harmonic_conjugate(linear: Any, quadratic: Any) -> Any:
    """The other fixed point of the involution that fixes the first point and swaps the pair."""
    slope = quadratic.derivative()
    return 2 * linear[1] * quadratic - linear * slope


def _ease_of_shift(difference: Difference) -> tuple[bool, Any]:
    return difference.value is not None, difference.rational or 0
