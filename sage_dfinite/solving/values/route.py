"""
The one place that chooses how a value is computed, for every kind of function.

A :class:`~.sources.Source` says what is known of a function. Its value comes from the first of
these that serves:

1. what is known outright: a formula that defines the function, or its data at the origin;
2. an entire closed form, if it costs less than continuation;
3. continuation by the fast engine, for a homogeneous equation with rational coefficients, and by
   the walker, for any analytic equation or system, the cheaper one first;
4. an entire closed form at any cost: a singular point of an equation need not be the function's.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeVar

from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.structure.element import Element, Vector
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...delegation import From
from ...errors import UndecidedError
from ...local import LocalSolution
from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import Point, as_number, checked_digits
from ...numerics.arithmetic.numbers import Number
from ...numerics.values import read_list
from ...operators.infinity import is_infinity
from ...rings import DefinableFunction
from ...rings.series.nodes import Node
from ...symbolic import to_ball
from ...symbolic.germs.germ import Monomial
from ..definitions import ByFormula, Definition, base_point, parts_of
from . import floats
from .accuracy import accurately
from .carrier import Carrier
from .grids import Grid
from .limits import NoLimit
from .local_sources import LocalSource
from .series_sources import SeriesSource
from .sources import SolutionSource, Source, source_of

Result = TypeVar("Result")


def evaluate(
    function: Any,
    point: Point | Sequence[Point],
    digits: int = floats.DOUBLE_DIGITS,
    path: Sequence[Point] | None = None,
    direction: Point | None = None,
) -> Any:
    """The ball at a point, the list of them for a list, and an array for a NumPy array."""
    digits = checked_digits(digits)
    if isinstance(point, list | tuple) and any(map(is_infinity, point)):
        return [evaluate(function, p, digits, path, direction) for p in point]
    if is_infinity(point):
        if path is not None or direction is not None:
            raise ValueError("a limit at infinity is taken along the real line: give no path")
        return From("compounds.ends", "limit")(function, read_point(point), digits)
    values = values_of(function) if direction is None else Values(LocalSource(function, direction))
    if getattr(point, "ndim", 0) and hasattr(point, "ravel"):
        return floats.array_of(values, point, digits, path)
    if isinstance(point, list | tuple | range | Iterator | Vector):
        return values.at(list(point), digits, path)
    try:
        return values.at([point], digits, path)[0]
    except (ValueError, UndecidedError):
        number = as_number(point)
        is_plain = number.is_exact and path is None and direction is None
        if not (is_plain and From("compounds.ends", "has_end_at")(function, SR(number.source))):
            raise
    return From("compounds.ends", "limit")(function, SR(number.source), digits)


def read_point(point: Point) -> Expression:
    """An infinite point as an expression."""
    return (
        -SR(Infinity)
        if str(point).strip().startswith("-")
        else SR(point)
        if isinstance(point, Element)
        else SR(Infinity)
    )


def values_of(function: Any) -> "Values":
    """The numerical side of a function of any kind, or of a definition. It is made once."""
    if hasattr(function, "_own_values"):
        return function._own_values()
    known = vars(function)
    if "_numerical_side" not in known:
        if isinstance(function, DefinableFunction | Node):
            known["_numerical_side"] = Values(SeriesSource(getattr(function, "_node", function)))
        elif isinstance(function, LocalSolution):
            known["_numerical_side"] = Values(LocalSource(function))
        else:
            known["_numerical_side"] = Values(getattr(function, "_definition", function))
    return known["_numerical_side"]


def _values(
    source: Source, points: Sequence[Number], digits: int, route: Sequence[Number]
) -> list[Ball]:
    def directly(point: Number) -> Ball | None:
        ball = source.outright(point, digits)
        if ball is None and point.is_exact and source.prefers_formula(point):
            return source.by_entire_formula(point, digits)
        return ball

    found = [None if route else directly(point) for point in points]
    left = [point for point, ball in zip(points, found, strict=True) if ball is None]
    try:
        balls = _continued(source, left, digits, route) if left else []
    except (ValueError, UndecidedError):
        balls = [source.by_entire_formula(point, digits) for point in left]
        if any(ball is None for ball in balls):
            raise
    continued = iter(balls)
    balls = [next(continued) if ball is None else ball for ball in found]
    if not source.is_real or not all(vertex.coarse.imag().is_zero() for vertex in route):
        return balls
    return [
        b.real() if p.coarse.imag().is_zero() else b for p, b in zip(points, balls, strict=True)
    ]


def _continued(
    source: Source, points: Sequence[Number], digits: int, route: Sequence[Number]
) -> list[Ball]:
    return _carried(source, points, digits, lambda carrier: carrier.values(points, digits, route))


def _carried(
    source: Source, points: Sequence[Number], digits: int, ask: Callable[[Carrier], Result]
) -> Result:
    """The answer of the first continuation that has one; else the first one's refusal."""
    ways = [source.engine, source.walker]
    refusals = []
    for way in ways if source.prefers_engine(points, digits) else ways[::-1]:
        try:
            if (carrier := way()) is not None:
                return ask(carrier)
        except NoLimit:
            raise
        except (ValueError, UndecidedError) as refusal:
            refusals.append(refusal)
    raise refusals[0]


