r"""
The Taylor series of a function in a parameter.

Put `y = \sum y_k \epsilon^k` into `Y' = A Y + b` and its conditions: the first `y_k` solve one
block triangular system, of which they are unknowns. At a singular point, where a system has no
conditions, each `y_k` solves the scalar equation that the system gives, and its first terms are
the coefficients of Frobenius' series for generic `\epsilon`.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, reduce
from itertools import count
from math import comb, factorial
from typing import Any

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...function import Function
from ...operators.reading import read_expression
from ...operators.reading.conditions import is_finite
from ...solving import SolutionSpace
from ...solving.calculus.series import checked_length
from ...solving.conditions import initial_conditions, is_ball
from ...solving.definitions import ByCoordinates, Definition
from ...solving.pieces.definitions import Piecewise
from ...solving.problem import Problem
from ...solving.systems.space import SystemSolutionSpace
from ...solving.systems.starts import Pair
from ...solving.systems.states import Component
from ...solving.systems.system import System
from ...symbolic import derivative, is_zero, substitute
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import Germ, Monomial
from ...symbolic.pieces import has_switches
from ...symbolic.singular_arguments import is_entire
from ..atoms import Atom, Series, Solved
from ..expansions import coordinates_in, deciding_order
from ..pieces import Pieced

_MOST_TERMS = 100


class Parameter:
    """A symbol, and the value about which formulas are expanded."""

    def __init__(self, symbol: Expression, centre: Expression) -> None:
        self.symbol, self.centre = symbol, centre

    def __str__(self) -> str:
        return f"{self.symbol} = {self.centre}"

    def at_centre(self, formula: Expression) -> Expression:
        """The formula for the central value."""
        return self.terms(formula, 1)[0]

    def terms(self, formula: Expression, length: int) -> list[Expression]:
        """The first Taylor coefficients of a formula."""
        symbol = self.symbol
        if is_ball(formula) or not formula.has(symbol):
            return [formula, *[SR.zero()] * (length - 1)]
        if has_switches([formula], symbol):
            raise UndecidedError(
                f"a switching point of {formula} moves with {symbol}, so no one series holds on "
                "both sides of it: expand one of the function's pieces(a, b)"
            )
        if is_entire(formula, symbol, poles=True):
            with suppress(ValueError, ZeroDivisionError, UndecidedError):
                return self._by_derivatives(formula, length)
        germ = expand_at(formula, symbol, self.centre, length)
        if not all(m.is_taylor() or is_zero(c) for m, c in germ.terms.items()):
            raise ValueError(
                f"there is no power series at {self}, where {formula} is singular: expand at "
                "another value, or in another parameter"
            )
        return [germ[Monomial(QQ(k))] for k in range(length)]

    def _by_derivatives(self, formula: Expression, length: int) -> list[Expression]:
        terms: list[Expression] = []
        for k in range(length):
            formula = derivative(formula, self.symbol) / k if k else formula
            terms.append(substitute(formula, {self.symbol: self.centre}))
        if not all(map(is_finite, terms)):
            raise ZeroDivisionError
        return terms


def parameter_series(function: Function, name: object, centre: object, length: object) -> list[Any]:
    """The functions that multiply the first powers of ``name - centre``."""
    parameter = read_parameter(function.parameters(), function.variable(), name, centre)
    if (size := checked_length(length)) > _MOST_TERMS:
        raise ValueError(f"at most {_MOST_TERMS} terms in a parameter can be asked for")
    return series_in(function, parameter, size) if size else []


def read_parameter(
    known: Sequence[Expression], x: Expression, name: object, centre: object
) -> Parameter:
    """One of the ``known`` parameters, with an exact centre."""
    if (symbol := next((s for s in known if str(s) == str(name)), None)) is None:
        those = ", ".join(map(str, known)) or "there are none"
        raise ValueError(f"{name} is not among the parameters: {those}")
    value = read_expression(centre)
    if is_ball(value) or value.is_infinity() or value.has(x) or value.has(symbol):
        raise ValueError(f"the centre of the series must be an exact constant, not {centre}")
    return Parameter(symbol, value)


def series_in(function: Function, parameter: Parameter, length: int) -> list[Any]:
    """The first coefficients. Those of a solution are solutions."""
    compound, every = function._compound, range(length)
    of_atom = cache(lambda i: _of_atom(compound.atoms[i], parameter, length))
    if len(compound.places) == 1 and compound.expression.is_symbol() and not compound.places[0][1]:
        return of_atom(0)

    def times(first: list[Any], second: list[Any]) -> list[Any]:
        return [sum(first[j] * second[k - j] for j in range(k + 1)) for k in every]

    def power(series: list[Any], n: int) -> list[Any]:
        if n > 0:
            return reduce(times, [series] * n)
        if not series[0]:
            raise ValueError(f"a divisor vanishes at {parameter}: expand at another value")
        inverse = [~series[0]]
        for k in every[1:]:
            inverse.append(-inverse[0] * sum(series[k - j] * inverse[j] for j in range(k)))
        return power(inverse, -n)

    return compound.fold(
        lambda i, k: [function._common(y).derivative(k) for y in of_atom(i)],
        lambda formula: [function._common(c) for c in parameter.terms(formula, length)],
        lambda first, second: [a + b for a, b in zip(first, second, strict=True)],
        times,
        power,
    )


def _of_atom(atom: Atom, parameter: Parameter, length: int) -> list[Any]:
    source = atom.source
    if not any(str(s) == str(parameter.symbol) for s in source.parameters()):
        return [source, *[source._common(0)] * (length - 1)]
    atom = atom.solved if isinstance(atom, Series) else atom
    if isinstance(atom, Solved) and atom.is_formula:
        return [source._common(c) for c in parameter.terms(atom.formula, length)]
    if not isinstance(atom, Solved | Pieced):
        raise UndecidedError("a formal solution has no series in a parameter")
    name = getattr(source.parent(), "_unknown", "y")
    definition = atom.definition
    if (posed := _posed(definition, name)) is None:
        return _from_singular_point(definition, name, parameter, length)
    system, pairs, unknown = posed
    solutions = solutions_of(system, pairs, parameter, length)
    return [solution[k * len(system.unknowns) + unknown] for k, solution in enumerate(solutions)]


def solutions_of(
    system: System, pairs: Sequence[Pair], parameter: Parameter, length: int
) -> list[Any]:
    """For each `k`, the solution whose unknowns are the coefficients up to the `k`-th."""
    size = len(system.unknowns)
    return [
        SystemSolutionSpace._of(chain)._meeting(_chained_pairs(pairs, size, parameter, k), chain)
        for k in range(1, length + 1)
        for chain in [_chained(system, parameter, k)]
    ]


def _posed(definition: Definition, name: str) -> tuple[System, Sequence[Pair], int] | None:
    """A system with its conditions and the index of the unknown, unless the start is singular."""
    if isinstance(definition, Component):
        return definition.state.system, definition.state.pairs, definition._unknown
    if isinstance(definition, Piecewise):
        medium = definition.patchwork.medium
        system = medium.source if medium.is_system else _companion(medium.source, name)
        return system, definition.patchwork.pairs, definition.unknown
    problem, conditions = definition.problem, definition.conditions
    if conditions is None or len(conditions.points) == 1 and not conditions.points[0].is_infinity():
        start = definition.coordinates
        if not problem.is_ordinary(start.point):
            return None
        if conditions is None:
            _require_explicit(definition)
            values = [factorial(k) * entry for k, entry in enumerate(start.entries)]
            conditions = initial_conditions(start.point, values)
    pairs = [([(*term, 0) for term in terms], value) for terms, value in conditions.pairs]
    return _companion(problem, name), pairs, 0


def _require_explicit(definition: Definition) -> None:
    if not all(map(definition.coordinates.is_explicit, definition.coordinates.entries)):
        raise UndecidedError("the first terms of this function are not known exactly")


def _companion(problem: Problem, name: str) -> System:
    *lower, lead = problem.coefficients
    order, zero = problem.order, SR.zero()
    matrix = [[SR(int(j == i + 1)) for j in range(order)] for i in range(order - 1)]
    matrix.append([-c / lead for c in lower])
    forcing = [*[zero] * (order - 1), problem.right_side / lead]
    return System.of(matrix, forcing, problem.x, ((name, order),), problem.timeout)


def _chained(system: System, parameter: Parameter, length: int) -> System:
    every = range(length)
    entries = [[parameter.terms(entry, length) for entry in row] for row in system.matrix]
    matrix = [
        [entry[k - j] if j <= k else SR.zero() for j in every for entry in row]
        for k in every
        for row in entries
    ]
    rights = [parameter.terms(b, length) for b in system.forcing]
    taken = {str(s) for entry in system.entries for s in entry.variables()}
    joint = next(
        joint
        for joint in ("_" * n for n in count(1))
        if not any(f"{name}{joint}{k}" in taken for name, _ in system.unknowns for k in every)
    )
    unknowns = tuple((f"{name}{joint}{k}", n) for k in every for name, n in system.unknowns)
    return System.of(
        matrix, [b[k] for k in every for b in rights], system.x, unknowns, system.timeout
    )


def _chained_pairs(
    pairs: Sequence[Pair], size: int, parameter: Parameter, length: int
) -> list[Pair]:
    result: list[Pair] = []
    for terms, value in pairs:
        # A point that moves brings higher derivatives at its central place.
        spread = [
            (
                parameter.terms(c * (p - point) ** j / factorial(j) if j else c, length),
                k + j,
                point,
                i,
            )
            for c, k, p, i in terms
            for point in [parameter.at_centre(p)]
            for j in range(length if p.has(parameter.symbol) else 1)
        ]
        values = (
            [value, *[SR.zero()] * length] if is_ball(value) else parameter.terms(SR(value), length)
        )
        for n in range(length):
            row = [
                (factors[n - m], k, point, m * size + i)
                for factors, k, point, i in spread
                for m in range(n + 1)
                if not factors[n - m].is_trivial_zero()
                or m == n
                and all(f.is_trivial_zero() for f in factors)
            ]
            result.append((row, values[n]))
    return result


def _from_singular_point(
    definition: Definition, name: str, parameter: Parameter, length: int
) -> list[Any]:
    _require_explicit(definition)
    problem, start = definition.problem, definition.coordinates
    point, x = start.point, problem.x
    # Frobenius' series converges uniformly only if no other singular point comes near.
    lead = expand_at(problem.cleared[0][-1], x, point, problem.order + 8).without_hidden_zeros()
    if point.has(parameter.symbol) or is_zero(parameter.at_centre(lead.factored()[0])):
        raise ValueError(
            f"the singular point {x} = {point} changes at {parameter}: expand at another value"
        )
    result = []
    for k in range(length):
        own = _chained(_companion(problem, name), parameter, k + 1).eliminated(k)
        frame = own.frame(point)
        # Exponents that depend on the parameter are counted from their rational parts.
        moved = (
            Monomial.of(parameter.at_centre(m.exponent())).degree - m.degree
            for m in problem.frame(point).monomials
        )
        order = (
            max(deciding_order(frame), deciding_order(problem.frame(point)))
            + int(max(map(abs, moved)))
            + 2
        )
        germ = start.combined(problem.frame(point).germs(order))
        entries = coordinates_in(frame, _coefficient(germ, parameter, k))
        result.append(SolutionSpace._of(own, name)._solution(ByCoordinates(own, point, entries)))
    return result


def _coefficient(germ: Germ, parameter: Parameter, k: int) -> Germ:
    r"""The coefficient of `\epsilon^k`, with `t^{e + d} = t^e \sum d^j \log(t)^j/j!`."""
    terms = []
    for m, c in germ.terms.items():
        exponent = parameter.at_centre(m.exponent())
        change = m.exponent() - exponent
        for j in range(k + 1 if change.has(parameter.symbol) else 1):
            factor = parameter.terms(c * change**j if j else c, k + 1)[k] * comb(m.log + j, j)
            terms.append((Monomial.of(exponent, m.log + j), factor))
    return Germ(terms)


def system_series(solution: Any, name: object, centre: object, length: object) -> list[Any]:
    """The coefficients of a system's solution, each as a tuple with a function for each unknown."""
    parameter = read_parameter(solution.parameters(), solution.variable(), name, centre)
    size = checked_length(length)
    columns = [series_in(y, parameter, size) if size else [] for y in solution]
    return list(zip(*columns, strict=True))
