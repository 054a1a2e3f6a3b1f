"""The functions that equations define, behind the few questions that compounds ask of them."""

from functools import cached_property
from math import factorial
from typing import Any

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..operators import DifferentialOperator
from ..rings.operators import DefinableOperator
from ..rings.series.scalars import symbolic
from ..solving.calculus.annihilators import annihilator
from ..solving.conditions import Conditions, is_ball
from ..solving.coordinates import Coordinates
from ..solving.definitions import ByCoordinates, ByFormula, Definition
from ..solving.problem import Problem
from ..solving.systems.cyclic import dot
from ..solving.systems.states import Component
from ..solving.values.route import Values, values_of
from ..symbolic import is_solution, is_zero
from ..symbolic.cuts import FormulaDomain, proven_domain
from ..symbolic.germs.germ import Germ, Monomial
from ..symbolic.linear import eliminate
from .unknowns import Unknowns

# A formal series that has no terms from the first of these to the second is tried as a finite sum.
_SHORT, _LONG = 24, 32


class Atom:
    """A function that an equation defines. ``source`` is the object that users see."""

    is_exact = True
    # The equation with symbolic coefficients, if it is known without work.
    problem: Problem | None = None

    def __init__(self, source: Any) -> None:
        self.source = source

    @property
    def base(self) -> Expression | None:
        """The point at which the function is given by exact terms, or by conditions."""
        return None

    @property
    def formula(self) -> Expression | None:
        """The closed form, if one is found."""
        raise NotImplementedError

    @property
    def domain(self) -> FormulaDomain:
        """Where the closed form is proven to hold."""
        return self.source.formula_domain()

    @property
    def values(self) -> Values:
        """The numerical side."""
        return values_of(self.source)

    def is_same(self, other: "Atom") -> bool:
        """Whether both are defined by the very same data."""
        raise NotImplementedError

    def annihilator(self) -> DifferentialOperator:
        """An operator that kills the function."""
        return self.source.annihilator()

    def is_exact_at(self, point: Expression) -> bool:
        """Whether the germ at the point needs no continuation."""
        return self.base is not None and is_zero(self.base - point)

    def germ(self, point: Expression, order: int, unknowns: Unknowns) -> Germ:
        """The terms at the point below a degree."""

        def jet(digits: int) -> list[Any]:
            return self.values.jet(point, order, digits)

        # This refuses a singular point, which the symbols would hide.
        self.values.jet(point, 2, 2)
        terms = unknowns.computed(self, jet, order, self.is_exact)
        return Germ(((Monomial(QQ(k)), c) for k, c in enumerate(terms)), order)


class Defined(Atom):
    """A function that a definition of ``dsolve`` gives."""

    def __init__(self, source: Any, definition: Definition) -> None:
        super().__init__(source)
        self.definition, self.is_exact = definition, definition.is_exact

    @property
    def domain(self) -> FormulaDomain:
        return self.definition.domain

    @property
    def values(self) -> Values:
        return values_of(self.definition)

    def is_same(self, other: Atom) -> bool:
        return isinstance(other, type(self)) and (
            self.definition is other.definition or self.definition.has_data_of(other.definition)
        )


