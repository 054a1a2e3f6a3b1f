r"""
Equivalence of two operators: an exp-product and a gauge map from one to the other.

At order 2 the exponent differences nearly determine the map (see ``gauges``). At any order, the
coefficients of `\exp(\int r)\,G` are sums of products of a solution of the target and a derivative
of a solution of the source's adjoint. So `r` is found among the hyperexponential solutions of
symmetric products, and then `G` among the homomorphisms (Debeerst, section 2.3).
"""

from collections.abc import Iterator
from itertools import product
from random import Random
from typing import Any

from ...constants.ratios import Ratio
from ...errors import UndecidedError
from ...factoring import hyperexponential_classes
from ...factoring.factorization import homomorphisms
from ...local.normal_forms import normal_form
from .arguments import common_ring, operator_with_rational_coefficients
from .gauges import find_combination, has_ambiguous_conjugates
from .spaces import TransformationSpace
from .systems import System, exact_factor
from .transformation import Transformation

_RANDOM_TRIALS = 3
_LARGEST_GRID = 2000


def equivalence(source: Any, target: Any) -> Transformation | None:
    """
    A transformation without change of variable from the solutions of ``source`` onto those of
    ``target``, or ``None`` if it is proven that there is none.

    EXAMPLES::

        sage: bessel = lambda n: differential_operator([x^2 - n^2, x, x^2])
        sage: bessel(0).equivalence(bessel(1))
        y(x) |--> y'(x)
        sage: bessel(0).equivalence(bessel(1/3)) is None
        True
    """
    source, target = common_ring(*map(operator_with_rational_coefficients, (source, target)))
    if source.order() != target.order():
        return None
    space, ring = TransformationSpace(target, source), source.parent()
    if source.order() == 2:
        form = normal_form(target)
        stiffness, damping = (Ratio.of(c, form.flat) for c in source.monic().list()[:2])
        system = System.of_equation(damping, stiffness)
        combination = find_combination(form, system)
        if combination is not None:
            rate, coprime = exact_factor(form, system, combination)
            gauge = ring([c.fraction() for c in coprime])
            return Transformation._from_saved(space, ring.base_ring().gen(), gauge, rate.fraction())
        if not has_ambiguous_conjugates(form):
            return None
    for extension, rate in _rates(source, target):
        L, M = (N.change_constants(extension.field, extension.embed) for N in (source, target))
        gauge = _isomorphism(L, M.exp_product(-rate))
        if gauge is not None:
            return Transformation._from_saved(space, rate.parent().gen(), gauge, rate)
    return None


def _rates(source: Any, target: Any) -> Iterator[tuple[Any, Any]]:
    """Candidates for `r`, up to conjugacy, each with the extension that holds it."""
    monic = source.monic()
    ring, adjoint = monic.parent(), monic.adjoint()
    cofactor = ring.one()
    for coefficient in reversed(monic.list()[:-1]):
        for found in hyperexponential_classes(target.symmetric_product(adjoint.gauge(cofactor))):
            yield found.extension, found.solutions[0].logarithmic_derivative()
        cofactor = ring(coefficient) - ring.gen() * cofactor


def _isomorphism(source: Any, target: Any) -> Any:
    """An invertible homomorphism. The determinant has the degree ``order`` in the coordinates."""
    basis, order = homomorphisms(source, target), int(source.order())
    if not basis:
        return None

    def invertible(points: Any) -> Any:
        maps = (sum(c * G for c, G in zip(point, basis, strict=True)) for point in points)
        return next((G for G in maps if G and G.gcrd(source).order() == 0), None)

    random, size = Random(0), len(basis)
    points = [[int(i == j) for j in range(size)] for i in range(size)]
    points += [[random.randint(1, 20 * order) for _ in basis] for _ in range(_RANDOM_TRIALS)]
    if (found := invertible(points)) is not None:
        return found
    if (order + 1) ** (size - 1) > _LARGEST_GRID:
        raise UndecidedError(
            f"none of the gauge maps tried, in a space of dimension {size}, is onto"
        )
    return invertible((1, *point) for point in product(range(order + 1), repeat=size - 1))
