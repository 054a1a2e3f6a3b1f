r"""
The search for Heun's functions behind a rational change of variable and an exponential factor.

The ranks of the singular points of the normal form name the family, and a Moebius map puts them
in their places. If there are too many points, the equation may be a pullback of one with fewer.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from sage.symbolic.expression import Expression

from ...constants import as_rational, parameters, to_symbolic
from ...constants.ratios import Ratio
from ...local.normal_forms import SingularPoint, normal_form
from ...operators import DifferentialOperator
from ...symbolic import held_integral, is_solution, tidy
from ...symbolic.integration import exp_integral
from ..finding import Finding
from ..independence import independent_subset
from ..names import classical_name
from ..normal_form import without_constant_factor
from . import families
from .covers import lowered_by_any, lowered_by_power
from .families import Model
from .mathieu import algebraic_mathieu, exponential_mathieu
from .pullbacks import Pullback

_MOST_PULLBACKS = 40
_REGULAR_ORIGIN = ("0 0 0 0", "0 0 1", "0 0 1/2", "0 2")
_ORDINARY_ORIGIN = ("1 1", "1/2 1", "3")
_RANKS = (*_REGULAR_ORIGIN, *_ORDINARY_ORIGIN, "1/2 1/2")


def heun_finding(operator: DifferentialOperator) -> Finding:
    """
    A basis in the functions of Heun or Mathieu, for an operator of order 2.

    EXAMPLES::

        sage: dsolve("x y'' + (1/3 + x^2) y' + (2 x - 5) y = 0").basis()
        [heun_B(5, 2, 1/3, 0, 1, x), x^(2/3)*heun_B(5, 8/3, 5/3, 0, 1, x)]
    """
    form, x = normal_form(operator), operator.parent().symbol()
    variable = Ratio.of(form.flat.polynomials.gen(), form.flat)
    start = Pullback(form.damping, variable, form.potential)
    for pullback in islice(_pullbacks(start), _MOST_PULLBACKS):
        ranks = _ranks(pullback)
        if ranks not in _RANKS or not _can_split(pullback):
            continue
        found = _solved(pullback.split(), ranks, x)
        tidied = (without_constant_factor(tidy(y, x), x) for y in found.solutions)
        coefficients = operator.symbolic_coefficients()
        solutions = tuple(y for y in tidied if is_solution(coefficients, y, x))
        if len(solutions) == 2:
            f = pullback.argument.fraction()
            where = "" if pullback is start else f" in the variable {to_symbolic(f)}"
            own, lower = (
                classical_name(L) or "" for L in (operator, _operator(operator, pullback))
            )
            if "Heun" in own and ("Mathieu" in own or "Mathieu" not in lower):
                name, where = own, ""
            else:
                name = lower if "Heun" in lower else "one of Heun's equations"
            text = f"Up to a Moebius map and an exponential factor, this is {name}{where}."
            return replace(found, solutions=solutions, explanation=text + found.explanation)
    return Finding((), "No change of variable to one of Heun's equations was found.")


def _operator(operator: DifferentialOperator, pullback: Pullback) -> DifferentialOperator:
    return operator.parent()([-pullback.form.fraction, 0, 1])


def _pullbacks(start: Pullback) -> Iterator[Pullback]:
    """Even and odd solutions are the plainest, so powers of the variable come first."""
    yield from lowered_by_power(start)
    points = start.form.points
    is_large = sum(p.place.degree * (p.rank().ceil() + 1) for p in points) > 4
    if is_large or _is_awkward(points):
        for lower in lowered_by_any(start):
            yield from _pullbacks(lower) if is_large else [lower]
    yield start


def _is_awkward(points: list[SingularPoint]) -> bool:
    """Whether a symmetry would spare algebraic numbers or logarithms, or show Mathieu's name."""
    regular = [p for p in points if not p.rank()]
    are_halves = all(p.has_integer_difference() or p.has_half_integer_difference() for p in regular)
    return any(p.place.degree > 1 for p in points) or len(regular) > 1 and are_halves


def _ranks(pullback: Pullback) -> str:
    ranks = sorted(p.rank() for p in pullback.form.points for _ in range(p.place.degree))
    return " ".join(map(str, ranks))


def _can_split(pullback: Pullback) -> bool:
    """Whether the singular points can be written down at a bearable length."""
    most = 2 if parameters(pullback.potential.flat.constants) else 3
    return all(point.place.degree <= most for point in pullback.form.points)


def _plainness(point: SingularPoint) -> tuple[bool, int, str]:
    text = str(point.place.root)
    return point.place.is_infinite, len(text), text


