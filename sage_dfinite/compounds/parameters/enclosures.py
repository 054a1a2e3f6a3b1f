r"""
A solution whose parameters are balls: its values enclose those of the whole family.

Continuation with balls in the equation overestimates a lot. So it only bounds the solution on a
complex disc of parameters `1/q` times as wide, say within `M` of a constant. The enclosure is the
Taylor polynomial in the parameters, whose coefficients are exact functions; by Cauchy's estimate,
the terms from degree `K` on add at most `M q^K/(1 - q)`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from itertools import product
from math import prod
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...function import Function
from ...numerics.arithmetic.balls import COARSE, Ball, as_real_if_so, ball_field, is_finite, moved
from ...numerics.arithmetic.inputs import accuracy_of_digits, as_number
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...operators.substitutions import Images, Map, parameter_map
from ...saving import saved
from ...solving import Solution, SolutionSpace
from ...solving.boundary import ByConditions
from ...solving.coordinates import Coordinates
from ...solving.definitions import Definition
from ...solving.ends.definition import ByLimits
from ...solving.formulas.domains import Fitted
from ...solving.links import Links
from ...solving.printing import in_latex
from ...solving.systems.states import Component
from ...solving.values.analytic_transport import AnalyticTransport
from ...solving.values.carrier import Carrier
from ...solving.values.companions import basis_walker
from ...solving.values.route import values_of
from ...solving.values.sheets import branched_arguments
from ...solving.values.sources import Source, source_of
from ...solving.values.system_transport import Flow, Trajectory, UnknownTransport
from ...solving.values.walking import WalkingTransport
from ...symbolic import substitute, to_ball
from ...symbolic.computed import computed
from ...symbolic.cuts import is_off_cuts
from ...symbolic.singular_arguments import is_entire
from ..atoms import Atom, Series, Solved
from .series import Parameter, series_in

Balls = Mapping[Expression, Ball]
# The balls that one function, or one walk, gives for a question.
Question = Callable[[Any], list[Ball]]

# The discs are so many bits wider than the balls; the first that needs few terms is taken.
_WIDENINGS = (16, 10, 6, 4, 2, 1)
_MOST_TERMS, _MOST_TERMS_OF_SEVERAL, _FEW_TERMS = 10, 4, 3
_CRUDE_BITS = 96
# Short steps keep the cancellation of a step's terms from widening the balls.
_GROWTH_OF_STEP = 4


def over_balls(function: Function, images: Images) -> Any:
    """The function with these balls for parameters."""
    parameter_map(images, function._known_symbols(), function.variable())
    balls = {SR.symbol(name): image.pyobject() for name, image in images.items()}
    compound = function._compound
    parts = {i: _atom_over_balls(atom, balls) for i, atom in enumerate(compound.atoms)}
    if isinstance(function, Solution) and compound.expression.is_symbol():
        return parts[0]
    compound = compound.like(substitute(compound.expression, balls))
    return function._common(0)._same(compound.replaced({i: y._compound for i, y in parts.items()}))


def system_over_balls(solution: Any, images: Images) -> Any:
    """A system's solution with these balls for parameters."""
    parameter_map(images, solution.parameters(), solution.variable())
    balls = {SR.symbol(name): image.pyobject() for name, image in images.items()}
    if not all(isinstance(d, Component | OverBalls) for d in solution._definitions):
        raise UndecidedError("give the balls to each unknown of this solution by itself")
    for definition in solution._definitions:
        _require_same_ends(definition, balls)
    space = solution.parent()._like(solution.parent()._problem.mapped(_constants(balls)))
    return space.element_class(
        space, [OverBalls(d, list(balls.items())) for d in solution._definitions]
    )


def _atom_over_balls(atom: Atom, balls: Balls) -> Function:
    source, names = atom.source, set(map(str, atom.source.parameters()))
    if not (own := {s: ball for s, ball in balls.items() if str(s) in names}):
        return source
    _require_same_ends(getattr(atom, "definition", None), own)
    solved = atom.solved if isinstance(atom, Series) else atom
    if not isinstance(solved, Solved) or solved.is_formula:
        return source._common(substitute(source.expression(), own))
    definition = OverBalls(solved.definition, list(own.items()))
    name = getattr(source.parent(), "_unknown", "y")
    return SolutionSpace._of(definition.problem, name)._solution(definition)


