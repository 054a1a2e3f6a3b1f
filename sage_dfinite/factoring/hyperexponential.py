r"""
Hyperexponential solutions: those with a rational logarithmic derivative.

Near each singular point such a solution is one of the formal solutions, so it has one of finitely
many *parts* there. For a choice of one part at each place, what is left is a search for polynomial
solutions (Becken, section 4.4). The choices are exponentially many, but at most as many as the
order succeed. Two filters find them in polynomial time: a modular one, and the numerical one of
Johansson, Kauers and Mezzarobba, *Finding hyperexponential solutions of linear ODEs by numerical
evaluation*. A filter only discards what it proves impossible, and the rest is tested exactly.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sage.rings.qqbar import QQbar

from ..constants import Extension
from ..constants import extend as adjoin
from ..constants.recognition import common_number_field
from ..local.arguments import coefficients_of
from .group import HyperexponentialGroup
from .search.combinations import ALGORITHMS, Search
from .search.conjugates import check_conjugates, conjugates, descend
from .search.problem import Problem, SimilarSolutions
from .terms import Hyperexponential


class HyperexponentialClass(NamedTuple):
    """
    A basis of the solutions that are similar to one another, up to conjugacy.

    They lie over ``extension.field``, the smallest field that holds them, and the class has
    ``extension.degree`` conjugates.

    EXAMPLES::

        sage: from sage_dfinite.factoring import hyperexponential_classes
        sage: [similar] = hyperexponential_classes("Dx^2 + 1")
        sage: len(similar.solutions), similar.extension.degree
        (1, 2)
    """

    solutions: list[Hyperexponential]
    extension: Extension


def hyperexponential_solutions(
    operator: Any, algorithm: str | None = None
) -> list[Hyperexponential]:
    """
    A basis of the span of the hyperexponential solutions, over the algebraic closure.

    ``algorithm`` forces one way to choose the local parts: ``"combinatorial"`` tries them all,
    and ``"modular"`` and ``"numerical"`` filter them first. The answer does not depend on it.

    EXAMPLES::

        sage: differential_operator("x y'' - (x + 1) y' + y = 0").hyperexponential_solutions()
        [x + 1, e^x]
        sage: differential_operator("x^2 y'' + x y' - 2 y = 0").hyperexponential_solutions()
        [x^sqrt(2), 1/(x^sqrt(2))]
        sage: differential_operator("y'' = x y").hyperexponential_solutions()
        []
    """
    coefficients = _over_small_field(coefficients_of(operator))
    return all_terms(_classes(coefficients, True, algorithm, check_conjugates))


def hyperexponential_classes(
    operator: Any, extend: bool = True, algorithm: str | None = None
) -> list[HyperexponentialClass]:
    """
    The hyperexponential solutions by similarity, one class for each set of conjugates.

    With ``extend=False``, only those that need no larger field of constants.

    EXAMPLES::

        sage: from sage_dfinite.factoring import hyperexponential_classes
        sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
        sage: L = (Dx - 1)^2 * (Dx^2 - 2)
        sage: [similar.solutions for similar in hyperexponential_classes(L)]
        [[e^x, x*e^x], [e^(sqrt(2)*x)]]
        sage: len(hyperexponential_classes(L, extend=False))
        1
    """
    coefficients = coefficients_of(operator)
    ring = coefficients[-1].parent()
    if ring.base_ring() is not QQbar:
        found = _classes(coefficients, extend, algorithm)
        return [HyperexponentialClass(_terms(similar), similar.tower[0]) for similar in found]
    group = HyperexponentialGroup(QQbar, ring.variable_name())
    found = _classes(_over_small_field(coefficients), True, algorithm)
    return [
        HyperexponentialClass([group(h) for h in _terms(conjugate)], adjoin(ring.gen()))
        for similar in found
        for conjugate in conjugates(similar)
    ]


def _over_small_field(coefficients: Sequence[Any]) -> Sequence[Any]:
    ring = coefficients[-1].parent()
    if ring.base_ring() is not QQbar:
        return coefficients
    field, images = common_number_field([c for a in coefficients for c in a.list()])
    remaining = iter(images)
    return [ring.change_ring(field)([next(remaining) for _ in a.list()]) for a in coefficients]


def _classes(
    coefficients: Sequence[Any], extend: bool, algorithm: str | None, admit: Any = None
) -> list[SimilarSolutions]:
    if algorithm is not None and algorithm not in ALGORITHMS:
        raise ValueError(f"unknown algorithm {algorithm!r}: choose one of {', '.join(ALGORITHMS)}")
    room = len(coefficients) - 1
    classes: list[SimilarSolutions] = []
    if not room:
        return classes
    for found in Search(
        Problem.of(coefficients, room if extend else 1), algorithm, admit
    ).solutions():
        found = descend(found, coefficients[-1].parent())
        if not any(_are_same(found, known) for known in classes):
            classes.append(found)
            room -= found.tower[0].degree * len(found.polynomials)
            if not room:
                break
    return classes


def _are_same(a: SimilarSolutions, b: SimilarSolutions) -> bool:
    return a.tower[0].polynomial == b.tower[0].polynomial and a.exponent == b.exponent


def _terms(similar: SimilarSolutions) -> list[Hyperexponential]:
    ring = similar.polynomials[0].parent()
    group = HyperexponentialGroup(ring.base_ring(), ring.variable_name())
    field = group.function_field()
    return [group.element_class(group, field(p), similar.exponent) for p in similar.polynomials]


def all_terms(classes: Iterable[SimilarSolutions]) -> list[Hyperexponential]:
    """The solutions in classes over their smallest fields, and in all conjugate classes."""
    return [
        h for similar in classes for conjugate in conjugates(similar) for h in _terms(conjugate)
    ]
