"""A compound as a power series of the rings, which decide identities with any coefficients."""

from contextlib import suppress
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..rings import DFiniteRing
from ..rings.algebra import closures
from ..rings.algebra.initial_values import Equation
from ..rings.conversion.expressions import NotAnalytic, without_denominators
from ..rings.series.nodes import Node
from ..rings.series.scalars import Z, constant
from ..solving.problem import Problem
from ..symbolic import is_zero, substitute
from .annihilators import annihilator
from .atoms import Series
from .compound import Compound
from .expansions import deciding_order, germ_of
from .formulas import closed_at
from .pieces import has_pieces
from .unknowns import Unknowns


class _Quotient(NamedTuple):
    top: Node
    bottom: Node

    def plus(self, other: "_Quotient") -> "_Quotient":
        if self.bottom is other.bottom:
            return _Quotient(self.top + other.top, self.bottom)
        top = self.top * other.bottom + other.top * self.bottom
        return _Quotient(top, self.bottom * other.bottom)

    def times(self, other: "_Quotient") -> "_Quotient":
        return _Quotient(self.top * other.top, self.bottom * other.bottom)

    def power(self, n: int) -> "_Quotient":
        return _Quotient(self[n < 0] ** abs(n), self[n >= 0] ** abs(n))


class Shifted:
    """Functions as power series in the distance from a point, with constants in a field."""

    def __init__(self, x: Expression, point: Expression, constants: Any = SR) -> None:
        self._x, self._point, self._constants = x, point, constants
        self.unknowns = Unknowns()

    def _cleared(self, formulas: list[Expression]) -> list[Node]:
        moved = [substitute(formula, {self._x: Z + self._point}) for formula in formulas]
        return without_denominators(moved, self._constants)

    def of_solution(self, compound: Compound, problem: Problem) -> Node:
        """The series of a compound that is known to solve the equation."""
        *coefficients, right_side = self._cleared([*problem.coefficients, problem.right_side])
        equation, frame = Equation(coefficients, right_side), problem.frame(self._point)
        order = max(deciding_order(frame), 1)
        germ = germ_of(compound, self._point, order, self.unknowns)
        if not all(m.is_taylor() or is_zero(c) for m, c in germ.terms.items()):
            raise NotAnalytic("it has a pole, a logarithm or a branch point")
        terms = {int(m.degree): c for m, c in germ.terms.items() if m.is_taylor()}
        if self._constants is not SR and any(map(self.unknowns.occur_in, terms.values())):
            raise ValueError("the function has no exact Taylor coefficients at 0")
        return equation.solution(
            {k: constant(terms.get(k, SR.zero()), self._constants) for k in range(order)}
        )

    def quotient(self, compound: Compound) -> _Quotient:
        """A numerator and a denominator, if each atom is a power series."""
        one, nodes = self._cleared([SR.one()])[0], []
        for atom in compound.atoms:
            if isinstance(atom, Series) and is_zero(self._point):
                nodes.append(atom.source._node)
            else:
                problem = atom.problem or Problem.of(atom.annihilator(), 0, None)
                nodes.append(self.of_solution(Compound.of_atom(self._x, atom), problem))

        def derived(index: int, order: int) -> Node:
            return derived(index, order - 1).derivative() if order else nodes[index]

        return compound.fold(
            lambda i, k: _Quotient(derived(i, k), one),
            lambda formula: _Quotient(*self._cleared([formula, SR.one()])),
            _Quotient.plus,
            _Quotient.times,
            _Quotient.power,
        )


def series_in(function: Any, ring: Any) -> Node:
    """The function as a power series at 0, for one of the rings."""
    x, zero, compound = function.variable(), SR.zero(), function._compound
    if str(x) != ring.variable_name():
        raise ValueError(f"the function is in {x}, and the ring in {ring.variable_name()}")
    if has_pieces(compound):
        raise ValueError("a function with pieces is no power series: take one of its pieces(a, b)")
    compound = closed_at(compound, zero)
    if compound is None:
        raise ValueError("the function has neither exact initial values at 0 nor a closed form")
    shifted = Shifted(x, zero, ring.constants())
    try:
        try:
            node = closures.divide(*shifted.quotient(compound))
        except ValueError:
            # Logarithms, roots and foreign constants of the parts may cancel in the whole.
            node = shifted.of_solution(compound, Problem.of(annihilator(compound), 0, None))
    except (NotAnalytic, ZeroDivisionError, UndecidedError) as error:
        raise ValueError(f"the function is no known power series at {x} = 0: {error}") from None
    if not ring._has_constants(node.field):
        raise ValueError(f"the constants of the function do not lie in {ring.constants()}")
    return node


def as_series(function: Any) -> Any:
    """The function in the lowest ring that holds it, over the rational numbers if possible."""
    rational, symbolic = (DFiniteRing(K, function.variable()) for K in (QQ, SR))
    with suppress(ValueError):
        return rational._holding(series_in(function, rational))
    return symbolic._holding(series_in(function, symbolic))