def _require_same_ends(definition: Definition | None, balls: Balls) -> None:
    """Which solutions have a limit at infinity depends on signs, which the balls must keep."""
    definition = definition.generic if isinstance(definition, OverBalls) else definition
    if isinstance(definition, ByLimits):
        for c in (c for c in definition._positives if any(map(c.has, balls))):
            value = substitute(c, balls)
            if value.variables() or not to_ball(value, COARSE).real() > 0:
                raise ValueError(f"the solution was found for {c} > 0, and the ball must keep that")
    elif definition is not None and any(SR(c).is_infinity() for c in definition.constants()):
        raise UndecidedError("with these conditions at infinity, give exact values to parameters")


def _constants(balls: Balls) -> Map:
    """The map that puts a constant with the given ball in place of each symbol."""
    constants = {}
    for symbol, ball in balls.items():
        parts = (ball.real(), ball.imag())
        text = " ".join(str(z.exact_rational()) for part in parts for z in (part.mid(), part.rad()))
        enclosure = partial(lambda field, value: moved(field, value), value=ball)
        constants[symbol] = computed(str(symbol), f"{symbol} within {text}", enclosure)
    return lambda formula: substitute(formula, constants)


class OverBalls(Definition):
    """Each member of a ``generic`` family whose parameters lie in the ``balls``."""

    is_exact = False

    def __init__(self, generic: Definition, balls: Sequence[tuple[Expression, Ball]]) -> None:
        if isinstance(generic, OverBalls):
            balls, generic = [*generic.balls.items(), *balls], generic.generic
        self.generic: Definition = generic
        self.balls: dict[Expression, Ball] = dict(balls)
        if any(generic.point.has(symbol) for symbol in self.balls):
            raise ValueError("the point of a condition must be exact, and cannot be a ball")
        super().__init__(generic.problem.mapped(_constants(self.balls)))
        names = set(map(str, self.balls))
        self.parameters = [s for s in generic.parameters if str(s) not in names]

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(OverBalls, self.generic, list(self.balls.items()))

    @staticmethod
    def _from_saved(*data: Any) -> Definition:
        return OverBalls(*data)

    @property
    def point(self) -> Expression:
        return self.generic.point

    @cached_property
    def coordinates(self) -> Coordinates:
        start, numbers = self.generic.coordinates, {s: as_number(b) for s, b in self.balls.items()}
        return Coordinates(start.point, start.entries, {**start.numbers, **numbers})

    def coordinates_at(self, point: Expression) -> None:
        return None

    @cached_property
    def fitted(self) -> Fitted | None:
        fitted = self.generic.fitted
        return fitted and fitted._replace(formula=substitute(fitted.formula, self.balls))

    def name(self, show: Callable[[Any], str]) -> str:
        texts = {symbol: str(ball) for symbol, ball in self.balls.items()}
        if show is in_latex:
            texts = {symbol: rf"\text{{{text}}}" for symbol, text in texts.items()}
        values = ", ".join(f"{show(symbol)} = {text}" for symbol, text in texts.items())
        return show(self.family) + (r" \text{ for } " if show is in_latex else " for ") + values

    @cached_property
    def family(self) -> Solution:
        """The generic solution."""
        return SolutionSpace._of(self.generic.problem, "y")._solution(self.generic)

    def constants(self) -> list[Any]:
        return list(self.balls.values())

    def mapped(self, function: Map) -> Definition:
        return OverBalls(self.generic.mapped(function), list(self.balls.items()))


