"""The domain of a solution's formula, and the choice of the formula that holds furthest."""

from collections.abc import Iterable, Sequence
from functools import cached_property, partial, reduce
from operator import and_
from typing import NamedTuple

from sage.symbolic.expression import Expression

from ...closed_forms.homes import Home, true_singularities
from ...errors import UndecidedError
from ...symbolic.cuts import FormulaDomain, everywhere, proven_domain
from ...symbolic.cuts.obstacles import obstacles
from ...symbolic.cuts.regions import is_nowhere, is_passable, joins
from ...symbolic.cuts.turning import Rule, sample_values
from ...symbolic.germs.expansion import expand_at
from ...symbolic.trees import ExpressionTable, head, subexpressions, substitute
from ..problem import Problem
from .branches import is_analytic, with_definite_integrals


class Fitted(NamedTuple):
    """A formula that meets the conditions, and where it is the solution."""

    formula: Expression
    domain: FormulaDomain


class Judge:
    """
    The judge of formulas that start at the first of the points, on one side of it.

    The ``singular`` functions, by default the equation's, are analytic at the ordinary points.
    """

    def __init__(
        self,
        problem: Problem,
        points: Sequence[Expression],
        side: int,
        singular: Sequence[Expression] = (),
    ) -> None:
        self.problem, self.points, self.side = problem, points, side
        self.point, self._given = points[0], list(singular)
        self._domains = ExpressionTable()
        self._samples: dict[int, Judge] = {}

    def domain(self, formula: Expression) -> FormulaDomain:
        """Where the formula is proven to be the solution that it is next to the point."""
        return self._domains.get(formula) or self._domains.put(formula, self._proven(formula))

    def common_domain(self, formulas: Iterable[Expression]) -> FormulaDomain:
        """Where all of them hold, with their antiderivatives taken from the point."""
        x = self.problem.x
        domains = (self.domain(with_definite_integrals(f, x, self.point)) for f in formulas)
        return reduce(and_, domains, everywhere(x))

    def _proven(self, formula: Expression) -> FormulaDomain:
        x = self.problem.x
        if not obstacles(formula, x):
            return everywhere(x)
        is_series = len(self.points) == 1 and self._is_series(formula)
        return proven_domain(formula, x, self.point, lambda: self._singular, self.side, is_series)

    @cached_property
    def _singular(self) -> list[Expression]:
        problem = self.problem
        if self._given:
            return self._given
        is_plain = problem.operator.has_rational_coefficients() and not problem.parameters
        if is_plain and problem.is_homogeneous:
            return [1 / true_singularities(problem.operator)]
        return problem._functions

    @cached_property
    def is_singular(self) -> bool:
        """Whether the point is a singular point of the equation."""
        return not self.problem.is_ordinary(self.point)

    def _is_series(self, formula: Expression) -> bool:
        """Whether the solution is a power series at a singular point."""
        problem, point = self.problem, self.point
        if not self.is_singular or problem.parameters or point.variables():
            return False
        if not all(is_analytic(f, problem.x, point, poles=True) for f in problem._functions):
            return False
        try:
            order = max(m.degree.floor() for m in problem.frame(point).monomials) + 1
            germ = expand_at(formula, problem.x, point, max(order, 1), self.side)
            return all(m.is_taylor() for m in germ.without_hidden_zeros(below=order).terms)
        except UndecidedError:
            return False

    @cached_property
    def _symbols(self) -> list[Expression]:
        others = (s for e in [*self.points, *self._given] for s in e.variables())
        named = {str(s): s for s in [*self.problem.parameters, *others]}
        return [s for name, s in named.items() if name != str(self.problem.x)]

    @cached_property
    def _sample(self) -> Rule:
        """Values that keep singular points away, as those hide the cuts and part the points."""
        small = sample_values(self._symbols)
        waves = (head(node) for f in self.problem._functions for node in subexpressions(f))
        if not self._symbols or len(self.points) == 1 and not {"sin", "cos"} & set(waves):
            return small
        large = partial(substitute, values={s: 4 / small(s) for s in self._symbols})
        return large if not self._leaves_room(small) and self._leaves_room(large) else small

    def _leaves_room(self, sample: Rule) -> bool:
        x, (first, *others) = self.problem.x, map(sample, self.points)
        try:
            found = [o for f in self._singular for o in obstacles(sample(f), x, poles=True)]
            if not others:
                return is_nowhere(found, x)
            return all(is_passable(found, x, first, other) for other in others)
        except (UndecidedError, ValueError, ZeroDivisionError):
            return False

    def _sampled(self, sample: Rule) -> "Judge":
        problem = self.problem.mapped(sample) if self.problem.parameters else self.problem
        points, given = (list(map(sample, row)) for row in (self.points, self._given))
        return Judge(problem, points, self.side, given)

    def sampled_domain(self, formula: Expression, sign: int = 1) -> FormulaDomain:
        """The domain for sample values of the parameters, by which forms are chosen."""
        formula = with_definite_integrals(formula, self.problem.x, self.point)
        if not self._symbols:
            return self.domain(formula)
        values = {symbol: sign * self._sample(symbol) for symbol in self._symbols}
        sample = partial(substitute, values=values)
        try:
            if sign not in self._samples:
                self._samples[sign] = self._sampled(sample)
            return self._samples[sign].domain(sample(formula))
        except (ValueError, ZeroDivisionError):
            return self.domain(formula)

    def home(self) -> Home:
        """The place for which to choose closed forms."""
        return Home(self.problem.operator, self.point, self.side, self.sampled_domain, self._sample)

    def joins_points(self, formula: Expression) -> bool:
        """Whether the formula is one function between the points, for sample parameters."""
        if len(self.points) == 1 or not obstacles(formula, self.problem.x):
            return True
        first, *others = map(self._sample, self.points)
        try:
            return all(joins(self._sample(formula), self.problem.x, first, p) for p in others)
        except (UndecidedError, ValueError, ZeroDivisionError):
            return False

    def best(self, formulas: Iterable[Expression]) -> Fitted | None:
        """The first formula with a complete domain, or else the one that holds furthest."""
        ranked = []
        for formula in formulas:
            domain = self.domain(formula)
            judged = [domain]
            if domain.conditions() and not domain.is_complete():
                judged = [self.sampled_domain(formula, sign) for sign in (1, -1)]
            if all(d.is_complete() for d in judged):
                return Fitted(formula, domain)
            if not domain._is_empty():
                ranked.append(([d._extent() for d in judged], Fitted(formula, domain)))
        return max(ranked, key=lambda pair: pair[0])[1] if ranked else None
