"""
The ways in which one solution is singled out.

A definition knows its equation, a base point, the coordinates there, and perhaps a closed form.
Only asking for the ``formula`` starts the search for closed forms.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from operator import and_
from typing import Any

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..saving import saved
from ..symbolic import is_zero, tidy
from ..symbolic.cuts import FormulaDomain, everywhere, proven_domain
from ..symbolic.singular_arguments import is_entire
from ..symbolic.trees import has_integrals
from .conditions import Conditions, is_ball
from .coordinates import Coordinates
from .decay import Decay
from .formulas.domains import Fitted
from .formulas.matching import closed_form_pivots, coordinates_of, formula_with
from .problem import Problem
from .values.transport import Transport, transport

Map = Callable[[Expression], Expression]


class Definition:
    """One solution of ``problem``."""

    conditions: Conditions | None = None
    divisors: Sequence[Expression] = ()

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @cached_property
    def coordinates(self) -> Coordinates:
        """The coordinates at the base point."""
        raise NotImplementedError

    @property
    def point(self) -> Expression:
        """The base point."""
        return self.coordinates.point

    def taylor_terms(self, point: Expression, length: int) -> Coordinates | None:
        """The first Taylor coefficients, if they are known exactly without the equation."""
        return None

    @cached_property
    def formula(self) -> Expression | None:
        """The closed form, if one is found."""
        return None if self.fitted is None else self.fitted.formula

    @cached_property
    def domain(self) -> FormulaDomain:
        """Where the closed form is proven to be the solution."""
        if self.fitted is None:
            raise UndecidedError("no closed form was found: see explain()")
        return self.fitted.domain

    @cached_property
    def fitted(self) -> Fitted | None:
        """The closed form with its domain, within the time limit."""
        return self.problem.search.within_limit(self._fit)

    def _fit(self) -> Fitted | None:
        start = self.coordinates
        return formula_with(self.problem, start.point, list(start.entries))

    def coordinates_at(self, point: Expression) -> Coordinates | None:
        """The coordinates at a point, if they are known without continuation or a search."""
        return self.coordinates if is_zero(self.point - point) else None

    @cached_property
    def transport(self) -> Transport:
        """The continuation from the base point."""
        return transport(self.problem, self.coordinates)

    def decay(self, point: Expression, side: int) -> Decay | None:
        """The promise to decay at the end on one side of an interval, if there is one."""
        return None

    def explanation(self) -> str | None:
        """A better account than that of the search for closed forms, if there is one."""
        return None

    def name(self, show: Callable[[Any], str]) -> str | None:
        """A better description than the equation and its initial values, if there is one."""
        return None

    def constants(self) -> list[Any]:
        """The expressions that single out the solution."""
        return [self.coordinates.point, *self.coordinates.entries]

    def has_data_of(self, other: "Definition") -> bool:
        """Whether both are defined by the very same exact data, as a copy is."""
        if type(self) is not type(other) or self.problem.unlimited is not other.problem.unlimited:
            return False
        if not (self.is_exact and other.is_exact) or self._shape() != other._shape():
            return False
        pairs = zip(self.constants(), other.constants(), strict=True)
        return all(a.is_trivially_equal(b) for a, b in pairs)

    def _shape(self) -> list[list[int]]:
        pairs = self.conditions.pairs if self.conditions else ()
        return [[k for _, k, _ in terms] for terms, _ in pairs]

    def mapped(self, function: Map) -> "Definition":
        """The solution after a substitution in the parameters."""
        problem, start = self.problem.mapped(function), self.coordinates
        point = function(start.point)
        old, new = self.problem.frame(start.point).monomials, problem.frame(point).monomials
        if old != new:
            raise ValueError(f"these values change the exponents at {point}: solve anew")
        return ByCoordinates(problem, point, [function(entry) for entry in start.entries])

    @cached_property
    def is_exact(self) -> bool:
        """Whether no ball takes part in the definition."""
        return not any(map(is_ball, self.constants()))

    @cached_property
    def parameters(self) -> list[Expression]:
        """The symbols that need values before the solution has any."""
        expressions = [c for c in self.constants() if isinstance(c, Expression)]
        symbols = {str(s): s for e in expressions for s in e.free_variables()}
        symbols.update((str(s), s) for s in self.problem.parameters)
        return [symbols[name] for name in sorted(symbols) if name != str(self.problem.x)]


class ByCoordinates(Definition):
    """The solution with exact coordinates at a point."""

    def __init__(self, problem: Problem, point: Any, entries: Iterable[Any]) -> None:
        super().__init__(problem)
        self.coordinates = Coordinates(SR(point), [SR(entry) for entry in entries])

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(ByCoordinates, self.problem, self.coordinates.point, self.coordinates.entries)

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return ByCoordinates(*data)


class ByFormula(Definition):
    """
    A verified closed form, on its principal branches.

    An antiderivative in it is the one that vanishes at the base point.
    """

    formula: Expression

    def __init__(self, problem: Problem, formula: Expression) -> None:
        super().__init__(problem)
        self.formula = formula

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(ByFormula, self.problem, self.formula)

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return ByFormula(*data)

    @cached_property
    def domain(self) -> FormulaDomain:
        # The formula defines the function, so it lacks nothing: this is where it is analytic.
        x = self.problem.x
        if is_entire(self.formula, x, poles=True):
            return everywhere(x)
        domain = proven_domain(self.formula, x, self.problem.base_point([self.formula]))
        return replace(domain, _is_complete=True)

    @cached_property
    def coordinates(self) -> Coordinates:
        point = self.problem.base_point([self.formula])
        return Coordinates(point, coordinates_of(self.problem, self.formula, point))

    def coordinates_at(self, point: Expression) -> Coordinates | None:
        if has_integrals(self.formula):
            return super().coordinates_at(point)
        try:
            return Coordinates(point, coordinates_of(self.problem, self.formula, point))
        except UndecidedError:
            return None

    def constants(self) -> list[Any]:
        return [self.formula]

    def mapped(self, function: Map) -> Definition:
        problem = self.problem.mapped(function)
        try:
            formula = function(self.formula)
        except (ValueError, ZeroDivisionError):
            formula = SR("NaN")
        if not problem.is_solved_by(formula):
            raise ValueError(f"{self.formula} degenerates for these values: solve anew")
        return ByFormula(problem, formula)


class Complement(Definition):
    """One of the solutions with unit coordinates that complete the closed forms to a basis."""

    def __init__(self, problem: Problem, index: int) -> None:
        super().__init__(problem)
        self._index = index
        self.fitted = None

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(ByCoordinates, self.problem, self.coordinates.point, self.coordinates.entries)

    @cached_property
    def coordinates(self) -> Coordinates:
        (point, pivots), every = closed_form_pivots(self.problem), range(self.problem.order)
        free = [k for k in every if k not in pivots][self._index]
        return Coordinates(point, [SR(int(k == free)) for k in every])


class Combination(Definition):
    """A linear combination of solutions with the same operator. Each keeps its own base point."""

    def __init__(self, problem: Problem, parts: Iterable[tuple[Expression, Definition]]) -> None:
        super().__init__(problem)
        sums: dict[Definition, Expression] = {}
        for factor, definition in parts:
            for c, part in parts_of(definition):
                part = next((known for known in sums if known.has_data_of(part)), part)
                sums[part] = sums.get(part, SR.zero()) + factor * c
        self.parts = [(c, part) for part, c in sums.items() if not c.is_trivial_zero()]

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Combination, self.problem, self.parts)

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return Combination(*data)

    @cached_property
    def formula(self) -> Expression | None:
        formulas = [part.formula for _, part in self.parts]
        if any(formula is None for formula in formulas):
            return None
        terms = (c * formula for (c, _), formula in zip(self.parts, formulas, strict=True))
        return tidy(sum(terms, SR.zero()), self.problem.x)

    @cached_property
    def domain(self) -> FormulaDomain:
        return reduce(and_, (part.domain for _, part in self.parts), everywhere(self.problem.x))

    def coordinates_at(self, point: Expression) -> Coordinates | None:
        entries = [SR.zero()] * self.problem.order
        for c, part in self.parts:
            local = part.coordinates_at(point)
            if local is None or not all(map(local.is_explicit, local.entries)):
                return None
            entries = [a + c * b for a, b in zip(entries, local.entries, strict=True)]
        return Coordinates(point, entries)

    def constants(self) -> list[Any]:
        return [z for c, part in self.parts for z in (c, *part.constants())]

    def mapped(self, function: Map) -> Definition:
        parts = [(function(c), part.mapped(function)) for c, part in self.parts]
        return Combination(self.problem.mapped(function), parts)


def shortfall(definition: Definition) -> FormulaDomain | None:
    """The domain of the closed form, unless it is complete."""
    parts = (part for _, part in parts_of(definition) if type(part) is not ByFormula)
    return None if all(part.domain.is_complete() for part in parts) else definition.domain


def parts_of(definition: Definition) -> Sequence[tuple[Expression, Definition]]:
    """The solution as a linear combination of others, none of which is one."""
    return definition.parts if isinstance(definition, Combination) else [(SR.one(), definition)]


def base_point(definition: Definition) -> Expression:
    """The point at which paths start. A formula gives way to a part that has conditions."""
    parts = sorted((part for _, part in parts_of(definition)), key=lambda p: type(p) is ByFormula)
    return parts[0].point if parts else definition.problem.base_point()
