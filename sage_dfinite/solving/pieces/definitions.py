"""One unknown of a patchwork, on the whole line and on one piece, with their ways to values."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import Ball, dot, moved
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...saving import saved
from ...symbolic import is_zero
from ..coordinates import Coordinates
from ..definitions import ByFormula, Definition, Map
from ..formulas.domains import Fitted
from ..printing import derivative_name, in_latex
from ..values.accuracy import accurately
from ..values.carrier import Carrier
from ..values.route import Values, values_of
from ..values.sources import Source, source_of
from .patchwork import Patchwork


class Piecewise(Definition):
    """One unknown on the real line."""

    def __init__(self, patchwork: Patchwork, unknown: int) -> None:
        super().__init__(patchwork.medium.problem(unknown))
        self.patchwork, self.unknown = patchwork, unknown
        self.parameters, self.is_exact = patchwork.parameters, patchwork.is_exact
        self._pieces: dict[int, Definition] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Piecewise, self.patchwork, self.unknown)

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return Piecewise(*data)

    @property
    def point(self) -> Expression:
        return self.patchwork.point

    @cached_property
    def coordinates(self) -> Coordinates:
        raise ValueError("the solution is not analytic: take one of its pieces(a, b)")

    def coordinates_at(self, point: Expression) -> None:
        return None

    @cached_property
    def fitted(self) -> Fitted | None:
        book = self.patchwork.closed
        if isinstance(book, UndecidedError):
            return None
        return Fitted(self.patchwork.with_balls(book.formula(self.unknown)), book.domain)

    def name(self, show: Callable[[Any], str]) -> str:
        medium = self.patchwork.medium
        say = (lambda words: rf"\text{{{words}}}") if show is in_latex else str
        whole = f"{medium.text(show)}{say(' with ')}{self.patchwork.text(show)}"
        if len(medium.unknowns) == 1:
            return say("Solution of ") + whole
        unknown = derivative_name(medium.unknowns[self.unknown][0], 0, show)
        return unknown + say(" in the solution of ") + whole

    def constants(self) -> list[Any]:
        return self.patchwork.constants

    def _shape(self) -> list[list[int]]:
        orders = [[n for _, k, _, i in terms for n in (k, i)] for terms, _ in self.patchwork.pairs]
        return [[self.unknown], *orders]

    def mapped(self, function: Map) -> Definition:
        return Piecewise(self.patchwork.mapped(function), self.unknown)

    def on_piece(self, index: int) -> Definition:
        """The analytic solution that this one is on a piece of its chain."""
        if index not in self._pieces:
            patchwork, start = self.patchwork, self.patchwork.start
            is_plain = not index and index not in patchwork.ends and not start.numbers
            if is_plain:
                found = patchwork.chain[0].smooth.started(start.point, list(start.entries))
            self._pieces[index] = found[self.unknown] if is_plain else OnPiece(self, index)
        return self._pieces[index]


class OnPiece(Definition):
    """A combination of analytic solutions, whose factors are entries of the state on the piece."""

    def __init__(self, whole: Piecewise, index: int) -> None:
        self._whole, self._index, self._patchwork = whole, index, whole.patchwork
        self._link = whole.patchwork.chain[index]
        super().__init__(self._link.smooth.problem(whole.unknown))
        self.parameters, self.is_exact = whole.parameters, whole.is_exact

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(OnPiece, self._whole, self._index)

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return OnPiece(*data)

    @property
    def point(self) -> Expression:
        return self._link.entry

    @cached_property
    def terms(self) -> list[tuple[Number, Definition]]:
        """The factors and the solutions."""
        patchwork, smooth, point = self._patchwork, self._link.smooth, self.point
        every, unknown = range(patchwork.medium.size), self._whole.unknown
        if (end := patchwork.ends.get(self._index)) is not None:
            free, point, solutions = end.free, end.site.point, end.solutions
        else:
            units = ([SR(int(i == j)) for j in every] for i in every)
            free, solutions = every, [smooth.homogeneous.started(point, unit) for unit in units]
            if not all(f.is_trivial_zero() for f in smooth.forcing):
                solutions.append(smooth.started(point, [SR.zero() for _ in every]))
        factors = [*(_Entry(patchwork, self._index, point, k) for k in free), Gaussian(1)]
        return [(c, y[unknown]) for c, y in zip(factors, solutions, strict=False)]

    @cached_property
    def fitted(self) -> Fitted | None:
        book = self._patchwork.closed
        if isinstance(book, UndecidedError) or self._index not in book.on_pieces:
            return None
        formulas, domain = book.on_pieces[self._index]
        return Fitted(self._patchwork.with_balls(formulas[self._whole.unknown]), domain)

    @cached_property
    def coordinates(self) -> Coordinates:
        if self.parameters and self.formula is not None:
            exact = ByFormula(self.problem, self.formula).coordinates_at(self.point)
            if exact is not None:
                return exact
        names = [SR.symbol(f"boundary_constant_{k}") for k in range(self.problem.order)]
        return Coordinates(
            self.point, names, {s: _Coordinate(self, k) for k, s in enumerate(names)}
        )

    def coordinates_at(self, point: Expression) -> Coordinates | None:
        return self.coordinates if is_zero(self.point - point) else None

    def name(self, show: Callable[[Any], str]) -> str:
        (left, right, _), x = self._link.piece, self.problem.x
        joint = r" \text{ for } " if show is in_latex else " for "
        return f"{self._whole.name(show)}{joint}{show(left)} < {show(x)} < {show(right)}"

    def constants(self) -> list[Any]:
        return [SR(self._index), *self._whole.constants()]

    def has_data_of(self, other: Definition) -> bool:
        is_like = isinstance(other, OnPiece) and self._index == other._index
        return is_like and self._whole.has_data_of(other._whole)  # type: ignore[attr-defined]

    def mapped(self, function: Map) -> Definition:
        if self.formula is None:
            raise ValueError("give values to the parameters before taking the pieces")
        return super().mapped(function)


class _Entry(Number):
    """One entry of the state at a point of a piece."""

    def __init__(self, patchwork: Patchwork, index: int, point: Expression, entry: int) -> None:
        self._patchwork, self._place, self._entry = patchwork, (index, point), entry
        self.is_exact = patchwork.is_exact

    def ball(self, field: ComplexBallField) -> ComplexBall:
        # Rounding the bits lets later questions share the continuation.
        start, wide = self._patchwork.start, ComplexBallField(64 * (field.precision() // 64 + 1))
        row = self._patchwork.chain.transition(*self._place, wide)[self._entry]
        state = [*(start.number(entry).ball(wide) for entry in start.entries), wide.one()]
        return field(moved(field, dot(list(row), state)))


class _Coordinate(Number):
    def __init__(self, definition: OnPiece, index: int) -> None:
        self._definition, self._index, self.is_exact = definition, index, definition.is_exact

    def ball(self, field: ComplexBallField) -> ComplexBall:
        definition, digits = self._definition, field.precision() * 3 // 10
        pairs = values_of(definition).local_coordinates(definition.point, digits)
        return field(moved(field, pairs[self._index][1]))


class _OnPieceSource(Source):
    def __init__(self, definition: OnPiece) -> None:
        self._definition, self.is_exact = definition, definition.is_exact

    def engine(self) -> Carrier:
        return self

    def _sum(
        self, of_part: Callable[[Values, int], list[Ball]], digits: int, is_exact: bool
    ) -> list[Ball]:
        def compute(more: int, field: ComplexBallField) -> list[ComplexBall]:
            terms = self._definition.terms
            factors = [c.ball(field) for c, _ in terms]
            parts = [of_part(values_of(part), more) for _, part in terms]
            return [dot(factors, [*map(field, balls)]) for balls in zip(*parts, strict=True)]

        return accurately(compute, digits, is_exact and self.is_exact)

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        is_exact, path = all(point.is_exact for point in points), self._path(route)
        return self._sum(lambda part, more: part.at(points, more, path), digits, is_exact)

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        path = self._path(route)
        return self._sum(lambda part, d: part.jet(point, length, d, path), digits, point.is_exact)

    def _path(self, route: Sequence[Number]) -> list[Number] | None:
        return list(route) or None

    def coordinates(self, point: Expression, digits: int) -> list[Ball]:
        def of_part(part: Values, more: int) -> list[Ball]:
            return [ball for _, ball in part.local_coordinates(point, more)]

        return self._sum(of_part, digits, True)


source_of.register(OnPiece, _OnPieceSource)
