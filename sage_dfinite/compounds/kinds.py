"""Every kind of function object as a compound."""

from functools import reduce
from operator import add
from typing import Any

from sage.rings.infinity import Infinity
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..function import Function
from ..local import LocalSolution, LocalSolutionSpace
from ..local.embeddings import as_expression, is_zero_number
from ..operators.reading import read_expression
from ..operators.substitutions import Map
from ..rings import DefinableFunction
from ..solving.definitions import ByCoordinates, Definition, parts_of
from ..solving.equation import rough_function
from ..solving.formulas.branches import simple_point
from ..solving.pieces.definitions import Piecewise
from ..solving.problem import Problem
from ..symbolic import is_zero
from ..symbolic.pieces import has_switches
from .atoms import Atom, Formal, Series, Solved
from .compound import Compound, symbol
from .pieces import Pieced


def read_compound(source: object, x: Expression) -> Compound:
    """The compound of a function object, a formula or a number, in the variable ``x``."""
    if isinstance(source, Function):
        if str(source.variable()) != str(x):
            raise TypeError(f"one function is in {source.variable()}, and the other in {x}")
        return source._compound
    formula = read_expression(source, x)
    if formula.is_relational() or formula.has(SR(Infinity)) or formula.is_infinity():
        raise TypeError(f"{formula} is not a function")
    if not has_switches([formula], x) and (rough := rough_function([formula], x)) is not None:
        raise ValueError(f"{rough} is not analytic")
    return Compound(x, formula)


def compound_of(function: Any) -> Compound:
    """The compound of a solution, a ring's element or a local solution."""
    x = function.variable()
    terms = (Compound(x, c * symbol(0, 0), [atom]) for c, atom in _atoms(function))
    return reduce(lambda a, b: a.combined(b, add), terms, Compound(x, SR.zero()))


def _atoms(function: Any) -> list[tuple[Expression, Atom]]:
    if isinstance(function, DefinableFunction):
        return [(SR.one(), Series(function))]
    if isinstance(function, LocalSolution):
        return _local_atoms(function)
    own = function._definition
    return [
        (c, _solved(function if part is own else function.parent()._solution(part), part))
        for c, part in parts_of(own)
    ]


def _solved(source: Function, definition: Definition) -> Atom:
    if isinstance(definition, Piecewise):
        return Pieced(source, definition)
    return Solved(source, definition)


def _local_atoms(function: LocalSolution) -> list[tuple[Expression, Atom]]:
    space = function.parent()
    pairs = zip(function.coordinates(), space.basis(), strict=True)
    if not space._is_regular_and_finite():
        return [(as_expression(c), Formal(y)) for c, y in pairs if not is_zero_number(c)]
    problem = Problem.of(space.operator(), 0, None)
    by_position = dict(zip(frame_positions(space, problem), function.coordinates(), strict=True))
    entries = [as_expression(by_position[k]) for k in range(problem.order)]
    return [(SR.one(), Solved(function, ByCoordinates(problem, space._centre(), entries)))]


def frame_positions(space: LocalSolutionSpace, problem: Problem) -> list[int]:
    """For each element of a local basis, the index of its first term among a frame's."""
    monomials = problem.frame(space._centre()).monomials
    positions = [
        k
        for member in space._members
        for k, m in enumerate(monomials)
        if member.log_power == m.log and is_zero(as_expression(member.exponent) - m.exponent())
    ]
    if sorted(positions) != list(range(problem.order)):
        raise UndecidedError(f"cannot compare the exponents at {problem.x} = {space._centre()}")
    return positions


def base_point(compound: Compound) -> Expression:
    """The base point of the first atom. A formula gives way to an atom that has initial data."""
    atoms = [atom for atom in compound.atoms if atom.base is not None]
    atoms.sort(key=lambda atom: isinstance(atom, Solved) and atom.is_formula)
    if atoms:
        return atoms[0].base
    if compound.atoms:
        return compound.atoms[0].source.base_point()
    if has_switches([compound.expression], compound.x):
        return SR.zero()
    return simple_point([compound.expression], compound.x)


def mapped(compound: Compound, function: Map) -> Compound:
    """The compound after a substitution in the parameters."""
    compound = compound.like(function(compound.expression))
    sources = [atom.source for atom in compound.atoms]
    images = {i: y._mapped(function)._compound for i, y in enumerate(sources) if y.parameters()}
    return compound.replaced(images)
