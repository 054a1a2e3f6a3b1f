"""The search for a change of variable and an exp-product that leave at most two terms."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ...constants import to_symbolic
from ...local import local_operator
from ...symbolic import substitute
from ..finding import Finding
from .coordinates import Coordinate, coordinates, descended_coordinates
from .functions import bessel_solutions, logarithmic_solutions, looks_elementary, series_solutions
from .twists import mean_slope, twisted_solutions, unimodular
from .two_terms import TwoTerms, two_terms


def one_term_finding(operator: Any, solve: Callable[[Any], Finding]) -> Finding:
    """
    The solutions of an equation that a Moebius map and an exp-product make Euler's or constant.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms import closed_form_basis
        sage: closed_form_basis("x^6 y''' = y").solutions[0]
        x^2*e^(-1/x)
    """
    t = next((t for t in _coordinates(operator, coordinates) if _has_one_term(t.operator)), None)
    if t is None or (t.embed is None and t.operator == operator.primitive()):
        return Finding((), "")
    found, x = solve(t.operator), operator.parent().symbol()
    functions = [substitute(y, {x: t.power(1)}) for y in found.solutions]
    return replace(
        found,
        solutions=twisted_solutions(operator, twist_from(operator, t, t.operator, 1), functions),
        explanation=f"Remove an exponential factor and write {x} for {t.power(1)}. "
        + found.explanation,
    )


def two_term_finding(operator: Any, elementary: bool) -> Finding:
    """
    The solutions that are series pFq of a rational function, times an exponential factor.

    With ``elementary``, only series that are likely to be elementary are sought; else the others.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms import closed_form_basis
        sage: min(closed_form_basis("y''' = x y").solutions, key=str)
        hypergeometric((), (1/2, 3/4), 1/64*x^4)
    """
    best = Finding((), "")
    for t in (t for s in (coordinates, descended_coordinates) for t in _coordinates(operator, s)):
        form = two_terms(t.operator)
        if form is not None and looks_elementary(form) == elementary:
            found = _through_two_terms(operator, t, form)
            best = max(best, found, key=lambda finding: len(finding.solutions))
            if len(best.solutions) == operator.order():
                break
    return best


def meijer_finding(operator: Any) -> Finding:
    """
    A basis for an equation of pFq whose series are too few, because logarithms come in.

    EXAMPLES::

        sage: dsolve("x^2 y''' + 3 x y'' + y' = y").basis()
        [hypergeometric((), (1, 1), x),
         meijer_G((), (), (0, 0), (0,), x),
         meijer_G((), (), (0, 0, 0), (), -x)]
    """
    for t in (t for s in (coordinates, descended_coordinates) for t in _coordinates(operator, s)):
        form = two_terms(t.operator)
        if form is not None and (logarithmic := logarithmic_solutions(form, t)):
            functions, differences = series_solutions(form, t)
            slope = twist_from(operator, t, form.operator, form.step)
            return Finding(
                twisted_solutions(operator, slope, functions + logarithmic),
                f"Up to an exponential factor, this is the equation of {form.upper.degree()}F"
                f"{operator.order() - 1} in the variable {t.power(form.step)}. Some of its "
                "exponents differ by integers, so Meijer's G completes the series.",
                degenerate=(*differences, to_symbolic(form.constant)),
            )
    return Finding((), "")


def _coordinates(operator: Any, search: Callable[[Any], Iterator[Coordinate]]) -> list[Coordinate]:
    return _cached_coordinates(operator.parent(), tuple(operator.polynomial_coefficients()), search)


@lru_cache(maxsize=16)
def _cached_coordinates(ring: Any, coefficients: tuple[Any, ...], search: Any) -> list[Coordinate]:
    return list(search(unimodular(ring(list(coefficients)))))


def _has_one_term(operator: Any) -> bool:
    is_constant = all(c.is_constant() for c in operator.polynomial_coefficients())
    return is_constant or local_operator(operator, 0).length == 1


def twist_from(operator: Any, t: Coordinate, simpler: Any, step: int) -> Any:
    """The exp-product that leads to the operator from a simpler one in ``t^step``."""
    if t.embed is not None:
        operator = operator.change_constants(simpler.constants(), t.embed)
    field = simpler.base_ring()
    moved = simpler.change_of_variable((field(t.top) / field(t.bottom)) ** step)
    return mean_slope(operator) - mean_slope(moved)


def _through_two_terms(operator: Any, t: Coordinate, form: TwoTerms) -> Finding:
    order, name, remark = operator.order(), "a power of Bessel's equation", ""
    functions = bessel_solutions(form, t)
    differences: list[Any] = []
    if not functions:
        functions, differences = series_solutions(form, t)
        if len(functions) < order == form.upper.degree():
            others = series_solutions(form.inverted(), t)
            if len(others[0]) > len(functions):
                form, (functions, differences) = form.inverted(), others
        name = f"the equation of {form.upper.degree()}F{order - 1}"
    if len(functions) < order:
        remark = " Some of its exponents differ by integers, so not all its solutions are series."
    elif symbolic := [str(d) for d in differences if d.variables()]:
        remark = f" The basis may fail where one of {', '.join(symbolic)} is an integer."
    return Finding(
        twisted_solutions(operator, twist_from(operator, t, form.operator, form.step), functions),
        f"Up to an exponential factor, this is {name} in the variable {t.power(form.step)}."
        + remark,
        degenerate=(*differences, to_symbolic(form.constant)),
    )
