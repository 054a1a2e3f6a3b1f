r"""
The search for a change of variable `f` between two given operators.

If the model is solved by Bessel or Whittaker functions of `\sqrt{g}`, then the operator is solved
by those of `\sqrt{g \circ f}`. Its singular points leave few candidates for `g \circ f`, and each
leaves few for `f`. For other models, only maps of degree 1 between the singular points are tried.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, count, permutations
from typing import Any

from sage.rings.power_series_ring import PowerSeriesRing

from ..constants import extend, factor_polynomial, kernel
from ..errors import UndecidedError
from ..local.normal_forms import NormalForm, normal_form
from .confluent.arguments import squared_arguments
from .confluent.invariants import invariants
from .confluent.search import squared_argument
from .transformations import Transformation, equivalence


def find_transformation(model: Any, operator: Any) -> Transformation | None:
    """A transformation from the model to the operator, or ``None`` if there is none."""
    found = equivalence(model, operator)
    if found is not None or model.order() != operator.order():
        return found
    if model.order() != 2:
        raise UndecidedError(
            "the operators are not equivalent, and other changes of variable than the identity "
            "are searched only at order 2"
        )
    source, target = normal_form(model), normal_form(operator)
    irregular = [any(point.pole_order > 2 for point in form.points) for form in (source, target)]
    if irregular[0] != irregular[1]:
        return None
    candidates, complete = _by_arguments(source, target) if irregular[0] else ((), False)
    for f, embed in chain(candidates, ((f, None) for f in _of_degree_one(source, target))):
        M, L = (N.change_constants(f.parent().base_ring(), embed) for N in (model, operator))
        rest = equivalence(M.change_of_variable(M.parent()(f)), L)
        if rest is not None:
            data = f, rest.gauge(), rest.exp_product()
            return Transformation._from_saved(rest.parent(), *data)
    if complete:
        return None
    raise UndecidedError(
        "no change of variable was found, but the search is complete only for irreducible models "
        "of Bessel or Whittaker type"
    )


def _by_arguments(source: NormalForm, target: NormalForm) -> tuple[Iterator[tuple[Any, Any]], bool]:
    """The candidates from the arguments of the two equations, and whether there are no others."""
    g = squared_argument(invariants(source))
    complete = g is not None and not source.operator.hyperexponential_solutions()
    if g is None:
        g = next(squared_arguments(invariants(source), free_constant=True), None)
    if g is None:
        return iter(()), False
    composites = squared_arguments(invariants(target), free_constant=not complete)
    return (pair for h in composites for pair in _inner(g.fraction(), h.fraction())), complete


def _degree(f: Any) -> int:
    return int(max(f.numerator().degree(), f.denominator().degree()))


def _inner(outer: Any, composite: Any) -> Iterator[tuple[Any, Any]]:
    """
    Each `f` with ``outer(f) == composite``, up to conjugacy, with the embedding of the constants.
    """
    degree, remainder = divmod(_degree(composite), _degree(outer))
    if remainder:
        return
    for start in count():
        if composite.denominator()(start):
            fibre = outer.numerator() - composite(start) * outer.denominator()
            factors = factor_polynomial(fibre)
            if sum(p.degree() for p, _ in factors) == _degree(outer):
                break
    for p, _ in sorted(factors, key=lambda pair: (pair[0].degree(), str(-pair[0][0])[0] == "-")):
        extension = extend(p)
        ring = p.parent().change_ring(extension.field)
        a, b, c, d = (
            ring([extension.embed(k) for k in q])
            for g in (outer, composite)
            for q in (g.numerator(), g.denominator())
        )
        series = PowerSeriesRing(extension.field, "t")
        near = series([start, 1], 2 * degree + 1)
        y, value = series(extension.root, 2 * degree + 1), series(c(near)) / d(near)
        for _ in range(degree.bit_length() + 1):
            y -= (a(y) - value * b(y)) / (a.derivative()(y) - value * b.derivative()(y))
        terms = y.padded_list(2 * degree + 1)
        rows = [terms[k : k + degree + 1][::-1] for k in range(1, degree + 1)]
        bottom = ring(kernel(rows, extension.field)[0])
        f = (ring(terms) * bottom).truncate(degree + 1)(ring([-start, 1])) / bottom(
            ring([-start, 1])
        )
        if _degree(f) == degree and a(f) * d == c * b(f):
            yield f, extension.embed


def _of_degree_one(source: NormalForm, target: NormalForm) -> Iterator[Any]:
    """The maps that send three singular points of the target to three of the source."""
    field = target.flat.fractions
    images, points = (
        [point.place for point in form.points if point.place.degree == 1 and point.is_true]
        for form in (source, target)
    )
    if len(images) == len(points) >= 3:
        u, v = _cross_ratio(points[:3], field.ring())
        for triple in permutations(images, 3):
            top, bottom = _cross_ratio(triple, field.ring())
            yield field(bottom[0] * u - top[0] * v) / (top[1] * v - bottom[1] * u)


def _cross_ratio(places: Sequence[Any], ring: Any) -> tuple[Any, Any]:
    """The numerator and denominator of the map that sends three points to 0, infinity and 1."""
    top, bottom = (ring.one() if place.is_infinite else place.polynomial for place in places[:2])
    if places[2].is_infinite:
        return top, bottom
    return top * bottom(places[2].root), bottom * top(places[2].root)