class Values:
    """The numerical side of one function. It keeps the local expansions that it has made."""

    def __init__(self, subject: Definition | Source) -> None:
        self._subject, self.is_exact = subject, subject.is_exact
        if isinstance(subject, Source):
            self._parts: list[tuple[Expression | None, Source]] = [(None, subject)]
            return
        if subject.parameters:
            first, names = subject.parameters[0], ", ".join(map(str, subject.parameters))
            raise ValueError(
                f"the solution depends on {names}: give values, as in y.subs({first}=1)"
            )
        self._parts = [
            (None if (c - 1).is_trivial_zero() else c, source_of(part))
            for c, part in parts_of(subject)
        ]

    @cached_property
    def grid(self) -> Grid | None:
        """The polynomials for large arrays, if no value on the real line has a jump beside it."""
        is_continued = all(isinstance(s, SolutionSource | SeriesSource) for _, s in self._parts)
        parts = parts_of(self._subject) if isinstance(self._subject, Definition) else []
        is_smooth = is_continued and all(
            type(part) is not ByFormula and as_number(part.point).coarse.imag().is_zero()
            for _, part in parts
        )
        return Grid(self) if is_smooth and self.is_exact else None

    def at(
        self, points: Sequence[Point], digits: int, path: Sequence[Point] | None = None
    ) -> list[Ball]:
        """The values at the ends of straight paths, or of paths that first follow ``path``."""
        numbers, route = [as_number(point) for point in points], self._route(path)
        is_exact = all(number.is_exact for number in numbers)
        return self._summed(
            lambda source, more: _values(source, numbers, more, route),
            len(numbers),
            digits,
            is_exact,
        )

    def _route(self, path: Sequence[Point] | None) -> list[Number]:
        """The vertices of a path. All parts of a combination first go to its base point."""
        if path is None:
            return []
        first = [base_point(self._subject)] if isinstance(self._subject, Definition) else []
        return [as_number(vertex) for vertex in [*first, *read_list(path, "a path")]]

    def jet(
        self, point: Point, length: int, digits: int, path: Sequence[Point] | None = None
    ) -> list[Ball]:
        """The first Taylor coefficients at a point."""
        number, route = as_number(point), self._route(path)

        def jet(source: Source, more: int) -> list[Ball]:
            source = source if route else source.seen_from(number)
            return _carried(source, [number], more, lambda c: c.jet(number, length, more, route))

        balls = self._summed(jet, length, digits, number.is_exact)
        return [ComplexBallField(ball.parent().precision())(ball) for ball in balls]

    def local_coordinates(self, point: Expression, digits: int) -> list[tuple[Monomial, Ball]]:
        """A solution's initial monomials at an ordinary or regular singular point, with factors."""
        if not isinstance(self._subject, Definition):
            raise TypeError("only the solution of an equation has local coordinates")
        monomials = self._subject.problem.frame(point).monomials
        balls = self._summed(lambda s, d: s.coordinates(point, d), len(monomials), digits, True)
        return list(zip(monomials, balls, strict=True))

    def _summed(
        self, compute: Callable[[Any, int], list[Ball]], count: int, digits: int, is_exact: bool
    ) -> list[Ball]:
        def total(more: int, field: ComplexBallField) -> list[Ball]:
            sums = [field.zero()] * count
            for c, part in self._parts:
                factor, balls = field.one() if c is None else to_ball(c, field), compute(part, more)
                sums = [s + factor * field(b) for s, b in zip(sums, balls, strict=True)]
            return sums

        try:
            if len(self._parts) == 1 and self._parts[0][0] is None:
                return compute(self._parts[0][1], digits)
            return accurately(total, digits, is_exact and self.is_exact)
        except NoLimit as error:
            if len(self._parts) > 1:
                raise error.for_the_whole() from None
            raise ValueError(str(error)) from None
