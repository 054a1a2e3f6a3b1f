"""
The solutions of an equation at one end, as functions that have the formal ones as expansions.

A solution's coordinates in this basis are defined only down to its largest part that is present,
because no expansion sees what is exponentially smaller.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from math import floor, log2, prod

from sage.rings.complex_arb import ComplexBallField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import IrregularPoint, UndecidedError
from ...local.ends import FormalEnd
from ...numerics.arithmetic.balls import (
    COARSE,
    Ball,
    Columns,
    ball_field,
    identity,
    log_size,
    moved,
)
from ...numerics.arithmetic.elimination import solve
from ...numerics.irregular.envelopes import TooFar
from ...numerics.irregular.flags import carried
from ...numerics.irregular.levinson import WIDEST_RANGE, Ray, Truncation
from ...numerics.irregular.neglected import split_forcing
from ...symbolic import to_ball
from ...symbolic.germs.ends import Chart
from ...symbolic.germs.exponentials import NEUTRAL, Exponent, by_growth
from ...symbolic.trees import (
    as_power,
    expanded,
    is_integer,
    multiplicands,
    subexpressions,
    summands,
)
from ..calculus.annihilators import rational_annihilator
from ..problem import Problem, Trees
from ..values.ramified import ramification
from ..values.transport import transition

_FARTHEST = 20_000


def is_end(problem: Problem, point: Expression, is_start: bool = False) -> bool:
    """Whether the point is infinite, irregular, or a branch point that paths are to reach."""
    if point.is_infinity() or problem.is_ordinary(point):
        return bool(point.is_infinity())
    try:
        problem.frame(point)
        return not is_start and ramification(problem, point) > 1
    except (IrregularPoint, UndecidedError):
        return True


def _denominators(formulas: Sequence[Expression], x: Expression) -> Iterator[Expression]:
    """The polynomials of which the formulas take negative or fractional powers."""
    for node in (node for formula in formulas for node in subexpressions(formula)):
        base, exponent = as_power(node)
        if (
            base.has(x)
            and base.is_polynomial(x)
            and not (is_integer(exponent) and int(exponent) > 0)
        ):
            yield base


def anchor(
    formulas: Sequence[Expression], chart: Chart, others: Sequence[Expression] = ()
) -> Expression:
    """A simple point between the end and the other points, and the real poles of the formulas."""
    x, side, places = chart.x, chart.side, [p for p in others if not p.is_infinity()]
    is_infinite = chart.point.is_infinity()
    balls = [to_ball(p, COARSE) for p in places if not p.variables()]
    for polynomial in _denominators(formulas, x):
        try:
            balls += map(COARSE, polynomial.polynomial(QQ).roots(AA, multiplicities=False))
        except TypeError:
            if polynomial.degree(x) == 1 and len(polynomial.variables()) == 1:
                low, high = expanded(polynomial).list(x)
                balls.append(to_ball(-low / high, COARSE))
    if is_infinite:
        return SR(side * max([0, *(floor((side * b.real()).upper()) + 1 for b in balls)]))
    centre = COARSE(0) if chart.point.variables() else to_ball(chart.point, COARSE)
    gaps = [gap for b in balls if (gap := side * (b - centre).real()) > 0]
    return chart.point + side * QQ(2) ** min([0, *(floor(log2(gap.lower()) - 0.5) for gap in gaps)])


def ordinary_anchor(
    problem: Problem, chart: Chart, others: Sequence[Expression] = ()
) -> Expression:
    """An ordinary point from which the way to the end is free, as far as that is seen."""
    point = anchor(problem._functions, chart, others)
    for _ in range(8):
        if problem.is_ordinary(point):
            return point
        point = anchor(problem._functions, chart, [*others, point])
    raise UndecidedError(f"found no ordinary point near {chart}")


def end_of(problem: Problem, chart: Chart) -> "End":
    """The end, which all solutions of the equation share."""
    return _end_of(problem, Trees([chart.point]), chart.side)


@lru_cache(maxsize=32)
def _end_of(problem: Problem, key: Trees, side: int) -> "End":
    return End(problem, Chart.at(problem.x, key._expressions[0], side))


def _formal_end(
    coefficients: Sequence[Expression], right_side: Expression, chart: Chart
) -> FormalEnd:
    """Functions of `e^{cx}` may grow, and have quicker series, in the chart that suits them."""
    with suppress(UndecidedError):
        parts = [q for formula in coefficients for q in chart.first_terms(formula).parts]
        rates = [q.scaled(q.growth()) for q in parts if list(q.terms) == [-1] and q.is_real()]
        if rates and chart.point.is_infinity():
            rate = min(rates, key=by_growth).terms[QQ(-1)]
            formal = FormalEnd(coefficients, right_side, replace(chart, rate=rate))
            formal.particular(0)
            return formal
    return FormalEnd(coefficients, right_side, chart)


class End:
    """The ``formal`` solutions at an end, and their connection with a point."""

    def __init__(self, problem: Problem, chart: Chart) -> None:
        self.problem, x = problem, problem.x
        coefficients, right_side = problem.cleared
        # Without its denominators, a rational right side is a finite sum.
        powers = {str(f): as_power(f) for term in summands(right_side) for f in multiplicands(term)}
        below = [
            b**-e for b, e in powers.values() if is_integer(e) and int(e) < 0 and b.is_polynomial(x)
        ]
        factor = prod((b for b in below if b.has(x)), start=SR.one())
        right_side = sum((factor * term for term in summands(right_side)), SR.zero())
        coefficients = [
            expanded(factor * c) if c.is_polynomial(x) else factor * c for c in coefficients
        ]
        self.formal = _formal_end(coefficients, right_side, chart)
        self.chart = self.formal.chart
        self._bases: dict[tuple[Trees, int, bool], Columns] = {}

    @cached_property
    def _forcing(self) -> list[Exponent]:
        return list(self.formal.particular(0).parts)

    @cached_property
    def enlarged(self) -> Problem | None:
        """A homogeneous equation for a right side that is D-finite but has no bounds."""
        try:
            split_forcing(self.formal.right_side, self.chart, 2)
        except UndecidedError:
            operator = rational_annihilator(self.problem)
            return None if operator is None else Problem.of(operator, 0, self.problem.timeout)
        return None

    def weight(self, is_fine: bool) -> Exponent | None:
        """The exponential up to which the particular solution is known: 1, unless ``is_fine``."""
        if self.problem.is_homogeneous:
            return None
        least = min((q for q, _ in self.formal.members), key=by_growth) if is_fine else NEUTRAL
        return max([least, *self._forcing], key=by_growth)

    def _places(self, level: float) -> Iterator[tuple[Expression, Expression]]:
        """Simple points that tend to the end, each with its `1/t`."""
        chart, far = self.chart, 2.0
        if chart.rate is not None:
            rate = float(to_ball(chart.rate, COARSE).real())
        while far < (_FARTHEST ** (1 / level) if level else 2.0**1000):
            if chart.rate is None:
                unit = QQ(2) ** (floor(log2(far)) - 3)
                short = SR(floor(far / float(unit)) * unit)
                yield chart.position(short), short
            else:
                unit = QQ(2) ** floor(log2(0.1 / rate))
                point = SR(chart.side * floor(log2(far) * 0.7 / rate / float(unit) + 1) * unit)
                yield point, (chart.side * chart.rate * point).exp()
            far *= 1 + 0.25 / max(level, 1) if level else 2

    def basis(self, base: Expression, bits: int, is_fine: bool = False) -> Columns:
        """The coordinates at a point of the basis, and then of the particular solution."""
        key = Trees([base]), bits, is_fine
        if key not in self._bases:
            self._bases[key] = self._basis(base, bits, self.weight(is_fine))
        return self._bases[key]

    def _basis(self, base: Expression, bits: int, weight: Exponent | None) -> Columns:
        truncation, order = Truncation(self.formal, bits, weight), self.problem.order
        others = [] if weight is None else [weight]
        for point, far in self._places(float(truncation.level)):
            ray = Ray(-to_ball(far, ball_field(2 * bits + 128)).log(), far)
            scales = [ray.exponential(q) for q in [*truncation.parts, *others]]
            sizes = [0, *map(log_size, scales)]
            if max(sizes) - min(sizes) > WIDEST_RANGE:
                break
            try:
                jets, mixing = truncation.jets(ray)
            except TooFar:
                continue
            powers = [0, *(max(map(log_size, jet)) for jet in jets[:order])]
            working = int(bits + max(sizes) - min(sizes) + max(powers) - min(powers)) + 32
            field = ball_field(3 * working)
            rows = transition(self.problem, base, point, ball_field(working + 16))
            matrix = [[moved(field, c) for c in column] for column in zip(*rows, strict=True)]
            if weight is None:
                matrix.pop()
            else:
                # A last unknown, the constant 1, makes the equation homogeneous.
                ends = [field.zero()] * order
                matrix = [
                    [*c, e] for c, e in zip(matrix, [*ends, moved(field, scales[-1])], strict=True)
                ]
                jets = [[*jet, e] for jet, e in zip(jets, [*ends, field.one()], strict=True)]
            columns = carried(jets, mixing, scales, self.formal.blocks(others), matrix, order)
            return [column[:order] for column in columns]
        raise UndecidedError(f"cannot bound the solutions near {self.chart}")

    def transition(
        self, base: Expression, field: ComplexBallField, is_fine: bool = False
    ) -> list[list[Ball]]:
        """The rows of the affine map from the coordinates at a point to those at the end."""
        order = self.problem.order
        columns = self.basis(base, field.precision(), is_fine)
        wide = columns[0][0].parent()
        offset = [-c for c in columns[order]] if columns[order:] else [wide.zero()] * order
        solved = solve(columns[:order], [*identity(wide, order), offset])
        return [[field(moved(field, c)) for c in row] for row in zip(*solved, strict=True)]
