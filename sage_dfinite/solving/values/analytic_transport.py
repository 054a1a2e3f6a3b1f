r"""
Continuation for coefficients such as `\cos x`, and right-hand sides that are not D-finite.

No walk reaches a singular point. The coordinates there are found half way, where the solution
meets the local basis that has walked out from that point.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import COARSE, Ball, Columns, dot, moved, unbounded
from ...numerics.arithmetic.elimination import solve
from ...numerics.arithmetic.inputs import as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...rings.values.system_walker import FuchsianWalker
from ...symbolic import to_ball
from ...symbolic.germs.germ import ONE, Germ, Monomial
from ..conditions import has_no_limit
from ..coordinates import Coordinates
from ..formulas.branches import is_real
from ..problem import Problem
from .accuracy import accurately, bits_of
from .companions import basis_walker
from .exponential_transport import ExponentialTransport
from .limits import limit
from .sheets import branched_arguments, turned
from .walking import WalkingTransport, rays

_MANY_DIGITS, _FEW_POINTS = 40, 20


class AnalyticTransport(WalkingTransport):
    """Carries one solution. ``principal`` is its equation before it was turned at the start."""

    def __init__(self, problem: Problem, start: Coordinates, principal: Problem) -> None:
        self._problem, self._start, self._principal = problem, start, principal
        self._walker = basis_walker(problem, start.point)
        self._is_singular = isinstance(self._walker, FuchsianWalker)
        self._factors = [start.number(entry) for entry in start.entries]
        formulas = [*problem.cleared[0], problem.cleared[1]]
        real = not self._is_singular and (
            all(number.coarse.imag().is_zero() for number in self._factors)
            and all(is_real(formula, problem.x, start.point) for formula in formulas)
        )
        super().__init__(as_number(start.point), all(c.is_exact for c in self._factors), real)
        self._factors += [] if problem.is_homogeneous else [Gaussian(1)]

    def jets(self, path: Sequence[Number], length: int, bits: int) -> list[list[Ball]]:
        if self._is_singular and self._is_origin(path[0]):
            # A path that lists the origin first leaves it only with its next vertex.
            rest = self.jets(path[1:], length, bits) if path[1:] else []
            return [[unbounded(COARSE)] * length, *rest]
        if (
            self._is_singular
            and not path[0].is_exact
            and path[0].coarse.overlaps(self.origin.coarse)
        ):
            raise ValueError(f"the ball {path[0]} contains the singular point {self.origin}")
        jets = self._walker.jets(path, length, bits)
        if jets is None:
            return [[unbounded(COARSE)] * length for _ in path]
        field = jets[0][0].base_ring()
        factors = [number.ball(field) for number in self._factors]
        return [[dot(factors, term.list()) for term in jet] for jet in jets]

    def _is_origin(self, point: Number) -> bool:
        is_near = point.is_exact and point.coarse.overlaps(self.origin.coarse)
        return is_near and (point - self.origin).is_zero()

    def _is_singular_at(self, point: Number) -> bool:
        if not point.is_exact or self._is_entire:
            return False
        place = SR(point.source)
        return not self._problem.is_ordinary(place) and isinstance(
            basis_walker(self._principal, place), FuchsianWalker
        )

    @cached_property
    def _is_entire(self) -> bool:
        return self._problem.has_entire_solutions()

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        is_few = len(points) <= _FEW_POINTS and all(p.is_exact for p in [*route, *points])
        if digits > _MANY_DIGITS and is_few and self._exponential is not None:
            with suppress(UndecidedError):
                return [self._by_exponential([*route, point], digits) for point in points]
        # Only the end of a ray can be singular, and a path that stays at the origin is no walk.
        ends = [ray[-1] for ray in rays(points, [self.origin, *route][-1])]
        singular = {k for k in ends if self._is_singular_at(points[k])}
        others = [point for k, point in enumerate(points) if k not in singular]
        found = iter(super().values(others, digits, route) if others else ())
        return [
            self._limit(SR(point.source), digits, route) if k in singular else next(found)
            for k, point in enumerate(points)
        ]

    @cached_property
    def _exponential(self) -> ExponentialTransport | None:
        if self._is_singular or not self._problem.is_homogeneous or not self.is_exact:
            return None
        try:
            return ExponentialTransport(self._problem, self.origin, self._factors)
        except (ValueError, UndecidedError):
            return None

    def _by_exponential(self, path: Sequence[Number], digits: int) -> Ball:
        assert self._exponential is not None
        ball = self._exponential.value(path, digits)
        is_level = all(point.coarse.imag().is_zero() for point in [self.origin, *path])
        return ball.real() if self._is_real and is_level else ball

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        if not self._is_singular_at(point):
            return super().jet(point, length, digits, route)
        place = SR(point.source)
        frame = self._principal.frame(place)
        germs = frame.germs(max(length, *(m.degree + 1 for m in frame.monomials)))
        germ = self._start.combined(germs) if all(map(self._is_origin, [*route, point])) else None
        if germ is None or not all(m.is_taylor() for m in germ.terms):
            raise ValueError(f"the solution may have no derivatives at the singular point {place}")
        numbers = [self._start.number(germ[Monomial(QQ(k))]) for k in range(length)]
        return accurately(lambda _, field: [c.ball(field) for c in numbers], digits, self.is_exact)

    def coordinates(self, point: Expression, digits: int) -> list[Ball]:
        if not self._is_singular_at(number := as_number(point)):
            return self.jet(number, self._problem.order, digits)
        return accurately(lambda more, field: self._met(point, more, field), digits, self.is_exact)

    def _limit(self, point: Expression, digits: int, route: Sequence[Number]) -> Ball:
        germs = self._principal.frame(point).germs(1)
        lasting = {m: None for germ in germs for m in germ.terms if has_no_limit(m, 0)}

        def compute(more: int, field: ComplexBallField) -> list[Ball]:
            pairs = list(zip([*self._met(point, more, field, route), 1], germs, strict=True))
            return [sum(c * _term(germ, m, field) for c, germ in pairs) for m in [ONE, *lasting]]

        def factors(more: int) -> tuple[Ball, list[Ball]]:
            value, *others = accurately(compute, more, self.is_exact)
            return value, others

        return limit(factors, digits, f"{self._problem.x} = {point}")

    def _met(
        self, point: Expression, digits: int, field: ComplexBallField, route: Sequence[Number] = ()
    ) -> list[Ball]:
        """The coordinates at a singular point."""
        end, order, corner = as_number(point), self._problem.order, [self.origin, *route][-1]
        if self._is_origin(end) and all(map(self._is_origin, route)):
            return [number.ball(field) for number in self._factors[:order]]
        middle = as_number(((corner + end) * Gaussian(0.5)).source)
        walker = basis_walker(self._facing(point, middle, route), point)
        ours = self._walked([*route, middle], order, digits, field)[-1]
        theirs = walker.jets([middle], order, bits_of(digits))
        if theirs is None:
            return [unbounded(field)] * order
        columns: Columns = [
            [moved(field, term[0, k]) for term in theirs[0]] for k in range(theirs[0][0].ncols())
        ]
        if not self._problem.is_homogeneous:
            ours = [a - b for a, b in zip(ours, columns.pop(), strict=True)]
        return solve(columns, [ours])[0]

    def _facing(self, point: Expression, middle: Number, route: Sequence[Number]) -> Problem:
        """The equation whose germ at the point continues to the sheet that the path arrives on."""
        problem, x = self._principal, self._problem.x
        formulas = [*problem.coefficients, problem.right_side]
        arguments = [argument for f in formulas for _, argument in branched_arguments(f, x)]
        if not arguments:
            return problem
        # Along the real line, real arguments keep their principal values up to a branch point.
        path, end = [self.origin, *route, middle], as_number(point)
        if not all(vertex.coarse.imag().is_zero() for vertex in [*path, end]) or not all(
            is_real(argument, x, SR(middle.source)) for argument in arguments
        ):
            raise UndecidedError(
                f"cannot follow the roots and logarithms of the equation to the singular point "
                f"{x} = {point}, except along the real line: evaluate beside it"
            )
        return problem.mapped(lambda formula: turned(formula, x, point, middle - end))


def _term(germ: Germ, monomial: Monomial, field: ComplexBallField) -> Ball:
    return to_ball(germ.terms.get(monomial, SR.zero()), field)
