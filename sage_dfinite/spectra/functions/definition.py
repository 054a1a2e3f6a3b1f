"""An eigenfunction as an ordinary solution, whose equation and initial values hold constants."""

from collections.abc import Sequence
from functools import cached_property
from math import factorial, floor
from typing import Any, NamedTuple

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...numerics.arithmetic.balls import Ball, ball_field, dot, log_radius, unbounded
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...operators.reading import differential_operator
from ...saving import saved
from ...solving import SolutionSpace, SystemSolutionSpace
from ...solving.conditions import Conditions
from ...solving.coordinates import Coordinates
from ...solving.decay import Decay
from ...solving.definitions import ByCoordinates, Definition
from ...solving.pieces.definitions import OnPiece, Piecewise
from ...solving.pieces.patchwork import Patchwork
from ...solving.printing import in_latex
from ...solving.problem import Problem
from ...solving.systems.system import System
from ...solving.values.accuracy import accurately, bits_of
from ...solving.values.companions import basis_walker
from ...solving.values.transport import Transport, transport
from ...symbolic.germs.germ import ONE
from ...symbolic.pieces import precedes
from ...symbolic.tails.scales import sign_of
from ..ends import DecayingEnd, End, PowerEnd, SingularEnd
from ..problem import EigenProblem, Show, is_same_point
from .envelopes import Envelopes


class Source(NamedTuple):
    """``problem`` has the eigenvalue put in. ``level`` is that of the ends, if it is a real one."""

    pair: Any
    problem: EigenProblem
    ends: Sequence[End | None]
    level: Expression | None


class _OfPair(Definition):
    """What is known of an eigenfunction because it is one."""

    source: Source

    def _adopt(self, source: Source, left: Expression, right: Expression) -> None:
        """Take over the conditions and the singular ends that lie between two points."""

        def holds(point: Expression) -> bool:
            return not (precedes(point, left) or precedes(right, point))

        self.source, self.fitted = source, None
        own = [terms for terms in source.problem.conditions if all(holds(p) for *_, p in terms)]
        self.conditions = Conditions((terms, 0) for terms in own)
        self.ends = [e for e in source.ends if isinstance(e, SingularEnd) and holds(e.point)]

    def __reduce__(self) -> tuple[object, ...]:
        return saved(Eigenfunction, self.source.pair)

    def explanation(self) -> str:
        return str(self.source.pair.explain())

    def name(self, show: Show) -> str:
        words = r"\text{Eigenfunction for }" if show is in_latex else "Eigenfunction for "
        return words + self.source.pair._title(show)

    def decay(self, point: Expression, side: int) -> Decay | None:
        for end in self.ends if self.source.level is not None else ():
            if (
                isinstance(end, DecayingEnd)
                and end.side == side
                and is_same_point(end.point, point)
            ):
                return Envelopes(self, end, self.source.level)
        return None


class Eigenfunction(_OfPair, ByCoordinates):
    """That of a smooth equation, from `Y` at the centre."""

    def __init__(
        self, source: Source, problem: Problem, centre: Expression, state: Sequence[Expression]
    ) -> None:
        entries = [entry / factorial(k) for k, entry in enumerate(state)]
        super().__init__(problem, centre, entries)
        # As symbols, the initial values come out as balls in series.
        symbols = [SR.symbol(f"normalised_value_{k}") for k in range(len(entries))]
        numbers = dict(zip(symbols, map(as_number, entries), strict=True))
        self.coordinates, self._data = Coordinates(centre, symbols, numbers), [centre, *entries]
        self._adopt(source, *source.problem.interval)

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return data[0].eigenfunction()._definition

    def constants(self) -> list[Expression]:
        return self._data

    @cached_property
    def transport(self) -> Transport:
        return _UpToTheEnds(self, transport(self.problem, self.coordinates))

    def limit(self, end: SingularEnd, digits: int) -> Ball:
        """
        The limit at a singular end. Continuation cannot see that the other solution is absent.
        """
        if not isinstance(end, PowerEnd) or sign_of(end.exponent):
            return accurately(lambda _, field: [field.zero()], digits, True)[0]
        monomials = self.problem.frame(end.point).monomials
        limit = self.transport.coordinates(end.point, digits)[monomials.index(ONE)]
        return limit if self.source.level is None else limit.real()


class _UpToTheEnds:
    def __init__(self, function: Eigenfunction, inner: Transport) -> None:
        self._function, self._inner = function, inner
        self.coordinates = inner.coordinates

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        """Over a ball, from its middle: from afar, a growing solution would swamp this one."""
        if point.is_exact or route:
            return self._inner.jet(point, length, digits, route)
        problem, ball = self._function.problem, point.ball(ball_field(bits_of(digits)))
        for end in self._function.ends:
            if not end.point.is_infinity() and ball.overlaps(
                as_number(end.point).ball(ball.parent())
            ):
                raise ValueError(f"the ball meets the singular point {end.point}")
        middle = Gaussian.near(ball, 6 - floor(max(log_radius(ball), -4 * digits)))
        start = self._inner.jet(middle, problem.order, digits)
        jets = basis_walker(problem, SR(middle.source)).jets([point], length, bits_of(digits) + 32)
        if jets is None:
            return [unbounded(ball.parent())] * length
        field = jets[0][0].base_ring()
        return [dot(term[0], map(field, start)) for term in jets[0]]

    def _end_at(self, point: Number) -> SingularEnd | None:
        finite = (end for end in self._function.ends if not end.point.is_infinity())
        return next(
            (e for e in finite if point.is_exact and (point - as_number(e.point)).is_zero()), None
        )

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        ends = [None if route else self._end_at(point) for point in points]
        inside = [point for point, end in zip(points, ends, strict=True) if end is None]
        balls = iter(inside and self._inner.values(inside, digits, route))
        return [next(balls) if end is None else self._function.limit(end, digits) for end in ends]


class _InPieces(_OfPair, Piecewise):
    def __init__(self, source: Source, patchwork: Patchwork) -> None:
        super().__init__(patchwork, 0)
        self._adopt(source, *source.problem.interval)

    def on_piece(self, index: int) -> Definition:
        if index not in self._pieces:
            self._pieces[index] = _OnePiece(self, index)
        return self._pieces[index]


class _OnePiece(_OfPair, OnPiece):
    name = OnPiece.name

    def __init__(self, whole: _InPieces, index: int) -> None:
        super().__init__(whole, index)
        self._adopt(whole.source, *self._link.piece[:2])

    def __reduce__(self) -> tuple[object, ...]:
        return saved(_OnePiece, self._whole, self._index)

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return data[0].on_piece(data[1])


def solution(source: Source, centre: Expression, state: Sequence[Expression]) -> Any:
    """The function with the state `Y` at the centre."""
    problem = source.problem
    names = [name for name, _ in problem.unknowns]
    starts = [
        ([(SR.one(), k, centre, names.index(name))], value)
        for (name, k), value in zip(problem.labels, state, strict=True)
    ]
    if isinstance(problem.equation, System):
        return SystemSolutionSpace._of(problem.equation)._meeting(starts)
    operator = differential_operator(problem.coefficients, var=str(problem.x))
    equation = Problem.of(operator, 0, None)
    space = SolutionSpace._of(equation, names[0])
    if not hasattr(space, "_medium"):
        return space._solution(Eigenfunction(source, equation, centre, state))
    return space._element([_InPieces(source, Patchwork(space._medium, starts))])
