"""
The solution that meets conditions of which some stand at infinity or at an irregular point.

As at other points, the conditions are exact equations on the coordinates there, and continuation
links these with the base point. Closed forms, through their asymptotic expansions, settle what
balls cannot, and equations with parameters.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import ManySolutions, UndecidedConditions, UndecidedError
from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import as_number
from ...saving import saved
from ...symbolic.germs.ends import with_enough_terms
from ...symbolic.linear import Row
from ...symbolic.signs import _facts, assuming
from ..boundary import ByConditions, no_solution, only_solution
from ..conditions import Conditions
from ..coordinates import Coordinates
from ..definitions import ByFormula, Definition, Map
from ..families import many_starts
from ..formulas.branches import is_real
from ..formulas.domains import Fitted
from ..links import QUICK_PRECISIONS, FreeCoordinates, Links
from ..problem import Problem
from ..values.ramified import coordinates_from
from ..values.transport import transition, transport
from .demands import Demand, demands_of, forcing_conditions
from .end import is_end, ordinary_anchor
from .equations import LimitEquations


def at_ends(problem: Problem, conditions: Conditions) -> "ByLimits | None":
    """The solution that meets the conditions, if one of their points is an end."""
    has_end = any(is_end(problem, point, not k) for k, point in enumerate(conditions.points))
    return ByLimits(problem, conditions) if has_end else None


class ByLimits(LimitEquations, Definition):
    """
    The one solution that meets the conditions. Building it raises if there is not just one.

    For a system, ``demands`` say what the conditions on its unknowns mean for this one.
    """

    conditions: Conditions
    _unique_formula: Expression | None = None

    def __init__(
        self, problem: Problem, conditions: Conditions, demands: Sequence[Demand] | None = None
    ) -> None:
        Definition.__init__(self, problem)
        LimitEquations.__init__(
            self, problem, conditions, demands_of(conditions) if demands is None else demands
        )
        self._is_scalar = demands is None
        # The solution outlives the assumptions under which it was found.
        self._positives = [c for c, is_strict in _facts() if is_strict] if self.parameters else []
        if not (
            len(self._places) > 1
            and (self.parameters or problem.is_elementary())
            and self._is_unique_by_formulas()
            or self._is_unique_by_balls()
        ):
            names = ", ".join(map(str, self.parameters))
            raise UndecidedConditions(
                "cannot decide whether these conditions have a unique solution: "
                + (
                    f"no basis of closed forms has known limits, so give values to {names}"
                    if names
                    else "their determinant is not told apart from zero"
                )
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(ByLimits, self.problem, self.conditions.pairs, self._positives)

    @staticmethod
    def _from_saved(problem: Problem, pairs: Iterable[Any], positives: Row) -> Definition:
        with assuming(positives):
            return ByConditions(problem, Conditions(pairs))

    def constants(self) -> list[Any]:
        return self.conditions.constants()

    def mapped(self, function: Map) -> Definition:
        with assuming([c for c in map(function, self._positives) if c.variables()]):
            return ByConditions(self.problem.mapped(function), self.conditions.mapped(function))

    @property
    def point(self) -> Expression:
        return self._base

    @cached_property
    def _links(self) -> Links:
        points = [self._base if k is None else self._charts[k].point for k in self._places]

        def across(point: Expression, field: ComplexBallField) -> list[list[Ball]]:
            k = next(k for k, chart in enumerate(self._charts) if chart.point is point)
            if self._is_end[k]:
                return self._end(k).transition(self._base, field)
            return transition(self.problem, self._base, point, field)

        return Links(self._local, points, self._numbers, across)

    def _is_unique_by_balls(self) -> bool:
        if self.parameters and len(self._places) > 1:
            return False
        try:
            if not self._local.is_consistent():
                raise self._no_solution()
            if len(self._places) == 1:
                if free := [k for k in range(self.problem.order) if k not in self._local.rows]:
                    raise FreeCoordinates(free)
                return True
            if self._is_unique_when_enlarged():
                return True
            # Links take a failure of the bounds for a lack of precision, and would hide its cause.
            for k in (k for k, is_far in enumerate(self._is_end) if is_far):
                self._end(k).basis(self._base, QUICK_PRECISIONS[0])
            if self._links.is_unique(QUICK_PRECISIONS[:1]):
                return True
        except FreeCoordinates as many:
            # Closed forms show the family best.
            with suppress(UndecidedError):
                self._is_unique_by_formulas()
            raise many_starts(self.problem, self._base, many.indices) from None
        except UndecidedError:
            if self._is_unique_by_formulas():
                return True
            raise
        return self._is_unique_by_formulas() or self._links.is_unique(QUICK_PRECISIONS[1:])

    def _is_unique_when_enlarged(self) -> bool:
        """For a right side such as `J_0(x)`: its initial values join the conditions."""
        problem, ends = (
            self.problem,
            [self._end(k) for k, is_far in enumerate(self._is_end) if is_far],
        )
        enlarged = next(filter(None, (end.enlarged for end in ends)), None)
        if enlarged is None or not self._is_scalar:
            return False
        point = ordinary_anchor(enlarged, ends[0].chart, self.conditions.points)
        pairs = forcing_conditions(problem, point, enlarged.order - problem.order)
        try:
            other = ByLimits(enlarged, Conditions([*pairs, *self.conditions.pairs]))
        except ManySolutions as many:
            raise ManySolutions(many.free) from None
        start = Coordinates(
            point, other.coordinates.entries[: problem.order], other.coordinates.numbers
        )
        jet = partial(transport(problem, start).coordinates, self._base)
        self.coordinates = coordinates_from(jet, self._base, problem.order, self.is_exact)
        return True

    def _no_solution(self) -> ValueError:
        problem, names = self.problem, [str(name) for name in self.parameters]
        points = (
            p for p in self.conditions.points if not (p.is_infinity() or problem.is_ordinary(p))
        )
        note = "".join(f"; note that {problem.x} = {p} is a singular point" for p in points)
        return no_solution(self.conditions, names, note)

    @cached_property
    def coordinates(self) -> Coordinates:
        if len(self._places) == 1:
            return Coordinates(self._base, self._local.solution(), self._numbers)
        start = self._links.coordinates()
        if not self._is_real():
            return start
        numbers = {s: n if s in self._numbers else n.real_part() for s, n in start.numbers.items()}
        return Coordinates(start.point, start.entries, numbers)

    def _is_real(self) -> bool:
        """Whether the conjugate solution meets the conditions too, and so is the same."""
        problem, constants = self.problem, self.conditions.constants()
        numbers = (as_number(c) for c in constants if not SR(c).is_infinity())
        factors = (f for d in self._demands for m in d.limits for f in [*m.factors, m.offset])
        formulas = [*problem.coefficients, problem.right_side, *factors]
        return (
            problem.is_ordinary(self._base)
            and all(number.coarse.imag().is_zero() for number in numbers)
            and all(is_real(formula, problem.x, self._base) for formula in formulas)
            and all(
                far or problem.is_ordinary(p)
                for far, p in zip(self._is_end, self._near, strict=True)
            )
        )

    def _fit(self) -> Fitted | None:
        with assuming(self._positives):
            is_start = len(self._places) == 1 and self.side == 1
            fitted = super()._fit() if is_start else self._judge.best(self._formulas())
        return fitted and fitted._replace(formula=self.conditions.with_balls(fitted.formula))

    def _formulas(self) -> Iterator[Expression]:
        if self._unique_formula is not None:
            yield self._unique_formula
        for match in self._matches():
            if match.echelon.is_consistent():
                yield match.solution()

    def _is_unique_by_formulas(self) -> bool:
        if (found := self.problem.search.within_limit(self._only_formula)) is None:
            return False
        self._unique_formula, self.divisors, entries = found
        self.coordinates = Coordinates(self._base, entries, self._numbers)
        return True

    def _only_formula(self) -> tuple[Expression, Sequence[Expression], Sequence[Expression]] | None:
        """The one solution in a full basis, what it divides by, and its exact coordinates."""
        match = next((m for m in self._matches() if len(m.formulas) > self.problem.order), None)
        if match is None:
            return None
        if not match.echelon.is_consistent():
            raise self._no_solution()
        formula = only_solution(match, self.conditions)
        exact = ByFormula(self.problem, formula).coordinates_at(self._base)
        return None if exact is None else (formula, match.echelon.divisors, exact.entries)

    def verify_formula(self, formula: Expression) -> None:
        """Prove that a closed form meets the conditions."""
        with assuming(self._positives):
            echelon = with_enough_terms(
                lambda extra: self._on_formulas([formula], extra), str(formula)
            )
        if not echelon.is_consistent():
            raise ValueError(f"{formula} does not meet the conditions")
