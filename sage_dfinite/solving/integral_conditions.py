r"""
Conditions that are integrals.

The integral `\int_a^b w y^{(k)}` is `z(b)` for a new unknown with `z' = w y^{(k)}` and `z(a) = 0`.
So the problem is a system with conditions at points, and has all that systems have.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..operators.substitutions import symbols_in
from ..saving import saved
from ..symbolic.pieces.points import is_interval
from .conditions import is_ball, mapped_pairs
from .coordinates import Coordinates
from .definitions import Definition, Map
from .formulas.domains import Fitted
from .pieces.definitions import Piecewise
from .pieces.smooth import Pair, companion
from .printing import conditions_text, equation_text, in_latex
from .problem import Problem
from .systems.space import SystemSolutionSpace
from .systems.system import System
from .values.sources import source_of


def unknowns_with_integrals(system: System, pairs: Sequence[Pair]) -> list[Definition]:
    """The unknowns of the one solution of a system that meets the conditions."""
    terms = [term for terms, _ in pairs for term in terms if is_interval(term[2])]
    count, known, zero = len(terms), len(system.unknowns), SR.zero()
    matrix = [[*row, *[zero] * count] for row in system.matrix]
    forcing, starts, moved = list(system.forcing), list[Pair](), list[Pair]()
    for old, value in pairs:
        moved.append((new := [], value))
        for c, k, point, unknown in old:
            if not is_interval(point):
                new.append((c, k, point, unknown))
                continue
            (weight, _, start, end), index = point.operands(), known + len(starts)
            row, offset = system.derivative_at(unknown, k, system.x)
            matrix.append([*(weight * entry for entry in row), *[zero] * count])
            forcing.append(weight * offset)
            # The unknown starts at a finite end, if there is one.
            sign = -1 if start.is_infinity() else 1
            start, end = (start, end)[::sign]
            starts.append(([(SR.one(), 0, start, index)], zero))
            new.append((sign * c, 0, end, index))
    unknowns = (*system.unknowns, *((f"integral{k + 1}", 1) for k in range(count)))
    larger = System.of(matrix, forcing, system.x, unknowns, system.timeout)
    plain = [pair for pair in moved if all(term[3] < known for term in pair[0])]
    others = [pair for pair in moved if any(term[3] >= known for term in pair[0])]
    solution = SystemSolutionSpace._of(larger)._meeting([*plain, *starts, *others], larger)
    return list(solution._definitions[:known])


def by_integrals(problem: Problem, name: str, pairs: Sequence[Any]) -> Definition:
    """The one solution of an equation that meets the conditions."""
    indexed = [([(*term, 0) for term in terms], value) for terms, value in pairs]
    rows = companion(problem.coefficients, problem.right_side)
    system = System.of(*rows, problem.x, ((name, problem.order),), problem.timeout)
    (inner,) = unknowns_with_integrals(system, indexed)  # type: ignore[arg-type]
    kind = _InPieces if isinstance(inner, Piecewise) else ByIntegrals
    return kind(problem, name, pairs, inner)


class ByIntegrals(Definition):
    """The first unknown, ``inner``, of the larger system, as a solution of its own equation."""

    def __init__(self, problem: Problem, name: str, pairs: Sequence[Any], inner: Any) -> None:
        self.problem, self._name, self.pairs, self.inner = problem, name, list(pairs), inner
        self.is_exact = inner.is_exact
        exact = (c for c in self.constants() if not is_ball(c))
        self.parameters = list(symbols_in([*exact, *problem.parameters], problem.x))

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(ByIntegrals, self.problem, self._name, self.pairs)

    _from_saved = staticmethod(by_integrals)

    @property
    def point(self) -> Expression:
        return self.inner.point

    @cached_property
    def coordinates(self) -> Coordinates:
        return self.inner.coordinates

    @cached_property
    def fitted(self) -> Fitted | None:
        return self.inner.fitted

    def name(self, show: Callable[[Any], str]) -> str:
        say = (lambda words: rf"\text{{{words}}}") if show is in_latex else str
        indexed = [([(c, k, p, 0) for c, k, p in terms], value) for terms, value in self.pairs]
        equation = equation_text(self.problem, self._name, show)
        conditions = conditions_text(indexed, [self._name], show)
        return say("Solution of ") + equation + say(" with ") + conditions

    def constants(self) -> list[Any]:
        return [z for terms, value in self.pairs for c, _, p in terms for z in (c, p, value)]

    def _shape(self) -> list[list[int]]:
        return [[k for _, k, _ in terms] for terms, _ in self.pairs]

    def mapped(self, function: Map) -> Definition:
        pairs = mapped_pairs(self.pairs, function)
        return by_integrals(self.problem.mapped(function), self._name, pairs)


class _InPieces(ByIntegrals, Piecewise):
    def __init__(self, problem: Problem, name: str, pairs: Sequence[Any], inner: Any) -> None:
        Piecewise.__init__(self, inner.patchwork, 0)
        ByIntegrals.__init__(self, problem, name, pairs, inner)


source_of.register(ByIntegrals, lambda definition: source_of(definition.inner))
