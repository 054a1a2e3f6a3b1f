"""An eigenfunction as an ordinary solution, whose equation and initial values hold constants."""

from collections.abc import Sequence
from functools import cached_property
from math import factorial
from typing import Protocol

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Number
from ...operators.reading import differential_operator
from ...saving import saved
from ...solving.coordinates import Coordinates
from ...solving.definitions import ByCoordinates, Definition
from ...solving.printing import in_latex
from ...solving.problem import Problem
from ...solving.values.accuracy import accurately
from ...solving.values.transport import Transport, transport
from ...symbolic.germs.germ import ONE
from ...symbolic.tails.scales import sign_of
from ..ends import End, PowerEnd, SingularEnd
from ..problem import EigenProblem, Show


class Owner(Protocol):
    """The eigenpair of a function."""

    _key: object

    def _title(self, show: Show) -> str: ...

    def explain(self) -> object: ...

    def eigenfunction(self) -> object: ...


class Eigenfunction(ByCoordinates):
    """``problem`` has the exact eigenvalue put in; ``state`` is `Y` at the centre."""

    def __init__(
        self,
        owner: Owner,
        problem: EigenProblem,
        centre: Expression,
        state: Sequence[Expression],
        ends: Sequence[End | None],
    ) -> None:
        operator = differential_operator(problem.coefficients, var=str(problem.x))
        entries = [entry / factorial(k) for k, entry in enumerate(state)]
        super().__init__(Problem.of(operator, 0, None), centre, entries)
        # As symbols, the initial values come out as balls in series.
        symbols = [SR.symbol(f"normalised_value_{k}") for k in range(len(entries))]
        numbers = dict(zip(symbols, map(as_number, entries), strict=True))
        self.coordinates, self._data = Coordinates(centre, symbols, numbers), [centre, *entries]
        self._is_real = isinstance(owner._key, int)
        self._owner, self.fitted = owner, None
        self.ends = [end for end in ends if isinstance(end, SingularEnd)]

    def __reduce__(self) -> tuple[object, ...]:
        return saved(Eigenfunction, self._owner)

    @staticmethod
    def _from_saved(*data: object) -> Definition:
        return data[0].eigenfunction()._definition  # type: ignore[attr-defined]

    def constants(self) -> list[Expression]:
        return self._data

    def explanation(self) -> str:
        return str(self._owner.explain())

    def name(self, show: Show) -> str:
        words = r"\text{Eigenfunction for }" if show is in_latex else "Eigenfunction for "
        return words + self._owner._title(show)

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
        return limit.real() if self._is_real else limit


class _UpToTheEnds:
    def __init__(self, function: Eigenfunction, inner: Transport) -> None:
        self._function, self._inner = function, inner
        self.jet, self.coordinates = inner.jet, inner.coordinates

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
