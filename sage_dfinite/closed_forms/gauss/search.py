"""The order in which covers are tried: three true singular points, then maps of growing degree."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, takewhile

from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...local.differences import Difference
from ...operators import DifferentialOperator
from ...operators.reading import differential_operator
from ..finding import Finding
from .bases import basis_through, series_through
from .covers import Cover
from .fibres import covers_by_fibres
from .local_data import LocalData, count
from .quotients import QuotientSearch
from .three_points import three_point_cover

_HIGHEST_BY_FIBRES = 8
# Where quotients apply, they are the quicker way past this degree.
_HIGHEST_BY_BOTH = 4
_HIGHEST_BY_QUOTIENTS = 60
_MOST_GAUGE_SEARCHES = 150


def gauss_solutions(operator: object) -> list[Expression]:
    """
    A basis of solutions in Gauss's function of a rational argument, for an equation of order 2.

    The answer is the empty list if it is proven that there is no such basis. If the search ends
    without a basis or a proof, it raises :class:`~sage_dfinite.errors.UndecidedError`.

    EXAMPLES::

        sage: L = differential_operator("x (1 - x) y'' + (c - (a + b + 1) x) y' = a b y")
        sage: L.gauss_solutions()
        [hypergeometric((a, b), (c,), x),
         x^(-c + 1)*hypergeometric((a - c + 1, b - c + 1), (-c + 2,), x)]
        sage: differential_operator("y'' = x y").gauss_solutions()
        []
    """
    equation = differential_operator(operator)
    if equation.order() != 2 or not equation.has_rational_coefficients():
        raise ValueError(
            "Gauss's functions are sought for equations of order 2 with rational coefficients: "
            "use dsolve for others"
        )
    finding = search_pullbacks(equation)
    if not finding.decided:
        raise UndecidedError(f"{finding.explanation} Try dsolve, which knows other functions too.")
    return list(finding.solutions)


def search_pullbacks(operator: DifferentialOperator) -> Finding:
    """
    The whole search, for an operator of order 2 with rational coefficients.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss import search_pullbacks
        sage: search_pullbacks(differential_operator("(1 - x^2) y'' - x y' + n^2 y")).solutions
        (cos(n*arccos(x)), sin(n*arccos(x)))
    """
    return _search(LocalData(operator), elementary=True)


def search_transcendental(operator: DifferentialOperator) -> Finding:
    """
    The part of the search that leaves elementary solutions to the Liouvillian solver.

    It covers three true singular points, and monodromy that is visibly infinite.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss import search_transcendental
        sage: L = differential_operator("(x^3 - x) y'' + (3 x^2 - 1) y' + x y = 0")
        sage: search_transcendental(L).solutions
        (elliptic_kc(x^2), elliptic_kc(-x^2 + 1))
    """
    data = LocalData(operator)
    if data.is_fuchsian and _may_be_algebraic(data):
        return Finding((), "")
    return _search(data, elementary=False)


def search_remaining(operator: DifferentialOperator) -> Finding:
    """
    The part of the search that :func:`search_transcendental` leaves out.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss import search_remaining
        sage: L = differential_operator("x (1 - x) y'' + (1/3 - 47/35 x) y' = y/35")
        sage: search_remaining(L.change_of_variable(L.base_ring().gen()^2)).solutions[0]
        hypergeometric((1/7, 1/5), (1/3,), x^2)
    """
    data = LocalData(operator)
    if data.is_fuchsian and _may_be_algebraic(data):
        return _search(data, elementary=True)
    found = three_point_cover(data)
    finding = found and found[1].is_dihedral() and basis_through(*found)
    return finding or Finding((), "")


def all_series(operator: DifferentialOperator) -> Iterator[Expression]:
    """
    Unverified solutions in Gauss's series, through each cover of the least degree that has any.

    They have their cuts in different places, so one may hold where another does not.
    """
    data = LocalData(operator)
    if not data.is_fuchsian:
        return
    if (found := three_point_cover(data)) is not None:
        yield from series_through(*found)
    if count(data.true_points()) <= 3:
        return
    degrees = {_HIGHEST_BY_QUOTIENTS}
    for cover in islice(_covers(data, lambda: min(degrees)), _MOST_GAUGE_SEARCHES):
        for solution in series_through(data, cover):
            degrees.add(cover.degree())
            yield solution


def _may_be_algebraic(data: LocalData) -> bool:
    """Whether there are many singular points, at none of which the monodromy has infinite order."""
    if count([point for point in data.points if not point.has_integer_difference()]) <= 3:
        return False
    return all(
        not point.has_integer_difference() and point.difference and point.difference.rational
        for point in data.true_points()
    )


def _search(data: LocalData, elementary: bool) -> Finding:
    if not data.is_fuchsian:
        text = "An irregular singular point excludes a basis of Gauss's functions."
        return Finding((), text, decided=True)
    found = three_point_cover(data)
    if found is not None:
        wanted = elementary or not found[1].is_dihedral() or _is_chebyshev(*found)
        if wanted and (finding := basis_through(*found)):
            return finding
    if count(data.true_points()) <= 3:
        return Finding((), "No basis of Gauss's functions was found." if elementary else "")
    covers = (cover for cover in _covers(data) if elementary or not cover.is_dihedral())
    for cover in islice(covers, _MOST_GAUGE_SEARCHES):
        if finding := basis_through(data, cover):
            return finding
    return Finding((), "Not decided: a heuristic search found no pullback of Gauss's equation.")


def _is_chebyshev(data: LocalData, cover: Cover) -> bool:
    halves = sum(4 * d.square == 1 for d in cover.differences)
    return cover.degree() == 1 and count(data.points) == 3 and halves > 1


def _covers(
    data: LocalData, highest: Callable[[], int] = lambda: _HIGHEST_BY_QUOTIENTS
) -> Iterator[Cover]:
    """By degree; within a degree, those that need no gauge map and have few terms come first."""
    quotients = None
    for degree in takewhile(lambda d: d <= highest(), range(2, _HIGHEST_BY_QUOTIENTS + 1)):
        applies = quotients is not None and quotients.applies
        if degree <= (_HIGHEST_BY_BOTH if applies else _HIGHEST_BY_FIBRES):
            covers = sorted(covers_by_fibres(data, degree), key=_length)
            yield from (exact for cover in covers if (exact := cover.without_gauge(data)))
            yield from (variant for cover in covers for variant in _parities(cover))
        if degree >= _HIGHEST_BY_BOTH:
            quotients = quotients or QuotientSearch(data)
            for cover in quotients.covers(degree):
                yield cover.without_gauge(data) or cover


def _length(cover: Cover) -> tuple[int, int]:
    return sum(p.number_of_terms() for p in cover.polynomials), len(str(cover.polynomials))


def _parities(cover: Cover) -> Iterator[Cover]:
    """The two gauge classes with these differences up to integers."""
    yield cover
    values = [d.value for d in cover.differences]
    movable = [k for k, value in enumerate(values) if value is not None]
    if movable and not all(d.is_integer() for d in cover.differences):
        k = max(movable, key=lambda k: cover.differences[k].rational or 0)
        differences = list(cover.differences)
        differences[k] = Difference.of(values[k] - 1)
        if differences[k] != cover.differences[k]:
            yield replace(cover, differences=tuple(differences))