def _placed(pullback: Pullback, zero: Any, pole: Any, one: Any = None) -> Pullback:
    """In the variable that has these values at these singular points."""
    top, bottom = zero.polynomial(), pole.polynomial()
    if one is not None and not one.place.is_infinite:
        top = top * (bottom(one.place.root) / top(one.place.root))
    return pullback.moved(top, bottom)


def _solved(pullback: Pullback, ranks: str, x: Expression) -> Finding:
    points = sorted(pullback.form.points, key=lambda p: (p.rank(), _plainness(p)))
    if ranks == "1/2 1/2":
        return exponential_mathieu(_placed(pullback, *points), x)
    if ranks == "0 0 1/2" and all(4 * p.square == 1 for p in points[:2]):
        model = families.confluent(_placed(pullback, points[0], points[2], points[1]))
        return algebraic_mathieu(model, x)
    if ranks in _ORDINARY_ORIGIN:
        return _from_ordinary_point(pullback, points, x)
    return _from_regular_points(pullback, points, x)


def _from_ordinary_point(pullback: Pullback, points: list[SingularPoint], x: Expression) -> Finding:
    """Two solutions with the same value there, whose slopes differ."""
    ring = pullback.potential.flat.polynomials
    if len(points) == 2:
        zero, pole = sorted(points, key=lambda p: -p.rank())
        # The cut is the negative axis, which is kept away from the right of 0.
        sign = _sign_near_zero(_placed(pullback, zero, pole).argument)
        tops = [zero.polynomial() * sign * k for k in (1, 2)]
        family, origin = families.doubly_confluent, 1
    else:
        [pole], family, origin = points, families.triconfluent, 0
        first = ring.gen() if pole.place.is_infinite else ring.one()
        tops = [first + k * pole.polynomial() for k in (0, 1, -1)]
    models = (family(pullback.moved(top, pole.polynomial())) for top in tops)
    plain = next(models)
    model = next(m for m in chain([plain], models) if m.separation(origin))
    solutions = _pair(model, x)
    if model is not plain and not parameters(ring.base_ring()):
        solutions = _with_first(plain.simplest().solution(x), solutions, x)
    degenerate = to_symbolic(model.separation(origin) * model.roots[0].size.square)
    return Finding(solutions, "", degenerate=(degenerate,))


def _sign_near_zero(function: Ratio) -> int:
    fraction = function.fraction()
    top, bottom = (p[p.valuation()] for p in (fraction.numerator(), fraction.denominator()))
    return -1 if (as_rational(top / bottom) or 1) < 0 else 1


def _with_first(
    first: Expression, basis: tuple[Expression, ...], x: Expression
) -> tuple[Expression, ...]:
    pairs = (independent_subset([first, y], x) for y in basis)
    return next((tuple(pair) for pair in pairs if len(pair) == 2), basis)


def _pair(model: Model, x: Expression) -> tuple[Expression, ...]:
    model = model.simplest()
    return model.solution(x), model.with_signs(-model.roots[0].sign).solution(x)


def _model_at(pullback: Pullback, points: list[SingularPoint], zero: SingularPoint) -> Model:
    *others, pole = (p for p in points if p is not zero)
    placed = _placed(pullback, zero, pole, *others[:1])
    if len(others) < 2:
        return families.confluent(placed) if others else families.biconfluent(placed)
    top, bottom = zero.polynomial(), pole.polynomial()
    one, a = (
        1 if p.place.is_infinite else top(p.place.root) / bottom(p.place.root) for p in others
    )
    return families.general(placed, a / one)


def _from_regular_points(pullback: Pullback, points: list[SingularPoint], x: Expression) -> Finding:
    """The two series at one point; if all exponents differ by integers, one each at two points."""
    regular = [p for p in points if not p.rank()]
    if zero := next((p for p in regular if not p.has_integer_difference()), None):
        model = _model_at(pullback, points, zero)
        gap = model.roots[0].size.expression()
        gap = -gap if str(gap).startswith("-") else gap
        remark = f" The basis may fail where {gap} is an integer." if gap.variables() else ""
        leading = to_symbolic(model.roots[-1].size.square if points[-1].rank() >= 1 else 1)
        return Finding(_pair(model, x), remark, degenerate=(gap, leading))
    solutions: list[Expression] = []
    for zero in regular:
        solution = _model_at(pullback, points, zero).simplest().with_signs(1).solution(x)
        solutions = independent_subset([*solutions, solution], x) if solutions else [solution]
        if len(solutions) == 2:
            return Finding(tuple(solutions), " Its exponents differ by integers.")
    first = _model_at(pullback, points, regular[0]).simplest().with_signs(1).solution(x)
    wronskian = exp_integral(-to_symbolic(pullback.damping.fraction(), factored=True), x)
    second = first * held_integral(tidy(wronskian / first**2, x), x)
    remark = " Its exponents differ by an integer, so reduction of order gives the second solution."
    return Finding((first, second), remark)
