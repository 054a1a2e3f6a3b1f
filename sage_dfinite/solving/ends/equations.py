"""Conditions at ends as exact equations: on the coordinates at all points, or on closed forms."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from math import ceil

from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...numerics.arithmetic.inputs import as_number
from ...symbolic import is_zero
from ...symbolic.cuts import FormulaDomain
from ...symbolic.germs.ends import Chart, with_enough_terms
from ...symbolic.germs.exponentials import Asymptotic, is_exact, real_sign
from ...symbolic.germs.germ import TooFewTerms
from ...symbolic.linear import Echelon, Row
from ...symbolic.signs import UnknownSign
from ..boundary import refuse_singular_points
from ..conditions import Conditions, is_same_point
from ..formulas.algebraic_numbers import HiddenNumbers
from ..formulas.domains import Judge
from ..formulas.matching import Match
from ..formulas.variants import variants
from ..problem import Problem
from .demands import Demand, equations
from .end import End, end_of, is_end, ordinary_anchor


def reaches(domain: FormulaDomain, chart: Chart) -> bool:
    """Whether a formula with this domain holds up to the end."""
    edge = domain._high if (chart.side > 0) == chart.point.is_infinity() else domain._low
    if chart.point.is_infinity():
        return edge.is_infinite()
    return domain.is_complete()


def _side(problem: Problem, point: Expression, points: Sequence[Expression]) -> int:
    """The side of a finite point on which the other conditions lie."""
    for other in (p for p in points if p is not point and not point.is_infinity()):
        if other.is_infinity():
            return Chart.at(problem.x, other).side
        return real_sign(other - point) or 1
    return 1 if point.is_infinity() or is_end(problem, point, True) else problem.side_of(point)


class LimitEquations:
    """Each end has an ordinary point near it. The first point that is no end is the base."""

    def __init__(self, problem: Problem, conditions: Conditions, demands: Sequence[Demand]) -> None:
        self.problem, self.conditions, self._demands = problem, conditions, demands
        points = conditions.points
        self._numbers = {s: as_number(ball) for s, ball in conditions.balls.items()}
        self._charts = [Chart.at(problem.x, p, _side(problem, p, points)) for p in points]
        start = next((p for p in points if not p.is_infinity()), None)
        self._is_end = [is_end(problem, point, point is start) for point in points]
        self._near = [
            ordinary_anchor(problem, chart, points) if is_far else chart.point
            for chart, is_far in zip(self._charts, self._is_end, strict=True)
        ]
        first = min(range(len(points)), key=self._is_end.__getitem__)
        self._base = self._near[first]
        self.side = 1 if self._is_end[first] else self._charts[first].side
        places = [first, *(k for k, p in enumerate(self._near) if not is_zero(p - self._base))]
        refuse_singular_points(
            problem, [self._near[k] for k in places], [points[k] for k in places]
        )

    def _end(self, index: int) -> End:
        return end_of(self.problem, self._charts[index])

    def _terms(self, index: int, extra: int) -> int:
        """A degree below which the expansions at a point settle the conditions."""
        limits = [m for demand in self._demands for m in demand.limits if m.point == index]
        derivatives, last = max(len(limit.factors) for limit in limits), 0
        with suppress(UndecidedError):
            if self._is_end[index]:
                formal = self._end(index).formal
                last = formal.last_degree
                derivatives *= 1 + max(q.level for q, _ in formal.members)
        return ceil(last + derivatives) + extra

    @cached_property
    def _local(self) -> Echelon:
        """The conditions on the coordinates at the base point and then at all points."""
        order, count = self.problem.order, len(self._charts)

        def work(extra: int) -> Echelon:
            charts, expansions = list(self._charts), []
            for k, chart in enumerate(self._charts):
                terms = self._terms(k, extra)
                if self._is_end[k]:
                    formal, charts[k] = self._end(k).formal, self._end(k).chart
                    basis = [formal.solution(i, terms) for i in range(order)]
                    last = formal.particular(terms)
                else:
                    charts[k] = Chart.at(chart.x, chart.point)
                    *basis, last = map(Asymptotic.of, self.problem.frame(chart.point).germs(terms))
                place = self._places.index(k)
                before, after = (
                    [Asymptotic()] * (order * n) for n in (place, len(self._places) - place - 1)
                )
                expansions.append([*before, *basis, *after, last])
            return equations(
                self._demands, charts, expansions, max(self._terms(k, extra) for k in range(count))
            )

        return with_enough_terms(work, "the solutions at the points of the conditions")

    @cached_property
    def _places(self) -> list[int | None]:
        """The indices of the points, the base point first; ``None`` if it has no condition."""
        indices: list[int | None] = [
            *sorted(range(len(self._charts)), key=self._is_end.__getitem__)
        ]
        return [None, *indices] if all(self._is_end) else indices

    def fixed_at(self, chart: Chart) -> Mapping[int, Expression]:
        """The coordinates at an end, or at a point, that the conditions fix exactly."""
        order = self.problem.order
        for place, k in enumerate(self._places):
            if (
                k is not None
                and self._charts[k].side == chart.side
                and is_same_point(self._charts[k].point, chart.point)
            ):
                rows = ((i, self._local.rows.get(place * order + i)) for i in range(order))
                return {
                    i: -row[-1]
                    for i, row in rows
                    if row
                    and all(map(is_zero, row[place * order + i + 1 : -1]))
                    and not any(row[-1].has(symbol) for symbol in self._numbers)
                }
        return {}

    @cached_property
    def _judge(self) -> Judge:
        others = [p for p in self._near if p is not self._base]
        return Judge(self.problem, [self._base, *others], self.side)

    @cached_property
    def _formula_charts(self) -> list[Chart]:
        """The charts that suit the equation, as far as its formal solutions are known."""
        charts = list(self._charts)
        for k in (k for k, is_far in enumerate(self._is_end) if is_far):
            with suppress(UndecidedError):
                charts[k] = self._end(k).chart
        return charts

    def _is_usable(self, formula: Expression) -> bool:
        """Whether the formula is one function from the base point to all others, and has limits."""
        judge, ends = (
            self._judge,
            [c for c, far in zip(self._charts, self._is_end, strict=True) if far],
        )
        if not judge.joins_points(formula) or not all(
            reaches(judge.sampled_domain(formula), c) for c in ends
        ):
            return False
        try:
            for chart in self._formula_charts:
                chart.first_terms(formula)
        except UnknownSign:
            raise
        except UndecidedError:
            return False
        return True

    def _matches(self) -> Iterator[Match]:
        """The conditions as equations on the closed forms that can be followed to their points."""
        for formulas in variants(self._judge):
            if not self._is_usable(formulas[-1]):
                continue
            usable = [*filter(self._is_usable, formulas[:-1]), formulas[-1]]
            try:
                echelon = with_enough_terms(partial(self._on_formulas, usable), "the closed forms")
            except UnknownSign:
                raise
            except UndecidedError:
                continue
            yield Match(usable, echelon, self.problem.x, HiddenNumbers([]))

    def _on_formulas(self, formulas: Row, extra: int) -> Echelon:
        expansions, most = [], 1
        for k, chart in enumerate(self._formula_charts):
            terms = self._terms(k, extra)
            found, most = [chart.expand(f, terms + extra) for f in formulas], max(most, terms)
            if self._is_end[k]:
                self._require_enough(k, found)
            expansions.append(found)
        return equations(self._demands, self._formula_charts, expansions, most)

    def _require_enough(self, index: int, found: Sequence[Asymptotic]) -> None:
        """Growing series that cancel in their known terms must cancel in all."""
        for q in {q: None for f in found for q in f.parts}:
            germs = [f[q] for f in found if q in f.parts]
            if len(germs) > 1 and not all(map(is_exact, germs)):
                with suppress(UnknownSign):
                    if q.growth() < 0:
                        continue
                end = self._end(index)
                degrees = [m.degree for p, m in end.formal.members if p == q]
                if min(germ.order for germ in germs) <= max(degrees, default=germs[-1].valuation()):
                    raise TooFewTerms