class Solved(Defined):
    """A solution of ``dsolve`` that is no combination, or one at a regular point."""

    problem: Problem

    def __init__(self, source: Any, definition: Definition) -> None:
        super().__init__(source, definition)
        self.problem = definition.problem
        self.is_formula = type(definition) is ByFormula

    @cached_property
    def base(self) -> Expression:
        if self.is_formula:
            return self.problem.base_point([self.definition.formula])
        return self.definition.point

    @property
    def formula(self) -> Expression | None:
        return self.definition.formula

    def annihilator(self) -> DifferentialOperator:
        return annihilator(self.problem)

    def is_exact_at(self, point: Expression) -> bool:
        if self.problem.is_deferred:
            start = self.definition.taylor_terms(point, 1)
            return start is not None and not start.numbers
        start = self.definition.coordinates_at(point)
        return start is not None and all(map(start.is_explicit, start.entries))

    def germ(self, point: Expression, order: int, unknowns: Unknowns) -> Germ:
        def balls(digits: int) -> list[Any]:
            return [ball for _, ball in self.values.local_coordinates(point, digits)]

        if self.problem.is_deferred:
            if (known := self.definition.taylor_terms(point, order)) is None:
                return super().germ(point, order, unknowns)
            terms = enumerate(unknowns.adopted(known))
            return Germ(((Monomial(QQ(k)), c) for k, c in terms), order)
        germs, start = self.problem.frame(point).germs(order), self.definition.coordinates_at(point)
        if start is None:
            entries = unknowns.computed(self, balls, self.problem.order, self.is_exact)
            entries = self._under_conditions(point, entries)
        else:
            entries = unknowns.adopted(start)
        return Coordinates(point, entries).combined(germs)

    def _under_conditions(self, point: Expression, entries: list[Expression]) -> list[Expression]:
        """The coordinates at a point, with the relations that the conditions there prescribe."""
        own = self.definition
        pairs = own.conditions.pairs if own.conditions else ()
        if isinstance(own, Component):
            pairs = tuple(
                (tuple(term[:3] for term in terms), value)
                for terms, value in own.state.pairs
                if all(term[3] == own._unknown for term in terms)
            )
        local = Conditions(
            (terms, value)
            for terms, value in pairs
            if not is_ball(value)
            and all(not p.is_infinity() and is_zero(p - point) for *_, p in terms)
        )
        if not local.pairs:
            return entries
        germs = self.problem.frame(point).germs(local.highest_derivative(0) + 1)
        rows = eliminate(local.rows([germs]), len(entries)).rows
        return [
            entry - dot(rows[k], [*entries, SR.one()]) if k in rows else entry
            for k, entry in enumerate(entries)
        ]

    def continued(self) -> "Solved":
        """The solution that starts as this formula does, and is continued across its cuts."""
        start = self.definition.coordinates
        definition = ByCoordinates(self.problem, start.point, start.entries)
        definition.formula = self.formula
        return Solved(self.source, definition)


class Series(Atom):
    """An element of a ring of power series."""

    @property
    def base(self) -> Expression:
        return SR.zero()

    @cached_property
    def formula(self) -> Expression | None:
        return self.source._formula

    def is_same(self, other: Atom) -> bool:
        return isinstance(other, Series) and self.source._node is other.source._node

    def annihilator(self) -> DifferentialOperator:
        operator = self.source.annihilator()
        return operator.symbolic() if isinstance(operator, DefinableOperator) else operator

    def germ(self, point: Expression, order: int, unknowns: Unknowns) -> Germ:
        if is_zero(point):
            terms = self.source._node.series(order).dict().items()
            return Germ(((Monomial(QQ(k)), symbolic(c)) for k, c in terms), order)
        try:
            return super().germ(point, order, unknowns)
        except ValueError:
            if self.source.depth() > 1 or self.source.parameters():
                raise
        return self.solved.germ(point, order, unknowns)

    @cached_property
    def solved(self) -> Solved:
        """The series as the solution of its annihilator, which has singular points in frames."""
        problem, zero = Problem.of(self.annihilator(), 0, None), SR.zero()
        entries = [
            symbolic(self.source._node.coefficient(int(m.degree))) if m.is_taylor() else zero
            for m in problem.frame(zero).monomials
        ]
        return Solved(self.source, ByCoordinates(problem, zero, entries))


class Formal(Atom):
    """An element of the local basis at infinity or at an irregular point, with its Borel sum."""

    problem: Problem

    def __init__(self, source: Any) -> None:
        super().__init__(source)
        self.problem = Problem.of(source.annihilator(), 0, None)

    @cached_property
    def formula(self) -> Expression | None:
        if any(k >= _SHORT for k, _ in self.source.terms(_LONG)):
            return None
        found = self.source.truncate(_SHORT)
        return found if is_solution(self.problem.coefficients, found, self.problem.x) else None

    @property
    def domain(self) -> FormulaDomain:
        centre = self.source.base_point()
        return proven_domain(self.formula, self.problem.x, 1 if centre.is_infinity() else centre)

    def is_same(self, other: Atom) -> bool:
        first, second = self.source, other.source
        return first.parent() is second.parent() and not first - second

    def germ(self, point: Expression, order: int, unknowns: Unknowns) -> Germ:
        centre = self.source.base_point()
        if not centre.is_infinity() and is_zero(point - centre):
            raise UndecidedError(
                f"{self.problem.x} = {point} is an irregular singular point: only the local "
                "solutions themselves have series there"
            )
        return super().germ(point, order, unknowns)


def taylor_derivatives(jet: list[Any], order: int) -> list[Any]:
    """The Taylor coefficients of a derivative, from those of the function."""
    return [c * (factorial(k + order) // factorial(k)) for k, c in enumerate(jet[order:])]