class _Family(Source):
    """The one way to the values, as a source and as its carrier."""

    is_exact = False

    def __init__(self, definition: OverBalls) -> None:
        self._definition, self._generic = definition, definition.generic
        fields = (ball_field(ball.parent().precision()) for ball in definition.balls.values())
        self._field = max(fields, key=ComplexBallField.precision)
        self._balls = {s: moved(self._field, ball) for s, ball in definition.balls.items()}
        self._term, self._walk = cache(self._new_term), cache(self._new_walk)

    def engine(self) -> Carrier:
        return self

    def values(
        self, points: Sequence[Number], digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        def crude(walk: WalkingTransport) -> list[Ball]:
            return [walk.jets([*route, point], 1, _CRUDE_BITS)[-1][0] for point in points]

        balls = self._enclosed(lambda y: y.at(points, digits, route or None), crude, digits)
        return [as_real_if_so([ball])[0] for ball in balls]

    def jet(
        self, point: Number, length: int, digits: int, route: Sequence[Number] = ()
    ) -> list[Ball]:
        def crude(walk: WalkingTransport) -> list[Ball]:
            return walk.jets([*route, point], length, _CRUDE_BITS)[-1]

        return self._enclosed(lambda y: y.jet(point, length, digits, route or None), crude, digits)

    def coordinates(self, point: Expression, digits: int) -> list[Ball]:
        """The coordinates at an ordinary point."""
        if not self._definition.problem.is_ordinary(point):
            raise UndecidedError("at a singular point, expand before giving balls to parameters")
        return self.jet(as_number(point), self._definition.problem.order, digits)

    def _new_term(self, orders: tuple[int, ...]) -> Function:
        """The coefficient of a monomial in the first parameters."""
        if not orders:
            return self._definition.family
        function, (symbol, ball) = (
            self._term(orders[:-1]),
            list(self._balls.items())[len(orders) - 1],
        )
        parameter = Parameter(symbol, SR(Gaussian.centre_of(ball).source))
        return series_in(function, parameter, orders[-1] + 1)[-1]

    def _new_walk(self, widening: int) -> WalkingTransport | None:
        """The walk over the balls, or over wider discs in which the problem is analytic."""
        generic, balls = self._generic, self._balls
        if widening:
            balls = {s: b.squash().add_error(_radius(b) << widening) for s, b in balls.items()}
        constants = _constants(balls)
        start = generic.state.start if isinstance(generic, Component) else self._start(balls)
        if widening and not all(_is_analytic(f, balls) for f in self._formulas(start)):
            return None
        start = Coordinates(start.point, list(map(constants, start.entries)), start.numbers)
        if isinstance(generic, Component):
            system = generic.state.system.mapped(constants)
            flow = Flow(system, start.point)
            flow._system.most_growth = _GROWTH_OF_STEP
            return UnknownTransport(
                Trajectory(flow, start, system.is_homogeneous), generic.position
            )
        problem = generic.problem.mapped(constants)
        walk = AnalyticTransport(problem, start, problem)
        basis_walker(problem, start.point).system.most_growth = _GROWTH_OF_STEP
        return walk

    def _start(self, balls: Balls) -> Coordinates:
        """The coordinates. Conditions at several points are linked by walks over the balls."""
        generic = self._generic
        if not isinstance(generic, ByConditions) or "coordinates" in vars(generic):
            return generic.coordinates
        problem, points = generic.problem.mapped(_constants(balls)), generic.conditions.points
        walker = basis_walker(problem, points[0])
        walker.system.most_growth = _GROWTH_OF_STEP

        def transition(point: Expression, field: ComplexBallField) -> list[list[Ball]]:
            jets = walker.jets([as_number(point)], problem.order, _CRUDE_BITS)
            if jets is None:
                raise UndecidedError("the balls are too wide")
            return [[*map(field, term[0]), field.zero()][: problem.order + 1] for term in jets[0]]

        numbers = {**generic._numbers, **{s: as_number(ball) for s, ball in balls.items()}}
        start = Links(generic._echelon, points, numbers, transition).coordinates()
        # A finite solution proves that the determinant has no zero, so it is analytic.
        solved = {s: as_number(number.coarse) for s, number in start.numbers.items()}
        return Coordinates(start.point, start.entries, solved)

    def _formulas(self, start: Coordinates) -> Iterator[Expression]:
        """All that must be analytic in the parameters, where the walk starts."""
        generic, problem = self._generic, self._generic.problem
        yield from start.entries
        yield from (
            c for c in generic.constants() if isinstance(c, Expression) and not c.has(problem.x)
        )
        if isinstance(generic, Component):
            formulas = generic.state.system.entries
        else:
            formulas = [*problem.coefficients, problem.right_side]
            if not problem.is_ordinary(start.point):
                if any(branched_arguments(f, problem.x) for f in formulas):
                    raise UndecidedError("balls cannot follow roots from a singular point")
                yield from (m.exponent() for m in problem.frame(start.point).monomials)
        for formula in formulas:
            if not all(is_entire(formula, symbol, poles=True) for symbol in self._balls):
                yield substitute(formula, {problem.x: start.point})

    def _crude(self, ask: Question, widening: int) -> list[ComplexBall] | None:
        try:
            balls = None if (walk := self._walk(widening)) is None else ask(walk)
        except (ValueError, ZeroDivisionError, UndecidedError):
            return None
        return [moved(COARSE, b) for b in balls] if balls and all(map(is_finite, balls)) else None

    def _enclosed(self, exact: Question, crude: Question, digits: int) -> list[ComplexBall]:
        field = ball_field(accuracy_of_digits(digits) + 16)
        shifts = [field(ball - ball.squash()) for ball in self._balls.values()]

        def of_degree(degree: int) -> list[ComplexBall]:
            monomials = product(range(degree + 1), repeat=len(shifts))
            rows = (
                [
                    field(b) * prod(map(pow, shifts, orders))
                    for b in exact(values_of(self._term(orders)))
                ]
                for orders in monomials
                if sum(orders) == degree
            )
            return [sum(column) for column in zip(*rows, strict=True)]

        totals, terms = [a + b for a, b in zip(of_degree(0), of_degree(1), strict=True)], 2
        most = _MOST_TERMS if len(shifts) == 1 else _MOST_TERMS_OF_SEVERAL
        bounds: dict[int, list[RealBall]] = {}

        def rests(count: int) -> list[RealBall]:
            rows = ([2 * m >> count * bits for m in sizes] for bits, sizes in bounds.items())
            return [min(column, key=RealBall.upper) for column in zip(*rows, strict=True)]

        def is_enough(count: int) -> bool:
            pairs = zip(rests(count), totals, strict=False)
            return bool(bounds) and all(
                8 * rest < _radius(b) + QQ(10) ** -digits for rest, b in pairs
            )

        for widening in _WIDENINGS:
            is_moderate = all(_radius(b) << widening < 1 + b.abs() for b in self._balls.values())
            if (is_moderate or widening < 3) and (wide := self._crude(crude, widening)) is not None:
                bounds[widening] = list(map(_radius, wide))
                if is_enough(_FEW_TERMS):
                    break
        plain = self._crude(crude, 0)
        if not bounds:
            if plain is None:
                raise UndecidedError(
                    "cannot bound the solution over these balls of parameters: give narrower ones"
                )
            return plain
        while terms < most and not is_enough(terms):
            totals, terms = (
                [a + b for a, b in zip(totals, of_degree(terms), strict=True)],
                terms + 1,
            )
        balls = [ball.add_error(rest) for ball, rest in zip(totals, rests(terms), strict=True)]
        return balls if plain is None else list(map(_best, balls, plain))


source_of.register(OverBalls, _Family)


def _radius(ball: ComplexBall) -> RealBall:
    return COARSE.base()((ball - ball.squash()).above_abs())


def _best(ball: ComplexBall, crude: ComplexBall) -> ComplexBall:
    """The narrower of two enclosures, and real if the crude one is."""
    best = min(ball, crude, key=lambda b: _radius(b).upper())
    return best.parent()(best.real()) if crude.imag().is_zero() else best


def _is_analytic(formula: Expression, balls: Balls) -> bool:
    for symbol, ball in balls.items():
        others = _constants({s: b for s, b in balls.items() if s is not symbol})
        if not is_entire(formula, symbol, poles=True) and not is_off_cuts(
            others(formula), symbol, ball
        ):
            return False
    return True
